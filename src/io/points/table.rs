//! One open file of points, whatever its format.

use crate::error::{Error, Result};
use crate::geometry::labelled::Ids;
use crate::io::detect::coordinates::{ChosenColumns, Heading};

/// The points of all files so far, before they are checked.
#[derive(Default)]
pub(super) struct RawPoints {
    pub coordinates: Vec<f64>,
    pub ids: Ids,
    /// Where each point is in its file, for [`PointTable::error_at`].
    pub places: Vec<u64>,
    pub notices: Vec<String>,
}

impl RawPoints {
    pub fn note(&mut self, notice: impl Into<String>) {
        let notice = notice.into();
        if !self.notices.contains(&notice) {
            self.notices.push(notice);
        }
    }
}

/// Is told the part of a file that has been read, and fails if the call is cancelled.
pub(crate) type Progress<'a> = &'a dyn Fn(f64) -> Result<()>;

pub(super) trait PointTable {
    /// The format, in words.
    fn format(&self) -> String;

    fn columns(&self) -> (&Heading, &ChosenColumns);

    /// Adds all its points.
    fn read(&self, points: &mut RawPoints, progress: Progress<'_>) -> Result<()>;

    /// An error that names the file, and the line or the row of a place.
    fn error_at(&self, place: u64, cause: &str) -> Error;
}
