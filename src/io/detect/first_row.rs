//! What stands above the edges of an edge list or a CSV file: a title, a header, counts, or nothing.

use super::coordinates::{has_coordinates, named_coordinates};
use super::look::{Look, column};
use super::names::{self, is_called, known_pairs, plain, twins};
use super::verdict::Verdict::{self, Likely, Sure};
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
    /// So many rows are neither edges nor names.
    Skipped(usize),
    /// As that, and the last of them ends in the count of the edges.
    Counts(usize),
}

/// How plainly a row is a header.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Sign {
    None,
    Weak,
    Strong,
}

pub(super) fn opening(
    sample: &Sample<'_>,
    count_rows: &dyn Fn() -> u64,
    options: &ReadOptions,
) -> Verdict<Opening> {
    if options.header == Some(false) || sample.rows.is_empty() {
        return Sure(Opening::Edge);
    }
    let rows = &sample.rows[..];
    let headers = || (0..rows.len().min(TITLE_ROWS)).filter(|&at| is_below_title(rows, at));
    // A title may have as many words as there are columns, but a blank line sets it apart.
    let is_title = |at: usize| match &rows[at..] {
        [row, next, ..] => {
            row.place.end < next.place.start && by_values(sample, at + 1) != Sign::None
        }
        _ => false,
    };
    let named = headers().map(|at| (at, by_names(sample, at, options)));
    let valued = headers()
        .filter(|&at| !is_title(at))
        .map(|at| (at, by_values(sample, at)));
    let notice = "the first row is read as a header; pass ‹no-header› if it is an edge";
    let verdict = counts(rows, count_rows).unwrap_or_else(|| {
        match named.chain(valued).find(|found| found.1 != Sign::None) {
            Some((at, Sign::Strong)) => Sure(Opening::Names(at)),
            Some((at, _)) => Likely(Opening::Names(at), notice.to_owned()),
            None => by_first_row(sample, options),
        }
    });
    match verdict {
        _ if options.header.is_none() => verdict,
        Sure(found) | Likely(found, _) if found != Opening::Edge => Sure(found),
        _ => {
            let is_full = |&at: &usize| rows[at].filled + 1 >= sample.usual_width();
            let at = headers().find(is_full).unwrap_or(0);
            let is_name = |cell: &String| !cell.is_empty() && numeric(cell).is_none();
            match rows[at].cells.iter().any(is_name) {
                true => Sure(Opening::Names(at)),
                false => Sure(Opening::Skipped(1)),
            }
        }
    }
}

fn is_year(cell: &str) -> bool {
    numeric(cell).is_some_and(|number| (1800.0..2200.0).contains(&number))
}

/// Whether a row is the line that a database's shell draws below a header.
pub(super) fn is_rule(row: &SampleRow) -> bool {
    let is_dashes = |cell: &String| cell.len() > 1 && cell.bytes().all(|byte| byte == b'-');
    row.cells[..row.filled].iter().all(is_dashes)
}

fn have_ids(rows: &[SampleRow]) -> bool {
    (0..2).all(|end| Look::of(&column(rows, end)).is_numeric())
}

/// Whether either of two names in a row is an end of an edge below it.
pub(super) fn recurs(row: &SampleRow, ends: [usize; 2], below: &[SampleRow]) -> bool {
    let others = below.iter().filter(|edge| edge.cells != row.cells);
    let mut names = others.flat_map(|edge| ends.map(|end| edge.cell(end)));
    names.any(|name| !name.is_empty() && ends.iter().any(|&end| row.cell(end) == name))
}

fn edge(other: &str) -> Verdict<Opening> {
    let notice = format!("the first row is read as an edge; pass ‹header› if it is {other}");
    Likely(Opening::Edge, notice)
}

/// Whether a row has several cells, and all above it could be a title.
fn is_below_title(rows: &[SampleRow], index: usize) -> bool {
    let (row, below) = (&rows[index], &rows[index + 1..]);
    let is_title = |title: &SampleRow| {
        let is_edge = numeric(title.cell(0)).and(numeric(title.cell(1))).is_some();
        // A row of group names is as wide as the data, but has gaps or lacks their numbers.
        let is_unlike_data = title.filled != row.filled
            || (0..2).any(|end| title.cell(end).is_empty())
            || !title.has_numbers() && below.first().is_some_and(SampleRow::has_numbers);
        !is_edge && (is_unlike_data || have_ids(below))
    };
    row.filled > 1 && rows[..index].iter().all(is_title)
}

/// The counts of vertices and edges: on one line as `n m` or `n n m`, or each on its own.
fn counts(all: &[SampleRow], count_rows: &dyn Fn() -> u64) -> Option<Verdict<Opening>> {
    let lone = all.iter().take(2).take_while(|row| row.filled == 1).count();
    let (above, edges) = all.split_at(lone.max(1));
    let id = |cell: &String| whole(cell.as_bytes());
    let cells = above.iter().flat_map(|row| &row.cells[..row.filled]);
    let numbers: Vec<u64> = cells.map(id).collect::<Option<_>>()?;
    let (&vertices, &last, rows) = (numbers.first()?, numbers.last()?, above.len());
    let ends = edges.iter().flat_map(|edge| edge.cells.iter().take(2));
    let highest = ends.filter_map(id).max().unwrap_or(0);
    let is_like_edges = edges.first().filter(|edge| edge.filled > 1)?.filled == above[0].filled;
    let may_count = match numbers[..] {
        [_] => true,
        [_, _] => vertices >= highest,
        [_, columns, _] => columns == vertices && vertices >= highest,
        _ => false,
    };
    let notice = "the file is taken to open with the counts of its vertices and edges; pass ‹no-header› if that is an edge";
    if !may_count || last < edges.len() as u64 || count_rows() != last + rows as u64 {
        (numbers.len() == 1 && vertices >= highest).then_some(Sure(Opening::Skipped(rows)))
    } else if lone > 0 {
        Some(Sure(Opening::Counts(rows)))
    } else if is_like_edges && numbers.len() == 2 && last < TELLING_COUNT.max(highest + 1) {
        Some(edge("the counts of vertices and edges"))
    } else {
        Some(Likely(Opening::Counts(rows), notice.to_owned()))
    }
}

/// Whether a row has the names of ends or of coordinates, or one that a setting gives.
pub(super) fn has_known_names(row: &SampleRow, options: &ReadOptions) -> bool {
    has_given_name(row, options)
        || !known_pairs(&row.cells).is_empty()
        || has_coordinates(&row.cells)
}

fn has_given_name(row: &SampleRow, options: &ReadOptions) -> bool {
    let given = [&options.source, &options.target, &options.weight];
    let mut names = given
        .into_iter()
        .flatten()
        .filter(|name| position(name).is_none());
    names.any(|name| row.cells.iter().any(|cell| is_called(cell, name)))
}

/// A header by what its names say.
fn by_names(sample: &Sample<'_>, index: usize, options: &ReadOptions) -> Sign {
    let (row, below) = (&sample.rows[index], &sample.rows[index + 1..]);
    let is_sentence = sample.separator.is_none() && row.filled > sample.usual_width();
    if is_sentence {
        return Sign::None;
    } else if has_given_name(row, options) && (!row.has_numbers() || !recurs(row, [0, 1], below)) {
        return Sign::Strong;
    } else if has_names_of_r(row, below) && sample.head[row.place.start] == b'"' {
        return by_values(sample, index).max(Sign::Weak);
    }
    if heads_coordinates(row, below) {
        return Sign::Strong;
    }
    let stands_out = |ends: [usize; 2]| !is_one_of_many(row, row.cell(ends[0]), below);
    let is_likely = if let Some(&ends) = known_pairs(&row.cells).first() {
        // `u v` may as well be an edge among vertices that are letters.
        let is_long = row.cell(ends[0]).len() > 1;
        let is_name = |cell: &String| numeric(cell).is_none() || is_year(cell);
        let may_name_numbers = have_ids(below)
            || is_long && (sample.separator.is_some() || row.cells.iter().all(is_name));
        match (row.has_numbers(), recurs(row, ends, below)) {
            (false, false) => return Sign::Strong,
            (false, true) => is_long && stands_out(ends),
            (true, recurs) => !recurs && may_name_numbers && stands_out(ends),
        }
    } else {
        // Genes have names such as `CDK1` and `CDK2`.
        let is_word = |name: &str| name.contains(char::is_lowercase) && plain(name).len() > 2;
        let mut pairs = twins(&row.cells).into_iter().map(|twins| twins.ends);
        !row.has_numbers()
            && pairs.any(|ends| {
                is_word(row.cell(ends[0])) && !recurs(row, ends, below) && stands_out(ends)
            })
    };
    match is_likely {
        true => by_values(sample, index).max(Sign::Weak),
        false => Sign::None,
    }
}

/// Whether a row has what R calls columns without names, `V1 V2` or `X1 X2`, and no vertex is called so.
fn has_names_of_r(row: &SampleRow, below: &[SampleRow]) -> bool {
    let names = &row.cells[usize::from(row.cell(0).is_empty())..row.filled];
    ['V', 'X'].into_iter().any(|letter| {
        let number = |cell: &String| whole(cell.strip_prefix(letter)?.as_bytes());
        let others = below.iter().filter(|edge| edge.cells != row.cells);
        names.len() > 1
            && (1..)
                .zip(names)
                .all(|(place, name)| number(name) == Some(place))
            && others
                .flat_map(|edge| &edge.cells)
                .all(|cell| number(cell).is_none())
    })
}

/// Whether a row has the names of coordinates, above numbers.
fn heads_coordinates(row: &SampleRow, below: &[SampleRow]) -> bool {
    let has_numbers = |&at: &usize| Look::of(&column(below, at)).is_numeric();
    !row.has_numbers()
        && has_coordinates(&row.cells)
        && named_coordinates(&row.cells).iter().all(has_numbers)
}

/// Whether a name such as `node1` or `city_a` is formed as some in other rows are.
fn is_one_of_many(row: &SampleRow, name: &str, below: &[SampleRow]) -> bool {
    let unnumbered = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let stem = match name.as_bytes() {
        [.., b'_' | b' ' | b'-', last] if last.is_ascii() => &name[..name.len() - 1],
        _ => unnumbered,
    };
    let others = below.iter().filter(|edge| edge.cells != row.cells);
    let mut cells = others.flat_map(|edge| &edge.cells);
    stem != name && cells.any(|cell| cell.starts_with(stem))
}

/// A header by its words, which stand above numbers.
fn by_values(sample: &Sample<'_>, index: usize) -> Sign {
    let (row, below) = (&sample.rows[index], &sample.rows[index + 1..]);
    let (width, is_marked) = (sample.usual_width(), sample.separator.is_some());
    let shift = usize::from(row.cells.len() + 1 == width && sample.head[row.place.start] == b'"');
    let heads_numbers = |&at: &usize| {
        !is_missing(row.cell(at).as_bytes()) && Look::of(&column(below, at + shift)).is_numeric()
    };
    let has_weight = row.filled > 2 && row.cells.iter().any(|name| names::is_weight(name));
    let is_numbers = |edge: &SampleRow| edge.cells.iter().all(|cell| numeric(cell).is_some());
    let recurs = recurs(row, [0, 1], below);
    match Vec::from_iter((0..row.filled.min(100)).filter(heads_numbers))[..] {
        _ if row.has_numbers() => Sign::None,
        [] if below.is_empty() && has_weight => Sign::Strong,
        _ if row.cells.len() + shift != width && row.filled != width => Sign::None,
        [.., last @ (2..)] if !recurs || names::is_weight(row.cell(last)) => Sign::Strong,
        [.., (2..)] => Sign::Weak,
        _ if recurs => Sign::None,
        [0, 1] if is_marked || row.filled > 2 => Sign::Strong,
        [0, 1] if below.len() > 1 && below.iter().all(is_numbers) => Sign::Weak,
        [_, ..] if is_marked => Sign::Weak,
        _ => Sign::None,
    }
}

/// An edge, unless it is what pandas calls columns that have no names: `0,1,2`, or `level_0,level_1,0`
/// above a stacked matrix.
fn by_first_row(sample: &Sample<'_>, options: &ReadOptions) -> Verdict<Opening> {
    let (first, below) = sample.rows.split_first().expect("there is a row");
    let index = usize::from(first.cell(0).is_empty());
    let mut numbered = first.cells[index..first.filled].iter().zip(0..);
    let is_numbering = first.filled > index + 1 && numbered.all(|(cell, n)| *cell == n.to_string());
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
    let is_odd =
        sample.separator.is_some() || first.filled > 2 || below.len() > 2 && !meets_another(first);
    let is_apart = !first.has_numbers() && !below.is_empty() && first.cells.iter().all(is_new);
    // `node1 node2` may head a list of such names.
    let has_names =
        first.cell(0).len() > 1 && !first.has_numbers() && !known_pairs(&first.cells).is_empty()
            || !below.is_empty() && has_names_of_r(first, below);
    // A header may have a number for the name of its last column: a year, or the 0 of a series.
    let (ends, last) = match &first.cells[..first.filled] {
        [index, ends @ .., last] if ends.len() == 2 && index.is_empty() => (ends, &**last),
        all => (&all[..all.len().min(2)], first.cell(2)),
    };
    let is_new_word = |cell: &String| numeric(cell).is_none() && is_new(cell);
    let has_new_ends = numeric(last).is_some() && !below.is_empty() && ends.iter().all(is_new_word);
    let is_unnamed = |name: &String| matches!(&**name, "" | "level_0" | "level_1");
    let heads_series =
        has_new_ends && first.filled <= 3 + index && last == "0" && ends.iter().any(is_unnamed);
    let may_head = has_new_ends && (last == "0" || is_year(last) || have_ids(below));
    if heads_series || is_numbering && (index == 1 || !below.is_empty() && (0..2).any(has_words)) {
        let notice = "the first row is read as a header that numbers the columns; pass ‹no-header› if it is an edge";
        Likely(Opening::Skipped(1), notice.to_owned())
    } else if is_numbering && is_odd {
        edge("a header that numbers the columns")
    } else if has_names || may_head || is_apart && stands_out() && !options.names_ends() {
        edge("a header")
    } else {
        Sure(Opening::Edge)
    }
}
