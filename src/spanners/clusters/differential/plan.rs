//! The probabilities of a stage, fixed before its graph changes.

use std::sync::Arc;

use foldhash::HashMap;
use serde::Serialize;

use crate::error::{Error, Result};
use crate::graph::vertex::key_of;
use crate::spanners::clusters::rule::coins::{Census, Centre, Coins};
use crate::spanners::clusters::rule::schedule::Schedule;
use crate::spanners::options::{Fixed, Options};

/// Options, with the vertex count and hub weights that set the sampling probabilities.
///
/// These stay as they are while the graph changes: if they followed it, one new vertex would toss
/// every coin again. The stretch holds for any graph, whatever the plan was made for. Only the size
/// suffers when a graph [outgrows](Self::is_outgrown) its plan.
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
/// # Ok::<(), spanflow::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Plan {
    options: Options,
    census: Census,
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
        Self::for_degrees(&options.clone().with_vertices(vertices), HashMap::default())
    }

    /// For graphs like `edges`: it takes their hubs, and their vertex count unless the options give
    /// one. On `edges` themselves, the stage then keeps what [`spanner`](crate::spanner) does.
    ///
    /// # Errors
    ///
    /// As for [`Self::new`].
    pub fn for_graph<V: Serialize, W>(
        options: &Options,
        edges: &[(V, V, W)],
    ) -> std::result::Result<Self, Error> {
        let keys = edges.iter().map(|(u, v, _)| (key_of(u), key_of(v)));
        let mut pairs: Vec<[u64; 2]> = keys
            .filter(|(u, v)| u != v)
            .map(|(u, v)| [u.min(v), u.max(v)])
            .collect();
        pairs.sort_unstable();
        pairs.dedup();
        let mut degrees: HashMap<u64, u32> = HashMap::default();
        for key in pairs.into_iter().flatten() {
            *degrees.entry(key).or_default() += 1;
        }
        Self::for_degrees(options, degrees)
    }

    /// For the graph whose vertices with an edge have these degrees, by key.
    pub(crate) fn for_degrees(options: &Options, degrees: HashMap<u64, u32>) -> Result<Self> {
        let edges = degrees
            .values()
            .map(|&degree| u64::from(degree))
            .sum::<u64>()
            / 2;
        let census = Census::new(degrees.len() as u64, edges, options.vertices);
        Self::for_census(options, census, degrees)
    }

    pub(super) fn for_census(
        options: &Options,
        census: Census,
        degrees: HashMap<u64, u32>,
    ) -> Result<Self> {
        options.check()?;
        options.check_incremental()?;
        let schedule = options.schedule(census.vertices)?;
        let coins = Coins::new(&schedule, options.seed, options.sampling, census);
        let fixed = Some(Fixed {
            census,
            degrees: Arc::new(degrees),
        });
        Ok(Self {
            options: Options {
                fixed,
                ..options.clone()
            },
            census,
            schedule,
            coins,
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
        self.schedule.k() > 1 && vertices / 2 >= self.census.vertices
    }

    pub(crate) fn vertices(&self) -> u64 {
        self.census.vertices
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
