//! `spanflow plan`.

use std::fmt::Write;

use clap::Args;

use crate::api::jobs::process::print;
use crate::api::jobs::schedules::schedules;
use crate::cli::exit::Outcome;
use crate::cli::flags::quiet::AlwaysQuiet;
use crate::cli::flags::tables::ScheduleArgs;
use crate::cli::messages::console::grouped;
use crate::error::Result;

/// The graph size for which the bound is shown, unless `--vertices` gives another.
const VERTICES: u64 = 1_000_000;

/// Show the trade-off among rounds, stretch and size, without reading a graph
#[derive(Args)]
#[command(after_help = "\
Examples:
  spanflow plan -k 16                          the stretch that each number of rounds allows
  spanflow plan --stretch 9 --vertices 50000   the size that each number of rounds allows")]
pub(crate) struct PlanArgs {
    #[command(flatten)]
    schedule: ScheduleArgs,
    #[command(flatten)]
    _quiet: AlwaysQuiet,
}

pub(crate) fn run(args: &PlanArgs) -> Result<Outcome> {
    let vertices = args.schedule.0.vertices().unwrap_or(VERTICES);
    let rows = schedules(&args.schedule.0, vertices)?;
    let flags_width = rows.iter().map(|row| row.flags.len()).fold(5, usize::max);
    let schedule_width = rows.iter().map(|row| row.epochs.len()).fold(8, usize::max);
    let mut table = format!(
        "  {:flags_width$}  {:schedule_width$}     k  rounds  stretch  size bound\n",
        "flags", "schedule"
    );
    for row in &rows {
        let _ = writeln!(
            table,
            "{} {:flags_width$}  {:schedule_width$}  {:4}  {:6}  {:7}  {}",
            if row.is_chosen { '*' } else { ' ' },
            row.flags,
            row.epochs,
            row.k,
            row.rounds,
            row.stretch,
            grouped(row.size_bound),
        );
    }
    let _ = writeln!(
        table,
        "\n* is what a build with these flags uses. The stretch holds for every seed. The size bound is on\n\
         the expected edges kept, O(rounds * n^(1+1/k)), for n = {}; most graphs keep far fewer.",
        grouped(vertices)
    );
    print(table.as_bytes()).map(|()| Outcome::Done)
}
