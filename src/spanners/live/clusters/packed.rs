//! One worker's inputs and results of the [`rounds`], for edges packed into 16 bytes.

use std::cell::RefCell;
use std::rc::Rc;

use differential_dataflow::input::{Input, InputSession};
use timely::dataflow::channels::pact::Exchange;
use timely::dataflow::operators::Operator;
use timely::worker::Worker;

use super::rounds::{self, Packed};
use crate::spanners::clusters::differential::record_rule::RecordRule;

/// Updates to the spanner, in the pieces that they came in.
pub(super) type Output = Vec<Vec<(Packed, isize)>>;

#[inline]
pub(super) fn pack([u, v]: [u32; 2], weight: f64) -> Packed {
    let bits = weight.to_bits();
    (u, v, [(bits >> 32) as u32, bits as u32])
}

#[inline]
pub(super) fn unpack((u, v, [high, low]): Packed) -> ([u32; 2], f64) {
    (
        [u, v],
        f64::from_bits(u64::from(high) << 32 | u64::from(low)),
    )
}

#[derive(Default)]
pub(super) struct Results {
    pub updates: Output,
    /// Timestamps before this one are complete.
    pub complete: u64,
}

/// One worker's ends of the dataflow.
pub(super) struct Ports {
    pub vertices: InputSession<u64, u32, isize>,
    pub edges: InputSession<u64, Packed, isize>,
    pub results: Rc<RefCell<Results>>,
}

/// Builds the dataflow. All its results go to the first worker.
pub(super) fn install(worker: &mut Worker, rule: &RecordRule<u32>) -> Ports {
    let results = Rc::new(RefCell::new(Results::default()));
    let shared = results.clone();
    worker.dataflow(|scope| {
        let (edge_input, edges) = scope.new_collection();
        let (vertex_input, vertices) = scope.new_collection();
        let spanner = rounds::spanner(vertices, edges, rule);
        (spanner.inner).sink(Exchange::new(|_| 0), "Results", move |(input, frontier)| {
            let mut results = shared.borrow_mut();
            input.for_each(|_, updates| {
                let updates = updates.drain(..).map(|(edge, _, diff)| (edge, diff));
                results.updates.push(updates.collect());
            });
            results.complete = frontier.frontier().first().copied().unwrap_or(u64::MAX);
        });
        Ports {
            vertices: vertex_input,
            edges: edge_input,
            results,
        }
    })
}
