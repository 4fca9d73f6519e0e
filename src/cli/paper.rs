//! `--paper`: the paper's own calculus, in the place of the full rules.

use std::path::Path;
use std::sync::Arc;

use clap::Args;

use super::console;
use super::options::{AnalysisOptions, RulesOption, Session};
use crate::datalog::Program;
use crate::inference::Policy;
use crate::report::terminal::Severity;
use crate::ruleset::Paper;
use crate::source::{Diagnostic, Result};
use crate::workbench::{Rules, namesakes};

#[derive(Debug, Args)]
pub(super) struct PaperOption {
    /// Use the paper's literal calculus, on its core language. It is unsound for full XQuery
    #[arg(long)]
    pub paper: bool,
}

impl PaperOption {
    /// What [`AnalysisOptions::open`] gives, under the paper's rules if they are asked for.
    pub fn open(&self, options: &AnalysisOptions) -> Result<Session> {
        if !self.paper {
            return options.open();
        }
        let paper = Paper::read(options.rules.path())?;
        let mut session = options.open_with(&options.project_in(Path::new(""))?, true)?;
        let settings = &session.analyzer.settings;
        let mut warnings = [vec![Paper::caveat()], namesakes(&paper.program)].concat();
        if settings.policy_rules.is_some() && settings.policy != Policy::Chains {
            warnings.push(Diagnostic::new("--policy has no effect: the paper lists its k-chains"));
        }
        console::tell(Severity::Warning, &warnings);
        session.run.warnings.extend(warnings);
        session.run.settings.retain(|&(name, _)| name != "policy");
        session.run.settings.push(("calculus", "the paper's".into()));
        session.analyzer.settings.paper = Some(paper);
        Ok(session)
    }

    /// The rules that a command with these options runs.
    pub fn program(&self, rules: &RulesOption) -> Result<Arc<Program>> {
        match self.paper {
            true => Ok(Paper::read(rules.path())?.program),
            false => rules.read()?.unwrap_or_else(Rules::builtin).program().cloned(),
        }
    }
}
