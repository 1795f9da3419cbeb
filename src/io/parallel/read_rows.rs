//! One worker's share of the reading.

use std::iter::StepBy;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use super::input::Input;
use super::name_checks::NameKinds;
use super::stripe_owners::Deal;
use crate::error::{Error, Result};
use crate::graph::edge::RowId;
use crate::graph::labels::label::Label;
use crate::graph::labels::names::{Names, Naming};
use crate::graph::sharded::load::{Loaded, Loader, Merging};
use crate::graph::sharded::loaded::LoadedGraph;
use crate::graph::sharded::source::{RowSink, RowSource};
use crate::io::bytes::content::Content;
use crate::io::files::input_file::Scratch;
use crate::io::formats::graphalytics;
use crate::io::options::MissingWeight;
use crate::io::rows::file_shape::Shape;
use crate::io::rows::stripe::Stripe;
use crate::io::rows::tally::Tally;
use crate::runtime::comm::Comm;
use crate::runtime::team::{Team, lock};

/// The rows that one worker reads.
pub(crate) struct Share<'a> {
    input: &'a Input,
    reading: Reading,
    /// The stripes not yet begun, out of `stripes`. Other workers may take from them too.
    waiting: Arc<Mutex<StepBy<Range<usize>>>>,
    stripes: usize,
    /// What is left of the current stripe. Empty only at the end.
    rest: Stripe,
    /// The vertex files still to read, and the place in the first.
    vertex_files: &'a [Content],
    vertex_offset: u64,
    scratch: Scratch,
    tally: Tally,
}

/// What reading the input showed. The same on every worker.
#[derive(Clone, Debug)]
pub(crate) struct Reading {
    /// The format, with its packing and its number of files.
    pub format: String,
    /// That, and the columns used.
    pub description: String,
    pub notices: Vec<String>,
    /// The vertices that the header declares. They are not given to the [`RowSink`].
    pub numbered: std::ops::Range<u64>,
    /// Under a transform, the rows that are no edge as their length is infinite.
    pub infinite: Option<u64>,
    pub(crate) shape: Arc<Shape>,
    pub(crate) deal: Arc<Deal>,
}

impl Input {
    /// Reads all rows into a graph on the workers. Its vertices have the keys that they have among
    /// the `known` names of another graph.
    pub async fn load(&self, comm: &Comm, known: Option<&Names>) -> Result<(LoadedGraph, Reading)> {
        self.load_merging(comm, known, self.direction().into())
            .await
    }

    /// As [`Self::load`], with a `merging` in the input's own direction.
    pub async fn load_merging(
        &self,
        comm: &Comm,
        known: Option<&Names>,
        merging: Merging,
    ) -> Result<(LoadedGraph, Reading)> {
        let mut naming = known.map_or_else(Naming::for_text, |names| names.naming().clone());
        loop {
            let mut share = self.share(comm).await?;
            if known.is_none() {
                share.adapt(&mut naming);
            }
            let team = Team::form(comm).await?;
            share.pool_with(&team);
            match Loader::new(team, naming, merging)
                .load(&mut share, known)
                .await?
            {
                Loaded::Graph(graph) => {
                    // A spanner may have lost the names that showed its graph's to be words.
                    let none = Names::default();
                    let names = if known.is_none() { &graph.names } else { &none };
                    let reading = share.finish(comm, names).await?;
                    return Ok((*graph, reading));
                }
                Loaded::Again(next) => naming = next,
            }
        }
    }

    /// The whole input's shape, its stripes and its format in words. All workers call it together.
    pub(super) async fn overview(&self, comm: &Comm) -> Result<(Shape, Deal, String)> {
        self.failure.clone().map_or(Ok(()), Err)?;
        let is_first = comm.index().is_multiple_of(self.placement.threads);
        let outlines = if is_first {
            self.outlines()
        } else {
            Vec::new()
        };
        let outlines = comm.all_gather(&outlines).await?.into_iter().flatten();
        self.combine(outlines.collect())
    }

    /// This worker's rows. All workers call it together.
    pub async fn share(&self, comm: &Comm) -> Result<Share<'_>> {
        let (shape, mut deal, format) = self.overview(comm).await?;

        let mut scratch = Scratch::default();
        if shape.separator.is_some() {
            let stripes = deal.of_worker(comm.index()).map(|n| deal.stripe(n));
            let survey = |stripe: Stripe| self.part(&stripe).survey(&stripe, &mut scratch);
            let effects: Vec<[bool; 2]> = stripes.map(survey).collect();
            let effects = comm.all_gather(&effects).await?;
            let mut effects: Vec<_> = effects.into_iter().map(Vec::into_iter).collect();
            deal.follow_quotes(|_, owner| effects[owner].next().unwrap_or_default());
        }
        let waiting = deal.of_worker(comm.index());
        let mut share = Share {
            input: self,
            reading: Reading {
                description: format!("{format}; {}", shape.columns.describe()),
                format,
                notices: shape.notices.clone(),
                numbered: u64::from(!shape.has_zero)..shape.numbered.unwrap_or(0) + 1,
                infinite: None,
                shape: Arc::new(shape),
                deal: Arc::new(deal),
            },
            stripes: waiting.len(),
            waiting: Arc::new(Mutex::new(waiting)),
            rest: Stripe::default(),
            vertex_files: if comm.index() == 0 {
                &self.vertex_files
            } else {
                &[]
            },
            vertex_offset: 0,
            scratch,
            tally: Tally::default(),
        };
        share.advance();
        Ok(share)
    }
}

impl Share<'_> {
    /// Keeps apart the vertices that the file declares apart.
    pub fn adapt(&self, naming: &mut Naming) {
        if self.reading.shape.twins.is_some() {
            naming.read_no_decimals();
        }
    }

    /// After its first stripe, each worker of a lone team takes whichever is next, as cores differ in speed.
    fn pool_with(&mut self, team: &Team) {
        if team.teams() == 1 {
            self.stripes = self.reading.deal.all().len();
            self.waiting = team.common(|| Mutex::new((team.size()..self.stripes).step_by(1)));
        }
    }

    fn advance(&mut self) {
        if self.rest.range.is_empty()
            && let Some(number) = lock(&self.waiting).next()
        {
            self.rest = self.reading.deal.stripe(number);
        }
    }

    /// Checks the rows of all workers against the header, and the `names` of which each holds some.
    /// All call it, once they have read their rows.
    pub async fn finish(self, comm: &Comm, names: &Names) -> Result<Reading> {
        let (mut total, mut kinds) = (self.reading.shape.tally.clone(), NameKinds::default());
        for (tally, own) in comm.all_gather(&(self.tally, NameKinds::of(names))).await? {
            total += &tally;
            kinds.join(own);
        }
        let mut reading = self.reading;
        let miscount = (reading.shape).check_count(&self.input.names[0], total.rows)?;
        reading.notices.extend(miscount);
        let about_names =
            self.input
                .check_names(comm, reading.shape.format, (names, kinds), &total.padded);
        reading.notices.extend(about_names.await?);
        reading.infinite = self.input.options.transform.map(|_| total.infinite);
        if reading.infinite.is_some() && total.rows > 0 && !reading.shape.columns.weighted {
            return Err(Error::input(format!(
                "{}: there are no weights for ‹transform› to turn into lengths; name them with ‹weight›",
                self.input.names[0]
            )));
        }
        let counts = [
            (
                "rows that are no edge, as their length is infinite",
                total.infinite,
            ),
            (
                "undirected rows, which count as an edge each way",
                total.doubled,
            ),
            (
                "rows that repeat the header, and are skipped",
                total.headers,
            ),
            (
                "rows that start with # or %, and are read as edges since no blank follows the mark",
                total.marked_rows,
            ),
            (
                "weights whose comma is read as a decimal comma, though it could set thousands apart",
                total.doubtful_commas,
            ),
        ];
        for (what, count) in counts.into_iter().filter(|&(_, count)| count > 0) {
            reading.notices.push(format!("{what}: {count}"));
        }
        if let Some(missing) = self
            .input
            .options
            .missing_weight
            .filter(|_| total.weightless > 0)
        {
            let count = total.weightless;
            reading.notices.push(match missing {
                MissingWeight::Skip => format!("rows skipped for want of a weight: {count}"),
                MissingWeight::Use(value) => format!("rows given the weight {value}: {count}"),
            });
        }
        if let Some(mentioned) = reading
            .shape
            .mentioned_rows
            .filter(|&count| count != total.rows)
        {
            let rows = total.rows;
            reading.notices.push(format!(
                "a comment says that there are {mentioned} edges, but there are {rows} rows"
            ));
        }
        if total.rowlike_comments > 0 {
            let notice = "some lines that start with # or % look like edges, but are skipped as comments; to read one, put its first name in quotes";
            reading.notices.push(notice.to_owned());
        }
        if total.recoded > 0 {
            let notice = "some text is not UTF-8, and is read as Windows-1252";
            reading.notices.push(notice.to_owned());
        }
        Ok(reading)
    }
}

impl RowSource for Share<'_> {
    fn next_block(&mut self, sink: &mut impl RowSink) -> Result<bool> {
        if !self.rest.range.is_empty() {
            let part = self.input.part(&self.rest);
            part.scan(&mut self.rest, &mut self.scratch, sink, &mut self.tally)
                // No later stripe can hold the first error.
                .inspect_err(|_| *lock(&self.waiting) = (0..0).step_by(1))?;
            self.advance();
        } else if let [file, others @ ..] = self.vertex_files {
            let declare = |name: &str| sink.vertex(Label::parse(name.as_bytes()));
            self.vertex_offset = graphalytics::read_block(file, self.vertex_offset, declare)?;
            if self.vertex_offset == file.len() {
                (self.vertex_files, self.vertex_offset) = (others, 0);
            }
        }
        Ok(!self.rest.range.is_empty() || !self.vertex_files.is_empty())
    }

    fn progress(&self) -> f64 {
        let left = lock(&self.waiting).len() + usize::from(!self.rest.range.is_empty());
        1.0 - left as f64 / self.stripes.max(1) as f64
    }

    fn position(&self) -> RowId {
        match self.rest.range.is_empty() {
            // The greatest id would say that nothing is left, not even vertices.
            true => RowId::MAX - 1,
            false => self.rest.base + self.rest.range.start,
        }
    }
}
