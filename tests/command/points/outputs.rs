//! The network as a graph, as GeoJSON and as a drawing.

use serde_json::{Value, json};

use super::*;

/// Ids that a format could take for something else.
const AWKWARD: [&str; 8] = [
    "<b>&amp;</b>",
    "=1+1",
    "007",
    "1e5",
    "São \"Tomé\", \\",
    "source",
    "#1",
    "true",
];

fn with_ids(ids: &[&str]) -> Folder {
    let quoted = |index: usize| ids[index].replace('"', "\"\"");
    let line = |index, point: &[f64]| format!("\"{}\",{},{}", quoted(index), point[0], point[1]);
    let folder = Folder::new();
    let lines = table(&scattered(ids.len(), 2, 5), line);
    folder.write("p.csv", &format!("name,x,y\n{lines}"));
    folder
}

#[test]
fn every_graph_format_verifies_when_it_is_read_back() {
    let mut points = scattered(25, 2, 2);
    points.extend([
        points[3].clone(),
        vec![1e-7, 0.0],
        vec![0.0, 0.0],
        vec![3e17, 0.0],
    ]);
    let folder = folder_of(&points);
    let mut extensions = vec![
        "txt", "csv", "tsv.gz", "konect", "mtx", "gr", "stp", "graph",
    ];
    extensions.extend(["gml", "net", "json", "adjlist"]);
    extensions.extend(
        cfg!(feature = "graphml")
            .then_some(["graphml", "gexf"])
            .into_iter()
            .flatten(),
    );
    extensions.extend(cfg!(feature = "parquet").then_some("parquet"));
    let edges = rows(&folder.run("points --points --stretch 1.3").ok()).len();
    for extension in extensions {
        let run = folder.run(&format!("points --points --stretch 1.3 -o out.{extension}"));
        let lacks_lengths = ["graph", "adjlist"].contains(&extension);
        assert_eq!(
            run.says(0, "").stderr.contains("has no lengths"),
            lacks_lengths
        );
        let run = folder.run(&format!(
            "verify points out.{extension} --points --stretch 1.3"
        ));
        run.says(0, "holds for all 406 pairs")
            .says(0, &format!("29 vertices, {edges} edges"));
    }
    let nodes = &folder.json("out.json")["nodes"];
    assert_eq!(nodes[28], json!({"id": 28, "x": 3e17, "y": 0.0}));
}

#[test]
fn ids_read_back_or_are_refused_before_the_build() {
    let folder = with_ids(&AWKWARD);
    let build =
        |output: &str| folder.run(&format!("p.csv --points --id name --stretch 1.1 {output}"));
    let mut outputs = vec!["out.csv", "out.tsv", "out.json", "out.gml", "out"];
    outputs.extend(cfg!(feature = "graphml").then_some("out.graphml"));
    outputs.extend(cfg!(feature = "parquet").then_some("out.parquet"));
    for output in outputs {
        build(&format!("-o {output}")).ok();
        let run = folder.run(&format!(
            "verify p.csv {output} --points --id name --stretch 1.1"
        ));
        run.says(0, "holds for all 28 pairs");
    }
    let csv = build("").ok();
    assert!(
        csv.starts_with("source,target,length\n") && csv.contains("'=1+1"),
        "{csv}"
    );
    for output in ["bad.txt", "bad.mtx"] {
        let run = build(&format!("-o {output} --verify")).says(2, "cannot hold the name");
        assert!(!run.stderr.contains("verified") && !folder.path(output).exists());
    }
    // The first edge looks like a header.
    let folder = with_ids(&["from", "to"]);
    folder.run("p.csv --points --id name -o out.txt").ok();
    folder
        .run("verify p.csv out.txt --points --id name --stretch 1")
        .ok();
}

fn features(folder: &Folder, input: &str, flags: &str) -> Vec<Value> {
    let run = folder.feed(
        &format!("- --points --output-format geojson {flags}"),
        input,
    );
    let collection: Value = serde_json::from_str(&run.ok()).unwrap();
    assert_eq!(collection["type"], "FeatureCollection");
    collection["features"].as_array().unwrap().clone()
}

#[test]
fn geojson_has_the_longitude_first_and_is_cut_at_the_antimeridian() {
    let folder = Folder::new();
    for (places, kind, coordinates) in [
        (
            "10,20\n30,-40",
            "LineString",
            json!([[20.0, 10.0], [-40.0, 30.0]]),
        ),
        (
            "10,350\n30,5",
            "LineString",
            json!([[-10.0, 10.0], [5.0, 30.0]]),
        ),
        (
            "10,180\n30,-170",
            "LineString",
            json!([[-180.0, 10.0], [-170.0, 30.0]]),
        ),
        (
            "10,170\n30,-180",
            "LineString",
            json!([[170.0, 10.0], [180.0, 30.0]]),
        ),
        (
            "10,175\n30,-165",
            "MultiLineString",
            json!([
                [[175.0, 10.0], [180.0, 15.0]],
                [[-180.0, 15.0], [-165.0, 30.0]]
            ]),
        ),
        (
            "30,195\n10,175",
            "MultiLineString",
            json!([
                [[-165.0, 30.0], [-180.0, 15.0]],
                [[180.0, 15.0], [175.0, 10.0]]
            ]),
        ),
    ] {
        let [feature] = &features(&folder, places, "--metric sphere")[..] else {
            panic!("two points have one edge");
        };
        assert_eq!(feature["type"], "Feature");
        assert_eq!(
            feature["geometry"],
            json!({"type": kind, "coordinates": coordinates})
        );
    }
    let in_space = json!({
        "type": "Feature",
        "properties": {"source": 0, "target": 1, "length": 900.0},
        "geometry": {"type": "LineString", "coordinates": [[-300.0, 0.0, 0.0], [0.0, 600.0, 600.0]]},
    });
    assert_eq!(features(&folder, "-300 0 0\n0 600 600\n", ""), [in_space]);
    assert!(features(&folder, "1 2\n", "").is_empty());
    let run = folder.feed(
        "- --points --coordinates 1,2,3,4 -o out.geojson",
        "1 2 3 4\n",
    );
    run.says(2, "at most three");
}

#[test]
fn ids_stay_text_in_geojson() {
    for ids in [&AWKWARD[..], &["7", "x", "8"], &["9007199254740993", "1"]] {
        let folder = with_ids(ids);
        let features = features(&folder, &folder.read("p.csv"), "--id name");
        let ends = features
            .iter()
            .flat_map(|edge| ["source", "target"].map(|end| &edge["properties"][end]));
        let found = std::collections::BTreeSet::from_iter(ends.map(|end| end.as_str().unwrap()));
        assert_eq!(found, ids.iter().copied().collect());
    }
}

/// What an SVG file shows.
#[cfg(feature = "graphml")]
#[derive(Default)]
struct Drawing {
    size: Vec<f64>,
    lines: Vec<Vec<f64>>,
    dots: Vec<[f64; 2]>,
    titles: Vec<String>,
}

#[cfg(feature = "graphml")]
fn drawing(svg: &str) -> Drawing {
    use quick_xml::events::Event;

    let (mut reader, mut drawing) = (quick_xml::Reader::from_str(svg), Drawing::default());
    let numbers = |text: &str| {
        Vec::from_iter(
            text.split([' ', 'L'])
                .map(|word| word.parse::<f64>().unwrap()),
        )
    };
    loop {
        let tag = match reader.read_event().unwrap() {
            Event::Start(tag) | Event::Empty(tag) => tag,
            Event::Eof => return drawing,
            _ => continue,
        };
        let value = |name: &str| {
            tag.try_get_attribute(name)
                .unwrap()
                .unwrap()
                .value
                .to_string()
        };
        match tag.name().as_ref() {
            "svg" => drawing.size = numbers(&value("viewBox"))[2..].to_vec(),
            "path" => drawing
                .lines
                .extend(value("d").split('M').skip(1).map(numbers)),
            "circle" => drawing
                .dots
                .push(["cx", "cy"].map(|name| numbers(&value(name))[0])),
            "title" => {
                let text = reader.read_text(tag.name()).unwrap();
                (drawing.titles).push(quick_xml::escape::unescape(&text).unwrap().into_owned());
            }
            other => assert!(["g", "rect"].contains(&other), "{other}"),
        }
    }
}

#[test]
#[cfg(feature = "graphml")]
fn a_drawing_shows_each_edge_to_scale_with_north_up() {
    for scale in [1e-100, 1.0, 1e100] {
        let scaled = |point: Point| vec![point[0] * scale, point[1] * scale / 2.0];
        let points = Vec::from_iter(scattered(30, 2, 3).into_iter().map(scaled));
        let folder = folder_of(&points);
        folder.run("points --points --stretch 1.3 -o out.svg").ok();
        let Drawing {
            size, lines, dots, ..
        } = drawing(&folder.read("out.svg"));
        let edges = rows(&folder.run("points --points --stretch 1.3").ok());
        let line = |&(u, v, _): &Row| [dots[u as usize], dots[v as usize]].concat();
        assert_eq!(lines, Vec::from_iter(edges.iter().map(line)));
        let factor = straight(&dots[0], &dots[1]) / straight(&points[0], &points[1]);
        for (dot, point) in dots.iter().zip(&points) {
            let east = dots[0][0] + factor * (point[0] - points[0][0]);
            let south = dots[0][1] - factor * (point[1] - points[0][1]);
            assert!(straight(dot, &[east, south]) < size[0] / 1000.0);
            assert!((0..2).all(|axis| (0.0..size[axis]).contains(&dot[axis])));
        }
    }
}

#[test]
#[cfg(feature = "graphml")]
fn a_drawing_keeps_ids_as_text_and_wraps_around_the_globe() {
    let folder = with_ids(&AWKWARD);
    folder.run("p.csv --points --id name -o out.svg").ok();
    assert_eq!(drawing(&folder.read("out.svg")).titles, AWKWARD);
    let draw = |places: &str| {
        let flags = "- --points --metric sphere --stretch 1.2 --output-format svg";
        drawing(&folder.feed(flags, places).ok())
    };
    // Of the four edges around the equator, one is cut.
    let ring = draw("0 -135\n0 -45\n0 45\n0 135\n");
    assert_eq!(ring.lines.len(), 5);
    assert!(
        ring.lines
            .iter()
            .all(|line| (line[0] - line[2]).abs() < ring.size[0] / 3.0)
    );
    let fiji = draw("-17 178\n-16 -179\n");
    assert!(fiji.lines.len() == 1 && fiji.dots[0][0] < fiji.dots[1][0]);
    assert_eq!(draw("5 5\n5 5\n").dots.len(), 2);
}
