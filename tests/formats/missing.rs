//! A missing value is never a vertex or a weight.

use crate::support::{Folder, all_read, all_refused, copy, graph};

#[test]
fn a_mark_for_no_value_is_no_end_among_numbers() {
    for mark in ["NA", "\\N", "NULL", "nan", "None", "<NA>", "#N/A", ".", "?"] {
        let causes = ["line 3", &format!("`{mark}`")];
        all_refused(&[
            (
                "g.csv",
                &format!("from,to,cost\n1,2,2\n1,{mark},1\n3,{mark},1\n"),
                &causes,
            ),
            ("g.txt", &format!("1.0 2.0\n2.0 3.0\n3.0 {mark}\n"), &causes),
        ]);
    }
    all_refused(&[("g.adjlist", "1 2 3\n2 3 NA\n", &["`NA`"])]);
}

#[test]
fn the_first_such_row_is_named_whatever_the_workers_and_files() {
    let rows =
        |range: std::ops::Range<u32>| String::from_iter(range.map(|n| format!("{n} {}\n", n + 1)));
    let folder = Folder::with("parts/a.txt", rows(0..3000));
    folder.write(
        "parts/b.txt",
        rows(0..2500) + "7 NA\n" + &rows(0..2500) + "NULL 8\n",
    );
    for workers in [1, 3] {
        folder.refuses(
            &format!("parts -w {workers}"),
            &["b.txt, line 2501", "`NA`"],
        );
    }
}

#[test]
fn among_names_only_what_nothing_is_called_is_refused() {
    all_read(&[
        ("g.csv", "from,to\nZA,NA\nNA,BW\n", "ZA NA; NA BW", ""),
        (
            "g.json",
            r#"{"nodes": [{"id": 1}, {"id": "NA"}], "links": [{"source": 1, "target": "NA"}]}"#,
            "1 NA",
            "",
        ),
    ]);
    all_refused(&[
        (
            "g.csv",
            "from,to\nZA,NA\nZA,#REF!\n",
            &["line 3", "spreadsheet's error"],
        ),
        (
            "g.tsv",
            "from\tto\nash\tbirch\n\\N\tash\n",
            &["line 3", "missing"],
        ),
    ]);
}

#[test]
fn a_spreadsheets_error_is_a_missing_weight() {
    let text = "from,to,cost\na,b,2\nb,c,#DIV/0!\n";
    all_refused(&[
        (
            "g.csv",
            text,
            &["line 3", "spreadsheet's error", "--missing-weight skip"],
        ),
        (
            "g.csv",
            "from,to,km\na,b,#VALUE!\n",
            &["whether the weights are in `km`"],
        ),
    ]);
    all_read(&[
        ("g.csv --missing-weight skip", text, "a b 2", "skipped"),
        (
            "g.csv --missing-weight 7",
            text,
            "a b 2; b c 7",
            "given the weight",
        ),
    ]);
}

/// Each link is `init_node,term_node,capacity,length,free_flow_time,b`.
fn tntp(links: &[&str]) -> String {
    let head = format!(
        "<NUMBER OF NODES> 3\n<NUMBER OF LINKS> {}\n<END OF METADATA>\n",
        links.len()
    );
    let rows = String::from_iter(links.iter().map(|link| format!(",{link},;\n")));
    (head + "~,init_node,term_node,capacity,length,free_flow_time,b,;\n" + &rows).replace(',', "\t")
}

#[test]
fn an_empty_cell_in_tntp_moves_no_other() {
    let text = tntp(&["1,3,0,9,,0.15", "1,2,,7,2,0.15", "2,3,900,8,3,"]);
    assert_eq!(graph("g.tntp", &text).edges, "1 3 9; 1 2 7; 2 3 8");
    assert_eq!(
        graph("g.tntp --weight 5 --missing-weight skip", &text).edges,
        "1 2 2; 2 3 3"
    );
    assert_eq!(copy("g.tntp", &text), text);
    let aligned = tntp(&["1,2,,900,7,2,0.15", "2,3,900,,8,3,0.15"]);
    assert_eq!(graph("g.tntp", aligned).edges, "1 2 7; 2 3 8");
    all_refused(&[
        ("g.tntp --weight 5", &text, &["line 5", "missing"]),
        (
            "g.tntp",
            &tntp(&["1,2,900,7,2,0.15", "2 3 8 3 0.15"]),
            &["line 6", "5 fields"],
        ),
    ]);
}

#[test]
fn nodes_in_tntp_may_keep_their_own_ids() {
    let read = graph(
        "g.tntp",
        tntp(&["501,720,900,2,7,1", "720,2000000011,900,3,inf,1"]),
    );
    assert_eq!(
        (read.vertices, &*read.edges),
        (3, "501 720 2; 720 2000000011 3")
    );
    let four = tntp(&["1,2,900,2,7,1", "3,9,900,3,7,1"]);
    all_refused(&[("g.tntp", &four, &["line 6", "outside"])]);
}
