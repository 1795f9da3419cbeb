//! One worker's counts for each round, which are added up when the build is over.

use crate::spanners::greedy::instance::Instance;
use crate::spanners::greedy::spanner::Spanner;
use crate::spanners::meter::Round;

pub(super) struct RoundLog<'a> {
    instance: &'a Instance<'a>,
    rounds: Vec<Round>,
    /// What a team holds for each vertex, in records of eight bytes.
    pub records_per_vertex: u64,
    /// As they were when this round began: this worker's undecided edges, the spanner's edges and those
    /// of its forest, and all workers' work.
    live: u64,
    edges: u64,
    forest_edges: u64,
    work: f64,
}

impl<'a> RoundLog<'a> {
    pub fn new(instance: &'a Instance<'a>, live: usize) -> Self {
        let live = live as u64;
        Self {
            instance,
            rounds: Vec::new(),
            records_per_vertex: 1,
            live,
            edges: 0,
            forest_edges: 0,
            work: 0.0,
        }
    }

    /// Ends a round, after all workers have done so much `work` and this one has so many `live` edges.
    pub fn end_round(&mut self, spanner: &Spanner, work: f64, live: usize) {
        let (team, vertices) = (self.instance.team, self.instance.vertices() as u64);
        let shared = vertices * self.records_per_vertex + spanner.edges;
        // Counts that are already those of all workers come from the first alone.
        let once = |count: u64| if team.comm.index() == 0 { count } else { 0 };
        let round = Round {
            epoch: 1,
            clusters: once(vertices - self.forest_edges),
            live_edges: self.live,
            kept: once(spanner.edges - self.edges),
            max_worker_records: self.live + shared / team.size() as u64,
            work: once((work - self.work) as u64),
            ..Round::default()
        };
        self.rounds.push(round.with_traffic(&team.comm));
        team.comm.end_round();
        (self.live, self.edges, self.forest_edges, self.work) =
            (live as u64, spanner.edges, spanner.forest_edges, work);
    }

    /// All rounds. The last is for the edges that were settled after the last search, and may have none.
    pub fn finish(mut self, spanner: &Spanner, work: f64) -> Vec<Round> {
        self.end_round(spanner, work, 0);
        self.rounds
    }
}
