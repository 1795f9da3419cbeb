//! Approximate distances between the caller's vertices, answered from a spanner.

use std::borrow::Borrow;
use std::fmt::Debug;
use std::hash::Hash;
use std::sync::Arc;

use foldhash::HashMap;
use serde::Serialize;

use super::numbered::{NumberedOracle, check_room};
use crate::api::edges::Edges;
use crate::api::spanner::Spanner;
use crate::distances::cell::Distance;
use crate::distances::network::Network;
use crate::error::Error;
use crate::runtime::memory;
use crate::runtime::monitor::{Monitor, checkpoint};
use crate::spanners::options::Options;

/// A table that is being cut into rows gives its memory back in steps of this many distances.
const SHRINK_STEP: usize = 1 << 22;

/// Answers distance queries on a graph from its spanner.
///
/// Each answer is the length of a real path: at least the true distance, and at most
/// [`Self::stretch_bound`] times it. One query takes the time of Dijkstra's algorithm on the spanner
/// at most. A call with many builds an index first, if they repay that, and later queries use it too.
/// Clones share the spanner and the index, so give one to each thread.
///
/// ```
/// use spanflow::{Algorithm, Options, Oracle};
///
/// let roads = [("a", "b", 3.0), ("b", "c", 4.0), ("a", "c", 6.0), ("x", "y", 1.0)];
/// assert_eq!(Oracle::new(&roads, &Options::stretch(1.0))?.distance(&"a", &"c")?, 6.0);
///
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
    pub(super) vertices: Arc<[V]>,
    ids: Arc<HashMap<V, u32>>,
    pub(super) numbered: NumberedOracle,
    spanner: Arc<Spanner>,
    /// All ids and a distance for each, once [`Self::distances_from`] has needed them.
    row: (Vec<u32>, Vec<f64>),
}

/// What a message calls the vertex of an id.
fn namer<V: Debug + Sync>(vertices: &[V]) -> impl Fn(u32) -> String + Sync {
    |id| format!("{:?}", vertices[id as usize])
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
            let mut ids: HashMap<V, u32> = HashMap::default();
            let mut vertices = Vec::new();
            let mut id = |vertex: &V| {
                ids.get(vertex).copied().unwrap_or_else(|| {
                    ids.insert(vertex.clone(), vertices.len() as u32);
                    memory::push(&mut vertices, vertex.clone());
                    vertices.len() as u32 - 1
                })
            };
            let mut kept = memory::with_capacity(spanner.kept.len());
            for row in 0..edges.len() {
                checkpoint();
                edges.visit(row, |u, v, weight| {
                    let edge = ([id(u), id(v)], weight.abs());
                    kept.extend((spanner.kept.get(kept.len()) == Some(&row)).then_some(edge));
                });
            }
            let direction = edges.direction(options.direction)?;
            let network = Network::new(vertices.len(), kept.iter().copied(), direction);
            let numbered =
                NumberedOracle::new(&network, spanner.stretch_bound, spanner.algorithm, options)?;
            Ok(Self::assemble(vertices, ids, numbered, spanner))
        })
    }

    pub(super) fn assemble(
        vertices: Vec<V>,
        ids: HashMap<V, u32>,
        numbered: NumberedOracle,
        spanner: Spanner,
    ) -> Self {
        Self {
            vertices: vertices.into(),
            ids: Arc::new(ids),
            numbered,
            spanner: Arc::new(spanner),
            row: Default::default(),
        }
    }

    /// For an oracle that was given the edges of a `spanner` and kept them all. Afterwards it reports that
    /// spanner's stretch, algorithm and edges as its own.
    pub(crate) fn standing_for(mut self, spanner: Spanner) -> Self {
        self.numbered.stretch_bound = spanner.stretch_bound;
        self.numbered.algorithm = spanner.algorithm;
        let spanner = Arc::new(spanner);
        Self { spanner, ..self }
    }

    /// Has later queries report to `monitor`, and stop if it is cancelled.
    pub fn set_monitor(&mut self, monitor: &Monitor) {
        self.numbered.monitor = monitor.clone();
    }

    /// With `Some(true)`, builds the index now, unless sums of weights might overflow.
    /// With `Some(false)`, queries neither build nor use it.
    /// With `None`, as at first, a call builds it if its queries repay that.
    ///
    /// Distances of whole weights are the same either way. Others may differ in their last bits.
    ///
    /// # Errors
    ///
    /// If a thread cannot start, or the call is cancelled.
    ///
    /// ```
    /// use spanflow::{Options, Oracle};
    ///
    /// let mut oracle = Oracle::new(&[(1, 2, 3.0), (2, 3, 4.0)], &Options::stretch(1.0))?;
    /// assert!(!oracle.has_index());
    /// oracle.set_index(Some(true))?;
    /// assert_eq!((oracle.has_index(), oracle.distance(&1, &3)?), (true, 7.0));
    /// # Ok::<(), spanflow::Error>(())
    /// ```
    pub fn set_index(&mut self, wanted: Option<bool>) -> Result<(), Error> {
        self.numbered.set_index(wanted)
    }

    /// Whether the index has been built. [`Self::set_index`] has an example.
    pub fn has_index(&self) -> bool {
        self.numbered.has_index()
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
        let pair = [self.id(source)?, self.id(target)?];
        let answer = self.numbered.between(pair, false, &namer(&self.vertices));
        answer.map(|(distance, _)| distance)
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
        let pair = [self.id(source)?, self.id(target)?];
        let (_, route) = self.numbered.between(pair, true, &namer(&self.vertices))?;
        Ok(route.map(|route| self.vertices_of(&route)))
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
        let (source, count) = (self.id(source)?, self.vertices.len());
        if self.row.0.is_empty() {
            let fresh = || Ok((memory::collect(0..count as u32), memory::zeroed(count)));
            self.row = self.numbered.monitor.supervise(fresh)?;
        }
        let ((all, row), name) = (&mut self.row, namer(&self.vertices));
        (self.numbered).row((source, all), f64::INFINITY, row, &name)?;
        Ok(self.vertices.iter().zip(row.iter().copied()))
    }

    /// The distance between the ends of each pair, found on all threads. Pairs with an end in common
    /// share a search.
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
        (self.numbered).distances(&self.pair_ids(pairs)?, &namer(&self.vertices))
    }

    /// The [`Self::path`] between the ends of each pair, found on all threads. Pairs with an end in
    /// common share a search.
    ///
    /// # Errors
    ///
    /// As for [`Self::distances_between`].
    ///
    /// ```
    /// use spanflow::{Options, Oracle};
    ///
    /// let oracle = Oracle::new(&[(1, 2, 3.0), (2, 3, 4.0), (8, 9, 1.0)], &Options::stretch(1.0))?;
    /// assert_eq!(oracle.paths_between([(&3, &1), (&3, &9)])?, [Some(vec![3, 2, 1]), None]);
    /// # Ok::<(), spanflow::Error>(())
    /// ```
    pub fn paths_between<'q, Q: Debug + Eq + Hash + ?Sized + 'q>(
        &self,
        pairs: impl IntoIterator<Item = (&'q Q, &'q Q)>,
    ) -> Result<Vec<Option<Vec<V>>>, Error>
    where
        V: Borrow<Q>,
    {
        let routes = (self.numbered).routes(&self.pair_ids(pairs)?, &namer(&self.vertices))?;
        let paths = routes
            .into_iter()
            .map(|route| Some(self.vertices_of(&route?)));
        self.numbered
            .monitor
            .supervise(|| Ok(memory::collect(paths)))
    }

    /// The distance from each source to each target, one source's row after another, found on all
    /// threads. It is searched from the shorter side.
    ///
    /// # Errors
    ///
    /// As for [`Self::distances_between`], and before any work if the table cannot fit in memory.
    ///
    /// ```
    /// use spanflow::{Options, Oracle};
    ///
    /// let oracle = Oracle::new(&[(1, 2, 3.0), (2, 3, 4.0)], &Options::stretch(1.0))?;
    /// assert_eq!(oracle.table(&[1, 2], &[3, 1])?, [7.0, 0.0, 4.0, 3.0]);
    ///
    /// let mut near = [0f32; 4];
    /// oracle.table_into(&[1, 2], &[3, 1], 5.0, &mut near)?;
    /// assert_eq!(near, [f32::INFINITY, 0.0, 4.0, 3.0]);
    /// # Ok::<(), spanflow::Error>(())
    /// ```
    pub fn table<'q, Q: Debug + Eq + Hash + ?Sized + 'q>(
        &self,
        sources: impl IntoIterator<Item = &'q Q>,
        targets: impl IntoIterator<Item = &'q Q>,
    ) -> Result<Vec<f64>, Error>
    where
        V: Borrow<Q>,
    {
        self.table_of_ids(&self.ids(sources)?, &self.ids(targets)?)
    }

    /// As [`Self::table`], which has an example, into memory of the caller's: a mapped file, say.
    /// Distances beyond `limit` are given as infinite, and a small limit saves time.
    ///
    /// # Errors
    ///
    /// As for [`Self::distances_between`]; and if `out` has not one place for each distance, `limit`
    /// is negative or not a number, or a distance is too large for `T`.
    pub fn table_into<'q, Q: Debug + Eq + Hash + ?Sized + 'q, T: Distance>(
        &self,
        sources: impl IntoIterator<Item = &'q Q>,
        targets: impl IntoIterator<Item = &'q Q>,
        limit: f64,
        out: &mut [T],
    ) -> Result<(), Error>
    where
        V: Borrow<Q>,
    {
        let (sources, targets) = (self.ids(sources)?, self.ids(targets)?);
        (self.numbered).table((&sources, &targets), limit, out, &namer(&self.vertices))
    }

    /// For each source, its distances to all [`Self::vertices`], found on all threads.
    /// [`Self::distances_between`] has an example.
    ///
    /// # Errors
    ///
    /// As for [`Self::table`].
    pub fn distances_from_each<'q, Q: Debug + Eq + Hash + ?Sized + 'q>(
        &self,
        sources: impl IntoIterator<Item = &'q Q>,
    ) -> Result<Vec<Vec<f64>>, Error>
    where
        V: Borrow<Q>,
    {
        let (sources, width, monitor) = (
            self.ids(sources)?,
            self.vertices.len(),
            &self.numbered.monitor,
        );
        let all = monitor.supervise(|| Ok(memory::collect(0..width as u32)))?;
        let mut table = self.table_of_ids(&sources, &all)?;
        // From the end, so that the table shrinks as the rows grow.
        let last_row = |row: usize| {
            checkpoint();
            let cells = memory::copied(&table[row * width..]);
            table.truncate(row * width);
            table.shrink_to(table.len().next_multiple_of(SHRINK_STEP));
            cells
        };
        let mut rows =
            monitor.supervise(|| Ok(memory::collect((0..sources.len()).rev().map(last_row))))?;
        rows.reverse();
        Ok(rows)
    }

    fn table_of_ids(&self, sources: &[u32], targets: &[u32]) -> Result<Vec<f64>, Error> {
        let advice = "ask for fewer at once, or give `table_into` a mapped file";
        check_room(sources.len(), targets.len(), size_of::<f64>(), advice)?;
        let blank = || Ok(memory::zeroed(sources.len() * targets.len()));
        let (mut table, name) = (
            self.numbered.monitor.supervise(blank)?,
            namer(&self.vertices),
        );
        (self.numbered).table((sources, targets), f64::INFINITY, &mut table, &name)?;
        Ok(table)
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

    fn ids<'q, Q: Debug + Eq + Hash + ?Sized + 'q>(
        &self,
        vertices: impl IntoIterator<Item = &'q Q>,
    ) -> Result<Vec<u32>, Error>
    where
        V: Borrow<Q>,
    {
        self.numbered.monitor.supervise(|| {
            let mut ids = Vec::new();
            for vertex in vertices {
                checkpoint();
                memory::push(&mut ids, self.id(vertex)?);
            }
            Ok(ids)
        })
    }

    fn pair_ids<'q, Q: Debug + Eq + Hash + ?Sized + 'q>(
        &self,
        pairs: impl IntoIterator<Item = (&'q Q, &'q Q)>,
    ) -> Result<Vec<[u32; 2]>, Error>
    where
        V: Borrow<Q>,
    {
        let ends = self.ids(pairs.into_iter().flat_map(<[&Q; 2]>::from))?;
        (self.numbered.monitor).supervise(|| Ok(memory::copied(ends.as_chunks().0)))
    }

    fn vertices_of(&self, ids: &[u32]) -> Vec<V> {
        let vertex = |&id: &u32| self.vertices[id as usize].clone();
        ids.iter().map(vertex).collect()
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
