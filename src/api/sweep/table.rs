//! A sweep as an aligned table. Its widths are settled beforehand, so that rows can be shown as they finish.

use std::fmt;

use crate::api::figures::{grouped, percent};
use crate::spanners::sweep::rows::{Sweep, SweepRow};

/// The names of the columns, in every format.
pub(crate) const COLUMNS: [&str; 6] = [
    "stretch",
    "edges",
    "share",
    "lightness",
    "mean_stretch",
    "worst_stretch",
];

pub(crate) struct SweepTable {
    widths: [usize; 6],
}

impl SweepTable {
    /// One that has room for these stretches, and for the round ones that a sweep picks itself.
    pub fn new(stretches: impl IntoIterator<Item = f64>) -> Self {
        let mut widths = [7, 13, 9, 11, 12, 13];
        let lengths = stretches.into_iter().map(|stretch| exactly(stretch).len());
        widths[0] = lengths.fold(widths[0], usize::max);
        Self { widths }
    }

    pub fn header(&self) -> String {
        self.aligned(COLUMNS.map(str::to_owned))
    }

    pub fn line(&self, row: &SweepRow) -> String {
        self.aligned([
            exactly(row.stretch),
            grouped(row.edges),
            percent(row.share),
            format!("{:.3}", row.lightness),
            format!("{:.4}", row.mean_stretch),
            format!("{:.4}", row.worst_stretch),
        ])
    }

    fn aligned(&self, cells: [String; 6]) -> String {
        let padded = |(cell, width): (&String, usize)| format!("{cell:>width$}");
        Vec::from_iter(cells.iter().zip(self.widths).map(padded)).join("  ")
    }
}

/// A stretch with all its digits.
pub(super) fn exactly(stretch: f64) -> String {
    match stretch {
        ..1e7 => stretch.to_string(),
        _ => format!("{stretch:e}"),
    }
}

/// Says which pairs the last two columns are about.
pub(crate) fn caption(sweep: &Sweep) -> String {
    let pairs = match (sweep.is_sampled, sweep.sources) {
        (false, _) => "all pairs of vertices".to_owned(),
        (true, 1) => "pairs of vertices, sampled from 1 source".to_owned(),
        (true, count) => format!(
            "pairs of vertices, sampled from {} sources",
            grouped(count as u64)
        ),
    };
    format!(
        "by {}; mean and worst stretch are over {pairs}",
        sweep.algorithm.name()
    )
}

impl fmt::Display for Sweep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let table = SweepTable::new(self.rows.iter().map(|row| row.stretch));
        writeln!(f, "{}", table.header())?;
        (self.rows.iter()).try_for_each(|row| writeln!(f, "{}", table.line(row)))?;
        f.write_str(&caption(self))
    }
}
