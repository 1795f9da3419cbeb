//! Keeps the code for files and for the command apart from the algorithms in the compiled module.
//!
//! The system maps code 64 KiB at a time. With the two mixed, a first call on arrays brings in nearly
//! all of it, which for a small graph is more memory than the call itself takes.

use std::env::var;

fn main() {
    println!("cargo::rerun-if-changed=layout.ld");
    // This target's usual linkers read such a script, but one that a user chooses may not.
    let has_own_linker = var("RUSTC_LINKER").is_ok()
        || var("CARGO_ENCODED_RUSTFLAGS").is_ok_and(|flags| flags.contains("link"));
    if var("TARGET").is_ok_and(|target| target == "x86_64-unknown-linux-gnu") && !has_own_linker {
        println!(
            "cargo::rustc-link-arg-cdylib=-T{}/layout.ld",
            env!("CARGO_MANIFEST_DIR")
        );
    }
}
