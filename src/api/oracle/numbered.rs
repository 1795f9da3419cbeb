//! The oracle on the vertices `0..n`. [`Oracle`](crate::Oracle) and the Python package put their own
//! vertices in front of it.

#[cfg(feature = "io")]
use std::path::Path;

#[cfg(feature = "io")]
use super::{saved::Saved, vertex_list::VertexList};
use crate::api::edges::Edges;
use crate::distances::batches::Batch;
use crate::distances::cell::Distance;
use crate::distances::network::Network;
use crate::distances::searcher::Searcher;
use crate::distances::tables::{Table, TableRequest, check_limit};
use crate::error::{Error, Result};
use crate::runtime::memory;
use crate::runtime::monitor::{Monitor, checkpoint_at};
use crate::runtime::threads::thread_count;
use crate::spanners::options::{Algorithm, Options};

/// What a message calls the vertex of a number.
pub type Namer<'a> = &'a (dyn Fn(u32) -> String + Sync);

/// A table of fewer bytes is not worth asking the system about.
const SMALL_TABLE: u128 = 1 << 24;

/// Fails, with the size, if a table of so many cells of `cell_bytes` cannot fit in memory.
pub fn check_room(rows: usize, columns: usize, cell_bytes: usize, advice: &str) -> Result<()> {
    let bytes = rows as u128 * columns as u128 * cell_bytes as u128;
    let can_allocate = |bytes| Vec::<u8>::new().try_reserve_exact(bytes).is_ok();
    let fits = || {
        memory::available().is_none_or(|available| bytes <= available.into())
            && usize::try_from(bytes).is_ok_and(can_allocate)
    };
    match bytes < SMALL_TABLE || fits() {
        true => Ok(()),
        false => Err(Error::no_room(format!(
            "no room in memory for {rows} by {columns} distances, which take {:.1} GB; {advice}",
            bytes as f64 / 1e9
        ))),
    }
}

/// Clones share the spanner and the index. All numbers that it is given must be those of vertices.
#[derive(Clone)]
pub struct NumberedOracle {
    searcher: Searcher,
    /// No answer exceeds the true distance by more than this factor.
    pub stretch_bound: f64,
    pub(super) algorithm: Algorithm,
    threads: usize,
    /// What queries report to.
    pub monitor: Monitor,
}

impl NumberedOracle {
    /// Of `edges` that are a spanner already, with this `stretch_bound`. It takes the algorithm, the
    /// direction, the threads and the monitor from the `options` that built them.
    pub fn of_spanner(
        vertices: usize,
        edges: &Edges<'_, u32>,
        stretch_bound: f64,
        options: &Options,
    ) -> Result<Self> {
        let network = options.monitor.supervise(|| {
            let mut kept = memory::with_capacity(edges.len());
            for row in 0..edges.len() {
                checkpoint_at(row);
                edges.visit(row, |&u, &v, weight| {
                    kept.extend((u != v).then_some(([u, v], weight.abs())))
                });
            }
            let is_edge = |(ends, weight): &([u32; 2], f64)| {
                weight.is_finite() && ends.iter().all(|&end| (end as usize) < vertices)
            };
            match kept.iter().position(|edge| !is_edge(edge)) {
                Some(_) => Err(Error::input(
                    "the spanner has an edge that no graph can have",
                )),
                None => Ok(Network::new(
                    vertices,
                    kept.iter().copied(),
                    options.direction,
                )),
            }
        })?;
        Self::new(&network, stretch_bound, options.algorithm(), options)
    }

    pub(super) fn new(
        network: &Network,
        stretch_bound: f64,
        algorithm: Algorithm,
        options: &Options,
    ) -> Result<Self> {
        Ok(Self {
            searcher: Searcher::new(network, true),
            stretch_bound,
            algorithm,
            threads: thread_count(options.threads)?,
            monitor: options.monitor.clone(),
        })
    }

    fn network(&self) -> &Network {
        &self.searcher.network
    }

    fn batch<'a>(&'a self, name: Namer<'a>) -> Batch<'a> {
        Batch {
            network: self.network(),
            threads: self.threads,
            monitor: &self.monitor,
            name,
        }
    }

    /// The number of vertices.
    pub fn vertices(&self) -> usize {
        self.network().vertices()
    }

    /// The most vertices and arcs that the query for one pair scans, if `wants_index` is set so.
    pub fn pair_cost(&self, wants_index: Option<bool>) -> usize {
        let mut network = self.network().clone();
        network.wants_index = wants_index;
        network.pair_cost()
    }

    /// As [`Oracle::set_index`](crate::Oracle::set_index).
    pub fn set_index(&mut self, wanted: Option<bool>) -> Result<()> {
        self.searcher.network.wants_index = wanted;
        match wanted {
            Some(true) => self.build_index(),
            _ => Ok(()),
        }
    }

    fn build_index(&self) -> Result<()> {
        self.batch(&|_| String::new()).build_index()
    }

    /// Whether the index has been built.
    pub fn has_index(&self) -> bool {
        self.network().has_index()
    }

    /// The distance between a source and a target, and a route if one is wanted and there is one.
    pub fn between(
        &mut self,
        pair: [u32; 2],
        with_route: bool,
        name: Namer<'_>,
    ) -> Result<(f64, Option<Vec<u32>>)> {
        self.on_this_thread(|searcher| {
            let answer = searcher.between(pair, with_route);
            let answer = answer.map_err(|overflow| overflow.named(name))?;
            Ok((answer.distance, answer.route))
        })
    }

    /// As [`Self::table`] for one source, on this thread and with the memory of earlier calls.
    pub fn row<T: Distance>(
        &mut self,
        (source, targets): (u32, &[u32]),
        limit: f64,
        out: &mut [T],
        name: Namer<'_>,
    ) -> Result<()> {
        let sources = &[source];
        let request = request(sources, targets, limit, out.len())?;
        self.on_this_thread(|searcher| {
            let table = Table::of_one(searcher, request);
            (table.fill(searcher, 0..1, out)).map_err(|overflow| overflow.named(name))
        })
    }

    fn on_this_thread<R>(&mut self, query: impl FnOnce(&mut Searcher) -> Result<R>) -> Result<R> {
        let result = self.monitor.supervise(|| query(&mut self.searcher));
        // A search that was cut short leaves its memory in no known state.
        result.inspect_err(|_| self.searcher = self.searcher.clone())
    }

    /// As [`Oracle::table_into`](crate::Oracle::table_into).
    pub fn table<T: Distance>(
        &self,
        (sources, targets): (&[u32], &[u32]),
        limit: f64,
        out: &mut [T],
        name: Namer<'_>,
    ) -> Result<()> {
        let request = request(sources, targets, limit, out.len())?;
        self.batch(name).table(request, out)
    }

    /// The distance between the ends of each pair.
    pub fn distances(&self, pairs: &[[u32; 2]], name: Namer<'_>) -> Result<Vec<f64>> {
        self.batch(name).distances(pairs)
    }

    /// A route between the ends of each pair, where there is one.
    pub fn routes(&self, pairs: &[[u32; 2]], name: Namer<'_>) -> Result<Vec<Option<Vec<u32>>>> {
        self.batch(name).routes(pairs)
    }
}

#[cfg(feature = "io")]
impl NumberedOracle {
    fn saved(&self) -> Saved {
        Saved {
            stretch_bound: self.stretch_bound,
            algorithm: self.algorithm,
            network: self.network().clone(),
        }
    }

    /// As [`Oracle::save`](crate::Oracle::save). `list` gives the text of each vertex.
    pub fn save(&self, list: impl FnOnce() -> Result<VertexList>, path: &Path) -> Result<()> {
        crate::io::bytes::output::Output::check(path)?;
        let vertices = self.monitor.supervise(list)?;
        self.build_index()?;
        (self.monitor).supervise(|| self.saved().write(&vertices, path))
    }

    /// As [`Oracle::load`](crate::Oracle::load).
    pub fn load(path: &Path, options: &Options) -> Result<(Self, VertexList)> {
        Self::of_saved(options, || Saved::read(path))
    }

    /// The bytes of a saved file in which the vertices have no text. The index is not built for it.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let (kind, blanks) = (
            super::vertex_list::VertexKind::Name,
            std::iter::repeat_n("", self.vertices()),
        );
        (self.monitor).supervise(|| self.saved().encode(&VertexList::new(kind, blanks)))
    }

    /// Reads what [`Self::to_bytes`] gave.
    pub fn from_bytes(bytes: &[u8], options: &Options) -> Result<Self> {
        Self::of_saved(options, || Saved::decode(bytes, "the pickled oracle")).map(|read| read.0)
    }

    fn of_saved(
        options: &Options,
        read: impl FnOnce() -> Result<(Saved, VertexList)>,
    ) -> Result<(Self, VertexList)> {
        let (saved, vertices) = options.monitor.supervise(read)?;
        let oracle = Self::new(
            &saved.network,
            saved.stretch_bound,
            saved.algorithm,
            options,
        )?;
        Ok((oracle, vertices))
    }
}

fn request<'a>(
    sources: &'a [u32],
    targets: &'a [u32],
    limit: f64,
    room: usize,
) -> Result<TableRequest<'a>> {
    check_limit(limit)?;
    let (rows, columns) = (sources.len(), targets.len());
    match rows.checked_mul(columns) == Some(room) {
        true => Ok(TableRequest {
            sources,
            targets,
            limit,
        }),
        false => Err(Error::options(format!(
            "the table has {rows} by {columns} distances, but there is room for {room}"
        ))),
    }
}
