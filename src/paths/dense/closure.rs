//! The metric closure of a graph, in the form that every process can hold: 5 bytes for each pair.
//!
//! It has a lower bound on each distance, and a *class* for each arc, which the caller chooses by the
//! arc's weight and its shortest detour.

use std::marker::PhantomData;
use std::sync::Arc;

use super::floyd_warshall::{Strip, detours};
use super::min_plus::SIDE;
use crate::error::Result;
use crate::graph::ids::Id;
use crate::paths::rounding::{least, round_down};
use crate::runtime::memory;
use crate::runtime::team::Team;

/// A row for each target, in strips of [`SIDE`] rows. First comes each worker's first strip, then each one's second.
type Matrix<T> = Vec<Arc<Vec<Vec<T>>>>;

pub(crate) struct Closure<V> {
    distances: Matrix<f32>,
    classes: Matrix<u8>,
    width: usize,
    ids: PhantomData<V>,
}

impl<V: Id> Closure<V> {
    /// What it takes to compute one, in units of search work. With AVX, 160 additions make a unit.
    pub fn cost(vertices: usize) -> f64 {
        let side = vertices.next_multiple_of(SIDE) as f64;
        side.powi(3) / 160.0 + side * side
    }

    /// For all workers' `arcs`, of which no two may be parallel. `progress` is told each part of the whole as it gets done.
    pub async fn of(
        team: &Team,
        vertices: usize,
        arcs: impl Iterator<Item = ([V; 2], f64)>,
        classify: impl Fn(f64, f64) -> u8,
        progress: &dyn Fn(f64) -> Result<()>,
    ) -> Result<Self> {
        // With the arcs reversed, the distances to one target make a row.
        let mut reversed =
            arcs.map(|([a, b], weight)| (b.index() as u32, a.index() as u32, weight));
        let mut strips = (detours(team, vertices, &mut reversed, progress).await?).into_iter();
        let mut closure = Self {
            distances: Vec::new(),
            classes: Vec::new(),
            width: vertices.next_multiple_of(SIDE),
            ids: PhantomData,
        };
        // A strip at a time, so that each takes the place of one that is done with.
        for _ in 0..vertices.div_ceil(SIDE * team.comm.peers()) {
            let own = strips.next().map(|strip| condensed(strip, &classify));
            let (distances, classes) = own.unwrap_or_default();
            (closure.distances).push(team.digest(distances, |parts| parts).await?);
            (closure.classes).push(team.digest(classes, |parts| parts).await?);
        }
        Ok(closure)
    }

    #[inline]
    fn row<'a, T>(&self, matrix: &'a Matrix<T>, target: V) -> &'a [T] {
        let (strip, workers) = (target.index() / SIDE, matrix[0].len());
        let strip = &matrix[strip / workers][strip % workers];
        &strip[target.index() % SIDE * self.width..][..self.width]
    }

    /// Tells how far at least each vertex is from `target`.
    #[inline]
    pub fn lower_bounds_to(&self, target: V) -> impl Fn(V) -> f64 {
        let row = self.row(&self.distances, target);
        move |vertex| row[vertex.index()].into()
    }

    #[inline]
    pub fn class(&self, [source, target]: [V; 2]) -> u8 {
        self.row(&self.classes, target)[source.index()]
    }
}

/// A strip's lower bounds and classes, row by row.
fn condensed(strip: Strip, classify: impl Fn(f64, f64) -> u8) -> (Vec<f32>, Vec<u8>) {
    let cells = strip.weights.len() * SIDE * SIDE;
    let (mut distances, mut classes) = (memory::with_capacity(cells), memory::with_capacity(cells));
    for row in 0..SIDE {
        let diagonal = distances.len() + strip.number * SIDE + row;
        for (weights, detours) in strip.weights.iter().zip(&strip.detours) {
            let cells = weights[row].iter().zip(&detours[row]);
            // A sum that overflowed here might not in another order, so no bound is infinite.
            let bound = |(&weight, &detour)| round_down(least(weight, detour)).min(f32::MAX);
            distances.extend(cells.clone().map(bound));
            classes.extend(cells.map(|(&weight, &detour)| classify(weight, detour)));
        }
        distances[diagonal] = 0.0;
    }
    (distances, classes)
}
