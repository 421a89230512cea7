//! The `wsp` program.

fn main() -> std::process::ExitCode {
    wsp_lab::cli::main()
}
