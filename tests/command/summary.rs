//! What a build says of its weight, and of greedy.

use crate::support::{Folder, rows};

#[test]
fn the_kept_weight_is_that_of_the_rows_written() {
    let folder = Folder::new();
    (folder.run("generate clique -n 40 --max-weight 50 -o graph")).ok();
    let weight = |text: &str| rows(text).iter().map(|row| row.2).sum::<f64>();
    let total = weight(&folder.read("graph"));
    for command in [
        "graph --stretch 9 --trials 3",
        "graph --engine differential",
        "graph --keep 100",
        "graph --directed",
        "backbone graph",
        "backbone graph --kind ultrametric",
        "backbone graph --kind ultrametric --directed",
    ] {
        let kept = weight(&folder.run(&format!("{command} -w 3 --report r.json")).ok());
        let report = folder.json("r.json");
        assert_eq!(report["kept_weight"], kept, "{command}");
        assert!((report["weight_share"].as_f64().unwrap() - kept / total).abs() < 1e-12);
    }
    let triangle = "a b 1000\nb c 500.5\na c 1499.5\nb a 7000\n";
    (folder.feed("- --stretch 2", triangle)).says(0, "weight: kept 1,500.5, 50.0% of the total\n");
    (folder.feed("- --points --stretch 2", "x,y\n0,0\n4,0\n4,3\n")).says(0, "weight: kept 7\n");
}

#[test]
fn one_line_recommends_greedy_where_clusters_were_the_default() {
    let folder = Folder::new();
    folder.run("generate clique -n 80 -o graph").ok();
    for (command, lines) in [
        ("graph", 1),
        ("graph --stretch 3", 1),
        ("graph --stretch 1", 1),
        ("distance graph --from 1", 1),
        ("graph --algorithm clusters", 0),
        ("graph --rounds 3", 0),
        ("graph --stretch 2.99", 0),
        ("graph -q", 0),
        ("backbone graph", 0),
    ] {
        let said = folder.run(command).says(0, "").stderr;
        assert_eq!(
            said.matches("--algorithm greedy keeps fewer edges").count(),
            lines,
            "{command}"
        );
    }
}
