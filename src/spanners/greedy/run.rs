//! One build, batch by batch.

use std::ops::Range;

use super::closure::{self, Fates};
use super::docket::{Docket, Tasks};
use super::forecast::{Forecast, PER_EDGE, work_of};
use super::groundwork::Groundwork;
use super::intake::Intake;
use super::pace::{Account, PER_CANDIDATE, Pace};
use super::pool::{Candidate, Standing, Waiting};
use super::tactics::Tactics;
use super::trial::{Court, Effort};
use crate::error::Result;
use crate::graph::buckets::total_len;
use crate::graph::edge::{Edge, RowId};
use crate::paths::adjacency::arcs::{Adjacency, Tag};
use crate::paths::adjacency::shared::SharedNetwork;
use crate::paths::adjacency::sketch::Sketch;
use crate::paths::numbered::row_of;
use crate::paths::search::tester::Tester;
use crate::runtime::team::Team;
use crate::spanners::meter::{Meter, Round};
use crate::spanners::sifting::bands::Bands;
use crate::spanners::sifting::cascade::Cascade;
use crate::spanners::sifting::limits::Limits;
use crate::spanners::sifting::order::Order;
use crate::spanners::sifting::painting::Canvas;
use crate::spanners::sifting::sieve::{SEARCH_START, unspanned};
use crate::spanners::sifting::sources::Sources;

/// The arcs that a vertex has room for from the start. In a sparse graph few lists then ever move.
const ROOM: u32 = 6;

/// What one build is to do.
pub(super) struct Brief {
    pub limits: Limits,
    /// It gives up once it has kept more edges than this besides the forest's.
    pub most_extra: u64,
    /// Its part of the progress bar.
    pub bar: Range<f64>,
}

/// One worker's state. Whatever steers it is the same on all of them.
struct Run<'a> {
    team: &'a Team,
    limits: Limits,
    most_extra: u64,
    tactics: Tactics,
    bands: Bands,
    intake: Intake<'a>,
    cascade: Cascade,
    network: SharedNetwork,
    tester: Tester,
    pace: Pace,
    forecast: Forecast,
    kept: Vec<RowId>,
    /// The edges in all bands that are left, in the spanner, and in its forest.
    remaining: u64,
    size: u64,
    joined: u64,
    /// The graph's least weight.
    lightest: f64,
    /// This worker's counts for the round under way.
    round: Round,
}

/// Returns this worker's share of the rows that are kept, unless the build gives up.
pub(super) async fn run(
    Groundwork {
        team,
        graph,
        trees,
        tactics,
    }: &Groundwork,
    bands: Bands,
    brief: Brief,
    meter: &mut Meter<'_>,
) -> Result<Option<Vec<RowId>>> {
    let (order, edges, tactics) = (Order::of(graph), graph.counts.edges, *tactics);
    let (comm, degrees, stretch) = (&team.comm, order.degrees, brief.limits.stretch);
    let room = |number: u32| {
        let degree = degrees[trees.nodes[number as usize].id as usize];
        (degree >> u32::from(order.direction.is_directed())).min(ROOM)
    };
    let mut run = Run {
        team,
        limits: brief.limits,
        most_extra: brief.most_extra,
        tactics,
        bands,
        intake: Intake {
            trees,
            order,
            // A detour has two edges at least.
            needed: if brief.limits.is_strict {
                2.0 * graph.lightest
            } else {
                -1.0
            },
            fates: None,
        },
        cascade: Cascade::new(degrees.len(), edges, tactics.kinds),
        network: SharedNetwork::with_room(team, degrees.len(), order.direction, &room).await?,
        tester: Tester::new(degrees.len()),
        pace: Pace::new(tactics, comm.peers(), team.teams()),
        forecast: Forecast::new(brief.bar),
        kept: Vec::new(),
        remaining: edges,
        size: 0,
        joined: 0,
        lightest: graph.lightest,
        round: Round::default(),
    };
    run.begin_round(0);

    // Searching goes on until it has cost a good part of what the closure would. Above stretch 1
    // the closure saves only on edges that are kept, and not on all of those.
    let mut closure =
        closure::cost(degrees.len(), edges, stretch).map(|cost| cost * tactics.closure);
    let (mut spent, mut ahead) = (0.0, 0.0);
    while !run.bands.is_empty() {
        if let Some(cost) = closure.take_if(|&mut cost| 2.0 * spent >= cost && ahead >= cost)
            && run.close(cost, meter).await?
        {
            break;
        }
        run.forecast.most = closure
            .filter(|_| stretch == 1.0)
            .map_or(f64::INFINITY, |cost| {
                cost + (cost / 2.0 - spent).max(0.0) + PER_CANDIDATE * run.remaining as f64
            });
        let account = run.batch(meter).await?;
        if run.gives_up() {
            return Ok(None);
        }
        let avoidable = match stretch == 1.0 {
            true => account.on_dropped() + account.not_found as f64,
            false => account.not_found as f64 / 16.0,
        };
        spent += avoidable;
        ahead = avoidable / account.edges.max(1) as f64 * run.remaining as f64;
    }
    Ok(Some(run.kept))
}

impl Run<'_> {
    fn gives_up(&self) -> bool {
        self.size - self.joined > self.most_extra
    }

    /// The network's vertices and arcs.
    fn entries(&self) -> u64 {
        self.network.vertices() as u64 + 2 * self.size
    }

    async fn batch(&mut self, meter: &mut Meter<'_>) -> Result<Account> {
        let (comm, limits) = (&self.team.comm, self.limits);
        let canvas = Canvas {
            network: &self.network,
            trees: Some(self.intake.trees).filter(|_| !self.intake.order.direction.is_directed()),
            limit: limits.of(self.bands.next_weight()),
            cost: self.tactics.layer * self.entries() as f64,
            saving: self.pace.per_dropped,
            spanned: self.pace.spanned,
        };
        // The most edges that fit within the limit of this batch's first.
        let hops = canvas.limit / self.lightest;
        let before = self.bands.all_edges();
        let batch = self.bands.take(self.pace.bands);
        let (own, painting) = (total_len(&batch) as u64, self.cascade.work);
        let (mut candidates, mut edges) = self.intake.sort_out(
            self.team.share_out(batch),
            &mut self.cascade,
            limits,
            self.pace.per_dropped,
        );
        self.tester.prepare_for(self.pace.per_open);
        let open = self
            .cascade
            .deepen(self.team, &canvas, &mut edges, limits)
            .await?;

        let spent = PER_EDGE * (before - self.bands.all_edges()) + self.cascade.work - painting;
        self.forecast.spend(comm, spent)?;
        self.look_ahead(open as f64 * self.pace.per_open);

        let work = self.tester.work();
        if self.pace.sieves && open > 0 {
            edges = self.sieve(edges, open, hops).await?;
        }
        let work = self.tester.work() - work;
        let counts = [own, edges.len() as u64, candidates.len() as u64, work];
        let [total, tried, sure, sieve] = comm.sum(counts).await?;
        let mut account = Account {
            edges: total,
            open,
            tried,
            sure,
            sieve,
            ..Account::default()
        };
        self.remaining -= total;
        self.round.work += own + work;

        self.intake.nominate(&edges, &mut candidates);
        let mut waiting = Waiting::new(candidates);
        let mut more = tried + sure > 0;
        if !more && self.bands.is_empty() {
            meter.end_round(comm, self.round).await?;
        }
        while more && !self.gives_up() {
            more = self.trial(&mut waiting, hops, &mut account, meter).await?;
            self.begin_round(waiting.len());
        }
        self.cascade.missed(account.on_dropped());
        self.pace.after_batch(&account);
        Ok(account)
    }

    /// Of all workers' `open` edges, some of those that the spanner so far does not span.
    async fn sieve(&mut self, edges: Vec<Edge>, open: u64, hops: f64) -> Result<Vec<Edge>> {
        let sources = Sources::of(self.team, edges).await?;
        if self.pace.sketches(open, hops, self.entries()) {
            let reach = self.limits.perhaps(sources.heaviest(self.team));
            let sketch = Sketch::of(self.team, || self.network.read(), reach).await?;
            self.tester.use_sketch(sketch);
        }
        let (network, referee) = (self.network.read(), |edge: &Edge| self.intake.referee(edge));
        // This worker's pieces stand for those of all. A cancelled call ends at the next exchange.
        let (comm, each) = (&self.team.comm, self.pace.per_open);
        let pieces = sources.pieces(self.team).inspect(|piece| {
            _ = (self.forecast).spend(comm, each * (piece.len() * comm.peers()) as f64);
        });
        let open = unspanned(&mut self.tester, &network, pieces, self.limits, &referee);
        self.tester.use_sketch(None);
        Ok(open)
    }

    /// Tells the forecast that this much work is left, besides that of the bands.
    fn look_ahead(&mut self, work: f64) {
        if self.team.comm.reports_progress() {
            let filters = (&self.intake, &self.cascade);
            let later = work_of(&self.bands, filters, self.limits, &self.pace);
            self.forecast.expect(work + later);
        }
    }

    /// Decides the first candidates, which ends a round. Returns whether any worker has more.
    async fn trial(
        &mut self,
        waiting: &mut Waiting,
        hops: f64,
        account: &mut Account,
        meter: &mut Meter<'_>,
    ) -> Result<bool> {
        let (team, comm) = (self.team, &self.team.comm);
        let prepare = |candidates: Vec<Candidate>| {
            let docket = Docket::new(candidates);
            let open: Vec<Tag> = docket.tags().filter(|&tag| !docket.is_kept(tag)).collect();
            let tasks = Tasks::new(team, &docket, &open, self.network.vertices());
            (docket, tasks)
        };
        let quota = self.pace.quota(self.size);
        let pool = waiting.draw(team, quota, prepare).await?;
        let (docket, tasks) = &pool.made;
        if !pool.is_last() {
            self.pace.after_draw(quota, docket.len());
        }
        let entries = self.entries() + 2 * docket.len() as u64;
        let mut court = Court {
            team,
            network: &self.network,
            tester: &mut self.tester,
            limits: self.limits,
            referee: &|edge| self.intake.referee(edge),
            few: self.pace.few(),
            sketches: self.pace.sketches(tasks.total as u64, hops, entries),
        };
        let own = court.try_all(docket, tasks).await?;

        let part = |worker: usize| (docket.len() * worker / comm.peers()) as Tag + 1;
        let (before, mut joined, mut searched) = (self.kept.len(), 0, 0);
        for tag in (part(comm.index())..part(comm.index() + 1)).filter(|&tag| docket.is_kept(tag)) {
            let candidate = docket.get(tag);
            self.kept.push(row_of(&candidate.edge()));
            joined += u64::from(docket.joins(tag));
            searched += u64::from(candidate.is(Standing::Open));
        }
        self.round.kept += (self.kept.len() - before) as u64;
        self.round.work += own.found + own.not_found + own.repeated + own.alone;
        self.round.max_worker_records += (docket.len() / team.size()) as u64;

        // Every leader does the same work alone.
        let alone = if comm.index() == 0 { own.alone } else { 0 };
        let counts = [
            self.round.kept,
            joined,
            searched,
            own.found,
            own.not_found,
            own.repeated,
            alone,
        ];
        let [kept, joined, searched, found, not_found, repeated, alone] =
            meter.end_round_and_sum(comm, self.round, counts).await?;
        (self.size, self.joined) = (self.size + kept, self.joined + joined);
        account.kept += searched;
        account.found += found;
        account.not_found += not_found;
        self.pace.after_trial(
            docket.len(),
            Effort {
                found,
                not_found,
                repeated,
                alone,
            },
        );
        let handling = PER_CANDIDATE * docket.len() as f64 + SEARCH_START * tasks.total as f64;
        self.forecast.spend(
            comm,
            handling + (found + not_found + repeated + alone) as f64,
        )?;
        Ok(!pool.is_last())
    }

    /// Finds the closure. If that decides all that is left, ends the build and returns true.
    async fn close(&mut self, cost: f64, meter: &mut Meter<'_>) -> Result<bool> {
        let (team, comm, vertices) = (self.team, &self.team.comm, self.network.vertices());
        let mut spanner = Vec::new();
        for a in (comm.index()..vertices)
            .step_by(comm.peers())
            .map(|a| a as u32)
        {
            let view = self.network.read();
            spanner.extend(view.arcs(a).iter().map(|arc| (a, arc.to, arc.weight)));
        }
        let later = || self.bands.iter().flatten().flatten();
        let numbered = later().map(|edge| self.intake.judge(edge).0);
        let ways = if self.intake.order.direction.is_directed() {
            1
        } else {
            2
        };
        let arcs =
            |Edge { a, b, weight, .. }| [(a, b, weight), (b, a, weight)].into_iter().take(ways);
        let mut arcs = numbered.flat_map(arcs).chain(spanner);
        let mut done = 0.0;
        self.forecast
            .expect(cost + PER_CANDIDATE * self.remaining as f64);
        let mut progress = |part: f64| {
            self.forecast
                .spend(comm, cost * (part - std::mem::replace(&mut done, part)))
        };
        let fates = Fates::new(
            team,
            vertices,
            &mut arcs,
            (self.limits, self.lightest),
            &mut progress,
        )
        .await?;
        self.intake.fates = Some(fates);

        let (before, mut open) = (self.kept.len(), 0);
        for edge in later() {
            match self.intake.judge(edge).1 {
                Some(Standing::Open) => open += 1,
                Some(_) => self.kept.push(row_of(edge)),
                None => {}
            }
        }
        self.round.work += self.bands.own_edges() as u64 + (cost / comm.peers() as f64) as u64;
        self.round.max_worker_records += (vertices * vertices / comm.peers()) as u64;
        if comm.sum([open]).await? != [0] {
            self.kept.truncate(before);
            return Ok(false);
        }
        self.round.kept += (self.kept.len() - before) as u64;
        meter.end_round(comm, self.round).await.map(|()| true)
    }

    fn begin_round(&mut self, waiting: usize) {
        let (vertices, live) = (
            self.network.vertices() as u64,
            (self.bands.own_edges() + waiting) as u64,
        );
        let shared = vertices * (1 + self.cascade.depth() as u64) + self.size;
        self.round = Round {
            epoch: 1,
            clusters: if self.team.comm.index() == 0 {
                vertices - self.joined
            } else {
                0
            },
            live_edges: live,
            max_worker_records: live + shared / self.team.size() as u64,
            ..Round::default()
        };
    }
}
