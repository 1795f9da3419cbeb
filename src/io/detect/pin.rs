//! A comment on the first line that says how the file is to be read, where a guess would go wrong.

use crate::io::format::Format;
use crate::io::options::ReadOptions;
use crate::io::rows::file_shape::Shape;
use crate::io::rows::lines::fields::{lines, words};
use crate::io::rows::lines::head::PIN;

const FORMATS: [(Format, &str); 4] = [
    (Format::EdgeList, "edges"),
    (Format::Csv, "csv"),
    (Format::Tsv, "tsv"),
    (Format::AdjacencyList, "adjlist"),
];

/// The comment for a file of rows.
pub(crate) fn line(shape: &Shape) -> String {
    let Shape {
        separator,
        has_header,
        ref columns,
        ..
    } = *shape;
    let layout = match separator {
        None => "edges".to_owned(),
        Some(b'\t') => "tsv".to_owned(),
        Some(b' ') => "csv --delimiter space".to_owned(),
        Some(mark) => format!("csv --delimiter {}", char::from(mark)),
    };
    let header = if has_header {
        "--header"
    } else {
        "--no-header"
    };
    let name = |column: usize| shape.entry.clone().unwrap_or((column + 1).to_string());
    let weight = columns
        .used_weight()
        .map(|column| format!(" --weight {}", name(column)));
    let (source, target) = (columns.source + 1, columns.target + 1);
    format!(
        "{PIN} --format {layout} {header} --source {source} --target {target}{}\n",
        weight.unwrap_or_default()
    )
}

/// The options, with what the comment at the start of `head` adds to them.
pub(crate) fn applied(head: &[u8], options: &ReadOptions) -> ReadOptions {
    let mut options = options.clone();
    let line = lines(head)
        .next()
        .and_then(|(_, line)| line.strip_prefix(PIN.as_bytes()));
    let mut words = words(line.unwrap_or_default()).map(String::from_utf8_lossy);
    let names_ends = options.names_ends();
    while let Some(flag) = words.next() {
        let value = (!flag.ends_with("header"))
            .then(|| words.next())
            .flatten()
            .unwrap_or_default()
            .into_owned();
        match &*flag {
            "--format" => {
                options.format = options.format.or(FORMATS
                    .iter()
                    .find(|format| format.1 == value)
                    .map(|format| format.0))
            }
            "--delimiter" => {
                let mark = if value == "space" {
                    Some(' ')
                } else {
                    value.parse().ok().filter(char::is_ascii_punctuation)
                };
                options.delimiter = options.delimiter.or(mark);
            }
            "--header" | "--no-header" => {
                options.header = options.header.or(Some(flag == "--header"))
            }
            "--source" if !names_ends => options.source = Some(value),
            "--target" if !names_ends => options.target = Some(value),
            "--weight" if !options.unweighted => options.weight = options.weight.or(Some(value)),
            _ => {}
        }
    }
    options
}
