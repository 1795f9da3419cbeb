//! The distances that are asked for.

use std::ops::Range;
use std::path::Path;

use super::places::{Place, Places};
use crate::error::{Error, Result};
use crate::graph::labels::label::Label;
use crate::io::parallel::all_rows::AllRows;
use crate::runtime::comm::Comm;

/// A block of queries has about this many answers from whole searches, or this many pairs.
const BLOCK_ANSWERS: usize = 1 << 16;
const BLOCK_PAIRS: usize = 512;

/// The distances that the user wants.
pub(crate) enum Request<'a> {
    /// The rows of a file, which only the first process has read.
    Pairs(&'a Path, Option<&'a AllRows>),
    /// From each of these to every vertex. Each is a vertex, or failing that a list of them.
    From(&'a [String]),
    All,
}

pub(crate) enum Queries {
    /// Workers that do not answer know only how many there are.
    Pairs {
        pairs: Vec<[Place; 2]>,
        count: usize,
    },
    Searches {
        sources: Vec<Place>,
        targets: Vec<Place>,
    },
}

impl Queries {
    /// The questions, on workers `0..answerers`.
    pub async fn share(
        comm: &Comm,
        request: Request<'_>,
        places: &Places,
        answerers: usize,
    ) -> Result<Self> {
        let (path, pairs) = match request {
            Request::Pairs(path, pairs) => (path, pairs),
            Request::From(names) => {
                return Ok(Self::Searches {
                    targets: places.all()?,
                    sources: sources(names, places)?,
                });
            }
            Request::All => {
                let targets = places.all()?;
                return Ok(Self::Searches {
                    sources: targets.clone(),
                    targets,
                });
            }
        };
        let mut read: Vec<[Place; 2]> = Vec::new();
        if let Some(all) = pairs.filter(|_| comm.index() == 0) {
            for row in all.blocks.iter().flat_map(|block| &block.rows) {
                let find = |key: u64| {
                    let (label, number) = (all.names.known_label(key), read.len() + 1);
                    places.find(label).ok_or_else(|| {
                        Error::input(format!(
                            "{}, pair {number}: the graph has no vertex {label}",
                            path.display()
                        ))
                    })
                };
                let pair = [find(row.source)?, find(row.target)?];
                read.push(pair);
            }
        }
        let [count] = comm.sum([read.len() as u64]).await?;
        Ok(Self::Pairs {
            pairs: comm.gather(read, answerers).await?,
            count: count as usize,
        })
    }

    /// The number of pairs or sources, and how many of them make a block.
    fn sizes(&self) -> (usize, usize) {
        match self {
            Self::Pairs { count, .. } => (*count, BLOCK_PAIRS),
            Self::Searches { sources, targets } => {
                (sources.len(), BLOCK_ANSWERS.div_ceil(targets.len().max(1)))
            }
        }
    }

    pub fn blocks(&self) -> usize {
        let (count, size) = self.sizes();
        count.div_ceil(size)
    }

    /// The pairs or sources of a block, which are none beyond the last block.
    pub fn block(&self, block: usize) -> Range<usize> {
        let (count, size) = self.sizes();
        count.min(block * size)..count.min((block + 1) * size)
    }
}

fn sources(values: &[String], places: &Places) -> Result<Vec<Place>> {
    let find = |name: &str| places.find(Label::parse(name.trim().as_bytes()));
    let mut sources = Vec::new();
    for value in values {
        if let Some(place) = find(value) {
            sources.push(place);
            continue;
        }
        for name in value.split(',') {
            sources.push(
                find(name).ok_or_else(|| {
                    Error::input(format!("‹from›: the graph has no vertex {name}"))
                })?,
            );
        }
    }
    Ok(sources)
}
