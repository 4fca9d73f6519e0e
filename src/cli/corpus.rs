//! `infer` and `fit`: the two commands that read documents.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Args, ValueHint};
use serde_json::{Value, json};

use super::Status;
use super::console::{self, Out};
use super::options::Format;
use crate::corpus::{self, Corpus, Misfit, Reading, Unread};
use crate::report::terminal::Severity;
use crate::report::{json, printable_lines};
use crate::schema::{Schema, SchemaOptions};
use crate::source::{Error, Result};

/// Print a RELAX NG schema that these documents are valid for, and that holds only for them
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  xindep infer data/ > data.rng")]
pub(super) struct Infer {
    #[command(flatten)]
    documents: Documents,
}

/// Check that documents fit a schema, which every verdict assumes
#[derive(Debug, Args)]
#[command(after_help = "\
Example:
  xindep fit --schema library.dtd data/

Exit status:
  0 all fit, 1 some do not, 2 error, or a file could not be read")]
pub(super) struct Fit {
    /// A DTD, an XML Schema, a RELAX NG schema, or a document with a DOCTYPE
    #[arg(short, long, value_name = "FILE")]
    schema: PathBuf,
    /// The root element, as a local name or Q{uri}name [default: any that the schema allows]
    #[arg(short, long, value_name = "NAME")]
    root: Option<String>,
    /// How to print the misfits
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    documents: Documents,
}

#[derive(Debug, Args)]
struct Documents {
    /// XML documents, or folders of them
    #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// An OASIS XML catalog for the files that a schema or a DOCTYPE refers to (repeatable)
    #[arg(long, value_name = "FILE")]
    catalog: Vec<PathBuf>,
}

impl Documents {
    fn options(&self) -> SchemaOptions {
        self.catalog.iter().fold(Schema::options(), |options, file| options.catalog(file))
    }

    /// Does `work` with a bar, which follows the bytes that it reports.
    fn read<T>(&self, work: impl FnOnce(&Corpus, &dyn Fn(u64)) -> Result<T>) -> Result<T> {
        let corpus = Corpus::find(&self.paths)?.with_options(self.options());
        console::with_progress("reading", |bar| {
            bar.set_length(corpus.bytes());
            work(&corpus, &|bytes| bar.set_position(bytes))
        })
    }
}

impl Infer {
    pub fn run(self) -> Result<Status> {
        let inferred = self.documents.read(|corpus, progress| corpus.infer(progress))?;
        console::print(|out, _| out.write_all(inferred.relax_ng.as_bytes()))?;
        Ok(tell(&inferred.reading).unwrap_or(Status::Success))
    }
}

impl Fit {
    pub fn run(self) -> Result<Status> {
        let options = self.root.iter().fold(self.documents.options(), |it, name| it.root(name));
        let schema = options.read(&self.schema)?;
        console::tell(Severity::Warning, schema.warnings());
        let fit = self.documents.read(|corpus, progress| corpus.fit(&schema, progress))?;
        let failure = tell(&fit.reading);
        console::print(|out, _| match self.format {
            Format::Text => write_text(out, &fit),
            Format::Json => json::line(out, &as_json(&fit)),
        })?;
        let verdict = if fit.misfits.is_empty() { Status::Success } else { Status::MayConflict };
        Ok(failure.unwrap_or(verdict))
    }
}

/// Names the files that were not read, and gives the status for that if there are any.
fn tell(reading: &Reading) -> Option<Status> {
    console::tell(Severity::Warning, &reading.warnings);
    for unread in &reading.unread {
        console::tell(Severity::Error, [&*Error::from(unread)]);
    }
    (!reading.unread.is_empty()).then_some(Status::Error)
}

fn write_text(out: &mut Out, fit: &corpus::Fit) -> io::Result<()> {
    for misfit in &fit.misfits {
        let Misfit { file, position, count, .. } = misfit;
        let times = if *count == 1 { "once".to_owned() } else { format!("{count} times") };
        let line = format!("{}:{position}: {misfit} ({times})", file.display());
        writeln!(out, "{}", printable_lines(&line).replace('\n', " "))?;
    }
    if fit.unlisted > 0 {
        writeln!(out, "and {} misfits of other kinds", fit.unlisted)?;
    }
    match (fit.misfitting_documents, fit.reading.documents) {
        (_, 0) => write!(out, "no document was checked"),
        (0, 1) => write!(out, "1 document fits"),
        (0, all) => write!(out, "{all} documents fit"),
        (_, 1) => write!(out, "1 document does not fit"),
        (1, all) => write!(out, "1 of {all} documents does not fit"),
        (some, all) => write!(out, "{some} of {all} documents do not fit"),
    }?;
    match fit.reading.unread.len() {
        0 => writeln!(out),
        unread => writeln!(out, ", and {unread} could not be read"),
    }
}

fn as_json(fit: &corpus::Fit) -> Value {
    let misfit = |it: &Misfit| {
        json!({
            "kind": it.kind.name(), "element": it.element, "name": it.name, "after": it.after,
            "message": it.to_string(), "count": it.count, "file": it.file.to_string_lossy(),
            "line": it.position.line, "column": it.position.column,
        })
    };
    let unread = |it: &Unread| {
        json!({
            "message": it.cause.message, "file": it.file.to_string_lossy(),
            "line": it.position.map(|at| at.line), "column": it.position.map(|at| at.column),
        })
    };
    json!({
        "fits": fit.misfits.is_empty() && fit.reading.unread.is_empty(),
        "documents": fit.reading.documents,
        "misfitting_documents": fit.misfitting_documents,
        "misfits": fit.misfits.iter().map(misfit).collect::<Value>(),
        "unlisted": fit.unlisted,
        "unread": fit.reading.unread.iter().map(unread).collect::<Value>(),
    })
}
