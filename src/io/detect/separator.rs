//! What separates a file's fields.

use super::first_row::has_known_names;
use super::look::{column, overlap};
use super::verdict::Verdict::{self, Likely, Sure, Unsure};
use super::verdict::of_rows;
use crate::io::format::Format;
use crate::io::formats::csv::SEPARATORS;
use crate::io::options::ReadOptions;
use crate::io::rows::lines::fields::lines;
use crate::io::rows::lines::head::PIN;
use crate::io::rows::lines::sample::{Sample, SampleRow};
use crate::io::rows::number::numeric;

pub(super) const MARKS: [char; 3] = [',', ';', '|'];

/// The separator of a file's fields, or `None` for the blanks of an edge list.
///
/// `named` is the format that the file's name suggests.
pub(super) fn separator(
    head: &[u8],
    named: Option<Format>,
    options: &ReadOptions,
) -> Verdict<Option<u8>> {
    match (options.separator(), options.format, lines(head).next()) {
        (Some(given), ..) => Sure(Some(given)),
        (_, Some(Format::EdgeList), _) => Sure(None),
        (_, Some(Format::Tsv), _) => Sure(Some(b'\t')),
        // Excel's way to say so.
        (.., Some((_, &[b's', b'e', b'p', b'=', byte]))) if byte.is_ascii_punctuation() => {
            Sure(Some(byte))
        }
        (_, Some(Format::Csv), _) => Sure(Some(best_mark(head).0.separator.unwrap_or(b','))),
        _ => mark_or_blanks(head, named, options),
    }
}

/// The separator of adjacency lists: blanks, unless only a mark splits any row.
pub(super) fn of_lists(head: &[u8], options: &ReadOptions) -> Verdict<Option<u8>> {
    if options.delimiter.is_some() || head.starts_with(PIN.as_bytes()) {
        return Sure(options.separator());
    }
    let ((marked, score), blanks) = (best_mark(head), Sample::new(head, None));
    let has_colon = |row: &SampleRow| row.cell(0).ends_with(':') || row.cell(1) == ":";
    let mark = char::from(marked.separator.unwrap_or(b','));
    let is_within = |row: &SampleRow| row.cells.iter().any(|name| name.contains(' '));
    let is_plain = score == 0.0 || mark == '\t' && !marked.rows.iter().any(is_within);
    if is_plain || blanks.rows.iter().any(has_colon) {
        Sure(None)
    } else if share(&blanks, |_| true) == 0.0 {
        Sure(marked.separator)
    } else {
        let name = if mark == '\t' {
            "tab".to_owned()
        } else {
            format!("'{mark}'")
        };
        let notice = format!("the lists are split at blanks; ‹delimiter {name}› splits them there");
        Likely(None, notice)
    }
}

/// The share of the rows that have several cells, and that fit.
fn share(sample: &Sample<'_>, fits: impl Fn(&SampleRow) -> bool) -> f64 {
    let fitting = (sample.rows.iter()).filter(|row| row.cells.len() > 1 && fits(row));
    fitting.count() as f64 / sample.rows.len().max(1) as f64
}

/// The rows as split by the mark that splits most of them, and their share. A comma if none splits any.
fn best_mark(head: &[u8]) -> (Sample<'_>, f64) {
    let mut best = (None, 0.0);
    for mark in SEPARATORS.into_iter().filter(|mark| head.contains(mark)) {
        let sample = Sample::new(head, Some(mark));
        let score = share(&sample, |_| true);
        if score > best.1 {
            best = (Some(sample), score);
        }
    }
    let by_commas = || Sample::new(head, Some(b','));
    (best.0.unwrap_or_else(by_commas), best.1)
}

fn mark_or_blanks(
    head: &[u8],
    named: Option<Format>,
    options: &ReadOptions,
) -> Verdict<Option<u8>> {
    let ((marked, score), blanks) = (best_mark(head), Sample::new(head, None));
    let is_table = matches!(named, Some(Format::Csv | Format::Tsv));
    if score == 0.0 {
        let is_tsv = named == Some(Format::Tsv);
        let usual = if is_tsv { b'\t' } else { b',' };
        return Sure((is_table && marked.rows.is_empty()).then_some(usual));
    }
    let has_marks = |row: &SampleRow| row.cells[..2].iter().any(|cell| cell.contains(MARKS));
    let suits_name = is_table && 2.0 * score >= share(&blanks, |row| !has_marks(row));
    // Names such as `0,1` are told from fields by a weight that stands apart.
    let is_apart = |row: &SampleRow| {
        !has_marks(row) || named == Some(Format::EdgeList) && row.cells.len() == 3 && is_edge(row)
    };
    let splits_more = score > share(&blanks, is_apart);
    if marked.separator == Some(b'\t') {
        // Tabs are mere blanks, unless they set apart fields that hold blanks or nothing.
        let has_words = |cell: &String| {
            let is_number = |word: &str| word.is_empty() || numeric(word).is_some();
            cell.contains(' ') && !cell.contains(['#', '%', '{']) && !cell.split(' ').all(is_number)
        };
        let needs_tabs = |row: &SampleRow| {
            row.cells.iter().any(has_words)
                || row.cell(0).is_empty() && numeric(row.cell(1)).is_none()
        };
        let is_tsv = suits_name || splits_more || score > 0.5 && share(&marked, needs_tabs) > 0.0;
        return Sure(is_tsv.then_some(b'\t'));
    }
    if share(&blanks, is_edge) < 1.0 || has_known_names(&marked.rows[0], options) {
        return Sure(
            marked
                .separator
                .filter(|_| suits_name || splits_more && !is_table),
        );
    }
    weigh(&marked, score, &blanks, named)
}

/// Whether a row that was split at blanks is two names, and perhaps a weight or attributes.
fn is_edge(row: &SampleRow) -> bool {
    let is_whole = |cell: &String| !cell.starts_with(MARKS) && !cell.ends_with(MARKS);
    let has_weight = numeric(row.cell(2)).is_some() || row.cell(2).starts_with('{');
    row.cells.iter().all(is_whole) && (row.cells.len() == 2 || row.cells.len() == 3 && has_weight)
}

/// Chooses between two readings of a file whose every row is an edge if it is split at blanks.
fn weigh(
    marked: &Sample<'_>,
    score: f64,
    blanks: &Sample<'_>,
    named: Option<Format>,
) -> Verdict<Option<u8>> {
    let mark = char::from(marked.separator.unwrap_or(b','));
    let as_marks = format!("‹delimiter '{mark}'›");
    let is_table = matches!(named, Some(Format::Csv | Format::Tsv));
    let has_weights = share(blanks, |row| row.cells.len() == 3) == 1.0;
    let is_clean = |row: &SampleRow| !row.cells[..2].concat().contains(mark);
    let has_clean_ends = share(blanks, is_clean) == 1.0;
    let has_dictionaries = has_clean_ends && blanks.rows[0].cell(2).starts_with('{');
    // Between the ends of a row stands a blank, and within a name a blank stands between letters.
    let is_phrase = |row: &SampleRow| {
        row.cell(0).ends_with(char::is_alphabetic) && row.cell(1).starts_with(char::is_alphabetic)
    };
    let [as_marked, as_blanks] =
        [marked, blanks].map(|sample| overlap(&column(&sample.rows, 0), &column(&sample.rows, 1)));
    let are_related = as_blanks > as_marked && (!is_table || has_weights);
    if score < 1.0 && !is_table
        || has_weights && (named == Some(Format::EdgeList) || has_dictionaries)
    {
        Sure(None)
    } else if score < 1.0 || are_related || has_clean_ends && !is_table {
        let notice = format!("the rows are split at blanks; {as_marks} splits them at `{mark}`");
        Likely(None, notice)
    } else if as_marked > as_blanks || is_table && as_marked == as_blanks {
        Sure(marked.separator)
    } else if is_table || share(blanks, is_phrase) == 1.0 && mark != '|' {
        let notice =
            format!("the rows are split at `{mark}`; ‹format edges› splits them at blanks");
        Likely(marked.separator, notice)
    } else {
        let question = format!("it is unclear whether blanks or `{mark}` separate the fields");
        let as_edges = of_rows("‹format edges›", &blanks.rows, 0);
        Unsure(
            question,
            vec![as_edges, of_rows(&as_marks, &marked.rows, 0)],
        )
    }
}
