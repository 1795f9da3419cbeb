//! Detours and distortions, as notes on the rows of a file.

use crate::api::pipeline::Explanations;
use crate::graph::edge::RowId;
use crate::graph::ids::VertexId;
use crate::io::parallel::chosen::Notes;
use crate::io::rows::lines::words::{push_label, push_number};
use crate::paths::numbered::Vertices;
use crate::spanners::detours::Found;

/// One worker's share of each kind of note.
#[derive(Default)]
pub(super) struct Annotations {
    /// For each dropped edge, the line `u v distance u … v`.
    pub detours: Notes,
    /// For each edge, the distance between its ends and its weight over that.
    pub distortions: Notes,
}

/// Takes notes on a graph with these vertices.
pub(super) struct Annotator<'a>(pub &'a mut Annotations, pub &'a Vertices);

impl Explanations for Annotator<'_> {
    fn distortion(&mut self, row: RowId, distance: f64, ratio: f64) {
        let bytes = [distance, ratio].map(f64::to_le_bytes);
        self.0.distortions.push(row, bytes.as_flattened());
    }

    fn detour(&mut self, found: &Found) {
        let &[source, .., target] = &found.route[..] else {
            return;
        };
        let push_vertices = |line: &mut Vec<u8>, ids: &[VertexId]| {
            for &id in ids {
                push_label(line, self.1.label(id));
                line.push(b' ');
            }
        };
        let mut line = Vec::with_capacity(8 * (found.route.len() + 4));
        push_vertices(&mut line, &[source, target]);
        push_number(&mut line, found.distance);
        line.push(b' ');
        push_vertices(&mut line, &found.route);
        line.pop();
        line.push(b'\n');
        self.0.detours.push(found.row, &line);
    }
}
