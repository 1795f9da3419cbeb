//! TNTP road networks: lines `<KEY> value`, a `~` comment that names the columns, and an arc a row.

use foldhash::HashSet;

use crate::error::Result;
use crate::io::bytes::content::Content;
use crate::io::bytes::encoding::{decode, tidy};
use crate::io::format::Format;
use crate::io::options::ReadOptions;
use crate::io::rows::columns::{Column, Columns};
use crate::io::rows::file_shape::Shape;
use crate::io::rows::lines::fields::{line_end, lines, words};
use crate::io::rows::lines::head::{counts, vertex_count};
use crate::io::rows::lines::line_file::LineFile;
use crate::io::rows::lines::syntax::{Syntax, unterminated};
use crate::io::rows::number::whole;
use crate::io::rows::record::Parsed;

/// The columns that the format prescribes.
const COLUMNS: [&str; 10] = [
    "init_node",
    "term_node",
    "capacity",
    "length",
    "free_flow_time",
    "b",
    "power",
    "speed",
    "toll",
    "link_type",
];

/// `choose` gives the named columns their parts.
pub(crate) fn open(
    content: Content,
    head: &[u8],
    options: &ReadOptions,
    choose: impl FnOnce(Vec<Column>, &ReadOptions) -> Parsed<Columns>,
) -> Result<(Shape, LineFile)> {
    let first = lines(head).find(|(_, line)| !matches!(line, [] | [b'<' | b'~', ..]));
    let start = first.map_or(head.len(), |(at, _)| at);
    let metadata = |key: &str| {
        let found = lines(&head[..start])
            .find(|(_, line)| line.to_ascii_uppercase().starts_with(key.as_bytes()));
        let count = |(at, line): (usize, &[u8])| match counts(&line[key.len()..], "a count") {
            Ok([count]) => Ok((at, count)),
            Err(cause) => Err(content.error_at(at as u64, cause)),
        };
        found.map(count).transpose()
    };
    let (Some((_, vertices)), Some((at, links))) = (
        metadata("<NUMBER OF NODES>")?,
        metadata("<NUMBER OF LINKS>")?,
    ) else {
        return Err(content.error("a TNTP network has <NUMBER OF NODES> and <NUMBER OF LINKS>; files of trips, nodes and flows are not networks"));
    };
    let names = names(&head[..start], width(&head[..start], &head[start..]));
    let mut chosen = options.clone();
    let takes_length = options.weight.is_none() && names.len() > 3;
    chosen.weight = chosen.weight.or(takes_length.then(|| "4".to_owned()));
    let columns = choose(names, &chosen).map_err(|cause| content.error(cause))?;

    let mut syntax = Syntax::new(columns.clone(), options);
    let mut shape = Shape::new(Format::Tntp, columns);
    let vertices = vertex_count(vertices).map_err(|cause| content.error(cause))?;
    if has_own_ids(&content, start, vertices)? {
        let notice =
            format!("the nodes are not numbered from 1 to {vertices}, and go by their own ids");
        shape.notices.push(notice);
    } else {
        syntax.number_vertices(&mut shape, vertices, 0);
    }
    (syntax.other_tags, syntax.has_terminator) = (b"~", true);
    (shape.declared_rows, shape.is_directed) = (Some(links), true);
    if takes_length && !options.unweighted {
        let notice = "the weights are the links' lengths; ‹weight 5› takes their free flow times";
        shape.notices.push(notice.to_owned());
    }
    if let Some((_, first @ 2..)) = metadata("<FIRST THRU NODE>")? {
        shape.notices.push(format!(
            "routes may pass through the zones below node {first}, which the file forbids"
        ));
    }
    shape.frame.header = tidy(head[..at].to_vec());
    let after = tidy(head[line_end(head, at).min(start)..start].to_vec());
    shape
        .frame
        .push_counted("<NUMBER OF LINKS> ", &decode(&after));
    Ok((shape, LineFile::new(content, start, syntax)))
}

/// Whether the links have ids outside 1 to `vertices`, and yet no more nodes than that.
fn has_own_ids(content: &Content, start: usize, vertices: u64) -> Result<bool> {
    let (mut ids, mut are_ids) = (HashSet::default(), true);
    content.for_lines(start as u64, |_, line| {
        if !matches!(line.trim_ascii(), [b'~' | b'#' | b'%' | b';', ..]) {
            let ends = words(&line[unterminated(line, 0..line.len())]).take(2);
            are_ids = ends
                .map(whole)
                .all(|id| id.map(|id| ids.insert(id)).is_some());
        }
        are_ids &= ids.len() as u64 <= vertices;
        Ok(are_ids)
    })?;
    Ok(are_ids && ids.iter().any(|id| !(1..=vertices).contains(id)))
}

/// The cells of the first of the `rows`. Two tabs may enclose an empty one or only align the next,
/// so they count if the caption, the format or another row has as many columns as that makes.
fn width(header: &[u8], rows: &[u8]) -> usize {
    let mut rows = lines(rows).map(|(_, row)| &row[unterminated(row, 0..row.len())]);
    let Some(first) = rows.next() else {
        return COLUMNS.len();
    };
    let (filled, tabbed) = (
        words(first).count(),
        first.split(|&byte| byte == b'\t').count(),
    );
    let has_gaps = tabbed > filled
        && caption(header, filled).is_none()
        && (tabbed == COLUMNS.len()
            || caption(header, tabbed).is_some()
            || rows.any(|row| !row.starts_with(b"~") && words(row).count() == tabbed));
    if has_gaps { tabbed } else { filled.max(2) }
}

/// The names in the last comment, if it has one for each column.
fn caption(header: &[u8], width: usize) -> Option<Vec<Column>> {
    let caption = lines(header)
        .filter_map(|(_, line)| line.strip_prefix(b"~"))
        .last();
    let caption = decode(caption?);
    let split = |marks: &[char]| {
        let names = caption
            .split(marks)
            .map(str::trim)
            .filter(|name| !name.is_empty());
        Some(names.map(Column::named).collect::<Vec<_>>()).filter(|names| names.len() == width)
    };
    split(&['\t', ';']).or_else(|| split(&['\t', ';', ' ']))
}

/// The names of the caption, and else the prescribed ones.
fn names(header: &[u8], width: usize) -> Vec<Column> {
    let prescribed = |index: usize| {
        COLUMNS
            .get(index)
            .map_or(format!("column{}", index + 1), |&name| name.to_owned())
    };
    caption(header, width)
        .unwrap_or_else(|| (0..width).map(prescribed).map(Column::named).collect())
}
