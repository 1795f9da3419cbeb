//! Counts of what reading met.

use serde::{Deserialize, Serialize};

use super::padded::PaddedNames;

/// Counts of what a worker met among its rows.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Tally {
    /// All rows, the skipped ones included.
    pub rows: u64,
    /// Rows without a weight, which were skipped or given one.
    pub weightless: u64,
    /// Rows, or blocks of them, that are not UTF-8.
    pub recoded: u64,
    /// Rows that are no edge, as a transform made their length infinite.
    pub infinite: u64,
    /// Rows that made an edge each way.
    pub doubled: u64,
    /// Rows that repeat the header, and were skipped.
    pub headers: u64,
    /// Comments that look like rows, and rows that look like comments.
    pub rowlike_comments: u64,
    pub marked_rows: u64,
    /// Weights such as `1,200` after first rows that had no decimal comma.
    pub doubtful_commas: u64,
    pub padded: PaddedNames,
}

impl std::ops::AddAssign<&Self> for Tally {
    fn add_assign(&mut self, other: &Self) {
        self.rows += other.rows;
        self.weightless += other.weightless;
        self.recoded += other.recoded;
        self.infinite += other.infinite;
        self.doubled += other.doubled;
        self.headers += other.headers;
        self.rowlike_comments += other.rowlike_comments;
        self.marked_rows += other.marked_rows;
        self.doubtful_commas += other.doubtful_commas;
        self.padded.join(&other.padded);
    }
}
