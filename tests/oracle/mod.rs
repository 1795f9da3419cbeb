//! Graph families, and a plain Dijkstra that shares no code with the product.
#![allow(dead_code)]

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};

pub type Row = (u64, u64, f64);

pub fn rng(seed: u64) -> StdRng {
    StdRng::seed_from_u64(seed)
}

/// The lightest weight of each pair, without loops.
pub fn simple(rows: &[Row]) -> BTreeMap<(u64, u64), f64> {
    let mut edges = BTreeMap::new();
    for &(u, v, w) in rows.iter().filter(|row| row.0 != row.1) {
        let lightest = edges.entry((u.min(v), u.max(v))).or_insert(w);
        *lightest = w.min(*lightest);
    }
    edges
}

#[derive(Default)]
pub struct Graph(BTreeMap<u64, Vec<(u64, f64)>>);

impl Graph {
    pub fn of(rows: &[Row]) -> Self {
        Self::new(rows, false)
    }

    pub fn new(rows: &[Row], directed: bool) -> Self {
        let mut graph = Self::default();
        rows.iter().for_each(|&row| graph.add(row, directed));
        graph
    }

    pub fn add(&mut self, (u, v, w): Row, directed: bool) {
        self.0.entry(u).or_default().push((v, w));
        if !directed {
            self.0.entry(v).or_default().push((u, w));
        }
    }

    /// The distances from `source` that are at most `limit`.
    pub fn within(&self, source: u64, limit: f64) -> BTreeMap<u64, f64> {
        self.search(source, limit, |d, w| d + w)
    }

    /// The least weight that a path from `source` to each vertex can have as its heaviest.
    pub fn bottlenecks(&self, source: u64) -> BTreeMap<u64, f64> {
        self.search(source, f64::INFINITY, f64::max)
    }

    fn search(&self, source: u64, limit: f64, extend: fn(f64, f64) -> f64) -> BTreeMap<u64, f64> {
        let (mut settled, mut best) = (BTreeMap::new(), BTreeMap::new());
        let mut heap = BinaryHeap::from([Reverse((0u64, source))]);
        while let Some(Reverse((bits, u))) = heap.pop() {
            let d = f64::from_bits(bits);
            if d <= limit && !settled.contains_key(&u) {
                settled.insert(u, d);
                for &(v, w) in self.0.get(&u).into_iter().flatten() {
                    let further = extend(d, w);
                    if further <= limit && best.get(&v).is_none_or(|&known| further < known) {
                        best.insert(v, further);
                        heap.push(Reverse((further.to_bits(), v)));
                    }
                }
            }
        }
        settled
    }

    pub fn distances(&self, source: u64) -> BTreeMap<u64, f64> {
        self.within(source, f64::INFINITY)
    }
}

/// For each edge of `graph`, its ends' distance in `spanner` over its weight.
pub fn stretches(graph: &[Row], spanner: &[Row]) -> Vec<f64> {
    let spanner = Graph::of(spanner);
    let mut from = (None, BTreeMap::new());
    let stretch = |((u, v), w): ((u64, u64), f64)| {
        if from.0 != Some(u) {
            from = (Some(u), spanner.distances(u));
        }
        let d = from.1.get(&v).copied().unwrap_or(f64::INFINITY);
        if d == w { 1.0 } else { d / w }
    };
    simple(graph).into_iter().map(stretch).collect()
}

#[track_caller]
pub fn assert_spanner(graph: &[Row], spanner: &[Row], stretch: f64, case: &str) {
    let edges = simple(graph);
    assert_eq!(
        simple(spanner).len(),
        spanner.len(),
        "{case}: a loop or a repeated pair"
    );
    for &(u, v, w) in spanner {
        assert_eq!(
            edges.get(&(u.min(v), u.max(v))),
            Some(&w),
            "{case}: {u} {v} {w} is not the lightest row"
        );
    }
    let worst = stretches(graph, spanner).into_iter().fold(0.0, f64::max);
    assert!(
        worst <= stretch * (1.0 + 1e-12),
        "{case}: stretch {worst} exceeds {stretch}"
    );
}

pub fn select(rows: &[Row], kept: &[usize]) -> Vec<Row> {
    kept.iter().map(|&i| rows[i]).collect()
}

pub fn vertices(rows: &[Row]) -> BTreeSet<u64> {
    rows.iter().flat_map(|row| [row.0, row.1]).collect()
}

pub fn random_pairs(n: u64, m: usize, rng: &mut StdRng) -> Vec<(u64, u64)> {
    (0..m)
        .map(|_| (rng.random_range(0..n), rng.random_range(0..n)))
        .collect()
}

pub fn clique(n: u64) -> Vec<(u64, u64)> {
    (0..n).flat_map(|u| (0..u).map(move |v| (u, v))).collect()
}

pub fn grid(side: u64) -> Vec<(u64, u64)> {
    let cells = (0..side * side).flat_map(|u| [(u, u + 1), (u, u + side)]);
    cells
        .filter(|&(u, v)| v < side * side && (v != u + 1 || v % side != 0))
        .collect()
}

/// Points and lines of the affine plane over a prime field: dense for its girth of 6.
pub fn incidences(q: u64) -> Vec<(u64, u64)> {
    let triples = (0..q * q * q).map(|i| (i % q, i / q % q, i / q / q));
    triples
        .map(|(x, a, b)| (x * q + (a * x + b) % q, q * q + a * q + b))
        .collect()
}

pub fn unweighted(pairs: Vec<(u64, u64)>) -> Vec<Row> {
    pairs.into_iter().map(|(u, v)| (u, v, 1.0)).collect()
}

pub const SHAPES: u64 = 8;
pub const WEIGHTINGS: u64 = 7;

/// A small graph. Consecutive seeds go through every shape with every kind of weight.
pub fn family(seed: u64) -> Vec<Row> {
    let mut rng = rng(seed);
    let n = rng.random_range(20..70);
    let mut pairs = match seed % SHAPES {
        0 => clique(n / 2),
        1 => (1..n)
            .map(|leaf| (0, leaf))
            .chain(random_pairs(n, 30, &mut rng))
            .collect(),
        2 => grid(n / 8 + 2),
        3 => incidences(5),
        4 => random_pairs(n, 8 * n as usize, &mut rng),
        // Disconnected, and sparse.
        5 => random_pairs(n, 2 * n as usize, &mut rng)
            .into_iter()
            .map(|(u, v)| (u + u % 2 * n, v + u % 2 * n))
            .collect(),
        // Mostly parallel edges and loops.
        6 => random_pairs(9, 300, &mut rng),
        // Hubs, with sparse 64-bit ids.
        _ => {
            let id = |v: u64| v.wrapping_mul(0x9e37_79b9_7f4a_7c15);
            random_pairs(n, 400, &mut rng)
                .into_iter()
                .map(|(u, v)| (id(u * u / n / 2), id(v)))
                .collect()
        }
    };
    pairs.shuffle(&mut rng);
    let mut weight = || match seed % WEIGHTINGS {
        0 => 1.0,
        1 => f64::from(rng.random_range(1..4)),
        2 => f64::from(rng.random_range(0..3)),
        3 => f64::from(rng.random_range(1..1000)),
        4 => rng.random::<f64>(),
        // Sums that round either way around their limits.
        5 => f64::from(rng.random_range(1..8)) / 10.0,
        _ => 10f64.powf(rng.random_range(-12.0..12.0)),
    };
    pairs.into_iter().map(|(u, v)| (u, v, weight())).collect()
}

/// Each point of a square joined to those near it, weighted by distance.
pub fn geometric(n: u64, radius: f64, rng: &mut StdRng) -> Vec<Row> {
    let points: Vec<(f64, f64)> = (0..n).map(|_| (rng.random(), rng.random())).collect();
    let row = |(u, v): (u64, u64)| {
        let (p, q) = (points[u as usize], points[v as usize]);
        (u, v, f64::hypot(p.0 - q.0, p.1 - q.1))
    };
    clique(n)
        .into_iter()
        .map(row)
        .filter(|row| row.2 < radius)
        .collect()
}

/// The index of the first of the lightest rows of each pair, without loops, in rising order.
pub fn distinct(rows: &[Row], directed: bool) -> Vec<usize> {
    let mut best = BTreeMap::new();
    for (i, &(u, v, w)) in rows.iter().enumerate().filter(|(_, row)| row.0 != row.1) {
        let pair = if directed {
            (u, v)
        } else {
            (u.min(v), u.max(v))
        };
        let known = best.entry(pair).or_insert(i);
        if w < rows[*known].2 {
            *known = i;
        }
    }
    let mut indices: Vec<usize> = best.into_values().collect();
    indices.sort();
    indices
}

/// The rows that have no path within `limit(weight)` among those kept before them in greedy's order.
pub fn one_by_one(rows: &[Row], directed: bool, limit: impl Fn(f64) -> f64) -> Vec<usize> {
    let mut indices = distinct(rows, directed);
    let mut degrees: BTreeMap<u64, usize> = BTreeMap::new();
    for end in indices.iter().flat_map(|&i| [rows[i].0, rows[i].1]) {
        *degrees.entry(end).or_default() += 1;
    }
    indices.sort_by_key(|&i| {
        let (u, v, w) = rows[i];
        (
            w.to_bits(),
            Reverse(degrees[&u].max(degrees[&v])),
            u.min(v),
            u.max(v),
        )
    });
    let mut so_far = Graph::default();
    indices.retain(|&i| {
        let (u, v, w) = rows[i];
        let (u, v) = if directed {
            (u, v)
        } else {
            (u.min(v), u.max(v))
        };
        let needed = !so_far.within(u, limit(w)).contains_key(&v);
        if needed {
            so_far.add((u, v, w), directed);
        }
        needed
    });
    indices.sort();
    indices
}

/// The greedy spanner, one edge after another.
pub fn naive_greedy(rows: &[Row], stretch: f64) -> BTreeMap<(u64, u64), f64> {
    simple(&select(
        rows,
        &one_by_one(rows, false, |w| (stretch * w).min(f64::MAX)),
    ))
}
