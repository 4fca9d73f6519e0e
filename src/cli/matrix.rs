//! `matrix`: every query against every update.

use std::mem::ManuallyDrop;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::confirm::{ConfirmOptions, save_all};
use super::options::{AnalysisOptions, Session};
use super::paper::PaperOption;
use super::{Status, console};
use crate::analysis::Analyzer;
use crate::explain::Verdict;
use crate::report::terminal::Severity;
use crate::report::{Question, Table, csv, html, json, text};
use crate::source::Result;
use crate::witness::Evidence;
use crate::workload::{Verdicts, Workload};

/// Decide every query against every update
#[derive(Debug, Args)]
#[command(mut_arg("witness", |witness| {
    witness.value_name("DIR").help("Save each witness in this folder as QUERY+UPDATE.xml; implies --confirm")
}))]
#[command(after_help = "\
Examples:
  xindep matrix --schema library.dtd --queries queries --updates updates
  xindep matrix --schema library.dtd --queries queries --updates updates --format html > report.html
  xindep matrix --schema library.dtd --queries protected --updates plugins --deny

Exit status:
  0 every pair was analysed, 1 a pair may conflict (only with --deny), 2 a file was broken")]
pub(super) struct Matrix {
    /// Files, folders, or FILE#name for a function of a library module
    #[arg(long, value_name = "PATH", required = true, num_args = 1..)]
    queries: Vec<PathBuf>,
    /// The same for the updates
    #[arg(long, value_name = "PATH", required = true, num_args = 1..)]
    updates: Vec<PathBuf>,
    /// Fail if any pair may conflict, and say which update may touch what
    #[arg(long)]
    deny: bool,
    /// How to print the matrix
    #[arg(short, long, default_value = "text")]
    format: MatrixFormat,
    #[command(flatten)]
    paper: PaperOption,
    #[command(flatten)]
    analysis: AnalysisOptions,
    #[command(flatten)]
    confirm: ConfirmOptions,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum MatrixFormat {
    Text,
    Json,
    Csv,
    Html,
}

impl Matrix {
    pub fn run(self) -> Result<Status> {
        // The process ends next, which frees these faster than their destructors would.
        let workload = ManuallyDrop::new(Workload::read_with(
            self.analysis.loader()?,
            &self.queries,
            &self.updates,
        )?);
        let session = self.paper.open(&self.analysis)?;
        let verdicts = ManuallyDrop::new(console::with_progress("analysing", |bar| {
            bar.set_length((workload.queries().len() * workload.updates().len()) as u64);
            workload.analyze_with_progress(&session.analyzer, &|pairs| bar.inc(pairs as u64))
        }));

        let mut table = Table { workload: &workload, verdicts: &verdicts, evidence: None };
        console::tell(Severity::Warning, table.warnings());
        console::tell(Severity::Note, table.notes());
        console::tell(Severity::Error, table.errors());
        if self.confirm.is_wanted() {
            table.evidence = Some(self.evidence(&session.analyzer, &workload, &verdicts)?);
        }
        self.report(&session, &table)?;
        if let Some(folder) = &self.confirm.witness {
            save_all(folder, &table)?;
        }

        let summary = table.summary();
        Ok(match (summary.error, summary.may_conflict) {
            (1.., _) => Status::Error,
            (0, 1..) if self.deny => Status::MayConflict,
            _ => Status::Success,
        })
    }

    fn evidence(
        &self,
        analyzer: &Analyzer,
        workload: &Workload,
        verdicts: &Verdicts,
    ) -> Result<FxHashMap<(usize, usize), Evidence>> {
        let (queries, updates) = (workload.queries(), workload.updates());
        let open = (0..queries.len()).cartesian_product(0..updates.len()).filter_map(|(q, u)| {
            let outcome = verdicts.outcome(q, u).ok()?;
            let [query, update] = [&queries[q], &updates[u]].map(|entry| entry.expression.as_ref());
            let pair = (query.ok()?, update.ok()?, outcome);
            (outcome.verdict == Verdict::MayConflict).then_some(((q, u), pair))
        });
        let (cells, pairs): (Vec<_>, Vec<_>) = open.unzip();
        let evidence = self.confirm.search(analyzer, Question::Independence, &pairs)?;
        Ok(cells.into_iter().zip(evidence).collect())
    }

    fn report(&self, session: &Session, table: &Table<'_>) -> Result<()> {
        let run = &session.run;
        console::print(|out, screen| match self.format {
            MatrixFormat::Text => {
                text::matrix(out, screen, run, table)?;
                if self.deny { text::denials(out, screen, table) } else { Ok(()) }
            }
            MatrixFormat::Json => json::matrix(out, run, table),
            MatrixFormat::Csv => csv::matrix(out, table),
            MatrixFormat::Html => html::matrix(out, run, table),
        })?;
        if self.format == MatrixFormat::Csv {
            session.tell_of_custom_rules();
        }
        if self.deny && self.format != MatrixFormat::Text {
            console::remark(|out, screen| text::denials(out, screen, table));
        }
        Ok(())
    }
}
