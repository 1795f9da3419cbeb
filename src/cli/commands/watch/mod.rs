//! `spanflow watch`: the spanner of a changing graph.

mod changes;

use std::io::Write;
use std::path::PathBuf;
use std::sync::Mutex;

use clap::Args;
use timely::worker::Worker;

use self::changes::Changes;
use crate::api::live::drift::{Drift, Outgrown};
use crate::api::live::engine::{self, Engine};
use crate::api::live::ledger::{Change, Ledger, Spelled};
use crate::cli::exit::Outcome;
use crate::cli::flags::files::{InputArgs, OutputArgs};
use crate::cli::flags::spanner::{self, SpannerArgs};
use crate::cli::flags::workers::ThreadArgs;
use crate::cli::messages::console::{Console, counted, monitor, say};
use crate::cli::messages::reading::describe;
use crate::error::{Error, Result};
use crate::graph::labels::label::Label;
use crate::graph::labels::names::Naming;
use crate::graph::labels::vertex::Labelling;
use crate::io::bytes::output::Output;
use crate::io::files::record_writer::write_records;
use crate::io::options::ReadOptions;
use crate::io::parallel::input::Input;
use crate::io::parallel::stripe_owners::Placement;
use crate::io::rows::lines::words::push_label;
use crate::runtime::monitor::Monitor;
use crate::runtime::threads::{allocators, on_workers, panicked};
use crate::spanners::clusters::differential::plan::Plan;

/// Keep the spanner of a changing graph: changes in on standard input, the spanner's out
///
/// Each line is `+ u v [weight]` or `- u v [weight]`. A blank line or the end of input closes a
/// batch, which is answered at once in the same form, closed by a blank line.
#[derive(Args)]
#[command(after_help = "\
Examples:
  printf '+ a b 1\\n+ b c 2\\n\\n- a b\\n' | spanflow watch --vertices 1000
  spanflow watch graph.txt --stretch 9 -o final.txt < changes.txt")]
pub(crate) struct WatchArgs {
    /// The graph to start from, whose spanner is the first answer
    #[arg(value_name = "GRAPH")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    /// Print no summary
    #[arg(short, long, help_heading = "Output")]
    quiet: bool,
    #[command(flatten)]
    spanner: SpannerArgs,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    threads: ThreadArgs,
}

/// Everything but the dataflow. The first worker has it.
struct Desk {
    ledger: Ledger,
    changes: Changes,
    answers: Output,
}

pub(crate) fn run(args: &WatchArgs) -> Result<Outcome> {
    let (options, threads) = (args.spanner.options(&args.input)?, args.threads.count()?);
    options.check_incremental()?;
    if args.spanner.engine == Some(spanner::Engine::Batch) {
        return Err(Error::options("watch runs on the differential engine"));
    }
    args.output
        .output
        .as_deref()
        .map_or(Ok(()), Output::check)?;
    let mut desk = Desk {
        ledger: read_graph(args, threads)?,
        changes: Changes::new(&args.input.options()),
        answers: Output::create(None)?,
    };

    // The first graph that has an edge sets the plan. Until then every answer is empty.
    let mut owes_answer = !args.inputs.is_empty();
    while desk.ledger.degrees().next().is_none() {
        if owes_answer {
            desk.answer(Vec::new())?;
        }
        if desk.changes.next_batch(&mut desk.ledger)?.is_none() {
            return desk.close(args);
        }
        owes_answer = true;
    }
    let plan = Plan::for_degrees(
        &options,
        desk.ledger.degrees().collect(),
        Labelling::Compact,
    )?;
    if !args.quiet {
        let vertices = counted(plan.vertices(), "vertex", "vertices");
        say(&format!(
            "watching: stretch at most {}, with probabilities for {vertices}",
            plan.stretch_bound()
        ));
    }

    let desk = Mutex::new(desk);
    on_workers(
        allocators(threads)?,
        engine::config(),
        &Monitor::new(),
        async |comm, worker| {
            let engine = Engine::new(worker, &plan);
            match (comm.index() == 0).then(|| desk.lock()) {
                Some(Ok(mut desk)) => desk.serve(worker, engine, &plan),
                _ => Ok(()),
            }
        },
    )?;
    desk.into_inner().map_err(|_| panicked())?.close(args)
}

fn read_graph(args: &WatchArgs, threads: usize) -> Result<Ledger> {
    if args.inputs.is_empty() {
        return Ok(Ledger::new(Naming::for_text()));
    }
    if args.inputs.iter().any(|path| path.as_os_str() == "-") {
        return Err(Error::options(
            "GRAPH cannot be standard input, which brings the changes",
        ));
    }
    let options = ReadOptions {
        monitor: monitor(args.quiet),
        ..args.input.options()
    };
    let input = Input::open(&args.inputs, &options, Placement::alone(threads))?;
    let all = input.all_rows(Naming::for_text(), true)?;
    let (ledger, counts) = Ledger::of(all.blocks, &all.names)?;
    describe(Console::alone(args.quiet), "graph", counts, &all.reading);
    Ok(ledger)
}

impl Desk {
    /// Answers for the graph so far, and then for each batch until the input ends.
    fn serve(&mut self, worker: &mut Worker, mut engine: Engine, plan: &Plan) -> Result<()> {
        let mut drift = Drift::default();
        let mut answer = engine.apply(worker, self.ledger.edges().map(|edge| (edge, 1)));
        let mut changed = self.ledger.edge_count();
        loop {
            self.answer(answer)?;
            drift.warning(changed, &self.ledger, plan).inspect(warn);
            let Some(batch) = self.changes.next_batch(&mut self.ledger)? else {
                return Ok(());
            };
            changed = batch.len();
            answer = engine.apply(worker, batch.into_iter());
        }
    }

    /// Prints the removals, the additions and a blank line.
    fn answer(&mut self, mut changes: Vec<Change>) -> Result<()> {
        changes.sort_by_key(|&(_, diff)| diff);
        let mut text = Vec::new();
        for (edge, diff) in changes {
            push_change(
                &mut text,
                if diff > 0 { b'+' } else { b'-' },
                &self.ledger.announce(edge, diff > 0),
            );
        }
        self.ledger.end_batch();
        text.push(b'\n');
        let written = self
            .answers
            .write_all(&text)
            .and_then(|()| self.answers.flush());
        written.map_err(|error| self.answers.failure(error))
    }

    fn close(self, args: &WatchArgs) -> Result<Outcome> {
        self.answers.commit()?;
        if args.output.output.is_some() {
            let rows: Vec<Spelled> = self
                .ledger
                .spanner()
                .map(|edge| self.ledger.spell(edge))
                .collect();
            let notices = write_records(
                &args.output.options(false),
                rows.iter().map(Spelled::record),
            )?;
            Console::alone(args.quiet).note(&notices);
        }
        if !args.quiet {
            say(&format!(
                "spanner: {} at the end",
                counted(self.ledger.spanner().count() as u64, "edge", "edges")
            ));
        }
        if !args.quiet && self.changes.infinite > 0 {
            say(&format!(
                "note: changes that are no edge, as their length is infinite: {}",
                self.changes.infinite
            ));
        }
        if self.changes.refused == 0 {
            return Ok(Outcome::Done);
        }
        say(&format!(
            "spanflow: ignored {}",
            counted(self.changes.refused, "bad line", "bad lines")
        ));
        Ok(Outcome::Refused)
    }
}

fn push_change(text: &mut Vec<u8>, sign: u8, row: &Spelled) {
    text.push(sign);
    for end in [&row.source, &row.target] {
        text.push(b' ');
        push_label(text, Label::Name(end));
    }
    if let Some(weight) = &row.weight {
        text.push(b' ');
        push_label(text, Label::Name(weight));
    }
    text.push(b'\n');
}

fn warn(outgrown: &Outgrown) {
    let (what, remedy) = match *outgrown {
        Outgrown::Vertices { now, planned } => {
            let [now, planned] = [now, planned].map(|count| counted(count, "vertex", "vertices"));
            (
                format!("it has {now}, and the probabilities are for {planned}"),
                "with a larger --vertices",
            )
        }
        Outgrown::Hubs => (
            "many of its edges are at hubs that the first graph lacked".to_owned(),
            "from the graph as it is now",
        ),
    };
    say(&format!(
        "warning: the graph has outgrown its plan: {what}. The stretch still holds, but the spanner may be \
         larger than it need be; restart {remedy}"
    ));
}
