//! PHYLIP's layouts of a distance matrix, and diagonals that rounding has disturbed.

use crate::support::{all_read, all_refused};

const LOWER: &str = "b a 3; c a 4; c b 5; d a 6; d b 7; d c 2";
const UPPER: &str = "a b 3; a c 4; a d 6; b c 5; b d 7; c d 2";

#[test]
fn every_layout_of_phylip_is_read() {
    for (text, edges) in [
        ("    4\na\nb    3\nc    4 5\nd    6 7 2\n", LOWER),
        ("\t4\na\nb\t3\nc\t4\t5\nd\t6\t7\t2\n", LOWER),
        ("4\r\na\r\nb 3\r\nc 4 5\r\nd 6 7\r\n  2\r\n", LOWER),
        ("4\na 0\nb 3 0\nc 4 5\n0\nd 6 7\n2 0\n", LOWER),
        (
            "4\na 0 3\n  4 6\nb 3 0\n  5 7\nc 4 5\n  0 2\nd 6 7\n  2 0\n",
            UPPER,
        ),
        ("4\na 3 4 6\nb 5 7\nc 2\nd\n", UPPER),
        ("4\na 0 3 4 6\nb 0 5 7\nc 0 2\nd 0\n", UPPER),
    ] {
        all_read(&[
            ("g.phy --format matrix", text, edges, ""),
            ("g.dist", text, edges, "distance matrix"),
        ]);
    }
    all_read(&[
        (
            "g --format matrix",
            "3\n7\n8 3\n9 4 5\n",
            "8 7 3; 9 7 4; 9 8 5",
            "",
        ),
        (
            "g --format matrix",
            "3\n7 0\n8 3 0\n9 4 5 0\n",
            "8 7 3; 9 7 4; 9 8 5",
            "",
        ),
        (
            "g --format matrix",
            "3\n0\n3 0\n4 5 0\n",
            "1 0 3; 2 0 4; 2 1 5",
            "",
        ),
    ]);
    let named = crate::support::copy("g.phy", "3\nSquir Monk\nJpn Macaq  3\nHuman      4 5\n");
    assert!(named.contains("Jpn Macaq,Squir Monk,3\n"), "{named}");
}

#[test]
fn a_triangle_without_a_diagonal_or_a_count_is_refused() {
    all_refused(&[
        (
            "g --format matrix",
            "a\nb 3\nc 4 5\nd 6 7 2\n",
            &["line 2", "diagonal"],
        ),
        ("g --format matrix", "3\n4 5\n6 7 2\n", &["diagonal"]),
        (
            "g --format matrix",
            "5\na\nb 3\nc 4 5\nd 6 7 2\n",
            &["diagonal"],
        ),
    ]);
}

#[test]
fn a_diagonal_may_be_zero_but_for_rounding() {
    let square = "0 3 4 6\n3 1.1e-16 5 7\n4 5 -2e-16 2\n6 7 2 1.5e-8\n";
    let twins = "1e-16 0 3 4\n0 0 3 4\n3 3 0 5\n4 4 5 0\n";
    all_read(&[
        (
            "g.txt",
            square,
            "0 1 3; 0 2 4; 0 3 6; 1 2 5; 1 3 7; 2 3 2",
            "distance matrix",
        ),
        (
            "g.txt",
            twins,
            "0 1 0; 0 2 3; 0 3 4; 1 2 3; 1 3 4; 2 3 5",
            "edges of length 0",
        ),
        (
            "g --format matrix",
            "1e-16\n3 0\n4 5 0\n",
            "1 0 3; 2 0 4; 2 1 5",
            "",
        ),
    ]);
    all_refused(&[
        (
            "g.txt",
            "1.1e-16 0.3 0.4\n0.3 0 0.5\n0.4 0.5 0\n",
            &["--format matrix"],
        ),
        (
            "g.txt",
            "0 0.3 0.4\n0.30000000000000004 0 0.5\n0.4 0.5 0\n",
            &["--format matrix"],
        ),
    ]);
}
