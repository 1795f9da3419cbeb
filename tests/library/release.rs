//! Ways to call the first release that depend on inference or coercion, which a check of signatures
//! cannot see. They must compile, and give what they gave.

use serde::Serialize;
use spanflow::{Error, Options, Oracle, Spanner, spanner};

use crate::oracle::*;

fn generic<V: Serialize + Sync, W: Copy + Into<f64> + Sync>(edges: &[(V, V, W)]) -> Vec<usize> {
    spanner(edges, &Options::default()).unwrap().kept
}

#[test]
fn calls_of_the_first_release_still_compile() {
    type Build = fn(&[(u32, u32, f32)], &Options) -> Result<Spanner, Error>;
    let (options, pointer): (_, Build) = (Options::default(), spanner);
    assert_eq!(pointer(&[(1, 2, 0.5)], &options).unwrap().kept, [0]);
    assert!(spanner::<u32, f64>(&[], &options).unwrap().kept.is_empty());
    assert_eq!(generic(&[(1, 2, 3)]), [0]);
    assert_eq!(spanner(&[(1, 2, 3)], &options).unwrap().kept, [0]);

    let mut oracle = Oracle::<String>::new::<u8>(&[("a".into(), "b".into(), 2)], &options).unwrap();
    assert_eq!(
        oracle.distance(&"a".into(), &Box::new("b".to_owned())),
        Ok(2.0)
    );
    let stored: Error = serde_json::from_str(r#"{"kind":"Input","message":"no"}"#).unwrap();
    assert_eq!(stored.to_string(), "no");
}

#[test]
fn vertices_of_other_types_keep_the_edges_of_the_first_release() {
    fn sum<V: Serialize + Sync>(name: impl Fn(u64) -> V) -> usize {
        let rows: Vec<_> = clique(40)
            .into_iter()
            .map(|(u, v)| (name(u), name(v), 1.0))
            .collect();
        generic(&rows).into_iter().sum()
    }
    let sums = [
        sum(|v| format!("stop {v}")),
        sum(|v| (v as u32 / 7, v as u32 % 7)),
        sum(|v| (v > 0).then_some(v)),
        sum(|v| {
            if v % 2 == 0 {
                Ok(v as u8)
            } else {
                Err(vec![v; v as usize % 3 + 1])
            }
        }),
        sum(|v| char::from(b'A' + v as u8)),
    ];
    assert_eq!(sums, [20924, 31117, 31950, 27822, 43749]);
}
