//! What to check, and what was found.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::graph::edge::RowId;

/// Which edges to look at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Coverage {
    /// All for the verdict and the worst stretch; for the mean, all unless they are many.
    All,
    /// All, for the mean too.
    AllWithMean,
    /// About this many, which proves nothing of the others.
    Sample(u64),
}

/// An edge, as the user would name it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct NamedEdge {
    pub source: String,
    pub target: String,
    pub weight: f64,
    pub row: RowId,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Violation {
    /// The spanner has an edge that the graph lacks, or has with this other weight.
    Foreign(NamedEdge, Option<f64>),
    /// The spanner's distance between the ends of this edge is too long.
    Stretched(NamedEdge, f64),
}

impl fmt::Display for NamedEdge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} {} of weight {}",
            self.source, self.target, self.weight
        )
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Foreign(edge, None) => write!(f, "the spanner's edge {edge} is not in the graph"),
            Self::Foreign(edge, Some(weight)) => {
                write!(
                    f,
                    "the spanner's edge {edge} has weight {weight} in the graph"
                )
            }
            Self::Stretched(edge, distance) if distance.is_infinite() => {
                write!(
                    f,
                    "the worst edge, {edge}, has no path between its ends in the spanner"
                )
            }
            Self::Stretched(edge, distance) => {
                write!(
                    f,
                    "the worst edge, {edge}, has its ends {distance} apart in the spanner"
                )
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Findings {
    pub violation: Option<Violation>,
    pub worst_stretch: f64,
    pub worst_row: Option<RowId>,
    pub mean_stretch: f64,
    /// The edges behind the verdict and the worst stretch.
    pub checked: u64,
    /// The edges behind the mean.
    pub averaged: u64,
}

impl Findings {
    /// No stretch is measured in what is no subgraph.
    pub(super) fn not_a_subgraph(foreign: Violation) -> Self {
        Self {
            violation: Some(foreign),
            worst_stretch: f64::NAN,
            worst_row: None,
            mean_stretch: f64::NAN,
            checked: 0,
            averaged: 0,
        }
    }
}
