//! What the names of columns say. Each list has blanks between its entries.

use crate::graph::transform::Transform;

/// Names of an edge's ends, in order of preference.
const ENDS: &str = "source/target src/dst from/to u/v source/destination source/dest src/dest \
    src/tgt src/trg origin/destination origin/dest sourceid/targetid srcid/dstid fromid/toid \
    startid/endid sourcenode/targetnode fromnode/tonode fromnodeid/tonodeid node1/node2 id1/id2";
/// Further words that tell the ends apart in names that are otherwise the same.
const SIDES: &str = "start/end begin/end head/tail parent/child sender/receiver sender/recipient \
    follower/followee departure/arrival pickup/dropoff";
/// Marks that tell any two things of a kind apart, each with the mark that a third would have.
const MARKS: [&str; 4] = ["123", "abc", "ijk", "uvw"];
const WEIGHTS: &str = "weight length dist distance cost value weights w";
/// Words for numbers that are greater for nearer vertices, with the transform that suits them.
const SIMILARITIES: [(Transform, &str); 4] = [
    (Transform::Proximity, "proximity prox closeness"),
    (
        Transform::Complement,
        "similarity sim correlation corr jaccard cosine",
    ),
    (
        Transform::Log,
        "probability prob likelihood confidence reliability",
    ),
    (
        Transform::Inverse,
        "count counts cnt num frequency freq strength affinity intensity score flow flows volume \
        traffic trips passengers calls messages contacts interactions occurrences cooccurrences \
        cooccurrence capacity bandwidth",
    ),
];
/// Words that make a length of a name with one of those, as in `hop_count` or `free_flow_time`.
const LENGTHS: &str =
    "length dist distance cost time duration delay hop hops step steps km miles minutes seconds";
const ROW_NUMBERS: &str = "id index edgeid unnamed unnamed0 indexlevel0";
/// Last words of the names of columns that identify a row, or something else.
const KEYS: &str = "id index idx key osmid fid";
/// Last words of the names of columns that date a row. `time` may be a travel time.
const DATES: &str = "timestamp ts date datetime year at epoch";
/// Words for where or when an end is, rather than for which it is.
const COORDINATES: &str =
    "x y z lat latitude lon lng long longitude time day hour timestamp ts date datetime year";
/// Last words of the names of text that may be all digits.
const LABELS: &str = "label name title text tag type kind class group category code zip postcode \
    ref line route number no phone version color colour";
/// Attributes that say how an edge is drawn or labelled, in GML's, Gephi's or Pajek's words.
const DRAWING: &str = "label width c p s a ap l lp lr lphi lc la fos h1 h2 a1 a2 k1 k2";

pub(super) fn is_in(word: &str, list: &str) -> bool {
    list.split([' ', '/']).any(|entry| entry == word)
}

fn pairs(list: &str) -> impl Iterator<Item = (&str, &str)> {
    list.split(' ').filter_map(|pair| pair.split_once('/'))
}

/// The words of a name in lower case, without a unit (`cost (EUR)`) or a type (`dist:int`).
/// `startNode_1` has three.
pub(super) fn words(name: &str) -> Vec<String> {
    let bare = name.split([':', '(', '[']).find(|piece| !piece.is_empty());
    let (mut text, mut last) = (String::new(), ' ');
    for letter in bare.unwrap_or("").chars() {
        let is_hump = letter.is_uppercase() && last.is_lowercase();
        if is_hump || letter.is_numeric() != last.is_numeric() {
            text.push(' ');
        }
        match letter.is_alphanumeric() {
            true => text.extend(letter.to_lowercase()),
            false => text.push(' '),
        }
        last = letter;
    }
    text.split_whitespace().map(str::to_owned).collect()
}

/// A name's words, joined.
pub(super) fn plain(name: &str) -> String {
    words(name).concat()
}

fn ends_in(name: &str, list: &str) -> bool {
    words(name).last().is_some_and(|word| is_in(word, list))
}

pub(super) fn is_called(name: &str, given: &str) -> bool {
    plain(name) == plain(given) && !plain(given).is_empty()
}

pub(super) fn is_weight(name: &str) -> bool {
    is_in(&plain(name), WEIGHTS)
}

/// The transform for a column whose name says that it holds similarities.
pub(super) fn transform_for(name: &str) -> Option<Transform> {
    let words = words(name);
    let has = |list: &str| words.iter().any(|word| is_in(word, list));
    let found = SIMILARITIES.iter().find(|(_, list)| has(list));
    found
        .filter(|_| !has(LENGTHS))
        .map(|&(transform, _)| transform)
}

pub(super) fn is_end(name: &str) -> bool {
    is_in(&plain(name), ENDS)
}

pub(super) fn is_row_number(name: &str) -> bool {
    plain(name).is_empty() || is_in(&plain(name), ROW_NUMBERS)
}

pub(super) fn is_key(name: &str) -> bool {
    is_row_number(name) || ends_in(name, KEYS)
}

pub(super) fn is_date(name: &str) -> bool {
    ends_in(name, DATES)
}

pub(super) fn is_label(name: &str) -> bool {
    ends_in(name, LABELS)
}

pub(super) fn is_drawing(name: &str) -> bool {
    let list = name.split_once('.').map(|(list, _)| list.to_lowercase());
    is_in(name, DRAWING) || list.is_some_and(|list| list == "viz" || list.ends_with("graphics"))
}

/// The pairs of columns that have the usual names of ends. A name that two columns have counts for neither.
pub(super) fn known_pairs(names: &[String]) -> Vec<[usize; 2]> {
    let names: Vec<String> = names.iter().map(|name| plain(name)).collect();
    let called = |name: &str| {
        let mut found = (0..names.len()).filter(|&index| names[index] == name);
        found.next().filter(|_| found.next().is_none())
    };
    let pair = |(from, to)| Some([called(from)?, called(to)?]);
    pairs(ENDS).filter_map(pair).collect()
}

/// Two columns whose names differ in one word: `from_station` and `to_station`, or `city_a` and `city_b`.
pub(super) struct Twins {
    pub ends: [usize; 2],
    /// The word speaks of an edge, and is no mere mark.
    pub has_sides: bool,
    /// The other words, joined.
    pub stem: String,
}

pub(super) fn twins(names: &[String]) -> Vec<Twins> {
    let names: Vec<Vec<String>> = names.iter().take(200).map(|name| words(name)).collect();
    let mut found = Vec::new();
    for (first, name) in names.iter().enumerate() {
        if name.len() > 8 || name.iter().any(|word| is_in(word, COORDINATES)) {
            continue;
        }
        for (at, word) in name.iter().enumerate() {
            let renamed =
                |other: &str| [&name[..at], &[other.to_owned()], &name[at + 1..]].concat();
            let with = |other: &str| names.iter().position(|name| *name == renamed(other));
            let stem = renamed("").concat();
            let sides = pairs(ENDS)
                .chain(pairs(SIDES))
                .filter(|side| side.0.len() > 1);
            let marks = MARKS
                .iter()
                .filter(|marks| marks[..1] == *word && !stem.is_empty());
            let marks = marks.filter(|marks| with(&marks[2..]).is_none());
            let others = sides.filter(|side| side.0 == word).map(|side| side.1);
            let seconds = others
                .chain(marks.map(|marks| &marks[1..2]))
                .filter_map(with);
            found.extend(seconds.map(|second| Twins {
                ends: [first, second],
                has_sides: word.len() > 1,
                stem: stem.clone(),
            }));
        }
    }
    found
}

/// The set of ids that Neo4j names in `:START_ID(Person)`.
pub(super) fn id_space(name: &str) -> Option<&str> {
    name.split_once("_ID(")?.1.strip_suffix(')')
}
