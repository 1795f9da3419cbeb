//! One network for all the workers of a team.
//!
//! It is cut into pages of consecutive vertices. In one phase each worker writes its own pages, and
//! in another all read them all. The locks are never waited for; they only prove this to be safe.

use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc as Shared, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use super::arcs::{Adjacency, Arc, SETTLED, Tag, back_for, listings};
use super::network::Network;
use crate::error::Result;
use crate::graph::buckets::warmed;
use crate::graph::edge::{Direction, Edge};
use crate::runtime::monitor::checkpoint;
use crate::runtime::team::Team;

const PAGES: usize = 64;
/// Each writer looks through all the changes for its own, so more would gain nothing.
const WRITERS: usize = 8;
/// How many changes ahead their lists are fetched.
const AHEAD: usize = 8;

/// An edge to add to the network.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub ends: [u32; 2],
    pub weight: f64,
    pub tag: Tag,
}

/// For each of a worker's pages, some arcs with their lists.
type ArcsByPage = Vec<Vec<(u32, Arc)>>;

/// The arcs that a worker has put on trial.
pub(crate) struct Inserted(ArcsByPage);

pub(crate) struct SharedNetwork {
    pages: Shared<Vec<RwLock<Network>>>,
    /// A page has 2^shift lists.
    shift: u32,
    vertices: usize,
    back: u32,
    /// The pages that this worker writes.
    own: Range<usize>,
}

/// A worker's own pages, open for writing.
struct Writing<'a> {
    pages: Vec<RwLockWriteGuard<'a, Network>>,
    shift: u32,
    first: u32,
    back: u32,
}

impl SharedNetwork {
    async fn unwritten(team: &Team, vertices: usize, direction: Direction) -> Result<Self> {
        let back = back_for(vertices, direction);
        let lists = vertices + back as usize;
        let shift = lists.div_ceil(PAGES).next_power_of_two().ilog2();
        let count = lists.div_ceil(1 << shift);
        let page = |_| RwLock::new(Network::with_room(std::iter::empty()));
        let writers = team.size().min(WRITERS);
        let first = |rank: usize| rank.min(writers) * count / writers;
        Ok(Self {
            pages: team.share(|| (0..count).map(page).collect()).await?,
            shift,
            vertices,
            back,
            own: first(team.rank())..first(team.rank() + 1),
        })
    }

    /// No edges yet, but `room` for some arcs at each vertex.
    pub async fn with_room(
        team: &Team,
        vertices: usize,
        direction: Direction,
        room: &dyn Fn(u32) -> u32,
    ) -> Result<Self> {
        let network = Self::unwritten(team, vertices, direction).await?;
        let lists = vertices + network.back as usize;
        let vertex = |list: usize| list.checked_sub(vertices).unwrap_or(list) as u32;
        for (mut page, number) in network.write().pages.into_iter().zip(network.own.clone()) {
            checkpoint();
            let range = number << network.shift..lists.min((number + 1) << network.shift);
            *page = Network::with_room(range.map(|list| room(vertex(list))));
        }
        team.wait().await?;
        Ok(network)
    }

    /// The network of `edges`, which the whole team sees.
    pub async fn of(
        team: &Team,
        vertices: usize,
        edges: &[Edge],
        direction: Direction,
    ) -> Result<Self> {
        let network = Self::unwritten(team, vertices, direction).await?;

        {
            let mut writing = network.write();
            let mut by_page = vec![Vec::new(); writing.pages.len()];
            for edge in warmed(edges.chunks(1 << 12)).flatten() {
                for (from, to) in listings([edge.a, edge.b], network.back) {
                    let (page, place) = writing.locate(from);
                    if let Some(arcs) = by_page.get_mut(page) {
                        // The tag carries the arc's list until it is there.
                        arcs.push(Arc {
                            weight: edge.weight,
                            to,
                            tag: place,
                        });
                    }
                }
            }
            for (page, arcs) in writing.pages.iter_mut().zip(by_page) {
                **page = Network::of_arcs(1 << network.shift, &|take| {
                    arcs.iter().for_each(|&arc| {
                        take(
                            arc.tag,
                            Arc {
                                tag: SETTLED,
                                ..arc
                            },
                        )
                    });
                });
            }
        }
        team.wait().await?;
        Ok(network)
    }

    pub fn vertices(&self) -> usize {
        self.vertices
    }

    /// The settled edges. No worker may be writing.
    pub fn read(&self) -> View<'_> {
        let read = |page| RwLock::read(page).unwrap_or_else(PoisonError::into_inner);
        let pages: Vec<RwLockReadGuard<'_, Network>> = self.pages.iter().map(read).collect();
        View {
            lightest: pages
                .iter()
                .map(|page| page.lightest())
                .fold(f64::MAX, f64::min),
            pages,
            shift: self.shift,
            vertices: self.vertices,
            back: self.back,
            horizon: SETTLED + 1,
            hidden: &[],
        }
    }

    fn write(&self) -> Writing<'_> {
        let write = |page| RwLock::write(page).unwrap_or_else(PoisonError::into_inner);
        Writing {
            pages: self.pages[self.own.clone()].iter().map(write).collect(),
            shift: self.shift,
            first: (self.own.start << self.shift) as u32,
            back: self.back,
        }
    }

    /// Adds edges in rising order of weight, those on trial last in each list. The whole team calls
    /// it with the same ones, while none of it reads.
    pub fn insert(&self, links: impl Iterator<Item = Link>) -> Inserted {
        let mut writing = self.write();
        let arcs = writing.own_arcs(links);
        writing.change(&arcs, Network::push);
        Inserted(arcs)
    }

    /// As [`Self::insert`], for edges that need no trial.
    pub fn extend(&self, links: impl Iterator<Item = Link>) {
        self.insert(links.map(|link| Link {
            tag: SETTLED,
            ..link
        }));
    }

    /// Ends the trial of the edges that were inserted last, and removes those that do not stay.
    pub fn settle(&self, Inserted(arcs): Inserted, stays: impl Fn(Tag) -> bool) {
        self.write().change(&arcs, |page, place, _| {
            page.settle(place, |arc| stays(arc.tag))
        });
    }
}

impl Writing<'_> {
    /// A vertex's page, which is out of range unless it is this worker's, and its place there.
    #[inline]
    fn locate(&self, vertex: u32) -> (usize, u32) {
        let offset = vertex.wrapping_sub(self.first);
        (
            (offset >> self.shift) as usize,
            offset & ((1 << self.shift) - 1),
        )
    }

    /// The arcs of `links` that belong in these pages, in order.
    #[inline]
    fn own_arcs(&self, links: impl Iterator<Item = Link>) -> ArcsByPage {
        let mut by_page = vec![Vec::new(); self.pages.len()];
        for Link { ends, weight, tag } in links.take_while(|_| !self.pages.is_empty()) {
            for (from, to) in listings(ends, self.back) {
                let (page, place) = self.locate(from);
                if let Some(arcs) = by_page.get_mut(page) {
                    arcs.push((place, Arc { weight, to, tag }));
                }
            }
        }
        by_page
    }

    #[inline]
    fn change(&mut self, by_page: &ArcsByPage, change: impl Fn(&mut Network, u32, Arc)) {
        for (page, arcs) in self.pages.iter_mut().zip(by_page) {
            for (i, &(place, arc)) in arcs.iter().enumerate() {
                if let Some(&(later, _)) = arcs.get(i + 2 * AHEAD) {
                    page.expect(later);
                    page.expect_end(arcs[i + AHEAD].0);
                }
                change(page, place, arc);
            }
        }
    }
}

/// The network as a search sees it.
pub(crate) struct View<'a> {
    pages: Vec<RwLockReadGuard<'a, Network>>,
    shift: u32,
    vertices: usize,
    back: u32,
    lightest: f64,
    /// Edges on trial count if their tag is below this, and is not hidden.
    pub horizon: Tag,
    pub hidden: &'a [AtomicBool],
}

impl View<'_> {
    #[inline]
    fn locate(&self, vertex: u32) -> (&Network, u32) {
        (
            &self.pages[(vertex >> self.shift) as usize],
            vertex & ((1 << self.shift) - 1),
        )
    }
}

impl Adjacency for View<'_> {
    fn vertices(&self) -> usize {
        self.vertices
    }

    #[inline]
    fn back(&self) -> u32 {
        self.back
    }

    #[inline]
    fn arcs(&self, vertex: u32) -> &[Arc] {
        let (page, place) = self.locate(vertex);
        page.arcs(place)
    }

    #[inline]
    fn degree(&self, vertex: u32) -> u32 {
        let (page, place) = self.locate(vertex);
        page.degree(place)
    }

    #[inline]
    fn expect(&self, vertex: u32) {
        let (page, place) = self.locate(vertex);
        page.expect(place);
    }

    #[inline]
    fn lightest(&self) -> f64 {
        self.lightest
    }

    #[inline]
    fn admits(&self, tag: Tag) -> bool {
        let is_hidden = self.hidden.get(tag as usize);
        (tag < self.horizon) & !is_hidden.is_some_and(|is_hidden| is_hidden.load(Relaxed))
    }
}
