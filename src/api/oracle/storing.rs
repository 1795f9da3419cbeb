//! Saving an [`Oracle`], with vertices of the caller's own type, and loading it.

use std::fmt::Debug;
use std::hash::Hash;
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::labelled::Oracle;
use super::numbered::NumberedOracle;
use super::vertex_list::{VertexKind, VertexList, is_integer};
use crate::api::spanner::Spanner;
use crate::error::Error;
use crate::runtime::memory;
use crate::spanners::options::Options;

impl<V: Clone + Debug + Eq + Hash + Serialize + Sync> Oracle<V> {
    /// Writes the vertices, the spanner and the index to a file, which [`Self::load`], the command and
    /// the Python package can all read. It builds the index first, unless [`Self::set_index`] forbids
    /// that. An earlier file is replaced only once the new one is whole.
    ///
    /// # Errors
    ///
    /// If the file cannot be written, a vertex has no form in JSON, or the call is cancelled.
    ///
    /// ```
    /// use spanflow::{Options, Oracle};
    ///
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let path = folder.path().join("roads.oracle");
    /// Oracle::new(&[(1, 2, 3.0), (2, 7, 4.0)], &Options::stretch(1.0))?.save(&path)?;
    /// let mut oracle = Oracle::<u64>::load(&path, &Options::default())?;
    /// assert_eq!((oracle.distance(&1, &7)?, oracle.stretch_bound()), (7.0, 1.0));
    /// assert!(oracle.has_index());
    /// # Ok::<(), spanflow::Error>(())
    /// ```
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.numbered.save(|| list(&self.vertices), path.as_ref())
    }

    /// Reads a saved oracle. Of `options` it takes the threads and the monitor. The file does not say
    /// which edges of the graph were kept, so the lists in [`Self::spanner`] are empty. [`Self::save`]
    /// has an example.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is damaged or of a newer format, or has vertices that are no `V`.
    pub fn load(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error>
    where
        V: DeserializeOwned,
    {
        let (numbered, list) = NumberedOracle::load(path.as_ref(), options)?;
        let misfit = |cause: String| Error::input(format!("{}: {cause}", path.as_ref().display()));
        options.monitor.supervise(|| {
            let mut vertices = memory::with_capacity(list.len());
            for text in list.texts() {
                let vertex = parse::<V>(list.kind(), &text);
                vertices
                    .push(vertex.map_err(|cause| misfit(format!("the vertex {text}: {cause}")))?);
            }
            let ids: foldhash::HashMap<V, u32> = vertices.iter().cloned().zip(0..).collect();
            if ids.len() < vertices.len() {
                return Err(misfit(
                    "two of its vertices are the same in this type".into(),
                ));
            }
            let spanner = Spanner {
                kept: Vec::new(),
                stretch_bound: numbered.stretch_bound,
                kept_weight: 0.0,
                weight_share: None,
                algorithm: numbered.algorithm,
                rounds: Vec::new(),
                detours: Vec::new(),
            };
            Ok(Self::assemble(vertices, ids, numbered, spanner))
        })
    }
}

/// Integers or names if JSON makes one of those of every vertex, and otherwise JSON itself.
fn list<V: Serialize>(vertices: &[V]) -> Result<VertexList, Error> {
    let texts: Result<Vec<String>, _> = vertices.iter().map(serde_json::to_string).collect();
    let texts =
        texts.map_err(|cause| Error::input(format!("a vertex cannot be saved: {cause}")))?;
    if texts.iter().all(|text| is_integer(text.as_bytes())) {
        return Ok(VertexList::new(VertexKind::Integer, texts));
    }
    let names = texts
        .iter()
        .map(|text| serde_json::from_str::<String>(text));
    Ok(match names.collect::<Result<Vec<_>, _>>() {
        Ok(names) => VertexList::new(VertexKind::Name, names),
        Err(_) => VertexList::new(VertexKind::Json, texts),
    })
}

/// An integer may be loaded as its name too, as a file's vertices are read.
fn parse<V: DeserializeOwned>(kind: VertexKind, text: &str) -> serde_json::Result<V> {
    let as_name = || serde_json::from_value(Value::String(text.to_owned()));
    match kind {
        VertexKind::Integer => serde_json::from_str(text).or_else(|cause| as_name().or(Err(cause))),
        VertexKind::Name => as_name(),
        VertexKind::Json => serde_json::from_str(text),
    }
}
