//! `compare`: two sets of rules on one workload.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::{Args, ValueHint};
use itertools::Itertools;

use super::confirm::{ConfirmOptions, save};
use super::options::{AnalysisOptions, Format};
use super::paper::PaperOption;
use super::{Status, console};
use crate::analysis::Analyzer;
use crate::report::compare::{self, Comparison, Contender};
use crate::report::terminal::Severity;
use crate::report::{Question, Table};
use crate::ruleset::Paper;
use crate::source::{Error, Result};
use crate::workbench::Rules;
use crate::workload::{Verdicts, Workload};

/// Run two sets of rules on one workload, and show the pairs on which they differ
#[derive(Debug, Args)]
#[command(mut_arg("confirm", |confirm| {
    confirm.help("Look for a document that refutes each `independent` that only one set gives, by running BaseX")
}))]
#[command(after_help = "\
Examples:
  xindep compare --schema library.dtd --queries queries --updates updates --rules my-rules --confirm
  xindep compare --schema library.dtd --queries queries --updates updates --rules new --against old
  xindep compare --schema library.dtd --queries queries --updates updates --paper

With --paper alone, the paper's calculus is compared with the full rules. With --rules or --against
too, both sets are the paper's.

Exit status:
  0 nothing was refuted, 1 a document shows a wrong `independent`, 2 error")]
pub(super) struct Compare {
    #[command(flatten)]
    workload: WorkloadOptions,
    /// The folder of the rules to compare with [default: the built-in ones]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    against: Option<PathBuf>,
    /// How to print the comparison
    #[arg(short, long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    paper: PaperOption,
    #[command(flatten)]
    analysis: AnalysisOptions,
    #[command(flatten)]
    confirm: ConfirmOptions,
}

#[derive(Debug, Args)]
pub(super) struct WorkloadOptions {
    /// Files, folders, or FILE#name for a function of a library module
    #[arg(long, value_name = "PATH", required = true, num_args = 1..)]
    queries: Vec<PathBuf>,
    /// The same for the updates
    #[arg(long, value_name = "PATH", required = true, num_args = 1..)]
    updates: Vec<PathBuf>,
}

impl WorkloadOptions {
    pub fn read(&self, analysis: &AnalysisOptions) -> Result<Workload> {
        Workload::read_with(analysis.loader()?, &self.queries, &self.updates)
    }

    /// The verdicts, and the time that they took.
    pub fn analyze(workload: &Workload, analyzer: &Analyzer) -> (Verdicts, Duration) {
        console::with_progress("analysing", |bar| {
            bar.set_length((workload.queries().len() * workload.updates().len()) as u64);
            let start = Instant::now();
            let verdicts = workload.analyze_with_progress(analyzer, &|pairs| bar.inc(pairs as u64));
            (verdicts, start.elapsed())
        })
    }
}

impl Compare {
    pub fn run(self) -> Result<Status> {
        let own = self.analysis.rules.folder();
        let other = self.against.as_ref().map(|folder| folder.display().to_string());
        let has_folder = own.is_some() || other.is_some();
        if !has_folder && !self.paper.paper {
            return Err(Error::new("there is nothing to compare the built-in rules with")
                .with_help("give --rules DIR, --against DIR or --paper"));
        }
        let workload = self.workload.read(&self.analysis)?;
        let session = self.paper.open(&self.analysis)?;
        let built_in = |is_paper| if is_paper { "paper" } else { "built-in" }.to_owned();
        let names = [
            own.unwrap_or_else(|| built_in(self.paper.paper)),
            other.unwrap_or_else(|| built_in(self.paper.paper && has_folder)),
        ];
        // Both sets run on the run-time engine, so that their times can be compared.
        let rules = session.rules.clone().unwrap_or_else(Rules::builtin);
        let first = (*session.analyzer).clone().with_rules(rules);
        let second = self.opponent(first.clone(), self.paper.paper && has_folder)?;
        let runs = [&first, &second].map(|analyzer| WorkloadOptions::analyze(&workload, analyzer));
        let contender = |side: usize| Contender {
            name: &names[side],
            table: Table { workload: &workload, verdicts: &runs[side].0, evidence: None },
            time: runs[side].1,
        };
        let mut comparison = Comparison::new([contender(0), contender(1)]);
        let errors = comparison.errors();
        // What the paper's grammars lack is left out, and only a broken file is an error.
        let entries = workload.queries().iter().chain(workload.updates());
        let is_broken = match self.paper.paper {
            true => {
                entries.clone().any(|entry| entry.expression.is_err()) || comparison.compared == 0
            }
            false => !errors.is_empty(),
        };
        console::tell(Severity::Warning, workload.warnings());
        console::tell(if is_broken { Severity::Error } else { Severity::Note }, errors);
        if self.confirm.is_wanted() {
            let evidence =
                self.confirm.search(&first, Question::Independence, &comparison.suspects())?;
            comparison.add_evidence(evidence);
        }
        console::print(|out, screen| match self.format {
            Format::Text => compare::text(out, screen, &comparison),
            Format::Json => compare::json(out, &session.run, &comparison),
        })?;
        let witnesses = comparison.witnesses().collect_vec();
        if let (Some(file), Some(witness)) = (&self.confirm.witness, witnesses.first()) {
            save(file, witness)?;
        }
        Ok(match (witnesses.is_empty(), is_broken) {
            (false, _) => Status::MayConflict,
            (true, true) => Status::Error,
            (true, false) => Status::Success,
        })
    }

    /// `analyzer`, with the rules of `--against` in the place of its own.
    fn opponent(&self, mut analyzer: Analyzer, is_paper: bool) -> Result<Analyzer> {
        let folder = self.against.as_deref();
        analyzer.settings.paper = is_paper.then(|| Paper::read(folder)).transpose()?;
        let rules = folder.filter(|_| !is_paper).map(Rules::read).transpose()?;
        let name = &self.analysis.policy;
        let analyzer = match analyzer.clone().with_policy_named(name, rules.as_ref()) {
            // A policy that only the first folder has is compared with the default.
            Err(_) if rules.iter().all(|rules| rules.policy(name).is_none()) => {
                analyzer.with_policy(Default::default())
            }
            named => named?,
        };
        Ok(analyzer.with_rules(rules.unwrap_or_else(Rules::builtin)))
    }
}
