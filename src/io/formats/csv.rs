//! CSV and TSV.

use crate::io::rows::columns::Columns;
use crate::io::rows::spreadsheet::is_formula;
use crate::io::rows::table::Row;

/// In order of preference: where semicolons separate, commas are decimal marks.
pub(crate) const SEPARATORS: [u8; 4] = *b"\t;,|";

/// Appends a row, and returns how many of its cells got an apostrophe, lest a spreadsheet run them.
///
/// Cells are quoted if they hold any separator, so that none is mistaken for it.
pub(crate) fn write_row<'a>(
    cells: impl Iterator<Item = &'a str>,
    separator: u8,
    text: &mut Vec<u8>,
) -> u64 {
    write_quoting(cells, separator, text, |_| false)
}

/// As [`write_row`], with quotes also around each cell that `needs_quotes`.
pub(super) fn write_quoting<'a>(
    cells: impl Iterator<Item = &'a str>,
    separator: u8,
    text: &mut Vec<u8>,
    needs_quotes: impl Fn(&str) -> bool,
) -> u64 {
    let mut formulas = 0;
    for (column, cell) in cells.enumerate() {
        if column > 0 {
            text.push(separator);
        }
        let is_special = |byte| matches!(byte, b'"' | b'\n' | b'\r') || SEPARATORS.contains(&byte);
        let guard = if is_formula(cell.as_bytes()) { "'" } else { "" };
        formulas += guard.len() as u64;
        if cell.bytes().any(is_special) || cell.starts_with(['#', '%']) || needs_quotes(cell) {
            text.extend(format!("\"{guard}{}\"", cell.replace('"', "\"\"")).bytes());
        } else {
            text.extend_from_slice(guard.as_bytes());
            text.extend_from_slice(cell.as_bytes());
        }
    }
    text.push(b'\n');
    formulas
}

/// Whether a row would come out just as the header does, and be skipped as a repeat of it.
pub(crate) fn repeats_header(row: Row<'_>, columns: &Columns) -> bool {
    row.cells()
        .eq(columns.all.iter().map(|column| &*column.name))
}

/// Makes the row at `start` differ from a header with the same cells, by quotes or else by padding.
pub(crate) fn set_apart(text: &mut Vec<u8>, start: usize, separator: u8) {
    match text[start..]
        .iter()
        .position(|&byte| byte == separator)
        .filter(|_| text[start] != b'"')
    {
        Some(length) => {
            text.insert(start + length, b'"');
            text.insert(start, b'"');
        }
        None => text.insert(start + 1, b' '),
    }
}
