//! Taking requests, and making the answer to each batch of them.

use super::changes::Request;
use super::destination::Destination;
use super::ledger::{Ledger, Spelled};
use super::outgrown::Lookout;
use super::state::State;
use super::vertices::Decimals;
use crate::cli::exit::Outcome;
use crate::cli::messages::console::{Console, as_flag, counted, say};
use crate::error::{Error, Result};
use crate::graph::labels::label::Label;
use crate::io::rows::lines::words::{push_label, push_number};

pub(super) struct Desk {
    ledger: Ledger,
    destination: Option<Destination>,
    state: Option<State>,
    console: Console,
    lookout: Lookout,
    /// This batch's queries, with their lines.
    queries: Vec<(u64, [Vec<u8>; 2])>,
    /// The batches answered, in earlier runs too.
    batches: u64,
    /// The stretch that the user was last told.
    stretch: Option<f64>,
    /// Lines that changed nothing, as their length is infinite.
    infinite: u64,
    refused: u64,
}

impl Desk {
    pub fn new(
        (ledger, batches): (Ledger, u64),
        destination: Option<Destination>,
        state: Option<State>,
        console: Console,
    ) -> Self {
        Self {
            ledger,
            destination,
            state,
            console,
            lookout: Lookout::default(),
            queries: Vec::new(),
            batches,
            stretch: None,
            infinite: 0,
            refused: 0,
        }
    }

    /// Carries out a line, or says why not.
    pub fn take(&mut self, line: u64, request: Result<Request<'_>>) {
        if let Err(error) = request.and_then(|request| self.carry_out(line, request)) {
            self.refuse(line, &error, "; the line is ignored");
        }
    }

    fn refuse(&mut self, line: u64, error: &Error, sequel: &str) {
        self.refused += 1;
        let cause = error.spelled(as_flag);
        say(&format!(
            "spanflow: standard input, line {line}: {cause}{sequel}"
        ));
    }

    fn carry_out(&mut self, line: u64, request: Request<'_>) -> Result<()> {
        match request {
            Request::Insert(record) => {
                if let Some(destination) = &mut self.destination {
                    destination.admit(record, &self.ledger.vertices)?;
                }
                let before = self.ledger.vertices.decimals();
                self.ledger.insert(record)?;
                if before == Decimals::Merged && self.ledger.vertices.decimals() != before {
                    say(&format!(
                        "warning: standard input, line {line}: ids such as 7.0 have been taken for whole \
                         numbers, and still are. A file with this line's names would keep 7.0 and 7 apart"
                    ));
                }
            }
            Request::Remove(record) => self.ledger.remove(record)?,
            Request::Distance(ends) => self.queries.push((line, ends.map(<[u8]>::to_vec))),
            Request::NoEdge => self.infinite += 1,
        }
        Ok(())
    }

    /// The removals, the additions, the distances and a blank line, for a batch or else for the graph
    /// that the run starts from. By then they are durable.
    pub fn answer(&mut self, is_batch: bool) -> Result<Vec<u8>> {
        let answer = self.ledger.keeper.answer()?;
        self.batches += u64::from(is_batch);
        if let Some(state) = &mut self.state {
            state.save(&self.ledger, self.batches, answer.is_planned)?;
        }
        self.tell_of_plan(answer.is_planned);
        let mut text = Vec::new();
        for (edge, diff) in answer.updates {
            let form = self.ledger.keeper.graph.rows_of(edge).form;
            push_change(&mut text, diff > 0, &self.ledger.spell(edge, form));
        }
        self.ledger.end_batch();
        for (line, [source, target]) in std::mem::take(&mut self.queries) {
            let distance = self.ledger.distance([&source, &target]);
            push_words(&mut text, b'?', [&source, &target]);
            text.push(b' ');
            match distance.inspect_err(|error| self.refuse(line, error, "")) {
                Ok(distance) if distance.is_finite() => push_number(&mut text, distance),
                _ => text.extend(b"inf"),
            }
            text.push(b'\n');
        }
        text.push(b'\n');
        Ok(text)
    }

    fn tell_of_plan(&mut self, is_new: bool) {
        let keeper = &self.ledger.keeper;
        let Some(plan) = keeper.plan() else {
            return;
        };
        let is_first = self.stretch.replace(plan.stretch_bound()).is_none();
        if is_first || is_new {
            self.console.say(&format!(
                "{}: stretch at most {}, with probabilities for {}",
                match is_first {
                    true => "watching".to_owned(),
                    false => format!("re-planned in batch {}", self.batches),
                },
                plan.stretch_bound(),
                counted(plan.vertices(), "vertex", "vertices")
            ));
        }
        if keeper.options().vertices.is_some() {
            self.lookout.look(&keeper.graph, plan);
        }
    }

    /// Writes `-o` if it was given, and says what it then holds.
    pub fn write(&self) -> Result<Option<String>> {
        let Some(destination) = &self.destination else {
            return Ok(None);
        };
        self.console.note(&destination.write(&self.ledger)?);
        let batches = counted(self.batches, "batch", "batches");
        let name = destination.name();
        Ok(Some(format!("{name} has the spanner after {batches}")))
    }

    pub fn sum_up(&self) -> Outcome {
        let kept = counted(self.ledger.keeper.graph.kept_count(), "edge", "edges");
        self.console.say(&format!("spanner: {kept} at the end"));
        if self.infinite > 0 {
            self.console.say(&format!(
                "note: changes that are no edge, as their length is infinite: {}",
                self.infinite
            ));
        }
        if self.refused == 0 {
            return Outcome::Done;
        }
        let refused = counted(self.refused, "bad line", "bad lines");
        say(&format!("spanflow: ignored {refused}"));
        Outcome::Refused
    }
}

fn push_words<'a>(text: &mut Vec<u8>, sign: u8, words: impl IntoIterator<Item = &'a Vec<u8>>) {
    text.push(sign);
    for word in words {
        text.push(b' ');
        push_label(text, Label::Name(word));
    }
}

fn push_change(text: &mut Vec<u8>, is_added: bool, row: &Spelled) {
    let words = [&row.source, &row.target].into_iter().chain(&row.weight);
    push_words(text, if is_added { b'+' } else { b'-' }, words);
    text.push(b'\n');
}
