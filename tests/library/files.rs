//! The library reads and writes files as the command does.

use std::path::Path;
use std::process::Command;

use spanflow::{Algorithm, Format, GraphFile, Options, Phase, ReadOptions};

use crate::monitor::assert_monitored;
use crate::oracle::*;

fn command(arguments: &str, input: &Path, output: &Path) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_spanflow"));
    command
        .args(arguments.split(' '))
        .arg(input)
        .arg("-o")
        .arg(output);
    assert!(command.status().unwrap().success());
}

fn assert_as_the_command(input: &Path, extensions: &[&str]) {
    let folder = tempfile::tempdir().unwrap();
    let file = GraphFile::read(input, &ReadOptions::new().with_threads(3)).unwrap();
    for (algorithm, name) in [
        (Algorithm::Clusters, "clusters"),
        (Algorithm::Greedy, "greedy"),
    ] {
        let built = file
            .edges()
            .spanner(&Options::stretch(5.0).with_algorithm(algorithm))
            .unwrap();
        for extension in extensions {
            let [ours, theirs] =
                ["ours", "theirs"].map(|name| folder.path().join(name).with_extension(extension));
            file.write(&built.kept, &ours).unwrap();
            command(
                &format!("-q --stretch 5 --algorithm {name}"),
                input,
                &theirs,
            );
            assert!(
                std::fs::read(ours).unwrap() == std::fs::read(theirs).unwrap(),
                "{input:?} {name} {extension}"
            );
        }
    }
}

#[test]
fn numbers_names_and_attributes_come_out_as_from_the_command() {
    let folder = tempfile::tempdir().unwrap();
    let pairs = random_pairs(200, 3000, &mut rng(2));
    let names: [fn(u64) -> String; 3] = [
        |v| format!("{v}"),
        |v| format!("stop {v}"),
        |v| format!("{}{}", v / 2, [".0", ""][v as usize % 2]),
    ];
    for name in names {
        let row =
            |&(u, v): &(u64, u64)| format!("{},{},{}.50,n{u}\n", name(u), name(v), (u + v) % 3);
        let path = folder.path().join("graph.csv");
        std::fs::write(
            &path,
            "from,to,cost,note\n".to_owned() + &pairs.iter().map(row).collect::<String>(),
        )
        .unwrap();
        assert_as_the_command(&path, &["csv", "gml"]);
    }
}

#[test]
#[ignore = "needs ../shared/graphs"]
fn public_graphs_come_out_as_from_the_command() {
    let shared = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/graphs");
    for name in [
        "rome99.gr",
        "lesmis.graph",
        "netscience.gml",
        "marvel-network.graphml",
        "senate-edges.parquet",
        "example-undirected.e",
    ] {
        assert_as_the_command(
            &shared.join(name),
            &[name.rsplit('.').next().unwrap(), "csv"],
        );
    }
}

#[test]
fn errors_and_notices_name_methods_and_no_flags() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("graph.csv");
    let read = |text: &str, options: &ReadOptions| {
        std::fs::write(&path, text).unwrap();
        GraphFile::read(&path, options)
    };
    let plain = ReadOptions::new();
    for (text, options, advice) in [
        (
            "from,to,a,b\n1,2,3,4\n",
            &plain,
            "pass `with_weight(NAME)` or `with_unweighted(true)`",
        ),
        (
            "from,to,cost\n1,2,3\n2,3,\n",
            &plain,
            "line 3: the weight is missing; pass `with_missing_weight(Skip)`",
        ),
        (
            "from,to\n1,2\n",
            &plain.clone().with_weight("km"),
            "`with_weight(km)`: there is no such column",
        ),
        (
            "from,to,cost\n1,2,‹x›\n",
            &plain,
            "the weight `‹x›` is not a number",
        ),
    ] {
        let error = read(text, options).unwrap_err();
        assert!(
            error.to_string().contains(advice) && !format!("{error:?}").contains("--"),
            "{error}"
        );
    }
    let file = read("from,to,cost,weight\n1,2,3,4\n", &plain).unwrap();
    assert!(file.notices()[0].ends_with("`with_weight` chooses another"));
    let balls = Options::k(2).with_algorithm(Algorithm::Balls);
    assert!(
        !file
            .edges()
            .spanner(&balls)
            .unwrap_err()
            .to_string()
            .contains("--")
    );
    assert_eq!(
        file.write(&[1], folder.path().join("out"))
            .unwrap_err()
            .edge(),
        Some(1)
    );
}

#[test]
fn a_cancelled_write_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let [input, output] = ["in.txt", "out"].map(|name| folder.path().join(name));
    std::fs::write(&input, "1 2\n2 3\n").unwrap();
    assert_monitored(&[Phase::Reading, Phase::Writing], |monitor| {
        let _ = std::fs::remove_file(&output);
        let file = GraphFile::read(&input, &ReadOptions::new().with_monitor(monitor))?;
        file.write_as(&[1, 1], &output, Format::Csv)?;
        assert_eq!(
            std::fs::read_to_string(&output).unwrap(),
            "source,target\n2,3\n"
        );
        Ok(())
    });
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn a_file_is_directed_or_not_as_it_was_read() {
    let folder = tempfile::tempdir().unwrap();
    let (path, out) = (folder.path().join("g.net"), folder.path().join("s.txt"));
    std::fs::write(
        &path,
        "*Vertices 3\n*Edges\n1 2 1\n*Arcs\n2 3 0.5\n1 3 0.25\n3 1 0\n",
    )
    .unwrap();
    let options = ReadOptions::new().with_transform(spanflow::Transform::Inverse);
    let file = GraphFile::read(&path, &options.clone().with_directed(true)).unwrap();
    assert_eq!(
        (file.edges().len(), file.edge(1), file.edge(2)),
        (4, Some(("2", "1", 1.0)), Some(("2", "3", 2.0)))
    );
    let built = file.edges().spanner(&Options::stretch(5.0)).unwrap();
    file.write(&built.kept, &out).unwrap();
    assert_eq!(
        std::fs::read_to_string(out).unwrap(),
        "1 2 1\n2 1 1\n2 3 0.5\n"
    );

    let file = GraphFile::read(&path, &options).unwrap();
    let error = file
        .edges()
        .spanner(&Options::default().with_directed(true))
        .unwrap_err();
    assert!(
        error
            .to_string()
            .ends_with("read it with `with_directed(true)`"),
        "{error}"
    );
}
