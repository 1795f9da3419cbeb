//! Greedy at one stretch after another, on the same bands and the same forest.

use super::driver::greedy;
use super::observers::Observers;
use super::prepared::PreparedGraph;
use super::tuning::Tuning;
use crate::error::Result;
use crate::graph::buckets::warmed;
use crate::graph::edge::Edge;
use crate::graph::ids::VertexId;
use crate::graph::kept_rows::KeptRows;
use crate::paths::forest::Forest;
use crate::paths::numbered::Numbered;
use crate::runtime::comm::Comm;
use crate::runtime::memory;
use crate::spanners::filtering::bands::Bands;
use crate::spanners::filtering::limits::Limits;

pub(crate) struct RepeatedGreedy {
    prepared: PreparedGraph,
    bands: Bands,
}

impl RepeatedGreedy {
    /// For a graph that has an edge.
    pub async fn new(comm: &Comm, graph: Numbered, tuning: Tuning) -> Result<Self> {
        let (prepared, bands) = PreparedGraph::new(comm, graph, tuning).await?;
        Ok(Self { prepared, bands })
    }

    /// The minimum spanning forest, without regard to direction.
    pub fn forest(&self) -> &Forest {
        &self.prepared.forest
    }

    /// This worker's share of the graph.
    pub fn edges(&self) -> impl Iterator<Item = &Edge<VertexId>> {
        warmed(self.bands.iter().flatten()).flatten()
    }

    /// This worker's share of the rows that greedy keeps at a stretch.
    pub async fn build(&self, stretch: f64) -> Result<KeptRows> {
        let limits = Limits::new(stretch, self.prepared.graph.rounding);
        let (instance, own) = (self.prepared.instance(limits), self.bands.own_edges());
        let mut observers = Observers::new(&instance, own, 0.0..1.0);
        memory::make_room::<Edge<VertexId>>(own);
        let mut bands = self.bands.clone();
        Ok((greedy(&instance, &mut bands, &|_| false, &mut observers).await?).kept)
    }
}
