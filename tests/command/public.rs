//! Tests on the public graphs in `../shared`.

use crate::oracle::*;
use crate::support::*;

const GRAPHS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../shared/graphs");

fn run(folder: &Folder, command: &str, graph: &str, flags: &str) -> Run {
    let mut spanflow = folder.spanflow(command);
    spanflow
        .arg(format!("{GRAPHS}/{graph}"))
        .args(flags.split_whitespace());
    finish(spanflow, "")
}

#[test]
#[ignore = "needs ../shared"]
fn facebook_shrinks_to_a_spanner() {
    let folder = Folder::new();
    let graph = rows(&run(&folder, "", "facebook_combined.txt.gz", "--stretch 1").ok());
    let spanner = rows(
        &run(
            &folder,
            "",
            "facebook_combined.txt.gz",
            "--stretch 9 -w 8 --verify",
        )
        .says(0, "verified")
        .stdout,
    );
    assert_eq!(graph.len(), 88_234);
    assert!(spanner.len() < graph.len() / 10);
    let sample: Vec<Row> = graph.into_iter().filter(|row| row.0 % 40 == 0).collect();
    assert!(
        stretches(&sample, &spanner)
            .into_iter()
            .all(|stretch| stretch <= 9.0)
    );
}

#[test]
#[ignore = "needs ../shared"]
fn greedy_has_the_known_sizes() {
    let folder = Folder::new();
    for (graph, stretch, kept) in [
        ("world666.stp", 3, 807),
        ("world666.stp", 9, 688),
        ("facebook_combined.txt.gz", 5, 4038),
    ] {
        run(
            &folder,
            "",
            graph,
            &format!("--algorithm greedy --stretch {stretch} --verify --report r.json"),
        )
        .ok();
        assert_eq!(folder.json("r.json")["kept"], kept, "{graph}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn distances_match_graphalytics() {
    let published = std::fs::read_to_string(format!("{GRAPHS}/example-undirected-SSSP")).unwrap();
    for (flags, factor) in [
        ("--stretch 1", 1.0),
        ("--stretch 3", 3.0),
        ("--algorithm greedy --stretch 1.5", 1.5),
    ] {
        let answers = rows(
            &run(
                &Folder::new(),
                "distance",
                "example-undirected.e",
                &format!("--from 2 {flags}"),
            )
            .ok(),
        );
        assert_eq!(answers.len(), 9);
        for ((_, target, answer), line) in answers.into_iter().zip(published.lines()) {
            let (_, vertex, exact) = row(&format!("2 {line}"));
            assert!(
                target == vertex && exact - 1e-12 <= answer && answer <= factor * exact + 1e-12,
                "{line}: {answer}"
            );
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn backbones_have_the_known_sizes() {
    let folder = Folder::new();
    let (albany, foodweb) = ("albany-mobility.csv", "foodweb-baydry.konect");
    for (graph, flags, edges, kept) in [
        (albany, "--weight distance", 4622, 388),
        (albany, "--weight distance --kind ultrametric", 4622, 126),
        (
            albany,
            "--weight proximity --transform proximity",
            4622,
            388,
        ),
        ("rome99.gr", "", 4831, 4803),
        ("rome99.gr", "--directed", 8859, 8813),
        (
            "air-routes-latest-edges.csv",
            "--directed --missing-weight skip",
            50_637,
            49_358,
        ),
        (foodweb, "--directed --transform inverse", 2137, 409),
        (
            foodweb,
            "--directed --transform inverse --kind ultrametric",
            2137,
            387,
        ),
        ("world666.stp", "", 221_445, 221_445),
    ] {
        run(
            &folder,
            "backbone",
            graph,
            &format!("{flags} --report r.json"),
        )
        .ok();
        let report = folder.json("r.json");
        assert!(
            report["edges"] == edges && report["kept"] == kept,
            "{graph} {flags}: {report}"
        );
    }
}

#[test]
#[ignore = "needs ../shared"]
fn distortions_match_those_published_for_albany() {
    let text = run(
        &Folder::new(),
        "backbone",
        "albany-mobility.csv",
        "--weight distance --distortion",
    )
    .ok();
    let rows: Vec<Vec<&str>> = text.lines().map(|line| line.split(',').collect()).collect();
    let column = |name: &str| rows[0].iter().position(|&cell| cell == name).unwrap();
    assert_eq!(rows.len(), 1 + 4622);
    for row in &rows[1..] {
        let [ours, theirs] =
            ["distortion", "s_value"].map(|name| row[column(name)].parse::<f64>().unwrap());
        assert_eq!(ours == 1.0, row[column("metric")] == "True", "{row:?}");
        assert!((ours / theirs - 1.0).abs() < 1e-9, "{row:?}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn a_budget_finds_its_stretch_on_world666() {
    let folder = Folder::new();
    run(
        &folder,
        "",
        "world666.stp",
        "--keep 2000 --verify --report r.json",
    )
    .ok();
    let report = folder.json("r.json");
    assert!((1900..=2000).contains(&report["kept"].as_u64().unwrap()));
    assert!((1.15..1.25).contains(&report["stretch_bound"].as_f64().unwrap()));
}

#[test]
#[ignore = "needs ../shared"]
fn romes_streets_stay_passable_each_way() {
    let folder = Folder::new();
    let arcs = rows(
        &run(
            &folder,
            "",
            "rome99.gr",
            "--directed --stretch 1.5 --verify --output-format edges",
        )
        .ok(),
    );
    let reversed: Vec<Row> = arcs.iter().map(|&(u, v, w)| (v, u, w)).collect();
    for graph in [arcs, reversed] {
        assert_eq!(Graph::new(&graph, true).distances(1).len(), 3353);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn facebook_watched_from_one_edge_upwards_stays_near_a_fresh_build() {
    let folder = Folder::new();
    let graph = rows(&run(&folder, "", "facebook_combined.txt.gz", "--stretch 1").ok());
    for goal in ["--stretch 9", "--preset apsp"] {
        let mut watch = Watch::start(folder.spanflow(&format!("watch {goal} -q")));
        let (mut spanner, mut fed) = (Default::default(), 0);
        while fed < graph.len() {
            let batch = &graph[fed..graph.len().min(2 * fed + 1)];
            follow(&mut spanner, &watch.ask(&inserting(batch)).unwrap());
            fed += batch.len();
        }
        watch.close().ok();
        let fresh = run(&folder, "", "facebook_combined.txt.gz", goal).ok();
        assert!(2 * spanner.len() <= 3 * fresh.lines().count());
    }
}
