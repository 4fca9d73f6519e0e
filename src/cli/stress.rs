//! `stress`: random pairs against BaseX, under the user's rules.

use std::fs;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::{Args, ValueHint};
use serde_json::{Value, json};

use super::options::{Format, RulesOption};
use super::{Status, console};
use crate::differential::{self, PairCounts, Refutation, StressReport};
use crate::report::printable_lines;
use crate::report::terminal::Severity;
use crate::source::{Diagnostic, Error, Result};

const AFTER_HELP: &str = "\
Examples:
  xindep stress --rules my-rules
  xindep stress --seed 1000 --seconds 3600 --keep-going --save found

Exit status:
  0 no wrong verdict was found, 1 a document shows a wrong `independent`, 2 error";

/// How often progress is told where there is no terminal for a bar.
const QUIET_TIME: Duration = Duration::from_secs(15);

/// Test rules for soundness: run random pairs in BaseX, and look for a wrong `independent`
#[derive(Debug, Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Stress {
    #[command(flatten)]
    rules: RulesOption,
    /// The seed of the first round. Each further round takes the next
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Start no round after so many seconds
    #[arg(long, visible_alias = "time-limit", value_name = "N", default_value_t = differential::Stress::DEFAULT_TIME_LIMIT.as_secs())]
    seconds: u64,
    /// Play at most so many rounds, of one schema and about 4,000 pairs each
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    rounds: Option<u64>,
    /// Go on after a round that has a wrong verdict
    #[arg(long)]
    keep_going: bool,
    /// Write each wrong verdict's schema, expressions and document into a new folder in this one
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    save: Option<PathBuf>,
    /// BaseX's command [default: the basex on PATH]
    #[arg(long, value_name = "PATH", value_hint = ValueHint::ExecutablePath)]
    basex: Option<PathBuf>,
    /// How to print the findings
    #[arg(short, long, default_value = "text")]
    format: Format,
}

impl Stress {
    pub fn run(self) -> Result<Status> {
        let mut stress = differential::Stress::new()
            .with_seed(self.seed)
            .with_time_limit(Duration::from_secs(self.seconds))
            .with_rounds(self.rounds.unwrap_or(u64::MAX));
        stress = self.rules.read()?.into_iter().fold(stress, differential::Stress::with_rules);
        stress = self.basex.iter().fold(stress, differential::Stress::with_basex);
        if self.keep_going {
            stress = stress.keep_going();
        }
        if let Some(folder) = &self.save {
            fs::create_dir_all(folder).map_err(|cause| cannot_write(folder, &cause))?;
        }
        let report = self.with_progress(&stress)?;

        console::print(|out, _| match self.format {
            Format::Text => out.write_all(printable_lines(&self.text(&report)).as_bytes()),
            Format::Json => writeln!(out, "{}", self.json(&report)),
        })?;
        let refusal = |why| Diagnostic::new(format!("a pair got no verdict: {why}"));
        console::tell(Severity::Warning, &report.refusals.iter().map(refusal).collect::<Vec<_>>());
        if let Some(folder) = &self.save {
            report.refutations.iter().try_for_each(|found| save(folder, found))?;
        }
        if report.checks.decided == 0 {
            return Err(Error::new("no pair got a verdict, so nothing was tested"));
        }
        Ok(if report.refutations.is_empty() { Status::Success } else { Status::MayConflict })
    }

    fn with_progress(&self, stress: &differential::Stress) -> Result<StressReport> {
        let (started, mut told) = (Instant::now(), Instant::now());
        console::with_progress("testing", |bar| {
            bar.set_length(1000);
            stress.run(|report| {
                let by_time = started.elapsed().as_secs_f64() / self.seconds.max(1) as f64;
                let by_rounds = self.rounds.map_or(0.0, |most| report.rounds as f64 / most as f64);
                bar.set_position((1000.0 * by_time.max(by_rounds).min(1.0)) as u64);
                let PairCounts { evaluated, wrong, .. } = report.checks;
                let message = format!("round {}, {evaluated} pairs, {wrong} wrong", report.rounds);
                if !io::stderr().is_terminal() && told.elapsed() > QUIET_TIME {
                    told = Instant::now();
                    let seconds = started.elapsed().as_secs();
                    console::remark(|out, _| writeln!(out, "after {seconds} s: {message}"));
                }
                bar.set_message(message);
            })
        })
    }

    fn text(&self, report: &StressReport) -> String {
        let mut text: String = report.refutations.iter().map(|it| self.refutation(it)).collect();
        text += "pairs    evaluated   changed   decided independent      near     wrong\n";
        for (name, counts) in [("check", report.checks), ("commute", report.commutes)] {
            let PairCounts { evaluated, changed, decided, independent, near, wrong } = counts;
            text += &format!(
                "{name:8} {evaluated:9} {changed:9} {decided:9} {independent:11} {near:9} {wrong:9}\n"
            );
        }
        let last = self.seed.wrapping_add(report.rounds.saturating_sub(1));
        let rules = self
            .rules
            .folder()
            .map_or("the built-in rules".into(), |folder| format!("the rules in {folder}"));
        let finding = match report.refutations.len() {
            0 => format!("found no wrong verdict of {rules}. That is evidence, and no proof."),
            _ => format!("show that {rules} are unsound."),
        };
        let bounded = report.bounded;
        text + &format!(
            "The bounded policies decided {bounded} changed pairs besides.\n\nSeeds {} to {last} {finding}\n",
            self.seed
        )
    }

    fn refutation(&self, found: &Refutation) -> String {
        let (claim, names) = match found.commute {
            false => (
                "independent, but BaseX changes the result",
                ["query", "update", "before", "after"],
            ),
            true => (
                "said to commute, but the order shows in BaseX",
                ["first", "second", "1 then 2", "2 then 1"],
            ),
        };
        let mut fields = vec![(names[0], found.first.clone()), (names[1], found.second.clone())];
        fields.extend(found.libraries.iter().map(|(name, text)| (&**name, text.clone())));
        fields.extend([
            ("document", found.witness.document.clone()),
            (names[2], found.witness.before.clone()),
            (names[3], found.witness.after.clone()),
            ("schema", found.schema.clone().unwrap_or_else(|| "none".into())),
            ("options", options(found)),
            ("again", format!("--seed {} --rounds 1", found.seed)),
        ]);
        if found.is_built_in && self.rules.folder().is_some() {
            fields.push(("note", "the built-in rules are wrong here too: please report it".into()));
        }
        let line = |(name, text): (&str, String)| {
            format!("  {name:10} {}\n", text.trim_end().replace('\n', &format!("\n{:13}", "")))
        };
        format!("wrong: {claim}\n{}\n", fields.into_iter().map(line).collect::<String>())
    }

    fn json(&self, report: &StressReport) -> Value {
        let counts = |it: PairCounts| {
            json!({"evaluated": it.evaluated, "changed": it.changed, "decided": it.decided,
                "independent": it.independent, "near": it.near, "wrong": it.wrong})
        };
        let refutation = |it: &Refutation| {
            let [first, second] =
                if it.commute { ["first", "second"] } else { ["query", "update"] };
            let libraries: Value = it.libraries.iter().cloned().collect();
            json!({"seed": it.seed, first: it.first, second: it.second, "libraries": libraries,
                "schema": it.schema, "options": options(it), "built_in": it.is_built_in,
                "witness": {"document": it.witness.document, "before": it.witness.before,
                    "after": it.witness.after}})
        };
        json!({"seed": self.seed, "rounds": report.rounds, "rules": self.rules.folder(),
            "check": counts(report.checks), "commute": counts(report.commutes),
            "bounded": report.bounded, "refusals": report.refusals,
            "wrong": report.refutations.iter().map(refutation).collect::<Value>()})
    }
}

/// Those with which `check` or `commute` gives the wrong verdict, besides the schema and the rules.
fn options(found: &Refutation) -> String {
    let policy = format!("--policy {:?}", found.policy).to_lowercase();
    let root = found.root.as_ref().map(|root| format!(" --root {root}")).unwrap_or_default();
    policy + &root + if found.atomic_externals { " --externals atomic" } else { "" }
}

/// Writes into a folder that is new, so that nothing is overwritten.
fn save(parent: &Path, found: &Refutation) -> Result<()> {
    let mut number = 1;
    let folder = loop {
        let folder = parent.join(format!("seed-{}-{number}", found.seed));
        match fs::create_dir(&folder) {
            Ok(()) => break folder,
            Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => number += 1,
            Err(cause) => return Err(cannot_write(&folder, &cause)),
        }
    };
    let names = if found.commute { ["first.xq", "second.xq"] } else { ["query.xq", "update.xq"] };
    let mut files = vec![(names[0], &found.first), (names[1], &found.second)];
    files.push(("document.xml", &found.witness.document));
    files.extend(found.libraries.iter().map(|(name, text)| (&**name, text)));
    files.extend(found.schema.iter().map(|text| match text {
        _ if text.starts_with("<schema") => ("schema.xsd", text),
        _ if text.starts_with("<grammar") => ("schema.rng", text),
        _ => ("schema.dtd", text),
    }));
    for (name, text) in files {
        let path = folder.join(name);
        fs::write(&path, format!("{text}\n")).map_err(|cause| cannot_write(&path, &cause))?;
    }
    console::tell(Severity::Note, [&Diagnostic::new(format!("saved in {}", folder.display()))]);
    Ok(())
}

fn cannot_write(path: &Path, cause: &io::Error) -> Error {
    Error::new(format!("cannot write {}: {cause}", path.display()))
}
