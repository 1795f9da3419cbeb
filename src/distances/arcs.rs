//! Lists of edges and shortcuts in one array (compressed sparse rows). They are built in order, and
//! never change.

use std::ops::Index;

use prefetch_index::prefetch_index;
use serde::{Deserialize, Serialize};

use crate::paths::adjacency::neighbors::{BACKWARD, FORWARD};
use crate::runtime::memory;
use crate::runtime::monitor::checkpoint_at;

/// In place of a vertex: the middle of an arc that is an edge of the graph, for one.
pub(super) const NO_VERTEX: u32 = u32::MAX;

/// An entry of a list: an edge, or a shortcut that stands for two arcs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct IndexArc {
    pub weight: f64,
    /// The end whose list this is not.
    pub vertex: u32,
    /// The contracted vertex that a shortcut passes, or [`NO_VERTEX`].
    pub middle: u32,
}

/// A list of arcs for each of the vertices `0..len`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct ArcLists {
    /// Where each list begins, and where the last one ends.
    starts: Vec<usize>,
    arcs: Vec<IndexArc>,
}

impl ArcLists {
    /// No lists yet, but room for so many lists and arcs.
    pub fn with_capacity(lists: usize, arcs: usize) -> Self {
        let mut starts = memory::with_capacity(lists + 1);
        starts.push(0);
        let arcs = memory::with_capacity(arcs);
        Self { starts, arcs }
    }

    /// `lists` lists of the `entries`, each given with the number of its list. They keep their order.
    pub fn grouped(lists: usize, entries: impl Iterator<Item = (u32, IndexArc)> + Clone) -> Self {
        let mut starts = memory::zeroed::<usize>(lists + 2);
        (entries.clone()).for_each(|(list, _)| starts[list as usize + 2] += 1);
        for list in 2..starts.len() {
            starts[list] += starts[list - 1];
        }
        let mut arcs = memory::filled(IndexArc::default(), starts[lists + 1]);
        entries.enumerate().for_each(|(turn, (list, arc))| {
            checkpoint_at(turn);
            let next = &mut starts[list as usize + 1];
            arcs[*next] = arc;
            *next += 1;
        });
        starts.pop();
        Self { starts, arcs }
    }

    /// The lists of all `parts`, one part after another.
    pub fn concat<'a>(parts: impl Iterator<Item = &'a Self> + Clone) -> Self {
        let lists = parts.clone().map(Self::len).sum();
        let mut whole = Self::with_capacity(lists, parts.clone().map(Self::arc_count).sum());
        for part in parts {
            let offset = whole.arcs.len();
            let ends = part.starts[1..].iter().map(|end| offset + end);
            whole.starts.extend(ends);
            whole.arcs.extend_from_slice(&part.arcs);
        }
        whole
    }

    /// Adds the next vertex's list, and returns it so that it can be sorted.
    #[inline]
    pub fn push(&mut self, arcs: impl IntoIterator<Item = IndexArc>) -> &mut [IndexArc] {
        let start = self.arcs.len();
        memory::extend(&mut self.arcs, arcs);
        self.starts.push(self.arcs.len());
        &mut self.arcs[start..]
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn arc_count(&self) -> usize {
        self.arcs.len()
    }

    /// The number of arcs in the first `lists` lists.
    pub fn arcs_before(&self, lists: usize) -> usize {
        self.starts[lists]
    }

    #[inline(always)]
    pub fn of(&self, vertex: u32) -> &[IndexArc] {
        &self.arcs[self.starts[vertex as usize]..self.starts[vertex as usize + 1]]
    }

    /// As many arcs as a vertex has, from a `distance` further on in the array. None near its end.
    #[inline(always)]
    pub fn ahead_of(&self, vertex: u32, distance: usize) -> &[IndexArc] {
        let [start, end] = [0, 1].map(|next| self.starts[vertex as usize + next] + distance);
        self.arcs.get(start..end).unwrap_or_default()
    }

    /// Asks the cache for the beginning of a list.
    #[inline(always)]
    pub fn prefetch(&self, vertex: u32) {
        prefetch_index(&self.arcs, self.starts[vertex as usize]);
    }

    /// Whether [`Self::of`] can be asked for each of `0..lists`. Lists from a file may be anything.
    pub fn is_well_formed(&self, lists: usize) -> bool {
        self.starts.len() == lists + 1
            && self.starts.is_sorted()
            && self.starts[lists] == self.arcs.len()
    }
}

/// Something for each side of a search. An undirected graph has one that serves both.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Sides<T> {
    forward: T,
    backward: Option<T>,
}

impl<T> Sides<T> {
    pub fn new(is_directed: bool, mut make: impl FnMut(usize) -> T) -> Self {
        Self {
            forward: make(FORWARD),
            backward: is_directed.then(|| make(BACKWARD)),
        }
    }

    pub fn is_directed(&self) -> bool {
        self.backward.is_some()
    }

    /// Those that it has: one or two.
    pub fn iter(&self) -> impl Iterator<Item = &T> + Clone {
        std::iter::once(&self.forward).chain(&self.backward)
    }
}

impl<T> Index<usize> for Sides<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, side: usize) -> &T {
        match &self.backward {
            Some(backward) if side == BACKWARD => backward,
            _ => &self.forward,
        }
    }
}

/// The other side of a search.
#[inline(always)]
pub(super) fn opposite(side: usize) -> usize {
    FORWARD + BACKWARD - side
}
