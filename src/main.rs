//! The `spanflow` command.

use std::ffi::c_long;

use mimalloc::MiMalloc;
use mimalloc::sys::mi_option_arena_purge_immediate_size;
use spanflow::cli::ExitWhenFull;

/// A run reads its arrays at random, and mimalloc puts them in huge pages.
#[global_allocator]
static ALLOCATOR: ExitWhenFull<MiMalloc> = ExitWhenFull(MiMalloc);

/// A freed array of 4 MiB or more goes back to the system at once. By default mimalloc holds on to it
/// for seconds, and so it adds to the peak of the run's next phase, whose arrays have other sizes.
const LEAST_RETURNED_KIB: c_long = 4 << 10;

fn main() -> std::process::ExitCode {
    mimalloc::option_set(mi_option_arena_purge_immediate_size, LEAST_RETURNED_KIB);
    spanflow::cli::main()
}
