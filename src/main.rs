//! The `ateam` command.

fn main() -> std::process::ExitCode {
    ateam::cli::main()
}
