//! The `xindep` command.

fn main() -> std::process::ExitCode {
    xindep::cli::run()
}
