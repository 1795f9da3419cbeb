//! Finding out how points are read, and where they lie.

use timely::worker::Worker;

use super::loading::LoadedPoints;
use crate::api::jobs::inspect::InspectJob;
use crate::api::jobs::job::{Event, Job, Paths, SharedSetting};
use crate::api::jobs::report::GraphSummary;
use crate::error::Result;
use crate::geometry::labelled::LabelledPoints;
use crate::geometry::sites::Places;
use crate::io::parallel::stripe_owners::Placement;
use crate::io::points::read::{PointReading, axis_name};
use crate::io::rows::lines::words::push_label;
use crate::runtime::comm::Comm;

const FIRST_POINTS: usize = 5;

/// An inspection whose inputs are points.
pub(crate) struct InspectPointsJob<'a>(pub &'a InspectJob);

pub(crate) struct PointInspection {
    pub summary: GraphSummary,
    pub reading: PointReading,
    /// Each as its vertex and its coordinates.
    pub first_points: Vec<String>,
    /// The points that have the coordinates of an earlier one.
    pub copies: u64,
    /// Each axis, with its least and its greatest coordinate.
    pub ranges: Vec<(String, [String; 2])>,
}

impl Job for InspectPointsJob<'_> {
    type Opened = ();
    /// Only the first worker has one.
    type Output = Option<PointInspection>;

    fn paths(&self) -> Paths<'_> {
        self.0.paths()
    }

    fn shared_settings(&self) -> Result<Vec<SharedSetting>> {
        self.0.shared_settings()
    }

    fn open(&self, _: Placement) -> Result<()> {
        Ok(())
    }

    async fn run(
        &self,
        comm: &Comm,
        _: &mut Worker,
        (): &(),
        _: &dyn Fn(Event<'_>),
    ) -> Result<Self::Output> {
        let loaded = LoadedPoints::load(comm, &self.0.inputs, &self.0.reading).await?;
        let (points, set) = (&loaded.points, &loaded.points.set);
        let range = |axis: usize| {
            let values = || (0..set.len()).map(|index| set.point(index)[axis]);
            let ends = [values().reduce(f64::min)?, values().reduce(f64::max)?];
            Some((axis_name(set.metric(), axis), ends.map(number)))
        };
        let first = 0..set.len().min(FIRST_POINTS);
        Ok((comm.index() == 0).then(|| PointInspection {
            summary: loaded.summary(),
            reading: loaded.reading.clone(),
            first_points: first.map(|index| line(points, index)).collect(),
            copies: (set.len() - Places::of(set).len()) as u64,
            ranges: (0..set.dimensions()).filter_map(range).collect(),
        }))
    }
}

fn line(points: &LabelledPoints, index: usize) -> String {
    let mut vertex = Vec::new();
    push_label(&mut vertex, points.label(index));
    let coordinates = Vec::from_iter(points.set.point(index).iter().copied().map(number));
    format!(
        "{} at {}",
        String::from_utf8_lossy(&vertex),
        coordinates.join(" ")
    )
}

fn number(value: f64) -> String {
    let text = format!("{value:?}");
    text.strip_suffix(".0").unwrap_or(&text).to_owned()
}
