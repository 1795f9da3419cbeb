//! Contraction: removing vertices, with shortcuts in their place, until only a core is left
//! (Geisberger, Sanders, Schultes and Delling's contraction hierarchies).
//!
//! It goes in rounds. The team's threads choose an independent set, find its shortcuts, and write
//! the remaining graph anew, each for ranges of vertices. No round changes a distance between the
//! vertices that remain, and the result does not depend on the number of threads.
//!
//! A round takes time linear in the remaining graph, as degrees and witness searches are capped.
//! Contraction stops when the core fits a table, when a round would remove too few vertices, or when
//! the shortcuts make the remaining graph grow. On a random graph that is at once.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

use super::arcs::{ArcLists, IndexArc, NO_VERTEX, Sides};
use super::core::fits_a_table;
use super::hierarchy::Hierarchy;
use super::layout::{breadth_first, by_light_edges, places_in};
use super::order::{STALE, is_next, priority};
use super::ranked::Layer;
use super::witness::{Removal, WitnessSearch};
use crate::error::Result;
use crate::paths::adjacency::neighbors::{Adjacency, FORWARD};
use crate::paths::router::RoutingGraph;
use crate::runtime::memory;
use crate::runtime::monitor::{Phase, checkpoint, checkpoint_at};
use crate::runtime::team::Team;

/// A round must contract one of this many vertices. The last on world-highways takes one of 20.
const LEAST_SHARE: usize = 40;

/// A round is undone if it leaves more vertices and arcs than there once were, by one in this many.
const MOST_GROWTH: usize = 8;

/// A witness search scans this many arcs for each that leaves the vertex. With 40, needless
/// shortcuts double the arcs in the core of world-highways.
const WITNESS_BUDGET: usize = 200;

/// The vertices that are not contracted yet, numbered from 0 in each round.
struct Remaining {
    /// Each list is in order of rising weight, and has one arc for each neighbour. The middles of
    /// shortcuts are ids in the whole graph.
    lists: Sides<ArcLists>,
    vertices: Vec<Vertex>,
}

#[derive(Clone, Copy)]
struct Vertex {
    /// In the whole graph.
    id: u32,
    level: u32,
    priority: f32,
}

/// What a round changes.
struct Round {
    is_chosen: Arc<Vec<bool>>,
    priorities: Arc<Vec<f32>>,
    shortcuts: Sides<ArcLists>,
    /// The number that each vertex which stays has in the next round.
    renumbered: Vec<u32>,
}

/// Builds the index of a graph, whose sums of weights must not overflow. The teams of a run may have
/// different graphs; those that are done keep the others company.
pub(super) async fn contract(team: &Team, graph: &RoutingGraph) -> Result<Hierarchy> {
    team.comm.progress(Phase::Indexing, 0.0)?;
    let mut remaining = team.share(|| Remaining::of(graph)).await?;
    let search = RefCell::new(WitnessSearch::new(graph.vertices()));
    let (mut layers, mut least, mut is_done) = (Vec::new(), remaining.size(), false);
    loop {
        let count = remaining.vertices.len();
        is_done |= fits_a_table(count, remaining.lists[FORWARD].arc_count(), graph.size());
        let priorities = each_vertex(team, if is_done { 0 } else { count }, |vertex| {
            remaining.priority(&mut search.borrow_mut(), vertex)
        })
        .await?;
        let is_chosen = each_vertex(team, priorities.len(), |vertex| {
            is_next(&remaining.lists, &priorities, vertex)
        })
        .await?;
        let chosen = is_chosen.iter().filter(|&&is_chosen| is_chosen).count();
        // `goes_on` tells of this round. `is_done` lasts, and is also set by a round that is undone.
        let goes_on = chosen > 0 && chosen >= count / LEAST_SHARE;
        if team.comm.sum([goes_on.into()]).await? == [0] {
            break;
        }

        // A team that is done makes the same exchanges, over no vertices.
        let count = if goes_on { count } else { 0 };
        let removed = team.divide_ranges(count, |range| {
            remaining.remove(&mut search.borrow_mut(), &is_chosen, range)
        });
        let removed = removed.await?;
        let round = team.common(|| Round::new(&remaining, count, &removed, is_chosen, priorities));
        let parts = team.divide_ranges(count, |range| remaining.after(&round, range));
        let parts = parts.await?;
        let size: usize = parts.iter().map(|part| part.size()).sum();
        is_done = !goes_on || size > least + least / MOST_GROWTH;
        if !is_done {
            least = least.min(size);
            let is_directed = remaining.lists.is_directed();
            layers.push(team.common(|| Layer::concat(is_directed, removed.iter().map(|r| &r.0))));
            remaining = team.common(|| Remaining::concat(is_directed, &parts));
        }
        // Later rounds are slower for each vertex, so the time left falls about as this root does.
        let left = remaining.vertices.len() as f64 / graph.vertices().max(1) as f64;
        team.comm.progress(Phase::Indexing, 1.0 - left.cbrt())?;
    }
    let core = || remaining.layer(&by_light_edges(&remaining.lists, remaining.vertices.len()));
    let hierarchy = Hierarchy::assemble(team, core, &layers, graph.size()).await?;
    team.comm.progress(Phase::Indexing, 1.0).map(|()| hierarchy)
}

/// What the team's threads make of each of the vertices `0..count`.
async fn each_vertex<T: Copy + Send + Sync + 'static>(
    team: &Team,
    count: usize,
    make: impl Fn(u32) -> T,
) -> Result<Arc<Vec<T>>> {
    let of_range = |range: Range<usize>| {
        let vertices = range.inspect(|&vertex| checkpoint_at(vertex));
        memory::collect(vertices.map(|vertex| make(vertex as u32)))
    };
    let parts: Vec<Arc<Vec<T>>> = team.divide_ranges(count, of_range).await?;
    Ok(team.common(|| joined(parts.iter().map(|part| &part[..]))))
}

fn joined<'a, T: Copy + 'a>(parts: impl Iterator<Item = &'a [T]> + Clone) -> Vec<T> {
    let mut whole = memory::with_capacity(parts.clone().map(<[T]>::len).sum());
    parts.for_each(|part| whole.extend_from_slice(part));
    whole
}

/// A shortcut: its tail, and the entry for the tail's forward list.
type Shortcut = (u32, IndexArc);

impl Round {
    fn new(
        remaining: &Remaining,
        count: usize,
        removed: &[Arc<(Layer, Vec<Shortcut>)>],
        is_chosen: Arc<Vec<bool>>,
        priorities: Arc<Vec<f32>>,
    ) -> Self {
        let forward = removed.iter().flat_map(|part| &part.1).copied();
        let backward = forward.clone().map(|(tail, arc)| {
            let vertex = tail;
            (arc.vertex, IndexArc { vertex, ..arc })
        });
        let is_directed = remaining.lists.is_directed();
        let shortcuts = Sides::new(is_directed, |side| match (is_directed, side) {
            (false, _) => ArcLists::grouped(count, forward.clone().chain(backward.clone())),
            (true, FORWARD) => ArcLists::grouped(count, forward.clone()),
            (true, _) => ArcLists::grouped(count, backward.clone()),
        });
        let renumbered = is_chosen.iter().scan(0, |next, &is_chosen| {
            Some(std::mem::replace(next, *next + u32::from(!is_chosen)))
        });
        Self {
            renumbered: memory::collect(renumbered),
            is_chosen,
            priorities,
            shortcuts,
        }
    }
}

/// Keeps the lightest arc to each neighbour, and puts those in order of rising weight.
fn tidy(arcs: &mut Vec<IndexArc>) {
    // An edge wins a tie with a shortcut, as its middle is the greatest number.
    arcs.sort_unstable_by_key(|arc| (arc.vertex, arc.weight.to_bits(), !arc.middle));
    arcs.dedup_by_key(|arc| arc.vertex);
    arcs.sort_unstable_by_key(|arc| (arc.weight.to_bits(), arc.vertex));
}

impl Remaining {
    fn of(graph: &RoutingGraph) -> Self {
        let (given, count) = (graph.lists(), graph.vertices());
        let order = breadth_first(count, |vertex| {
            let sides = given.index().sides();
            sides.flat_map(move |side| given.neighbors(side, vertex).iter().map(|arc| arc.vertex))
        });
        let (places, mut arcs) = (places_in(&order), Vec::new());
        let lists = Sides::new(graph.direction().is_directed(), |side| {
            let mut lists = ArcLists::with_capacity(count, graph.size() - count);
            for (turn, &vertex) in order.iter().enumerate() {
                checkpoint_at(turn);
                let neighbors = given.neighbors(side, vertex).iter();
                let others = neighbors.filter(|arc| arc.vertex != vertex);
                arcs.extend(others.map(|arc| IndexArc {
                    weight: arc.weight,
                    vertex: places[arc.vertex as usize],
                    middle: NO_VERTEX,
                }));
                tidy(&mut arcs);
                lists.push(arcs.drain(..));
            }
            lists
        });
        let vertex = |&id: &u32| Vertex {
            id,
            level: 0,
            priority: STALE,
        };
        let vertices = memory::collect(order.iter().map(vertex));
        Self { lists, vertices }
    }

    /// Vertices and arcs.
    fn size(&self) -> usize {
        self.vertices.len() + self.lists[FORWARD].arc_count()
    }

    fn priority(&self, search: &mut WitnessSearch, vertex: u32) -> f32 {
        let known = self.vertices[vertex as usize];
        match known.priority.is_nan() {
            true => priority(search, &self.lists, vertex, known.level),
            false => known.priority,
        }
    }

    /// Contracts the chosen vertices in a range. Returns them with their arcs, and their shortcuts.
    fn remove(
        &self,
        search: &mut WitnessSearch,
        is_chosen: &[bool],
        range: Range<usize>,
    ) -> (Layer, Vec<Shortcut>) {
        let chosen = range.filter(|&vertex| is_chosen[vertex]);
        let chosen: Vec<u32> = chosen.map(|vertex| vertex as u32).collect();
        let mut shortcuts = Vec::new();
        for &vertex in &chosen {
            checkpoint();
            let removal = Removal {
                lists: &self.lists,
                vertex,
                in_round: is_chosen,
                budget: WITNESS_BUDGET * self.lists[FORWARD].of(vertex).len(),
            };
            let middle = self.vertices[vertex as usize].id;
            search.shortcuts(removal, |[tail, vertex], weight| {
                let arc = IndexArc {
                    weight,
                    vertex,
                    middle,
                };
                memory::push(&mut shortcuts, (tail, arc));
            });
        }
        (self.layer(&chosen), shortcuts)
    }

    /// Some vertices with their arcs, all under their ids in the whole graph.
    fn layer(&self, vertices: &[u32]) -> Layer {
        let id = |vertex: u32| self.vertices[vertex as usize].id;
        let lists = Sides::new(self.lists.is_directed(), |side| {
            let given = vertices.iter().map(|&vertex| self.lists[side].of(vertex));
            let arcs = given.clone().map(<[_]>::len).sum();
            let mut lists = ArcLists::with_capacity(vertices.len(), arcs);
            for arcs in given {
                lists.push(arcs.iter().map(|&arc| IndexArc {
                    vertex: id(arc.vertex),
                    ..arc
                }));
            }
            lists
        });
        let ids = vertices.iter().map(|&vertex| id(vertex)).collect();
        Layer { ids, lists }
    }

    /// What remains of a range of vertices after a round.
    fn after(&self, round: &Round, range: Range<usize>) -> Self {
        checkpoint();
        let is_gone = |arc: &&IndexArc| round.is_chosen[arc.vertex as usize];
        let renumber = |arc: &IndexArc| IndexArc {
            vertex: round.renumbered[arc.vertex as usize],
            ..*arc
        };
        let staying = range.clone().filter(|&vertex| !round.is_chosen[vertex]);
        let staying = staying.map(|vertex| vertex as u32);
        let mut arcs = Vec::new();
        let lists = Sides::new(self.lists.is_directed(), |side| {
            let (old, new) = (&self.lists[side], &round.shortcuts[side]);
            let room = |of: &ArcLists| of.arcs_before(range.end) - of.arcs_before(range.start);
            let mut lists = ArcLists::with_capacity(range.len(), room(old) + room(new));
            for vertex in staying.clone() {
                let kept = old.of(vertex).iter().filter(|arc| !is_gone(arc));
                if new.of(vertex).is_empty() {
                    lists.push(kept.map(renumber));
                } else {
                    arcs.extend(kept.chain(new.of(vertex)).map(renumber));
                    tidy(&mut arcs);
                    lists.push(arcs.drain(..));
                }
            }
            lists
        });
        let update = |vertex: u32| {
            let known = self.vertices[vertex as usize];
            let arcs = self.lists.iter().flat_map(|lists| lists.of(vertex));
            let below = arcs.filter(is_gone);
            let level = below.map(|arc| self.vertices[arc.vertex as usize].level + 1);
            let (level, priority) = match level.max() {
                Some(level) => (level.max(known.level), STALE),
                None => (known.level, round.priorities[vertex as usize]),
            };
            Vertex {
                level,
                priority,
                ..known
            }
        };
        let vertices = memory::collect(staying.map(update));
        Self { lists, vertices }
    }

    fn concat(is_directed: bool, parts: &[Arc<Self>]) -> Self {
        let lists = |side| ArcLists::concat(parts.iter().map(move |part| &part.lists[side]));
        Self {
            lists: Sides::new(is_directed, lists),
            vertices: joined(parts.iter().map(|part| &part.vertices[..])),
        }
    }
}
