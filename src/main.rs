//! The `rectsweep` binary.

fn main() -> std::process::ExitCode {
    rectsweep::cli::main(std::env::args_os()).into()
}
