//! Writing in one format what was read in another.

use rand::prelude::*;

use crate::support::{Folder, copy, extensions, refused};

fn random_rows(vertices: std::ops::Range<u32>, count: usize) -> String {
    let mut random = StdRng::seed_from_u64(5);
    let row = |_| {
        let [u, v] = [(); 2].map(|()| random.random_range(vertices.clone()));
        format!("{u} {v} {}\n", random.random_range(1..99))
    };
    (0..count).map(row).collect()
}

#[test]
fn a_spanner_in_any_format_verifies_against_its_graph() {
    // Vertex 0 makes the formats that count from 1 shift their numbers.
    let folder = Folder::with("rows.el", random_rows(0..12, 50));
    for from in extensions() {
        folder.keep_all(&format!("rows.el -o g.{from}"));
        folder.succeed(&format!("verify rows.el g.{from} --stretch 1"));
        // A copy, and conversions to rows, to numbers and to a document.
        for to in [from, "tsv", "mtx", "gml"] {
            folder.succeed(&format!("g.{from} --stretch 3 -o s.{to}"));
            folder.succeed(&format!("verify g.{from} s.{to} --stretch 3"));
        }
    }
}

#[test]
fn the_bytes_do_not_depend_on_the_workers() {
    let folder = Folder::with("rows.el", random_rows(1..200, 4000));
    for format in extensions() {
        let outputs = [1, 3].map(|workers| {
            folder.keep_all(&format!("rows.el -w {workers} -o g.{format}"));
            folder.succeed(&format!(
                "g.{format} --stretch 5 -w {workers} -o s.{format}"
            ));
            [
                folder.bytes(&format!("g.{format}")),
                folder.bytes(&format!("s.{format}")),
            ]
        });
        assert!(outputs[0] == outputs[1], "{format}");
    }
}

#[test]
fn an_empty_spanner_reads_back_in_any_format() {
    let folder = Folder::with("loops.el", "1 1 5\n");
    for format in extensions() {
        folder.keep_all(&format!("loops.el -o s.{format}"));
        assert_eq!(folder.graph(&format!("s.{format}")).edges, "", "{format}");
    }
}

#[test]
fn isolated_vertices_survive_in_the_formats_that_hold_them() {
    let folder = Folder::with("g.col", "p edge 5 1\ne 2 3\n");
    let holds_vertices = |format: &&str| {
        !["txt", "csv", "tsv", "parquet"]
            .iter()
            .any(|rows| format.starts_with(rows))
    };
    for format in extensions().into_iter().filter(holds_vertices).chain(["e"]) {
        folder.keep_all(&format!("g.col -o s.{format}"));
        assert_eq!(folder.graph(&format!("s.{format}")).vertices, 5, "{format}");
    }
}

#[test]
fn awkward_names_and_other_columns_survive_in_the_formats_that_hold_them() {
    let text = "source,target,weight,zip,open,note\n\
                \"a,b\",\"say \"\"é\"\"\",1.5,007,true,\"two\nlines\"\n\
                \"#1\",<&>,2.0,010,false,\n";
    let folder = Folder::with("g.csv", text);
    let holds_text = |format: &&str| ["tsv", "parquet", "graphml", "gml"].contains(format);
    for format in extensions().into_iter().filter(holds_text) {
        folder.keep_all(&format!("g.csv -o s.{format}"));
        assert_eq!(
            folder.keep_all(&format!("s.{format} --output-format csv")),
            text,
            "{format}"
        );
    }
}

#[cfg(feature = "io-graphml")]
#[test]
fn attributes_of_vertices_survive() {
    let gml = "graph [ node [ id 1 label \"a\" age 30 ] node [ id 2 label \"b\" town \"Rome\" ] ]";
    let folder = Folder::with("g.gml", gml);
    folder.keep_all("g.gml -o g.graphml");
    let back = folder.keep_all("g.graphml --output-format gml");
    assert!(
        back.contains("label \"a\"\n    age 30\n")
            && back.contains("label \"b\"\n    town \"Rome\"\n")
    );
}

#[test]
fn what_a_format_cannot_hold_is_an_error() {
    refused(
        "g.csv -o s.txt",
        "from,to\nNew York,b\n",
        &["cannot hold the name `New York`"],
    );
    refused(
        "g.csv -o s.txt",
        "from,to\n#a,b\n",
        &["cannot hold the name `#a`"],
    );
    refused(
        "g.csv -o s.net",
        "from,to\n5\" pipe,b\n",
        &["Pajek cannot hold"],
    );
    refused("g.txt -o s.graph", "1 2 0.5\n", &["METIS", "`0.5`"]);
    for format in ["mtx", "gr", "stp", "graph", "konect"] {
        refused(
            &format!("g.txt -o s.{format}"),
            "1 bob\n",
            &["cannot hold the name `bob`"],
        );
        refused(
            &format!("g.txt -o s.{format}"),
            "1 5000000000\n",
            &["`5000000000`"],
        );
    }
}

#[test]
fn the_flag_beats_the_extension_which_beats_the_input() {
    let folder = Folder::with("g.dat", "from;to\n1;2\n");
    for (output, written) in [
        ("s.dat", "from;to\n1;2\n"),
        ("s.csv", "from;to\n1;2\n"),
        ("s.TSV", "from\tto\n1\t2\n"),
        ("s.txt", "1 2\n"),
        ("s.txt --output-format dimacs", "p edge 2 1\ne 1 2\n"),
    ] {
        folder.keep_all(&format!("g.dat -o {output}"));
        assert_eq!(folder.text(output.split(' ').next().unwrap()), written);
    }
    assert_eq!(copy("g.gml --format edges", "1 2\n"), "1 2\n");
}

#[cfg(feature = "io-parquet")]
#[test]
fn parquet_of_several_stripes_is_the_same_for_any_number_of_workers() {
    let rows: String = (0..270_000)
        .map(|row| format!("{} {}\n", row / 500, 1000 + row % 500))
        .collect();
    let folder = Folder::with("g.txt", rows);
    folder.keep_all("g.txt -o g.parquet");
    folder.keep_all("g.parquet -w 1 -o one.parquet");
    folder.keep_all("g.parquet -w 3 -o three.parquet");
    assert!(folder.bytes("one.parquet") == folder.bytes("three.parquet"));
    assert!(folder.keep_all("three.parquet --output-format edges") == folder.text("g.txt"));
}
