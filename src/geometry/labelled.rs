//! Points with the labels of their vertices: row numbers from 0, or ids that the user gave.

use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use super::point_set::{BadPoint, PointSet};
use crate::graph::labels::label::{Label, is_integer, whole_spelling};

/// An id for each point, in one string.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Ids {
    text: String,
    /// Where in the text each id ends.
    ends: Vec<usize>,
}

impl Ids {
    pub fn push(&mut self, id: &str) {
        self.text.push_str(id);
        self.ends.push(self.text.len());
    }

    pub fn get(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start..self.ends[index]]
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.ends.len()).map(|index| self.get(index))
    }

    /// As among a graph's vertices, `7.0` is 7 if all the ids are whole numbers.
    fn without_zero_fractions(self) -> Self {
        let is_decimal = |id: &str| whole_spelling(id.as_bytes()).is_some();
        let is_whole = |id: &str| is_integer(id.as_bytes()) || is_decimal(id);
        if !self.iter().all(is_whole) || !self.iter().any(is_decimal) {
            return self;
        }
        let mut plain = Self::default();
        for id in self.iter() {
            match whole_spelling(id.as_bytes()) {
                Some(digits) => plain.push(&String::from_utf8_lossy(&digits)),
                None => plain.push(id),
            }
        }
        plain
    }
}

pub(crate) struct LabelledPoints {
    pub set: PointSet,
    ids: Option<Ids>,
}

impl LabelledPoints {
    /// Points that go by their indices.
    pub fn numbered(set: PointSet) -> Self {
        Self { set, ids: None }
    }

    /// Points that go by `ids`, which also break the ties between equal lengths. It fails at the first
    /// id that is empty or was used before.
    pub fn with_ids(set: PointSet, ids: Ids) -> Result<Self, BadPoint> {
        let refuse = |index: Option<usize>, cause: String| Err(BadPoint { index, cause });
        if ids.ends.len() != set.len() {
            let (ids, points) = (ids.ends.len(), set.len());
            return refuse(None, format!("there are {ids} ids for {points} points"));
        } else if let Some(index) = ids.iter().position(str::is_empty) {
            return refuse(Some(index), "the id is empty".to_owned());
        } else if let Some(index) = ids.iter().position(|id| id.contains('\0')) {
            return refuse(Some(index), "the id holds a NUL byte".to_owned());
        }
        let ids = ids.without_zero_fractions();
        let labels = ids.iter().map(|id| Label::parse(id.as_bytes()));
        let mut order: Vec<(Label<'_>, u32)> = labels.zip(0..).collect();
        order.sort_unstable();
        let repeats = order.array_windows().filter(|[a, b]| a.0 == b.0);
        if let Some(index) = repeats.map(|[_, later]| later.1 as usize).min() {
            let id: String = ids.get(index).chars().take(60).collect();
            let cause = format!("the id {id:?} is repeated, and each point needs its own");
            return refuse(Some(index), cause);
        }
        let mut ranks = vec![0; order.len()];
        for ((_, index), rank) in order.into_iter().zip(0..) {
            ranks[index as usize] = rank;
        }
        Ok(Self {
            set: set.with_ranks(ranks),
            ids: Some(ids),
        })
    }

    pub fn ids(&self) -> Option<&Ids> {
        self.ids.as_ref()
    }

    pub fn label(&self, index: usize) -> Label<'_> {
        match &self.ids {
            Some(ids) => Label::parse(ids.get(index).as_bytes()),
            None => Label::Number(index as u64),
        }
    }

    /// A table for finding many points by their labels.
    pub fn by_label(&self) -> ByLabel<'_> {
        let indices = 0..self.set.len();
        let table = || indices.map(|at| (self.label(at), at as u32)).collect();
        ByLabel {
            count: self.set.len() as u64,
            table: self.ids.is_some().then(table),
        }
    }
}

pub(crate) struct ByLabel<'a> {
    count: u64,
    /// Absent if the labels are the indices.
    table: Option<HashMap<Label<'a>, u32>>,
}

impl ByLabel<'_> {
    /// The index of the point with this label. `7.0` finds 7, unless it is an id itself.
    pub fn find(&self, label: Label<'_>) -> Option<u32> {
        let exactly = |label: Label<'_>| match (&self.table, label) {
            (Some(table), _) => table.get(&label).copied(),
            (None, Label::Number(index)) if index < self.count => Some(index as u32),
            (None, _) => None,
        };
        exactly(label).or_else(|| match label {
            Label::Name(name) => exactly(Label::parse(&whole_spelling(name)?)),
            Label::Number(_) => None,
        })
    }
}
