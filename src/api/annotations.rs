//! Detours and distortions, as notes on the rows of a file.

use crate::error::Result;
use crate::graph::edge::RowId;
use crate::graph::ids::VertexId;
use crate::io::parallel::chosen::Notes;
use crate::io::rows::lines::words::{push_label, push_number};
use crate::paths::numbered::row_of;
use crate::runtime::comm::Comm;
use crate::spanners::detours::{Found, Parted, Promise};

/// One worker's share of each kind of note that is wanted.
pub(crate) struct Annotations {
    /// For each dropped edge, the line `u v distance u … v`.
    pub detours: Option<Notes>,
    /// For each edge, the distance between its ends and its weight over that.
    pub distortions: Option<Notes>,
}

impl Annotations {
    pub fn wanting(detours: bool, distortions: bool) -> Self {
        Self {
            detours: detours.then(Notes::default),
            distortions: distortions.then(Notes::default),
        }
    }

    pub fn are_wanted(&self) -> bool {
        self.detours.is_some() || self.distortions.is_some()
    }

    pub async fn fill(&mut self, comm: &Comm, parted: &Parted, promise: Promise) -> Result<()> {
        if !self.are_wanted() {
            return Ok(());
        }
        for edge in &parted.kept {
            self.note_distortion(row_of(edge), [edge.weight, 1.0]);
        }
        let (with_routes, mut line) = (self.detours.is_some(), Vec::new());
        let push_vertices = |line: &mut Vec<u8>, ids: &[VertexId]| {
            for &id in ids {
                push_label(line, parted.graph.vertices.label(id));
                line.push(b' ');
            }
        };
        let mut see = |found: Found| {
            self.note_distortion(found.row, [found.distance, found.distortion()]);
            if let (Some(notes), &[source, .., target]) = (&mut self.detours, &found.route[..]) {
                line.clear();
                push_vertices(&mut line, &[source, target]);
                push_number(&mut line, found.distance);
                line.push(b' ');
                push_vertices(&mut line, &found.route);
                line.pop();
                line.push(b'\n');
                notes.push(found.row, &line);
            }
        };
        parted
            .find_detours(comm, promise, with_routes, &mut see)
            .await
    }

    fn note_distortion(&mut self, row: RowId, values: [f64; 2]) {
        if let Some(notes) = &mut self.distortions {
            notes.push(row, values.map(f64::to_le_bytes).as_flattened());
        }
    }
}
