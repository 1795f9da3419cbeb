//! The vertices that can be asked about, and their ids in the network.
//!
//! A header may declare far more vertices than the rows name. Such a vertex gets an id, after all the
//! others, only when it is asked about.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;

use crate::api::oracle::vertex_list::{VertexKind, VertexList};
use crate::error::{Error, Result};
use crate::graph::ids::{Id, VertexId};
use crate::graph::labels::label::Label;
use crate::graph::labels::names::Naming;
use crate::io::bytes::encoding::decode;
use crate::paths::numbered::Vertices;
use crate::runtime::memory;

/// The most vertices that only a header declares which can all be listed.
const MAX_DECLARED: u64 = 1 << 24;

pub(super) struct Places {
    known: Known,
    /// The numbers of the declared vertices that have been given ids, in the order of those.
    isolated: Vec<u64>,
    isolated_ids: HashMap<u64, u32>,
}

enum Known {
    /// Those that a graph's rows name, in the order of their labels, and those that it declares.
    Read(Arc<Vertices>, Range<u64>),
    /// Those of a saved oracle, and their ids in the order of their labels.
    Listed(Arc<VertexList>, Vec<u32>),
}

fn listed_label(list: &VertexList, id: u32) -> Label<'_> {
    Label::parse(list.text(id as usize))
}

impl Places {
    pub fn of_graph(vertices: Arc<Vertices>, declared: Range<u64>) -> Self {
        Self::new(Known::Read(vertices, declared))
    }

    pub fn of_list(list: Arc<VertexList>) -> Self {
        let mut order = memory::collect(0..list.len() as u32);
        order.sort_unstable_by_key(|&id| listed_label(&list, id));
        Self::new(Known::Listed(list, order))
    }

    fn new(known: Known) -> Self {
        Self {
            known,
            isolated: Vec::new(),
            isolated_ids: HashMap::default(),
        }
    }

    /// The number of ids so far.
    pub fn len(&self) -> usize {
        match &self.known {
            Known::Read(vertices, _) => vertices.len() + self.isolated.len(),
            Known::Listed(list, _) => list.len(),
        }
    }

    pub fn label(&self, id: u32) -> Label<'_> {
        match &self.known {
            Known::Read(vertices, _) => match (id as usize).checked_sub(vertices.len()) {
                Some(isolated) => Label::Number(self.isolated[isolated]),
                None => vertices.label(VertexId::new(id as usize)),
            },
            Known::Listed(list, _) => listed_label(list, id),
        }
    }

    /// A label as UTF-8.
    pub fn text(&self, id: u32) -> Cow<'_, str> {
        match self.label(id) {
            Label::Number(number) => number.to_string().into(),
            Label::Name(name) => decode(name),
        }
    }

    pub fn find(&mut self, label: Label<'_>) -> Option<u32> {
        match &self.known {
            Known::Read(vertices, declared) => match (vertices.find(label), label) {
                (Some(id), _) => Some(id.index() as u32),
                (None, Label::Number(number)) if declared.contains(&number) => {
                    Some(self.add_isolated(number))
                }
                (None, _) => None,
            },
            Known::Listed(list, order) => {
                let naming = match list.kind() {
                    VertexKind::Integer => Naming::for_text(),
                    _ => Naming::default(),
                };
                naming.canonical(label, |label| {
                    let found = order.binary_search_by(|&id| listed_label(list, id).cmp(&label));
                    found.ok().map(|at| order[at])
                })
            }
        }
    }

    /// The id of a vertex that only the header declares.
    pub fn add_isolated(&mut self, number: u64) -> u32 {
        let next = self.len() as u32;
        *self.isolated_ids.entry(number).or_insert_with(|| {
            memory::push(&mut self.isolated, number);
            next
        })
    }

    /// What another process must give [`Self::add_isolated`], in order, to have the same ids.
    pub fn isolated(&self) -> &[u64] {
        &self.isolated
    }

    /// All vertices, in the order of their labels.
    pub fn all(&mut self) -> Result<Vec<u32>> {
        let (named, declared) = match &self.known {
            Known::Read(vertices, declared) => (vertices.len(), declared.clone()),
            Known::Listed(_, order) => return Ok(memory::copied(order)),
        };
        if declared.end > named as u64 + MAX_DECLARED {
            return Err(Error::input(format!(
                "the graph declares over {MAX_DECLARED} vertices without an edge, too many to list or save; ask for pairs alone"
            )));
        }
        declared.for_each(|number| _ = self.find(Label::Number(number)));
        let mut ids = memory::collect(0..self.len() as u32);
        ids.sort_by_key(|&id| self.label(id));
        Ok(ids)
    }

    /// The vertices as a saved oracle lists them, if they have been listed.
    pub fn listed(&self) -> Option<&VertexList> {
        match &self.known {
            Known::Listed(list, _) => Some(list),
            Known::Read(..) => None,
        }
    }

    /// Lists all vertices, and returns the new id for each old one. Integers rise, as in Python.
    pub fn make_list(&mut self) -> Result<Vec<u32>> {
        let mut order = self.all()?;
        let list = |order: &[u32]| VertexList::of_labels(order.iter().map(|&id| self.label(id)));
        let mut listed = list(&order);
        if listed.kind() == VertexKind::Integer {
            order.sort_by_cached_key(|&id| match self.label(id) {
                Label::Number(number) => Some(i128::from(number)),
                negative => negative.to_string().parse().ok(),
            });
            listed = list(&order);
        }
        let mut places = memory::zeroed(order.len());
        for (&id, place) in order.iter().zip(0..) {
            places[id as usize] = place;
        }
        *self = Self::of_list(Arc::new(listed));
        Ok(places)
    }
}
