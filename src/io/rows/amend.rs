//! Changes to rows on their way to another format.

use super::columns::{Column, Columns, Kind};
use super::gathered::distinct_name;
use super::lines::words::push_number;
use super::table::Table;
use crate::graph::edge::{REVERSED, RowId};

/// The columns that a distortion takes. A row's note is their values, as the bytes of an `[f64; 2]`.
const DISTORTION: [&str; 2] = ["backbone_distance", "distortion"];

pub(crate) fn with_distortion(columns: &Columns) -> Columns {
    let mut columns = columns.clone();
    let mut taken = columns
        .all
        .iter()
        .map(|column| column.name.clone())
        .collect();
    for name in DISTORTION {
        let name = distinct_name(name, columns.all.len(), &mut taken);
        columns.all.push(Column {
            name,
            kind: Some(Kind::Real),
        });
    }
    columns
}

/// The `table` of some `rows`, with the ends of the [`REVERSED`] ones exchanged, and with each
/// row's distortion if there are `notes`.
pub(crate) fn amended(table: Table, columns: &Columns, rows: &[RowId], notes: &[&[u8]]) -> Table {
    if notes.is_empty() && rows.iter().all(|row| row & REVERSED == 0) {
        return table;
    }
    let added = if notes.is_empty() {
        0
    } else {
        DISTORTION.len()
    };
    let (mut amended, mut text) = (Table::new(columns.all.len() + added), Vec::new());
    let ends = [columns.source, columns.target];
    for (index, (cells, row)) in table.rows().zip(rows).enumerate() {
        for column in 0..columns.all.len() {
            let is_exchanged = row & REVERSED != 0 && ends.contains(&column);
            amended.push(cells.cell(if is_exchanged {
                ends[0] + ends[1] - column
            } else {
                column
            }));
        }
        for &bytes in notes.get(index).map_or(&[][..], |note| note.as_chunks().0) {
            text.clear();
            push_number(&mut text, f64::from_le_bytes(bytes));
            amended.push(&String::from_utf8_lossy(&text));
        }
    }
    amended
}
