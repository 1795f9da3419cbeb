//! Each command on points, and what is refused.

use super::*;
use crate::oracle::{Graph, stretches};
use crate::support::text;

#[test]
fn a_build_is_greedy_on_all_pairs_for_any_workers() {
    for (dimensions, flags) in [
        (1, "--coordinates 1"),
        (2, ""),
        (3, ""),
        (5, "--coordinates 1,2,3,4,5"),
    ] {
        let points = scattered(45, dimensions, 7);
        let folder = folder_of(&points);
        let build = |more: &str| folder.run(&format!("points --points {flags} {more}")).ok();
        let network = build("--stretch 1.25 -w 1");
        assert_greedy(&network, &all_pairs(&points, straight), 1.25);
        assert_eq!(build("--stretch 1.25 -w 3 --verify"), network);
        assert_greedy(&build(""), &all_pairs(&points, straight), 5.0);
    }
}

#[test]
fn ties_go_by_the_ids_as_in_an_edge_list() {
    let points = Vec::from_iter((0..30).map(|at| vec![f64::from(at / 6), f64::from(at % 6)]));
    let id = |index: usize| match index * 7 % 30 {
        number if number % 3 == 0 => format!("v{number}"),
        number => number.to_string(),
    };
    let folder = Folder::new();
    let lines = table(&points, |at, point| {
        format!("{} {} {}", id(at), point[0], point[1])
    });
    folder.write("points", &lines);
    let line = |(u, v, length): Row| format!("{} {} {length}\n", id(u as usize), id(v as usize));
    folder.write(
        "pairs",
        &String::from_iter(all_pairs(&points, straight).into_iter().map(line)),
    );
    let of_points = folder.run("points --points --id 1 --stretch 3.5").ok();
    assert_eq!(
        of_points,
        folder.run("pairs --algorithm greedy --stretch 3.5").ok()
    );
}

#[test]
fn a_budget_and_its_report() {
    let points = scattered(40, 2, 8);
    let (folder, pairs) = (folder_of(&points), all_pairs(&points, straight));
    for (keep, most) in [("70", 70), ("10%", 78)] {
        let run = folder.run(&format!(
            "points --points --keep {keep} --verify --report r.json"
        ));
        let (network, report) = (run.says(0, "of 780 pairs").stdout, folder.json("r.json"));
        let stretch = report["stretch_bound"].as_f64().unwrap();
        assert_greedy(&network, &pairs, stretch);
        assert!(rows(&network).len() <= most && report["kept"] == rows(&network).len());
        assert!(report["vertices"] == 40 && report["edges"] == 780 && report["dimensions"] == 2);
        assert!(report["metric"] == "euclidean" && report["algorithm"] == "greedy");
        assert!(
            report["verification"]["worst_stretch"].as_f64().unwrap() <= stretch * (1.0 + 1e-9)
        );
    }
}

#[test]
fn verify_finds_the_worst_pair_of_any_network() {
    let points = scattered(30, 2, 9);
    let (folder, pairs) = (folder_of(&points), all_pairs(&points, straight));
    let network = Vec::from_iter(
        pairs
            .iter()
            .copied()
            .filter(|&(u, v, _)| v == u + 1 || (u + v) % 7 == 0),
    );
    let all = stretches(&pairs, &network);
    let (&worst, &(u, v, _)) = all
        .iter()
        .zip(&pairs)
        .max_by(|a, b| a.0.total_cmp(b.0))
        .unwrap();
    let verify = |stretch: f64, flags: &str| {
        folder.run(&format!(
            "verify points network --points --stretch {stretch} --report r.json {flags}"
        ))
    };
    let lines = |line: fn(&Row) -> String| String::from_iter(network.iter().map(line));
    for (file, flags) in [
        (text(&network), ""),
        (
            lines(|(u, v, _)| format!("{v} {u}\n{u} {v}\n{u} {u}\n")),
            "",
        ),
        (
            lines(|(u, v, length)| format!("{u}.0 {v}.0 {length:.7e}\n")),
            "",
        ),
        (lines(|(u, v, _)| format!("{u} {v} 1\n")), "--unweighted"),
        (
            lines(|(u, v, length)| format!("{length} {u} {v}\n")),
            "--source 2 --target 3 --weight 1",
        ),
    ] {
        folder.write("network", &file);
        verify(worst * 1.001, flags).says(0, &format!("between {u} and {v}"));
        verify(worst * 0.999, flags).says(1, &format!("the worst pair, {u} and {v} at"));
        let report = folder.json("r.json");
        assert!((report["worst_stretch"].as_f64().unwrap() / worst - 1.0).abs() < 1e-9);
        assert_eq!(
            report["worst_pair"],
            serde_json::json!([u.to_string(), v.to_string()])
        );
        assert!(report["holds"] == false && report["checked_edges"] == 435);
    }
    let too_long = format!("0 1 {}\n", pairs[0].2 * 1.000002);
    for (more, cause) in [
        ("3 30 1\n", "ends at 30, which is no point"),
        ("Ayr 3 1\n", "ends at Ayr, which is no point"),
        (&too_long, "edge 0 1 has length"),
    ] {
        folder.write("network", &(text(&network) + more));
        verify(1000.0, "").says(1, cause);
        assert_eq!(folder.json("r.json")["holds"], false);
    }
    folder.write("network", "0 1\n");
    verify(1000.0, "").says(1, "has no path");
}

#[test]
fn distances_are_those_along_the_spanner() {
    let mut points = scattered(25, 2, 10);
    points.push(points[4].clone());
    let folder = folder_of(&points);
    let spanner = Graph::of(&rows(&folder.run("points --points --stretch 1.4").ok()));
    let run = folder.run("distance points --points --stretch 1.4 --all -w 3 --report r.json");
    let answers = rows(&run.says(0, "at most 1.4 times").stdout);
    assert_eq!(answers.len(), 26 * 26);
    for (u, v, distance) in answers {
        assert!((distance - spanner.distances(u)[&v]).abs() < 1e-9);
    }
    assert_eq!(folder.json("r.json")["edges"], 325);

    let named = "name,x,y\nNew York,0,0\nBath,4,0\n7,4,3\n";
    let run = folder.feed(
        "distance - --points --id name --stretch 1.5 --from 7 --paths",
        named,
    );
    assert!(run.ok().ends_with("7 \"New York\" 7 7 Bath \"New York\"\n"));
    assert_eq!(
        folder.feed("distance - --points --all", "3 4\n").ok(),
        "0 0 0\n"
    );
}

#[test]
fn inspect_shows_how_points_are_read() {
    let table = "city,lng,lat,people\nSan José,-84,10,3\nB,2.5,-7,4\nC,-84,10,5\n";
    let shown = Folder::new()
        .feed("inspect - --points --id city", table)
        .ok();
    let expected = "\
format       CSV
columns      latitude `lat`, longitude `lng`, id `city`
not used     `people`
first points \"San José\" at 10 -84
             B at -7 2.5
             C at 10 -84
points       3, of which 1 in the place of an earlier one
pairs        3
metric       on the sphere, with lengths in kilometres
latitude     -7 to 10
longitude    -84 to 2.5
";
    assert_eq!(shown, expected);
}

#[test]
fn one_point_or_none_has_no_edges() {
    let folder = Folder::new();
    for table in ["x,y\n", "x,y\n1,2\n"] {
        folder.write("p.csv", table);
        for output in ["out.txt", "out.csv", "out.json", "out.svg"] {
            folder
                .run(&format!("p.csv --points --verify -o {output}"))
                .says(0, "kept 0 of 0");
        }
        for output in ["out.txt", "out.csv", "out.json"] {
            folder
                .run(&format!("verify p.csv {output} --points --stretch 1"))
                .ok();
        }
    }
}

#[test]
fn what_cannot_apply_is_refused_with_the_reason() {
    let folder = folder_of(&scattered(5, 2, 11));
    folder.write("graph", "1 2\n");
    for (arguments, reason) in [
        ("points --points --directed", "the same both ways"),
        (
            "verify points graph --points --stretch 2 --directed",
            "the same both ways",
        ),
        ("inspect points --points --directed", "the same both ways"),
        (
            "distance points --points --all --algorithm clusters",
            "only the greedy",
        ),
        ("points --points --preset apsp", "only the greedy"),
        ("points --points --detours d.txt", "no detours"),
        ("points --points --parts -o out.txt", "the whole network"),
        (
            "points --points --transform log",
            "the distance between its points",
        ),
        (
            "verify points graph --points --stretch 2 --transform log",
            "the distance between",
        ),
        (
            "points --points --weight 3",
            "the distance between its points",
        ),
        (
            "points --points --unweighted",
            "the distance between its points",
        ),
        (
            "points --points --missing-weight skip",
            "the distance between its points",
        ),
        ("points --points --source 1", "has no ends"),
        ("points --points --zeros gaps", "no matrix"),
        ("points --points --format svg", "only written"),
        ("points --points -o out.tsp", "cannot be converted"),
        ("points --points --report points", "it is an input"),
        ("points --points -o points", "it is an input"),
        ("points --points -o out --report out", "the same place"),
        ("backbone points --points", "all their pairs"),
        ("watch points --points", "changing edges"),
        ("watch --metric sphere", "changing edges"),
        ("--points", "needs an input"),
        ("graph --metric sphere", "goes with --points"),
        ("inspect graph --id 1", "goes with --points"),
        (
            "verify graph graph --stretch 2 --coordinates 1,2",
            "goes with --points",
        ),
        ("graph --output-format geojson", "only for --points"),
    ] {
        folder.run(arguments).says(2, reason);
    }
    assert_eq!(folder.names(), ["graph", "points"]);
    folder
        .run("points --points --seed 3")
        .says(0, "--seed has no effect");
    for (command, has_points) in [
        ("", true),
        ("distance", true),
        ("backbone", false),
        ("watch", false),
    ] {
        let help = folder.run(&format!("{command} --help")).ok();
        assert_eq!(help.contains("--coordinates"), has_points, "{command}");
    }
}

#[test]
#[ignore = "needs ../shared/graphs"]
fn the_cities_of_geonames_are_read() {
    let cities = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../shared/graphs/cities.csv.gz"
    );
    let folder = Folder::new();
    let shown = folder
        .run(&format!("inspect {cities} --points --id geonameid"))
        .ok();
    assert!(
        shown.contains("234,908, of which 109 in the place"),
        "{shown}"
    );
    folder
        .run(&format!("inspect {cities} --points --id name"))
        .says(2, "is repeated");
    folder.run(&format!("inspect {cities}")).says(2, "--points");
}
