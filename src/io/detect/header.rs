//! Finds the title, the header and the columns of an edge list or CSV file from its first rows.

use crate::io::bytes::encoding::tidy;
use crate::io::format::Format;
use crate::io::options::{MissingWeight, ReadOptions};
use crate::io::rows::columns::{Column, Columns, Look, look};
use crate::io::rows::file_shape::Shape;
use crate::io::rows::lines::sample::{Sample, SampleRow};
use crate::io::rows::lines::syntax::Notation;
use crate::io::rows::number::{is_missing, may_be_grouped, numeric, with_point};
use crate::io::rows::record::Parsed;
use crate::io::rows::roles::{is_known_header, is_weight_name};

impl Sample<'_> {
    fn looks(rows: &[SampleRow], width: usize) -> Vec<Look> {
        let column = |index| look(rows.iter().map(move |row| row.cell(index)));
        (0..width).map(column).collect()
    }

    /// The row that names the columns. Any above it are a title.
    fn header(&self, options: &ReadOptions) -> Option<usize> {
        let (width, _) = self.usual_width();
        let may_be_header = |&index: &usize| {
            let (row, below) = (&self.rows[index], &self.rows[index + 1..]);
            let is_title = |title: &SampleRow| {
                let is_edge = numeric(title.cell(0)).and(numeric(title.cell(1))).is_some();
                // A row of group names is as wide as the data, but has gaps or lacks their numbers.
                let is_unlike_data = title.filled != row.filled
                    || (0..2).any(|end| title.cell(end).is_empty())
                    || !title.has_numbers() && below.first().is_some_and(SampleRow::has_numbers);
                !is_edge && (is_unlike_data || Self::have_ids(below))
            };
            row.filled > 1 && !row.has_numbers() && self.rows[..index].iter().all(is_title)
        };
        let is_known = |&index: &usize| {
            let (row, below) = (&self.rows[index], &self.rows[index + 1..]);
            // `u v` may as well be an edge among vertices that are letters.
            let is_vertex = |name: &String| {
                name.len() == 1
                    && below
                        .iter()
                        .any(|row| row.cell(0) == name || row.cell(1) == name)
            };
            let is_sentence = self.separator.is_none() && row.filled > width;
            is_known_header(&row.cells, options) && !is_sentence && !row.cells.iter().any(is_vertex)
        };
        let is_likely = |&index: &usize| {
            let (row, below) = (&self.rows[index], &self.rows[index + 1..]);
            let fits = row.cells.len() == width || row.filled == width || below.is_empty();
            fits && self.heads_numbers(row, below)
        };
        let candidates = (0..self.rows.len().min(TITLE_ROWS)).filter(may_be_header);
        candidates
            .clone()
            .find(is_known)
            .or_else(|| candidates.clone().find(is_likely))
    }

    fn have_ids(rows: &[SampleRow]) -> bool {
        !Self::looks(rows, 2).contains(&Look::Other)
    }

    /// Whether a row of unknown names stands above numbers as only a header would.
    fn heads_numbers(&self, row: &SampleRow, below: &[SampleRow]) -> bool {
        let columns = row.cells.iter().zip(Self::looks(below, row.filled));
        let mut names = columns
            .filter(|(name, look)| {
                (*look != Look::Other || below.is_empty()) && !is_missing(name.as_bytes())
            })
            .map(|(name, _)| name);
        match self.separator {
            Some(_) if !below.is_empty() => names.next().is_some(),
            _ => {
                row.filled > 2 && (Self::have_ids(below) || names.any(|name| is_weight_name(name)))
            }
        }
    }

    fn is_plain_header(&self, row: &SampleRow, options: &ReadOptions) -> bool {
        !row.has_numbers() && is_known_header(&row.cells, options)
    }

    fn by_name(
        header: &SampleRow,
        rows: &[SampleRow],
        options: &ReadOptions,
        notices: &mut Vec<String>,
    ) -> Parsed<Columns> {
        let widest = rows.iter().map(|row| row.filled).max().unwrap_or(0);
        let width = widest.clamp(header.filled, header.cells.len());
        let names = header.cells[..width].iter().map(Column::named).collect();
        Columns::by_name(names, &Self::looks(rows, width), options, notices)
    }

    fn by_position(&self, options: &ReadOptions) -> Parsed<Columns> {
        let first = self.rows.first().map_or(0, |row| row.filled);
        let has_third = self.rows.iter().any(|row| row.filled > 2)
            || matches!(options.missing_weight, Some(MissingWeight::Use(_)));
        let width = first.max(2 + usize::from(has_third));
        Columns::by_position(&Self::looks(&self.rows, width), options)
    }

    /// The file's shape, and where its rows start. Only data is left in the sample.
    pub fn shape(&mut self, format: Format, options: &ReadOptions) -> Parsed<(Shape, usize)> {
        let mut notices = Vec::new();
        let (columns, header, start) = if let Some(index) = self.header(options) {
            let header = self.rows.drain(..=index).next_back();
            let header = header.expect("the header is among the rows");
            let columns = Self::by_name(&header, &self.rows, options, &mut notices)?;
            (columns, header.place.clone(), header.place.end)
        } else if let Some((columns, caption)) = self.by_caption(options, &mut notices)? {
            (columns, caption, self.start)
        } else if self.rows.is_empty() {
            (Columns::plain(false, true), 0..0, self.start)
        } else {
            notices.extend(self.doubt(options));
            (self.by_position(options)?, 0..0, self.start)
        };
        let mut shape = Shape::new(format, columns);
        (shape.separator, shape.notices) = (self.separator, notices);
        shape.blank = header.is_empty() && self.rows.is_empty();
        if !header.is_empty() {
            let line = &self.head[header];
            let line = line.strip_suffix(b"\n").unwrap_or(line);
            shape.frame.header = tidy([line, b"\n"].concat());
        }
        Ok((shape, start))
    }

    /// The columns that a comment names, if their positions alone would mislead.
    fn by_caption(
        &self,
        options: &ReadOptions,
        notices: &mut Vec<String>,
    ) -> Parsed<Option<(Columns, std::ops::Range<usize>)>> {
        let names_columns = |caption: &&SampleRow| {
            caption.filled == self.usual_width().0 && self.is_plain_header(caption, options)
        };
        let Some(caption) = self.caption.as_ref().filter(names_columns) else {
            return Ok(None);
        };
        let named = Self::by_name(caption, &self.rows, options, notices)?;
        let roles = |columns: &Columns| (columns.source, columns.target, columns.used_weight());
        let agrees = (self.by_position(options)).is_ok_and(|plain| roles(&plain) == roles(&named));
        Ok((!agrees).then(|| (named, caption.place.clone())))
    }

    /// A notice if the first row could be a header as well as an edge.
    fn doubt(&self, options: &ReadOptions) -> Option<String> {
        let (first, rest) = self.rows.split_first()?;
        let recurs = |name: &String| rest.iter().any(|row| row.cells.contains(name));
        let stands_out = self.separator.is_some() || rest.iter().all(SampleRow::has_numbers);
        let is_doubtful = !first.has_numbers() && !first.cells.iter().any(recurs) && stands_out;
        (is_doubtful && !rest.is_empty() && options.source.is_none()).then(|| {
            "the first row is read as an edge; if it is a header, name its columns with ‹source› \
             and ‹target›"
                .to_owned()
        })
    }

    /// How the weights mark their decimals.
    pub fn notation(&self, columns: &Columns) -> Notation {
        let has_semicolons = self.separator == Some(b';');
        let shows_comma = |cell: &[u8]| {
            with_point(cell).is_some() && (has_semicolons || !may_be_grouped(cell, b','))
        };
        let mut weights = (self.rows.iter()).filter_map(|row| Some(row.cell(columns.weight?)));
        match weights.any(|cell| shows_comma(cell.as_bytes())) {
            true => Notation::Comma,
            false if has_semicolons => Notation::Either,
            false => Notation::Point,
        }
    }
}

/// The most rows of a title.
const TITLE_ROWS: usize = 20;
