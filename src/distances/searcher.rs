//! One thread's searches of a network: from one origin to its goals, by the index or without it.

use super::costs::prefers_queries;
use super::network::{Network, Overflow};
use super::query::Query;
use super::sweeps::Sweeper;
use crate::paths::adjacency::neighbors::{BACKWARD, FORWARD};
use crate::paths::router::Router;

/// With a goal for every so many vertices, a plain search covers the graph rather than meet each.
const VERTICES_PER_GOAL: usize = 8;

/// A distance, and the vertices along it if routes are wanted and it is finite.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Answer {
    pub distance: f64,
    pub route: Option<Vec<u32>>,
}

/// Its memory for each kind of search is allocated at first use.
pub(crate) struct Searcher {
    pub network: Network,
    with_routes: bool,
    router: Option<Router>,
    query: Option<Query>,
    pub(super) sweeper: Option<Sweeper>,
}

/// A clone starts with no memory of its own.
impl Clone for Searcher {
    fn clone(&self) -> Self {
        Self::new(&self.network, self.with_routes)
    }
}

/// The source and the target of a search on one side.
pub(super) fn pair_of(side: usize, origin: u32, goal: u32) -> [u32; 2] {
    match side {
        FORWARD => [origin, goal],
        _ => [goal, origin],
    }
}

impl Searcher {
    /// Only one that is made `with_routes` can be asked for them.
    pub fn new(network: &Network, with_routes: bool) -> Self {
        Self {
            network: network.clone(),
            with_routes,
            router: None,
            query: None,
            sweeper: None,
        }
    }

    pub(super) fn router(&mut self) -> &mut Router {
        (self.router).get_or_insert_with(|| Router::new(&self.network.graph, self.with_routes))
    }

    /// The work of the plain searches that `run` makes.
    pub(super) fn work_of(&mut self, run: impl FnOnce(&mut Self)) -> u64 {
        let before = self.router().search().work();
        run(self);
        self.router().search().work() - before
    }

    /// The answer for one source and one target.
    pub fn between(&mut self, pair: [u32; 2], with_route: bool) -> Result<Answer, Overflow> {
        let mut found = Answer::default();
        self.search(FORWARD, pair[0], &pair[1..], with_route, |_, answer| {
            found = answer
        });
        self.check(pair, found.distance).map(|()| found)
    }

    /// Fails if a distance is infinite only because a sum of weights overflowed.
    pub(super) fn check(&self, pair: [u32; 2], distance: f64) -> Result<(), Overflow> {
        let (graph, largest) = (&self.network.graph, f64::MAX);
        match distance.is_infinite() && graph.may_exceed(largest) && graph.reaches(pair) {
            true => Err(Overflow { pair, largest }),
            false => Ok(()),
        }
    }

    /// Shows `see` the answer for each of the `goals` in turn, with its place among them.
    pub(super) fn search(
        &mut self,
        side: usize,
        origin: u32,
        goals: &[u32],
        with_routes: bool,
        mut see: impl FnMut(usize, Answer),
    ) {
        let graph = &self.network.graph;
        let is_joined = |goal: u32| graph.are_joined([origin, goal]);
        let mut answer = |place, distance: f64, route: &mut dyn FnMut() -> Vec<u32>| {
            let route = (with_routes && distance.is_finite()).then(route);
            see(place, Answer { distance, route });
        };
        let index = self.network.index();
        if let Some(index) = index.filter(|index| prefers_queries(graph, index, goals.len())) {
            let query = self.query.get_or_insert_with(|| Query::new(index));
            let mut is_started = false;
            for (place, &goal) in goals.iter().enumerate() {
                if is_joined(goal) && !std::mem::replace(&mut is_started, true) {
                    query.start(side, origin);
                }
                let distance = is_joined(goal).then(|| query.measure(goal));
                let distance = distance.unwrap_or(f64::INFINITY);
                answer(place, distance, &mut || query.last_route());
            }
            return;
        }

        let router = (self.router).get_or_insert_with(|| Router::new(graph, self.with_routes));
        router.start(side, [(origin, 0.0)], f64::INFINITY);
        let covers_all = goals.len() > 1 && goals.len() >= graph.vertices() / VERTICES_PER_GOAL;
        if covers_all {
            router.exhaust(u64::MAX);
        }
        for (place, &goal) in goals.iter().enumerate() {
            let distance = match covers_all {
                true => router.search().distance(goal),
                false if is_joined(goal) => router.measure(goal, goals.len() - 1 - place),
                false => f64::INFINITY,
            };
            answer(place, distance, &mut || {
                let mut route = match covers_all {
                    true => router.search().route_to(goal),
                    false => router.search().measured_route(),
                };
                if side == BACKWARD {
                    route.reverse();
                }
                route
            });
        }
    }
}
