//! Names that may not be the vertices that they seem: marks for a missing value, two spellings that
//! trimming made one, and one name in two forms of Unicode.
//!
//! Each distinct name is looked at once, after the rows are read, so no row pays for it. Only a
//! suspect has the input read again.

use foldhash::HashMap;
use serde::{Deserialize, Serialize};
use unicode_normalization::{UnicodeNormalization, is_nfc};
use xxhash_rust::xxh3::xxh3_64;

use super::input::Input;
use crate::error::{Error, Result};
use crate::graph::edge::{REVERSED, RowId};
use crate::graph::hash::spread;
use crate::graph::labels::label::Label;
use crate::graph::labels::names::Names;
use crate::graph::sharded::load::first_failure;
use crate::graph::sharded::source::{RowSink, RowSource};
use crate::io::bytes::encoding::quote;
use crate::io::format::Format;
use crate::io::rows::number::{is_error, is_mark, is_never_a_name, real, why_no_number};
use crate::io::rows::padded::PaddedNames;
use crate::io::rows::stripe::{MOST_PLACES, PLACE_BITS};
use crate::runtime::comm::Comm;
use crate::runtime::monitor::checkpoint;

/// What kinds of name a worker holds, or all do.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct NameKinds {
    /// Some name is neither a number nor a mark.
    has_words: bool,
    /// Some name is a mark for no value, such as `NA`.
    has_marks: bool,
    /// Some name is one of the marks that [`is_never_a_name`].
    has_sure_marks: bool,
    /// Some name is not in Unicode's composed form, NFC.
    has_decomposed: bool,
}

/// A name as text, unless it is ASCII and so has only one form.
fn beyond_ascii(name: &[u8]) -> Option<&str> {
    str::from_utf8((!name.is_ascii()).then_some(name)?).ok()
}

impl NameKinds {
    pub fn of(names: &Names) -> Self {
        let mut kinds = Self::default();
        for name in names.held() {
            checkpoint();
            if is_mark(name) {
                kinds.has_marks = true;
                kinds.has_sure_marks |= is_never_a_name(name);
            } else {
                kinds.has_words = kinds.has_words || real(name).is_none();
                kinds.has_decomposed |= beyond_ascii(name).is_some_and(|text| !is_nfc(text));
            }
        }
        kinds
    }

    pub fn join(&mut self, other: Self) {
        self.has_words |= other.has_words;
        self.has_marks |= other.has_marks;
        self.has_sure_marks |= other.has_sure_marks;
        self.has_decomposed |= other.has_decomposed;
    }
}

/// Shows a function each end of each row, with the row, and each declared vertex.
struct Mentions<F>(F);

impl<F: FnMut(Label<'_>, Option<RowId>)> RowSink for Mentions<F> {
    fn edge(&mut self, source: Label<'_>, target: Label<'_>, _: f64, row: RowId) {
        if row & REVERSED == 0 {
            self.0(source, Some(row));
            self.0(target, Some(row));
        }
    }

    fn vertex(&mut self, label: Label<'_>) {
        self.0(label, None);
    }
}

impl Input {
    /// Fails if an end is missing, and else returns the notices about the names. `names` are this
    /// worker's, and `kinds` and `padded` tell of all. All workers call it together.
    pub(super) async fn check_names(
        &self,
        comm: &Comm,
        format: Format,
        (names, kinds): (&Names, NameKinds),
        padded: &PaddedNames,
    ) -> Result<Vec<String>> {
        // A format that declares its vertices has said what is one.
        let has_only_rows =
            format.is_divisible() || matches!(format, Format::Xlsx | Format::AdjacencyList);
        if has_only_rows && (kinds.has_sure_marks || kinds.has_marks && !kinds.has_words) {
            self.refuse_missing_end(comm, kinds.has_words).await?;
        }
        let mut notices = Vec::from_iter(self.merged_by_trimming(comm, padded).await?);
        if kinds.has_decomposed {
            notices.extend(in_two_forms(comm, names).await?);
        }
        Ok(notices)
    }

    async fn read_again(
        &self,
        comm: &Comm,
        each: impl FnMut(Label<'_>, Option<RowId>),
    ) -> Result<()> {
        let (mut share, mut sink) = (self.share(comm).await?, Mentions(each));
        while share.next_block(&mut sink)? {}
        Ok(())
    }

    /// Fails at the first edge that has a mark for an end.
    async fn refuse_missing_end(&self, comm: &Comm, has_words: bool) -> Result<()> {
        let is_no_end = if has_words { is_never_a_name } else { is_mark };
        let mut first: Option<(RowId, Vec<u8>)> = None;
        self.read_again(comm, |label, row| {
            if let (Label::Name(name), Some(row), None) = (label, row, &first)
                && is_no_end(name)
            {
                first = Some((row, name.to_vec()));
            }
        })
        .await?;
        let failure = first.map(|(row, name)| {
            let what = match &name[..] {
                name if is_error(name) => why_no_number(name),
                name if is_never_a_name(name) => "marks a missing value",
                _ => "marks a missing value among numbered vertices",
            };
            let cause = format!(
                "the end {} {what}; remove such rows, or rename it if it is a vertex",
                quote(&name)
            );
            let file = (row >> PLACE_BITS) as usize;
            let placed = self.parts[&file].error_at(row % MOST_PLACES, &cause);
            (
                row,
                placed.unwrap_or_else(|| Error::input(format!("{}: {cause}", self.names[file]))),
            )
        });
        first_failure(comm, failure).await
    }

    async fn merged_by_trimming(
        &self,
        comm: &Comm,
        padded: &PaddedNames,
    ) -> Result<Option<String>> {
        if padded.are_too_many() {
            let notice = "many names have blanks around them, which are trimmed: any that differ only in those are one vertex";
            return Ok(Some(notice.to_owned()));
        }
        let labels = padded.counts().map(|(name, _)| Label::parse(name));
        let places: HashMap<Label<'_>, usize> = labels.zip(0..).collect();
        if places.is_empty() {
            return Ok(None);
        }
        let mut own = vec![0u64; places.len()];
        self.read_again(comm, |label, _| {
            if let Some(&place) = places.get(&label) {
                own[place] += 1;
            }
        })
        .await?;
        let all = comm.all_gather(&own).await?;
        let mentions = |place: usize| all.iter().map(|counts| counts[place]).sum::<u64>();
        let mut merged =
            (padded.counts().enumerate()).filter(|&(place, (_, count))| mentions(place) > count);
        Ok(merged.next().map(|(_, (name, _))| {
            format!(
                "names that differ only in the blanks around them are trimmed to one vertex, such as {} ({} in all)",
                quote(name),
                1 + merged.count()
            )
        }))
    }
}

/// A notice if two names are the same once they are composed. Their hashes meet at one worker.
async fn in_two_forms(comm: &Comm, names: &Names) -> Result<Option<String>> {
    let composed = || {
        let texts = names.held().filter_map(beyond_ascii);
        texts.map(|text| {
            checkpoint();
            let text: String = text.nfc().collect();
            (xxh3_64(text.as_bytes()), text)
        })
    };
    let mut outboxes = comm.outboxes();
    composed().for_each(|(hash, _)| outboxes[spread(hash, comm.peers())].push(hash));
    let mut hashes = comm.exchange(outboxes).await?.concat();
    hashes.sort_unstable();
    let repeated = hashes
        .array_windows()
        .find(|[hash, next]| hash == next)
        .map(|pair| pair[0]);
    let Some(least) = comm
        .all_gather(&repeated)
        .await?
        .into_iter()
        .flatten()
        .min()
    else {
        return Ok(None);
    };
    let own = composed()
        .find(|(hash, _)| *hash == least)
        .map(|(_, text)| text);
    let name = comm.all_gather(&own).await?.into_iter().flatten().next();
    Ok(name.map(|name| {
        format!(
            "some names, such as {}, are written in two forms of Unicode, which are two vertices; normalize the file to NFC if they are one",
            quote(name.as_bytes())
        )
    }))
}
