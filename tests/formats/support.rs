//! Runs the command in a folder of its own.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

pub struct Folder(tempfile::TempDir);

/// What the command made of an input, with every distinct edge kept.
#[derive(Debug)]
pub struct Graph {
    pub vertices: u64,
    /// Rows `source target weight`, joined by `; `.
    pub edges: String,
    pub summary: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write(name, content);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    pub fn files(&self) -> Vec<String> {
        let entries = self.0.path().read_dir().unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    pub fn run(&self, arguments: &str, stdin: &[u8]) -> Output {
        // The tests run side by side, so each takes one core unless it is about workers.
        let workers: &[&str] = if arguments.contains("-w ") {
            &[]
        } else {
            &["-w", "1"]
        };
        let mut child = Command::new(env!("CARGO_BIN_EXE_spanflow"))
            .args(arguments.split_whitespace())
            .args(workers)
            .current_dir(self.0.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdin.take().unwrap().write_all(stdin).unwrap();
        child.wait_with_output().unwrap()
    }

    /// The standard output and the summary of a run that must succeed.
    #[track_caller]
    pub fn succeed(&self, arguments: &str) -> (String, String) {
        let output = self.run(arguments, b"");
        let summary = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{arguments}: {summary}");
        (String::from_utf8(output.stdout).unwrap(), summary)
    }

    /// Keeps every distinct edge, and returns the standard output.
    #[track_caller]
    pub fn keep_all(&self, arguments: &str) -> String {
        self.succeed(&format!("{arguments} --stretch 1")).0
    }

    /// Checks that a run exits with 2, writes nothing, and says all of `causes`.
    #[track_caller]
    pub fn refuses(&self, arguments: &str, causes: &[&str]) {
        let before = self.files();
        let output = self.run(arguments, b"");
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(2), "{arguments}: {message}");
        for cause in causes {
            assert!(
                message.contains(cause),
                "{arguments}: no {cause:?} in {message}"
            );
        }
        assert!(!message.contains("panicked"), "{message}");
        assert_eq!((output.stdout, self.files()), (Vec::new(), before));
    }

    /// A count from the report of a run.
    pub fn reported(&self, key: &str) -> u64 {
        let report: serde_json::Value = serde_json::from_slice(&self.bytes("report.json")).unwrap();
        report[key].as_u64().unwrap()
    }

    /// Reads an input whose names an edge list can hold.
    #[track_caller]
    pub fn graph(&self, arguments: &str) -> Graph {
        let rest = "--stretch 1 --output-format edges --report report.json";
        let (rows, summary) = self.succeed(&format!("{arguments} {rest}"));
        let plain = |row: &str| row.split_whitespace().collect::<Vec<_>>().join(" ");
        let edges = rows.lines().map(plain).collect::<Vec<_>>().join("; ");
        Graph {
            vertices: self.reported("vertices"),
            edges,
            summary,
        }
    }
}

/// Reads a file, which the first of `arguments` names.
#[track_caller]
pub fn graph(arguments: &str, content: impl AsRef<[u8]>) -> Graph {
    Folder::with(first(arguments), content).graph(arguments)
}

/// The output in the file's own format, with every distinct edge kept.
#[track_caller]
pub fn copy(arguments: &str, content: impl AsRef<[u8]>) -> String {
    Folder::with(first(arguments), content).keep_all(arguments)
}

#[track_caller]
pub fn refused(arguments: &str, content: impl AsRef<[u8]>, causes: &[&str]) {
    Folder::with(first(arguments), content).refuses(arguments, causes);
}

/// Checks the edges that each file gives, and that a run notes the given words, or nothing if there are none.
#[track_caller]
pub fn all_read(cases: &[(&str, &str, &str, &str)]) {
    let mut faults = String::new();
    for &(arguments, content, edges, noted) in cases {
        let folder = Folder::with(first(arguments), content);
        let output = folder.run(
            &format!("{arguments} --stretch 1 --output-format edges"),
            b"",
        );
        let [rows, summary] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        // An edge list's copy does not show how it was read.
        let shown = summary
            .contains("(edge list;")
            .then(|| folder.succeed(&format!("inspect {arguments}")).0);
        let first_edges = shown.as_deref().and_then(|shown| {
            Some(
                shown
                    .split_once("first edges")?
                    .1
                    .split_once("\nvertices")?
                    .0,
            )
        });
        let rows = first_edges
            .unwrap_or(&rows)
            .lines()
            .filter(|row| !row.starts_with("# "));
        let found = rows
            .map(|row| row.split_whitespace().collect::<Vec<_>>().join(" "))
            .collect::<Vec<_>>()
            .join("; ");
        let is_about_input = |line: &&str| {
            line.starts_with("note: ") && !line.contains("greedy") && !line.contains("the output")
        };
        let notes: String = summary
            .lines()
            .take_while(|line| !line.starts_with("round"))
            .filter(is_about_input)
            .collect();
        if found != edges || !notes.contains(noted) || notes.is_empty() != noted.is_empty() {
            faults += &format!("{arguments}: {content:?} gave {found:?}\n{summary}\n");
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

/// Checks that each file is refused with all of its causes.
#[track_caller]
pub fn all_refused(cases: &[(&str, &str, &[&str])]) {
    for &(arguments, content, causes) in cases {
        refused(arguments, content, causes);
    }
}

fn first(arguments: &str) -> &str {
    arguments.split(' ').next().unwrap()
}

/// An extension of each format that this build has.
pub fn extensions() -> Vec<&'static str> {
    let mut all = vec![
        "txt", "konect", "csv", "tsv", "mtx", "gr", "stp", "graph", "gml", "net", "json", "csv.gz",
    ];
    all.extend(cfg!(feature = "io-parquet").then_some("parquet"));
    all.extend(cfg!(feature = "io-graphml").then_some("graphml"));
    all.extend(cfg!(feature = "io-graphml").then_some("gexf"));
    all.extend(cfg!(feature = "io-archives").then_some("txt.xz"));
    all.extend(cfg!(feature = "io-zstd").then_some("txt.zst"));
    all
}
