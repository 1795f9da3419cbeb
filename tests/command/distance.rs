use crate::oracle::*;
use crate::support::*;

#[test]
fn all_answers_are_real_routes_within_the_stated_factor() {
    for (seed, flags) in [
        (5, "--preset apsp"),
        (10, "--stretch 1"),
        (15, "--algorithm greedy --stretch 2"),
        (0, "--algorithm balls -k 2"),
    ] {
        let rows = family(seed);
        let (folder, graph, weights) = (Folder::with(&rows), Graph::of(&rows), simple(&rows));
        let answers = folder
            .run(&format!(
                "distance graph --all --paths {flags} -w 3 --report r.json"
            ))
            .says(0, "at most")
            .stdout;
        assert_eq!(
            answers,
            folder
                .run(&format!("distance graph --all --paths {flags} -w 1"))
                .ok()
        );
        let factor = folder.json("r.json")["stretch_bound"].as_f64().unwrap();
        let mut lines = answers.lines();
        for source in vertices(&rows) {
            let truth = graph.distances(source);
            for (target, line) in vertices(&rows).into_iter().zip(lines.by_ref()) {
                let (u, v, answer) = row(line);
                let route: Vec<u64> = line
                    .split(' ')
                    .skip(3)
                    .map(|word| word.parse().unwrap())
                    .collect();
                let exact = truth.get(&target).copied().unwrap_or(f64::INFINITY);
                assert!(
                    (u, v) == (source, target) && exact <= answer && answer <= factor * exact,
                    "{line}"
                );
                let length: f64 = route
                    .windows(2)
                    .map(|hop| weights[&(hop[0].min(hop[1]), hop[0].max(hop[1]))])
                    .sum();
                assert!(if exact.is_finite() {
                    length == answer && route[0] == u && route.ends_with(&[v])
                } else {
                    route.is_empty()
                });
            }
        }
        assert_eq!(answers.lines().count(), vertices(&rows).len().pow(2));
    }
}

#[test]
fn pairs_are_answered_in_order_across_blocks() {
    let rows = family(12 + 5 * SHAPES);
    let known: Vec<u64> = vertices(&rows).into_iter().collect();
    let mut pairs = random_pairs(known.len() as u64, 3000, &mut rng(1));
    pairs[..1500].sort_unstable();
    let folder = Folder::with(&rows);
    let truth: Vec<_> = known
        .iter()
        .map(|&source| Graph::of(&rows).distances(source))
        .collect();
    let (mut asked, mut expected) = (String::new(), Vec::new());
    for (i, j) in pairs {
        let (u, v) = (known[i as usize], known[j as usize]);
        asked += &format!("{u} {v}\n");
        expected.push((
            u,
            v,
            truth[i as usize].get(&v).copied().unwrap_or(f64::INFINITY),
        ));
    }
    assert_eq!(
        crate::support::rows(
            &folder
                .feed("distance graph --stretch 1 --pairs - -w 3", &asked)
                .ok()
        ),
        expected
    );
}

#[test]
fn names_isolated_vertices_and_unknown_ones() {
    let folder = Folder::new();
    folder.write(
        "g.csv",
        "from,to,cost\nNew York,Oslo,2.5\nOslo,Rome,1\nLima,Quito,7\n",
    );
    let answers = folder
        .run("distance g.csv --stretch 1 --from Rome --paths")
        .ok();
    let expected = "Rome Lima inf\nRome \"New York\" 3.5 Rome Oslo \"New York\"\nRome Oslo 1 Rome Oslo\nRome Quito inf\nRome Rome 0 Rome\n";
    assert_eq!(answers, expected);
    assert_eq!(
        folder
            .run("distance g.csv --from Rome,Lima --from Oslo")
            .ok()
            .lines()
            .count(),
        15
    );
    folder.run("distance g.csv --from Paris").says(2, "Paris");
    assert_eq!(
        folder
            .feed("distance g.csv --pairs -", "Rome Oslo\nRome Paris\n")
            .says(2, "pair 2: the graph has no vertex Paris")
            .stdout,
        ""
    );
    folder.run("distance g.csv").says(2, "--pairs");

    folder.write("g.gr", "p sp 3 1\na 1 3 4\n");
    assert_eq!(
        folder.run("distance g.gr --from 2,3").ok(),
        "2 1 inf\n2 2 0\n2 3 inf\n3 1 4\n3 2 inf\n3 3 0\n"
    );
    folder.run("distance g.gr --from 0").says(2, "no vertex 0");
    // Numbered formats start at 1, but a graph that had a vertex 0 reads back with it.
    folder.feed("- -o zero.gr", "0 2 4\n").ok();
    assert_eq!(
        folder.run("distance zero.gr --from 0").ok(),
        "0 0 0\n0 1 inf\n0 2 4\n"
    );
}

#[test]
fn a_distance_that_overflows_is_refused() {
    let folder = Folder::new();
    folder.write("graph", "a b 1e308\nb c 1e308\n");
    folder.write("pairs", "a c\n");
    for query in ["--from a", "--pairs pairs", "--all"] {
        folder
            .run(&format!("distance graph {query}"))
            .says(2, "the distance from a to c is above");
    }
}

/// A grid whose weights are tenths, so that the order of adding them shows.
fn streets(side: u64) -> Vec<Row> {
    let weigh = |(u, v): (u64, u64)| (u, v, (1 + (7 * u + 13 * v) % 19) as f64 / 10.0);
    grid(side).into_iter().map(weigh).collect()
}

fn lines(vertices: impl IntoIterator<Item = u64>) -> String {
    vertices.into_iter().map(|v| format!("{v}\n")).collect()
}

#[test]
fn a_table_has_its_rows_and_columns_in_the_order_given() {
    let graph: Vec<Row> = streets(12)
        .into_iter()
        .map(|(u, v, w)| (u, v, (10.0 * w).round()))
        .collect();
    let folder = Folder::with(&graph);
    let (many, few) = (
        Vec::from_iter((0..144).rev().step_by(3)),
        [77, 3, 140, 3, 9, 100],
    );
    folder.write("many", &format!("# depots\n\n{}", lines(many.clone())));
    folder.write("few", &lines(few[2..].to_vec()));
    let all = Vec::from_iter(0..144);
    for (query, sources, targets) in [
        (
            "--from-file many --to 77,3 --to-file few",
            &many[..],
            &few[..],
        ),
        (
            "--from 77 --from 3 --from-file few --to-file many",
            &few,
            &many,
        ),
        ("--to 77", &all, &few[..1]),
    ] {
        for (flags, limit) in [
            ("--index", f64::INFINITY),
            ("--no-index --directed", f64::INFINITY),
            ("--index --directed --limit 40", 40.0),
            ("--limit 25 --paths", 25.0),
        ] {
            let truth = Graph::new(&graph, flags.contains("--directed"));
            let row = |&u: &u64| {
                let found = truth.distances(u);
                targets
                    .iter()
                    .map(move |v| (u, *v, found.get(v).copied().unwrap_or(f64::INFINITY)))
            };
            let expected: Vec<Row> = sources
                .iter()
                .flat_map(row)
                .filter(|row| row.2 <= limit)
                .collect();
            let arguments = format!("distance graph --stretch 1 {query} {flags} -w 3");
            assert_eq!(rows(&folder.run(&arguments).ok()), expected, "{arguments}");
        }
    }
}

#[test]
fn every_output_is_the_same_bytes_for_any_workers() {
    let folder = Folder::with(&streets(20));
    let mut runs = vec![
        "--all -o out.npy",
        "--all --limit 3 -o out.csv",
        "--to 1,50,99 --index --paths -o out",
        "--save out",
    ];
    runs.extend(cfg!(feature = "parquet").then_some("--all --limit 6 -o out.parquet"));
    for arguments in runs {
        let [one, three] = [1, 3].map(|workers| {
            folder
                .run(&format!(
                    "distance graph --stretch 1 {arguments} -w {workers}"
                ))
                .ok();
            std::fs::read(folder.path(arguments.rsplit(' ').next().unwrap())).unwrap()
        });
        assert!(one == three && one.len() > 10_000, "{arguments}");
    }
}

#[test]
fn answers_as_a_matrix_or_as_rows() {
    let folder = Folder::new();
    folder.write(
        "g.csv",
        "from,to,cost\n\"York, N\",Oslo,2.5\nOslo,Rome,1\nLima,Quito,7\n",
    );
    folder.write("sources", "Rome\r\nYork, N\n\"York, N\"\n");
    let query = "distance g.csv --stretch 1 --from-file sources --to Lima,Rome";
    folder.run(&format!("{query} --limit 3 -o out.npy")).ok();
    let bytes = std::fs::read(folder.path("out.npy")).unwrap();
    let (header, cells) = bytes.split_at(10 + usize::from(bytes[8]));
    let header = String::from_utf8_lossy(header).replace(' ', "");
    assert!(
        header.contains("'<f8'") && header.contains("(3,2"),
        "{header}"
    );
    let cells = cells
        .as_chunks()
        .0
        .iter()
        .map(|&cell| f64::from_le_bytes(cell));
    let inf = f64::INFINITY;
    assert!(cells.eq([inf, 0.0, inf, inf, inf, inf]));

    folder.run(&format!("{query} --paths -o out.csv")).ok();
    let york = "\"York, N\",Lima,inf,\n\"York, N\",Rome,3.5,\"\"\"York, N\"\" Oslo Rome\"\n";
    let expected =
        format!("source,target,distance,route\nRome,Lima,inf,\nRome,Rome,0,Rome\n{york}{york}");
    assert_eq!(folder.read("out.csv"), expected);
    folder
        .feed("distance - --from -3 --to 4 --paths -o out.csv", "-3 4 1\n")
        .ok();
    assert!(folder.read("out.csv").ends_with("\n-3,4,1,-3 4\n"));
}

#[test]
fn a_saved_oracle_answers_as_the_run_that_saved_it() {
    let folder = Folder::with(&streets(15));
    folder.write("pairs", "3 200\n224 0\n3 4\n");
    for (query, file) in [
        ("--from 3,4 --to 100,200,7,8,9", "saved"),
        ("--pairs pairs --paths", "saved.gz"),
    ] {
        let first = folder
            .run(&format!(
                "distance graph --stretch 1.5 {query} --save {file}"
            ))
            .ok();
        let again = folder.run(&format!("distance {file} {query}"));
        assert_eq!(again.says(0, "at most 1.5 times").stdout, first);
    }
    folder
        .run("distance saved --from 3 --stretch 2 --seed 4")
        .says(0, "--seed has no effect");
    // The default stretch binds a saved oracle only if it is asked for.
    folder.run("distance graph --stretch 7 --save loose").ok();
    folder.run("distance loose --from 3").ok();
    folder
        .run("distance loose --from 3 --stretch 5")
        .says(2, "was saved at stretch 7");
    for (arguments, message) in [
        (
            "distance saved --from 3 --stretch 1",
            "was saved at stretch 1.5",
        ),
        ("distance saved --from 3 --directed", "was saved undirected"),
        ("distance saved --from 3 --verify", "no build to verify"),
        ("distance saved --from 999", "no vertex 999"),
        ("distance saved --save saved", "it is an input"),
        ("distance saved graph --from 3", "is a saved oracle"),
        ("saved", "is a saved oracle"),
    ] {
        folder.run(arguments).says(2, message);
    }
    let mut bytes = std::fs::read(folder.path("saved")).unwrap();
    bytes[2000] ^= 4;
    std::fs::write(folder.path("saved"), bytes).unwrap();
    assert_eq!(
        folder
            .run("distance saved --all")
            .says(2, "is damaged")
            .stdout,
        ""
    );

    // Vertices that only a header declares are saved too.
    folder.write("g.gr", "p sp 3 1\na 1 3 4\n");
    assert_eq!(folder.run("distance g.gr --save declared").ok(), "");
    assert_eq!(
        folder.run("distance declared --from 2,3.0 --to 1,2").ok(),
        "2 1 inf\n2 2 0\n3 1 4\n3 2 inf\n"
    );
}

#[test]
fn a_bad_request_leaves_no_file() {
    let folder = Folder::with(&streets(3));
    folder.write("list", "1\n\n77\n");
    for (arguments, message) in [
        (
            "--from-file list --save saved -o out",
            "list, line 3: the graph has no vertex 77",
        ),
        ("--to 1,77 -o out", "--to: the graph has no vertex 77"),
        ("--to-file absent", "absent"),
        ("--all --limit -1", "at least 0"),
        ("--all --limit nan", "at least 0"),
        ("--all --paths -o out.npy", "holds no routes"),
        ("--all --to 1", "cannot be used with"),
        ("--all --index --no-index", "cannot be used with"),
        ("--from-file - --to-file -", "only one of"),
        ("--from-file list -o list", "it is an input"),
        ("--all --save out -o out", "the same place"),
        ("--save -", "not to standard output"),
        ("--save saved --limit 3", "required"),
    ] {
        folder
            .run(&format!("distance graph {arguments}"))
            .says(2, message);
    }
    assert_eq!(folder.names(), ["graph", "list"]);
}
