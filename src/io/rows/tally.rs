//! Counts of what reading met.

use serde::{Deserialize, Serialize};

/// Counts of what a worker met among its rows.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Tally {
    /// All rows, the skipped ones included.
    pub rows: u64,
    /// Rows without a weight, which were skipped or given one.
    pub weightless: u64,
    /// Rows with a name that is not UTF-8.
    pub recoded: u64,
    /// Rows that are no edge, as a transform made their length infinite.
    pub infinite: u64,
    /// Rows that made an edge each way.
    pub doubled: u64,
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.rows += other.rows;
        self.weightless += other.weightless;
        self.recoded += other.recoded;
        self.infinite += other.infinite;
        self.doubled += other.doubled;
    }
}
