//! Finding out how a graph is read, and what it holds.

use std::path::PathBuf;

use timely::worker::Worker;

use super::job::{Event, Job, Paths, SharedSetting, all_shared, shared};
use super::report::GraphSummary;
use crate::api::settings::points::POINTS;
use crate::api::settings::reading::READING;
use crate::error::Result;
use crate::graph::labels::label::Label;
use crate::io::bytes::encoding::quote;
use crate::io::bytes::listing::identity;
use crate::io::options::ReadOptions;
use crate::io::parallel::input::Input;
use crate::io::parallel::read_rows::Reading;
use crate::io::parallel::stripe_owners::Placement;
use crate::io::rows::lines::words::{push_label, push_number};
use crate::io::rows::spelled::SpelledEdge;
use crate::paths::components::Components;
use crate::paths::numbered::Numbered;
use crate::runtime::comm::Comm;

const FIRST_EDGES: usize = 5;

pub(crate) struct InspectJob {
    pub inputs: Vec<PathBuf>,
    pub reading: ReadOptions,
}

pub(crate) struct Inspection {
    pub graph: GraphSummary,
    /// With its separator and header.
    pub format: String,
    pub columns: String,
    pub unused_columns: Vec<String>,
    /// As lines of an edge list.
    pub first_edges: Vec<String>,
    pub isolated: u64,
    pub components: u64,
    pub largest_component: u64,
    /// The format says that its edges are arcs.
    pub is_file_directed: bool,
    /// The lightest and the heaviest, if the file has weights.
    pub weights: Option<[String; 2]>,
}

impl Job for InspectJob {
    type Opened = Input;
    type Output = Inspection;

    fn paths(&self) -> Paths<'_> {
        Paths::default()
    }

    fn shared_settings(&self) -> Result<Vec<SharedSetting>> {
        let own = vec![
            shared("command", Some("inspect")),
            shared("input", Some(identity(&self.inputs)?)),
        ];
        let [points, reading] = [POINTS, READING].map(|table| all_shared(table, &self.reading));
        Ok([own, points, reading].concat())
    }

    fn open(&self, placement: Placement) -> Result<Input> {
        Input::open(&self.inputs, &self.reading, placement)
    }

    async fn run(
        &self,
        comm: &Comm,
        _: &mut Worker,
        input: &Input,
        _: &dyn Fn(Event<'_>),
    ) -> Result<Inspection> {
        let (graph, reading) = input.load(comm, None).await?;
        let first = input.first_edges(comm, FIRST_EDGES).await?;
        let graph = Numbered::of_loaded(comm, graph).await?;
        let sizes = Components::sizes(comm, graph.vertices.len(), &graph.edges).await?;
        let (summary, columns) = (
            GraphSummary::new(graph.counts, &reading),
            &reading.shape.columns,
        );
        let used = [
            Some(columns.source),
            Some(columns.target),
            columns.used_weight(),
        ];
        let unused = (0..columns.all.len()).filter(|&column| !used.contains(&Some(column)));
        let largest = sizes.iter().max().map(|&size| u64::from(size));
        Ok(Inspection {
            format: format_of(&reading),
            columns: columns.describe(),
            unused_columns: unused.map(|column| columns.title(column)).collect(),
            first_edges: first
                .iter()
                .map(|edge| line(edge, columns.weighted))
                .collect(),
            isolated: summary.vertices - graph.counts.connected,
            // Each vertex that only a header declares is one more.
            components: sizes.len() as u64 + (summary.vertices - graph.counts.vertices),
            largest_component: largest.unwrap_or(summary.vertices.min(1)),
            is_file_directed: reading.shape.is_directed,
            weights: columns
                .weighted
                .then(|| [graph.lightest, graph.heaviest].map(number)),
            graph: summary,
        })
    }
}

fn format_of(reading: &Reading) -> String {
    let shape = &reading.shape;
    let separator = (shape.separator).map(|mark| format!(", separated by {}", quote(&[mark])));
    let header = match (shape.has_header, shape.format.is_divisible()) {
        (true, _) => ", with a header",
        (false, true) if !shape.columns.named => ", without a header",
        _ => "",
    };
    format!(
        "{}{}{header}",
        reading.format,
        separator.unwrap_or_default()
    )
}

fn line((ends, weight): &SpelledEdge, is_weighted: bool) -> String {
    let words = ends.iter().map(|end| {
        let mut word = Vec::new();
        push_label(&mut word, Label::parse(end.as_bytes()));
        String::from_utf8_lossy(&word).into_owned()
    });
    Vec::from_iter(words.chain(is_weighted.then(|| number(*weight)))).join(" ")
}

fn number(value: f64) -> String {
    let mut text = Vec::new();
    push_number(&mut text, value);
    String::from_utf8_lossy(&text).into_owned()
}
