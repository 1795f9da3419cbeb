//! Which cells a matrix has, and where their values are.

use std::ops::Range;

use crate::error::Result;
use crate::io::bytes::content::Content;
use crate::io::rows::lines::fields::words;
use crate::io::rows::lines::notation::Notation;

/// Which cells a matrix stores.
#[derive(Clone, Copy)]
pub(crate) struct Outline {
    pub lines: u64,
    pub width: u64,
    pub part: Part,
    /// The numbers in a cell.
    pub depth: usize,
}

/// The cells of each line. A triangle says whether it has the diagonal.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Part {
    Full,
    Before(bool),
    After(bool),
}

impl Outline {
    pub fn square(size: u64, part: Part) -> Self {
        Self {
            lines: size,
            width: size,
            part,
            depth: 1,
        }
    }

    pub fn positions(self, line: u64) -> Range<u64> {
        match self.part {
            Part::Full => 0..self.width,
            Part::Before(has_diagonal) => 0..line + u64::from(has_diagonal),
            Part::After(has_diagonal) => line + u64::from(!has_diagonal)..self.width,
        }
    }

    pub(super) fn bits(self) -> u32 {
        self.width.next_power_of_two().ilog2()
    }
}

pub(crate) enum Cells {
    /// Numbers between any blanks. Each line of the matrix starts at one of these offsets, and the
    /// last is the end.
    Words(Vec<u64>),
    /// A row of text for each line of the matrix, less the first `skip` fields.
    Fields {
        places: Vec<Range<u64>>,
        separator: Option<u8>,
        skip: usize,
        notation: Notation,
    },
    Computed(Box<dyn Fn(usize, usize) -> f64 + Send + Sync>),
}

impl Cells {
    /// Finds the lines among the words from `start` on. They end with the file, or before a line of
    /// text that `is_end`.
    pub fn of_words(
        content: &Content,
        start: u64,
        outline: Outline,
        is_end: fn(&[u8]) -> bool,
    ) -> Result<Self> {
        let (mut starts, mut wanted, mut end) = (Vec::new(), 0, start.min(content.len()));
        // Opens lines until one lacks values.
        let mut open = |wanted: &mut u64, at: u64| {
            while *wanted == 0 && (starts.len() as u64) < outline.lines {
                let positions = outline.positions(starts.len() as u64);
                *wanted = (positions.end - positions.start) * outline.depth as u64;
                starts.push(at);
            }
            *wanted > 0
        };
        content.for_lines(start, |offset, line| {
            if is_end(line.trim_ascii()) {
                return Ok(false);
            }
            for word in words(line).filter(|_| !line.trim_ascii().starts_with(b"%")) {
                let at = offset + (word.as_ptr().addr() - line.as_ptr().addr()) as u64;
                if !open(&mut wanted, at) {
                    return Err(
                        content.error_at(at, "there are more values than the header declares")
                    );
                }
                (wanted, end) = (wanted - 1, at + word.len() as u64);
            }
            Ok(true)
        })?;
        if open(&mut wanted, end) {
            return Err(content.error(
                "there are fewer values than the header declares; the file may be truncated",
            ));
        }
        starts.push(end);
        Ok(Self::Words(starts))
    }
}
