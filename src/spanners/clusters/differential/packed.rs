//! The stage as this crate runs it itself: on a simple graph, under 32-bit ids, with its tables [`InPlace`].

use std::cell::RefCell;
use std::rc::Rc;

use differential_dataflow::input::{Input, InputSession};
use timely::dataflow::channels::pact::Exchange;
use timely::dataflow::operators::Operator;
use timely::worker::Worker;

use super::gauge::Gauge;
use super::in_place::InPlace;
use super::referee::Referee;
use super::stage::Stage;

/// Two ids, and the halves of a weight's bits. They order as it does, and need no padding.
pub(crate) type Packed = (u32, u32, [u32; 2]);

/// Updates to the spanner, in the pieces that they came in.
pub(crate) type Output = Vec<Vec<(Packed, isize)>>;

#[inline]
pub(crate) fn pack([u, v]: [u32; 2], weight: f64) -> Packed {
    let bits = weight.to_bits();
    (u, v, [(bits >> 32) as u32, bits as u32])
}

#[inline]
pub(crate) fn unpack((u, v, [high, low]): Packed) -> ([u32; 2], f64) {
    (
        [u, v],
        f64::from_bits(u64::from(high) << 32 | u64::from(low)),
    )
}

#[derive(Default)]
pub(crate) struct Results {
    pub updates: Output,
    /// Timestamps before this one are complete.
    pub complete: u64,
}

/// One worker's ends of the dataflow.
pub(crate) struct Ports {
    pub vertices: InputSession<u64, u32, isize>,
    pub edges: InputSession<u64, Packed, isize>,
    pub results: Rc<RefCell<Results>>,
}

/// Builds the dataflow. Its results are spread over the first so many `receivers` among the workers.
pub(crate) fn install(
    worker: &mut Worker,
    referee: Referee<u32>,
    gauge: Option<Gauge>,
    receivers: usize,
) -> Ports {
    let results = Rc::new(RefCell::new(Results::default()));
    let shared = results.clone();
    let route = move |&((u, ..), ..): &(Packed, u64, isize)| u64::from(u % receivers as u32);
    worker.dataflow(|scope| {
        let (edge_input, edges) = scope.new_collection();
        let (vertex_input, vertices) = scope.new_collection();
        let spanner = Stage::new(referee, InPlace(gauge)).run_on_simple(vertices, edges);
        (spanner.inner).sink(Exchange::new(route), "Results", move |(input, frontier)| {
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
