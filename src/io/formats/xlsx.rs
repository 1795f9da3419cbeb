//! Excel workbooks. A sheet becomes CSV, line for row, and is read as that.

use std::io::{BufReader, Read};

use calamine::{DataRef, Reader as _, SheetType, SheetVisible, Xlsx, XlsxError};

use super::csv;
use crate::error::{Error, Result};
use crate::io::bytes::content::{BEST_RATIO_IN_MEMORY, Content, Reader};
use crate::io::bytes::limit::SizeLimit;
use crate::io::rows::number::UNCOMPUTED;
use crate::runtime::monitor::checkpoint;

/// The columns and the rows that a sheet can have.
const MOST: (u32, u32) = (1 << 14, 1 << 20);

pub(crate) struct Workbook<'a> {
    content: &'a Content,
    book: Xlsx<BufReader<Reader<'a>>>,
    /// It asks to be calculated when it is opened, as it does if its writer cannot calculate.
    wants_calculation: bool,
}

/// What a cell's text is.
#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Typed,
    /// The result that is stored for a formula.
    Computed,
}

fn damaged(content: &Content, cause: impl std::fmt::Display) -> Error {
    content.error(format!("the workbook is truncated or damaged ({cause})"))
}

impl<'a> Workbook<'a> {
    /// `settings` is the member `xl/workbook.xml`.
    pub fn open(content: &'a Content, mut settings: impl Read) -> Result<Self> {
        let mut xml = Vec::new();
        settings
            .read_to_end(&mut xml)
            .map_err(|cause| damaged(content, cause))?;
        let key = b"fullCalcOnLoad=";
        let value = memchr::memmem::find(&xml, key).and_then(|at| xml.get(at + key.len() + 1));
        let book = Xlsx::new(BufReader::new(content.reader(0..content.len())));
        let book = book.map_err(|cause| damaged(content, cause))?;
        Ok(Self {
            content,
            book,
            wants_calculation: matches!(value, Some(b'1' | b't')),
        })
    }

    /// The names of the sheets that have cells: the visible ones, unless `with_hidden`.
    pub fn sheets(&mut self, with_hidden: bool) -> Result<Vec<String>> {
        let mut names = Vec::new();
        for sheet in self.book.sheets_metadata().to_vec() {
            let mut has_cells = false;
            if sheet.typ == SheetType::WorkSheet
                && (with_hidden || sheet.visible == SheetVisible::Visible)
            {
                self.visit(&sheet.name, |_, _, _| {
                    has_cells = true;
                    Ok(false)
                })?;
            }
            names.extend(has_cells.then_some(sheet.name));
        }
        Ok(names)
    }

    /// Calls `each` with the row, the column and the text of the cells that have any, while it returns `true`.
    fn visit(
        &mut self,
        sheet: &str,
        mut each: impl FnMut((u32, u32), String, Origin) -> Result<bool>,
    ) -> Result<()> {
        let failed = |cause: XlsxError| damaged(self.content, cause);
        let mut cells = self.book.worksheet_cells_reader(sheet).map_err(failed)?;
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(failed)? {
            checkpoint();
            let (text, origin) = match (&cell.value, cell.formula) {
                (DataRef::Empty, Some(_)) => (UNCOMPUTED.to_owned(), Origin::Computed),
                (value, Some(_)) => (text(value), Origin::Computed),
                (value, None) => (text(value), Origin::Typed),
            };
            if !text.is_empty() && !each(cell.pos, text, origin)? {
                break;
            }
        }
        Ok(())
    }

    /// A sheet as CSV, without the empty columns on either side.
    pub fn csv(
        &mut self,
        sheet: &str,
        limit: SizeLimit,
        notices: &mut Vec<String>,
    ) -> Result<Vec<u8>> {
        let content = self.content;
        let (mut cells, mut bytes, mut left, mut right) = (Vec::new(), 0, u32::MAX, 0);
        let mut formulas = Vec::new();
        let check = |bytes: u64| {
            limit
                .check(
                    "the sheet takes",
                    bytes,
                    content.packed.saturating_mul(BEST_RATIO_IN_MEMORY),
                )
                .map_err(|cause| content.error(cause))
        };
        self.visit(sheet, |(row, column), text, origin| {
            if column >= MOST.0 || row >= MOST.1 {
                return Err(damaged(content, "a cell lies beyond the sheet"));
            }
            (left, right, bytes) = (
                left.min(column),
                right.max(column),
                bytes + 48 + text.len() as u64,
            );
            if origin == Origin::Computed {
                formulas.push(cells.len());
            }
            cells.push((row, column, text));
            check(bytes).map(|()| true)
        })?;
        // A writer that cannot calculate stores 0 for every formula.
        let is_unset = |&at: &usize| matches!(&*cells[at].2, "0" | UNCOMPUTED);
        if self.wants_calculation && formulas.iter().all(is_unset) {
            formulas
                .iter()
                .for_each(|&at| cells[at].2 = UNCOMPUTED.to_owned());
        }
        if let count @ 1.. = formulas
            .iter()
            .filter(|&&at| cells[at].2 == UNCOMPUTED)
            .count()
        {
            notices.push(format!(
                "formulas that were never computed, and are read as `{UNCOMPUTED}`: {count}"
            ));
        }
        cells.sort_by_key(|&(row, column, _)| (row, column));
        let (mut csv, mut next) = (Vec::new(), 0);
        for row in cells.chunk_by(|a, b| a.0 == b.0) {
            let mut texts = vec![""; (right - left + 1) as usize];
            row.iter()
                .for_each(|(_, column, text)| texts[(column - left) as usize] = text);
            csv.resize(csv.len() + (row[0].0 - next) as usize, b'\n');
            // Within quotes, blanks around a name count as part of the cell, which they are.
            csv::write_quoting(texts.into_iter(), b',', &mut csv, |cell| {
                cell.trim() != cell
            });
            next = row[0].0 + 1;
            check(csv.len() as u64)?;
        }
        Ok(csv)
    }
}

/// A cell's value, or that which was last computed for its formula.
fn text(value: &DataRef<'_>) -> String {
    match value {
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
        DataRef::SharedString(text) => (*text).to_owned(),
        // Dates count days from 1900, and end with the year 9999.
        DataRef::DateTime(time) if time.is_duration() || !(1.0..3e6).contains(&time.as_f64()) => {
            time.as_f64().to_string()
        }
        DataRef::DateTime(time) => match time.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, 0) => format!("{year:04}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, milli) => {
                let fraction = if milli > 0 {
                    format!(".{milli:03}")
                } else {
                    String::new()
                };
                format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}{fraction}")
            }
        },
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}
