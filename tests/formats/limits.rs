//! Small files that would grow without bound.

use crate::support::{Folder, graph, refused};

const RAISE: &str = "--size-limit SIZE raises it";

/// zstd of `start`, and then of `byte` so many times 128 KiB. A run takes four bytes.
#[cfg(feature = "io-zstd")]
fn packed(start: &str, byte: u8, runs: usize) -> Vec<u8> {
    let block = |size: usize, flags: usize| (size << 3 | flags).to_le_bytes()[..3].to_vec();
    let run = [block(1 << 17, 2), vec![byte]].concat();
    [
        b"\x28\xb5\x2f\xfd\x00\x50".to_vec(),
        block(start.len(), 0),
        start.into(),
        run.repeat(runs),
        block(0, 1),
    ]
    .concat()
}

#[cfg(feature = "io-zstd")]
#[test]
fn what_unpacks_out_of_all_proportion_is_refused() {
    let gml = packed("graph [ node [ id 1 ] ]", b' ', 32);
    refused(
        "g.gml.zst --size-limit 1M",
        &gml,
        &["unpacks to more than the limit of 1 MiB", RAISE],
    );
    assert_eq!(graph("g.gml.zst --size-limit 5M", &gml).vertices, 1);
    refused(
        "g.zst --size-limit 20M",
        packed("1 2", b'\n', 20_000),
        &["unpacks to more than", RAISE],
    );
    refused(
        "g.zst",
        packed("\n", b'x', 20_000),
        &["line 2", "longer than the limit of 16 MiB"],
    );
    refused(
        "g.zst",
        packed("1 2\n2 3\n", b'x', 20_000),
        &["line 3", "16 MiB"],
    );
}

#[cfg(feature = "io-graphml")]
#[test]
fn defaults_cannot_multiply_without_bound() {
    let keys: String = (0..400)
        .map(|key| format!("<key id='k{key}' for='edge'><default>x</default></key>"))
        .collect();
    let text = format!(
        "<graphml>{keys}<graph>{}</graph></graphml>",
        "<edge source='a' target='b'/>".repeat(500)
    );
    refused(
        "g.graphml --size-limit 1M",
        &text,
        &["with their defaults", RAISE],
    );
    assert_eq!(graph("g.graphml", &text).edges, "a b");
}

#[test]
fn rare_attributes_cannot_become_a_huge_table() {
    let nodes: String = (0..1000)
        .map(|id| format!("node [ id {id} a{id} 1 ]\n"))
        .collect();
    let folder = Folder::with("g.gml", format!("graph [ {nodes} ]"));
    folder.refuses("g.gml --size-limit 1M -o s.json", &["empty cells", RAISE]);
    folder.keep_all("g.gml --size-limit 1M -o s.gml");
}

#[test]
fn a_high_number_cannot_make_an_endless_output() {
    refused(
        "g.txt -o s.graph",
        "1 4000000000 1\n",
        &["4000000000 vertices", "256 MiB", RAISE],
    );
    for extension in ["graph", "net", "gml", "json", "e"] {
        refused(
            &format!("g.gr -o s.{extension}"),
            "p sp 4000000000 1\na 1 2 1\n",
            &[RAISE],
        );
    }
    let folder = Folder::with("g.txt", "1 5000 1\n");
    folder.refuses("g.txt -o s.graph --size-limit 1K", &[RAISE]);
    folder.keep_all("g.txt -o s.graph --size-limit 5KiB");
    assert_eq!(folder.text("s.graph").lines().count(), 5001);
}

#[test]
fn a_few_points_cannot_make_billions_of_edges() {
    let points: String = (1..=20_000).map(|id| format!("{id} {id} 0\n")).collect();
    let text = format!("DIMENSION: 20000\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{points}");
    refused("g.tsp", text, &["199990000 edges", RAISE]);
}
