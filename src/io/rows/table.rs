//! Rows of text cells: the form in which rows pass from one format to another.

use serde::{Deserialize, Serialize};

/// Cells of UTF-8, row after row. An empty cell has no value.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Table {
    width: usize,
    text: String,
    /// Where each cell starts, and where the last one ends.
    bounds: Vec<usize>,
}

/// One row of a [`Table`].
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    text: &'a str,
    bounds: &'a [usize],
}

impl Table {
    pub fn new(width: usize) -> Self {
        Self {
            width: width.max(1),
            text: String::new(),
            bounds: vec![0],
        }
    }

    /// Adds the next cell, which begins a row if the last row is full.
    pub fn push(&mut self, cell: &str) {
        self.text.push_str(cell);
        self.bounds.push(self.text.len());
    }

    pub fn append(&mut self, other: &Self) {
        let offset = self.text.len();
        self.text.push_str(&other.text);
        self.bounds
            .extend(other.bounds[1..].iter().map(|bound| offset + bound));
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        bincode::serialize(self).expect("tables serialize to memory")
    }

    pub fn from_bytes(bytes: &[u8]) -> Self {
        bincode::deserialize(bytes).expect("workers send tables")
    }

    pub fn len(&self) -> usize {
        (self.bounds.len() - 1) / self.width
    }

    pub fn row(&self, index: usize) -> Row<'_> {
        Row {
            text: &self.text,
            bounds: &self.bounds[index * self.width..=(index + 1) * self.width],
        }
    }

    /// A cell by its place among all.
    #[inline]
    pub fn cell(&self, index: usize) -> &str {
        &self.text[self.bounds[index]..self.bounds[index + 1]]
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        (0..self.len()).map(|index| self.row(index))
    }
}

impl<'a> Row<'a> {
    pub fn cells(self) -> impl Iterator<Item = &'a str> {
        self.cells_from(0)
    }

    pub fn cells_from(self, first: usize) -> impl Iterator<Item = &'a str> {
        (first..self.bounds.len() - 1).map(move |column| self.cell(column))
    }

    pub fn cell(self, column: usize) -> &'a str {
        &self.text[self.bounds[column]..self.bounds[column + 1]]
    }
}
