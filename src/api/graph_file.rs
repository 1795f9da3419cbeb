//! Graph files: reading their edges, and writing some of their rows back.

use std::collections::HashSet;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::edges::{Edges, check_indices};
use crate::advice::{as_method, spell};
use crate::error::Result;
use crate::graph::edge::RawEdge;
use crate::graph::interner::Interner;
use crate::graph::labels::names::Naming;
use crate::graph::labels::vertex::VertexName;
use crate::graph::sharded::load::KeyedRow;
use crate::graph::sharded::local_ids::check_vertices;
use crate::io::format::Format;
use crate::io::options::{ReadOptions, WriteOptions};
use crate::io::parallel::input::Input;
use crate::io::parallel::read_rows::Reading;
use crate::io::parallel::stripe_owners::Placement;
use crate::runtime::memory;
use crate::runtime::monitor::{Monitor, checkpoint};
use crate::runtime::threads::{on_threads, thread_count};

/// The edges of a file in any format that the command reads. It needs the feature `io`.
///
/// Each row is an edge, loops and parallel ones included, in the order of the file; for an exception,
/// see [`ReadOptions::with_directed`]. Attributes stay
/// in the file until [`Self::write`] copies them, so it must not change before that.
///
/// ```
/// use spanflow::{Algorithm, GraphFile, Options, ReadOptions};
///
/// let folder = tempfile::tempdir()?;
/// let (roads, sparse) = (folder.path().join("roads.csv"), folder.path().join("sparse.csv"));
/// std::fs::write(&roads, "from,to,km,name\nAyr,Bath,3,A1\nAyr,Cork,6,A2\nBath,Cork,4.0,A3\n")?;
///
/// let file = GraphFile::read(&roads, &ReadOptions::new().with_weight("km"))?;
/// assert_eq!(file.edge(2), Some(("Bath", "Cork", 4.0)));
/// let built = file.edges().spanner(&Options::stretch(1.5).with_algorithm(Algorithm::Greedy))?;
/// file.write(&built.kept, &sparse)?;
/// let written = std::fs::read_to_string(sparse)?;
/// assert_eq!(written, "from,to,km,name\nAyr,Bath,3,A1\nBath,Cork,4.0,A3\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct GraphFile {
    input: Input,
    reading: Reading,
    vertices: Vec<VertexName>,
    edges: Vec<RawEdge>,
}

impl GraphFile {
    /// Reads a file, a folder of part files, or for `-` standard input.
    ///
    /// # Errors
    ///
    /// If it cannot be read as a graph, with the file, the line and the cause; or if the call is
    /// cancelled.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        Self::read_paths(&[path.as_ref().to_owned()], options)
    }

    /// Reads several files or folders as the parts of one graph.
    ///
    /// # Errors
    ///
    /// As for [`Self::read`], and if the parts differ in their formats or columns.
    pub fn read_parts(
        paths: impl IntoIterator<Item: AsRef<Path>>,
        options: &ReadOptions,
    ) -> Result<Self> {
        let paths: Vec<PathBuf> = paths
            .into_iter()
            .map(|path| path.as_ref().to_owned())
            .collect();
        Self::read_paths(&paths, options)
    }

    fn read_paths(paths: &[PathBuf], options: &ReadOptions) -> Result<Self> {
        options.monitor.supervise(|| {
            let input = Input::open(
                paths,
                options,
                Placement::alone(thread_count(options.threads)?),
            )?;
            let all = input.all_rows(Naming::for_text(), false)?;
            let mut ids = Interner::default();
            let mut edges =
                memory::with_capacity(all.blocks.iter().map(|block| block.rows.len()).sum());
            for block in all.blocks {
                checkpoint();
                let lookups = block.declared.len() + 2 * block.rows.len();
                check_vertices((ids.len() + lookups) as u64)?;
                ids.expect(lookups);
                block
                    .declared
                    .into_iter()
                    .for_each(|key| _ = ids.intern(key));
                edges.extend(block.rows.into_iter().map(
                    |KeyedRow {
                         source,
                         target,
                         weight,
                         row,
                     }| RawEdge {
                        a: ids.intern(source),
                        b: ids.intern(target),
                        weight,
                        row,
                    },
                ));
            }
            let name = |key: u64| {
                checkpoint();
                all.names.known_label(key).to_string().into()
            };
            Ok(Self {
                vertices: ids.into_keys().into_iter().map(name).collect(),
                input,
                reading: all.reading,
                edges,
            })
        })
    }

    /// The edges, to build or verify a spanner of. That spanner is the one that the command builds.
    pub fn edges(&self) -> Edges<'_, VertexName> {
        let mut edges = Edges::indexed(self.edges.len(), |index| {
            let RawEdge { a, b, weight, .. } = self.edges[index];
            (
                &self.vertices[a as usize],
                &self.vertices[b as usize],
                weight,
            )
        });
        edges.read_as = Some(self.input.direction());
        edges.transform = self.input.transform();
        edges
    }

    /// The ends and the weight of an edge, if there is one with this index.
    pub fn edge(&self, index: usize) -> Option<(&str, &str, f64)> {
        let RawEdge { a, b, weight, .. } = *self.edges.get(index)?;
        Some((
            &self.vertices[a as usize],
            &self.vertices[b as usize],
            weight,
        ))
    }

    /// Every edge, with its ends as indices into [`Self::vertices`].
    ///
    /// ```
    /// use spanflow::{GraphFile, Monitor, ReadOptions};
    ///
    /// let path = tempfile::NamedTempFile::new()?;
    /// std::fs::write(&path, "from,to,year\nAyr,Bath,1990\nCork,Ayr,1991\n")?;
    /// let mut file = GraphFile::read(&path, &ReadOptions::new())?;
    /// assert!(file.numbered_edges().eq([(0, 1, 1.0), (2, 0, 1.0)]));
    /// assert!(file.notices_spelled(|name, _| format!("<{name}>"))[0].contains("<weight>"));
    ///
    /// let monitor = Monitor::new();
    /// file.set_monitor(&monitor);
    /// monitor.cancel();
    /// assert!(file.write(&[0], path.path().with_extension("csv")).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn numbered_edges(&self) -> impl ExactSizeIterator<Item = (u32, u32, f64)> {
        self.edges.iter().map(|edge| (edge.a, edge.b, edge.weight))
    }

    /// The vertices that the file names, in order of first appearance. A header's mere count of
    /// vertices names none.
    pub fn vertices(&self) -> &[VertexName] {
        &self.vertices
    }

    /// The format that it was read as.
    pub fn format(&self) -> Format {
        self.reading.shape.format
    }

    /// Whether the weights are the file's own, and not 1 for want of any.
    ///
    /// ```
    /// use spanflow::{GraphFile, ReadOptions};
    ///
    /// let path = tempfile::NamedTempFile::new()?;
    /// std::fs::write(&path, "Ayr Bath 3\n")?;
    /// assert!(GraphFile::read(&path, &ReadOptions::new())?.is_weighted());
    /// assert!(!GraphFile::read(&path, &ReadOptions::new().with_unweighted(true))?.is_weighted());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn is_weighted(&self) -> bool {
        self.reading.shape.columns.weighted
    }

    /// The format and the columns that were used, in words.
    pub fn description(&self) -> &str {
        &self.reading.description
    }

    /// What its user should know of how it was read: that rows were skipped, say.
    pub fn notices(&self) -> Vec<String> {
        self.notices_spelled(as_method)
    }

    /// As [`Self::notices`], with the settings put as by [`Error::spelled`](crate::Error::spelled).
    /// [`Self::numbered_edges`] has an example.
    pub fn notices_spelled(&self, spelling: fn(&str, Option<&str>) -> String) -> Vec<String> {
        self.reading
            .notices
            .iter()
            .map(|notice| spell(notice, spelling))
            .collect()
    }

    /// Has later writes report to `monitor`, and stop if it is cancelled.
    /// [`Self::numbered_edges`] has an example.
    pub fn set_monitor(&mut self, monitor: &Monitor) {
        self.input.options.monitor = monitor.clone();
    }

    /// Writes the rows with the indices `kept`, in the file's order and with their attributes.
    ///
    /// The format is the one that the extension of `path` names, or else the file's own. An earlier
    /// file is replaced only once the new one is whole. In converting an undirected graph to METIS or Matrix
    /// Market, whose entries lead both ways, only the lighter of a row and its reverse is written.
    ///
    /// # Errors
    ///
    /// If an index is out of range, the format cannot hold the rows, the file has changed, writing
    /// fails, or its monitor is cancelled.
    pub fn write(&self, kept: &[usize], path: impl AsRef<Path>) -> Result<()> {
        self.write_rows(kept, path.as_ref(), None)
    }

    /// As [`Self::write`], in `format` whatever the extension.
    ///
    /// # Errors
    ///
    /// As for [`Self::write`].
    pub fn write_as(&self, kept: &[usize], path: impl AsRef<Path>, format: Format) -> Result<()> {
        self.write_rows(kept, path.as_ref(), Some(format))
    }

    fn write_rows(&self, kept: &[usize], path: &Path, format: Option<Format>) -> Result<()> {
        check_indices(kept, self.edges.len())?;
        let options = WriteOptions {
            path: Some(path.to_owned()),
            format,
            ..WriteOptions::default()
        };
        self.input.check_output(&options)?;
        let mut is_kept = vec![false; self.edges.len()];
        kept.iter().for_each(|&index| is_kept[index] = true);
        let one_way = OnceLock::new();
        on_threads(
            self.input.placement.threads,
            &self.input.options.monitor,
            async |comm, _| {
                let is_symmetric = self.input.writes_symmetric(comm, &self.reading, &options);
                let is_kept = match is_symmetric.await? {
                    true => one_way.get_or_init(|| self.one_way(kept)),
                    false => &is_kept,
                };
                let own = (comm.index()..is_kept.len())
                    .step_by(comm.peers())
                    .filter(|&index| is_kept[index]);
                let rows = own.map(|index| self.edges[index].row).collect();
                self.input.write(comm, &self.reading, rows, &options).await
            },
        )
        .map(drop)
    }

    /// A mask of the rows `kept`. Between two vertices it has only those that lead the same way as the lightest,
    /// or the earliest of the lightest.
    fn one_way(&self, kept: &[usize]) -> Vec<bool> {
        let mut by_weight = kept.to_vec();
        by_weight.sort_by(|&x, &y| {
            (self.edges[x].weight.total_cmp(&self.edges[y].weight)).then(x.cmp(&y))
        });
        let (mut ways, mut mask) = (HashSet::new(), vec![false; self.edges.len()]);
        for index in by_weight {
            let RawEdge { a, b, .. } = self.edges[index];
            if a == b || !ways.contains(&(b, a)) {
                ways.insert((a, b));
                mask[index] = true;
            }
        }
        mask
    }
}

impl fmt::Debug for GraphFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GraphFile")
            .field("description", &self.description())
            .field("vertices", &self.vertices.len())
            .field("edges", &self.edges.len())
            .finish_non_exhaustive()
    }
}
