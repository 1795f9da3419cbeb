//! Plans as values.

use spanflow::{Options, Plan, spanner};

use crate::oracle::*;

#[test]
fn a_stored_plan_is_equal_and_keeps_the_same_edges() {
    let (planned, later) = (family(7), family(15));
    let options = Options::stretch(9.1).with_seed(u64::MAX);
    let plan = Plan::for_graph(&options, &planned).unwrap();
    let stored: Plan = serde_json::from_str(&serde_json::to_string(&plan).unwrap()).unwrap();
    assert_eq!(stored, plan);
    assert_eq!(
        spanner(&later, stored.options()).unwrap().kept,
        spanner(&later, plan.options()).unwrap().kept
    );
    assert_eq!(
        Plan::for_graph(&options.clone().with_threads(7), &planned).unwrap(),
        plan
    );
    assert_ne!(Plan::for_graph(&options, &later).unwrap(), plan);
    assert_ne!(
        Plan::for_graph(&options.with_seed(1), &planned).unwrap(),
        plan
    );
}

#[test]
fn the_first_version_opens_and_a_damaged_or_later_one_is_refused() {
    let first = r#"{"version":1,"choices":{"goal":{"K":4},"t":1,"rounds":null,"seed":1,"favours_hubs":true,
        "vertices":null},"planned_vertices":2,"mean_degree_bits":4607182418800017408,
        "labelling":"Compact","degrees":[[5,1],[6,1]]}"#;
    let plan = Plan::for_graph(&Options::k(4).with_t(1), &[(5, 6, ())]).unwrap();
    assert_eq!(serde_json::from_str::<Plan>(first).unwrap(), plan);
    for (right, wrong, cause) in [
        (r#""version":1"#, r#""version":2"#, "version 2"),
        (
            r#""planned_vertices":2"#,
            r#""planned_vertices":0"#,
            "damaged",
        ),
        (r#""K":4"#, r#""K":0"#, "k must be"),
    ] {
        let error = serde_json::from_str::<Plan>(&first.replace(right, wrong)).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_plan_and_its_options_print_briefly() {
    let rows = unweighted(random_pairs(5000, 20_000, &mut rng(1)));
    let plan = Plan::for_graph(&Options::stretch(1000.0), &rows).unwrap();
    assert!(format!("{plan:?}{:?}", plan.options()).len() < 800);
}
