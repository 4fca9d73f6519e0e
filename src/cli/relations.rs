//! `relations`: what can be asked for, and what rules can be written with.

use clap::Args;
use itertools::Itertools;

use super::options::{Format, RulesOption};
use super::{Status, console};
use crate::report::Run;
use crate::report::relations::{self, Entry};
use crate::source::Result;
use crate::workbench::Rules;

/// List the relations of the rules, with their columns and their meaning
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  xindep relations
  xindep relations returns observes changes
  xindep relations --functions")]
pub(super) struct Relations {
    /// The relations to describe [default: all]
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// List the functions that rules may call instead
    #[arg(long, conflicts_with = "names")]
    functions: bool,
    /// How to print the list
    #[arg(short, long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    rules: RulesOption,
}

impl Relations {
    pub fn run(self) -> Result<Status> {
        let rules = self.rules.read()?.unwrap_or_else(Rules::builtin);
        let program = rules.program()?;
        let ids: Vec<_> = match self.names[..] {
            [] => program.relations().map(|(id, _)| id).collect(),
            _ => self.names.iter().map(|name| program.relation_named(name)).try_collect()?,
        };
        let (key, entries) = match self.functions {
            true => ("functions", Entry::functions()),
            false => {
                ("relations", ids.into_iter().map(|id| Entry::relation(program, id)).collect())
            }
        };
        let run = Run { custom_rules: self.rules.folder(), ..Run::default() };
        console::print(|out, screen| match self.format {
            Format::Text => relations::text(out, screen, &run, &entries),
            Format::Json => relations::json(out, &run, key, &entries),
        })?;
        Ok(Status::Success)
    }
}
