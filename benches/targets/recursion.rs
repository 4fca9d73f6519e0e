//! The paper's R-benchmark (§6.2): dn has n types that all hold one another, and em is m steps
//! `descendant::node()`.

use itertools::Itertools;
use xindep::Verdict;

use crate::job::Job;
use crate::stopwatch::{Patience, with_patience};
use crate::table::{Grade, duration, memory};
use crate::{Options, Problem, Result, plot};

pub const TYPES: [usize; 5] = [1, 3, 5, 10, 20];
pub const STEPS: [usize; 3] = [1, 5, 10];

/// A policy and, unless it needs none, by how much its k exceeds m.
pub const SERIES: [(&str, Option<usize>); 7] = [
    ("graph", None),
    ("dag", Some(0)),
    ("dag", Some(5)),
    ("dag", Some(10)),
    ("chains", Some(0)),
    ("chains", Some(5)),
    ("chains", Some(10)),
];

pub struct Cell {
    pub types: usize,
    pub steps: usize,
    pub series: (&'static str, Option<usize>),
    pub seconds: f64,
    pub end: End,
    megabytes: Option<f64>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    Answered,
    OverBudget,
    TimedOut,
}

/// em against an update that may delete at any depth, over dn.
pub fn job(options: &Options, types: usize, steps: usize) -> Result<Job> {
    let names = (1..=types).map(|number| format!("t{number}")).collect_vec();
    let content = names.join(" | ");
    let dtd = names.iter().map(|name| format!("<!ELEMENT {name} ({content})*>\n")).join("");
    let dtd = options.write(&format!("recursion/d{types}.dtd"), &dtd)?;
    let query = "/descendant::node()".repeat(steps);
    Ok(Job::check(options, &query, "delete nodes //t1", Verdict::MayConflict).on(&dtd, "t1"))
}

fn cell(
    options: &Options,
    (types, steps): (usize, usize),
    series: (&'static str, Option<usize>),
) -> Result<Cell> {
    let k = series.1.map(|excess| ["--k".to_owned(), (steps + excess).to_string()]);
    let job = job(options, types, steps)?.with(["--policy", series.0]).with(k.iter().flatten());
    let patience = Patience { timeout: options.timeout, rounds: 1.0 };
    let (seconds, end, megabytes) = match with_patience(options, [&job], patience) {
        Ok([run]) if run.over_budget() > 0 => (run.seconds, End::OverBudget, run.megabytes),
        Ok([run]) => (run.seconds, End::Answered, run.megabytes),
        Err(Problem::TimedOut(seconds)) => (seconds.into(), End::TimedOut, None),
        Err(problem) => return Err(problem),
    };
    Ok(Cell { types, steps, series, seconds, end, megabytes })
}

pub fn bound(excess: usize) -> String {
    if excess == 0 { "k = m".to_owned() } else { format!("k = m + {excess}") }
}

/// Prints the table and writes the plot. No cell has a target, but each must end properly.
pub fn print(options: &Options) -> Grade {
    let titles = SERIES.map(|(policy, excess)| match excess {
        Some(excess) => format!("`{policy}`, {}", bound(excess)),
        None => format!("`{policy}`"),
    });
    println!("\n## The R-benchmark\n\n| n | m | {} | Peak memory |", titles.join(" | "));
    println!("|{}", "--:|".repeat(SERIES.len() + 3));

    let (mut cells, mut problems) = (Vec::new(), Vec::new());
    for size in TYPES.into_iter().cartesian_product(STEPS) {
        let row = SERIES.map(|series| cell(options, size, series));
        let peak = row.iter().flatten().filter_map(|cell| cell.megabytes).reduce(f64::max);
        let peak = peak.map(memory).unwrap_or_default();
        println!("| {} | {} | {} | {peak} |", size.0, size.1, row.iter().map(shown).join(" | "));
        for cell in row {
            match cell {
                Ok(cell) => cells.push(cell),
                Err(problem) => problems.push(problem),
            }
        }
    }
    if !cells.is_empty() {
        match options.write("r-benchmark.svg", &plot::svg(&cells, options.timeout)) {
            Ok(path) => eprintln!("The plot is {}", path.display()),
            Err(problem) => {
                eprintln!("The plot {}", problem.graded().1);
                problems.push(problem);
            }
        }
    }
    let grades = problems.iter().map(|problem| problem.graded().0);
    grades.max_by_key(|grade| *grade == Grade::Failed).unwrap_or(Grade::Met)
}

fn shown(cell: &Result<Cell>) -> String {
    match cell {
        Ok(Cell { seconds, end: End::Answered, .. }) => duration(*seconds),
        Ok(Cell { seconds, end: End::OverBudget, .. }) => format!("budget, {}", duration(*seconds)),
        Ok(Cell { seconds, end: End::TimedOut, .. }) => format!("over {seconds} s"),
        Err(problem) => problem.graded().1,
    }
}
