//! The options that commands share.

use std::ffi::{OsStr, OsString};
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgGroup, Args, ValueEnum, ValueHint};

use super::console;
use crate::analysis::Analyzer;
use crate::dialect::Dialect;
use crate::inference::Policy;
use crate::models::Functions;
use crate::project::Project;
use crate::report::Run;
use crate::report::terminal::Severity;
use crate::schema::Schema;
use crate::source::{Diagnostic, Error, Location, Result, Source, Span};
use crate::syntax::{Expression, Loader};
use crate::workbench::Rules;

/// The schema, and how to analyse over it.
#[derive(Debug, Args)]
#[command(next_help_heading = "Schema and analysis")]
pub(super) struct AnalysisOptions {
    /// A DTD, an XML Schema, a RELAX NG schema, or a document with a DOCTYPE [default: any document]
    #[arg(short, long, value_name = "FILE")]
    schema: Option<PathBuf>,
    /// The root element, as a local name or Q{uri}name [default: any that the schema allows]
    #[arg(short, long, value_name = "NAME")]
    root: Option<String>,
    /// An OASIS XML catalog for the files that the schema refers to (repeatable)
    #[arg(long, value_name = "FILE")]
    catalog: Vec<PathBuf>,
    /// Whose XQuery the texts are in [default: w3c, or marklogic for version "1.0-ml"]
    #[arg(long, value_name = "NAME", value_parser = dialect_parser())]
    dialect: Option<Dialect>,
    /// A project file [default: xindep.toml in the working folder, or in the application's]
    #[arg(long, value_name = "FILE")]
    project: Option<PathBuf>,
    /// A table that says what functions read, write and return (repeatable)
    #[arg(long, value_name = "FILE")]
    functions: Vec<PathBuf>,
    /// What doc(URI) and collection(URI) give fits the schema, and under a dialect all at or below
    /// that address; '*' for every URI (repeatable)
    #[arg(long, value_name = "URI")]
    document: Vec<String>,
    /// What an external variable without a type may hold
    #[arg(long, value_name = "KIND", default_value = "any")]
    externals: Externals,
    /// How sets of chains are represented: graph, dag, chains, or a policy's rule file
    #[arg(long, default_value = "graph")]
    pub policy: String,
    /// The bound of the policies dag and chains [default: the least that is sound]
    #[arg(long, value_name = "N")]
    k: Option<u32>,
    /// The most edges that an expression's chains may take, before a conflict is assumed
    #[arg(long, value_name = "N", default_value_t = Analyzer::DEFAULT_BUDGET)]
    budget: u64,
    #[command(flatten)]
    pub rules: RulesOption,
}

fn dialect_parser() -> impl TypedValueParser<Value = Dialect> {
    let names = PossibleValuesParser::new(Dialect::ALL.iter().map(|dialect| dialect.name()));
    names.map(|name| Dialect::named(&name).unwrap_or_default())
}

#[derive(Debug, Args)]
pub(super) struct RulesOption {
    /// A folder of rule files: each replaces the built-in file of its name, or adds to them
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    rules: Option<PathBuf>,
}

impl RulesOption {
    pub fn read(&self) -> Result<Option<Rules>> {
        self.rules.as_ref().map(Rules::read).transpose()
    }

    pub fn path(&self) -> Option<&Path> {
        self.rules.as_deref()
    }

    /// What reports call the custom rules, if there are any.
    pub fn folder(&self) -> Option<String> {
        self.rules.as_ref().map(|folder| folder.display().to_string())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Externals {
    Any,
    Atomic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    Text,
    Json,
}

/// An analyzer, and what reports say about it.
pub(super) struct Session {
    /// Freeing a large schema takes time that the end of the process saves.
    pub analyzer: ManuallyDrop<Analyzer>,
    /// Those of `--rules`, which the analyzer runs.
    pub rules: Option<Rules>,
    pub run: Run,
}

impl AnalysisOptions {
    /// Reads the schema, prints its warnings, and builds the analyzer of any command.
    pub fn open(&self) -> Result<Session> {
        self.open_for(&self.project_in(Path::new(""))?)
    }

    /// The project of `--project`, or else that of `folder`, in the dialect of `--dialect`.
    pub fn project_in(&self, folder: &Path) -> Result<Project> {
        let project = self.project.as_ref().map_or_else(|| Project::find(folder), Project::read)?;
        Ok(self.dialect.into_iter().fold(project, Project::with_dialect))
    }

    /// Like [`Self::open`], for a project that has been read. The options count before it.
    pub fn open_for(&self, project: &Project) -> Result<Session> {
        self.open_with(project, false)
    }

    /// The same. For the `paper`, the folder of rules is not one of full rules, and k always counts.
    pub fn open_with(&self, project: &Project, paper: bool) -> Result<Session> {
        let rules = if paper { None } else { self.rules.read()? };
        let schema = self.schema()?;
        let mut warnings = schema.warnings().to_vec();
        warnings.extend(rules.iter().flat_map(Rules::warnings));
        let (analyzer, of_stores) = project.configure(Analyzer::new(schema))?;
        warnings.extend(of_stores);
        let mut analyzer = analyzer.with_policy_named(&self.policy, rules.as_ref())?;
        analyzer = analyzer.with_budget(self.budget);
        for table in &self.functions {
            analyzer = analyzer.with_functions(Functions::read(table)?);
        }
        analyzer = self.document.iter().fold(analyzer, Analyzer::with_document);
        analyzer = rules.iter().cloned().fold(analyzer, Analyzer::with_rules);
        if self.externals == Externals::Atomic {
            analyzer = analyzer.with_atomic_externals();
        }
        match (self.k, analyzer.settings.policy) {
            (None, _) => {}
            (Some(_), Policy::Graph) if !paper => warnings.push(
                Diagnostic::new(format!(
                    "--k has no effect: the policy {} needs no bound",
                    self.policy
                ))
                .with_help("add `--policy dag` or `--policy chains`"),
            ),
            (Some(k), _) => analyzer = analyzer.with_k(k),
        }
        console::tell(Severity::Warning, &warnings);
        let run =
            Run { settings: self.settings(project), custom_rules: self.rules.folder(), warnings };
        Ok(Session { analyzer: ManuallyDrop::new(analyzer), rules, run })
    }

    /// What reads the texts of any command.
    pub fn loader(&self) -> Result<Loader> {
        self.project_in(Path::new(""))?.loader()
    }

    fn schema(&self) -> Result<Schema> {
        let options =
            self.catalog.iter().fold(Schema::options(), |options, file| options.catalog(file));
        let options = self.root.iter().fold(options, |options, name| options.root(name));
        self.schema.as_ref().map_or_else(|| options.any(), |path| options.read(path))
    }

    fn settings(&self, project: &Project) -> Vec<(&'static str, String)> {
        let schema = self.schema.as_deref().map_or("none".into(), Path::to_string_lossy);
        let mut settings = vec![("schema", schema.into_owned())];
        settings.extend(self.root.clone().map(|name| ("root", name)));
        settings.extend(project.file().map(|file| ("project", file.display().to_string())));
        settings.extend(project.dialect().map(|dialect| ("dialect", dialect.to_string())));
        settings.extend(self.functions.iter().map(|it| ("functions", it.display().to_string())));
        settings.extend(self.document.iter().map(|uri| ("document", uri.clone())));
        settings
            .extend((self.externals == Externals::Atomic).then(|| ("externals", "atomic".into())));
        settings.push(("policy", self.policy.clone()));
        settings.extend(self.k.map(|k| ("k", k.to_string())));
        let budget = Some(self.budget).filter(|&edges| edges != Analyzer::DEFAULT_BUDGET);
        settings.extend(budget.map(|edges| ("budget", edges.to_string())));
        settings
    }
}

impl Session {
    /// For the formats that have no place to say that custom rules were used.
    pub fn tell_of_custom_rules(&self) {
        console::tell(Severity::Note, &self.run.custom_rules_notice().map(Diagnostic::new));
    }
}

/// A query and an update, each as a file or as text.
#[derive(Debug, Args)]
#[command(group(ArgGroup::new("the-query").required(true).args(["query", "query_text"])))]
#[command(group(ArgGroup::new("the-update").required(true).args(["update", "update_text"])))]
pub(super) struct PairOptions {
    /// The query's file, or FILE#name for a function of a library module
    #[arg(long, value_name = "FILE")]
    query: Option<PathBuf>,
    /// The query itself
    #[arg(short = 'q', value_name = "TEXT", allow_hyphen_values = true, value_hint = ValueHint::Other)]
    query_text: Option<OsString>,
    /// The update's file, or FILE#name
    #[arg(long, value_name = "FILE")]
    update: Option<PathBuf>,
    /// The update itself
    #[arg(short = 'u', value_name = "TEXT", allow_hyphen_values = true, value_hint = ValueHint::Other)]
    update_text: Option<OsString>,
}

impl PairOptions {
    /// The query and the update.
    pub fn read(&self, analysis: &AnalysisOptions) -> Result<[Expression; 2]> {
        let loader = &mut analysis.loader()?;
        Ok([
            expression(loader, "query", self.query.as_deref(), self.query_text.as_deref())?,
            expression(loader, "update", self.update.as_deref(), self.update_text.as_deref())?,
        ])
    }
}

/// The expression in `file`, or else `text`, which messages then call `name`.
pub(super) fn expression(
    loader: &mut Loader,
    name: &str,
    file: Option<&Path>,
    text: Option<&OsStr>,
) -> Result<Expression> {
    if let Some(file) = file {
        return Expression::read_with(loader, file);
    }
    let bytes = text.unwrap_or_default().as_encoded_bytes();
    match str::from_utf8(bytes) {
        Ok(text) => Expression::load(loader, &Source::new(name, text)),
        Err(cause) => {
            let source = Source::new(name, String::from_utf8_lossy(&bytes[..=cause.valid_up_to()]));
            let end = source.text().len();
            Err(Error::new("these bytes are not UTF-8")
                .at(Location::new(&source, Span::new(end - 1, end)))
                .with_help("put the text in a file, which can declare another encoding"))
        }
    }
}
