//! Loading edges that are in memory.

use super::load::{Loaded, Loader, Merging};
use super::loaded::LoadedGraph;
use super::source::{RowSink, RowSource};
use crate::error::{Error, Result};
use crate::graph::edge::RowId;
use crate::graph::edge_rows::{BLOCK_ROWS, Forms, RowRange};
use crate::graph::labels::name_table::NameTable;
use crate::graph::labels::names::Names;
use crate::graph::labels::vertex::Labelling;
use crate::graph::weight::Weight;
use crate::runtime::comm::Comm;
use crate::runtime::team::Team;

/// The labelling that keeps apart the vertices of all workers' `parts`: `preferred`, if that does.
pub(crate) async fn agree_on_labelling(
    comm: &Comm,
    parts: &[RowRange<'_>],
    preferred: Labelling,
) -> Result<Labelling> {
    let own = parts
        .iter()
        .map(RowRange::forms)
        .fold(Forms::NONE, Forms::and);
    if !comm
        .all_gather(&own)
        .await?
        .into_iter()
        .fold(own, Forms::and)
        .are_mixed()
    {
        return Ok(preferred);
    }
    let mut table = NameTable::default();
    parts.iter().for_each(|part| part.audit(&mut table));
    let merges = NameTable::send(&[table], comm, None)
        .await?
        .has_collisions();
    Ok(match comm.sum([merges.into()]).await? {
        [0] => preferred,
        _ => Labelling::Exact,
    })
}

/// The graph of all workers' rows. A row's id is its index plus `first_row`. Its vertices have the
/// keys that they have among the `known` names of another graph.
pub(crate) async fn load_rows(
    comm: &Comm,
    part: RowRange<'_>,
    first_row: RowId,
    labelling: Labelling,
    known: Option<&Names>,
    merging: impl Into<Merging> + Copy,
) -> Result<LoadedGraph> {
    let mut naming = known
        .map(|names| names.naming().clone())
        .unwrap_or_default();
    loop {
        let mut source = Source {
            left: part.clone(),
            total: part.range.len(),
            first_row,
            labelling,
        };
        match Loader::new(Team::form(comm).await?, naming, merging)
            .load(&mut source, known)
            .await?
        {
            Loaded::Graph(loaded) => return Ok(*loaded),
            Loaded::Again(next) => naming = next,
        }
    }
}

struct Source<'a> {
    left: RowRange<'a>,
    total: usize,
    first_row: RowId,
    labelling: Labelling,
}

impl RowSource for Source<'_> {
    fn next_block(&mut self, sink: &mut impl RowSink) -> Result<bool> {
        let mut room = Default::default();
        for index in self.left.range.clone().take(BLOCK_ROWS) {
            let at_edge = |error: Error| error.at_edge(index);
            let row = self.left.rows.row(index, self.labelling, &mut room);
            let ([source, target], weight) = row.map_err(at_edge)?;
            let weight = Weight::new(weight).map_err(at_edge)?;
            sink.edge(source, target, weight.get(), self.position());
            self.left.range.start += 1;
        }
        Ok(!self.left.range.is_empty())
    }

    fn progress(&self) -> f64 {
        1.0 - self.left.range.len() as f64 / self.total.max(1) as f64
    }

    fn position(&self) -> RowId {
        self.first_row + self.left.range.start as RowId
    }
}
