//! A range of a file that can be read on its own, and the ids of its rows.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::graph::edge::RowId;
use crate::io::bytes::listing::MOST_FILES;

/// A row's id is its file's number, above this many bits for its place in the file.
pub(crate) const PLACE_BITS: u32 = 62 - MOST_FILES.ilog2();

/// The most bytes or rows in a file.
pub(crate) const MOST_PLACES: u64 = 1 << PLACE_BITS;

/// A range of one file: of bytes, or of row numbers in a format without lines.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stripe {
    pub file: usize,
    /// The id of a row is this plus its place.
    pub base: RowId,
    pub range: Range<u64>,
    /// The first line continues a quoted field.
    pub starts_quoted: bool,
    pub ends_quoted: bool,
}

/// Where a file's rows lie. It is cut at the multiples of 2^`shift`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Extent {
    pub body: Range<u64>,
    pub shift: u32,
}

impl Extent {
    /// Cuts `body` so that each worker gets a few stripes, with sizes within the given powers of 2.
    pub fn new(body: Range<u64>, workers: usize, least: u32, most: u32) -> Self {
        let size = (body.end - body.start) / (4 * workers as u64);
        let shift = size.max(1).ilog2().clamp(least, most);
        Self { body, shift }
    }

    pub fn stripes(&self) -> usize {
        match self.body.is_empty() {
            true => 0,
            false => self.index(self.body.end - 1) + 1,
        }
    }

    pub fn index(&self, place: u64) -> usize {
        ((place >> self.shift) - (self.body.start >> self.shift)) as usize
    }
}
