//! `chains`: what one expression reads or changes.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{ArgGroup, Args, ValueEnum, ValueHint};

use super::options::{AnalysisOptions, expression};
use super::paper::PaperOption;
use super::{Status, console};
use crate::report::terminal::Severity;
use crate::report::{dot, json, text};
use crate::source::Result;
use crate::workbench::Drawing;

/// List the chains that a query reads or an update changes, and its k
#[derive(Debug, Args)]
#[command(group(ArgGroup::new("expression").required(true).args(["file", "text"])))]
#[command(after_help = "\
Examples:
  xindep chains --schema library.dtd --root lib -e '//book[price > 20]/title'
  xindep chains --schema library.dtd --root lib -e '//book[price]/title' --paper
  xindep chains --schema library.dtd --root lib -e '//em' --format dot | dot -Tsvg > chains.svg")]
pub(super) struct Chains {
    /// A query's or an update's file, or FILE#name for a function of a library module
    file: Option<PathBuf>,
    /// The query or update itself
    #[arg(short = 'e', allow_hyphen_values = true, value_hint = ValueHint::Other)]
    text: Option<OsString>,
    /// The most chains to list in each class, shortest first
    #[arg(long, value_name = "N", default_value_t = 20)]
    limit: usize,
    /// How to print the chains
    #[arg(short, long, default_value = "text")]
    format: ChainsFormat,
    #[command(flatten)]
    paper: PaperOption,
    #[command(flatten)]
    analysis: AnalysisOptions,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum ChainsFormat {
    Text,
    Json,
    Dot,
}

impl Chains {
    pub fn run(self) -> Result<Status> {
        let loader = &mut self.analysis.loader()?;
        let expression =
            expression(loader, "expression", self.file.as_deref(), self.text.as_deref())?;
        let session = self.paper.open(&self.analysis)?;
        let chains = session.analyzer.chains(&expression, self.limit)?;
        console::tell(Severity::Warning, &chains.warnings);
        let drawing = match self.format {
            ChainsFormat::Dot if self.paper.paper => Drawing::of_listed(&chains),
            ChainsFormat::Dot => Drawing::new(&session.analyzer, &expression, &chains)?,
            _ => Drawing::default(),
        };
        console::print(|out, screen| match self.format {
            ChainsFormat::Text => text::chains(out, screen, &session.run, &chains),
            ChainsFormat::Json => json::chains(out, &session.run, &chains),
            ChainsFormat::Dot => dot::chains(out, &session.run, &drawing),
        })?;
        Ok(Status::Success)
    }
}
