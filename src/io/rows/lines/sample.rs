//! The first rows of a text file, split into cells.

use super::fields::{Fields, is_comment, line_end};
use crate::io::bytes::encoding::decode;
use crate::io::rows::number::is_meant_as_number;
use crate::io::rows::spreadsheet::unguarded;

/// The most rows that are looked at.
pub(crate) const ROWS: usize = 500;

/// The first rows of a file, without blank ones and comments.
pub(crate) struct Sample<'a> {
    pub head: &'a [u8],
    pub separator: Option<u8>,
    pub rows: Vec<SampleRow>,
    /// The last comment above the rows, which may name the columns.
    pub caption: Option<SampleRow>,
    /// Where the comments above the rows end.
    pub start: usize,
}

pub(crate) struct SampleRow {
    pub place: std::ops::Range<usize>,
    pub cells: Vec<String>,
    /// The number of cells up to the last that is not empty.
    pub filled: usize,
}

impl SampleRow {
    pub fn read(head: &[u8], at: usize, separator: Option<u8>) -> Option<Self> {
        let mut fields = Fields::default();
        let end = fields.split(head, at, separator).ok()?;
        let cell = |index| Self::text(&fields.get(head, index), separator);
        Some(Self {
            place: at..end.min(head.len()),
            cells: (0..fields.len()).map(cell).collect(),
            filled: fields.filled(),
        })
    }

    /// A field as the name or the value that it stands for.
    pub fn text(field: &[u8], separator: Option<u8>) -> String {
        decode(separator.map_or(field, |_| unguarded(field))).into_owned()
    }

    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn has_numbers(&self) -> bool {
        self.cells.iter().any(|cell| is_meant_as_number(cell))
    }
}

impl<'a> Sample<'a> {
    pub fn new(head: &'a [u8], separator: Option<u8>) -> Self {
        let (mut rows, mut caption, mut start, mut at) = (Vec::new(), None, 0, 0);
        while at < head.len() && rows.len() < ROWS {
            let end = line_end(head, at);
            let line = head[at..end].trim_ascii();
            let is_banner =
                rows.is_empty() && matches!(line, [b'#' | b'%', b'\t' | b'#' | b'%', ..]);
            let is_comment = is_banner || is_comment(line, separator);
            if is_comment && rows.is_empty() {
                let marks = head[at..end].iter().take_while(|b| b"#% \t".contains(b));
                caption = SampleRow::read(&head[..end], at + marks.count(), separator).map(|row| {
                    SampleRow {
                        place: at..end,
                        ..row
                    }
                });
                start = head.len().min(end + 1);
            }
            match (!is_comment).then(|| SampleRow::read(head, at, separator)) {
                Some(Some(row)) => {
                    at = row.place.end;
                    rows.extend((row.filled > 0).then_some(row));
                }
                _ => at = end + 1,
            }
        }
        Self {
            head,
            separator,
            rows,
            caption,
            start,
        }
    }

    /// Whether separated rows have other than `width` cells, but for empty ones at their ends.
    pub fn is_ragged(&self, width: usize) -> bool {
        let is_odd = |row: &SampleRow| row.filled > width || row.cells.len() < width;
        self.separator.is_some() && self.rows.iter().any(is_odd)
    }

    /// The most common number of cells in a row.
    pub fn usual_width(&self) -> usize {
        let mut widths: Vec<usize> = self.rows.iter().map(|row| row.cells.len()).collect();
        widths.sort_unstable();
        let usual = widths.chunk_by(|a, b| a == b).max_by_key(|run| run.len());
        usual.map_or(0, |run| run[0])
    }
}
