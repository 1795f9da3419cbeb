//! Files that a guess could misread. Each is read rightly, with a notice if there is a doubt, or refused.

use crate::support::{Folder, all_read, all_refused, copy, graph, refused};

const ROUTES: &str = "2B,410,AER,2965,KZN,2990,,0,CR2\n2B,410,ASF,2966,KZN,2990,,0,CR2\n2B,410,CEK,2968,OVB,4078,,0,CR2\n";

#[test]
fn ends_are_found_by_what_their_names_say() {
    all_read(&[
        (
            "g.csv",
            "start_station_id,end_station_id,trips,minutes,distance\n1,2,7,20,5\n",
            "1 2 5",
            "",
        ),
        (
            "g.csv",
            "ride_id,start_time,end_time,startStation,endStation,cost\nr1,08:00,09:00,a,b,5\n",
            "a b 5",
            "--source",
        ),
        ("g.csv", "to_port,from_port,distance\na,b,5\n", "b a 5", ""),
        (
            "g.csv",
            "city_a,city_b,lanes,toll,distance\na,b,2,0,5\n",
            "a b 5",
            "",
        ),
        (
            "g.csv",
            "pair_id,gene1,gene2,weight\n7,x,y,5\n8,y,z,6\n",
            "x y 5; y z 6",
            "",
        ),
        (
            "g.csv",
            "from_name,from_stop_id,to_name,to_stop_id,cost\nAyr,1,Bath,2,5\n",
            "1 2 5",
            "`from_stop_id`, `to_stop_id`",
        ),
        (
            "g.csv",
            "boss,staff,dept_id,weight\na,b,4,5\n",
            "a b 5",
            "--source",
        ),
        (
            "g.csv",
            "trip_id,boss,staff,weight\n4,a,b,5\n",
            "a b 5",
            "--source",
        ),
        ("g.csv", "weight,boss,staff\n5,1,2\n", "1 2 5", "--source"),
        (
            "g.txt --weight combined_score",
            "protein1 protein2 combined_score\na b 5\n",
            "a b 5",
            "",
        ),
    ]);
}

#[test]
fn ends_may_look_like_fractions() {
    all_read(&[
        (
            "g.tsv",
            "lanes\tfrom\tto\tweight\tkind\n2\t0,1\t0,2\t5\tx\n",
            "0,1 0,2 5",
            "",
        ),
        (
            "g.csv",
            "lanes,source,target,weight,kind\n2,1.1,1.2,5,x\n",
            "1.1 1.2 5",
            "",
        ),
        (
            "g.csv",
            "year;i;j;weight\n2003;0,0;0,1;5\n1999;0,1;0,2;6\n",
            "0,0 0,1 5; 0,1 0,2 6",
            "`i`, `j`",
        ),
    ]);
}

#[test]
fn ends_are_never_what_is_left_over() {
    let shown = "--source user_id --target friend_id reads `1` to `2`, `2` to `3`";
    all_refused(&[
        (
            "g.csv",
            "trips,kind,userId,itemId,distance\n2,air,5,3,3\n14,air,3,1,5\n",
            &["--source userId --target itemId"],
        ),
        (
            "g.csv",
            "town,road,from,to,weight\nx,y,1.5,2.5,5\n",
            &["--source town"],
        ),
        (
            "g.csv --unweighted",
            "user_id,friend_id,likes,messages\n1,2,7,20\n2,3,9,40\n",
            &[shown],
        ),
        (
            "g.csv",
            "user_id,item,rating\n1,2,5\n2,3,4\n",
            &["--source", "--target"],
        ),
        (
            "g.csv",
            "team,rival,goals_a,goals_b,weight\nx,y,1,2,5\n",
            &["--source team --target rival"],
        ),
        (
            "g.csv",
            "name,boss,from,to,weight\nx,y,2020-01-01,2021-01-01,5\n",
            &["--source name"],
        ),
        (
            "g.txt",
            "from_stop_id,to_stop_id,transfer_type,min_transfer_time\na,b,2,60\n",
            &["--weight min_transfer_time reads `a` to `b` of `60`"],
        ),
        (
            "g.csv",
            ":START_ID(Person)|:END_ID(Forum)\n1|1\n1|2\n",
            &["Person", "Forum", "--source"],
        ),
    ]);
}

#[test]
fn advice_for_a_file_without_a_header_leads_to_the_right_graph() {
    let advice = "--source 3 --target 5 --unweighted";
    for flags in ["", "--unweighted", "--weight 8"] {
        refused(
            &format!("routes.dat {flags}"),
            ROUTES,
            &["--source 3 --target 5", "`AER` to `KZN`"],
        );
    }
    assert_eq!(
        graph(&format!("routes.dat {advice}"), ROUTES).edges,
        "AER KZN; ASF KZN; CEK OVB"
    );
    all_refused(&[
        (
            "g.txt",
            "0 1 2 7\n1 2 3 8\n",
            &["--source 2 --target 3 --weight 4 reads `1` to `2` of `7`"],
        ),
        (
            "g.txt --weight 4",
            "0 1 2 7\n1 2 3 8\n",
            &["--source 2 --target 3 --weight 4"],
        ),
        (
            "g.txt",
            "a likes b\nc likes d\n",
            &["--source 1 --target 3 --unweighted reads `a` to `b`"],
        ),
        (
            "g.txt --unweighted",
            "a likes b\nb knows c\n",
            &["--source 1 --target 3"],
        ),
        (
            "g.txt --unweighted",
            "1 -> 2\n2 -> 3\n",
            &["--source 1 --target 3"],
        ),
        (
            "g.txt",
            "1 2 3 4\n2 3\n3\n4\n",
            &["--format adjlist reads `1` to `2`, `1` to `3`"],
        ),
    ]);
    all_read(&[
        (
            "g.txt --weight 3",
            "1 31 4 1260759144\n1 29 3 1260759179\n2 31 1 1260759182\n",
            "1 31 4; 1 29 3; 2 31 1",
            "columns 1 and 2",
        ),
        (
            "g.txt --unweighted",
            "0 1 2\n1 1 3\n2 1 4\n3 1 5\n4 2 3\n5 2 4\n6 2 5\n7 3 4\n8 3 5\n9 4 5\n",
            "0 1; 1 1; 2 1; 3 1; 4 2",
            "columns 1 and 2",
        ),
        (
            "g.txt",
            "# id boss staff\n0 70 80\n",
            "0 70 80",
            "columns 1 and 2",
        ),
        ("g.txt --unweighted", "a b road\nb c rail\n", "a b; b c", ""),
    ]);
}

#[test]
fn a_header_is_told_from_an_edge() {
    all_read(&[
        (
            "g.csv --weight 3",
            "source,target,2020\na,b,5\n",
            "a b 5",
            "--no-header",
        ),
        (
            "g.csv --weight 2021",
            "from,to,2020,2021\na,b,5,6\n",
            "a b 6",
            "--no-header",
        ),
        ("g.txt", "from to 5\nto be 6\n", "from to 5; to be 6", ""),
        ("g.csv", "0,1\na,b\nb,c\n", "a b; b c", "--no-header"),
        (
            "g.csv",
            ",0,1,2\n0,a,b,5\n1,b,c,6\n",
            "a b 5; b c 6",
            "--no-header",
        ),
        ("g.csv", "0,1,2\n1,2,5\n", "0 1 2; 1 2 5", "--header"),
        (
            "g.csv --header",
            "0,1,2\n1,2,2\n2,3,3\n",
            "1 2 2; 2 3 3",
            "",
        ),
        ("g.csv --header", "ann,bob\ncat,dan\n", "cat dan", ""),
        (
            "g.csv --no-header",
            "source,target\na,b\n",
            "source target; a b",
            "",
        ),
        ("g.csv", "drug1,drug2\nx,y\n", "x y", "--no-header"),
        (
            "g.csv",
            "CDK1,CDK2\nTP53,MDM2\n",
            "CDK1 CDK2; TP53 MDM2",
            "--header",
        ),
        (
            "g.csv",
            "user1,user2\nuser3,user4\n",
            "user1 user2; user3 user4",
            "--header",
        ),
        (
            "g.csv",
            "node1,node2\nnode2,node3\n",
            "node1 node2; node2 node3",
            "--header",
        ),
        (
            "g.csv",
            "X,Y\nX,1\n1,2\n2,3\nY,3\n",
            "X Y; X 1; 1 2; 2 3; Y 3",
            "",
        ),
        (
            "g.txt",
            "Three ferry routes\n\nport isle weight\na b 5\nb c 6\nc d 7\n",
            "a b 5; b c 6; c d 7",
            "",
        ),
        (
            "g.txt",
            "0 1\n70 80\n80 90\n70 90\n",
            "0 1; 70 80; 80 90; 70 90",
            "--header",
        ),
        ("g.txt", "left right\n1 2\n2 3\n", "1 2; 2 3", "--no-header"),
        (
            "g.csv --source a --target b",
            "a,b\na,b\nb,c\n",
            "a b; b c",
            "",
        ),
    ]);
    refused("g.csv --header --no-header", "a,b\n", &["--no-header"]);
}

#[test]
fn a_header_that_comes_again_is_skipped() {
    let far = format!("from,to\n{}\u{feff}from,to\r\nb,c\n", "a,b\n".repeat(600));
    all_read(&[
        (
            "g.csv",
            "source,target\na,b\nsource,target\nb,c\n",
            "a b; b c",
            "repeat the header, and are skipped: 1",
        ),
        (
            "g.txt",
            "from to cost\n1 2 5\nfrom to cost\n2 3 6\n",
            "1 2 5; 2 3 6",
            "repeat the header",
        ),
        ("g.csv", &far, "a b; b c", "repeat the header"),
    ]);
}

#[test]
fn counts_above_the_edges_are_no_edge() {
    let pairs = || (1..=5).flat_map(|u| (u + 1..=5).map(move |v| format!("{u} {v}")));
    let complete = format!("5 10\n{}\n", pairs().collect::<Vec<_>>().join("\n"));
    all_read(&[
        (
            "g.txt",
            "3 2\n1 2 5\n2 3 6\n",
            "1 2 5; 2 3 6",
            "--no-header",
        ),
        ("g.txt", "3 2\n1 2\n2 3\n", "3 2; 1 2; 2 3", "counts"),
    ]);
    for (text, edges) in [
        ("3 2\n1 2 5\n2 3 6\n", 2),
        ("3\n2\n0 1 5\n1 2 6\n", 2),
        ("3 3 2\n1 2\n2 3\n", 2),
        ("3\n0 1\n1 2\n", 2),
        (&complete, 10),
    ] {
        let folder = Folder::with("g.txt", text);
        assert_eq!(folder.keep_all("g.txt --report report.json"), text);
        assert_eq!(folder.reported("edges"), edges, "{text}");
    }
    assert_eq!(
        copy("g.txt", "3 3\n1 2 5\n2 1 6\n2 3 1\n"),
        "3 2\n1 2 5\n2 3 1\n"
    );
}

#[test]
fn the_row_names_of_r_are_no_ends() {
    let edges = |name: &str, text: &str| copy(&format!("{name} --output-format tsv"), text);
    let expected = "\tfrom\tto\tweight\n1\t7\t8\t5\n2\t8\t9\t6\n";
    assert_eq!(
        edges(
            "g.txt",
            "\"from\" \"to\" \"weight\"\n\"1\" 7 8 5\n\"2\" 8 9 6\n"
        ),
        expected
    );
    assert_eq!(
        edges("g.csv", "from,to,weight\n1,7,8,5\n2,8,9,6\n"),
        expected
    );
    assert_eq!(
        edges("g.csv", "\"V1\",\"V2\"\n\"1\",7,8\n\"2\",8,9\n"),
        "\tV1\tV2\n1\t7\t8\n2\t8\t9\n"
    );
    refused(
        "g.txt",
        "from to\n1 7 8\n2 8 9\n",
        &["--source 2 --target 3 --unweighted reads `7` to `8`"],
    );
}

#[test]
fn marks_within_names_are_no_separators() {
    all_read(&[
        (
            "g.txt",
            "TP|71 MD|41\nMD|41 AT|47\n",
            "TP|71 MD|41; MD|41 AT|47",
            "--delimiter '|'",
        ),
        (
            "g.txt",
            "0,0 0,1\n0,1 1,1\n",
            "0,0 0,1; 0,1 1,1",
            "--delimiter ','",
        ),
        ("g.txt", "(0,0) (0,1) 5\n", "(0,0) (0,1) 5", ""),
        (
            "g.csv",
            "a b 1,5\nb c 2,5\n",
            "a b 1.5; b c 2.5",
            "--delimiter",
        ),
        (
            "g.csv --format edges",
            "0,0 0,1\n0,1 1,1\n",
            "0,0 0,1; 0,1 1,1",
            "",
        ),
        ("g.txt --delimiter :", "a:b:5\n", "a b 5", ""),
        ("g.txt --delimiter tab", "a,b\tc\n", "a,b c", ""),
    ]);
    let (_, summary) = Folder::with("g.csv", "0,0 0,1\n0,1 1,1\n").succeed("g.csv");
    assert!(summary.contains("--format edges"), "{summary}");
    all_refused(&[
        (
            "g.txt",
            "0,0 0,1\n",
            &[
                "--format edges reads `0,0` to `0,1`",
                "--delimiter ',' reads `0` to `0 0`",
            ],
        ),
        ("g.txt", "(1,2)\n(2,3)\n", &["parentheses"]),
        ("g.txt", "[1, 2, 5],\n[2, 3, 6],\n", &["brackets"]),
        ("g.txt", "(0, 0) (0, 1) {}\n", &["parentheses"]),
        ("g.txt --delimiter .", "1.2\n", &["cannot separate"]),
    ]);
}

#[test]
fn dictionaries_may_be_python_or_json() {
    let rows = |name: &str, text: &str| copy(&format!("{name} --output-format tsv"), text);
    for (name, text) in [
        ("g.csv", "a b {'weight': 5, 'kind': 'x'}\n"),
        ("g.txt", "a b {\"weight\": 5}\n"),
        (
            "g.txt",
            "a b {'note': \"'weight': 9\", 'old': {'weight': 8}, 'weight': 5}\n",
        ),
    ] {
        assert_eq!(
            rows(name, text),
            "source\ttarget\tweight\na\tb\t5\n",
            "{text}"
        );
    }
    let late = format!("{}b c {{'km': 5}}\n", "a b {}\n".repeat(600));
    refused("g.txt", &late, &["line 601", "`km`", "--weight"]);
    assert_eq!(
        rows("g.txt --weight km --missing-weight skip", &late),
        "source\ttarget\tkm\nb\tc\t5\n"
    );
}

#[test]
fn comments_are_told_from_names() {
    all_read(&[
        (
            "g.csv",
            "from,to,weight\na,b,5\n# a,c,1\n",
            "a b 5",
            "skipped as comments",
        ),
        (
            "g.txt",
            "#rust amy 3\namy bob 2\n",
            "amy bob 2",
            "skipped as comments",
        ),
        (
            "g.txt",
            "amy bob 2\n#go bob 1\n",
            "amy bob 2",
            "skipped as comments",
        ),
        ("g.txt", "# two words\n#source target\n1 2\n", "1 2", ""),
    ]);
    for (arguments, text) in [
        ("g.csv", "from,to\n#go,bob\n"),
        ("g.txt --delimiter space", "#go bob\n"),
    ] {
        let (rows, summary) = Folder::with(&arguments[..5], text)
            .succeed(&format!("{arguments} --output-format tsv"));
        assert!(
            rows.ends_with("\"#go\"\tbob\n") && summary.contains("read as edges"),
            "{rows}{summary}"
        );
    }
}

#[test]
fn whole_numbers_are_one_vertex_however_they_are_written() {
    for (text, vertices) in [
        ("99999 1e+05\n100000 100001\n", 3),
        ("-1.0 2\n2.0 3\n-1 4\n", 4),
        (
            "1.000000000000000000e+00 2.000000000000000000e+00\n2 3\n",
            3,
        ),
        ("1e5 100000\n", 2),
        ("1e+05 100000\nx 1\n", 4),
    ] {
        let folder = Folder::with("g.txt", text);
        assert_eq!(folder.graph("g.txt").vertices, vertices, "{text}");
        assert_eq!(
            folder
                .keep_all("g.txt --output-format gml")
                .matches("node")
                .count() as u64,
            vertices,
            "{text}"
        );
    }
}

#[test]
fn weights_may_be_written_in_other_ways() {
    all_read(&[
        (
            "g.csv",
            "from;to;weight\na;b;1.200\nb;c;850\n",
            "a b 1.200; b c 850",
            "`1.200`",
        ),
        (
            "g.csv",
            "from;to;weight\na;b;1.200\nb;c;0.5\n",
            "a b 1.200; b c 0.5",
            "",
        ),
        (
            "g.csv --missing-weight skip",
            "from,to,dist\n1,2,5\n1,3,Inf\n",
            "1 2 5",
            "skipped for want of a weight: 1",
        ),
        (
            "g.csv",
            "from,to,dist\n1,2,2.5D+00\n2,3,0x1.8p+1\n",
            "1 2 2.5; 2 3 3.0",
            "",
        ),
    ]);
    refused(
        "g.csv",
        "from,to,dist\n1,3,Inf\n",
        &["infinite", "--missing-weight skip"],
    );
}

#[test]
fn numbers_on_edges_are_never_dropped_in_silence() {
    let gml = |attribute: &str| {
        format!("graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 {attribute} ] ]")
    };
    let json =
        |attribute: &str| format!(r#"{{"links": [{{"source": 1, "target": 2, {attribute}}}]}}"#);
    all_refused(&[
        ("g.gml", &gml("miles \"30\""), &["--weight miles"]),
        ("g.gml", &gml("road [ km 30 ]"), &["--weight road.km"]),
        ("g.json", &json(r#""toll": "30""#), &["--weight toll"]),
        (
            "g.json",
            &json(r#""attributes": {"weight": 30}"#),
            &["--weight attributes.weight"],
        ),
    ]);
    let sparse = format!("from,to,km\n{}1,2,30\n", "1,2,\n".repeat(600));
    all_read(&[
        ("g.gml", &gml("label \"30\""), "1 2", "`label`"),
        (
            "g.gml",
            &gml("graphics [ width 3 ]"),
            "1 2",
            "`graphics.width`",
        ),
        ("g.gml", &gml("kind \"road\""), "1 2", ""),
        ("g.net", "*Vertices 2\n*Edges\n1 2 w 3\n", "1 2", "`width`"),
        (
            "g.csv",
            "from,to,length_text\n1,2,30 km\n",
            "1 2",
            "`length_text`",
        ),
        ("g.csv", &sparse, "1 2", "`km`"),
    ]);
}

#[cfg(feature = "io-graphml")]
#[test]
fn graphml_keeps_weights_wherever_they_are() {
    let file = |keys: &str, edge: &str| {
        format!("<graphml>{keys}<graph><edge source='a' target='b'{edge}</edge></graph></graphml>")
    };
    let keyed = |name: &str, kind: &str, value: &str| {
        file(
            &format!("<key id='k' for='edge' attr.name='{name}' attr.type='{kind}'/>"),
            &format!("><data key='k'>{value}</data>"),
        )
    };
    let drawn = file(
        "<key id='d' for='edge' yfiles.type='edgegraphics'/>",
        "><data key='d'><y:Line><y:EdgeLabel>5</y:EdgeLabel></y:Line></data>",
    );
    all_read(&[
        ("g.graphml", &file("", " weight='5'>"), "a b 5", ""),
        (
            "g.graphml",
            &keyed("weight", "float", "0x1.8p+1"),
            "a b 3.0",
            "",
        ),
        (
            "g.graphml",
            &keyed("zip", "string", "12345"),
            "a b",
            "`zip`",
        ),
        ("g.graphml", &drawn, "a b", "`label`"),
        ("g.graphml --weight label", &drawn, "a b 5", ""),
    ]);
    all_refused(&[
        (
            "g.graphml",
            &keyed("dist.km", "double", "5"),
            &["--weight dist.km"],
        ),
        (
            "g.graphml",
            &keyed("miles", "string", "5"),
            &["--weight miles"],
        ),
    ]);
}

#[test]
fn text_that_is_recoded_is_announced_wherever_it_is() {
    let late = [
        b"from,to,note\n",
        &b"1,2,x\n".repeat(20_000)[..],
        b"2,3,caf\xe9\n3,4,y\n4,5,z\n",
    ]
    .concat();
    for (name, text) in [
        ("g.csv", &late[..]),
        ("g.csv", b"from,to,caf\xe9\n1,2,x\n"),
        ("g.gr", b"c caf\xe9\np sp 2 1\na 1 2 5\n"),
        ("g.gml", b"graph [ comment \"caf\xe9\" ]"),
    ] {
        assert!(graph(name, text).summary.contains("Windows-1252"), "{name}");
    }
}

#[test]
fn a_first_row_apart_from_the_graph_is_noted() {
    all_read(&[
        (
            "g.txt",
            "actor movie\nn0 m1\n",
            "actor movie; n0 m1",
            "--header",
        ),
        (
            "g.txt",
            "who whom\nal bo\nbo cy\n",
            "who whom; al bo; bo cy",
            "--header",
        ),
        (
            "g.txt",
            "di ed\nal bo\ncy flo\n",
            "di ed; al bo; cy flo",
            "",
        ),
    ]);
}

#[test]
fn a_header_may_end_in_a_number() {
    let (edges, skipped) = ("a b 5; b c 6", "--no-header");
    all_read(&[
        ("g.csv", "level_0,level_1,0\na,b,5\nb,c,6\n", edges, skipped),
        ("g.csv", ",,0\na,b,5\nb,c,6\n", edges, skipped),
        ("g.csv", ",gene,0\na,b,5\nb,c,6\n", edges, skipped),
        (
            "g.csv",
            ",level_0,level_1,0\n0,a,b,5\n1,b,c,6\n",
            edges,
            skipped,
        ),
        (
            "g.csv",
            "actor,film,0\na,b,5\n",
            "actor film 0; a b 5",
            "--header",
        ),
        (
            "g.csv",
            "home,away,2019\na,b,5\n",
            "home away 2019; a b 5",
            "--header",
        ),
        (
            "g.csv",
            "home,away,7\n1,2,5\n",
            "home away 7; 1 2 5",
            "--header",
        ),
        ("g.csv", "x,y,7\na,b,5\n", "x y 7; a b 5", ""),
        (
            "g.csv",
            "level_0,level_1,0\nlevel_1,level_2,5\n",
            "level_0 level_1 0; level_1 level_2 5",
            "",
        ),
    ]);
}

#[test]
fn dashes_below_a_header_are_no_edge() {
    all_read(&[
        ("g.txt", "src  dst\n---  -----\n1    2\n", "1 2", "--header"),
        (
            "g.csv",
            "src,dst,cost\n---,---,----\n1,2,5\n",
            "1 2 5",
            "--header",
        ),
        (
            "g.csv --header",
            "src,dst\n--,---\n1,2\n",
            "-- ---; 1 2",
            "",
        ),
    ]);
    assert_eq!(copy("g.csv", "src,dst\n---,---\n1,2\n"), "src,dst\n1,2\n");
    let folder = Folder::with("g.txt", "-- ---\n1 2\n");
    folder.keep_all("g.txt -o s.csv");
    assert_eq!(folder.graph("s.csv").edges, "-- ---; 1 2");
}

#[test]
fn ends_that_share_a_field_are_noted() {
    let advice = "--source 1 --target 2";
    all_read(&[
        ("g", "a-b 5\nb-c 6\nc-a 7\n", "a-b 5; b-c 6; c-a 7", advice),
        ("g", "a b: 5\nb a: 6\n", "a b: 5; b a: 6", advice),
        (
            "g.tsv",
            "1\t2,3\n2\t3,1\n3\t1,2\n",
            "1 2,3; 2 3,1; 3 1,2",
            advice,
        ),
        (
            "g --source 1 --target 2",
            "a-b 5\nb-a 6\n",
            "a-b 5; b-a 6",
            "",
        ),
        (
            "g",
            "1-2 2-1\n3-4 4-3\n2-3 1-1\n",
            "1-2 2-1; 3-4 4-3; 2-3 1-1",
            "",
        ),
        ("g", "GO:1 5\nGO:2 6\n", "GO:1 5; GO:2 6", ""),
    ]);
}
