//! Plans as values.

use spanflow::differential_dataflow::input::Input;
use spanflow::{Options, Plan, Sampling, SpannerCollection, spanner, timely};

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
    let first = r#"{"version":1,"choices":{"goal":{"K":4},"t":1,"rounds":null,"seed":1,"favours_hubs":true},
        "planned_vertices":2,"mean_degree_bits":4607182418800017408,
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

#[test]
fn the_options_of_an_outgrown_plan_make_a_fresh_one() {
    let (small, large) = (unweighted(clique(3)), unweighted(grid(20)));
    for options in [Options::stretch(9.0), Options::apsp()] {
        for old in [
            Plan::new(&options, 2),
            Plan::for_graph(&options, &small),
            Plan::for_graph(&options.clone().with_vertices(2), &small),
        ] {
            let old = old.unwrap();
            let new = Plan::for_graph(old.options(), &large).unwrap();
            assert!(old.is_outgrown(400) && !new.is_outgrown(400));
            assert_eq!(new, Plan::for_graph(&options, &large).unwrap());
        }
    }
}

/// What each worker came to: the size of its part of the spanner, or its panic.
fn under_plans(plans: [Plan; 3]) -> Vec<Result<isize, String>> {
    let work = move |worker: &mut timely::worker::Worker| {
        let size = std::rc::Rc::new(std::cell::Cell::new(0));
        let (index, counter) = (worker.index(), size.clone());
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            worker.dataflow::<u64, _, _>(|scope| {
                let edges = clique(20).into_iter().skip(index).step_by(3);
                let edges = scope
                    .new_collection_from(edges.map(|(u, v)| (u, v, 1u32)))
                    .1;
                (edges.spanner(&plans[index])).inspect(move |x| counter.set(counter.get() + x.2));
            });
            while worker.step_or_park(Some(std::time::Duration::from_millis(10))) {}
        }));
        for dataflow in worker.installed_dataflows() {
            worker.drop_dataflow(dataflow);
        }
        assert!(outcome.is_ok() || size.get() == 0);
        (outcome.map(|()| size.get())).map_err(|cause| *cause.downcast::<String>().unwrap())
    };
    let workers = timely::execute(timely::Config::process(3), work).unwrap();
    workers.join().into_iter().map(Result::unwrap).collect()
}

#[test]
fn workers_with_unequal_plans_all_stop() {
    let options = Options::stretch(9.0);
    let plan = Plan::new(&options, 20).unwrap();
    for other in [
        Plan::new(&options, 21),
        Plan::new(&options.clone().with_seed(2), 20),
        Plan::new(&Options::stretch(3.0), 20),
        Plan::for_graph(&options, &unweighted(clique(20))),
    ] {
        for outcome in under_plans([plan.clone(), other.unwrap(), plan.clone()]) {
            assert!(outcome.unwrap_err().contains("unequal plans"));
        }
    }
    // These differ in nothing that the edges depend on.
    let uniform = options.with_sampling(Sampling::Uniform).with_vertices(20);
    let plans = [5, 6, 7].map(|n| Plan::for_graph(&uniform, &unweighted(clique(n))).unwrap());
    let size: isize = under_plans(plans).into_iter().map(Result::unwrap).sum();
    let built = spanner(&unweighted(clique(20)), &uniform).unwrap();
    assert_eq!(size as usize, built.kept.len());
}
