//! `check` and `commute`: the verdict on one pair.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Args, FromArgMatches, value_parser};
use itertools::Itertools;

use super::confirm::{ConfirmOptions, save};
use super::options::{AnalysisOptions, Format, PairOptions, expression};
use super::paper::PaperOption;
use super::{Status, console};
use crate::explain::Verdict;
use crate::report::terminal::Severity;
use crate::report::{Finding, Question, json, text};
use crate::sorting::Ordered;
use crate::source::Result;
use crate::syntax::{Expression, Loader};

/// Decide whether an update can change the result of a query
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  xindep check --schema library.dtd -q '//book/title' -u 'delete nodes //price'
  xindep check --schema library.dtd --query prices.xq --update discount.xq --confirm

Exit status:
  0 independent, 1 may-conflict, 2 error")]
pub(super) struct Check {
    #[command(flatten)]
    pair: PairOptions,
    #[command(flatten)]
    paper: PaperOption,
    #[command(flatten)]
    options: Options,
}

/// Decide whether two updates give the same document in either order
#[derive(Debug, Args)]
#[command(override_usage = "xindep commute [OPTIONS] <FILE|-u <TEXT>> <FILE|-u <TEXT>>")]
#[command(after_help = "\
Example:
  xindep commute --schema library.dtd discount.xq -u 'delete nodes //loan'

Exit status:
  0 independent (they commute), 1 may-conflict, 2 error")]
pub(super) struct Commute {
    #[command(flatten)]
    updates: TwoUpdates,
    #[command(flatten)]
    options: Options,
}

#[derive(Debug, Args)]
struct Options {
    /// How to print the verdict
    #[arg(short, long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    analysis: AnalysisOptions,
    #[command(flatten)]
    confirm: ConfirmOptions,
}

impl Check {
    pub fn run(self) -> Result<Status> {
        self.options.decide(
            Question::Independence,
            &self.paper,
            &self.pair.read(&self.options.analysis)?,
        )
    }
}

impl Commute {
    pub fn run(self) -> Result<Status> {
        let TwoUpdates([first, second]) = &self.updates;
        let loader = &mut self.options.analysis.loader()?;
        self.options.decide(
            Question::Commutation,
            &PaperOption { paper: false },
            &[first.read(loader, "first")?, second.read(loader, "second")?],
        )
    }
}

impl Options {
    fn decide(
        &self,
        question: Question,
        paper: &PaperOption,
        [first, second]: &[Expression; 2],
    ) -> Result<Status> {
        let session = paper.open(&self.analysis)?;
        let outcome = match question {
            Question::Independence => session.analyzer.check(first, second),
            Question::Commutation => session.analyzer.commute(first, second),
        }?;
        console::tell(Severity::Warning, &outcome.warnings);
        console::tell(Severity::Note, &outcome.leaves_schema);

        let may_conflict = outcome.verdict == Verdict::MayConflict;
        let evidence = if may_conflict && self.confirm.is_wanted() {
            self.confirm.search(&session.analyzer, question, &[(first, second, &outcome)])?.pop()
        } else {
            None
        };
        let names = [first.name(), second.name()];
        let finding =
            Finding { question, names, outcome: Ok(&outcome), evidence: evidence.as_ref() };
        console::print(|out, screen| match self.format {
            Format::Text => text::pair(out, screen, &session.run, &finding),
            Format::Json => json::pair(out, &session.run, &finding),
        })?;
        if let (Some(file), Some(witness)) = (&self.confirm.witness, finding.witness()) {
            save(file, witness)?;
        }
        Ok(if may_conflict { Status::MayConflict } else { Status::Success })
    }
}

/// Files and texts in the order given, which clap's derived parsers lose.
#[derive(Debug)]
struct TwoUpdates([Operand; 2]);

#[derive(Debug)]
enum Operand {
    File(PathBuf),
    Text(OsString),
}

impl Operand {
    fn read(&self, loader: &mut Loader, name: &str) -> Result<Expression> {
        match self {
            Self::File(file) => expression(loader, name, Some(file), None),
            Self::Text(text) => expression(loader, name, None, Some(text)),
        }
    }
}

impl Args for TwoUpdates {
    fn augment_args(command: clap::Command) -> clap::Command {
        let file = Arg::new("file")
            .value_name("FILE")
            .value_parser(value_parser!(PathBuf))
            .help("An update's file, or FILE#name for a function of a library module");
        let text = Arg::new("text")
            .short('u')
            .value_name("TEXT")
            .value_parser(value_parser!(OsString))
            .allow_hyphen_values(true)
            .help("An update itself");
        command.args([file, text].map(|operand| operand.action(ArgAction::Append)))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for TwoUpdates {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let positions = |id| matches.indices_of(id).into_iter().flatten();
        let files = matches.get_many("file").into_iter().flatten().cloned().map(Operand::File);
        let texts = matches.get_many("text").into_iter().flatten().cloned().map(Operand::Text);
        let operands = positions("file").zip(files).chain(positions("text").zip(texts));
        let in_order =
            operands.ordered_by_key(|&(position, _)| position).map(|(_, operand)| operand);
        in_order.collect_vec().try_into().map(Self).map_err(|given: Vec<_>| {
            let count = given.len();
            let message = format!("commute takes two updates, each a FILE or -u TEXT, not {count}");
            let mut command = Commute::augment_args(clap::Command::new("commute"));
            command.error(ErrorKind::WrongNumberOfValues, message)
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|updates| *self = updates)
    }
}
