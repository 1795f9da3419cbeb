//! From an opened input to a graph on the workers.

use super::messages::console::{Console, counted};
use crate::error::Result;
use crate::graph::edge::Edge;
use crate::graph::names::Naming;
use crate::graph::sharded::load::{Loaded, Loader};
use crate::graph::sharded::shard::{Counts, Shard};
use crate::io::parallel::input::Input;
use crate::io::parallel::read_rows::Reading;
use crate::paths::numbered::Numbered;
use crate::runtime::comm::Comm;
use crate::spanners::verify::{Coverage, Verdict, verify};

/// Reads all of `input`, giving labels their keys by `naming` unless that proves wrong.
pub(crate) async fn load(
    comm: &Comm,
    input: &Input,
    mut naming: Naming,
    console: Console,
) -> Result<(Shard, Reading)> {
    loop {
        let mut share = input.share(comm).await?;
        match Loader::new(comm, naming)
            .load(comm, &mut share, |part| console.progress("reading", part))
            .await?
        {
            Loaded::Graph(graph) => return Ok((*graph, share.finish(comm).await?)),
            Loaded::Again(next) => naming = next,
        }
    }
}

/// The counts with the vertices that only a header declares.
pub(crate) fn declared(counts: Counts, reading: &Reading) -> Counts {
    Counts {
        vertices: counts
            .vertices
            .max(reading.numbered.end - reading.numbered.start),
        ..counts
    }
}

/// Tells the user what was read, and how.
pub(crate) fn describe(console: Console, what: &str, counts: Counts, reading: &Reading) {
    console.say(&format!(
        "{what}: {}, {}; ignored {} and {} ({})",
        counted(declared(counts, reading).vertices, "vertex", "vertices"),
        counted(counts.edges, "edge", "edges"),
        counted(counts.loops, "loop", "loops"),
        counted(counts.repeats, "duplicate row", "duplicate rows"),
        reading.description,
    ));
    for notice in &reading.notices {
        console.say(&format!("note: {notice}"));
    }
}

pub(crate) async fn check(
    comm: &Comm,
    graph: Numbered,
    spanner: Vec<Edge>,
    test: (f64, Coverage),
    console: Console,
) -> Result<Verdict> {
    verify(comm, graph, spanner, test, &|part| {
        console.progress("verifying", part)
    })
    .await
}
