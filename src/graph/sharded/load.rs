//! From rows on any worker to a simple graph spread over all of them.
//!
//! Each row goes to the worker that its pair of vertices hashes to, a block at a time, and the
//! lightest row of each pair stays there.

use bytemuck::{Pod, Zeroable};

use super::pile::{Ids, Pile, Register};
use super::shard::Counts;
use super::source::{RowSink, RowSource};
use crate::error::{Error, Result};
use crate::graph::buckets::{Buckets, look_ahead, total_len};
use crate::graph::edge::{Direction, Edge, RowId, input_order};
use crate::graph::hash::home_of_pair;
use crate::graph::labels::label::Label;
use crate::graph::labels::names::{Names, Naming};
use crate::runtime::comm::Comm;
use crate::runtime::monitor::Phase;

/// A row, with its ends as keys. To the loader, one whose keys are equal only declares the vertex.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct KeyedRow {
    pub source: u64,
    pub target: u64,
    pub weight: f64,
    pub row: RowId,
}

/// The sending side.
struct Router {
    names: Names,
    outboxes: Vec<Vec<KeyedRow>>,
    loops: u64,
}

impl Router {
    #[inline]
    fn send(&mut self, row: KeyedRow) {
        let home = home_of_pair(row.source, row.target, self.outboxes.len());
        self.outboxes[home].push(row);
    }

    fn take_block(&mut self) -> Vec<Vec<KeyedRow>> {
        let replace = |outbox: &mut Vec<KeyedRow>| {
            std::mem::replace(outbox, Vec::with_capacity(outbox.len() + outbox.len() / 8))
        };
        self.outboxes.iter_mut().map(replace).collect()
    }
}

impl RowSink for Router {
    #[inline(always)]
    fn edge(&mut self, source: Label<'_>, target: Label<'_>, weight: f64, row: RowId) {
        let (source, target) = (self.names.intern(source), self.names.intern(target));
        self.loops += u64::from(source == target);
        self.send(KeyedRow {
            source,
            target,
            weight,
            row,
        });
    }

    fn vertex(&mut self, label: Label<'_>) {
        let key = self.names.intern(label);
        self.send(KeyedRow {
            source: key,
            target: key,
            weight: 0.0,
            row: 0,
        });
    }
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

/// The outcome of one pass over the input.
pub(crate) enum Loaded {
    Graph(Box<Pile>),
    /// The labels were given the wrong keys. Read the input again with these.
    Again(Naming),
}

/// One pass over the input.
pub(crate) struct Loader {
    router: Router,
    vertices: Register,
    edges: Buckets<Edge>,
    direction: Direction,
    rows: u64,
}

impl Loader {
    pub fn new(comm: &Comm, naming: Naming, ids: Ids, direction: Direction) -> Self {
        Self {
            router: Router {
                names: Names::new(naming),
                outboxes: comm.outboxes(),
                loops: 0,
            },
            vertices: Register::new(ids),
            edges: Buckets::new(),
            direction,
            rows: 0,
        }
    }

    /// Reads `source` to its end. Of several errors, the first in the input is returned.
    /// [`Names::settle`] explains `known`.
    pub async fn load<S: RowSource>(
        mut self,
        comm: &Comm,
        source: &mut S,
        known: Option<&Names>,
    ) -> Result<Loaded> {
        let mut more = true;
        let mut failure: Option<(RowId, Error)> = None;
        let mut in_flight = None;
        let mut failed = false;
        loop {
            if more {
                more = source.next_block(&mut self.router).unwrap_or_else(|error| {
                    failure = Some((source.position(), error));
                    false
                });
            }
            let status = Status {
                reading_at: if more { source.position() } else { NEVER },
                failed_at: failure.as_ref().map_or(NEVER, |(row, _)| *row),
                progress: if more { source.progress() } else { 1.0 },
            };
            // One block travels while the next is parsed.
            let posted = (
                comm.post(self.router.take_block()),
                comm.post(vec![vec![status]; comm.peers()]),
            );
            let Some((rows, statuses)) = in_flight.replace(posted) else {
                continue;
            };
            self.receive(comm.collect(rows).await?)?;
            let statuses = comm.collect(statuses).await?.concat();
            if S::IS_INPUT {
                comm.progress(
                    Phase::Reading,
                    statuses.iter().map(|s| s.progress).sum::<f64>() / comm.peers() as f64,
                )?;
            }
            let failed_at = statuses.iter().map(|s| s.failed_at).min().unwrap_or(NEVER);
            failed |= failed_at != NEVER;
            if statuses.iter().all(|s| s.reading_at >= failed_at) {
                break;
            }
        }
        // The last block is empty, or comes after an error.
        if let Some((rows, statuses)) = in_flight {
            comm.collect(rows).await?;
            comm.collect(statuses).await?;
        }
        if failed {
            first_failure(comm, failure).await?;
        }
        self.finish(comm, known).await
    }

    fn receive(&mut self, inboxes: Vec<Vec<KeyedRow>>) -> Result<()> {
        self.vertices.expect(total_len(&inboxes))?;
        for inbox in &inboxes {
            for (
                i,
                &KeyedRow {
                    source,
                    target,
                    weight,
                    row,
                },
            ) in inbox.iter().enumerate()
            {
                look_ahead(inbox, i);
                let (a, b) = (self.vertices.id(source), self.vertices.id(target));
                if a != b {
                    // The end that appeared later is the less likely to be a hub.
                    self.edges
                        .push_at_node(a.max(b), Edge { a, b, weight, row });
                    self.rows += 1;
                } else {
                    self.vertices.declare(a);
                }
            }
        }
        Ok(())
    }

    async fn finish(self, comm: &Comm, known: Option<&Names>) -> Result<Loaded> {
        let names = match self.router.names.settle(comm, known).await? {
            Ok(names) => names,
            Err(naming) => return Ok(Loaded::Again(naming)),
        };
        let edges = (self.edges).least(
            |e| self.direction.pair(e),
            |e, f| (e.weight, input_order(e.row)) < (f.weight, input_order(f.row)),
        );
        let own = [total_len(&edges) as u64, self.rows, self.router.loops];
        let [distinct, rows, loops] = comm.sum(own).await?;
        Ok(Loaded::Graph(Box::new(Pile {
            edges,
            register: self.vertices,
            names,
            counts: Counts {
                direction: self.direction,
                edges: distinct,
                loops,
                repeats: rows - distinct,
                ..Counts::default()
            },
        })))
    }
}

/// Fails on all workers with the failure that comes first in the input, if any has one.
pub(crate) async fn first_failure(comm: &Comm, own: Option<(RowId, Error)>) -> Result<()> {
    let failures = comm.all_gather(&own).await?.into_iter().flatten();
    failures
        .min_by_key(|(row, _)| *row)
        .map_or(Ok(()), |(_, error)| Err(error))
}
