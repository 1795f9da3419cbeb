//! Which columns are taken for the ends and the weight.

use crate::support::{copy, graph, refused};

#[test]
fn known_names_are_found_in_any_case_and_place() {
    for (source, target) in [
        ("Source", "TARGET"),
        ("src", "dst"),
        ("~from", "~to"),
        ("u", "v"),
    ] {
        for weight in ["Weight", "length", "dist:int", "distance", "COST", "value"] {
            let read = graph(
                "g.csv",
                format!("id,{weight},{target},kind,{source}\n70,5,2,x,1\n"),
            );
            assert_eq!(read.edges, "1 2 5");
            let used = format!("source `{source}`, target `{target}`, weight `{weight}`");
            assert!(read.summary.contains(&used), "{}", read.summary);
        }
    }
}

#[test]
fn flags_take_names_and_positions() {
    let text = "a,b,c,d\n1,2,3,4\n";
    assert_eq!(
        graph("g.csv --source c --target A --weight d", text).edges,
        "3 1 4"
    );
    assert_eq!(
        graph("g.csv --source 2 --target 4 --weight 1", text).edges,
        "2 4 1"
    );
    assert_eq!(
        graph("g.csv --source 2 --target 3 --unweighted", "9,1,2,x\n").edges,
        "1 2"
    );
    refused(
        "g.csv --source e",
        text,
        &["--source e", "`a`, `b`, `c`, `d`"],
    );
    refused(
        "g.txt --source 9",
        "1 2 3 4\n",
        &["4 columns", "--source 9"],
    );
    refused("g.csv --source a --target 1", text, &["different columns"]);
    refused(
        "g.txt --weight miles",
        "1 2 3\n",
        &["--weight miles", "no header"],
    );
}

#[test]
fn unknown_names_do_when_only_two_columns_could_be_the_ends() {
    assert_eq!(
        graph("g.csv", ",boss_id,staff_id,weight\n0,1,2,5\n").edges,
        "1 2 5"
    );
    assert_eq!(graph("g.csv", "left,right\n1,2\n").edges, "1 2");
    refused("g.csv", "a,b,c\n1,2,3\n", &["--source", "--target"]);
    refused(
        "g.csv",
        "source,weight,note\n1,2,x\n",
        &["--source", "--target"],
    );
}

#[test]
fn ids_and_timestamps_are_not_weights() {
    let read = graph(
        "g.csv",
        "edge_id,source,target,timestamp\n7,1,2,1700000000\n",
    );
    assert_eq!(read.edges, "1 2");
    assert!(
        read.summary.contains("`edge_id`, `timestamp`"),
        "{}",
        read.summary
    );
    let temporal = "1 2 1082040961\n3 4 1082155839\n";
    refused(
        "g.txt",
        temporal,
        &["timestamps", "--unweighted", "--weight 3"],
    );
    assert!(
        graph("g.txt --weight 3", temporal)
            .summary
            .contains("weight column 3")
    );
    assert!(
        graph("g.txt", "# src dst timestamp\n1 2 30\n")
            .summary
            .contains("unweighted")
    );
}

#[test]
fn weights_are_never_dropped_silently() {
    refused(
        "g.csv",
        "source,target,miles\n1,2,30\n",
        &["`miles`", "--weight", "--unweighted"],
    );
    refused(
        "g.csv",
        "source,target,cost,length\n1,2,3,4\n",
        &["`cost`, `length`", "--weight"],
    );
    refused("g.txt", "1 2 3 4\n", &["--weight", "--unweighted"]);
    refused(
        "g.txt",
        "1 2\n".repeat(600) + "2 3 4\n",
        &["line 601", "--weight"],
    );
    let read = graph("g.csv", "source,target,cost,weight\n1,2,3,4\n");
    assert_eq!(read.edges, "1 2 4");
    assert!(read.summary.contains("--weight chooses another"));
}

#[test]
fn empty_weights_name_their_flag() {
    for (name, text) in [
        ("g.csv", "from,to,weight\n1,2,4\n2,3,\n3,4,NA\n"),
        ("g.txt", "\n1 2 4\n2 3\n3 4 nan\n"),
    ] {
        refused(
            name,
            text,
            &["line 3", "--missing-weight skip", "--missing-weight NUMBER"],
        );
        let skipped = graph(&format!("{name} --missing-weight skip"), text);
        assert_eq!((skipped.vertices, &*skipped.edges), (2, "1 2 4"));
        assert!(skipped.summary.contains("skipped for want of a weight: 2"));
        let filled = copy(
            &format!("{name} --missing-weight 2.5 --output-format tsv"),
            text,
        );
        assert!(filled.ends_with("2\t3\t2.5\n3\t4\t2.5\n"), "{filled}");
    }
}

#[test]
fn negative_weights_name_their_flag_which_keeps_the_rows_as_written() {
    let text = "from,to,weight\n1,2,4\n2,3,-1\n";
    refused("g.csv", text, &["line 3", "negative", "--unweighted"]);
    assert_eq!(copy("g.csv --unweighted", text), text);
}

#[test]
fn a_first_row_of_names_is_an_edge_unless_it_is_plainly_a_header() {
    assert_eq!(graph("g.txt", "u v\nv w\n").vertices, 3);
    assert_eq!(graph("g.txt", "u v\n1 2\n").vertices, 2);
    let read = graph("g.csv", "person,friend\nann,bob\n");
    assert!(read.vertices == 4 && read.summary.contains("first row is read as an edge"));
    assert_eq!(
        graph(
            "g.csv --source person --target friend",
            "person,friend\nann,bob\n"
        )
        .edges,
        "ann bob"
    );
}
