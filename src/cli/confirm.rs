//! `--confirm`: looking for witnesses, and saving them.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, ValueHint};

use super::console;
use crate::analysis::Analyzer;
use crate::report::terminal::Severity;
use crate::report::{Question, Table};
use crate::source::{Error, Result};
use crate::witness::{Confirmer, Evidence, Progress, Suspect, Unconfirmed, Witness};

/// The most bytes of a name that go into a file's name, of which file systems allow 255.
const LONGEST_NAME: usize = 110;

#[derive(Debug, Args)]
#[command(next_help_heading = "Evidence")]
pub(super) struct ConfirmOptions {
    /// Look for a valid document on which each conflict shows, by running BaseX
    #[arg(long)]
    confirm: bool,
    /// Save that document; implies --confirm
    #[arg(long, value_name = "FILE")]
    pub witness: Option<PathBuf>,
    /// The time that all pairs share; implies --confirm [default: 240]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    confirm_time: Option<Duration>,
    /// BaseX's command [default: the basex on PATH]
    #[arg(long, value_name = "PATH", value_hint = ValueHint::ExecutablePath)]
    basex: Option<PathBuf>,
}

impl ConfirmOptions {
    pub fn is_wanted(&self) -> bool {
        self.confirm || self.witness.is_some() || self.confirm_time.is_some()
    }

    /// The evidence for each pair. BaseX runs only meanwhile, and not at all for no pairs.
    pub fn search(
        &self,
        analyzer: &Analyzer,
        question: Question,
        pairs: &[Suspect<'_>],
    ) -> Result<Vec<Evidence>> {
        if pairs.is_empty() {
            return Ok(Vec::new());
        }
        let evidence = console::with_progress("confirming", |bar| {
            bar.set_length(1);
            let progress = |Progress { confirmed, done, total }| {
                bar.set_length(total);
                bar.set_position(done);
                bar.set_message(format!("{confirmed} of {} confirmed", pairs.len()));
            };
            let mut confirmer = Confirmer::start(self.basex.as_deref())?;
            if let Some(time) = self.confirm_time {
                confirmer = confirmer.with_time(time);
            }
            match question {
                Question::Independence => confirmer.conflicts(analyzer, pairs, progress),
                Question::Commutation => confirmer.collisions(analyzer, pairs, progress),
            }
        })?;
        console::tell(Severity::Warning, shortage(&evidence).as_deref());
        Ok(evidence)
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("give a number of seconds above 0, such as 30")
}

/// Says for how many pairs the time did not last.
fn shortage(evidence: &[Evidence]) -> Option<Error> {
    let (mut untried, mut cut_short) = (0, 0);
    for evidence in evidence {
        match evidence {
            Err(Unconfirmed::OutOfTime { documents: 0 }) => untried += 1,
            Err(Unconfirmed::OutOfTime { .. }) => cut_short += 1,
            _ => {}
        }
    }
    let message = format!(
        "time ran out for {} of {} pairs: {untried} not tried, {cut_short} tried in part",
        untried + cut_short,
        evidence.len()
    );
    (untried + cut_short > 0)
        .then(|| Error::new(message).with_help("give more with `--confirm-time SECONDS`"))
}

pub(super) fn save(file: &Path, witness: &Witness) -> Result<()> {
    fs::write(file, format!("{}\n", witness.document)).map_err(|cause| cannot_write(file, &cause))
}

pub(super) fn save_all(folder: &Path, table: &Table<'_>) -> Result<()> {
    fs::create_dir_all(folder).map_err(|cause| cannot_write(folder, &cause))?;
    for (number, finding) in table.findings().enumerate() {
        if let Some(witness) = finding.witness() {
            save(&folder.join(file_name(finding.names, number)), witness)?;
        }
    }
    Ok(())
}

/// One that stays inside its folder, and that no other pair has.
fn file_name(names: [&str; 2], pair: usize) -> String {
    let encode = |character: char| {
        if character.is_alphanumeric() || "-_.#".contains(character) {
            return character.to_string();
        }
        character.to_string().bytes().map(|byte| format!("%{byte:02X}")).collect()
    };
    match names.map(|name| name.chars().map(encode).collect::<String>()) {
        [query, update] if query.len().max(update.len()) <= LONGEST_NAME => {
            format!("{query}+{update}.xml")
        }
        _ => format!("pair-{}.xml", pair + 1),
    }
}

fn cannot_write(path: &Path, cause: &std::io::Error) -> Error {
    Error::new(format!("cannot write {}: {cause}", path.display()))
}

#[cfg(test)]
mod tests {
    use super::file_name;

    #[test]
    fn each_pair_has_a_plain_file_name_of_its_own() {
        assert_eq!(file_name(["prices", "add-book"], 0), "prices+add-book.xml");
        assert_eq!(file_name(["../a+b", "c d"], 0), "..%2Fa%2Bb+c%20d.xml");
        assert_eq!(file_name([&"x".repeat(200), "u"], 6), "pair-7.xml");
    }
}
