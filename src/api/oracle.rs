//! Approximate distances, answered from a spanner.

use std::borrow::Borrow;
use std::collections::HashMap;
use std::fmt::Debug;
use std::hash::Hash;
use std::sync::Arc;

use serde::Serialize;

use super::edges::Edges;
use super::spanner::Spanner;
use crate::error::Error;
use crate::graph::edge::RawEdge;
use crate::paths::many_queries::{between_pairs, from_sources};
use crate::paths::router::{Router, overflow};
use crate::runtime::monitor::{Monitor, checkpoint};
use crate::runtime::threads::thread_count;
use crate::spanners::options::Options;

/// Answers distance queries on a graph by searching its spanner.
///
/// Each answer is the length of a real path: at least the true distance, and at most
/// [`Self::stretch_bound`] times it. A query takes the time of Dijkstra's algorithm on the spanner
/// at most. Clones share the spanner, so give one to each thread.
///
/// ```
/// use spanflow::{Algorithm, Options, Oracle};
///
/// let roads = [("a", "b", 3.0), ("b", "c", 4.0), ("a", "c", 6.0), ("x", "y", 1.0)];
/// let mut oracle = Oracle::new(&roads, &Options::stretch(1.5).with_algorithm(Algorithm::Greedy))?;
/// assert_eq!(oracle.stretch_bound(), 1.5);
/// assert_eq!(oracle.distance(&"a", &"c")?, 7.0);
/// assert_eq!(oracle.path(&"a", &"c")?, Some(vec!["a", "b", "c"]));
/// assert_eq!(oracle.distance(&"a", &"x")?, f64::INFINITY);
/// assert_eq!(oracle.distances_from(&"b")?.filter(|(_, distance)| *distance < 5.0).count(), 3);
/// assert!(oracle.distance(&"a", &"nowhere").is_err());
/// # Ok::<(), spanflow::Error>(())
/// ```
#[derive(Clone)]
pub struct Oracle<V> {
    vertices: Arc<[V]>,
    ids: Arc<HashMap<V, u32, foldhash::fast::RandomState>>,
    router: Router,
    spanner: Arc<Spanner>,
    threads: usize,
    monitor: Monitor,
}

impl<V: Clone + Debug + Eq + Hash + Serialize + Sync> Oracle<V> {
    /// Builds the spanner of `edges`, as [`spanner`](crate::spanner()) does. At stretch 1 the answers
    /// are exact. The threads and the monitor of `options` serve the queries too.
    ///
    /// # Errors
    ///
    /// As for [`spanner`](crate::spanner()).
    pub fn new<W: Copy + Into<f64> + Sync>(
        edges: &[(V, V, W)],
        options: &Options,
    ) -> Result<Self, Error> {
        Self::from_edges(&Edges::converting(edges), options)
    }

    /// As [`Self::new`], for edges in any layout.
    ///
    /// # Errors
    ///
    /// As for [`Self::new`].
    pub fn from_edges(edges: &Edges<'_, V>, options: &Options) -> Result<Self, Error> {
        let spanner = edges.spanner(options)?;
        options.monitor.supervise(|| {
            let mut ids: HashMap<V, u32, _> = HashMap::default();
            let mut vertices = Vec::new();
            let mut id = |vertex: &V| {
                ids.get(vertex).copied().unwrap_or_else(|| {
                    ids.insert(vertex.clone(), vertices.len() as u32);
                    vertices.push(vertex.clone());
                    vertices.len() as u32 - 1
                })
            };
            let mut kept = Vec::with_capacity(spanner.kept.len());
            for row in 0..edges.len() {
                checkpoint();
                edges.visit(row, |u, v, weight| {
                    let edge = RawEdge {
                        a: id(u),
                        b: id(v),
                        weight: weight.abs(),
                        row: row as u64,
                    };
                    kept.extend((spanner.kept.get(kept.len()) == Some(&row)).then_some(edge));
                });
            }
            Ok(Self {
                router: Router::new(
                    vertices.len(),
                    &kept,
                    edges.direction(options.direction)?,
                    true,
                ),
                vertices: vertices.into(),
                ids: Arc::new(ids),
                spanner: Arc::new(spanner),
                threads: thread_count(options.threads)?,
                monitor: options.monitor.clone(),
            })
        })
    }

    /// For an oracle that was given the edges of a `spanner` and kept them all: has it tell of that one.
    pub(super) fn standing_for(self, spanner: Spanner) -> Self {
        let spanner = Arc::new(spanner);
        Self { spanner, ..self }
    }

    /// Has later queries report to `monitor`, and stop if it is cancelled.
    pub fn set_monitor(&mut self, monitor: &Monitor) {
        self.monitor = monitor.clone();
    }

    /// No answer exceeds the true distance by more than this factor.
    pub fn stretch_bound(&self) -> f64 {
        self.spanner.stretch_bound
    }

    /// The spanner that the answers come from.
    pub fn spanner(&self) -> &Spanner {
        &self.spanner
    }

    /// Every vertex, in the order in which the edges named them.
    pub fn vertices(&self) -> &[V] {
        &self.vertices
    }

    /// The distance in the spanner, or infinity if there is no path.
    ///
    /// # Errors
    ///
    /// If a vertex is not in the graph, the distance is too large for an `f64`, or the call is
    /// cancelled.
    pub fn distance(&mut self, source: &V, target: &V) -> Result<f64, Error> {
        self.distance_between(source, target)
    }

    /// As [`Self::distance`], by any borrowed form of the vertices: `&str` for `String`, say.
    ///
    /// # Errors
    ///
    /// As for [`Self::distance`].
    pub fn distance_between<Q: Debug + Eq + Hash + ?Sized>(
        &mut self,
        source: &Q,
        target: &Q,
    ) -> Result<f64, Error>
    where
        V: Borrow<Q>,
    {
        let (source, target) = (self.id(source)?, self.id(target)?);
        let distance = self
            .monitor
            .supervise(|| Ok(self.router.between(source, target, 0)))?;
        self.check(source, target, distance).map(|()| distance)
    }

    /// The vertices of a path of length [`Self::distance`], ends included, if there is one.
    ///
    /// # Errors
    ///
    /// As for [`Self::distance`].
    pub fn path(&mut self, source: &V, target: &V) -> Result<Option<Vec<V>>, Error> {
        self.path_between(source, target)
    }

    /// As [`Self::path`], by any borrowed form of the vertices.
    ///
    /// # Errors
    ///
    /// As for [`Self::distance`].
    pub fn path_between<Q: Debug + Eq + Hash + ?Sized>(
        &mut self,
        source: &Q,
        target: &Q,
    ) -> Result<Option<Vec<V>>, Error>
    where
        V: Borrow<Q>,
    {
        let route = self
            .distance_between(source, target)?
            .is_finite()
            .then(|| self.router.last_route());
        Ok(route.map(|route| {
            route
                .into_iter()
                .map(|id| self.vertices[id as usize].clone())
                .collect()
        }))
    }

    /// Every vertex with its distance from `source`, in the order of [`Self::vertices`].
    ///
    /// # Errors
    ///
    /// As for [`Self::distance`].
    pub fn distances_from<'a>(
        &'a mut self,
        source: &V,
    ) -> Result<impl Iterator<Item = (&'a V, f64)> + use<'a, V>, Error> {
        let source = self.id(source)?;
        self.monitor.supervise(|| {
            self.router.spread_from(source);
            Ok(())
        })?;
        let search = self.router.search();
        (0..self.vertices.len() as u32)
            .try_for_each(|id| self.check(source, id, search.distance(id)))?;
        Ok(self
            .vertices
            .iter()
            .zip(0..)
            .map(|(vertex, id)| (vertex, search.distance(id))))
    }

    /// The distance between the ends of each pair, found on all threads. Pairs with one source share
    /// a search.
    ///
    /// # Errors
    ///
    /// As for [`Self::distance`], and if a thread cannot start.
    ///
    /// ```
    /// use spanflow::{Options, Oracle};
    ///
    /// let roads = [("a", "b", 3u32), ("b", "c", 4)].map(|(u, v, w)| (u.to_owned(), v.to_owned(), w));
    /// let mut oracle = Oracle::new(&roads, &Options::stretch(1.0))?;
    /// assert_eq!(oracle.distance_between("a", "c")?, 7.0);
    /// assert_eq!(oracle.distances_between([("a", "c"), ("c", "b")])?, [7.0, 4.0]);
    /// assert_eq!(oracle.vertices(), ["a", "b", "c"]);
    /// assert_eq!(oracle.distances_from_each(["c", "a"])?, [[7.0, 4.0, 0.0], [0.0, 3.0, 7.0]]);
    /// assert_eq!(oracle.spanner().kept, [0, 1]);
    /// # Ok::<(), spanflow::Error>(())
    /// ```
    pub fn distances_between<'q, Q: Debug + Eq + Hash + ?Sized + 'q>(
        &self,
        pairs: impl IntoIterator<Item = (&'q Q, &'q Q)>,
    ) -> Result<Vec<f64>, Error>
    where
        V: Borrow<Q>,
    {
        let ids = |(source, target)| Ok([self.id(source)?, self.id(target)?]);
        let pairs: Vec<[u32; 2]> = self.monitor.supervise(|| {
            pairs
                .into_iter()
                .inspect(|_| checkpoint())
                .map(ids)
                .collect()
        })?;
        let distances = between_pairs(&self.router, &pairs, self.threads, &self.monitor)?;
        for (&[source, target], &distance) in pairs.iter().zip(&distances) {
            self.check(source, target, distance)?;
        }
        Ok(distances)
    }

    /// For each source, its distances to all [`Self::vertices`], found on all threads.
    /// [`Self::distances_between`] has an example.
    ///
    /// # Errors
    ///
    /// As for [`Self::distances_between`].
    pub fn distances_from_each<'q, Q: Debug + Eq + Hash + ?Sized + 'q>(
        &self,
        sources: impl IntoIterator<Item = &'q Q>,
    ) -> Result<Vec<Vec<f64>>, Error>
    where
        V: Borrow<Q>,
    {
        let sources: Vec<u32> = sources
            .into_iter()
            .map(|source| self.id(source))
            .collect::<Result<_, _>>()?;
        let rows = from_sources(&self.router, &sources, self.threads, &self.monitor)?;
        for (&source, row) in sources.iter().zip(&rows) {
            self.monitor.check()?;
            (0..)
                .zip(row)
                .try_for_each(|(target, &distance)| self.check(source, target, distance))?;
        }
        Ok(rows)
    }

    fn id<Q: Debug + Eq + Hash + ?Sized>(&self, vertex: &Q) -> Result<u32, Error>
    where
        V: Borrow<Q>,
    {
        self.ids
            .get(vertex)
            .copied()
            .ok_or_else(|| Error::input(format!("the graph has no vertex {vertex:?}")))
    }

    /// Fails if a distance that was found would pass for no path, and is not.
    fn check(&self, source: u32, target: u32, distance: f64) -> Result<(), Error> {
        let name = |id: u32| format!("{:?}", self.vertices[id as usize]);
        match self.router.overflowed(source, target, distance) {
            true => Err(overflow(name(source), name(target))),
            false => Ok(()),
        }
    }
}

impl<V> Debug for Oracle<V> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = f.debug_struct("Oracle");
        fields
            .field("vertices", &self.vertices.len())
            .field("stretch_bound", &self.spanner.stretch_bound);
        fields.finish_non_exhaustive()
    }
}
