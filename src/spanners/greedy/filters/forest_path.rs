//! Drops an undirected edge if the minimum spanning forest's path between its ends is short enough.
//!
//! All edges of that path come before the edge itself, and all are kept. This serves graphs like road
//! maps, where most such paths have few edges.

use super::metered::EdgeFilter;
use crate::graph::edge::Edge;
use crate::graph::ids::Position;
use crate::paths::accelerators::Accelerator;
use crate::paths::adjacency::shared::View;
use crate::paths::forest::Forest;
use crate::spanners::filtering::limits::Limits;
use crate::spanners::greedy::instance::Instance;

/// Paths of more edges are not followed.
const MAX_HOPS: usize = 12;

pub(super) struct ForestPath<'a>(&'a Forest);

impl<'a> ForestPath<'a> {
    pub fn of(instance: &Instance<'a>) -> Option<Self> {
        let is_usable =
            instance.tuning.accelerators.has(Self::ACCELERATOR) && !instance.is_directed();
        instance.forest.filter(|_| is_usable).map(Self)
    }
}

impl EdgeFilter for ForestPath<'_> {
    const ACCELERATOR: Accelerator = Accelerator::ForestPath;

    #[inline]
    fn prefetch(&self, _: &View<'_, Position>, edge: &Edge<Position>) {
        self.0.nodes.prefetch(edge.a);
        self.0.nodes.prefetch(edge.b);
    }

    #[inline]
    fn is_spanned(
        &self,
        _: &View<'_, Position>,
        edge: &Edge<Position>,
        limits: Limits,
        work: &mut f64,
    ) -> bool {
        *work += 2.0;
        self.0
            .is_within(edge.ends(), limits.of(edge.weight).surely, MAX_HOPS)
    }
}
