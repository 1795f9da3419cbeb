//! `spanflow watch`: the spanner of a changing graph.

mod changes;
mod desk;
mod destination;
mod ledger;
mod outgrown;
mod spelling;
mod state;
mod vertices;

use std::io::Write;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use clap::Args;

use self::changes::{Line, Request, next_line};
use self::desk::Desk;
use self::destination::Destination;
use self::ledger::Ledger;
use self::state::State;
use self::state::settings::Settings;
use crate::cli::exit::{Outcome, before_interruption};
use crate::cli::flags::files::{InputArgs, OutputArgs};
use crate::cli::flags::spanner::{Engine, SpannerArgs};
use crate::cli::flags::workers::ThreadArgs;
use crate::cli::messages::console::{Console, as_flag, monitor, say};
use crate::cli::messages::reading::describe;
use crate::error::{Error, Result};
use crate::graph::labels::names::Naming;
use crate::io::bytes::output::{Output, is_closed_pipe};
use crate::io::options::ReadOptions;
use crate::io::parallel::input::Input;
use crate::io::parallel::stripe_owners::Placement;
use crate::spanners::options::Options;

/// Keep the spanner of a changing graph: changes in on standard input, the spanner's out
///
/// Each line is `+ u v [weight]`, `- u v [weight]`, or `? u v` for a distance. A blank line or the
/// end of input closes a batch, which is answered at once in the same form, closed by a blank line.
#[derive(Args)]
#[command(after_help = "\
Examples:
  printf '+ a b 1\\n+ b c 2\\n? a c\\n\\n- a b\\n' | spanflow watch
  spanflow watch graph.txt --stretch 9 -o final.txt < changes.txt
  feed | spanflow watch --stretch 9 --state roads.state")]
pub(crate) struct WatchArgs {
    /// The graph to start from, whose spanner is the first answer
    #[arg(value_name = "GRAPH")]
    inputs: Vec<PathBuf>,
    /// Keep every answered batch in this folder, and resume from it after a stop or a crash
    #[arg(long, value_name = "DIR")]
    state: Option<PathBuf>,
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

/// How far the run has come. A signal's thread reads it too, so it is not locked while a pipe waits.
enum Stage {
    Unfit,
    Open(Box<Desk>),
    Closed,
}

static STAGE: Mutex<Stage> = Mutex::new(Stage::Unfit);

fn stage() -> MutexGuard<'static, Stage> {
    STAGE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `work` on the desk. If it fails, the desk is no longer fit to be written out.
fn at_desk<R>(work: impl FnOnce(&mut Desk) -> Result<R>) -> Result<R> {
    let mut stage = stage();
    let Stage::Open(desk) = &mut *stage else {
        return Err(Error::cancelled());
    };
    work(desk).inspect_err(|_| *stage = Stage::Unfit)
}

pub(crate) fn run(args: &WatchArgs) -> Result<Outcome> {
    let options = (args.spanner.options(&args.input)?).with_threads(args.threads.count()?);
    options.check_incremental()?;
    if args.spanner.engine == Some(Engine::Batch) {
        return Err(Error::options("watch runs on the differential engine"));
    }
    let destination = (args.output.output.as_ref())
        .map(|_| Destination::new(args.output.options(false), args.input.options().unweighted))
        .transpose()?;
    let unwritten = (destination.as_ref()).map(|file| format!("{} was not written", file.name()));
    if let Some(unwritten) = unwritten.clone() {
        before_interruption(unwritten.clone(), move || last_words(&unwritten));
    }
    let served = open(args, &options, destination).and_then(|first| serve(args, first));
    let mut stage = stage();
    match (served, std::mem::replace(&mut *stage, Stage::Closed)) {
        (Ok(()), Stage::Open(desk)) => desk.write().map(|_| desk.sum_up()),
        (Err(error), Stage::Open(desk)) => match desk.write()? {
            Some(written) if is_closed_pipe(&error) => {
                say(&format!(
                    "warning: {error}, so the rest of the input was not read; {written}"
                ));
                Ok(desk.sum_up())
            }
            written => Err(error.and(written)),
        },
        (served, _) => Err(served.err().unwrap_or_else(Error::cancelled).and(unwritten)),
    }
}

/// Writes `-o` when a signal comes, and keeps the run from going on.
fn last_words(unwritten: &str) -> Option<String> {
    let stage = stage();
    let words = match &*stage {
        Stage::Unfit => Some(unwritten.to_owned()),
        Stage::Open(desk) => (desk.write())
            .unwrap_or_else(|error| Some(format!("{unwritten}: {}", error.spelled(as_flag)))),
        Stage::Closed => None,
    };
    std::mem::forget(stage);
    words
}

/// Opens the desk, and returns the first answer if the run starts from a graph.
fn open(
    args: &WatchArgs,
    options: &Options,
    mut destination: Option<Destination>,
) -> Result<Option<Vec<u8>>> {
    let settings = Settings::new(options, &args.input.options(), &args.inputs);
    let (state, resumed) = match &args.state {
        Some(folder) => State::open(folder, settings, options).map(|(s, r)| (Some(s), r))?,
        None => (None, None),
    };
    let has_graph = resumed.is_some() || !args.inputs.is_empty();
    let start = match resumed {
        Some(resumed) => resumed,
        None => (read_graph(args, options)?, 0),
    };
    if let Some(destination) = &mut destination {
        destination.admit_all(&start.0)?;
    }
    let mut desk = Desk::new(start, destination, state, Console::alone(args.quiet));
    let first = has_graph.then(|| desk.answer(false)).transpose()?;
    *stage() = Stage::Open(Box::new(desk));
    Ok(first)
}

fn read_graph(args: &WatchArgs, options: &Options) -> Result<Ledger> {
    if args.inputs.is_empty() {
        return Ledger::new(options);
    }
    if args.inputs.iter().any(|path| path.as_os_str() == "-") {
        return Err(Error::options(
            "GRAPH cannot be standard input, which brings the changes",
        ));
    }
    let reading = ReadOptions {
        monitor: monitor(args.quiet),
        ..args.input.options()
    };
    let placement = Placement::alone(args.threads.count()?);
    let all = Input::open(&args.inputs, &reading, placement)?.all_rows(Naming::for_text(), true)?;
    let (ledger, counts) = Ledger::of(all.blocks, &all.names, options)?;
    describe(Console::alone(args.quiet), "graph", counts, &all.reading);
    Ok(ledger)
}

/// Prints the `first` answer, and then one for each batch until the input ends.
fn serve(args: &WatchArgs, first: Option<Vec<u8>>) -> Result<()> {
    let mut answers = Output::create(None)?;
    let mut print =
        |text: Vec<u8>| answers.emit(|out| out.write_all(&text).and_then(|()| out.flush()));
    first.map_or(Ok(()), &mut print)?;
    let (mut input, reading) = (std::io::stdin().lock(), args.input.options());
    let (mut text, mut is_begun) = (Vec::new(), false);
    for number in 1.. {
        let mut take = |request: Result<Request<'_>>| {
            is_begun = true;
            at_desk(|desk| {
                desk.take(number, request);
                Ok(())
            })
        };
        match next_line(&mut input, &mut text)? {
            Line::Words(words) => take(Request::parse(&words, &reading))?,
            Line::Malformed(error) => take(Err(error))?,
            Line::Comment => {}
            Line::Blank => {
                is_begun = false;
                print(at_desk(|desk| desk.answer(true))?)?;
            }
            Line::End => break,
        }
    }
    match is_begun {
        true => print(at_desk(|desk| desk.answer(true))?),
        false => Ok(()),
    }
}
