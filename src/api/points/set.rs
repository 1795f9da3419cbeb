//! Points in memory.

use std::fmt;

use crate::error::{Error, Result};
use crate::geometry::labelled::{Ids, LabelledPoints};
use crate::geometry::point_set::{BadPoint, Metric, PointSet};

/// Points in the plane, in space or on the globe. They stand for the graph of all their pairs, each
/// weighing its distance, which in up to three dimensions is not listed. A point's vertex is its index.
///
/// ```
/// use spanflow::{Metric, Options, Points, VerifyOptions};
///
/// let corners = [[0.0, 0.0], [4.0, 0.0], [4.0, 3.0]];
/// let points = Points::from_rows(&corners, Metric::Euclidean)?;
/// assert_eq!((points.len(), points.dimensions(), points.metric()), (3, 2, Metric::Euclidean));
/// assert_eq!((points.point(2), points.length(0, 2)), (&[4.0, 3.0][..], 5.0));
///
/// let built = points.spanner(&Options::stretch(1.5))?;
/// assert_eq!(built.edges, [(0, 1, 4.0), (1, 2, 3.0)]);
/// assert_eq!(points.verify(&built.edges, &VerifyOptions::stretch(1.5))?.worst_stretch, 1.4);
/// # Ok::<(), spanflow::Error>(())
/// ```
pub struct Points {
    pub(in crate::api) labelled: LabelledPoints,
    /// What the user should know of how they were read, with its settings marked.
    pub(super) notices: Vec<String>,
}

impl Points {
    /// From the coordinates of one point after another. On the sphere a point is its latitude and its
    /// longitude, in degrees.
    ///
    /// # Errors
    ///
    /// If the coordinates are no whole number of points, one is not finite, or a latitude is beyond 90.
    ///
    /// ```
    /// use spanflow::{Metric, Points};
    ///
    /// let paris_and_rome = Points::new(vec![48.86, 2.35, 41.89, 12.48], 2, Metric::Sphere)?;
    /// assert_eq!(paris_and_rome.length(0, 1).round(), 1106.0);
    /// assert!(Points::new(vec![139.69, 35.69], 2, Metric::Sphere).is_err());
    /// # Ok::<(), spanflow::Error>(())
    /// ```
    pub fn new(coordinates: Vec<f64>, dimensions: usize, metric: Metric) -> Result<Self> {
        let set = PointSet::new(coordinates, dimensions, metric).map_err(refusal)?;
        Ok(Self {
            labelled: LabelledPoints::numbered(set),
            notices: Vec::new(),
        })
    }

    /// As [`Self::new`], from a row for each point. [`Points`] has an example.
    ///
    /// # Errors
    ///
    /// As for [`Self::new`].
    pub fn from_rows<const N: usize>(rows: &[[f64; N]], metric: Metric) -> Result<Self> {
        Self::new(rows.as_flattened().to_vec(), N, metric)
    }

    /// Gives each point an id. Files name the points by these, and ties between equal lengths are broken
    /// as among vertices with these names. Calls still take and give indices.
    ///
    /// # Errors
    ///
    /// If there is not one id for each point, or one is empty or repeated.
    ///
    /// ```
    /// use spanflow::{Metric, Points};
    ///
    /// let line = || Points::from_rows(&[[0.0], [2.5]], Metric::Euclidean);
    /// assert_eq!(line()?.with_ids(["Ayr", "Bath"])?.id(1), Some("Bath"));
    /// assert_eq!(line()?.id(1), None);
    /// assert!(line()?.with_ids(["Ayr", "Ayr"]).is_err());
    /// # Ok::<(), spanflow::Error>(())
    /// ```
    pub fn with_ids(self, ids: impl IntoIterator<Item: AsRef<str>>) -> Result<Self> {
        let mut all = Ids::default();
        ids.into_iter().for_each(|id| all.push(id.as_ref()));
        let labelled = LabelledPoints::with_ids(self.labelled.set, all).map_err(refusal)?;
        Ok(Self { labelled, ..self })
    }

    /// The number of points, with each copy of one.
    pub fn len(&self) -> usize {
        self.labelled.set.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of coordinates of a point.
    pub fn dimensions(&self) -> usize {
        self.labelled.set.dimensions()
    }

    /// How lengths are measured.
    pub fn metric(&self) -> Metric {
        self.labelled.set.metric()
    }

    /// A point's coordinates.
    ///
    /// # Panics
    ///
    /// If there is no point with this index.
    pub fn point(&self, index: usize) -> &[f64] {
        self.labelled.set.point(index)
    }

    /// A point's id, if there is such a point and the points have ids. [`Self::with_ids`] has an example.
    pub fn id(&self, index: usize) -> Option<&str> {
        let ids = self.labelled.ids().filter(|_| index < self.len());
        ids.map(|ids| ids.get(index))
    }

    /// The distance between two points. On the sphere it is in kilometres.
    ///
    /// # Panics
    ///
    /// If an index is that of no point.
    pub fn length(&self, first: usize, second: usize) -> f64 {
        self.labelled.set.length([first, second])
    }
}

fn refusal(BadPoint { index, cause }: BadPoint) -> Error {
    Error::input(match index {
        Some(index) => format!("point {index}: {cause}"),
        None => cause,
    })
}

impl fmt::Debug for Points {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Points")
            .field("len", &self.len())
            .field("dimensions", &self.dimensions())
            .field("metric", &self.metric())
            .finish_non_exhaustive()
    }
}
