//! What a filter needs to know to decide whether it is worth its cost. All is in units of search work.

use crate::paths::search::bounded::SEARCH_START;

/// What it costs to leave edges to the searches, going by the last batches.
#[derive(Clone, Copy)]
pub(crate) struct SearchCosts {
    /// The work for an edge that turns out to be spanned, which a filter saves by dropping it.
    pub per_spanned: f64,
    /// The part of the edges that turn out so.
    pub spanned_share: f64,
}

impl Default for SearchCosts {
    fn default() -> Self {
        Self {
            per_spanned: SEARCH_START,
            spanned_share: 0.5,
        }
    }
}

impl SearchCosts {
    /// What a perfect filter would save on so many edges.
    pub fn at_stake(self, edges: u64) -> f64 {
        edges as f64 * self.spanned_share * self.per_spanned
    }
}
