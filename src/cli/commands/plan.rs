//! `spanflow plan`.

use std::fmt::Write;

use clap::Args;

use crate::cli::exit::{Outcome, print};
use crate::cli::flags::quiet::AlwaysQuiet;
use crate::cli::flags::spanner::ScheduleArgs;
use crate::cli::messages::console::grouped;
use crate::error::Result;
use crate::spanners::clusters::rule::schedule::{Schedule, ceil_log2};
use crate::spanners::options::Options;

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
    let options = args.schedule.options();
    options.check()?;
    let vertices = options.vertices.unwrap_or(VERTICES);
    let chosen = options.schedule(vertices)?;
    let mut rows = choices(&options, vertices);
    if !rows.iter().any(|(_, schedule)| *schedule == chosen) {
        rows.push(("as given".to_owned(), chosen.clone()));
    }
    rows.sort_by_key(|(_, schedule)| (schedule.rounds(), schedule.stretch()));

    let flags_width = rows
        .iter()
        .map(|(flags, _)| flags.len())
        .fold(5, usize::max);
    let schedule_width = rows
        .iter()
        .map(|(_, schedule)| schedule.to_string().len())
        .fold(8, usize::max);
    let mut table = format!(
        "  {:flags_width$}  {:schedule_width$}     k  rounds  stretch  size bound\n",
        "flags", "schedule"
    );
    for (flags, schedule) in &rows {
        let _ = writeln!(
            table,
            "{} {flags:flags_width$}  {schedule:schedule_width$}  {:4}  {:6}  {:7}  {}",
            if *schedule == chosen { '*' } else { ' ' },
            schedule.k(),
            schedule.rounds(),
            schedule.stretch(),
            grouped(schedule.size_bound(vertices, options.sampling()) as u64),
        );
    }
    let _ = writeln!(
        table,
        "\n* is what a build with these flags uses. The stretch holds for every seed. The size bound is on\n\
         the expected edges kept, O(rounds * n^(1+1/k)), for n = {}; most graphs keep far fewer.",
        grouped(vertices)
    );
    print(table.as_bytes())
}

/// The schedules worth choosing among, each with the flags that ask for it.
fn choices(options: &Options, vertices: u64) -> Vec<(String, Schedule)> {
    let mut rows: Vec<(String, Schedule)> = Vec::new();
    let mut offer = |flags: String, schedule: Schedule| {
        if rows.iter().all(|(_, other)| *other != schedule) {
            rows.push((flags, schedule));
        }
    };
    match options.k_for(vertices) {
        Err(stretch) => {
            let best = Schedule::for_stretch(stretch, u64::MAX);
            for rounds in limits(best.rounds()) {
                let schedule = Schedule::for_stretch(stretch, rounds);
                offer(
                    format!("--stretch {stretch} --rounds {}", schedule.rounds()),
                    schedule,
                );
            }
        }
        Ok(k) => {
            let longest = Schedule::family(k, Some(k));
            let k = longest.k();
            let (log, root) = (ceil_log2(k), (k as f64).sqrt().ceil() as u64);
            for t in [1, options.t.unwrap_or(log), log, root, k - 1].map(|t| t.max(1)) {
                offer(format!("-k {k} -t {t}"), Schedule::family(k, Some(t)));
            }
            for schedule in
                limits(longest.rounds()).filter_map(|rounds| Schedule::for_k_within(k, rounds).ok())
            {
                offer(format!("-k {k} --rounds {}", schedule.rounds()), schedule);
            }
        }
    }
    rows
}

/// Limits on the rounds up to `most`: all the small ones, and then ever fewer.
fn limits(most: u64) -> impl Iterator<Item = u64> {
    std::iter::successors(Some(1), move |&rounds| {
        (rounds < most).then(|| most.min(rounds + 1 + rounds / 16 * 8))
    })
}
