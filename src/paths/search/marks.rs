//! Where a search notes the vertices that it has reached, from the source and from the target.

use prefetch_index::prefetch_index;

use crate::paths::adjacency::arcs::Tag;

pub(crate) const FORWARD: usize = 0;
pub(crate) const BACKWARD: usize = 1;

/// The last arc of the way to a vertex. An origin comes from itself.
#[derive(Clone, Copy, Default)]
pub(crate) struct Step {
    pub from: u32,
    pub tag: Tag,
}

pub(crate) trait Marks {
    /// Infinite on a side that has not reached the vertex.
    fn distances(&self, vertex: u32) -> [f64; 2];

    fn step<const SIDE: usize>(&self, vertex: u32) -> Step;

    fn set<const SIDE: usize>(&mut self, vertex: u32, distance: f64, step: Step);

    /// Forgets one side. Forgetting the forward side may forget both.
    fn clear<const SIDE: usize>(&mut self);

    /// Says that a vertex's distances will soon be wanted.
    fn expect(&self, vertex: u32);
}

/// A place for every vertex: for searches that reach much of the graph. Steps have no tags.
#[derive(Clone)]
pub(crate) struct Dense {
    distances: Vec<[f64; 2]>,
    reached: [Vec<u32>; 2],
    /// Empty unless routes are wanted.
    parents: [Vec<u32>; 2],
}

impl Dense {
    pub fn new(vertices: usize, with_routes: bool) -> Self {
        Self {
            distances: vec![[f64::INFINITY; 2]; vertices],
            reached: Default::default(),
            parents: [(); 2].map(|()| vec![0; if with_routes { vertices } else { 0 }]),
        }
    }
}

impl Marks for Dense {
    #[inline]
    fn distances(&self, vertex: u32) -> [f64; 2] {
        self.distances[vertex as usize]
    }

    fn step<const SIDE: usize>(&self, vertex: u32) -> Step {
        Step {
            from: self.parents[SIDE][vertex as usize],
            ..Step::default()
        }
    }

    #[inline]
    fn set<const SIDE: usize>(&mut self, vertex: u32, distance: f64, step: Step) {
        self.distances[vertex as usize][SIDE] = distance;
        self.reached[SIDE].push(vertex);
        if let Some(parent) = self.parents[SIDE].get_mut(vertex as usize) {
            *parent = step.from;
        }
    }

    fn clear<const SIDE: usize>(&mut self) {
        for vertex in self.reached[SIDE].drain(..) {
            self.distances[vertex as usize][SIDE] = f64::INFINITY;
        }
    }

    #[inline]
    fn expect(&self, vertex: u32) {
        prefetch_index(&self.distances, vertex as usize);
    }
}

#[derive(Clone, Copy)]
struct Mark {
    distances: [f64; 2],
    steps: [Step; 2],
}

const UNREACHED: Mark = Mark {
    distances: [f64::INFINITY; 2],
    steps: [Step { from: 0, tag: 0 }; 2],
};

/// Four bytes for every vertex, and a mark for each that is reached: for many small searches.
pub(crate) struct Sparse {
    /// Each vertex's mark. The first is shared by all that have none.
    slots: Vec<u32>,
    marks: Vec<Mark>,
    marked: Vec<u32>,
    /// The slots that the backward side has written to.
    backward: Vec<u32>,
}

impl Sparse {
    pub fn new(vertices: usize) -> Self {
        Self {
            slots: vec![0; vertices],
            marks: vec![UNREACHED],
            marked: Vec::new(),
            backward: Vec::new(),
        }
    }
}

impl Marks for Sparse {
    #[inline]
    fn distances(&self, vertex: u32) -> [f64; 2] {
        self.marks[self.slots[vertex as usize] as usize].distances
    }

    #[inline]
    fn step<const SIDE: usize>(&self, vertex: u32) -> Step {
        self.marks[self.slots[vertex as usize] as usize].steps[SIDE]
    }

    #[inline]
    fn set<const SIDE: usize>(&mut self, vertex: u32, distance: f64, step: Step) {
        let slot = &mut self.slots[vertex as usize];
        if *slot == 0 {
            *slot = self.marks.len() as u32;
            self.marks.push(UNREACHED);
            self.marked.push(vertex);
        }
        let mark = &mut self.marks[*slot as usize];
        (mark.distances[SIDE], mark.steps[SIDE]) = (distance, step);
        if SIDE == BACKWARD {
            self.backward.push(*slot);
        }
    }

    #[inline]
    fn clear<const SIDE: usize>(&mut self) {
        if SIDE == FORWARD {
            self.marked
                .drain(..)
                .for_each(|vertex| self.slots[vertex as usize] = 0);
            self.marks.truncate(1);
            self.backward.clear();
        }
        for slot in self.backward.drain(..) {
            self.marks[slot as usize].distances[BACKWARD] = f64::INFINITY;
        }
    }

    #[inline]
    fn expect(&self, vertex: u32) {
        prefetch_index(&self.slots, vertex as usize);
    }
}
