//! Oracles in files.

use std::fmt::Debug;
use std::hash::Hash;
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;
use spanflow::{ErrorKind, Options, Oracle, VertexName};

use crate::oracle::*;

fn exact() -> Options {
    Options::stretch(1.0).with_threads(2)
}

fn round_trip<V>(vertex: impl Fn(u64) -> V, options: &Options)
where
    V: Clone + Debug + Eq + Hash + Serialize + DeserializeOwned + Sync,
{
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("saved");
    let rows = grid(9)
        .into_iter()
        .map(|(u, v)| (vertex(u), vertex(v), 0.1 * (1 + u * v % 7) as f64));
    let saved = Oracle::new(&rows.collect::<Vec<_>>(), options).unwrap();
    saved.save(&path).unwrap();
    let loaded = Oracle::<V>::load(&path, &Options::default()).unwrap();
    assert!(loaded.has_index());
    assert_eq!(
        (loaded.vertices(), loaded.stretch_bound()),
        (saved.vertices(), saved.stretch_bound())
    );
    assert_eq!(loaded.spanner().algorithm, saved.spanner().algorithm);
    let all = saved.vertices();
    assert_eq!(loaded.table(all, all), saved.table(all, all));
    let pairs = || all.iter().zip(all.iter().rev());
    assert_eq!(loaded.paths_between(pairs()), saved.paths_between(pairs()));
}

#[test]
fn a_loaded_oracle_answers_as_the_saved_one_whatever_its_vertices() {
    round_trip(|v| v as i64 - 40, &exact());
    round_trip(|v| u128::from(v) << 100, &exact().with_directed(true));
    round_trip(|v| format!("{v}"), &Options::stretch(1.5));
    round_trip(
        |v| VertexName::from(format!("stop \"{v}\"")),
        &Options::stretch(5.0),
    );
    round_trip(|v| (v / 9, (v % 9 > 0).then_some(v % 9)), &exact());
}

#[test]
fn vertices_of_another_type_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("saved.gz");
    let mut oracle = Oracle::new(&[(7, 300, 1.0)], &exact()).unwrap();
    oracle.set_index(Some(false)).unwrap();
    oracle.save(&path).unwrap();
    let named = Oracle::<String>::load(&path, &exact()).unwrap();
    assert!(named.vertices() == ["7", "300"] && !named.has_index());
    let error = Oracle::<u8>::load(&path, &exact()).unwrap_err();
    assert!(error.to_string().contains("the vertex 300"), "{error}");
}

#[test]
fn any_damage_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("saved");
    Oracle::new(&unweighted(grid(3)), &exact())
        .unwrap()
        .save(&path)
        .unwrap();
    let whole = std::fs::read(&path).unwrap();
    let refusal = |bytes: &[u8]| {
        std::fs::write(&path, bytes).unwrap();
        let error = Oracle::<u64>::load(&path, &exact()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Input);
        error.to_string()
    };
    for at in 0..whole.len() {
        let mut changed = whole.clone();
        changed[at] ^= 1 << (at % 8);
        let expected = match at {
            0..=15 => "is not a saved oracle",
            17..=19 => "use a newer one",
            _ => "is damaged",
        };
        assert!(refusal(&changed).contains(expected), "byte {at}");
        assert!(refusal(&whole[..at]).contains(if at < 16 { expected } else { "is damaged" }));
    }
    assert!(refusal(&[&whole[..], b"\n"].concat()).contains("its length is wrong"));
}

/// Each was written by `spanflow distance oracles/graph.txt --stretch 1 --directed --save FILE`.
#[test]
fn a_file_of_each_version_still_loads() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/library/oracles");
    let text = std::fs::read_to_string(folder.join("graph.txt")).unwrap();
    let numbers: Vec<u64> = text
        .split_whitespace()
        .map(|word| word.parse().unwrap())
        .collect();
    let rows: Vec<Row> = numbers
        .chunks(3)
        .map(|row| (row[0], row[1], row[2] as f64))
        .collect();
    let graph = Graph::new(&rows, true);
    let mut oracle = Oracle::<u64>::load(folder.join("version-1.oracle"), &exact()).unwrap();
    assert!(oracle.has_index() && oracle.vertices().iter().eq(&vertices(&rows)));
    for source in vertices(&rows) {
        let truth = graph.distances(source);
        let row: Vec<(u64, f64)> = oracle
            .distances_from(&source)
            .unwrap()
            .map(|(&v, d)| (v, d))
            .collect();
        for (target, distance) in row {
            assert_eq!(
                distance,
                truth.get(&target).copied().unwrap_or(f64::INFINITY)
            );
            assert_eq!(oracle.distance(&source, &target), Ok(distance));
        }
    }
}

#[test]
fn an_oracle_of_points_is_saved_with_the_stretch_of_their_spanner() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("saved");
    let points = crate::points::scattered(20).0;
    let oracle = Oracle::from_points(&points, &Options::stretch(1.5)).unwrap();
    oracle.save(&path).unwrap();
    let loaded = Oracle::<usize>::load(&path, &exact()).unwrap();
    assert_eq!(
        (loaded.stretch_bound(), loaded.vertices()),
        (1.5, oracle.vertices())
    );
}
