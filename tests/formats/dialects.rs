//! Valid files that are easily taken for something else, and outputs that would be.

use std::io::Write;

use crate::support::{Folder, all_read, all_refused, copy, graph, refused};

#[test]
fn the_header_that_r_makes_up_is_no_edge() {
    all_read(&[
        (
            "g.csv",
            "\"V1\",\"V2\"\n\"a\",\"b\"\n\"b\",\"c\"\n",
            "a b; b c",
            "--no-header",
        ),
        (
            "g.txt",
            "\"X1\" \"X2\"\n\"a1\" \"b1\"\n\"d\" \"c\"\n",
            "a1 b1; d c",
            "--no-header",
        ),
        (
            "g.csv",
            "\"\",\"V1\",\"V2\"\n\"1\",\"a\",\"b\"\n\"2\",\"b\",\"c\"\n",
            "a b; b c",
            "--no-header",
        ),
        (
            "g.txt",
            "\"V1\" \"V2\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n",
            "a b; b c",
            "as R writes",
        ),
        (
            "g.txt",
            "V1 V2\na1 b1\nd c\n",
            "V1 V2; a1 b1; d c",
            "--header",
        ),
        (
            "g.csv",
            "\"V1\",\"V2\"\n\"V2\",\"V3\"\n",
            "V1 V2; V2 V3",
            "",
        ),
    ]);
}

#[test]
fn metis_whose_lines_could_be_edges_is_asked_about() {
    let ring = "4 4\n2 4\n1 3\n2 4\n1 3\n";
    let cubic = "4 6\n2 3 4\n1 3 4\n1 2 4\n1 2 3\n";
    all_refused(&[
        ("ring", ring, &["--format metis", "--format edges"]),
        ("cubic", cubic, &["--format metis"]),
    ]);
    assert_eq!(
        graph("ring --format metis", ring).edges,
        "1 2; 1 4; 2 3; 3 4"
    );
    assert!(graph("ring.txt", ring).summary.contains("--format metis"));
    assert!(
        !graph("list", "4 4\n2 4\n1 3\n2 1\n1 3\n")
            .summary
            .contains("METIS")
    );
}

#[test]
fn dictionaries_may_follow_a_separator() {
    let text = "New York\tb\t{'weight': 2, 'kind': 'x'}\nb\tc\t{'kind': 'y', 'weight': 3}\n";
    assert_eq!(copy("g.tsv", text), text);
    all_read(&[
        ("g.tsv", &text.replace("New York", "a"), "a b 2; b c 3", ""),
        (
            "g.csv",
            "a,b,{'weight': 5}\nb,c,{'weight': 6}\n",
            "a b 5; b c 6",
            "",
        ),
        ("g.csv", "a,b,\"{'weight': 5, 'x': 'y'}\"\n", "a b 5", ""),
        ("g.csv", "a;b;{}\nb;c;{}\n", "a b; b c", ""),
    ]);
}

#[test]
fn pajek_may_have_a_title() {
    let text = "Sampson's \"monks\n/* 1968 */\n*Vertices 3\n*Edges\n1 2 2\n2 3 3\n";
    all_read(&[
        ("g.net", text, "1 2 2; 2 3 3", ""),
        ("g", text, "1 2 2; 2 3 3", ""),
    ]);
    assert_eq!(copy("g.net", text), text);
    refused("g.net", "1 2\n*Vertices 3\n", &["line 1", "*Vertices"]);
}

#[test]
fn fortrans_zero_is_no_edge() {
    let array = "%%MatrixMarket matrix array real symmetric\n3 3\n0.0D+00\n2.0D+00\n0.0D+00\n0.0D+00\n3.0d0\n0.0D+00\n";
    for flags in ["", "--unweighted"] {
        assert_eq!(
            graph(&format!("g.mtx {flags}"), array).edges,
            "2 1 2.0; 3 2 3.0"
        );
    }
    assert_eq!(
        graph("g.net", "*Vertices 2\n*Matrix\n0.0D+00 2\n0.0D+00 0\n").edges,
        "1 2 2"
    );
}

#[cfg(feature = "io-graphml")]
#[test]
fn elements_of_another_namespace_are_no_part_of_the_graph() {
    let graphml = r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:x="urn:x"><graph>
        <node id="a"/><node id="b"/><x:node id="n"/><edge source="a" target="b"/>
        <x:edge source="a" target="n"/><edge xmlns="urn:y" source="b" target="n"/></graph></graphml>"#;
    let gexf = r#"<gexf xmlns="http://gexf.net/1.3" xmlns:x="urn:x"><graph><nodes><node id="a"/><node id="b"/></nodes>
        <edges><edge source="a" target="b"/><x:edge source="a" target="n"/></edges></graph></gexf>"#;
    for (name, text) in [("g.graphml", graphml), ("g.gexf", gexf)] {
        let read = graph(name, text);
        assert_eq!((read.vertices, &*read.edges), (2, "a b"));
    }
}

#[cfg(feature = "io-graphml")]
#[test]
fn one_key_id_may_serve_nodes_and_edges() {
    let text = r#"<graphml><key id="d0" for="edge" attr.name="weight" attr.type="double"/>
        <key id="d0" for="node" attr.name="size" attr.type="double"/><graph>
        <node id="a"><data key="d0">9</data></node><node id="b"/>
        <edge source="a" target="b"><data key="d0">2</data></edge></graph></graphml>"#;
    all_read(&[("g.graphml", text, "a b 2", "")]);
}

#[test]
fn zeros_may_follow_a_gzip_stream() {
    let gzip = |text: &str| {
        let mut packed = flate2::write::GzEncoder::new(Vec::new(), Default::default());
        packed.write_all(text.as_bytes()).unwrap();
        packed.finish().unwrap()
    };
    let padded = [
        gzip("1 2 2\n"),
        vec![0; 100_000],
        gzip("2 3 3\n"),
        vec![0; 3],
    ]
    .concat();
    assert_eq!(graph("g.gz", &padded).edges, "1 2 2; 2 3 3");
    refused(
        "g.gz",
        [&padded[..], b"and more text"].concat(),
        &["damaged"],
    );
}

#[cfg(feature = "io-zstd")]
#[test]
fn zstd_may_have_a_long_window() {
    let frame = b"\x28\xb5\x2f\xfd\0\xa8\x31\0\x001 2 2\n";
    assert_eq!(graph("g.zst", frame).edges, "1 2 2");
}

#[test]
fn other_packings_are_refused_by_name() {
    refused("g.lz4", b"\x04\x22\x4d\x18\x64\x40", &["lz4"]);
    refused("g.Z", b"\x1f\x9d\x90\x31", &["compress"]);
    refused("g.parquet", b"PARE\x15\0\x15", &["encrypted"]);
}

#[test]
fn an_output_named_as_a_foreign_file_needs_its_format() {
    let folder = Folder::with("g.txt", "1 2 2\n");
    for name in [
        "w.png",
        "w.PDF",
        "w.dot",
        "w.html",
        "w.svg",
        "w.geojson.gz",
        "w.xml",
    ] {
        for command in ["g.txt", "backbone g.txt", "watch"] {
            folder.refuses(&format!("{command} -o {name}"), &[name, "--output-format"]);
        }
    }
    folder.succeed("g.txt -o w.dot --output-format edges");
    folder.succeed("w.dot --format edges -o again.dot");
    folder.succeed("g.txt -o w.spanner");
    assert_eq!(
        [folder.text("again.dot"), folder.text("w.spanner")],
        ["1 2 2\n"; 2]
    );
}

#[test]
fn a_conversion_to_json_says_what_its_list_is_called() {
    let folder = Folder::with("g.txt", "1 2 2\n");
    assert!(folder.succeed("g.txt -o g.json").1.contains("`links`"));
    assert!(!folder.succeed("g.json -o copy.json").1.contains("`links`"));
}
