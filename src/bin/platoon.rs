//! The command-line tool.

fn main() -> std::process::ExitCode {
    platoon_agreement::cli::main()
}
