//! What the caller says about the input and the output.

use std::path::PathBuf;

use super::bytes::limit::SizeLimit;
use super::format::Format;
use crate::error::Error;
use crate::geometry::point_set::Metric;
use crate::graph::edge::Direction;
use crate::graph::transform::Transform;
use crate::graph::weight::Weight;
use crate::runtime::monitor::Monitor;

/// How to read a graph file. By default the format and the columns are worked out from the file.
/// [`GraphFile`](crate::GraphFile) has an example.
///
/// A column is given by its name, or by its position from 1.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    pub(crate) format: Option<Format>,
    pub(crate) member: Option<String>,
    pub(crate) delimiter: Option<char>,
    pub(crate) header: Option<bool>,
    pub(crate) source: Option<String>,
    pub(crate) target: Option<String>,
    pub(crate) weight: Option<String>,
    pub(crate) unweighted: bool,
    pub(crate) missing_weight: Option<MissingWeight>,
    pub(crate) zeros_as_edges: Option<bool>,
    pub(crate) size_limit: SizeLimit,
    pub(crate) transform: Option<Transform>,
    pub(crate) direction: Direction,
    /// The command was told that its input is points.
    pub(crate) points: bool,
    pub(crate) metric: Option<Metric>,
    pub(crate) coordinates: Option<Vec<String>>,
    pub(crate) id: Option<String>,
    pub(crate) threads: Option<usize>,
    pub(crate) monitor: Monitor,
}

impl ReadOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The format, whatever the file's name and content say.
    #[must_use]
    pub fn with_format(self, format: Format) -> Self {
        Self {
            format: Some(format),
            ..self
        }
    }

    /// The file to read within an archive, or the sheet of a workbook.
    #[must_use]
    pub fn with_member(self, name: &str) -> Self {
        Self {
            member: Some(name.to_owned()),
            ..self
        }
    }

    /// What separates the fields of a row: a tab, a space or an ASCII punctuation mark. For any run of
    /// blanks, give [`Format::EdgeList`] instead.
    #[must_use]
    pub fn with_delimiter(self, delimiter: char) -> Self {
        Self {
            delimiter: Some(delimiter),
            ..self
        }
    }

    /// Whether the first row is a header rather than an edge.
    #[must_use]
    pub fn with_header(self, has_header: bool) -> Self {
        Self {
            header: Some(has_header),
            ..self
        }
    }

    /// Whether a 0 off the diagonal of a dense matrix is an edge of length 0, rather than no edge.
    #[must_use]
    pub fn with_zeros_as_edges(self, are_edges: bool) -> Self {
        Self {
            zeros_as_edges: Some(are_edges),
            ..self
        }
    }

    /// The bytes that even a small file may grow to: unpacked, in memory or in the output. The
    /// default is 256 MiB. A large file may always grow in proportion.
    #[must_use]
    pub fn with_size_limit(self, bytes: u64) -> Self {
        Self {
            size_limit: SizeLimit(bytes),
            ..self
        }
    }

    /// The column of an edge's first end.
    #[must_use]
    pub fn with_source(self, column: &str) -> Self {
        Self {
            source: Some(column.to_owned()),
            ..self
        }
    }

    /// The column of an edge's second end.
    #[must_use]
    pub fn with_target(self, column: &str) -> Self {
        Self {
            target: Some(column.to_owned()),
            ..self
        }
    }

    /// The column or the attribute of the weight.
    #[must_use]
    pub fn with_weight(self, column: &str) -> Self {
        Self {
            weight: Some(column.to_owned()),
            ..self
        }
    }

    /// Whether to give every edge weight 1.
    #[must_use]
    pub fn with_unweighted(self, unweighted: bool) -> Self {
        Self { unweighted, ..self }
    }

    /// What to do with a row whose weight is empty, which is otherwise an error.
    #[must_use]
    pub fn with_missing_weight(self, missing: MissingWeight) -> Self {
        Self {
            missing_weight: Some(missing),
            ..self
        }
    }

    /// Take the weights for similarities, and turn them into lengths. Rows are still written as they
    /// were read, and [`MissingWeight::Use`] gives a similarity.
    #[must_use]
    pub fn with_transform(self, transform: Transform) -> Self {
        Self {
            transform: Some(transform),
            ..self
        }
    }

    /// Whether a row leads only from its source to its target. A row that its format calls undirected
    /// then makes two edges, one each way. Whatever is built from these edges is directed.
    #[must_use]
    pub fn with_directed(self, directed: bool) -> Self {
        Self {
            direction: Direction::of(directed),
            ..self
        }
    }

    /// For [`Points::read`](crate::Points::read), which has an example: how lengths are measured. The
    /// default is the sphere for columns named as latitude and longitude, and otherwise Euclidean.
    #[must_use]
    pub fn with_metric(self, metric: Metric) -> Self {
        Self {
            metric: Some(metric),
            ..self
        }
    }

    /// For [`Points::read`](crate::Points::read), which has an example: the columns of the coordinates.
    /// On the sphere the latitude is first, unless their names say otherwise.
    #[must_use]
    pub fn with_coordinates(self, columns: impl IntoIterator<Item: Into<String>>) -> Self {
        Self {
            coordinates: Some(columns.into_iter().map(Into::into).collect()),
            ..self
        }
    }

    /// For [`Points::read`](crate::Points::read), which has an example: the column that names the points.
    #[must_use]
    pub fn with_id(self, column: &str) -> Self {
        Self {
            id: Some(column.to_owned()),
            ..self
        }
    }

    /// The threads that read the file, and later write it. The default is one for each core.
    #[must_use]
    pub fn with_threads(self, threads: usize) -> Self {
        Self {
            threads: Some(threads),
            ..self
        }
    }

    /// Report the progress of reading and writing to `monitor`, and stop if it is cancelled.
    #[must_use]
    pub fn with_monitor(self, monitor: &Monitor) -> Self {
        Self {
            monitor: monitor.clone(),
            ..self
        }
    }

    /// Refuses what a graph cannot be read with.
    pub(crate) fn check(&self) -> Result<(), Error> {
        self.check_no_points()?;
        self.check_values()
    }

    /// Refuses the settings that are only for points.
    pub(crate) fn check_no_points(&self) -> Result<(), Error> {
        let settings = [
            ("metric", self.metric.is_some()),
            ("coordinates", self.coordinates.is_some()),
            ("id", self.id.is_some()),
        ];
        match settings.into_iter().find(|&(_, is_given)| is_given) {
            Some((name, _)) => Err(Error::options(format!(
                "‹{name}› does not apply to a graph; it goes with ‹points›"
            ))),
            None => Ok(()),
        }
    }

    /// Refuses what points cannot be read with.
    pub(crate) fn check_for_points(&self) -> Result<(), Error> {
        const NO_ENDS: &str =
            "a row is a point and has no ends; ‹coordinates› and ‹id› name its columns";
        const NO_WEIGHTS: &str = "the weight of a pair is the distance between its points";
        let settings = [
            (
                "directed",
                self.direction.is_directed(),
                "a distance is the same both ways",
            ),
            ("source", self.source.is_some(), NO_ENDS),
            ("target", self.target.is_some(), NO_ENDS),
            ("weight", self.weight.is_some(), NO_WEIGHTS),
            ("unweighted", self.unweighted, NO_WEIGHTS),
            ("missing-weight", self.missing_weight.is_some(), NO_WEIGHTS),
            ("transform", self.transform.is_some(), NO_WEIGHTS),
            (
                "zeros",
                self.zeros_as_edges.is_some(),
                "they are no matrix of distances",
            ),
        ];
        if let Some((name, _, reason)) = settings.into_iter().find(|&(_, is_given, _)| is_given) {
            return Err(Error::options(format!(
                "‹{name}› does not apply to points: {reason}"
            )));
        } else if self.coordinates.as_ref().is_some_and(Vec::is_empty) {
            return Err(Error::options(
                "‹coordinates› must name at least one column",
            ));
        }
        self.check_values()
    }

    /// Refuses values that are out of range, or that contradict each other.
    fn check_values(&self) -> Result<(), Error> {
        if let Some(format) = self.format.filter(|format| format.is_map()) {
            let title = format.title();
            return Err(Error::options(format!(
                "‹format›: {title} is only written, and cannot be read"
            )));
        }
        if let Some(MissingWeight::Use(weight)) = self.missing_weight {
            let refuse = |cause: String| Error::options(format!("‹missing-weight›: {cause}"));
            Weight::new(weight).map_err(|cause| refuse(cause.to_string()))?;
            if let Some(Err(flaw)) = self.transform.map(|transform| transform.length(weight)) {
                return Err(refuse(format!("the weight {weight} {flaw}")));
            }
        }
        let can_separate = |mark: char| {
            matches!(mark, ' ' | '\t') || mark.is_ascii_punctuation() && !"\"#%.+-".contains(mark)
        };
        if let Some(mark) = self.delimiter.filter(|&mark| !can_separate(mark)) {
            return Err(Error::options(format!(
                "‹delimiter›: {mark:?} cannot separate fields; give a tab, a space, or a mark that no \
                 number, quote or comment has"
            )));
        }
        let other = match self.transform {
            Some(_) => Some("‹transform›"),
            None => self.weight.as_ref().map(|_| "‹weight›"),
        };
        match other.filter(|_| self.unweighted) {
            Some(other) => Err(Error::options(format!(
                "{other} and ‹unweighted› contradict each other"
            ))),
            None => Ok(()),
        }
    }

    /// The options for a spanner that was converted to `format`, from a file in `from` that these are for.
    pub(crate) fn for_conversion(&self, from: Format, format: Format) -> Self {
        let keeps_ends = (from.is_divisible() || from == Format::Xlsx) && format.has_columns();
        Self {
            format: None,
            delimiter: None,
            header: self.header.filter(|&has_header| has_header && keeps_ends),
            source: self.source.clone().filter(|_| keeps_ends),
            target: self.target.clone().filter(|_| keeps_ends),
            weight: self.weight.clone().filter(|_| format.has_columns()),
            ..self.clone()
        }
    }

    pub(crate) fn separator(&self) -> Option<u8> {
        self.delimiter.map(|mark| mark as u8)
    }

    /// Whether a column is given for an end.
    pub(crate) fn names_ends(&self) -> bool {
        self.source.is_some() || self.target.is_some()
    }

    /// For a format whose first two columns are the ends, whatever the flags say.
    pub(crate) fn with_fixed_ends(&self) -> Self {
        Self {
            source: Some("1".to_owned()),
            target: Some("2".to_owned()),
            ..self.clone()
        }
    }
}

/// What to do with a row whose weight is empty.
///
/// ```
/// use spanflow::{GraphFile, MissingWeight, ReadOptions};
///
/// let file = tempfile::NamedTempFile::new()?;
/// std::fs::write(&file, "from,to,cost\na,b,2\nb,c,\n")?;
/// let options = ReadOptions::new().with_missing_weight(MissingWeight::Use(9.0));
/// assert_eq!(GraphFile::read(&file, &options)?.edge(1), Some(("b", "c", 9.0)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum MissingWeight {
    /// Leave the row out.
    Skip,
    /// Give it this weight.
    Use(f64),
}

/// What the user said about the output.
#[derive(Clone, Debug, Default)]
pub(crate) struct WriteOptions {
    /// Standard output if `None` or `-`.
    pub path: Option<PathBuf>,
    pub format: Option<Format>,
    /// Each process writes the rows that it read to a file of its own.
    pub parts: bool,
    /// Each row gets the columns of its distortion.
    pub distortion: bool,
}
