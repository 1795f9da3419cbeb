//! Advice that names a setting, in the words of whoever is given it.
//!
//! A message marks a setting as `‹weight›` or `‹weight NAME›`. The library shows it as a method, and
//! the command as a flag.

/// Nothing else is taken for a setting, as a message may quote the user's data.
const SETTINGS: &[&str] = &[
    "both-directions",
    "coordinates",
    "delimiter",
    "directed",
    "distortion",
    "edges",
    "engine",
    "format",
    "from",
    "header",
    "id",
    "keep",
    "member",
    "metric",
    "missing-weight",
    "no-header",
    "output",
    "output-format",
    "parts",
    "points",
    "sampling",
    "seed",
    "size-limit",
    "source",
    "target",
    "to",
    "transform",
    "trials",
    "unweighted",
    "vertices",
    "weight",
    "zeros",
];

/// Replaces each mark by what `spelling` makes of its name and its value.
pub(crate) fn spell(message: &str, spelling: fn(&str, Option<&str>) -> String) -> String {
    let mut pieces = message.split('‹');
    let mut text = pieces.next().unwrap_or("").to_owned();
    for piece in pieces {
        let spelled = piece.split_once('›').and_then(|(mark, rest)| {
            let (name, value) = match mark.split_once(' ') {
                Some((name, value)) => (name, Some(value)),
                None => (mark, None),
            };
            SETTINGS
                .contains(&name)
                .then(|| spelling(name, value) + rest)
        });
        text += &spelled.unwrap_or_else(|| format!("‹{piece}"));
    }
    text
}

pub(crate) fn as_method(name: &str, value: Option<&str>) -> String {
    let method = format!("with_{}", name.replace('-', "_"));
    match (name, value) {
        ("both-directions" | "directed" | "distortion" | "header" | "unweighted", _) => {
            format!("`{method}(true)`")
        }
        ("no-header", _) => "`with_header(false)`".to_owned(),
        ("zeros", Some(kind)) => format!("`with_zeros_as_edges({})`", kind == "edges"),
        ("output-format", _) => "`write_as`".to_owned(),
        ("transform", Some(kind)) if kind.is_char_boundary(1) => {
            format!("`{method}({}{})`", kind[..1].to_uppercase(), &kind[1..])
        }
        ("keep", _) => "`Options::keep`".to_owned(),
        ("points", _) => "`Points::read`".to_owned(),
        ("metric", Some("euclidean")) => format!("`{method}(Euclidean)`"),
        ("missing-weight", Some("skip")) => format!("`{method}(Skip)`"),
        ("missing-weight", Some(value)) => format!("`{method}(Use({value}))`"),
        (_, Some(value)) => format!("`{method}({value})`"),
        (_, None) => format!("`{method}`"),
    }
}
