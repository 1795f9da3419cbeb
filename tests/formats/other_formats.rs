//! GEXF, JSON, adjacency lists and TNTP; dialects of other formats; and formats that are refused by name.

use crate::support::{Folder, all_read, all_refused, copy, graph, refused};

#[test]
fn dialects_are_read() {
    let banner = "%%MatrixMarket matrix coordinate";
    all_read(&[
        (
            "g.mtx",
            &format!("{banner} real symmetric\n3 3 2\n1 1 -4\n2 1 2.0D+00\n"),
            "2 1 2.0",
            "",
        ),
        (
            "g.mtx",
            &format!("{banner} pattern symmetric\n% 3 3 2\n2 1\n3 2\n"),
            "2 1; 3 2",
            "",
        ),
        (
            "g.mtx",
            &format!("{banner} real symmetric\n% 3 3 2\n2 1 5\n3 2 6\n"),
            "2 1 5; 3 2 6",
            "",
        ),
        (
            "g.mtx",
            &format!("{banner} real symmetric\n% 9 9 9\n3 3 1\n3 2 6\n"),
            "3 2 6",
            "",
        ),
        (
            "g.col",
            "p edge 3 4\ne 1 2\ne 2 3\n",
            "1 2; 2 3",
            "counts each twice",
        ),
        (
            "g",
            "*Partition p\n*Vertices 2\n1\n2\n*Network n\n*Vertices 2\n*Edges\n1 2 5\n",
            "1 2 5",
            "",
        ),
        (
            "g.gml",
            "graph [ node [ id 1 label \"K&ouml;ln\" ] node [ id 2 label \"R&D;\" ] edge [ source 1 target 2 ] ]",
            "Köln R&D;",
            "",
        ),
    ]);
}

#[test]
fn other_graph_formats_are_refused_by_name() {
    all_refused(&[
        ("g.lgl", "# a\nb 2\n", &["LGL"]),
        ("g", "# a\nb 2\n# b\nc 3\n", &["LGL"]),
        ("g", "# 1\n2 7\n3 1\n# 2\n3 5\n", &["LGL"]),
        ("g.tgf", "1 a\n2 b\n#\n1 2\n", &["TGF"]),
        ("g", "1 a\n2 b\n#\n1 2\n", &["TGF"]),
        ("g.sif --unweighted", "a\tpp\tb\n", &["SIF"]),
        (
            "g",
            "/* a\nnote */\n// more\ngraph\n{\n 1 -- 2;\n}\n",
            &["Graphviz"],
        ),
        ("g", "DL n=3\nformat=edgelist1\ndata:\n1 2\n", &["UCINET"]),
        ("g", "LEDA.GRAPH\nstring\nint\n", &["LEDA"]),
        ("g", "nodedef>name VARCHAR\na\n", &["GDF"]),
        ("g.g6", "DQc\n", &["graph6"]),
        (
            "g.txt",
            "a 1\nb {'weight': 2}\n",
            &["multiline adjacency list"],
        ),
    ]);
    all_read(&[
        ("g", "# 1\n1 2\n1 3\n# 2\n2 3\n", "1 2; 1 3; 2 3", ""),
        ("g", "# 1\n2 1\n3 1\n# 2\n3 2\n", "2 1; 3 1; 3 2", ""),
        ("g", "1 2\n2 3\n#\n3 1\n", "1 2; 2 3; 3 1", ""),
        (
            "g.sif --source 1 --target 3 --unweighted",
            "a pp b\n",
            "a b",
            "",
        ),
    ]);
}

#[test]
fn adjacency_lists_have_a_vertex_and_its_neighbours() {
    all_read(&[
        ("g.adjlist", "1 2 3\n2 3 # note\n4\n", "1 2; 1 3; 2 3", ""),
        (
            "g.txt",
            "#script.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n1 2 3\n2\n3\n",
            "1 2; 1 3",
            "adjacency lists",
        ),
        (
            "g.txt",
            "a: b, c\nb: c\nd:\n",
            "a b; a c; b c",
            "adjacency lists",
        ),
        (
            "g.csv --format adjlist --delimiter ;",
            "a;b;c\nb;c\n",
            "a b; a c; b c",
            "",
        ),
    ]);
    let folder = Folder::with("g.txt", "1 2 3\n2 3\n4\n");
    folder.keep_all("g.txt --format adjlist -o s.txt");
    let read = folder.graph("s.txt");
    assert_eq!((read.vertices, &*read.edges), (4, "1 2; 1 3; 2 3"));
    refused("g.txt -o s.adjlist", "1 2 5\n", &["cannot hold weights"]);
}

#[test]
fn adjacency_lists_may_have_a_separator_or_be_printed_by_python() {
    let (edges, networkx) = ("a b; a c; b c", "#x.py\n# GMT Mon\n# \na,b,c\nb,c\nc\n");
    all_read(&[
        ("g.txt", networkx, edges, "adjacency lists"),
        ("g.adjlist", "a;b;c\nb;c\n", edges, ""),
        ("g.adjlist", "a\tb\tc\nb\tc\n", edges, ""),
        ("g.adjlist", "0,0 0,1\n0,1\n", "0,0 0,1", "--delimiter ','"),
        (
            "g.txt",
            "a: ['b', 'c']\n'b': ['c']\n",
            edges,
            "adjacency lists",
        ),
    ]);
    all_refused(&[
        ("g.txt", "a: [('b', 5)]\n", &["line 1", "weights"]),
        ("g.txt", "a: b (5), c (6)\n", &["line 1", "weights"]),
    ]);
}

#[test]
fn tntp_has_arcs_with_lengths_and_is_copied_with_a_new_count() {
    let dropped = "\t2\t1\t900\t6\t3\t0.15;\n";
    let text = format!(
        "<NUMBER OF ZONES> 1\n<NUMBER OF NODES> 4\n<FIRST THRU NODE> 2\n<NUMBER OF LINKS> 3\n<END OF METADATA>\n\n\
         ~ \tInit node \tTerm node \tCapacity \tLength (ft)\tFree Flow Time\tB\t;\n\
         \t1\t2\t900\t5\t4\t0.15\t;\n{dropped}~ a note\n\t2\t3\t800\t7\t2\t0.15\t;\n"
    );
    let read = graph("g", &text);
    assert_eq!((read.vertices, &*read.edges), (4, "1 2 5; 2 3 7"));
    assert!(read.summary.contains("--weight 5") && read.summary.contains("zones below node 2"));
    assert_eq!(
        graph("g --directed --weight free_flow_time", &text).edges,
        "1 2 4; 2 1 3; 2 3 2"
    );
    assert_eq!(
        copy("g", &text),
        text.replace(dropped, "")
            .replace("LINKS> 3", "LINKS> 2")
            .replace("~ a note\n", "")
    );
    refused(
        "g",
        text.replace(dropped, ""),
        &["declares 3 edges, but there are 2"],
    );
    refused(
        "g.tntp",
        "<NUMBER OF ZONES> 2\n<TOTAL OD FLOW> 9\nOrigin 1\n",
        &["files of trips"],
    );
}

#[test]
fn json_is_copied_but_for_the_dropped_edges() {
    let links = [
        r#"{"source": "b", "target": "a", "weight": 9}"#,
        r#"{"weight": 1.50, "source": "a", "target": "b", "x": [1, {}]}"#,
    ];
    let file = |links: &[&str]| {
        let nodes = r#"[{"id": "a", "age": 3}, {"id": "b"}, {"id": "\u00e9"}]"#;
        format!(
            "{{\"graph\": {{\"n\": 1}}, \"links\": [\n  {}\n], \"nodes\": {nodes}}}",
            links.join(",\n  ")
        )
    };
    for order in [
        [links[0], links[1], links[0]],
        [links[1], links[0], links[0]],
    ] {
        assert_eq!(copy("g", file(&order)), file(&links[1..]));
    }
    let read = graph("g", file(&links));
    assert_eq!((read.vertices, &*read.edges), (3, "a b 1.50"));
    assert!(copy("g --output-format gml", file(&links)).contains("label \"a\"\n    age 3\n"));
}

#[test]
fn json_gives_an_end_by_id_by_place_or_as_its_node() {
    all_read(&[
        (
            "g.json",
            r#"{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0, "value": 5}]}"#,
            "b a 5",
            "",
        ),
        (
            "g.json",
            r#"{"nodes": [{"id": 1}, {"id": 0}], "edges": [{"source": 1, "target": 0}]}"#,
            "1 0",
            "",
        ),
        (
            "g.json",
            r#"{"nodes": [{"id": [0, 0]}, {"id": [0,1]}], "edges": [{"source": [0,0], "target": [0, 1]}]}"#,
            "[0,0] [0,1]",
            "",
        ),
        (
            "g.json",
            r#"{"directed": true, "edges": [{"from": {"id": "a"}, "to": "b"}]}"#,
            "a b",
            "--directed",
        ),
    ]);
    all_refused(&[
        (
            "g.json",
            "{\"nodes\": [\"a\"],\n\"edges\": [{\"source\": \"a\", \"target\": \"b\"}]}",
            &["line 2", "no node has the id `b`"],
        ),
        (
            "g.json",
            r#"{"nodes": [{"id": 1}, {"id": "1"}], "edges": []}"#,
            &["two nodes have the id `1`"],
        ),
        ("g.json", r#"{"edges": [{"source": 1}]}"#, &["no `target`"]),
    ]);
}

#[cfg(feature = "io-graphml")]
#[test]
fn gexf_has_defaults_and_is_copied_but_for_the_dropped_edges() {
    let dropped = "\n<edge id='1' source='b' target='a' weight='9' type='directed'/>";
    let text = format!(
        "<gexf xmlns='http://gexf.net/1.3'><graph>\n\
         <attributes class='edge'><attribute id='0' title='kind' type='string'><default>road</default></attribute></attributes>\n\
         <nodes><node id='a' label='Ayr'><viz:position x='1.5' y='2'/></node><node id='b'><nodes><node id='c'/></nodes></node></nodes>\n\
         <edges count='3'>\n<edge id='0' source='a' target='b' weight='2.5'/>{dropped}\n\
         <edge source='b' target='c'><attvalues><attvalue for='0' value='rail'/></attvalues></edge>\n</edges></graph></gexf>\n"
    );
    assert_eq!(
        copy("g", &text),
        text.replace(dropped, "").replace(" count='3'", "")
    );
    assert_eq!(
        copy("g --output-format csv", &text),
        "source,target,weight,kind\na,b,2.5,road\nb,c,1,rail\n"
    );
    assert_eq!(
        graph("g --directed", &text).edges,
        "a b 2.5; b a 2.5; b c 1; c b 1"
    );
    assert!(
        copy("g --output-format json", &text)
            .contains(r#"{"id": "a", "label": "Ayr", "x": 1.5, "y": 2}"#)
    );
    refused(
        "g",
        text.replace(dropped, ""),
        &["declares 3 edges, but there are 2"],
    );
}

#[cfg(feature = "io-graphml")]
#[test]
fn declared_ids_that_differ_stay_apart() {
    let file = |ids: [&str; 2]| {
        format!(
            "<graphml><graph><node id='{0}'/><node id='{1}'/><edge source='{0}' target='{1}'/></graph></graphml>",
            ids[0], ids[1]
        )
    };
    let folder = Folder::with("g.graphml", file(["1", "1.0"]));
    for name in ["s.graphml", "s.gml", "s.json"] {
        folder.keep_all(&format!("g.graphml -o {name}"));
        folder.keep_all(&format!("{name} --report report.json"));
        assert_eq!(
            (folder.reported("vertices"), folder.reported("edges")),
            (2, 1),
            "{name}"
        );
    }
    folder.refuses(
        "g.graphml -o s.csv",
        &["cannot tell the vertices `1` and `1.0` apart"],
    );
    refused(
        "g.graphml",
        file(["a", "a "]),
        &["two nodes have the id `a`"],
    );
}

#[test]
fn a_folder_is_a_column_of_a_table_without_a_header_whatever_its_name() {
    let rows = Folder::with("g/source=web/0.csv", "1,2,5\n").keep_all("g --output-format tsv");
    assert!(rows.ends_with("\n1\t2\t5\tweb\n"), "{rows}");
}

#[test]
fn the_folders_of_a_partitioned_table_are_columns() {
    let folder = Folder::with("g/from=a%20b/year=2020/0.csv", "to,weight\nc,5\n");
    folder.write(
        "g/from=c/year=__HIVE_DEFAULT_PARTITION__/0.csv",
        "to,weight\nd,6\n",
    );
    assert_eq!(
        folder.keep_all("g"),
        "to,weight,from,year\nc,5,a b,2020\nd,6,c,\n"
    );
    folder.write("h/bucket=3/0.csv", "from,to\n1,2\n");
    let (rows, summary) = folder.succeed("h");
    assert!(
        rows == "from,to,bucket\n1,2,3\n" && summary.contains("`bucket`"),
        "{rows}{summary}"
    );
}

#[test]
fn json_may_have_the_words_of_python_for_reals() {
    let links = r#"{"source": "NaN", "target": "a\"", "weight": 2, "rank": NaN},
        {"source": "b", "target": "c", "weight": NaN}, {"source": "c", "target": "d", "weight": Infinity}"#;
    let folder = Folder::with("g.json", format!(r#"{{"links": [{links}]}}"#));
    let kept = folder.keep_all("g.json --missing-weight skip");
    assert_eq!(
        kept,
        format!(r#"{{"links": [{}]}}"#, links.split(",\n").next().unwrap())
    );
}
