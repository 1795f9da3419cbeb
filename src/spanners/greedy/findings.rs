//! What the searches of a trial found, and the fates that follow from it.
//!
//! A candidate is searched for in the spanner plus all earlier candidates that are not yet dropped.
//! With no path even there, it is kept. With a path, it is dropped if the candidates on the path are
//! kept, or if the path stays short enough with each dropped one replaced by its own.

use bytemuck::{Pod, Zeroable};

use super::docket::Docket;
use crate::paths::adjacency::arcs::Tag;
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

/// The latest finding for each tag. A leader keeps this.
pub(super) struct Record(Vec<Finding>);

impl Record {
    pub fn new(candidates: usize) -> Self {
        Self(vec![Finding::zeroed(); candidates + 1])
    }

    #[inline]
    pub fn file(&mut self, finding: Finding) {
        self.0[finding.tag as usize] = finding;
    }

    /// Decides a candidate, if its finding and the fates of the earlier ones allow.
    #[inline]
    pub fn rule(&mut self, docket: &Docket, tag: Tag, limits: Limits) -> Ruling {
        let Finding {
            length,
            count,
            witnesses,
            ..
        } = self.0[tag as usize];
        let Some(witnesses) = witnesses.get(..count as usize) else {
            return Ruling::Void;
        };
        let (mut bound, mut replaced, mut deferred) = (length, false, false);
        for &witness in witnesses {
            if docket.is_dropped(witness) {
                bound += (self.0[witness as usize].length - docket.get(witness).weight).max(0.0);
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
        self.0[tag as usize].length = bound;
        docket.decide(tag, length.is_infinite());
        Ruling::Decided
    }
}
