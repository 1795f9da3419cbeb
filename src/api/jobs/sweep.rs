//! A sweep of a graph file or of a table of points, written as a table and drawn.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;
use timely::worker::Worker;

use super::job::{Event, Job, Paths, SharedSetting, all_shared, shared};
use super::points::loading::LoadedPoints;
use super::report::GraphSummary;
use crate::api::settings::points::POINTS;
use crate::api::settings::reading::READING;
use crate::api::settings::sweep::SWEEP;
use crate::api::sweep::table::COLUMNS;
use crate::error::{Error, Result};
use crate::io::bytes::listing::identity;
use crate::io::bytes::output::{Output, file_path};
use crate::io::format::extension;
use crate::io::options::ReadOptions;
use crate::io::parallel::input::Input;
use crate::io::parallel::stripe_owners::Placement;
use crate::runtime::comm::Comm;
use crate::spanners::points;
use crate::spanners::sweep::graph::GraphSubject;
use crate::spanners::sweep::options::SweepOptions;
use crate::spanners::sweep::points::PointsSubject;
use crate::spanners::sweep::rows::{Sweep, SweepRow};
use crate::spanners::sweep::subject::Subject;
use crate::spanners::sweep::sweep;

pub(crate) struct SweepJob {
    inputs: Vec<PathBuf>,
    reading: ReadOptions,
    options: SweepOptions,
    table: Option<(PathBuf, TableFormat)>,
    plot: Option<PathBuf>,
}

#[derive(Clone, Copy)]
enum TableFormat {
    Separated(&'static str),
    Json,
}

/// The JSON of a sweep, whose fields' names must not change.
#[derive(Serialize)]
struct SweepReport<'a> {
    #[serde(flatten)]
    graph: &'a GraphSummary,
    algorithm: &'static str,
    seed: u64,
    sources: usize,
    sampled: bool,
    rows: &'a [SweepRow],
}

impl SweepJob {
    /// It fails if the options are wrong for this way of reading, or an output is named as another format.
    pub fn new(
        (inputs, reading): (Vec<PathBuf>, ReadOptions),
        mut options: SweepOptions,
        table: Option<&Path>,
        plot: Option<&Path>,
    ) -> Result<Self> {
        options.build.direction = reading.direction;
        if reading.points {
            reading.check_for_points()?;
            points::check(&options.build)?;
        } else {
            reading.check_no_points()?;
        }
        options.check()?;
        if let Some(path) = plot.filter(|path| extension(path).is_some_and(|found| found != "svg"))
        {
            return Err(misnamed(path, "the plot is SVG; name a file in .svg"));
        } else if [table, plot].into_iter().all(is_stdout) {
            return Err(Error::options(
                "the table and the plot cannot go to the same place",
            ));
        }
        let with_format = |path: &Path| Ok((path.to_owned(), TableFormat::of(path)?));
        Ok(Self {
            inputs,
            reading,
            options,
            table: table.map(with_format).transpose()?,
            plot: plot.map(Path::to_owned),
        })
    }

    /// Whether standard output is for neither the written table nor the plot, and no file has the table.
    pub fn leaves_stdout_for_rows(&self) -> bool {
        self.table.is_none() && !is_stdout(self.plot.as_deref())
    }

    async fn sweep(
        &self,
        comm: &Comm,
        (subject, graph): (&impl Subject, &GraphSummary),
        tell: &dyn Fn(Event<'_>),
    ) -> Result<Sweep> {
        let found = sweep(comm, subject, &self.options, &|row| tell(Event::Swept(row))).await?;
        if comm.index() == 0 {
            self.write(graph, &found)?;
        }
        Ok(found)
    }

    /// Neither file takes its name until both are whole.
    fn write(&self, graph: &GraphSummary, sweep: &Sweep) -> Result<()> {
        let mut outputs = Vec::new();
        if let Some((path, format)) = &self.table {
            let report = SweepReport {
                graph,
                algorithm: sweep.algorithm.name(),
                seed: self.options.build.seed(),
                sources: sweep.sources,
                sampled: sweep.is_sampled,
                rows: &sweep.rows,
            };
            let mut output = Output::create(Some(path))?;
            output.emit(|out| format.write(&report, out))?;
            outputs.push(output);
        }
        if let Some(path) = &self.plot {
            let mut output = Output::create(Some(path))?;
            output.put(sweep.to_svg().as_bytes())?;
            outputs.push(output);
        }
        outputs.iter_mut().try_for_each(Output::close)?;
        outputs.into_iter().try_for_each(Output::commit)
    }
}

impl Job for SweepJob {
    /// `None` for points, which are read once the workers run.
    type Opened = Option<Input>;
    type Output = Sweep;

    fn paths(&self) -> Paths<'_> {
        let table = self.table.as_ref().map(|(path, _)| ("table", &**path));
        let plot = self.plot.as_deref().map(|path| ("plot", path));
        Paths {
            inputs: self.inputs.clone(),
            others: table.into_iter().chain(plot).collect(),
            ..Paths::default()
        }
    }

    fn shared_settings(&self) -> Result<Vec<SharedSetting>> {
        let mut settings = vec![
            shared("the command", Some("sweep")),
            shared("input", Some(identity(&self.inputs)?)),
        ];
        settings.extend(all_shared(SWEEP, &self.options));
        settings.extend(all_shared(POINTS, &self.reading));
        settings.extend(all_shared(READING, &self.reading));
        Ok(settings)
    }

    fn open(&self, placement: Placement) -> Result<Option<Input>> {
        let open = || Input::open(&self.inputs, &self.reading, placement);
        (!self.reading.points).then(open).transpose()
    }

    async fn run(
        &self,
        comm: &Comm,
        _: &mut Worker,
        input: &Option<Input>,
        tell: &dyn Fn(Event<'_>),
    ) -> Result<Sweep> {
        let Some(input) = input else {
            let loaded = LoadedPoints::load(comm, &self.inputs, &self.reading).await?;
            let summary = loaded.summary();
            tell(Event::Read("points", &summary));
            let subject = PointsSubject::new(comm, &loaded.points.set, &self.options).await?;
            return self.sweep(comm, (&subject, &summary), tell).await;
        };
        let (graph, reading) = input.load(comm, None).await?;
        let subject = GraphSubject::new(comm, graph, &self.options).await?;
        let summary = GraphSummary::new(subject.counts(), &reading);
        tell(Event::Read("graph", &summary));
        self.sweep(comm, (&subject, &summary), tell).await
    }
}

impl TableFormat {
    fn of(path: &Path) -> Result<Self> {
        match extension(path).as_deref() {
            None | Some("csv") => Ok(Self::Separated(",")),
            Some("tsv") => Ok(Self::Separated("\t")),
            Some("json") => Ok(Self::Json),
            Some(_) => Err(misnamed(
                path,
                "name a file in .csv, .tsv or .json for the table",
            )),
        }
    }

    fn write(self, report: &SweepReport<'_>, out: &mut impl Write) -> io::Result<()> {
        let Self::Separated(separator) = self else {
            serde_json::to_writer_pretty(&mut *out, report)?;
            return writeln!(out);
        };
        writeln!(out, "{}", COLUMNS.join(separator))?;
        for row in report.rows {
            write!(out, "{}{separator}{}", row.stretch, row.edges)?;
            for ratio in [
                row.share,
                row.lightness,
                row.mean_stretch,
                row.worst_stretch,
            ] {
                write!(out, "{separator}{ratio}")?;
            }
            writeln!(out)?;
        }
        Ok(())
    }
}

fn is_stdout(path: Option<&Path>) -> bool {
    path.is_some() && file_path(path).is_none()
}

fn misnamed(path: &Path, advice: &str) -> Error {
    Error::options(format!("cannot write {}: {advice}", path.display()))
}
