//! The steps that all builds of one graph have in common, whatever their stretch: cutting the edges
//! into bands, and finding the minimum spanning forest.

use std::sync::Arc;

use super::instance::Instance;
use super::observers::PREPARATION;
use super::spanning_forest::spanning_forest;
use super::tuning::Tuning;
use crate::error::Result;
use crate::paths::forest::Forest;
use crate::paths::numbered::Numbered;
use crate::runtime::comm::Comm;
use crate::runtime::monitor::Phase;
use crate::runtime::team::Team;
use crate::spanners::filtering::bands::Bands;
use crate::spanners::filtering::limits::Limits;
use crate::spanners::filtering::order::Order;

pub(super) struct PreparedGraph {
    team: Team,
    /// Its edges have gone into the bands.
    pub graph: Numbered,
    pub forest: Arc<Forest>,
    tuning: Tuning,
}

impl PreparedGraph {
    /// For a graph that has an edge. A build uses the bands up.
    pub async fn new(comm: &Comm, mut graph: Numbered, tuning: Tuning) -> Result<(Self, Bands)> {
        let (team, edges) = (Team::form(comm).await?, std::mem::take(&mut graph.edges));
        let order = Order::of(&graph);
        let bands = Bands::new(
            &team,
            edges,
            order,
            (graph.counts.edges, tuning.smallest_band),
        )
        .await?;
        let progress = |part: f64| comm.progress(Phase::Building, PREPARATION * (0.4 + 0.5 * part));
        let forest = spanning_forest(&team, &bands, order, tuning, &progress).await?;
        Ok((
            Self {
                team,
                graph,
                forest,
                tuning,
            },
            bands,
        ))
    }

    pub fn instance(&self, limits: Limits) -> Instance<'_> {
        Instance {
            team: &self.team,
            order: Order::of(&self.graph),
            limits,
            tuning: self.tuning,
            edges: self.graph.counts.edges,
            lightest: self.graph.lightest,
            forest: Some(&self.forest),
            sites: None,
        }
    }
}
