//! What a guess comes to.

use crate::io::bytes::encoding::quote;
use crate::io::rows::lines::sample::SampleRow;
use crate::io::rows::record::Parsed;

/// The rows that are shown of each candidate.
const SHOWN: usize = 3;

pub(crate) enum Verdict<T> {
    Sure(T),
    /// With a notice that names the setting to overrule it.
    Likely(T, String),
    /// What is unclear, and a line for each reading that could be meant.
    Unsure(String, Vec<String>),
}

impl<T> Verdict<T> {
    /// The answer, unless there is none. Its notice goes to `notices`.
    pub fn settle(self, notices: &mut Vec<String>) -> Parsed<T> {
        match self {
            Self::Sure(answer) => Ok(answer),
            Self::Likely(answer, notice) => {
                notices.push(notice);
                Ok(answer)
            }
            Self::Unsure(question, candidates) => {
                Err([vec![question], candidates].concat().join("\n  "))
            }
        }
    }
}

/// The `settings` that select a reading, and its first `edges`: two ends, and a weight or nothing.
pub(super) fn candidate<'a>(settings: &str, edges: impl Iterator<Item = [&'a str; 3]>) -> String {
    let show = |cells: [&str; 3]| match cells.map(|cell| quote(cell.as_bytes())) {
        [source, target, _] if cells[2].is_empty() => format!("{source} to {target}"),
        [source, target, weight] => format!("{source} to {target} of {weight}"),
    };
    match edges.take(SHOWN).map(show).collect::<Vec<_>>()[..] {
        [] => settings.to_owned(),
        ref shown => format!("{settings} reads {}", shown.join(", ")),
    }
}

/// The reading of three cells of each row, from the `first` on.
pub(super) fn of_rows(settings: &str, rows: &[SampleRow], first: usize) -> String {
    let edges = rows
        .iter()
        .map(|row| [0, 1, 2].map(|at| row.cell(first + at)));
    candidate(settings, edges)
}
