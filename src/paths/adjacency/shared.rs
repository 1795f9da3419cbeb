//! One set of adjacency lists for all the workers of a team, that is, the threads of one process.
//!
//! The lists are cut into pages of consecutive vertices. In one phase each worker writes its own
//! pages, and in another all read them all, with an exchange between the two. The locks are thus
//! never waited for; they only prove to the compiler that this is safe.

use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use prefetch_index::prefetch_index;

use super::lists::Lists;
use super::neighbors::{Adjacency, BACKWARD, COMMITTED, FORWARD, ListIndex, Neighbor, Tag};
use crate::error::Result;
use crate::graph::buckets::PREFETCH_DISTANCE;
use crate::graph::edge::{Direction, Edge};
use crate::graph::ids::Id;
use crate::runtime::memory;
use crate::runtime::monitor::{checkpoint, checkpoint_at};
use crate::runtime::team::Team;

const PAGES: usize = 64;
/// A page of so many lists is still cheap to rewrite as a whole.
const SMALL_PAGE: usize = 256;
/// Each writer looks through all new edges for its own, so more writers would gain nothing.
const MAX_WRITERS: usize = 8;

/// The entries that some edges make in one worker's pages: for each page, with their lists there.
pub(crate) struct OwnEntries<V>(Vec<Vec<(u32, Neighbor<V>)>>);

/// A clone is another handle on the same lists.
#[derive(Clone)]
pub(crate) struct SharedAdjacency<V> {
    pages: Arc<Vec<RwLock<Lists<V>>>>,
    /// A page has 2^shift lists.
    shift: u32,
    index: ListIndex,
    /// The pages that this worker writes.
    own: Range<usize>,
}

impl<V: Id> SharedAdjacency<V> {
    async fn unwritten(team: &Team, vertices: usize, direction: Direction) -> Result<Self> {
        let index = ListIndex::new(vertices, direction);
        // A lone writer shares no pages out, so its small graph need not be cut up.
        let least = if team.size() == 1 { SMALL_PAGE } else { 1 };
        let lists = (index.lists().div_ceil(PAGES)).max(index.lists().min(least));
        let shift = lists.next_power_of_two().ilog2();
        let count = index.lists().div_ceil(1 << shift);
        let page = |_| RwLock::new(Lists::with_capacities(std::iter::empty()));
        let writers = team.size().min(MAX_WRITERS);
        let first = |rank: usize| rank.min(writers) * count / writers;
        Ok(Self {
            pages: team.share(|| (0..count).map(page).collect()).await?,
            shift,
            index,
            own: first(team.rank())..first(team.rank() + 1),
        })
    }

    /// No edges yet, but some `capacity` in each of a vertex's lists.
    pub async fn with_capacity(
        team: &Team,
        vertices: usize,
        direction: Direction,
        capacity: impl Fn(V) -> u32,
    ) -> Result<Self> {
        let graph = Self::unwritten(team, vertices, direction).await?;
        let vertex = |list: usize| V::new(list.checked_sub(vertices).unwrap_or(list));
        for (mut page, number) in graph.own_pages().zip(graph.own.clone()) {
            checkpoint();
            let lists = number << graph.shift..graph.index.lists().min((number + 1) << graph.shift);
            *page = Lists::with_capacities(lists.map(|list| capacity(vertex(list))));
        }
        team.wait().await?;
        Ok(graph)
    }

    /// The graph of `edges`, which must be the same on all workers of the team.
    pub async fn of(
        team: &Team,
        vertices: usize,
        edges: &[Edge<V>],
        direction: Direction,
    ) -> Result<Self> {
        let graph = Self::unwritten(team, vertices, direction).await?;
        let own = graph.own_entries(edges.iter().map(|edge| (*edge, COMMITTED)));
        for (mut page, entries) in graph.own_pages().zip(own.0) {
            let entries = entries.iter().map(|&(list, entry)| (list as usize, entry));
            *page = Lists::of(1 << graph.shift, entries);
        }
        team.wait().await?;
        Ok(graph)
    }

    pub fn vertices(&self) -> usize {
        self.index.vertices
    }

    /// Whether the two are handles on the same lists.
    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.pages, &other.pages)
    }

    /// The committed edges. No worker may be writing.
    pub fn read(&self) -> View<'_, V> {
        let read = |page| RwLock::read(page).unwrap_or_else(PoisonError::into_inner);
        let pages: Vec<RwLockReadGuard<'_, Lists<V>>> = self.pages.iter().map(read).collect();
        let lightest = pages.iter().map(|page| page.lightest);
        View {
            lightest: lightest.fold(f64::MAX, f64::min),
            pages,
            shift: self.shift,
            index: self.index,
            tags_below: COMMITTED + 1,
            hidden: &[],
        }
    }

    /// Adds edges, lightest first, of which none is lighter than any that it has. The whole team
    /// calls this with the same ones, while none of it reads.
    pub fn append(&self, edges: impl Iterator<Item = (Edge<V>, Tag)>) -> OwnEntries<V> {
        let own = self.own_entries(edges);
        self.change(&own, |page, list, entry| {
            debug_assert!(
                page.get(list)
                    .last()
                    .is_none_or(|last| last.weight <= entry.weight)
            );
            page.append(list, entry);
        });
        own
    }

    /// Of the speculative edges that were `appended`, commits those whose tag `stays` and removes
    /// the others. The whole team calls this, while none of it reads.
    pub fn commit(&self, appended: OwnEntries<V>, stays: impl Fn(Tag) -> bool) {
        self.change(&appended, |page, list, _| page.commit(list, &stays));
    }

    fn own_pages(&self) -> impl Iterator<Item = RwLockWriteGuard<'_, Lists<V>>> {
        let write = |page| RwLock::write(page).unwrap_or_else(PoisonError::into_inner);
        self.pages[self.own.clone()].iter().map(write)
    }

    fn own_entries(&self, edges: impl Iterator<Item = (Edge<V>, Tag)>) -> OwnEntries<V> {
        let mut by_page = vec![Vec::new(); self.own.len()];
        for (turn, (edge, tag)) in edges.take_while(|_| !self.own.is_empty()).enumerate() {
            checkpoint_at(turn);
            for (list, entry) in self.index.entries(edge.ends(), edge.weight, tag) {
                let (page, list) = locate(list, self.shift);
                if let Some(entries) = by_page.get_mut(page.wrapping_sub(self.own.start)) {
                    memory::push(entries, (list as u32, entry));
                }
            }
        }
        OwnEntries(by_page)
    }

    #[inline]
    fn change(&self, own: &OwnEntries<V>, change: impl Fn(&mut Lists<V>, usize, Neighbor<V>)) {
        for (mut page, entries) in self.own_pages().zip(&own.0) {
            for (i, &(list, entry)) in entries.iter().enumerate() {
                if let Some(&(later, _)) = entries.get(i + PREFETCH_DISTANCE) {
                    page.prefetch_span(later as usize);
                    page.prefetch_end(entries[i + PREFETCH_DISTANCE / 2].0 as usize);
                }
                change(&mut page, list as usize, entry);
            }
        }
    }
}

/// A list's page, and its number within the page.
#[inline(always)]
fn locate(list: usize, shift: u32) -> (usize, usize) {
    (list >> shift, list & ((1 << shift) - 1))
}

/// The graph as a search sees it.
pub(crate) struct View<'a, V> {
    pages: Vec<RwLockReadGuard<'a, Lists<V>>>,
    shift: u32,
    index: ListIndex,
    lightest: f64,
    /// A speculative edge counts if its tag is below this, and is not `hidden`.
    pub tags_below: Tag,
    pub hidden: &'a [AtomicBool],
}

impl<V: Id> View<'_, V> {
    #[inline(always)]
    fn locate(&self, side: usize, vertex: V) -> (&Lists<V>, usize) {
        let (page, list) = locate(self.index.of(side, vertex), self.shift);
        (&self.pages[page], list)
    }

    /// Asks the cache for the lists at which the `next` search starts, and for the places of those
    /// of the one `after` it. Each is given by its source and its target.
    #[inline]
    pub fn prefetch_searches(&self, next: Option<[V; 2]>, after: Option<[V; 2]>) {
        for side in [FORWARD, BACKWARD] {
            if let Some(ends) = after {
                self.prefetch(side, ends[side]);
            }
            if let Some(ends) = next {
                prefetch_index(self.neighbors(side, ends[side]), 0);
            }
        }
    }
}

impl<V: Id> Adjacency<V> for View<'_, V> {
    #[inline]
    fn index(&self) -> ListIndex {
        self.index
    }

    #[inline]
    fn neighbors(&self, side: usize, vertex: V) -> &[Neighbor<V>] {
        let (page, list) = self.locate(side, vertex);
        page.get(list)
    }

    #[inline]
    fn degree(&self, side: usize, vertex: V) -> usize {
        let (page, list) = self.locate(side, vertex);
        page.len_of(list)
    }

    #[inline]
    fn prefetch(&self, side: usize, vertex: V) {
        let (page, list) = self.locate(side, vertex);
        page.prefetch_span(list);
    }

    #[inline]
    fn lightest(&self) -> f64 {
        self.lightest
    }

    #[inline]
    fn admits(&self, tag: Tag) -> bool {
        let is_hidden = self.hidden.get(tag as usize);
        (tag < self.tags_below) & !is_hidden.is_some_and(|is_hidden| is_hidden.load(Relaxed))
    }
}
