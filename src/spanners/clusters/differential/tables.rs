//! The two stateful operators that a stage is made of, and differential's own.

use std::hash::Hash;

use differential_dataflow::lattice::Lattice;
use differential_dataflow::operators::join::join_traces;
use differential_dataflow::trace::implementations::{ValBuilder, ValSpine};
use differential_dataflow::{AsCollection, Data, ExchangeData};
use timely::container::{CapacityContainerBuilder, PushInto};
use timely::progress::Timestamp;

use super::gauge::Gauge;
use super::operators::{Index, Records};

/// A way to hold records by key.
pub(crate) trait Tables<'scope, T: Timestamp>: Default {
    type Table<K: ExchangeData + Hash, D: ExchangeData>: Clone;

    fn gauge(&self) -> Option<&Gauge> {
        None
    }

    fn table<K: ExchangeData + Hash, D: ExchangeData>(
        &self,
        round: usize,
        records: Records<'scope, T, (K, D)>,
    ) -> Self::Table<K, D>;

    fn records<K: ExchangeData + Hash, D: ExchangeData>(
        table: Self::Table<K, D>,
    ) -> Records<'scope, T, (K, D)>;

    /// Each key's least record, by `weight` and then by `rank`. Records must sort as their weights do.
    fn least<K: ExchangeData + Hash, D: ExchangeData, W: Ord, R: Ord>(
        &self,
        round: usize,
        records: Records<'scope, T, (K, D)>,
        weight: impl Fn(&D) -> W + 'static,
        rank: impl Fn(&D) -> R + 'static,
    ) -> Self::Table<K, D>;

    /// Joins each record of `many` to the one that `least` has for its key.
    fn join<K: ExchangeData + Hash, A: ExchangeData, B: ExchangeData, D: Data>(
        many: Self::Table<K, A>,
        least: Self::Table<K, B>,
        logic: impl Fn(&K, &A, &B) -> Option<D> + 'static,
    ) -> Records<'scope, T, D>;
}

/// Differential's arrangements, which serve any timestamps and any multiplicities.
#[derive(Default)]
pub(crate) struct Arrangements;

impl Arrangements {
    /// Differential's `reduce`, with its result left indexed.
    pub fn reduce<
        'scope,
        T: Timestamp + Lattice,
        K: ExchangeData + Hash,
        D: ExchangeData,
        E: Data,
    >(
        records: Records<'scope, T, (K, D)>,
        logic: impl FnMut(&K, &[(&D, isize)], &mut Vec<(E, isize)>) + 'static,
    ) -> Index<'scope, T, K, E> {
        records
            .arrange_by_key()
            .reduce_abelian::<_, ValBuilder<_, _, _, _>, ValSpine<K, E, _, _>, _, _>(
                "Reduce",
                logic,
                |input, key, updates| {
                    input.clear();
                    input.extend(
                        updates
                            .drain(..)
                            .map(|(value, time, diff)| ((key.clone(), value), time, diff)),
                    );
                },
            )
    }
}

impl<'scope, T: Timestamp + Lattice> Tables<'scope, T> for Arrangements {
    type Table<K: ExchangeData + Hash, D: ExchangeData> = Index<'scope, T, K, D>;

    fn table<K: ExchangeData + Hash, D: ExchangeData>(
        &self,
        _: usize,
        records: Records<'scope, T, (K, D)>,
    ) -> Self::Table<K, D> {
        records.arrange_by_key()
    }

    fn records<K: ExchangeData + Hash, D: ExchangeData>(
        table: Self::Table<K, D>,
    ) -> Records<'scope, T, (K, D)> {
        table.as_collection(|key, record| (key.clone(), record.clone()))
    }

    fn least<K: ExchangeData + Hash, D: ExchangeData, W: Ord, R: Ord>(
        &self,
        _: usize,
        records: Records<'scope, T, (K, D)>,
        weight: impl Fn(&D) -> W + 'static,
        rank: impl Fn(&D) -> R + 'static,
    ) -> Self::Table<K, D> {
        Self::reduce(records, move |_, records, least| {
            let best = match records.chunk_by(|x, y| weight(x.0) == weight(y.0)).next() {
                Some([only]) => Some(only),
                ties => ties.and_then(|ties| ties.iter().min_by_key(|tie| rank(tie.0))),
            };
            least.extend(best.map(|&(record, _)| (record.clone(), 1)));
        })
    }

    /// Differential's `join_core`, without the sort of its output that the next index would repeat.
    fn join<K: ExchangeData + Hash, A: ExchangeData, B: ExchangeData, D: Data>(
        many: Self::Table<K, A>,
        least: Self::Table<K, B>,
        logic: impl Fn(&K, &A, &B) -> Option<D> + 'static,
    ) -> Records<'scope, T, D> {
        join_traces::<_, _, _, _, CapacityContainerBuilder<Vec<(D, T, isize)>>>(
            many,
            least,
            "Join",
            move |key, a, b, time, left_diff, right_diff, output| {
                if let Some(record) = logic(key, a, b) {
                    output.push_into((record, time, left_diff * right_diff));
                }
            },
        )
        .as_collection()
    }
}
