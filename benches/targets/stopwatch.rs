//! Runs commands in turns, and takes their time and memory.

use std::fs::{self, File};
use std::process::{Command, ExitStatus, Stdio};
use std::time::Instant;

use itertools::Itertools;
use tempfile::TempDir;

use crate::job::{Job, Pair, tool};
use crate::{Options, Problem, Result};

/// The status with which `timeout` says that the time ran out.
const TIMED_OUT: i32 = 124;

pub struct Measured {
    /// The median.
    pub seconds: f64,
    /// The peak of resident memory, if GNU time is there.
    pub megabytes: Option<f64>,
    pub pairs: Vec<Pair>,
}

impl Measured {
    pub fn over_budget(&self) -> usize {
        self.pairs.iter().filter(|pair| pair.is_over_budget()).count()
    }
}

#[derive(Clone, Copy)]
pub struct Patience {
    /// The seconds after which one run is ended.
    pub timeout: u32,
    /// The seconds after which no further round is begun.
    pub rounds: f64,
}

const USUAL: Patience = Patience { timeout: 300, rounds: 30.0 };

pub fn in_turns<const N: usize>(options: &Options, jobs: [&Job; N]) -> Result<[Measured; N]> {
    with_patience(options, jobs, USUAL)
}

/// For a command that prepares another.
pub fn once(options: &Options, job: &Job) -> Result<()> {
    if options.dry_run {
        eprintln!("{job}");
        return Ok(());
    }
    with_patience(options, [job], Patience { rounds: 0.0, ..USUAL }).map(drop)
}

/// A first round warms the caches, takes the memory and checks the output. Its times count only
/// if it was so slow that no other follows. Every later run must print what the first did.
pub fn with_patience<const N: usize>(
    options: &Options,
    jobs: [&Job; N],
    patience: Patience,
) -> Result<[Measured; N]> {
    if options.dry_run {
        jobs.iter().for_each(|job| eprintln!("{job}"));
        return Err(Problem::Skipped("dry run".into()));
    }
    let scratch = Scratch(TempDir::new()?);
    let start = Instant::now();
    let firsts = jobs.iter().map(|job| scratch.first_run(job, patience.timeout));
    let (mut measured, outputs): (Vec<_>, Vec<_>) = firsts.collect::<Result<_>>()?;

    let mut times = [const { Vec::new() }; N];
    for _ in (0..options.runs).take_while(|_| start.elapsed().as_secs_f64() < patience.rounds) {
        for ((job, output), times) in jobs.iter().zip(&outputs).zip(&mut times) {
            let (status, seconds) = scratch.run(Command::new(&job.program), job)?;
            if scratch.output(job, status)? != *output {
                return Err(Problem::Failed("two runs printed different results".into()));
            }
            times.push(seconds);
        }
    }
    for (measured, times) in measured.iter_mut().zip(times) {
        measured.seconds = median(times).unwrap_or(measured.seconds);
    }
    Ok(measured.into_iter().collect_array().expect("there is one for each job"))
}

pub fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

/// The files that take a command's output, so that no reader competes with it for a core.
struct Scratch(TempDir);

impl Scratch {
    fn first_run(&self, job: &Job, timeout: u32) -> Result<(Measured, Vec<u8>)> {
        let limiter = tool("timeout").ok_or(Problem::Skipped("timeout is missing".into()))?;
        let memory = self.0.path().join("memory");
        // Our own `wait4` would not do: a child's peak starts at the size of its parent.
        let mut command = match tool("time").filter(|_| cfg!(target_os = "linux")) {
            Some(time) => {
                let mut command = Command::new(time);
                command.args(["--format=%M", "--output"]).arg(&memory).arg(limiter);
                command
            }
            None => Command::new(limiter),
        };
        command.args(["--foreground", &timeout.to_string()]).arg(&job.program);
        let (status, seconds) = self.run(command, job)?;
        if status.code() == Some(TIMED_OUT) {
            return Err(Problem::TimedOut(timeout));
        }
        let output = self.output(job, status)?;
        let report = fs::read_to_string(memory).unwrap_or_default();
        let megabytes = report.lines().last().and_then(megabytes);
        Ok((Measured { seconds, megabytes, pairs: job.pairs(&output)? }, output))
    }

    fn run(&self, mut command: Command, job: &Job) -> Result<(ExitStatus, f64)> {
        let file = |name| File::create(self.0.path().join(name));
        command.args(&job.arguments).stdin(Stdio::null()).stdout(file("out")?).stderr(file("err")?);
        let start = Instant::now();
        Ok((command.status()?, start.elapsed().as_secs_f64()))
    }

    fn output(&self, job: &Job, status: ExitStatus) -> Result<Vec<u8>> {
        if status.code() != Some(job.expected_status()) {
            let complaint = fs::read(self.0.path().join("err"))?;
            let complaint = String::from_utf8_lossy(&complaint);
            eprintln!("{job}\n{}", complaint.lines().tail(12).format("\n"));
            return Err(Problem::Failed(status.to_string()));
        }
        Ok(fs::read(self.0.path().join("out"))?)
    }
}

/// From a count of KiB, as Linux gives it.
pub fn megabytes(kibibytes: &str) -> Option<f64> {
    Some(kibibytes.trim().parse::<f64>().ok()? * 1024.0 / 1e6)
}
