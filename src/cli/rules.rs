//! `rules export`: the built-in rule files, to edit.

use std::io::Write;
use std::path::PathBuf;

use clap::{Args, Subcommand, ValueHint};

use super::{Status, console};
use crate::report::printable_lines;
use crate::source::Result;

const EXAMPLES: &str = "\
Examples:
  xindep rules export my-rules
  xindep rules export my-rules siblings.rs
  xindep check --rules my-rules --schema library.dtd --query prices.xq --update discount.xq";

/// Get the built-in rule files, to change them and run them with --rules
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Rules {
    #[command(subcommand)]
    action: Action,
}

#[derive(Debug, Subcommand)]
enum Action {
    /// Write the built-in rule files into a folder. A file that was edited is never overwritten
    #[command(after_help = EXAMPLES)]
    Export {
        /// The folder, which is made if need be
        #[arg(value_name = "DIR", value_hint = ValueHint::DirPath)]
        folder: PathBuf,
        /// The files to write [default: all]
        #[arg(value_name = "NAME")]
        names: Vec<String>,
    },
}

impl Rules {
    pub fn run(self) -> Result<Status> {
        let Action::Export { folder, names } = self.action;
        let paths = crate::Rules::builtin().export_some(&folder, &names)?;
        console::print(|out, _| {
            let mut names = paths.iter().map(|path| path.to_string_lossy());
            names.try_for_each(|name| writeln!(out, "{}", printable_lines(&name)))
        })?;
        Ok(Status::Success)
    }
}
