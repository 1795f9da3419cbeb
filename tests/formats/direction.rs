//! Reading and writing under `--directed`.

use crate::support::{Folder, extensions, refused};

/// The arcs of a file, as the lines of an edge list.
#[track_caller]
fn arcs(folder: &Folder, name: &str) -> String {
    let text = folder
        .succeed(&format!("backbone {name} --directed --output-format edges"))
        .0;
    let mut lines: Vec<&str> = text.lines().collect();
    lines.sort();
    lines.join(", ")
}

#[test]
fn every_format_but_metis_keeps_the_arcs() {
    let folder = Folder::with("arcs.el", "0 1 3\n1 0 4\n2 1 5\n3 2 5\n1 3 5\n");
    let expected = arcs(&folder, "arcs.el");
    assert_eq!(expected, "0 1 3, 1 0 4, 1 3 5, 2 1 5, 3 2 5");
    for format in extensions() {
        let convert = format!("arcs.el --directed --stretch 1 -o g.{format}");
        if format == "graph" {
            folder.refuses(&convert, &["METIS cannot hold a directed graph"]);
            continue;
        }
        folder.succeed(&convert);
        folder.succeed(&format!(
            "g.{format} --directed --stretch 1 -o copy.{format}"
        ));
        assert_eq!(
            arcs(&folder, &format!("copy.{format}")),
            expected,
            "{format}"
        );
        folder.succeed(&format!(
            "verify arcs.el copy.{format} --directed --stretch 1"
        ));
    }
}

#[test]
fn an_undirected_row_counts_both_ways_and_is_copied_once() {
    let graphml =
        |edges: &str| format!("<graphml><graph edgedefault=\"directed\">{edges}</graph></graphml>");
    let (both, mixed) = ("1 2 4, 2 1 4", "1 2 4, 2 1 4, 2 3 5");
    let files = [
        ("g.graph", "2 1 1\n2 4\n1 4\n".to_owned(), both),
        (
            "g.mtx",
            "%%MatrixMarket matrix coordinate integer symmetric\n2 2 1\n2 1 4\n".to_owned(),
            both,
        ),
        (
            "g.mtx",
            "%%MatrixMarket matrix coordinate integer general\n1 2 1\n1 2 4\n".to_owned(),
            "L1 R2 4, R2 L1 4",
        ),
        (
            "g.mtx",
            "%%MatrixMarket matrix array integer symmetric\n2 2\n0\n4\n0\n".to_owned(),
            both,
        ),
        ("g.konect", "% sym weighted\n1 2 4\n".to_owned(), both),
        ("g.gr", "p sp 3 2\na 2 3 5\ne 1 2 4\n".to_owned(), mixed),
        ("g.gr", "p tw 2 1\n1 2\n".to_owned(), "1 2, 2 1"),
        (
            "g.stp",
            "33D32945 STP File\nSECTION Graph\nNodes 2\nEdges 1\nE 1 2 4\nEND\nEOF\n".to_owned(),
            both,
        ),
        (
            "g.gml",
            "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 weight 4 ] ]".to_owned(),
            both,
        ),
        (
            "g.gml",
            "graph [ node [ id 1 ] node [ id 2 ] edge [ source 2 target 1 ] directed 1 ]"
                .to_owned(),
            "2 1",
        ),
        (
            "g.net",
            "*Vertices 3\n*Arcs\n2 3 5\n*Edges\n1 2 4\n".to_owned(),
            mixed,
        ),
        (
            "g.graphml",
            graphml(
                "<edge source=\"1\" target=\"2\" directed=\"false\"/><edge source=\"2\" target=\"3\"/>",
            ),
            "1 2, 2 1, 2 3",
        ),
    ];
    for (name, content, expected) in files {
        if name == "g.graphml" && !cfg!(feature = "io-graphml") {
            continue;
        }
        let folder = Folder::with(name, &content);
        assert_eq!(arcs(&folder, name), expected, "{content}");
        folder.succeed(&format!("{name} --directed --stretch 1 -o copy-{name}"));
        assert_eq!(
            arcs(&folder, &format!("copy-{name}")),
            expected,
            "{content}"
        );
        if !content.contains("array") {
            assert_eq!(folder.text(&format!("copy-{name}")), content);
        }
    }
}

#[test]
fn the_notices_say_how_direction_was_taken() {
    let folder = Folder::with("g.gr", "p sp 3 2\na 2 3 5\ne 1 2 4\n");
    assert!(
        folder
            .succeed("g.gr")
            .1
            .contains("read as undirected; --directed follows its arcs")
    );
    let summary = folder.succeed("g.gr --directed").1;
    assert!(
        summary.contains("an edge each way: 1") && summary.contains("no size bound"),
        "{summary}"
    );
    assert!(
        !summary.contains("read as undirected") && summary.contains("by greedy"),
        "{summary}"
    );
}

#[test]
fn unweighted_arcs_get_the_weight_that_dimacs_needs() {
    let folder = Folder::with("g.txt", "2 1\n");
    assert_eq!(
        folder.succeed("g.txt --directed --output-format dimacs").0,
        "p sp 2 1\na 2 1 1\n"
    );
}

#[test]
fn what_cannot_follow_arcs_says_why() {
    for flags in [
        "--algorithm clusters",
        "--algorithm balls -k 2",
        "--engine differential",
    ] {
        refused(
            &format!("g.txt --directed {flags}"),
            "1 2\n",
            &["--directed needs the greedy algorithm", "both ways"],
        );
    }
    let folder = Folder::with("a.konect", "% sym weighted\n1 2 4\n");
    folder.refuses(
        "watch --directed --algorithm clusters",
        &["--directed needs the greedy algorithm", "both ways"],
    );
    folder.write("b.konect", "% asym weighted\n2 3 4\n");
    folder.refuses(
        "a.konect b.konect --directed",
        &["only one of them is directed"],
    );
}
