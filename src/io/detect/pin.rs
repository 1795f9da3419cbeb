//! A comment on the first line that says how the file is to be read, where a guess would go wrong.

use crate::io::format::Format;
use crate::io::options::ReadOptions;
use crate::io::rows::file_shape::Shape;
use crate::io::rows::lines::fields::lines;
use crate::io::rows::lines::head::PIN;

/// The comment for a file of rows.
pub(crate) fn line(shape: &Shape) -> String {
    let columns = &shape.columns;
    let layout = match shape.separator {
        None => "edges".to_owned(),
        Some(b'\t') => "tsv".to_owned(),
        Some(b' ') => "csv --delimiter space".to_owned(),
        Some(mark) => format!("csv --delimiter {}", char::from(mark)),
    };
    let header = if shape.has_header { "" } else { "no-" };
    let name = |column: usize| shape.entry.clone().unwrap_or((column + 1).to_string());
    let weight =
        (columns.used_weight()).map_or(String::new(), |at| format!(" --weight {}", name(at)));
    let (source, target) = (columns.source + 1, columns.target + 1);
    format!(
        "{PIN} --format {layout} --{header}header --source {source} --target {target}{weight}\n"
    )
}

/// The options, with what the comment at the start of `head` adds to them.
pub(crate) fn applied(head: &[u8], options: &ReadOptions) -> ReadOptions {
    let mut options = options.clone();
    let first = lines(head).next().map_or(&b""[..], |(_, line)| line);
    let line = String::from_utf8_lossy(first.strip_prefix(PIN.as_bytes()).unwrap_or_default());
    let words: Vec<&str> = line.split_ascii_whitespace().collect();
    let value = |flag: &str| Some(words.windows(2).find(|pair| pair[0] == flag)?[1].to_owned());
    options.format = options.format.or(match value("--format").as_deref() {
        Some("edges") => Some(Format::EdgeList),
        Some("csv") => Some(Format::Csv),
        Some("tsv") => Some(Format::Tsv),
        Some("adjlist") => Some(Format::AdjacencyList),
        _ => None,
    });
    options.delimiter = options.delimiter.or(match value("--delimiter").as_deref() {
        Some("space") => Some(' '),
        mark => mark.and_then(|mark| mark.parse().ok().filter(char::is_ascii_punctuation)),
    });
    let header = words
        .iter()
        .find(|&&flag| flag == "--header" || flag == "--no-header");
    options.header = options.header.or(header.map(|&flag| flag == "--header"));
    if !options.names_ends() {
        (options.source, options.target) = (value("--source"), value("--target"));
    }
    options.weight = options
        .weight
        .or(value("--weight").filter(|_| !options.unweighted));
    options
}
