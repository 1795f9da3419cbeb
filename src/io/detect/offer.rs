//! Columns to choose among, with their first values.

use std::cell::OnceCell;

use super::look::{Look, overlap};
use super::verdict::candidate;
use crate::io::bytes::encoding::quote;
use crate::io::rows::columns::Column;

/// The most candidates that are shown.
pub(super) const CANDIDATES: usize = 4;

pub(crate) struct Offer<'a> {
    pub all: Vec<Column>,
    /// The number that the rows hold. The others come from the names of folders.
    pub own: usize,
    /// The columns are attributes, which may say how an edge is drawn.
    pub is_document: bool,
    /// The first values of a column. They are fetched only if the names leave a doubt.
    sample: &'a dyn Fn(usize) -> Vec<String>,
    samples: Vec<OnceCell<Vec<String>>>,
}

impl<'a> Offer<'a> {
    pub fn new(all: Vec<Column>, sample: &'a dyn Fn(usize) -> Vec<String>) -> Self {
        Self {
            own: all.len(),
            is_document: false,
            samples: vec![OnceCell::new(); all.len()],
            all,
            sample,
        }
    }

    pub(super) fn name(&self, column: usize) -> &str {
        &self.all[column].name
    }

    pub(super) fn values(&self, column: usize) -> &[String] {
        self.samples[column].get_or_init(|| (self.sample)(column))
    }

    pub(super) fn look(&self, column: usize) -> Look {
        Look::of(self.values(column))
    }

    pub(super) fn are_alike(&self, [first, second]: [usize; 2]) -> bool {
        self.look(first).is_like(self.look(second))
    }

    pub(super) fn overlap(&self, [first, second]: [usize; 2]) -> f64 {
        overlap(self.values(first), self.values(second))
    }

    pub(super) fn list(&self, columns: impl IntoIterator<Item = usize>) -> String {
        let quoted = |column: usize| quote(self.name(column).as_bytes());
        Vec::from_iter(columns.into_iter().take(30).map(quoted)).join(", ")
    }

    /// A setting that gives a column: by its name if that is one plain word, and else by its position.
    fn setting(&self, setting: &str, column: usize) -> String {
        let name = self.name(column);
        let is_plain = |letter: char| letter.is_alphanumeric() || "_.".contains(letter);
        let is_word = name.starts_with(char::is_alphabetic) && name.chars().all(is_plain);
        match is_word && self.all.iter().position(|found| found.name == name) == Some(column) {
            true => format!("‹{setting} {name}›"),
            false => format!("‹{setting} {}›", column + 1),
        }
    }

    /// A reading, with the settings that select its ends, its weight, or both.
    pub(super) fn candidate(&self, ends: [usize; 2], weight: Option<usize>, asks: Asks) -> String {
        let of_ends = self.setting("source", ends[0]) + " " + &self.setting("target", ends[1]);
        let of_weight = weight.map_or("‹unweighted›".to_owned(), |at| {
            self.setting("weight", at)
        });
        let settings = match asks {
            Asks::Ends => of_ends,
            Asks::Weight => of_weight,
            Asks::Both => format!("{of_ends} {of_weight}"),
        };
        let cell = |column: Option<usize>, row: usize| Some(&**self.values(column?).get(row)?);
        let edge =
            |row| [Some(ends[0]), Some(ends[1]), weight].map(|at| cell(at, row).unwrap_or(""));
        candidate(&settings, (0..self.values(ends[0]).len()).map(edge))
    }
}

pub(super) enum Asks {
    Ends,
    Weight,
    Both,
}
