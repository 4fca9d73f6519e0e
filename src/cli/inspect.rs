//! `ask` and `why`: what the rules derive for one pair, and how.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use super::options::{AnalysisOptions, Format, PairOptions, Session};
use super::{Status, console};
use crate::explain::Outcome;
use crate::report::tables;
use crate::report::terminal::Severity;
use crate::report::why::{self, Why as Answer};
use crate::source::{Diagnostic, Error, Result, Source};
use crate::workbench::{Rules, Trace};

/// Show the rows that the rules derive for a pair
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  xindep ask --schema library.dtd -q '//book/title' -u 'delete nodes //price' changes
  xindep ask --schema library.dtd --query q.xq --update u.xq 'observes(_, site, state, Role::Value)'
  xindep ask --schema library.dtd --query q.xq --update u.xq --out tables

`xindep relations` lists what can be asked for.")]
pub(super) struct Ask {
    /// A relation's name, the body of a rule, or whole rules
    #[arg(required_unless_present = "out", value_hint = ValueHint::Other)]
    question: Option<String>,
    /// Write every relation into this folder, as NAME.tsv
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
}

/// Show the proof of a conflict or of any fact, or where the chains of an independent pair part
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  xindep why --schema library.dtd -q '//book[price < 15]/title' -u 'delete nodes //price'
  xindep why --schema library.dtd --query q.xq --update u.xq 'changes(_, _, _, Effect::Merged)'")]
pub(super) struct Why {
    /// A row of any relation, with `_` for any value and labels in quotes [default: the verdict]
    #[arg(value_hint = ValueHint::Other)]
    fact: Option<String>,
    /// Also show the steps that only keep the books
    #[arg(long)]
    full: bool,
    #[command(flatten)]
    options: Options,
}

#[derive(Debug, Args)]
struct Options {
    #[command(flatten)]
    pair: PairOptions,
    /// How to print the answer
    #[arg(short, long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    analysis: AnalysisOptions,
}

impl Options {
    /// Decides the pair as `check` does, with its warnings, and then traces it.
    fn trace(&self) -> Result<(Session, Outcome, Trace)> {
        let [query, update] = self.pair.read(&self.analysis)?;
        let session = self.analysis.open()?;
        let outcome = session.analyzer.check(&query, &update)?;
        console::tell(Severity::Warning, &outcome.warnings);
        let rules = session.rules.clone().unwrap_or_else(Rules::builtin);
        let trace = rules.trace(&session.analyzer, &query, &update)?;
        Ok((session, outcome, trace))
    }
}

impl Ask {
    pub fn run(self) -> Result<Status> {
        let (session, _, mut trace) = self.options.trace()?;
        if let Some(question) = self.question {
            let answers;
            (trace, answers) = trace.ask(&Source::new("question", question))?;
            console::print(|out, screen| match self.options.format {
                Format::Text => tables::text(out, screen, &session.run, &answers),
                Format::Json => tables::json(out, &session.run, &answers),
            })?;
        } else {
            session.tell_of_custom_rules();
        }
        if let Some(folder) = &self.out {
            let count = save(folder, &trace).map_err(|cause| {
                Error::new(format!("cannot write into {}: {cause}", folder.display()))
            })?;
            let note = Diagnostic::new(format!("wrote {count} relations to {}", folder.display()));
            console::tell(Severity::Note, [&note]);
        }
        Ok(Status::Success)
    }
}

/// Gives the number of files.
fn save(folder: &Path, trace: &Trace) -> io::Result<usize> {
    fs::create_dir_all(folder)?;
    trace.tables().try_fold(0, |count, table| {
        let mut file =
            BufWriter::new(File::create(folder.join(format!("{}.tsv", table.relation)))?);
        tables::tsv(&mut file, &table)?;
        file.flush().map(|()| count + 1)
    })
}

impl Why {
    pub fn run(self) -> Result<Status> {
        let (session, outcome, mut trace) = self.options.trace()?;
        let answer = match self.fact {
            Some(fact) => Answer::Fact(trace.explain(&Source::new("fact", fact))?),
            None => match trace.prove_conflict() {
                Some(proof) => Answer::Conflict(proof),
                None => Answer::Apart(&outcome, trace.partings()),
            },
        };
        console::print(|out, screen| match self.options.format {
            Format::Text => why::text(out, screen, &session.run, &answer, self.full),
            Format::Json => why::json(out, &session.run, &answer),
        })?;
        Ok(Status::Success)
    }
}
