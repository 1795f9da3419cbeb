//! `watch --state`.

use std::collections::BTreeSet;
use std::io::Write;
use std::time::Duration;

use rand::Rng;

use crate::oracle::*;
use crate::support::*;

/// Batches in which a graph with names, loops, equal rows and odd weights grows and turns over.
fn history(seed: u64, batches: usize, size: usize) -> Vec<String> {
    let (mut rng, mut present) = (rng(seed), Vec::<String>::new());
    let mut line = |batch: usize| {
        if present.len() > 4 * size && rng.random_bool(0.45) {
            return format!(
                "- {}\n",
                present.swap_remove(rng.random_range(0..present.len()))
            );
        }
        let [u, v] = [(); 2].map(|()| rng.random_range(0..5 + 2 * batch));
        let weight = ["1", "2.50", "3e0", "0.125"][rng.random_range(0..4)];
        present.push(format!("{u} {}{v} {weight}", ["", "v"][v % 2]));
        format!("+ {}\n", present[present.len() - 1])
    };
    (0..batches)
        .map(|batch| (0..size).map(|_| line(batch)).collect())
        .collect()
}

fn batches_answered(stderr: &str) -> usize {
    let count = stderr.split("batches answered: ").last().unwrap();
    count
        .split(|c: char| !c.is_ascii_digit())
        .next()
        .unwrap()
        .parse()
        .unwrap()
}

/// The number of batches that the state has, and its first answer.
fn resumed(folder: &Folder, arguments: &str) -> (usize, BTreeSet<String>) {
    let run = folder.run(arguments).says(0, "state: ");
    let mut spanner = BTreeSet::new();
    follow(&mut spanner, &run.stdout);
    (batches_answered(&run.stderr), spanner)
}

/// Checks the stretch, and then removes just the rows that `batches` leave, to see that none is left.
fn assert_holds(folder: &Folder, arguments: &str, batches: &[String], kept: &BTreeSet<String>) {
    let mut present: Vec<&str> = Vec::new();
    for line in batches.iter().flat_map(|batch| batch.lines()) {
        match line.split_at(2) {
            ("+ ", row) => present.push(row),
            (_, row) => _ = present.swap_remove(present.iter().position(|&r| r == row).unwrap()),
        }
    }
    let numbered = |text: &str| row(&text.replacen('v', "1000", 1).replace('v', ""));
    let graph: Vec<Row> = present.iter().map(|text| numbered(text)).collect();
    let spanner: Vec<Row> = kept.iter().map(|text| numbered(text)).collect();
    assert_spanner(&graph, &spanner, 9.0, "resumed");
    let removals: String = present.iter().map(|row| format!("- {row}\n")).collect();
    folder
        .feed(arguments, &removals)
        .says(0, "spanner: 0 edges");
}

#[test]
fn after_kills_at_random_moments_it_has_whole_batches_and_the_same_spanner() {
    let arguments = "watch --state state --stretch 9 -w 2";
    for seed in 0..2 {
        let (folder, batches, mut rng) = (Folder::new(), history(seed, 40, 200), rng(seed));
        let (mut done, mut spanner) = (0, BTreeSet::new());
        while done + 4 < batches.len() {
            let mut watch = Watch::start(folder.spanflow(arguments));
            if rng.random_bool(0.8) {
                assert!(done == 0 || watch.answer().is_some());
                for _ in 0..rng.random_range(0..4) {
                    follow(&mut spanner, &watch.ask(&batches[done]).unwrap());
                    done += 1;
                }
                // The next batch, whole or cut short.
                let end = if rng.random_bool(0.8) { "\n" } else { "" };
                write!(watch.stdin, "{}{end}", batches[done]).unwrap();
            }
            std::thread::sleep(Duration::from_micros(1 << rng.random_range(8..17)));
            watch.child.kill().unwrap();
            watch.child.wait().unwrap();
            let last_answer = watch.answer();

            let (count, first) = resumed(&folder, arguments);
            assert!(count == done || count == done + 1, "{count} after {done}");
            if let Some(answer) = last_answer.as_ref().filter(|_| count > done) {
                follow(&mut spanner, answer);
            }
            if count == done || last_answer.is_some() {
                assert_eq!(first, spanner);
            }
            (done, spanner) = (count, first);
        }
        assert_holds(&folder, arguments, &batches[..done], &spanner);
    }
}

#[test]
fn after_a_kill_greedy_has_every_answered_batch_and_a_whole_spanner() {
    let arguments = "watch --state state --stretch 9 --algorithm greedy";
    let (folder, batches) = (Folder::new(), history(3, 24, 60));
    for (run, some) in batches.chunks(8).enumerate() {
        let mut watch = Watch::start(folder.spanflow(arguments));
        assert!(run == 0 || watch.answer().is_some());
        assert!(some.iter().all(|batch| watch.ask(batch).is_some()));
        watch.child.kill().unwrap();
        watch.child.wait().unwrap();
    }
    let (count, spanner) = resumed(&folder, arguments);
    assert_eq!(count, batches.len());
    (folder.run("watch --state state --stretch 9"))
        .says(2, "made with `--stretch 9 --algorithm greedy`");
    assert_holds(&folder, arguments, &batches, &spanner);
}

#[test]
fn arcs_keep_their_direction_in_the_state() {
    let (folder, arguments) = (Folder::new(), "watch --state state --stretch 2 --directed");
    folder
        .feed(arguments, "+ 2 1 1\n\n+ 1 2 3\n+ 3 2 1\n+ 3 1 2\n")
        .ok();
    assert_eq!(
        folder.feed(arguments, "- 2 1\n").ok(),
        "+ 1 2 3\n+ 2 1 1\n+ 3 2 1\n\n- 2 1 1\n+ 3 1 2\n\n"
    );
    (folder.run("watch --state state --stretch 2")).says(2, "--directed`, and this run has");
}

#[cfg(unix)]
#[test]
fn a_full_disk_loses_no_answered_batch() {
    let arguments = "watch --state state --stretch 9 -o out";
    // Long names fill the store while it is added to, and the lowest limit when it is first made.
    let name = |i: usize| format!("v{i}{}", "v".repeat(40_000));
    let batches: Vec<String> = (0..200).map(|i| format!("+ {} 900 1\n", name(i))).collect();
    for blocks in [8, 6000] {
        let folder = Folder::new();
        let mut limited = folder.command("sh");
        let script = format!("ulimit -f {blocks}; exec \"$0\" {arguments}");
        limited.args(["-c", &script, env!("CARGO_BIN_EXE_spanflow")]);
        let (mut watch, mut spanner) = (Watch::start(limited), BTreeSet::new());
        let answers = batches.iter().map_while(|batch| watch.ask(batch));
        let done = answers.map(|answer| follow(&mut spanner, &answer)).count();
        let run = watch.close().says(3, "cannot write the state in state");
        assert!(run.stderr.contains("out was not written"));
        assert_eq!(
            (batches_answered(&run.stderr), done > 0),
            (done, blocks > 8)
        );
        assert!(resumed(&folder, arguments) == (done, spanner.clone()));
        assert_holds(&folder, arguments, &batches[..done], &spanner);
    }
}

#[test]
fn the_store_follows_the_graph_and_not_its_history() {
    let folder = Folder::new();
    let size = || folder.path("state/state.redb").metadata().unwrap().len();
    let mut watch = Watch::start(folder.spanflow("watch --state state --stretch 1 -w 1"));
    let mut largest = 0;
    // Loops spare the dataflow. These come to 12 MB.
    for batch in 0..60 {
        let rows = (0..1000).map(|i| format!("{batch}-{i:0200}"));
        let changes: String = rows.map(|v| format!("+ {v} {v}\n- {v} {v}\n")).collect();
        watch.ask(&changes).unwrap();
        largest = largest.max(size());
    }
    assert!(largest < 3 << 20, "{largest}");
    watch.close().ok();
    assert_eq!(resumed(&folder, "watch --state state --stretch 1").0, 60);
}

#[test]
fn a_second_process_and_other_options_are_refused() {
    let folder = Folder::with(&[(1, 2, 5.0)]);
    let arguments = "watch graph --state state --stretch 9";
    let mut first = Watch::start(folder.spanflow(arguments));
    first.answer();
    folder.run(arguments).says(2, "another process is using it");
    first.ask("+ 2 3 1\n");
    first.close().says(0, "state: new");
    for flags in [
        "--seed 2",
        "--vertices 9",
        "--sampling uniform",
        "--unweighted",
        "--transform log",
    ] {
        let run = folder.run(&format!("{arguments} {flags}"));
        run.says(
            2,
            &format!("made with `--stretch 9`, and this run has `--stretch 9 {flags}`"),
        );
    }
    folder
        .run("watch --state state")
        .says(2, "made with `--stretch 9`");
    folder
        .run("watch other --state state --stretch 9")
        .says(2, "started from graph");
    folder
        .run("watch --state graph")
        .says(2, "cannot keep the state in graph");
    std::fs::remove_file(folder.path("graph")).unwrap();
    for arguments in [
        arguments,
        "watch --state state --stretch 9.0 --seed 1 -w 3 -q",
    ] {
        let run = folder
            .run(arguments)
            .says(0, "state: resumed, batches answered: 1");
        assert_eq!(run.stdout, "+ 1 2 5\n+ 2 3 1\n\n");
    }
}

#[test]
fn damage_is_refused_or_harmless() {
    let (folder, arguments) = (Folder::new(), "watch --state state -w 1");
    let mut watch = Watch::start(folder.spanflow(arguments));
    let mut spanner = BTreeSet::new();
    for batch in history(1, 4, 30) {
        follow(&mut spanner, &watch.ask(&batch).unwrap());
    }
    watch.child.kill().unwrap();
    watch.close();
    let path = folder.path("state/state.redb");
    let whole = std::fs::read(&path).unwrap();
    let used: Vec<usize> = (0..whole.len()).filter(|&at| whole[at] != 0).collect();
    let mut rng = rng(1);
    let in_use = (0..60).map(|_| used[rng.random_range(0..used.len())]);
    let flipped = (0..320).step_by(9).chain(in_use).map(|at| {
        let mut bytes = whole.clone();
        bytes[at] ^= 1;
        (at, bytes)
    });
    let cut = [0, 100, 4096, 10_000].map(|length| (length, whole[..length].to_vec()));
    let mut refusals = 0;
    for (at, bytes) in flipped.chain(cut) {
        std::fs::write(&path, bytes).unwrap();
        let run = folder.run(arguments);
        if run.status == Some(0) {
            assert_eq!(
                resumed(&folder, arguments),
                (4, spanner.clone()),
                "byte {at}"
            );
        } else {
            refusals += 1;
            assert_eq!(run.says(2, "the state in state is damaged").stdout, "");
        }
    }
    assert!(refusals > 20);
    std::fs::remove_file(&path).unwrap();
    folder.run(arguments).says(2, "it has 0 of the 4 batches");
}

/// A folder with the state that `version-1.changes` left, run with `--stretch 3 --seed 7`.
fn first_version() -> Folder {
    with_state(include_bytes!("states/version-1.redb.gz"))
}

fn with_state(packed: &[u8]) -> Folder {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("state")).unwrap();
    let mut packed = flate2::read::GzDecoder::new(packed);
    let mut file = std::fs::File::create(folder.path("state/state.redb")).unwrap();
    std::io::copy(&mut packed, &mut file).unwrap();
    folder
}

#[test]
fn the_first_version_opens_whole_and_a_later_one_is_refused() {
    let (folder, arguments) = (first_version(), "watch --state state --stretch 3 --seed 7");
    let run = folder.feed(arguments, include_str!("states/version-1.more"));
    assert_eq!(
        run.says(0, "batches answered: 3").stdout,
        include_str!("states/version-1.answers")
    );

    let database = redb::Database::open(folder.path("state/state.redb")).unwrap();
    let writing = database.begin_write().unwrap();
    let numbers = redb::TableDefinition::<&str, u64>::new("numbers");
    writing
        .open_table(numbers)
        .unwrap()
        .insert("version", 2)
        .unwrap();
    writing.commit().unwrap();
    drop(database);
    folder.run(arguments).says(2, "format version 2");
}

/// Release 2 made it with `--stretch 2`, where greedy is now the default.
#[test]
fn a_store_that_clusters_made_stays_with_them() {
    let folder = with_state(include_bytes!("states/version-1-stretch-2.redb.gz"));
    let arguments = "watch --state state --stretch 2";
    let run = folder
        .feed(arguments, "+ a d 9\n")
        .says(0, "batches answered: 2");
    let mut spanner = BTreeSet::new();
    follow(
        &mut spanner,
        &run.says(0, "clusters keep every edge").stdout,
    );
    assert_eq!(
        Vec::from_iter(&spanner),
        ["a b 1", "a c 1", "a d 9", "b c 1", "c d 2.50"]
    );
    assert_eq!(resumed(&folder, arguments), (3, spanner));
    (folder.run(&format!("{arguments} --algorithm greedy"))).says(2, "made with `--stretch 2`");
}

#[test]
fn a_store_of_a_newer_redb_is_not_called_damaged() {
    let folder = first_version();
    let mut bytes = std::fs::read(folder.path("state/state.redb")).unwrap();
    // Each of the header's two commit slots opens with the version of the file format.
    (bytes[64], bytes[192]) = (4, 4);
    std::fs::write(folder.path("state/state.redb"), bytes).unwrap();
    let run = folder.run("watch --state state --stretch 3 --seed 7");
    run.says(2, "is in a newer format");
}
