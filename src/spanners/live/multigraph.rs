//! The rows of a changing graph, and the simple graph of each pair's lightest.
//!
//! A batch only changes counts. Rows and vertices that it leaves without use stay until it is swept,
//! so it can be undone, and whoever answers it can still say how they were written.

use std::collections::{BTreeMap, btree_map, hash_map};
use std::ops::RangeInclusive;

use differential_dataflow::consolidation::consolidate;
use foldhash::HashMap;

use crate::graph::edge::Direction;
use crate::graph::labels::label::OwnedLabel;
use crate::graph::weight::Weight;

/// An edge between two keys: an arc's source first, and otherwise the smaller.
pub(crate) type KeyedEdge = (u64, u64, Weight);

/// An edge that came (1) or went (-1).
pub(crate) type Update = (KeyedEdge, isize);

/// Gives the label of each key in the graph. Only the graph's owner knows them.
pub(crate) type Labels<'a> = &'a dyn Fn(u64) -> OwnedLabel;

/// What a batch did to the spanner.
#[derive(Default)]
pub(crate) struct Answer {
    pub updates: Vec<Update>,
    /// The spanner is a fresh build's, which may be the first. For clusters that means a new plan.
    pub is_rebuilt: bool,
}

/// The edge that a row from `source` to `target` stands for.
pub(crate) fn keyed([source, target]: [u64; 2], weight: Weight, direction: Direction) -> KeyedEdge {
    match direction {
        Direction::Directed => (source, target, weight),
        Direction::Undirected => (source.min(target), source.max(target), weight),
    }
}

/// How a row was written.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Form {
    /// The edge's second key came first.
    pub reversed: bool,
    /// For the graph's owner to give a meaning.
    pub style: u8,
}

impl Form {
    pub fn of(
        ends: [u64; 2],
        weight: Weight,
        style: u8,
        direction: Direction,
    ) -> (KeyedEdge, Self) {
        let edge = keyed(ends, weight, direction);
        let reversed = edge.0 != ends[0];
        (edge, Self { reversed, style })
    }

    /// The ends of `edge` in the order in which they were written.
    pub fn ends(self, (u, v, _): KeyedEdge) -> [u64; 2] {
        if self.reversed { [v, u] } else { [u, v] }
    }
}

/// The equal rows for an edge, in the form of the first.
#[derive(Clone, Copy, Default)]
pub(crate) struct Rows {
    pub count: u32,
    pub form: Form,
    /// It stands for its pair in the simple graph.
    is_lightest: bool,
    is_kept: bool,
}

impl Rows {
    pub fn new(count: u32, form: Form) -> Self {
        Self {
            count,
            form,
            ..Self::default()
        }
    }
}

#[derive(Default)]
struct Vertex {
    /// Its edges in the simple graph.
    degree: u32,
    /// Ends of edges, loops and parallel ones included.
    uses: u32,
}

/// What a batch did to the simple graph.
#[derive(Default)]
pub(super) struct Delta {
    pub edges: Vec<Update>,
    /// Each step of a vertex's degree, from the first number to the second.
    pub degrees: Vec<(u64, [u32; 2])>,
}

#[derive(Default)]
pub(crate) struct Multigraph {
    rows: BTreeMap<KeyedEdge, Rows>,
    vertices: HashMap<u64, Vertex>,
    /// What the batch has changed, with what was there before.
    touched: Vec<(KeyedEdge, Rows)>,
    edges: u64,
    connected: u64,
    kept: u64,
}

fn parallel(u: u64, v: u64) -> RangeInclusive<KeyedEdge> {
    (u, v, Weight::default())..=(u, v, Weight::MAX)
}

impl Multigraph {
    /// Sorting all rows is much faster than adding each.
    pub fn of(mut rows: Vec<(KeyedEdge, Rows)>) -> Self {
        rows.sort_by_key(|&(edge, _)| edge);
        rows.dedup_by(|(edge, later), (first_edge, first)| {
            if edge == first_edge {
                first.count = first.count.saturating_add(later.count);
            }
            edge == first_edge
        });
        let (mut graph, mut last_pair) = (Self::default(), None);
        for &mut ((u, v, _), ref mut rows) in &mut rows {
            rows.is_lightest = last_pair.replace([u, v]) != Some([u, v]) && u != v;
            graph.edges += u64::from(rows.is_lightest);
            for key in [u, v] {
                let vertex = graph.vertices.entry(key).or_default();
                vertex.uses += 1;
                vertex.degree += u32::from(rows.is_lightest);
            }
        }
        graph.rows = rows.into_iter().collect();
        graph.connected = graph.degrees().count() as u64;
        graph
    }

    /// Adds a row, and says whether the edge took its form. One that leaves the spanner and returns
    /// in the same batch stays as it was last seen.
    pub fn insert(&mut self, edge: KeyedEdge, form: Form) -> bool {
        let rows = self.rows.entry(edge).or_insert_with(|| {
            for key in [edge.0, edge.1] {
                self.vertices.entry(key).or_default().uses += 1;
            }
            Rows::default()
        });
        self.touched.push((edge, *rows));
        let is_first = rows.count == 0 && !rows.is_kept;
        if is_first {
            rows.form = form;
        }
        rows.count = rows.count.saturating_add(1);
        is_first
    }

    /// Removes a row, if there is one.
    pub fn remove(&mut self, edge: KeyedEdge) -> bool {
        let Some(rows) = self.rows.get_mut(&edge).filter(|rows| rows.count > 0) else {
            return false;
        };
        self.touched.push((edge, *rows));
        rows.count -= 1;
        true
    }

    /// The lightest of the edges that have the same ends as this one.
    pub fn lightest(&self, (u, v, _): KeyedEdge) -> Option<KeyedEdge> {
        let mut all = self.rows.range(parallel(u, v));
        all.find(|(_, rows)| rows.count > 0).map(|(&edge, _)| edge)
    }

    /// Brings the simple graph up to date with the batch.
    pub(super) fn simplify(&mut self) -> Delta {
        let mut delta = Delta::default();
        for &((u, v, _), _) in self.touched.iter().filter(|((u, v, _), _)| u != v) {
            let (mut old, mut new) = (None, None);
            for (&edge, rows) in self.rows.range_mut(parallel(u, v)) {
                old = old.or(rows.is_lightest.then_some(edge));
                rows.is_lightest = new.is_none() && rows.count > 0;
                new = new.or(rows.is_lightest.then_some(edge));
                if old.is_some() && new.is_some() {
                    break;
                }
            }
            if old != new {
                delta.edges.extend(old.map(|edge| (edge, -1)));
                delta.edges.extend(new.map(|edge| (edge, 1)));
            }
            if old.is_some() != new.is_some() {
                let step = if new.is_some() { 1 } else { -1 };
                self.edges = self.edges.wrapping_add_signed(step.into());
                for key in [u, v] {
                    let degree = &mut self.vertices.entry(key).or_default().degree;
                    let before = std::mem::replace(degree, degree.wrapping_add_signed(step));
                    self.connected += u64::from(before == 0);
                    self.connected -= u64::from(*degree == 0);
                    delta.degrees.push((key, [before, *degree]));
                }
            }
        }
        delta
    }

    /// Takes the batch back. It must still be swept.
    pub fn undo(&mut self) {
        for (edge, before) in self.touched.iter().rev() {
            if let Some(rows) = self.rows.get_mut(edge) {
                (rows.count, rows.form) = (before.count, before.form);
            }
        }
        self.simplify();
    }

    /// Ends the batch, and shows `forget` each vertex that it left without a row.
    pub fn end_batch(&mut self, mut forget: impl FnMut(u64)) {
        for (edge, _) in std::mem::take(&mut self.touched) {
            match self.rows.entry(edge) {
                btree_map::Entry::Occupied(rows) if rows.get().count == 0 => rows.remove(),
                _ => continue,
            };
            for key in [edge.0, edge.1] {
                if let hash_map::Entry::Occupied(mut vertex) = self.vertices.entry(key) {
                    vertex.get_mut().uses -= 1;
                    if vertex.get().uses == 0 {
                        vertex.remove();
                        forget(key);
                    }
                }
            }
        }
        if self.vertices.capacity() > 8 * self.vertices.len() {
            self.vertices.shrink_to_fit();
        }
    }

    /// The edges whose rows the batch has changed, some more than once.
    pub fn touched(&self) -> impl ExactSizeIterator<Item = KeyedEdge> {
        self.touched.iter().map(|&(edge, _)| edge)
    }

    /// The count is 0 if there are none.
    pub fn rows_of(&self, edge: KeyedEdge) -> Rows {
        self.rows.get(&edge).copied().unwrap_or_default()
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = (KeyedEdge, Rows)> {
        self.rows.iter().map(|(&edge, &rows)| (edge, rows))
    }

    /// The edges of the simple graph.
    pub(super) fn edges(&self) -> impl Iterator<Item = KeyedEdge> {
        self.rows()
            .filter(|(_, rows)| rows.is_lightest)
            .map(|(edge, _)| edge)
    }

    pub fn keys(&self) -> impl Iterator<Item = u64> {
        self.vertices.keys().copied()
    }

    /// The keys and degrees of the vertices that have a neighbour.
    pub fn degrees(&self) -> impl Iterator<Item = (u64, u32)> {
        self.vertices
            .iter()
            .map(|(&key, vertex)| (key, vertex.degree))
            .filter(|&(_, degree)| degree > 0)
    }

    pub(super) fn degree(&self, key: u64) -> u32 {
        self.vertices.get(&key).map_or(0, |vertex| vertex.degree)
    }

    /// The spanner as of the last whole batch.
    pub fn kept(&self) -> impl Iterator<Item = (KeyedEdge, Form)> {
        self.rows()
            .filter(|(_, rows)| rows.is_kept)
            .map(|(edge, rows)| (edge, rows.form))
    }

    /// The updates that lead from the kept edges to another spanner, which is given as additions.
    pub(super) fn updates_towards(&self, mut spanner: Vec<Update>) -> Vec<Update> {
        spanner.extend(self.kept().map(|(edge, _)| (edge, -1)));
        consolidate(&mut spanner);
        spanner
    }

    pub(super) fn kept_count_after(&self, updates: &[Update]) -> u64 {
        let gained: isize = updates.iter().map(|&(_, diff)| diff).sum();
        self.kept.wrapping_add_signed(gained as i64)
    }

    pub(super) fn mark_kept(&mut self, updates: &[Update]) {
        for &(edge, diff) in updates {
            self.rows
                .entry(edge)
                .and_modify(|rows| rows.is_kept = diff > 0);
            self.kept = self.kept.wrapping_add_signed(diff as i64);
        }
    }

    /// Distinct pairs, without loops.
    pub fn edge_count(&self) -> u64 {
        self.edges
    }

    /// Vertices that have a neighbour.
    pub fn connected_count(&self) -> u64 {
        self.connected
    }

    pub fn kept_count(&self) -> u64 {
        self.kept
    }
}
