//! Approximate distances, answered from a spanner.

use std::collections::HashMap;
use std::fmt::Debug;
use std::hash::Hash;
use std::sync::Arc;

use serde::Serialize;

use super::spanner::spanner;
use crate::error::Error;
use crate::graph::edge::Edge;
use crate::paths::router::Router;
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
    stretch_bound: f64,
}

impl<V: Clone + Debug + Eq + Hash + Serialize + Sync> Oracle<V> {
    /// Builds the spanner of `edges`, as [`spanner`] does. At stretch 1 the answers are exact.
    ///
    /// # Errors
    ///
    /// As for [`spanner`].
    pub fn new<W: Copy + Into<f64> + Sync>(
        edges: &[(V, V, W)],
        options: &Options,
    ) -> Result<Self, Error> {
        let built = spanner(edges, options)?;
        let mut ids: HashMap<V, u32, _> = HashMap::default();
        let mut vertices = Vec::new();
        for vertex in edges.iter().flat_map(|(u, v, _)| [u, v]) {
            if !ids.contains_key(vertex) {
                ids.insert(vertex.clone(), vertices.len() as u32);
                vertices.push(vertex.clone());
            }
        }
        let edge = |&row: &usize| {
            let (u, v, weight) = &edges[row];
            Edge {
                a: ids[u],
                b: ids[v],
                weight: (*weight).into().abs(),
                row: row as u64,
            }
        };
        let router = Router::new(
            vertices.len(),
            &built.kept.iter().map(edge).collect::<Vec<_>>(),
            true,
        );
        Ok(Self {
            vertices: vertices.into(),
            ids: Arc::new(ids),
            router,
            stretch_bound: built.stretch_bound,
        })
    }

    /// No answer exceeds the true distance by more than this factor.
    pub fn stretch_bound(&self) -> f64 {
        self.stretch_bound
    }

    /// The distance in the spanner, or infinity if there is no path.
    ///
    /// # Errors
    ///
    /// If a vertex is not in the graph.
    pub fn distance(&mut self, source: &V, target: &V) -> Result<f64, Error> {
        Ok(self.router.between(self.id(source)?, self.id(target)?, 0))
    }

    /// The vertices of a path of length [`Self::distance`], ends included, if there is one.
    ///
    /// # Errors
    ///
    /// If a vertex is not in the graph.
    pub fn path(&mut self, source: &V, target: &V) -> Result<Option<Vec<V>>, Error> {
        let route = self
            .distance(source, target)?
            .is_finite()
            .then(|| self.router.last_route());
        Ok(route.map(|route| {
            route
                .into_iter()
                .map(|id| self.vertices[id as usize].clone())
                .collect()
        }))
    }

    /// Every vertex with its distance from `source`, in the order in which the edges named them.
    ///
    /// # Errors
    ///
    /// If `source` is not in the graph.
    pub fn distances_from<'a>(
        &'a mut self,
        source: &V,
    ) -> Result<impl Iterator<Item = (&'a V, f64)> + use<'a, V>, Error> {
        let search = self.router.spread_from(self.id(source)?);
        Ok(self
            .vertices
            .iter()
            .zip(0..)
            .map(|(vertex, id)| (vertex, search.distance(id))))
    }

    fn id(&self, vertex: &V) -> Result<u32, Error> {
        self.ids
            .get(vertex)
            .copied()
            .ok_or_else(|| Error::input(format!("the graph has no vertex {vertex:?}")))
    }
}

impl<V> Debug for Oracle<V> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = f.debug_struct("Oracle");
        fields
            .field("vertices", &self.vertices.len())
            .field("stretch_bound", &self.stretch_bound);
        fields.finish_non_exhaustive()
    }
}
