//! Times whole `xindep` processes against the speed targets, and prints the tables as Markdown.
//!
//! `docs/performance.md` has the method.

mod app;
mod cliff;
mod corpus;
mod generate;
mod job;
mod outline;
mod plot;
mod real_schemas;
mod recursion;
mod rows;
mod serve;
mod stopwatch;
mod table;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, io, thread};

use clap::{Parser, ValueEnum};

use table::Grade;

/// Time xindep against its speed targets
#[derive(Parser)]
#[command(bin_name = "cargo bench --")]
struct Options {
    /// The folder of third-party data, with schemas/ and workloads/. Rows that need it are skipped without it
    data: Option<PathBuf>,
    /// The sections to run, with commas between them [default: all]
    #[arg(long, value_name = "SECTION", value_delimiter = ',')]
    only: Vec<Section>,
    /// The binary to time
    #[arg(long, value_name = "FILE", default_value = env!("CARGO_BIN_EXE_xindep"))]
    #[arg(hide_default_value = true)]
    xindep: PathBuf,
    /// How often to time each command, at most
    #[arg(long, value_name = "N", default_value_t = 21, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// How many requests `serve` gets
    #[arg(long, value_name = "N", default_value_t = 100_000, value_parser = clap::value_parser!(u32).range(100..))]
    requests: u32,
    /// The time-out for each cell of the R-benchmark
    #[arg(long, value_name = "SECONDS", default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,
    /// Where to write the generated inputs and the plot
    #[arg(long, value_name = "DIR", default_value = concat!(env!("CARGO_TARGET_TMPDIR"), "/targets"))]
    #[arg(hide_default_value = true)]
    out: PathBuf,
    /// Write the inputs and print the commands, but run none
    #[arg(long)]
    dry_run: bool,
    /// End with status 1 also if a target is missed
    #[arg(long)]
    deny: bool,
    /// Cargo passes this under `cargo bench`, and not under `cargo test --all-targets`
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Section {
    /// The XMark matrix
    Xmark,
    /// One JATS pair, and the JATS matrix
    Jats,
    /// The hardest cell of the R-benchmark
    D20,
    /// A path that tests its ancestors again and again
    Cliff,
    /// Ten times the pairs
    Scale,
    /// 200 × 200 expressions on DocBook
    Docbook,
    /// Rules that are read at run time
    Rules,
    /// The answers and the memory of `serve`
    Serve,
    /// `infer` and `fit` on 100 MB
    Corpus,
    /// A generated application, and those in the data's apps/
    App,
    /// A `//` pair on each real schema
    Schemas,
    /// The whole R-benchmark, with its plot
    Recursion,
}

/// Why there is no figure.
#[derive(Clone, Debug)]
enum Problem {
    Skipped(String),
    Failed(String),
    TimedOut(u32),
}

type Result<T> = std::result::Result<T, Problem>;

impl From<io::Error> for Problem {
    fn from(cause: io::Error) -> Self {
        Self::Failed(cause.to_string())
    }
}

impl Options {
    /// A file or folder of the third-party data.
    fn data(&self, path: &str) -> Result<PathBuf> {
        let folder = self.data.as_ref().ok_or(Problem::Skipped("no data folder".into()))?;
        existing(&folder.join(path))
    }

    /// Writes a generated input.
    fn write(&self, path: &str, text: &str) -> Result<PathBuf> {
        let path = self.out.join(path);
        fs::create_dir_all(path.parent().unwrap_or(&self.out))?;
        fs::write(&path, text)?;
        Ok(path)
    }

    fn wants(&self, section: Section) -> bool {
        self.only.is_empty() || self.only.contains(&section)
    }
}

fn existing(path: &Path) -> Result<PathBuf> {
    match path.exists() {
        true => Ok(path.to_owned()),
        false => Err(Problem::Skipped(format!("{} is missing", path.display()))),
    }
}

fn machine() -> String {
    let info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = info.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let processor = model.map_or(std::env::consts::ARCH, |(_, name)| name);
    format!("{cores} cores of {processor}, {}", std::env::consts::OS)
}

fn main() -> ExitCode {
    if !std::env::args().any(|argument| argument == "--bench") {
        println!("skipped: this benchmark runs under `cargo bench`");
        return ExitCode::SUCCESS;
    }
    let options = Options::parse();
    let mut named = options.data.iter().chain([&options.xindep]);
    if let Some(missing) = named.find(|path| !path.exists()) {
        eprintln!("error: {} does not exist", missing.display());
        return ExitCode::from(2);
    }

    println!("Measured on {}.", machine());
    let chosen = rows::TARGETS.iter().filter(|(section, _)| options.wants(*section));
    let mut grades = table::print("Targets", chosen.flat_map(|(_, rows)| rows(&options)));
    if options.wants(Section::Schemas) {
        grades.extend(table::print("Real schemas", rows::schemas(&options)));
    }
    if options.wants(Section::Recursion) {
        grades.push(recursion::print(&options));
    }
    let is_bad = |grade: &Grade| *grade == Grade::Failed || options.deny && *grade == Grade::Missed;
    ExitCode::from(u8::from(grades.iter().any(is_bad)))
}
