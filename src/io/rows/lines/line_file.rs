//! The reader of all formats that give an edge a line, or a row of CSV.
//!
//! Any range of bytes can be read on its own: it owns the rows whose first line starts within it.

use std::borrow::Cow;
use std::ops::Range;

use memchr::memchr;

use super::fields;
use super::fields::{Fields, line_end};
use super::notation::Notation;
use super::quick::Quick;
use super::syntax::{Ids, Syntax};
use crate::error::Result;
use crate::graph::edge::RowId;
use crate::graph::labels::label::Label;
use crate::graph::sharded::source::RowSink;
use crate::io::bytes::content::{Content, LONGEST_ROW};
use crate::io::bytes::encoding::{decode, tidy};
use crate::io::rows::number::may_be_grouped;
use crate::io::rows::record::Parsed;
use crate::io::rows::stripe::Stripe;
use crate::io::rows::table::Table;
use crate::io::rows::tally::Tally;
use crate::io::rows::weighed::Weighed;

/// A file of rows.
pub(crate) struct LineFile {
    pub content: Content,
    /// Where the rows lie. It starts at the start of a line.
    pub body: Range<u64>,
    syntax: Syntax,
    quick: Option<Quick>,
}

/// A worker's buffers.
#[derive(Default)]
pub(crate) struct Scratch {
    bytes: Vec<u8>,
    fields: Fields,
}

/// Whole rows in a [`Scratch`], the last with its line feed.
struct Block {
    place: Range<usize>,
    /// The offset in the file of the first.
    offset: u64,
}

impl LineFile {
    /// A file whose rows run from `start` to its end.
    pub fn new(content: Content, start: usize, syntax: Syntax) -> Self {
        let body = content.len().min(start as u64)..content.len();
        Self {
            content,
            body,
            quick: Quick::new(&syntax),
            syntax,
        }
    }

    /// Loads the lines that start within `range`.
    fn load_lines(&self, range: Range<u64>, bytes: &mut Vec<u8>) -> Result<Block> {
        // The byte before the range tells whether a line starts with it.
        let before = usize::from(range.start > self.body.start);
        let origin = range.start - before as u64;
        let length = (range.end - origin) as usize;
        let mut filled = self.fill(origin, bytes, 0, length + 256)?;
        let start = match before {
            0 => 0,
            _ => memchr(b'\n', &bytes[..length]).map_or(length, |at| at + 1),
        };
        let mut end = start;
        if start < length {
            let find = |bytes: &[u8]| memchr(b'\n', &bytes[length - 1..]).map(|at| length + at);
            let last = memchr::memrchr(b'\n', &bytes[..length - 1]).map_or(0, |at| at + 1);
            end = self.extend(origin, bytes, &mut filled, last, find)?;
        }
        Ok(Block {
            place: start..end,
            offset: origin + start as u64,
        })
    }

    /// Reads up to `more` bytes after the first `filled`. A line feed follows the end of the body.
    fn fill(&self, origin: u64, bytes: &mut Vec<u8>, filled: usize, more: usize) -> Result<usize> {
        let left = self.body.end.saturating_sub(origin + filled as u64);
        let end = filled + left.min(more as u64) as usize;
        bytes.resize(bytes.len().max(end + 1), 0);
        if end > filled {
            (self.content).read_at(origin + filled as u64, &mut bytes[filled..end])?;
        }
        bytes[end] = b'\n';
        Ok(end + usize::from(left <= more as u64))
    }

    /// Reads on until `find` sees the end of the row at `start`, or to the end of the body.
    fn extend(
        &self,
        origin: u64,
        bytes: &mut Vec<u8>,
        filled: &mut usize,
        start: usize,
        find: impl Fn(&[u8]) -> Option<usize>,
    ) -> Result<usize> {
        loop {
            let end = find(&bytes[..*filled]);
            if end.unwrap_or(*filled) - start > LONGEST_ROW {
                return Err(self.content.too_long(origin + start as u64));
            } else if end.is_some() || origin + *filled as u64 > self.body.end {
                return Ok(end.unwrap_or(*filled));
            }
            *filled = self.fill(origin, bytes, *filled, (*filled - start).max(4096))?;
        }
    }

    /// Loads the rows of a stripe, whose first and last lines may lie within quotes.
    fn load(&self, stripe: &Stripe, bytes: &mut Vec<u8>) -> Result<Block> {
        let mut block = self.load_lines(stripe.range.clone(), bytes)?;
        let Some(separator) = self.syntax.separator else {
            return Ok(block);
        };
        let Range { mut start, mut end } = block.place;
        let origin = block.offset - start as u64;
        if stripe.starts_quoted {
            start = fields::row_end(&bytes[..end], start, separator, true).unwrap_or(end);
        }
        if stripe.ends_quoted && start < end {
            let mut last = start;
            while let Some(next) = fields::row_end(&bytes[..end], last, separator, false) {
                last = next;
            }
            let find = |bytes: &[u8]| fields::row_end(bytes, last, separator, false);
            end = self.extend(origin, bytes, &mut end.clone(), last, find)?;
        }
        (block.place, block.offset) = (start..end, origin + start as u64);
        Ok(block)
    }

    /// Whether the lines of `range` end within quotes: see [`fields::ends_quoted`].
    pub fn survey(&self, range: Range<u64>, scratch: &mut Scratch) -> [bool; 2] {
        // An error comes up again, in its turn, when the rows are read.
        match (
            self.syntax.separator,
            self.load_lines(range, &mut scratch.bytes),
        ) {
            (Some(separator), Ok(block)) => {
                fields::ends_quoted(&scratch.bytes[block.place], separator)
            }
            _ => [false, true],
        }
    }

    /// Gives a stripe's rows to `sink`. After an error, the stripe starts at the faulty row.
    pub fn scan(
        &self,
        stripe: &mut Stripe,
        scratch: &mut Scratch,
        sink: &mut impl RowSink,
        tally: &mut Tally,
    ) -> Result<()> {
        let block = self.load(stripe, &mut scratch.bytes)?;
        let text = &scratch.bytes[block.place];
        let first = stripe.base + block.offset;

        if self.quick.as_ref().is_some_and(Quick::skips_fields) {
            tally.recoded += u64::from(str::from_utf8(text).is_err());
        }
        let mut at = 0;
        loop {
            if let Some(quick) = &self.quick {
                at = quick.scan(text, at, first, sink, tally);
            }
            if at >= text.len() {
                stripe.range.start = stripe.range.end;
                return Ok(());
            }
            let offset = block.offset + at as u64;
            let row = stripe.base + offset;
            at = (self.scan_row(text, at, &mut scratch.fields, row, sink, tally)).map_err(
                |cause| {
                    stripe.range.start = offset;
                    self.content.error_at(offset, cause)
                },
            )?;
        }
    }

    /// Reads any one row, and returns where the next starts.
    fn scan_row(
        &self,
        text: &[u8],
        at: usize,
        fields: &mut Fields,
        row: RowId,
        sink: &mut impl RowSink,
        tally: &mut Tally,
    ) -> Parsed<usize> {
        let syntax = &self.syntax;
        if let Some(next) = syntax.skip(text, at, tally) {
            return Ok(next);
        }
        let next = syntax.split(text, at, fields)?;
        let line = text[at..next.min(text.len())].trim_ascii();
        if !syntax.is_edge(line, fields, &fields.get(text, 0), tally)? {
            return Ok(next);
        }
        syntax.check_entries(&fields.get(text, 2))?;
        let field = |column: usize| syntax.field(text, fields, column);
        let (source, target) = (field(syntax.columns.source), field(syntax.columns.target));
        let (mut source, mut target) = (syntax.label(&source, 0)?, syntax.label(&target, 1)?);
        if str::from_utf8(line).is_err() {
            tally.recoded += 1;
            for end in [&mut source, &mut target] {
                if let Cow::Owned(text) = decode(end) {
                    *end = text.into_bytes().into();
                }
            }
        }
        let weight_field = syntax.columns.used_weight().map(field);
        let written = weight_field
            .as_deref()
            .map(|field| syntax.weight(field))
            .transpose()?;
        let weight = match &written {
            Some(text) if syntax.has_diagonal && source == target => {
                syntax.weigher.weigh_diagonal(text, tally)?
            }
            Some(text) => syntax.weigher.weigh(text, tally)?,
            None => Some(1.0),
        };
        tally.rows += 1;
        if syntax.notation == Notation::Either {
            let is_doubtful = weight_field
                .as_ref()
                .is_some_and(|field| may_be_grouped(field, b','));
            tally.doubtful_commas += u64::from(is_doubtful);
        }
        if let Some(length) = weight {
            for (end, column) in [
                (&source, syntax.columns.source),
                (&target, syntax.columns.target),
            ] {
                if let Some(spelling) = fields
                    .padded(text, column)
                    .filter(|_| syntax.ids == Ids::Free)
                {
                    tally.padded.add(end, spelling);
                }
            }
            let weighed = Weighed {
                ends: [Label::parse(&source), Label::parse(&target)],
                length,
                written: written.as_deref(),
                row,
                leads_both_ways: syntax.leads_both_ways(&fields.get(text, 0)),
            };
            weighed.give(sink, tally);
        }
        Ok(next)
    }

    /// The `rows` of a stripe as they were written, but in UTF-8 and with line feeds.
    pub fn copy(&self, stripe: &Stripe, rows: &[RowId], scratch: &mut Scratch) -> Result<Vec<u8>> {
        let block = self.load(stripe, &mut scratch.bytes)?;
        let text = &scratch.bytes[block.place];
        let mut starts = Cow::Borrowed(rows);
        let first = stripe.base + block.offset;
        // DIMACS's lines about vertices may stand among its edges.
        if self.syntax.other_tags.contains(&b'n') {
            let is_vertex = |&at: &usize| at == 0 || text[at - 1] == b'\n';
            let vertices = memchr::memchr_iter(b'n', text).filter(is_vertex);
            starts.to_mut().extend(vertices.map(|at| first + at as u64));
            starts.to_mut().sort_unstable();
        }
        let mut copy = Vec::with_capacity(text.len().min(starts.len() * 32));
        for row in starts.iter() {
            let start = (row - first) as usize;
            let end = match self.syntax.separator {
                Some(separator) => fields::row_end(text, start, separator, false),
                None => Some(line_end(text, start) + 1),
            };
            copy.extend_from_slice(&text[start..end.unwrap_or(text.len())]);
        }
        Ok(tidy(copy))
    }

    /// The cells of the `rows` of a stripe.
    pub fn table(&self, stripe: &Stripe, rows: &[RowId], scratch: &mut Scratch) -> Result<Table> {
        let block = self.load(stripe, &mut scratch.bytes)?;
        let (text, fields) = (&scratch.bytes[block.place], &mut scratch.fields);
        let (syntax, columns) = (&self.syntax, &self.syntax.columns);
        let mut table = Table::new(columns.all.len());
        for row in rows {
            let offset = row - stripe.base;
            let failed = |cause: &str| self.content.error_at(offset, cause);
            let at = (offset - block.offset) as usize;
            syntax
                .split(text, at, fields)
                .map_err(|cause| failed(&cause))?;
            for column in 0..columns.all.len() {
                let field = syntax.field(text, fields, column);
                let cell = match column {
                    _ if column == columns.source => syntax.label(&field, 0),
                    _ if column == columns.target => syntax.label(&field, 1),
                    _ if Some(column) == columns.used_weight() => syntax.weight(&field),
                    _ if Some(column) == columns.weight => {
                        syntax.weight(&field).or(Ok(field[..].into()))
                    }
                    _ => Ok(field[..].into()),
                };
                let cell = cell.map_err(|cause| failed(&cause))?;
                match Some(column) == columns.used_weight() {
                    true => table.push(&syntax.weigher.fill(&decode(&cell))),
                    false => table.push(&decode(&cell)),
                }
            }
        }
        Ok(table)
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;
    use crate::io::options::ReadOptions;
    use crate::io::rows::columns::Columns;
    use crate::io::tests::Rows;

    #[test]
    fn the_quick_loops_agree_with_the_general_reader() {
        const ODD: [&str; 24] = [
            "'=",
            "# ",
            "",
            " ",
            "\t",
            "\r",
            "\n",
            "\"",
            "\"\"",
            "#",
            "{",
            ".",
            ",",
            ";",
            "e",
            "0",
            "-",
            "é",
            "\u{a0}",
            "\u{feff}",
            "\0",
            ".234",
            ",234",
            "99999999999999999999",
        ];
        let mut random = StdRng::seed_from_u64(3);
        let mut accepted = 0;
        for _ in 0..20_000 {
            let separator = *[None, Some(b','), Some(b';'), Some(b'\t'), Some(b' ')]
                .choose(&mut random)
                .unwrap();
            let width = random.random_range(2..5);
            let mut row = String::new();
            for column in 0..width {
                row.extend((column > 0).then_some(char::from(separator.unwrap_or(b' '))));
                let quote = *["", "", "\""].choose(&mut random).unwrap();
                row += &format!(
                    "{quote}{}{quote}",
                    ["7", "12", "2.5", "ab"].choose(&mut random).unwrap()
                );
            }
            let at = random.random_range(0..=row.len());
            row.insert_str(at, ODD.choose(&mut random).unwrap());
            let text = format!("{row}\n{}", " \n".repeat(8));
            let weight = (width > 2).then(|| width.to_string());
            let options = ReadOptions {
                weight,
                ..Default::default()
            };
            let notation = *[Notation::Point, Notation::Comma, Notation::Either]
                .choose(&mut random)
                .unwrap();

            let [quick, general] = [true, false].map(|is_quick| {
                let columns = Columns::by_position(width, &options).unwrap();
                let mut syntax = Syntax::new(columns, &options);
                (syntax.separator, syntax.notation) = (separator, notation);
                let mut file =
                    LineFile::new(Content::from_bytes("", text.clone().into()), 0, syntax);
                file.quick = file.quick.filter(|_| is_quick);
                let mut stripe = Stripe {
                    range: file.body.clone(),
                    ..Stripe::default()
                };
                let (mut rows, mut scratch, mut tally) =
                    (Rows::default(), Scratch::default(), Tally::default());
                file.scan(&mut stripe, &mut scratch, &mut rows, &mut tally)
                    .map(|()| rows.0)
            });
            assert_eq!(quick, general, "{row:?}");
            accepted += usize::from(quick.is_ok());
        }
        assert!(accepted > 5_000);
    }
}
