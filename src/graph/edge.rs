//! An edge, its direction, and the row of the input that it stands for.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use super::hash::pair;
use super::ids::Id;
use crate::error::Result;
use crate::runtime::memory;
use crate::runtime::team::Team;

/// A row's place in the input. Later rows have larger ids; ids need not be consecutive.
pub(crate) type RowId = u64;

/// In a directed graph, a row of an undirected format is two edges. This marks the id of the one
/// that leads from the row's target to its source.
pub(crate) const REVERSED: RowId = 1 << 63;

/// Puts edges in the order of their rows, with a [`REVERSED`] one after its twin.
#[inline]
pub(crate) fn input_order(row: RowId) -> u64 {
    row.rotate_left(1)
}

/// Whether an edge leads both ways, or only from its first end to its second.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Direction {
    #[default]
    Undirected,
    Directed,
}

impl Direction {
    pub fn of(is_directed: bool) -> Self {
        if is_directed {
            Self::Directed
        } else {
            Self::Undirected
        }
    }

    #[inline]
    pub fn is_directed(self) -> bool {
        self == Self::Directed
    }

    /// One word that two edges share if they are parallel, given their ends.
    #[inline]
    pub fn pair<V: Id>(self, ends: [V; 2]) -> u64 {
        let [a, b] = ends.map(|end| end.index() as u32);
        match self {
            Self::Undirected => pair(a, b),
            Self::Directed => u64::from(a) << 32 | u64::from(b),
        }
    }
}

/// An edge between two vertices of the numbering `V`, and the input row that it stands for. If it
/// has a direction, it leads from `a` to `b`.
#[derive(Clone, Copy, Debug, PartialEq, Zeroable)]
#[repr(C)]
pub(crate) struct Edge<V> {
    pub a: V,
    pub b: V,
    pub weight: f64,
    pub row: RowId,
}

impl<V: Id> Edge<V> {
    #[inline]
    pub fn ends(&self) -> [V; 2] {
        [self.a, self.b]
    }

    /// The same edge in another numbering.
    #[inline]
    pub fn with_ends<W>(&self, [a, b]: [W; 2]) -> Edge<W> {
        let Self { weight, row, .. } = *self;
        Edge { a, b, weight, row }
    }

    #[inline]
    pub fn raw(self) -> RawEdge {
        let Edge { a, b, weight, row } = self.with_ends(self.ends().map(|end| end.index() as u32));
        RawEdge { a, b, weight, row }
    }
}

/// An edge as plain bytes, which can be sent to other workers. Its numbering is for its holder to
/// know: while a graph is loaded or clustered, that is the one that each team makes for itself.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct RawEdge {
    pub a: u32,
    pub b: u32,
    pub weight: f64,
    pub row: RowId,
}

impl RawEdge {
    #[inline]
    pub fn typed<V: Id>(self) -> Edge<V> {
        let Self { a, b, weight, row } = self;
        let [a, b] = [a, b].map(|end| V::new(end as usize));
        Edge { a, b, weight, row }
    }
}

/// What each team's leader makes of all workers' edges, for its whole team.
pub(crate) async fn digest_edges<V: Id, U: Send + Sync + 'static>(
    team: &Team,
    own: impl IntoIterator<Item = Edge<V>>,
    make: impl FnOnce(Vec<Edge<V>>) -> U,
) -> Result<Arc<U>> {
    let own = memory::collect(own.into_iter().map(Edge::raw));
    let all = |parts: Vec<Vec<RawEdge>>| {
        memory::concat(&parts)
            .into_iter()
            .map(RawEdge::typed)
            .collect()
    };
    team.digest(own, |parts| make(all(parts))).await
}
