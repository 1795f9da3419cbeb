//! Vertices that serde tells apart stay apart, and whole numbers are alike whatever their type.

use std::collections::BTreeMap;

use serde::Serialize;
use spanflow::{Algorithm, Options, VerifyOptions, VertexName, spanner, verify};

use crate::oracle::*;

/// A path through all the vertices is a tree, unless two of them merge.
#[track_caller]
fn assert_apart<V: Serialize + Sync>(vertices: &[V]) {
    let path: Vec<_> = vertices
        .windows(2)
        .map(|pair| (&pair[0], &pair[1], 1.0))
        .collect();
    for threads in [1, 3] {
        let options = Options::stretch(99.0)
            .with_algorithm(Algorithm::Greedy)
            .with_threads(threads);
        assert_eq!(spanner(&path, &options).unwrap().kept.len(), path.len());
    }
}

#[derive(Serialize)]
#[serde(untagged)]
enum Any {
    Number(u64),
    Small(u8),
    Signed(i64),
    Truth(bool),
    Real(f64),
    Letter(char),
    Text(&'static str),
    List(Vec<u8>),
    Pair(u8, u8),
    Nothing,
    Left(Left),
    Right(Right),
}

#[derive(Serialize)]
struct Left(u8);

#[derive(Serialize)]
struct Right(u8);

#[test]
fn skipped_fields_keep_vertices_apart() {
    #[derive(Serialize)]
    struct Id {
        #[serde(skip_serializing_if = "Option::is_none")]
        left: Option<u64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        right: Option<u64>,
    }
    let ids = [
        (Some(1), None),
        (None, Some(1)),
        (Some(2), None),
        (None, Some(2)),
        (None, None),
    ];
    assert_apart(&ids.map(|(left, right)| Id { left, right }));
}

#[test]
fn untagged_variants_stay_apart_at_any_depth() {
    use Any::*;
    let values = [
        Number(1),
        Truth(true),
        Small(1),
        Signed(1),
        Real(f64::from_bits(1)),
        Letter('\u{1}'),
        Pair(1, 0),
        Left(self::Left(1)),
        Right(self::Right(1)),
        Number(0),
        Text(""),
        List(vec![]),
        Nothing,
        Signed(-1),
        Number(u64::MAX),
    ];
    assert_apart(&values);
    assert_apart(&values.map(|value| (7u8, value)));
}

#[test]
fn flattened_fields_are_taken() {
    #[derive(Serialize)]
    struct Stop {
        line: u8,
        #[serde(flatten)]
        more: BTreeMap<&'static str, u8>,
    }
    let stops = [
        vec![],
        vec![("a", 1)],
        vec![("b", 1)],
        vec![("a", 1), ("b", 1)],
    ];
    assert_apart(&stops.map(|more| Stop {
        line: 1,
        more: more.into_iter().collect(),
    }));
}

#[test]
fn a_spanner_that_names_a_lookalike_is_no_subgraph() {
    let options = VerifyOptions::stretch(3.0);
    let graph = [(Any::Number(1), Any::Number(2), 1.0)];
    let verdict = verify(&graph, &[(Any::Truth(true), Any::Number(2), 1.0)], &options).unwrap();
    assert_eq!(verdict.foreign_edge, Some(0));

    // These two have the same key.
    let [first, second, other] =
        ["ajjljhodnlbockhk", "ohhmellfakcohfip", "x"].map(VertexName::from);
    let (one, both) = (
        [(&first, &other, 1.0)],
        [(&first, &other, 1.0), (&second, &other, 1.0)],
    );
    assert_eq!(
        verify(&one, &both[1..], &options).unwrap().foreign_edge,
        Some(0)
    );
    assert_eq!(verify(&one, &both, &options).unwrap().foreign_edge, Some(1));
    assert!(verify(&both, &both, &options).unwrap().holds);
}

#[test]
fn whole_numbers_of_any_width_give_the_spanner_of_their_text() {
    fn kept<V: Serialize + Sync>(name: impl Fn(i128) -> V) -> Vec<usize> {
        let rows: Vec<_> = clique(40)
            .into_iter()
            .map(|(u, v)| (name(u.into()), name(v.into()), 1.0))
            .collect();
        spanner(&rows, &Options::stretch(3.0)).unwrap().kept
    }
    let text = |offset: i128| kept(move |v| VertexName::from((v + offset).to_string()));
    for found in [
        kept(|v| v as u8),
        kept(|v| v as u32),
        kept(|v| v as u128),
        kept(|v| v),
        kept(|v| Left(v as u8)),
    ] {
        assert_eq!(found, text(0));
    }
    for found in [
        kept(|v| v as i8 - 20),
        kept(|v| v as i64 - 20),
        kept(|v| v - 20),
    ] {
        assert_eq!(found, text(-20));
    }
    assert_eq!(kept(|v| v as u128 + (1 << 100)), text(1 << 100));
}
