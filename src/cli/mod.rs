//! The command line: parses, calls and prints. It is no part of the library's interface.

mod allocator;
mod commands;
mod exit;
mod flags;
mod messages;
mod stdin;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{ArgAction, CommandFactory, Parser, Subcommand};

pub use self::allocator::ExitWhenFull;
use self::allocator::FAILED_RUN;
use self::commands::{backbone, build, distance, generate, inspect, plan, sweep, verify, watch};
use self::exit::{Outcome, depart, fail, leave};
use self::flags::quiet::AlwaysQuiet;
use crate::api::jobs::process::{
    begin, dismiss_children, exit_when_full, has_headroom, is_closed_pipe, print,
};
use crate::error::Error;

/// The tables of options, for the Python package.
pub mod settings {
    pub use crate::api::settings::reading::READING;
    pub use crate::api::settings::setting::{Setting, name_of};
    pub use crate::api::settings::spanner::{BUILD, ROWS, SCHEDULE, idle_settings};
    pub use crate::api::settings::sweep::SWEEP;
    pub use crate::api::settings::value::{Refusal, Value};
}

/// The oracle on numbered vertices, for the Python package.
pub mod oracle {
    pub use crate::api::oracle::numbered::{NumberedOracle, check_room};
    pub use crate::api::oracle::vertex_list::{VertexKind, VertexList};
}

/// Runs the command.
pub fn main() -> ExitCode {
    let mut arguments = std::env::args_os();
    let name = arguments.next().unwrap_or_else(|| "spanflow".into());
    let program = std::env::current_exe().map_or(name, OsString::from);
    run(vec![program], arguments.collect()).into()
}

/// Runs the command with these `arguments`, and returns its exit status or exits. `program` is the
/// words that start it again, for `--launch`.
pub fn run(program: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
    exit_when_full();
    let words = std::iter::once("spanflow".into()).chain(arguments.iter().cloned());
    let cli = Cli::parse_from(with_bare_h_as_help(words));
    std::panic::set_hook(Box::new(|panic| {
        // The standard library panics if a new thread's memory cannot be mapped. Where the command's
        // allocator is in place, a look for headroom that fails ends the process by itself.
        if !has_headroom() {
            fail(&Error::out_of_memory());
        }
        leave(FAILED_RUN, &format!("internal error: {panic}"))
    }));
    #[cfg(unix)]
    exit::leave_on_signals();
    begin(program, arguments, || depart(FAILED_RUN, None)).unwrap_or_else(|error| fail(&error));
    let outcome = match cli.command {
        None => build::run(&cli.build),
        Some(Command::Sweep(args)) => sweep::run(&args),
        Some(Command::Backbone(args)) => backbone::run(&args),
        Some(Command::Verify(args)) => verify::run(&args),
        Some(Command::Inspect(args)) => inspect::run(&args),
        Some(Command::Plan(args)) => plan::run(&args),
        Some(Command::Generate(args)) => generate::run(&args),
        Some(Command::Watch(args)) => watch::run(&args),
        Some(Command::Distance(args)) => distance::run(&args),
        Some(Command::Completions { shell, .. }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "spanflow", &mut script);
            print(&script).map(|()| Outcome::Done)
        }
    };
    let status = match outcome {
        Ok(outcome) => outcome as u8,
        Err(error) if is_closed_pipe(&error) => 0,
        Err(error) => fail(&error),
    };
    dismiss_children("");
    status
}

const EXAMPLES: &str = "\
Examples:
  spanflow -w 8                                    build and verify a generated graph
  spanflow sweep graph.txt                         see what each stretch would keep
  spanflow graph.txt --stretch 9 -o spanner.txt    no distance grows more than 9 times
  spanflow routes.csv --stretch 1.5 --verify -o sparse.csv
  spanflow routes.csv --directed --keep 20% --detours detours.txt -o sparse.csv
  spanflow cities.csv --points --stretch 1.2 -o network.geojson
  zcat graph.txt.gz | spanflow - -k 16 -t 4 > spanner.txt
  spanflow graph.txt --hosts a,b,c --launch -o spanner.txt    on three hosts, from the first

Exit status: 0 done, 1 `verify` found a violation, 2 bad usage or input, 3 the run failed.";

/// Shrink a weighted graph to a spanner: a subgraph in which no distance grows by more than a
/// chosen factor
#[derive(Parser)]
#[command(
    name = "spanflow",
    version,
    args_conflicts_with_subcommands = true,
    disable_help_flag = true,
    after_help = EXAMPLES
)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub build: build::BuildArgs,
    /// Print help, as does a bare -h
    #[arg(long, global = true, action = ArgAction::Help, help_heading = "Options")]
    help: Option<bool>,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    Sweep(Box<sweep::SweepArgs>),
    Backbone(Box<backbone::BackboneArgs>),
    Verify(Box<verify::VerifyArgs>),
    Inspect(Box<inspect::InspectArgs>),
    Plan(plan::PlanArgs),
    Generate(generate::GenerateArgs),
    Watch(Box<watch::WatchArgs>),
    Distance(Box<distance::DistanceArgs>),
    /// Print a script that completes spanflow's arguments in a shell
    #[command(after_help = "Example:\n  source <(spanflow completions bash)")]
    Completions {
        shell: clap_complete::Shell,
        #[command(flatten)]
        _quiet: AlwaysQuiet,
    },
}

/// Timely's `-h` names a hostfile. With no file after it, the user wants help.
pub(crate) fn with_bare_h_as_help(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut arguments: Vec<OsString> = arguments.collect();
    let flags = arguments
        .iter()
        .position(|argument| argument == "--")
        .unwrap_or(arguments.len());
    for i in 0..flags {
        let is_flag = |next: &OsString| next.as_encoded_bytes().starts_with(b"-");
        if arguments[i] == "-h" && arguments.get(i + 1).is_none_or(is_flag) {
            arguments[i] = "--help".into();
        }
    }
    arguments
}
