//! The bytes of one answer, in each format that answers can be written in.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::places::Places;
use crate::api::oracle::vertex_list::is_integer;
use crate::error::{Error, Result};
use crate::io::bytes::encoding::decode;
use crate::io::bytes::output::file_path;
use crate::io::format::{Format, extension};
use crate::io::formats::csv::write_row;
use crate::io::rows::lines::words::{push_label, push_number};
use crate::runtime::memory;

/// Copying this many bytes and cutting back is faster than copying a length that varies.
const SHORT: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum AnswerFormat {
    /// `u v distance`, and then any route.
    Lines,
    Csv,
    Parquet,
    /// The distances alone, as NumPy's array.
    Npy,
}

impl AnswerFormat {
    /// The one that an output's extension names. It fails if that cannot be written.
    pub fn of(output: Option<&Path>, with_routes: bool) -> Result<Self> {
        let Some(path) = file_path(output) else {
            return Ok(Self::Lines);
        };
        match (Format::of_path(path), extension(path).as_deref()) {
            (Some(Format::Csv), _) => Ok(Self::Csv),
            (Some(format @ Format::Parquet), _) => {
                (format.check(&path.display().to_string())).map(|()| Self::Parquet)
            }
            (_, Some("npy")) if with_routes => Err(Error::options(
                "an .npy file holds no routes; write them as text, .csv or .parquet",
            )),
            (_, Some("npy")) => Ok(Self::Npy),
            _ => Ok(Self::Lines),
        }
    }
}

/// Each vertex's label and the separator after it, written out once.
#[derive(Default)]
struct Spellings {
    text: Vec<u8>,
    starts: Vec<usize>,
}

impl Spellings {
    fn new(vertices: usize, mut spell: impl FnMut(&mut Vec<u8>, u32)) -> Self {
        let (mut text, mut starts) = (Vec::new(), memory::with_capacity(vertices + 1));
        starts.push(0);
        for id in 0..vertices as u32 {
            memory::reserve(&mut text, 2 * SHORT);
            spell(&mut text, id);
            starts.push(text.len());
        }
        text.extend([0; SHORT]);
        Self { text, starts }
    }

    #[inline]
    fn push(&self, line: &mut Vec<u8>, id: u32) {
        let (start, end) = (self.starts[id as usize], self.starts[id as usize + 1]);
        if end - start <= SHORT {
            let length = line.len() + end - start;
            line.extend_from_slice(&self.text[start..][..SHORT]);
            line.truncate(length);
        } else {
            line.extend_from_slice(&self.text[start..end]);
        }
    }
}

/// What a worker sends for a row of Parquet: the ids of the source and the target, the distance, and
/// the words of the route.
pub(super) type Record<'a> = ([u32; 2], f64, &'a [u8]);

pub(super) struct Encoder {
    pub format: AnswerFormat,
    pub with_routes: bool,
    /// The names that CSV gives an apostrophe, lest a spreadsheet run them.
    pub formulas: u64,
    words: Spellings,
    cells: Spellings,
}

impl Encoder {
    pub fn new(format: AnswerFormat, with_routes: bool, places: &Places) -> Self {
        let count_if = |is_needed: bool| if is_needed { places.len() } else { 0 };
        let has_words = with_routes || format == AnswerFormat::Lines;
        let words = Spellings::new(count_if(has_words), |text, id| {
            push_label(text, places.label(id));
            text.push(b' ');
        });
        let mut formulas = 0;
        let cells = Spellings::new(count_if(format == AnswerFormat::Csv), |text, id| {
            formulas += push_cell(text, &places.text(id));
            text.push(b',');
        });
        Self {
            format,
            with_routes,
            formulas,
            words,
            cells,
        }
    }

    /// Appends an answer. The `route` is empty if there is none, or if none is wanted.
    #[inline]
    pub fn push(&self, bytes: &mut Vec<u8>, pair: [u32; 2], distance: f64, route: &[u32]) {
        memory::reserve(bytes, (4 + route.len()) * SHORT);
        match self.format {
            AnswerFormat::Lines => {
                pair.iter().for_each(|&id| self.words.push(bytes, id));
                push_number(bytes, distance);
                if !route.is_empty() {
                    bytes.push(b' ');
                    self.push_route(bytes, route);
                }
                bytes.push(b'\n');
            }
            AnswerFormat::Csv => {
                pair.iter().for_each(|&id| self.cells.push(bytes, id));
                push_number(bytes, distance);
                if self.with_routes {
                    bytes.push(b',');
                    // A route of integers is no formula, even if it begins with a minus sign.
                    let words = self.route_words(route);
                    match words.split(|&byte| byte == b' ').all(is_integer) {
                        true => bytes.extend(words),
                        false => _ = push_cell(bytes, &decode(&words)),
                    }
                }
                bytes.push(b'\n');
            }
            AnswerFormat::Parquet => {
                let record: Record<'_> = (pair, distance, &self.route_words(route));
                bincode::serialize_into(bytes, &record).expect("values serialize to memory");
            }
            AnswerFormat::Npy => bytes.extend(distance.to_le_bytes()),
        }
    }

    fn push_route(&self, bytes: &mut Vec<u8>, route: &[u32]) {
        route.iter().for_each(|&id| self.words.push(bytes, id));
        bytes.truncate(bytes.len() - usize::from(!route.is_empty()));
    }

    fn route_words(&self, route: &[u32]) -> Vec<u8> {
        let mut words = Vec::new();
        self.push_route(&mut words, route);
        words
    }
}

/// Appends one cell of CSV, and returns 1 if it was given an apostrophe.
fn push_cell(text: &mut Vec<u8>, cell: &str) -> u64 {
    let formulas = write_row([cell].into_iter(), b',', text);
    text.pop();
    formulas
}
