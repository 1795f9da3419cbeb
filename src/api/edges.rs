//! A view of edges in memory, however they are laid out.

use std::borrow::Borrow;
use std::fmt;

use serde::Serialize;

use crate::error::Error;
use crate::graph::edge::Direction;
use crate::graph::edge_rows::{EdgeRows, Indexed, Transformed};
use crate::graph::transform::Transform;
use crate::graph::weight::Length;

/// Edges between vertices of type `V`, numbered from 0. Making one copies nothing.
///
/// ```
/// use spanflow::{Algorithm, Edges, Options};
///
/// let (sources, targets, weights) = ([0u32, 1, 0], [1, 2, 2], [3u64, 4, 6]);
/// let edges = Edges::from_columns(&sources, &targets, &weights)?;
/// let options = Options::stretch(1.5).with_algorithm(Algorithm::Greedy);
/// assert_eq!(edges.spanner(&options)?.kept, [0, 1]);
///
/// let tuples = [("a", "b", 0.5)];
/// assert_eq!(Edges::from_tuples(&tuples).len(), 1);
/// assert_eq!(Edges::unweighted(&sources, &targets)?.spanner(&options)?.kept, [0, 1, 2]);
///
/// let ring = Edges::from_fn(100, |i| (i, (i + 1) % 100, 1.0));
/// assert_eq!(ring.spanner(&options)?.kept.len(), 100);
/// # Ok::<(), spanflow::Error>(())
/// ```
pub struct Edges<'a, V> {
    rows: Box<dyn TypedRows<V> + Sync + 'a>,
    /// How the file that they come from was read.
    pub(crate) read_as: Option<Direction>,
    /// The last that their weights have been through.
    pub(crate) transform: Option<Transform>,
}

trait TypedRows<V>: EdgeRows {
    fn visit(&self, index: usize, visitor: &mut dyn FnMut(&V, &V, f64));
}

impl<V: Serialize, B: Borrow<V>, F: Fn(usize) -> (B, B, f64)> TypedRows<V> for Indexed<V, F> {
    fn visit(&self, index: usize, visitor: &mut dyn FnMut(&V, &V, f64)) {
        let (u, v, weight) = (self.get)(index);
        visitor(u.borrow(), v.borrow(), weight);
    }
}

impl<V> TypedRows<V> for Transformed<dyn TypedRows<V> + Sync + '_> {
    fn visit(&self, index: usize, visitor: &mut dyn FnMut(&V, &V, f64)) {
        let length = |weight: f64| self.transform.length(weight).unwrap_or(f64::NAN);
        self.rows
            .visit(index, &mut |u, v, weight| visitor(u, v, length(weight)));
    }
}

impl<'a, V: Serialize + 'a> Edges<'a, V> {
    /// From rows `(u, v, weight)`.
    pub fn from_tuples<W: Length>(edges: &'a [(V, V, W)]) -> Self
    where
        V: Sync,
    {
        Self::indexed(edges.len(), move |index| {
            let (u, v, weight) = &edges[index];
            (u, v, weight.length())
        })
    }

    /// As [`Self::from_tuples`], for the weights that [`spanner`](crate::spanner()) takes.
    pub(crate) fn converting<W: Copy + Into<f64> + Sync>(edges: &'a [(V, V, W)]) -> Self
    where
        V: Sync,
    {
        Self::indexed(edges.len(), move |index| {
            let (u, v, weight) = &edges[index];
            (u, v, (*weight).into())
        })
    }

    /// From a column for each end and one for the weights.
    ///
    /// # Errors
    ///
    /// If the columns differ in length.
    pub fn from_columns<W: Length>(
        sources: &'a [V],
        targets: &'a [V],
        weights: &'a [W],
    ) -> Result<Self, Error>
    where
        V: Sync,
    {
        let len = common_length(&[sources.len(), targets.len(), weights.len()])?;
        Ok(Self::indexed(len, move |index| {
            (&sources[index], &targets[index], weights[index].length())
        }))
    }

    /// From a column for each end. Every weight is 1.
    ///
    /// # Errors
    ///
    /// If the columns differ in length.
    pub fn unweighted(sources: &'a [V], targets: &'a [V]) -> Result<Self, Error>
    where
        V: Sync,
    {
        let len = common_length(&[sources.len(), targets.len()])?;
        Ok(Self::indexed(len, move |index| {
            (&sources[index], &targets[index], 1.0)
        }))
    }

    /// The edges that `edge` gives for the indices below `len`. It may be asked for one several
    /// times and from any thread, and must give the same each time.
    pub fn from_fn(len: usize, edge: impl Fn(usize) -> (V, V, f64) + Sync + 'a) -> Self {
        Self::indexed(len, edge)
    }

    /// The same edges, with their weights taken for similarities and turned into lengths. One whose
    /// length is infinite keeps its index, and is ignored as a loop is. [`Transform`] has an example.
    #[must_use]
    pub fn transformed(self, transform: Transform) -> Self {
        Self {
            rows: Box::new(Transformed {
                rows: self.rows,
                transform,
            }),
            transform: Some(transform),
            ..self
        }
    }

    pub(crate) fn indexed<B: Borrow<V>>(
        len: usize,
        edge: impl Fn(usize) -> (B, B, f64) + Sync + 'a,
    ) -> Self {
        Self {
            rows: Box::new(Indexed::new(len, edge)),
            read_as: None,
            transform: None,
        }
    }
}

impl<V> Edges<'_, V> {
    /// The number of edges, loops and parallel ones included.
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Their direction under options that ask for this one.
    pub(crate) fn direction(&self, asked: Direction) -> Result<Direction, Error> {
        match (self.read_as, asked) {
            (Some(Direction::Undirected), Direction::Directed) => Err(Error::options(
                "the file was read as undirected; read it with ‹directed›",
            )),
            (read_as, _) => Ok(read_as.unwrap_or(asked)),
        }
    }

    pub(crate) fn rows(&self) -> &(dyn EdgeRows + Sync) {
        &*self.rows
    }

    /// Shows `visitor` an edge's ends and its weight.
    pub(crate) fn visit(&self, index: usize, mut visitor: impl FnMut(&V, &V, f64)) {
        self.rows.visit(index, &mut visitor);
    }
}

impl<V> fmt::Debug for Edges<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Edges")
            .field("len", &self.len())
            .finish_non_exhaustive()
    }
}

fn common_length(lengths: &[usize]) -> Result<usize, Error> {
    match lengths.iter().all(|&length| length == lengths[0]) {
        true => Ok(lengths[0]),
        false => Err(Error::input(format!(
            "the columns differ in length: {lengths:?}"
        ))),
    }
}

/// Fails if an index names none of `len` edges.
pub(crate) fn check_indices(indices: &[usize], len: usize) -> Result<(), Error> {
    match indices.iter().find(|&&index| index >= len) {
        Some(&index) => Err(Error::input(format!("there are only {len} edges")).at_edge(index)),
        None => Ok(()),
    }
}
