//! TNTP road networks: lines `<KEY> value`, a `~` comment that names the columns, and an arc a row.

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
use crate::io::rows::lines::syntax::Syntax;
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
    let (start, row) = first.unwrap_or((head.len(), b""));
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
    let width = words(row.strip_suffix(b";").unwrap_or(row)).count();
    let names = names(
        &head[..start],
        if width == 0 {
            COLUMNS.len()
        } else {
            width.max(2)
        },
    );
    let mut chosen = options.with_fixed_ends();
    let takes_length = options.weight.is_none() && names.len() > 3;
    chosen.weight = chosen.weight.or(takes_length.then(|| "4".to_owned()));
    let columns = choose(names, &chosen).map_err(|cause| content.error(cause))?;

    let mut syntax = Syntax::new(columns.clone(), options);
    let mut shape = Shape::new(Format::Tntp, columns);
    syntax.number_vertices(
        &mut shape,
        vertex_count(vertices).map_err(|cause| content.error(cause))?,
        0,
    );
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

/// The names in the last comment if it has one for each column, and else the prescribed ones.
fn names(header: &[u8], width: usize) -> Vec<Column> {
    let caption = lines(header)
        .filter_map(|(_, line)| line.strip_prefix(b"~"))
        .last();
    let caption = decode(caption.unwrap_or_default());
    let split = |marks: &[char]| {
        let names = caption
            .split(marks)
            .map(str::trim)
            .filter(|name| !name.is_empty());
        Some(names.map(Column::named).collect::<Vec<_>>()).filter(|names| names.len() == width)
    };
    let prescribed = |index: usize| {
        COLUMNS
            .get(index)
            .map_or(format!("column{}", index + 1), |&name| name.to_owned())
    };
    (split(&['\t', ';']).or_else(|| split(&['\t', ';', ' '])))
        .unwrap_or_else(|| (0..width).map(prescribed).map(Column::named).collect())
}
