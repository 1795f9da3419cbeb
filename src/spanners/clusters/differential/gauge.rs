//! Counting what passes through each round's stage, for the report of a single build.

use std::cell::RefCell;
use std::hash::Hash;
use std::rc::Rc;

use differential_dataflow::{Hashable, VecCollection};
use timely::progress::Timestamp;

use super::operators::by_batch;
use crate::spanners::meter::Round;

/// One worker's counts for one round.
#[derive(Clone)]
pub(crate) struct Reading {
    pub round: Round,
    /// Records sent to each worker's tables.
    pub routed: Vec<u64>,
}

#[derive(Clone)]
pub(crate) struct Gauge(pub Rc<RefCell<Vec<Reading>>>);

impl Gauge {
    pub fn new(rounds: usize, peers: usize) -> Self {
        Self(Rc::new(RefCell::new(vec![
            Reading {
                round: Round::default(),
                routed: vec![0; peers]
            };
            rounds
        ])))
    }

    /// Adds the size of `collection` to one of a round's counts.
    pub fn count<'scope, T: Timestamp, D: Clone + 'static>(
        &self,
        round: usize,
        collection: VecCollection<'scope, T, D>,
        field: fn(&mut Round) -> &mut u64,
    ) -> VecCollection<'scope, T, D> {
        let readings = self.0.clone();
        let count = move |updates: Vec<(D, T, isize)>| {
            let mut readings = readings.borrow_mut();
            let count = field(&mut readings[round].round);
            *count = count.wrapping_add_signed(updates.iter().map(|update| update.2 as i64).sum());
            updates
        };
        by_batch(collection, Box::new(count))
    }

    /// Counts an exchange of `collection` by its keys.
    pub fn route<'scope, T: Timestamp, K: Clone + Hash + 'static, D: Clone + 'static>(
        &self,
        round: usize,
        collection: VecCollection<'scope, T, (K, D)>,
    ) -> VecCollection<'scope, T, (K, D)> {
        let (readings, index) = (self.0.clone(), collection.scope().index());
        readings.borrow_mut()[round].round.exchanges += 1;
        let count = move |updates: Vec<((K, D), T, isize)>| {
            let Reading { round, routed } = &mut readings.borrow_mut()[round];
            for update in &updates {
                let worker = (update.0.0.hashed() % routed.len() as u64) as usize;
                routed[worker] += 1;
                round.bytes_sent += if worker == index {
                    0
                } else {
                    size_of_val(update) as u64
                };
            }
            round.work += updates.len() as u64;
            updates
        };
        by_batch(collection, Box::new(count))
    }
}
