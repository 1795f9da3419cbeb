//! Points as the user gave them, checked.

use super::space::{Space, Vector, on_sphere};

/// Coordinates beyond this in size are refused, and those below the next count as 0. The squares of all
/// differences are then ordinary numbers.
const LARGEST: f64 = 1e140;
const SMALLEST: f64 = 1e-135;

/// Pairs of points are packed into 62 bits.
const MAX_POINTS: usize = 1 << 30;

/// How the length between two points is measured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Metric {
    /// Along a straight line
    #[default]
    Euclidean,
    /// Along a great circle of the Earth, in kilometres, from latitude and longitude in degrees
    Sphere,
}

/// Why some coordinates were refused, and the point at fault if it is one.
#[derive(Debug)]
pub(crate) struct BadPoint {
    pub index: Option<usize>,
    pub cause: String,
}

#[derive(Clone)]
pub(crate) struct PointSet {
    /// One point after another.
    coordinates: Vec<f64>,
    dimensions: usize,
    metric: Metric,
    ranks: Option<Vec<u32>>,
}

impl PointSet {
    /// The points have `dimensions` consecutive coordinates each: on the sphere, latitude and longitude.
    pub fn new(coordinates: Vec<f64>, dimensions: usize, metric: Metric) -> Result<Self, BadPoint> {
        let refuse = |index, cause: String| Err(BadPoint { index, cause });
        if dimensions == 0 || !coordinates.len().is_multiple_of(dimensions) {
            return refuse(
                None,
                "all points must have the same number of coordinates, and at least one".into(),
            );
        } else if metric == Metric::Sphere && dimensions != 2 {
            return refuse(
                None,
                format!(
                    "a point on the sphere has a latitude and a longitude, not {dimensions} coordinates"
                ),
            );
        } else if coordinates.len() / dimensions > MAX_POINTS {
            return refuse(None, format!("there are more than {MAX_POINTS} points"));
        }
        for (index, point) in coordinates.chunks_exact(dimensions).enumerate() {
            let cause = match point.iter().find(|x| x.is_nan() || x.abs() > LARGEST) {
                Some(x) if x.is_finite() => {
                    format!("the coordinate {x:e} is beyond ±{LARGEST:e}; scale the points down")
                }
                Some(x) => format!("the coordinate {x} is not a finite number"),
                None if metric == Metric::Sphere && point[0].abs() > 90.0 => format!(
                    "the latitude {} is beyond ±90; the columns may be swapped, as latitude comes first",
                    point[0]
                ),
                None => continue,
            };
            return refuse(Some(index), cause);
        }
        let largest = coordinates
            .iter()
            .fold(0.0, |largest: f64, x| largest.max(x.abs()));
        if metric == Metric::Euclidean && largest > 0.0 && largest * f64::EPSILON < SMALLEST {
            return refuse(
                None,
                format!("no coordinate is above {largest:e} in size; scale the points up"),
            );
        }
        Ok(Self {
            coordinates,
            dimensions,
            metric,
            ranks: None,
        })
    }

    /// Has ties between equal lengths go by these ranks, one for each point, and not by index.
    pub fn with_ranks(self, ranks: Vec<u32>) -> Self {
        debug_assert_eq!(ranks.len(), self.len());
        Self {
            ranks: Some(ranks),
            ..self
        }
    }

    pub fn len(&self) -> usize {
        self.coordinates.len() / self.dimensions
    }

    pub fn dimensions(&self) -> usize {
        self.dimensions
    }

    pub fn metric(&self) -> Metric {
        self.metric
    }

    /// As it was given.
    pub fn point(&self, index: usize) -> &[f64] {
        &self.coordinates[index * self.dimensions..][..self.dimensions]
    }

    pub fn rank(&self, index: usize) -> u32 {
        self.ranks
            .as_ref()
            .map_or(index as u32, |ranks| ranks[index])
    }

    /// `None` in more than three dimensions.
    pub fn space(&self) -> Option<Space> {
        match (self.metric, self.dimensions) {
            (Metric::Sphere, _) => Some(Space::Sphere),
            (_, 1 | 2) => Some(Space::Plane),
            (_, 3) => Some(Space::Solid),
            _ => None,
        }
    }

    /// A point in its [`Self::space`], which it must have.
    pub fn vector(&self, index: usize) -> Vector {
        let point = self.point(index);
        match self.metric {
            Metric::Sphere => on_sphere(point[0], point[1]).map(flushed),
            Metric::Euclidean => {
                [0, 1, 2].map(|axis| point.get(axis).copied().map_or(0.0, flushed))
            }
        }
    }

    /// Adds a point's coordinates to `bits`, such that two points get the same just if their length is 0.
    pub fn push_bits(&self, index: usize, bits: &mut Vec<u64>) {
        match self.metric {
            Metric::Sphere => bits.extend(self.vector(index).map(f64::to_bits)),
            Metric::Euclidean => {
                bits.extend(self.point(index).iter().map(|&x| flushed(x).to_bits()))
            }
        }
    }

    pub fn length(&self, [a, b]: [usize; 2]) -> f64 {
        if let Some(space) = self.space() {
            return space.length(self.vector(a), self.vector(b));
        }
        let pairs = self.point(a).iter().zip(self.point(b));
        let differences = pairs.map(|(&x, &y)| flushed(x) - flushed(y));
        differences.map(|x| x * x).sum::<f64>().sqrt()
    }
}

/// A coordinate as it is measured. This also makes −0 into 0.
fn flushed(x: f64) -> f64 {
    if x.abs() < SMALLEST { 0.0 } else { x }
}
