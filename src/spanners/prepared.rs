//! A loaded graph, in the form that its algorithm works on.

use super::options::{Algorithm, Options};
use crate::error::Result;
use crate::graph::buckets::{total_len, warmed};
use crate::graph::edge::RawEdge;
use crate::graph::sharded::loaded::LoadedGraph;
use crate::graph::sharded::shard::{Counts, Shard};
use crate::graph::weight_sum::WeightSum;
use crate::paths::numbered::Numbered;
use crate::runtime::comm::Comm;
use crate::runtime::memory;

pub(crate) enum Prepared {
    /// For clusters and balls, under which no process knows all vertices.
    Sharded(Box<Shard>),
    /// For greedy.
    Numbered(Numbered),
}

impl Prepared {
    pub async fn new(comm: &Comm, loaded: LoadedGraph, options: &Options) -> Result<Self> {
        Ok(match options.algorithm() {
            Algorithm::Greedy => Self::Numbered(Numbered::of_loaded(comm, loaded).await?),
            _ => Self::Sharded(Box::new(loaded.into_shard().await?)),
        })
    }

    /// A clone that gives up if it would not fit.
    pub fn copy(&self) -> Self {
        match self {
            Self::Sharded(graph) => {
                memory::make_room::<RawEdge>(total_len(&graph.edges) + graph.own.len());
                Self::Sharded(graph.clone())
            }
            Self::Numbered(graph) => {
                memory::make_room::<RawEdge>(total_len(&graph.edges));
                Self::Numbered(graph.clone())
            }
        }
    }

    pub fn counts(&self) -> Counts {
        match self {
            Self::Sharded(graph) => graph.counts,
            Self::Numbered(graph) => graph.counts,
        }
    }

    /// The sum of the weights of this worker's edges.
    pub fn own_weight(&self) -> WeightSum {
        match self {
            Self::Sharded(graph) => warmed(&graph.edges).flatten().map(|e| e.weight).collect(),
            Self::Numbered(graph) => warmed(&graph.edges).flatten().map(|e| e.weight).collect(),
        }
    }

    pub async fn into_numbered(self, comm: &Comm) -> Result<Numbered> {
        match self {
            Self::Sharded(graph) => Numbered::of_shard(comm, *graph).await,
            Self::Numbered(graph) => Ok(graph),
        }
    }
}
