//! Where points and edges lie on a flat map.

use crate::geometry::point_set::{Metric, PointSet};

/// East and north: a longitude and a latitude, or x and y.
pub(super) type Position = [f64; 2];
pub(super) type Segment = [Position; 2];

pub(super) struct Map<'a> {
    points: &'a PointSet,
    /// On the sphere, the longitude that becomes 0. The map's edges are half a turn from it.
    central_meridian: f64,
}

impl<'a> Map<'a> {
    pub fn new(points: &'a PointSet, central_meridian: f64) -> Self {
        Self {
            points,
            central_meridian,
        }
    }

    /// A longitude is from -180 to 180. Points on a line have y = 0, and any axes beyond y are left out.
    pub fn position(&self, index: usize) -> Position {
        let point = self.points.point(index);
        if self.points.metric() != Metric::Sphere {
            return [point[0], point.get(1).copied().unwrap_or(0.0)];
        }
        match point[1] - self.central_meridian {
            east @ -180.0..=180.0 => [east, point[0]],
            east => [(east + 180.0).rem_euclid(360.0) - 180.0, point[0]],
        }
    }

    /// An edge as a straight line. One that is shorter across the map's edge is cut there, and has a
    /// second segment that comes in at the other side.
    pub fn segments(&self, ends: [usize; 2]) -> (Segment, Option<Segment>) {
        let [from, to] = ends.map(|index| self.position(index));
        if self.points.metric() != Metric::Sphere || (from[0] - to[0]).abs() <= 180.0 {
            return ([from, to], None);
        }
        let side = 180f64.copysign(from[0]);
        let (before, after) = ((side - from[0]).abs(), (side + to[0]).abs());
        if before == 0.0 {
            ([[-side, from[1]], to], None)
        } else if after == 0.0 {
            ([from, [side, to[1]]], None)
        } else {
            let north = from[1] + (to[1] - from[1]) * before / (before + after);
            ([from, [side, north]], Some([[-side, north], to]))
        }
    }
}
