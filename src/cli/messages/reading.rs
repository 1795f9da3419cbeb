//! What reading a graph found, in words.

use super::console::{Console, counted};
use crate::graph::sharded::shard::Counts;
use crate::io::parallel::read_rows::Reading;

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
    console.note(&reading.notices);
}
