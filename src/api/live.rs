//! The spanner of a changing graph, with no dataflow to write.

use std::fmt::{self, Debug};
use std::hash::Hash;

use serde::Serialize;

use super::edges::Edges;
use crate::error::{Error, Result};
use crate::graph::edge::Direction;
use crate::graph::labels::label::{Label, OwnedLabel};
use crate::graph::labels::vertex::Labelling;
use crate::graph::labels::vertex_keys::VertexKeys;
use crate::graph::weight::Weight;
use crate::paths::router::overflow;
use crate::runtime::memory;
use crate::runtime::monitor::{Monitor, checkpoint};
use crate::spanners::live::dynamic::DynamicSpanner;
use crate::spanners::live::multigraph::{Form, KeyedEdge, Multigraph, Rows, keyed};
use crate::spanners::options::{Algorithm, Options};

/// A change to a graph. In a directed one, it is to the arcs from the first vertex to the second.
/// [`LiveSpanner`] has an example.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Change<V> {
    /// Adds an edge of this weight. Parallel edges count separately, even equal ones.
    Insert(V, V, f64),
    /// Removes one edge of this weight.
    Remove(V, V, f64),
    /// Removes one of the lightest edges between two vertices.
    RemoveLightest(V, V),
}

/// What a batch did to a [`LiveSpanner`], which has an example. An edge leaves as it came.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Difference<V> {
    /// The edges that left the spanner.
    pub removed: Vec<(V, V, f64)>,
    /// The edges that entered it.
    pub added: Vec<(V, V, f64)>,
    /// The spanner was built again from the whole graph: by clusters, under a new plan.
    pub replanned: bool,
}

/// Keeps the spanner of a changing graph, and answers distance queries on it.
///
/// The stretch holds after every batch. When a fresh build would keep far fewer edges, the batch
/// takes as long as loading the graph did, and its difference leads to that build.
///
/// [`Options::algorithm`] says which algorithm it uses:
///
/// - **Greedy** keeps far fewer edges, and can follow a directed graph. It also builds again when
///   that is quicker than following a batch. Its edges depend on the batches so far.
/// - **Clusters** never build again under options with a number of [vertices](Options::with_vertices):
///   the first graph that has an edge then fixes the plan. Their worker threads sleep between
///   batches, and end when it is dropped.
///
/// ```
/// use spanflow::{Change, LiveSpanner, Options};
///
/// let roads = [("a", "b", 3.0), ("b", "c", 4.0)];
/// let mut live = LiveSpanner::new(&roads, &Options::stretch(3.0))?;
/// assert_eq!(live.distance(&"a", &"c")?, 7.0);
///
/// let difference = live.apply([Change::Insert("b", "a", 1.0), Change::RemoveLightest("b", "c")])?;
/// assert_eq!(difference.added, [("b", "a", 1.0)]);
/// assert_eq!(difference.removed.len(), 2);
/// assert_eq!(live.path(&"a", &"b")?, Some(vec!["a", "b"]));
/// assert_eq!(live.distance(&"a", &"c")?, f64::INFINITY);
///
/// // A batch with a bad change does nothing.
/// let error = live.apply([Change::Insert("c", "d", 1.0), Change::Remove("a", "b", 9.0)]);
/// assert_eq!(error.unwrap_err().edge(), Some(1));
/// assert_eq!(live.edges().collect::<Vec<_>>(), [(&"b", &"a", 1.0)]);
/// # Ok::<(), spanflow::Error>(())
/// ```
pub struct LiveSpanner<V> {
    keys: VertexKeys<V>,
    spanner: DynamicSpanner,
}

impl<V: Clone + Debug + Eq + Hash + Serialize + Sync> LiveSpanner<V> {
    /// Starts with no edges.
    ///
    /// # Errors
    ///
    /// If the options are out of range, or ask for trials, a budget or the balls algorithm.
    pub fn empty(options: &Options) -> Result<Self> {
        Self::new::<f64>(&[], options)
    }

    /// Starts from `edges`, of which it keeps what [`spanner`](crate::spanner()) does.
    ///
    /// # Errors
    ///
    /// As for [`Self::empty`] and [`spanner`](crate::spanner()).
    pub fn new<W: Copy + Into<f64> + Sync>(edges: &[(V, V, W)], options: &Options) -> Result<Self> {
        Self::from_edges(&Edges::converting(edges), options)
    }

    /// As [`Self::new`], for edges in any layout.
    ///
    /// # Errors
    ///
    /// As for [`Self::new`].
    pub fn from_edges(edges: &Edges<'_, V>, options: &Options) -> Result<Self> {
        let options = Options {
            direction: edges.direction(options.direction)?,
            ..options.clone()
        };
        let mut keys = VertexKeys::new(Labelling::Compact.key_of());
        let graph = options.monitor.supervise(|| {
            let mut rows = memory::with_capacity(edges.len());
            for index in 0..edges.len() {
                checkpoint();
                let mut outcome = Ok(());
                edges.visit(index, |u, v, weight| {
                    outcome = admit(&mut keys, [u, v], weight, options.direction)
                        .map(|(edge, form)| rows.push((edge, Rows::new(1, form))));
                });
                outcome.map_err(|error| error.at_edge(index))?;
            }
            Ok(Multigraph::of(rows))
        })?;
        let mut spanner = DynamicSpanner::new(graph, &options, None)?;
        spanner.answer(&|key| label_of(&keys, key))?;
        Ok(Self { keys, spanner })
    }

    /// Makes the changes in their order, and returns what they did to the spanner in all.
    ///
    /// # Errors
    ///
    /// If a weight is negative, infinite or not a number, an edge to remove is absent, a thread
    /// cannot start, or the call is cancelled. Nothing has changed then. [`Error::edge`] is the
    /// index of a change that is at fault.
    pub fn apply(&mut self, batch: impl IntoIterator<Item = Change<V>>) -> Result<Difference<V>> {
        let was_built = self.spanner.is_built();
        let staged = (batch.into_iter().enumerate())
            .try_for_each(|(index, change)| self.stage(&change).map_err(|e| e.at_edge(index)))
            .inspect_err(|_| self.spanner.graph.undo());
        let answer = staged.and_then(|()| self.spanner.answer(&|key| label_of(&self.keys, key)));
        let difference = answer.map(|answer| {
            let those = |sign: isize| {
                let updates = answer.updates.iter().filter(|&&(_, diff)| diff == sign);
                let rows =
                    updates.map(|&(edge, _)| self.row(edge, self.spanner.graph.rows_of(edge).form));
                rows.map(|(u, v, weight)| (u.clone(), v.clone(), weight))
                    .collect()
            };
            Difference {
                removed: those(-1),
                added: those(1),
                replanned: was_built && answer.is_rebuilt,
            }
        });
        self.spanner.graph.end_batch(|key| self.keys.forget(key));
        difference
    }

    fn stage(&mut self, change: &Change<V>) -> Result<()> {
        let direction = self.spanner.options().direction;
        let graph = &mut self.spanner.graph;
        let (u, v, weight) = match change {
            Change::Insert(u, v, weight) => {
                let (edge, form) = admit(&mut self.keys, [u, v], *weight, direction)?;
                graph.insert(edge, form);
                return Ok(());
            }
            Change::Remove(u, v, weight) => (u, v, Some(Weight::new(*weight)?)),
            Change::RemoveLightest(u, v) => (u, v, None),
        };
        let ends = self.keys.find(u).zip(self.keys.find(v));
        let edge = ends.and_then(|ends| {
            let edge = keyed(ends.into(), weight.unwrap_or_default(), direction);
            weight.map(|_| edge).or_else(|| graph.lightest(edge))
        });
        if edge.is_some_and(|edge| graph.remove(edge)) {
            return Ok(());
        }
        let weight = weight.map(|weight| format!(" of weight {weight}"));
        let ends = match direction {
            Direction::Directed => format!("from {u:?} to {v:?}"),
            Direction::Undirected => format!("between {u:?} and {v:?}"),
        };
        Err(Error::input(format!(
            "the graph has no edge{} {ends}",
            weight.unwrap_or_default()
        )))
    }

    /// The distance in the spanner: at least that in the graph, and at most [`Self::stretch_bound`]
    /// times it. It is infinite if there is no path, as from a vertex that has no edge.
    ///
    /// # Errors
    ///
    /// If the distance is too large for an `f64`, or the call is cancelled.
    pub fn distance(&mut self, source: &V, target: &V) -> Result<f64> {
        if source == target {
            return Ok(0.0);
        }
        let Some(ends) = self.keys.find(source).zip(self.keys.find(target)) else {
            return Ok(f64::INFINITY);
        };
        self.spanner.options().monitor.clone().supervise(|| {
            let distance = self.spanner.router().between(ends.into());
            distance.map_err(|_| overflow(format!("{source:?}"), format!("{target:?}")))
        })
    }

    /// The vertices of a path of length [`Self::distance`], ends included, if there is one.
    ///
    /// # Errors
    ///
    /// As for [`Self::distance`].
    pub fn path(&mut self, source: &V, target: &V) -> Result<Option<Vec<V>>> {
        if source == target {
            return Ok(Some(vec![source.clone()]));
        }
        Ok(self.distance(source, target)?.is_finite().then(|| {
            let route = self.spanner.router().last_route();
            route.map(|key| self.keys.get(key).clone()).collect()
        }))
    }

    /// Whether the graph has an edge at this vertex, if only a loop.
    pub fn has_vertex(&self, vertex: &V) -> bool {
        self.keys.find(vertex).is_some()
    }
}

impl<V> LiveSpanner<V> {
    /// The spanner's edges, each pair once. This walks the whole graph.
    pub fn edges(&self) -> impl Iterator<Item = (&V, &V, f64)> {
        let kept = self.spanner.graph.kept();
        kept.map(|(edge, form)| self.row(edge, form))
    }

    /// The graph's edges, loops and parallel ones included: all that it takes to start again.
    pub fn graph(&self) -> impl Iterator<Item = (&V, &V, f64)> {
        self.spanner.graph.rows().flat_map(|(edge, rows)| {
            std::iter::repeat_n(self.row(edge, rows.form), rows.count as usize)
        })
    }

    /// The number of the spanner's edges.
    pub fn len(&self) -> usize {
        self.spanner.graph.kept_count() as usize
    }

    /// Whether the spanner has no edge.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// No distance grows by more than this factor. Under [`Options::apsp`] it follows the graph.
    pub fn stretch_bound(&self) -> f64 {
        self.spanner.stretch_bound()
    }

    /// The algorithm that keeps it.
    pub fn algorithm(&self) -> Algorithm {
        self.spanner.options().algorithm()
    }

    /// Has later calls stop if `monitor` is cancelled. The batch after a cancelled one may take as
    /// long as loading the graph.
    pub fn set_monitor(&mut self, monitor: &Monitor) {
        self.spanner.set_monitor(monitor);
    }

    fn row(&self, edge: KeyedEdge, form: Form) -> (&V, &V, f64) {
        let [u, v] = form.ends(edge).map(|key| self.keys.get(key));
        (u, v, edge.2.get())
    }
}

impl<V> Debug for LiveSpanner<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LiveSpanner")
            .field("len", &self.len())
            .field("stretch_bound", &self.stretch_bound())
            .finish_non_exhaustive()
    }
}

/// Enters the ends of an edge, if it is a valid one.
fn admit<V: Clone + Eq + Hash>(
    keys: &mut VertexKeys<V>,
    ends: [&V; 2],
    weight: f64,
    direction: Direction,
) -> Result<(KeyedEdge, Form)> {
    let weight = Weight::new(weight)?;
    Ok(Form::of(
        ends.map(|end| keys.enter(end)),
        weight,
        0,
        direction,
    ))
}

/// The label that a build would order a vertex by.
fn label_of<V: Serialize>(keys: &VertexKeys<V>, key: u64) -> OwnedLabel {
    let labelling = match keys.has_collision() {
        true => Labelling::Exact,
        false => Labelling::Compact,
    };
    OwnedLabel::of(match labelling.label(keys.get(key), &mut Vec::new()) {
        Ok(Label::Name(name)) => Label::parse(name),
        Ok(number) => number,
        Err(_) => Label::Number(key),
    })
}
