//! How far a small input may grow: in memory, in a spool or in the output.

/// What any input may grow to, unless the user allows more.
const FLOOR: u64 = 256 << 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SizeLimit(pub u64);

impl Default for SizeLimit {
    fn default() -> Self {
        Self(FLOOR)
    }
}

impl SizeLimit {
    /// Fails if `bytes` are beyond both this limit and `in_proportion`, which is what an input of
    /// this size may come to by ordinary means. The cause goes on from `what`.
    pub fn check(self, what: &str, bytes: u64, in_proportion: u64) -> Result<(), String> {
        let limit = self.0.max(in_proportion);
        match bytes <= limit {
            true => Ok(()),
            false => Err(format!(
                "{what} more than the limit of {} MiB; ‹size-limit SIZE› raises it",
                limit >> 20
            )),
        }
    }
}
