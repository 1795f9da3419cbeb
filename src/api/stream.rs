//! The batch builders as an operator on a timely stream.

use std::rc::Rc;

use serde::Serialize;
use timely::dataflow::StreamVec;
use timely::dataflow::operators::Concat;
use timely::dataflow::operators::vec::Map;
use timely::progress::Timestamp;

use crate::error::{Error, Result};
use crate::graph::edge::RowId;
use crate::graph::edge_rows::{EdgeRows, Indexed, RowRange};
use crate::graph::weight::EdgeWeight;
use crate::runtime::comm::Comm;
use crate::runtime::embedded;
use crate::spanners::build::{build, load_own_rows};
use crate::spanners::options::{Algorithm, Options};
use crate::spanners::prepared::Prepared;

/// A row's id is its worker's index above this many bits of its place among that worker's edges.
const PLACE_BITS: u32 = 40;

/// One spanner for each timestamp's edges.
pub trait SpannerStream: Sized {
    /// Once a timestamp's edges are complete, emits at that timestamp those of their spanner, each
    /// on the worker where it came in. Timestamps are independent graphs, and nothing is kept from
    /// one to the next.
    ///
    /// The edges may be spread over the workers in any way. The pairs kept are those that
    /// [`spanner`](crate::spanner) keeps with the same options, whose threads, monitor and detours play no
    /// part here.
    ///
    /// Edges that are sent under several timestamps at once belong to the graph of each. Edges sent
    /// under none belong to no graph that could ever be complete, so they are all passed on as they are.
    ///
    /// # Errors
    ///
    /// If the options are out of range, or name a budget or [`Algorithm::Balls`], which might have to
    /// refuse a graph when the dataflow is already running.
    ///
    /// # Panics
    ///
    /// The dataflow panics if a vertex fails to serialize, or one graph has 2³² − 1 vertices.
    ///
    /// ```
    /// use spanflow::timely::dataflow::operators::{Capture, ToStream, capture::Extract};
    /// use spanflow::{Options, SpannerStream};
    ///
    /// let captured = spanflow::timely::example(|scope| {
    ///     let edges = [(1u32, 2u32, 7u32), (2, 1, 3), (2, 2, 1)].to_stream(scope);
    ///     edges.container::<Vec<_>>().spanners(&Options::default()).unwrap().capture()
    /// });
    /// assert_eq!(captured.extract(), [(0, vec![(2, 1, 3)])]);
    /// ```
    fn spanners(self, options: &Options) -> std::result::Result<Self, Error>;
}

impl<T, V, W> SpannerStream for StreamVec<'_, T, (V, V, W)>
where
    T: Timestamp,
    V: Serialize + Clone + 'static,
    W: EdgeWeight,
{
    fn spanners(self, options: &Options) -> Result<Self> {
        options.check()?;
        if options.algorithm() == Algorithm::Balls {
            return Err(Error::options(
                "the stream operator runs the clusters and greedy algorithms",
            ));
        }
        if options.budget(0).is_some() {
            return Err(Error::options(
                "the stream operator takes no budget, as a graph might need more edges",
            ));
        }
        let options = Rc::new(options.clone());
        let (shares, timeless) = embedded::per_timestamp(self, move |comm, edges| {
            Box::pin(select(comm, edges, options.clone()))
        });
        let kept =
            shares.flat_map(|share| share.unwrap_or_else(|error| panic!("spanner: {error}")));
        Ok(kept.concat(timeless))
    }
}

/// Those of this worker's `edges` that belong to the spanner of all workers' edges.
async fn select<V: Serialize + Clone, W: EdgeWeight>(
    comm: Comm,
    edges: Vec<(V, V, W)>,
    options: Rc<Options>,
) -> Result<Vec<(V, V, W)>> {
    let rows = Indexed::<V, _>::new(edges.len(), |index: usize| {
        let (u, v, weight) = &edges[index];
        (u, v, weight.length())
    });
    let kept = kept_places(&comm, &rows, &options).await?;
    Ok(kept.into_iter().map(|place| edges[place].clone()).collect())
}

async fn kept_places(comm: &Comm, rows: &dyn EdgeRows, options: &Options) -> Result<Vec<usize>> {
    let first_row = (comm.index() as RowId) << PLACE_BITS;
    let mut outboxes: Vec<Vec<RowId>> = comm.outboxes();
    let graph = load_own_rows(comm, RowRange::whole(rows), first_row, options).await?;
    let graph = Prepared::new(comm, graph, options).await?;
    for row in build(comm, graph, options, &|_| ()).await?.kept.rows {
        outboxes[(row >> PLACE_BITS) as usize].push(row);
    }
    let mut rows = comm.exchange(outboxes).await?.concat();
    rows.sort_unstable();
    Ok(rows
        .into_iter()
        .map(|row| (row - first_row) as usize)
        .collect())
}
