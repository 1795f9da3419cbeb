//! Tests that drive the readers and writers without the command.

use std::collections::BTreeSet;
use std::path::Path;

use rand::prelude::*;
use rand::rngs::StdRng;

use super::files::record_writer::write_records;
use super::options::{ReadOptions, WriteOptions};
use super::parallel::input::Input;
use super::parallel::stripe_owners::Placement;
use super::rows::record::Record;
use crate::error::{ErrorKind, Result};
use crate::graph::edge::RowId;
use crate::graph::labels::label::Label;
use crate::graph::labels::names::Naming;
use crate::graph::sharded::source::{RowSink, RowSource};
use crate::runtime::monitor::Monitor;
use crate::runtime::threads::on_threads;

#[derive(Default)]
pub(crate) struct Rows(pub Vec<(RowId, String)>);

impl RowSink for Rows {
    fn edge(&mut self, source: Label<'_>, target: Label<'_>, weight: f64, row: RowId) {
        self.0.push((row, format!("{source}|{target}|{weight}")));
    }

    fn vertex(&mut self, _: Label<'_>) {}
}

fn open(path: &Path, threads: usize) -> Result<Input> {
    let placement = Placement {
        process: 0,
        processes: 1,
        threads,
    };
    Input::open(&[path.to_owned()], &ReadOptions::default(), placement)
}

/// Reads `from`, runs `between`, writes every row to `to`, and returns the rows in order.
fn copy(from: &Path, to: &Path, threads: usize, between: impl Fn() + Sync) -> Result<Vec<String>> {
    let input = open(from, threads)?;
    let options = WriteOptions {
        path: Some(to.to_owned()),
        ..Default::default()
    };
    let shares = on_threads(threads, &Monitor::new(), async |comm, _| {
        let (mut share, mut rows) = (input.share(comm).await?, Rows::default());
        while share.next_block(&mut rows)? {}
        let reading = share.finish(comm, &Default::default()).await?;
        between();
        let kept = rows.0.iter().rev().map(|row| row.0).collect();
        input.write(comm, &reading, kept, &options).await?;
        Ok(rows.0)
    })?;
    let mut rows = shares.concat();
    rows.sort();
    Ok(rows.into_iter().map(|row| row.1).collect())
}

#[test]
fn any_number_of_workers_read_and_copy_each_row_once() {
    let folder = tempfile::tempdir().unwrap();
    let (from, to) = (folder.path().join("in.txt"), folder.path().join("out.txt"));
    let rows: Vec<String> = (0..30_000u64)
        .map(|i| format!("{i}|{}|{}", i * i, i as f64 / 8.0))
        .collect();
    let text = rows.join("\n").replace('|', " ");
    std::fs::write(&from, &text).unwrap();
    for threads in [1, 2, 3, 8] {
        assert_eq!(copy(&from, &to, threads, || ()).unwrap(), rows);
        assert_eq!(std::fs::read_to_string(&to).unwrap(), format!("{text}\n"));
    }
}

#[test]
fn a_file_that_changes_before_the_writing_fails_the_run() {
    let folder = tempfile::tempdir().unwrap();
    let (from, to) = (folder.path().join("in.txt"), folder.path().join("out.txt"));
    std::fs::write(&from, "1 2\n2 3\n").unwrap();
    std::fs::write(&to, "earlier").unwrap();
    let error = copy(&from, &to, 1, || {
        std::fs::write(&from, "10 20\n20 30\n").unwrap()
    });
    assert!(
        error
            .unwrap_err()
            .to_string()
            .contains("changed during the run")
    );
    assert_eq!(std::fs::read_to_string(&to).unwrap(), "earlier");
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
}

#[test]
fn records_come_in_order_and_can_be_written_in_another_format() {
    let folder = tempfile::tempdir().unwrap();
    let (from, to) = (folder.path().join("in.csv"), folder.path().join("out.tsv"));
    std::fs::write(&from, "cost;to;from\n1,50;\"b\nc\";a\n2;a;d\n").unwrap();
    let all = open(&from, 2)
        .unwrap()
        .all_rows(Naming::for_text(), true)
        .unwrap();
    let label = |key| all.names.known_label(key).to_string().into_bytes();
    let rows: Vec<_> = all
        .blocks
        .iter()
        .flat_map(|block| block.spelled())
        .map(|(row, weight)| {
            (
                [
                    label(row.source),
                    label(row.target),
                    weight.unwrap().to_vec(),
                ],
                row.weight,
            )
        })
        .collect();
    let records = rows.iter().map(|([source, target, weight], value)| Record {
        source,
        target,
        weight: (*value == 1.5).then_some(weight),
        value: *value,
    });
    let options = WriteOptions {
        path: Some(to.clone()),
        ..Default::default()
    };
    write_records(&options, records, Default::default()).unwrap();
    let written = std::fs::read_to_string(to).unwrap();
    assert_eq!(
        written,
        "source\ttarget\tweight\na\t\"b\nc\"\t1.50\nd\ta\t1\n"
    );
}

/// A small valid file of each format, by its extension.
fn valid_files(folder: &Path) -> Vec<(&'static str, Vec<u8>)> {
    let mut files: Vec<(_, Vec<u8>)> = [
        ("csv", "Title\nid;from;to;weight\n1;\"a\nb\";c;1,5\n2;\"c\"\"\";d;2\n"),
        ("txt", "# src dst w\na b {'weight': 1.5}\n\"b c\" d {'weight': 2}\n"),
        ("konect", "% bip weighted\n% 2 2 2\n1 1 3 99\n2 1 4 99\n"),
        ("mtx", "%%MatrixMarket matrix array real symmetric\n2 2\n0\n1.5\n0\n"),
        ("mtx", "%%MatrixMarket matrix array real general\n2 3\n0 1\n2 3\n% c\n4 5\n"),
        ("csv", ",a,b,c\na,0,3,4\nb,3,0,5\nc,4,5,0\n"),
        ("tsp", "DIMENSION: 3\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 1.5 2\n2 3 4\n3 5 6\nEOF\n"),
        ("tsp", "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 2\n3\n"),
        ("tntp", "<NUMBER OF NODES> 3\n<NUMBER OF LINKS> 2\n~ a b cap len ;\n1 2 9 4 ;\n2 3 9 5;\n"),
        ("adjlist", "a: b, c\nb c\nd\n"),
        ("graph", "3 2 111 2\n6 9 8 2 5\n6 9 8 1 5 3 4\n6 9 8 2 4\n"),
        ("net", "*Vertices 3 1\n1 \"a\" 0.1 0.2 box\n*Arcslist\n1 2 3\n*Matrix\n0 2\n*Edges\n2 3 4 c Red\n"),
    ]
    .map(|(extension, text)| (extension, text.into()))
    .into();
    let table = folder.join("table.tab");
    std::fs::write(
        &table,
        "from\tto\tcost\tnote\n0\t2\t5\té\n2\t3\t7\t\n3\t0\t9\tb\n",
    )
    .unwrap();
    let mut extensions = vec![
        "txt", "konect", "csv", "tsv", "mtx", "gr", "stp", "graph", "gml", "net", "gz", "json",
    ];
    extensions.extend(cfg!(feature = "io-parquet").then_some("parquet"));
    extensions.extend(cfg!(feature = "io-graphml").then_some("graphml"));
    extensions.extend(cfg!(feature = "io-graphml").then_some("gexf"));
    extensions.extend(cfg!(feature = "io-archives").then_some("xz"));
    extensions.extend(cfg!(feature = "io-archives").then_some("bz2"));
    extensions.extend(cfg!(feature = "io-zstd").then_some("zst"));
    for extension in extensions {
        let path = folder.join("valid").with_extension(extension);
        copy(&table, &path, 1, || ()).unwrap();
        files.push((extension, std::fs::read(path).unwrap()));
    }
    files
}

fn mutate(bytes: &mut Vec<u8>, random: &mut StdRng) {
    const PIECES: [&str; 16] = [
        "\n",
        "\r",
        "\"",
        ",",
        " ",
        "\t",
        "-",
        "0",
        "#",
        "[",
        "]",
        "<",
        "&",
        "é",
        "1e999",
        "18446744073709551615",
    ];
    let at = random.random_range(0..=bytes.len());
    let span = at..bytes.len().min(at + random.random_range(1..12));
    let replacement = match random.random_range(0..6) {
        0 => return bytes.truncate(at),
        1 => Vec::new(),
        2 => bytes[span.clone()].repeat(2),
        3 => [
            PIECES.choose(random).unwrap().as_bytes(),
            &bytes[span.clone()],
        ]
        .concat(),
        _ => {
            let mut changed = bytes[span.clone()].to_vec();
            changed
                .iter_mut()
                .take(1)
                .for_each(|byte| *byte = random.random());
            changed
        }
    };
    bytes.splice(span, replacement);
}

/// `SPANFLOW_MUTATIONS` sets how many mutants of each file are tried.
#[test]
fn mutated_files_are_read_or_refused_and_their_copies_hold_the_same_rows() {
    // Thousands of outputs are synced, which is free in memory.
    let folder = tempfile::tempdir_in("/dev/shm")
        .or_else(|_| tempfile::tempdir())
        .unwrap();
    let mut random = StdRng::seed_from_u64(2);
    let rounds = std::env::var("SPANFLOW_MUTATIONS").map_or(120, |count| count.parse().unwrap());
    let files = valid_files(folder.path());
    let (mut read, mut refused) = (0, 0);
    for (extension, valid) in &files {
        let from = folder.path().join("in").with_extension(extension);
        let to = folder
            .path()
            .join("out")
            .with_extension(if *extension == "tsp" {
                "txt"
            } else {
                extension
            });
        for _ in 0..rounds {
            let mut bytes = valid.clone();
            (0..random.random_range(1..3)).for_each(|_| mutate(&mut bytes, &mut random));
            std::fs::write(&from, &bytes).unwrap();
            let shown = bytes.escape_ascii();
            // A panic on a worker comes back as a failed run.
            let is_sound = |error: &crate::Error| error.kind() != ErrorKind::Run;
            let mut rows = match copy(&from, &to, 1, || ()) {
                Ok(rows) => rows,
                Err(error) => {
                    assert!(is_sound(&error), "{error}: {shown}");
                    refused += 1;
                    continue;
                }
            };
            read += 1;
            let other = folder
                .path()
                .join("other")
                .with_extension(["csv", "tsv", "txt"].choose(&mut random).unwrap());
            if let Err(error) = copy(&from, &other, 1, || ()) {
                assert!(is_sound(&error), "{error}: {shown}");
            }
            let mut again =
                copy(&to, &to, 1, || ()).unwrap_or_else(|error| panic!("{error}: {shown}"));
            for rows in [&mut rows, &mut again] {
                // A copy that is written anew may turn edges round, and leaves out METIS's loops.
                let sorted =
                    |row: &String| row.split('|').map(str::to_owned).collect::<BTreeSet<_>>();
                *rows = rows
                    .iter()
                    .map(sorted)
                    .filter(|cells| cells.len() > 2)
                    .map(|cells| format!("{cells:?}"))
                    .collect();
                rows.sort();
            }
            assert_eq!(rows, again, "{shown}");
        }
    }
    assert!(
        read > rounds && refused > rounds,
        "{read} read, {refused} refused"
    );
}
