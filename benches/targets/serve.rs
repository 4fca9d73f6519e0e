//! `xindep serve` on XMark: how fast it answers, and whether its memory grows.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::time::Instant;

use itertools::Itertools;
use serde_json::{Value, json};

use crate::job::{Expected, Job, Pair, Workload};
use crate::rows::xmark_workload;
use crate::stopwatch::{in_turns, median, megabytes};
use crate::table::{Figures, Row, duration, memory};
use crate::{Options, Problem, Result};

const SHARE_OF_MATRIX: f64 = 0.1;
/// What the allocator may still add once a tenth of the requests are answered.
const GROWTH: f64 = 1.05;

#[derive(Clone, Copy)]
struct Served {
    matrix_seconds: f64,
    median_seconds: f64,
    /// The resident megabytes after a tenth of the requests and after all, and their peak.
    memory: Option<[f64; 3]>,
}

pub fn rows(options: &Options) -> Vec<Row> {
    let served = measure(options);
    let figures = |ours: f64, theirs: f64, show: fn(f64) -> String, most, served: Served| Figures {
        ours: show(ours),
        against: Some((show(theirs), ours / theirs)),
        megabytes: served.memory.map(|[.., peak]| peak),
        is_met: ours / theirs <= most,
        over_budget: 0,
    };
    let speed = (served.clone())
        .map(|it| figures(it.median_seconds, it.matrix_seconds, duration, SHARE_OF_MATRIX, it));
    let growth = served.and_then(|it| {
        let [early, late, _] = it.memory.ok_or(Problem::Skipped("/proc is missing".into()))?;
        Ok(figures(late, early, memory, GROWTH, it))
    });
    let after_all = format!("`serve`: memory after {} requests", options.requests);
    vec![
        Row::new("`serve`: median answer", &format!("{SHARE_OF_MATRIX} × the XMark matrix"), speed),
        Row::new(&after_all, &format!("{GROWTH} × that after a tenth"), growth),
    ]
}

fn measure(options: &Options) -> Result<Served> {
    let workload = xmark_workload(options)?;
    let [matrix] = in_turns(options, [&Job::matrix(options, &workload)])?;
    let updates = updates(&workload.folder, &matrix.pairs)?;
    let mut server = Server::start(options, &workload)?;
    let (mut times, mut early) = (Vec::new(), None);
    for (number, (update, stale)) in (1..=options.requests).zip(updates.iter().cycle()) {
        // No text comes twice, and new names and errors keep coming, so that whatever is kept shows.
        let (answer, seconds) = match number % 20 {
            0 => server.ask(&format!("insert node <new{number}/> into /site/catgraph"))?,
            10 => server.ask(&format!("delete nodes $unbound{number}"))?,
            _ => server.ask(&format!("(: {number} :) {update}"))?,
        };
        let is_right = match number % 20 {
            0 => answer["stale"].is_array(),
            10 => answer["error"].is_string(),
            _ => {
                times.push(seconds);
                answer["stale"] == *stale
            }
        };
        if !is_right {
            eprintln!("{answer}");
            return Err(Problem::Failed(format!("the answer to request {number} is wrong")));
        }
        if number == options.requests / 10 {
            early = server.memory("VmRSS:");
        }
    }
    let memory = [early, server.memory("VmRSS:"), server.memory("VmHWM:")];
    Ok(Served {
        matrix_seconds: matrix.seconds,
        median_seconds: median(times).expect("there are at least 100 requests"),
        memory: memory.into_iter().flatten().collect_array(),
    })
}

/// The text of each update, and the views that the matrix calls stale after it.
fn updates(folder: &Path, pairs: &[Pair]) -> Result<Vec<(String, Value)>> {
    let update = |name: &String| {
        let stale = pairs.iter().filter(|it| it.update == *name && it.verdict != "independent");
        let text = fs::read_to_string(folder.join(format!("updates/{name}.xq")))?;
        Ok((text, stale.map(|pair| pair.query.as_str()).collect()))
    };
    pairs.iter().map(|pair| &pair.update).unique().map(update).collect()
}

struct Server {
    child: Child,
    requests: ChildStdin,
    answers: BufReader<ChildStdout>,
}

impl Server {
    fn start(options: &Options, workload: &Workload) -> Result<Self> {
        let job = Job::new(&options.xindep, Expected::Success)
            .with(["serve"])
            .on(&workload.schema, workload.root)
            .with_path("--queries", workload.folder.join("queries"));
        let mut command = Command::new(job.program);
        command.args(job.arguments).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn()?;
        let (requests, answers) = child.stdin.take().zip(child.stdout.take()).expect("piped");
        Ok(Self { child, requests, answers: BufReader::new(answers) })
    }

    fn ask(&mut self, update: &str) -> Result<(Value, f64)> {
        let (request, mut answer) = (format!("{}\n", json!({ "update": update })), String::new());
        let start = Instant::now();
        self.requests.write_all(request.as_bytes())?;
        self.answers.read_line(&mut answer)?;
        let seconds = start.elapsed().as_secs_f64();
        let unreadable = |cause| Problem::Failed(format!("an answer is unreadable: {cause}"));
        Ok((serde_json::from_str(&answer).map_err(unreadable)?, seconds))
    }

    fn memory(&self, field: &str) -> Option<f64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.child.id())).ok()?;
        megabytes(status.lines().find_map(|line| line.strip_prefix(field)?.strip_suffix("kB"))?)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
