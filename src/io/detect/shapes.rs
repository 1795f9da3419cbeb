//! Files of rows that are no lists of edges: matrices, adjacency lists, and formats that we do not read.

use super::first_row::{column, has_known_names};
use super::format::{LGL, TGF};
use super::look::are_distinct;
use super::verdict::{Candidate, Verdict};
use crate::io::format::Format;
use crate::io::formats::matrix::{Margins, is_same_name, is_title, is_value};
use crate::io::formats::metis;
use crate::io::options::ReadOptions;
use crate::io::rows::lines::fields::{lines, words};
use crate::io::rows::lines::sample::{Sample, SampleRow};
use crate::io::rows::number::{is_missing, numeric, real};

/// What the file is, if its lines show a format that we do not read.
pub(super) fn foreign(head: &[u8]) -> Option<&'static str> {
    let filled = lines(head)
        .map(|(_, line)| words(line).take(3).collect::<Vec<_>>())
        .filter(|words| !words.is_empty());
    let filled: Vec<Vec<&[u8]>> = filled.take(1000).collect();
    let is_mark = |line: &Vec<&[u8]>| line[0] == b"#";
    // A line `# vertex`, and then a line for each neighbour. An edge list would repeat the vertex.
    let is_group = |group: &[Vec<&[u8]>]| {
        is_mark(&group[0])
            && group[0].len() == 2
            && group[1..]
                .iter()
                .all(|line| line.len() < 3 && !line.contains(&group[0][1]))
    };
    let groups = filled.chunk_by(|_, line| !is_mark(line));
    let is_lgl =
        groups.clone().all(is_group) && groups.filter(|group| group.len() > 1).count() > 1 && {
            let is_listed = |line: &Vec<&[u8]>| {
                line.len() == 1
                    || filled
                        .iter()
                        .any(|other| is_mark(other) && other[1] == line[0])
            };
            filled
                .iter()
                .filter(|line| !is_mark(line))
                .all(|line| line.len() == 1 || real(line[1]).is_some())
                && filled.iter().any(is_listed)
        };
    // Vertices with their labels, a lone `#`, and edges among those vertices.
    let is_tgf = match filled.split(|line| line[..] == [b"#"]).collect::<Vec<_>>()[..] {
        [vertices @ [_, ..], edges @ [_, ..]] => {
            let is_vertex =
                |name: &&[u8]| vertices.iter().filter(|line| line[0] == *name).count() == 1;
            let is_label = |line: &Vec<&[u8]>| {
                line.get(1)
                    .is_none_or(|label| !is_vertex(label) || *label == line[0])
            };
            vertices
                .iter()
                .all(|line| is_vertex(&line[0]) && is_label(line))
                && edges
                    .iter()
                    .all(|line| line.len() > 1 && line[..2].iter().all(is_vertex))
        }
        _ => false,
    };
    let is_neighbour = |line: &Vec<&[u8]>| matches!(line.get(1), Some([b'{', b'}' | b'\'', ..]));
    let has_dictionaries = filled
        .iter()
        .any(|line| !line[0].starts_with(b"#") && !line[0].ends_with(b":") && is_neighbour(line));
    [
        (is_lgl, LGL),
        (is_tgf, TGF),
        (has_dictionaries, "a multiline adjacency list"),
    ]
    .into_iter()
    .find_map(|(is, what)| is.then_some(what))
}

/// Whether the rows are tuples such as `(1, 2)`, which no separator splits into names.
pub(super) fn are_tuples(sample: &Sample<'_>) -> bool {
    let is_open =
        |row: &SampleRow| row.cell(0).starts_with(['(', '[']) && !row.cell(0).contains([')', ']']);
    let is_closed = |row: &SampleRow| row.cells.iter().any(|cell| cell.contains([')', ']']));
    2 * sample
        .rows
        .iter()
        .filter(|row| is_open(row) && is_closed(row))
        .count()
        > sample.rows.len()
}

/// Whether a file is worth trying as METIS: no edge list is so ragged.
pub(super) fn may_be_metis(head: &[u8]) -> bool {
    let mut rows = lines(head)
        .map(|(_, line)| line)
        .filter(|line| !matches!(line, [] | [b'%', ..]));
    let Some(first) = rows.next().filter(|line| metis::is_header(line)) else {
        return false;
    };
    let mut widths = rows
        .take(1000)
        .map(|line| words(line).map(real).try_fold(0, |n, x| x.and(Some(n + 1))));
    widths.any(|width| {
        width.is_some_and(|n: usize| n != words(first).count() && !(2..=3).contains(&n))
    })
}

/// Whether the file plainly has adjacency lists: under NetworkX's comments, or with a colon after each vertex.
pub(super) fn has_lists(head: &[u8]) -> bool {
    let is_networkx = lines(head)
        .nth(1)
        .is_some_and(|(_, line)| line.starts_with(b"# GMT "));
    let mut rows = lines(head)
        .map(|(_, line)| line)
        .filter(|line| !matches!(line, [] | [b'#' | b'%', ..]))
        .take(500)
        .peekable();
    let has_colon = |line: &[u8]| {
        words(line)
            .take(2)
            .enumerate()
            .any(|(at, word)| word.ends_with(b":") && (at == 0 || word.len() == 1))
    };
    rows.peek().is_some() && (is_networkx || rows.all(has_colon))
}

/// The reading as adjacency lists, if the rows are uneven and each opens with a vertex of its own.
pub(super) fn as_lists(sample: &Sample<'_>) -> Option<Candidate> {
    let mut widths: Vec<usize> = sample.rows.iter().map(|row| row.filled).collect();
    widths.sort_unstable();
    widths.dedup();
    let edges = sample.rows.iter().flat_map(|row| {
        row.cells[1..row.filled]
            .iter()
            .map(|cell| ([row.cell(0), &**cell], None))
    });
    let delimiter = sample
        .separator
        .map(|mark| format!(" ‹delimiter '{}'›", char::from(mark)));
    let settings = format!("‹format adjlist›{}", delimiter.unwrap_or_default());
    (widths.len() > 2 && are_distinct(&column(&sample.rows, 0)))
        .then(|| Candidate::of_edges(settings, edges))
}

/// A square of numbers.
pub(super) struct Square {
    /// `None` if only its shape speaks for a matrix.
    pub verdict: Option<Verdict<Format>>,
    pub candidate: Candidate,
}

/// Whether a header has the names that open most rows of numbers. Any flaw is then a matrix's.
fn names_its_rows(header: &SampleRow, rows: &[SampleRow]) -> bool {
    let rows = &rows[..rows.len().min(100)];
    let is_named = |row: &&SampleRow| {
        let name = row.cell(0);
        row.filled > 3
            && !is_value(name)
            && 2 * row.cells.iter().filter(|cell| is_value(cell)).count() > row.filled
            && header.cells.iter().any(|column| column == name)
    };
    let named: Vec<String> = rows
        .iter()
        .filter(is_named)
        .map(|row| row.cell(0).to_owned())
        .collect();
    named.len() > 2 && 2 * named.len() > rows.len() && are_distinct(&named)
}

pub(super) fn as_matrix(
    sample: &Sample<'_>,
    count_rows: &dyn Fn() -> u64,
    options: &ReadOptions,
) -> Option<Square> {
    let titles = sample.rows.iter().take_while(|row| is_title(row)).count();
    let rows @ [first, second, ..] = &sample.rows[titles..] else {
        return None;
    };
    if options.weight.is_none() && !options.names_ends() && names_its_rows(first, &rows[1..]) {
        let candidate = Candidate::of_edges("‹format matrix›".to_owned(), std::iter::empty());
        let verdict = Some(Verdict::Sure(Format::Matrix));
        return Some(Square { verdict, candidate });
    }
    let is_triangle = rows[1..]
        .windows(2)
        .all(|pair| pair[0].cells.len() + 1 == pair[1].cells.len())
        && rows.len() > 3;
    let width = rows.iter().map(|row| row.filled).max()?;
    if rows.len() > width + 1
        || options.names_ends()
        || options.weight.is_some()
        || has_known_names(first, options) && !first.cell(0).is_empty()
    {
        return None;
    }
    let count = count_rows().checked_sub(titles as u64)?;
    let whole_width = if is_triangle {
        (width - rows.len()) as u64 + count
    } else {
        width as u64
    };
    let Margins { top, side } = Margins::of([first, second], count, whole_width, options.header)?;
    let (body, skip) = (&rows[usize::from(top)..], usize::from(side));
    let size = count as usize - usize::from(top);
    let cell = |row: usize, position: usize| body[row].cell(skip + position);
    if !body
        .iter()
        .all(|row| row.cells.iter().skip(skip).all(|cell| is_value(cell)))
    {
        return None;
    }
    let above =
        &first.cells[usize::from(side && first.cells.len() >= width).min(first.cells.len())..];
    let has_names = top
        && side
        && body
            .iter()
            .zip(above)
            .all(|(row, name)| is_same_name(name, row.cell(0)));
    let has_diagonal = (0..body.len())
        .all(|at| numeric(cell(at, at)) == Some(0.0) || is_missing(cell(at, at).as_bytes()));
    let is_symmetric = (0..body.len()).all(|row| (0..row).all(|at| cell(row, at) == cell(at, row)));

    let name = |at: usize| match (side, top) {
        (true, _) => body
            .get(at)
            .map_or(String::new(), |row| row.cell(0).to_owned()),
        (_, true) => above.get(at).cloned().unwrap_or_default(),
        _ => at.to_string(),
    };
    let names: Vec<String> = (0..size.min(4)).map(name).collect();
    let edges = (1..names.len()).map(|at| ([&*names[0], &*names[at]], Some(cell(0, at))));
    let candidate = || Candidate::of_edges("‹format matrix›".to_owned(), edges.clone());
    let as_edges = rows
        .iter()
        .map(|row| ([row.cell(0), row.cell(1)], Some(row.cell(2))));
    let notice =
        "the file is read as a distance matrix; ‹source› and ‹target› read its rows as edges";
    let verdict = match width {
        _ if has_names
            && size > 1
            && (has_diagonal
                || numeric(first.cell(0)).is_none() && above[0] == body[0].cell(0)) =>
        {
            Some(Verdict::Sure(Format::Matrix))
        }
        _ if !has_diagonal || size < 3 => None,
        3 if !top && !is_symmetric => None,
        3 if !top => {
            let as_edges = Candidate::of_edges("‹source 1› ‹target 2›".to_owned(), as_edges);
            Some(Verdict::Unsure(
                "it is unclear whether this is a matrix or three edges".to_owned(),
                vec![candidate(), as_edges],
            ))
        }
        _ => Some(Verdict::Likely(Format::Matrix, notice.to_owned())),
    };
    Some(Square {
        verdict,
        candidate: candidate(),
    })
}
