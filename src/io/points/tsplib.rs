//! The coordinates of a TSPLIB file: a table of the columns `node`, `x`, `y` and perhaps `z`.

use super::table::{PointTable, Progress, RawPoints};
use super::text::TextTable;
use crate::error::{Error, Result};
use crate::geometry::point_set::Metric;
use crate::io::bytes::content::Content;
use crate::io::bytes::encoding::quote;
use crate::io::detect::coordinates::{ChosenColumns, Heading};
use crate::io::detect::point_rows::PointLayout;
use crate::io::formats::tsplib::{Keywords, is_keyword};
use crate::io::options::ReadOptions;
use crate::io::rows::lines::head::counts;

pub(super) struct TsplibTable {
    rows: TextTable,
    /// The angles are written `degrees.minutes`.
    has_minutes: bool,
}

impl TsplibTable {
    pub fn open(content: Content, options: &ReadOptions) -> Result<Self> {
        let keywords = Keywords::read(&content)?;
        let failed = |cause: String| content.error(cause);
        let kind = keywords.value("EDGE_WEIGHT_TYPE").unwrap_or("EUC_2D");
        let start = keywords.section("NODE_COORD_SECTION").or_else(|cause| {
            let no_points = "it lists distances, and no coordinates; read it without ‹points›";
            (keywords.section("DISPLAY_DATA_SECTION")).map_err(|_| {
                if kind == "EXPLICIT" {
                    no_points.to_owned()
                } else {
                    cause
                }
            })
        });
        let start = start.map_err(failed)?;
        let names: &[&str] = match kind {
            "GEO" | "GEOM" => &["node", "latitude", "longitude"],
            "EUC_2D" | "EUC_3D" | "CEIL_2D" | "ATT" => &["node", "x", "y", "z"],
            _ if options.metric.is_some() => &["node", "x", "y", "z"],
            _ => {
                return Err(failed(format!(
                    "its distances, of the EDGE_WEIGHT_TYPE {}, are neither straight lines nor great \
                     circles; read it without ‹points›, or pass ‹metric euclidean› to measure them anew",
                    quote(kind.as_bytes())
                )));
            }
        };
        let names = names.iter().take(3 + usize::from(kind.ends_with("3D")));
        let heading = Heading {
            names: names.map(|&name| name.to_owned()).collect(),
        };
        let columns = heading.choose(options).map_err(failed)?;
        let dimension = keywords.value("DIMENSION").map_err(failed)?;
        let [declared] = counts(dimension.as_bytes(), "a DIMENSION").map_err(failed)?;
        let mut notices = vec![match columns.metric {
            Metric::Sphere => {
                "lengths are great circles in kilometres, not TSPLIB's rounded distances".to_owned()
            }
            _ => "lengths are exact straight lines, not TSPLIB's rounded distances".to_owned(),
        }];
        let numbering = "the vertices are numbered from 0; ‹id node› keeps the file's numbers";
        notices.extend(columns.id.is_none().then(|| numbering.to_owned()));
        let mut end = content.len();
        content.for_lines(start, |offset, line| {
            if is_keyword(line.trim_ascii_start()) {
                end = offset;
            }
            Ok(end == content.len())
        })?;
        let layout = PointLayout {
            separator: None,
            least_width: heading.names.len(),
            heading,
            columns,
            header: Vec::new(),
            start: start as usize,
            declared: Some(declared),
            first_cells: Vec::new(),
            notices,
        };
        let mut rows = TextTable::new(content, layout);
        rows.end = end;
        Ok(Self {
            rows,
            has_minutes: kind == "GEO",
        })
    }
}

impl PointTable for TsplibTable {
    fn format(&self) -> String {
        "TSPLIB".to_owned()
    }

    fn columns(&self) -> (&Heading, &ChosenColumns) {
        self.rows.columns()
    }

    fn read(&self, points: &mut RawPoints, progress: Progress<'_>) -> Result<()> {
        let before = points.coordinates.len();
        self.rows.read(points, progress)?;
        let angles = points.coordinates[before..].iter_mut();
        for angle in angles.filter(|angle| self.has_minutes && angle.is_finite()) {
            *angle = angle.trunc() + angle.fract() * 100.0 / 60.0;
        }
        Ok(())
    }

    fn error_at(&self, place: u64, cause: &str) -> Error {
        self.rows.error_at(place, cause)
    }
}
