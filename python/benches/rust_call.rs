//! The Rust call that `bench/run python` holds the package against.
//!
//! It takes a stretch and three files of raw columns. For each line of input it builds one spanner,
//! and prints the seconds, the bytes by which the peak rose over the memory before, and the edges kept.

use std::error::Error;
use std::time::Instant;

use spanflow::{Algorithm, Edges, Options};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn column<T>(path: &str, decode: fn([u8; 8]) -> T) -> Result<Vec<T>> {
    let bytes = std::fs::read(path)?;
    Ok(bytes.as_chunks().0.iter().copied().map(decode).collect())
}

fn peak_bytes() -> Result<u64> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let mut words = status
        .split_whitespace()
        .skip_while(|&word| word != "VmHWM:");
    Ok(1024 * words.nth(1).ok_or("no peak")?.parse::<u64>()?)
}

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().collect();
    let [_, stretch, u, v, w, ..] = &arguments[..] else {
        return Err("usage: rust_call STRETCH SOURCES TARGETS WEIGHTS".into());
    };
    let (u, v) = (
        column(u, i64::from_ne_bytes)?,
        column(v, i64::from_ne_bytes)?,
    );
    let w = column(w, f64::from_ne_bytes)?;
    let options = Options::stretch(stretch.parse()?).with_algorithm(Algorithm::Greedy);
    for _ in std::io::stdin().lines() {
        // This sets the peak to the present size.
        std::fs::write("/proc/self/clear_refs", "5")?;
        let (before, start) = (peak_bytes()?, Instant::now());
        let kept = Edges::from_columns(&u, &v, &w)?.spanner(&options)?.kept;
        let seconds = start.elapsed().as_secs_f64();
        println!("{seconds} {} {}", peak_bytes()? - before, kept.len());
    }
    Ok(())
}
