//! Runs queries and updates in BaseX, confined and in batches.

mod batch;
mod process;
mod script;
#[cfg(test)]
mod tests;

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::json;

pub(crate) use batch::{Answer, Batch, Question, Report, Row};
use process::{Process, Silence};
pub(crate) use script::Script;
pub use script::Variable;

use crate::source::{Error, Result};

const HOW_TO_INSTALL: &str = "install BaseX 9 (on Debian and Ubuntu: `apt install basex`; \
    elsewhere from https://basex.org), or give its command with `--basex PATH`";
const START_LIMIT: Duration = Duration::from_secs(60);
/// The updated documents of a request are all in memory at once.
const COPIES_PER_REQUEST: usize = 4096;
/// One time limit covers this many evaluations of an expression.
const EVALUATIONS_PER_LIMIT: usize = 2000;

/// What users' expressions may use up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    /// For one expression on the documents of one batch.
    pub time: Duration,
    pub megabytes: u32,
}

impl Default for Limits {
    fn default() -> Self {
        Self { time: Duration::from_secs(10), megabytes: 1024 }
    }
}

/// A running BaseX. It is started anew after an expression that hangs or brings it down.
pub(crate) struct BaseX {
    command: PathBuf,
    limits: Limits,
    process: Option<Process>,
}

impl BaseX {
    /// Starts `command`, or else the `basex` on `PATH`.
    pub fn start(command: Option<&Path>, limits: Limits) -> Result<Self> {
        let asked = command.unwrap_or(Path::new("basex"));
        let command = process::locate(asked).ok_or_else(|| {
            let message = format!("witnesses need BaseX, and `{}` was not found", asked.display());
            Error::new(message).with_help(HOW_TO_INSTALL)
        })?;
        let mut basex = Self { command, limits, process: None };
        basex.process = Some(basex.launch()?);
        Ok(basex)
    }

    #[cfg(test)]
    pub fn is_on_path() -> bool {
        process::locate(Path::new("basex")).is_some()
    }

    /// An error here is BaseX's own or a malformed document: those of expressions are in the answer.
    pub fn run(&mut self, batch: &Batch<'_>) -> Result<Answer> {
        let mut answer = Answer {
            updates: vec![Report::default(); batch.updates.len()],
            rows: vec![Report::default(); batch.rows.len()],
        };
        let share = (COPIES_PER_REQUEST / (batch.updates.len() + 1)).max(1);
        for (number, documents) in batch.documents.chunks(share).enumerate() {
            self.run_share(&Batch { documents, ..batch.clone() }, number * share, &mut answer)?;
        }
        Ok(answer)
    }

    /// The result of a query on a document as text, an item a line, or else its error.
    #[cfg(test)]
    pub fn evaluate(&mut self, query: &Script, document: &str) -> Result<Result<String, String>> {
        let documents = [document.to_owned()];
        let batch = Batch::product(Question::Changes, &documents, [query], []);
        let mut report = self.run(&Batch { show: true, ..batch })?.rows.pop().unwrap_or_default();
        Ok(report.results.pop().ok_or(report.error.unwrap_or_default()))
    }

    /// Asks until every expression has answered or been given up, each time without the one that
    /// stopped the request before.
    fn run_share(&mut self, batch: &Batch<'_>, offset: usize, answer: &mut Answer) -> Result<()> {
        let documents = batch.documents.len();
        let (mut next_update, mut next_row) = (0, 0);
        'request: loop {
            let process = self.process.take().map_or_else(|| self.launch(), Ok)?;
            let rows: Vec<_> =
                (next_row..batch.rows.len()).filter(|&row| !answer.rows[row].aborted).collect();
            self.send(&process, batch, &rows, answer)?;

            for (update, total) in answer.updates.iter_mut().enumerate() {
                let report = self.receive(&process, documents, documents);
                let aborted = report.aborted;
                if aborted || (update >= next_update && !total.aborted) {
                    total.absorb(report, offset);
                    next_update = next_update.max(update + 1);
                }
                if aborted {
                    continue 'request;
                }
            }
            for row in rows {
                let evaluations = documents * (batch.rows[row].updates.len() + 1);
                answer.rows[row].absorb(self.receive(&process, documents, evaluations), offset);
                next_row = row + 1;
                if answer.rows[row].aborted {
                    continue 'request;
                }
            }
            self.process = Some(process);
            return Ok(());
        }
    }

    fn send(
        &self,
        process: &Process,
        batch: &Batch<'_>,
        rows: &[usize],
        answer: &Answer,
    ) -> Result<()> {
        let idle = Script::from_text("()");
        let updates = batch.updates.iter().zip(&answer.updates);
        let updates: Vec<&Script> =
            updates.map(|(&update, report)| if report.aborted { &idle } else { update }).collect();
        let rows: Vec<&Row<'_>> = rows.iter().map(|&row| &batch.rows[row]).collect();
        for script in updates.iter().copied().chain(rows.iter().map(|row| row.script)) {
            for (name, text) in &script.libraries {
                fs::write(process.home().join(name), text)
                    .map_err(|error| Error::new(format!("cannot hand BaseX a module: {error}")))?;
            }
        }
        let request = json!({
            "commute": batch.question == Question::Commutes,
            "show": batch.show,
            "copies": batch.copies,
            "documents": batch.documents,
            "updates": updates,
            "rows": rows,
        });
        // Java takes these for ends of lines.
        let line = request.to_string().replace('\u{85}', "\\u0085");
        process.send(line.replace('\u{2028}', "\\u2028").replace('\u{2029}', "\\u2029"));

        let parsed = process.receive(START_LIMIT).ok();
        match parsed.and_then(|line| serde_json::from_str::<Report>(&line).ok()) {
            Some(Report { error: None, .. }) => Ok(()),
            Some(Report { error: Some(error), .. }) => {
                Err(Error::new(format!("BaseX cannot read a document: {error}")))
            }
            None => Err(Error::new(format!("BaseX stopped answering: {}", process.last_words()))),
        }
    }

    fn receive(&self, process: &Process, documents: usize, evaluations: usize) -> Report {
        let limit = self.limits.time.mul_f64((1 + evaluations / EVALUATIONS_PER_LIMIT) as f64);
        let why = match process.receive(limit) {
            Ok(line) => match serde_json::from_str(&line) {
                Ok(report) => return report,
                Err(_) if line.contains("OutOfMemoryError") => {
                    format!("it needs more than {} MB", self.limits.megabytes)
                }
                Err(_) => format!("it ended BaseX: {line}"),
            },
            Err(Silence::TimedOut) => format!("it runs for more than {limit:?}"),
            Err(Silence::Ended) => match process.last_words() {
                words if words.contains("access denied") => {
                    "it reaches for a file, a host or a process".to_owned()
                }
                words => format!("it ended BaseX: {words}"),
            },
        };
        Report::aborted(why, documents)
    }

    fn launch(&self) -> Result<Process> {
        let failed = |why: &str| {
            Error::new(format!("`{}` did not start as BaseX: {why}", self.command.display()))
        };
        let process = Process::start(&self.command, self.limits.megabytes)
            .map_err(|error| failed(&error.to_string()).with_help(HOW_TO_INSTALL))?;
        let words = match process.receive(START_LIMIT) {
            Ok(line) if serde_json::from_str::<Report>(&line).is_ok() => return Ok(process),
            Ok(line) => {
                [line, process.receive(Duration::from_secs(1)).unwrap_or_default()].join(" ")
            }
            Err(Silence::TimedOut) => "it does not answer".to_owned(),
            Err(Silence::Ended) => process.last_words(),
        };
        let help = if words.contains("Security Manager") {
            "expressions are confined by Java's security manager: set JAVA_HOME to Java 8 to 23"
        } else {
            HOW_TO_INSTALL
        };
        Err(failed(if words.is_empty() { "it ended at once" } else { &words }).with_help(help))
    }
}
