//! Each format's own rules, and the mistakes that readers of it have been known to make.

use crate::support::{Folder, copy, graph, refused};

#[test]
fn matrix_market_takes_a_banner_with_one_percent_sign_and_mends_it() {
    let text =
        "%MatrixMarket matrix coordinate pattern symmetric \n% note\n\n4 4 3\n2 1\n3 3\n3 2\n";
    let mended = "%%MatrixMarket matrix coordinate pattern symmetric\n% note\n4 4 2\n2 1\n3 2\n";
    assert_eq!(copy("g", text), mended);
    assert_eq!(graph("g", text).vertices, 4);
}

#[test]
fn matrix_market_pattern_entries_weigh_one() {
    let folder = Folder::with(
        "g.mtx",
        "%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n2 3\n",
    );
    folder.write("ones.txt", "1 2 1\n2 3 1\n");
    let (_, summary) = folder.succeed("verify g.mtx ones.txt --stretch 1");
    assert!(summary.contains("read as undirected"));
}

#[test]
fn matrix_market_with_only_a_diagonal_has_no_edges() {
    let banner = "%%MatrixMarket matrix coordinate real symmetric\n";
    let text = format!("{banner}2 2 2\n1 1 1.0\n2 2 3e2\n");
    assert_eq!(copy("g.mtx", &text), format!("{banner}2 2 0\n"));
    assert_eq!(graph("g.mtx", &text).vertices, 2);
}

#[test]
fn matrix_market_may_be_oblong_dense_or_complex() {
    let banner = "%%MatrixMarket matrix";
    let oblong = format!("{banner} coordinate integer general\n2 3 2\n1 1 5\n2 3 6\n");
    assert_eq!(graph("g.mtx", oblong).edges, "L1 R1 5; L2 R3 6");
    let dense = format!("{banner} array real symmetric\n3 3\n0\n1.5\n0\n0\n2\n0\n");
    assert_eq!(graph("g.mtx", dense).edges, "2 1 1.5; 3 2 2");
    let complex = format!("{banner} coordinate complex hermitian\n2 2 1\n2 1 3 4\n");
    refused("g.mtx", &complex, &["--unweighted"]);
    assert_eq!(copy("g.mtx --unweighted", &complex), complex);
}

#[test]
fn metis_takes_any_fmt_and_ncon() {
    for (flags, prefix) in [
        ("", ""),
        ("10", "9 "),
        ("010 3", "9 8 7 "),
        ("100", "6 "),
        ("110 2", "6 9 8 "),
    ] {
        let text = format!("3 2 {flags}\n{prefix}2\n{prefix}1 3\n{prefix}2\n");
        assert_eq!(graph("g.graph", &text).edges, "1 2; 2 3", "{flags}");
        assert!(copy("g.graph", &text).ends_with(&text[text.find('\n').unwrap()..]));
    }
    for (flags, prefix) in [("1", ""), ("001", ""), ("11", "9 "), ("111 2", "6 9 8 ")] {
        let text = format!("3 2 {flags}\n{prefix}2 5\n{prefix}1 5 3 4\n{prefix}2 4\n");
        assert_eq!(graph("g.graph", text).edges, "1 2 5; 2 3 4", "{flags}");
    }
}

#[test]
fn metis_takes_tabs_comments_and_blank_lines_for_isolated_vertices() {
    let text = "% note\n5\t2\n\n3\t4\n% within\n2\n2\t\n\n";
    for name in ["g.graph", "g"] {
        let read = graph(name, text);
        assert_eq!((read.vertices, &*read.edges), (5, "2 3; 2 4"));
    }
    assert_eq!(copy("g.graph", text), "5 2\n\n3 4\n2\n2\n\n");
    refused(
        "g.graph",
        "3 1\n2\n3\n\n",
        &["vertices 1 and 2 must list each other"],
    );
}

#[test]
fn dimacs_gains_no_vertex_zero_and_loses_no_isolated_vertex() {
    let text = "c roads\np sp 5 3\na 1 2 7\nc within\na 2 1 7\na 2 3 1\n";
    let read = graph("g", text);
    assert!(read.vertices == 5 && read.summary.contains("read as undirected"));
    assert!(copy("g.gr", text).starts_with("c roads\np sp 5 2\n"));
    let nodes = copy("g.gr --output-format pajek", text);
    assert!(nodes.starts_with("*Vertices 5\n1 \"1\"\n") && !nodes.contains("\"0\""));
    refused("g.gr", "p sp 2 1\na 0 1 7\n", &["line 2", "`0`", "1 to 2"]);
}

#[test]
fn dimacs_keeps_its_vertex_lines_and_may_lack_tags() {
    let clique = "p col 3 2\nn 1 9\ne 1 2\ne 2 3\nn 3 4\n";
    assert_eq!(copy("g.clq", clique), clique);
    assert_eq!(graph("g.gr", "p tw 3 2\n1 2\n2 3\n").edges, "1 2; 2 3");
}

#[test]
fn steinlib_keeps_its_other_sections() {
    let text = "33d32945 STP File\nSection Comment\nName \"x\"\nEnd\n\nSection Graph\nNodes 4\nEdges 3\n\
                E 1 2 5\ne 2 1 6\nE 2 3 1\nEnd\n\nSECTION Terminals\nTerminals 1\nT 4\nEND\n\nEOF\n";
    assert_eq!(
        copy("g", text),
        text.replace("e 2 1 6\n", "").replace("Edges 3", "Edges 2")
    );
    assert_eq!(graph("g", text).vertices, 4);
}

#[test]
fn konect_keeps_the_sides_of_a_bipartite_graph_apart() {
    let text = "% bip unweighted\n% 3 2 2\n1 1\n1 2\n2 1\n";
    let read = graph("out.x", text);
    assert_eq!((read.vertices, &*read.edges), (4, "L1 R1; L1 R2; L2 R1"));
    assert_eq!(copy("out.x", text), text);
}

#[test]
fn konect_timestamps_are_not_weights() {
    let text = "% asym posweighted\n1 2  5 1700000001\n2 1  6 1600000001\n";
    assert_eq!(graph("out.x", text).edges, "1 2 5");
    assert_eq!(
        copy("out.x --output-format csv", text),
        "source,target,weight,timestamp\n1,2,5,1700000001\n"
    );
    assert_eq!(
        graph("out.x", "% sym unweighted\n1 2 1700000001\n").edges,
        "1 2"
    );
}

#[test]
fn graphalytics_has_its_vertices_in_a_second_file() {
    let folder = Folder::with("g.e", "2 3 0.5\n");
    folder.write("g.v", "2\n3\n9\n");
    for input in ["g.e", "g.v g.e"] {
        assert_eq!(folder.graph(input).vertices, 3);
    }
    folder.keep_all("g.e -o h.e");
    assert_eq!(
        [folder.text("h.e"), folder.text("h.v")],
        ["2 3 0.5\n", "2\n3\n9\n"]
    );
}

#[test]
fn snap_comments_give_notices() {
    let read = graph(
        "g.txt",
        "# Directed graph\n# Nodes: 2 Edges: 3\n# FromNodeId\tToNodeId\n1\t2\n",
    );
    assert!(read.summary.contains("read as undirected") && read.summary.contains("3 edges"));
}

#[test]
fn networkx_edge_lists_have_dictionaries() {
    let text = "a b {'colour': 'red', 'weight': 2}\nb c {'weight': np.float64(0.5)}\n";
    assert_eq!(
        copy("g.txt --output-format csv", text),
        "source,target,weight\na,b,2\nb,c,0.5\n"
    );
    assert_eq!(copy("g.txt", text), text);
    assert_eq!(copy("g.txt", "1 2 {}\n"), "1 2 {}\n");
}

#[test]
fn gml_names_vertices_by_label_and_is_copied_but_for_the_dropped_edges() {
    let dropped = "\n edge [ source 1 target 0 value 9 ]";
    let text = format!(
        "Creator \"x [\"\ngraph\n[\n # note\n directed 1\n edge [ source 0 target 1 value 2.5 graphics [ width 3 ] ]\
         {dropped}\n node [ id 0 label \"A&amp;&#233;\" ]\n node [ id 1 label \"B\" ]\n node [ id 2 label \"C\" ]\n]\n"
    );
    let read = graph("g", &text);
    assert_eq!((read.vertices, &*read.edges), (3, "A&é B 2.5"));
    assert_eq!(copy("g", &text), text.replace(dropped, ""));
    assert_eq!(graph("g --source id", &text).edges, "0 1 2.5");
    assert_eq!(graph("g", text.replace("\"C\"", "\"B\"")).edges, "0 1 2.5");
    refused(
        "g",
        text.replace("id 1", "id 7"),
        &["line 6", "no node has the id `1`"],
    );
}

#[test]
fn a_dropped_gml_edge_does_not_join_its_line_to_a_comment() {
    let text = "graph [ node [ id 1 ] # note\n edge [ source 1 target 1 ] ]";
    assert_eq!(copy("g.gml", text), "graph [ node [ id 1 ] # note\n ]");
}

#[test]
fn pajek_has_pairs_lists_and_matrices() {
    let vertices = "*Network x\n*Vertices 4\n1 \"a\" 0.1 0.2 box\n2 b\n3 \"c\"\n4 \"d\"\n";
    for (edges, read) in [
        ("*Arcs\n1 2 2.5 c Blue\n*Edges\n2 3\n", "a b 2.5; b c 1"),
        ("*Edgeslist\n1 2 3\n", "a b; a c"),
        (
            "*Matrix\n0 2 0 0\n0 0 3 0\n0 0 0 0\n0 0 0 0\n",
            "a b 2; b c 3",
        ),
    ] {
        let folder = Folder::with("g", format!("{vertices}{edges}"));
        folder.keep_all("g -o h");
        for found in [folder.graph("g"), folder.graph("h")] {
            assert_eq!((found.vertices, &*found.edges), (4, read));
        }
    }
    assert_eq!(
        copy("g.net", "*vertices 3\n*arcslist\n1 1 2\n"),
        "*vertices 3\n*arcslist\n1 2\n"
    );
}

#[cfg(feature = "io-graphml")]
#[test]
fn graphml_has_defaults_entities_nesting_and_declared_encodings() {
    let dropped = "\n<edge source=\"c\" target=\"c\"/>";
    let text = format!(
        "<?xml version='1.0' encoding='UTF-8'?>\n<!-- note -->\n<graphml>\n\
         <key id='d0' for='edge' attr.name='weight' attr.type='double'><default>7</default></key>\n\
         <graph edgedefault='directed'>\n<node id='a&amp;é'/><node id='b'><graph><node id='c'/></graph></node>\n\
         <edge source='a&amp;é' target='b'><data key='d0'> &#49;<![CDATA[.5]]> </data></edge>{dropped}\n\
         <edge source='b' target='c'/><node id='alone'/>\n</graph></graphml>\n"
    );
    let read = graph("g.xml", &text);
    assert_eq!((read.vertices, &*read.edges), (4, "a&é b 1.5; b c 7"));
    let latin: Vec<u8> = text
        .replace("UTF-8", "ISO-8859-1")
        .chars()
        .map(|c| c as u8)
        .collect();
    assert_eq!(copy("g.xml", latin), text.replace(dropped, ""));
    refused(
        "g.xml",
        text.replace(dropped, "<hyperedge/>"),
        &["line 7", "hyperedges"],
    );
}

#[cfg(feature = "io-parquet")]
#[test]
fn parquet_with_unexpected_names_is_read_or_refused_but_never_empty() {
    let folder = Folder::with("g.csv", "p,q,r\n1,2,3\n");
    let flags = "--source p --target q --weight r";
    folder.keep_all(&format!("g.csv {flags} -o g.parquet"));
    folder.refuses("g.parquet", &["`p`, `q`, `r`", "--source", "--target"]);
    assert_eq!(folder.graph(&format!("g.parquet {flags}")).edges, "1 2 3");
    assert_eq!(folder.graph("g.parquet --weight r").edges, "1 2 3");
}
