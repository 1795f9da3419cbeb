//! Bad input: each gets a message with its cause.

use crate::support::{Folder, extensions, graph, refused};

#[test]
fn the_first_bad_row_is_named_by_its_line_for_any_number_of_workers() {
    let good = |rows: std::ops::Range<u32>| {
        rows.map(|v| format!("{v} {} 1\n", v + 1))
            .collect::<String>()
    };
    for (row, cause) in [
        ("1 2 -3", "negative"),
        ("1 2 inf", "infinite"),
        ("1 2 NaN", "NaN"),
        ("1 2 3x", "`3x`"),
        ("1", "two vertices"),
        ("1 2 3 4", "4 fields"),
    ] {
        let folder = Folder::with(
            "g.txt",
            format!("# note\n{}{row}\n{}oops\n", good(0..3000), good(0..3000)),
        );
        for workers in [1, 4] {
            folder.refuses(&format!("g.txt -w {workers}"), &["g.txt, line 3002", cause]);
        }
    }
}

#[test]
fn malformed_csv_is_not_guessed_at() {
    for (row, cause) in [
        ("2,\"3,1\n4,5,6", "never closed"),
        ("2,\"3\"x,1", "closing quote"),
        ("2,3,1,5", "4 fields"),
        (",3,1", "source is empty"),
        ("2,3,\"1,234\"", "thousands separator"),
    ] {
        refused(
            "g.csv",
            format!("from,to,weight\n1,2,3\n{row}\n"),
            &["line 3", cause],
        );
    }
}

#[test]
fn a_count_that_disagrees_with_the_header_is_an_error() {
    for (name, text) in [
        ("g.gr", "p sp 3 COUNT\na 1 2 1\na 2 3 1\n"),
        (
            "g.mtx",
            "%%MatrixMarket matrix coordinate pattern general\n3 3 COUNT\n1 2\n2 3\n",
        ),
        (
            "g.stp",
            "SECTION Graph\nNodes 3\nEdges COUNT\nE 1 2 1\nE 2 3 1\nEND\nEOF\n",
        ),
        ("g.graph", "3 COUNT\n2\n1 3\n2\n"),
        ("out.g", "% sym unweighted\n% COUNT 3 3\n1 2\n2 3\n"),
    ] {
        for count in ["1", "3", "18446744073709551615"] {
            refused(
                name,
                text.replace("COUNT", count),
                &[&format!("declares {count} edges, but there are 2")],
            );
        }
    }
}

#[test]
fn a_truncated_file_or_archive_is_an_error() {
    let rows: String = (1..300).map(|v| format!("{v} {} 1\n", v + 1)).collect();
    let folder = Folder::with("rows.el", rows);
    // Nothing in the others says how long they are.
    let has_an_end = |format: &&str| !["txt", "csv", "tsv", "net"].contains(format);
    for format in extensions().into_iter().filter(has_an_end) {
        let name = format!("g.{format}");
        folder.keep_all(&format!("rows.el -o {name}"));
        let whole = folder.bytes(&name);
        for length in [whole.len() / 2, whole.len() - 12] {
            folder.write(&name, &whole[..length]);
            folder.refuses(&name, &[&name]);
        }
    }
}

#[test]
fn other_kinds_of_file_get_the_list_of_formats() {
    let files: [&[u8]; 5] = [
        b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR",
        b"{\"type\": \"FeatureCollection\"}",
        b"[{\"a\": 1}]",
        b"<?xml version=\"1.0\"?>\n<svg/>",
        b"digraph G {\n a -> b\n}",
    ];
    for file in files {
        refused(
            "g",
            file,
            &["spanflow reads edge lists", "Matrix Market", "Pajek"],
        );
    }
}

#[test]
fn a_header_may_claim_billions_of_vertices_but_no_more() {
    assert_eq!(
        graph("g.gr", "p sp 4000000000 1\na 1 4000000000 1\n").vertices,
        4_000_000_000
    );
    assert_eq!(
        graph("g.net", "*Vertices 4000000000\n*Edges\n1 2\n").vertices,
        4_000_000_000
    );
    refused(
        "g.graph",
        "4000000000 1\n2\n1\n",
        &["lines for 2", "truncated"],
    );
    refused("g.gr", "p sp 5000000000 0\n", &["beyond the limit"]);
}

#[test]
fn long_lines_and_deep_nesting_are_refused() {
    let long = "x".repeat(17 << 20);
    refused(
        "g.txt",
        format!("{}{long} 2\n", "1 2\n".repeat(20)),
        &["line 21", "16 MiB"],
    );
    refused(
        "g.gml",
        format!("graph [ {}", "a [ ".repeat(100_000)),
        &["deeper than the limit"],
    );
    if cfg!(feature = "io-graphml") {
        refused(
            "g.graphml",
            format!("<graphml>{}", "<a>".repeat(100_000)),
            &["deeper than the limit"],
        );
    }
}

#[cfg(not(all(feature = "io-graphml", feature = "io-parquet", feature = "io-zstd")))]
#[test]
fn a_format_that_the_build_lacks_names_its_feature() {
    for (is_built, extension, feature) in [
        (cfg!(feature = "io-graphml"), "graphml", "`graphml`"),
        (cfg!(feature = "io-parquet"), "parquet", "`parquet`"),
        (cfg!(feature = "io-zstd"), "zst", "`zstd`"),
    ] {
        if !is_built {
            refused(
                &format!("g.{extension}"),
                b"\x28\xb5\x2f\xfd".repeat(usize::from(extension == "zst")),
                &[feature],
            );
            refused(&format!("g.txt -o s.{extension}"), "1 2\n", &[feature]);
        }
    }
}
