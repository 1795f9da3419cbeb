//! The schedules that some options leave to choose among, without a graph.

use crate::error::Result;
use crate::spanners::clusters::rule::schedule::{Schedule, ceil_log2};
use crate::spanners::options::Options;

pub(crate) struct ScheduleRow {
    /// The flags that ask for it.
    pub flags: String,
    /// The rounds of each epoch.
    pub epochs: String,
    pub k: u64,
    pub rounds: u64,
    pub stretch: u64,
    pub size_bound: u64,
    /// A build with the options as they are would use it.
    pub is_chosen: bool,
}

/// By rising rounds, for a graph of so many vertices.
pub(crate) fn schedules(options: &Options, vertices: u64) -> Result<Vec<ScheduleRow>> {
    options.check()?;
    let chosen = options.schedule(vertices)?;
    let mut rows = choices(options, vertices);
    if !rows.iter().any(|(_, schedule)| *schedule == chosen) {
        rows.push(("as given".to_owned(), chosen.clone()));
    }
    rows.sort_by_key(|(_, schedule)| (schedule.rounds(), schedule.stretch()));
    let row = |(flags, schedule): (String, Schedule)| ScheduleRow {
        flags,
        epochs: schedule.to_string(),
        k: schedule.k(),
        rounds: schedule.rounds(),
        stretch: schedule.stretch(),
        size_bound: schedule.size_bound(vertices, options.sampling()) as u64,
        is_chosen: schedule == chosen,
    };
    Ok(rows.into_iter().map(row).collect())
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
