//! What is written reads back the same.

use std::collections::BTreeSet;
use std::path::Path;

use rand::prelude::*;
use spanflow::{ErrorKind, GraphFile, ReadOptions};

use crate::support::{Folder, copy, extensions, refused};

/// Sets of names that could be taken for something else.
const NAMES: [&[&str]; 9] = [
    &["0", "1", "2", "3", "4"],
    &["0,1", "0,2", "1,1", "a;b", "a|b", "x"],
    &["from", "to", "source", "target", "u", "v", "weight"],
    &["drug1", "drug2", "node1", "node2", "1", "2", "3"],
    &[
        "=1+1", "'=1+1", "@SUM(A1)", "@amy", "-x", "-1", "+1", "'", "x",
    ],
    &[
        "#a", "a#b", "%c", "# d", "a b", "\"", "a\"b", "a\nb", "a\tb", "\\", "é", "&amp;", "<x>",
    ],
    &[
        "{",
        "[",
        "{}",
        "{'a':",
        "(1",
        "2)",
        "a:",
        "<graphml",
        "graph",
        "*Vertices",
        "sep=,",
        "p",
        "dl",
        "PAR1",
    ],
    &[
        "007",
        "7",
        "7.0",
        "1e+05",
        "1.10",
        "1E5",
        "NA",
        "true",
        "18446744073709551616",
    ],
    &["a\u{2003}", "a", "\u{feff}b", "b", "c\n", "\u{1}", "d\re"],
];
const WEIGHTS: [&[&str]; 4] = [
    &[],
    &["0", "1", "2", "3"],
    &["1.10", "1E5", "2020", "0.5"],
    &["1700000001", "1700000002"],
];

type Edge = ([String; 2], u64);

fn edges(file: &GraphFile, rows: &[usize]) -> BTreeSet<Edge> {
    let edge = |&row: &usize| {
        let (u, v, weight) = file.edge(row).unwrap();
        ([u.min(v).to_owned(), u.max(v).to_owned()], weight.to_bits())
    };
    rows.iter().map(edge).collect()
}

/// Writes some rows, and reads them again. `None` if the format says that it cannot hold them.
fn pass_on(file: &GraphFile, rows: &[usize], path: &Path) -> Option<GraphFile> {
    if let Err(error) = file.write(rows, path) {
        let is_unfit = ["cannot hold", "cannot tell", "holds only"]
            .iter()
            .any(|words| error.to_string().contains(words));
        assert!(error.kind() == ErrorKind::Input && is_unfit, "{error}");
        return None;
    }
    let shown = format!(
        "{}: {}",
        path.display(),
        std::fs::read(path).unwrap().escape_ascii()
    );
    let read = GraphFile::read(path, &ReadOptions::new().with_threads(1))
        .unwrap_or_else(|error| panic!("{error}\n{shown}"));
    let all: Vec<usize> = (0..read.edges().len()).collect();
    assert_eq!(
        (all.len(), edges(&read, &all)),
        (rows.len(), edges(file, rows)),
        "{shown}"
    );
    Some(read)
}

/// `SPANFLOW_ROUND_TRIPS` sets how many graphs go through every pair of formats.
#[test]
fn awkward_names_survive_every_pair_of_formats() {
    let folder = tempfile::tempdir_in("/dev/shm")
        .or_else(|_| tempfile::tempdir())
        .unwrap();
    let rounds = std::env::var("SPANFLOW_ROUND_TRIPS").map_or(36, |count| count.parse().unwrap());
    let formats: Vec<&str> = extensions()
        .into_iter()
        .filter(|name| !name.contains('.'))
        .chain(["adjlist"])
        .collect();
    let mut pairs = BTreeSet::new();
    for seed in 0..rounds {
        let mut random = StdRng::seed_from_u64(seed as u64);
        let (names, weights) = (
            NAMES[seed % NAMES.len()],
            WEIGHTS[seed / NAMES.len() % WEIGHTS.len()],
        );
        let names: Vec<&str> = names.choose_multiple(&mut random, 4).copied().collect();
        let mut ends: Vec<[&str; 2]> = (0..4)
            .flat_map(|u| (0..u).map(move |v| [u, v]))
            .map(|ends| ends.map(|end| names[end]))
            .collect();
        ends.shuffle(&mut random);
        // A word among the names keeps `7.0` from being 7.
        ends.extend((seed % NAMES.len() == 7).then_some(["x", "y"]));
        let quoted = |name: &str| format!("\"{}\"", name.replace('"', "\"\""));
        let mut text = format!(
            "source,target{}\n",
            if weights.is_empty() { "" } else { ",weight" }
        );
        for edge in &mut ends {
            edge.shuffle(&mut random);
            let weight = weights
                .choose(&mut random)
                .map(|weight| format!(",{weight}"));
            text += &format!(
                "{},{}{}\n",
                quoted(edge[0]),
                quoted(edge[1]),
                weight.unwrap_or_default()
            );
        }
        let start = folder.path().join("start.csv");
        std::fs::write(&start, text).unwrap();
        let Ok(graph) = GraphFile::read(&start, &ReadOptions::new().with_threads(1)) else {
            assert!(names.contains(&"\u{1}"), "{names:?}");
            continue;
        };
        for from in &formats {
            let all: Vec<usize> = (0..graph.edges().len()).collect();
            let Some(first) = pass_on(
                &graph,
                &all,
                &folder.path().join("first").with_extension(from),
            ) else {
                continue;
            };
            for to in &formats {
                // Another row comes first, and others are gone that told how to read it.
                let is_kept = |&row: &usize| {
                    first
                        .edge(row)
                        .is_some_and(|(u, v, _)| u == "x" || v == "x")
                        || random.random_bool(0.6)
                };
                let rows: Vec<usize> = all.iter().copied().filter(is_kept).collect();
                let second = pass_on(
                    &first,
                    &rows,
                    &folder.path().join("second").with_extension(to),
                );
                pairs.extend(second.map(|_| (from, to)));
            }
        }
    }
    // An adjacency list holds no weights, and SteinLib gives every edge one.
    assert_eq!(pairs.len(), formats.len().pow(2) - 1);
}

#[test]
fn rows_that_would_mislead_get_a_comment_and_verify() {
    for text in [
        "source,target\n\"0,1\",\"0,2\"\n",
        "source,target\nfrom,to\na,b\n",
    ] {
        let folder = Folder::with("c.csv", text);
        let (_, summary) = folder.succeed("c.csv -o c.txt");
        assert!(summary.contains("opens with a comment"), "{summary}");
        assert!(
            folder
                .text("c.txt")
                .starts_with("# spanflow: read with --format edges --no-header ")
        );
        folder.succeed("verify c.csv c.txt --stretch 1");
    }
    refused(
        "g.csv -o s.txt",
        "from,to\na#b,c\n",
        &["cannot hold the name `a#b`"],
    );
}

#[test]
fn settings_about_the_graphs_layout_do_not_misread_its_spanner() {
    for (flags, text) in [
        ("--no-header", "from,to\na,b\n"),
        ("--header", "ann,bob\ncat,dan\n"),
        ("--delimiter :", "a:b:5\n"),
    ] {
        let folder = Folder::with("g.csv", text);
        for name in ["s.csv", "s.tsv", "s.txt", "s.gml"] {
            folder.keep_all(&format!("g.csv {flags} -o {name}"));
            folder.succeed(&format!("verify g.csv {name} {flags} --stretch 1"));
        }
    }
}

#[test]
fn cells_that_a_spreadsheet_would_run_get_an_apostrophe_unless_they_are_copied() {
    let folder = Folder::with("g.txt", "=1+1 @SUM(A1)\n@amy -5\n'=x +y\n");
    let (_, summary) = folder.succeed("g.txt -o s.csv");
    assert_eq!(
        folder.text("s.csv"),
        "source,target\n'=1+1,'@SUM(A1)\n@amy,-5\n''=x,'+y\n"
    );
    assert!(
        summary.contains("lest a spreadsheet run them: 4"),
        "{summary}"
    );
    assert_eq!(
        folder.keep_all("s.csv --output-format edges"),
        folder.text("g.txt")
    );
    assert_eq!(copy("g.csv", "from,to\n=1+1,b\n"), "from,to\n=1+1,b\n");
}

#[test]
fn attributes_keep_their_spelling_and_their_own_columns() {
    let text =
        "source,target,weight,version,code,share\na,b,5,1.10,1E5,0.25\nb,c,6,1.2,2E5,1e-07\n";
    let folder = Folder::with("g.csv", text);
    for format in extensions()
        .into_iter()
        .filter(|format| ["parquet", "graphml", "gexf", "gml", "json"].contains(format))
    {
        folder.keep_all(&format!("g.csv -o s.{format}"));
        let back = folder.keep_all(&format!("s.{format} --output-format csv"));
        assert!(
            back.contains("a,b,5,1.10,1E5,0.25\nb,c,6,1.2,2E5,1"),
            "{format}: {back}"
        );
    }
    let gml = folder.text("s.gml");
    assert!(
        gml.contains("version \"1.10\"") && gml.contains("share 0.25"),
        "{gml}"
    );
    assert!(
        copy("g.csv --output-format gml", "from,to\nR&D,5\" pipe\n")
            .contains("\"R&amp;D\"\n  ]\n  node [\n    id 1\n    label \"5&quot; pipe\"")
    );
    let json = r#"{"edges": [{"source": "a", "target": "b", "Source": "survey"}]}"#;
    assert_eq!(
        copy("g.json --output-format csv", json),
        "source,target,Source_3\na,b,survey\n"
    );
}
