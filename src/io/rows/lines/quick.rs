//! The hot loops, for ordinary rows. They stop at any other, for the general reader to take.
//!
//! One takes bare numbers with one separator between. The other takes names, quotes and padding too.

use std::ops::Range;

use super::notation::Notation;
use super::syntax::{Ids, Syntax};
use crate::graph::edge::RowId;
use crate::graph::labels::label::Label;
use crate::graph::sharded::source::RowSink;
use crate::io::rows::number::{quick_id, quick_weight};
use crate::io::rows::tally::Tally;
use crate::io::rows::weigher::Weigher;

pub(crate) struct Quick {
    roles: Vec<Role>,
    tag: Option<u8>,
    /// The bytes that may separate two fields.
    separators: [u8; 2],
    /// The bytes at which an unquoted field ends, or stops being ordinary.
    stops: [bool; 256],
    point: u8,
    /// The ids that the header allows, as the first and the distance from it to the last.
    ids: (u64, u64),
    shift: u64,
    allows_names: bool,
    header: Vec<u8>,
    weigher: Weigher,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Source,
    Target,
    Weight,
    Other,
}

struct Row<'a> {
    ends: [Label<'a>; 2],
    weight: f64,
    /// Where the weight is written, if it is.
    weight_text: Option<Range<usize>>,
    /// Where the next row starts.
    next: usize,
}

impl Quick {
    pub fn new(syntax: &Syntax) -> Option<Self> {
        if syntax.has_terminator || syntax.leads_both_ways(&syntax.tags[..syntax.first_field()]) {
            return None;
        }
        let columns = &syntax.columns;
        let used = [
            Some(columns.source),
            Some(columns.target),
            columns.used_weight(),
        ];
        if used.into_iter().max() >= Some(Some(syntax.width())) || syntax.harmless_entries.is_some()
        {
            return None;
        }
        let role = |column| match column {
            _ if column == columns.source => Role::Source,
            _ if column == columns.target => Role::Target,
            _ if Some(column) == columns.used_weight() => Role::Weight,
            _ => Role::Other,
        };
        let (ids, shift) = match syntax.ids {
            Ids::Free => ((0, u64::MAX), 0),
            Ids::Numbered { last, shift } => ((1, last.checked_sub(1)?), shift),
            Ids::Bipartite { .. } => return None,
        };
        let separators = syntax.separator.map_or([b' ', b'\t'], |byte| [byte; 2]);
        let stops = |byte: u8| byte < b' ' || b"\"#%{".contains(&byte) || byte == separators[0];
        Some(Self {
            roles: (0..syntax.width()).map(role).collect(),
            tag: syntax.tags.first().copied(),
            separators,
            stops: std::array::from_fn(|byte| stops(byte as u8)),
            point: match syntax.notation {
                _ if syntax.entry.is_some() => return None,
                Notation::Point | Notation::Either => b'.',
                Notation::Comma if syntax.separator == Some(b',') => return None,
                Notation::Comma => b',',
            },
            ids,
            shift,
            allows_names: syntax.ids == Ids::Free
                && syntax.tags.is_empty()
                && syntax.separator != Some(b' '),
            header: syntax.header.clone(),
            weigher: syntax.weigher,
        })
    }

    /// Whether it passes over fields, which may not be UTF-8.
    pub fn skips_fields(&self) -> bool {
        self.roles.contains(&Role::Other)
    }

    /// Reads rows from `at` on, and returns where it stopped. `first` is the id at place 0.
    pub fn scan(
        &self,
        text: &[u8],
        at: usize,
        first: RowId,
        sink: &mut impl RowSink,
        tally: &mut Tally,
    ) -> usize {
        use Role::{Source, Target, Weight};
        let mut rows = Rows {
            text,
            at,
            first,
            sink,
            tally,
            weigher: self.weigher,
        };
        // The usual layouts get loops of their own.
        match self.roles[..] {
            [Source, Target] => rows.take(
                #[inline(always)]
                |at| self.plain::<false>(text, at),
            ),
            [Source, Target, Weight] => rows.take(
                #[inline(always)]
                |at| self.plain::<true>(text, at),
            ),
            _ => rows.take(|at| self.numbers(text, at)),
        }
        if self.allows_names {
            rows.take(|at| self.names(text, at));
        }
        rows.at
    }

    fn is_blank_separated(&self) -> bool {
        self.separators[0] == b' '
    }

    /// The place after the separator at `at`.
    #[inline(always)]
    fn after_separator(&self, text: &[u8], at: usize) -> Option<usize> {
        let byte = *text.get(at)?;
        (byte == self.separators[0] || byte == self.separators[1]).then_some(at + 1)
    }

    /// Where the first field of the row at `at` starts.
    #[inline(always)]
    fn after_tag(&self, text: &[u8], at: usize) -> Option<usize> {
        match self.tag {
            None => Some(at),
            Some(tag) => self
                .after_separator(text, at + 1)
                .filter(|_| text[at] == tag),
        }
    }

    #[inline(always)]
    fn labels(&self, ends: [u64; 2]) -> Option<[Label<'static>; 2]> {
        let (first, span) = self.ids;
        let is_allowed = |id: u64| id.wrapping_sub(first) <= span;
        let label = |id: u64| Label::Number(id - self.shift);
        (is_allowed(ends[0]) && is_allowed(ends[1])).then(|| [label(ends[0]), label(ends[1])])
    }

    /// A row of two ids, and perhaps a weight.
    #[inline(always)]
    fn plain<const WEIGHTED: bool>(&self, text: &[u8], at: usize) -> Option<Row<'static>> {
        let (source, at) = quick_id(text, self.after_tag(text, at)?)?;
        let (target, mut at) = quick_id(text, self.after_separator(text, at)?)?;
        let (mut weight, mut weight_text) = (1.0, None);
        if WEIGHTED {
            let start = self.after_separator(text, at)?;
            (weight, at) = quick_weight(text, start, self.point)?;
            weight_text = Some(start..at);
        }
        Some(Row {
            ends: self.labels([source, target])?,
            weight,
            weight_text,
            next: row_end(text, at)?,
        })
    }

    #[inline(always)]
    fn numbers(&self, text: &[u8], at: usize) -> Option<Row<'static>> {
        let mut at = self.after_tag(text, at)?;
        let (mut ends, mut weight, mut weight_text) = ([0; 2], 1.0, None);
        for (column, role) in self.roles.iter().enumerate() {
            if column > 0 {
                at = self.after_separator(text, at)?;
            }
            match role {
                Role::Source => (ends[0], at) = quick_id(text, at)?,
                Role::Target => (ends[1], at) = quick_id(text, at)?,
                Role::Weight => {
                    let start = at;
                    (weight, at) = quick_weight(text, at, self.point)?;
                    weight_text = Some(start..at);
                }
                Role::Other => (_, at) = self.field(text, at)?,
            }
        }
        Some(Row {
            ends: self.labels(ends)?,
            weight,
            weight_text,
            next: row_end(text, at)?,
        })
    }

    #[inline(always)]
    fn names<'a>(&self, text: &'a [u8], mut at: usize) -> Option<Row<'a>> {
        if text.get(at) == self.header.first() && text[at..].starts_with(&self.header) {
            return None;
        }
        let (mut ends, mut weight, mut weight_text) = ([Label::Number(0); 2], 1.0, None);
        for (column, role) in self.roles.iter().enumerate() {
            if column > 0 {
                at = self.after_separator(text, at)?;
            }
            while *text.get(at)? == b' ' {
                at += 1;
            }
            let field;
            (field, at) = self.field(text, at)?;
            match role {
                Role::Source => ends[0] = label(text, field)?,
                Role::Target => ends[1] = label(text, field)?,
                Role::Weight => {
                    let (value, end) = quick_weight(text, field.start, self.point)?;
                    weight = (end == field.end).then_some(value)?;
                    weight_text = Some(field);
                }
                Role::Other => {}
            }
        }
        row_end(text, at).map(|next| Row {
            ends,
            weight,
            weight_text,
            next,
        })
    }

    /// The field at `at` without its quotes, and where it ends.
    #[inline(always)]
    fn field(&self, text: &[u8], at: usize) -> Option<(Range<usize>, usize)> {
        match text.get(at..)? {
            [b'"', inner @ ..] => {
                let ends = |&byte: &u8| byte == b'"' || byte == b'\n' && self.is_blank_separated();
                let length = inner.iter().position(ends)?;
                (inner[length] == b'"').then_some((at + 1..at + 1 + length, at + 2 + length))
            }
            rest => {
                let length = rest
                    .iter()
                    .position(|&byte| self.stops[usize::from(byte)])?;
                (length > 0 || !self.is_blank_separated()).then_some((at..at + length, at + length))
            }
        }
    }
}

/// The label of a field that needs no trimming or decoding.
#[inline(always)]
fn label(text: &[u8], field: Range<usize>) -> Option<Label<'_>> {
    if let Some((id, _)) = quick_id(text, field.start).filter(|&(_, end)| end == field.end) {
        return Some(Label::Number(id));
    }
    let name = &text[field];
    let is_ordinary = match name {
        // These may begin or end a blank, a no-break space, a byte-order mark or a formula.
        [] | [b' ' | b'\'' | 0xc2 | 0xef, ..] | [.., b' ' | 0xa0] => false,
        _ if name.iter().all(|byte| (b' '..0x80).contains(byte)) => true,
        _ => name.iter().all(|&byte| byte >= b' ') && str::from_utf8(name).is_ok(),
    };
    is_ordinary.then(|| Label::parse(name))
}

/// Where the next row starts, if this one ends at `at`.
#[inline(always)]
fn row_end(text: &[u8], at: usize) -> Option<usize> {
    match *text.get(at)? {
        b'\n' => Some(at + 1),
        b'\r' | b' ' => (*text.get(at + 1)? == b'\n').then_some(at + 2),
        _ => None,
    }
}

/// Rows on their way to a sink.
struct Rows<'a, S> {
    text: &'a [u8],
    at: usize,
    first: RowId,
    sink: &'a mut S,
    tally: &'a mut Tally,
    weigher: Weigher,
}

impl<S: RowSink> Rows<'_, S> {
    /// Passes on rows for as long as `read` can read them.
    #[inline(never)]
    fn take<'a>(&mut self, read: impl Fn(usize) -> Option<Row<'a>>) {
        let (mut at, mut count) = (self.at, 0);
        let (sink, first, weigher) = (&mut *self.sink, self.first, self.weigher);
        while let Some(Row {
            ends,
            weight,
            weight_text,
            next,
        }) = read(at)
            && let Some(weight) = weigher.quickly(weight)
        {
            if let Some(place) = weight_text {
                sink.weight_text(|text| text.extend_from_slice(&self.text[place]));
            }
            sink.edge(ends[0], ends[1], weight, first + at as u64);
            (at, count) = (next, count + 1);
        }
        self.at = at;
        self.tally.rows += count;
    }
}
