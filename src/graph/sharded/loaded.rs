//! A worker's edges as they were loaded, before the teams have agreed on their vertices.

use super::local_ids::{IdAssigner, TeamVertices, check_vertices};
use super::mirrors::{Mirrors, tree_levels};
use super::reverse_rows::ReverseRows;
use super::shard::{Counts, Shard};
use crate::error::Result;
use crate::graph::buckets::Chunks;
use crate::graph::edge::RawEdge;
use crate::graph::labels::names::Names;
use crate::runtime::memory;
use crate::runtime::team::Team;

/// This worker's part of the lightest rows of the pairs that hash to its team.
pub(crate) struct LoadedGraph {
    pub team: Team,
    pub edges: Chunks<RawEdge>,
    pub assigner: IdAssigner,
    pub names: Names,
    /// Empty unless they were asked for.
    pub reverse_rows: ReverseRows,
    /// Without the vertices, which are not yet known.
    pub counts: Counts,
}

impl LoadedGraph {
    /// Has the teams that hold a vertex find each other, and add up its degree.
    pub async fn into_shard(self) -> Result<Shard> {
        let (team, mut edges) = (self.team, self.edges);
        let TeamVertices {
            keys, own, degrees, ..
        } = self.assigner.close(&team, &mut edges).await?;
        let (comm, me) = (&team.comm, team.number() as u32);
        let mirrors = Mirrors::new(comm, tree_levels(&team), keys.read(own.clone())).await?;
        let tallies = memory::collect(degrees.into_iter().map(|degree| [degree, me]));
        let roots = mirrors
            .up(comm, tallies, 1, |x, y| [x[0].saturating_add(y[0]), x[1]])
            .await?;
        let root_degrees: Vec<u32> = memory::collect(roots.iter().map(|tally| tally[0]));
        let tallies = mirrors.down(comm, roots, 1).await?;
        memory::make_room::<(u32, bool)>(tallies.len());
        let (degrees, primary) = tallies
            .into_iter()
            .map(|[degree, holder]| (degree, holder == me))
            .unzip();

        let [vertices, connected] = comm
            .sum([
                root_degrees.len() as u64,
                root_degrees.iter().filter(|&&degree| degree > 0).count() as u64,
            ])
            .await?;
        check_vertices(vertices)?;
        Ok(Shard {
            team,
            edges,
            keys,
            own,
            degrees,
            primary,
            mirrors,
            root_degrees,
            names: self.names,
            counts: Counts {
                vertices,
                connected,
                ..self.counts
            },
        })
    }
}
