//! Files of rows that are no lists of edges: matrices, adjacency lists, and formats that we do not read.

use foldhash::HashSet;

use super::first_row::has_known_names;
use super::format::{LGL, TGF, uncommented};
use super::look::{are_distinct, column};
use super::separator::MARKS;
use super::verdict::Verdict::{self, Likely, Sure, Unsure};
use super::verdict::{candidate, of_rows};
use crate::io::formats::matrix::{Margins, ROUNDING, is_diagonal, is_same_name, is_title};
use crate::io::formats::metis;
use crate::io::options::ReadOptions;
use crate::io::rows::lines::fields::{lines, words};
use crate::io::rows::lines::sample::{Sample, SampleRow};
use crate::io::rows::number::{is_missing, is_value, numeric, real};

pub(super) const AS_MATRIX: &str =
    "the file is read as a distance matrix; ‹source› and ‹target› read its rows as edges";
/// The rows and columns of a matrix from which its first edges are shown.
const SHOWN_CORNER: usize = 8;

/// What the file is, if its lines show a format that we do not read.
pub(super) fn foreign(head: &[u8]) -> Option<&'static str> {
    let all = lines(head).map(|(_, line)| Vec::from_iter(words(line).take(3)));
    let all: Vec<Line<'_>> = all.filter(|line| !line.is_empty()).take(1000).collect();
    let is_neighbour = |line: &Line<'_>| match line[..] {
        [[first, ..], [b'{', b'}' | b'\'', ..], ..] => *first != b'#' && !line[0].ends_with(b":"),
        _ => false,
    };
    let has_lists = all.iter().any(is_neighbour);
    (is_lgl(&all).then_some(LGL))
        .or(is_tgf(&all).then_some(TGF))
        .or(has_lists.then_some("a multiline adjacency list"))
}

/// A line's first words.
type Line<'a> = Vec<&'a [u8]>;

/// A line `# vertex`, and then a line for each neighbour. An edge list would repeat the vertex.
fn is_lgl(all: &[Line<'_>]) -> bool {
    let is_neighbour =
        |line: &Line<'_>| line.len() == 1 || line.len() == 2 && real(line[1]).is_some();
    let is_group = |group: &[Line<'_>]| match group[0][..] {
        [b"#", vertex] => group[1..]
            .iter()
            .all(|line| is_neighbour(line) && line[0] != vertex),
        _ => false,
    };
    let is_listed = |line: &Line<'_>| line.len() == 1 || all.contains(&vec![b"#", line[0]]);
    let groups = || all.chunk_by(|_, line| line[0] != b"#");
    // A weight may happen to be the vertex's number, but not all through a file.
    let has_other =
        |group: &[Line<'_>]| (group[1..].iter()).any(|line| !line.contains(&group[0][1]));
    groups().all(is_group)
        && groups().any(has_other)
        && groups().filter(|group| group.len() > 1).count() > 1
        && all.iter().any(is_listed)
}

/// Vertices with their labels, a lone `#`, and edges among those vertices.
fn is_tgf(all: &[Line<'_>]) -> bool {
    let [vertices @ [_, ..], edges @ [_, ..]] =
        Vec::from_iter(all.split(|line| line[..] == [b"#"]))[..]
    else {
        return false;
    };
    let is_vertex = |name: &&[u8]| vertices.iter().filter(|line| line[0] == *name).count() == 1;
    let is_edge = |line: &Line<'_>| line.len() > 1 && line[..2].iter().all(is_vertex);
    let declares = |line: &Line<'_>| is_vertex(&line[0]) && (!is_edge(line) || line[1] == line[0]);
    vertices.iter().all(declares) && edges.iter().all(is_edge)
}

/// Whether the rows are tuples such as `(1, 2)`, which no separator splits into names.
pub(super) fn are_tuples(sample: &Sample<'_>) -> bool {
    let is_tuple = |row: &&SampleRow| {
        let closed = row.cells.iter().position(|cell| cell.contains([')', ']']));
        row.cell(0).starts_with(['(', '[']) && closed > Some(0)
    };
    2 * sample.rows.iter().filter(is_tuple).count() > sample.rows.len()
}

/// How a file that is worth trying as METIS stands to an edge list.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum MetisLook {
    /// No edge list is so ragged.
    Ragged,
    /// Its lines could be edges too, as those of a ring or a cubic mesh could.
    Even,
}

pub(super) fn metis_look(head: &[u8]) -> Option<MetisLook> {
    let mut rows = uncommented(head, b"%");
    let first = rows.next().filter(|line| metis::is_header(line))?;
    let (usual, rows) = (
        [words(first).count(), 2, 3],
        Vec::from_iter(rows.take(1000)),
    );
    let is_numbers = |line: &[u8]| words(line).all(|word| real(word).is_some());
    if rows
        .iter()
        .any(|line| is_numbers(line) && !usual.contains(&words(line).count()))
    {
        return Some(MetisLook::Ragged);
    }
    metis::may_open(first, &rows).then_some(MetisLook::Even)
}

/// What to make of a file that is sound both as METIS and as an edge list. `is_named` for the latter.
pub(super) fn metis_or_edges(is_named: bool) -> Verdict<()> {
    let notice =
        "the file is read as an edge list, though it is sound as METIS; ‹format metis› reads it so";
    let question = "it is unclear whether this is METIS or an edge list; pass ‹format metis› or ‹format edges›";
    match is_named {
        true => Likely((), notice.to_owned()),
        false => Unsure(question.to_owned(), Vec::new()),
    }
}

/// Whether the file plainly has adjacency lists: under NetworkX's comments, or with a colon after each vertex.
pub(super) fn has_lists(head: &[u8]) -> bool {
    let second = lines(head).nth(1).map_or(&b""[..], |(_, line)| line);
    let mut rows = uncommented(head, b"#%").take(500).peekable();
    let has_colon = |line: &[u8]| {
        // `a,b: 1` and `a,b,{'weight': 1}` are edges.
        let is_mark = |&byte: &u8| MARKS.contains(&byte.into());
        let is_vertex = |word: &[u8]| word.ends_with(b":") && !word.iter().any(is_mark);
        words(line).next().is_some_and(is_vertex) || words(line).nth(1) == Some(b":")
    };
    rows.peek().is_some() && (second.starts_with(b"# GMT ") || rows.all(has_colon))
}

/// The reading as adjacency lists, if the rows are uneven and each opens with a vertex of its own.
pub(super) fn as_lists(sample: &Sample<'_>) -> Option<String> {
    let (rows, separator) = (&sample.rows, sample.separator);
    let widths = HashSet::from_iter(rows.iter().map(|row| row.filled));
    let edges =
        (rows.iter()).flat_map(|row| (1..row.filled).map(|at| [row.cell(0), row.cell(at), ""]));
    let delimiter = separator.map(|mark| format!(" ‹delimiter '{}'›", char::from(mark)));
    let settings = format!("‹format adjlist›{}", delimiter.unwrap_or_default());
    (widths.len() > 2 && are_distinct(&column(rows, 0))).then(|| candidate(&settings, edges))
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
    let named = rows.iter().filter(is_named);
    let named: Vec<String> = named.map(|row| row.cell(0).to_owned()).collect();
    named.len() > 2 && 2 * named.len() > rows.len() && are_distinct(&named)
}

/// Whether a matrix is clear about its first row. With an empty diagonal, numbers that name the vertices
/// stand just as one more vertex's distances would.
pub(super) fn first_row_of_matrix(sample: &Sample<'_>, options: &ReadOptions) -> Verdict<()> {
    let titles = sample.rows.iter().take_while(|row| is_title(row)).count();
    let [first, rows @ ..] = &sample.rows[titles..] else {
        return Sure(());
    };
    let may_be_named = |(row, at): (&SampleRow, usize)| {
        let is_id = first.cell(at).bytes().all(|byte| byte.is_ascii_digit());
        is_id && row.cell(0) == first.cell(at) && is_missing(row.cell(at).as_bytes())
    };
    let are_ids = first.filled > 2 && are_distinct(&first.cells[1..first.filled]);
    let has_corner = options.header.is_none() && first.cell(0).is_empty();
    if !(has_corner && are_ids && rows.len() > 1 && rows.iter().zip(1..).all(may_be_named)) {
        return Sure(());
    }
    let named = (2..first.filled).map(|at| [first.cell(1), first.cell(at), rows[0].cell(at)]);
    let bare = ["1", "2", "3"].into_iter().zip(&first.cells[1..]);
    let candidates = vec![
        candidate("‹header›", named),
        candidate("‹no-header›", bare.map(|(to, cell)| ["0", to, cell])),
    ];
    let question = "it is unclear whether the matrix opens with its vertices or with distances";
    Unsure(question.to_owned(), candidates)
}

/// `None` unless more than its shape speaks for a matrix. A square of numbers goes among the `others`.
pub(super) fn as_matrix(
    sample: &Sample<'_>,
    count_rows: &dyn Fn() -> u64,
    options: &ReadOptions,
    others: &mut Vec<String>,
) -> Option<Verdict<()>> {
    let titles = sample.rows.iter().take_while(|row| is_title(row)).count();
    let rows @ [first, second, ..] = &sample.rows[titles..] else {
        return None;
    };
    let width = rows.iter().map(|row| row.filled).max()?;
    if options.format.is_some() || options.weight.is_some() || options.names_ends() {
        return None;
    } else if names_its_rows(first, &rows[1..]) {
        return Some(Sure(()));
    } else if rows.len() > width + 1 || has_known_names(first, options) && !first.cell(0).is_empty()
    {
        return None;
    }
    let count = count_rows().checked_sub(titles as u64)?;
    let grows = |[row, next]: &[SampleRow; 2]| row.cells.len() + 1 == next.cells.len();
    let whole_width = match rows.len() > 3 && rows[1..].array_windows().all(grows) {
        true => (width as u64 + count).saturating_sub(rows.len() as u64),
        false => width as u64,
    };
    let Margins { top, side } = Margins::of([first, second], count, whole_width, options.header)?;
    let (body, skip) = (&rows[usize::from(top)..], usize::from(side));
    let size = count as usize - usize::from(top);
    let cell = |row: usize, position: usize| body[row].cell(skip + position);
    let mut cells = body.iter().flat_map(|row| &row.cells[skip..]);
    if !cells.all(|cell| is_value(cell)) {
        return None;
    }
    let above = |at: usize| first.cell(at + usize::from(side && first.cells.len() >= width));
    let has_names =
        top && side && (0..body.len()).all(|at| is_same_name(above(at), body[at].cell(0)));
    let number = |row: usize, position: usize| {
        numeric(cell(row, position)).filter(|value| value.is_finite())
    };
    let numbers = body
        .iter()
        .flat_map(|row| &row.cells[skip..])
        .filter_map(|cell| numeric(cell));
    let noise = ROUNDING
        * numbers
            .filter(|value| value.is_finite())
            .fold(0.0, f64::max);
    // Ids are whole numbers, so beside large weights they do not pass for noise.
    let is_noise = |value: f64| value.abs() <= noise.min(0.5);
    let has_diagonal = (0..body.len())
        .all(|at| number(at, at).is_some_and(is_noise) || is_missing(cell(at, at).as_bytes()));
    let is_mirrored = |row: usize, at: usize| match (number(row, at), number(at, row)) {
        (Some(below), Some(above)) => is_noise(below - above),
        _ => cell(row, at) == cell(at, row),
    };
    let is_symmetric = (0..body.len()).all(|row| (0..row).all(|at| is_mirrored(row, at)));
    let numbered = Vec::from_iter((0..size.min(SHOWN_CORNER)).map(|at| at.to_string()));
    let name = |at: usize| match (side, top) {
        (true, _) => body.get(at).map_or("", |row| row.cell(0)),
        (_, true) => above(at),
        _ => &numbered[at],
    };
    let corner = body.len().min(numbered.len());
    let places = (0..corner).flat_map(|row| (0..corner).map(move |at| (row, at)));
    let is_shown = |&(row, at): &(usize, usize)| {
        (row < at || row > at && number(at, row).is_none())
            && number(row, at).is_some_and(|value| value > 0.0)
    };
    let edges = places
        .filter(is_shown)
        .map(|(row, at)| [name(row), name(at), cell(row, at)]);
    let is_full = |row: &SampleRow| row.cells.len() >= skip + size && row.filled <= skip + size;
    let is_step = |(at, row): (usize, &SampleRow)| row.cells.len() == skip + at + 1;
    let names = Vec::from_iter(
        (0..body.len())
            .filter(|_| top || side)
            .map(|at| name(at).to_owned()),
    );
    let is_negative = |row: usize, at: usize| {
        row != at && numeric(cell(row, at)).is_some_and(|value| value < 0.0)
    };
    // Below a title, a triangle without a diagonal is refused.
    let is_triangle = body.iter().enumerate().all(is_step)
        && (titles == 0
            || top
            || is_diagonal(&Vec::from_iter(
                (0..body.len()).map(|at| numeric(cell(at, at))),
            )));
    let is_readable = (body.iter().all(is_full) || is_triangle)
        && (has_names || !(top && side))
        && are_distinct(&names)
        && !(0..body.len()).any(|row| (0..size).any(|at| is_negative(row, at)));
    others.extend(is_readable.then(|| candidate("‹format matrix›", edges)));

    // R calls the columns of a table of edges `V1`, `V2` and so on, too.
    let has_own_names = numeric(first.cell(0)).is_none() && above(0) == name(0);
    match width {
        _ if has_names && size > 1 && (has_diagonal || has_own_names) => Some(Sure(())),
        _ if !has_diagonal || size < 3 => None,
        3 if !top && !is_symmetric => None,
        3 if !top => {
            others.push(of_rows("‹source 1› ‹target 2›", rows, 0));
            let question = "it is unclear whether this is a matrix or three edges";
            Some(Unsure(question.to_owned(), others.clone()))
        }
        _ => Some(Likely((), AS_MATRIX.to_owned())),
    }
}
