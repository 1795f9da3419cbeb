//! The directions around a point, cut into cells. A set of cells is a few words of bits.
//!
//! On a surface the cells are sectors in their order, so a cone is one run of bits. In three dimensions
//! they are a grid on each face of a cube, and a word is a tile of 8 × 8.

use std::f64::consts::TAU;

use multiversion::multiversion;

use super::space::{SLACK, Space, Vector, dot};

/// The directions within an angle of an axis.
#[derive(Clone, Copy)]
pub(crate) struct Cone {
    /// A unit vector.
    axis: Vector,
    /// Of that angle, which is at most a right one.
    cos: f64,
    sin: f64,
}

impl Cone {
    /// Those directions whose angle from `axis` surely has a cosine of at least `cos` > 0, if there are any.
    #[inline(always)]
    pub fn inside(axis: Vector, cos: f64) -> Option<Self> {
        let (cos, norm) = (cos + SLACK, dot(axis, axis).sqrt());
        (cos < 1.0 - SLACK && norm > 0.0).then(|| Self {
            axis: axis.map(|x| x * norm.recip()),
            cos,
            sin: (1.0 - cos * cos).sqrt(),
        })
    }

    /// One that surely holds the ball at `centre`, unless the ball is too near for that.
    #[inline(always)]
    pub fn around(centre: Vector, radius: f64) -> Option<Self> {
        let scale = dot(centre, centre).sqrt().recip();
        let sin = radius * scale + SLACK.sqrt();
        (sin < 1.0).then(|| Self {
            axis: centre.map(|x| x * scale),
            cos: (1.0 - sin * sin).sqrt(),
            sin,
        })
    }

    #[inline(always)]
    fn meets(&self, other: &Self) -> bool {
        dot(self.axis, other.axis) >= self.cos * other.cos - self.sin * other.sin
    }
}

pub(crate) enum Cells {
    /// So many words of sectors.
    Sectors(usize),
    CubeMap {
        /// The tiles along the side of a face.
        side: usize,
        tiles: Vec<Tile>,
    },
}

impl Cells {
    /// Cells that are narrow beside cones of this half-angle, as far as memory allows.
    pub fn for_cones(space: Space, angle: f64) -> Self {
        if space != Space::Solid {
            // A dozen across a cone.
            let sectors = 6.0 * TAU / angle;
            return Self::Sectors((sectors / 64.0).ceil().clamp(1.0, 16.0) as usize);
        }
        // About ten across a cone.
        let side = (1.2 / angle).ceil().clamp(1.0, 5.0) as usize;
        let square = |tile: usize, [u, v]: [usize; 2], size: usize| {
            let (face, corner) = (
                tile / side / side,
                [tile / side % side * 8 + u, tile % side * 8 + v],
            );
            cone_around_square(
                face,
                corner.map(|x| [x, x + size].map(|x| x as f64 / (4 * side) as f64 - 1.0)),
            )
        };
        let tile = |tile| {
            Tile::new(square(tile, [0, 0], 8), |bit| {
                square(tile, [bit / 8, bit % 8], 1)
            })
        };
        let tiles = (0..6 * side * side).map(tile).collect();
        Self::CubeMap { side, tiles }
    }

    /// The words of a set.
    #[inline(always)]
    pub fn words(&self) -> usize {
        match self {
            Self::Sectors(words) => *words,
            Self::CubeMap { tiles, .. } => tiles.len(),
        }
    }

    /// The word and the bit of a direction's cell.
    #[inline(always)]
    pub fn cell_of(&self, direction: Vector) -> (usize, u64) {
        let cell = match *self {
            Self::Sectors(words) => {
                (turn(direction[0], direction[1], words) as usize).min(64 * words - 1)
            }
            Self::CubeMap { side, .. } => {
                let size = direction.map(f64::abs);
                let axis = (0..3).fold(
                    0,
                    |best, axis| if size[axis] > size[best] { axis } else { best },
                );
                let scale = (4 * side) as f64 / size[axis];
                let step = |other: usize| {
                    (((direction[(axis + other) % 3] + size[axis]) * scale) as usize)
                        .min(8 * side - 1)
                };
                let (face, u, v) = (
                    2 * axis + usize::from(direction[axis] < 0.0),
                    step(1),
                    step(2),
                );
                ((face * side + u / 8) * side + v / 8) * 64 + u % 8 * 8 + v % 8
            }
        };
        (cell / 64, 1 << (cell % 64))
    }

    /// Takes out of a set the cells that lie wholly within a cone.
    #[inline(always)]
    pub fn remove(&self, set: &mut [u64], cone: &Cone) {
        match self {
            Self::Sectors(words) => {
                let [start, end] = turns(cone, *words);
                for (word, bits) in run(start as usize + 1, end as usize, *words) {
                    set[word] &= !bits;
                }
            }
            Self::CubeMap { tiles, .. } => {
                for (word, tile) in set.iter_mut().zip(tiles) {
                    if *word != 0 && cone.meets(&tile.around) {
                        *word &= !tile.cells_within(cone);
                    }
                }
            }
        }
    }

    /// Whether a cone may reach into any cell of a set.
    #[inline(always)]
    pub fn meets(&self, set: &[u64], cone: &Cone) -> bool {
        match self {
            Self::Sectors(words) => {
                let [start, end] = turns(cone, *words);
                run(start as usize, end as usize + 1, *words)
                    .any(|(word, bits)| set[word] & bits != 0)
            }
            Self::CubeMap { tiles, .. } => set.iter().zip(tiles).any(|(&word, tile)| {
                word != 0 && cone.meets(&tile.around) && word & tile.cells_meeting(cone) != 0
            }),
        }
    }
}

/// The cells of one word of a cube map.
pub(crate) struct Tile {
    around: Cone,
    /// The cone around each cell: the three coordinates of its axis, its cosine and its sine. Each of the five has
    /// its own array, so that one instruction compares a cone with many cells.
    cells: [[f32; 64]; 5],
    least_cos: f64,
}

impl Tile {
    /// Many times the rounding of a sum of five `f32` products that are each at most 1.
    const SLACK: f32 = 1e-5;

    fn new(around: Cone, cell: impl Fn(usize) -> Cone) -> Self {
        let cones: [Cone; 64] = std::array::from_fn(cell);
        let fields = cones.map(|Cone { axis, cos, sin }| [axis[0], axis[1], axis[2], cos, sin]);
        Self {
            around,
            cells: std::array::from_fn(|field| fields.map(|cell| cell[field] as f32)),
            least_cos: cones.iter().map(|cone| cone.cos).fold(1.0, f64::min),
        }
    }

    /// Cells that surely lie within a cone: the angle between the axes is at most the cone's less the cell's.
    #[inline(always)]
    fn cells_within(&self, &Cone { axis, cos, sin }: &Cone) -> u64 {
        // The cosine of that difference does not tell its sign, so the cone must be the wider of the two.
        match cos <= self.least_cos {
            true => at_least(&self.cells, (axis, -cos, -sin), Self::SLACK),
            false => 0,
        }
    }

    /// The cells that may meet a cone: the angle between the axes is at most the cone's plus the cell's.
    #[inline(always)]
    fn cells_meeting(&self, &Cone { axis, cos, sin }: &Cone) -> u64 {
        at_least(&self.cells, (axis, -cos, sin), -Self::SLACK)
    }
}

/// A bit for each cell whose five fields, each times its factor, add up to at least `least`.
#[multiversion(targets("x86_64+avx2"))]
fn at_least(cells: &[[f32; 64]; 5], ([x, y, z], cos, sin): (Vector, f64, f64), least: f32) -> u64 {
    let [x, y, z, cos, sin] = [x, y, z, cos, sin].map(|factor| factor as f32);
    let [xs, ys, zs, cosines, sines] = cells;
    // Bits are gathered in two halves, so that their lanes are as wide as those of the sums.
    let mut halves = [0u32; 2];
    for (half, bits) in halves.iter_mut().enumerate() {
        for bit in 0..32 {
            let i = 32 * half + bit;
            let sum = x * xs[i] + y * ys[i] + z * zs[i] + cos * cosines[i] + sin * sines[i];
            *bits |= u32::from(sum >= least) << bit;
        }
    }
    u64::from(halves[0]) | u64::from(halves[1]) << 32
}

/// A measure of a direction's angle that needs no trigonometry. It rises anticlockwise, from 0 to the
/// number of sectors in so many `words`.
#[inline(always)]
fn turn(x: f64, y: f64, words: usize) -> f64 {
    let slope = y / (x.abs() + y.abs());
    (16 * words) as f64 * if x >= 0.0 { 1.0 + slope } else { 3.0 - slope }
}

/// The [`turn`]s of a flat cone's two sides. The second may be a whole round further on.
#[inline(always)]
fn turns(
    &Cone {
        axis: [x, y, _],
        cos,
        sin,
    }: &Cone,
    words: usize,
) -> [f64; 2] {
    let [start, end] = [-sin, sin].map(|sin| turn(x * cos - y * sin, x * sin + y * cos, words));
    [
        start,
        if end < start {
            end + (64 * words) as f64
        } else {
            end
        },
    ]
}

/// The bits `start..end` of a ring of so many `words`, by word. The run may go past the ring's end once.
#[inline(always)]
fn run(start: usize, end: usize, words: usize) -> impl Iterator<Item = (usize, u64)> {
    let from =
        |bit: usize, word: usize| u64::MAX.unbounded_shl(bit.saturating_sub(64 * word) as u32);
    (start / 64..end.div_ceil(64)).map(move |word| {
        let in_ring = word.checked_sub(words).unwrap_or(word);
        (in_ring, from(start, word) & !from(end, word))
    })
}

/// The cone around a part of a cube's face, which is given by its range along each of the face's two axes.
fn cone_around_square(face: usize, [us, vs]: [[f64; 2]; 2]) -> Cone {
    let unit = |u: f64, v: f64| {
        let mut vector = [if face.is_multiple_of(2) { 1.0 } else { -1.0 }, u, v];
        vector.rotate_right(face / 2);
        vector.map(|x| x / dot(vector, vector).sqrt())
    };
    let axis = unit(us[0].midpoint(us[1]), vs[0].midpoint(vs[1]));
    let corners = us
        .into_iter()
        .flat_map(|u| vs.map(|v| dot(axis, unit(u, v))));
    let cos = corners.fold(1.0, f64::min) - SLACK;
    Cone {
        axis,
        cos,
        sin: (1.0 - cos * cos).sqrt(),
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;

    #[test]
    fn a_cone_removes_only_cells_within_it_and_meets_all_that_it_touches() {
        let mut rng = StdRng::seed_from_u64(1);
        for (space, angle) in [
            (Space::Plane, 1.0),
            (Space::Plane, 0.1),
            (Space::Solid, 1.0),
            (Space::Solid, 0.3),
        ] {
            let (cells, mut removed) = (Cells::for_cones(space, angle), 0);
            // Small whole coordinates put many directions on the borders of cells.
            let direction = |rng: &mut StdRng| loop {
                let size = *[2, 1000].choose(rng).unwrap();
                let vector = [0, 1, 2].map(|axis| match axis == 2 && space == Space::Plane {
                    true => 0.0,
                    false => f64::from(rng.random_range(-size..=size)),
                });
                if vector != [0.0; 3] {
                    break vector.map(|x| x / dot(vector, vector).sqrt());
                }
            };
            for _ in 0..300 {
                let (axis, cos) = (direction(&mut rng), rng.random_range(0.01..0.999));
                let mut left = vec![u64::MAX; cells.words()];
                cells.remove(&mut left, &Cone::inside(axis, cos).unwrap());
                let around = Cone::around(axis, (1.0 - cos * cos).sqrt());
                for probe in (0..60).map(|_| direction(&mut rng)) {
                    let ((word, bit), is_within) = (cells.cell_of(probe), dot(axis, probe) >= cos);
                    removed += usize::from(left[word] & bit == 0);
                    assert!(is_within || left[word] & bit != 0);
                    let mut single = vec![0; cells.words()];
                    single[word] = bit;
                    assert!(!is_within || around.is_none_or(|cone| cells.meets(&single, &cone)));
                }
            }
            assert!(removed > 2000, "{removed}");
        }
    }
}
