//! `backbone`, and the flags `--keep` and `--detours`.

use spanflow::{BackboneKind, BackboneOptions, Options};

use crate::oracle::*;
use crate::support::*;

#[test]
fn the_command_keeps_what_the_library_does() {
    for seed in [2, 11, 20] {
        let (graph, directed) = (family(seed), seed % 2 == 0);
        let (folder, flag) = (
            Folder::with(&graph),
            if directed { "--directed" } else { "" },
        );
        for (name, kind) in [
            ("metric", BackboneKind::Metric),
            ("ultrametric", BackboneKind::Ultrametric),
        ] {
            let options = BackboneOptions::new()
                .with_kind(kind)
                .with_directed(directed);
            let kept = spanflow::backbone(&graph, &options).unwrap().kept;
            let run = folder.run(&format!(
                "backbone graph --kind {name} {flag} --report r.json"
            ));
            assert_eq!(run.ok(), text(&select(&graph, &kept)));
            let report = folder.json("r.json");
            assert!(report["kept"] == kept.len() && report["kind"] == name);
        }
        let built = spanflow::spanner(&graph, &Options::keep_share(0.95).with_directed(directed));
        let run = folder.run(&format!("graph --keep 95% {flag} --verify --report r.json"));
        match built {
            Ok(built) => {
                assert_eq!(run.ok(), text(&select(&graph, &built.kept)));
                assert_eq!(folder.json("r.json")["stretch_bound"], built.stretch_bound);
            }
            Err(error) => _ = run.says(2, &error.to_string()),
        }
    }
}

#[test]
fn detours_come_in_the_order_and_the_direction_of_their_rows() {
    let folder = Folder::new();
    folder.write(
        "g.csv",
        "from,to,cost\nd,New York,9\nNew York,b,1\nb,c,2\nc,d,0.5\nb,d,2.5\nd,b,7\n",
    );
    folder
        .run("backbone g.csv --detours d.txt --verify")
        .says(0, "verified");
    let first = "d \"New York\" 3.5 d b \"New York\"\n";
    assert!([first.to_owned(), first.replace("d b", "d c b")].contains(&folder.read("d.txt")));
    let detours = folder.run("g.csv --keep 3 -o s.csv --detours -").ok();
    assert_eq!(
        detours,
        "d \"New York\" 3.5 d c b \"New York\"\nb d 2.5 b c d\n"
    );
    let detours = folder
        .run("g.csv --directed --stretch 2 -o s.csv --detours -")
        .ok();
    assert_eq!(detours, "b d 2.5 b c d\n");
}

#[test]
fn what_cannot_be_done_is_refused_before_anything_is_written() {
    let folder = Folder::with(&unweighted(clique(5)));
    for (arguments, message) in [
        ("graph --keep 3 -o out", "the least possible is 4 edges"),
        ("graph --keep 4.5", "a whole number of edges"),
        ("graph --keep 120%", "at most all"),
        ("graph --keep 5 --stretch 2", "cannot be used with"),
        (
            "graph --keep 5 --algorithm clusters",
            "--keep needs the greedy algorithm",
        ),
        ("watch --keep 5", "--keep cannot follow a changing graph"),
        ("graph -o out --detours ./out", "the same place"),
        ("backbone graph --detours -", "the same place"),
        (
            "backbone graph -o out --detours nowhere/d.txt",
            "cannot write nowhere/d.txt",
        ),
        (
            "backbone graph --kind ultrametric --verify",
            "for the metric backbone",
        ),
    ] {
        assert_eq!(folder.run(arguments).says(2, message).stdout, "");
        assert_eq!(folder.names(), ["graph"]);
    }
}
