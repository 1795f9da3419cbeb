//! Which of some named columns hold the ends and the weight of an edge.

use super::coordinates::named_coordinates;
use super::look::{Look, are_distinct};
use super::names::{self, Twins, known_pairs, plain, twins};
use super::offer::{Asks, CANDIDATES, Offer};
use super::verdict::Verdict::{self, Likely, Sure, Unsure};
use crate::io::options::ReadOptions;
use crate::io::rows::columns::{Columns, Kind, check_distinct};
use crate::io::rows::record::Parsed;

impl Offer<'_> {
    /// Gives the columns their parts, and adds to `notices` what the user should know of the choice.
    pub fn choose(self, options: &ReadOptions, notices: &mut Vec<String>) -> Parsed<Columns> {
        let source = self.find("source", &options.source)?;
        let target = self.find("target", &options.target)?;
        let given = self.find("weight", &options.weight)?;
        let ends = self.ends([source, target], given, options);
        let ends = self
            .no_coordinates(ends, [source, target])
            .settle(notices)?;
        if !options.names_ends() {
            self.one_kind(ends).settle(notices)?;
        }
        self.choose_weight(ends, options, notices)
    }

    /// As [`Self::choose`], for known `ends`.
    pub fn choose_weight(
        self,
        ends: [usize; 2],
        options: &ReadOptions,
        notices: &mut Vec<String>,
    ) -> Parsed<Columns> {
        let given = self.find("weight", &options.weight)?;
        check_distinct(ends[0], ends[1], given)?;
        let weight = match (given, self.named_weight(ends, options)) {
            (Some(_), _) => given,
            (_, named) if options.unweighted => {
                named.and_then(|x| x.settle(&mut Vec::new()).ok()?)
            }
            (_, Some(named)) => named.settle(notices)?,
            (_, None) => self.other_numbers(ends, options).settle(notices)?,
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
        self.column(given).map(Some).ok_or_else(|| {
            let all = self.list(0..self.all.len());
            format!("‹{setting} {given}›: there is no such column among {all}")
        })
    }

    /// The ends are two columns whose names say so, or else two that stand and look as ends do.
    fn ends(
        &self,
        given: [Option<usize>; 2],
        weight: Option<usize>,
        options: &ReadOptions,
    ) -> Verdict<[usize; 2]> {
        if let [Some(source), Some(target)] = given {
            return Sure([source, target]);
        }
        let names: Vec<String> = self.all.iter().map(|column| column.name.clone()).collect();
        let is_free = |column: &usize| !given.contains(&Some(*column)) && weight != Some(*column);
        let fits = |ends: &[usize; 2]| {
            (0..2).all(|side| given[side].map_or(is_free(&ends[side]), |end| end == ends[side]))
        };
        // An id may be that of an end, so its column stays.
        let mut left: Vec<usize> = (0..self.own).filter(is_free).collect();
        let wanted = given.iter().filter(|end| end.is_none()).count();
        for is_no_end in [names::is_weight, names::is_row_number, names::is_date] {
            if left.len() > wanted {
                left.retain(|&column| !is_no_end(&names[column]));
            }
        }
        // `from` and `to` may be the dates or the mileposts between which an edge holds.
        let is_span = |&[first, _]: &[usize; 2]| {
            let has_points = || self.values(first).concat().contains('.');
            let is_milepost = || self.look(first) == Look::Fractions && has_points();
            left.len() > 3 && (self.look(first) == Look::Dates || is_milepost())
        };
        let mut known = known_pairs(&names).into_iter().filter(fits);
        if let Some(ends) = known.find(|ends| plain(&names[ends[0]]) != "from" || !is_span(ends)) {
            return Sure(ends);
        }
        let mut twins = twins(&names);
        twins.retain(|twins| fits(&twins.ends) && !is_span(&twins.ends));
        if let Some(verdict) = self
            .by_twins(&twins, &left)
            .or_else(|| self.by_rest(given, &left))
        {
            return verdict;
        }

        let neighbours = left
            .array_windows()
            .filter(|&&ends| wanted == 2 && self.are_alike(ends));
        let coordinates = named_coordinates(&names);
        let neighbours =
            neighbours.filter(|ends| !ends.iter().any(|end| coordinates.contains(end)));
        let mut pairs: Vec<[usize; 2]> = Vec::new();
        for ends in twins.iter().map(|twins| &twins.ends).chain(neighbours) {
            pairs.extend((pairs.len() < CANDIDATES && !pairs.contains(ends)).then_some(ends));
        }
        let all = self.list(0..names.len());
        let question = format!(
            "it is unclear which of the columns {all} hold the ends of an edge; name them with ‹source› and ‹target›"
        );
        let candidate = |&ends: &[usize; 2]| self.candidate(ends, weight, Asks::Ends, options);
        Unsure(question, pairs.iter().map(candidate).collect())
    }

    /// Overrules a `guess` that takes a column with the name of a coordinate for an end that was not `given`.
    /// Where there is no guess, such columns are a reason to think of points.
    fn no_coordinates(
        &self,
        guess: Verdict<[usize; 2]>,
        given: [Option<usize>; 2],
    ) -> Verdict<[usize; 2]> {
        let names = Vec::from_iter(self.all.iter().map(|column| column.name.clone()));
        let coordinates = named_coordinates(&names);
        let is_wrong = |end: &usize| coordinates.contains(end) && !given.contains(&Some(*end));
        let all = self.list(coordinates.iter().copied());
        match guess {
            Sure(ends) | Likely(ends, _) if ends.iter().any(is_wrong) => Unsure(
                format!(
                    "coordinates such as {all} are not taken for the ends of an edge; read the rows with \
                     ‹points›, or name the ends with ‹source› and ‹target›"
                ),
                Vec::new(),
            ),
            Unsure(question, candidates) if !coordinates.is_empty() => Unsure(
                format!(
                    "it has the coordinates {all}, so read it with ‹points› if each row is a point; otherwise {question}"
                ),
                candidates,
            ),
            guess => guess,
        }
    }

    /// Whether none of the columns that are `left` comes before an end, but for one key of the rows.
    fn stand_first(&self, ends: [usize; 2], left: &[usize]) -> bool {
        match left[..left.partition_point(|&column| column < ends[0].min(ends[1]))] {
            [key] => names::is_key(self.name(key)) && are_distinct(self.values(key)),
            ref before => before.is_empty(),
        }
    }

    fn taken(&self, ends: [usize; 2]) -> Option<Verdict<[usize; 2]>> {
        let both = self.list(ends);
        let notice = format!("the ends are taken from {both}; ‹source› and ‹target› choose others");
        Some(Likely(ends, notice))
    }

    fn by_twins(&self, all: &[Twins], left: &[usize]) -> Option<Verdict<[usize; 2]>> {
        let ids = Vec::from_iter(all.iter().filter(|twins| twins.stem.ends_with("id")));
        match (all, &ids[..]) {
            ([only], _) if self.stand_first(only.ends, left) => Some(Sure(only.ends)),
            ([only], _) if only.has_sides && !only.stem.is_empty() => self.taken(only.ends),
            ([_, _, ..], [only]) => self.taken(only.ends),
            _ => None,
        }
    }

    /// The only columns that are `left`, or the only ones that are no keys, if they stand as ends do.
    fn by_rest(&self, given: [Option<usize>; 2], left: &[usize]) -> Option<Verdict<[usize; 2]>> {
        let is_end = |column: usize| names::is_end(self.name(column));
        let no_keys = left
            .iter()
            .copied()
            .filter(|&at| !names::is_key(self.name(at)));
        let ends: [usize; 2] = match (given, left) {
            ([Some(source), None], &[target]) | ([None, Some(target)], &[source]) => {
                return Some(Sure([source, target]));
            }
            // Beside `source`, a column with an unknown name is more likely a note than the target.
            ([None, None], &[first, second]) if is_end(first) != is_end(second) => return None,
            ([None, None], &[0, 1]) => return Some(Sure([0, 1])),
            ([None, None], &[source, target]) => [source, target],
            ([None, None], _) => Vec::from_iter(no_keys).try_into().ok()?,
            _ => return None,
        };
        let is_passed = |at: usize| at != ends[0] && !names::is_row_number(self.name(at));
        let lead = left.len() < 4 && !(0..ends[1]).any(is_passed);
        let are_related = || self.look(ends[0]).is_text() || self.overlap(ends) > 0.0;
        let follow_key = || {
            left.windows(2).any(|pair| pair == ends)
                && self.stand_first(ends, left)
                && are_related()
        };
        let fit = lead || self.are_alike(ends) && (left.starts_with(&ends) || follow_key());
        self.taken(ends).filter(|_| fit)
    }

    /// Whether an id means the same vertex at either end.
    fn one_kind(&self, ends: [usize; 2]) -> Verdict<()> {
        let what = match ends.map(|end| names::id_space(self.name(end))) {
            [Some(first), Some(second)] if first != second => {
                format!("the ids of {first} and of {second} are read as one set of vertices")
            }
            _ => return Sure(()),
        };
        let advice =
            "give them prefixes, or name the ends with ‹source› and ‹target› to merge them";
        match self.overlap(ends) > 0.0 {
            true => Unsure(
                format!("{what}, but some are of both; {advice}"),
                Vec::new(),
            ),
            false => Likely((), what + "; give them prefixes if an id can be of both"),
        }
    }

    fn others(&self, ends: [usize; 2], keep: impl Fn(usize) -> bool) -> Vec<usize> {
        Vec::from_iter((0..self.all.len()).filter(|at| !ends.contains(at) && keep(*at)))
    }

    /// The weight, if a column has a name for it.
    fn named_weight(
        &self,
        ends: [usize; 2],
        options: &ReadOptions,
    ) -> Option<Verdict<Option<usize>>> {
        let known = self.others(ends, |column| names::is_weight(self.name(column)));
        let exact = self.others(ends, |column| plain(self.name(column)) == "weight");
        match (&known[..], &exact[..]) {
            ([], _) => None,
            (&[only], _) => Some(Sure(Some(only))),
            (_, &[only]) => {
                let (known, name) = (self.list(known), self.list([only]));
                let what = format!("of {known}, the weights are taken from {name}");
                Some(Likely(Some(only), what + "; ‹weight› chooses another"))
            }
            _ => Some(self.which_weight(ends, known, options)),
        }
    }

    /// No weight, unless some numbers could be one.
    fn other_numbers(&self, ends: [usize; 2], options: &ReadOptions) -> Verdict<Option<usize>> {
        let unclear = self.others(ends, |column| {
            let (name, is_text) = (self.name(column), self.all[column].kind == Some(Kind::Text));
            let is_code = |value: &String| matches!(value.as_bytes(), [b'0', b'0'..=b'9', ..]);
            let is_other = names::is_key(name)
                || names::is_date(name)
                || self.is_document && names::is_drawing(name)
                || is_text && (names::is_label(name) || self.values(column).iter().any(is_code));
            column < self.own
                && !is_other
                && matches!(self.look(column), Look::Whole | Look::Fractions)
        });
        let passed = self.others(ends, |column| self.look(column) != Look::Words);
        if !unclear.is_empty() {
            return self.which_weight(ends, unclear, options);
        } else if passed.is_empty() || self.values(ends[0]).is_empty() {
            return Sure(None);
        }
        let passed = self.list(passed);
        let what =
            format!("the graph is read as unweighted, as {passed} did not look like weights");
        Likely(None, what + "; ‹weight› overrides this")
    }

    fn which_weight(
        &self,
        ends: [usize; 2],
        columns: Vec<usize>,
        options: &ReadOptions,
    ) -> Verdict<Option<usize>> {
        let weights = columns
            .iter()
            .copied()
            .take(CANDIDATES)
            .map(Some)
            .chain([None]);
        let candidates =
            Vec::from_iter(weights.map(|at| self.candidate(ends, at, Asks::Weight, options)));
        let what = format!(
            "it is unclear whether the weights are in {}",
            self.list(columns)
        );
        Unsure(what + "; pass ‹weight NAME› or ‹unweighted›", candidates)
    }
}
