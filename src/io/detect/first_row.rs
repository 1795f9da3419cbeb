//! What stands above the edges of an edge list or a CSV file: a title, a header, counts, or nothing.

use super::look::Look;
use super::names::{self, is_called, known_pairs, plain, twins};
use super::verdict::Verdict;
use crate::io::options::ReadOptions;
use crate::io::rows::columns::position;
use crate::io::rows::lines::sample::{Sample, SampleRow};
use crate::io::rows::number::{is_missing, numeric, whole};

/// The most rows of a title.
const TITLE_ROWS: usize = 20;
/// An edge is unlikely to be the count of the other rows by chance if there are this many.
const TELLING_COUNT: u64 = 10;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Opening {
    Edge,
    /// This row names the columns. Any above it are a title.
    Names(usize),
    /// So many rows are neither edges nor names. The last of them may end in the count of the edges.
    Skipped {
        rows: usize,
        has_count: bool,
    },
}

const HEADER: Opening = Opening::Skipped {
    rows: 1,
    has_count: false,
};

pub(super) fn opening(
    sample: &Sample<'_>,
    count_rows: &dyn Fn() -> u64,
    options: &ReadOptions,
) -> Verdict<Opening> {
    if options.header == Some(false) || sample.rows.is_empty() {
        return Verdict::Sure(Opening::Edge);
    }
    let headers =
        || (0..sample.rows.len().min(TITLE_ROWS)).filter(|&index| is_below_title(sample, index));
    // A title may have as many words as there are columns, but a blank line sets it apart.
    let is_title = |index: usize| match &sample.rows[index..] {
        [row, next, ..] if row.place.end < next.place.start => {
            by_values(sample, index + 1).is_some()
        }
        _ => false,
    };
    let verdict = (counts(sample, count_rows))
        .or_else(|| headers().find_map(|index| by_names(sample, index, options)))
        .or_else(|| {
            headers()
                .filter(|&index| !is_title(index))
                .find_map(|index| by_values(sample, index))
        })
        .unwrap_or_else(|| by_first_row(sample, options));
    match verdict {
        _ if options.header.is_none() => verdict,
        Verdict::Sure(found) | Verdict::Likely(found, _) if found != Opening::Edge => {
            Verdict::Sure(found)
        }
        _ => {
            let index = headers()
                .find(|&index| sample.rows[index].filled + 1 >= sample.usual_width())
                .unwrap_or(0);
            let is_number = |cell: &String| cell.is_empty() || numeric(cell).is_some();
            Verdict::Sure(if sample.rows[index].cells.iter().all(is_number) {
                HEADER
            } else {
                Opening::Names(index)
            })
        }
    }
}

pub(super) fn column(rows: &[SampleRow], column: usize) -> Vec<String> {
    rows.iter().map(|row| row.cell(column).to_owned()).collect()
}

fn have_ids(rows: &[SampleRow]) -> bool {
    (0..2).all(|end| Look::of(&column(rows, end)).is_numeric())
}

/// Whether either of two names in a row is an end of an edge below it.
pub(super) fn recurs(row: &SampleRow, ends: [usize; 2], below: &[SampleRow]) -> bool {
    let is_end = |name: &str, edge: &SampleRow| {
        edge.cells != row.cells && ends.iter().any(|&end| edge.cell(end) == name)
    };
    ends.iter().any(|&end| {
        !row.cell(end).is_empty() && below.iter().any(|edge| is_end(row.cell(end), edge))
    })
}

fn header(index: usize) -> Verdict<Opening> {
    Verdict::Likely(
        Opening::Names(index),
        "the first row is read as a header; pass ‹no-header› if it is an edge".to_owned(),
    )
}

fn edge(other: &str) -> Verdict<Opening> {
    Verdict::Likely(
        Opening::Edge,
        format!("the first row is read as an edge; pass ‹header› if it is {other}"),
    )
}

/// Whether a row has several cells, and all above it could be a title.
fn is_below_title(sample: &Sample<'_>, index: usize) -> bool {
    let (row, below) = (&sample.rows[index], &sample.rows[index + 1..]);
    let is_title = |title: &SampleRow| {
        let is_edge = numeric(title.cell(0)).and(numeric(title.cell(1))).is_some();
        // A row of group names is as wide as the data, but has gaps or lacks their numbers.
        let is_unlike_data = title.filled != row.filled
            || (0..2).any(|end| title.cell(end).is_empty())
            || !title.has_numbers() && below.first().is_some_and(SampleRow::has_numbers);
        !is_edge && (is_unlike_data || have_ids(below))
    };
    row.filled > 1 && sample.rows[..index].iter().all(is_title)
}

/// The counts of vertices and edges: on one line as `n m` or `n n m`, or each on its own.
fn counts(sample: &Sample<'_>, count_rows: &dyn Fn() -> u64) -> Option<Verdict<Opening>> {
    let rows = sample
        .rows
        .iter()
        .take(2)
        .take_while(|row| row.filled == 1)
        .count()
        .max(1);
    let (above, edges) = sample.rows.split_at(rows);
    let cells = above.iter().flat_map(|row| &row.cells[..row.filled]);
    let numbers: Vec<u64> = cells
        .map(|cell| whole(cell.as_bytes()))
        .collect::<Option<_>>()?;
    let (&vertices, &last) = (numbers.first()?, numbers.last()?);
    let ids = edges
        .iter()
        .flat_map(|edge| [0, 1].map(|end| whole(edge.cell(end).as_bytes())));
    let highest = ids.flatten().max().unwrap_or(0);
    let is_like_edges = edges.first().filter(|edge| edge.filled > 1)?.filled == above[0].filled;
    let may_count = matches!(numbers[..], [_] | [_, _])
        || matches!(numbers[..], [rows, columns, _] if rows == columns);
    let fits =
        may_count && (vertices >= highest || numbers.len() == 1) && last >= edges.len() as u64;
    let has_count = fits && count_rows() == last + rows as u64;
    let skipped = Opening::Skipped { rows, has_count };
    let notice = "the file is taken to open with the counts of its vertices and edges; pass ‹no-header› if that is an edge";
    match (has_count, is_like_edges) {
        (false, _) => (numbers.len() == 1 && vertices >= highest).then_some(Verdict::Sure(skipped)),
        (true, _) if above[0].filled == 1 => Some(Verdict::Sure(skipped)),
        (true, true) if numbers.len() == 2 && last < TELLING_COUNT.max(highest + 1) => {
            Some(edge("the counts of vertices and edges"))
        }
        (true, _) => Some(Verdict::Likely(skipped, notice.to_owned())),
    }
}

/// Whether a row has the names of ends, or one that a setting gives.
pub(super) fn has_known_names(row: &SampleRow, options: &ReadOptions) -> bool {
    has_given_name(row, options) || !known_pairs(&row.names()).is_empty()
}

fn has_given_name(row: &SampleRow, options: &ReadOptions) -> bool {
    let mut given = [&options.source, &options.target, &options.weight]
        .into_iter()
        .flatten();
    given.any(|name| position(name).is_none() && row.cells.iter().any(|cell| is_called(cell, name)))
}

/// A header by what its names say.
fn by_names(sample: &Sample<'_>, index: usize, options: &ReadOptions) -> Option<Verdict<Opening>> {
    let (row, below) = (&sample.rows[index], &sample.rows[index + 1..]);
    let is_sentence = sample.separator.is_none() && row.filled > sample.usual_width();
    if is_sentence {
        return None;
    } else if has_given_name(row, options) && (!row.has_numbers() || !recurs(row, [0, 1], below)) {
        return Some(Verdict::Sure(Opening::Names(index)));
    }
    if let Some(&ends) = known_pairs(&row.names()).first() {
        // `u v` may as well be an edge among vertices that are letters.
        let (recurs, is_short) = (recurs(row, ends, below), row.cell(ends[0]).len() == 1);
        let is_year =
            |cell: &String| numeric(cell).is_none_or(|number| (1800.0..2200.0).contains(&number));
        let may_name_numbers = have_ids(below)
            || !is_short && (sample.separator.is_some() || row.cells.iter().all(is_year));
        return match (row.has_numbers(), recurs) {
            (false, false) => Some(Verdict::Sure(Opening::Names(index))),
            (false, true) if !is_short && !is_one_of_many(row, row.cell(ends[0]), below) => {
                by_values(sample, index).or(Some(header(index)))
            }
            (true, false) if may_name_numbers && !is_one_of_many(row, row.cell(ends[0]), below) => {
                Some(header(index))
            }
            _ => None,
        };
    }
    // Genes have names such as `CDK1` and `CDK2`.
    let is_header = |ends: [usize; 2]| {
        let name = row.cell(ends[0]);
        name.contains(char::is_lowercase)
            && plain(name).len() > 2
            && !recurs(row, ends, below)
            && !is_one_of_many(row, name, below)
    };
    let has_twins = !row.has_numbers()
        && twins(&row.names())
            .iter()
            .any(|twins| is_header(twins.ends));
    has_twins.then(|| by_values(sample, index).unwrap_or(header(index)))
}

/// Whether a name such as `node1` or `city_a` is formed as some in other rows are.
fn is_one_of_many(row: &SampleRow, name: &str, below: &[SampleRow]) -> bool {
    let unnumbered = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let stem = match name.as_bytes() {
        [.., b'_' | b' ' | b'-', last] if last.is_ascii() => &name[..name.len() - 1],
        _ => unnumbered,
    };
    let others = below.iter().filter(|edge| edge.cells != row.cells);
    stem != name
        && others
            .flat_map(|edge| &edge.cells)
            .any(|cell| cell.starts_with(stem))
}

/// A header by its words, which stand above numbers.
fn by_values(sample: &Sample<'_>, index: usize) -> Option<Verdict<Opening>> {
    let (row, below, width) = (
        &sample.rows[index],
        &sample.rows[index + 1..],
        sample.usual_width(),
    );
    if row.has_numbers() {
        return None;
    } else if below.is_empty() {
        let has_weight = row.filled > 2 && row.cells.iter().any(|name| names::is_weight(name));
        return has_weight.then_some(Verdict::Sure(Opening::Names(index)));
    }
    let shift = usize::from(row.cells.len() + 1 == width && sample.head[row.place.start] == b'"');
    let heads_numbers = |&at: &usize| {
        !is_missing(row.cell(at).as_bytes()) && Look::of(&column(below, at + shift)).is_numeric()
    };
    let headed: Vec<usize> = (0..row.filled.min(100)).filter(heads_numbers).collect();
    let (fits, recurs) = (
        row.cells.len() + shift == width || row.filled == width,
        recurs(row, [0, 1], below),
    );
    match headed[..] {
        _ if !fits => None,
        [] => None,
        [.., last @ (2..)] if !recurs || names::is_weight(row.cell(last)) => {
            Some(Verdict::Sure(Opening::Names(index)))
        }
        [.., (2..)] => Some(header(index)),
        _ if recurs => None,
        [0, 1] if sample.separator.is_some() || row.filled > 2 => {
            Some(Verdict::Sure(Opening::Names(index)))
        }
        [0, 1]
            if below.len() > 1
                && below
                    .iter()
                    .all(|edge| edge.cells.iter().all(|cell| numeric(cell).is_some())) =>
        {
            Some(header(index))
        }
        _ => sample.separator.map(|_| header(index)),
    }
}

/// An edge, unless it is what pandas calls columns that have no names: `0,1,2`.
fn by_first_row(sample: &Sample<'_>, options: &ReadOptions) -> Verdict<Opening> {
    let (first, below) = sample.rows.split_first().expect("there is a row");
    let index = usize::from(first.cell(0).is_empty());
    let is_numbering = first.filled > index + 1
        && (0..)
            .zip(&first.cells[index..first.filled])
            .all(|(number, cell)| *cell == number.to_string());
    let has_words = |at: usize| below.iter().all(|edge| numeric(edge.cell(at)).is_none());
    let is_new = |cell: &String| !below.iter().any(|row| row.cells.contains(cell));
    let has_digits = |row: &SampleRow| row.cells.concat().contains(char::is_numeric);
    let meets_another = |row: &SampleRow| recurs(row, [0, 1], below);
    let stands_out = || {
        sample.separator.is_some()
            || !has_digits(first) && below.iter().all(has_digits)
            || below.iter().all(SampleRow::has_numbers)
            || below.iter().all(meets_another)
    };
    if is_numbering && (index == 1 || !below.is_empty() && (0..2).any(has_words)) {
        let notice = "the first row is read as a header that numbers the columns; pass ‹no-header› if it is an edge";
        Verdict::Likely(HEADER, notice.to_owned())
    } else if is_numbering
        && (sample.separator.is_some()
            || first.filled > 2
            || below.len() > 2 && !meets_another(first))
    {
        edge("a header that numbers the columns")
    } else if !first.has_numbers()
        && !below.is_empty()
        && first.cells.iter().all(is_new)
        && stands_out()
        && !options.names_ends()
    {
        edge("a header")
    } else {
        Verdict::Sure(Opening::Edge)
    }
}
