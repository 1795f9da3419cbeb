//! The columns of an edge list or a CSV file, and the rules of its rows.

use super::columns::Offer;
use super::first_row::{Opening, column, has_known_names, opening, recurs};
use super::look::{Look, are_distinct, is_running};
use super::names::is_called;
use super::verdict::{Candidate, Verdict};
use super::{positions, shapes};
use crate::io::bytes::encoding::{decode, quote, tidy};
use crate::io::bytes::listing::Partition;
use crate::io::format::Format;
use crate::io::options::{MissingWeight, ReadOptions};
use crate::io::rows::columns::{Column, Columns, position};
use crate::io::rows::file_shape::Shape;
use crate::io::rows::lines::dictionary::{entries, entry};
use crate::io::rows::lines::fields::{lines, resembles_row, words};
use crate::io::rows::lines::sample::{Sample, SampleRow};
use crate::io::rows::lines::syntax::{Notation, Syntax};
use crate::io::rows::number::{may_be_grouped, whole};
use crate::io::rows::record::Parsed;

/// The shape of a file, and where its rows start. It may also be one of the `others` readings.
pub(super) fn layout(
    mut sample: Sample<'_>,
    partition: &Partition,
    count_rows: &dyn Fn() -> u64,
    others: Vec<Candidate>,
    options: &ReadOptions,
    notices: &mut Vec<String>,
) -> Parsed<(Shape, Syntax, usize)> {
    let (head, separator) = (sample.head, sample.separator);
    let has_dictionaries =
        separator.is_none() && sample.rows.iter().any(|row| row.cell(2).starts_with('{'));
    let (mut shape, mut syntax, start) = match has_dictionaries {
        true => dictionaries(&sample, options, notices)?,
        false => {
            let opening = opening(&sample, count_rows, options).settle(notices)?;
            columns(&mut sample, partition, opening, others, options, notices)?
        }
    };
    syntax.separator = separator;
    syntax.notation = notation(&sample, &shape.columns).settle(notices)?;
    let is_rowlike = |line: &[u8]| {
        let is_marked = matches!(line, [b'#' | b'%', next, ..] if !next.is_ascii_whitespace());
        is_marked && resembles_row(line, separator, syntax.width())
    };
    let names_columns = sample
        .caption
        .as_ref()
        .is_some_and(|caption| has_known_names(caption, options));
    shape.tally.rowlike_comments =
        u64::from(!names_columns && lines(&head[..sample.start]).any(|(_, line)| is_rowlike(line)));
    if separator.is_none() {
        read_snap_comments(head, &mut shape);
    }
    Ok((shape, syntax, start))
}

/// The columns of a file, and where its rows start. Only those are left in the sample.
fn columns(
    sample: &mut Sample<'_>,
    partition: &Partition,
    opening: Opening,
    others: Vec<Candidate>,
    options: &ReadOptions,
    notices: &mut Vec<String>,
) -> Parsed<(Shape, Syntax, usize)> {
    let above: Vec<SampleRow> = match opening {
        Opening::Edge => Vec::new(),
        Opening::Names(index) => sample.rows.drain(..=index).skip(index).collect(),
        Opening::Skipped { rows, .. } => sample.rows.drain(..rows).collect(),
    };
    let start = above.last().map_or(sample.start, |row| row.place.end);
    let mut place = above.first().map_or(0..0, |row| row.place.start..start);
    let mut constants = Vec::new();
    let columns = match (opening, &above[..]) {
        (Opening::Names(_), [header]) => {
            by_name(sample, partition, header, &mut constants, options, notices)?
        }
        (Opening::Edge, _) if let Some(named) = by_caption(sample, options, notices)? => {
            place = sample
                .caption
                .as_ref()
                .map_or(0..0, |caption| caption.place.clone());
            named
        }
        _ if sample.rows.is_empty() => Columns::plain(false, true),
        (_, [header]) if header.cell(0).is_empty() && !options.names_ends() => {
            let weight = (header.filled == 4 && !options.unweighted).then(|| "4".to_owned());
            let shifted = ReadOptions {
                source: Some("2".to_owned()),
                target: Some("3".to_owned()),
                weight: options.weight.clone().or(weight),
                unweighted: options.unweighted || header.filled == 3,
                ..options.clone()
            };
            by_position(sample, others, &shifted, notices)?
        }
        _ => by_position(sample, others, options, notices)?,
    };
    let format = match sample.separator {
        None => Format::EdgeList,
        Some(b'\t') => Format::Tsv,
        Some(_) => Format::Csv,
    };
    let mut shape = Shape::new(format, columns);
    if !shape.columns.named && sample.separator.is_some() && !sample.rows.is_empty() {
        for (name, value) in partition {
            shape.columns.all.push(Column::named(name));
            constants.push(value.clone());
        }
    }
    let mut syntax = Syntax::new(shape.columns.clone(), options);
    (shape.separator, shape.can_copy) = (sample.separator, constants.is_empty());
    (shape.blank, shape.has_header) = (
        place.is_empty() && sample.rows.is_empty(),
        !above.is_empty(),
    );
    syntax.constants = constants;
    let text = &sample.head[place];
    let text = tidy([text.strip_suffix(b"\n").unwrap_or(text), b"\n"].concat());
    match (opening, &above[..]) {
        (
            Opening::Skipped {
                has_count: true, ..
            },
            _,
        ) => {
            let text = decode(&text);
            let before = text.trim_end_matches(|letter: char| !letter.is_ascii_digit());
            let after = &text[before.len()..];
            shape.frame.push_counted(
                before.trim_end_matches(|letter: char| letter.is_ascii_digit()),
                after,
            );
        }
        _ if text != b"\n" => shape.frame.header = text,
        _ => {}
    }
    if let (Opening::Names(_), [header]) = (opening, &above[..])
        && !recurs(
            header,
            [shape.columns.source, shape.columns.target],
            &sample.rows,
        )
    {
        syntax.header = sample.head[header.place.clone()].trim_ascii().to_vec();
    }
    Ok((shape, syntax, start))
}

/// Chooses among the columns under a `header`, and those of the partition, whose values go to `constants`.
fn by_name(
    sample: &Sample<'_>,
    partition: &Partition,
    header: &SampleRow,
    constants: &mut Vec<String>,
    options: &ReadOptions,
    notices: &mut Vec<String>,
) -> Parsed<Columns> {
    let rows: Vec<&SampleRow> = sample
        .rows
        .iter()
        .filter(|row| row.cells != header.cells)
        .collect();
    let widest = rows.iter().map(|row| row.filled).max().unwrap_or(0);
    let mut names = header.cells[..widest.clamp(header.filled, header.cells.len())].to_vec();
    if !rows.is_empty()
        && rows
            .iter()
            .all(|row| row.cells.len() == header.cells.len() + 1)
        && widest > header.cells.len()
    {
        match has_row_names(sample, header, options).settle(notices)? {
            true => names.insert(0, String::new()),
            false => names.push(format!("column{widest}")),
        }
    }
    let own = names.len();
    for (name, value) in partition.iter().filter(|_| sample.separator.is_some()) {
        if !names.contains(name) {
            names.push(name.clone());
            constants.push(value.clone());
        }
    }
    let values = |at: usize| {
        let cell = |row: &&SampleRow| {
            at.checked_sub(own)
                .map_or(row.cell(at), |at| &constants[at])
                .to_owned()
        };
        rows.iter().map(cell).collect()
    };
    let mut offer = Offer::new(names.into_iter().map(Column::named).collect(), &values);
    offer.own = own;
    offer.choose(options, notices)
}

/// The columns that a comment names, if their positions alone would mislead.
fn by_caption(
    sample: &Sample<'_>,
    options: &ReadOptions,
    notices: &mut Vec<String>,
) -> Parsed<Option<Columns>> {
    let names_columns = |caption: &&SampleRow| {
        caption.filled == sample.usual_width()
            && !caption.has_numbers()
            && has_known_names(caption, options)
    };
    let Some(caption) = sample.caption.as_ref().filter(names_columns) else {
        return Ok(None);
    };
    let values = |at: usize| column(&sample.rows, at);
    let names = caption.cells[..caption.filled]
        .iter()
        .map(Column::named)
        .collect();
    let named = Offer::new(names, &values).choose(options, notices)?;
    let roles = |columns: &Columns| (columns.source, columns.target, columns.used_weight());
    let plain = by_position(sample, Vec::new(), options, &mut Vec::new());
    Ok((!plain.is_ok_and(|plain| roles(&plain) == roles(&named))).then_some(named))
}

/// Whether rows that have one more cell than their header open with their own names, as R writes them.
fn has_row_names(sample: &Sample<'_>, header: &SampleRow, options: &ReadOptions) -> Verdict<bool> {
    let firsts = column(&sample.rows, 0);
    let is_quoted = |row: &SampleRow| sample.head[row.place.start] == b'"';
    let is_positional = [&options.source, &options.target]
        .into_iter()
        .flatten()
        .any(|given| position(given).is_some());
    let are_unlike = Look::of(&firsts).is_numeric()
        && Look::of(&column(&sample.rows, 1)).is_text()
        && Look::of(&column(&sample.rows, 2)).is_text();
    let notice = "the rows are taken to open with their own names, as R writes them; ‹source 1› ‹target 2› reads them as ends";
    if !are_distinct(&firsts) || is_positional {
        Verdict::Sure(false)
    } else if is_quoted(header) && sample.rows.iter().all(is_quoted)
        || are_unlike
        || is_running(&firsts) && header.filled > 2
    {
        Verdict::Likely(true, notice.to_owned())
    } else if is_running(&firsts) && options.weight.is_none() {
        let candidate = |first: usize, weight: &str| {
            let edges = sample.rows.iter().map(|row| {
                (
                    [row.cell(first), row.cell(first + 1)],
                    (first == 0).then(|| row.cell(2)),
                )
            });
            Candidate::of_edges(
                format!("‹source {}› ‹target {}› {weight}", first + 1, first + 2),
                edges,
            )
        };
        let question = "the rows have one more field than the header, which may be a weight or the row's own number";
        Verdict::Unsure(
            question.to_owned(),
            vec![candidate(0, "‹weight 3›"), candidate(1, "‹unweighted›")],
        )
    } else {
        Verdict::Sure(false)
    }
}

fn by_position(
    sample: &Sample<'_>,
    mut others: Vec<Candidate>,
    options: &ReadOptions,
    notices: &mut Vec<String>,
) -> Parsed<Columns> {
    let first = sample.rows.first().map_or(0, |row| row.filled);
    let has_third = sample.rows.iter().any(|row| row.filled > 2)
        || matches!(options.missing_weight, Some(MissingWeight::Use(_)));
    let values = |at: usize| column(&sample.rows, at);
    let offer = Offer::new(
        vec![Column::named(""); first.max(2 + usize::from(has_third))],
        &values,
    );
    if let Some(lists) =
        shapes::as_lists(sample).filter(|_| options.format.is_none() && !options.names_ends())
    {
        if !options.unweighted && options.weight.is_none() {
            let edges = offer.candidate(
                "‹source 1› ‹target 2› ‹unweighted›".to_owned(),
                [0, 1],
                None,
            );
            others.extend([lists, edges]);
            let question = "the rows differ in length, and may be adjacency lists".to_owned();
            return Verdict::Unsure(question, others).settle(notices);
        }
        notices.push("the rows differ in length, and each is read as one edge; ‹format adjlist› reads a vertex and its neighbours".to_owned());
    }
    positions::choose(&offer, others, options)?.settle(notices)
}

/// The layout of rows `u v {'weight': 3}`.
fn dictionaries(
    sample: &Sample<'_>,
    options: &ReadOptions,
    notices: &mut Vec<String>,
) -> Parsed<(Shape, Syntax, usize)> {
    let mut names = vec!["source".to_owned(), "target".to_owned()];
    let keys = sample
        .rows
        .iter()
        .flat_map(|row| entries(row.cell(2).as_bytes()))
        .map(|(_, key, _)| decode(key));
    // A key that the user names may first come in a later row.
    let given = options
        .weight
        .as_deref()
        .filter(|given| position(given).is_none());
    for key in keys {
        if names.len() < 100 && !names.iter().any(|name| *name == key) {
            names.push(key.into_owned());
        }
    }
    names.extend(
        given
            .filter(|given| !names.iter().any(|name| is_called(name, given)))
            .map(str::to_owned),
    );
    let values = |at: usize| match at {
        0 | 1 => column(&sample.rows, at),
        _ => sample
            .rows
            .iter()
            .map(|row| decode(entry(row.cell(2).as_bytes(), &names[at])).into_owned())
            .collect(),
    };
    let chosen = Offer::new(names.iter().map(Column::named).collect(), &values)
        .choose(&options.with_fixed_ends(), notices)?;
    let key = chosen.weight.map(|column| names[column].clone());
    let mut columns = Columns::plain(true, options.unweighted);
    (columns.named, columns.all[2].name) = (true, key.clone().unwrap_or("attributes".to_owned()));
    if key.is_none() {
        (columns.weight, columns.weighted) = (None, false);
    }
    let mut syntax = Syntax::new(columns.clone(), options);
    syntax.harmless_entries = (key.is_none() && !options.unweighted).then_some(names);
    let mut shape = Shape::new(Format::EdgeList, columns);
    (syntax.entry, shape.entry) = (key.clone(), key);
    Ok((shape, syntax, sample.start))
}

/// How the weights mark their decimals.
fn notation(sample: &Sample<'_>, columns: &Columns) -> Verdict<Notation> {
    let usual = Notation::usual(sample.separator);
    let weights = sample
        .rows
        .iter()
        .filter_map(|row| Some(row.cell(columns.weight?).as_bytes()));
    let mut with_points = weights.clone().filter(|cell| cell.contains(&b'.'));
    match with_points.clone().next() {
        _ if weights.clone().any(|cell| usual.is_overruled_by(cell)) => {
            Verdict::Sure(Notation::Comma)
        }
        Some(first)
            if usual == Notation::Either
                && columns.weighted
                && with_points.all(|cell| may_be_grouped(cell, b'.')) =>
        {
            let notice = format!(
                "the point in weights such as {} is read as a decimal point; remove it if it sets thousands apart",
                quote(first)
            );
            Verdict::Likely(usual, notice)
        }
        _ => Verdict::Sure(usual),
    }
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
