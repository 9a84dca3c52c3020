//! The `ateam` command.

/// Agents free on one thread what they made on another. Under glibc's allocator they then wait for
/// each other's locks, which costs a team of quick agents a tenth of its steps.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    ateam::Solver::default().main()
}
