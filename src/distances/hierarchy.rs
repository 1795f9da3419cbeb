//! The index, as a plain value: a contraction hierarchy, and the core above it.

use std::sync::Arc;

use super::core::Core;
use super::ranked::{Layer, RankedGraph};
use crate::error::Result;
use crate::runtime::team::Team;

/// Clones share everything.
#[derive(Clone)]
pub(super) struct Hierarchy {
    pub ranked: Arc<RankedGraph>,
    pub core: Arc<Core>,
}

impl Hierarchy {
    /// Of what contraction left and removed. `graph_size` counts the vertices and arcs before it.
    pub async fn assemble(
        team: &Team,
        core: impl FnOnce() -> Layer,
        layers: &[Arc<Layer>],
        graph_size: usize,
    ) -> Result<Self> {
        let ranked = team.share(|| RankedGraph::new(&core(), layers)).await?;
        let core = Core::build(team, &ranked, graph_size).await?;
        Ok(Self { ranked, core })
    }
}
