use std::collections::BTreeSet;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use crate::oracle::Row;

/// A folder to run in.
pub struct Folder(tempfile::TempDir);

pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With `rows` in the file `graph`.
    pub fn with(rows: &[Row]) -> Self {
        let folder = Self::new();
        folder.write("graph", &text(rows));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: &str) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<String> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    pub fn spanflow(&self, arguments: &str) -> Command {
        let mut command = self.command(env!("CARGO_BIN_EXE_spanflow"));
        command.args(arguments.split_whitespace());
        command
    }

    pub fn feed(&self, arguments: &str, input: &str) -> Run {
        finish(self.spanflow(arguments), input)
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.feed(arguments, "")
    }
}

pub fn finish(mut command: Command, input: &str) -> Run {
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input.as_bytes()));
        child.wait_with_output().unwrap()
    });
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(
        !stderr.contains("panic") && !stderr.contains("internal error"),
        "{stderr}"
    );
    Run {
        status: output.status.code(),
        stdout,
        stderr,
    }
}

impl Run {
    /// The standard output of a run that succeeded.
    #[track_caller]
    pub fn ok(self) -> String {
        self.says(0, "").stdout
    }

    #[track_caller]
    pub fn says(self, status: i32, message: &str) -> Self {
        assert_eq!(self.status, Some(status), "{}", self.stderr);
        assert!(
            self.stderr.contains(message),
            "no `{message}` in: {}",
            self.stderr
        );
        self
    }
}

pub fn text(rows: &[Row]) -> String {
    rows.iter()
        .map(|(u, v, w)| format!("{u} {v} {w}\n"))
        .collect()
}

pub fn row(line: &str) -> Row {
    let words: Vec<&str> = line.split_whitespace().collect();
    (
        words[0].parse().unwrap(),
        words[1].parse().unwrap(),
        words.get(2).map_or(1.0, |w| w.parse().unwrap()),
    )
}

pub fn rows(text: &str) -> Vec<Row> {
    text.lines().map(row).collect()
}

/// A `watch` to talk to.
pub struct Watch {
    pub child: Child,
    pub stdin: ChildStdin,
    pub stdout: Option<BufReader<ChildStdout>>,
}

impl Watch {
    pub fn start(mut command: Command) -> Self {
        let mut child = command.spawn().unwrap();
        Self {
            stdin: child.stdin.take().unwrap(),
            stdout: child.stdout.take().map(BufReader::new),
            child,
        }
    }

    /// The next answer, unless the output ends before it is whole.
    pub fn answer(&mut self) -> Option<String> {
        let mut answer = String::new();
        while answer != "\n" && !answer.ends_with("\n\n") {
            if self.stdout.as_mut()?.read_line(&mut answer).unwrap() == 0 {
                return None;
            }
        }
        Some(answer)
    }

    pub fn ask(&mut self, batch: &str) -> Option<String> {
        writeln!(self.stdin, "{batch}").ok()?;
        self.answer()
    }

    /// Ends the input, and returns what was still to come.
    pub fn close(self) -> Run {
        drop(self.stdin);
        let mut stdout = String::new();
        if let Some(mut rest) = self.stdout {
            rest.read_to_string(&mut stdout).unwrap();
        }
        let output = self.child.wait_with_output().unwrap();
        Run {
            status: output.status.code(),
            stdout,
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

/// Makes an answer's changes to the rows of a spanner.
pub fn follow(spanner: &mut BTreeSet<String>, answer: &str) {
    for line in answer.lines().filter(|line| !line.is_empty()) {
        let is_sound = match line.split_at(2) {
            ("+ ", row) => spanner.insert(row.to_owned()),
            ("- ", row) => spanner.remove(row),
            _ => false,
        };
        assert!(is_sound, "{line}");
    }
}

pub fn inserting(rows: &[Row]) -> String {
    text(rows).lines().map(|row| format!("+ {row}\n")).collect()
}
