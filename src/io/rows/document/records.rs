//! Vertices or edges with their attributes.

use foldhash::HashMap;

use crate::io::rows::columns::{Column, Kind};
use crate::io::rows::number::real;
use crate::io::rows::padded::PaddedNames;
use crate::io::rows::record::Parsed;
use crate::io::rows::table::Table;
use crate::runtime::monitor::checkpoint;

/// The most names of attributes, of vertices and again of edges.
pub(crate) const MOST_ATTRIBUTES: usize = 4096;

/// Only the values that are present take room.
pub(crate) struct Records {
    pub columns: Vec<Column>,
    by_name: HashMap<String, u32>,
    values: Table,
    /// The column of each value.
    keys: Vec<u32>,
    /// The first value of each record, and the end of the last.
    starts: Vec<usize>,
    /// The memory that the values take.
    pub(super) bytes: u64,
    /// The values of the fixed columns that were trimmed.
    pub(super) padded: PaddedNames,
}

impl Records {
    /// The `fixed` columns come first, and no attribute of the same name takes their place.
    pub(super) fn new(fixed: &[&str]) -> Self {
        Self {
            columns: fixed.iter().copied().map(Column::named).collect(),
            by_name: HashMap::default(),
            values: Table::new(1),
            keys: Vec::new(),
            starts: vec![0],
            bytes: 0,
            padded: PaddedNames::default(),
        }
    }

    /// Gives the current record a value in a fixed column.
    pub fn set(&mut self, column: usize, value: &str) {
        if value.trim().len() < value.len() {
            self.padded.add(value.trim().as_bytes(), value.as_bytes());
        }
        self.push(column, value);
    }

    fn push(&mut self, column: usize, value: &str) {
        self.keys.push(column as u32);
        self.values.push(value.trim());
        self.bytes += 12 + value.len() as u64;
    }

    /// Gives the current record an attribute. `kind` is text or real, if the file says so.
    pub fn set_attribute(&mut self, name: &str, value: &str, kind: Option<Kind>) -> Parsed<()> {
        let column = match self.by_name.get(name) {
            Some(&column) => column as usize,
            None if self.by_name.len() == MOST_ATTRIBUTES => {
                return Err(format!(
                    "there are more than {MOST_ATTRIBUTES} kinds of attribute"
                ));
            }
            None => {
                self.by_name
                    .insert(name.to_owned(), self.columns.len() as u32);
                self.columns.push(Column::named(name));
                self.columns.len() - 1
            }
        };
        self.columns[column].kind = self.columns[column].kind.max(kind);
        self.push(column, value);
        Ok(())
    }

    pub fn end_record(&mut self) {
        checkpoint();
        self.starts.push(self.keys.len());
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// A record's first value in a column, or nothing.
    pub fn get(&self, record: usize, column: usize) -> &str {
        let mut values = self.starts[record]..self.starts[record + 1];
        let found = values.find(|&value| self.keys[value] as usize == column);
        found.map_or("", |value| self.values.cell(value))
    }

    /// All values, with their columns.
    fn values(&self) -> impl Iterator<Item = (usize, &str)> {
        let keys = self.keys.iter().enumerate();
        keys.map(|(value, &key)| (key as usize, self.values.cell(value)))
    }

    pub(super) fn column(&self, name: &str) -> Option<usize> {
        self.by_name.get(name).map(|&column| column as usize)
    }

    /// Each column's cells in the first records, and then its next values if those have gaps.
    pub fn samples(&self, most: usize) -> Vec<Vec<String>> {
        let first = self.len().min(most);
        let mut samples = vec![vec![String::new(); first]; self.columns.len()];
        let mut counts = vec![0; self.columns.len()];
        for record in 0..self.len() {
            // Of two values for an attribute, the first counts.
            for value in (self.starts[record]..self.starts[record + 1]).rev() {
                let (key, cell) = (self.keys[value] as usize, self.values.cell(value));
                counts[key] += 1;
                if record < first {
                    samples[key][record] = cell.to_owned();
                } else if counts[key] <= most {
                    samples[key].push(cell.to_owned());
                }
            }
        }
        samples
    }

    /// Leaves it to the values to type a column of numbers, unless they are reals that would pass for text.
    pub(super) fn settle_kinds(&mut self) {
        let mut found = vec![Kind::Empty; self.columns.len()];
        for (key, cell) in self.values() {
            if self.columns[key].kind == Some(Kind::Real) {
                let is_real = cell.contains(['.', 'e', 'E']) && real(cell.as_bytes()).is_some();
                found[key] = found[key].join(if is_real { Kind::Real } else { Kind::of(cell) });
            }
        }
        for (column, found) in self.columns.iter_mut().zip(found) {
            column
                .kind
                .take_if(|kind| *kind == Kind::Real && found != Kind::Real);
        }
    }

    pub(super) fn table(
        &self,
        records: impl Iterator<Item = usize>,
        mut push: impl FnMut(&mut Table, usize, &str),
    ) -> Table {
        let mut table = Table::new(self.columns.len());
        let mut cells = vec![""; self.columns.len()];
        for record in records {
            for value in (self.starts[record]..self.starts[record + 1]).rev() {
                cells[self.keys[value] as usize] = self.values.cell(value);
            }
            for (column, cell) in cells.iter_mut().enumerate() {
                push(&mut table, column, std::mem::take(cell));
            }
        }
        table
    }

    /// Replaces the values of the first `fixed` columns, and drops the attribute `spent`.
    pub(super) fn rename<'a>(
        &mut self,
        fixed: u32,
        spent: Option<u32>,
        name: impl Fn(&str) -> Option<&'a str>,
    ) {
        let mut values = Table::new(1);
        for (index, key) in self.keys.iter_mut().enumerate() {
            let value = self.values.cell(index);
            values.push(
                (*key < fixed)
                    .then(|| name(value))
                    .flatten()
                    .unwrap_or(value),
            );
            match spent {
                Some(spent) if *key == spent => *key = 0,
                Some(spent) if *key > spent => *key -= 1,
                _ => {}
            }
        }
        self.values = values;
        spent.map(|spent| self.columns.remove(spent as usize));
    }
}
