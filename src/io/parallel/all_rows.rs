//! All rows of an input, read by the threads of one process and held in order.

use std::borrow::Cow;

use super::input::Input;
use super::read_rows::Reading;
use crate::error::{Error, Result};
use crate::graph::edge::RowId;
use crate::graph::labels::label::Label;
use crate::graph::labels::names::{Names, Naming};
use crate::graph::sharded::load::{KeyedRow, first_failure};
use crate::graph::sharded::source::{RowSink, RowSource};
use crate::io::rows::number::with_point;
use crate::io::rows::weigher::Weigher;
use crate::runtime::comm::Comm;
use crate::runtime::memory;
use crate::runtime::monitor::Phase;
use crate::runtime::threads::on_threads;

pub(crate) struct AllRows {
    /// In the order of the input.
    pub blocks: Vec<Block>,
    /// The labels of all keys.
    pub names: Names,
    pub reading: Reading,
}

#[derive(Default)]
pub(crate) struct Block {
    pub rows: Vec<KeyedRow>,
    /// The keys of the vertices that it lists.
    pub declared: Vec<u64>,
    /// The weights as they were written, a line each.
    weights: Vec<u8>,
}

impl Block {
    /// Each row, with the text of its weight if that was asked for and there is one.
    pub fn spelled(&self) -> impl Iterator<Item = (&KeyedRow, Option<Cow<'_, [u8]>>)> {
        let mut texts = self
            .weights
            .split_inclusive(|&byte| byte == b'\n')
            .map(<[u8]>::trim_ascii);
        self.rows.iter().map(move |row| {
            let written = texts.next().map(|text| match with_point(text) {
                Some(text) => text.into(),
                None => text.into(),
            });
            (row, written)
        })
    }
}

struct Collector {
    names: Names,
    block: Block,
    keeps_text: bool,
    weigher: Weigher,
}

impl RowSink for Collector {
    fn edge(&mut self, source: Label<'_>, target: Label<'_>, weight: f64, row: RowId) {
        let (source, target) = (self.names.intern(source), self.names.intern(target));
        memory::push(
            &mut self.block.rows,
            KeyedRow {
                source,
                target,
                weight,
                row,
            },
        );
    }

    fn vertex(&mut self, label: Label<'_>) {
        self.block.declared.push(self.names.intern(label));
    }

    fn weight_text(&mut self, write: impl FnOnce(&mut Vec<u8>)) {
        if self.keeps_text {
            let (start, weights) = (self.block.weights.len(), &mut self.block.weights);
            write(weights);
            if let Cow::Owned(text) = self.weigher.fill_bytes(weights[start..].trim_ascii()) {
                weights.truncate(start);
                weights.extend(text);
            }
            weights.push(b'\n');
        }
    }
}

impl Input {
    /// Reads every row, with the text of its weight if it `keeps_text`. For a run of one process.
    pub fn all_rows(&self, naming: Naming, keeps_text: bool) -> Result<AllRows> {
        let shares = on_threads(
            self.placement.threads,
            &self.options.monitor,
            async |comm, _| self.own_rows(comm, naming.clone(), keeps_text).await,
        )?;
        let (blocks, found): (Vec<_>, Vec<_>) = shares.into_iter().unzip();
        let mut blocks: Vec<(RowId, Block)> = blocks.into_iter().flatten().collect();
        blocks.sort_by_key(|&(position, _)| position);
        let (names, reading) = found.into_iter().next().expect("there is a worker");
        let blocks = blocks.into_iter().map(|(_, block)| block).collect();
        Ok(AllRows {
            blocks,
            names,
            reading,
        })
    }

    /// This worker's blocks, by where they start. The first worker gets all names.
    async fn own_rows(
        &self,
        comm: &Comm,
        mut naming: Naming,
        keeps_text: bool,
    ) -> Result<(Vec<(RowId, Block)>, (Names, Reading))> {
        loop {
            let mut share = self.share(comm).await?;
            share.adapt(&mut naming);
            let mut collector = Collector {
                names: Names::new(naming),
                block: Block::default(),
                keeps_text,
                weigher: Weigher::new(&self.options),
            };
            let mut blocks = Vec::new();
            let failure: Option<(RowId, Error)> = loop {
                let position = share.position();
                let more = share.next_block(&mut collector);
                blocks.push((position, std::mem::take(&mut collector.block)));
                comm.progress(Phase::Reading, share.progress())?;
                match more {
                    Ok(true) => {}
                    Ok(false) => break None,
                    Err(error) => break Some((share.position(), error)),
                }
            };
            first_failure(comm, failure).await?;
            match collector.names.settle(comm, Vec::new(), None).await? {
                Ok(names) => {
                    let reading = share.finish(comm, &names).await?;
                    return Ok((blocks, (names.gather(comm, &[0]).await?, reading)));
                }
                Err(next) => naming = next,
            }
        }
    }
}
