//! Edge lists: rows `u v [weight]` with blanks between, as SNAP and NetworkX write them.

use crate::error::Result;
use crate::io::rows::columns::Columns;
use crate::io::rows::gathered::cannot_hold;
use crate::io::rows::number::real;
use crate::io::rows::table::Row;

/// Whether a name would read back as it is. NetworkX takes a `#` anywhere for the start of a comment.
pub(crate) fn can_hold(name: &str) -> bool {
    let is_special = |letter: char| letter.is_whitespace() || letter.is_control() || letter == '#';
    !name.is_empty() && !name.starts_with(['%', '"', '\u{feff}']) && !name.contains(is_special)
}

pub(crate) fn write_name(name: &str, text: &mut Vec<u8>) -> Result<()> {
    if !can_hold(name) {
        return Err(cannot_hold("an edge list", name, "CSV, Parquet or GraphML"));
    }
    text.extend_from_slice(name.as_bytes());
    Ok(())
}

/// Appends the ends and the weight, and then any cells that the row has beyond `columns`.
pub(crate) fn write_row(row: Row<'_>, columns: &Columns, text: &mut Vec<u8>) -> Result<()> {
    write_name(row.cell(columns.source), text)?;
    text.push(b' ');
    write_name(row.cell(columns.target), text)?;
    let weight = columns
        .weight
        .map_or("", |column| row.cell(column))
        .as_bytes();
    if !weight.is_empty() && (columns.weighted || real(weight).is_some()) {
        text.push(b' ');
        text.extend_from_slice(weight);
    } else if row.cells_from(columns.all.len()).next().is_some() {
        text.extend_from_slice(b" 1");
    }
    for cell in row.cells_from(columns.all.len()) {
        text.push(b' ');
        text.extend_from_slice(cell.as_bytes());
    }
    text.push(b'\n');
    Ok(())
}
