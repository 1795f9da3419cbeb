//! The layout of an edge list or a CSV file, which has to be worked out from its rows.

use crate::error::Result;
use crate::io::bytes::content::Content;
use crate::io::bytes::encoding::decode;
use crate::io::format::Format;
use crate::io::options::ReadOptions;
use crate::io::rows::columns::{Column, Columns, look};
use crate::io::rows::file_shape::Shape;
use crate::io::rows::lines::fields::{entry, lines, words};
use crate::io::rows::lines::line_file::LineFile;
use crate::io::rows::lines::sample::Sample;
use crate::io::rows::lines::syntax::Syntax;
use crate::io::rows::number::whole;
use crate::io::rows::record::Parsed;

pub(crate) fn open_separated(
    content: Content,
    head: &[u8],
    separator: u8,
    options: &ReadOptions,
) -> Result<(Shape, LineFile)> {
    let format = if separator == b'\t' {
        Format::Tsv
    } else {
        Format::Csv
    };
    let mut sample = Sample::new(head, Some(separator));
    let (shape, start) = (sample.shape(format, options)).map_err(|cause| content.error(cause))?;
    let mut syntax = Syntax::new(shape.columns.clone(), options);
    (syntax.separator, syntax.notation) = (Some(separator), sample.notation(&shape.columns));
    Ok((shape, LineFile::new(content, start, syntax)))
}

pub(crate) fn open_edge_list(
    content: Content,
    head: &[u8],
    options: &ReadOptions,
) -> Result<(Shape, LineFile)> {
    let mut sample = Sample::new(head, None);
    let has_dictionaries = (sample.rows.iter()).any(|row| row.cell(2).starts_with('{'));
    let found = match has_dictionaries {
        true => dictionaries(&sample, options).map(|(shape, key)| (shape, 0, key)),
        false => (sample.shape(Format::EdgeList, options)).map(|(shape, at)| (shape, at, None)),
    };
    let (mut shape, start, key) = found.map_err(|cause| content.error(cause))?;
    read_snap_comments(head, &mut shape);
    let mut syntax = Syntax::new(shape.columns.clone(), options);
    (syntax.notation, syntax.entry) = (sample.notation(&shape.columns), key);
    Ok((shape, LineFile::new(content, start, syntax)))
}

/// `# Directed graph` and `# Nodes: 4 Edges: 5`. Being comments, they are not binding.
fn read_snap_comments(head: &[u8], shape: &mut Shape) {
    for (_, line) in lines(head)
        .take_while(|(_, line)| line.starts_with(b"#"))
        .take(10)
    {
        match words(line).take(6).collect::<Vec<_>>()[..] {
            [b"#", b"Directed", ..] => shape.is_directed = true,
            [b"#", b"Nodes:", _, b"Edges:", count] => shape.mentioned_rows = whole(count),
            _ => {}
        }
    }
}

/// The shape of rows `u v {'weight': 3}`, and the key of their weights.
fn dictionaries(sample: &Sample<'_>, options: &ReadOptions) -> Parsed<(Shape, Option<String>)> {
    let mut names = vec!["source".to_owned(), "target".to_owned()];
    for row in &sample.rows {
        let keys = row
            .cell(2)
            .split("':")
            .filter(|piece| !piece.ends_with('}'));
        for key in keys.filter_map(|piece| Some(piece.rsplit_once('\'')?.1)) {
            if names.len() < 100 && !names.iter().any(|name| name == key) {
                names.push(key.to_owned());
            }
        }
    }
    let look_of = |key: &String| {
        let values = sample
            .rows
            .iter()
            .map(|row| decode(entry(row.cell(2).as_bytes(), key)));
        look(values.collect::<Vec<_>>().iter().map(|value| &**value))
    };
    let looks: Vec<_> = names.iter().map(look_of).collect();
    let mut shape = Shape::new(Format::EdgeList, Columns::plain(true, options.unweighted));
    let all = names.iter().map(Column::named).collect();
    let chosen = Columns::by_name(all, &looks, &options.with_fixed_ends(), &mut shape.notices)?;
    let key = chosen.weight.map(|column| names.swap_remove(column));
    shape.columns.named = true;
    shape.columns.all[2].name = key.clone().unwrap_or("attributes".to_owned());
    if key.is_none() {
        (shape.columns.weight, shape.columns.weighted) = (None, false);
    }
    Ok((shape, key))
}
