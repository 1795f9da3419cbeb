//! Columns to choose among, with their first values.

use std::cell::OnceCell;

use super::look::{Look, overlap};
use super::names::is_called;
use super::verdict::candidate;
use super::weights::Weights;
use crate::io::bytes::encoding::quote;
use crate::io::options::ReadOptions;
use crate::io::rows::columns::{Column, position};
use crate::io::rows::number::{is_mark, is_never_a_name, real};

/// The most candidates that are shown.
pub(super) const CANDIDATES: usize = 4;

pub(crate) struct Offer<'a> {
    pub all: Vec<Column>,
    /// How many of those columns the rows hold. The others come from the names of folders.
    pub own: usize,
    /// The columns are attributes, which may say how an edge is drawn.
    pub is_document: bool,
    /// The rows have separators, and not all the same number.
    pub is_ragged: bool,
    /// The first values of a column. They are fetched only if the names leave a doubt.
    sample: &'a dyn Fn(usize) -> Vec<String>,
    samples: Vec<OnceCell<Vec<String>>>,
}

impl<'a> Offer<'a> {
    pub fn new(all: Vec<Column>, sample: &'a dyn Fn(usize) -> Vec<String>) -> Self {
        Self {
            own: all.len(),
            is_document: false,
            is_ragged: false,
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

    /// The column that a setting's value gives: by its exact name, its position, or a name like it.
    pub(super) fn column(&self, given: &str) -> Option<usize> {
        let all = || 0..self.all.len();
        (all().find(|&column| self.name(column) == given))
            .or_else(|| position(given).filter(|column| all().contains(column)))
            .or_else(|| all().find(|&column| is_called(self.name(column), given)))
    }

    /// A setting that gives a column: by its name if that is one plain word, and else by its position.
    /// Where that number is another column's name, it gets zeros in front until it is none.
    fn setting(&self, setting: &str, column: usize) -> String {
        let name = self.name(column);
        let is_plain = |letter: char| letter.is_alphanumeric() || "_.".contains(letter);
        let is_word = name.starts_with(char::is_alphabetic) && name.chars().all(is_plain);
        let is_number = name
            .parse::<u64>()
            .is_ok_and(|number| number.to_string() == name);
        let mut value = match is_word || is_number {
            true if self.column(name) == Some(column) => name.to_owned(),
            _ => (column + 1).to_string(),
        };
        while self.column(&value).is_some_and(|found| found != column) {
            value.insert(0, '0');
        }
        format!("‹{setting} {value}›")
    }

    /// A reading, with the settings that select its ends, its weight, or both.
    pub(super) fn candidate(
        &self,
        ends: [usize; 2],
        weight: Option<usize>,
        asks: Asks,
        options: &ReadOptions,
    ) -> String {
        let of_ends = self.setting("source", ends[0]) + " " + &self.setting("target", ends[1]);
        let of_weight = weight.map_or("‹unweighted›".to_owned(), |at| {
            self.setting("weight", at)
        });
        let mut settings = match asks {
            Asks::Ends => of_ends,
            Asks::Weight => of_weight,
            Asks::Both => format!("{of_ends} {of_weight}"),
        };
        let [sources, targets] = ends.map(|end| self.values(end));
        let mut names = sources.iter().chain(targets).map(String::as_bytes);
        let has_words = names
            .clone()
            .any(|name| !is_mark(name) && real(name).is_none());
        if self.is_ragged {
            return settings + " finds rows of unequal length";
        } else if !self.is_document && names.any(if has_words { is_never_a_name } else { is_mark })
        {
            return settings + " finds rows that lack an end";
        }
        let weights = match weight.map(|at| Weights::of(self.name(at), self.values(at), options)) {
            Some(Ok(weights)) => {
                settings += &weights.settings;
                weights.shown
            }
            Some(Err(flaw)) => return format!("{settings} finds that {flaw}"),
            None => vec![Some(String::new()); sources.len()],
        };
        let rows = sources.iter().zip(targets).zip(&weights);
        let edges = rows
            .filter_map(|((source, target), weight)| Some([&**source, target, weight.as_ref()?]));
        candidate(&settings, edges)
    }
}

pub(super) enum Asks {
    Ends,
    Weight,
    Both,
}
