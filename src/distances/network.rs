//! A spanner that is ready for queries, with its index once that is built.

use std::fmt::Display;
use std::sync::{Arc, OnceLock};

use super::contraction::contract;
use super::hierarchy::Hierarchy;
use crate::error::{Error, Result};
use crate::graph::edge::Direction;
use crate::paths::router::{RoutingGraph, overflow_above};
use crate::runtime::team::Team;

/// Clones share the graph and the index.
#[derive(Clone)]
pub(crate) struct Network {
    pub(super) graph: Arc<RoutingGraph>,
    pub(super) built: Arc<OnceLock<Hierarchy>>,
    /// Whether queries use the index. If this is `None` they use one that exists, and build it if
    /// they would repay that.
    pub wants_index: Option<bool>,
}

impl Network {
    /// Of the vertices `0..vertices`. The weights are finite and not negative.
    pub fn new(
        vertices: usize,
        edges: impl Iterator<Item = ([u32; 2], f64)> + Clone,
        direction: Direction,
    ) -> Self {
        let edges = edges.filter(|([a, b], _)| a != b);
        Self {
            graph: Arc::new(RoutingGraph::new(vertices, edges, direction)),
            built: Arc::default(),
            wants_index: None,
        }
    }

    pub fn vertices(&self) -> usize {
        self.graph.vertices()
    }

    /// About the most vertices and arcs that the query for one pair scans.
    pub fn pair_cost(&self) -> usize {
        (self.index()).map_or(self.graph.size(), |index| index.core.size())
    }

    pub fn direction(&self) -> Direction {
        self.graph.direction()
    }

    pub fn has_index(&self) -> bool {
        self.built.get().is_some()
    }

    /// The index, if there is one and it may be used.
    pub(super) fn index(&self) -> Option<&Hierarchy> {
        self.built.get().filter(|_| self.wants_index != Some(false))
    }

    /// Whether [`Self::index_if`] might build. A graph whose sums could overflow gets no index, as
    /// a shortcut would then pass for no path.
    pub fn may_build(&self) -> bool {
        self.wants_index != Some(false) && !self.has_index() && !self.graph.may_exceed(f64::MAX)
    }

    /// Builds the index if it is wanted, or if that is left open and it `repays`. The first worker
    /// decides for all teams.
    pub async fn index_if(&self, team: &Team, repays: impl FnOnce() -> bool) -> Result<()> {
        let builds =
            team.comm.index() == 0 && self.may_build() && self.wants_index.unwrap_or_else(repays);
        if team.comm.sum([builds.into()]).await? != [0] {
            let index = contract(team, &self.graph).await?;
            self.built.get_or_init(|| index);
        }
        Ok(())
    }
}

/// A distance that is above the largest number, and so would pass for the lack of a path.
#[derive(Debug, PartialEq)]
pub(crate) struct Overflow {
    pub pair: [u32; 2],
    pub largest: f64,
}

impl Overflow {
    pub fn named<N: Display>(self, name: impl Fn(u32) -> N) -> Error {
        overflow_above(self.largest, name(self.pair[0]), name(self.pair[1]))
    }
}
