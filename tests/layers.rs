//! The source's imports run one way.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// From the top. A file may import from its own layer and from later ones.
const LAYERS: [&str; 18] = [
    "cli::commands",
    "cli",
    "api",
    "io::points",
    "io::parallel",
    "io::files",
    "io::detect",
    "io::formats",
    "io::rows",
    "io::options",
    "io::format",
    "io::bytes",
    "spanners",
    "distances",
    "paths",
    "geometry",
    "graph",
    "runtime",
];

/// Each module's code, without its comments and its tests.
fn read(folder: &Path, prefix: &str, modules: &mut BTreeMap<String, String>) {
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        if path.is_dir() {
            read(&path, &format!("{prefix}{name}::"), modules);
        } else if !["lib", "main", "tests"].contains(&name) {
            let text = std::fs::read_to_string(&path).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            let lines = code.lines().filter(|line| !line.trim().starts_with("//"));
            let module = format!("{prefix}{name}");
            modules.insert(module.trim_end_matches("::mod").into(), lines.collect());
        }
    }
}

/// The paths that `text` begins with: several, if it has a list in braces.
fn paths(text: &str) -> Vec<String> {
    let end = text.find(|c: char| !(c.is_alphanumeric() || "_:".contains(c)));
    let (stem, rest) = text.split_at(end.unwrap_or(text.len()));
    match rest.strip_prefix('{').filter(|_| stem.ends_with("::")) {
        Some(list) => (list.split('}').next().unwrap().split(','))
            .map(|name| format!("{stem}{}", name.trim()))
            .collect(),
        None => vec![stem.into()],
    }
}

fn imports() -> BTreeMap<String, BTreeSet<String>> {
    let mut modules = BTreeMap::new();
    read(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("src"),
        "",
        &mut modules,
    );
    let of = |(module, code): (&String, &String)| {
        let mut found = BTreeSet::new();
        let is_inside = |c: char| c.is_alphanumeric() || "_:".contains(c);
        let starts = (code.char_indices()).filter(|&(at, _)| !code[..at].ends_with(is_inside));
        for path in starts.flat_map(|(at, _)| paths(&code[at..])) {
            let mut whole: Vec<&str> = module.split("::").collect();
            for part in path.split("::").filter(|_| path.contains("::")) {
                match part {
                    "crate" => whole.clear(),
                    "super" => drop(whole.pop()),
                    "self" => {}
                    _ => whole.push(part),
                }
            }
            let mut prefixes = (1..=whole.len()).rev().map(|n| whole[..n].join("::"));
            let file = prefixes.find(|prefix| modules.contains_key(prefix));
            assert!(
                file.is_some() || whole.is_empty() || module.starts_with("cli"),
                "{module} imports {path} by way of the crate's root"
            );
            found.extend(file.filter(|file| file != module));
        }
        (module.clone(), found)
    };
    modules.iter().map(of).collect()
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut left = imports();
    assert!(left["spanners::build"].contains("spanners::greedy"));
    loop {
        let before = left.clone();
        left.retain(|module, imported| {
            imported.iter().any(|other| before.contains_key(other))
                && before.values().any(|others| others.contains(module))
        });
        if left.len() == before.len() {
            break;
        }
    }
    assert!(left.is_empty(), "in a circle: {:?}", left.keys());
}

#[test]
fn no_layer_imports_from_one_above_it() {
    let layer = |module: &str| {
        let holds = |layer: &&str| format!("{module}::").starts_with(&format!("{layer}::"));
        LAYERS.iter().position(holds).unwrap_or(LAYERS.len())
    };
    // The command's root chooses among the commands.
    for (module, imported) in imports().into_iter().filter(|(module, _)| module != "cli") {
        for other in imported {
            assert!(layer(&module) <= layer(&other), "{module} imports {other}");
        }
    }
}

/// Beside these, the command may use what the crate's root makes public.
#[test]
fn the_command_reaches_the_library_through_its_entry_points() {
    let imports = imports();
    assert!(imports["cli::commands::build"].contains("api::pipeline"));
    for (module, imported) in imports
        .iter()
        .filter(|(module, _)| module.starts_with("cli"))
    {
        for other in imported {
            let top = other.split("::").next().unwrap();
            assert!(
                ["cli", "api", "advice", "error"].contains(&top),
                "{module} imports {other}"
            );
        }
    }
}
