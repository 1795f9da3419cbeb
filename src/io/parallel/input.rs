//! The input as one process sees it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::stripe_owners::{Deal, Placement, Portions};
use crate::error::{Error, Result};
use crate::graph::edge::Direction;
use crate::io::bytes::content::Content;
use crate::io::bytes::listing::{self, Entry};
use crate::io::bytes::unpack::Opener;
use crate::io::detect::signature::announced_format;
use crate::io::files::input_file::{Body, Part};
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
        let shape = graph.parts.values().next().map(|part| &part.shape);
        let named = paths.first().and_then(|path| Format::of_path(path));
        let is_alike = paths.first().map(|path| extension(path))
            == Some(extension(Path::new(&graph.names[0])));
        let mut options = graph.options.clone();
        if let Some((shape, named)) = shape
            .zip(named)
            .filter(|(shape, named)| !is_alike && shape.format != *named)
        {
            options.format = None;
            if !(shape.format.is_divisible() && named.has_columns()) {
                options.weight = options.weight.filter(|_| named.has_columns());
                (options.source, options.target) = (None, None);
            }
        }
        Self::open(paths, &options, graph.placement)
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
        let part = Part::open(
            Content::from_bytes(name, edge_list),
            Path::new(""),
            &options,
        )?;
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
        let mut opener = Opener::new(|head| matches!(announced_format(head), Ok(Some(_))));
        for (file, entry) in entries.iter().enumerate() {
            if self.portions.reads(self.placement.process, file) {
                let part = Part::open(opener.open(entry)?, &entry.path, &self.options)?;
                self.parts.insert(file, part);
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

    /// Joins all processes' outlines into one shape, and deals the stripes.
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
        let description = format!("{}; {}", traits.join(", "), shape.columns.describe());
        let extents = outlines.into_iter().map(|outline| outline.extent).collect();
        let deal = Deal::new(extents, &self.portions, self.placement.threads);
        Ok((shape, deal, description))
    }

    /// The vertices that the input declares. Only process 0 knows those that are listed.
    pub(crate) fn vertices(&self, shape: &Shape) -> Result<Vertices> {
        let mut vertices = match self.parts.get(&0).map(|part| &part.body) {
            Some(Body::Document(document)) => document.vertices(),
            _ => Vertices::default(),
        };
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
