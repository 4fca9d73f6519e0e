//! `relations`: what can be asked for, and what rules can be written with.

use clap::Args;
use itertools::Itertools;

use super::options::{Format, RulesOption};
use super::paper::PaperOption;
use super::{Status, console};
use crate::paper;
use crate::report::Run;
use crate::report::relations::{self, Entry};
use crate::ruleset;
use crate::sorting::Order;
use crate::source::Result;

/// List the relations of the rules, with their columns and their meaning
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  xindep relations
  xindep relations returns observes changes
  xindep relations --functions
  xindep relations --paper

Those that are meant for your own rules come first. The others are marked as internal.")]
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
    #[command(flatten)]
    paper: PaperOption,
}

impl Relations {
    pub fn run(self) -> Result<Status> {
        let program = &self.paper.program(&self.rules)?;
        let ids: Vec<_> = match self.names[..] {
            [] => program.relations().map(|(id, _)| id).collect(),
            _ => self.names.iter().map(|name| program.relation_named(name)).try_collect()?,
        };
        let (key, mut entries): (_, Vec<Entry>) = match (self.functions, self.paper.paper) {
            (false, _) => {
                ("relations", ids.into_iter().map(|id| Entry::relation(program, id)).collect())
            }
            (true, false) => {
                let all = ruleset::functions();
                let all =
                    all.map(|it| Entry::function(it.name, it.parameters, it.result, it.meaning));
                ("functions", all.collect())
            }
            (true, true) => {
                let all = paper::FUNCTIONS.iter();
                let all =
                    all.map(|it| Entry::function(it.name, it.parameters, it.result, &[it.meaning]));
                ("functions", all.collect())
            }
        };
        entries.iter_mut().for_each(|entry| entry.public |= self.paper.paper);
        if self.names.is_empty() {
            entries.order_by_key(|entry| !entry.public);
        }
        let run = Run { custom_rules: self.rules.folder(), ..Run::default() };
        console::print(|out, screen| match self.format {
            Format::Text => relations::text(out, screen, &run, &entries),
            Format::Json => relations::json(out, &run, key, &entries),
        })?;
        Ok(Status::Success)
    }
}
