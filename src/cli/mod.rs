//! The command line.

mod app;
mod chains;
mod compare;
mod confirm;
mod console;
mod corpus;
mod inspect;
mod matrix;
mod options;
mod pair;
mod paper;
mod relations;
mod rules;
mod serve;
mod stress;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;

use crate::report::printable_lines;
use crate::report::terminal::Severity;
use crate::source::Result;

/// Decides, without running anything, whether an XQuery update can change a query's result
#[derive(Debug, Parser)]
#[command(name = "xindep", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
Examples:
  xindep app path/to/application
  xindep check --schema library.dtd -q '//book/title' -u 'delete nodes //price'

Exit status:
  0 independent, 1 may-conflict, 2 error";

#[derive(Debug, Subcommand)]
enum Command {
    App(app::App),
    Check(pair::Check),
    Matrix(matrix::Matrix),
    Chains(chains::Chains),
    Commute(pair::Commute),
    Serve(serve::Serve),
    Infer(corpus::Infer),
    Fit(corpus::Fit),
    Relations(relations::Relations),
    Ask(inspect::Ask),
    Why(inspect::Why),
    Rules(rules::Rules),
    Compare(compare::Compare),
    Stress(stress::Stress),
    /// Print a script that completes xindep's commands and options in a shell
    #[command(
        after_help = "Example:\n  xindep completions bash > ~/.local/share/bash-completion/completions/xindep"
    )]
    Completions {
        /// The shell to write it for
        shell: Shell,
    },
}

/// How a command ends, as with `diff`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Success = 0,
    MayConflict = 1,
    Error = 2,
}

/// Runs the command that the process's arguments name.
pub fn run() -> ExitCode {
    let status = match Cli::try_parse() {
        Ok(cli) => cli.command.run().unwrap_or_else(|error| {
            console::tell(Severity::Error, [&*error]);
            Status::Error
        }),
        Err(message) => usage(&message),
    };
    ExitCode::from(status as u8)
}

impl Command {
    fn run(self) -> Result<Status> {
        match self {
            Self::App(app) => app.run(),
            Self::Check(check) => check.run(),
            Self::Matrix(matrix) => matrix.run(),
            Self::Chains(chains) => chains.run(),
            Self::Commute(commute) => commute.run(),
            Self::Serve(serve) => serve.run(),
            Self::Infer(infer) => infer.run(),
            Self::Fit(fit) => fit.run(),
            Self::Relations(relations) => relations.run(),
            Self::Ask(ask) => ask.run(),
            Self::Why(why) => why.run(),
            Self::Rules(rules) => rules.run(),
            Self::Compare(compare) => compare.run(),
            Self::Stress(stress) => stress.run(),
            Self::Completions { shell } => completions(shell),
        }
    }
}

fn completions(shell: Shell) -> Result<Status> {
    // The generator panics if it cannot write.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "xindep", &mut script);
    console::print(|out, _| out.write_all(&script))?;
    Ok(Status::Success)
}

/// Prints the help, the version, or what is wrong with the arguments.
fn usage(message: &clap::Error) -> Status {
    // clap quotes arguments as they are, and a shell's `*` makes them from any file's name.
    if std::env::args_os().any(|argument| argument.to_string_lossy().contains(char::is_control))
        && message.use_stderr()
    {
        let text = message.render().to_string();
        console::remark(|out, _| out.write_all(printable_lines(&text).as_bytes()));
    } else {
        message.print().ok();
    }
    if message.use_stderr() { Status::Error } else { Status::Success }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_arguments_are_consistent() {
        Cli::command().debug_assert();
    }

    #[test]
    fn the_help_of_every_command_has_an_example() {
        for command in Cli::command().get_subcommands_mut() {
            let call = format!("\n  xindep {} ", command.get_name());
            assert!(command.render_help().to_string().contains(&call), "{call}");
        }
    }
}
