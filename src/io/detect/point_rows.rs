//! How a text file of points is laid out: its separator, its header and its columns.

use super::coordinates::{ChosenColumns, Heading, has_coordinates};
use super::first_row::is_rule;
use super::look::{column, is_running};
use super::names::{is_called, plain};
use super::separator::separator;
use crate::io::format::Format;
use crate::io::formats::csv::SEPARATORS;
use crate::io::options::ReadOptions;
use crate::io::rows::columns::position;
use crate::io::rows::lines::fields::{lines, resembles_row};
use crate::io::rows::lines::sample::{Sample, SampleRow};
use crate::io::rows::number::{is_missing, numeric, whole};
use crate::io::rows::record::Parsed;

/// The most rows of a title.
const TITLE_ROWS: usize = 20;
/// A column is unlikely to count so many rows by chance.
const TELLING_ROWS: usize = 4;

pub(crate) const ROWLIKE_COMMENTS: &str = "some lines that start with # or % look like points, but are skipped as comments; to read one, put its first field in quotes";

pub(crate) struct PointLayout {
    /// Blanks if `None`.
    pub separator: Option<u8>,
    pub heading: Heading,
    pub columns: ChosenColumns,
    /// The header as it is written, or nothing.
    pub header: Vec<u8>,
    /// The fewest fields of a row. The columns beyond them have no name, and may be left off.
    pub least_width: usize,
    /// Where the points start.
    pub start: usize,
    /// The number of points, if a line above them gives it.
    pub declared: Option<u64>,
    /// The coordinates of the first rows, as they are written.
    pub first_cells: Vec<String>,
    pub notices: Vec<String>,
}

/// The layout of a file that begins with `head`, and whose name suggests the format `named`.
///
/// The usual guess at the separator is made for edges, and may be misled by decimal commas. It stands
/// unless another separator makes points of more rows.
pub(crate) fn layout(
    head: &[u8],
    named: Option<Format>,
    options: &ReadOptions,
) -> Parsed<PointLayout> {
    let guess = separator(head, named, options).settle(&mut Vec::new());
    let guess = guess.unwrap_or(None);
    let mut best = of_sample(Sample::new(head, guess), options);
    let is_open = options.delimiter.is_none() && options.format.is_none();
    let marks = SEPARATORS.into_iter().filter(|mark| head.contains(mark));
    for other in marks.map(Some).chain([None]).filter(|_| is_open) {
        let Ok((layout, share)) = of_sample(Sample::new(head, other), options) else {
            continue;
        };
        let to_beat = match &best {
            Ok((_, share)) => *share,
            // Without a header, a few rows may make points by chance.
            Err(_) if layout.header.is_empty() => 0.5,
            Err(_) => 0.0,
        };
        if share > to_beat {
            best = Ok((layout, share));
        }
    }
    best.map(|(layout, _)| layout)
}

/// The layout under one separator, and the share of the sample's rows that it makes points of.
fn of_sample(mut sample: Sample<'_>, options: &ReadOptions) -> Parsed<(PointLayout, f64)> {
    let (head, width, mut notices) = (sample.head, sample.usual_width(), Vec::new());
    let is_marked = |row: &SampleRow| matches!(head[row.place.start], b'#' | b'%');
    sample.rows.retain(|row| {
        let is_comment = is_marked(row) && row.cells.len() != width;
        !is_comment && !head[row.place.start..].starts_with(b"sep=")
    });
    let header = find_header(&sample, options);
    let above = header.map_or_else(|| title_rows(&sample), |at| at + 1);
    let has_rule = header.is_some() && sample.rows.get(above).is_some_and(is_rule);
    let (above, rows) = sample.rows.split_at(above + usize::from(has_rule));
    let header = header.map(|at| &above[at]);
    let Some(first) = header.or(rows.first()) else {
        return Err("it holds no points".to_owned());
    };
    if first.cell(0).starts_with(['(', '['])
        && !names_columns(first, options)
        && options.coordinates.is_none()
    {
        return Err("the rows are in parentheses or brackets; remove them".to_owned());
    }
    let comments = &head[..sample.start];
    let caption = caption(comments, sample.separator, first.filled, options);
    let caption = caption.as_ref().filter(|_| options.header != Some(false));
    let (mut heading, mut least_width) = match header.or(caption) {
        Some(row) => {
            let names = row.cells.clone();
            (Heading { names }, row.filled)
        }
        None if options.coordinates.is_none() => (Heading::unnamed(first.filled), first.filled),
        None => (Heading::unnamed(first.cells.len()), first.filled),
    };
    if header.is_some_and(|header| has_row_names(head, header, rows)) {
        heading.names.insert(0, String::new());
        least_width += 1;
    }
    let columns = heading.choose(options)?;
    let is_number = |row: &SampleRow, at: usize| numeric(row.cell(at)).is_some();
    if header.or(caption).is_none() && options.coordinates.is_none() {
        let is_text =
            |&&at: &&usize| !is_missing(first.cell(at).as_bytes()) && !is_number(first, at);
        let all_text = |at: &&usize| rows.iter().all(|row| !is_number(row, **at));
        if let Some(at) = columns.coordinates.iter().filter(is_text).find(all_text) {
            return Err(format!(
                "there is no header, and column {} holds no numbers; give the positions of the \
                 coordinates with ‹coordinates›, and that of any names with ‹id›",
                at + 1
            ));
        }
        notices.extend(doubt_without_header(rows, &columns, options));
    }
    let is_rowlike = |(_, line): (usize, &[u8])| {
        let is_marked = matches!(line, [b'#' | b'%', next, ..] if !next.is_ascii_whitespace());
        is_marked && resembles_row(line, sample.separator, least_width)
    };
    if caption.is_none() && !columns.coordinates.contains(&0) && lines(comments).any(is_rowlike) {
        notices.push(ROWLIKE_COMMENTS.to_owned());
    }
    let is_point = |row: &&SampleRow| {
        (row.cells.len() >= least_width && row.filled <= heading.names.len())
            && columns.coordinates.iter().all(|&at| is_number(row, at))
    };
    let share = match rows.len() {
        0 => 1.0,
        count => rows.iter().filter(is_point).count() as f64 / count as f64,
    };
    let count = above
        .last()
        .filter(|row| header.is_none() && row.filled == 1);
    let cells = columns.coordinates.iter().flat_map(|&at| column(rows, at));
    let layout = PointLayout {
        separator: sample.separator,
        header: header.map_or(Vec::new(), |row| {
            head[row.place.clone()].trim_ascii().into()
        }),
        least_width,
        start: above.last().map_or(first.place.start, |row| row.place.end),
        declared: count.and_then(|row| whole(row.cell(0).as_bytes())),
        first_cells: cells.collect(),
        heading,
        columns,
        notices,
    };
    Ok((layout, share))
}

/// Whether a row has the names of coordinates, or those that the settings give.
fn names_columns(row: &SampleRow, options: &ReadOptions) -> bool {
    let given = options.coordinates.iter().flatten();
    let given = Vec::from_iter(given.filter(|name| position(name).is_none()));
    let has =
        |name: &&String| (row.cells.iter()).any(|cell| cell == *name || is_called(cell, name));
    match &given[..] {
        [] => has_coordinates(&row.cells) || row.filled == 1 && plain(row.cell(0)) == "x",
        _ => given.iter().all(has),
    }
}

/// The last of the `comments` above the rows that names their `width` columns, as NumPy writes a header.
fn caption(
    comments: &[u8],
    separator: Option<u8>,
    width: usize,
    options: &ReadOptions,
) -> Option<SampleRow> {
    let rows = lines(comments).flat_map(|(_, line)| {
        let marks = line
            .iter()
            .take_while(|byte| b"#% \t".contains(byte))
            .count();
        [None, separator].map(|separator| SampleRow::read(line, marks, separator))
    });
    let names = rows
        .flatten()
        .filter(|row| row.filled == width && names_columns(row, options));
    names.last()
}

/// The index of the row that names the columns. Any above it are a title.
fn find_header(sample: &Sample<'_>, options: &ReadOptions) -> Option<usize> {
    let rows = &sample.rows[..];
    if options.header == Some(false) || rows.is_empty() {
        return None;
    }
    // Among blanks, a title that mentions x and y has another number of words than the rows.
    let fits = |at: &usize| {
        let widths = rows[*at].filled..=rows[*at].cells.len() + 1;
        let fits = |row: &SampleRow| widths.contains(&row.cells.len());
        sample.separator.is_some() || rows.get(at + 1).is_none_or(fits)
    };
    let is_numbers = |row: &SampleRow| {
        let numbers = row.cells.iter().filter(|cell| numeric(cell).is_some());
        numbers.count() > 1 && row.cells.len() == sample.usual_width()
    };
    let titles = rows.iter().take_while(|row| !is_numbers(row)).count();
    let mut named = (0..rows.len().min(titles + 1).min(TITLE_ROWS))
        .filter(|&at| names_columns(&rows[at], options));
    if let Some(at) = named.clone().find(fits).or(named.next()) {
        return Some(at);
    }
    let at = title_rows(sample);
    let (row, below) = (&rows[at], &rows[at + 1..]);
    // A header has words wherever the rows below it have numbers.
    let has_numbers = |at: &usize| below.iter().any(|row| numeric(row.cell(*at)).is_some());
    let positions = options.coordinates.iter().flatten();
    let mut judged = Vec::from_iter(positions.filter_map(|given| position(given)));
    if judged.is_empty() {
        judged.extend((0..row.filled.min(100)).filter(|at| below.is_empty() || has_numbers(at)));
    }
    let is_name = |&at: &usize| !is_missing(row.cell(at).as_bytes());
    let has_words =
        judged.iter().any(is_name) && judged.iter().all(|&at| numeric(row.cell(at)).is_none());
    let has_index = row.cell(0).is_empty() && Heading::is_numbering(&row.cells);
    (options.header.is_some() || has_words || has_index).then_some(at)
}

/// The number of narrower rows above the table that hold no point: a title, or a count of the points.
fn title_rows(sample: &Sample<'_>) -> usize {
    let width = sample.usual_width();
    // A point with a wrong separator is no title.
    let is_words =
        |row: &SampleRow| !row.has_numbers() && row.cell(0).starts_with(char::is_alphabetic);
    let is_title = |row: &&SampleRow| match row.filled {
        1 => width > 1 && (is_words(row) || whole(row.cell(0).as_bytes()).is_some()),
        _ => sample.separator.is_none() && row.filled != width && is_words(row),
    };
    let titles = sample.rows.iter().take(TITLE_ROWS).take_while(is_title);
    titles.count().min(sample.rows.len().saturating_sub(1))
}

/// Whether each row opens with its own name, which the header lacks, as R writes them.
fn has_row_names(head: &[u8], header: &SampleRow, rows: &[SampleRow]) -> bool {
    let is_quoted = |row: &SampleRow| head[row.place.start] == b'"';
    !rows.is_empty()
        && rows.iter().all(|row| row.filled == header.cells.len() + 1)
        && (is_quoted(header) && rows.iter().all(is_quoted)
            || rows.len() >= TELLING_ROWS && is_running(&column(rows, 0)))
}

/// A notice, if not all the numbers of a file without a header seem to be coordinates.
fn doubt_without_header(
    rows: &[SampleRow],
    columns: &ChosenColumns,
    options: &ReadOptions,
) -> Option<String> {
    let has_fraction = |row: &SampleRow| row.cells.concat().contains('.');
    let may_be_header = options.header.is_none()
        && Heading::is_numbering(&rows[0].cells)
        && rows.len() > 1
        && rows[1..].iter().all(has_fraction);
    let may_be_ids = columns.coordinates == [0, 1, 2]
        && rows.len() >= TELLING_ROWS
        && is_running(&column(rows, 0));
    let notice = match (may_be_header, may_be_ids) {
        (true, _) => "the first row is read as a point; pass ‹header› if it numbers the columns",
        (_, true) => {
            "column 1 counts the rows, but is read as a coordinate; ‹id 1› takes it for ids"
        }
        _ => return None,
    };
    Some(notice.to_owned())
}
