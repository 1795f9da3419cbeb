//! One build, batch by batch.

use super::closure::{self, Fates};
use super::docket::{Docket, Tasks};
use super::forecast::{Forecast, PER_CANDIDATE, PER_EDGE, PRELUDE};
use super::forest::spanning_forest;
use super::intake::Intake;
use super::pace::{Account, Pace};
use super::pool::{Candidate, Standing, Waiting};
use super::tactics::Tactics;
use super::trial::{Court, Effort};
use crate::error::Result;
use crate::graph::buckets::total_len;
use crate::graph::edge::{Edge, RowId};
use crate::paths::adjacency::arcs::{Adjacency, Tag};
use crate::paths::adjacency::shared::SharedNetwork;
use crate::paths::numbered::Numbered;
use crate::paths::search::tester::Tester;
use crate::runtime::comm::Comm;
use crate::runtime::monitor::Phase;
use crate::runtime::team::Team;
use crate::spanners::meter::{Meter, Round};
use crate::spanners::sifting::bands::Bands;
use crate::spanners::sifting::cascade::{Canvas, Cascade};
use crate::spanners::sifting::limits::Limits;
use crate::spanners::sifting::sieve::{SEARCH_START, by_source, unspanned};

/// The arcs that a vertex has room for from the start. In a sparse graph few lists then ever move.
const ROOM: u32 = 6;

/// One worker's state. Whatever steers it is the same on all of them.
struct Run<'a> {
    team: &'a Team,
    limits: Limits,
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
    /// This worker's counts for the round under way.
    round: Round,
}

pub(super) async fn run(
    comm: &Comm,
    graph: Numbered,
    (stretch, tactics): (f64, Tactics),
    meter: &mut Meter<'_>,
) -> Result<Vec<RowId>> {
    let (degrees, edges) = (&graph.vertices.degrees[..], graph.counts.edges);
    if edges == 0 {
        return Ok(Vec::new());
    }
    let team = &Team::of_at_most(tactics.largest_team, comm).await?;
    let bands = Bands::new(team, graph.edges, degrees, (edges, tactics.smallest_band)).await?;
    let progress = |part: f64| comm.progress(Phase::Building, PRELUDE * (0.4 + 0.5 * part));
    let trees = spanning_forest(team, &bands, degrees, &progress).await?;
    let room = |number: u32| degrees[trees.nodes[number as usize].id as usize].min(ROOM);
    let mut run = Run {
        team,
        limits: Limits {
            stretch,
            rounding: graph.rounding,
        },
        tactics,
        bands,
        intake: Intake {
            trees: &trees,
            degrees,
            fates: None,
        },
        cascade: Cascade::new(degrees.len(), edges),
        network: SharedNetwork::with_room(team, degrees.len(), &room).await?,
        tester: Tester::new(degrees.len()),
        pace: Pace::new(tactics, comm.peers()),
        forecast: Forecast::new(),
        kept: Vec::new(),
        remaining: edges,
        size: 0,
        joined: 0,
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
            && run.close(graph.lightest, cost, meter).await?
        {
            break;
        }
        let account = run.batch(meter).await?;
        let avoidable = match stretch == 1.0 {
            true => account.on_dropped() + account.not_found as f64,
            false => account.not_found as f64 / 16.0,
        };
        spent += avoidable;
        ahead = avoidable / account.edges.max(1) as f64 * run.remaining as f64;
    }
    Ok(run.kept)
}

impl Run<'_> {
    async fn batch(&mut self, meter: &mut Meter<'_>) -> Result<Account> {
        let (comm, limits) = (&self.team.comm, self.limits);
        let canvas = Canvas {
            network: &self.network,
            trees: Some(self.intake.trees),
            limit: limits.of(self.bands.next_weight()),
            cost: self.tactics.layer * (self.network.vertices() as u64 + 2 * self.size) as f64,
            saving: self.pace.per_dropped,
            spanned: self.pace.spanned,
        };
        let batch = self.bands.take(self.pace.bands);
        let (own, painting) = (total_len(&batch) as u64, self.cascade.work);
        let (mut candidates, mut edges) = self.intake.sort_out(batch, &mut self.cascade, limits);
        self.intake.climb(&mut edges, limits, self.pace.per_dropped);
        self.tester.prepare_for(self.pace.per_open);
        let open = self
            .cascade
            .deepen(self.team, &canvas, &mut edges, limits)
            .await?;

        let work = self.tester.work();
        if self.pace.sieves && open > 0 {
            let sources = by_source(comm, edges).await?;
            let referee = |edge: &Edge| self.intake.referee(edge);
            edges = unspanned(
                &mut self.tester,
                &self.network.read(),
                &sources,
                limits,
                &referee,
            );
        }
        let work = self.tester.work() - work;
        let counts = [own, edges.len() as u64, candidates.len() as u64, work];
        let [total, tried, sure, sieve] = comm.sum(counts).await?;
        let mut account = Account {
            edges: total,
            open,
            tried,
            sieve,
            ..Account::default()
        };
        self.remaining -= total;
        self.round.work += own + work;

        let spent = PER_EDGE * total as f64 + SEARCH_START * (open - tried) as f64 + sieve as f64;
        let spent = spent + self.cascade.work - painting;
        self.look_ahead(spent + sure as f64 * PER_CANDIDATE + tried as f64 * self.pace.per_open);
        self.forecast.spend(comm, spent)?;

        self.intake.nominate(&edges, &mut candidates);
        let mut waiting = Waiting::new(candidates);
        let mut more = tried + sure > 0;
        if !more && self.bands.is_empty() {
            meter.end_round(comm, self.round).await?;
        }
        while more {
            more = self.trial(&mut waiting, &mut account).await?;
            meter.end_round(comm, self.round).await?;
            self.begin_round(waiting.len());
        }
        self.cascade.missed(account.on_dropped());
        self.pace.after_batch(&account);
        Ok(account)
    }

    /// Tells the forecast that this much work is left, besides that of the bands.
    fn look_ahead(&mut self, work: f64) {
        if self.team.comm.reports_progress() {
            let (sample, filters) = (self.bands.sample(), (&self.intake, &self.cascade));
            let later = Forecast::work_of(
                self.remaining,
                sample,
                filters,
                self.limits,
                self.pace.per_open,
            );
            self.forecast.expect(work + later);
        }
    }

    /// Decides the first candidates, and returns whether any worker has more.
    async fn trial(&mut self, waiting: &mut Waiting, account: &mut Account) -> Result<bool> {
        let (team, comm) = (self.team, &self.team.comm);
        let prepare = |candidates: Vec<Candidate>| {
            let docket = Docket::new(candidates);
            let open: Vec<Tag> = docket.tags().filter(|&tag| !docket.is_kept(tag)).collect();
            let tasks = Tasks::new(team, &docket, &open, self.network.vertices());
            (docket, tasks)
        };
        let pool = waiting
            .draw(team, self.pace.share(self.size), prepare)
            .await?;
        let (docket, tasks) = &pool.made;
        let mut court = Court {
            team,
            network: &self.network,
            tester: &mut self.tester,
            limits: self.limits,
            referee: &|edge| self.intake.referee(edge),
            few: self.pace.few(),
        };
        let own = court.try_all(docket, tasks).await?;

        let part = |worker: usize| (docket.len() * worker / comm.peers()) as Tag + 1;
        let (before, mut joined, mut searched) = (self.kept.len(), 0, 0);
        for tag in (part(comm.index())..part(comm.index() + 1)).filter(|&tag| docket.is_kept(tag)) {
            let candidate = docket.get(tag);
            self.kept.push(candidate.row);
            joined += u64::from(candidate.is(Standing::InForest));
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
        let [kept, joined, searched, found, not_found, repeated, alone] = comm.sum(counts).await?;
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
    async fn close(&mut self, lightest: f64, cost: f64, meter: &mut Meter<'_>) -> Result<bool> {
        let (team, comm, vertices) = (self.team, &self.team.comm, self.network.vertices());
        let mut spanner = Vec::new();
        for a in (comm.index()..vertices)
            .step_by(comm.peers())
            .map(|a| a as u32)
        {
            let view = self.network.read();
            spanner.extend(
                view.arcs(a)
                    .iter()
                    .filter(|arc| a < arc.to)
                    .map(|arc| (a, arc.to, arc.weight)),
            );
        }
        let later = || self.bands.iter().flatten().flatten();
        let numbered = later().map(|edge| self.intake.judge(edge).0);
        let edges = numbered
            .map(|edge| (edge.a, edge.b, edge.weight))
            .chain(spanner);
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
            edges,
            (self.limits, lightest),
            &mut progress,
        )
        .await?;
        self.intake.fates = Some(fates);

        let (before, mut open) = (self.kept.len(), 0);
        for edge in later() {
            match self.intake.judge(edge).1 {
                Some(Standing::Open) => open += 1,
                Some(_) => self.kept.push(edge.row),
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
        let shared = vertices * (1 + self.cascade.layers() as u64) + self.size;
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
