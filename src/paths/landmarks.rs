//! Upper bounds on distances that need no search.
//!
//! Each of several layers cuts the network into balls, and labels a vertex with its ball's centre
//! and its distance from there. Two vertices with a centre in common are no further apart than
//! their distances add up to. The balls' radius follows the limit being tested, so an expander gets
//! one giant ball and a geometric graph many small ones, with no setting to choose.

use bytemuck::{Pod, Zeroable};
use prefetch_index::prefetch_index;

use super::network::Network;
use super::queue::{Group, Popped, Queue};
use super::search::Rounding;
use crate::error::Result;
use crate::graph::hash::spread;
use crate::runtime::comm::Comm;

pub(crate) const LAYERS: usize = 16;
/// The layers' radii, as parts of the limit. Up to a half, all pairs in a ball are within it.
const RADII: [f64; 4] = [0.6, 0.75, 0.5, 0.9];
const UNCLAIMED: u32 = u32::MAX;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Mark {
    centre: u32,
    /// Rounded up.
    distance: f32,
}

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Marks {
    centres: [u32; LAYERS],
    distances: [f32; LAYERS],
}

/// Bounds stay true as the network grows, and only get less tight.
#[derive(Default)]
pub(crate) struct Landmarks {
    marks: Vec<Marks>,
}

impl Landmarks {
    /// Labels the network anew for limits near `limit`. The workers share out the layers.
    pub async fn refresh(&mut self, comm: &Comm, network: &Network, limit: f64) -> Result<()> {
        let blank = Marks {
            centres: [0; LAYERS],
            distances: [0.0; LAYERS],
        };
        self.marks.resize(network.vertices(), blank);
        let mut hubs: Vec<u32> = (0..network.vertices() as u32).collect();
        let by_degree = |&vertex: &u32| (std::cmp::Reverse(network.degree(vertex)), vertex);
        if hubs.len() > LAYERS {
            hubs.select_nth_unstable_by_key(LAYERS, by_degree);
            hubs.truncate(LAYERS);
        }
        for first in (0..LAYERS).step_by(comm.peers()) {
            let own = Some(first + comm.index()).filter(|&layer| layer < LAYERS);
            let own = own.map(|layer| balls(network, layer, hubs[layer % hubs.len()], limit));
            let layers = comm
                .exchange(vec![own.unwrap_or_default(); comm.peers()])
                .await?;
            for (vertex, marks) in self.marks.iter_mut().enumerate() {
                for (layer, theirs) in (first..LAYERS).zip(&layers) {
                    (marks.centres[layer], marks.distances[layer]) =
                        (theirs[vertex].centre, theirs[vertex].distance);
                }
            }
        }
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.marks.is_empty()
    }

    /// A number that nearby vertices tend to share.
    pub fn region(&self, vertex: u32) -> u32 {
        self.marks
            .get(vertex as usize)
            .map_or(0, |marks| marks.centres[3])
    }

    /// Says that [`Self::bound`] will soon be asked about a vertex.
    #[inline]
    pub fn expect(&self, vertex: u32) {
        let marks = &self.marks[vertex as usize];
        prefetch_index(marks.centres.as_slice(), 0);
        prefetch_index(marks.distances.as_slice(), 0);
    }

    /// The length of some path between two vertices, or infinity.
    #[inline]
    pub fn bound(&self, a: u32, b: u32, rounding: Rounding) -> f64 {
        let (a, b) = (&self.marks[a as usize], &self.marks[b as usize]);
        let mut least = [f32::INFINITY; 4];
        for layer in 0..LAYERS {
            let sum = a.distances[layer] + b.distances[layer];
            let sum = if a.centres[layer] == b.centres[layer] {
                sum
            } else {
                f32::INFINITY
            };
            least[layer % 4] = if sum < least[layer % 4] {
                sum
            } else {
                least[layer % 4]
            };
        }
        let least = f64::from(
            least
                .into_iter()
                .fold(f32::INFINITY, |x, y| if y < x { y } else { x }),
        );
        let exact = rounding.error == 0.0 && least < f64::from(1 << f32::MANTISSA_DIGITS);
        if exact {
            least
        } else {
            least * (1.0 + f64::from(f32::EPSILON))
        }
    }
}

/// One layer: a ball around `first`, and then one around each vertex that is still left out.
fn balls(network: &Network, layer: usize, first: u32, limit: f64) -> Vec<Mark> {
    let vertices = network.vertices();
    let radius = limit * RADII[layer % RADII.len()];
    let mut marks = vec![(UNCLAIMED, 0.0f64); vertices];
    let (mut queue, mut group) = (Queue::new(), Group::default());
    let scattered =
        (0..vertices as u64 / 4).map(|i| spread((layer as u64) << 32 | i, vertices) as u32);
    for centre in std::iter::once(first)
        .chain(scattered)
        .chain(0..vertices as u32)
    {
        if marks[centre as usize].0 != UNCLAIMED {
            continue;
        }
        marks[centre as usize] = (centre, 0.0);
        queue.reset(radius);
        queue.push(0.0, centre);
        while let Some(group) = queue.pop_group(network, &marks, |mark| mark.1, &mut group) {
            for &Popped { distance, arcs, .. } in group {
                for arc in arcs
                    .iter()
                    .take_while(|arc| distance + arc.weight <= radius)
                {
                    let (mark, further) = (&mut marks[arc.to as usize], distance + arc.weight);
                    if (mark.0 == UNCLAIMED) | (mark.0 == centre) & (further < mark.1) {
                        *mark = (centre, further);
                        network.expect(arc.to);
                        queue.push(further, arc.to);
                    }
                }
            }
        }
    }
    let round_up = |exact: f64| {
        if f64::from(exact as f32) < exact {
            (exact as f32).next_up()
        } else {
            exact as f32
        }
    };
    marks
        .into_iter()
        .map(|(centre, distance)| Mark {
            centre,
            distance: round_up(distance),
        })
        .collect()
}
