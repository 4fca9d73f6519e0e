//! The commands that are timed, each with what shows that it did its work.

use std::ffi::{OsStr, OsString};
use std::fmt;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use serde::Deserialize;
use xindep::Verdict;

use crate::{Options, Problem, Result};

#[derive(Clone)]
pub struct Job {
    pub program: PathBuf,
    pub arguments: Vec<OsString>,
    pub expected: Expected,
}

#[derive(Clone, Copy)]
pub enum Expected {
    Success,
    Verdict(Verdict),
    /// A verdict for each of so many pairs.
    Pairs(usize),
}

/// A schema with its root, and a folder with `queries/` and `updates/`.
pub struct Workload {
    pub schema: PathBuf,
    pub root: &'static str,
    pub folder: PathBuf,
    pub pairs: usize,
}

/// A pair, as `--format json` has it.
#[derive(Deserialize)]
pub struct Pair {
    pub query: String,
    pub update: String,
    pub verdict: String,
    reason: Option<Reason>,
}

#[derive(Deserialize)]
struct Reason {
    kind: String,
}

#[derive(Deserialize)]
struct Matrix {
    pairs: Vec<Pair>,
}

impl Pair {
    /// Whether the analysis gave up, which is quick but no answer.
    pub fn is_over_budget(&self) -> bool {
        self.reason.as_ref().is_some_and(|reason| reason.kind == "budget")
    }
}

impl Job {
    pub fn new(program: impl Into<PathBuf>, expected: Expected) -> Self {
        Self { program: program.into(), arguments: Vec::new(), expected }
    }

    pub fn with(mut self, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Self {
        self.arguments.extend(arguments.into_iter().map(|argument| argument.as_ref().to_owned()));
        self
    }

    pub fn with_path(self, option: &str, path: impl AsRef<Path>) -> Self {
        self.with([option]).with([path.as_ref()])
    }

    pub fn on(self, schema: &Path, root: &str) -> Self {
        self.with_path("--schema", schema).with(["--root", root])
    }

    pub fn check(options: &Options, query: &str, update: &str, verdict: Verdict) -> Self {
        Self::new(&options.xindep, Expected::Verdict(verdict))
            .with(["check", "--format", "json", "-q", query, "-u", update])
    }

    pub fn matrix(options: &Options, workload: &Workload) -> Self {
        Self::new(&options.xindep, Expected::Pairs(workload.pairs))
            .with(["matrix", "--format", "json"])
            .on(&workload.schema, workload.root)
            .with_path("--queries", workload.folder.join("queries"))
            .with_path("--updates", workload.folder.join("updates"))
    }

    pub fn xmllint() -> Result<Self> {
        let program = tool("xmllint").ok_or(Problem::Skipped("xmllint is missing".into()))?;
        Ok(Self::new(program, Expected::Success).with(["--noout", "--nonet"]))
    }

    pub fn expected_status(&self) -> i32 {
        i32::from(matches!(self.expected, Expected::Verdict(Verdict::MayConflict)))
    }

    /// The pairs in the command's output, if they are the expected ones.
    pub fn pairs(&self, output: &[u8]) -> Result<Vec<Pair>> {
        let unreadable = |cause| Problem::Failed(format!("the output is unreadable: {cause}"));
        match self.expected {
            Expected::Success => Ok(Vec::new()),
            Expected::Verdict(verdict) => {
                let pair: Pair = serde_json::from_slice(output).map_err(unreadable)?;
                if pair.verdict != verdict.to_string() {
                    return Err(Problem::Failed(format!("{}, not {verdict}", pair.verdict)));
                }
                Ok(vec![pair])
            }
            Expected::Pairs(count) => {
                let Matrix { pairs } = serde_json::from_slice(output).map_err(unreadable)?;
                let decided = pairs.iter().filter(|pair| pair.verdict != "error");
                match decided.unique_by(|&pair| (&pair.query, &pair.update)).count() {
                    found if found == count => Ok(pairs),
                    found => Err(Problem::Failed(format!("{found} pairs decided, not {count}"))),
                }
            }
        }
    }
}

/// As a shell would take it.
impl fmt::Display for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let arguments = self.arguments.iter().map(OsString::as_os_str);
        let words = [self.program.as_os_str()].into_iter().chain(arguments).map(|word| {
            let word = word.to_string_lossy();
            match word.chars().all(|c| c.is_alphanumeric() || "/._-".contains(c)) {
                true => word.into_owned(),
                false => format!("'{}'", word.replace('\'', r"'\''")),
            }
        });
        write!(f, "{}", words.format(" "))
    }
}

/// A program on `PATH`.
pub fn tool(name: &str) -> Option<PathBuf> {
    let folders = std::env::var_os("PATH")?;
    std::env::split_paths(&folders).map(|folder| folder.join(name)).find(|path| path.is_file())
}
