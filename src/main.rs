//! The `ethogram` command.

fn main() -> std::process::ExitCode {
    ethogram::cli::main()
}
