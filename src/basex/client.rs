//! Our side of the talk with `driver.xq`: sends batches, and outlives what BaseX does not.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde_json::json;

use super::batch::{Answer, Batch, Question, Report, Row};
use super::process::{self, Process, Silence};
use super::script::Script;
use crate::source::{Error, Result};

const HOW_TO_INSTALL: &str = "install BaseX 9.7 or later (on Debian and Ubuntu: `apt install basex`; \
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
    /// Java has none since version 24. Scripts with a hazard are then kept out.
    has_security_manager: bool,
    pub(super) process: Option<Process>,
    /// No answer is waited for past this.
    pub deadline: Option<Instant>,
}

impl BaseX {
    /// Starts `command`, or else the `basex` on `PATH`.
    pub fn start(command: Option<&Path>, limits: Limits) -> Result<Self> {
        let asked = command.unwrap_or(Path::new("basex"));
        let command = process::locate(asked).ok_or_else(|| {
            let message = format!("witnesses need BaseX, and `{}` was not found", asked.display());
            Error::new(message).with_help(HOW_TO_INSTALL)
        })?;
        let mut basex =
            Self { command, limits, has_security_manager: true, process: None, deadline: None };
        basex.process = Some(basex.launch()?);
        Ok(basex)
    }

    #[cfg(test)]
    pub fn is_on_path() -> bool {
        process::locate(Path::new("basex")).is_some()
    }

    /// An error here is BaseX's own or a malformed document: those of expressions are in the answer.
    pub fn run(&mut self, batch: &Batch<'_>) -> Result<Answer> {
        let admit = |script: &Script| match &script.hazard {
            Some(hazard) if !self.has_security_manager => Report::aborted(
                format!("it {hazard}, which is not run on a Java without a security manager"),
                batch.documents.len(),
            ),
            _ => Report::default(),
        };
        let mut answer = Answer {
            updates: batch.updates.iter().map(|script| admit(script)).collect(),
            rows: batch.rows.iter().map(|row| admit(row.script)).collect(),
            is_late: false,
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
            if self.is_past_deadline() {
                answer.is_late = true;
                return Ok(());
            }
            let process = self.process.take().map_or_else(|| self.launch(), Ok)?;
            let rows: Vec<_> =
                (next_row..batch.rows.len()).filter(|&row| !answer.rows[row].aborted).collect();
            self.send(&process, batch, &rows, answer)?;

            for (update, total) in answer.updates.iter_mut().enumerate() {
                let Some(report) = self.receive(&process, documents, documents) else {
                    continue 'request;
                };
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
                let Some(report) = self.receive(&process, documents, evaluations) else {
                    continue 'request;
                };
                answer.rows[row].absorb(report, offset);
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
        let idle = Script::idle();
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

    pub fn is_past_deadline(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// `None` if the deadline comes first.
    fn receive(&self, process: &Process, documents: usize, evaluations: usize) -> Option<Report> {
        let started = Instant::now();
        let limit = self.limits.time.mul_f64((1 + evaluations / EVALUATIONS_PER_LIMIT) as f64);
        let left = self.deadline.map_or(limit, |end| end.saturating_duration_since(started));
        let why = match process.receive(limit.min(left)) {
            Ok(line) => match serde_json::from_str(&line) {
                Ok(report) => return Some(Report { time: started.elapsed(), ..report }),
                Err(_) if line.contains("OutOfMemoryError") => {
                    format!("it needs more than {} MB", self.limits.megabytes)
                }
                Err(_) => format!("it ended BaseX: {line}"),
            },
            Err(Silence::TimedOut) if left < limit => return None,
            Err(Silence::TimedOut) => format!("it runs for more than {limit:?}"),
            Err(Silence::Ended) => match process.last_words() {
                words if words.contains("access denied") => {
                    "it reaches for a file, a host or a process".to_owned()
                }
                words => format!("it ended BaseX: {words}"),
            },
        };
        Some(Report::aborted(why, documents))
    }

    fn launch(&mut self) -> Result<Process> {
        let failed = |why: &str| {
            Error::new(format!("`{}` did not start as BaseX: {why}", self.command.display()))
        };
        let process =
            Process::start(&self.command, self.limits.megabytes, self.has_security_manager)
                .map_err(|error| failed(&error.to_string()).with_help(HOW_TO_INSTALL))?;
        let words = match process.receive(START_LIMIT) {
            Ok(line) if serde_json::from_str::<Report>(&line).is_ok() => return Ok(process),
            Ok(line) => {
                [line, process.receive(Duration::from_secs(1)).unwrap_or_default()].join(" ")
            }
            Err(Silence::TimedOut) => "it does not answer".to_owned(),
            Err(Silence::Ended) => process.last_words(),
        };
        if self.has_security_manager && words.contains("Security Manager") {
            self.has_security_manager = false;
            return self.launch();
        }
        Err(failed(if words.is_empty() { "it ended at once" } else { &words })
            .with_help(HOW_TO_INSTALL))
    }
}
