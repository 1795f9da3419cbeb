//! Thousands separators never shrink a weight, or hide a column of weights, in silence.

use crate::support::{all_read, all_refused, graph};

#[test]
fn a_comma_beside_decimal_points_is_no_decimal_comma() {
    all_refused(&[
        (
            "g.csv",
            "source;target;weight\na;b;1,200\nb;c;850.5\n",
            &["line 2", "thousands"],
        ),
        (
            "g.csv",
            "source;target;weight\na;b;850,5\nb;c;1.200\n",
            &["line 3", "thousands"],
        ),
        (
            "g.csv",
            ";a;b;c\na;0;1,200;2.5\nb;1,200;0;3\nc;2.5;3;0\n",
            &["line 2", "thousands"],
        ),
    ]);
}

#[test]
fn a_mark_that_only_the_semicolons_explain_gets_a_notice() {
    all_read(&[
        (
            "g.csv",
            "source;target;weight\na;b;1,200\nb;c;850\n",
            "a b 1.200; b c 850",
            "thousands",
        ),
        (
            "g.csv",
            "source;target;weight\na;b;1,200\nb;c;0,5\n",
            "a b 1.200; b c 0.5",
            "",
        ),
        (
            "g.csv",
            ";a;b\na;0;1.200\nb;1.200;0\n",
            "a b 1.200",
            "thousands",
        ),
    ]);
    let late = format!("source;target;weight\n{}b;c;1,200\n", "a;b;5\n".repeat(600));
    assert!(
        graph("g.csv", late)
            .summary
            .contains("could set thousands apart: 1")
    );
}

#[test]
fn a_point_that_stands_out_among_whole_numbers_gets_a_notice() {
    all_read(&[
        (
            "g.tsv",
            "a\tb\t2\nb\tc\t1.200\n",
            "a b 2; b c 1.200",
            "thousands",
        ),
        (
            "g.csv",
            "a,b,850\nb,c,1.234\n",
            "a b 850; b c 1.234",
            "thousands",
        ),
        ("g.csv", "a,b,1\nb,c,1.414\n", "a b 1; b c 1.414", ""),
        (
            "g.csv",
            "a,b,2.000\nb,c,1.200\n",
            "a b 2.000; b c 1.200",
            "",
        ),
    ]);
}

#[test]
fn a_sign_does_not_make_a_comma_decimal() {
    all_refused(&[("g.tsv", "a\tb\t+1,200\nb\tc\t+850\n", &["thousands"])]);
}

#[test]
fn grouped_digits_are_numbers_that_cannot_be_read() {
    for number in [
        "1,200.5",
        "1.200,5",
        "1.200.300",
        "12,34,567",
        "1 200",
        "1'200.5",
        "1\u{202f}200,5",
    ] {
        let rows = format!("a;b;{number}\nb;c;{number}\n");
        let links = format!(r#"{{"links": [{{"source": 1, "target": 2, "km": "{number}"}}]}}"#);
        all_refused(&[
            (
                "g.csv",
                &format!("source;target;km\n{rows}"),
                &["`km`", "thousands"],
            ),
            (
                "g.csv",
                &format!("source;target;weight\n{rows}"),
                &["line 2", "thousands"],
            ),
            (
                "g.csv",
                &format!("a;b;{number}\nc;d;5\n"),
                &["line 1", "thousands"],
            ),
            ("g.json", &links, &["`km`", "thousands"]),
        ]);
    }
}
