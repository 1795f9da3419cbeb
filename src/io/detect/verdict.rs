//! What a guess comes to.

use crate::io::bytes::encoding::quote;
use crate::io::rows::record::Parsed;

/// The rows that are shown of each candidate.
pub(super) const SHOWN: usize = 3;

pub(crate) enum Verdict<T> {
    Sure(T),
    /// With a notice that names the setting to overrule it.
    Likely(T, String),
    /// What is unclear, and the readings that could be meant.
    Unsure(String, Vec<Candidate>),
}

/// The settings that select a reading, and what it makes of the first rows.
pub(crate) struct Candidate {
    pub settings: String,
    pub shown: String,
}

impl Candidate {
    /// Each edge is its two ends, and its weight if it has one.
    pub fn of_edges<'a>(
        settings: String,
        edges: impl Iterator<Item = ([&'a str; 2], Option<&'a str>)>,
    ) -> Self {
        let show = |(ends, weight): ([&str; 2], Option<&str>)| {
            let [source, target] = ends.map(|end| quote(end.as_bytes()));
            let weight = weight.map(|weight| format!(" of {}", quote(weight.as_bytes())));
            format!("{source} to {target}{}", weight.unwrap_or_default())
        };
        let shown = edges.take(SHOWN).map(show).collect::<Vec<_>>().join(", ");
        Self { settings, shown }
    }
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
                let line = |Candidate { settings, shown }| match shown.is_empty() {
                    true => format!("\n  {settings}"),
                    false => format!("\n  {settings} reads {shown}"),
                };
                Err(question + &candidates.into_iter().map(line).collect::<String>())
            }
        }
    }
}
