//! Cells that a spreadsheet would run as formulas, and the apostrophe that stops it.

use super::number::numeric;

/// Whether a cell needs an apostrophe. One that has some already gets another, so that it reads back.
pub(crate) fn is_formula(cell: &[u8]) -> bool {
    let cell = &cell[cell.iter().take_while(|&&byte| byte == b'\'').count()..];
    let is_handle =
        |byte: &u8| !byte.is_ascii() || byte.is_ascii_alphanumeric() || b"_.-@".contains(byte);
    match cell {
        [b'=', _, ..] => true,
        [b'+' | b'-', _, ..] => str::from_utf8(cell).ok().and_then(numeric).is_none(),
        [b'@', rest @ ..] => !rest.iter().all(is_handle),
        _ => false,
    }
}

/// A cell as it was before it got an apostrophe.
pub(crate) fn unguarded(cell: &[u8]) -> &[u8] {
    match cell {
        [b'\'', rest @ ..] if is_formula(rest) => rest,
        _ => cell,
    }
}
