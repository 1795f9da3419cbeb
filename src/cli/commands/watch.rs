//! `spanflow watch`: the spanner of a changing graph.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use clap::Args;

use crate::Options;
use crate::api::jobs::process::{is_closed_pipe, print};
use crate::api::jobs::watch::event::{Outgrowth, WatchEvent};
use crate::api::jobs::watch::requests::{Line, next_line};
use crate::api::jobs::watch::{RequestHandler, WatchJob};
use crate::cli::exit::{Outcome, before_interruption};
use crate::cli::flags::output::OutputArgs;
use crate::cli::flags::points::{hide_if_for_points, refuse_points};
use crate::cli::flags::tables::{InputArgs, SpannerArgs};
use crate::cli::flags::workers::ThreadArgs;
use crate::cli::messages::console::{Console, as_flag, counted, monitor, say, warn};
use crate::cli::messages::events::describe;
use crate::cli::messages::summary::advise_on_clusters;
use crate::error::{Error, Result};

/// Keep the spanner of a changing graph: changes in on standard input, the spanner's out
///
/// Each line is `+ u v [weight]`, `- u v [weight]`, or `? u v` for a distance. A blank line or the
/// end of input closes a batch, which is answered at once in the same form, closed by a blank line.
#[derive(Args)]
#[command(mut_args = hide_if_for_points, after_help = "\
Examples:
  printf '+ a b 1\\n+ b c 2\\n? a c\\n\\n- a b\\n' | spanflow watch
  spanflow watch graph.txt --stretch 9 -o final.txt < changes.txt
  spanflow watch graph.txt --stretch 3 --algorithm greedy < changes.txt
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
enum Phase {
    /// There is no spanner that `-o` could get: it is still loading, or a batch has failed.
    WithoutSpanner,
    Serving(Box<RequestHandler>),
    Ended,
}

static PHASE: Mutex<Phase> = Mutex::new(Phase::WithoutSpanner);

fn phase() -> MutexGuard<'static, Phase> {
    PHASE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `work` on the handler, which is dropped if that fails.
fn with_handler<R>(work: impl FnOnce(&mut RequestHandler) -> Result<R>) -> Result<R> {
    let mut phase = phase();
    let Phase::Serving(handler) = &mut *phase else {
        return Err(Error::cancelled());
    };
    work(handler).inspect_err(|_| *phase = Phase::WithoutSpanner)
}

pub(crate) fn run(args: &WatchArgs) -> Result<Outcome> {
    refuse_points(
        &args.input.0,
        "does not apply to watch: it follows changing edges, and has no way to add or remove a point",
    )?;
    let job = WatchJob {
        inputs: args.inputs.clone(),
        reading: args.input.0.clone().with_monitor(&monitor(args.quiet)),
        options: args.spanner.0.clone().with_threads(args.threads.count()?),
        state: args.state.clone(),
        output: (args.output.output.as_ref()).map(|_| args.output.options(false)),
    };
    let job = job.checked()?;
    let name = (args.output.output.as_ref()).map(|path| path.display().to_string());
    let unwritten = name.as_ref().map(|name| format!("{name} was not written"));
    if let Some((name, unwritten)) = name.clone().zip(unwritten.clone()) {
        before_interruption(unwritten.clone(), move || last_words(&name, &unwritten));
    }
    let console = Console::new(args.quiet);
    let opened = RequestHandler::open(job, Box::new(move |event| tell(console, event)));
    let served = opened.and_then(|(handler, first)| {
        *phase() = Phase::Serving(Box::new(handler));
        serve(first)
    });
    let (mut phase, name) = (phase(), name.unwrap_or_default());
    match (served, std::mem::replace(&mut *phase, Phase::Ended)) {
        (Ok(()), Phase::Serving(handler)) => {
            write(&handler, &name).map(|_| sum_up(console, &args.spanner.0, &handler))
        }
        (Err(error), Phase::Serving(handler)) => match write(&handler, &name)? {
            Some(written) if is_closed_pipe(&error) => {
                warn(&format!(
                    "{error}, so the rest of the input was not read; {written}"
                ));
                Ok(sum_up(console, &args.spanner.0, &handler))
            }
            written => Err(error.and(written)),
        },
        (served, _) => Err(served.err().unwrap_or_else(Error::cancelled).and(unwritten)),
    }
}

/// Prints the `first` answer, and then one for each batch until the input ends.
fn serve(first: Option<Vec<u8>>) -> Result<()> {
    first.map_or(Ok(()), |answer| print(&answer))?;
    let (mut input, mut text, mut is_begun) = (std::io::stdin().lock(), Vec::new(), false);
    for number in 1.. {
        match next_line(&mut input, &mut text)? {
            Line::Request(words) => {
                is_begun = true;
                with_handler(|handler| {
                    handler.take(number, words);
                    Ok(())
                })?;
            }
            Line::Comment => {}
            Line::Blank => {
                is_begun = false;
                print(&with_handler(RequestHandler::answer_batch)?)?;
            }
            Line::End => break,
        }
    }
    match is_begun {
        true => print(&with_handler(RequestHandler::answer_batch)?),
        false => Ok(()),
    }
}

/// Writes `-o` if it was given, and says what the file of that `name` then holds.
fn write(handler: &RequestHandler, name: &str) -> Result<Option<String>> {
    let batches = counted(handler.batches, "batch", "batches");
    Ok((handler.write()?).then(|| format!("{name} has the spanner after {batches}")))
}

/// Writes `-o` when a signal comes, and keeps the run from going on.
fn last_words(name: &str, unwritten: &str) -> Option<String> {
    let phase = phase();
    let words = match &*phase {
        Phase::WithoutSpanner => Some(unwritten.to_owned()),
        Phase::Serving(handler) => write(handler, name)
            .unwrap_or_else(|error| Some(format!("{unwritten}: {}", error.spelled(as_flag)))),
        Phase::Ended => None,
    };
    std::mem::forget(phase);
    words
}

fn tell(console: Console, event: WatchEvent<'_>) {
    let vertices = |count| counted(count, "vertex", "vertices");
    match event {
        WatchEvent::Read(graph) => describe(console, "graph", graph),
        // A program that feeds us needs this, so `--quiet` does not hide it.
        WatchEvent::StateOpened { resumed_after } => say(&format!(
            "state: {}, batches answered: {}",
            if resumed_after.is_some() {
                "resumed"
            } else {
                "new"
            },
            resumed_after.unwrap_or(0)
        )),
        WatchEvent::Refused {
            line,
            error,
            is_ignored,
        } => say(&format!(
            "spanflow: standard input, line {line}: {}{}",
            error.spelled(as_flag),
            if is_ignored {
                "; the line is ignored"
            } else {
                ""
            }
        )),
        WatchEvent::DecimalsStayMerged { line } => warn(&format!(
            "standard input, line {line}: ids such as 7.0 have been taken for whole numbers, and still \
             are. A file with this line's names would keep 7.0 and 7 apart"
        )),
        WatchEvent::Built {
            again_in,
            stretch,
            planned_vertices,
        } => {
            let (again, how) = match planned_vertices {
                Some(count) => (
                    "re-planned",
                    format!("with probabilities for {}", vertices(count)),
                ),
                None => ("rebuilt", "by greedy".to_owned()),
            };
            let when = again_in.map_or("watching".to_owned(), |batch| {
                format!("{again} in batch {batch}")
            });
            console.say(&format!("{when}: stretch at most {stretch}, {how}"));
        }
        WatchEvent::Warning(warning) => warn(warning),
        WatchEvent::ClustersKeepAll => {
            warn("below stretch 3, clusters keep every edge; --algorithm greedy takes any stretch");
        }
        WatchEvent::Outgrown(outgrowth) => warn(&format!(
            "the graph has outgrown its plan: {}. The stretch still holds, but the spanner may be larger \
             than it need be; without --vertices the plan would follow the graph",
            match outgrowth {
                Outgrowth::Vertices { now, planned } => {
                    format!(
                        "it has {}, and the probabilities are for {}",
                        vertices(now),
                        vertices(planned)
                    )
                }
                Outgrowth::Hubs =>
                    "many of its edges are at hubs that the first graph lacked".to_owned(),
            }
        )),
        WatchEvent::Notices(notices) => console.note(notices),
    }
}

fn sum_up(console: Console, options: &Options, handler: &RequestHandler) -> Outcome {
    let summary = handler.summary();
    let kept = counted(summary.kept, "edge", "edges");
    console.say(&format!("spanner: {kept} at the end"));
    // That clusters keep everything at k = 1 was a warning at the start.
    if let Some(k @ 2..) = summary.clusters_k {
        advise_on_clusters(
            console,
            options,
            (Some(k), summary.kept),
            (summary.vertices, summary.edges),
        );
    }
    if handler.infinite > 0 {
        console.say(&format!(
            "note: changes that are no edge, as their length is infinite: {}",
            handler.infinite
        ));
    }
    if handler.refused == 0 {
        return Outcome::Done;
    }
    let refused = counted(handler.refused, "bad line", "bad lines");
    say(&format!("spanflow: ignored {refused}"));
    Outcome::Refused
}
