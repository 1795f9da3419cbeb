//! The vertices that can be asked about.

use std::ops::Range;
use std::sync::Arc;

use crate::error::{Error, Result};
use crate::graph::ids::{Id, VertexId};
use crate::graph::labels::label::Label;
use crate::paths::numbered::Vertices;

/// The most vertices that only a header declares which `--from` and `--all` will list.
const MAX_DECLARED: u64 = 1 << 24;

/// A vertex: its id if some row names it, or else the count of those plus its declared number.
pub(crate) type Place = u64;

pub(crate) struct Places {
    vertices: Arc<Vertices>,
    /// The vertices that the header declares.
    declared: Range<u64>,
}

impl Places {
    pub fn new(vertices: Arc<Vertices>, declared: Range<u64>) -> Self {
        Self { vertices, declared }
    }

    /// The number of vertices that have an id.
    pub fn connected(&self) -> usize {
        self.vertices.len()
    }

    pub fn id(&self, place: Place) -> Option<u32> {
        (place < self.connected() as u64).then_some(place as u32)
    }

    pub fn label(&self, place: Place) -> Label<'_> {
        match self.id(place) {
            Some(id) => self.vertices.label(VertexId::new(id as usize)),
            None => Label::Number(place - self.connected() as u64),
        }
    }

    pub fn find(&self, label: Label<'_>) -> Option<Place> {
        match (self.vertices.find(label), label) {
            (Some(id), _) => Some(id.index() as Place),
            (None, Label::Number(number)) if self.declared.contains(&number) => {
                Some(self.connected() as u64 + number)
            }
            (None, _) => None,
        }
    }

    /// All vertices, in the order of their labels.
    pub fn all(&self) -> Result<Vec<Place>> {
        let named = self.connected() as u64;
        if self.declared.end > named + MAX_DECLARED {
            return Err(Error::input(format!(
                "the graph declares over {MAX_DECLARED} vertices without an edge, too many to list; ask for pairs"
            )));
        }
        let unnamed = self
            .declared
            .clone()
            .filter_map(|number| self.find(Label::Number(number)))
            .filter(|&p| p >= named);
        let mut places: Vec<Place> = (0..named).chain(unnamed).collect();
        places.sort_by_key(|&place| self.label(place));
        Ok(places)
    }
}
