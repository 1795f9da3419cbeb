//! From similarities to lengths.

/// A way to turn a similarity `w`, which is greater for nearer vertices, into a length.
///
/// A length that comes out infinite is no edge. One that comes out negative is an error.
///
/// ```
/// use spanflow::{BackboneOptions, Edges, Transform};
///
/// let calls = [("amy", "bo", 8), ("bo", "cy", 4), ("amy", "cy", 2), ("cy", "di", 0)];
/// let lengths = Edges::from_tuples(&calls).transformed(Transform::Inverse);
/// assert_eq!(lengths.backbone(&BackboneOptions::new())?.kept, [0, 1]);
/// # Ok::<(), spanflow::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Transform {
    /// 1/w, for counts and strengths
    Inverse,
    /// 1/w - 1, for proximities from 0 to 1
    Proximity,
    /// -ln w, for probabilities
    Log,
    /// 1 - w, for similarities up to 1
    Complement,
}

impl Transform {
    /// Whether a length near 0 comes from a similarity near 1. It then has the rounding error of a
    /// number of size 1, however small it is itself.
    pub(crate) fn cancels(self) -> bool {
        self != Self::Inverse
    }

    /// The length for a similarity, which may be infinite, or else what is wrong with it.
    #[inline]
    pub(crate) fn length(self, similarity: f64) -> Result<f64, &'static str> {
        // This makes 0 of −0.
        let w = similarity + 0.0;
        let (length, flaw) = match self {
            Self::Inverse => (1.0 / w, "makes the length 1/w negative"),
            Self::Proximity => (1.0 / w - 1.0, "makes the length 1/w - 1 negative"),
            Self::Log if w < 0.0 => return Err("is negative, and has no logarithm"),
            Self::Log => (0.0 - w.ln(), "makes the length -ln w negative"),
            Self::Complement => (1.0 - w, "makes the length 1 - w negative"),
        };
        match length {
            _ if w.is_nan() => Err("is not a number"),
            _ if length.is_sign_negative() => Err(flaw),
            _ => Ok(length),
        }
    }
}
