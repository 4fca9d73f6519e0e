//! Measurements beside their targets, as rows of Markdown.

use crate::stopwatch::Measured;
use crate::{Problem, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Grade {
    Met,
    Missed,
    Skipped,
    Failed,
}

pub struct Row {
    work: String,
    target: String,
    figures: Result<Figures>,
}

pub struct Figures {
    pub ours: String,
    /// The other side and our ratio to it, unless the target is absolute.
    pub against: Option<(String, f64)>,
    pub megabytes: Option<f64>,
    pub is_met: bool,
    /// The pairs on which the analysis gave up. No target is met that way.
    pub over_budget: usize,
}

impl Figures {
    fn of(ours: &Measured, against: Option<(String, f64)>, is_met: bool) -> Self {
        let (megabytes, over_budget) = (ours.megabytes, ours.over_budget());
        Self { ours: duration(ours.seconds), against, megabytes, is_met, over_budget }
    }
}

impl Row {
    pub fn new(work: &str, target: &str, figures: Result<Figures>) -> Self {
        Self { work: work.into(), target: target.into(), figures }
    }

    /// The first of two commands may take `factor` times as long as the second.
    pub fn relative(work: &str, factor: f64, other: &str, both: Result<[Measured; 2]>) -> Self {
        let figures = both.map(|[ours, theirs]| {
            let ratio = ours.seconds / theirs.seconds;
            let shown = match theirs.over_budget() {
                0 => duration(theirs.seconds),
                count => format!("{}, {count} pairs over budget", duration(theirs.seconds)),
            };
            Figures::of(&ours, Some((shown, ratio)), ratio <= factor)
        });
        Self::new(work, &format!("{factor} × {other}"), figures)
    }

    pub fn absolute(work: &str, seconds: f64, megabytes: f64, one: Result<[Measured; 1]>) -> Self {
        let figures = one.and_then(|[ours]| {
            let peak = ours.megabytes.ok_or(Problem::Skipped("GNU time is missing".into()))?;
            Ok(Figures::of(&ours, None, ours.seconds <= seconds && peak <= megabytes))
        });
        Self::new(work, &format!("{seconds} s and {megabytes} MB"), figures)
    }

    fn print(self) -> Grade {
        let (cells, (grade, result)) = match self.figures {
            Ok(figures) => {
                let result = match (figures.over_budget, figures.is_met) {
                    (0, true) => (Grade::Met, "met".into()),
                    (0, false) => (Grade::Missed, "**missed**".into()),
                    (count, _) => (Grade::Missed, format!("**missed**: {count} pairs over budget")),
                };
                let against = figures.against.map(|(theirs, ratio)| (theirs, digits(ratio)));
                let (theirs, ratio) = against.unwrap_or_default();
                let memory = figures.megabytes.map(memory).unwrap_or_default();
                ([figures.ours, theirs, ratio, memory], result)
            }
            Err(problem) => (Default::default(), problem.graded()),
        };
        println!("| {} | {} | {} | {result} |", self.work, self.target, cells.join(" | "));
        grade
    }
}

impl Problem {
    pub fn graded(&self) -> (Grade, String) {
        match self {
            Self::Skipped(why) => (Grade::Skipped, format!("skipped: {why}")),
            Self::Failed(why) => (Grade::Failed, format!("**failed**: {why}")),
            Self::TimedOut(seconds) => (Grade::Missed, format!("**missed**: over {seconds} s")),
        }
    }
}

/// Prints each row as soon as it is measured, and no table without rows.
pub fn print(title: &str, rows: impl Iterator<Item = Row>) -> Vec<Grade> {
    let mut rows = rows.peekable();
    if rows.peek().is_some() {
        println!("\n## {title}\n");
        println!("| Work | At most | xindep | Other side | Ratio | Peak memory | Result |");
        println!("|---|---|--:|--:|--:|--:|---|");
    }
    rows.map(Row::print).collect()
}

pub fn duration(seconds: f64) -> String {
    match seconds < 1.0 {
        true => format!("{} ms", digits(seconds * 1e3)),
        false => format!("{} s", digits(seconds)),
    }
}

pub fn memory(megabytes: f64) -> String {
    format!("{} MB", digits(megabytes))
}

/// About three digits.
fn digits(value: f64) -> String {
    let decimals = [100.0, 10.0, 0.1].iter().take_while(|&&bound| value < bound).count();
    format!("{value:.decimals$}")
}
