//! Writes the kept rows, with all workers reading them again and one writing.

use std::path::Path;

use super::chosen::{Notes, rows_by_stripe};
use super::input::Input;
use super::read_rows::Reading;
use super::relay::Relay;
use super::stripe_owners::Placement;
use crate::error::{Error, Result};
use crate::graph::edge::{Direction, REVERSED, RowId};
use crate::io::bytes::listing::{part_path, vertex_path};
use crate::io::bytes::output::{Output, file_path};
use crate::io::files::input_file::Scratch;
use crate::io::files::output_file::{Changes, Target, Writer, is_streamed, text_rows};
use crate::io::format::Format;
use crate::io::formats::graphalytics;
use crate::io::options::WriteOptions;
use crate::io::rows::amend::{amended, with_distortion};
use crate::io::rows::columns::Kind;
use crate::io::rows::file_shape::Shape;
use crate::io::rows::gathered::Vertices;
use crate::io::rows::stripe::Stripe;
use crate::runtime::comm::Comm;
use crate::runtime::monitor::Phase;

impl Input {
    /// Writes the `kept` rows in input order. All workers call it, each with any of the rows.
    /// Returns what the user should know of the file.
    pub async fn write(
        &self,
        comm: &Comm,
        reading: &Reading,
        kept: Vec<RowId>,
        options: &WriteOptions,
    ) -> Result<Vec<String>> {
        let kept = rows_by_stripe(comm, &reading.deal, kept).await?;
        self.write_stripes(comm, reading, kept, Vec::new(), options)
            .await
    }

    /// Fails if the processes would write their parts in different formats.
    pub async fn check_parts(&self, comm: &Comm, options: &WriteOptions) -> Result<()> {
        let (shape, ..) = self.overview(comm).await?;
        let formats = comm
            .all_gather(&self.output_format(&shape, options)?)
            .await?;
        match formats.iter().position(|&format| format != formats[0]) {
            None => Ok(()),
            Some(worker) => Err(Error::options(format!(
                "the processes disagree: the format of ‹parts› is {} on process 0 but {} on process {}",
                formats[0].title(),
                formats[worker].title(),
                worker / self.placement.threads
            ))),
        }
    }

    /// As [`Self::write`], for rows whose notes are their distortions.
    pub async fn write_distortions(
        &self,
        comm: &Comm,
        reading: &Reading,
        notes: Notes,
        options: &WriteOptions,
    ) -> Result<Vec<String>> {
        let notes = notes.by_stripe(comm, &reading.deal).await?;
        self.write_stripes(comm, reading, Vec::new(), notes, options)
            .await
    }

    /// Has the first worker write all workers' notes as they are, in the order of their rows.
    pub async fn write_notes(
        &self,
        comm: &Comm,
        reading: &Reading,
        notes: Notes,
        path: &Path,
    ) -> Result<()> {
        let mut stripes = notes.by_stripe(comm, &reading.deal).await?.into_iter();
        let options = WriteOptions {
            path: Some(path.to_owned()),
            ..WriteOptions::default()
        };
        let mut output = (comm.index() == 0)
            .then(|| Output::create(Some(path)))
            .transpose()?;
        let mut render = |_: &Stripe| {
            Ok(stripes
                .next()
                .unwrap_or_default()
                .in_input_order()
                .1
                .concat())
        };
        let mut take = |piece: &[u8]| output.as_mut().map_or(Ok(()), |output| output.put(piece));
        Relay::new(self.placement, &reading.deal, &options)
            .stream(comm, &reading.deal, &mut render, &mut take)
            .await?;
        output.map_or(Ok(()), Output::commit)?;
        comm.sum([0]).await.map(drop)
    }

    /// Whether the output will list each edge both ways by itself, so that a reverse row would double it.
    pub async fn writes_symmetric(
        &self,
        comm: &Comm,
        reading: &Reading,
        options: &WriteOptions,
    ) -> Result<bool> {
        let (format, is_copy) = self.agreed_format(comm, &reading.shape, options).await?;
        let is_symmetric = matches!(format, Format::Metis | Format::MatrixMarket);
        Ok(is_symmetric && !is_copy && !self.direction().is_directed())
    }

    /// The output's format, and whether rows are copied into it as they are.
    async fn agreed_format(
        &self,
        comm: &Comm,
        shape: &Shape,
        options: &WriteOptions,
    ) -> Result<(Format, bool)> {
        // Only process 0 need have been told where the whole result goes.
        let own = self.output_format(shape, options)?;
        let format = comm.all_gather(&own).await?[0];
        Ok((
            format,
            format == shape.format && shape.can_copy && !options.distortion,
        ))
    }

    /// Writes for each of this worker's stripes the rows that are `kept`, or else those with `notes`.
    async fn write_stripes(
        &self,
        comm: &Comm,
        reading: &Reading,
        mut kept: Vec<Vec<RowId>>,
        notes: Vec<Notes>,
        options: &WriteOptions,
    ) -> Result<Vec<String>> {
        let (deal, shape) = (&*reading.deal, &*reading.shape);
        let (format, is_copy) = self.agreed_format(comm, shape, options).await?;
        // A row that stays as it is stands for both of its edges.
        let direction = match self.direction() {
            Direction::Directed if is_copy || format == Format::Metis => {
                for rows in &mut kept {
                    rows.iter_mut().for_each(|row| *row &= !REVERSED);
                    rows.dedup();
                }
                Direction::Undirected
            }
            direction => direction,
        };
        // An edge list would leave out any columns but the ends and the weight.
        let columns = match options.distortion && format != Format::EdgeList {
            true => with_distortion(&shape.columns),
            false => shape.columns.clone(),
        };
        let relay = Relay::new(self.placement, deal, options);
        let counts = comm
            .replicate(vec![kept.iter().map(|rows| rows.len() as u64).sum::<u64>()])
            .await?;

        let Placement {
            process, processes, ..
        } = self.placement;
        let path = file_path(options.path.as_deref()).map(|path| match options.parts {
            true => part_path(path, process, processes),
            false => path.to_owned(),
        });
        let path = path.as_deref();
        let converted = self.options.for_conversion(shape.format, format);
        let target = Target {
            path,
            rows: counts[relay.workers.clone()].iter().sum(),
            is_rehearsal: false,
            reader: (!options.distortion).then_some(if is_copy {
                &self.options
            } else {
                &converted
            }),
            limit: self.options.size_limit,
        };
        let mut writer = match comm.index() == relay.workers.start {
            false => None,
            true if is_copy => Some(Writer::copying(target, shape)?),
            true => {
                let vertices = if is_streamed(format) {
                    Vertices::default()
                } else {
                    self.vertices(shape)?
                };
                Some(Writer::converting(
                    target, format, &columns, vertices, direction,
                )?)
            }
        };
        let (mut kept, mut notes, mut scratch) =
            (kept.into_iter(), notes.into_iter(), Scratch::default());
        let mut formulas = 0;
        let mut render = |stripe: &Stripe| {
            let noted = notes.next().unwrap_or_default();
            let (rows, notes) = kept
                .next()
                .map_or_else(|| noted.in_input_order(), |rows| (rows, Vec::new()));
            if is_copy {
                return self.part(stripe).copy(stripe, &rows, &mut scratch);
            }
            let places: Vec<RowId> = rows.iter().map(|row| row & !REVERSED).collect();
            let table = self.part(stripe).table(stripe, &places, &mut scratch)?;
            let table = amended(table, &shape.columns, &rows, &notes);
            match is_streamed(format) {
                true => text_rows(format, &columns, &table, &mut formulas),
                false => Ok(table.to_bytes()),
            }
        };
        let mut take = |piece: &[u8]| writer.as_mut().map_or(Ok(()), |writer| writer.put(piece));
        relay.stream(comm, deal, &mut render, &mut take).await?;

        agree_on_kinds(comm, writer.as_mut().map_or(&mut [], Writer::kinds)).await?;
        let (output, own) = writer.map(Writer::finish).transpose()?.unzip();
        let (mut outputs, own) = (Vec::from_iter(output), own.unwrap_or_default());
        if let Some(path) = path.filter(|_| comm.index() == 0 && format == Format::EdgeList) {
            outputs.extend(self.write_vertex_file(shape, path, target.rows)?);
        }
        if relay.reports {
            comm.progress(Phase::Writing, 1.0)?;
        }
        // No part takes its name until all are whole, and no worker succeeds unless all did.
        let [formulas, pins, json_files] = comm
            .sum([formulas + own.formulas, own.pins, own.json_files])
            .await?;
        outputs.into_iter().try_for_each(Output::commit)?;
        comm.sum([0]).await?;
        Ok(Changes {
            formulas,
            pins,
            json_files,
        }
        .notices())
    }

    /// Writes the declared vertices beside `path`, if it is named as Graphalytics' edges are.
    fn write_vertex_file(&self, shape: &Shape, path: &Path, rows: u64) -> Result<Option<Output>> {
        let Some(path) = vertex_path(path) else {
            return Ok(None);
        };
        let vertices = self.vertices(shape)?;
        if vertices.numbered == 0 && vertices.table.len() == 0 {
            return Ok(None);
        }
        let mut output = Output::create(Some(&path))?;
        graphalytics::write(&vertices, (self.options.size_limit, rows), &mut output)?;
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
