//! Edges in memory, behind one interface whatever their types and their layout.

use std::borrow::Borrow;
use std::marker::PhantomData;
use std::ops::Range;

use serde::Serialize;

use super::labels::label::Label;
use super::labels::name_table::NameTable;
use super::labels::names::Naming;
use super::labels::vertex::{Labelling, form_of};
use super::transform::Transform;
use crate::error::{Error, Result};
use crate::runtime::monitor::checkpoint;

/// Rows that are read between two looks at anything else.
pub(crate) const BLOCK_ROWS: usize = 1 << 16;

pub(crate) trait EdgeRows {
    fn len(&self) -> usize;

    /// A row's ends, and its weight, which may be invalid.
    fn row<'a>(
        &self,
        index: usize,
        labelling: Labelling,
        room: &'a mut [Vec<u8>; 2],
    ) -> Result<([Label<'a>; 2], f64)>;

    /// The least and the greatest of `forms` and of the forms of some rows' ends.
    fn forms(&self, rows: Range<usize>, forms: Forms) -> Forms;
}

/// Rows that a function gives by their index. Their ends are vertices, or references to them.
pub(crate) struct Indexed<V, F> {
    len: usize,
    pub get: F,
    vertex: PhantomData<fn(&V)>,
}

impl<V, F> Indexed<V, F> {
    pub fn new(len: usize, get: F) -> Self {
        Self {
            len,
            get,
            vertex: PhantomData,
        }
    }
}

impl<V: Serialize, B: Borrow<V>, F: Fn(usize) -> (B, B, f64)> EdgeRows for Indexed<V, F> {
    fn len(&self) -> usize {
        self.len
    }

    fn row<'a>(
        &self,
        index: usize,
        labelling: Labelling,
        [first, second]: &'a mut [Vec<u8>; 2],
    ) -> Result<([Label<'a>; 2], f64)> {
        let (u, v, weight) = (self.get)(index);
        Ok((
            [
                labelling.label(u.borrow(), first)?,
                labelling.label(v.borrow(), second)?,
            ],
            weight,
        ))
    }

    fn forms(&self, rows: Range<usize>, forms: Forms) -> Forms {
        rows.map(&self.get).fold(forms, |forms, (u, v, _)| {
            forms.with(form_of(u.borrow())).with(form_of(v.borrow()))
        })
    }
}

/// The least and the greatest hash of some vertices' forms.
#[derive(Clone, Copy, serde::Serialize, serde::Deserialize)]
pub(crate) struct Forms(u64, u64);

impl Forms {
    pub const NONE: Self = Self(u64::MAX, 0);

    #[inline]
    fn with(self, form: u64) -> Self {
        self.and(Self(form, form))
    }

    #[inline]
    pub fn and(self, other: Self) -> Self {
        Self(self.0.min(other.0), self.1.max(other.1))
    }

    pub fn are_mixed(self) -> bool {
        self.0 < self.1
    }
}

/// Some of the rows.
#[derive(Clone)]
pub(crate) struct RowRange<'a> {
    pub rows: &'a dyn EdgeRows,
    pub range: Range<usize>,
}

impl<'a> RowRange<'a> {
    /// One of some even parts of the rows.
    pub fn part(rows: &'a dyn EdgeRows, part: usize, parts: usize) -> Self {
        let cut = |part: usize| (rows.len() as u128 * part as u128 / parts as u128) as usize;
        Self {
            rows,
            range: cut(part)..cut(part + 1),
        }
    }

    pub fn whole(rows: &'a dyn EdgeRows) -> Self {
        Self::part(rows, 0, 1)
    }

    fn blocks(&self) -> impl Iterator<Item = Range<usize>> {
        let starts = self
            .range
            .clone()
            .step_by(BLOCK_ROWS)
            .inspect(|_| checkpoint());
        starts.map(|start| start..self.range.end.min(start + BLOCK_ROWS))
    }

    pub fn forms(&self) -> Forms {
        self.blocks()
            .fold(Forms::NONE, |forms, block| self.rows.forms(block, forms))
    }

    /// Files each end's exact label under the key of its compact one, so that vertices which the
    /// compact labels would merge collide. A row that has no labels is left for loading to refuse.
    pub fn audit(&self, table: &mut NameTable) {
        let (mut room, mut exact_room) = Default::default();
        for index in self.blocks().flatten() {
            let compact = self.rows.row(index, Labelling::Compact, &mut room);
            let exact = self.rows.row(index, Labelling::Exact, &mut exact_room);
            let (Ok((compact, _)), Ok((exact, _))) = (compact, exact) else {
                continue;
            };
            for (compact, exact) in compact.into_iter().zip(exact) {
                if let Label::Name(exact) = exact {
                    table.insert(Naming::first_key(compact), exact);
                }
            }
        }
    }

    /// The labelling that keeps the vertices of these rows apart.
    pub fn labelling(&self) -> Labelling {
        let mut table = NameTable::default();
        if self.forms().are_mixed() {
            self.audit(&mut table);
        }
        match table.has_collisions() {
            true => Labelling::Exact,
            false => Labelling::Compact,
        }
    }
}

/// The rows with some indices, which are in range.
pub(crate) struct Selection<'a> {
    pub rows: &'a (dyn EdgeRows + Sync),
    pub indices: &'a [usize],
}

impl EdgeRows for Selection<'_> {
    fn len(&self) -> usize {
        self.indices.len()
    }

    fn row<'a>(
        &self,
        index: usize,
        labelling: Labelling,
        room: &'a mut [Vec<u8>; 2],
    ) -> Result<([Label<'a>; 2], f64)> {
        self.rows.row(self.indices[index], labelling, room)
    }

    fn forms(&self, rows: Range<usize>, forms: Forms) -> Forms {
        self.indices[rows].iter().fold(forms, |forms, &index| {
            self.rows.forms(index..index + 1, forms)
        })
    }
}

/// Rows whose weights are turned into lengths. One of infinite length becomes a loop.
pub(crate) struct Transformed<R: ?Sized> {
    pub rows: Box<R>,
    pub transform: Transform,
}

impl<R: EdgeRows + ?Sized> EdgeRows for Transformed<R> {
    fn len(&self) -> usize {
        self.rows.len()
    }

    fn row<'a>(
        &self,
        index: usize,
        labelling: Labelling,
        room: &'a mut [Vec<u8>; 2],
    ) -> Result<([Label<'a>; 2], f64)> {
        let (ends, weight) = self.rows.row(index, labelling, room)?;
        match self.transform.length(weight) {
            Ok(f64::INFINITY) => Ok(([ends[0]; 2], 0.0)),
            Ok(length) => Ok((ends, length)),
            Err(flaw) => Err(Error::input(format!("the weight {weight} {flaw}"))),
        }
    }

    fn forms(&self, rows: Range<usize>, forms: Forms) -> Forms {
        self.rows.forms(rows, forms)
    }
}
