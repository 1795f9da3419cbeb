//! Running out of memory.

#![cfg(target_os = "linux")]

use crate::support::{Folder, finish};

#[test]
fn a_run_without_enough_memory_says_so_and_leaves_no_file() {
    let folder = Folder::new();
    folder
        .run("generate uniform -n 500000 -m 2000000 --max-weight 99 -o graph")
        .ok();
    for command in ["", "backbone", "watch"] {
        for megabytes in [100, 130] {
            let script =
                format!(r#"ulimit -v {megabytes}000; exec "$0" {command} graph -w 2 -o out"#);
            let mut shell = folder.command("sh");
            shell.args(["-c", &script, env!("CARGO_BIN_EXE_spanflow")]);
            finish(shell, "").says(3, "out of memory");
            assert_eq!(folder.names(), ["graph"]);
        }
    }
}
