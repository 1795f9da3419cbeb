//! Which columns hold the ends and the weight of an edge.

use super::columns::{Column, Columns, Look};
use crate::io::bytes::encoding::quote;
use crate::io::options::ReadOptions;

impl Columns {
    /// Chooses among the columns of a file without a header.
    pub fn by_position(looks: &[Look], options: &ReadOptions) -> Result<Self, String> {
        let find = |setting: &str, given: &Option<String>| match given.as_deref() {
            None => Ok(None),
            Some(given) if given == setting => Ok(["source", "target", "weight"]
                .iter()
                .position(|&f| f == setting)),
            Some(given) => position(given).map(Some).ok_or_else(|| {
                format!("‹{setting} {given}›: the file has no header, so give a position, from 1")
            }),
        };
        let source = find("source", &options.source)?;
        let target = find("target", &options.target)?;
        let mut weight = find("weight", &options.weight)?;
        let mut free = (0..).filter(|&index| ![source, target, weight].contains(&Some(index)));
        let source = source.or_else(|| free.next()).unwrap_or(0);
        let target = target.or_else(|| free.next()).unwrap_or(1);
        distinct(source, target, weight)?;

        let others: Vec<usize> = (0..looks.len())
            .filter(|index| ![source, target].contains(index))
            .collect();
        let doubt = match others[..] {
            _ if weight.is_some() => None,
            [] => None,
            [only] if looks[only] == Look::Timestamps => Some(format!(
                "column {0} looks like timestamps; pass ‹unweighted› to ignore it, or ‹weight {0}› \
                 if it holds the weights",
                only + 1
            )),
            [only] => {
                weight = Some(only).filter(|_| !options.unweighted || looks[only] != Look::Other);
                None
            }
            _ => Some(format!(
                "there are {} columns and no header, so it is unclear which holds the weights; \
                 pass ‹weight POSITION› or ‹unweighted›",
                looks.len()
            )),
        };
        if let Some(doubt) = doubt.filter(|_| !options.unweighted) {
            return Err(doubt);
        }
        let width = (source.max(target).max(weight.unwrap_or(0)) + 1).max(looks.len());
        let mut columns = Self::unnamed(width, source, target, weight);
        columns.weighted &= !options.unweighted;
        Ok(columns)
    }

    /// Chooses among named columns, and adds to `notices` what the user should know of the choice.
    pub fn by_name(
        all: Vec<Column>,
        looks: &[Look],
        options: &ReadOptions,
        notices: &mut Vec<String>,
    ) -> Result<Self, String> {
        let source = find(&all, "source", &options.source)?;
        let target = find(&all, "target", &options.target)?;
        let weight = find(&all, "weight", &options.weight)?;
        let (source, target) = choose_ends(&all, source, target, weight)?;
        distinct(source, target, weight)?;
        let mut columns = Self {
            all,
            named: true,
            source,
            target,
            weight,
            weighted: false,
        };
        if options.unweighted {
            let guess = columns.choose_weight(looks, &mut Vec::new());
            columns.weight = weight.or(guess.unwrap_or(None));
        } else {
            if weight.is_none() {
                columns.weight = columns.choose_weight(looks, notices)?;
            }
            columns.weighted = columns.weight.is_some();
        }
        Ok(columns)
    }

    fn choose_weight(
        &self,
        looks: &[Look],
        notices: &mut Vec<String>,
    ) -> Result<Option<usize>, String> {
        let name = |index: usize| self.all[index].name.as_str();
        let others = |keep: &dyn Fn(usize) -> bool| -> Vec<usize> {
            let is_other = |index: &usize| ![self.source, self.target].contains(index);
            (0..self.all.len())
                .filter(|i| is_other(i) && keep(*i))
                .collect()
        };
        let list = |indices: &[usize]| names(indices.iter().map(|&index| &self.all[index]));
        let known = others(&|index| is_weight_name(name(index)));
        let numeric = others(&|index| looks[index] != Look::Other);
        let unclear = match (&known[..], &others(&|i| plain(name(i)) == "weight")[..]) {
            (&[only], _) => return Ok(Some(only)),
            (_, &[only]) => {
                notices.push(format!(
                    "of {}, the weights are taken from {}; ‹weight› chooses another",
                    list(&known),
                    list(&[only])
                ));
                return Ok(Some(only));
            }
            ([], _) => others(&|i| looks[i] == Look::Numbers && !is_bookkeeping(name(i))),
            _ => known,
        };
        if !unclear.is_empty() {
            return Err(format!(
                "it is unclear whether the weights are in {}; pass ‹weight NAME› or ‹unweighted›",
                list(&unclear)
            ));
        } else if !numeric.is_empty() {
            notices.push(format!(
                "ids and times are not taken for weights ({}), so the graph is read as \
                 unweighted; ‹weight› overrides this",
                list(&numeric)
            ));
        }
        Ok(None)
    }
}

const ENDS: [(&str, &str); 20] = [
    ("source", "target"),
    ("src", "dst"),
    ("from", "to"),
    ("u", "v"),
    ("source", "destination"),
    ("source", "dest"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("sourceid", "targetid"),
    ("srcid", "dstid"),
    ("fromid", "toid"),
    ("startid", "endid"),
    ("sourcenode", "targetnode"),
    ("fromnode", "tonode"),
    ("fromnodeid", "tonodeid"),
    ("node1", "node2"),
    ("id1", "id2"),
];
const WEIGHTS: [&str; 8] = [
    "weight", "length", "dist", "distance", "cost", "value", "weights", "w",
];
/// Last words of the names of columns that number or date a row. `time` may be a travel time.
const BOOKKEEPING: [&str; 14] = [
    "",
    "id",
    "index",
    "idx",
    "key",
    "osmid",
    "fid",
    "timestamp",
    "ts",
    "date",
    "datetime",
    "year",
    "at",
    "epoch",
];

fn choose_ends(
    all: &[Column],
    source: Option<usize>,
    target: Option<usize>,
    weight: Option<usize>,
) -> Result<(usize, usize), String> {
    let names_of: Vec<String> = all.iter().map(|column| plain(&column.name)).collect();
    let is_free = |index: &usize| ![source, target, weight].contains(&Some(*index));
    let called = |name: &str| {
        let mut found = (0..all.len()).filter(|index| names_of[*index] == name && is_free(index));
        found.next().filter(|_| found.next().is_none())
    };
    let known =
        |(from, to): &(&str, &str)| Some((source.or(called(from))?, target.or(called(to))?));
    if let Some(ends) = ENDS.iter().find_map(known) {
        return Ok(ends);
    }
    // Unknown names will do when no other column could be an end.
    let wanted = usize::from(source.is_none()) + usize::from(target.is_none());
    let mut left: Vec<usize> = (0..all.len()).filter(is_free).collect();
    let tests: [fn(&str) -> bool; 3] = [is_weight_name, is_row_number, is_bookkeeping];
    for is_no_end in tests {
        if left.len() > wanted {
            left.retain(|&index| !is_no_end(&all[index].name));
        }
    }
    // Beside `source`, a column with an unknown name is more likely a note than the target.
    let is_end = |&index: &usize| {
        ENDS.iter()
            .any(|&(from, to)| [from, to].contains(&&*names_of[index]))
    };
    if left.iter().any(is_end) && !left.iter().all(is_end) {
        left.clear();
    }
    match (source, target, &left[..]) {
        (None, None, &[source, target])
        | (Some(source), None, &[target])
        | (None, Some(target), &[source]) => Ok((source, target)),
        _ => Err(format!(
            "it is unclear which of the columns {} hold the ends of an edge; name them with \
             ‹source› and ‹target›",
            names(all.iter())
        )),
    }
}

fn distinct(source: usize, target: usize, weight: Option<usize>) -> Result<(), String> {
    match source == target || weight == Some(source) || weight == Some(target) {
        true => Err("‹source›, ‹target› and ‹weight› must be different columns".to_owned()),
        false => Ok(()),
    }
}

/// The column that a setting gives by name or by position.
fn find(all: &[Column], setting: &str, given: &Option<String>) -> Result<Option<usize>, String> {
    let Some(given) = given else {
        return Ok(None);
    };
    let found = (all.iter().position(|column| column.name == *given))
        .or_else(|| position(given).filter(|&index| index < all.len()))
        .or_else(|| all.iter().position(|column| is_called(&column.name, given)));
    let missing = || {
        format!(
            "‹{setting} {given}›: there is no such column among {}",
            names(all.iter())
        )
    };
    found.map(Some).ok_or_else(missing)
}

fn position(given: &str) -> Option<usize> {
    usize::from(given.parse::<u16>().ok()?).checked_sub(1)
}

fn names<'a>(columns: impl Iterator<Item = &'a Column>) -> String {
    let names: Vec<String> = (columns.take(30).map(|c| quote(c.name.as_bytes()))).collect();
    names.join(", ")
}

/// A name without case, punctuation, a unit (`cost (EUR)`) or a type (`dist:int`).
fn plain(name: &str) -> String {
    let mut pieces = name.split([':', '(', '[']);
    let name = pieces.find(|piece| !piece.is_empty()).unwrap_or("");
    let letters = name.chars().filter(|letter| letter.is_alphanumeric());
    letters.flat_map(char::to_lowercase).collect()
}

fn is_called(name: &str, given: &str) -> bool {
    plain(name) == plain(given) && !plain(given).is_empty()
}

pub(crate) fn is_weight_name(name: &str) -> bool {
    WEIGHTS.contains(&plain(name).as_str())
}

/// Whether the names are those of a header: a known pair of ends, or a name that a setting gives.
pub(crate) fn is_known_header(names: &[String], options: &ReadOptions) -> bool {
    let has = |wanted: &str| names.iter().any(|name| is_called(name, wanted));
    let settings = [&options.source, &options.target, &options.weight];
    let mut given = settings.into_iter().flatten();
    ENDS.iter().any(|(from, to)| has(from) && has(to))
        || given.any(|name| position(name).is_none() && has(name))
}

fn is_row_number(name: &str) -> bool {
    let numbers = ["", "id", "index", "edgeid", "unnamed", "indexlevel0"];
    numbers.contains(&plain(name).as_str())
}

fn is_bookkeeping(name: &str) -> bool {
    let lower = name.split(':').next().unwrap_or("").to_lowercase();
    let last = lower.rsplit(|c: char| !c.is_alphanumeric()).next();
    is_row_number(name) || name.ends_with("Id") || BOOKKEEPING.contains(&last.unwrap_or(""))
}
