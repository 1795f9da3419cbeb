//! Checking a network on points.

use super::set::Points;
use crate::api::verify::VerifyOptions;
use crate::error::{Error, Result};
use crate::runtime::monitor::checkpoint_at;
use crate::runtime::threads::{on_threads, thread_count};
use crate::spanners::points;

/// The part of a true length by which a stated one may be off, as programs round differently.
const TOLERANCE: f64 = 1e-6;

/// Whether the length that a network states for an edge is that between its points.
pub(crate) fn is_true_length(stated: f64, length: f64) -> bool {
    (stated - length).abs() <= TOLERANCE * length
}

/// Each pair of different points once, with the lower first.
pub(crate) fn distinct_pairs(mut pairs: Vec<[u32; 2]>) -> Vec<[u32; 2]> {
    pairs.retain(|[a, b]| a != b);
    pairs.iter_mut().for_each(|pair| pair.sort_unstable());
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}

/// What the verification of a network on points found. A pair's stretch is its distance in the network,
/// over that between its points. [`Points::verify`] has an example.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PairVerdict {
    /// Whether every edge is between two points and has their length, and every checked pair is within
    /// the stretch.
    pub holds: bool,
    /// The greatest stretch of a pair. It is infinite if the network does not join all points.
    ///
    /// Among over 5,000 places it may be short of the truth in two cases, which never change the verdict: if
    /// it is below 1.001, and by up to 1% if very many pairs tie, as in a lattice.
    pub worst_stretch: f64,
    /// The indices of two points with that stretch, if any pair was measured.
    pub worst_pair: Option<(usize, usize)>,
    /// The mean stretch of [`Self::averaged_pairs`] pairs.
    pub mean_stretch: f64,
    /// The index of the first edge with an end that is no point, or with a wrong length. Nothing is
    /// measured then, and both stretches are NaN.
    pub foreign_edge: Option<usize>,
    /// The number of pairs behind the verdict and the worst stretch.
    pub checked_pairs: u64,
    /// The number of pairs behind the mean, which is of a sample if they are many.
    pub averaged_pairs: u64,
}

impl Points {
    /// Checks any `network` against all pairs of the points, and finds the pair that it stretches most.
    ///
    /// An edge is the indices of two points, and its length or `None`. A length must be the true one to
    /// within a millionth. A violation is no error: it is in the verdict.
    ///
    /// # Errors
    ///
    /// If the options are out of range or ask for a direction; if there are too many points for a check
    /// that must list their pairs; or if the call is cancelled.
    ///
    /// ```
    /// use spanflow::{Metric, Points, VerifyOptions};
    ///
    /// let points = Points::from_rows(&[[0.0, 0.0], [4.0, 0.0], [4.0, 3.0]], Metric::Euclidean)?;
    /// let options = VerifyOptions::stretch(1.2);
    /// let verdict = points.verify(&[(0, 1, None), (1, 2, None)], &options)?;
    /// assert!(!verdict.holds);
    /// assert_eq!((verdict.worst_pair, verdict.worst_stretch), (Some((0, 2)), 1.4));
    /// assert_eq!(points.verify(&[(0, 1, 4.0), (1, 2, 2.0)], &options)?.foreign_edge, Some(1));
    /// # Ok::<(), spanflow::Error>(())
    /// ```
    pub fn verify<L: Copy + Into<Option<f64>>>(
        &self,
        network: &[(usize, usize, L)],
        options: &VerifyOptions,
    ) -> Result<PairVerdict> {
        options.check()?;
        if options.direction.is_directed() {
            return Err(Error::options(
                "‹directed› does not apply to points: a distance is the same both ways",
            ));
        }
        let threads = thread_count(options.threads)?;
        let is_foreign = |&index: &usize| {
            checkpoint_at(index);
            let (a, b, stated) = network[index];
            let is_wrong = |stated| a != b && !is_true_length(stated, self.length(a, b));
            a.max(b) >= self.len() || stated.into().is_some_and(is_wrong)
        };
        let foreign_edge =
            (options.monitor).supervise(|| Ok((0..network.len()).find(is_foreign)))?;
        if foreign_edge.is_some() {
            return Ok(PairVerdict {
                holds: false,
                worst_stretch: f64::NAN,
                worst_pair: None,
                mean_stretch: f64::NAN,
                foreign_edge,
                checked_pairs: 0,
                averaged_pairs: 0,
            });
        }
        let pairs = network.iter().map(|&(a, b, _)| [a as u32, b as u32]);
        let (pairs, test) = (
            distinct_pairs(pairs.collect()),
            (options.stretch, options.coverage),
        );
        let mut copies = on_threads(threads, &options.monitor, async |comm, _| {
            points::verify(comm, &self.labelled.set, &pairs, test).await
        })?;
        let found = copies.swap_remove(0);
        Ok(PairVerdict {
            holds: found.holds,
            worst_stretch: found.worst_stretch,
            worst_pair: (found.worst).map(|([a, b], _)| (a.min(b) as usize, a.max(b) as usize)),
            mean_stretch: found.mean_stretch,
            foreign_edge: None,
            checked_pairs: found.checked,
            averaged_pairs: found.averaged,
        })
    }
}
