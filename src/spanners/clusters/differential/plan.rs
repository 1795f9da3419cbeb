//! The probabilities of a stage, fixed before its graph changes.

use std::fmt;
use std::sync::Arc;

use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use super::stored_plan::{Choices, StoredPlan};
use crate::error::{Error, Result};
use crate::graph::buckets::{Buckets, warmed};
use crate::graph::edge_rows::{BLOCK_ROWS, Indexed, RowRange};
use crate::graph::hash::mix;
use crate::graph::labels::vertex::Labelling;
use crate::runtime::monitor::{Monitor, Phase};
use crate::spanners::clusters::rule::coins::{Census, Centre, Coins};
use crate::spanners::clusters::rule::sampling::Sampling;
use crate::spanners::clusters::rule::schedule::Schedule;
use crate::spanners::options::{Fixed, Goal, Options};

/// Options, with the vertex count and hub weights that set the sampling probabilities.
///
/// These stay as they are while the graph changes: if they followed it, one new vertex would toss
/// every coin again. The stretch holds for any graph, whatever the plan was made for. Only the size
/// suffers when a graph [outgrows](Self::is_outgrown) its plan.
///
/// Equal plans keep the same edges. The threads and the monitor of the options are neither compared
/// nor serialized.
///
/// ```
/// use spanflow::{Options, Plan};
///
/// let edges = [(1u32, 2u32, 5u32), (2, 3, 5), (1, 3, 9)];
/// let plan = Plan::for_graph(&Options::stretch(10.0), &edges)?;
/// assert_eq!(plan.stretch_bound(), 9.0);
/// assert!(plan.is_outgrown(100));
///
/// // A batch build under the plan keeps what the stage would.
/// assert!(spanflow::spanner(&edges, plan.options())?.kept.starts_with(&[0, 1]));
///
/// // It can be stored, or sent to other processes.
/// assert_eq!(serde_json::from_str::<Plan>(&serde_json::to_string(&plan)?)?, plan);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Serialize, Deserialize)]
#[serde(into = "StoredPlan", try_from = "StoredPlan")]
pub struct Plan {
    options: Options,
    fixed: Fixed,
    schedule: Schedule,
    coins: Coins,
}

impl Plan {
    /// For a graph of about this many vertices, none of which is known to be a hub.
    ///
    /// # Errors
    ///
    /// If the options are out of range, or ask for trials or another algorithm than clusters.
    pub fn new(options: &Options, vertices: u64) -> std::result::Result<Self, Error> {
        Self::for_degrees(
            &options.clone().with_vertices(vertices),
            HashMap::default(),
            Labelling::Compact,
        )
    }

    /// For graphs like `edges`: it takes their hubs, and their vertex count unless the options give
    /// one. Those of an earlier plan give none. On `edges` themselves, the stage then keeps what
    /// [`spanner`](crate::spanner) does.
    ///
    /// # Errors
    ///
    /// As for [`Self::new`], and if the call is cancelled.
    pub fn for_graph<V: Serialize, W>(
        options: &Options,
        edges: &[(V, V, W)],
    ) -> std::result::Result<Self, Error> {
        let rows = Indexed::<V, _>::new(edges.len(), |index: usize| {
            (&edges[index].0, &edges[index].1, 0.0)
        });
        options.monitor.supervise(|| {
            let labelling = RowRange::whole(&rows).labelling();
            let key = labelling.key_of::<V>();
            let degrees = degrees(
                edges.len(),
                &|index| [key(&edges[index].0), key(&edges[index].1)],
                &options.monitor,
            );
            Self::for_degrees(options, degrees, labelling)
        })
    }

    /// For the graph whose vertices with an edge have these degrees, by key.
    pub(crate) fn for_degrees(
        options: &Options,
        degrees: HashMap<u64, u32>,
        labelling: Labelling,
    ) -> Result<Self> {
        let edges = degrees
            .values()
            .map(|&degree| u64::from(degree))
            .sum::<u64>()
            / 2;
        let census = Census::new(degrees.len() as u64, edges, options.vertices);
        Self::fixing(
            options,
            Fixed {
                census,
                labelling,
                degrees: Arc::new(degrees),
            },
        )
    }

    pub(super) fn fixing(options: &Options, fixed: Fixed) -> Result<Self> {
        options.check()?;
        options.check_incremental()?;
        let schedule = options.schedule(fixed.census.vertices)?;
        Ok(Self {
            options: Options {
                fixed: Some(fixed.clone()),
                vertices: None,
                ..options.clone()
            },
            coins: Coins::new(&schedule, options.seed(), options.sampling(), fixed.census),
            fixed,
            schedule,
        })
    }

    /// Options under which a batch build of any graph keeps the same edges as the stage.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// No distance grows by more than this factor.
    pub fn stretch_bound(&self) -> f64 {
        self.schedule.stretch() as f64
    }

    /// Whether a graph of this many vertices should get a new plan. That is from twice as many as
    /// were planned for, when the last round may keep four times as many edges.
    pub fn is_outgrown(&self, vertices: u64) -> bool {
        let k_follows = self.options.goal == Goal::Apsp;
        (self.schedule.k() > 1 || k_follows) && vertices / 2 >= self.fixed.census.vertices
    }

    /// The same for plans that keep the same edges of every graph.
    pub(super) fn fingerprint(&self) -> u64 {
        let Fixed {
            census,
            labelling,
            degrees,
        } = &self.fixed;
        let hubs = (self.options.sampling() == Sampling::Hubs).then(|| {
            let terms = degrees
                .iter()
                .map(|(&key, &n)| mix(mix(key) ^ u64::from(n)));
            terms.fold(mix(census.mean_degree.to_bits()), u64::wrapping_add)
        });
        let (seed, k) = (self.options.seed(), self.schedule.k());
        let coins = [seed, census.vertices, *labelling as u64, hubs.unwrap_or(0)];
        let words = self.schedule.epochs().iter().chain(&coins);
        words.fold(k, |hash, &word| mix(mix(hash) ^ word))
    }

    pub(crate) fn vertices(&self) -> u64 {
        self.fixed.census.vertices
    }

    pub(crate) fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    pub(super) fn coins(&self) -> &Coins {
        &self.coins
    }

    pub(crate) fn centre(&self, key: u64) -> Centre {
        self.options.centre(key, 0)
    }
}

impl PartialEq for Plan {
    fn eq(&self, other: &Self) -> bool {
        Choices::of(&self.options) == Choices::of(&other.options) && self.fixed == other.fixed
    }
}

impl Eq for Plan {}

impl fmt::Debug for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Plan")
            .field("schedule", &self.schedule)
            .field("seed", &self.options.seed())
            .field("sampling", &self.options.sampling())
            .field("fixed", &self.fixed)
            .finish()
    }
}

impl From<Plan> for StoredPlan {
    fn from(plan: Plan) -> Self {
        Self::new(&plan.options, &plan.fixed)
    }
}

impl TryFrom<StoredPlan> for Plan {
    type Error = Error;

    fn try_from(stored: StoredPlan) -> Result<Self> {
        let (options, fixed) = stored.open()?;
        Self::fixing(&options, fixed)
    }
}

/// The number of distinct neighbours of each key that has one, among `len` pairs.
fn degrees(len: usize, ends: &dyn Fn(usize) -> [u64; 2], monitor: &Monitor) -> HashMap<u64, u32> {
    let mut pairs = Buckets::new();
    let hash = |&[u, v]: &[u64; 2]| mix(mix(u) ^ v);
    for index in 0..len {
        if index % BLOCK_ROWS == 0 {
            monitor.report(Phase::Reading, index as f64 / len as f64);
        }
        let [u, v] = ends(index);
        if u != v {
            let pair = [u.min(v), u.max(v)];
            pairs.push_keyed(hash(&pair), pair);
        }
    }
    let mut degrees: HashMap<u64, u32> = HashMap::default();
    for key in warmed(pairs.finish().combine(hash, |_, _| ()))
        .flatten()
        .flatten()
    {
        *degrees.entry(key).or_default() += 1;
    }
    monitor.report(Phase::Reading, 1.0);
    degrees
}
