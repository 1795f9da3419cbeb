//! The coins and ranks of a plan, for vertices of any type.

use std::rc::Rc;

use super::plan::Plan;
use crate::spanners::clusters::rule::coins::{Centre, Rank};
use crate::spanners::clusters::rule::schedule::Step;

#[derive(Clone)]
pub(crate) struct Referee<V> {
    pub plan: Rc<Plan>,
    key_of: Rc<dyn Fn(&V) -> u64>,
}

impl<V> Referee<V> {
    pub fn new(plan: &Plan, key_of: impl Fn(&V) -> u64 + 'static) -> Self {
        Self {
            plan: Rc::new(plan.clone()),
            key_of: Rc::new(key_of),
        }
    }

    pub fn centre(&self, vertex: &V) -> Centre {
        self.plan.centre((self.key_of)(vertex))
    }

    pub fn sampled(&self, step: Step, centre: &V) -> bool {
        self.plan
            .coins()
            .sampled(0, step.round, self.centre(centre))
    }

    /// The vertex itself tells apart the rare two whose keys collide.
    pub fn rank(&self, vertex: &V) -> (Rank, V)
    where
        V: Clone,
    {
        (self.plan.coins().rank(self.centre(vertex)), vertex.clone())
    }
}
