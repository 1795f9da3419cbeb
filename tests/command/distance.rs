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
