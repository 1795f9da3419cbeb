//! A changing graph and its spanner, kept in step by clusters or by greedy.

use super::clusters::LiveClusters;
use super::greedy::LiveGreedy;
use super::multigraph::{Answer, Labels, Multigraph};
use crate::error::{Error, Result};
use crate::paths::changing::ChangingRouter;
use crate::runtime::monitor::Monitor;
use crate::runtime::threads::thread_count;
use crate::spanners::clusters::differential::plan::Plan;
use crate::spanners::options::{Algorithm, Goal, Options};

enum Method {
    Clusters(Box<LiveClusters>),
    Greedy(Box<LiveGreedy>),
}

pub(crate) struct DynamicSpanner {
    /// Change it, call [`Self::answer`], and then have it end the batch.
    pub graph: Multigraph,
    /// They name the algorithm.
    options: Options,
    method: Method,
    /// Made when a distance is first asked for.
    router: Option<ChangingRouter>,
}

/// The `options` with their algorithm named, unless no spanner can be kept current under them.
pub(crate) fn live_options(options: &Options) -> Result<Options> {
    if matches!(options.goal, Goal::Keep(_) | Goal::KeepShare(_)) {
        return Err(Error::options(
            "‹keep› cannot follow a changing graph, as each change could call for another stretch; \
             give a stretch",
        ));
    }
    let algorithm = match (options.algorithm, options.algorithm()) {
        (Some(Algorithm::Balls), _) => {
            return Err(Error::options(
                "only clusters and greedy can follow a changing graph",
            ));
        }
        (_, Algorithm::Greedy) => Algorithm::Greedy,
        _ => Algorithm::Clusters,
    };
    let options = options.clone().with_algorithm(algorithm);
    options.check()?;
    if algorithm == Algorithm::Clusters {
        options.check_incremental()?;
    }
    Ok(options)
}

impl DynamicSpanner {
    /// The first answer is the whole spanner of `graph`. Clusters are under `plan` if there is one.
    pub fn new(graph: Multigraph, options: &Options, plan: Option<Plan>) -> Result<Self> {
        let options = live_options(options)?;
        let threads = thread_count(options.threads)?;
        let method = match options.algorithm() {
            Algorithm::Greedy => Method::Greedy(Box::new(LiveGreedy::new(&graph, threads))),
            _ => Method::Clusters(Box::new(LiveClusters::new(&graph, plan, threads))),
        };
        Ok(Self {
            graph,
            options,
            method,
            router: None,
        })
    }

    /// That of clusters, once the graph has had an edge.
    pub fn plan(&self) -> Option<&Plan> {
        match &self.method {
            Method::Clusters(clusters) => clusters.plan.as_ref(),
            Method::Greedy(_) => None,
        }
    }

    /// Whether the graph has had an edge, and thus a spanner.
    pub fn is_built(&self) -> bool {
        match &self.method {
            Method::Clusters(clusters) => clusters.plan.is_some(),
            Method::Greedy(greedy) => greedy.stretch.is_some(),
        }
    }

    pub fn stretch_bound(&self) -> f64 {
        match (&self.method, self.plan()) {
            (Method::Greedy(greedy), _) => greedy.stretch.unwrap_or(self.options.greedy_stretch(1)),
            (_, Some(plan)) => plan.stretch_bound(),
            (_, None) => Plan::new(&self.options, 1).map_or(1.0, |plan| plan.stretch_bound()),
        }
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    pub fn set_monitor(&mut self, monitor: &Monitor) {
        self.options.monitor = monitor.clone();
    }

    /// Brings the spanner up to date with the graph. After a failure, neither has changed.
    /// The answer has the removals and then the additions, each in rising order.
    pub fn answer(&mut self, labels: Labels<'_>) -> Result<Answer> {
        let delta = self.graph.simplify();
        let answer = match &mut self.method {
            Method::Clusters(clusters) => clusters.follow(&self.graph, delta, &self.options),
            Method::Greedy(greedy) => greedy.follow((&self.graph, labels), &delta, &self.options),
        };
        let mut answer = answer.inspect_err(|_| self.graph.undo())?;
        let updates = &mut answer.updates;
        self.graph.mark_kept(updates);
        updates.sort_unstable_by_key(|&(edge, diff)| (diff, edge));
        // Many changes cost a hub's list more than building it again does.
        self.router
            .take_if(|_| 16 * updates.len() as u64 > self.graph.kept_count());
        if let Some(router) = &mut self.router {
            for &((u, v, weight), diff) in &*updates {
                router.change([u, v], weight.get(), diff > 0);
            }
        }
        Ok(answer)
    }

    /// Searches the spanner as of the last answer.
    pub fn router(&mut self) -> &mut ChangingRouter {
        self.router.get_or_insert_with(|| {
            let kept = self.graph.kept();
            let edges = kept.map(|((u, v, weight), _)| ([u, v], weight.get()));
            ChangingRouter::new(edges, self.options.direction)
        })
    }
}
