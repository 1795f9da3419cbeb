//! The ways to choose cluster centres.

/// How cluster centres are chosen. The stretch bound is the same for both.
///
/// ```
/// use spanflow::{Options, Sampling};
///
/// let as_in_the_paper = Options::stretch(7.0).with_sampling(Sampling::Uniform);
/// assert!(spanflow::spanner(&[(1, 2, 1.0)], &as_in_the_paper).is_ok());
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Sampling {
    /// Favour vertices of more than the mean degree, which keeps fewer edges.
    #[default]
    Hubs,
    /// Treat all vertices alike, as the paper does.
    Uniform,
}
