//! Batches of changes, from standard input.

use std::io::{BufRead, Read};

use crate::graph::transform::Transform;
use crate::io::options::ReadOptions;

use crate::api::live::ledger::{Change, Ledger};
use crate::cli::messages::console::say;
use crate::error::{Error, Result};
use crate::io::rows::lines::words::split;
use crate::io::rows::number::{parse_length, parse_weight};
use crate::io::rows::record::Record;

/// A longer line is refused without being held.
const MAX_LINE: u64 = 1 << 20;

#[derive(Default)]
pub(crate) struct Changes {
    unweighted: bool,
    transform: Option<Transform>,
    /// Lines that changed nothing, as their length is infinite.
    pub infinite: u64,
    pub refused: u64,
    lines: u64,
    line: Vec<u8>,
}

enum Applied {
    Change(Option<Change>),
    NoEdge,
}

impl Changes {
    pub fn new(options: &ReadOptions) -> Self {
        Self {
            unweighted: options.unweighted,
            transform: options.transform,
            ..Self::default()
        }
    }

    /// Applies the next batch to `ledger`, and returns what it changed. `None` at the end of input.
    pub fn next_batch(&mut self, ledger: &mut Ledger) -> Result<Option<Vec<Change>>> {
        let mut input = std::io::stdin().lock();
        let failure =
            |error: std::io::Error| Error::run(format!("cannot read standard input: {error}"));
        let mut batch: Option<Vec<Change>> = None;
        loop {
            self.line.clear();
            if (&mut input)
                .take(MAX_LINE)
                .read_until(b'\n', &mut self.line)
                .map_err(failure)?
                == 0
            {
                return Ok(batch);
            }
            self.lines += 1;
            let line = self
                .line
                .strip_prefix("\u{feff}".as_bytes())
                .unwrap_or(&self.line);
            let outcome = if self.line.len() as u64 == MAX_LINE && !line.ends_with(b"\n") {
                input.skip_until(b'\n').map_err(failure)?;
                Err(format!("the line is longer than {MAX_LINE} bytes"))
            } else if line.trim_ascii().is_empty() {
                return Ok(Some(batch.unwrap_or_default()));
            } else if b"#%".contains(&line.trim_ascii()[0]) {
                continue;
            } else {
                self.apply(line, ledger)
            };
            let changes = batch.get_or_insert_default();
            match outcome {
                Ok(Applied::Change(change)) => changes.extend(change),
                Ok(Applied::NoEdge) => self.infinite += 1,
                Err(cause) => {
                    self.refused += 1;
                    say(&format!(
                        "spanflow: standard input, line {}: {cause}; the line is ignored",
                        self.lines
                    ));
                }
            }
        }
    }

    fn apply(&self, line: &[u8], ledger: &mut Ledger) -> std::result::Result<Applied, String> {
        let malformed = || "expected `+ u v [weight]` or `- u v [weight]`".to_owned();
        let words = split(line)?;
        let ([sign, source, target] | [sign, source, target, _]) = &words[..] else {
            return Err(malformed());
        };
        let weight = words.get(3).map(|weight| &weight[..]);
        let value = match (weight.filter(|_| !self.unweighted), self.transform) {
            (None, None) => 1.0,
            (Some(text), None) => parse_weight(text)?,
            (None, Some(_)) => {
                return Err("there is no weight for --transform to turn into a length".to_owned());
            }
            (Some(text), Some(transform)) => parse_length(text, transform)?,
        };
        let record = Record {
            source,
            target,
            weight,
            value,
        };
        match &sign[..] {
            b"+" | b"-" if value.is_infinite() => Ok(Applied::NoEdge),
            b"+" => Ok(Applied::Change(
                ledger.insert(record)?.map(|edge| (edge, 1)),
            )),
            b"-" => Ok(Applied::Change(
                ledger.remove(record)?.map(|edge| (edge, -1)),
            )),
            _ => Err(malformed()),
        }
    }
}
