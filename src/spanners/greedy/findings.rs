//! What the searches of a trial found, and the fates that follow from it.
//!
//! A candidate is searched for in the spanner plus all earlier candidates that are not yet dropped.
//! With no path even there, it is kept. With a path, it is dropped if the candidates on the path are
//! kept, or if the path stays short enough with each dropped one replaced by its own.

use bytemuck::{Pod, Zeroable};

use super::docket::Docket;
use crate::paths::adjacency::arcs::Tag;
use crate::runtime::table::Table;
use crate::spanners::sifting::limits::Limits;

/// A path over more candidates than this is searched for again later, when fewer are undecided.
const WITNESSES: usize = 6;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Finding {
    /// Infinite if there is no path. For a dropped candidate, a bound on its ends' true distance.
    length: f64,
    pub tag: Tag,
    /// The undecided candidates on the path, and the first few of them.
    count: u32,
    witnesses: [Tag; WITNESSES],
}

impl Finding {
    pub fn new(tag: Tag, length: Option<f64>) -> Self {
        Self {
            length: length.unwrap_or(f64::INFINITY),
            tag,
            ..Self::zeroed()
        }
    }

    #[inline]
    pub fn rest_on(&mut self, witness: Tag) {
        if let Some(place) = self.witnesses.get_mut(self.count as usize) {
            *place = witness;
        }
        self.count += 1;
    }
}

#[derive(PartialEq, Eq)]
pub(super) enum Ruling {
    Decided,
    /// It rests on a candidate that is undecided.
    Deferred,
    /// It must be searched for again.
    Void,
}

/// The latest finding for each tag. Any worker of a team may file one, and its leader rules.
pub(super) struct Record(Table<Finding>);

impl Record {
    pub fn new(candidates: usize) -> Self {
        Self(Table::zeroed(candidates + 1))
    }

    #[inline]
    pub fn file(&self, finding: Finding) {
        self.0.set(finding.tag, finding);
    }

    /// Decides a candidate, if its finding and the fates of the earlier ones allow.
    #[inline]
    pub fn rule(&self, docket: &Docket, tag: Tag, limits: Limits) -> Ruling {
        let finding = self.0.get(tag);
        let Some(witnesses) = finding.witnesses.get(..finding.count as usize) else {
            return Ruling::Void;
        };
        let (mut bound, mut replaced, mut deferred) = (finding.length, false, false);
        for &witness in witnesses {
            if docket.is_dropped(witness) {
                bound += (self.0.get(witness).length - docket.get(witness).weight).max(0.0);
                replaced = true;
            } else {
                deferred |= !docket.is_kept(witness);
            }
        }
        bound = limits.rounding.at_most(bound);
        if replaced && bound > limits.surely(docket.get(tag).weight) {
            return Ruling::Void;
        } else if deferred {
            return Ruling::Deferred;
        }
        if bound != finding.length {
            self.file(Finding {
                length: bound,
                ..finding
            });
        }
        docket.decide(tag, finding.length.is_infinite());
        Ruling::Decided
    }
}
