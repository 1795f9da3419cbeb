//! Output that replaces its file only once it is whole.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

#[cfg(unix)]
use rustix::io::Errno;

use super::compression::{Compression, Finish};
use crate::error::{Error, ErrorKind, Result};
use crate::runtime::monitor::checkpoint;

/// The extension of a file that is still being written.
pub(crate) const INCOMPLETE: &str = "incomplete";
const CLOSED_PIPE: &str = "its reader closed the pipe";
/// Bytes go out in blocks of this size, so that how they came cannot change how they compress.
const BLOCK: usize = 1 << 17;
const BLOCKS_PER_HURRY: usize = 32;

/// The temporary files of this process. `None` once they were discarded: no more may be made.
static UNFINISHED: Mutex<Option<Vec<PathBuf>>> = Mutex::new(Some(Vec::new()));

fn unfinished() -> MutexGuard<'static, Option<Vec<PathBuf>>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes every file that is not yet committed. For a process that is about to exit.
pub(crate) fn discard_unfinished() {
    let mut unfinished = unfinished();
    for path in unfinished.take().unwrap_or_default() {
        let _ = fs::remove_file(path);
    }
}

/// Whether writing failed only because the reader went away, as `head` does.
pub(crate) fn is_closed_pipe(error: &Error) -> bool {
    error.kind() == ErrorKind::Run && error.to_string().ends_with(CLOSED_PIPE)
}

/// A buffered file or standard output. Dropping it uncommitted leaves an earlier file as it was.
pub(crate) struct Output {
    name: String,
    block: Vec<u8>,
    sink: Option<Box<dyn Finish>>,
    draft: Option<Draft>,
}

/// A temporary file beside the one that it will replace.
struct Draft {
    path: PathBuf,
    target: PathBuf,
    file: File,
    /// The blocks that were sent to it, and its length when it was last hurried to the disk.
    blocks: usize,
    hurried: u64,
}

impl Output {
    /// Opens `path`, or standard output for `None` and `-`. An extension such as `.gz` compresses.
    pub fn create(path: Option<&Path>) -> Result<Self> {
        let mut output = Self {
            name: "standard output".to_owned(),
            block: Vec::with_capacity(BLOCK),
            sink: Some(Box::new(io::stdout())),
            draft: None,
        };
        if let Some(path) = file_path(path) {
            Self::check(path)?;
            output.name = path.display().to_string();
            output.open(path).map_err(|error| output.failure(error))?;
        }
        Ok(output)
    }

    /// One that keeps nothing, and fails as a full disk does once it has had a block.
    pub fn rehearsal() -> Self {
        Self {
            name: String::new(),
            block: Vec::new(),
            sink: None,
            draft: None,
        }
    }

    /// Fails if `path` is no place for a file.
    pub fn check(path: &Path) -> Result<()> {
        let name = path.display().to_string();
        let refuse = |cause: &str| Err(Error::options(format!("cannot write {name}: {cause}")));
        let folder = path.parent().filter(|path| !path.as_os_str().is_empty());
        if path.is_dir() || name.ends_with(std::path::is_separator) {
            refuse("it is a folder")
        } else if path.file_name().is_none() {
            refuse("it is not a file name")
        } else if let Some(folder) = folder.filter(|folder| !folder.is_dir()) {
            refuse(&format!("there is no folder {}", folder.display()))
        } else if is_archive(path) {
            refuse("archives are only read; name a file in .gz, .zst, .bz2 or .xz to compress it")
        } else {
            Compression::of_path(path).map_or(Ok(()), |compression| compression.check(&name))
        }
    }

    fn open(&mut self, path: &Path) -> io::Result<()> {
        let file = match replaceable(path)? {
            Some(target) => {
                let (draft, file) = Draft::create(target)?;
                self.draft = Some(draft);
                file
            }
            None => File::options().append(true).open(path)?,
        };
        self.sink = Some(match Compression::of_path(path) {
            Some(compression) => compression.writer(file)?,
            None => Box::new(file),
        });
        Ok(())
    }

    /// Names the file in an error from writing to it.
    pub fn failure(&self, error: io::Error) -> Error {
        Error::run(match error.kind() {
            io::ErrorKind::BrokenPipe => format!("cannot write {}: {CLOSED_PIPE}", self.name),
            _ => format!("cannot write {}: {error}", self.name),
        })
    }

    /// [`Write::write_all`], with the file named in the error.
    pub(crate) fn put(&mut self, bytes: &[u8]) -> Result<()> {
        self.write_all(bytes).map_err(|error| self.failure(error))
    }

    /// Runs `write`, and names the file in its error.
    pub(crate) fn emit(&mut self, write: impl FnOnce(&mut Self) -> io::Result<()>) -> Result<()> {
        write(self).map_err(|error| self.failure(error))
    }

    /// Puts the last byte on the disk, so that only the renaming is left to fail.
    pub(crate) fn close(&mut self) -> Result<()> {
        let Some(mut sink) = self.sink.take() else {
            return Ok(());
        };
        let outcome = sink.write_all(&self.block).and_then(|()| sink.finish());
        let sync = || {
            self.draft
                .as_ref()
                .map_or(Ok(()), |draft| sync(&draft.file))
        };
        outcome
            .and_then(|()| sync())
            .map_err(|error| self.failure(error))
    }

    /// Puts the file in its place.
    pub fn commit(mut self) -> Result<()> {
        self.close()?;
        match &self.draft {
            Some(draft) => fs::rename(&draft.path, &draft.target).map_err(|e| self.failure(e)),
            None => Ok(()),
        }
    }

    fn send_block(&mut self) -> io::Result<&mut dyn Finish> {
        checkpoint();
        let sink = self.sink.as_deref_mut().ok_or(io::ErrorKind::WriteZero)?;
        sink.write_all(&self.block)?;
        self.block.clear();
        self.draft.iter_mut().for_each(Draft::hurry);
        Ok(sink)
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.block.len() == BLOCK {
            self.send_block()?;
        }
        let count = bytes.len().min(BLOCK - self.block.len());
        self.block.extend_from_slice(&bytes[..count]);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.send_block()?.flush()
    }
}

/// The path, unless it stands for standard output.
pub(crate) fn file_path(path: Option<&Path>) -> Option<&Path> {
    path.filter(|path| *path != Path::new("-"))
}

fn is_archive(path: &Path) -> bool {
    let inner = Compression::of_path(path).map(|_| path.with_extension(""));
    let extension = inner.as_deref().unwrap_or(path).extension();
    let is = |kind: &&str| extension.is_some_and(|found| found.eq_ignore_ascii_case(kind));
    ["zip", "tar", "tgz"].iter().any(is)
}

/// Waits until a file or a folder is on the disk, where its file system can say so.
pub(crate) fn sync(file: &File) -> io::Result<()> {
    let outcome = file.sync_all();
    // Apple's systems ask the drive to flush its cache too, which a network share cannot do.
    #[cfg(target_vendor = "apple")]
    let outcome = outcome.or_else(|error| match is_unsupported(&error) {
        true => Ok(rustix::fs::fsync(file)?),
        false => Err(error),
    });
    outcome.or_else(|error| {
        if is_unsupported(&error) {
            Ok(())
        } else {
            Err(error)
        }
    })
}

/// Whether a file system refuses a request as such, rather than failing at it. Some call the
/// descriptor of a folder bad, as it is not open for writing.
fn is_unsupported(error: &io::Error) -> bool {
    #[cfg(unix)]
    if let Some(number) = Errno::from_io_error(error)
        && [Errno::NOTSUP, Errno::NOTTY, Errno::BADF].contains(&number)
    {
        return true;
    }
    matches!(
        error.kind(),
        io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput
    )
}

/// Linux starts on the dirty pages that it is told will not be needed, and keeps them cached.
#[cfg(target_os = "linux")]
fn start_writing(file: &File, from: u64) {
    let _ = rustix::fs::fadvise(file, from, None, rustix::fs::Advice::DontNeed);
}

#[cfg(not(target_os = "linux"))]
fn start_writing(_: &File, _: u64) {}

/// The file that `path` leads to, or `None` for a device, a pipe or an open descriptor.
pub(crate) fn replaceable(path: &Path) -> io::Result<Option<PathBuf>> {
    match path.metadata() {
        Ok(metadata) if !metadata.is_file() => return Ok(None),
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
        _ => {}
    }
    let mut path = path.to_owned();
    while !(path.starts_with("/dev/fd") || path.starts_with("/proc")) {
        match path.read_link() {
            Ok(link) => path.set_file_name(link),
            Err(_) => return Ok(Some(path)),
        }
    }
    Ok(None)
}

impl Draft {
    fn create(target: PathBuf) -> io::Result<(Self, File)> {
        let name = target.file_name().unwrap_or_default().to_string_lossy();
        let name = &name[..name.floor_char_boundary(200)];
        let mut attempt = std::process::id();
        let (path, file) = loop {
            let mut unfinished = unfinished();
            let unfinished = (unfinished.as_mut()).ok_or(io::Error::other("the run is ending"))?;
            let path = target.with_file_name(format!("{name}.{attempt}.{INCOMPLETE}"));
            match File::create_new(&path) {
                Ok(file) => {
                    unfinished.push(path.clone());
                    break (path, file);
                }
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => attempt += 1,
                Err(error) => return Err(error),
            }
        };
        let draft = Self {
            path,
            target,
            file,
            blocks: 0,
            hurried: 0,
        };
        if let Ok(earlier) = draft.target.metadata() {
            // Some file systems have no permissions to set.
            let _ = draft.file.set_permissions(earlier.permissions());
        }
        let file = draft.file.try_clone()?;
        Ok((draft, file))
    }

    /// Now and then has the system begin to write what came, so that little is left for [`sync`].
    fn hurry(&mut self) {
        self.blocks += 1;
        if self.blocks.is_multiple_of(BLOCKS_PER_HURRY)
            && let Ok(metadata) = self.file.metadata()
        {
            let start = std::mem::replace(&mut self.hurried, metadata.len());
            start_writing(&self.file, start);
        }
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
        if let Some(unfinished) = unfinished().as_mut() {
            unfinished.retain(|path| *path != self.path);
        }
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn a_folder_that_cannot_be_synced_is_no_failure() {
        let folder = File::open("/proc").unwrap();
        assert!(folder.sync_all().is_err() && sync(&folder).is_ok());
        assert!(!is_unsupported(&Errno::IO.into()));
    }
}
