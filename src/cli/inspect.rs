//! `ask` and `why`: what the rules derive for one pair, and how.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use super::options::{AnalysisOptions, Format, Session, expression};
use super::paper::PaperOption;
use super::{Status, console};
use crate::explain::{Outcome, Reason};
use crate::inference::Part;
use crate::report::tables;
use crate::report::terminal::Severity;
use crate::report::why::{self, Why as Answer};
use crate::source::{Diagnostic, Error, Result, Source};
use crate::syntax::Expression;
use crate::workbench::{Inspection, Rules};

/// Show the rows that the rules derive for a pair
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  xindep ask --schema library.dtd -q '//book/title' -u 'delete nodes //price' changes
  xindep ask --schema library.dtd --query q.xq --update u.xq 'observes(_, site, state, Role::Value)'
  xindep ask --schema library.dtd --query q.xq --update u.xq --out tables
  xindep ask --schema library.dtd --update first.xq --update second.xq observes

`xindep relations` lists what can be asked for.")]
pub(super) struct Ask {
    /// A relation's name, the body of a rule, or whole rules
    #[arg(required_unless_present_any = ["out", "profile"], value_hint = ValueHint::Other)]
    question: Option<String>,
    /// Write every relation into this folder, as NAME.tsv
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: Option<PathBuf>,
    /// Show the time and the rows of each rule
    #[arg(long)]
    profile: bool,
    #[command(flatten)]
    options: Options,
}

/// Show the proof of a conflict or of any fact, or where the chains of an independent pair part
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  xindep why --schema library.dtd -q '//book[price < 15]/title' -u 'delete nodes //price'
  xindep why --schema library.dtd --update first.xq --update second.xq --depth 4
  xindep why --schema library.dtd --query q.xq --update u.xq 'changes(_, _, _, Effect::Merged)'")]
pub(super) struct Why {
    /// A row of any relation, with `_` for any value and labels in quotes [default: the verdict]
    #[arg(value_hint = ValueHint::Other)]
    fact: Option<String>,
    /// Show the proof to its leaves, with the steps that only keep the books
    #[arg(long)]
    full: bool,
    /// Show so many levels of the proof [default: as many as fit a screen]
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
    #[command(flatten)]
    options: Options,
}

#[derive(Debug, Args)]
struct Options {
    /// The query's file, or FILE#name for a function of a library module
    #[arg(long, value_name = "FILE", conflicts_with = "query_text")]
    query: Option<PathBuf>,
    /// The query itself
    #[arg(short = 'q', value_name = "TEXT", allow_hyphen_values = true, value_hint = ValueHint::Other)]
    query_text: Option<OsString>,
    /// The update's file, or FILE#name. Two updates and no query ask whether they commute
    #[arg(long, value_name = "FILE")]
    update: Vec<PathBuf>,
    /// The update itself
    #[arg(short = 'u', value_name = "TEXT", allow_hyphen_values = true, value_hint = ValueHint::Other)]
    update_text: Vec<OsString>,
    /// How to print the answer
    #[arg(short, long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    paper: PaperOption,
    #[command(flatten)]
    analysis: AnalysisOptions,
}

impl Options {
    /// The query and the update, or the two updates, and which of those the first is.
    fn pair(&self) -> Result<(Expression, Part, Expression)> {
        let files = self.update.iter().map(|file| (Some(file.as_path()), None));
        let texts = self.update_text.iter().map(|text| (None, Some(text.as_os_str())));
        let query = (self.query.as_deref(), self.query_text.as_deref());
        let loader = &mut self.analysis.loader()?;
        let mut read = |name, (file, text)| expression(loader, name, file, text);
        match (query, &files.chain(texts).collect::<Vec<_>>()[..]) {
            ((None, None), [_, _]) if self.paper.paper => {
                Err(Error::new("the paper's calculus does not say whether two updates commute"))
            }
            ((None, None), &[first, second]) => {
                Ok((read("first", first)?, Part::Reader, read("second", second)?))
            }
            ((Some(_), _) | (_, Some(_)), &[update]) => {
                Ok((read("query", query)?, Part::Query, read("update", update)?))
            }
            _ => Err(Error::new("this takes a query and an update, or two updates")
                .with_help("give --query FILE or -q TEXT, and --update FILE or -u TEXT")),
        }
    }

    /// Decides the pair as `check` or `commute` does, with its warnings, and then traces it.
    /// Of two updates the first reads, unless the trace `follows_conflict` the other way.
    fn trace(&self, follows_conflict: bool) -> Result<(Session, Outcome, Inspection)> {
        let (mut reader, part, mut update) = self.pair()?;
        let session = self.paper.open(&self.analysis)?;
        let analyzer = &session.analyzer;
        let outcome = match part {
            Part::Reader => analyzer.commute(&reader, &update),
            _ => analyzer.check(&reader, &update),
        }?;
        console::tell(Severity::Warning, &outcome.warnings);
        if part == Part::Reader {
            if follows_conflict
                && matches!(&outcome.reason, Some(Reason::Conflict(it)) if !it.swapped)
            {
                (reader, update) = (update, reader);
            }
            let (reads, changes) = (reader.name(), update.name());
            let note =
                Diagnostic::new(format!("this is what `{reads}` reads, and `{changes}` changes"))
                    .with_help(
                        "they commute if neither way has a conflict: swap them for the other",
                    );
            console::tell(Severity::Note, [&note]);
        }
        let inspection = match &analyzer.settings.paper {
            Some(paper) => Inspection::of_paper(paper, &analyzer.settings, [&reader, &update])?,
            None => {
                let rules = session.rules.clone().unwrap_or_else(Rules::builtin);
                rules.trace_reader(analyzer, (&reader, part), &update)?.into()
            }
        };
        Ok((session, outcome, inspection))
    }
}

impl Ask {
    pub fn run(self) -> Result<Status> {
        let (session, _, mut inspection) = self.options.trace(false)?;
        let mut answers = Vec::new();
        if let Some(question) = &self.question {
            (inspection, answers) = inspection.ask(&Source::new("question", question))?;
        }
        answers.extend(self.profile.then(|| inspection.profile()));
        if self.question.is_some() || self.profile {
            console::print(|out, screen| match self.options.format {
                Format::Text => tables::text(out, screen, &session.run, &answers),
                Format::Json => tables::json(out, &session.run, &answers),
            })?;
        } else {
            session.tell_of_custom_rules();
        }
        if let Some(folder) = &self.out {
            let count = save(folder, &inspection).map_err(|cause| {
                Error::new(format!("cannot write into {}: {cause}", folder.display()))
            })?;
            let note = Diagnostic::new(format!("wrote {count} relations to {}", folder.display()));
            console::tell(Severity::Note, [&note]);
        }
        Ok(Status::Success)
    }
}

/// Gives the number of files.
fn save(folder: &Path, inspection: &Inspection) -> io::Result<usize> {
    fs::create_dir_all(folder)?;
    inspection.tables().try_fold(0, |count, table| {
        let mut file =
            BufWriter::new(File::create(folder.join(format!("{}.tsv", table.relation)))?);
        tables::tsv(&mut file, &table)?;
        file.flush().map(|()| count + 1)
    })
}

impl Why {
    pub fn run(self) -> Result<Status> {
        let (session, outcome, mut inspection) = self.options.trace(self.fact.is_none())?;
        let fact =
            self.fact.map(|fact| inspection.pattern(&Source::new("fact", fact))).transpose()?;
        let is_apart = fact.is_none() && !inspection.has_conflict();
        let partings = if is_apart { inspection.partings() } else { Vec::new() };
        let mut answer = match fact {
            Some(pattern) => Answer::Fact(inspection.explain(pattern)),
            None => inspection
                .prove_conflict()
                .map_or(Answer::Apart(&outcome, partings), Answer::Conflict),
        };
        match (answer.proof_mut(), self.options.format, self.depth) {
            (Some(proof), Format::Text, _) if !self.full => *proof = inspection.abridged(proof),
            (Some(proof), Format::Json, Some(depth)) => *proof = proof.cut(depth),
            _ => {}
        }
        let depth = self.depth.or(self.full.then_some(usize::MAX));
        console::print(|out, screen| match self.options.format {
            Format::Text => why::text(out, screen, &session.run, &answer, depth),
            Format::Json => why::json(out, &session.run, &answer),
        })?;
        Ok(Status::Success)
    }
}
