//! PHYLIP's distance matrices: the count of the vertices, and then each one's name and distances.
//!
//! The rows may make a square, or either triangle with or without the diagonal, and each may run
//! over several lines. The count leaves only one of these layouts that fits all rows.

use std::ops::Range;

use foldhash::HashSet;

use crate::error::Result;
use crate::io::bytes::content::Content;
use crate::io::bytes::encoding::decode;
use crate::io::rows::file_shape::MOST_VERTICES;
use crate::io::rows::grid::cells::{Outline, Part};
use crate::io::rows::lines::fields::{is_comment, words};
use crate::io::rows::lines::notation::Marks;
use crate::io::rows::number::{is_value, whole};

pub(crate) struct Phylip {
    pub outline: Outline,
    pub names: Vec<String>,
    /// Where each row's distances are, with blanks between them.
    pub places: Vec<Range<u64>>,
    pub marks: Marks,
    /// The distances that the last row still lacks.
    lacking: u64,
    /// The last word of each row that is whole.
    endings: HashSet<Vec<u8>>,
}

impl Phylip {
    /// `None` unless the whole file fits one of the layouts.
    pub fn read(content: &Content) -> Result<Option<Self>> {
        let (mut size, mut start) = (None, 0);
        content.for_lines(0, |offset, line| {
            (size, start) = (whole(line.trim_ascii()), offset + line.len() as u64 + 1);
            Ok(is_blank(line))
        })?;
        let Some(size @ 2..=MOST_VERTICES) = size else {
            return Ok(None);
        };
        use Part::{After, Before, Full};
        // The triangles, each with its diagonal and then without.
        for part in [Full, Before(true), Before(false), After(true), After(false)] {
            let mut matrix = Self {
                outline: Outline::square(size, part),
                names: Vec::new(),
                places: Vec::new(),
                marks: Marks::default(),
                lacking: 0,
                endings: HashSet::default(),
            };
            let mut fits = true;
            content.for_lines(start, |offset, line| {
                content.note_encoding(line);
                fits = is_blank(line) || matrix.add(offset, line).is_some();
                Ok(fits)
            })?;
            if fits && matrix.is_whole() {
                return Ok(Some(matrix));
            }
        }
        Ok(None)
    }

    /// Whether no name could be a distance, or an end in a list of edges.
    pub fn has_words_for_names(&self) -> bool {
        !self.names.iter().any(|name| is_value(name))
    }

    /// Takes a line for the start of a row or for more of one, unless it fits as neither.
    fn add(&mut self, offset: u64, line: &[u8]) -> Option<()> {
        let (mut values, end) = (line, offset + line.len() as u64);
        if self.lacking == 0 {
            let row = Some(self.names.len() as u64).filter(|&row| row < self.outline.lines)?;
            let name;
            (name, values) = split_name(line)?;
            self.names.push(decode(name).into_owned());
            self.places.push(end - values.len() as u64..end);
            self.lacking = self.outline.positions(row).count() as u64;
        } else if !line[0].is_ascii_whitespace() && is_value(self.names.last()?) {
            // Among numbered rows, only an indent tells more distances from the next name.
            return None;
        }
        for word in words(values) {
            self.lacking = self
                .lacking
                .checked_sub(1)
                .filter(|_| is_value(&decode(word)))?;
            self.marks.see(word);
        }
        self.places.last_mut()?.end = end;
        self.endings.extend(
            words(line)
                .last()
                .filter(|_| self.lacking == 0)
                .map(<[u8]>::to_vec),
        );
        Some(())
    }

    fn is_whole(&self) -> bool {
        let distinct = HashSet::from_iter(&self.names).len() as u64;
        // A triangle without names, whose rows end in its diagonal, reads as one with numbers for names.
        let is_unnamed = self.outline.part == Part::Before(false)
            && self.endings.len() == 1
            && is_value(&self.names[0]);
        self.lacking == 0 && distinct == self.outline.lines && !is_unnamed
    }
}

fn is_blank(line: &[u8]) -> bool {
    line.trim_ascii().is_empty() || is_comment(line.trim_ascii(), None)
}

/// A row's name, and the rest of its line. The name ends at a tab, or else before the first number
/// that follows a word. One in quotes is not PHYLIP's.
fn split_name(line: &[u8]) -> Option<(&[u8], &[u8])> {
    let line = Some(line.trim_ascii_start()).filter(|line| !line.starts_with(b"\""))?;
    let number = || words(line).skip(1).find(|word| is_value(&decode(word)));
    let length = memchr::memchr(b'\t', line)
        .or_else(|| Some(number()?.as_ptr().addr() - line.as_ptr().addr()));
    let (name, rest) = line.split_at(length.unwrap_or(line.len()));
    Some((name.trim_ascii_end(), rest))
}
