//! The `edidforge` command.

fn main() -> std::process::ExitCode {
    edidforge::cli::main()
}
