//! The `spanflow` command.

use mimalloc::MiMalloc;
use spanflow::cli::ExitWhenFull;

/// A run reads its arrays at random, and mimalloc puts them in huge pages.
#[global_allocator]
static ALLOCATOR: ExitWhenFull<MiMalloc> = ExitWhenFull(MiMalloc);

fn main() -> std::process::ExitCode {
    spanflow::cli::main()
}
