//! `--state`: the graph, the plan and the number of batches, in a redb database.
//!
//! A batch is one transaction. A key for each row would have it rewrite a block of the tree for each
//! change, so its rows go together on a new page instead. Once half the records are outdated, the
//! whole graph goes to a new database, which then takes the old one's name.

mod records;
pub(super) mod settings;

use std::fmt::Display;
use std::fs::{self, File, TryLockError};
use std::io::{ErrorKind, Read, Seek, Write};
use std::path::{Path, PathBuf};

use redb::{Builder, Database, ReadableDatabase, ReadableTable, TableDefinition};

use self::records::{DECIMALS, Replay, decode, encode, pages};
use self::settings::{Run, Settings};
use super::row_store::RowStore;
use crate::error::{Error, Result};

const VERSION: u64 = 1;
const FILE: &str = "state.redb";
const DRAFT: &str = "state.redb.incomplete";
const LOCK: &str = "lock";

/// `version`, `batches` and `decimals`.
const NUMBERS: TableDefinition<&str, u64> = TableDefinition::new("numbers");
/// `settings`, and `plan` once there is one.
const VALUES: TableDefinition<&str, &[u8]> = TableDefinition::new("values");
const PAGES: TableDefinition<u64, &[u8]> = TableDefinition::new("pages");

/// Pages are read only once, at the start.
const CACHE_BYTES: usize = 1 << 22;
/// Outdated records that even an empty graph's store may hold.
const SLACK: u64 = 1 << 12;

pub(super) struct State {
    folder: PathBuf,
    settings: Settings,
    /// `None` until the first answer.
    database: Option<Database>,
    /// The vertices and the rows that it holds, outdated ones included.
    records: u64,
    batches: u64,
    /// Locked until the process ends, however it does. It repeats the number of batches, as one wrong
    /// bit in redb's header would bring back the batch before, with all checksums right.
    lock: File,
}

/// Why a state cannot be read.
enum Flaw {
    Store(redb::Error),
    Content(Error),
    Refusal(String),
}

impl<E: Into<redb::Error>> From<E> for Flaw {
    fn from(error: E) -> Self {
        Self::Store(error.into())
    }
}

fn builder() -> Builder {
    let mut builder = Database::builder();
    builder.set_cache_size(CACHE_BYTES);
    builder
}

impl State {
    /// Takes the folder for this process, and returns what it holds with the batches answered.
    pub fn open(folder: &Path, run: Run<'_>) -> Result<(Self, Option<(RowStore, u64)>)> {
        let name = folder.display();
        let unusable = |cause: &dyn Display| format!("cannot keep the state in {name}: {cause}");
        let lock = fs::create_dir_all(folder)
            .and_then(|()| {
                File::options()
                    .read(true)
                    .write(true)
                    .truncate(false)
                    .create(true)
                    .open(folder.join(LOCK))
            })
            .map_err(|cause| Error::options(unusable(&cause)))?;
        lock.try_lock().map_err(|cause| match cause {
            TryLockError::WouldBlock => Error::options(unusable(&"another process is using it")),
            TryLockError::Error(cause) => Error::run(unusable(&cause)),
        })?;
        let mut state = Self {
            folder: folder.to_owned(),
            settings: Settings::new(run),
            database: None,
            records: 0,
            batches: 0,
            lock,
        };
        let _ = fs::remove_file(folder.join(DRAFT));
        let damaged = |cause: &dyn Display| {
            Error::input(format!(
                "the state in {name} is damaged ({cause}); restore a copy of the folder, or name a new folder"
            ))
        };
        let store = state.load(run).map_err(|flaw| match flaw {
            Flaw::Refusal(cause) => Error::options(format!("the state in {name} {cause}")),
            Flaw::Store(redb::Error::Io(cause))
                if ![ErrorKind::InvalidData, ErrorKind::UnexpectedEof].contains(&cause.kind()) =>
            {
                Error::run(unusable(&cause))
            }
            // redb tells of a later file format only in the words of this error.
            Flaw::Store(redb::Error::Corrupted(cause)) if cause.contains("file format version") => {
                Error::options(format!(
                    "the state in {name} is in a newer format of the redb store ({cause}); use the spanflow that wrote it, or a newer one"
                ))
            }
            Flaw::Store(cause) => damaged(&cause),
            Flaw::Content(cause) => damaged(&cause),
        })?;
        let mut noted = String::new();
        let _ = state.lock.read_to_string(&mut noted);
        if let Some(noted) = noted
            .trim()
            .parse()
            .ok()
            .filter(|&noted: &u64| noted > state.batches)
        {
            return Err(damaged(&format!(
                "it has {} of the {noted} batches that were answered",
                state.batches
            )));
        }
        let resumed = store.map(|store| (store, state.batches));
        Ok((state, resumed))
    }

    fn load(&mut self, run: Run<'_>) -> std::result::Result<Option<RowStore>, Flaw> {
        let path = self.folder.join(FILE);
        if !path.try_exists()? {
            return Ok(None);
        }
        let database = builder().set_check_integrity_on_open(true).open(path)?;
        let reading = database.begin_read()?;
        let lacks = |what: &str| Flaw::Content(Error::input(format!("it lacks its {what}")));
        let numbers = reading.open_table(NUMBERS)?;
        let number = |key: &str| Ok::<u64, Flaw>(numbers.get(key)?.ok_or(lacks(key))?.value());
        let version = number("version")?;
        if version != VERSION {
            return Err(Flaw::Refusal(format!(
                "is of format version {version}, and this release reads version {VERSION}; use a newer spanflow"
            )));
        }
        let values = reading.open_table(VALUES)?;
        let stored = values.get("settings")?.ok_or(lacks("settings"))?;
        let stored: Settings = decode(&mut stored.value()).map_err(Flaw::Content)?;
        let options = &stored.resuming(run.options);
        if let Some(conflict) = Settings::new(Run { options, ..run }).conflict(&stored) {
            return Err(Flaw::Refusal(conflict));
        }
        let plan = values.get("plan")?.map(|plan| decode(&mut plan.value()));
        let plan = plan.transpose().map_err(Flaw::Content)?;
        let decimals = DECIMALS.get(number("decimals")? as usize);
        let decimals = *decimals.ok_or(lacks("decimals"))?;
        let mut replay = Replay::default();
        for page in reading.open_table(PAGES)?.iter()? {
            replay.read(page?.1.value()).map_err(Flaw::Content)?;
        }
        (self.batches, self.records) = (number("batches")?, replay.records);
        (self.settings, self.database) = (stored, Some(database));
        (replay.finish(decimals, plan, options).map(Some)).map_err(Flaw::Content)
    }

    /// Makes a batch durable, with the plan of a spanner that `is_rebuilt`. The batch must not have been ended in `store`.
    pub fn save(&mut self, store: &RowStore, batches: u64, is_rebuilt: bool) -> Result<()> {
        let is_stored = self.database.is_some() && batches == self.batches;
        let answered = std::mem::replace(&mut self.batches, batches);
        if !is_stored {
            self.write(store, is_rebuilt).map_err(|cause| {
                Error::run(format!(
                    "cannot write the state in {}: {cause}; batches answered: {answered}",
                    self.folder.display()
                ))
            })?;
            // It may lag behind the database, so it need not reach the disk.
            let note = format!("{batches}\n");
            let _ = self
                .lock
                .rewind()
                .and_then(|()| self.lock.write_all(note.as_bytes()));
        }
        Ok(())
    }

    fn write(
        &mut self,
        store: &RowStore,
        is_rebuilt: bool,
    ) -> std::result::Result<(), redb::Error> {
        let (graph, vertices) = (&store.spanner.graph, &store.vertices);
        let touched = graph.touched().len() as u64;
        let whole = (graph.rows().len() + vertices.keys().len()) as u64;
        self.records += touched + vertices.new.len() as u64;
        // The rows that the batch removed are still counted in the whole.
        let is_lean = self.records <= 2 * whole.saturating_sub(touched) + SLACK;
        if let Some(database) = self.database.as_ref().filter(|_| is_lean) {
            let rows = graph.touched().map(|edge| (edge, graph.rows_of(edge)));
            let pages = pages(store, vertices.new.iter().copied(), rows);
            return self.commit(database, store, is_rebuilt, pages);
        }
        let (draft, path) = (self.folder.join(DRAFT), self.folder.join(FILE));
        let rows = graph.rows().filter(|(_, rows)| rows.count > 0);
        let write = || {
            let database = builder().create(&draft)?;
            self.commit(&database, store, true, pages(store, vertices.keys(), rows))?;
            Ok::<(), redb::Error>(database.close()?)
        };
        write().inspect_err(|_| _ = fs::remove_file(&draft))?;
        self.database = None;
        fs::rename(&draft, &path)?;
        #[cfg(unix)]
        for folder in [&self.folder, &self.folder.join("..")] {
            // The folder above may be closed to reading, but then we hardly made this one.
            File::open(folder).map_or(Ok(()), |folder| crate::io::bytes::output::sync(&folder))?;
        }
        (self.database, self.records) = (Some(builder().open(path)?), whole);
        Ok(())
    }

    fn commit(
        &self,
        database: &Database,
        store: &RowStore,
        with_plan: bool,
        pages: impl Iterator<Item = Vec<u8>>,
    ) -> std::result::Result<(), redb::Error> {
        let mut writing = database.begin_write()?;
        // With one phase, damage to the last batch would pass for a crash before it.
        writing.set_two_phase_commit(true);
        {
            let decimals = DECIMALS
                .iter()
                .position(|&d| d == store.vertices.decimals());
            let mut numbers = writing.open_table(NUMBERS)?;
            numbers.insert("version", VERSION)?;
            numbers.insert("batches", self.batches)?;
            numbers.insert("decimals", decimals.unwrap_or_default() as u64)?;
            if with_plan {
                let mut values = writing.open_table(VALUES)?;
                values.insert("settings", &encode(&self.settings)[..])?;
                if let Some(plan) = store.spanner.plan() {
                    values.insert("plan", &encode(plan)[..])?;
                }
            }
            let mut table = writing.open_table(PAGES)?;
            let next = table.last()?.map_or(0, |(last, _)| last.value() + 1);
            for (number, page) in (next..).zip(pages) {
                table.insert(number, &page[..])?;
            }
        }
        Ok(writing.commit()?)
    }
}
