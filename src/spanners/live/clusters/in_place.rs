//! A reduction and a join whose state is changed in place, for a dataflow that gets one batch at a time.
//!
//! An arrangement keeps each record's history, merges its layers again and again, and has a
//! reduction read a key's whole group. None of that is needed if a timestamp begins only once the one
//! before is complete, and no record is there twice. The first timestamp must retract nothing.

use std::hash::Hash;

use differential_dataflow::consolidation::consolidate;
use differential_dataflow::{AsCollection, Data, ExchangeData, Hashable, VecCollection};
use foldhash::HashMap;
use timely::dataflow::channels::pact::Exchange;
use timely::dataflow::operators::{Capability, Operator};

use crate::spanners::clusters::differential::record_rule::{Ranked, RecordRule};

pub(super) type Records<'scope, D> = VecCollection<'scope, u64, D>;

/// A join yields after this many records, so that they are taken in before the next are made.
const FUEL: usize = 1 << 14;

/// For more removals from one group than this, one pass over it is faster than a search for each.
const FEW: usize = 8;

type Update<K, D> = ((K, D), u64, isize);
type Changes<K, D> = [((K, D), isize)];

fn route<K: Hash, D>(((key, _), _, _): &Update<K, D>) -> u64 {
    key.hashed()
}

/// The changes to each key, in order.
fn by_key<K: Eq, D>(changes: &Changes<K, D>) -> impl Iterator<Item = (&K, &Changes<K, D>)> {
    let runs = changes.chunk_by(|x, y| x.0.0 == y.0.0);
    runs.map(|run| (&run[0].0.0, run))
}

/// Doubling would leave a third of all memory unused.
fn push<D>(group: &mut Vec<D>, record: D) {
    if group.len() == group.capacity() {
        group.reserve_exact(group.len() / 4 + 1);
    }
    group.push(record);
}

/// Each key's records, in no order.
struct Groups<K, D> {
    groups: HashMap<K, Vec<D>>,
    /// This timestamp's changes, which may still cancel.
    waiting: Vec<((K, D), isize)>,
}

impl<K: Data + Hash, D: Data> Groups<K, D> {
    fn new() -> Self {
        Self {
            groups: HashMap::default(),
            waiting: Vec::new(),
        }
    }

    fn receive(&mut self, updates: &mut Vec<Update<K, D>>) {
        for ((key, record), time, diff) in updates.drain(..) {
            match time {
                0 => push(self.groups.entry(key).or_default(), record),
                _ => self.waiting.push(((key, record), diff)),
            }
        }
    }

    /// Makes the changes that wait. `see` is shown each key's, with its group, the record that was first
    /// in it, and how many in it are older. The first stays first unless it goes.
    fn settle(&mut self, mut see: impl FnMut(&K, &Changes<K, D>, &mut [D], Option<D>, usize)) {
        let mut waiting = std::mem::take(&mut self.waiting);
        consolidate(&mut waiting);
        for (key, changes) in by_key(&waiting) {
            let group = self.groups.entry(key.clone()).or_default();
            let first = group.first().cloned();
            let those = |sign| changes.iter().filter(move |x| x.1 == sign).map(|x| &x.0.1);
            if those(-1).count() > FEW {
                group.retain(|record| changes.binary_search_by(|x| x.0.1.cmp(record)).is_err());
            } else {
                for gone in those(-1) {
                    let at = group.iter().position(|record| record == gone);
                    group.swap_remove(at.expect("only a record that came can go"));
                }
            }
            let older = group.len();
            those(1).for_each(|record| push(group, record.clone()));
            see(key, changes, group, first, older);
            if group.is_empty() {
                self.groups.remove(key);
            } else if group.capacity() > 2 * group.len() {
                group.shrink_to_fit();
            }
        }
    }
}

/// Moves to the front the lightest of a group's first record and of those `from` an index on.
fn move_lightest_first<D: Ranked<u32>>(group: &mut [D], from: usize, rule: &RecordRule<u32>) {
    let (mut best, mut best_rank) = (0, None);
    for at in from..group.len() {
        match group[at].weight().cmp(&group[best].weight()) {
            std::cmp::Ordering::Less => (best, best_rank) = (at, None),
            std::cmp::Ordering::Equal => {
                let own = group[at].rank(rule);
                if own < *best_rank.get_or_insert_with(|| group[best].rank(rule)) {
                    (best, best_rank) = (at, Some(own));
                }
            }
            std::cmp::Ordering::Greater => {}
        }
    }
    if best > 0 {
        group.swap(0, best);
    }
}

/// The updates that put `new` in the place of `old`.
fn replacing<D: Eq>(
    [old, new]: [Option<D>; 2],
    time: u64,
) -> impl Iterator<Item = (D, u64, isize)> {
    let differ = old != new;
    let updates = [(old, -1), (new, 1)].into_iter().filter(move |_| differ);
    updates.filter_map(move |(record, diff)| Some((record?, time, diff)))
}

/// Each key's lightest record, as the stage's `reduce` finds it.
pub(super) fn lightest<'scope, K, D>(
    records: Records<'scope, (K, D)>,
    rule: &RecordRule<u32>,
) -> Records<'scope, (K, D)>
where
    K: ExchangeData + Hash,
    D: ExchangeData + Ranked<u32>,
{
    let (mut all, mut held, rule) = (Groups::new(), None::<Capability<u64>>, rule.clone());
    let least = (records.inner).unary_frontier(Exchange::new(route), "Least", |_, _| {
        move |(input, frontier), output| {
            input.for_each(|capability, updates| {
                held = held.take().or_else(|| capability.retain_least(0));
                all.receive(updates);
            });
            let Some(capability) = held.take_if(|held| !frontier.less_equal(held.time())) else {
                return;
            };
            let (mut session, time) = (output.session(&capability), *capability.time());
            for (key, group) in all.groups.iter_mut().take_while(|_| time == 0) {
                move_lightest_first(group, 1, &rule);
                session.give(((key.clone(), group[0].clone()), time, 1));
            }
            all.settle(|key, _, group, old, older| {
                let leads_still = older > 0 && group.first() == old.as_ref();
                move_lightest_first(group, if leads_still { older } else { 1 }, &rule);
                let keyed = [old, group.first().cloned()].map(|d| Some((key.clone(), d?)));
                session.give_iterator(replacing(keyed, time));
            });
        }
    });
    least.container::<Vec<_>>().as_collection()
}

/// Joins each record of `many` to the one record that `single` has for its key.
pub(super) fn join<'scope, K: ExchangeData + Hash, A: ExchangeData, B: ExchangeData, D: Data>(
    many: Records<'scope, (K, A)>,
    single: Records<'scope, (K, B)>,
    logic: impl Fn(&K, &A, &B) -> Option<D> + 'static,
) -> Records<'scope, D> {
    let (mut all, mut held) = (Groups::new(), None::<Capability<u64>>);
    let (mut partners, mut news) = (HashMap::<K, B>::default(), Vec::new());
    // The keys whose groups have yet to hear of their new partner, with the old one.
    let mut behind: Vec<(K, Option<B>)> = Vec::new();
    let (scope, pacts) = (many.scope(), (Exchange::new(route), Exchange::new(route)));
    let joined = (many.inner).binary_frontier(single.inner, pacts.0, pacts.1, "Join", |_, info| {
        let activator = scope.activator_for(info.address);
        move |(many, many_frontier), (single, single_frontier), output| {
            many.for_each(|capability, updates| {
                held = held.take().or_else(|| capability.retain_least(0));
                all.receive(updates);
            });
            single.for_each(|capability, updates| {
                held = held.take().or_else(|| capability.retain_least(0));
                news.extend(updates.drain(..).map(|(record, _, diff)| (record, diff)));
            });
            let is_open = |time| many_frontier.less_equal(time) || single_frontier.less_equal(time);
            let Some(capability) = held.as_ref().filter(|held| !is_open(held.time())) else {
                return;
            };
            let (mut session, time) = (output.session(capability), *capability.time());
            all.settle(|key, changes, _, _, _| {
                let Some(partner) = partners.get(key) else {
                    return;
                };
                for ((_, record), diff) in changes {
                    session.give_iterator(
                        logic(key, record, partner)
                            .map(|d| (d, time, *diff))
                            .into_iter(),
                    );
                }
            });
            consolidate(&mut news);
            for (key, changes) in by_key(&std::mem::take(&mut news)) {
                let old = match changes.iter().find(|(_, diff)| *diff > 0) {
                    Some(((_, new), _)) => partners.insert(key.clone(), new.clone()),
                    None => partners.remove(key),
                };
                behind.push((key.clone(), old));
            }
            let mut spent = 0;
            while spent < FUEL
                && let Some((key, old)) = behind.pop()
            {
                let both = [old.as_ref(), partners.get(&key)];
                for record in all.groups.get(&key).into_iter().flatten() {
                    let results = both.map(|partner| logic(&key, record, partner?));
                    session.give_iterator(replacing(results, time));
                    spent += 1;
                }
            }
            drop(session);
            match behind.is_empty() {
                true => (held, behind) = (None, Vec::new()),
                false => activator.activate(),
            }
        }
    });
    joined.container::<Vec<_>>().as_collection()
}
