//! What all builds of one graph have in common, whatever their stretch.

use std::sync::Arc;

use super::forecast::PRELUDE;
use super::forest::spanning_forest;
use super::tactics::Tactics;
use crate::error::Result;
use crate::paths::numbered::Numbered;
use crate::paths::trees::Trees;
use crate::runtime::comm::Comm;
use crate::runtime::monitor::Phase;
use crate::runtime::team::Team;
use crate::spanners::sifting::bands::Bands;
use crate::spanners::sifting::order::Order;

pub(super) struct Groundwork {
    pub team: Team,
    /// Its edges have gone into the bands.
    pub graph: Numbered,
    pub trees: Arc<Trees>,
    pub tactics: Tactics,
}

impl Groundwork {
    /// Finds the forest of a graph that has an edge. A build uses the bands up.
    pub async fn lay(comm: &Comm, mut graph: Numbered, tactics: Tactics) -> Result<(Self, Bands)> {
        let team = Team::form(comm).await?;
        let (edges, total) = (std::mem::take(&mut graph.edges), graph.counts.edges);
        let bands = Bands::new(
            &team,
            edges,
            Order::of(&graph),
            (total, tactics.smallest_band),
        )
        .await?;
        let progress = |part: f64| comm.progress(Phase::Building, PRELUDE * (0.4 + 0.5 * part));
        let trees = spanning_forest(&team, &bands, Order::of(&graph), tactics, &progress).await?;
        Ok((
            Self {
                team,
                graph,
                trees,
                tactics,
            },
            bands,
        ))
    }
}
