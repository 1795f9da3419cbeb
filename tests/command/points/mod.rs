//! `--points`, against greedy on all pairs with lengths that are worked out here.

mod jobs;
mod outputs;
mod reading;

use rand::Rng;

use crate::oracle::{Row, naive_greedy, rng};
use crate::support::{Folder, rows};

type Point = Vec<f64>;

/// Points in a cube around the origin.
fn scattered(count: usize, dimensions: usize, seed: u64) -> Vec<Point> {
    let mut random = rng(seed);
    let mut point = |_| Vec::from_iter((0..dimensions).map(|_| random.random_range(-50.0..50.0)));
    (0..count).map(&mut point).collect()
}

/// Latitudes and longitudes all over the globe.
fn on_the_globe(count: usize, seed: u64) -> Vec<Point> {
    let spread = |point: Point| vec![1.7 * point[0], 3.6 * point[1]];
    scattered(count, 2, seed).into_iter().map(spread).collect()
}

fn straight(a: &[f64], b: &[f64]) -> f64 {
    let squares = a.iter().zip(b).map(|(x, y)| (x - y) * (x - y));
    squares.sum::<f64>().sqrt()
}

/// The haversine formula, with the Earth's mean radius.
fn great_circle(a: &[f64], b: &[f64]) -> f64 {
    let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
    let cosines = a[0].to_radians().cos() * b[0].to_radians().cos();
    let share = haversine(a[0] - b[0]) + cosines * haversine(a[1] - b[1]);
    2.0 * 6371.0 * share.sqrt().asin()
}

fn all_pairs(points: &[Point], length: fn(&[f64], &[f64]) -> f64) -> Vec<Row> {
    let pairs = (0..points.len()).flat_map(|u| (u + 1..points.len()).map(move |v| (u, v)));
    Vec::from_iter(pairs.map(|(u, v)| (u as u64, v as u64, length(&points[u], &points[v]))))
}

/// A line for each point.
fn table(points: &[Point], line: impl Fn(usize, &[f64]) -> String) -> String {
    let lines = points.iter().enumerate();
    lines
        .map(|(index, point)| line(index, point) + "\n")
        .collect()
}

/// With the bare coordinates in the file `points`.
fn folder_of(points: &[Point]) -> Folder {
    let folder = Folder::new();
    let words = |_, point: &[f64]| Vec::from_iter(point.iter().map(f64::to_string)).join(" ");
    folder.write("points", &table(points, words));
    folder
}

/// The edge list is in order, and is the greedy spanner of `pairs`.
#[track_caller]
fn assert_greedy(edge_list: &str, pairs: &[Row], stretch: f64) {
    let (found, expected) = (rows(edge_list), naive_greedy(pairs, stretch));
    let ends = Vec::from_iter(found.iter().map(|&(u, v, _)| (u, v)));
    assert_eq!(ends, Vec::from_iter(expected.keys().copied()));
    for (row, length) in found.iter().zip(expected.values()) {
        assert!(
            (row.2 - length).abs() <= 1e-9 * length,
            "{row:?} is not {length} long"
        );
    }
}
