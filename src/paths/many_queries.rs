//! Many distance queries at once, on the threads of one process.

use super::router::Router;
use crate::error::Result;
use crate::runtime::monitor::{Monitor, Phase};
use crate::runtime::team::Team;
use crate::runtime::threads::on_threads;

/// The most pairs of one source that a thread takes at once.
const PAIRS: usize = 1 << 12;

/// The distance between the ends of each pair.
pub(crate) fn between_pairs(
    router: &Router,
    pairs: &[[u32; 2]],
    threads: usize,
    monitor: &Monitor,
) -> Result<Vec<f64>> {
    let mut order: Vec<usize> = (0..pairs.len()).collect();
    order.sort_unstable_by_key(|&index| pairs[index][0]);
    let runs = order.chunk_by(|&x, &y| pairs[x][0] == pairs[y][0]);
    let runs: Vec<&[usize]> = runs.flat_map(|run| run.chunks(PAIRS)).collect();
    let answers = answer_all(router, runs.len(), threads, monitor, &|router, run| {
        let queries = runs[run].iter().zip((0..runs[run].len()).rev());
        queries
            .map(|(&index, later)| router.between(pairs[index][0], pairs[index][1], later))
            .collect()
    })?;
    let mut distances = vec![0.0; pairs.len()];
    for (index, distance) in order.iter().zip(answers.into_iter().flatten()) {
        distances[*index] = distance;
    }
    Ok(distances)
}

/// For each source, its distance to every vertex.
pub(crate) fn from_sources(
    router: &Router,
    sources: &[u32],
    threads: usize,
    monitor: &Monitor,
) -> Result<Vec<Vec<f64>>> {
    answer_all(router, sources.len(), threads, monitor, &|router, index| {
        router.spread_from(sources[index]);
        (0..router.vertices() as u32)
            .map(|vertex| router.search().distance(vertex))
            .collect()
    })
}

/// The answers to `tasks`, which the threads share out.
fn answer_all(
    router: &Router,
    tasks: usize,
    threads: usize,
    monitor: &Monitor,
    answer: &(dyn Fn(&mut Router, usize) -> Vec<f64> + Sync),
) -> Result<Vec<Vec<f64>>> {
    let shares = on_threads(threads.clamp(1, tasks.max(1)), monitor, async |comm, _| {
        let team = Team::form(comm).await?;
        let (mut router, mut answers) = (router.clone(), Vec::new());
        let dealt = team.share_out((comm.index()..tasks).step_by(comm.peers()).collect());
        team.wait().await?;
        for task in dealt {
            // This thread's part stands for those of all.
            let done = (answers.len() * comm.peers()) as f64 / tasks as f64;
            comm.progress(Phase::Answering, done.min(1.0))?;
            answers.push((task, answer(&mut router, task)));
        }
        comm.progress(Phase::Answering, 1.0).map(|()| answers)
    })?;
    let mut answers = vec![Vec::new(); tasks];
    for (task, answer) in shares.into_iter().flatten() {
        answers[task] = answer;
    }
    Ok(answers)
}
