//! Points from files and tables, and networks on them written to files.

use std::path::Path;

use super::set::Points;
use crate::advice::{as_method, spell};
use crate::error::{Error, Result};
use crate::geometry::point_set::Metric;
use crate::graph::edge::RawEdge;
use crate::graph::weight::Weight;
use crate::io::detect::coordinates::Heading;
use crate::io::format::Format;
use crate::io::options::{ReadOptions, WriteOptions};
use crate::io::points::read::read_points;
use crate::io::points::write::write_network;
use crate::runtime::monitor::{Monitor, Phase};

/// These need the feature `io`.
impl Points {
    /// Reads a table or a TSPLIB file as the command does with `--points`. It may also be a folder of part
    /// files, or `-` for standard input.
    ///
    /// # Errors
    ///
    /// If it cannot be read as points, with the file, the line and the cause; if an option is one for
    /// edges; or if the call is cancelled.
    ///
    /// ```
    /// use spanflow::{Metric, Options, Points, ReadOptions};
    ///
    /// let folder = tempfile::tempdir()?;
    /// let (wells, pipes) = (folder.path().join("wells.csv"), folder.path().join("pipes.csv"));
    /// std::fs::write(&wells, "name,east,north\nAyr,0,0\nBath,4,0\nCork,4,3\n")?;
    ///
    /// let options = ReadOptions::new().with_coordinates(["east", "north"]).with_id("name");
    /// let points = Points::read(&wells, &options.with_metric(Metric::Euclidean))?;
    /// assert!(points.notices().is_empty());
    /// points.write(&points.spanner(&Options::stretch(1.5))?.edges, &pipes)?;
    /// assert_eq!(std::fs::read_to_string(pipes)?, "source,target,length\nAyr,Bath,4\nBath,Cork,3\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let (monitor, paths) = (&options.monitor, [path.as_ref().to_owned()]);
        let progress = reporter(monitor, Phase::Reading);
        let (labelled, reading) = monitor.supervise(|| read_points(&paths, options, &progress))?;
        let notices = reading.notices;
        Ok(Self { labelled, notices })
    }

    /// What their user should know of how they were read. [`Self::read`] has an example.
    pub fn notices(&self) -> Vec<String> {
        self.notices_spelled(as_method)
    }

    /// As [`Self::notices`], with the settings put as by [`Error::spelled`].
    ///
    /// ```
    /// use spanflow::{Points, ReadOptions};
    ///
    /// let file = tempfile::NamedTempFile::new()?;
    /// std::fs::write(&file, "1 0 0\n2 4 0\n3 4 3\n4 0 3\n")?;
    /// let points = Points::read(&file, &ReadOptions::new())?;
    /// assert!(points.notices_spelled(|name, _| format!("<{name}>"))[0].contains("<id>"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn notices_spelled(&self, spelling: fn(&str, Option<&str>) -> String) -> Vec<String> {
        let notices = self.notices.iter();
        notices.map(|notice| spell(notice, spelling)).collect()
    }

    /// Writes `edges` among the points, in the format that the extension of `path` names: any graph
    /// format, `.geojson` or `.svg`. An earlier file is replaced only once the new one is whole.
    /// [`Self::read`] has an example.
    ///
    /// # Errors
    ///
    /// If an end is no point, a length is invalid, the format cannot hold an id, or writing fails.
    pub fn write(&self, edges: &[(usize, usize, f64)], path: impl AsRef<Path>) -> Result<()> {
        self.write_with(edges, path, None, &Monitor::new())
    }

    /// As [`Self::write`], in any `format` that is given whatever the extension, and under a `monitor`.
    ///
    /// # Errors
    ///
    /// As for [`Self::write`], and if the call is cancelled.
    ///
    /// ```
    /// use spanflow::{Format, Metric, Monitor, Points};
    ///
    /// let points = Points::from_rows(&[[0.0, 0.0], [3.0, 4.0]], Metric::Euclidean)?;
    /// let file = tempfile::NamedTempFile::new()?;
    /// points.write_with(&[(0, 1, 5.0)], &file, Some(Format::Svg), &Monitor::new())?;
    /// assert!(std::fs::read_to_string(&file)?.starts_with("<svg"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn write_with(
        &self,
        edges: &[(usize, usize, f64)],
        path: impl AsRef<Path>,
        format: Option<Format>,
        monitor: &Monitor,
    ) -> Result<()> {
        let checked = |(row, &(a, b, length)): (usize, &(usize, usize, f64))| {
            let weight = match a.max(b) < self.len() {
                true => Weight::new(length),
                false => Err(Error::input(format!(
                    "there are only {} points",
                    self.len()
                ))),
            };
            Ok(RawEdge {
                a: a as u32,
                b: b as u32,
                weight: weight.map_err(|error| error.at_edge(row))?.get(),
                row: row as u64,
            })
        };
        let edges: Vec<RawEdge> = edges
            .iter()
            .enumerate()
            .map(checked)
            .collect::<Result<_>>()?;
        let options = WriteOptions {
            path: Some(path.as_ref().to_owned()),
            format,
            ..WriteOptions::default()
        };
        let progress = reporter(monitor, Phase::Writing);
        monitor.supervise(|| write_network(&self.labelled, &edges, &options, &progress).map(drop))
    }
}

fn reporter(monitor: &Monitor, phase: Phase) -> impl Fn(f64) -> Result<()> {
    move |fraction| {
        monitor.report(phase, fraction);
        monitor.check()
    }
}

/// Which columns of a table in memory hold its points, by their indices. It needs the feature `io`.
///
/// ```
/// use spanflow::{Metric, PointColumns, ReadOptions};
///
/// let columns = PointColumns::choose(["city", "Lon", "Lat"], &ReadOptions::new().with_id("city"))?;
/// assert_eq!((columns.coordinates, columns.id, columns.metric), (vec![2, 1], Some(0), Metric::Sphere));
/// # Ok::<(), spanflow::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PointColumns {
    /// In the order that [`Points::new`] takes.
    pub coordinates: Vec<usize>,
    /// The column that names the points, if the options give one.
    pub id: Option<usize>,
    /// The one that the options give, or else the one that the names suggest.
    pub metric: Metric,
}

impl PointColumns {
    /// Chooses as for a CSV file with this header.
    ///
    /// # Errors
    ///
    /// If `options` name a column that is not there, or leave it unclear which to take.
    pub fn choose(
        names: impl IntoIterator<Item: Into<String>>,
        options: &ReadOptions,
    ) -> Result<Self> {
        options.check_for_points()?;
        let names = names.into_iter().map(Into::into).collect();
        let chosen = Heading { names }.choose(options).map_err(Error::input)?;
        Ok(Self {
            coordinates: chosen.coordinates,
            id: chosen.id,
            metric: chosen.metric,
        })
    }
}
