//! The distances that are asked for: from flags and files to the ids of vertices.

use std::path::{Path, PathBuf};
use std::slice::from_ref;

use serde::{Deserialize, Serialize};

use super::places::Places;
use crate::error::{Error, Result};
use crate::graph::labels::label::Label;
use crate::graph::labels::names::Naming;
use crate::io::bytes::limit::SizeLimit;
use crate::io::bytes::listing::list;
use crate::io::bytes::unpack::Opener;
use crate::io::options::ReadOptions;
use crate::io::parallel::all_rows::AllRows;
use crate::io::parallel::input::Input;
use crate::io::parallel::stripe_owners::Placement;
use crate::io::rows::lines::words::split;
use crate::runtime::memory;

/// The distances that the user wants.
pub(crate) enum Request {
    /// None: the oracle is only saved.
    Nothing,
    /// Between the ends of each row of a file.
    Pairs(PathBuf),
    Table {
        sources: Axis,
        targets: Axis,
    },
}

/// The sources or the targets of a table: those named, and then those of the file. With neither,
/// all vertices.
pub(crate) struct Axis {
    /// Each is a vertex, or failing that a list of them with commas.
    pub names: Vec<String>,
    /// It has a vertex on each line.
    pub file: Option<PathBuf>,
}

/// The files of a [`Request`], which the first process reads before any other work.
#[derive(Default)]
pub(crate) struct RequestFiles {
    pairs: Option<AllRows>,
    /// The text of the sources' file, and of the targets'.
    axes: [Vec<u8>; 2],
}

/// A [`Request`] by the ids of its vertices.
#[derive(Serialize, Deserialize)]
pub(super) enum Queries {
    Pairs(Vec<[u32; 2]>),
    Table {
        sources: Vec<u32>,
        targets: Vec<u32>,
    },
}

impl Request {
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        let files = match self {
            Self::Nothing => [None, None],
            Self::Pairs(path) => [Some(path), None],
            Self::Table { sources, targets } => [sources.file.as_ref(), targets.file.as_ref()],
        };
        files.into_iter().flatten()
    }

    pub(super) fn read_files(&self) -> Result<RequestFiles> {
        let mut files = RequestFiles::default();
        match self {
            Self::Nothing => {}
            Self::Pairs(path) => {
                let options = ReadOptions::new().with_unweighted(true);
                let input = Input::open(from_ref(path), &options, Placement::alone(1))?;
                files.pairs = Some(input.all_rows(Naming::default(), false)?);
            }
            Self::Table { sources, targets } => files.axes = [sources.read()?, targets.read()?],
        }
        Ok(files)
    }

    pub(super) fn resolve(&self, files: &RequestFiles, places: &mut Places) -> Result<Queries> {
        Ok(match (self, &files.pairs) {
            (Self::Table { sources, targets }, _) => Queries::Table {
                sources: sources.resolve("from", &files.axes[0], places)?,
                targets: targets.resolve("to", &files.axes[1], places)?,
            },
            (Self::Pairs(path), Some(rows)) => Queries::Pairs(pairs(path, rows, places)?),
            _ => Queries::Pairs(Vec::new()),
        })
    }
}

fn pairs(path: &Path, rows: &AllRows, places: &mut Places) -> Result<Vec<[u32; 2]>> {
    let mut pairs = Vec::new();
    for row in rows.blocks.iter().flat_map(|block| &block.rows) {
        let mut find = |key: u64| {
            let (label, number) = (rows.names.known_label(key), pairs.len() + 1);
            places.find(label).ok_or_else(|| {
                let file = path.display();
                Error::input(format!(
                    "{file}, pair {number}: the graph has no vertex {label}"
                ))
            })
        };
        let pair = [find(row.source)?, find(row.target)?];
        memory::push(&mut pairs, pair);
    }
    Ok(pairs)
}

impl Axis {
    pub fn is_all(&self) -> bool {
        self.names.is_empty() && self.file.is_none()
    }

    fn read(&self) -> Result<Vec<u8>> {
        let (mut text, limit) = (Vec::new(), SizeLimit::default());
        let mut opener = Opener::new(|_| false, limit);
        let entries = self.file.as_ref().map(|path| list(from_ref(path)));
        for entry in entries.transpose()?.into_iter().flatten() {
            text.extend(opener.open(&entry)?.whole(limit)?);
            text.push(b'\n');
        }
        Ok(text)
    }

    /// `flag` is the setting that gave the names, and `text` is that of the file.
    fn resolve(&self, flag: &str, text: &[u8], places: &mut Places) -> Result<Vec<u32>> {
        if self.is_all() {
            return places.all();
        }
        let mut find = |name: &[u8]| places.find(Label::parse(name));
        let mut ids = Vec::new();
        for value in &self.names {
            if let Some(id) = find(value.trim().as_bytes()) {
                ids.push(id);
                continue;
            }
            for name in value.split(',') {
                let unknown = || Error::input(format!("‹{flag}›: the graph has no vertex {name}"));
                ids.push(find(name.trim().as_bytes()).ok_or_else(unknown)?);
            }
        }
        let lines = text.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
        for (line, number) in lines.zip(1..).filter(|(line, _)| !line.is_empty()) {
            // A line is a name as it stands, or else a comment or one word as answers spell it.
            let id = match (find(line), split(line).as_deref()) {
                (None, Ok([])) => continue,
                (None, Ok([word])) => find(word),
                (id, _) => id,
            };
            let Some(id) = id else {
                let file = self.file.as_deref().unwrap_or("-".as_ref()).display();
                let name = Label::Name(line);
                return Err(Error::input(format!(
                    "{file}, line {number}: the graph has no vertex {name}"
                )));
            };
            memory::push(&mut ids, id);
        }
        Ok(ids)
    }
}
