//! A row store as values of the database. What one release writes, all later ones must read.

use bincode::Options as _;
use foldhash::HashMap;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::api::jobs::watch::row_store::RowStore;
use crate::api::jobs::watch::spelling::{ODD, Spellings};
use crate::api::jobs::watch::vertices::{Decimals, Vertices};
use crate::error::{Error, Result};
use crate::spanners::clusters::differential::plan::Plan;
use crate::spanners::live::dynamic::DynamicSpanner;
use crate::spanners::live::multigraph::{Form, KeyedEdge, Multigraph, Rows};
use crate::spanners::options::Options;

/// A page is records end to end, up to about this many bytes. The store rounds up to a power of two.
const PAGE: usize = 63 << 10;

/// By their stored numbers.
pub(super) const DECIMALS: [Decimals; 4] = [
    Decimals::Provisional,
    Decimals::Merged,
    Decimals::MergedAmongWords,
    Decimals::Apart,
];

/// Each takes the place of any earlier one for its key or its edge.
#[derive(Serialize, Deserialize)]
enum Record {
    Vertex {
        key: u64,
        name: Vec<u8>,
    },
    Rows {
        edge: KeyedEdge,
        count: u32,
        reversed: bool,
        style: u8,
    },
    Spelling {
        edge: KeyedEdge,
        text: Vec<u8>,
    },
}

fn encode_into(bytes: &mut Vec<u8>, value: &impl Serialize) {
    (bincode::options().serialize_into(bytes, value)).expect("the state's types serialize");
}

pub(super) fn encode(value: &impl Serialize) -> Vec<u8> {
    let mut bytes = Vec::new();
    encode_into(&mut bytes, value);
    bytes
}

/// Takes a value from the front of `bytes`.
pub(super) fn decode<T: DeserializeOwned>(bytes: &mut &[u8]) -> Result<T> {
    let options = bincode::options().with_limit(bytes.len() as u64);
    (options.deserialize_from(bytes)).map_err(|cause| Error::input(cause.to_string()))
}

/// The pages that hold these vertices and rows of a row store.
pub(super) fn pages(
    store: &RowStore,
    keys: impl Iterator<Item = u64>,
    rows: impl Iterator<Item = (KeyedEdge, Rows)>,
) -> impl Iterator<Item = Vec<u8>> {
    let vertices = keys.map(|key| Record::Vertex {
        key,
        name: store.vertices.text(key),
    });
    let rows = rows.flat_map(|(edge, Rows { count, form, .. })| {
        let Form { reversed, style } = form;
        let text = (style == ODD).then(|| store.spellings.text(edge, style));
        let spelling = text.flatten().map(|text| Record::Spelling { edge, text });
        spelling.into_iter().chain([Record::Rows {
            edge,
            count,
            reversed,
            style,
        }])
    });
    let mut records = vertices.chain(rows);
    std::iter::from_fn(move || {
        let mut page = Vec::new();
        while page.len() < PAGE
            && let Some(record) = records.next()
        {
            encode_into(&mut page, &record);
        }
        Some(page).filter(|page| !page.is_empty())
    })
}

/// A row store in the making.
#[derive(Default)]
pub(super) struct Replay {
    names: HashMap<u64, Vec<u8>>,
    rows: Vec<(KeyedEdge, Rows)>,
    spellings: Spellings,
    /// The vertices and the rows that were read, outdated ones included.
    pub records: u64,
}

impl Replay {
    pub fn read(&mut self, mut page: &[u8]) -> Result<()> {
        while !page.is_empty() {
            let record: Record = decode(&mut page)?;
            self.records += u64::from(!matches!(record, Record::Spelling { .. }));
            match record {
                Record::Vertex { key, name } => _ = self.names.insert(key, name),
                Record::Spelling { edge, text } => _ = self.spellings.0.insert(edge, text.into()),
                Record::Rows {
                    edge,
                    count,
                    reversed,
                    style,
                } => (self.rows).push((edge, Rows::new(count, Form { reversed, style }))),
            }
        }
        Ok(())
    }

    pub fn finish(
        self,
        decimals: Decimals,
        plan: Option<Plan>,
        options: &Options,
    ) -> Result<RowStore> {
        let (mut rows, mut spellings) = (self.rows, self.spellings);
        rows.sort_by_key(|&(edge, _)| edge);
        rows.dedup_by(|later, earlier| {
            let is_same = later.0 == earlier.0;
            if is_same {
                *earlier = *later;
            }
            is_same
        });
        rows.retain(|(_, rows)| rows.count > 0);
        let graph = Multigraph::of(rows);
        (spellings.0).retain(|&edge, _| graph.rows_of(edge).form.style == ODD);
        let mut vertices = Vertices::new(decimals);
        for key in graph.keys() {
            let name = self.names.get(&key);
            vertices.restore(
                key,
                name.ok_or_else(|| Error::input("a vertex has no name"))?,
            );
        }
        Ok(RowStore {
            vertices,
            spellings,
            spanner: DynamicSpanner::new(graph, options, plan)?,
        })
    }
}
