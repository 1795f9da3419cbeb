//! General operators, most of which spare a large collection from being copied or sorted.

use std::hash::Hash;

use differential_dataflow::operators::arrange::{Arranged, TraceAgent};
use differential_dataflow::trace::implementations::ValSpine;
use differential_dataflow::{AsCollection, Data, VecCollection};
use timely::dataflow::channels::pact::Pipeline;
use timely::dataflow::operators::Operator;
use timely::dataflow::operators::generic::builder_rc::OperatorBuilder;
use timely::progress::Timestamp;
use timely::progress::operate::FrontierInterest;

pub(crate) type Records<'scope, T, D> = VecCollection<'scope, T, D>;
pub(crate) type Index<'scope, T, K, D> = Arranged<'scope, TraceAgent<ValSpine<K, D, T, isize>>>;

type Batch<T, D> = Vec<(D, T, isize)>;
type Conversion<T, D, E> = Box<dyn FnMut(Batch<T, D>) -> Batch<T, E>>;

/// Passes each batch of updates through `logic`. All operators between the same two types share
/// their code, where each of differential's is compiled anew for its closure.
pub(super) fn by_batch<'scope, T: Timestamp, D: 'static, E: 'static>(
    collection: Records<'scope, T, D>,
    mut logic: Conversion<T, D, E>,
) -> Records<'scope, T, E> {
    let mut builder = OperatorBuilder::new("Convert".to_owned(), collection.scope());
    let mut input = builder.new_input(collection.inner, Pipeline);
    builder.set_notify_for(0, FrontierInterest::Never);
    let (mut output, stream) = builder.new_output::<Batch<T, E>>();
    builder.build(move |_| {
        move |_| {
            let mut output = output.activate();
            input.for_each(|capability, updates| {
                output.give(&capability, &mut logic(std::mem::take(updates)));
            });
        }
    });
    stream.as_collection()
}

/// Replaces each record by the one that `logic` makes of it, if any.
pub(super) fn filter_map<'scope, T: Timestamp, D: 'static, E: 'static>(
    collection: Records<'scope, T, D>,
    logic: impl Fn(D) -> Option<E> + 'static,
) -> Records<'scope, T, E> {
    let convert = move |updates: Batch<T, D>| {
        let mut converted = Vec::with_capacity(updates.len());
        for (record, time, diff) in updates {
            if let Some(record) = logic(record) {
                converted.push((record, time, diff));
            }
        }
        converted
    };
    by_batch(collection, Box::new(convert))
}

pub(super) fn map<'scope, T: Timestamp, D: 'static, E: 'static>(
    collection: Records<'scope, T, D>,
    logic: impl Fn(D) -> E + 'static,
) -> Records<'scope, T, E> {
    filter_map(collection, move |record| Some(logic(record)))
}

/// Two `flat_map`s of one collection, which consume its records where a `clone` would copy them.
pub(super) fn split<
    'scope,
    T: Timestamp,
    D: Clone + 'static,
    A: Clone + 'static,
    B: Clone + 'static,
>(
    collection: VecCollection<'scope, T, D>,
    logic: impl Fn(D) -> (Option<A>, Option<B>) + 'static,
) -> (VecCollection<'scope, T, A>, VecCollection<'scope, T, B>) {
    let mut builder = OperatorBuilder::new("Split".to_owned(), collection.scope());
    let mut input = builder.new_input(collection.inner, Pipeline);
    builder.set_notify_for(0, FrontierInterest::Never);
    let (mut first_out, first) = builder.new_output::<Vec<(A, T, isize)>>();
    let (mut second_out, second) = builder.new_output::<Vec<(B, T, isize)>>();
    builder.build(move |_| {
        move |_| {
            let (mut first_out, mut second_out) = (first_out.activate(), second_out.activate());
            input.for_each(|capability, updates| {
                let (mut firsts, mut seconds) = (Vec::with_capacity(updates.len()), Vec::new());
                for (record, time, diff) in updates.drain(..) {
                    let (a, b) = logic(record);
                    seconds.extend(b.map(|b| (b, time.clone(), diff)));
                    firsts.extend(a.map(|a| (a, time, diff)));
                }
                first_out.give(&capability, &mut firsts);
                second_out.give(&capability, &mut seconds);
            });
        }
    });
    (first.as_collection(), second.as_collection())
}

/// Each end of each edge, as often as it is one. Counting those at hand in a hash table leaves few
/// records to exchange.
pub(super) fn count_ends<'scope, T: Timestamp, D: Clone + 'static, V: Data + Hash>(
    edges: VecCollection<'scope, T, D>,
    ends: impl Fn(D) -> [V; 2] + 'static,
) -> VecCollection<'scope, T, V> {
    let counted = edges.inner.unary(Pipeline, "CountEnds", move |_, _| {
        move |input, output| {
            input.for_each_stamp(|capability, containers| {
                let mut session = output.session(&capability);
                let mut counts: foldhash::HashMap<V, isize> = Default::default();
                let mut current: Option<T> = None;
                for (edge, time, diff) in containers.flat_map(std::mem::take) {
                    if let Some(earlier) = current.take_if(|current| *current != time) {
                        session.give_iterator(
                            std::mem::take(&mut counts)
                                .into_iter()
                                .map(|(v, n)| (v, earlier.clone(), n)),
                        );
                    }
                    current = Some(time);
                    for vertex in ends(edge) {
                        *counts.entry(vertex).or_default() += diff;
                    }
                }
                if let Some(time) = current {
                    session.give_iterator(counts.into_iter().map(|(v, n)| (v, time.clone(), n)));
                }
            });
        }
    });
    counted.container::<Vec<_>>().as_collection()
}
