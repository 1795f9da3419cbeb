//! The rows of the changing graph, as they were written.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, hash_map};

use foldhash::{HashMap, HashSet};

use crate::error::Error;
use crate::graph::edge::Direction;
use crate::graph::labels::label::Label;
use crate::graph::labels::names::{Names, Naming};
use crate::graph::sharded::shard::Counts;
use crate::graph::weight::Weight;
use crate::io::parallel::all_rows::Block;
use crate::io::rows::lines::words::push_number;
use crate::io::rows::record::Record;

/// An edge between two keys, the smaller first.
pub(crate) type KeyedEdge = (u64, u64, Weight);

/// How the first of the equal rows for an edge was written, and how many there are.
#[derive(Clone, Copy)]
struct Rows {
    count: u32,
    /// The larger key came first.
    reversed: bool,
    /// It had a weight column.
    weighted: bool,
    /// Its weight was not written the shortest way.
    respelled: bool,
    /// The user has been told that it is in the spanner.
    announced: bool,
}

/// `None` for a number that is its own key.
type Name = Option<Box<[u8]>>;

struct Vertex {
    /// Distinct neighbours.
    degree: u32,
    /// Ends of edges, loops and parallel ones included. The vertex goes when a batch leaves none.
    uses: u32,
    name: Name,
}

/// A row's three fields.
pub(crate) struct Spelled {
    pub source: Vec<u8>,
    pub target: Vec<u8>,
    pub weight: Option<Vec<u8>>,
    value: f64,
}

impl Spelled {
    pub fn record(&self) -> Record<'_> {
        Record {
            source: &self.source,
            target: &self.target,
            weight: self.weight.as_deref(),
            value: self.value,
        }
    }
}

pub(crate) struct Ledger {
    naming: Naming,
    rows: BTreeMap<KeyedEdge, Rows>,
    /// The weights that were not written the shortest way.
    spellings: HashMap<KeyedEdge, Box<[u8]>>,
    vertices: HashMap<u64, Vertex>,
    /// Rows of the spanner that this batch has removed, until that is announced.
    departed: HashMap<KeyedEdge, Spelled>,
    /// Vertices that this batch left without a row. Until it ends, no other name may take their keys.
    unused: Vec<u64>,
}

impl Ledger {
    pub fn new(naming: Naming) -> Self {
        Self {
            naming,
            rows: BTreeMap::new(),
            spellings: HashMap::default(),
            vertices: HashMap::default(),
            departed: HashMap::default(),
            unused: Vec::new(),
        }
    }

    /// The key and the name of a label.
    fn resolve(&self, label: Label<'_>) -> (u64, Name) {
        self.naming.canonical(label, |label| {
            let key = self.naming.key(label);
            let name = match label {
                Label::Number(number) if number == key => None,
                Label::Number(number) => Some(number.to_string().into_bytes().into()),
                Label::Name(name) => Some(name.into()),
            };
            (key, name)
        })
    }

    /// The key of a vertex that the graph has.
    fn find(&self, text: &[u8]) -> Option<u64> {
        let (key, name) = self.resolve(Label::parse(text));
        (self.vertices.get(&key)?.name == name).then_some(key)
    }

    /// The key of a vertex, which is made known. A name whose key is taken gets another.
    fn enter(&mut self, label: Label<'_>) -> u64 {
        loop {
            let (key, name) = self.resolve(label);
            match (self.vertices.get(&key), name) {
                (Some(other), Some(name)) if other.name.as_ref() != Some(&name) => {
                    self.naming.rehash(&name)
                }
                (Some(_), _) => return key,
                (None, name) => {
                    self.vertices.insert(
                        key,
                        Vertex {
                            name,
                            degree: 0,
                            uses: 0,
                        },
                    );
                    return key;
                }
            }
        }
    }

    /// The rows of one pair, lightest first.
    fn parallel(&self, u: u64, v: u64) -> impl Iterator<Item = (&KeyedEdge, &Rows)> {
        self.rows
            .range((u, v, Weight::default())..)
            .take_while(move |((a, b, _), _)| (*a, *b) == (u, v))
    }

    /// The rows of a file, and their counts. Sorting them all is much faster than adding each.
    pub fn of(blocks: Vec<Block>, names: &Names) -> Result<(Self, Counts), Error> {
        let mut ledger = Self::new(names.naming().clone());
        let mut rows: Vec<(KeyedEdge, Rows)> =
            Vec::with_capacity(blocks.iter().map(|block| block.rows.len()).sum());
        let mut declared: HashSet<u64> = HashSet::default();
        for block in blocks {
            declared.extend(&block.declared);
            for (row, written) in block.spelled() {
                let ends = [row.source, row.target].map(|key| names.known_label(key));
                let (edge, row) = ledger.admit(ends, Weight::new(row.weight)?, written.as_deref());
                ledger.note_spelling(edge, row, written.as_deref());
                // Until they are merged, the count holds the place that puts equal rows in order.
                rows.push((
                    edge,
                    Rows {
                        count: rows.len() as u32,
                        ..row
                    },
                ));
            }
        }
        let loops = rows.iter().filter(|((u, v, _), _)| u == v).count() as u64;
        let others = rows.len() as u64 - loops;
        rows.sort_unstable_by_key(|&(edge, row)| (edge, row.count));
        rows.iter_mut().for_each(|(_, row)| row.count = 1);
        rows.dedup_by(|later, first| {
            first.1.count = first.1.count.saturating_add((later.0 == first.0).into());
            later.0 == first.0
        });
        let mut last_pair = None;
        for &((u, v, _), _) in &rows {
            ledger.count_ends([u, v], last_pair.replace([u, v]) != Some([u, v]));
        }
        ledger.rows = rows.into_iter().collect();
        let edges = ledger
            .degrees()
            .map(|(_, degree)| u64::from(degree))
            .sum::<u64>()
            / 2;
        declared.retain(|key| !ledger.vertices.contains_key(key));
        let counts = Counts {
            direction: Direction::Undirected,
            vertices: (ledger.vertices.len() + declared.len()) as u64,
            connected: ledger.degrees().count() as u64,
            edges,
            loops,
            repeats: others - edges,
        };
        Ok((ledger, counts))
    }

    fn admit_record(&mut self, record: Record<'_>) -> Result<(KeyedEdge, Rows), String> {
        let weight = Weight::new(record.value).map_err(|error| error.to_string())?;
        Ok(self.admit(
            [record.source, record.target].map(Label::parse),
            weight,
            record.weight,
        ))
    }

    /// Makes a row's vertices known.
    fn admit(
        &mut self,
        ends: [Label<'_>; 2],
        weight: Weight,
        written: Option<&[u8]>,
    ) -> (KeyedEdge, Rows) {
        let [source, target] = ends.map(|end| self.enter(end));
        let is_shortest = |written: &[u8]| match Label::parse(written) {
            Label::Number(number) if number < 1 << 40 => number as f64 == weight.get(),
            _ => written == shortest(weight.get()),
        };
        let respelled = written.is_some_and(|written| !is_shortest(written));
        let row = Rows {
            count: 1,
            reversed: source > target,
            weighted: written.is_some(),
            respelled,
            announced: false,
        };
        ((source.min(target), source.max(target), weight), row)
    }

    fn note_spelling(&mut self, edge: KeyedEdge, row: Rows, written: Option<&[u8]>) {
        if let Some(written) = written.filter(|_| row.respelled) {
            self.spellings.entry(edge).or_insert_with(|| written.into());
        }
    }

    fn count_ends(&mut self, ends: [u64; 2], is_new_pair: bool) {
        for key in ends {
            let vertex = self
                .vertices
                .get_mut(&key)
                .expect("an edge's ends are known");
            vertex.uses += 1;
            vertex.degree += u32::from(is_new_pair && ends[0] != ends[1]);
        }
    }

    /// Adds a row, and returns its edge unless an equal row is there already.
    pub fn insert(&mut self, record: Record<'_>) -> Result<Option<KeyedEdge>, String> {
        let (edge, row) = self.admit_record(record)?;
        // An edge that leaves and returns in one batch stays as the user last saw it.
        let earlier = self.departed.remove(&edge);
        let (record, row) = match earlier.as_ref().map(Spelled::record) {
            Some(earlier) => (
                earlier,
                Rows {
                    announced: true,
                    ..self.admit_record(earlier)?.1
                },
            ),
            None => (record, row),
        };
        let is_new_pair = self.parallel(edge.0, edge.1).next().is_none();
        match self.rows.entry(edge) {
            Entry::Occupied(mut rows) => {
                rows.get_mut().count = rows.get().count.saturating_add(1);
                return Ok(None);
            }
            Entry::Vacant(rows) => rows.insert(row),
        };
        self.note_spelling(edge, row, record.weight);
        self.count_ends([edge.0, edge.1], is_new_pair);
        Ok(Some(edge))
    }

    /// Removes a row, and returns its edge unless an equal row is left. With no weight given, that
    /// is the row which was added with none, or else the lightest.
    pub fn remove(&mut self, record: Record<'_>) -> Result<Option<KeyedEdge>, String> {
        let ends = self.find(record.source).zip(self.find(record.target));
        let found = ends.and_then(|(u, v)| {
            let mut parallel = self.parallel(u.min(v), u.max(v));
            match record.weight {
                Some(_) => parallel.find(|(edge, _)| edge.2.get() == record.value),
                None => parallel.min_by_key(|(_, rows)| rows.weighted),
            }
        });
        let Some((&edge, &rows)) = found else {
            let [source, target] = [record.source, record.target].map(String::from_utf8_lossy);
            let weight = record
                .weight
                .map(|weight| format!(" of weight {}", String::from_utf8_lossy(weight)));
            return Err(format!(
                "the graph has no edge {source} {target}{}",
                weight.unwrap_or_default()
            ));
        };
        if rows.count > 1 {
            self.rows.insert(
                edge,
                Rows {
                    count: rows.count - 1,
                    ..rows
                },
            );
            return Ok(None);
        }
        if rows.announced {
            self.departed.insert(edge, self.spell(edge));
        }
        self.rows.remove(&edge);
        self.spellings.remove(&edge);
        let (u, v, _) = edge;
        let was_last_of_pair = u != v && self.parallel(u, v).next().is_none();
        for key in [u, v] {
            let vertex = self
                .vertices
                .get_mut(&key)
                .expect("an edge's ends are known");
            vertex.degree -= u32::from(was_last_of_pair);
            vertex.uses -= 1;
            if vertex.uses == 0 {
                self.unused.push(key);
            }
        }
        Ok(Some(edge))
    }

    /// Forgets the vertices that the batch left without a row.
    pub fn end_batch(&mut self) {
        for key in self.unused.drain(..) {
            if let hash_map::Entry::Occupied(vertex) = self.vertices.entry(key)
                && vertex.get().uses == 0
                && let Some(name) = vertex.remove().name
            {
                self.naming.forget(&name);
            }
        }
    }

    pub fn edges(&self) -> impl Iterator<Item = KeyedEdge> {
        self.rows.keys().copied()
    }

    pub fn edge_count(&self) -> usize {
        self.rows.len()
    }

    /// The keys and degrees of the vertices that have a neighbour.
    pub fn degrees(&self) -> impl Iterator<Item = (u64, u32)> {
        self.vertices
            .iter()
            .map(|(&key, vertex)| (key, vertex.degree))
            .filter(|&(_, degree)| degree > 0)
    }

    /// The row by which to tell the user that an edge has entered the spanner, or left it.
    pub fn announce(&mut self, edge: KeyedEdge, entered: bool) -> Spelled {
        self.departed.remove(&edge).unwrap_or_else(|| {
            self.rows
                .entry(edge)
                .and_modify(|rows| rows.announced = entered);
            self.spell(edge)
        })
    }

    /// The edges that are in the spanner, by all that has been announced.
    pub fn spanner(&self) -> impl Iterator<Item = KeyedEdge> {
        self.rows
            .iter()
            .filter(|(_, rows)| rows.announced)
            .map(|(&edge, _)| edge)
    }

    /// The row of an edge that the graph has.
    pub fn spell(&self, edge: KeyedEdge) -> Spelled {
        let rows = self.rows[&edge];
        let ends = if rows.reversed {
            [edge.1, edge.0]
        } else {
            [edge.0, edge.1]
        };
        let [source, target] = ends.map(|key| match &self.vertices[&key].name {
            Some(name) => name.to_vec(),
            None => itoa::Buffer::new().format(key).into(),
        });
        let written = || {
            self.spellings
                .get(&edge)
                .filter(|_| rows.respelled)
                .map_or_else(|| shortest(edge.2.get()), |written| written.to_vec())
        };
        Spelled {
            source,
            target,
            weight: rows.weighted.then(written),
            value: edge.2.get(),
        }
    }
}

fn shortest(weight: f64) -> Vec<u8> {
    let mut text = Vec::with_capacity(24);
    push_number(&mut text, weight);
    text
}

/// An edge that came (1) or went (-1).
pub(crate) type Change = (KeyedEdge, isize);
