//! The distinct places of some points, laid out so that neighbours in space are neighbours in memory.

use foldhash::HashMap;

use super::kd_tree::{self, BoundingBox};
use super::point_set::PointSet;
use super::space::{Space, Vector};
use crate::graph::ids::{Id, IdVec, Position, VertexId};
use crate::runtime::memory;
use crate::runtime::monitor::checkpoint_at;

/// Sums of lengths are trusted to within the rounding of so many terms. A bound for paths through all of a
/// million points would be too loose to show anything of points that are close together.
const TRUSTED_TERMS: usize = 1 << 12;

/// The groups of points at length 0 from each other. A place's id rises with the least rank in its group.
pub(crate) struct Places {
    /// The index of each place's point of the least rank.
    pub first_points: IdVec<VertexId, u32>,
    /// The place of each point.
    pub of_point: Vec<VertexId>,
}

impl Places {
    pub fn of(points: &PointSet) -> Self {
        let mut by_rank = memory::collect(0..points.len() as u32);
        by_rank.sort_by_key(|&index| points.rank(index as usize));
        let mut bits = memory::with_capacity(points.len() * (points.dimensions() + 1));
        for (turn, &index) in by_rank.iter().enumerate() {
            checkpoint_at(turn);
            points.push_bits(index as usize, &mut bits);
        }
        let width = (bits.len() / points.len().max(1)).max(1);
        let mut known: HashMap<&[u64], VertexId> = HashMap::default();
        memory::reserve_map(&mut known, points.len());
        let (mut first_points, mut of_point) = (Vec::new(), memory::zeroed(points.len()));
        for (turn, (&index, bits)) in by_rank.iter().zip(bits.chunks(width)).enumerate() {
            checkpoint_at(turn);
            of_point[index as usize] = *known.entry(bits).or_insert_with(|| {
                memory::push(&mut first_points, index);
                VertexId::new(first_points.len() - 1)
            });
        }
        Self {
            first_points: first_points.into(),
            of_point,
        }
    }

    pub fn len(&self) -> usize {
        self.first_points.len()
    }
}

/// Two sites, and their length.
pub(crate) type Pair = ([Position; 2], f64);

/// Places in their space. Their positions are in the order of a [k-d tree](kd_tree).
pub(crate) struct Sites {
    pub space: Space,
    pub vectors: IdVec<Position, Vector>,
    pub ids: IdVec<Position, VertexId>,
    pub positions: IdVec<VertexId, Position>,
    /// All lengths are below this.
    pub diameter: f64,
    /// The relative error that is allowed for in a comparison of a path with a straight length.
    pub error: f64,
}

impl Sites {
    pub fn new(space: Space, points: &PointSet, places: &Places) -> Self {
        let site = |id: VertexId| {
            checkpoint_at(id.index());
            (points.vector(places.first_points[id] as usize), id)
        };
        let mut sites = memory::collect(VertexId::all(places.len()).map(site));
        kd_tree::arrange(&mut sites, |site| site.0);
        let mut positions = IdVec::filled(Position::default(), sites.len());
        (sites.iter().zip(Position::all(sites.len())))
            .for_each(|(site, at)| positions[site.1] = at);
        let all = BoundingBox::of(sites.iter().map(|site| site.0));
        Self {
            space,
            vectors: sites.iter().map(|site| site.0).collect(),
            ids: sites.iter().map(|site| site.1).collect(),
            positions,
            diameter: space.diameter(all.diagonal()),
            error: 4.0 * (sites.len() + 16).min(TRUSTED_TERMS) as f64 * f64::EPSILON,
        }
    }

    pub fn len(&self) -> usize {
        self.vectors.len()
    }

    #[inline(always)]
    pub fn length(&self, [a, b]: [Position; 2]) -> f64 {
        self.space.length(self.vectors[a], self.vectors[b])
    }

    /// By how much a bound on a path between points up to `length` apart must be within its limit, for
    /// rounding to have no say, at stretch 1. It grows in proportion to the stretch.
    #[inline(always)]
    pub fn margin(&self, length: f64) -> f64 {
        self.error * self.space.error_scale(length)
    }

    /// The limit for a pair of this length, less the [margin](Self::margin). A bound within it proves the pair spanned.
    #[inline(always)]
    pub fn safe_limit(&self, length: f64, stretch: f64) -> f64 {
        stretch * (length - self.margin(length))
    }
}
