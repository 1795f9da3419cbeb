//! The results of speculative searches, and their validation.
//!
//! A candidate is searched for in the spanner plus all earlier candidates that are not yet dropped.
//! With no path even there, it is kept. With a path, it is dropped if the candidates on the path are
//! kept, or if the path stays short enough with each dropped one replaced by its own.

use bytemuck::{Pod, Zeroable};

use super::window::Window;
use crate::paths::adjacency::neighbors::Tag;
use crate::runtime::table::Table;
use crate::spanners::filtering::limits::Limits;

/// A path over more undecided candidates than this is searched for again, when there are fewer.
const MAX_DEPENDENCIES: usize = 6;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct SearchResult {
    /// Infinite if there is no path. For a dropped candidate, a bound on its ends' true distance.
    length: f64,
    tag: Tag,
    /// The number of undecided candidates on the path, and the first few of them.
    count: u32,
    dependencies: [Tag; MAX_DEPENDENCIES],
}

impl SearchResult {
    pub fn new(tag: Tag, length: Option<f64>) -> Self {
        Self {
            length: length.unwrap_or(f64::INFINITY),
            tag,
            ..Self::zeroed()
        }
    }

    pub fn has_path(&self) -> bool {
        self.length.is_finite()
    }

    #[inline]
    pub fn depend_on(&mut self, tag: Tag) {
        debug_assert!(tag < self.tag, "a path uses only earlier candidates");
        if let Some(place) = self.dependencies.get_mut(self.count as usize) {
            *place = tag;
        }
        self.count += 1;
    }
}

#[derive(PartialEq, Eq)]
pub(super) enum Validity {
    /// The candidate is now kept or dropped.
    Decided,
    /// The result depends on a candidate that is undecided.
    Pending,
    /// The candidate must be searched for again.
    Invalid,
}

/// The latest result for each tag. Any worker of a team may record one, and its leader validates them.
pub(super) struct Results(Table<SearchResult>);

impl Results {
    pub fn new(candidates: usize) -> Self {
        Self(Table::zeroed(candidates + 1))
    }

    #[inline]
    pub fn record(&self, result: SearchResult) {
        self.0.set(result.tag, result);
    }

    /// Decides a candidate, if its result and the decisions on the earlier ones allow.
    #[inline]
    pub fn validate(&self, window: &Window, tag: Tag, limits: Limits) -> Validity {
        let result = self.0.get(tag);
        debug_assert!(result.tag == tag, "every open candidate has had a search");
        let Some(dependencies) = result.dependencies.get(..result.count as usize) else {
            return Validity::Invalid;
        };
        let (mut length, mut has_replaced, mut is_pending) = (result.length, false, false);
        for &other in dependencies {
            if window.is_dropped(other) {
                length += (self.0.get(other).length - window.get(other).edge().weight).max(0.0);
                has_replaced = true;
            } else {
                is_pending |= !window.is_kept(other);
            }
        }
        length = limits.rounding.at_most(length);
        if has_replaced && length > limits.of(window.get(tag).edge().weight).surely {
            return Validity::Invalid;
        } else if is_pending {
            return Validity::Pending;
        }
        if length != result.length {
            self.record(SearchResult { length, ..result });
        }
        window.decide(tag, !result.has_path());
        Validity::Decided
    }
}
