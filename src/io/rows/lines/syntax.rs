//! The rules by which the fields of a row of text make an edge.

use std::borrow::Cow;

use super::fields::{Fields, entry};
use crate::graph::edge::Direction;
use crate::io::bytes::encoding::{BYTE_ORDER_MARK, quote};
use crate::io::options::ReadOptions;
use crate::io::rows::columns::Columns;
use crate::io::rows::file_shape::Shape;
use crate::io::rows::number::{self, may_be_grouped, with_point};
use crate::io::rows::record::Parsed;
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

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Notation {
    /// A decimal point, or a comma that cannot be a thousands separator.
    Point,
    /// A decimal comma, or a point that cannot be a thousands separator.
    Comma,
    /// Either mark is a decimal mark.
    Either,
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

    /// Whether a split row is an edge, rather than a blank or a comment.
    pub fn is_edge(&self, row: &[u8], fields: &Fields, first: &[u8]) -> Parsed<bool> {
        let (width, filled) = (self.columns.all.len(), fields.filled());
        let is_comment = matches!(row, [b'#' | b'%', ..]) && fields.len() != width;
        if filled == 0 || is_comment {
            return Ok(false);
        }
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
        if count <= source.max(target) {
            Err(format!(
                "expected two vertices, but the row is {}",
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
                 ‹weight POSITION› or ‹unweighted› to ignore the rest",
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
        if let Some(key) = &self.entry {
            return Ok(entry(field, key).into());
        }
        let mark = match self.notation {
            Notation::Point => Some(b','),
            Notation::Comma => Some(b'.'),
            Notation::Either => None,
        };
        if mark.is_some_and(|mark| may_be_grouped(field, mark)) {
            return Err(format!(
                "the weight {} may have a decimal mark or a thousands separator; write weights \
                 without thousands separators, and with one kind of decimal mark",
                quote(field)
            ));
        }
        Ok(with_point(field).map_or(field.into(), Cow::Owned))
    }
}

pub(crate) fn has_tag(word: &[u8], tags: &[u8]) -> bool {
    matches!(word, [letter] if tags.iter().any(|tag| tag.eq_ignore_ascii_case(letter)))
}
