//! `app`: what each entry point reads, writes and makes stale.

use std::mem::ManuallyDrop;
use std::path::PathBuf;

use clap::{Args, ValueEnum, ValueHint};

use super::open::{analyze, open, tell_of_broken_files};
use crate::app::Application;
use crate::cli::options::{AnalysisOptions, Session};
use crate::cli::{Status, console};
use crate::report::app::{csv, detail, html, json, overview};
use crate::source::{Error, Result};

/// Learn what each entry point of an application reads, writes and makes stale
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  xindep app examples/bookshop
  xindep app examples/bookshop --entry set-price
  xindep app examples/bookshop --reader bargains --writer set-price
  xindep app examples/bookshop --format html > report.html
  xindep app examples/bookshop --deny

Exit status:
  0 the report was made, though files may be broken, 1 something is denied (--deny) or the pair
  may conflict (--reader), 2 error")]
pub(in crate::cli) struct App {
    /// The application's folder
    #[arg(value_name = "DIR", default_value = ".", value_hint = ValueHint::DirPath)]
    folder: PathBuf,
    /// Show one entry point in full: its name, its function's name, or a route such as 'GET /books'
    #[arg(long, value_name = "NAME", conflicts_with_all = ["reader", "all", "deny"])]
    entry: Option<String>,
    /// Show one pair in full, with the calls that lead to the read and to the write
    #[arg(long, alias = "query", value_name = "NAME", requires = "writer")]
    #[arg(conflicts_with_all = ["all", "deny"])]
    reader: Option<String>,
    /// The other entry point of that pair
    #[arg(long, alias = "update", value_name = "NAME", requires = "reader")]
    writer: Option<String>,
    /// List every entry point, finding and gap, however many screens that takes
    #[arg(long)]
    all: bool,
    /// Fail if a query that xindep.toml protects may be changed by what it does not allow
    #[arg(long)]
    deny: bool,
    /// How to print the report
    #[arg(short, long, default_value = "text")]
    format: AppFormat,
    #[command(flatten)]
    analysis: AnalysisOptions,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum AppFormat {
    Text,
    Json,
    Csv,
    Html,
}

impl App {
    pub fn run(self) -> Result<Status> {
        let is_part = self.entry.is_some() || self.reader.is_some();
        if is_part && matches!(self.format, AppFormat::Csv | AppFormat::Html) {
            return Err(Error::new("one entry point or one pair is shown as text or json")
                .with_help("the whole report has each of them"));
        }
        // The process ends next, which frees these faster than their destructors would.
        let opened = ManuallyDrop::new(open(&self.folder, &self.analysis)?);
        let (application, session) = &*opened;
        match (&self.entry, self.reader.as_ref().zip(self.writer.as_ref())) {
            (Some(name), _) => self.entry(application, session, application.find(name)?),
            (_, Some((reader, writer))) => {
                let both = [application.find(reader)?, application.find(writer)?];
                self.pair(&application.only(&both), session)
            }
            _ => self.whole(application, session),
        }
    }

    fn whole(&self, application: &Application, session: &Session) -> Result<Status> {
        if self.deny {
            application.check_guards()?;
        }
        let (impact, run) = (ManuallyDrop::new(analyze(application, session)), &session.run);
        let denials = self.deny.then(|| impact.denials()).transpose()?;
        let denied = denials.as_deref().unwrap_or_default();
        console::print(|out, screen| match self.format {
            AppFormat::Text => {
                overview::write(out, screen, run, &impact, self.all)?;
                if self.deny { detail::denials(out, screen, &impact, denied) } else { Ok(()) }
            }
            AppFormat::Json => json::write(out, run, &impact, denials.as_deref()),
            AppFormat::Csv => csv::write(out, &impact),
            AppFormat::Html => html::write(out, run, &impact, denied),
        })?;
        if self.format == AppFormat::Csv {
            tell_of_broken_files(application);
            session.tell_of_custom_rules();
        }
        if !denied.is_empty() && self.format != AppFormat::Text {
            console::remark(|out, screen| detail::denials(out, screen, &impact, denied));
        }
        Ok(if denied.is_empty() { Status::Success } else { Status::MayConflict })
    }

    fn entry(&self, application: &Application, session: &Session, entry: usize) -> Result<Status> {
        let impact = ManuallyDrop::new(analyze(application, session));
        console::print(|out, screen| match self.format {
            AppFormat::Json => json::entry(out, &session.run, &impact, entry),
            _ => detail::entry(out, screen, &session.run, &impact, entry),
        })?;
        Ok(Status::Success)
    }

    /// `both` has the reader and the writer, and no other entry point.
    fn pair(&self, both: &Application, session: &Session) -> Result<Status> {
        let impact = ManuallyDrop::new(analyze(both, session));
        console::print(|out, screen| match self.format {
            AppFormat::Json => json::pair(out, &session.run, &impact, [0, 1]),
            _ => detail::pair(out, screen, &session.run, &impact, [0, 1]),
        })?;
        Ok(if impact.may_conflict(0, 1) { Status::MayConflict } else { Status::Success })
    }
}
