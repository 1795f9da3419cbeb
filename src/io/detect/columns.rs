//! Which of some named columns hold the ends and the weight of an edge.

use std::cell::OnceCell;

use super::look::{Look, are_distinct, overlap};
use super::names::{self, is_called, known_pairs, plain, twins};
use super::verdict::{Candidate, Verdict};
use crate::io::bytes::encoding::quote;
use crate::io::options::ReadOptions;
use crate::io::rows::columns::{Column, Columns, Kind, check_distinct, position};
use crate::io::rows::record::Parsed;

/// The most candidates that are shown.
const CANDIDATES: usize = 4;

/// Columns to choose among.
pub(crate) struct Offer<'a> {
    pub all: Vec<Column>,
    /// The number that the rows hold. The others come from the names of folders.
    pub own: usize,
    /// The columns are attributes, which may say how an edge is drawn.
    pub is_document: bool,
    /// The first values of a column. They are fetched only if the names leave a doubt.
    sample: &'a dyn Fn(usize) -> Vec<String>,
    samples: Vec<OnceCell<Vec<String>>>,
}

impl<'a> Offer<'a> {
    pub fn new(all: Vec<Column>, sample: &'a dyn Fn(usize) -> Vec<String>) -> Self {
        Self {
            own: all.len(),
            is_document: false,
            samples: vec![OnceCell::new(); all.len()],
            all,
            sample,
        }
    }

    pub(super) fn values(&self, column: usize) -> &[String] {
        self.samples[column].get_or_init(|| (self.sample)(column))
    }

    pub(super) fn look(&self, column: usize) -> Look {
        Look::of(self.values(column))
    }

    pub(super) fn are_alike(&self, [first, second]: [usize; 2]) -> bool {
        self.look(first).is_like(self.look(second))
    }

    pub(super) fn overlap(&self, [first, second]: [usize; 2]) -> f64 {
        overlap(self.values(first), self.values(second))
    }

    fn name(&self, column: usize) -> &str {
        &self.all[column].name
    }

    fn list(&self, columns: impl IntoIterator<Item = usize>) -> String {
        let names = columns
            .into_iter()
            .take(30)
            .map(|column| quote(self.name(column).as_bytes()));
        names.collect::<Vec<_>>().join(", ")
    }

    /// A setting that gives a column: by its name if that is one plain word, and else by its position.
    fn setting(&self, setting: &str, column: usize) -> String {
        let name = self.name(column);
        let is_word = name.starts_with(char::is_alphabetic)
            && name
                .chars()
                .all(|letter| letter.is_alphanumeric() || "_.".contains(letter));
        match is_word && self.all.iter().position(|found| found.name == name) == Some(column) {
            true => format!("‹{setting} {name}›"),
            false => format!("‹{setting} {}›", column + 1),
        }
    }

    /// The reading that `settings` select.
    pub(super) fn candidate(
        &self,
        settings: String,
        ends: [usize; 2],
        weight: Option<usize>,
    ) -> Candidate {
        let cell =
            |column: usize, row: usize| self.values(column).get(row).map_or("", String::as_str);
        let edge = |row: usize| {
            (
                ends.map(|end| cell(end, row)),
                weight.map(|column| cell(column, row)),
            )
        };
        Candidate::of_edges(settings, (0..self.values(ends[0]).len()).map(edge))
    }

    /// Gives the columns their parts, and adds to `notices` what the user should know of the choice.
    pub fn choose(self, options: &ReadOptions, notices: &mut Vec<String>) -> Parsed<Columns> {
        let given = [
            self.find("source", &options.source)?,
            self.find("target", &options.target)?,
        ];
        let given_weight = self.find("weight", &options.weight)?;
        let ends = self.ends(given, given_weight).settle(notices)?;
        check_distinct(ends[0], ends[1], given_weight)?;
        if !options.names_ends() {
            self.one_kind(ends).settle(notices)?;
        }
        let weight = match given_weight {
            Some(_) => given_weight,
            None if options.unweighted => self
                .named_weight(ends)
                .and_then(|named| named.settle(&mut Vec::new()).ok()?),
            None => self
                .named_weight(ends)
                .unwrap_or_else(|| self.other_numbers(ends))
                .settle(notices)?,
        };
        Ok(Columns {
            all: self.all,
            named: true,
            source: ends[0],
            target: ends[1],
            weight,
            weighted: weight.is_some() && !options.unweighted,
        })
    }

    /// The column that a setting gives by name or by position.
    fn find(&self, setting: &str, given: &Option<String>) -> Parsed<Option<usize>> {
        let Some(given) = given else {
            return Ok(None);
        };
        let found = (self.all.iter().position(|column| column.name == *given))
            .or_else(|| position(given).filter(|&index| index < self.all.len()))
            .or_else(|| {
                self.all
                    .iter()
                    .position(|column| is_called(&column.name, given))
            });
        let all = || self.list(0..self.all.len());
        found.map(Some).ok_or_else(|| {
            format!(
                "‹{setting} {given}›: there is no such column among {}",
                all()
            )
        })
    }

    /// The ends are two columns whose names say so, or else two that stand and look as ends do.
    fn ends(&self, given: [Option<usize>; 2], weight: Option<usize>) -> Verdict<[usize; 2]> {
        if let [Some(source), Some(target)] = given {
            return Verdict::Sure([source, target]);
        }
        let is_free = |column: &usize| !given.contains(&Some(*column)) && weight != Some(*column);
        let fits = |ends: &[usize; 2]| {
            (0..2).all(|side| given[side].map_or(is_free(&ends[side]), |end| end == ends[side]))
        };
        let names: Vec<&str> = (0..self.all.len())
            .map(|column| self.name(column))
            .collect();
        // An id may be that of an end, so its column stays.
        let mut left: Vec<usize> = (0..self.own).filter(is_free).collect();
        let wanted = given.iter().filter(|end| end.is_none()).count();
        for is_no_end in [names::is_weight, names::is_row_number, names::is_date] {
            if left.len() > wanted {
                left.retain(|&column| !is_no_end(names[column]));
            }
        }
        // `from` and `to` may be the dates or the mileposts between which an edge holds.
        let are_no_dates = |&[first, _]: &[usize; 2]| {
            let has_points = || self.values(first).iter().any(|value| value.contains('.'));
            left.len() < 4
                || !(self.look(first) == Look::Dates
                    || self.look(first) == Look::Fractions && has_points())
        };
        if let Some(ends) = known_pairs(&names)
            .into_iter()
            .filter(fits)
            .find(|ends| plain(names[ends[0]]) != "from" || are_no_dates(ends))
        {
            return Verdict::Sure(ends);
        }
        let mut paired = twins(&names);
        paired.retain(|twins| fits(&twins.ends) && are_no_dates(&twins.ends));
        let taken = |ends: [usize; 2]| {
            let notice = format!(
                "the ends are taken from {}; ‹source› and ‹target› choose others",
                self.list(ends)
            );
            Verdict::Likely(ends, notice)
        };
        let is_one_key = |columns: &[usize]| matches!(*columns, [key] if names::is_key(names[key]) && are_distinct(self.values(key)));
        let with_ids: Vec<_> = paired
            .iter()
            .filter(|twins| twins.stem.ends_with("id"))
            .collect();
        if let [twins] = paired.iter().collect::<Vec<_>>()[..] {
            let before =
                &left[..left.partition_point(|&column| column < twins.ends[0].min(twins.ends[1]))];
            if before.is_empty() || is_one_key(before) {
                return Verdict::Sure(twins.ends);
            } else if twins.has_sides && !twins.stem.is_empty() {
                return taken(twins.ends);
            }
        } else if let [twins] = with_ids[..] {
            return taken(twins.ends);
        }

        let is_key = |column: &usize| names::is_key(names[*column]);
        let mut plain_left = left.iter().copied().filter(|column| !is_key(column));
        let pair = match (given, &left[..]) {
            // Beside `source`, a column with an unknown name is more likely a note than the target.
            ([None, None], &[first, second])
                if names::is_end(names[first]) != names::is_end(names[second]) =>
            {
                None
            }
            ([None, None], &[source, target])
            | ([Some(source), None], &[target])
            | ([None, Some(target)], &[source]) => Some([source, target]),
            ([None, None], _) if plain_left.clone().count() == 2 => {
                plain_left.next().zip(plain_left.next()).map(Into::into)
            }
            _ => None,
        };
        if let Some(ends) = pair {
            let before: Vec<usize> = (0..ends[0].max(ends[1]))
                .filter(|column| !ends.contains(column) && !names::is_row_number(names[*column]))
                .collect();
            let keys: Vec<usize> = before
                .iter()
                .copied()
                .filter(|column| left.contains(column))
                .collect();
            let are_related = || self.look(ends[0]).is_text() || self.overlap(ends) > 0.0;
            if wanted == 1 || ends == [0, 1] && left.len() == 2 {
                return Verdict::Sure(ends);
            } else if before.is_empty() && left.len() < 4
                || self.are_alike(ends)
                    && (keys.is_empty() || is_one_key(&keys) && keys[0] < ends[0] && are_related())
            {
                return taken(ends);
            }
        }

        let neighbours = left
            .windows(2)
            .map(|pair| [pair[0], pair[1]])
            .filter(|&ends| wanted == 2 && self.are_alike(ends));
        let mut pairs: Vec<[usize; 2]> = Vec::new();
        for ends in paired.iter().map(|twins| twins.ends).chain(neighbours) {
            pairs.extend((pairs.len() < CANDIDATES && !pairs.contains(&ends)).then_some(ends));
        }
        let candidate = |ends: [usize; 2]| {
            let settings = format!(
                "{} {}",
                self.setting("source", ends[0]),
                self.setting("target", ends[1])
            );
            self.candidate(settings, ends, weight)
        };
        let all = self.list(0..self.all.len());
        let question = format!(
            "it is unclear which of the columns {all} hold the ends of an edge; name them with ‹source› and ‹target›"
        );
        Verdict::Unsure(question, pairs.into_iter().map(candidate).collect())
    }

    /// Whether an id means the same vertex at either end.
    fn one_kind(&self, ends: [usize; 2]) -> Verdict<()> {
        let [Some(first), Some(second)] = ends.map(|end| names::id_space(self.name(end))) else {
            return Verdict::Sure(());
        };
        let what = format!("the ids of {first} and of {second} are read as one set of vertices");
        match first == second {
            true => Verdict::Sure(()),
            false if self.overlap(ends) == 0.0 => Verdict::Likely(
                (),
                format!("{what}; give them prefixes if an id can be of both"),
            ),
            false => Verdict::Unsure(
                format!(
                    "{what}, but some are of both; give them prefixes, or name the ends with ‹source› and ‹target› to merge them"
                ),
                Vec::new(),
            ),
        }
    }

    fn others(&self, ends: [usize; 2], keep: impl Fn(usize) -> bool) -> Vec<usize> {
        (0..self.all.len())
            .filter(|column| !ends.contains(column) && keep(*column))
            .collect()
    }

    /// The weight, if a column has a name for it.
    fn named_weight(&self, ends: [usize; 2]) -> Option<Verdict<Option<usize>>> {
        let known = self.others(ends, |column| names::is_weight(self.name(column)));
        Some(
            match (
                &known[..],
                &self.others(ends, |column| plain(self.name(column)) == "weight")[..],
            ) {
                ([], _) => return None,
                (&[only], _) => Verdict::Sure(Some(only)),
                (_, &[only]) => {
                    let (known, name) = (self.list(known), self.list([only]));
                    Verdict::Likely(
                        Some(only),
                        format!(
                            "of {known}, the weights are taken from {name}; ‹weight› chooses another"
                        ),
                    )
                }
                _ => self.which_weight(ends, &known),
            },
        )
    }

    /// No weight, unless some numbers could be one.
    fn other_numbers(&self, ends: [usize; 2]) -> Verdict<Option<usize>> {
        let could_weigh = |column: usize| {
            let name = self.name(column);
            let is_code = |value: &String| matches!(value.as_bytes(), [b'0', b'0'..=b'9', ..]);
            let is_text = self.all[column].kind == Some(Kind::Text);
            let is_label =
                is_text && (names::is_label(name) || self.values(column).iter().any(is_code));
            column < self.own
                && !(names::is_key(name)
                    || names::is_date(name)
                    || self.is_document && names::is_drawing(name)
                    || is_label)
                && matches!(self.look(column), Look::Whole | Look::Fractions)
        };
        let unclear = self.others(ends, could_weigh);
        let has_rows = || !self.values(ends[0]).is_empty();
        let passed = self.others(ends, |column| {
            self.look(column) != Look::Words && has_rows()
        });
        match (&unclear[..], &passed[..]) {
            ([], []) => Verdict::Sure(None),
            ([], _) => {
                let passed = self.list(passed);
                Verdict::Likely(
                    None,
                    format!(
                        "the graph is read as unweighted, as {passed} did not look like weights; ‹weight› overrides this"
                    ),
                )
            }
            _ => self.which_weight(ends, &unclear),
        }
    }

    fn which_weight(&self, ends: [usize; 2], columns: &[usize]) -> Verdict<Option<usize>> {
        let weighted =
            |&column: &usize| self.candidate(self.setting("weight", column), ends, Some(column));
        let mut candidates: Vec<_> = columns.iter().take(CANDIDATES).map(weighted).collect();
        candidates.push(self.candidate("‹unweighted›".to_owned(), ends, None));
        let columns = self.list(columns.iter().copied());
        let question = format!(
            "it is unclear whether the weights are in {columns}; pass ‹weight NAME› or ‹unweighted›"
        );
        Verdict::Unsure(question, candidates)
    }
}
