//! Outputs that would destroy an input or each other.

use crate::support::{Folder, finish};

const GRAPH: &str = "1 2 2\n2 3 3\n1 3 9\n";
/// A graph that would pass for an earlier report.
const JSON: &str = r#"{"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 1, "target": 2}]}"#;

fn folder() -> Folder {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("parts")).unwrap();
    for name in ["graph", "other", "parts/a.txt"] {
        folder.write(name, GRAPH);
    }
    folder.write("graph.json", JSON);
    folder.write("hosts", "localhost:2101\n");
    std::fs::hard_link(folder.path("graph"), folder.path("hard")).unwrap();
    #[cfg(unix)]
    std::os::unix::fs::symlink("graph", folder.path("soft")).unwrap();
    folder
}

#[test]
fn a_side_output_never_replaces_an_input() {
    let folder = folder();
    let names = folder.names();
    for arguments in [
        "graph --report graph",
        "graph --detours ./parts/../graph",
        "graph --detours hard",
        #[cfg(unix)]
        "soft --detours graph",
        #[cfg(unix)]
        "graph --detours soft",
        "parts --detours parts/a.txt",
        "graph.json --report graph.json",
        "graph -h hosts --detours hosts",
        "graph -h hosts -o hosts",
        "backbone graph --detours graph -o out",
        "verify graph other --stretch 2 --report other",
        "verify graph.json graph.json --stretch 2 --report graph.json",
        "distance graph --all -o graph",
        "distance graph --pairs other -o other",
    ] {
        folder.run(arguments).says(2, "it is an input");
    }
    let mut redirected = folder.command("sh");
    let script = r#"exec "$0" - --detours graph -o out < graph"#;
    redirected.args(["-c", script, env!("CARGO_BIN_EXE_spanflow")]);
    finish(redirected, "").says(2, "it is an input");
    for name in ["graph", "other", "parts/a.txt"] {
        assert_eq!(folder.read(name), GRAPH);
    }
    assert_eq!(
        (folder.read("graph.json"), folder.names()),
        (JSON.to_owned(), names)
    );
}

#[test]
fn two_outputs_never_share_a_file() {
    let folder = folder();
    for arguments in [
        "graph -o new --report ./new",
        "graph -o out --detours new --report parts/../new",
        "graph -o out.txt --parts --report out.part-00000-of-00001.txt",
        "distance graph --all -o new --report new",
    ] {
        folder.run(arguments).says(2, "cannot go to the same place");
    }
    #[cfg(unix)]
    folder
        .run("graph -o /dev/null --detours /dev/null --report /dev/null")
        .ok();
}

#[test]
fn a_report_replaces_only_json() {
    let folder = folder();
    for arguments in ["--report graph", "graph --report other"] {
        folder.run(arguments).says(2, "something other than JSON");
    }
    assert_eq!(folder.read("other"), GRAPH);
    folder.write("empty", "");
    for name in ["empty", "empty", "r.json.gz", "r.json.gz"] {
        folder.run(&format!("graph --report {name}")).ok();
    }
    assert_eq!(folder.json("empty")["edges"], 3);
}

#[test]
fn a_spanner_may_take_the_place_of_its_graph() {
    let folder = folder();
    folder.run("other --stretch 1.5 -o other").ok();
    assert_eq!(folder.read("other"), "1 2 2\n2 3 3\n");
}
