//! Shrinks edges in memory in several ways, and asks distances of the result.
//!
//! `cargo run --release --example in_memory`

use spanflow::{Algorithm, BackboneKind, BackboneOptions, Error, Options, Oracle};

fn main() -> Result<(), Error> {
    // Every pair of 400 points on a spiral, weighted by distance.
    let point = |i: u32| {
        (
            f64::from(i).sqrt() * f64::from(i).cos(),
            f64::from(i).sqrt() * f64::from(i).sin(),
        )
    };
    let length = |u: u32, v: u32| f64::hypot(point(u).0 - point(v).0, point(u).1 - point(v).1);
    let edges: Vec<(u32, u32, f64)> = (0..400)
        .flat_map(|u| (0..u).map(move |v| (u, v, length(u, v))))
        .collect();

    let spanner = spanflow::spanner(&edges, &Options::stretch(5.0))?;
    println!(
        "clusters keep {} of {} edges; the first is {:?}",
        spanner.kept.len(),
        edges.len(),
        edges[spanner.kept[0]]
    );

    let budgeted = spanflow::spanner(&edges, &Options::keep(1000).with_detours(true))?;
    let detour = &budgeted.detours[0];
    println!(
        "{} edges give stretch {}; {:?} is replaced by {} of them",
        budgeted.kept.len(),
        budgeted.stretch_bound,
        edges[detour.edge],
        detour.route.len()
    );

    let options = BackboneOptions::new().with_kind(BackboneKind::Ultrametric);
    println!(
        "the ultrametric backbone has {} edges",
        spanflow::backbone(&edges, &options)?.kept.len()
    );

    let mut exact = Oracle::new(&edges, &Options::stretch(1.0))?;
    println!("from 3 to 399 is exactly {:.2}", exact.distance(&3, &399)?);

    let mut oracle = Oracle::new(
        &edges,
        &Options::stretch(1.2).with_algorithm(Algorithm::Greedy),
    )?;
    println!(
        "from 3 to 399 is {:.2} directly, and {:.2} in a greedy spanner",
        length(3, 399),
        oracle.distance(&3, &399)?
    );
    println!(
        "the route is {:?}",
        oracle.path(&3, &399)?.unwrap_or_default()
    );
    Ok(())
}
