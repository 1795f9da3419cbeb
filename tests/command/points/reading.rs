//! Tables of points as people write them, and bad ones.

use std::io::Write;

use super::*;

/// The spanner at stretch 1.2 of the points (0, 0), (4.5, 0), (4.5, -6) and (-1.5, 0).
const NETWORK: &str = "0 1 4.5\n0 2 7.5\n0 3 1.5\n1 2 6\n";

#[test]
fn every_spelling_of_a_table_gives_the_same_network() {
    for (name, flags, text) in [
        ("p", "", "0 0\n4.5 0\n4.5 -6\n-1.5 0"),
        (
            "p.txt",
            "",
            "  0\t0\n\n45e-1   0 # east\n+4.5 -6.\n-1.5D+00 0\n",
        ),
        ("p.txt", "", "0,0 0,0\n4,5 0,0\n4,5 -6,0\n-1,5 0,0\n"),
        ("p.csv", "", "0,0 0,0\n4,5 0,0\n4,5 -6,0\n-1,5 0,0\n"),
        ("p.txt", "", "0, 0\n4.5, 0\n4.5, -6\n-1.5, 0\n"),
        ("p.txt", "", "0 0\n4.5 0\n4.5 \u{2212}6\n\u{2212}1.5 0\n"),
        ("p.txt", "", "4\n0 0\n4.5 0\n4.5 -6\n-1.5 0\n"),
        (
            "p.txt",
            "",
            "Wells with x and y\n\nx y\n0 0\n4.5 0\n4.5 -6\n-1.5 0\n",
        ),
        (
            "p.txt",
            "",
            "# name y x\na 0 0\nb 0 4.5\nc -6 4.5\nd 0 -1.5\n",
        ),
        (
            "p.txt",
            "",
            "x\tnote\ty\n0\t\t0\n4.5\tnew\t0\n4.5\t\t-6\n-1.5\t\t0\n",
        ),
        (
            "p.txt",
            "",
            "\"x\" \"y\"\n\"1\" 0 0\n\"2\" 4.5 0\n\"3\" 4.5 -6\n\"4\" -1.5 0\n",
        ),
        (
            "p.csv",
            "",
            "\u{feff}X,Y\r\n0,0\r\n4.5,0\r\n4.5,-6\r\n-1.5,0\r\n",
        ),
        ("p.csv", "", "x,y\r0,0\r4.5,0\r4.5,-6\r-1.5,0\r"),
        ("p.csv", "", "x;y\n0;0\n4,5;0\n4,5;-6\n-1,5;0\n"),
        ("p.csv", "", "sep=;\n0;0\n4,5;0\n4,5;-6\n-1,5;0\n"),
        (
            "p.csv",
            "",
            "\"x\",\"y\"\n\"0\",\"0\"\n\"4,5\",\"0\"\n\"4,5\",\"-6\"\n\"-1,5\",\"0\"\n",
        ),
        (
            "p.csv",
            "",
            "Wells,,\n,,\nname,x (m),y (m)\na,0,0\n,,\n\"b,\nc\",4.5,0\nd,4.5,-6\n#e,-1.5,0\n",
        ),
        (
            "p.csv",
            "",
            "# a \"note, \"open\nx,y,\n0,0,\n#9,9,\n4.5,0\n\u{feff}x,y,\n# so,\"it\n4.5,-6,\n-1.5,0,\n",
        ),
        ("p.csv", "", ",0,1\n0,0,0\n1,4.5,0\n2,4.5,-6\n3,-1.5,0\n"),
        ("p.csv", "--header", "0,1\n0,0\n4.5,0\n4.5,-6\n-1.5,0\n"),
        ("p.csv", "", "x|y\n--|--\n0|0\n4.5|0\n4.5|-6\n-1.5|0\n"),
        ("p.csv", "--delimiter :", "0:0\n4.5:0\n4.5:-6\n-1.5:0\n"),
        (
            "p.csv",
            "",
            "POINT_Z,POINT_X,POINT_Y\n0,1,0\n4.5,1,0\n4.5,1,-6\n-1.5,1,0\n",
        ),
        (
            "p.csv",
            "--coordinates east,North",
            "x,East,north\n9,0,0\n8,4.5,0\n7,4.5,-6\n1,-1.5,0\n",
        ),
        (
            "p.csv",
            "--coordinates 2,3",
            "name,e,n\na,0,0\nb,4.5,0\nc,4.5,-6\nd,-1.5,0\n",
        ),
        (
            "p.csv",
            "--coordinates 2,3",
            "a b,0,0,\nb,4.5,0,x\nc,4.5,-6,\nd,-1.5,0,\n",
        ),
        (
            "p.csv",
            "--metric euclidean",
            "lat,lon\n0,0\n0,4.5\n-6,4.5\n0,-1.5\n",
        ),
        (
            "p.txt",
            "--id 1",
            "0.0 0 0\n1.0 4.5 0\n2.0 4.5 -6\n3.0 -1.5 0\n",
        ),
    ] {
        let folder = Folder::new();
        folder.write(name, text);
        let run = folder.run(&format!("{name} --points --stretch 1.2 {flags}"));
        assert_eq!(run.stdout, NETWORK, "{text:?}: {}", run.stderr);
    }
}

#[test]
fn packed_piped_and_split_tables_are_read() {
    let (folder, text) = (Folder::new(), "x,y\n0,0\n4.5,0\n4.5,-6\n-1.5,0\n");
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    gzip.write_all(text.as_bytes()).unwrap();
    std::fs::write(folder.path("p.csv.gz"), gzip.finish().unwrap()).unwrap();
    let units = std::iter::once(0xfeff).chain(text.encode_utf16());
    let utf16 = Vec::from_iter(units.flat_map(u16::to_le_bytes));
    std::fs::write(folder.path("wide.csv"), utf16).unwrap();
    std::fs::create_dir(folder.path("parts")).unwrap();
    folder.write("parts/1.csv", "x,y\n0,0\n4.5,0\n");
    folder.write("parts/2.csv", "");
    folder.write("parts/3.csv", "y,x\n-6,4.5\n0,-1.5\n");
    for input in ["p.csv.gz", "wide.csv", "parts", "-", ""] {
        let run = folder.feed(&format!("{input} --points --stretch 1.2"), text);
        assert_eq!(run.ok(), NETWORK, "{input}");
    }
    folder.write("parts/4.csv", "x,y\n1,1\n2,nan\n");
    folder.run("parts --points").says(2, "4.csv, line 3");
    folder.write("parts/4.csv", "lat,lon\n1,1\n");
    folder
        .run("parts --points")
        .says(2, "cannot be parts of one table");
}

#[test]
fn rows_run_on_from_one_block_to_the_next() {
    let note = |index: usize| "a line\n".repeat(if index == 70 { 50_000 } else { index });
    let points = Vec::from_iter((0..400).map(|index| vec![f64::from(index)]));
    let lines = table(&points, |index, point| {
        format!("\"{}\",{}", note(index), point[0])
    });
    let folder = Folder::new();
    folder.write("p.csv", &format!("note,at\n{lines}"));
    let path = Vec::from_iter((0..399).map(|index| (index, index + 1, 1.0)));
    assert_eq!(
        rows(&folder.run("p.csv --points --coordinates at").ok()),
        path
    );
}

#[test]
fn names_of_latitude_and_longitude_imply_the_sphere() {
    let (points, folder) = (on_the_globe(40, 1), Folder::new());
    let pairs = all_pairs(&points, great_circle);
    for (header, is_reversed, flags) in [
        ("lat,lon\n", false, ""),
        ("LNG,LAT\n", true, ""),
        ("Longitude (deg),Latitude (deg)\n", true, ""),
        ("stop_lat,stop_lon\n", false, ""),
        ("decimalLongitude,decimalLatitude\n", true, ""),
        ("# lon,lat\n", true, ""),
        ("# lon lat\n# from a survey\n", true, ""),
        ("long,lat\n", true, "--coordinates long,lat"),
        ("x,y\n", true, "--metric sphere"),
        ("e,n\n", true, "--metric sphere --coordinates n,e"),
        ("", false, "--metric sphere"),
    ] {
        let [first, second] = [is_reversed, !is_reversed].map(usize::from);
        let lines = table(&points, |_, point| {
            format!("{},{}", point[first], point[second])
        });
        folder.write("p.csv", &format!("{header}{lines}"));
        let run = folder.run(&format!("p.csv --points --stretch 1.3 {flags}"));
        assert_greedy(&run.says(0, "on the sphere").stdout, &pairs, 1.3);
    }
}

#[test]
fn tsplib_gives_its_coordinates() {
    let folder = Folder::new();
    let file = |kind: &str, count: u32, nodes: &str| {
        let head = format!("NAME : t\nTYPE : TSP\nDIMENSION : {count}\nEDGE_WEIGHT_TYPE : {kind}");
        folder.write(
            "p.tsp",
            &format!("{head}\nNODE_COORD_SECTION\n{nodes}EOF\n"),
        );
    };
    let nodes = "1 0 0\n2 4.5 0\n3 4.5 -6\n4 -1.5 0\n";
    file("EUC_2D", 4, &format!("{nodes}DEMAND_SECTION\n1 7\n"));
    let run = |flags: &str| folder.run(&format!("p.tsp --stretch 1.2 {flags}"));
    assert_eq!(run("--points").says(0, "--id node").stdout, NETWORK);
    assert_eq!(
        run("--points --id node").ok(),
        "1 2 4.5\n1 3 7.5\n1 4 1.5\n2 3 6\n"
    );
    assert_eq!(run("").ok(), "1 2 5\n1 3 8\n1 4 2\n2 3 6\n3 4 8\n");
    file("EUC_2D", 5, nodes);
    run("--points").says(2, "declares 5 points, but there are 4");
    file("MAN_2D", 4, nodes);
    run("--points").says(2, "--metric euclidean");
    assert_eq!(run("--points --metric euclidean").ok(), NETWORK);
    file("EUC_3D", 2, "1 0 0 0\n2 1 2 2\n");
    assert_eq!(run("--points").ok(), "0 1 3\n");
    file("GEO", 2, "1 48.30 2.15\n2 -41.45 12.00\n");
    let pairs = all_pairs(&[vec![48.5, 2.25], vec![-41.75, 12.0]], great_circle);
    assert_greedy(&run("--points").ok(), &pairs, 1.2);
    folder.write(
        "p.tsp",
        "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_SECTION\n5\n",
    );
    run("--points").says(2, "no coordinates");
}

#[test]
fn bad_input_gets_its_line_and_its_cause() {
    for (flags, text, place, cause) in [
        (
            "",
            "x,y\n1,2\n\n3,NaN\n",
            "line 4",
            "NaN is not a finite number",
        ),
        ("", "1 2\n-inf 4\n", "line 2", "inf is not a finite number"),
        ("", "1 2\n1e999 4\n", "line 2", "not a finite number"),
        ("", "lat,lon\n1,2\n139.7,35.7\n", "line 3", "may be swapped"),
        (
            "--id n",
            "n,x,y\na,1,2\nb,3,4\nb,5,6\na,7,8\n",
            "line 4",
            "\"b\" is repeated",
        ),
        ("--id n", "n,x,y\n7,1,2\n7.0,3,4\n", "line 3", "repeated"),
        (
            "--id n",
            "n,x,y\na,1,2\n,3,4\n",
            "line 3",
            "the id is empty",
        ),
        ("", "x,y\n1,2\n3,\n", "line 3", "in `y` is missing"),
        ("", "NA,1\n3,4\n5,6\n", "line 1", "in column 1 is missing"),
        (
            "",
            "1.5,2x\n3,4\n5,6\n",
            "line 1",
            "`2x` in column 2 is not a number",
        ),
        (
            "",
            "lat,lon\n48.1N,11.5E\n",
            "line 2",
            "write degrees as decimals",
        ),
        ("", "x,y\n1,2\n3,4,5\n", "line 3", "3 fields where 2"),
        ("", "x,y\n1,5,2,5\n3,5,4,5\n", "line 2", "4 fields where 2"),
        ("", "1 2\n3\n4 5\n", "line 2", "1 fields where 2"),
        ("", "x,y\n1,2\n\"3,4\n5,6\n", "line 3", "never closed"),
        (
            "",
            "x,y\n1.5,2\n\"1,234\",2\n",
            "line 3",
            "thousands separator",
        ),
        (
            "",
            "x;y\n1,5;2\n-1.234;2\n",
            "line 3",
            "thousands separator",
        ),
        ("", "x,y\n1,2\n#DIV/0!,4\n", "line 3", "`#DIV/0!` in `x`"),
        ("", "1\t2\n#N/A\t4\n", "line 2", "is missing"),
        (
            "",
            "x;y\n1.200,5;4\n",
            "line 2",
            "without thousands separators",
        ),
        ("", "1.5;2\n3,4\n5,6\n7,8\n", "p.csv", "--coordinates"),
        ("", "(1.5, 2)\n(3, 4)\n", "p.csv", "parentheses"),
        ("", "x,y,z,Z\n1,2,3,4\n", "`z`, or in `x`", "--coordinates"),
        ("", "7\n1 2\n3 4\n", "p.csv", "declares 7 points"),
        ("", "", "p.csv", "no points"),
        ("", "# only this\n", "p.csv", "no points"),
        ("", "east,north\n1,2\n", "`east`, `north`", "--coordinates"),
        ("", "1,2,3,4\n5,6,7,8\n", "4 of them", "--coordinates"),
        ("", "Ayr,1,2\nBath,3,4\n", "column 1", "--coordinates"),
        (
            "",
            "x,y,lat,lon\n1,2,3,4\n",
            "`x`, `y`, or in `lat`, `lon`",
            "--coordinates",
        ),
        (
            "--coordinates a,c",
            "a,b\n1,2\n",
            "no column `c`",
            "`a`, `b`",
        ),
        ("--coordinates 1,1", "1,2\n", "p.csv", "different columns"),
        ("--id name", "1,2\n", "no column `name`", "a position"),
        (
            "--metric sphere",
            "1,2,3\n",
            "p.csv",
            "a latitude and a longitude",
        ),
        ("", "graph [ node [ id 1 ] ]\n", "GML", "tables"),
    ] {
        let folder = Folder::new();
        folder.write("p.csv", text);
        let run = folder.run(&format!("p.csv --points -o out.txt {flags}"));
        run.says(2, place).says(2, cause);
        assert_eq!(folder.names(), ["p.csv"]);
    }
}

#[test]
fn a_doubtful_reading_gets_a_notice() {
    let folder = Folder::new();
    for (text, notice) in [
        ("1 0 0\n2 4 0\n3 4 3\n4 0 3\n", "--id 1"),
        ("0,1\n0.5,0.25\n0.75,0.5\n", "--header"),
        ("name,x,y\nAyr,1,2\nTotal,1,2\n", "sums up"),
        ("x;y\n1,250;2\n3,500;4\n", "decimal comma"),
    ] {
        folder.feed("- --points", text).says(0, notice);
    }
    for text in ["#1 2 3\nb 4 5\n", "a 2 3\n#2 4 5\n"] {
        folder
            .feed("- --points --id 1", text)
            .says(0, "look like points");
    }
    let run = folder.feed("- --points", "lat;lon\n48,137;11,575\n52,520;13,405\n");
    let pairs = all_pairs(&[vec![48.137, 11.575], vec![52.52, 13.405]], great_circle);
    assert!(!run.stderr.contains("note"), "{}", run.stderr);
    assert_greedy(&run.ok(), &pairs, 5.0);
}

#[test]
fn coordinates_are_not_taken_for_the_ends_of_edges() {
    let folder = Folder::new();
    for text in [
        "lat,lon\n48.1,11.5\n52.5,13.4\n",
        "x y\n1 2\n",
        "X,Y,Z\n1,2,3\n2,3,4\n",
        "x,y,weight\n1,2,3\n2,3,4\n",
        "# lon lat\n11.5 48.1\n13.4 52.5\n",
        "id,latitude,longitude\n1,48,11\n2,52,13\n",
        "name,country,lat,lng,population\nAyr,GB,55.5,-4.6,46\nCork,IE,51.9,-8.5,222\n",
        "name,x\nAyr,1\nCork,2\n",
    ] {
        for command in ["-", "- --unweighted", "inspect -", "backbone -"] {
            folder.feed(command, text).says(2, "--points");
        }
    }
    let (text, flags) = ("x,y\n1,2\n2,3\n", "- --source x --target y");
    assert_eq!(folder.feed(flags, text).ok(), text);
    for text in [
        "from,to,lat,lon,weight\n1,2,48.1,11.5,3\n",
        "name_x,name_y,weight\na,b,3\n",
        "x y\ny z\n",
    ] {
        assert_eq!(folder.feed("-", text).ok(), text);
    }
    folder
        .feed("-", "48.1,11.5\n52.5,13.4\n")
        .says(0, "--points");
}
