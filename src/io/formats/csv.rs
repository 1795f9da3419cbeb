//! CSV and TSV.

/// In order of preference: where semicolons separate, commas are decimal marks.
pub(crate) const SEPARATORS: [u8; 4] = *b"\t;,|";

/// Appends a row. Cells are quoted if they hold any separator, so that none is mistaken for it.
pub(crate) fn write_row<'a>(
    cells: impl Iterator<Item = &'a str>,
    separator: u8,
    text: &mut Vec<u8>,
) {
    for (column, cell) in cells.enumerate() {
        if column > 0 {
            text.push(separator);
        }
        let is_special = |byte| matches!(byte, b'"' | b'\n' | b'\r') || SEPARATORS.contains(&byte);
        if cell.bytes().any(is_special) || cell.starts_with(['#', '%']) {
            text.push(b'"');
            text.extend_from_slice(cell.replace('"', "\"\"").as_bytes());
            text.push(b'"');
        } else {
            text.extend_from_slice(cell.as_bytes());
        }
    }
    text.push(b'\n');
}
