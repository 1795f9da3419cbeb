//! Clusters on a changing graph: a dataflow on timely workers, under a plan that follows the graph.
//!
//! **Guarantee.** After every batch, the edges that the batch engine keeps under the current plan.
//!
//! **Cost.** That of the changed records in each round, and an amortised constant for each change towards
//! trial builds and new plans.

mod engine;
mod ids;
mod in_place;
mod packed;
mod rounds;

use self::engine::{Engine, Input};
use super::drift::{Drift, is_much_larger};
use super::fresh::kept_indices;
use super::multigraph::{Answer, Delta, KeyedEdge, Multigraph, Update};
use crate::error::Result;
use crate::graph::labels::vertex::Labelling;
use crate::runtime::memory;
use crate::spanners::clusters::differential::plan::Plan;
use crate::spanners::options::Options;

pub(super) struct LiveClusters {
    threads: usize,
    /// `None` until the graph has had an edge.
    pub plan: Option<Plan>,
    /// `None` before the first answer, and after a failure.
    engine: Option<Engine>,
    drift: Drift,
}

impl LiveClusters {
    pub fn new(graph: &Multigraph, plan: Option<Plan>, threads: usize) -> Self {
        Self {
            threads,
            plan,
            engine: None,
            drift: Drift::new(graph),
        }
    }

    /// What a batch, which made this `delta` to the `graph`, does to the spanner.
    pub fn follow(
        &mut self,
        graph: &Multigraph,
        delta: Delta,
        options: &Options,
    ) -> Result<Answer> {
        let (updates, plan) =
            (self.updates_and_plan(graph, delta, options)).inspect_err(|_| self.engine = None)?;
        let is_rebuilt = plan.is_some();
        self.plan = plan.or(self.plan.take());
        Ok(Answer {
            updates,
            is_rebuilt,
        })
    }

    /// The spanner's changes, and the new plan if there is one.
    fn updates_and_plan(
        &mut self,
        graph: &Multigraph,
        delta: Delta,
        options: &Options,
    ) -> Result<(Vec<Update>, Option<Plan>)> {
        options.monitor.check()?;
        let may_replan = options.vertices.is_none() && !delta.edges.is_empty();
        if may_replan {
            self.drift.note(&delta);
        }
        let mut updates = match (&self.plan, &mut self.engine) {
            (None, _) if graph.edge_count() == 0 => return Ok((Vec::new(), None)),
            (None, _) => {
                let plan = fresh_plan(graph, options)?;
                self.drift.reset(graph);
                return Ok((self.load(graph, &plan, options)?, Some(plan)));
            }
            (_, Some(engine)) if engine.is_here() => {
                engine.apply(inputs(delta), &options.monitor)?
            }
            (Some(plan), _) => self.load(graph, &plan.clone(), options)?,
        };
        let better = match may_replan {
            true => self.better_plan(graph, graph.kept_count_after(&updates), options)?,
            false => None,
        };
        if let Some(plan) = &better {
            updates = self.load(graph, plan, options)?;
        }
        Ok((updates, better))
    }

    /// A plan to take the place of the one that keeps `size` edges, if it is time for one.
    fn better_plan(
        &mut self,
        graph: &Multigraph,
        size: u64,
        options: &Options,
    ) -> Result<Option<Plan>> {
        let Some(plan) = &self.plan else {
            return Ok(None);
        };
        let vertices = graph.connected_count();
        // The one would stretch more than a fresh build, and the other holds mostly stale degrees.
        let is_too_large = (options.k_for(vertices)).is_ok_and(|k| k < plan.schedule().k())
            || 4 * vertices.max(1) < plan.vertices();
        if !self.drift.can_pay(graph) || !(is_too_large || self.drift.has_moved(graph, size)) {
            return Ok(None);
        }
        // With a limit on rounds, a larger graph may have no plan.
        let mut fresh = fresh_plan(graph, options).ok();
        if let Some(candidate) = fresh.as_ref().filter(|_| !is_too_large) {
            let fresh_size = self.size_under(candidate, graph)?;
            fresh.take_if(|_| !is_much_larger(size, fresh_size));
        }
        self.drift.pay(graph, fresh.is_some());
        self.drift.reset(graph);
        Ok(fresh)
    }

    /// The number of edges that a plan keeps, by the batch engine, which is many times faster than a
    /// dataflow loads.
    fn size_under(&self, plan: &Plan, graph: &Multigraph) -> Result<usize> {
        let mut edges = memory::with_capacity(graph.edge_count() as usize);
        edges.extend(graph.edges());
        let row = |&(u, v, weight): &KeyedEdge| (u, v, weight.get());
        Ok(kept_indices(&edges, row, plan.options(), self.threads)?.len())
    }

    /// Starts a dataflow on the whole graph, and returns how its spanner differs from the last answer.
    fn load(&mut self, graph: &Multigraph, plan: &Plan, options: &Options) -> Result<Vec<Update>> {
        // Two at once would double the memory.
        self.engine = None;
        let engine = self.engine.insert(Engine::start(plan, self.threads)?);
        let vertices = graph.degrees().map(|(key, _)| Input::Vertex(key, 1));
        let edges = graph.edges().map(|edge| Input::Edge(edge, 1));
        Ok(graph.updates_towards(engine.apply(vertices.chain(edges), &options.monitor)?))
    }
}

fn fresh_plan(graph: &Multigraph, options: &Options) -> Result<Plan> {
    Plan::for_degrees(options, graph.degrees().collect(), Labelling::Compact)
}

fn inputs(Delta { edges, degrees }: Delta) -> impl Iterator<Item = Input> {
    let vertices = degrees.into_iter().filter_map(|(key, step)| match step {
        [0, _] => Some(Input::Vertex(key, 1)),
        [_, 0] => Some(Input::Vertex(key, -1)),
        _ => None,
    });
    vertices.chain(
        edges
            .into_iter()
            .map(|(edge, diff)| Input::Edge(edge, diff)),
    )
}
