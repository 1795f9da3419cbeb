//! Off switches for the techniques that make greedy faster and never change its result.
//!
//! `bench/run ablation` measures each by turning it off, and tests force one by turning off others.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub(crate) enum Accelerator {
    // Filters.
    Closure,
    Landmarks,
    LandmarkStep,
    QuantizedLandmarks,
    ForestPath,
    WeightMatrix,
    ClusterGraph,
    // Searches.
    OneToMany,
    QuantizedSearch,
    MidpointSearch,
    HubTree,
    AStar,
    // Scheduling.
    Refilter,
}

impl Accelerator {
    /// Notes that it has just done its job, for tests to assert. Outside tests this is nothing.
    #[inline(always)]
    pub fn note_use(self) {
        #[cfg(test)]
        USED.set(USED.get().with(self));
    }
}

/// A set of accelerators.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Accelerators(u32);

impl Accelerators {
    pub const ALL: Self = Self(u32::MAX);

    pub fn has(self, accelerator: Accelerator) -> bool {
        self.0 >> accelerator as u32 & 1 == 1
    }

    pub fn without(self, accelerator: Accelerator) -> Self {
        Self(self.0 & !(1 << accelerator as u32))
    }

    pub fn with(self, accelerator: Accelerator) -> Self {
        Self(self.0 | 1 << accelerator as u32)
    }

    #[cfg(test)]
    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

#[cfg(test)]
thread_local! {
    /// Those that have done their job on this thread.
    pub(crate) static USED: std::cell::Cell<Accelerators> = Default::default();
}
