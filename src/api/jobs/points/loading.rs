//! Getting the points to every process. The first worker reads them, as only it may have the pipe.

use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::api::jobs::report::{GraphSummary, Space};
use crate::api::settings::setting::name_of;
use crate::error::Result;
use crate::geometry::labelled::{Ids, LabelledPoints};
use crate::geometry::point_set::{Metric, PointSet};
use crate::io::options::ReadOptions;
use crate::io::points::read::{PointReading, read_points};
use crate::runtime::comm::Comm;
use crate::runtime::monitor::Phase;
use crate::runtime::team::Team;

pub(in crate::api::jobs) struct LoadedPoints {
    pub points: LabelledPoints,
    pub reading: PointReading,
}

/// The points on their way to another process.
#[derive(Serialize, Deserialize)]
struct Shipment {
    coordinates: Vec<f64>,
    dimensions: usize,
    is_sphere: bool,
    ids: Option<Ids>,
    reading: PointReading,
}

impl LoadedPoints {
    /// All workers call it together, and those of a process share the result.
    pub async fn load(comm: &Comm, paths: &[PathBuf], options: &ReadOptions) -> Result<Arc<Self>> {
        let team = Team::form(comm).await?;
        let progress = |fraction| comm.progress(Phase::Reading, fraction);
        let read = (comm.index() == 0).then(|| read_points(paths, options, &progress));
        let own = (read.transpose()?).map(|(points, reading)| Self { points, reading });
        let for_others = own.as_ref().filter(|_| team.teams() > 1);
        let bytes = for_others.map(Self::to_bytes).unwrap_or_default();
        team.digest(bytes, |sent| {
            own.unwrap_or_else(|| Self::from_bytes(&sent[0]))
        })
        .await
    }

    fn to_bytes(&self) -> Vec<u8> {
        let set = &self.points.set;
        let shipment = Shipment {
            coordinates: (0..set.len())
                .flat_map(|at| set.point(at))
                .copied()
                .collect(),
            dimensions: set.dimensions(),
            is_sphere: set.metric() == Metric::Sphere,
            ids: self.points.ids().cloned(),
            reading: self.reading.clone(),
        };
        bincode::serialize(&shipment).expect("points serialize to memory")
    }

    fn from_bytes(bytes: &[u8]) -> Self {
        let sent: Shipment = bincode::deserialize(bytes).expect("the first worker sends points");
        let metric = match sent.is_sphere {
            true => Metric::Sphere,
            false => Metric::Euclidean,
        };
        let set = PointSet::new(sent.coordinates, sent.dimensions, metric);
        let points = set.and_then(|set| match sent.ids {
            Some(ids) => LabelledPoints::with_ids(set, ids),
            None => Ok(LabelledPoints::numbered(set)),
        });
        Self {
            points: points.unwrap_or_else(|_| unreachable!("the first worker has checked them")),
            reading: sent.reading,
        }
    }

    /// The points as the graph of all their pairs.
    pub fn summary(&self) -> GraphSummary {
        let (set, reading) = (&self.points.set, &self.reading);
        let count = set.len() as u64;
        GraphSummary {
            vertices: count,
            edges: count * count.saturating_sub(1) / 2,
            loops: 0,
            duplicates: 0,
            infinite_lengths: None,
            directed: false,
            space: Some(Space {
                metric: name_of(&set.metric()),
                dimensions: set.dimensions(),
            }),
            description: format!("{}; {}", reading.format, reading.columns),
            notices: reading.notices.clone(),
        }
    }
}
