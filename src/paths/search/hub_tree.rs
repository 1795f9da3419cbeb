//! Shortest-path trees from hubs, which answer the many queries that start there.
//!
//! Each bidirectional search from a hub may scan its whole long list again. Once those of one source
//! have cost about as much as a search of the whole graph, its distances are found once for the whole
//! team. A query then starts at the other end and is pruned by them, so it mostly reads one short list.
//!
//! A tree is grown over all speculative edges. Its distances are thus lower bounds for each query,
//! whichever of those edges that may use.

use std::sync::{Arc, Mutex, OnceLock, Weak};

use foldhash::HashMap;

use super::dijkstra::Dijkstra;
use super::reached::Sparse;
use crate::graph::ids::Id;
use crate::paths::adjacency::neighbors::{Adjacency, Tag};
use crate::paths::adjacency::shared::View;
use crate::runtime::team::lock;

/// Searches of less work are not counted against their source, as a tree could save little on them.
const LONG_SEARCH: u64 = if cfg!(test) { 4 } else { 256 };
/// A source is no hub until it has had this many long searches in one round, however long they are.
const MIN_SEARCHES: u32 = if cfg!(test) { 2 } else { 16 };

/// A search that has been exhausted.
pub(super) type Tree<V> = Dijkstra<V, Sparse<V>>;

/// A source's long searches, and its tree for as long as a worker uses that.
#[derive(Default)]
struct Account<V> {
    searches: u32,
    work: u64,
    tree: Weak<OnceLock<Tree<V>>>,
}

/// What the workers of a team share for one round, in which the graph does not change.
pub(crate) struct HubAccounts<V> {
    accounts: Mutex<HashMap<V, Account<V>>>,
    /// No query has a greater limit.
    max_limit: f64,
    /// The work at which a source gets a tree.
    threshold: u64,
}

impl<V> HubAccounts<V> {
    pub fn new(max_limit: f64, threshold: u64) -> Self {
        Self {
            accounts: Mutex::default(),
            max_limit,
            threshold,
        }
    }
}

/// One worker's use of trees.
#[derive(Default)]
pub(super) struct HubTrees<V> {
    accounts: Option<Arc<HubAccounts<V>>>,
    /// The hub that it has a tree for.
    current: Option<(V, Arc<OnceLock<Tree<V>>>)>,
    /// The sources that have ever had a tree, with the work of their last search without one.
    known_hubs: HashMap<V, u64>,
    /// What it has spent on growing trees.
    pub work: u64,
}

impl<V: Id> HubTrees<V> {
    /// Forgets the tree, and goes on with other `accounts` or none.
    pub fn reset(&mut self, accounts: Option<Arc<HubAccounts<V>>>) {
        (self.accounts, self.current) = (accounts, None);
    }

    /// A tree from `source` if it has one or is due one, and the work after which a query should give
    /// up on it: that of a search without it.
    #[inline]
    pub fn tree_from(&mut self, graph: &mut View<'_, V>, source: V) -> Option<(&Tree<V>, u64)> {
        let work = *self.known_hubs.get(&source)?;
        if !self.is_current(source) {
            // The next search is likely to cost what the last did, so there is no need to wait for it.
            self.charge(graph, source, work);
        }
        self.current_tree()
            .filter(|_| self.is_current(source))
            .map(|tree| (tree, work))
    }

    fn is_current(&self, source: V) -> bool {
        self.current.as_ref().is_some_and(|(hub, _)| *hub == source)
    }

    pub fn current_tree(&self) -> Option<&Tree<V>> {
        self.current.as_ref().and_then(|(_, tree)| tree.get())
    }

    /// Counts the `work` of a search from `source`, and gets a tree there if one is due.
    #[inline]
    pub fn charge(&mut self, graph: &mut View<'_, V>, source: V, work: u64) {
        if let Some(last) = self.known_hubs.get_mut(&source) {
            // Even a short one leaves a query some room.
            *last = work.max(LONG_SEARCH - 1);
        }
        let Some(shared) = self.accounts.as_ref().filter(|_| work >= LONG_SEARCH) else {
            return;
        };
        let mut accounts = lock(&shared.accounts);
        let account = accounts.entry(source).or_default();
        (account.searches, account.work) = (account.searches + 1, account.work + work);
        let is_hub = account.searches >= MIN_SEARCHES || self.known_hubs.contains_key(&source);
        let is_due = is_hub && account.work >= shared.threshold;
        let Some(tree) = account.tree.upgrade().or_else(|| is_due.then(Arc::default)) else {
            return;
        };
        (account.work, account.tree) = (0, Arc::downgrade(&tree));
        drop(accounts);
        // The first worker to come grows it, while the others wait.
        tree.get_or_init(|| {
            let tree = grow(graph, source, shared.max_limit);
            self.work += tree.work();
            tree
        });
        self.known_hubs.insert(source, work);
        self.current = Some((source, tree));
    }
}

fn grow<V: Id>(graph: &mut View<'_, V>, hub: V, max_limit: f64) -> Tree<V> {
    let mut tree = Dijkstra::new(Sparse::new(graph.vertices()));
    let tags_below = std::mem::replace(&mut graph.tags_below, Tag::MAX);
    // A query has come at least one edge before it is pruned by a distance.
    tree.start(hub, (max_limit - graph.lightest()).max(0.0), max_limit);
    tree.exhaust(graph);
    graph.tags_below = tags_below;
    tree
}
