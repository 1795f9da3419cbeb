//! The `spanflow` command.

#[cfg(target_os = "linux")]
#[global_allocator]
static HEAP: spanflow::cli::Heap = spanflow::cli::Heap;

fn main() -> std::process::ExitCode {
    spanflow::cli::main()
}
