//! Keeps materialised views up to date on a real BaseX server, refreshing only the stale ones.
//!
//! It checks that each skipped view is unchanged, and prints the time that skipping saves. Then it
//! does the same for the entries of views with parameters.

mod entries;
mod report;
mod server;
mod session;

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::Parser;
use itertools::Itertools;
use xindep::{Analyzer, Entry, Expression, Schema, Views, Workload};

use server::Server;
use session::Session;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

macro_rules! library {
    ($path:literal) => {
        concat!(env!("CARGO_MANIFEST_DIR"), "/examples/library/", $path)
    };
}

/// Refresh only the stale views on a BaseX server. The data defaults to that of examples/library
#[derive(Parser)]
#[command(mut_args(|option| option.hide_default_value(true)))]
struct Options {
    /// The schema that the document fits
    #[arg(long, value_name = "FILE", default_value = library!("library.dtd"))]
    schema: PathBuf,
    /// The root element [default: any that the schema allows]
    #[arg(long, value_name = "NAME")]
    root: Option<String>,
    /// The document
    #[arg(long, value_name = "FILE", default_value = library!("library.xml"))]
    document: PathBuf,
    /// The views
    #[arg(long, value_name = "PATH", default_value = library!("queries"))]
    queries: PathBuf,
    /// The updates, each of which is applied to a fresh copy of the document
    #[arg(long, value_name = "PATH", default_value = library!("updates"))]
    updates: PathBuf,
    /// Conflicts witnessed on other documents: a header, then a query, a tab and an update on each line
    #[arg(long, value_name = "FILE")]
    conflicts: Option<PathBuf>,
    /// Only replay these cached entries and writes, whose `queries` and `updates` are beside the file
    #[arg(long, value_name = "FILE", conflicts_with_all = ["queries", "updates", "conflicts"])]
    trace: Option<PathBuf>,
    /// How often to take each time, of which the median counts [default: 3]
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// The command that starts the server [default: basexserver]
    #[arg(long, value_name = "PATH", default_value = "basexserver")]
    server: PathBuf,
}

/// What one update did to all views.
struct Maintained<'a> {
    update: &'a str,
    analysis: Timings,
    refreshes: Vec<Refresh<'a>>,
}

/// One view after one update.
#[derive(Default)]
struct Refresh<'a> {
    view: &'a str,
    is_stale: bool,
    /// Whether this document or another shows the conflict.
    is_witnessed: bool,
    has_changed: bool,
    /// Whether it raised an error after the update. No verdict speaks of that.
    has_failed: bool,
    time: Timings,
}

#[derive(Default)]
struct Timings(Vec<Duration>);

impl Timings {
    fn take<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        self.0.push(start.elapsed());
        result
    }

    fn median(&self) -> Duration {
        self.0.iter().copied().sorted().nth(self.0.len() / 2).unwrap_or_default()
    }
}

/// The document on the server, and the views' results on it.
struct Database<'a> {
    session: Session,
    queries: &'a [Expression],
    materialised: Vec<String>,
}

impl<'a> Database<'a> {
    fn load(server: &Server, document: &Path, queries: &'a [Expression]) -> Result<Self> {
        fs::copy(document, server.home().join("document.xml")).map_err(unreadable(document))?;
        let mut session = server.connect()?;
        session.command("SET SERIALIZER indent=no")?;
        let mut database = Self { session, queries, materialised: Vec::new() };
        database.reset()?;
        for query in queries {
            let result = database.session.query(query.source().text())?;
            database.materialised.push(result.map_err(failed(query))?);
        }
        Ok(database)
    }

    fn reset(&mut self) -> Result<()> {
        self.session.command("CREATE DB copy document.xml").map(drop)
    }

    fn maintain(&mut self, views: &Views, update: &Expression, log: &mut Maintained) -> Result<()> {
        let text = update.source().text();
        // An application gets its updates as text, so parsing is part of the price. Each round gives
        // the text another name, or all but the first would only look the answer up.
        let name = format!("{} {}", update.name(), log.analysis.0.len());
        let stale = log.analysis.take(|| views.stale(&Expression::named(name, text)?))?;

        self.reset()?;
        self.session.query(text)?.map_err(failed(update))?;

        // An application stops after the stale views. We go on, to check and time the others.
        let all = self.queries.iter().zip(&self.materialised).zip(&mut log.refreshes);
        let stale_first = all.sorted_by_key(|(_, refresh)| !stale.contains(&refresh.view));
        for ((query, before), refresh) in stale_first {
            let after = refresh.time.take(|| self.session.query(query.source().text()))?;
            refresh.is_stale = stale.contains(&refresh.view);
            match after {
                Ok(after) => refresh.has_changed |= *before != after,
                Err(_) => refresh.has_failed = true,
            }
            refresh.is_witnessed |= refresh.has_changed;
        }
        Ok(())
    }
}

fn analyzer(options: &Options) -> Result<Analyzer> {
    let schema = options.root.iter().fold(Schema::options(), |schema, root| schema.root(root));
    Ok(Analyzer::new(schema.read(&options.schema)?))
}

fn analyse(options: &Options) -> Result<Views> {
    let queries = expressions(Workload::read(&[&options.queries], &[])?.queries())?;
    Ok(analyzer(options)?.views(&queries)?)
}

fn run(options: &Options) -> Result<()> {
    if let Some(trace) = &options.trace {
        let (analyzer, server) = (analyzer(options)?, Server::start(&options.server)?);
        let mut database = Database::load(&server, &options.document, &[])?;
        return entries::replay(trace, &analyzer, &mut database);
    }
    let workload = Workload::read(&[&options.queries], &[&options.updates])?;
    let (queries, updates) = (expressions(workload.queries())?, expressions(workload.updates())?);
    let conflicts = match &options.conflicts {
        Some(path) => fs::read_to_string(path).map_err(unreadable(path))?,
        None => String::new(),
    };
    let witnessed: HashSet<(&str, &str)> =
        conflicts.lines().skip(1).filter_map(|line| line.split('\t').next_tuple()).collect();

    let mut preparation = Timings::default();
    let views = preparation.take(|| analyse(options))?;
    let server = Server::start(&options.server)?;
    let mut database = Database::load(&server, &options.document, &queries)?;

    let mut logs = Vec::new();
    for update in updates.iter().map(Expression::name) {
        let refreshes = queries.iter().map(Expression::name).map(|view| Refresh {
            view,
            is_witnessed: witnessed.contains(&(view, update)),
            ..Refresh::default()
        });
        logs.push(Maintained {
            update,
            analysis: Timings::default(),
            refreshes: refreshes.collect(),
        });
    }
    for _ in 0..options.rounds {
        for (update, log) in updates.iter().zip(&mut logs) {
            database.maintain(&views, update, log)?;
        }
    }
    report::check(&logs)?;
    report::print(&logs, preparation.median());

    if options.document == Path::new(library!("library.xml")) {
        println!();
        let trace = Path::new(library!("../view_maintenance/entries/trace.json"));
        entries::replay(trace, &analyzer(options)?, &mut database)?;
    }
    Ok(())
}

fn expressions(entries: &[Entry]) -> xindep::Result<Vec<Expression>> {
    entries.iter().map(|entry| entry.expression.clone()).collect()
}

fn failed(expression: &Expression) -> impl Fn(String) -> String {
    move |cause| format!("BaseX cannot run `{}`: {cause}", expression.name())
}

fn unreadable(path: &Path) -> impl Fn(std::io::Error) -> String {
    move |cause| format!("cannot read {}: {cause}", path.display())
}

fn main() -> ExitCode {
    match run(&Options::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
