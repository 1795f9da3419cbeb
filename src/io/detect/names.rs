//! What the names of columns say.

/// Names of an edge's ends, in order of preference.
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
/// Further words that tell the ends apart in names that are otherwise the same.
const SIDES: [(&str, &str); 9] = [
    ("start", "end"),
    ("begin", "end"),
    ("head", "tail"),
    ("parent", "child"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("follower", "followee"),
    ("departure", "arrival"),
    ("pickup", "dropoff"),
];
/// Marks that tell any two things of a kind apart, each with the mark that a third would have.
const MARKS: [[&str; 3]; 4] = [
    ["1", "2", "3"],
    ["a", "b", "c"],
    ["i", "j", "k"],
    ["u", "v", "w"],
];
const WEIGHTS: [&str; 8] = [
    "weight", "length", "dist", "distance", "cost", "value", "weights", "w",
];
/// Last words of the names of columns that identify a row, or something else.
const KEYS: [&str; 7] = ["", "id", "index", "idx", "key", "osmid", "fid"];
/// Last words of the names of columns that date a row. `time` may be a travel time.
const DATES: [&str; 7] = ["timestamp", "ts", "date", "datetime", "year", "at", "epoch"];
/// Words for where or when an end is, rather than for which it is.
const COORDINATES: [&str; 12] = [
    "x",
    "y",
    "z",
    "lat",
    "latitude",
    "lon",
    "lng",
    "long",
    "longitude",
    "time",
    "day",
    "hour",
];
/// Last words of the names of text that may be all digits.
const LABELS: [&str; 22] = [
    "label", "name", "title", "text", "tag", "type", "kind", "class", "group", "category", "code",
    "zip", "postcode", "ref", "line", "route", "number", "no", "phone", "version", "color",
    "colour",
];

/// A name without a unit (`cost (EUR)`) or a type (`dist:int`).
fn bare(name: &str) -> &str {
    name.split([':', '(', '['])
        .find(|piece| !piece.is_empty())
        .unwrap_or("")
}

/// A bare name without case or punctuation.
pub(super) fn plain(name: &str) -> String {
    let letters = bare(name).chars().filter(|letter| letter.is_alphanumeric());
    letters.flat_map(char::to_lowercase).collect()
}

/// The words of a bare name in lower case. `startNode_1` has three.
fn words(name: &str) -> Vec<String> {
    let (mut text, mut last) = (String::new(), ' ');
    for letter in bare(name).chars() {
        if letter.is_numeric() != last.is_numeric() || letter.is_uppercase() && last.is_lowercase()
        {
            text.push(' ');
        }
        text.extend(letter.to_lowercase());
        last = letter;
    }
    let words = text.split(|letter: char| !letter.is_alphanumeric());
    words
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

fn ends_in(name: &str, last_words: &[&str]) -> bool {
    last_words.contains(&words(name).last().map_or("", String::as_str))
}

pub(super) fn is_called(name: &str, given: &str) -> bool {
    plain(name) == plain(given) && !plain(given).is_empty()
}

pub(super) fn is_weight(name: &str) -> bool {
    WEIGHTS.contains(&plain(name).as_str())
}

pub(super) fn is_end(name: &str) -> bool {
    let name = plain(name);
    ENDS.iter().any(|&(from, to)| [from, to].contains(&&*name))
}

pub(super) fn is_row_number(name: &str) -> bool {
    [
        "",
        "id",
        "index",
        "edgeid",
        "unnamed",
        "unnamed0",
        "indexlevel0",
    ]
    .contains(&plain(name).as_str())
}

pub(super) fn is_key(name: &str) -> bool {
    is_row_number(name) || ends_in(name, &KEYS)
}

pub(super) fn is_date(name: &str) -> bool {
    ends_in(name, &DATES)
}

pub(super) fn is_label(name: &str) -> bool {
    ends_in(name, &LABELS)
}

/// Whether an attribute says how an edge is drawn or labelled, in GML's, Gephi's or Pajek's words.
pub(super) fn is_drawing(name: &str) -> bool {
    let drawn = [
        "label", "width", "c", "p", "s", "a", "ap", "l", "lp", "lr", "lphi", "lc", "la", "fos",
        "h1", "h2", "a1", "a2", "k1", "k2",
    ];
    let list = name.split_once('.').map(|(list, _)| list.to_lowercase());
    list.map_or(drawn.contains(&name), |list| {
        list == "viz" || list.ends_with("graphics")
    })
}

/// The pairs of columns that have the usual names of ends. A name that two columns have counts for neither.
pub(super) fn known_pairs(names: &[&str]) -> Vec<[usize; 2]> {
    let names: Vec<String> = names.iter().map(|name| plain(name)).collect();
    let called = |name: &str| {
        let mut found = (0..names.len()).filter(|&index| names[index] == name);
        found.next().filter(|_| found.next().is_none())
    };
    ENDS.iter()
        .filter_map(|(from, to)| Some([called(from)?, called(to)?]))
        .collect()
}

/// Two columns whose names differ in one word: `from_station` and `to_station`, or `city_a` and `city_b`.
pub(super) struct Twins {
    pub ends: [usize; 2],
    /// The word speaks of an edge, and is no mere mark.
    pub has_sides: bool,
    /// The other words, joined.
    pub stem: String,
}

pub(super) fn twins(names: &[&str]) -> Vec<Twins> {
    let names: Vec<Vec<String>> = names.iter().take(200).map(|name| words(name)).collect();
    let mut found = Vec::new();
    for (first, name) in names.iter().enumerate().filter(|(_, name)| name.len() <= 8) {
        let is_place =
            |word: &String| COORDINATES.contains(&&**word) || DATES[..5].contains(&&**word);
        for (at, word) in name
            .iter()
            .enumerate()
            .filter(|_| !name.iter().any(is_place))
        {
            let with = |other: &str| {
                let renamed = [&name[..at], &[other.to_owned()], &name[at + 1..]].concat();
                names.iter().position(|name| *name == renamed)
            };
            let stem = [&name[..at], &name[at + 1..]].concat().concat();
            let sides = ENDS
                .iter()
                .chain(&SIDES)
                .filter(|(from, _)| from.len() > 1 && from == word);
            let marks = MARKS.iter().filter(|[mark, _, third]| {
                mark == word && !stem.is_empty() && with(third).is_none()
            });
            for (other, has_sides) in sides
                .map(|side| (side.1, true))
                .chain(marks.map(|mark| (mark[1], false)))
            {
                found.extend(with(other).map(|second| Twins {
                    ends: [first, second],
                    has_sides,
                    stem: stem.clone(),
                }));
            }
        }
    }
    found
}

/// The set of ids that Neo4j names in `:START_ID(Person)`.
pub(super) fn id_space(name: &str) -> Option<&str> {
    name.split_once("_ID(")?.1.strip_suffix(')')
}
