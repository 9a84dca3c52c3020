//! The `ateam` command.

fn main() -> std::process::ExitCode {
    ateam::Solver::default().main()
}
