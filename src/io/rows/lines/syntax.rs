//! The rules by which the fields of a row of text make an edge.

use std::borrow::Cow;
use std::ops::Range;

use super::dictionary::{entries, entry};
use super::fields::{Fields, is_comment, line_end, resembles_row};
use super::notation::Notation;
use crate::graph::edge::Direction;
use crate::io::bytes::encoding::{BYTE_ORDER_MARK, quote};
use crate::io::options::ReadOptions;
use crate::io::rows::columns::Columns;
use crate::io::rows::file_shape::Shape;
use crate::io::rows::number::{self, real};
use crate::io::rows::record::Parsed;
use crate::io::rows::spreadsheet::unguarded;
use crate::io::rows::tally::Tally;
use crate::io::rows::weigher::Weigher;

/// How the rows of a file are written.
pub(crate) struct Syntax {
    pub columns: Columns,
    /// Blanks if `None`.
    pub separator: Option<u8>,
    /// Every row opens with one of these letters, in either case. Empty if rows have no tag.
    pub tags: &'static [u8],
    /// Lines with these tags are not edges.
    pub other_tags: &'static [u8],
    pub ids: Ids,
    /// Rows may have further fields.
    pub open_ended: bool,
    pub notation: Notation,
    /// The weight is this entry of a Python dictionary.
    pub entry: Option<String>,
    /// The entries that are known not to be weights, if a number in any other is an error.
    pub harmless_entries: Option<Vec<String>>,
    /// A line like this is the header again, as in files that were joined. Empty if none is.
    pub header: Vec<u8>,
    /// As in TNTP, a row may end in a semicolon, and two tabs may enclose an empty cell.
    pub has_terminator: bool,
    /// A loop is on the diagonal of a matrix.
    pub has_diagonal: bool,
    /// The values of the last columns, which are in no row.
    pub constants: Vec<String>,
    pub weigher: Weigher,
    /// The header says that rows have no direction.
    pub is_symmetric: bool,
    /// How the graph is read.
    direction: Direction,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ids {
    /// Any number or name.
    Free,
    /// From 1 to `last`. The label is less by `shift`.
    Numbered { last: u64, shift: u64 },
    /// Each side counts from 1, up to its own last. The labels are `L1`, `R1` and so on.
    Bipartite { last: [u64; 2] },
}

impl Syntax {
    pub fn new(columns: Columns, options: &ReadOptions) -> Self {
        Self {
            columns,
            separator: None,
            tags: b"",
            other_tags: b"",
            ids: Ids::Free,
            open_ended: options.unweighted || options.weight.is_some(),
            notation: Notation::Point,
            entry: None,
            harmless_entries: None,
            header: Vec::new(),
            has_terminator: false,
            has_diagonal: false,
            constants: Vec::new(),
            is_symmetric: false,
            direction: options.direction,
            weigher: Weigher::new(options),
        }
    }

    /// Has the header declare the vertices from 1 to `last`.
    pub fn number_vertices(&mut self, shape: &mut Shape, last: u64, shift: u64) {
        self.ids = Ids::Numbered { last, shift };
        shape.declare(last, shift);
    }

    /// Whether a row that opens with this field makes an edge each way. The tag `e` says that it has no
    /// direction.
    pub fn leads_both_ways(&self, first: &[u8]) -> bool {
        self.direction.is_directed()
            && (self.is_symmetric || !self.tags.is_empty() && has_tag(first, b"e"))
    }

    /// The place among a row's fields of the first column.
    pub fn first_field(&self) -> usize {
        usize::from(!self.tags.is_empty())
    }

    /// The number of columns that a row has.
    pub fn width(&self) -> usize {
        self.columns.all.len() - self.constants.len()
    }

    /// Where the next row starts, if the line at `at` is none.
    pub fn skip(&self, text: &[u8], at: usize, tally: &mut Tally) -> Option<usize> {
        let end = line_end(text, at);
        let line = text[at..end].trim_ascii();
        if is_comment(line, self.separator) {
            let is_rowlike =
                self.ids == Ids::Free && resembles_row(line, self.separator, self.width());
            tally.rowlike_comments += u64::from(is_rowlike);
        } else if !line.is_empty()
            && line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line) == self.header
        {
            tally.headers += 1;
        } else if !has_tag(&line[..line.len().min(1)], self.other_tags) {
            return None;
        }
        Some(end + 1)
    }

    /// Splits the row at `at`, and returns where the next one starts.
    pub fn split(&self, text: &[u8], at: usize, fields: &mut Fields) -> Parsed<usize> {
        if !self.has_terminator {
            return Ok(fields.split(text, at, self.separator)?);
        }
        let (end, width) = (line_end(text, at), self.width());
        let cells = unterminated(text, at..end);
        fields.split(&text[..cells.end], cells.start, None)?;
        // A row that is short must show by its tabs which cell is empty.
        if let count @ 1.. = fields.len()
            && count < width
        {
            fields.split(&text[..cells.end], cells.start, Some(b'\t'))?;
            if fields.len() != width {
                return Err(format!(
                    "the row has {count} fields where others have {width}, and its tabs do not show which are empty: {}",
                    quote(text[cells].trim_ascii())
                ));
            }
        }
        Ok(end + 1)
    }

    /// A column's field in a row that was split.
    pub fn field<'a>(&'a self, text: &'a [u8], fields: &Fields, column: usize) -> Cow<'a, [u8]> {
        if let Some(constant) = column.checked_sub(self.width()) {
            return self.constants[constant].as_bytes().into();
        }
        match fields.get(text, self.first_field() + column) {
            field if self.separator.is_none() => field,
            Cow::Borrowed(field) => unguarded(field).into(),
            Cow::Owned(field) => unguarded(&field).to_vec().into(),
        }
    }

    /// Whether a split row is an edge, rather than a blank or a comment.
    pub fn is_edge(
        &self,
        row: &[u8],
        fields: &Fields,
        first: &[u8],
        tally: &mut Tally,
    ) -> Parsed<bool> {
        let (width, filled) = (self.width(), fields.filled());
        let is_marked = matches!(row, [b'#' | b'%', ..]);
        if filled == 0 || is_marked && fields.len() != width {
            return Ok(false);
        }
        tally.marked_rows += u64::from(is_marked);
        if !self.tags.is_empty() && !has_tag(first, self.tags) {
            let tag = char::from(self.tags[0]);
            return Err(format!(
                "expected an edge, which starts with `{tag}`, but found {}",
                quote(row)
            ));
        }
        let count = fields.len() - self.first_field();
        let Columns { source, target, .. } = self.columns;
        let lacks_weight = self.columns.weight == Some(count) && count + 1 == width;
        let is_list = self.separator.is_none() && self.ids == Ids::Free && !self.columns.named;
        let lists = if is_list {
            "; ‹format adjlist› reads a vertex and its neighbours"
        } else {
            ""
        };
        if [source, target]
            .iter()
            .any(|end| (count..width).contains(end))
        {
            Err(format!(
                "expected two vertices, but the row is {}{lists}",
                quote(row)
            ))
        } else if self.separator.is_some() && (filled > width || count < width && !lacks_weight) {
            Err(format!(
                "the row has {count} fields where others have {width}: {}",
                quote(row)
            ))
        } else if self.separator.is_none() && count > width && !self.open_ended {
            Err(format!(
                "the row has {count} fields where {width} are expected: {}; pass \
                 ‹weight POSITION› or ‹unweighted› to ignore the rest{lists}",
                quote(row)
            ))
        } else {
            Ok(true)
        }
    }

    /// The label of an end: side 0 is the source.
    pub fn label<'a>(&self, field: &'a [u8], side: usize) -> Parsed<Cow<'a, [u8]>> {
        let within = |last: u64| {
            let id = number::whole(number::without_zero_fraction(field));
            id.filter(|id| (1..=last).contains(id))
                .ok_or_else(|| match last {
                    u64::MAX => format!("the vertex {} is not a number from 1", quote(field)),
                    _ => format!(
                        "the vertex {} is outside the header's 1 to {last}",
                        quote(field)
                    ),
                })
        };
        match self.ids {
            Ids::Free if field.is_empty() => {
                Err(format!("the {} is empty", ["source", "target"][side]))
            }
            Ids::Free if field.contains(&0) => Err("the row holds a NUL byte".to_owned()),
            // Files that were joined together keep their marks.
            Ids::Free => Ok(field.strip_prefix(BYTE_ORDER_MARK).unwrap_or(field).into()),
            Ids::Numbered { last, shift } => {
                Ok((within(last)? - shift).to_string().into_bytes().into())
            }
            Ids::Bipartite { last } => {
                let name = format!("{}{}", ["L", "R"][side], within(last[side])?);
                Ok(name.into_bytes().into())
            }
        }
    }

    /// A weight field as a number with a decimal point.
    pub fn weight<'a>(&self, field: &'a [u8]) -> Parsed<Cow<'a, [u8]>> {
        match &self.entry {
            Some(key) => Ok(entry(field, key).into()),
            None => self.notation.with_point(field),
        }
    }

    /// Fails if a dictionary has a number that could be a weight, and would be dropped.
    pub fn check_entries(&self, dictionary: &[u8]) -> Parsed<()> {
        let Some(harmless) = &self.harmless_entries else {
            return Ok(());
        };
        let is_new = |key: &[u8]| !harmless.iter().any(|known| known.as_bytes() == key);
        match entries(dictionary).find(|(_, key, value)| real(value).is_some() && is_new(key)) {
            Some((_, key, _)) => Err(format!(
                "{} could be a weight, but the first rows have none; pass ‹weight NAME› or ‹unweighted›",
                quote(key)
            )),
            None => Ok(()),
        }
    }
}

/// A line without its indent, and without a final semicolon and the tab before that.
pub(crate) fn unterminated(text: &[u8], line: Range<usize>) -> Range<usize> {
    let row = text[line.clone()].trim_ascii_start();
    let cells = match row.trim_ascii_end().strip_suffix(b";") {
        Some(cells) => cells.strip_suffix(b"\t").unwrap_or(cells),
        None => row,
    };
    let start = line.end - row.len();
    start..start + cells.len()
}

pub(crate) fn has_tag(word: &[u8], tags: &[u8]) -> bool {
    matches!(word, [letter] if tags.iter().any(|tag| tag.eq_ignore_ascii_case(letter)))
}
