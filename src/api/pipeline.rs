//! The one way from a loaded graph to the edges that are kept of it.
//!
//! The library's calls load edges from memory and answer with indices, and the command's jobs load
//! files and write rows. Between the two, every worker of either runs a [`Task`].

use timely::worker::Worker;

use crate::error::Result;
use crate::graph::edge::RowId;
use crate::graph::sharded::loaded::LoadedGraph;
use crate::graph::sharded::reverse_rows::ReverseRows;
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

/// One worker's share of a graph that is ready for its task.
pub(crate) struct TaskInput {
    pub graph: Prepared,
    reverse_rows: ReverseRows,
}

/// One worker's share of a task's result.
pub(crate) struct Selection {
    pub built: Built,
    /// The sum of the weights of all workers' kept edges, and its part of that of all edges. Neither
    /// counts the `reversed` rows.
    pub kept_weight: f64,
    pub weight_share: f64,
    /// The rows that are kept only as the reverse of one that was built.
    pub reversed: Vec<RowId>,
    reverse_rows: ReverseRows,
    /// The graph split into kept and dropped edges, unless nothing needs it after the build.
    pub split: Option<SplitGraph>,
}

/// Receives what a task finds out about single edges. Each edge is told of on one worker.
pub(crate) trait Explanations {
    /// The distance between an edge's ends, and its weight over that.
    fn distortion(&mut self, row: RowId, distance: f64, ratio: f64);
    fn detour(&mut self, found: &Found);
}

impl Selection {
    /// This worker's share of all the rows to keep.
    pub fn into_rows(self) -> Vec<RowId> {
        let mut rows = self.built.kept.rows;
        memory::extend(&mut rows, self.reversed);
        rows
    }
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
    pub async fn prepare(&self, comm: &Comm, mut graph: LoadedGraph) -> Result<TaskInput> {
        Ok(TaskInput {
            reverse_rows: std::mem::take(&mut graph.reverse_rows),
            graph: Prepared::new(comm, graph, &self.options).await?,
        })
    }

    /// Builds, and shows `watcher` each round of a spanner. With `keeps_graph` the result is sure to have
    /// its [`Selection::split`], which takes a copy of the graph.
    pub async fn select(
        &self,
        comm: &Comm,
        worker: &mut Worker,
        input: TaskInput,
        keeps_graph: bool,
        watcher: &dyn Fn(&Round),
    ) -> Result<Selection> {
        let (options, graph, reverse_rows) = (&self.options, input.graph, input.reverse_rows);
        let total = graph.own_weight().of_all(comm).await?;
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
            split = Some(SplitGraph::new(comm, graph, memory::copied(&built.kept.rows)).await?);
        }
        let reversed = match options.both_directions {
            true => reverse_rows.missing_from(comm, &built.kept.rows).await?,
            false => Vec::new(),
        };
        let weight = built.kept.weight.of_all(comm).await?;
        Ok(Selection {
            built,
            kept_weight: weight.get(),
            weight_share: weight.over(&total),
            reversed,
            reverse_rows,
            split,
        })
    }

    /// Finds the detours and the distortions that are wanted.
    pub async fn explain(
        &self,
        comm: &Comm,
        selection: &Selection,
        explanations: &mut dyn Explanations,
    ) -> Result<()> {
        let (wants_detours, wants_distortion) = (self.options.detours, self.distortion);
        let Some(split) = (selection.split.as_ref()).filter(|_| wants_detours || wants_distortion)
        else {
            return Ok(());
        };
        // In a directed graph the reverse of an edge is another, with a distortion of its own.
        let reverse = match self.options.both_directions && !self.options.directed() {
            true if wants_distortion => selection.reverse_rows.by_row(comm).await?,
            _ => Default::default(),
        };
        let with_reverse = |row: RowId| std::iter::once(row).chain(reverse.get(&row).copied());
        // Only a backbone has distortions, and its edges are shortest paths.
        for edge in split.kept.iter().filter(|_| wants_distortion) {
            for row in with_reverse(row_of(edge)) {
                explanations.distortion(row, edge.weight, 1.0);
            }
        }
        let mut see = |found: Found| {
            for row in with_reverse(found.row).filter(|_| wants_distortion) {
                explanations.distortion(row, found.distance, found.distortion());
            }
            if wants_detours {
                explanations.detour(&found);
            }
        };
        let stretch = selection.built.guarantee.stretch;
        let promise = (self.backbone).map_or(Promise::Stretch(stretch), Promise::Backbone);
        (split.find_detours(comm, promise, wants_detours, &mut see)).await
    }
}
