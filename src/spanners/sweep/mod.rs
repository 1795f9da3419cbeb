//! Spanners of one graph at several stretches, and what each keeps and costs.
//!
//! **Guarantee.** Each row is about the spanner that a build at its stretch gives. No figure depends on
//! the workers.
//!
//! **Cost.** The [`subject`] is prepared once. A row takes a build, and a search of the spanner from each
//! source of the [`sample`]. Each process holds the spanner, and the edges that may be on a shortest
//! path from those sources.

pub(crate) mod graph;
mod ladder;
pub(crate) mod options;
pub(crate) mod points;
pub(crate) mod rows;
mod sample;
pub(crate) mod subject;

use self::options::SweepOptions;
use self::rows::{Sweep, SweepRow};
use self::sample::{PairStretch, Sample};
use self::subject::Subject;
use crate::error::Result;
use crate::graph::weight_sum::WeightSum;
use crate::runtime::comm::Comm;
use crate::runtime::monitor::Phase;
use crate::runtime::team::Team;

/// Sweeps with options that have been checked, and shows `watcher` each row.
pub(crate) async fn sweep(
    comm: &Comm,
    subject: &impl Subject,
    options: &SweepOptions,
    watcher: &dyn Fn(&SweepRow),
) -> Result<Sweep> {
    let (team, counts) = (Team::form(comm).await?, subject.counts());
    let stretches = options.stretches.as_deref().unwrap_or(subject.ladder());
    let (mut rows, mut references) = (Vec::new(), None);
    for (index, &stretch) in stretches.iter().enumerate() {
        let [start, end] = [index, index + 1].map(|row| row as f64 / stretches.len() as f64);
        comm.confine_progress(start..end);
        let edges = subject.spanner(&team, stretch).await?;
        let spanner = subject.adjacency(&team, &edges).await?;

        // The first spanner shows which vertices have an edge, and how far they are apart at most.
        let (forest, sample, truth) = match &mut references {
            Some(references) => references,
            None => {
                let mut sample = Sample::draw(&team, &spanner, options).await?;
                let truth = subject
                    .truth(&team, &mut sample, (&spanner, stretch))
                    .await?;
                references.insert((subject.forest(&team, &edges).await?, sample, truth))
            }
        };
        let PairStretch { mean, worst } = sample.measure(comm, &spanner, truth).await?;
        let row = SweepRow {
            stretch,
            edges: edges.len() as u64,
            share: match counts.edges {
                0 => 1.0,
                all => edges.len() as f64 / all as f64,
            },
            lightness: WeightSum::from_iter(edges.iter().map(|edge| edge.weight))
                .over(&forest.weight),
            mean_stretch: mean,
            worst_stretch: worst,
        };
        watcher(&row);
        rows.push(row);
        if options.stretches.is_none()
            && ladder::has_levelled(&rows, forest.edges, counts.direction)
        {
            break;
        }
    }
    comm.confine_progress(0.0..1.0);
    comm.progress(Phase::Building, 1.0)?;
    let (_, sample, _) = references.expect("there is a stretch");
    Ok(Sweep {
        rows,
        algorithm: options.algorithm(),
        sources: sample.len(),
        is_sampled: !sample.is_complete(),
    })
}
