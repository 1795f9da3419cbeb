//! A cluster computes what one process does.

use serde_json::Value;

#[cfg(target_os = "linux")]
use crate::support::eventually;
use crate::support::{Cluster, rows, wait_all};

fn assert_same(cluster: &Cluster, arguments: &str, layout: &str) {
    let ended = cluster.run_all(&format!("{arguments} {layout}"));
    cluster.assert_as_alone(&ended, &format!("{arguments} -w 1"));
}

#[test]
fn the_layout_of_workers_changes_nothing() {
    for (processes, layout) in [(2, "-w 1"), (2, "-w 3"), (3, "-w 2 -z"), (4, "-w 1 -n 4")] {
        assert_same(&Cluster::new(processes), "graph.txt --stretch 7", layout);
    }
}

#[test]
fn one_process_takes_the_flags_of_a_cluster() {
    assert_same(&Cluster::new(1), "graph.txt", "-w 3 -z -r");
}

#[test]
fn schedules_sampling_and_trials() {
    let cluster = Cluster::new(2);
    for options in [
        "-k 8 -t 1",
        "-k 6 -t 2 --sampling uniform --seed 5",
        "--trials 16",
    ] {
        assert_same(&cluster, &format!("graph.txt {options}"), "-w 2");
    }
}

#[test]
fn the_greedy_algorithm() {
    assert_same(
        &Cluster::new(3),
        "graph.txt --algorithm greedy --stretch 2.5",
        "-w 2",
    );
}

#[test]
fn backbones_arcs_budgets_and_detours() {
    let cluster = Cluster::new(3);
    for arguments in [
        "backbone graph.txt --distortion",
        "backbone graph.txt --kind ultrametric -o /dev/null --detours -",
        "backbone graph.txt --kind ultrametric --directed -o /dev/null --detours -",
        "backbone graph.txt --directed --transform inverse --verify",
        "backbone graph.txt --distortion --both-directions",
        "graph.txt --both-directions",
        "sweep graph.txt --stretch 2,1.2 --sources 7 -o -",
        "sweep graph.txt --stretch 5,3 --sources 7 --algorithm clusters -o -",
        "graph.txt --keep 30% --directed",
        "graph.txt --stretch 5 -o /dev/null --detours -",
        "distance graph.txt --directed --from 1 --paths",
    ] {
        assert_same(&cluster, arguments, "-w 2");
    }
}

#[test]
fn the_balls_algorithm() {
    assert_same(
        &Cluster::new(3),
        "graph.txt --algorithm balls -k 3 --unweighted",
        "-w 2",
    );
}

#[test]
fn names_that_only_some_processes_read() {
    let cluster = Cluster::new(3);
    let (numbers, names) = (
        |v| format!("{}", u64::from(v) << 40),
        |v| format!("café-{v}"),
    );
    cluster.write("named.txt", &rows(3000, names));
    cluster.write("mixed.txt", &(rows(3000, numbers) + &rows(100, names)));
    assert_same(&cluster, "named.txt", "-w 2");
    assert_same(&cluster, "mixed.txt", "-w 2");
}

#[test]
fn a_graph_too_small_to_share() {
    let cluster = Cluster::new(3);
    cluster.write("edge.txt", "a b 1\n");
    assert_same(&cluster, "edge.txt", "-w 2");
}

#[test]
fn part_files_are_dealt_among_the_processes() {
    let cluster = Cluster::new(3);
    let graph = cluster.read("graph.txt");
    let lines: Vec<_> = graph.split_inclusive('\n').collect();
    let mut list = String::new();
    for (number, part) in lines.chunks(1400).enumerate() {
        let name = format!("parts/{number}.txt");
        cluster.write(&name, &part.concat());
        list += &format!("{name} ");
    }
    for input in ["parts", &list] {
        cluster.assert_as_alone(&cluster.run_all(&format!("{input} -w 2")), "graph.txt");
    }
}

#[test]
fn formats_that_split_in_other_ways() {
    let cluster = Cluster::new(3);
    let parquet = cfg!(feature = "io-parquet").then_some("parquet");
    for extension in ["txt.gz", "csv", "gml"].into_iter().chain(parquet) {
        let convert = format!("graph.txt --stretch 1 -o all.{extension}");
        cluster.alone(&convert).output();
        let run = format!("all.{extension} -w 2");
        for ended in cluster.run_all(&format!("{run} -o shared.{extension}")) {
            ended.output();
        }
        cluster
            .alone(&format!("{run} -o single.{extension}"))
            .output();
        let [shared, single] = ["shared", "single"]
            .map(|name| std::fs::read(cluster.path(&format!("{name}.{extension}"))).unwrap());
        assert!(shared == single, "{extension} differs");
    }
}

#[test]
fn process_0_writes_the_whole_result_and_report() {
    let cluster = Cluster::new(2);
    let start = |p| {
        cluster.start(
            p,
            &format!("graph.txt -w 2 -o out{p}.txt --report out{p}.json"),
        )
    };
    for ended in wait_all([0, 1].map(start)) {
        assert_eq!(ended.output(), "");
    }
    assert_eq!(cluster.files("out"), ["out0.json", "out0.txt"]);
    let alone = cluster.alone("graph.txt --report alone.json");
    assert!(cluster.read("out0.txt") == alone.output());

    let [shared, single]: [Value; 2] =
        ["out0.json", "alone.json"].map(|name| serde_json::from_str(&cluster.read(name)).unwrap());
    for field in [
        "/vertices",
        "/edges",
        "/kept",
        "/rounds/0/live_edges",
        "/rounds/1/kept",
    ] {
        assert_eq!(
            shared.pointer(field).unwrap(),
            single.pointer(field).unwrap(),
            "{field}"
        );
    }
    assert!(shared["rounds"][0]["bytes_sent"].as_u64().unwrap() > 0);
}

#[test]
fn parts_add_up_to_the_whole_result() {
    let cluster = Cluster::new(3);
    for ended in cluster.run_all("graph.txt -w 2 --parts -o out.txt") {
        assert_eq!(ended.output(), "");
    }
    let parts: Vec<_> = cluster
        .files("out")
        .iter()
        .map(|name| cluster.read(name))
        .collect();
    assert_eq!(parts.iter().filter(|part| !part.is_empty()).count(), 3);
    assert!(parts.concat() == cluster.alone("graph.txt").output());
}

#[test]
fn all_processes_give_the_verdict_of_verify() {
    let cluster = Cluster::new(2);
    cluster
        .alone("graph.txt --algorithm greedy --stretch 3 -o spanner.txt")
        .output();
    for (stretch, code) in [(3, 0), (2, 1)] {
        let arguments = format!("verify graph.txt spanner.txt --stretch {stretch} -w 2");
        let (ended, alone) = (cluster.run_all(&arguments), cluster.alone(&arguments));
        for process in [&ended[0], &ended[1], &alone] {
            assert_eq!(process.code, Some(code), "{}", process.stderr);
        }
        assert_eq!(ended[0].stdout, alone.stdout);
    }
    assert_same(&cluster, "graph.txt --verify", "-w 2");
}

#[test]
#[cfg(target_os = "linux")]
fn each_process_reads_only_its_own_part() {
    let cluster = Cluster::new(4);
    let graph = cluster.read("graph.txt").repeat(60);
    cluster.write("graph.txt", &graph);
    // Process 0 is held at the point of writing, when all have read the graph.
    cluster.pipe("out.part-00000-of-00004.txt");
    let processes = cluster.start_all("graph.txt -w 1 --parts -o out.txt");
    eventually("three drafts", || {
        (cluster.files("out").len() == 4).then_some(())
    });
    for process in &processes {
        // Its quarter is read again to copy the kept rows, and the file's head to find its format.
        let share = process.bytes_read() as f64 / graph.len() as f64;
        assert!((0.2..0.75).contains(&share), "{share}");
    }
}

#[test]
fn distances_from_a_coordinator_or_from_every_process() {
    let cluster = Cluster::new(3);
    let pairs: String = (0..200).map(|v| format!("{v} {}\n", 299 - v)).collect();
    cluster.write("pairs.txt", &pairs);
    cluster.write(
        "some.txt",
        &(0..90).map(|v| format!("{v}\n")).collect::<String>(),
    );
    assert_same(
        &cluster,
        "distance graph.txt --from 1 --save saved.oracle",
        "-w 2",
    );
    for query in [
        "graph.txt --pairs pairs.txt --paths",
        "graph.txt --from 7,8,9,10",
        "graph.txt --from-file some.txt --to 5,6,7,8,9,10 --index",
        "saved.oracle --from-file some.txt --to-file some.txt --limit 300",
    ] {
        let arguments = format!("distance {query}");
        assert_same(&cluster, &arguments, "-w 2");
        assert_same(&cluster, &arguments, "-w 2 --replicate");
    }
}

#[test]
fn the_differential_engine() {
    let cluster = Cluster::new(2);
    let ended = cluster.run_all("graph.txt --engine differential -w 2");
    cluster.assert_as_alone(&ended, "graph.txt --engine batch");
}
