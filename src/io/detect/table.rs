//! The columns of an edge list or a CSV file, and the rules of its rows.

use super::first_row::{Opening, has_known_names, is_rule, opening, recurs};
use super::look::{Look, are_distinct, column, is_running};
use super::names::is_called;
use super::offer::Offer;
use super::positions;
use super::verdict::Verdict::{self, Likely, Sure, Unsure};
use super::verdict::of_rows;
use crate::io::bytes::encoding::{decode, tidy};
use crate::io::bytes::listing::Partition;
use crate::io::format::Format;
use crate::io::options::ReadOptions;
use crate::io::rows::columns::{Column, Columns, position};
use crate::io::rows::file_shape::Shape;
use crate::io::rows::lines::dictionary::{entries, entry};
use crate::io::rows::lines::fields::{lines, resembles_row, words};
use crate::io::rows::lines::notation::{Marks, Notation};
use crate::io::rows::lines::sample::{Sample, SampleRow};
use crate::io::rows::lines::syntax::Syntax;
use crate::io::rows::number::whole;
use crate::io::rows::record::Parsed;

/// A file of edges, a row each.
pub(super) struct Table<'a> {
    pub sample: Sample<'a>,
    pub partition: &'a Partition,
    pub options: &'a ReadOptions,
    /// The other readings that it may have.
    pub others: Vec<String>,
    pub notices: &'a mut Vec<String>,
}

/// A file's shape, the rules of its rows, and where those start.
type Rows = (Shape, Syntax, usize);

impl Table<'_> {
    pub fn layout(mut self, count_rows: &dyn Fn() -> u64) -> Parsed<Rows> {
        let Sample {
            head, separator, ..
        } = self.sample;
        let has_dictionary = |row: &SampleRow| row.cell(2).starts_with('{');
        // Among separated fields, a header or a fourth field would make it a column like any other.
        let is_bare = |row: &SampleRow| {
            row.filled == 3
                && matches!(
                    row.cell(2).as_bytes(),
                    b"{}" | [b'{', b'\'' | b'"', .., b'}']
                )
        };
        let rows = &self.sample.rows;
        let has_dictionaries = match separator {
            None => rows.iter().any(has_dictionary),
            Some(_) => !rows.is_empty() && rows.iter().all(is_bare),
        };
        let (mut shape, mut syntax, start) = if has_dictionaries {
            self.dictionaries()?
        } else {
            let opening = opening(&self.sample, count_rows, self.options).settle(self.notices)?;
            self.columns(opening)?
        };
        (shape.separator, syntax.separator) = (separator, separator);
        syntax.notation = notation(&self.sample, &shape.columns).settle(self.notices)?;
        let is_rowlike = |(_, line): (usize, &[u8])| {
            let is_marked = matches!(line, [b'#' | b'%', next, ..] if !next.is_ascii_whitespace());
            is_marked && resembles_row(line, separator, syntax.width())
        };
        let has_rowlike = lines(&head[..self.sample.start]).any(is_rowlike);
        shape.tally.rowlike_comments = u64::from(has_rowlike && self.caption().is_none());
        if separator.is_none() {
            read_snap_comments(head, &mut shape);
        }
        Ok((shape, syntax, start))
    }

    fn format(&self) -> Format {
        match self.sample.separator {
            None => Format::EdgeList,
            Some(b'\t') => Format::Tsv,
            Some(_) => Format::Csv,
        }
    }

    /// The last comment above the rows, if it has the names of columns.
    fn caption(&self) -> Option<&SampleRow> {
        (self.sample.caption.as_ref()).filter(|caption| has_known_names(caption, self.options))
    }

    /// Only the edges are left in the sample.
    fn columns(&mut self, opening: Opening) -> Parsed<Rows> {
        let head = self.sample.head;
        let above: Vec<SampleRow> = match opening {
            Opening::Edge => Vec::new(),
            Opening::Names(index) => self.sample.rows.drain(..=index).skip(index).collect(),
            Opening::Skipped(rows) | Opening::Counts(rows) => {
                self.sample.rows.drain(..rows).collect()
            }
        };
        let mut start = above.last().map_or(self.sample.start, |row| row.place.end);
        let mut place = above.first().map_or(0..0, |row| row.place.start..start);
        if let (Opening::Names(_), None) = (opening, self.options.header)
            && self.sample.rows.first().is_some_and(is_rule)
        {
            start = self.sample.rows.remove(0).place.end;
            let notice = "the dashes below the header are skipped; ‹header› reads them as a row";
            self.notices.push(notice.to_owned());
        }
        let (mut constants, is_empty) = (Vec::new(), self.sample.rows.is_empty());
        let columns = match opening {
            Opening::Names(_) => self.by_name(&above[0], &mut constants)?,
            Opening::Edge if let Some(named) = self.by_caption()? => {
                place = self.caption().map_or(0..0, |caption| caption.place.clone());
                named
            }
            _ if is_empty => Columns::plain(false, true),
            _ => self.by_position(&above, &mut constants)?,
        };
        let mut syntax = Syntax::new(columns.clone(), self.options);
        if let Opening::Names(_) = opening
            && !recurs(
                &above[0],
                [columns.source, columns.target],
                &self.sample.rows,
            )
        {
            syntax.header = head[place.clone()].trim_ascii().to_vec();
        }
        let mut shape = Shape::new(self.format(), columns);
        (shape.blank, shape.has_header) = (place.is_empty() && is_empty, !above.is_empty());
        (shape.can_copy, syntax.constants) = (constants.is_empty(), constants);
        let text = &head[place];
        let text = tidy([text.strip_suffix(b"\n").unwrap_or(text), b"\n"].concat());
        if let Opening::Counts(_) = opening {
            let text = decode(&text);
            let counted = text.trim_end_matches(|letter: char| !letter.is_ascii_digit());
            let before = counted.trim_end_matches(|letter: char| letter.is_ascii_digit());
            shape.frame.push_counted(before, &text[counted.len()..]);
        } else if text != b"\n" {
            shape.frame.header = text;
        }
        Ok((shape, syntax, start))
    }

    /// Adds the columns that come from the names of folders, whose values go to `constants`.
    /// One that the file's header has too is left out.
    fn add_partition(&self, all: &mut Vec<Column>, named: bool, constants: &mut Vec<String>) {
        for (name, value) in self.partition {
            if self.sample.separator.is_some() && !(named && all.contains(&Column::named(name))) {
                all.push(Column::named(name));
                constants.push(value.clone());
            }
        }
    }

    fn by_position(&mut self, above: &[SampleRow], constants: &mut Vec<String>) -> Parsed<Columns> {
        let mut options = self.options.clone();
        // pandas writes its index first, under no name. That of a series, `,,0`, holds the ends.
        if let [header] = above
            && header.cell(0).is_empty()
            && header.cell(2) != "0"
            && !options.names_ends()
        {
            let weight = (header.filled == 4 && !options.unweighted).then(|| "4".to_owned());
            (options.source, options.target) = (Some("2".to_owned()), Some("3".to_owned()));
            options.weight = options.weight.or(weight);
            options.unweighted |= header.filled == 3;
        }
        let mut columns =
            positions::choose(&self.sample, self.others.clone(), &options, self.notices)?;
        self.add_partition(&mut columns.all, false, constants);
        Ok(columns)
    }

    fn by_name(&mut self, header: &SampleRow, constants: &mut Vec<String>) -> Parsed<Columns> {
        let rows = Vec::from_iter(
            self.sample
                .rows
                .iter()
                .filter(|row| row.cells != header.cells),
        );
        let (widest, width) = (
            rows.iter().map(|row| row.filled).max().unwrap_or(0),
            header.cells.len(),
        );
        let names = &header.cells[..widest.clamp(header.filled, width)];
        let mut all: Vec<Column> = names.iter().map(Column::named).collect();
        if widest > width && rows.iter().all(|row| row.cells.len() == width + 1) {
            match has_row_names(&self.sample, header, self.options).settle(self.notices)? {
                true => all.insert(0, Column::named("")),
                false => all.push(Column::named(format!("column{widest}"))),
            }
        }
        let own = all.len();
        self.add_partition(&mut all, true, constants);
        let values = |at: usize| match at.checked_sub(own) {
            Some(at) => vec![constants[at].clone(); rows.len()],
            None => rows.iter().map(|row| row.cell(at).to_owned()).collect(),
        };
        let mut offer = Offer::new(all, &values);
        offer.own = own;
        offer.is_ragged = self.sample.is_ragged(own);
        offer.choose(self.options, self.notices)
    }

    /// The columns that a comment names, if their positions alone would mislead.
    fn by_caption(&mut self) -> Parsed<Option<Columns>> {
        let fits = |row: &&SampleRow| row.filled == self.sample.usual_width() && !row.has_numbers();
        let Some(caption) = self.caption().filter(fits) else {
            return Ok(None);
        };
        let values = |at: usize| column(&self.sample.rows, at);
        let names = caption.cells[..caption.filled].iter().map(Column::named);
        let named = Offer::new(names.collect(), &values).choose(self.options, self.notices)?;
        let roles = |columns: &Columns| (columns.source, columns.target, columns.used_weight());
        let plain = positions::choose(&self.sample, Vec::new(), self.options, &mut Vec::new());
        Ok((!plain.is_ok_and(|plain| roles(&plain) == roles(&named))).then_some(named))
    }

    /// For rows `u v {'weight': 3}`.
    fn dictionaries(&mut self) -> Parsed<Rows> {
        let (rows, options) = (&self.sample.rows, self.options);
        let mut names = vec!["source".to_owned(), "target".to_owned()];
        for (_, key, _) in rows.iter().flat_map(|row| entries(row.cell(2).as_bytes())) {
            let key = decode(key).into_owned();
            names.extend((names.len() < 100 && !names.contains(&key)).then_some(key));
        }
        // A key that the user names may first come in a later row.
        let is_new = |given: &String| !names.iter().any(|name| is_called(name, given));
        names.extend(
            (options.weight.clone()).filter(|given| position(given).is_none() && is_new(given)),
        );
        let value =
            |cell: &String, at: usize| decode(entry(cell.as_bytes(), &names[at])).into_owned();
        let values = |at: usize| match at {
            0 | 1 => column(rows, at),
            _ => column(rows, 2).iter().map(|cell| value(cell, at)).collect(),
        };
        let offer = Offer::new(names.iter().map(Column::named).collect(), &values);
        let chosen = offer.choose_weight([0, 1], options, self.notices)?;
        let key = chosen.weight.map(|column| names[column].clone());
        let mut columns = Columns::plain(true, options.unweighted);
        (columns.named, columns.all[2].name) =
            (true, key.clone().unwrap_or("attributes".to_owned()));
        if key.is_none() {
            (columns.weight, columns.weighted) = (None, false);
        }
        let mut syntax = Syntax::new(columns.clone(), options);
        syntax.harmless_entries = (key.is_none() && !options.unweighted).then_some(names);
        let mut shape = Shape::new(self.format(), columns);
        (syntax.entry, shape.entry) = (key.clone(), key);
        Ok((shape, syntax, self.sample.start))
    }
}

/// Whether rows that have one more cell than their header open with their own names, as R writes them.
fn has_row_names(sample: &Sample<'_>, header: &SampleRow, options: &ReadOptions) -> Verdict<bool> {
    let (rows, firsts) = (&sample.rows, column(&sample.rows, 0));
    let is_quoted = |row: &SampleRow| sample.head[row.place.start] == b'"';
    let is_position = |given: &Option<String>| given.as_deref().and_then(position).is_some();
    let look = |at: usize| Look::of(&column(rows, at));
    let are_unlike = look(0).is_numeric() && look(1).is_text() && look(2).is_text();
    let are_quoted = is_quoted(header) && rows.iter().all(is_quoted);
    if !are_distinct(&firsts) || is_position(&options.source) || is_position(&options.target) {
        Sure(false)
    } else if are_quoted || are_unlike || is_running(&firsts) && header.filled > 2 {
        let notice = "the rows are taken to open with their own names, as R writes them; ‹source 1› ‹target 2› reads them as ends";
        Likely(true, notice.to_owned())
    } else if is_running(&firsts) && options.weight.is_none() {
        let weighted = of_rows("‹source 1› ‹target 2› ‹weight 3›", rows, 0);
        let numbered = of_rows("‹source 2› ‹target 3› ‹unweighted›", rows, 1);
        let question = "the rows have one more field than the header, which may be a weight or the row's own number";
        Unsure(question.to_owned(), vec![weighted, numbered])
    } else {
        Sure(false)
    }
}

/// How the weights mark their decimals.
fn notation(sample: &Sample<'_>, columns: &Columns) -> Verdict<Notation> {
    let mut marks = Marks::default();
    if let Some(at) = columns.weight {
        sample
            .rows
            .iter()
            .for_each(|row| marks.see(row.cell(at).as_bytes()));
    }
    match marks.notation(sample.separator) {
        (notation, Some(notice)) if columns.weighted => Likely(notation, notice),
        (notation, _) => Sure(notation),
    }
}

/// `# Directed graph` and `# Nodes: 4 Edges: 5`. Being comments, they are not binding.
fn read_snap_comments(head: &[u8], shape: &mut Shape) {
    let comments = lines(head).take_while(|(_, line)| line.starts_with(b"#"));
    for (_, line) in comments.take(10) {
        match words(line).take(6).collect::<Vec<_>>()[..] {
            [b"#", b"Directed", ..] => shape.is_directed = true,
            [b"#", b"Nodes:", _, b"Edges:", count] => shape.mentioned_rows = whole(count),
            _ => {}
        }
    }
}
