//! From rows on any worker to a simple graph spread over all of them.
//!
//! Each row goes to the team that its pair of vertices hashes to, a block at a time, and the
//! lightest row of each pair stays there. Within a team no row travels: workers swap whole buckets.

use std::cell::RefCell;

use bytemuck::{Pod, Zeroable};

use super::loaded::LoadedGraph;
use super::local_ids::{IdAssigner, SMALL_KEYS};
use super::reverse_rows::ReverseRows;
use super::shard::Counts;
use super::source::{RowSink, RowSource};
use crate::error::{Error, Result};
use crate::graph::buckets::{Buckets, Chunks, total_len, warmed};
use crate::graph::edge::{Direction, RawEdge, RowId, input_order};
use crate::graph::hash::{home_of_pair, pair};
use crate::graph::labels::label::Label;
use crate::graph::labels::name_pool::NamePool;
use crate::graph::labels::names::{Names, Naming};
use crate::runtime::comm::Comm;
use crate::runtime::memory;
use crate::runtime::monitor::Phase;
use crate::runtime::team::Team;

/// A row, with its ends as keys. To the loader, one whose keys are equal only declares the vertex.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct KeyedRow {
    pub source: u64,
    pub target: u64,
    pub weight: f64,
    pub row: RowId,
}

/// What a worker tells the others with each block.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Status {
    /// The reading position, or [`NEVER`] once there is nothing more to read.
    reading_at: RowId,
    /// Where reading failed, or [`NEVER`].
    failed_at: RowId,
    progress: f64,
}

const NEVER: RowId = RowId::MAX;

/// Where and why a worker's reading failed, if it did.
type Failure = Option<(RowId, Error)>;

/// The outcome of one pass over the input.
pub(crate) enum Loaded {
    Graph(Box<LoadedGraph>),
    /// The labels were given the wrong keys. Read the input again with these.
    Again(Naming),
}

/// The most buckets over which the edges of one vertex are spread, lest a hub's be left to one worker.
const HUB_BUCKETS: usize = 8;

/// What becomes of the rows that name one pair of vertices.
#[derive(Clone, Copy)]
pub(crate) struct Merging {
    pub direction: Direction,
    /// Whether to take note of [`ReverseRows`].
    pub notes_reverse_rows: bool,
}

impl From<Direction> for Merging {
    fn from(direction: Direction) -> Self {
        Self {
            direction,
            notes_reverse_rows: false,
        }
    }
}

/// One pass over the input.
pub(crate) struct Loader {
    team: Team,
    names: Names,
    pool: NamePool,
    /// For each team, the rows of this block that are yet to be given ids.
    outboxes: Vec<Vec<KeyedRow>>,
    vertices: IdAssigner,
    edges: Buckets<RawEdge>,
    /// The bits of an edge's lower id that take part in choosing its bucket.
    spreading: u32,
    merging: Merging,
    rows: u64,
    loops: u64,
}

impl RowSink for Loader {
    #[inline(always)]
    fn edge(&mut self, source: Label<'_>, target: Label<'_>, weight: f64, row: RowId) {
        let source = self.names.intern_in(&mut self.pool, source);
        let target = self.names.intern_in(&mut self.pool, target);
        self.loops += u64::from(source == target);
        self.route(KeyedRow {
            source,
            target,
            weight,
            row,
        });
    }

    fn vertex(&mut self, label: Label<'_>) {
        let key = self.names.intern_in(&mut self.pool, label);
        self.route(KeyedRow {
            source: key,
            target: key,
            weight: 0.0,
            row: 0,
        });
    }
}

impl Loader {
    pub fn new(team: Team, naming: Naming, merging: impl Into<Merging>) -> Self {
        Self {
            names: Names::new(naming),
            pool: NamePool::new(&team),
            outboxes: vec![Vec::new(); team.teams()],
            vertices: IdAssigner::new(&team, SMALL_KEYS),
            edges: Buckets::new(),
            spreading: team.size().next_power_of_two().min(HUB_BUCKETS) as u32 - 1,
            merging: merging.into(),
            rows: 0,
            loops: 0,
            team,
        }
    }

    #[inline(always)]
    fn route(&mut self, row: KeyedRow) {
        let home = match self.outboxes.len() {
            1 => 0,
            teams => home_of_pair(row.source, row.target, teams),
        };
        if home == self.team.number() && row.source | row.target < SMALL_KEYS.into() {
            let (a, b) = (row.source as u32, row.target as u32);
            self.vertices.direct = self.vertices.direct.max(a.max(b) + 1);
            self.keep(a, b, &row);
        } else {
            self.outboxes[home].push(row);
        }
    }

    #[inline(always)]
    fn keep(&mut self, a: u32, b: u32, &KeyedRow { weight, row, .. }: &KeyedRow) {
        if a == b {
            return memory::push(&mut self.vertices.lonely, a);
        }
        let bucket = bucket_key([a, b], self.spreading);
        self.edges.push_keyed(bucket, RawEdge { a, b, weight, row });
        self.rows += 1;
    }

    fn receive(&mut self, rows: &[KeyedRow]) -> Result<()> {
        let keys: Vec<u64> = rows
            .iter()
            .flat_map(|row| [row.source, row.target])
            .collect();
        let ids = self.vertices.ids(&self.team, &keys)?;
        for (&[a, b], row) in ids.as_chunks().0.iter().zip(rows) {
            self.keep(a, b, row);
        }
        Ok(())
    }

    /// Takes in the rows of a block that stay, and returns the others by the worker that they go to.
    fn end_block(&mut self) -> Result<Vec<Vec<KeyedRow>>> {
        self.pool.flush(&self.team);
        let mut outboxes = self.team.comm.outboxes();
        for (team, rows) in self.outboxes.iter_mut().enumerate() {
            outboxes[self.team.partner_in(team)] =
                std::mem::replace(rows, Vec::with_capacity(rows.len() + rows.len() / 8));
        }
        self.receive(&std::mem::take(&mut outboxes[self.team.comm.index()]))?;
        Ok(outboxes)
    }

    /// Reads `source` to its end. Of several errors, the first in the input is returned.
    /// [`Names::settle`] explains `known`.
    pub async fn load<S: RowSource>(
        mut self,
        source: &mut S,
        known: Option<&Names>,
    ) -> Result<Loaded> {
        let comm = &self.team.comm.clone();
        let failure = match self.team.teams() {
            1 => self.read_alone(source)?,
            _ => self.read_and_send(source).await?,
        };
        first_failure(comm, failure).await?;
        self.finish(comm, known).await
    }

    /// A lone team sends no rows, so none of its workers waits for another.
    fn read_alone<S: RowSource>(&mut self, source: &mut S) -> Result<Failure> {
        loop {
            let more = match source.next_block(self) {
                Ok(more) => more,
                Err(error) => return Ok(Some((source.position(), error))),
            };
            self.end_block()?;
            if S::IS_INPUT {
                let done = if more { source.progress() } else { 1.0 };
                self.team.comm.progress(Phase::Reading, done)?;
            }
            if !more {
                return Ok(None);
            }
        }
    }

    /// Ends once every worker is at its end, or beyond a failure.
    async fn read_and_send<S: RowSource>(&mut self, source: &mut S) -> Result<Failure> {
        let comm = &self.team.comm.clone();
        let mut more = true;
        let mut failure: Failure = None;
        let mut in_flight = None;
        loop {
            more = more
                && source.next_block(self).unwrap_or_else(|error| {
                    failure = Some((source.position(), error));
                    false
                });
            let status = Status {
                reading_at: if more { source.position() } else { NEVER },
                failed_at: failure.as_ref().map_or(NEVER, |(row, _)| *row),
                progress: if more { source.progress() } else { 1.0 },
            };
            // One block travels while the next is parsed.
            let posted = (
                comm.post(self.end_block()?),
                comm.post(vec![vec![status]; comm.peers()]),
            );
            let Some((rows, statuses)) = in_flight.replace(posted) else {
                continue;
            };
            for rows in comm
                .collect(rows)
                .await?
                .iter()
                .filter(|rows| !rows.is_empty())
            {
                self.receive(rows)?;
            }
            let statuses = comm.collect(statuses).await?.concat();
            if S::IS_INPUT {
                comm.progress(
                    Phase::Reading,
                    statuses.iter().map(|s| s.progress).sum::<f64>() / comm.peers() as f64,
                )?;
            }
            let failed_at = statuses.iter().map(|s| s.failed_at).min().unwrap_or(NEVER);
            if statuses.iter().all(|s| s.reading_at >= failed_at) {
                break;
            }
        }
        // The last block is empty, or comes after an error.
        if let Some((rows, statuses)) = in_flight {
            comm.collect(rows).await?;
            comm.collect(statuses).await?;
        }
        Ok(failure)
    }

    async fn finish(self, comm: &Comm, known: Option<&Names>) -> Result<Loaded> {
        let names = match self
            .names
            .settle(comm, self.pool.take(&self.team), known)
            .await?
        {
            Ok(names) => names,
            Err(naming) => return Ok(Loaded::Again(naming)),
        };
        let (rows, direction) = (self.edges.pool(&self.team).await?, self.merging.direction);
        let lightest = |direction: Direction| {
            rows.combine(|edge| direction.pair([edge.a, edge.b]), keep_lighter)
        };
        let (edges, reverse_rows) = match self.merging.notes_reverse_rows {
            true => pair_up(lightest(Direction::Directed), direction, self.spreading),
            false => (lightest(direction), ReverseRows::default()),
        };
        let own = [total_len(&edges) as u64, self.rows, self.loops];
        let [distinct, rows, loops] = comm.sum(own).await?;
        Ok(Loaded::Graph(Box::new(LoadedGraph {
            team: self.team,
            edges,
            assigner: self.vertices,
            names,
            reverse_rows,
            counts: Counts {
                direction,
                edges: distinct,
                loops,
                repeats: rows - distinct,
                ..Counts::default()
            },
        })))
    }
}

/// It is the same for an edge and its reverse. Vertices whose labels share a cache line share their buckets.
#[inline(always)]
fn bucket_key([a, b]: [u32; 2], spreading: u32) -> u64 {
    u64::from(a.max(b) / 8) << 8 | u64::from(a.min(b) & spreading)
}

/// Of two rows of one edge the lighter counts, and the first among equals.
#[inline]
fn keep_lighter(best: &mut RawEdge, other: &RawEdge) {
    if (other.weight, input_order(other.row)) < (best.weight, input_order(best.row)) {
        *best = *other;
    }
}

/// Finds the opposites among distinct `arcs`, and returns the edges that they are in this `direction`.
fn pair_up(
    arcs: Chunks<RawEdge>,
    direction: Direction,
    spreading: u32,
) -> (Chunks<RawEdge>, ReverseRows) {
    let (mut buckets, mut directed) = (Buckets::new(), Chunks::new());
    for chunk in warmed(arcs) {
        for &arc in &chunk {
            buckets.push_keyed(bucket_key([arc.a, arc.b], spreading), arc);
        }
        directed.extend(direction.is_directed().then_some(chunk));
    }
    let pairs = RefCell::new(Vec::new());
    let merge = |best: &mut RawEdge, other: &RawEdge| {
        let first = best.row;
        keep_lighter(best, other);
        let reverse = if best.row == first { other.row } else { first };
        memory::push(&mut pairs.borrow_mut(), [best.row, reverse]);
    };
    let undirected = (buckets.finish()).combine(|arc| pair(arc.a, arc.b), merge);
    let edges = match direction {
        Direction::Directed => directed,
        Direction::Undirected => undirected,
    };
    (edges, ReverseRows(pairs.into_inner()))
}

/// Fails on all workers with the failure that comes first in the input, if any has one.
pub(crate) async fn first_failure(comm: &Comm, own: Failure) -> Result<()> {
    let failures = comm.all_gather(&own).await?.into_iter().flatten();
    failures
        .min_by_key(|(row, _)| *row)
        .map_or(Ok(()), |(_, error)| Err(error))
}
