//! Progress and cancellation.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use spanflow::{
    Algorithm, BackboneKind, BackboneOptions, Edges, Error, ErrorKind, Monitor, Options, Oracle,
    Phase, Plan, VerifyOptions, backbone, spanner, verify,
};

use crate::oracle::*;

/// `call` reports `phases` in order, each rising to 1, and is cancelled in any of them.
#[track_caller]
pub fn assert_monitored(phases: &[Phase], call: impl Fn(&Monitor) -> Result<(), Error>) {
    let log = Arc::new(Mutex::new(Vec::new()));
    let written = log.clone();
    call(&Monitor::new().with_progress(move |progress| written.lock().unwrap().push(progress)))
        .unwrap();
    let log = log.lock().unwrap();
    let runs: Vec<_> = log.chunk_by(|x, y| x.phase == y.phase).collect();
    assert_eq!(
        runs.iter().map(|run| run[0].phase).collect::<Vec<_>>(),
        phases
    );
    for run in runs {
        assert!(
            run.is_sorted_by_key(|progress| progress.fraction),
            "{run:?}"
        );
        assert_eq!(run[run.len() - 1].fraction, 1.0);
    }
    for &phase in phases {
        let switch = Monitor::new();
        let monitor = switch.clone().with_progress(move |progress| {
            if progress.phase == phase {
                switch.cancel()
            }
        });
        assert_eq!(
            call(&monitor).unwrap_err().kind(),
            ErrorKind::Cancelled,
            "{phase:?}"
        );
    }
}

#[test]
fn every_long_call_reports_and_can_be_cancelled() {
    use Phase::*;
    let rows = unweighted(random_pairs(300, 4000, &mut rng(1)));
    let options = |monitor: &Monitor| Options::k(3).with_threads(2).with_monitor(monitor);
    for algorithm in [Algorithm::Clusters, Algorithm::Greedy, Algorithm::Balls] {
        assert_monitored(&[Reading, Building], |monitor| {
            spanner(&rows, &options(monitor).with_algorithm(algorithm)).map(drop)
        });
    }
    assert_monitored(&[Reading, Building, Answering], |monitor| {
        spanner(
            &rows,
            &Options::keep(900).with_detours(true).with_monitor(monitor),
        )
        .map(drop)
    });
    for kind in [BackboneKind::Metric, BackboneKind::Ultrametric] {
        let options = BackboneOptions::new().with_kind(kind).with_distortion(true);
        assert_monitored(&[Reading, Building, Answering], |monitor| {
            backbone(&rows, &options.clone().with_monitor(monitor)).map(drop)
        });
    }
    assert_monitored(&[Reading, Verifying], |monitor| {
        verify(
            &rows,
            &rows,
            &VerifyOptions::stretch(1.0).with_monitor(monitor),
        )
        .map(drop)
    });
    assert_monitored(&[Reading], |monitor| {
        Plan::for_graph(&options(monitor), &rows).map(drop)
    });
    assert_monitored(&[Reading, Building, Indexing, Answering], |monitor| {
        let oracle = Oracle::new(&rows, &options(monitor))?;
        oracle.distances_from_each(oracle.vertices()).map(drop)
    });
}

#[test]
fn a_cancelled_call_leaves_nearly_all_its_edges_unread() {
    let (monitor, read) = (Monitor::new(), AtomicUsize::new(0));
    let edges = Edges::from_fn(1 << 40, |index| {
        if read.fetch_add(1, Relaxed) == 1000 {
            monitor.cancel();
        }
        (index, index + 1, 1.0)
    });
    let error = edges.spanner(&Options::default().with_threads(2).with_monitor(&monitor));
    assert_eq!(error.unwrap_err().kind(), ErrorKind::Cancelled);
    assert!(read.load(Relaxed) < 1_000_000);
}
