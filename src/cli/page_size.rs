//! The size of the pages that the [heap](super::heap) asks for, learnt from how fast they come.
//!
//! A huge page is cleared in a fraction of a millisecond. It takes many if the kernel must compact
//! memory for it, or if a virtual machine has given its free huge pages back to its host. Small pages
//! are then quicker, while the kernel has some to spare.

use std::sync::Mutex;
use std::time::Duration;

use crate::runtime::team::lock;

/// Clearing a huge page's worth of memory is slow if it takes longer than this.
const SLOW: Duration = Duration::from_millis(2);
/// Memory that comes sooner than this was there already, and tells nothing.
const AT_ONCE: Duration = Duration::from_micros(20);
/// Fewer slow ones in a row may be a thread that had lost its core.
const STREAK: u32 = 3;

#[derive(Clone, Copy)]
enum Stage {
    /// No run has begun.
    Idle,
    Huge,
    Small,
    /// Small pages have become slow too.
    HugeForGood,
}

/// A stage, and the slow clearings in a row that it has seen.
pub(super) struct PageSize(Mutex<(Stage, u32)>);

impl PageSize {
    pub const fn new() -> Self {
        Self(Mutex::new((Stage::Idle, 0)))
    }

    pub fn begin_run(&self) {
        *lock(&self.0) = (Stage::Huge, 0);
    }

    pub fn is_huge(&self) -> bool {
        matches!(lock(&self.0).0, Stage::Huge | Stage::HugeForGood)
    }

    /// Takes note of the time that one clearing took. Returns whether the size has changed.
    pub fn learn(&self, time: Duration) -> bool {
        let (stage, streak) = &mut *lock(&self.0);
        let next = match stage {
            Stage::Huge => Stage::Small,
            Stage::Small => Stage::HugeForGood,
            Stage::Idle | Stage::HugeForGood => return false,
        };
        if time > AT_ONCE {
            *streak = if time > SLOW { *streak + 1 } else { 0 };
        }
        let changes = *streak == STREAK;
        if changes {
            (*stage, *streak) = (next, 0);
        }
        changes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// After each clearing, `H` for huge pages or `s` for small ones, with `!` on a change.
    fn sizes(microseconds: &[u64]) -> String {
        let size = PageSize::new();
        assert!(!size.is_huge());
        size.begin_run();
        let after = |&time: &u64| match (size.learn(Duration::from_micros(time)), size.is_huge()) {
            (false, true) => "H",
            (false, false) => "s",
            (true, true) => "H!",
            (true, false) => "s!",
        };
        microseconds.iter().map(after).collect()
    }

    #[test]
    fn stray_delays_change_nothing() {
        assert_eq!(sizes(&[5000, 5000, 200, 5000, 5000, 200]), "HHHHHH");
    }

    #[test]
    fn slow_huge_pages_give_way_while_small_ones_are_quick() {
        assert_eq!(sizes(&[5000, 1, 5000, 5000, 700, 700]), "HHHs!ss");
        assert_eq!(sizes(&[5000; 10]), "HHs!ssH!HHHH");
    }
}
