//! Points on several processes.

use crate::support::{Cluster, Process};

#[test]
fn points_give_the_same_bytes_on_several_processes() {
    let cluster = Cluster::new(2);
    // A lattice has many ties, which the ids break.
    let row = |at: u32| format!("p{},{},{}\n", at * 37 % 120, at / 12, at % 12);
    let table = format!("name,lat,lon\n{}", String::from_iter((0..120).map(row)));
    cluster.write("points.csv", &table);
    let (flags, hosts) = ("--points --id name --stretch 1.5", "-w 2 -h hosts --launch");
    for run in [
        "points.csv --verify",
        "distance points.csv --from p7",
        "inspect points.csv --points",
    ] {
        let run = match run.starts_with("inspect") {
            true => run.to_owned(),
            false => format!("{run} {flags}"),
        };
        cluster.assert_as_alone(&[cluster.alone(&format!("{run} {hosts}"))], &run);
    }
    let mut launcher = Process::start(&mut cluster.command(&format!("- {flags} {hosts}")));
    launcher.feed(&table);
    let piped = launcher.wait();
    cluster.write("network.txt", piped.output());
    cluster.assert_as_alone(&[piped], &format!("points.csv {flags}"));

    let verified = cluster.alone(&format!("verify points.csv network.txt {flags} {hosts}"));
    assert!(
        verified.stderr.contains("holds for all 7,140 pairs"),
        "{}",
        verified.stderr
    );
    cluster.write("points.csv", &format!("{table}far,95,0\n"));
    let refused = cluster.alone(&format!("points.csv {flags} {hosts}"));
    refused.assert_failed(2, &["line 122", "swapped"]);
}
