//! The one way from a loaded graph to the edges that are kept of it.
//!
//! The library's calls load edges from memory and answer with indices, and the command's jobs load
//! files and write rows. Between the two, every worker of either runs a [`Task`].

use timely::worker::Worker;

use crate::error::Result;
use crate::graph::edge::RowId;
use crate::graph::sharded::loaded::LoadedGraph;
use crate::graph::transform::Transform;
use crate::paths::numbered::row_of;
use crate::runtime::comm::Comm;
use crate::runtime::memory;
use crate::spanners::backbone::{self, BackboneKind};
use crate::spanners::build::{build, build_differential};
use crate::spanners::built::{Built, Guarantee};
use crate::spanners::detours::{Found, Promise, SplitGraph};
use crate::spanners::meter::Round;
use crate::spanners::options::{Algorithm, Engine, Options};
use crate::spanners::prepared::Prepared;

/// A spanner or a backbone to build, and what to find out about its edges.
#[derive(Clone, Debug)]
pub(crate) struct Task {
    /// They also say whether detours are wanted.
    pub options: Options,
    /// The kind of backbone to build in place of a spanner.
    pub backbone: Option<BackboneKind>,
    /// The transform that made the weights, whose rounding a backbone allows for.
    pub transform: Option<Transform>,
    pub distortion: bool,
}

/// One worker's share of a task's result.
pub(crate) struct Selection {
    pub built: Built,
    /// The graph split into kept and dropped edges, unless nothing needs it after the build.
    pub split: Option<SplitGraph>,
}

/// Receives what a task finds out about single edges. Each edge is told of on one worker.
pub(crate) trait Explanations {
    /// The distance between an edge's ends, and its weight over that.
    fn distortion(&mut self, row: RowId, distance: f64, ratio: f64);
    fn detour(&mut self, found: &Found);
}

impl Task {
    pub fn spanner(options: Options) -> Self {
        Self {
            options,
            backbone: None,
            transform: None,
            distortion: false,
        }
    }

    pub fn backbone(kind: BackboneKind) -> Self {
        Self {
            backbone: Some(kind),
            ..Self::spanner(Options::stretch(1.0).with_algorithm(Algorithm::Greedy))
        }
    }

    /// Brings the graph into the form that its algorithm works on. Its counts are known from then on.
    pub async fn prepare(&self, comm: &Comm, graph: LoadedGraph) -> Result<Prepared> {
        Prepared::new(comm, graph, &self.options).await
    }

    /// Builds, and shows `watcher` each round of a spanner. With `keeps_graph` the result is sure to have
    /// its [`Selection::split`], which takes a copy of the graph.
    pub async fn select(
        &self,
        comm: &Comm,
        worker: &mut Worker,
        graph: Prepared,
        keeps_graph: bool,
        watcher: &dyn Fn(&Round),
    ) -> Result<Selection> {
        let options = &self.options;
        let copy = (keeps_graph || options.detours || self.distortion).then(|| graph.copy());
        let built = match (self.backbone, graph) {
            (Some(kind), graph) => {
                let (graph, rule) = (graph.into_numbered(comm).await?, (kind, self.transform));
                let (kept, rounds) =
                    backbone::build(comm, graph, rule, options.accelerators).await?;
                let guarantee = Guarantee::of_stretch(1.0, None);
                Built {
                    kept,
                    guarantee,
                    rounds,
                }
            }
            (None, Prepared::Sharded(graph)) if options.engine() == Engine::Differential => {
                build_differential(comm, worker, *graph, options, watcher).await?
            }
            (None, graph) => build(comm, graph, options, watcher).await?,
        };
        let mut split = None;
        if let Some(graph) = copy {
            let graph = graph.into_numbered(comm).await?;
            split = Some(SplitGraph::new(comm, graph, memory::copied(&built.kept)).await?);
        }
        Ok(Selection { built, split })
    }

    /// Finds the detours and the distortions that are wanted. `split` is that of the task's selection.
    pub async fn explain(
        &self,
        comm: &Comm,
        split: &SplitGraph,
        guarantee: &Guarantee,
        explanations: &mut dyn Explanations,
    ) -> Result<()> {
        let (wants_detours, wants_distortion) = (self.options.detours, self.distortion);
        if !wants_detours && !wants_distortion {
            return Ok(());
        }
        // Only a backbone has distortions, and its edges are shortest paths.
        for edge in split.kept.iter().filter(|_| wants_distortion) {
            explanations.distortion(row_of(edge), edge.weight, 1.0);
        }
        let mut see = |found: Found| {
            if wants_distortion {
                explanations.distortion(found.row, found.distance, found.distortion());
            }
            if wants_detours {
                explanations.detour(&found);
            }
        };
        let promise =
            (self.backbone).map_or(Promise::Stretch(guarantee.stretch), Promise::Backbone);
        (split.find_detours(comm, promise, wants_detours, &mut see)).await
    }
}
