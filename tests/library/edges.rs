//! The layouts and the weights of edges in memory.

use spanflow::{Edges, ErrorKind, Options, Weight, spanner};

use crate::oracle::*;

#[test]
fn every_layout_and_type_of_weight_gives_the_same_spanner() {
    let (rows, options) = (family(24), Options::stretch(3.0));
    let expected = spanner(&rows, &options).unwrap().kept;
    assert!(expected.len() < rows.len());
    let sources: Vec<u32> = rows.iter().map(|row| row.0 as u32).collect();
    let targets: Vec<u32> = rows.iter().map(|row| row.1 as u32).collect();
    let weights: Vec<u64> = rows.iter().map(|row| row.2 as u64).collect();
    let tuples: Vec<_> = rows
        .iter()
        .map(|row| (row.0, row.1, row.2 as usize))
        .collect();
    let columns = Edges::from_columns(&sources, &targets, &weights).unwrap();
    assert_eq!(columns.spanner(&options).unwrap().kept, expected);
    assert_eq!(
        Edges::from_tuples(&tuples).spanner(&options).unwrap().kept,
        expected
    );
    let computed = Edges::from_fn(rows.len(), |index| rows[index]);
    assert_eq!(computed.spanner(&options).unwrap().kept, expected);

    let error = Edges::from_columns(&sources, &targets, &weights[1..]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Input);
    assert!(Edges::unweighted(&sources[1..], &targets).is_err());
}

#[test]
fn an_error_holds_the_index_of_the_first_bad_edge() {
    let weight = |index| {
        if index % 100_000 == 70_007 {
            f64::NAN
        } else {
            1.0
        }
    };
    let edges = Edges::from_fn(200_000, |index| (index, index + 1, weight(index)));
    for threads in [1, 3] {
        let error = edges.spanner(&Options::default().with_threads(threads));
        assert_eq!(error.unwrap_err().edge(), Some(70_007));
    }
    assert_eq!(
        spanner(&[(1, 2, -5)], &Options::default())
            .unwrap_err()
            .edge(),
        Some(0)
    );
    assert_eq!(edges.spanner(&Options::k(0)).unwrap_err().edge(), None);
}

#[test]
fn weights_add_and_stay_finite() {
    let mut sum: Weight = [1, 2, 4].map(Weight::from).into_iter().sum();
    sum += Weight::new(0.5).unwrap();
    assert_eq!(sum.get(), 7.5);
    assert_eq!(Weight::MAX + Weight::MAX, Weight::MAX);
}

#[cfg(feature = "petgraph")]
#[test]
fn a_stable_graph_with_gaps_gives_its_own_edge_indices() {
    use spanflow::petgraph::stable_graph::{EdgeIndex, StableUnGraph};

    let rows = family(4);
    let mut graph = StableUnGraph::<(), f64>::from_edges(
        rows.iter().map(|row| (row.0 as u32, row.1 as u32, row.2)),
    );
    (0..10).for_each(|index| _ = graph.remove_edge(EdgeIndex::new(index)));
    let options = Options::stretch(5.0);
    let kept = spanflow::spanner_of_petgraph(&graph, |edge| *edge.weight(), &options).unwrap();
    let kept: Vec<usize> = kept.iter().map(|edge| edge.index() - 10).collect();
    assert_eq!(kept, spanner(&rows[10..], &options).unwrap().kept);
}

/// The test runs itself again, in a process whose threads would need more memory than there is.
#[test]
fn a_thread_that_cannot_start_is_an_error() {
    const NAME: &str = "edges::a_thread_that_cannot_start_is_an_error";
    if std::env::var("RUST_MIN_STACK").is_ok_and(|size| size.len() > 15) {
        let error = spanner(&[(1, 2, 1.0)], &Options::default().with_threads(3)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Run);
        return println!("refused: {error}");
    }
    let output = std::process::Command::new(std::env::current_exe().unwrap())
        .args(["--exact", NAME, "--nocapture", "--test-threads=1"])
        .env("RUST_MIN_STACK", (1u64 << 60).to_string())
        .output()
        .unwrap();
    let printed = String::from_utf8_lossy(&output.stdout);
    assert!(
        printed.contains("refused: cannot start a thread"),
        "{output:?}"
    );
}
