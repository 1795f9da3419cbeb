//! Seeded graphs for trying things out. All are made in constant memory.

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::error::{Error, Result};
use crate::graph::hash::mix;
use crate::io::options::WriteOptions;

pub(crate) const DEFAULT_SEED: u64 = 1;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub(crate) enum Family {
    /// Exactly --edges distinct pairs, chosen at random
    #[value(alias = "random", alias = "gnm")]
    Uniform,
    /// Heavy-tailed, with the Graph500 probabilities; some rows repeat or are loops
    Rmat,
    /// Every pair
    #[value(alias = "complete")]
    Clique,
    /// Vertex 0 joined to all others
    Star,
    /// A square lattice, filled row by row
    Grid,
    /// One ring
    Cycle,
}

/// The rows of one graph.
pub(crate) struct Recipe {
    pub family: Family,
    pub vertices: u64,
    /// For the random families; by default ten to a vertex.
    pub edges: Option<u64>,
    /// Weights are whole numbers from 1 to this.
    pub max_weight: Option<u64>,
    pub seed: u64,
}

/// The dense graph that is built when there is no input, as an edge list.
pub(super) fn example_graph(is_weighted: bool) -> Result<Vec<u8>> {
    let recipe = Recipe {
        family: Family::Uniform,
        vertices: 4000,
        edges: Some(2_000_000),
        max_weight: is_weighted.then_some(1_000_000),
        seed: DEFAULT_SEED,
    };
    let mut text = Vec::new();
    recipe.for_each(|u, v, weight| {
        for number in [u, v].into_iter().chain(weight) {
            text.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
            text.push(b' ');
        }
        text.pop();
        text.push(b'\n');
        Ok(())
    })?;
    Ok(text)
}

impl Recipe {
    pub fn write(&self, output: &WriteOptions) -> Result<()> {
        let mut writer = output.record_writer(self.max_weight.is_some())?;
        let mut digits = [itoa::Buffer::new(); 3];
        self.for_each(|u, v, weight| {
            let [first, second, third] = &mut digits;
            writer.push(
                first.format(u).as_bytes(),
                second.format(v).as_bytes(),
                third.format(weight.unwrap_or(1)).as_bytes(),
            )
        })?;
        writer.commit().map(drop)
    }

    /// Calls `row` with the ends and the weight of each row.
    fn for_each(&self, mut row: impl FnMut(u64, u64, Option<u64>) -> Result<()>) -> Result<()> {
        let n = self.vertices;
        let pairs = n * n.saturating_sub(1) / 2;
        if self.edges.is_some() && !matches!(self.family, Family::Uniform | Family::Rmat) {
            return Err(Error::options(
                "‹edges› is for the uniform and rmat families",
            ));
        }
        let edges = self.edges.unwrap_or(pairs.min(10 * n));
        if self.family == Family::Uniform && edges > pairs {
            return Err(Error::options(format!(
                "{n} vertices have only {pairs} pairs, fewer than ‹edges {edges}›"
            )));
        }
        let mut weights = StdRng::seed_from_u64(self.seed);
        let mut emit = |(u, v): (u64, u64)| {
            row(
                u,
                v,
                self.max_weight.map(|most| weights.random_range(1..=most)),
            )
        };
        // Going round the ring at each distance in turn meets every pair once.
        let pair = |index: u64| (index % n, (index % n + index / n + 1) % n);
        match self.family {
            Family::Uniform => {
                (0..edges).try_for_each(|i| emit(pair(shuffle(i, pairs, self.seed))))
            }
            Family::Rmat => {
                let mut rng = StdRng::seed_from_u64(mix(self.seed));
                let rename = |vertex: u64| shuffle(vertex, n, self.seed);
                (0..edges)
                    .map(|_| rmat_pair(&mut rng, n))
                    .try_for_each(|(u, v)| emit((rename(u), rename(v))))
            }
            Family::Clique => (0..n)
                .flat_map(|u| (u + 1..n).map(move |v| (u, v)))
                .try_for_each(emit),
            Family::Star => (1..n).map(|leaf| (0, leaf)).try_for_each(emit),
            Family::Cycle => (0..n.min(pairs)).map(pair).try_for_each(emit),
            Family::Grid => {
                let side = (n - 1).isqrt() + 1;
                let right = (0..n).map(|u| (u, u + 1)).filter(|&(_, v)| v % side != 0);
                right
                    .chain((0..n).map(|u| (u, u + side)))
                    .filter(|&(_, v)| v < n)
                    .try_for_each(emit)
            }
        }
    }
}

/// A seeded permutation of `0..size`: one of the next power of two, applied until it lands inside.
fn shuffle(mut index: u64, size: u64, seed: u64) -> u64 {
    let mask = size.next_power_of_two() - 1;
    let shift = mask.count_ones().div_ceil(2).max(1);
    loop {
        for round in 0..4 {
            let key = mix(mix(seed) ^ round);
            index = index.wrapping_add(key >> 7).wrapping_mul(key | 1) & mask;
            index ^= index >> shift;
        }
        if index < size {
            return index;
        }
    }
}

fn rmat_pair(rng: &mut StdRng, vertices: u64) -> (u64, u64) {
    loop {
        let (mut u, mut v) = (0, 0);
        for _ in 0..vertices.next_power_of_two().ilog2() {
            let draw: f32 = rng.random();
            u = 2 * u + u64::from(draw >= 0.76);
            v = 2 * v + u64::from((0.57..0.76).contains(&draw) || draw >= 0.95);
        }
        if u < vertices && v < vertices {
            return (u, v);
        }
    }
}
