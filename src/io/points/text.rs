//! Points in lines of text, with blanks or a separator between their fields.

use super::table::{PointTable, Progress, RawPoints};
use crate::error::{Error, Result};
use crate::geometry::point_set::Metric;
use crate::io::bytes::content::{Content, LONGEST_ROW};
use crate::io::bytes::encoding::{BYTE_ORDER_MARK, decode, quote};
use crate::io::detect::coordinates::{ChosenColumns, Heading};
use crate::io::detect::point_rows::{PointLayout, ROWLIKE_COMMENTS};
use crate::io::rows::lines::fields::{Fields, is_comment, line_end, resembles_row, row_end};
use crate::io::rows::number::{foreign_real, is_missing, may_be_grouped, real, with_point};
use crate::io::rows::record::Parsed;
use crate::io::rows::spreadsheet::unguarded;

/// The bytes that are read at a time, unless a row is longer.
const BLOCK: u64 = 1 << 18;

pub(super) struct TextTable {
    pub content: Content,
    pub layout: PointLayout,
    /// Where the points end.
    pub end: u64,
    /// The mark that may set thousands apart in this file, so that `1,234` or `1.234` cannot be read.
    doubtful_mark: Option<u8>,
}

/// Whether a field is what a spreadsheet calls a row below a table.
fn is_total(field: &[u8]) -> bool {
    let labels = ["total", "totals", "grand total", "sum", "average", "mean"];
    (labels.iter()).any(|label| field.eq_ignore_ascii_case(label.as_bytes()))
}

impl TextTable {
    pub fn new(content: Content, mut layout: PointLayout) -> Self {
        let cells = || layout.first_cells.iter().map(String::as_bytes);
        let shows =
            |mark: u8| cells().any(|cell| cell.contains(&mark) && !may_be_grouped(cell, mark));
        let doubtful = |mark: u8| cells().find(|cell| may_be_grouped(cell, mark));
        let (doubtful_mark, guess) = match layout.separator {
            // No angle runs into the thousands.
            _ if layout.columns.metric == Metric::Sphere => (None, None),
            _ if shows(b',') => (Some(b'.'), None),
            Some(b';') if !shows(b'.') => match doubtful(b',') {
                Some(cell) => (Some(b'.'), Some(("comma", cell))),
                None => (None, doubtful(b'.').map(|cell| ("point", cell))),
            },
            _ => (Some(b','), None),
        };
        let notice = guess.map(|(mark, cell)| {
            format!(
                "the {mark} in coordinates such as {} is read as a decimal {mark}; remove it if it sets thousands apart",
                quote(cell)
            )
        });
        layout.notices.extend(notice);
        Self {
            end: content.len(),
            content,
            layout,
            doubtful_mark,
        }
    }

    /// Where the row that starts at `at` ends, unless it goes on beyond `text`.
    fn end_of_row(&self, text: &[u8], at: usize) -> Option<usize> {
        let next_line = || Some(line_end(text, at) + 1).filter(|&end| end <= text.len());
        match (self.layout.separator, text.get(at)?) {
            (None, _) => next_line(),
            // A quote in a comment opens nothing.
            (mark, b'#' | b'%') if is_comment(text[at..next_line()?].trim_ascii(), mark) => {
                next_line()
            }
            (Some(mark), _) => row_end(text, at, mark, false),
        }
    }

    /// Adds the point of a row, and returns whether the row has one.
    fn read_row(&self, row: &[u8], fields: &mut Fields, points: &mut RawPoints) -> Parsed<bool> {
        let PointLayout {
            separator,
            columns,
            least_width,
            ..
        } = &self.layout;
        // Files that were joined together keep their marks, and their headers.
        let row = row.strip_prefix(BYTE_ORDER_MARK).unwrap_or(row);
        let (line, width) = (row.trim_ascii(), self.layout.heading.names.len());
        let is_marked = matches!(line, [b'#' | b'%', ..]);
        if line.is_empty() {
            return Ok(false);
        } else if line == self.layout.header {
            points.note("rows that repeat the header are skipped");
            return Ok(false);
        } else if is_marked && self.is_comment(line, points)? {
            return Ok(false);
        }
        fields.split(row, 0, *separator)?;
        if fields.filled() == 0 || is_marked && fields.len() != width {
            return Ok(false);
        } else if fields.len() < *least_width || fields.filled() > width {
            let (count, line) = (fields.len(), quote(line));
            return Err(format!(
                "the row has {count} fields where {least_width} are expected: {line}"
            ));
        } else if is_marked {
            points.note(
                "rows that start with # or % are read as points, since no blank follows the mark",
            );
        }
        if line[0].is_ascii_alphabetic() && is_total(&fields.get(row, 0)) {
            let label = quote(&fields.get(row, 0));
            points.note(format!(
                "the row {label} is read as a point; remove it if it sums up the others"
            ));
        }
        for &column in &columns.coordinates {
            let value = self.coordinate(&fields.get(row, column), column)?;
            points.coordinates.push(value);
        }
        if let Some(column) = columns.id {
            let field = fields.get(row, column);
            if str::from_utf8(&field).is_err() {
                points.note("some text is not UTF-8, and is read as Windows-1252");
            }
            let id = separator.map_or(&field[..], |_| unguarded(&field));
            points.ids.push(&decode(id));
        }
        Ok(true)
    }

    /// Whether a line that starts with `#` or `%` is a comment. It may be a row that opens with a name.
    fn is_comment(&self, line: &[u8], points: &mut RawPoints) -> Parsed<bool> {
        let layout = &self.layout;
        if layout.columns.coordinates.contains(&0) {
            // A spreadsheet shows `#N/A` or `#REF!` for a cell that has no value.
            let is_part = |byte: &&u8| byte.is_ascii_uppercase() || b"#/0!?".contains(byte);
            return match &line[..line.iter().take_while(is_part).count()] {
                cell @ (b"#N/A" | [b'#', b'A'..=b'Z', .., b'!' | b'?'])
                    if resembles_row(line, layout.separator, layout.least_width) =>
                {
                    Err(no_number(cell, &layout.heading.title(0)))
                }
                _ => Ok(true),
            };
        }
        let is_comment = is_comment(line, layout.separator);
        if is_comment && resembles_row(line, layout.separator, layout.least_width) {
            points.note(ROWLIKE_COMMENTS);
        }
        Ok(is_comment)
    }

    /// Any number. Those that are no place, such as NaN, are refused once all are read.
    #[inline]
    fn coordinate(&self, field: &[u8], column: usize) -> Parsed<f64> {
        match real(field) {
            Some(value) if self.doubtful_mark != Some(b'.') => Ok(value),
            _ => self.unusual_coordinate(field, column),
        }
    }

    fn unusual_coordinate(&self, field: &[u8], column: usize) -> Parsed<f64> {
        if let Some(digits @ [b'0'..=b'9', ..]) = field.strip_prefix("\u{2212}".as_bytes()) {
            // The minus sign of typeset text.
            return self.unusual_coordinate(digits, column).map(|value| -value);
        }
        let title = || self.layout.heading.title(column);
        if (self.doubtful_mark).is_some_and(|mark| may_be_grouped(field, mark)) {
            return Err(format!(
                "the coordinate {} in {} may have a decimal mark or a thousands separator; write \
                 coordinates without thousands separators, and with one kind of decimal mark",
                quote(field),
                title()
            ));
        }
        let value = real(field).or_else(|| real(&with_point(field)?));
        (value.or_else(|| foreign_real(field))).ok_or_else(|| no_number(field, &title()))
    }
}

/// Why a field of the column with this `title` is no coordinate.
pub(super) fn no_number(field: &[u8], title: &str) -> String {
    let is_angle = decode(field).contains(['°', 'º', '′'])
        || matches!(field, [b'0'..=b'9', .., b'N' | b'S' | b'E' | b'W']);
    let text = decode(field).replace(['.', ',', ' ', '\'', '\u{a0}', '\u{202f}'], "");
    let advice = match real(text.as_bytes()) {
        Some(_) => "; write it without thousands separators",
        None if is_angle => "; write degrees as decimals, with a minus for south and west",
        None => "",
    };
    match is_missing(field) {
        true => format!("the coordinate in {title} is missing"),
        false => format!(
            "the coordinate {} in {title} is not a number{advice}",
            quote(field)
        ),
    }
}

impl PointTable for TextTable {
    fn format(&self) -> String {
        match self.layout.separator {
            None => "text",
            Some(b'\t') => "TSV",
            Some(_) => "CSV",
        }
        .to_owned()
    }

    fn columns(&self) -> (&Heading, &ChosenColumns) {
        (&self.layout.heading, &self.layout.columns)
    }

    fn read(&self, points: &mut RawPoints, progress: Progress<'_>) -> Result<()> {
        (self.layout.notices.iter()).for_each(|notice| points.note(notice));
        let (mut offset, mut size) = (self.layout.start as u64, BLOCK);
        let (before, mut fields) = (points.places.len(), Fields::default());
        while offset < self.end {
            let is_last = offset + size >= self.end;
            let mut block = self.content.read(offset..self.end.min(offset + size))?;
            block.extend(is_last.then_some(b'\n'));
            // A row whose quote is never closed runs to the end of the file.
            let rest = |at: usize| (is_last && at < block.len()).then_some(block.len());
            let mut at = 0;
            while let Some(end) = self.end_of_row(&block, at).or_else(|| rest(at)) {
                let place = offset + at as u64;
                let outcome = self.read_row(&block[at..end], &mut fields, points);
                if outcome.map_err(|cause| self.error_at(place, &cause))? {
                    points.places.push(place);
                }
                at = end;
            }
            if at == 0 && size > LONGEST_ROW as u64 {
                return Err(self.content.too_long(offset));
            }
            (offset, size) = (offset + at as u64, if at == 0 { 2 * size } else { BLOCK });
            progress((offset as f64 / self.end as f64).min(1.0))?;
        }
        match (self.layout.declared, (points.places.len() - before) as u64) {
            (Some(declared), found) if declared != found => Err(self.content.error(format!(
                "the header declares {declared} points, but there are {found}"
            ))),
            _ => Ok(()),
        }
    }

    fn error_at(&self, place: u64, cause: &str) -> Error {
        self.content.error_at(place, cause)
    }
}
