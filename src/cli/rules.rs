//! `rules`: the built-in rule files and single rules, to edit, and what each rule costs.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use clap::{Args, Subcommand, ValueHint};
use itertools::Itertools;

use super::compare::WorkloadOptions;
use super::options::{AnalysisOptions, Format, RulesOption};
use super::paper::PaperOption;
use super::{Status, console};
use crate::datalog::Program;
use crate::report::terminal::Severity;
use crate::report::{Table, printable_lines, tables};
use crate::source::{Error, Result, nearest};
use crate::workbench::{self, Profiler};

const EXAMPLES: &str = "\
Examples:
  xindep rules export my-rules
  xindep rules export my-rules siblings.rs policies/dag.rs paper
  xindep rules show AXIS-ANCESTOR > my-rules/ancestor.rs
  xindep rules profile --rules my-rules --schema library.dtd --queries queries --updates updates
  xindep check --rules my-rules --schema library.dtd --query prices.xq --update discount.xq";

/// Get the built-in rules, to change them and run them with --rules, or see what each costs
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
        /// The files to write, or the folders paper, policies and passes [default: all but those]
        #[arg(value_name = "NAME")]
        names: Vec<String>,
    },
    /// Print rules by their names, as a file that replaces them
    #[command(after_help = EXAMPLES)]
    Show {
        /// The names, as proofs have them
        #[arg(value_name = "NAME", required = true)]
        names: Vec<String>,
        #[command(flatten)]
        paper: PaperOption,
        #[command(flatten)]
        rules: RulesOption,
    },
    /// Show the time and the rows of each rule on a workload, under the run-time engine
    #[command(after_help = EXAMPLES)]
    Profile(Box<Profile>),
}

#[derive(Debug, Args)]
struct Profile {
    #[command(flatten)]
    workload: WorkloadOptions,
    /// How to print the profile
    #[arg(short, long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    analysis: AnalysisOptions,
}

impl Rules {
    pub fn run(self) -> Result<Status> {
        let lines = match self.action {
            Action::Export { folder, names } => {
                let paths = workbench::Rules::builtin().export_some(&folder, &names)?;
                paths.iter().map(|path| path.to_string_lossy()).join("\n")
            }
            Action::Show { names, paper, rules } => {
                let program = paper.program(&rules)?;
                let texts = names.iter().map(|name| replacement(&program, name));
                texts.collect::<Result<Vec<_>>>()?.join("\n\n")
            }
            Action::Profile(profile) => return profile.run(),
        };
        console::print(|out, _| writeln!(out, "{}", printable_lines(&lines)))?;
        Ok(Status::Success)
    }
}

/// The rules called `name`, under the comment that makes them take the place of those.
fn replacement(program: &Program, name: &str) -> Result<String> {
    let name = name.trim_matches(['(', ')']).to_uppercase();
    let all = || program.rules().map(|(_, rule)| rule);
    let rules = all().filter(|rule| rule.name == name).collect_vec();
    let Some(first) = rules.first() else {
        let help = match nearest(&name, all().map(|rule| rule.name.as_str())) {
            Some(other) => format!("did you mean {other}?"),
            None => "`xindep relations` names the rules of each relation".to_owned(),
        };
        return Err(Error::new(format!("there is no rule ({name})")).with_help(help));
    };
    let texts = rules.iter().map(|rule| {
        let indent = format!("\n{:1$}", "", rule.location.column() - 1);
        rule.location.text().replace("\r\n", "\n").replace(&indent, "\n")
    });
    Ok(format!("// REPLACE ({name}) {}\n{}", first.intent, texts.format("\n")))
}

impl Profile {
    fn run(self) -> Result<Status> {
        let (workload, session) = (self.workload.read(&self.analysis)?, self.analysis.open()?);
        let rules = session.rules.clone().unwrap_or_else(workbench::Rules::builtin);
        let profiler = Arc::new(Profiler::new(rules.program()?));
        let analyzer = (*session.analyzer).clone().with_engine(profiler.clone());
        let (verdicts, _) = WorkloadOptions::analyze(&workload, &analyzer);
        let table = Table { workload: &workload, verdicts: &verdicts, evidence: None };
        console::tell(Severity::Error, table.errors());
        let profile = [profiler.table()];
        console::print(|out, screen| match self.format {
            Format::Text => tables::text(out, screen, &session.run, &profile),
            Format::Json => tables::json(out, &session.run, &profile),
        })?;
        Ok(if table.errors().is_empty() { Status::Success } else { Status::Error })
    }
}
