//! A graph, its plan and its dataflow, kept in step.

use differential_dataflow::consolidation::consolidate;

use super::drift::Drift;
use super::engine::{Engine, Input};
use super::multigraph::{Delta, Multigraph, Update};
use super::trial::size_under;
use crate::error::Result;
use crate::graph::labels::vertex::Labelling;
use crate::paths::changing::ChangingRouter;
use crate::runtime::monitor::Monitor;
use crate::runtime::threads::thread_count;
use crate::spanners::clusters::differential::plan::Plan;
use crate::spanners::options::{Algorithm, Options};

/// A plan gives way once it keeps this many times the edges of a fresh one. What is left up to 1.5
/// is for the changes between two looks.
const TOLERANCE: f64 = 1.2;

/// What a batch did to the spanner.
pub(crate) struct Answer {
    /// The removals and then the additions, each in rising order.
    pub updates: Vec<Update>,
    /// It is under a new plan, which may be the first.
    pub is_planned: bool,
}

pub(crate) struct DynamicSpanner {
    /// Change it, call [`Self::answer`], and sweep it.
    pub graph: Multigraph,
    options: Options,
    threads: usize,
    /// `None` until the graph has had an edge.
    plan: Option<Plan>,
    /// `None` before the first answer, and after a failure.
    engine: Option<Engine>,
    drift: Drift,
    /// Made when a distance is first asked for.
    router: Option<ChangingRouter>,
}

impl DynamicSpanner {
    /// The first answer is the whole spanner of `graph`, under `plan` if there is one.
    pub fn new(graph: Multigraph, options: &Options, plan: Option<Plan>) -> Result<Self> {
        options.check_incremental()?;
        let options = options.clone().with_algorithm(Algorithm::Clusters);
        options.check()?;
        Ok(Self {
            drift: Drift::new(&graph),
            graph,
            threads: thread_count(options.threads)?,
            options,
            plan,
            engine: None,
            router: None,
        })
    }

    pub fn plan(&self) -> Option<&Plan> {
        self.plan.as_ref()
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    pub fn set_monitor(&mut self, monitor: &Monitor) {
        self.options.monitor = monitor.clone();
    }

    /// Brings the spanner up to date with the graph. After a failure, neither has changed.
    pub fn answer(&mut self) -> Result<Answer> {
        let delta = self.graph.simplify();
        let (mut updates, plan) = self.follow(delta).inspect_err(|_| {
            self.engine = None;
            self.graph.undo();
        })?;
        self.graph.mark_kept(&updates);
        updates.sort_unstable_by_key(|&(edge, diff)| (diff, edge));
        // Many changes cost a hub's list more than building it again does.
        self.router
            .take_if(|_| 16 * updates.len() as u64 > self.graph.kept_count());
        if let Some(router) = &mut self.router {
            for &((u, v, weight), diff) in &updates {
                router.change([u, v], weight.get(), diff > 0);
            }
        }
        let is_planned = plan.is_some();
        self.plan = plan.or(self.plan.take());
        Ok(Answer {
            updates,
            is_planned,
        })
    }

    /// The spanner's changes, and the new plan if there is one.
    fn follow(&mut self, delta: Delta) -> Result<(Vec<Update>, Option<Plan>)> {
        self.options.monitor.check()?;
        let may_replan = self.options.vertices.is_none() && !delta.edges.is_empty();
        if may_replan {
            self.drift.note(&delta);
        }
        let mut updates = match (&self.plan, &mut self.engine) {
            (None, _) if self.graph.edge_count() == 0 => return Ok((Vec::new(), None)),
            (None, _) => {
                let plan = self.fresh_plan()?;
                self.drift.reset(&self.graph);
                return Ok((self.load(&plan)?, Some(plan)));
            }
            (_, Some(engine)) if engine.is_here() => {
                engine.apply(inputs(delta), &self.options.monitor)?
            }
            (Some(plan), _) => self.load(&plan.clone())?,
        };
        let gained: isize = updates.iter().map(|&(_, diff)| diff).sum();
        let size = self.graph.kept_count().wrapping_add_signed(gained as i64);
        let better = match may_replan {
            true => self.better_plan(size)?,
            false => None,
        };
        if let Some(plan) = &better {
            updates = self.load(plan)?;
        }
        Ok((updates, better))
    }

    fn fresh_plan(&self) -> Result<Plan> {
        let degrees = self.graph.degrees().collect();
        Plan::for_degrees(&self.options, degrees, Labelling::Compact)
    }

    /// A plan to take the place of the one that keeps `size` edges, if it is time for one.
    fn better_plan(&mut self, size: u64) -> Result<Option<Plan>> {
        let (Some(plan), graph) = (&self.plan, &self.graph) else {
            return Ok(None);
        };
        let vertices = graph.connected_count();
        // The one would stretch more than a fresh build, and the other holds mostly stale degrees.
        let is_too_large = (self.options.k_for(vertices)).is_ok_and(|k| k < plan.schedule().k())
            || 4 * vertices.max(1) < plan.vertices();
        if !self.drift.can_pay(graph) || !(is_too_large || self.drift.has_moved(graph, size)) {
            return Ok(None);
        }
        // With a limit on rounds, a larger graph may have no plan.
        let mut fresh = self.fresh_plan().ok();
        if let Some(candidate) = fresh.as_ref().filter(|_| !is_too_large) {
            let fresh_size = size_under(candidate, graph, self.threads)?;
            fresh.take_if(|_| size as f64 <= TOLERANCE * fresh_size as f64);
        }
        self.drift.pay(graph, fresh.is_some());
        self.drift.reset(graph);
        Ok(fresh)
    }

    /// Starts a dataflow on the whole graph, and returns how its spanner differs from the last answer.
    fn load(&mut self, plan: &Plan) -> Result<Vec<Update>> {
        // Two at once would double the memory.
        self.engine = None;
        let engine = self.engine.insert(Engine::start(plan, self.threads)?);
        let vertices = self.graph.degrees().map(|(key, _)| Input::Vertex(key, 1));
        let edges = self.graph.edges().map(|edge| Input::Edge(edge, 1));
        let mut updates = engine.apply(vertices.chain(edges), &self.options.monitor)?;
        updates.extend(self.graph.kept().map(|(edge, _)| (edge, -1)));
        consolidate(&mut updates);
        Ok(updates)
    }

    /// Searches the spanner as of the last answer.
    pub fn router(&mut self) -> &mut ChangingRouter {
        self.router.get_or_insert_with(|| {
            let kept = self.graph.kept();
            ChangingRouter::new(kept.map(|((u, v, weight), _)| ([u, v], weight.get())))
        })
    }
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
