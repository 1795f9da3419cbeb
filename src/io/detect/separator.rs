//! What separates a file's fields.

use crate::io::format::Format;
use crate::io::formats::csv::SEPARATORS;
use crate::io::rows::lines::fields::lines;
use crate::io::rows::lines::sample::{Sample, SampleRow};
use crate::io::rows::number::{numeric, real};

/// The separator of a file's fields, or `None` for the blanks of an edge list.
///
/// `named` is the format that the file's name suggests.
pub(crate) fn separator(head: &[u8], named: Option<Format>) -> Option<u8> {
    // Excel's way to say so.
    if let Some((_, [b's', b'e', b'p', b'=', byte])) = lines(head).next() {
        return Some(*byte).filter(u8::is_ascii_punctuation);
    }
    let share = |sample: &Sample<'_>, fits: &dyn Fn(&SampleRow) -> bool| {
        let fitting = sample
            .rows
            .iter()
            .filter(|row| row.cells.len() > 1 && fits(row));
        fitting.count() as f64 / sample.rows.len().max(1) as f64
    };
    let samples = SEPARATORS.map(|byte| (byte, Sample::new(head, Some(byte))));
    let scored = samples
        .iter()
        .rev()
        .map(|(byte, sample)| (share(sample, &|_| true), *byte, sample));
    let (score, best, sample) = scored.max_by(|a, b| a.0.total_cmp(&b.0))?;
    let is_clean = |cell: &String| !cell.contains([',', ';', '|']);
    // Names such as `0,1` are told from fields by a weight that stands apart.
    let is_apart = |row: &SampleRow| {
        let is_whole =
            |cell: &String| !cell.starts_with([',', ';', '|']) && !cell.ends_with([',', ';', '|']);
        row.cells.len() == 3
            && row.cells.iter().all(is_whole)
            && real(row.cell(2).as_bytes()).is_some()
    };
    let is_list = |row: &SampleRow| {
        row.cells[..2].iter().all(is_clean) || named == Some(Format::EdgeList) && is_apart(row)
    };
    let blank_score = share(&Sample::new(head, None), &is_list);
    // Tabs are mere blanks, unless they set apart fields that hold blanks or nothing.
    let needs_tabs = |row: &SampleRow| {
        let has_words = |cell: &String| {
            let is_number = |word: &str| word.is_empty() || numeric(word).is_some();
            cell.contains(' ') && !cell.contains(['#', '%', '{']) && !cell.split(' ').all(is_number)
        };
        row.cells.iter().any(has_words) || row.cell(0).is_empty() && numeric(row.cell(1)).is_none()
    };
    match named {
        Some(Format::Tsv) if samples[0].1.rows.is_empty() => Some(b'\t'),
        Some(Format::Csv) if sample.rows.is_empty() => Some(b','),
        _ if score == 0.0 => None,
        Some(Format::Csv | Format::Tsv) if 2.0 * score >= blank_score => Some(best),
        _ if best == b'\t' && score > 0.5 && share(sample, &needs_tabs) > 0.0 => Some(best),
        _ => (score > blank_score).then_some(best),
    }
}
