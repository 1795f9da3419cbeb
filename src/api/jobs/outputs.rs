//! Refusing, before any work, outputs that would destroy an input or each other.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use same_file::Handle;
use serde::de::IgnoredAny;

use super::job::Paths;
use crate::error::{Error, Result};
use crate::io::bytes::compression::Compression;
use crate::io::bytes::listing::{list, part_path};
use crate::io::bytes::output::{Output, file_path, replaceable};

/// A regular file, however its path is spelled or linked.
#[derive(PartialEq)]
enum Identity {
    Existing(Handle),
    /// One that is yet to be made, by its path from the root without links.
    New(PathBuf),
}

impl Identity {
    /// `None` for a device or a pipe, which any number of outputs may share. `-` is the `standard` stream.
    fn of(path: &Path, standard: fn() -> io::Result<Handle>) -> Option<Self> {
        if file_path(Some(path)).is_none() {
            let handle = standard().ok()?;
            let is_file = handle.as_file().metadata().ok()?.is_file();
            return is_file.then_some(Self::Existing(handle));
        }
        if let Ok(metadata) = path.metadata() {
            let handle = metadata.is_file().then(|| Handle::from_path(path).ok());
            return handle.flatten().map(Self::Existing);
        }
        let path = std::path::absolute(replaceable(path).ok()??).ok()?;
        let folder = path.parent()?.canonicalize().ok()?;
        Some(Self::New(folder.join(path.file_name()?)))
    }
}

/// Checks the outputs of the first of so many `processes`, which writes all but the others' parts.
///
/// A graph may replace the one that it is made from. Nothing may replace the `cluster_files`, which are
/// the hostfile and the secret.
pub(super) fn check(paths: &Paths<'_>, cluster_files: &[PathBuf], processes: usize) -> Result<()> {
    let graph = paths
        .graph
        .map(|graph| graph.path.as_deref().unwrap_or("-".as_ref()));
    let is_stdout = |path: &Path| file_path(Some(path)).is_none();
    let mut taken: Vec<(&str, Identity)> = Vec::new();
    for path in graph.into_iter().flat_map(|path| match paths.graph {
        Some(graph) if graph.parts => (0..processes)
            .map(|part| part_path(path, part, processes))
            .collect(),
        _ => vec![path.to_owned()],
    }) {
        let Some(file) = Identity::of(&path, Handle::stdout) else {
            continue;
        };
        if is_input(&file, cluster_files)? {
            return Err(would_replace("graph", &path, "it is an input"));
        }
        taken.push(("graph", file));
    }
    let report = paths.report.map(|path| ("report", path));
    for (what, path) in paths.others.iter().copied().chain(report) {
        let clash = |other| {
            Error::options(format!(
                "the {other} and the {what} cannot go to the same place"
            ))
        };
        // A report may follow the graph on standard output.
        if what != "report" && is_stdout(path) && graph.is_some_and(is_stdout) {
            return Err(clash("graph"));
        }
        file_path(Some(path)).map_or(Ok(()), Output::check)?;
        let Some(file) = Identity::of(path, Handle::stdout) else {
            continue;
        };
        let is_replaced = !is_stdout(path) && matches!(replaceable(path), Ok(Some(_)));
        if is_replaced {
            if let Some((other, _)) = taken.iter().find(|(_, other)| *other == file) {
                return Err(clash(other));
            }
            let refusal = match what {
                _ if is_input(&file, &paths.inputs)? || is_input(&file, cluster_files)? => {
                    Some("it is an input")
                }
                "report" if holds_other_than_json(path) => {
                    Some("it holds something other than JSON")
                }
                _ => None,
            };
            if let Some(cause) = refusal {
                return Err(would_replace(what, path, cause));
            }
        }
        taken.push((what, file));
    }
    Ok(())
}

fn would_replace(what: &str, path: &Path, cause: &str) -> Error {
    let name = path.display();
    Error::options(format!(
        "the {what} would replace {name}, but {cause}; name another file"
    ))
}

fn is_input(file: &Identity, inputs: &[PathBuf]) -> Result<bool> {
    for input in inputs
        .iter()
        .filter(|_| matches!(file, Identity::Existing(_)))
    {
        for entry in list(std::slice::from_ref(input))? {
            let vertices = entry.vertex_file();
            let mut both = vertices.iter().chain([&entry]);
            if both.any(|entry| Identity::of(&entry.path, Handle::stdin).as_ref() == Some(file)) {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// An absent file and an empty one, as `mktemp` makes, hold nothing.
fn holds_other_than_json(path: &Path) -> bool {
    let parse = || {
        let mut reader: Box<dyn Read> = Box::new(File::open(path)?);
        if let Some(compression) = Compression::of_path(path) {
            reader = compression.reader(reader)?;
        }
        let _: IgnoredAny = serde_json::from_reader(BufReader::new(reader))?;
        io::Result::Ok(())
    };
    path.metadata().is_ok_and(|file| file.len() > 0) && parse().is_err()
}
