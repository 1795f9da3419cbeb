//! Dense matrices and TSPLIB.

use rand::prelude::*;

use crate::support::{Folder, all_read, all_refused, copy, graph};

const NAMED: &str = "a b 3; a c 4; b c 5";
const NUMBERED: &str = "0 1 3; 0 2 4; 0 3 6; 1 2 5; 1 3 7; 2 3 2";

#[test]
fn a_matrix_may_have_names_on_either_side() {
    all_read(&[
        ("g.csv", ",a,b,c\na,0,3,4\nb,3,0,5\nc,4,5,0\n", NAMED, ""),
        (
            "g.csv",
            "Miles,,,\ncity,a,b,c\na,0,3,4\nb,3,0,5\nc,4,5,0\n",
            NAMED,
            "",
        ),
        (
            "g.txt",
            "\"a\" \"b\" \"c\"\n\"a\" 0 3 4\n\"b\" 3 0 5\n\"c\" 4 5 0\n",
            NAMED,
            "",
        ),
        (
            "g.csv",
            "a,b,c\n0,3,4\n3,0,5\n4,5,0\n",
            NAMED,
            "distance matrix",
        ),
        (
            "g.txt",
            "3\na 0 3 4\nb 3 0 5\nc 4 5 0\n",
            NAMED,
            "distance matrix",
        ),
        (
            "g.csv",
            ";a;b;c\na;0;3,5;4\nb;3,5;0;5\nc;4;5;0\n",
            "a b 3.5; a c 4; b c 5",
            "",
        ),
        ("g.csv", ",V1,V2\n1,0,3\n2,3,0\n", "1 2 3", ""),
        (
            "g.txt",
            "0 3 4 6\n3 0 5 7\n4 5 0 2\n6 7 2 0\n",
            NUMBERED,
            "distance matrix",
        ),
        (
            "g.csv",
            "0,1,2,3\n0,3,4,6\n3,0,5,7\n4,5,0,2\n6,7,2,0\n",
            NUMBERED,
            "distance matrix",
        ),
        ("g.txt --format matrix", "9 3\n3 9\n", "0 1 3", ""),
    ]);
    let spaced = ",New York,b\nNew York,0,3\nb,3,0\n";
    assert_eq!(
        copy("g.csv", spaced),
        "source,target,weight\nNew York,b,3\n"
    );
}

#[test]
fn a_matrix_may_be_a_triangle_or_have_gaps() {
    all_read(&[
        ("g.csv", ",a,b,c\na,0,3,4\nb,,0,5\nc,,,0\n", NAMED, ""),
        (
            "g.csv",
            ",a,b,c\na,NA,NA,NA\nb,3,NA,NA\nc,4,5,NA\n",
            "b a 3; c a 4; c b 5",
            "",
        ),
        (
            "g.txt --format matrix",
            "0\n3 0\n4 5 0\n",
            "1 0 3; 2 0 4; 2 1 5",
            "",
        ),
        (
            "g.txt",
            "a 0\nb 3 0\nc 4 5 0\nd 6 7 2 0\n",
            "b a 3; c a 4; c b 5; d a 6; d b 7; d c 2",
            "distance matrix",
        ),
        (
            "g.csv",
            ",a,b,c\na,0,3,Inf\nb,3,0,5\nc,Inf,5,0\n",
            "a b 3; b c 5",
            "no edge: 2",
        ),
        ("g.csv", ",a,b\na,0,3\nb,2,0\n", "b a 2", "--directed"),
        (
            "g.csv --directed",
            ",a,b\na,0,3\nb,2,0\n",
            "a b 3; b a 2",
            "size bound",
        ),
        (
            "g.csv --transform complement",
            ",a,b\na,1,0\nb,0,1\n",
            "a b 0",
            "",
        ),
    ]);
}

#[test]
fn numbered_vertices_are_not_taken_for_distances() {
    let numbered = ",1,2,3\n1,,7,8\n2,7,,9\n3,8,9,\n";
    let readings = [
        "--header reads `1` to `2` of `7`",
        "--no-header reads `0` to `1` of `1`",
    ];
    all_refused(&[
        ("g.csv", numbered, &readings),
        ("g.csv --format matrix", numbered, &readings),
    ]);
    let bare = "0 1 1; 0 2 2; 0 3 3; 1 2 7; 1 3 8; 2 3 9";
    all_read(&[
        ("g.csv --header", numbered, "1 2 7; 1 3 8; 2 3 9", ""),
        ("g.csv --no-header", numbered, bare, "distance matrix"),
    ]);
}

#[test]
fn a_zero_is_a_distance_only_between_vertices_that_are_alike() {
    let (twins, roads) = ("0 0 4\n0 0 4\n4 4 0\n", "0 3 0\n3 0 5\n0 5 0\n");
    all_read(&[
        (
            "g --format matrix",
            twins,
            "0 1 0; 0 2 4; 1 2 4",
            "--zeros gaps",
        ),
        ("g --format matrix --zeros gaps", twins, "0 2 4; 1 2 4", ""),
        ("g --format matrix", roads, "0 1 3; 1 2 5", "--zeros edges"),
        (
            "g --format matrix --zeros edges",
            roads,
            "0 1 3; 0 2 0; 1 2 5",
            "",
        ),
        (
            "g --format matrix",
            "0 1 0\n1 0 1\n0 1 0\n",
            "0 1 1; 1 2 1",
            "--zeros edges",
        ),
    ]);
}

#[test]
fn a_doubtful_or_faulty_matrix_is_refused() {
    all_refused(&[
        (
            "g.txt",
            "0 1 2\n1 0 3\n2 3 0\n",
            &[
                "--format matrix reads `0` to `1` of `1`",
                "--source 1 --target 2 reads",
            ],
        ),
        (
            "g.txt",
            &"1 2 3 4\n".repeat(4),
            &["--format matrix", "--source 1"],
        ),
        (
            "g --format matrix",
            "0 1 2 3\n1 0 3 4\n",
            &["square", "2 rows of 4"],
        ),
        (
            "g --format matrix",
            "0 1 2\n1 0\n2 3 0\n",
            &["line 2", "2 cells where 3"],
        ),
        (
            "g --format matrix",
            "0 1 2\n1 0 x\n2 3 0\n",
            &["line 2", "column 3", "`x`"],
        ),
        ("g --format matrix", "0 -1\n-1 0\n", &["line 1", "negative"]),
        (
            "g --format matrix",
            ",a,b\nb,0,1\na,1,0\n",
            &["line 2", "same order"],
        ),
        (
            "g --format matrix",
            "a,0,1\na,1,0\n",
            &["two rows have the name `a`"],
        ),
        (
            "g --format matrix --output-format matrix",
            "0 1\n1 0\n",
            &["cannot be converted to matrix"],
        ),
    ]);
}

#[test]
fn a_matrix_gives_the_spanner_of_its_edge_list_for_any_number_of_workers() {
    let mut random = StdRng::seed_from_u64(4);
    let points: Vec<(i32, i32)> = (0..150).map(|x| (x, random.random_range(0..200))).collect();
    let distance =
        |a: usize, b: usize| (points[a].0 - points[b].0).abs() + (points[a].1 - points[b].1).abs();
    let row = |a: usize| {
        (0..150)
            .map(|b| distance(a, b).to_string())
            .collect::<Vec<_>>()
            .join(" ")
            + "\n"
    };
    let pairs = (0..150).flat_map(|a| (a + 1..150).map(move |b| (a, b)));
    let folder = Folder::with("matrix.txt", (0..150).map(row).collect::<String>());
    folder.write(
        "list.txt",
        pairs
            .map(|(a, b)| format!("{a} {b} {}\n", distance(a, b)))
            .collect::<String>(),
    );
    let expected = folder.succeed("list.txt --stretch 1.5").0;
    for workers in [1, 3] {
        folder.succeed(&format!(
            "matrix.txt --format matrix --stretch 1.5 -w {workers} -o s.txt"
        ));
        assert_eq!(folder.text("s.txt"), expected);
    }
    folder.succeed("verify matrix.txt s.txt --format matrix --stretch 1.5");
    folder.succeed("verify matrix.txt matrix.txt --format matrix --stretch 1");
}

#[test]
fn tsplib_has_nine_layouts_of_a_matrix() {
    for (layouts, values) in [
        ("FULL_MATRIX", "0 1 2 3 1 0 4 5\n2 4 0 6 3 5 6 0"),
        ("UPPER_ROW LOWER_COL", "1 2\n3 4 5 6"),
        ("LOWER_ROW UPPER_COL", "1 2 4 3 5 6"),
        ("UPPER_DIAG_ROW LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
    ] {
        for layout in layouts.split(' ') {
            let head = format!(
                "NAME : x\nTYPE : TSP\nDIMENSION : 4\nEDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout} \n"
            );
            let folder = Folder::with(
                "g",
                format!("{head}EDGE_WEIGHT_SECTION\n{values}\nDISPLAY_DATA_SECTION\n1 0 0\nEOF\n"),
            );
            folder.write("list.txt", "1 2 1\n1 3 2\n1 4 3\n2 3 4\n2 4 5\n3 4 6\n");
            assert_eq!(folder.keep_all("g").lines().count(), 6, "{layout}");
            folder.succeed("verify g list.txt --stretch 1");
            folder.write(
                "g",
                format!("{head}EDGE_WEIGHT_SECTION\n{}\nEOF\n", &values[2..]),
            );
            folder.refuses("g", &["fewer values"]);
        }
    }
    let arcs = "TYPE: ATSP\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n9999 0\n7 9999\n";
    assert_eq!(graph("g.atsp --directed", arcs).edges, "1 2 0; 2 1 7");
}

#[test]
fn tsplib_rounds_the_distances_between_points() {
    let file = |kind: &str, points: &str| {
        format!("DIMENSION: 2\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n{points}\nEOF\n")
    };
    let (flat, solid) = ("1 0 0\n2 3.3 4.1", "1 0 0 0\n2 1 2 6.5");
    for (kind, points, distance) in [
        ("EUC_2D", flat, 5),
        ("CEIL_2D", flat, 6),
        ("MAN_2D", flat, 7),
        ("MAX_2D", flat, 4),
        ("EUC_3D", solid, 7),
        ("MAN_3D", solid, 10),
        ("MAX_3D", solid, 7),
        ("ATT", "1 0 0\n2 30 40", 16),
        // A degree and a half along a meridian, of 111.3 km each, plus 1 and rounded down.
        ("GEO", "1 -0.30 10\n2 1.00 10", 167),
    ] {
        assert_eq!(
            graph("g.tsp", file(kind, points)).edges,
            format!("1 2 {distance}"),
            "{kind}"
        );
    }
    all_refused(&[
        ("g.tsp", &file("XRAY1", flat), &["`XRAY1`"]),
        (
            "g.tsp",
            &file("EUC_2D", "1 0 0"),
            &["declares 2 nodes, but there are 1"],
        ),
        (
            "g.tsp",
            &file("EUC_2D", "1 0 0\n2 5"),
            &["line 5", "2 coordinates"],
        ),
        ("g.tsp", "TYPE: HCP\nDIMENSION: 2\n", &["HCP"]),
    ]);
}

#[test]
fn a_matrix_market_array_may_be_oblong_or_complex() {
    let banner = "%%MatrixMarket matrix";
    let folder = Folder::with(
        "g.mtx",
        format!("{banner} array real general\n2 3\n1\n0\n0\n2\n3\n0\n"),
    );
    folder.keep_all("g.mtx -o s.mtx");
    assert_eq!(
        folder.text("s.mtx"),
        format!("{banner} coordinate real general\n2 3 3\n1 1 1\n2 2 2\n1 3 3\n")
    );
    folder.succeed("verify g.mtx s.mtx --stretch 1");
    let complex = format!("{banner} array complex hermitian\n3 3\n1 0\n0 2\n0 0\n1 0\n3 4\n1 0\n");
    assert_eq!(graph("g.mtx --unweighted", &complex).edges, "2 1; 3 2");
    assert_eq!(graph("g.mtx --weight 4", &complex).edges, "2 1 2; 3 2 4");
}

#[test]
fn a_flawed_matrix_is_refused_as_a_matrix() {
    let (top, middle) = (";a;b;c;d\na;0;3;4;9\n", "b;3;0;5;2\nc;4;5;0;1\n");
    for (last, cause) in [
        ("d;9;#REF!;1;0\n", "row 4, column 2"),
        ("d;9;2;1;0\nsum;16;10;10;12\n", "must be square"),
        ("d;9,5;2;1.200;0\n", "thousands separator"),
    ] {
        all_refused(&[("g.csv", &[top, middle, last].concat(), &[cause])]);
    }
}
