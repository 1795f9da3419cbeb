//! The input as one process sees it.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::stripe_owners::{Deal, Placement, Portions};
use crate::error::{Error, Result};
use crate::graph::edge::Direction;
use crate::graph::transform::Transform;
use crate::io::bytes::content::Content;
use crate::io::bytes::listing::{self, Entry};
use crate::io::bytes::unpack::Opener;
use crate::io::detect::format::may_be_one_line;
use crate::io::files::input_file::Part;
use crate::io::files::opening;
use crate::io::format::{Format, extension};
use crate::io::formats::graphalytics;
use crate::io::options::ReadOptions;
use crate::io::rows::file_shape::Shape;
use crate::io::rows::gathered::Vertices;
use crate::io::rows::stripe::{Extent, Stripe};

/// The files of a graph. A process opens them once, and its workers share them.
pub(crate) struct Input {
    pub(crate) names: Vec<String>,
    /// The files of which this process reads some, by their number.
    pub(crate) parts: BTreeMap<usize, Part>,
    /// Graphalytics' lists of vertices, which process 0 reads.
    pub(crate) vertex_files: Vec<Content>,
    pub(crate) portions: Portions,
    pub(crate) placement: Placement,
    pub(crate) options: ReadOptions,
    /// Why a file could not be opened. It waits until the other processes can be told.
    pub(crate) failure: Option<Error>,
}

/// What a process tells the others of a file that it has opened.
#[derive(Serialize, Deserialize)]
pub(crate) struct Outline {
    file: usize,
    extent: Extent,
    shape: Shape,
    wrappers: Vec<String>,
}

impl Input {
    /// Opens files, folders of part files and pipes; `-` is standard input.
    pub fn open(paths: &[PathBuf], options: &ReadOptions, placement: Placement) -> Result<Self> {
        options.check()?;
        let entries = listing::list(paths)?;
        let sizes: Vec<_> = entries.iter().map(|entry| entry.size).collect();
        let names = entries.iter().map(Entry::name).collect();
        let mut input = Self::unopened(names, &sizes, options, placement);
        match input.open_parts(&entries) {
            Err(error) if placement.processes == 1 => return Err(error),
            outcome => input.failure = outcome.err(),
        }
        Ok(input)
    }

    /// Opens a spanner of `graph`, which may have been written in another format.
    ///
    /// Of the options that `graph` was read with, it drops those that the conversion made void.
    pub fn open_spanner(paths: &[PathBuf], graph: &Self) -> Result<Self> {
        let open = |options: &ReadOptions| Self::open(paths, options, graph.placement);
        let (Some(part), Some(path)) = (graph.parts.values().next(), paths.first()) else {
            return open(&graph.options);
        };
        let (from, is_alike) = (part.shape.format, extension(path) == extension(&part.path));
        let named = Format::of_path(path)
            .filter(|_| !is_alike)
            .unwrap_or(from.for_output());
        if named == from && (part.shape.can_copy || !from.is_divisible()) {
            return open(&graph.options);
        }
        match open(&graph.options.for_conversion(from, named)) {
            // It may be a second matrix.
            Err(error) if is_alike && path.is_file() => open(&graph.options).or(Err(error)),
            opened => opened,
        }
    }

    /// An edge list in memory, of which every process has a copy. Of the `given` options, it takes
    /// those that are not about a file's layout.
    pub fn from_bytes(
        name: &str,
        edge_list: Vec<u8>,
        given: &ReadOptions,
        placement: Placement,
    ) -> Result<Self> {
        let options = ReadOptions {
            direction: given.direction,
            transform: given.transform,
            ..ReadOptions::default()
        };
        let sizes = [Some(edge_list.len() as u64)];
        let mut input = Self::unopened(vec![name.to_owned()], &sizes, &options, placement);
        let part =
            opening::of_content(Content::from_bytes(name, edge_list), &Vec::new(), &options)?;
        input.parts.insert(0, part);
        Ok(input)
    }

    fn unopened(
        names: Vec<String>,
        sizes: &[Option<u64>],
        options: &ReadOptions,
        placement: Placement,
    ) -> Self {
        Self {
            names,
            parts: BTreeMap::new(),
            vertex_files: Vec::new(),
            portions: Portions::new(sizes, placement.processes),
            placement,
            options: options.clone(),
            failure: None,
        }
    }

    fn open_parts(&mut self, entries: &[Entry]) -> Result<()> {
        let mut opener = Opener::new(may_be_one_line, self.options.size_limit);
        for (file, entry) in entries.iter().enumerate() {
            if self.portions.reads(self.placement.process, file) {
                let (part, vertices) = opening::open(&mut opener, entry, &self.options)?;
                self.parts.insert(file, part);
                self.vertex_files
                    .extend(vertices.filter(|_| self.placement.process == 0));
            }
            if let Some(entry) = entry.vertex_file().filter(|_| self.placement.process == 0) {
                self.vertex_files.push(opener.open(&entry)?);
            }
        }
        Ok(())
    }

    pub fn direction(&self) -> Direction {
        self.options.direction
    }

    pub fn transform(&self) -> Option<Transform> {
        self.options.transform
    }

    /// The file of a stripe that this process reads.
    pub(crate) fn part(&self, stripe: &Stripe) -> &Part {
        &self.parts[&stripe.file]
    }

    pub(crate) fn outlines(&self) -> Vec<Outline> {
        let workers = self.placement.processes * self.placement.threads;
        let outline = |(&file, part): (&usize, &Part)| Outline {
            file,
            extent: part.extent(workers),
            shape: part.shape.clone(),
            wrappers: part.wrappers.iter().map(|&name| name.to_owned()).collect(),
        };
        self.parts.iter().map(outline).collect()
    }

    /// Joins all processes' outlines into one shape, deals the stripes, and names the format.
    pub(crate) fn combine(&self, mut outlines: Vec<Outline>) -> Result<(Shape, Deal, String)> {
        outlines.sort_by_key(|outline| outline.file);
        outlines.dedup_by_key(|outline| outline.file);
        let filled = || outlines.iter().filter(|outline| !outline.shape.blank);
        let first = filled().next().unwrap_or(&outlines[0]);
        let mut shape = first.shape.clone();
        for other in filled().skip(1) {
            shape
                .join(&other.shape, self.direction())
                .map_err(|cause| {
                    let (first, other) = (&self.names[first.file], &self.names[other.file]);
                    Error::input(format!(
                        "{first} and {other} cannot be parts of one graph: {cause}"
                    ))
                })?;
        }
        let mut traits = vec![shape.format.title().to_owned()];
        traits.extend(first.wrappers.iter().cloned());
        traits.extend((outlines.len() > 1).then(|| format!("{} files", outlines.len())));
        let extents = outlines.into_iter().map(|outline| outline.extent).collect();
        let deal = Deal::new(extents, &self.portions, self.placement.threads);
        Ok((shape, deal, traits.join(", ")))
    }

    /// The vertices that the input declares. Only process 0 knows those that are listed.
    pub(crate) fn vertices(&self, shape: &Shape) -> Result<Vertices> {
        let mut vertices = self.parts.get(&0).map(Part::vertices).unwrap_or_default();
        vertices.has_twins = shape.twins.is_some();
        vertices.numbered = shape.numbered.unwrap_or(0);
        if shape.has_zero && vertices.table.len() == 0 {
            vertices.table.push("0");
        }
        for file in self
            .vertex_files
            .iter()
            .filter(|_| vertices.columns.len() == 1)
        {
            let mut offset = 0;
            while offset < file.len() {
                offset = graphalytics::read_block(file, offset, |name| vertices.table.push(name))?;
            }
        }
        Ok(vertices)
    }
}
