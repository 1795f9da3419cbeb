//! The spaces in which pairs of points need not be listed: the plane, the sphere and three dimensions.
//!
//! All are embedded in three dimensions, where the straight *chord* between two points rises with their
//! length. Trigonometry is `libm`'s, so a length has the same bits on every machine.

use std::f64::consts::PI;

pub(crate) type Vector = [f64; 3];

/// The Earth's mean radius, in kilometres.
const RADIUS: f64 = 6371.0;

/// A relative margin that covers the rounding of any one geometric formula many times over.
pub(crate) const SLACK: f64 = 1e-9;

#[inline(always)]
pub(crate) fn minus(p: Vector, q: Vector) -> Vector {
    [p[0] - q[0], p[1] - q[1], p[2] - q[2]]
}

#[inline(always)]
pub(crate) fn dot(p: Vector, q: Vector) -> f64 {
    p[0] * q[0] + p[1] * q[1] + p[2] * q[2]
}

#[inline(always)]
pub(crate) fn squared_chord(p: Vector, q: Vector) -> f64 {
    dot(minus(p, q), minus(p, q))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Space {
    /// The third coordinate is 0. A line is a part of it.
    Plane,
    /// Points are unit vectors, and lengths are great circles on the Earth.
    Sphere,
    Solid,
}

/// The unit vector at a latitude and a longitude in degrees. Each pole has one vector, and so has ±180°.
pub(super) fn on_sphere(latitude: f64, longitude: f64) -> Vector {
    if latitude.abs() == 90.0 {
        return [0.0, 0.0, latitude.signum()];
    }
    let longitude = match longitude % 360.0 {
        east @ 180.0.. => east - 360.0,
        west @ ..-180.0 => west + 360.0,
        longitude => longitude,
    };
    let [(z, across), (y, x)] = [latitude, longitude].map(|angle| libm::sincos(angle.to_radians()));
    [across * x, across * y, z]
}

impl Space {
    #[inline(always)]
    pub fn length(self, p: Vector, q: Vector) -> f64 {
        let squared = squared_chord(p, q);
        match self {
            Self::Plane | Self::Solid => squared.sqrt(),
            Self::Sphere if squared <= 2.0 => 2.0 * RADIUS * libm::asin(0.5 * squared.sqrt()),
            // The chord to the antipode keeps the precision that one of nearly 2 loses.
            Self::Sphere => {
                let to_antipode = squared_chord(p, q.map(|x| -x)).sqrt();
                RADIUS * (PI - 2.0 * libm::asin(0.5 * to_antipode))
            }
        }
    }

    /// The least and the greatest square of a chord between two points at this length.
    pub fn squared_chords(self, length: f64) -> [f64; 2] {
        let (chord, error) = match self {
            Self::Plane | Self::Solid => (length, 0.0),
            Self::Sphere => (
                2.0 * libm::sin(0.5 * (length / RADIUS).min(PI)),
                8.0 * f64::EPSILON,
            ),
        };
        let error = error + SLACK * chord;
        [(chord - error).max(0.0).powi(2), (chord + error).powi(2)]
    }

    /// No two points whose chord has at least this square are nearer.
    pub fn least_length(self, squared_chord: f64) -> f64 {
        let unit = if self == Self::Sphere { RADIUS } else { 1.0 };
        unit * squared_chord.sqrt() * (1.0 - SLACK)
    }

    /// No two points whose chord has at most this square are further apart.
    pub fn greatest_length(self, squared_chord: f64) -> f64 {
        let chord = squared_chord.sqrt() * (1.0 + SLACK);
        match self {
            Self::Plane | Self::Solid => chord,
            Self::Sphere => 2.0 * RADIUS * libm::asin((0.5 * chord).min(1.0)),
        }
    }

    /// What the rounding errors in lengths up to this one are in proportion to. On the sphere they come
    /// from the unit vectors, and do not shrink with the length.
    #[inline(always)]
    pub fn error_scale(self, length: f64) -> f64 {
        if self == Self::Sphere {
            PI * RADIUS
        } else {
            length
        }
    }

    /// A length above that of any two points in a box with this diagonal.
    pub fn diameter(self, diagonal: f64) -> f64 {
        let longest = match self {
            Self::Sphere => PI * RADIUS,
            Self::Plane | Self::Solid => diagonal,
        };
        longest * (1.0 + SLACK)
    }

    /// The view from a point.
    #[inline]
    pub fn frame(self, origin: Vector) -> Frame {
        let tangents = (self == Self::Sphere).then(|| {
            // The orthonormal basis of Duff et al., which is stable at both poles.
            let ([x, y, z], sign) = (origin, 1f64.copysign(origin[2]));
            let a = -1.0 / (sign + z);
            [
                [1.0 + sign * x * x * a, sign * x * y * a, -sign * x],
                [x * y * a, sign + y * y * a, -y],
            ]
        });
        Frame { origin, tangents }
    }
}

/// Directions as seen from one point. On the sphere they are bearings, in the plane that touches it there.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub origin: Vector,
    tangents: Option<[Vector; 2]>,
}

impl Frame {
    /// A vector towards a point. Two points' vectors differ by no more than the points do.
    #[inline(always)]
    pub fn towards(&self, point: Vector) -> Vector {
        let chord = minus(point, self.origin);
        match self.tangents {
            Some([first, second]) => [dot(chord, first), dot(chord, second), 0.0],
            None => chord,
        }
    }
}
