//! From paths to points.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::table::{PointTable, Progress, RawPoints};
use super::text::TextTable;
use super::tsplib::TsplibTable;
use crate::error::{Error, Result};
use crate::geometry::labelled::LabelledPoints;
use crate::geometry::point_set::{BadPoint, Metric, PointSet};
use crate::io::bytes::binary::Container;
use crate::io::bytes::content::Content;
use crate::io::bytes::listing::{self, Entry};
use crate::io::bytes::unpack::Opener;
use crate::io::detect::format::{announced, may_be_one_line};
use crate::io::detect::point_rows::layout;
use crate::io::format::Format;
use crate::io::options::ReadOptions;
use crate::io::rows::lines::fields::lines;
use crate::io::rows::lines::head;

/// How points were read, in words.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct PointReading {
    /// With its packing and its number of files.
    pub format: String,
    /// The part that each column in use plays.
    pub columns: String,
    pub unused_columns: Vec<String>,
    pub notices: Vec<String>,
}

/// One file of the input.
struct PointFile {
    name: String,
    /// `None` if it is blank, as some parts of a table are.
    table: Option<Box<dyn PointTable>>,
    /// The packing and the encoding that were undone.
    wrappers: Vec<&'static str>,
    is_sheet: bool,
    notices: Vec<String>,
}

#[cfg(feature = "io-archives")]
impl crate::io::files::archives::Member for PointFile {
    fn notices(&mut self) -> &mut Vec<String> {
        &mut self.notices
    }

    fn mark_as_sheet(&mut self, _: &Path) {
        self.is_sheet = true;
    }
}

/// Reads files, folders of part files and pipes; `-` is standard input.
pub(crate) fn read_points(
    paths: &[PathBuf],
    options: &ReadOptions,
    progress: Progress<'_>,
) -> Result<(LabelledPoints, PointReading)> {
    options.check_for_points()?;
    let entries = listing::list(paths)?;
    let mut opener = Opener::new(may_be_one_line, options.size_limit);
    let (mut raw, mut first) = (RawPoints::default(), None::<(String, PointReading)>);
    // Each table, with the number of points before it.
    let mut tables: Vec<(usize, Box<dyn PointTable>)> = Vec::new();
    for (done, entry) in entries.iter().enumerate() {
        let file = open(&mut opener, entry, options)?;
        let Some(table) = file.table else { continue };
        let format = match file.is_sheet {
            true => Format::Xlsx.title().to_owned(),
            false => table.format(),
        };
        let reading = describe(
            &*table,
            [&[&*format], &file.wrappers[..]].concat().join(", "),
        );
        let (name, expected) = first.get_or_insert_with(|| (file.name.clone(), reading.clone()));
        if reading.columns != expected.columns {
            return Err(Error::input(format!(
                "{name} and {} cannot be parts of one table: one has {}, and the other has {}",
                file.name, expected.columns, reading.columns
            )));
        }
        file.notices.into_iter().for_each(|notice| raw.note(notice));
        let before = raw.places.len();
        table.read(&mut raw, &|part| {
            progress((done as f64 + part) / entries.len() as f64)
        })?;
        tables.push((before, table));
    }
    let Some((name, mut reading)) = first else {
        let name = entries[0].name();
        return Err(Error::input(format!("{name}: it holds no points")));
    };
    if entries.len() > 1 {
        reading.format += &format!(", {} files", entries.len());
    }
    reading.notices = raw.notices;
    let locate = |bad: BadPoint| match bad.index {
        Some(index) => {
            let file = tables.partition_point(|&(before, _)| before <= index) - 1;
            tables[file].1.error_at(raw.places[index], &bad.cause)
        }
        None => Error::input(format!("{name}: {}", bad.cause)),
    };
    let (_, columns) = tables[0].1.columns();
    raw.coordinates.shrink_to_fit();
    let set = PointSet::new(raw.coordinates, columns.coordinates.len(), columns.metric);
    let points = set.and_then(|set| match columns.id {
        Some(_) => LabelledPoints::with_ids(set, raw.ids),
        None => Ok(LabelledPoints::numbered(set)),
    });
    Ok((points.map_err(locate)?, reading))
}

/// The name of one of the axes of some points.
pub(crate) fn axis_name(metric: Metric, axis: usize) -> String {
    let names: &[&str] = match metric {
        Metric::Sphere => &["latitude", "longitude"],
        _ => &["x", "y", "z"],
    };
    (names.get(axis)).map_or_else(|| format!("x{}", axis + 1), |&name| name.to_owned())
}

fn describe(table: &dyn PointTable, format: String) -> PointReading {
    let (heading, columns) = table.columns();
    let axes = (0..).map(|axis| axis_name(columns.metric, axis));
    let roles = axes.zip(columns.coordinates.iter().copied());
    let roles = Vec::from_iter(roles.chain(columns.id.map(|id| ("id".to_owned(), id))));
    let in_words = |(role, column): &(String, usize)| format!("{role} {}", heading.title(*column));
    let is_unused = |column: &usize| roles.iter().all(|(_, used)| used != column);
    let unused = (0..heading.names.len()).filter(is_unused);
    PointReading {
        format,
        columns: Vec::from_iter(roles.iter().map(in_words)).join(", "),
        unused_columns: unused.map(|column| heading.title(column)).collect(),
        notices: Vec::new(),
    }
}

fn open(opener: &mut Opener, entry: &Entry, options: &ReadOptions) -> Result<PointFile> {
    let content = opener.open(entry)?;
    match Container::of(&content.read(0..512)?) {
        #[cfg(feature = "io-archives")]
        Some(kind @ (Container::Zip | Container::Tar)) => {
            let opened =
                crate::io::files::archives::open(opener, content, kind, options, &open_plain);
            Ok(opened?.0)
        }
        #[cfg(not(feature = "io-archives"))]
        Some(kind @ (Container::Zip | Container::Tar)) => Err(
            crate::io::bytes::compression::left_out(&content.name, kind.title(), "archives"),
        ),
        _ => open_plain(content, options),
    }
}

/// Opens what is no archive.
fn open_plain(content: Content, options: &ReadOptions) -> Result<PointFile> {
    let refusal = |what: &str| {
        content.error(format!(
            "it is {what}, and ‹points› are read from tables (text, CSV, Parquet or xlsx) and from TSPLIB"
        ))
    };
    let named = Format::of_path(&content.path);
    let format = match options.format {
        None => announced(&content.read(0..1 << 16)?).map_err(refusal)?,
        given => given,
    };
    let format = format.or(named.filter(|&named| named == Format::Tsplib));
    format.map_or(Ok(()), |format| format.check(&content.name))?;
    let (name, wrappers) = (content.name.clone(), content.wrappers.clone());
    let table: Option<Box<dyn PointTable>> = match format {
        #[cfg(feature = "io-parquet")]
        Some(Format::Parquet) => Some(Box::new(super::parquet::ParquetTable::open(
            content, options,
        )?)),
        Some(Format::Tsplib) => Some(Box::new(TsplibTable::open(content, options)?)),
        None | Some(Format::EdgeList | Format::Csv | Format::Tsv) => {
            let head = head::read(&content)?;
            match lines(&head).all(|(_, line)| line.is_empty())
                && head.len() as u64 == content.len()
            {
                true => None,
                false => {
                    let layout =
                        layout(&head, named, options).map_err(|cause| content.error(cause))?;
                    Some(Box::new(TextTable::new(content, layout)))
                }
            }
        }
        Some(Format::Json) => return Err(refusal("JSON")),
        Some(Format::Xlsx) => {
            return Err(content.error("it is no xlsx workbook, as those are zip archives"));
        }
        Some(other) => return Err(refusal(&format!("a graph in the format {}", other.title()))),
    };
    Ok(PointFile {
        name,
        table,
        wrappers,
        is_sheet: false,
        notices: Vec::new(),
    })
}
