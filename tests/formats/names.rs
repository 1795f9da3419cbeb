//! Two names that become one vertex, and one name that becomes two.

use crate::support::{Folder, all_read, all_refused};

const MERGED: &str = "trimmed to one vertex, such as `a` (1 in all)";

#[test]
fn trimming_that_merges_two_names_gets_a_notice() {
    let links = r#"{"links": [{"source": "a", "target": "b"}, {"source": " a", "target": "c"}]}"#;
    all_read(&[
        ("g.csv", "from,to\n\"a\",b\n\" a\",c\n", "a b; a c", MERGED),
        ("g.csv", "from,to\n\"a \",b\nc,\" a\"\n", "a b; c a", MERGED),
        ("g.txt", "a b 1\n\"a \" c 1\n", "a b 1; a c 1", MERGED),
        (
            "g.csv",
            "from,to\n1,2\n\" 1\",3\n",
            "1 2; 1 3",
            "such as `1`",
        ),
        ("g.json", links, "a b; a c", MERGED),
        // One spelling throughout merges nothing, and blanks outside quotes are padding.
        ("g.csv", "from,to\n\" a\",b\nc,\" a\"\n", "a b; c a", ""),
        ("g.csv", "from,to\na,b\n a ,c\n", "a b; a c", ""),
    ]);
    let nodes = r#"{"nodes": [{"id": "a"}, {"id": " a"}], "links": []}"#;
    all_refused(&[("g.json", nodes, &["two nodes have the id `a`", "trimmed"])]);
}

#[test]
fn names_are_compared_across_workers() {
    let filler = String::from_iter((0..3000).map(|n| format!("é{n},é{}\n", n + 1)));
    let folder = Folder::with(
        "g.csv",
        format!("from,to\na,Zürich\n{filler}\" a\",Zu\u{308}rich\n"),
    );
    for workers in [1, 3] {
        let summary = folder.succeed(&format!("g.csv -w {workers}")).1;
        assert!(summary.contains(MERGED), "{summary}");
        assert!(
            summary.contains("`Zürich`, are written in two forms of Unicode"),
            "{summary}"
        );
    }
}

#[test]
fn too_many_padded_names_to_follow_up_get_a_notice() {
    let rows = String::from_iter((0..5000).map(|n| format!("\"v{n} \",hub\n")));
    let summary = Folder::with("g.csv", format!("from,to\n{rows}"))
        .succeed("inspect g.csv")
        .0;
    assert!(
        summary.contains("many names have blanks around them"),
        "{summary}"
    );
}

#[test]
fn one_form_of_unicode_needs_no_notice() {
    let text = "from,to\nZu\u{308}rich,Genève\nBern,Zu\u{308}rich\n";
    all_read(&[(
        "g.csv",
        text,
        "Zu\u{308}rich Genève; Bern Zu\u{308}rich",
        "",
    )]);
}

#[test]
fn ends_in_json_that_could_be_names_or_positions_get_a_notice() {
    let text = r#"{"nodes": [{"name": 1}, {"name": 2}, {"name": 3}], "links": [{"source": 1, "target": 2}]}"#;
    all_read(&[
        ("g.json", text, "2 3", "--source id"),
        ("g.json --source id", text, "1 2", ""),
        ("g.json --source position", text, "2 3", ""),
        (
            "g.json --source position",
            &text.replace("name", "id"),
            "2 3",
            "",
        ),
    ]);
    all_refused(&[(
        "g.json --source position",
        &text.replace("\"target\": 2", "\"target\": 3"),
        &["positions"],
    )]);
}
