//! Decides candidates in rounds, with the result that they would have one by one.
//!
//! A round takes the first candidates of all workers as its [`window`], and adds them to the spanner
//! speculatively. The [`round`] searches for them in parallel, and [`results`] says which of those
//! searches stand. The [`policy`] chooses how large a window is.

mod policy;
mod results;
mod round;
mod window;

use self::policy::WindowPolicy;
use self::round::SpeculativeRound;
use self::window::Window;
use super::candidates::{CandidateQueue, Status};
use super::cost_model::CostModel;
use super::instance::Instance;
use super::spanner::Spanner;
use super::stats::{RoundStats, SearchWork};
use crate::error::Result;
use crate::graph::ids::Position;
use crate::paths::adjacency::neighbors::Tag;
use crate::paths::numbered::row_of;
use crate::paths::search::bounded::BoundedSearch;

pub(super) struct Scheduler<'a> {
    instance: &'a Instance<'a>,
    policy: WindowPolicy,
}

impl<'a> Scheduler<'a> {
    pub fn new(instance: &'a Instance<'a>) -> Self {
        Self {
            instance,
            policy: WindowPolicy::new(instance),
        }
    }

    /// Decides the first candidates of all workers' queues, and adds the kept ones to the spanner.
    pub async fn decide_next(
        &mut self,
        queue: &mut CandidateQueue<Position>,
        spanner: &mut Spanner,
        search: &mut BoundedSearch<Position>,
        costs: &CostModel,
    ) -> Result<RoundStats> {
        let (instance, team) = (self.instance, self.instance.team);
        let [each, all] = self.policy.quotas(spanner);
        let drawn = queue
            .draw(team, [&each, &all], |candidates| {
                Window::new(instance, candidates)
            })
            .await?;
        let window = &drawn.made;

        let round = SpeculativeRound {
            instance,
            spanner,
            window,
            search,
            work: SearchWork::default(),
        };
        let work = round.decide(costs).await?;
        debug_assert!(
            window
                .tags()
                .all(|tag| window.is_kept(tag) != window.is_dropped(tag))
        );

        let stats = self.collect(window, spanner, work, drawn.is_last()).await?;
        self.policy.learn(&stats, window, drawn.was_cut_short);
        Ok(stats)
    }

    /// Has each worker take a part of the window's kept rows, and adds up all workers' counts.
    async fn collect(
        &self,
        window: &Window,
        spanner: &mut Spanner,
        own: SearchWork,
        is_last: bool,
    ) -> Result<RoundStats> {
        let comm = &self.instance.team.comm;
        let start = |worker: usize| (window.len() * worker / comm.peers()) as Tag + 1;
        let (mut edges, mut joins, mut open) = (0, 0, 0);
        for tag in (start(comm.index())..start(comm.index() + 1)).filter(|&tag| window.is_kept(tag))
        {
            let edge = window.get(tag).edge();
            spanner.kept.push(row_of(&edge), edge.weight);
            edges += 1;
            joins += u64::from(window.joins_components(tag));
            open += u64::from(window.get(tag).is(Status::Open));
        }
        let counts = [
            edges,
            joins,
            open,
            own.found,
            own.failed,
            own.repeated,
            own.serial,
        ];
        let [edges, joins, kept, found, failed, repeated, serial] = comm.sum(counts).await?;
        spanner.edges += edges;
        spanner.forest_edges += joins;
        Ok(RoundStats {
            candidates: window.len() as u64,
            searched: window.open.len() as u64,
            kept,
            work: SearchWork {
                found,
                failed,
                repeated,
                serial,
            },
            is_last,
        })
    }
}
