//! Writes the kept rows, with all workers reading them again and one writing.

use std::collections::VecDeque;
use std::ops::Range;
use std::path::Path;

use super::input::Input;
use super::read_rows::Reading;
use super::stripe_owners::{Deal, Placement};
use crate::error::{Error, Result};
use crate::graph::edge::RowId;
use crate::io::bytes::listing::{part_path, vertex_path};
use crate::io::bytes::output::{Output, file_path};
use crate::io::files::input_file::Scratch;
use crate::io::files::output_file::{Writer, is_streamed, text_rows};
use crate::io::format::{Format, extension};
use crate::io::formats::graphalytics;
use crate::io::options::WriteOptions;
use crate::io::rows::columns::Kind;
use crate::io::rows::file_shape::Shape;
use crate::io::rows::gathered::Vertices;
use crate::io::rows::stripe::Stripe;
use crate::runtime::comm::Comm;
use crate::runtime::monitor::Phase;

/// The stripes that a worker sends to the writer at a time.
const BATCH: usize = 4;
/// The bytes that a worker may have ready before its process's turn comes.
const AHEAD: usize = 16 << 20;

impl Input {
    /// Fails if the output could not be written, so that no build is wasted.
    pub fn check_output(&self, options: &WriteOptions) -> Result<()> {
        if let Some(part) = self.parts.values().next() {
            self.output_format(&part.shape, options)?;
        }
        match file_path(options.path.as_deref()) {
            None if options.parts => {
                Err(Error::options("‹parts› needs ‹output› to name the files"))
            }
            Some(path) if options.parts || self.placement.process == 0 => Output::check(path),
            _ => Ok(()),
        }
    }

    /// The input's format, unless a flag names another, or an extension unlike the input's does.
    fn output_format(&self, shape: &Shape, options: &WriteOptions) -> Result<Format> {
        let is_new = |path: &&Path| extension(path) != extension(Path::new(&self.names[0]));
        let named = file_path(options.path.as_deref())
            .filter(is_new)
            .and_then(Format::of_path);
        // KONECT is an edge list, whose header says how to read it.
        let named =
            named.filter(|&named| (shape.format, named) != (Format::Konect, Format::EdgeList));
        let format = options.format.or(named).unwrap_or(shape.format);
        format.check("the output")?;
        if options.parts
            && !(format.is_divisible() && (format != Format::Konect || format == shape.format))
        {
            return Err(Error::options(format!(
                "‹parts› cannot split {}; write an edge list, CSV or Parquet",
                format.title()
            )));
        }
        Ok(format)
    }

    /// Writes the `kept` rows in input order. All workers call it, each with any of the rows.
    pub async fn write(
        &self,
        comm: &Comm,
        reading: &Reading,
        kept: Vec<RowId>,
        options: &WriteOptions,
    ) -> Result<()> {
        let (deal, shape) = (&*reading.deal, &*reading.shape);
        // Only process 0 need have been told where the whole result goes.
        let format = comm
            .all_gather(&self.output_format(shape, options)?)
            .await?[0];
        let is_copy = format == shape.format && shape.can_copy;
        let kept = Kept::route(comm, deal, kept).await?;
        let route = Route::new(self, deal, options);
        let counts = comm.replicate(vec![kept.count()]).await?;

        let Placement {
            process, processes, ..
        } = self.placement;
        let path = file_path(options.path.as_deref()).map(|path| match options.parts {
            true => part_path(path, process, processes),
            false => path.to_owned(),
        });
        let path = path.as_deref();
        let mut writer = match comm.index() == route.workers.start {
            false => None,
            true if is_copy => Some(Writer::copying(
                path,
                shape,
                counts[route.workers.clone()].iter().sum(),
            )?),
            true if is_streamed(format) => Some(Writer::converting(
                path,
                format,
                &shape.columns,
                Vertices::default(),
            )?),
            true => Some(Writer::converting(
                path,
                format,
                &shape.columns,
                self.vertices(shape)?,
            )?),
        };
        let mut scratch = Scratch::default();
        let render = |stripe: &Stripe, rows: &[RowId]| {
            if is_copy {
                return self.part(stripe).copy(stripe, rows, &mut scratch);
            }
            let table = self.part(stripe).table(stripe, rows, &mut scratch)?;
            match is_streamed(format) {
                true => text_rows(format, &shape.columns, &table),
                false => Ok(table.to_bytes()),
            }
        };
        let take = |piece: &[u8]| writer.as_mut().map_or(Ok(()), |writer| writer.put(piece));
        route.stream(comm, deal, kept, render, take).await?;

        agree_on_kinds(comm, writer.as_mut().map_or(&mut [], Writer::kinds)).await?;
        let mut outputs = Vec::from_iter(writer.map(Writer::finish).transpose()?);
        if let Some(path) = path.filter(|_| comm.index() == 0 && format == Format::EdgeList) {
            outputs.extend(self.write_vertex_file(shape, path)?);
        }
        if route.reports {
            comm.progress(Phase::Writing, 1.0)?;
        }
        // No part takes its name until all are whole, and no worker succeeds unless all did.
        comm.sum([0]).await?;
        outputs.into_iter().try_for_each(Output::commit)?;
        comm.sum([0]).await.map(drop)
    }

    /// Writes the declared vertices beside `path`, if it is named as Graphalytics' edges are.
    fn write_vertex_file(&self, shape: &Shape, path: &Path) -> Result<Option<Output>> {
        let Some(path) = vertex_path(path) else {
            return Ok(None);
        };
        let vertices = self.vertices(shape)?;
        if vertices.numbered == 0 && vertices.table.len() == 0 {
            return Ok(None);
        }
        let mut output = Output::create(Some(&path))?;
        graphalytics::write(&vertices, &mut output)?;
        output.close().map(|()| Some(output))
    }
}

/// Gives the columns of all part files the same types.
async fn agree_on_kinds(comm: &Comm, kinds: &mut [Kind]) -> Result<()> {
    for others in comm.all_gather(&kinds.to_vec()).await? {
        for (kind, other) in kinds.iter_mut().zip(others) {
            *kind = kind.join(other);
        }
    }
    Ok(())
}

/// The kept rows of each of a worker's stripes.
struct Kept(Vec<Vec<RowId>>);

impl Kept {
    /// Sends each row to the worker that read it.
    async fn route(comm: &Comm, deal: &Deal, rows: Vec<RowId>) -> Result<Self> {
        let owners: Vec<u32> = deal.all().map(|stripe| deal.owner(stripe) as u32).collect();
        let mut outboxes = comm.outboxes();
        for row in rows {
            outboxes[owners[deal.locate(row)] as usize].push(row);
        }
        let mut slots = owners;
        let mut stripes = Vec::new();
        for (slot, stripe) in deal.of_worker(comm.index()).enumerate() {
            slots[stripe] = slot as u32;
            stripes.push(Vec::new());
        }
        for row in comm.exchange(outboxes).await?.into_iter().flatten() {
            stripes[slots[deal.locate(row)] as usize].push(row);
        }
        stripes.iter_mut().for_each(|rows| rows.sort_unstable());
        Ok(Self(stripes))
    }

    fn count(&self) -> u64 {
        self.0.iter().map(|rows| rows.len() as u64).sum()
    }
}

/// The way from stripes to the file that this worker helps to write.
struct Route {
    /// The workers that fill the file. The first writes it.
    workers: Range<usize>,
    stripes: Range<usize>,
    /// The stripes that go out in one step.
    window: usize,
    /// The steps that the longest file takes.
    steps: usize,
    /// Whether to report progress, which would garble rows that go to a terminal.
    reports: bool,
}

impl Route {
    fn new(input: &Input, deal: &Deal, options: &WriteOptions) -> Self {
        let Placement {
            process,
            processes,
            threads,
        } = input.placement;
        let (workers, stripes, longest) = if options.parts {
            let longest = (0..processes).map(|p| deal.of_process(p).len()).max();
            let workers = process * threads..(process + 1) * threads;
            (workers, deal.of_process(process), longest.unwrap_or(0))
        } else {
            (0..processes * threads, deal.all(), deal.all().len())
        };
        let window = (BATCH * threads).min(64);
        let steps = longest.div_ceil(window);
        Self {
            workers,
            stripes,
            window,
            steps,
            reports: file_path(options.path.as_deref()).is_some(),
        }
    }

    /// Has each stripe's owner `render` it, and the writer `take` the pieces in order.
    async fn stream(
        &self,
        comm: &Comm,
        deal: &Deal,
        kept: Kept,
        mut render: impl FnMut(&Stripe, &[RowId]) -> Result<Vec<u8>>,
        mut take: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let writer = self.workers.start;
        let mut waiting = deal.of_worker(comm.index()).zip(kept.0).peekable();
        let mut ready = VecDeque::<(usize, Vec<u8>)>::new();
        for step in 0..self.steps {
            if self.reports {
                comm.progress(Phase::Writing, step as f64 / self.steps as f64)?;
            }
            let start = self.stripes.start + step * self.window;
            let window = start..self.stripes.end.min(start + self.window);
            let held: usize = ready.iter().map(|(_, piece)| piece.len()).sum();
            let mut spare = if held < AHEAD { BATCH } else { 0 };
            while let Some((stripe, rows)) =
                waiting.next_if(|next| next.0 < window.end || spare > 0)
            {
                ready.push_back((stripe, render(&deal.stripe(stripe), &rows)?));
                spare = spare.saturating_sub(1);
            }
            let mut outboxes = comm.outboxes();
            while let Some((_, piece)) = ready.pop_front_if(|next| next.0 < window.end) {
                outboxes[writer].extend((piece.len() as u64).to_le_bytes());
                outboxes[writer].extend(piece);
            }
            let inboxes = comm.exchange(outboxes).await?;
            let mut inboxes: Vec<&[u8]> = inboxes.iter().map(Vec::as_slice).collect();
            for stripe in window.filter(|_| comm.index() == writer) {
                let inbox = &mut inboxes[deal.owner(stripe)];
                let (length, rest) = inbox.split_first_chunk().expect("each stripe has a piece");
                let piece;
                (piece, *inbox) = rest.split_at(u64::from_le_bytes(*length) as usize);
                take(piece)?;
            }
        }
        Ok(())
    }
}
