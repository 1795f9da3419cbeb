//! `--both-directions`. The library's tests check which rows it keeps.

use crate::support::Folder;

const LINKS: &str = "a b 1\nb c 1\na c 4\nc a 4\nc b 1.0\nb a 2\nb a 3\n";

#[test]
fn reverse_rows_are_written_as_they_were() {
    let folder = Folder::new();
    folder.write("graph", LINKS);
    for command in ["graph --stretch 2", "backbone graph"] {
        assert_eq!(folder.run(command).ok(), "a b 1\nb c 1\n");
        let run = folder.run(&format!(
            "{command} --both-directions --verify -w 3 --report r.json"
        ));
        assert_eq!(
            run.says(0, "kept 2 reverse rows").stdout,
            "a b 1\nb c 1\nc b 1.0\nb a 2\n"
        );
        let report = folder.json("r.json");
        assert!(report["kept"] == 2 && report["reverse_rows"] == 2 && report["duplicates"] == 4);
    }
    let all = folder
        .run("backbone graph --distortion --both-directions")
        .ok();
    let ratios = all.lines().filter_map(|line| line.split(' ').next_back());
    assert_eq!(Vec::from_iter(ratios), ["1", "1", "2", "2", "1", "1"]);
}

#[test]
fn a_format_that_lists_each_edge_both_ways_gets_it_once() {
    let folder = Folder::new();
    folder.write("in.graph", "3 3 1\n2 1 3 4\n1 1 3 1\n1 4 2 1\n");
    folder.write("in.txt", "1 2 1\n2 1 1\n2 3 1\n3 2 1\n");
    for (input, format) in [
        ("in.graph", "graph"),
        ("in.txt", "graph"),
        ("in.txt", "mtx"),
    ] {
        folder
            .run(&format!("{input} --stretch 2 -o plain.{format}"))
            .ok();
        (folder.run(&format!(
            "{input} --stretch 2 --both-directions -o both.{format}"
        )))
        .ok();
        assert_eq!(
            folder.read(&format!("both.{format}")),
            folder.read(&format!("plain.{format}")),
            "{input}"
        );
    }
}

#[test]
fn points_have_no_rows_to_keep() {
    let run = Folder::new().feed("- --points --both-directions", "x,y\n0,0\n1,1\n");
    run.says(2, "--both-directions does not apply to points");
}
