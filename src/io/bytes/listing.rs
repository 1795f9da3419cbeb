//! From the paths that the user gave to a list of files.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::Xxh3;

use super::compression::Compression;
use super::output::INCOMPLETE;
use crate::error::{Error, Result};

/// The most files in one input.
pub(crate) const MOST_FILES: usize = 1 << 18;
/// The deepest folder within a folder.
const DEEPEST: usize = 16;

pub(crate) struct Entry {
    pub path: PathBuf,
    /// `None` for a pipe, which can be read only once.
    pub size: Option<u64>,
    pub partition: Partition,
}

/// The columns that Hive, Spark and Arrow keep in the names of folders, as in `year=2024`, with their
/// values for one file.
pub(crate) type Partition = Vec<(String, String)>;

impl Entry {
    pub fn is_stdin(&self) -> bool {
        self.path == Path::new("-")
    }

    pub fn name(&self) -> String {
        match self.is_stdin() {
            true => "standard input".to_owned(),
            false => self.path.display().to_string(),
        }
    }

    /// The vertex file that Graphalytics keeps beside an edge file.
    pub fn vertex_file(&self) -> Option<Self> {
        let path = vertex_path(&self.path)?;
        let size = Some(path.metadata().ok().filter(|data| data.is_file())?.len());
        let partition = Partition::new();
        Some(Self {
            path,
            size,
            partition,
        })
    }
}

/// `graph.v` for `graph.e`, and `graph.v.gz` for `graph.e.gz`.
pub(crate) fn vertex_path(edges: &Path) -> Option<PathBuf> {
    match Compression::of_path(edges) {
        Some(_) => {
            let plain = vertex_path(&edges.with_extension(""))?;
            Some(plain.with_added_extension(edges.extension()?))
        }
        None => (edges.extension()? == "e").then(|| edges.with_extension("v")),
    }
}

/// `out.part-00001-of-00004.csv.gz` for `out.csv.gz`.
pub(crate) fn part_path(path: &Path, part: usize, parts: usize) -> PathBuf {
    let inner = match Compression::of_path(path) {
        Some(_) => part_path(&path.with_extension(""), part, parts),
        None => path.with_extension(format!("part-{part:05}-of-{parts:05}")),
    };
    inner.with_added_extension(path.extension().unwrap_or_default())
}

/// The files of `paths`, with each folder's in the order of their names.
pub(crate) fn list(paths: &[PathBuf]) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for path in paths {
        let before = entries.len();
        add(path, 0, &Partition::new(), &mut entries)?;
        if entries.len() == before {
            return Err(Error::input(format!("{} holds no files", path.display())));
        } else if path.is_dir() {
            check_parts(path, &entries[before..])?;
        }
    }
    let is_edge_file = |entry: &Entry| vertex_path(&entry.path);
    let companions: Vec<PathBuf> = entries.iter().filter_map(is_edge_file).collect();
    entries.retain(|entry| !companions.contains(&entry.path));
    match entries.is_empty() {
        true => Err(Error::options("no input was given")),
        false => Ok(entries),
    }
}

fn add(path: &Path, depth: usize, above: &Partition, entries: &mut Vec<Entry>) -> Result<()> {
    let failed = |error| Error::input(format!("cannot read {}: {error}", path.display()));
    let (path, partition) = (path.to_owned(), above.clone());
    if entries.len() == MOST_FILES || depth > DEEPEST {
        return Err(Error::input(format!(
            "{}: an input may have {MOST_FILES} files, in folders {DEEPEST} deep",
            path.display()
        )));
    } else if path.extension().is_some_and(|last| last == INCOMPLETE) {
        return Err(Error::input(format!(
            "{} is the incomplete output of a run that has not finished",
            path.display()
        )));
    } else if path == Path::new("-") {
        entries.push(Entry {
            path,
            size: None,
            partition,
        });
        return Ok(());
    }
    let metadata = path.metadata().map_err(failed)?;
    if !metadata.is_dir() {
        // Files under /proc and the like claim to be empty, and are read as pipes are.
        let has_size = metadata.len() > 0 || is_empty(&path, &metadata);
        let size = (metadata.is_file() && has_size).then_some(metadata.len());
        entries.push(Entry {
            path,
            size,
            partition,
        });
        return Ok(());
    }
    let names = (path.read_dir().map_err(failed)?).map(|entry| Ok(entry?.file_name()));
    let mut names = names.collect::<io::Result<Vec<_>>>().map_err(failed)?;
    // Spark and Hadoop leave `_SUCCESS` and `.crc` files among their parts.
    names.retain(|name| !matches!(name.as_encoded_bytes(), [b'.' | b'_', ..]));
    names.sort();
    let mut partition = partition;
    partition.extend(partition_column(&path).filter(|_| depth > 0));
    (names.iter()).try_for_each(|name| add(&path.join(name), depth + 1, &partition, entries))
}

fn partition_column(folder: &Path) -> Option<(String, String)> {
    let (name, value) = folder.file_name()?.to_str()?.split_once('=')?;
    let value = if value == "__HIVE_DEFAULT_PARTITION__" {
        ""
    } else {
        value
    };
    (!name.is_empty()).then(|| (unescape(name), unescape(value)))
}

/// Undoes escapes such as `%20`.
fn unescape(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or(""));
    for piece in pieces {
        match piece
            .get(..2)
            .and_then(|digits| u8::from_str_radix(digits, 16).ok())
        {
            Some(byte) => bytes.extend([byte].into_iter().chain(piece[2..].bytes())),
            None => bytes.extend([b'%'].into_iter().chain(piece.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

fn is_empty(path: &Path, metadata: &std::fs::Metadata) -> bool {
    metadata.is_file() && matches!(File::open(path).and_then(|mut f| f.read(&mut [0])), Ok(0))
}

/// Fails if the names of a folder's part files show that one is missing or left over.
fn check_parts(folder: &Path, entries: &[Entry]) -> Result<()> {
    let mut sets = std::collections::BTreeMap::<_, Vec<usize>>::new();
    for entry in entries {
        let name = entry.path.to_string_lossy();
        let Some((stem, rest)) = name.rsplit_once(".part-") else {
            continue;
        };
        let total =
            (rest.split_once("-of-")).and_then(|(_, n)| n.split('.').next()?.parse::<usize>().ok());
        sets.entry(stem.to_owned()).or_default().extend(total);
    }
    for (stem, totals) in sets {
        if let Some(total) = totals.iter().find(|&&total| total != totals.len()) {
            return Err(Error::input(format!(
                "{} holds {} part files of {stem}, but their names say that there are {total}",
                folder.display(),
                totals.len()
            )));
        }
    }
    Ok(())
}

/// One line by which processes can tell that they were given the same input.
pub(crate) fn identity(paths: &[PathBuf]) -> Result<String> {
    let entries = list(paths)?;
    if entries.iter().any(|entry| entry.size.is_none()) {
        return Ok("a pipe".to_owned());
    }
    let mut hash = Xxh3::new();
    // Many files share the samples that one file would get.
    let samples = (16 / entries.len() as u64).max(1);
    for entry in &entries {
        sample(entry, samples, &mut hash)
            .map_err(|error| Error::input(format!("cannot read {}: {error}", entry.name())))?;
    }
    let bytes: u64 = entries.iter().filter_map(|entry| entry.size).sum();
    let files = match entries.len() {
        1 => "1 file".to_owned(),
        count => format!("{count} files"),
    };
    let hash = hash.digest();
    Ok(format!("{files} of {bytes} bytes, fingerprint {hash:016x}"))
}

/// Hashes a file's size and evenly spaced blocks of it, the first and the last among them.
fn sample(entry: &Entry, gaps: u64, hash: &mut Xxh3) -> io::Result<()> {
    let size = entry.size.unwrap_or(0);
    hash.update(&size.to_le_bytes());
    let mut file = File::open(&entry.path)?;
    let mut block = vec![0; size.min(4096) as usize];
    for step in 0..=gaps {
        file.seek(SeekFrom::Start((size - block.len() as u64) * step / gaps))?;
        file.read_exact(&mut block)?;
        hash.update(&block);
    }
    Ok(())
}
