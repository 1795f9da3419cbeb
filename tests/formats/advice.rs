//! Every reading that a message offers gives the edges that it shows.

use std::path::Path;

use rand::prelude::*;
use spanflow::{Format, GraphFile, MissingWeight, ReadOptions, Transform};

use crate::support::{Folder, all_refused};

/// The options with the settings of a reading, which are `<name value>` each.
fn applied(mut options: ReadOptions, settings: &str) -> ReadOptions {
    for setting in settings
        .split(['<', '>'])
        .filter(|setting| !setting.trim().is_empty())
    {
        options = match setting.split_once(' ').unwrap() {
            ("source", column) => options.with_source(column),
            ("target", column) => options.with_target(column),
            ("weight", column) => options.with_weight(column),
            ("unweighted", _) => options.with_unweighted(true),
            ("header", _) => options.with_header(true),
            ("no-header", _) => options.with_header(false),
            ("delimiter", mark) => options.with_delimiter(mark.chars().nth(1).unwrap()),
            ("missing-weight", "skip") => options.with_missing_weight(MissingWeight::Skip),
            ("format", "edges") => options.with_format(Format::EdgeList),
            ("format", "matrix") => options.with_format(Format::Matrix),
            ("format", "adjlist") => options.with_format(Format::AdjacencyList),
            ("transform", "inverse") => options.with_transform(Transform::Inverse),
            ("transform", "proximity") => options.with_transform(Transform::Proximity),
            ("transform", "log") => options.with_transform(Transform::Log),
            ("transform", "complement") => options.with_transform(Transform::Complement),
            other => panic!("{other:?} is no setting"),
        };
    }
    options
}

/// The file, or else the message with its settings marked.
fn read(path: &Path, options: &ReadOptions) -> Result<GraphFile, String> {
    GraphFile::read(path, options)
        .map_err(|error| error.spelled(|name, value| format!("<{name} {}>", value.unwrap_or(""))))
}

/// The settings of each reading that a message offers, and the edges that it shows.
fn readings(message: &str) -> impl Iterator<Item = (&str, &str)> {
    message
        .lines()
        .skip(1)
        .filter_map(|line| line.split_once(" reads "))
}

/// Follows every reading of a `message`, and those of the questions that they lead to. Returns how many.
fn follow(path: &Path, options: &ReadOptions, message: &str, faults: &mut Vec<String>) -> usize {
    let mut count = 0;
    for (settings, shown) in readings(message) {
        count += 1;
        let mut options = applied(options.clone(), settings);
        let mut outcome = read(path, &options);
        // A reading of the ends alone may leave the weight open.
        if let (Err(next), false) = (
            &outcome,
            settings.contains("weight") || shown.contains("` of `"),
        ) {
            count += follow(path, &options, next, faults);
            options = options.with_unweighted(true);
            outcome = read(path, &options);
        }
        let has_edge = |file: &GraphFile, edge: &str| {
            let cells = Vec::from_iter(edge.split('`').skip(1).step_by(2));
            let weight = cells
                .get(2)
                .map(|weight| weight.replace(',', ".").parse::<f64>().ok());
            (0..)
                .map_while(|index| file.edge(index))
                .any(|(u, v, found)| {
                    [u, v] == cells[..2] && weight.is_none_or(|weight| weight == Some(found))
                })
        };
        match outcome {
            Ok(file)
                if shown
                    .split("`, `")
                    .all(|edge| has_edge(&file, &format!("`{}`", edge.trim_matches('`')))) => {}
            outcome => faults.push(format!(
                "{settings} reads {shown}, but gives {:?}",
                outcome.map(|file| Vec::from_iter(
                    (0..3).map(|index| format!("{:?}", file.edge(index)))
                ))
            )),
        }
    }
    count
}

/// A cell of one of the kinds that tables have.
fn cell(kind: usize, row: usize, random: &mut StdRng) -> String {
    let mut one_of = |cells: &[&str]| (*cells.choose(random).unwrap()).to_owned();
    match kind {
        0 | 1 => one_of(&["ash", "birch", "cedar", "elm", "fir"]),
        2 | 3 => one_of(&["1", "2", "3", "4", "5"]),
        4 => (row + 1).to_string(),
        5 => one_of(&["0.25", "0.5", "0.75", "1", "0"]),
        6 => one_of(&["12", "340", "7.5", "NA", "inf"]),
        7 => one_of(&["-3", "8", "15"]),
        8 => (1_600_000_001 + 977 * row).to_string(),
        _ => one_of(&["x1", "y2"]),
    }
}

const NAMES: [&str; 20] = [
    "source",
    "target",
    "from",
    "to",
    "weight",
    "cost",
    "km",
    "id",
    "boss",
    "staff",
    "1",
    "2",
    "3",
    "0",
    "count",
    "proximity",
    "similarity",
    "probability",
    "travel-time",
    "year",
];

/// A table, a square, lists or a triangle, with or without names above.
fn rows(random: &mut StdRng) -> Vec<Vec<String>> {
    let (width, height) = (random.random_range(2..6), random.random_range(2..7));
    let kinds = Vec::from_iter((0..width).map(|_| random.random_range(0..10)));
    let row = |row| kinds.iter().map(|&kind| cell(kind, row, random)).collect();
    let mut rows: Vec<Vec<String>> = (0..height).map(row).collect();
    match random.random_range(0..10) {
        0 => {
            let cell = |u: usize, v: usize| (u.abs_diff(v) * (u + v + height) % 7).to_string();
            rows = (0..width)
                .map(|u| (0..width).map(|v| cell(u, v)).collect())
                .collect();
        }
        1 => {
            let list = |u: usize| {
                (u..=u + random.random_range(1..5))
                    .map(|v| v.to_string())
                    .collect()
            };
            rows = (0..height).map(list).collect();
        }
        2 => {
            let (first, diagonal) = (random.random_range(0..2), random.random_range(0..2));
            let row = |u: usize| {
                let cells = (0..u + diagonal).map(|v| ((u - v) * 3).to_string());
                [format!("v{u}")]
                    .into_iter()
                    .skip(first)
                    .chain(cells)
                    .collect()
            };
            rows = (0..height)
                .map(row)
                .filter(|row: &Vec<_>| !row.is_empty())
                .collect();
        }
        3 | 4 => {}
        _ => {
            let names =
                NAMES.choose_multiple(random, width - usize::from(width > 2 && height == 3));
            rows.insert(0, names.map(|&name| name.to_owned()).collect());
        }
    }
    rows
}

fn json(rows: &[Vec<String>], random: &mut StdRng) -> String {
    let link = |row: &Vec<String>| {
        let members = rows[0].iter().zip(row).skip(2);
        let members = members.filter(|(name, _)| {
            !["source", "target"].contains(&&***name) && random.random_bool(0.8)
        });
        let members =
            String::from_iter(members.map(|(name, cell)| format!(", {name:?}: {cell:?}")));
        format!(
            r#"{{"source": {:?}, "target": {:?}{members}}}"#,
            row[0], row[1]
        )
    };
    format!(
        r#"{{"links": [{}]}}"#,
        Vec::from_iter(rows[1..].iter().map(link)).join(",")
    )
}

#[test]
fn every_reading_that_is_offered_gives_the_edges_that_it_shows() {
    let (folder, mut random) = (Folder::new(), StdRng::seed_from_u64(1));
    let (mut count, mut report) = (0, String::new());
    for _ in 0..1500 {
        let rows = rows(&mut random);
        let joined = |mark: &str| String::from_iter(rows.iter().map(|row| row.join(mark) + "\n"));
        let (name, text) = match random.random_range(0..5) {
            0 => ("g.txt", joined(" ")),
            1 => ("g.csv", joined(",")),
            2 => ("g.csv", joined(";").replace('.', ",")),
            3 => ("g.tsv", joined("\t")),
            _ if rows.iter().any(|row| row.len() < 2) => continue,
            _ => ("g.json", json(&rows, &mut random)),
        };
        folder.write(name, &text);
        let (path, options) = (folder.path(name), ReadOptions::new().with_threads(1));
        let mut faults = Vec::new();
        if let Err(message) = read(&path, &options) {
            count += follow(&path, &options, &message, &mut faults);
        }
        report.extend(faults.iter().map(|fault| format!("{text:?}: {fault}\n")));
    }
    assert!(report.is_empty(), "{report}");
    assert!(count > 1000, "only {count} readings were offered");
}

#[test]
fn a_similarity_is_offered_with_its_transform() {
    all_refused(&[
        (
            "g.csv",
            "source,target,proximity\na,b,0.25\n",
            &["--weight proximity --transform proximity reads `a` to `b` of `3`"],
        ),
        (
            "g.csv",
            "source,target,cosine_similarity\na,b,0.25\n",
            &["--transform complement reads `a` to `b` of `0.75`"],
        ),
        (
            "g.csv",
            "source,target,similarity\na,b,4\n",
            &["--transform inverse reads `a` to `b` of `0.25`"],
        ),
        (
            "g.csv",
            "source,target,tripCount\na,b,0\nb,c,4\n",
            &["--transform inverse reads `b` to `c` of `0.25`"],
        ),
        (
            "g.csv",
            "source,target,probability\na,b,1\n",
            &["--transform log reads `a` to `b` of `0`"],
        ),
        (
            "g.csv",
            "source,target,hop_count\na,b,4\n",
            &["--weight hop_count reads `a` to `b` of `4`"],
        ),
        (
            "g.csv --transform inverse",
            "source,target,proximity\na,b,0.25\n",
            &["--weight proximity reads `a` to `b` of `4`"],
        ),
    ]);
}

#[test]
fn a_column_that_cannot_be_the_weight_is_offered_with_the_cause() {
    all_refused(&[
        (
            "g.csv",
            "source,target,km\na,b,-3\n",
            &["--weight km finds that the weight `-3` is negative"],
        ),
        (
            "g.csv",
            "source,target,km\na,b,\nb,c,4\n",
            &["--weight km --missing-weight skip reads `b` to `c` of `4`"],
        ),
    ]);
}
