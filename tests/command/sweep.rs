//! `spanflow sweep`. The library's tests check its figures.

use crate::support::Folder;

const HEADER: &str = "stretch,edges,share,lightness,mean_stretch,worst_stretch";

fn folder() -> Folder {
    let folder = Folder::new();
    (folder.run("generate uniform -n 120 -m 1500 --max-weight 50 -o graph")).ok();
    let place = |i: u64| format!("{},{}\n", i * i % 101, i * 37 % 53);
    folder.write(
        "places.csv",
        &format!("x,y\n{}", String::from_iter((0..70).map(place))),
    );
    folder
}

#[test]
fn each_count_is_that_of_a_plain_build() {
    let folder = folder();
    for (input, algorithm) in [
        ("graph", "greedy"),
        ("graph --directed", "greedy"),
        ("graph --transform inverse", "greedy"),
        ("graph --algorithm clusters --seed 4", "clusters"),
        ("places.csv --points", "greedy"),
    ] {
        folder.run(&format!("sweep {input} -o table.json")).ok();
        let table = folder.json("table.json");
        assert_eq!(table["algorithm"], algorithm);
        let rows = table["rows"].as_array().unwrap();
        assert!((7..=10).contains(&rows.len()), "{input}");
        assert_eq!(rows[0]["stretch"] == 1.0, !input.contains("--points"));
        let named = if algorithm == "greedy" {
            "--algorithm greedy"
        } else {
            ""
        };
        for row in rows.iter().step_by(2) {
            let kept = (folder.run(&format!("{input} {named} --stretch {}", row["stretch"]))).ok();
            assert_eq!(row["edges"], kept.lines().count(), "{input}: {row}");
        }
    }
}

#[test]
fn the_table_is_aligned_and_says_that_it_is_sampled() {
    let folder = folder();
    let command = "sweep graph --stretch 2,1.00000001 --sources 5";
    let shown = folder.run(&format!("{command} -q")).ok();
    let [header, first, second, caption] = Vec::from_iter(shown.lines())[..] else {
        panic!("{shown}");
    };
    assert_eq!(Vec::from_iter(header.split_whitespace()).join(","), HEADER);
    assert_eq!([first.len(), second.len()], [header.len(); 2]);
    assert!(second.starts_with("1.00000001 ") && caption.ends_with("sampled from 5 sources"));

    let written = folder
        .run(&format!("{command} -o table.json"))
        .says(0, &shown);
    assert_eq!(written.stdout, "");
    let table = folder.json("table.json");
    assert!(table["sampled"] == true && table["sources"] == 5 && table["seed"] == 1);
    folder
        .run("sweep graph --sources all -o table.json")
        .says(0, "all pairs");
    assert_eq!(folder.json("table.json")["sampled"], false);
}

#[test]
fn the_files_are_the_same_for_any_workers() {
    let folder = folder();
    for input in ["graph", "places.csv --points"] {
        let on = |workers: u32| {
            let command = format!("sweep {input} --sources 9 -w {workers} -o - --plot curve.svg");
            (folder.run(&command).ok(), folder.read("curve.svg"))
        };
        let (table, plot) = on(1);
        assert_eq!(table.lines().next(), Some(HEADER));
        for text in [
            "stretch asked for",
            "edges kept",
            "real stretch",
            "sampled from 9",
        ] {
            assert!(plot.contains(text), "{text}");
        }
        assert_eq!(on(3), (table, plot));
    }
}

#[test]
fn bad_usage_is_refused_before_anything_is_written() {
    let folder = folder();
    let before = (folder.names(), folder.read("graph"));
    for (flags, message) in [
        ("--stretch 2,0.5 -o t.csv", "at least 1, not 0.5"),
        ("--stretch 2,,3", "numbers with commas"),
        ("--stretch 2,nan", "a finite number"),
        ("--sources 0", "at least 1"),
        ("--sources some", "'all' or a whole number"),
        ("--algorithm balls", "greedy or clusters"),
        (
            "--algorithm clusters --directed",
            "needs the greedy algorithm",
        ),
        ("-o graph", "it is an input"),
        ("--plot graph", "it is an input"),
        ("-o both --plot both", "the same place"),
        ("-o - --plot -", "the same place"),
        ("-o t.parquet", ".csv, .tsv or .json"),
        ("-o t.csv --plot curve.png", "the plot is SVG"),
        ("-o t.csv --plot nowhere/curve.svg", "there is no folder"),
    ] {
        let run = folder.run(&format!("sweep graph {flags}")).says(2, message);
        assert_eq!(run.stdout, "");
    }
    assert_eq!((folder.names(), folder.read("graph")), before);
}
