//! A module together with all that it imports.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Import, Module, Name, Naming};
use super::location_hint::{Unavailable, locate};
use super::resolve::undeclared_variable;
use crate::dialect::Dialect;
use crate::source::{Error, Location, Result, Source, Span};

/// A main or library module, with every module that it imports, directly or not.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub root: Arc<Module>,
    /// Each once, and without the root.
    pub imported: Vec<Arc<Module>>,
    pub missing: Vec<MissingModule>,
    /// The statements after each `;`, where a dialect has those.
    pub later: Vec<Program>,
}

impl Program {
    /// The root, and then the modules that it imports.
    pub(crate) fn modules(&self) -> impl Iterator<Item = &Arc<Module>> {
        [&self.root].into_iter().chain(&self.imported)
    }
}

/// An import, or one of its locations, that led to no file.
#[derive(Clone, Debug)]
pub(crate) struct MissingModule {
    pub namespace: String,
    pub location: Location,
    pub reason: Unavailable,
}

/// Where an application's modules are.
#[derive(Clone, Debug, Default)]
pub(crate) struct Modules {
    pub root: PathBuf,
    /// Its XQuery files, as paths that can be opened.
    pub files: Vec<PathBuf>,
    /// Starts of addresses, each with the folder that it stands for.
    pub addresses: Vec<(String, PathBuf)>,
}

/// Loads programs, and parses each library module once for all of them.
#[derive(Debug, Default)]
pub(crate) struct Loader {
    dialect: Dialect,
    application: Option<Modules>,
    /// By canonical path.
    libraries: FxHashMap<(Dialect, PathBuf), Result<Parsed>>,
}

#[derive(Clone, Debug)]
struct Parsed {
    module: Arc<Module>,
    /// The variables that it uses and other modules must declare.
    foreign_variables: Arc<[Name]>,
}

impl Parsed {
    fn new(source: &Arc<Source>, dialect: Dialect, inherited: Option<&Naming>) -> Result<Self> {
        let (module, foreign_variables) = super::parse(source, dialect, inherited)?;
        Ok(Self { module: Arc::new(module), foreign_variables: foreign_variables.into() })
    }
}

impl Loader {
    pub(crate) fn new(dialect: Dialect) -> Self {
        Self { dialect, ..Self::default() }
    }

    pub(crate) fn for_application(dialect: Dialect, modules: Modules) -> Self {
        Self { application: Some(modules), ..Self::new(dialect) }
    }

    /// The tree of one file, whatever becomes of its imports.
    pub(crate) fn module(&mut self, path: &Path) -> Result<Arc<Module>> {
        let source = Source::read(path)?;
        let dialect = super::declared_dialect(&source).unwrap_or(self.dialect);
        Ok(self.root(&source, dialect, &mut FxHashSet::default())?.module)
    }

    /// Parses `source` and follows its imports.
    pub(crate) fn load(&mut self, source: &Arc<Source>) -> Result<Program> {
        let mut seen = FxHashSet::default();
        let dialect = super::declared_dialect(source).unwrap_or(self.dialect);
        let root = self.root(source, dialect, &mut seen)?;
        self.link(root, seen)
    }

    pub(super) fn load_evaluated(
        &mut self,
        text: &str,
        from: &Module,
        inherits: bool,
    ) -> Result<Program> {
        let source = from.source.with_text(text.to_owned());
        let root = Parsed::new(&source, from.dialect, inherits.then_some(&from.prolog.naming))?;
        self.link(root, FxHashSet::default())
    }

    fn link(&mut self, root: Parsed, mut seen: FxHashSet<PathBuf>) -> Result<Program> {
        let mut program = Program {
            root: Arc::clone(&root.module),
            imported: Vec::new(),
            missing: Vec::new(),
            later: Vec::new(),
        };
        let mut found = vec![root];
        let mut next = 0;
        while let Some(importer) = found.get(next).map(|parsed| Arc::clone(&parsed.module)) {
            next += 1;
            for import in &importer.prolog.module_imports {
                for (path, location) in files(&importer, import, &mut program.missing) {
                    let key = canonical(&path);
                    let library = self.library(importer.dialect, &key, &path, &location)?;
                    check_namespace(&library.module, import, location)?;
                    if seen.insert(key) {
                        program.imported.push(Arc::clone(&library.module));
                        found.push(library);
                    }
                }
            }
        }
        check_variables(&program, &found)?;
        Ok(program)
    }

    /// A root that is a library module shares its tree with those that import it.
    fn root(
        &mut self,
        source: &Arc<Source>,
        dialect: Dialect,
        seen: &mut FxHashSet<PathBuf>,
    ) -> Result<Parsed> {
        let key = source.path().filter(|_| super::is_library(source)).map(canonical);
        let Some(key) = key else { return Parsed::new(source, dialect, None) };
        seen.insert(key.clone());
        match self
            .libraries
            .entry((dialect, key))
            .or_insert_with(|| Parsed::new(source, dialect, None))
        {
            Ok(known) if known.module.source.text() == source.text() => Ok(known.clone()),
            _ => Parsed::new(source, dialect, None),
        }
    }

    fn library(
        &mut self,
        dialect: Dialect,
        key: &Path,
        path: &Path,
        imported_at: &Location,
    ) -> Result<Parsed> {
        let read = || {
            let source = Source::read(path)?;
            Parsed::new(&source, super::declared_dialect(&source).unwrap_or(dialect), None)
        };
        self.libraries.entry((dialect, key.to_owned())).or_insert_with(read).clone().map_err(
            |error| {
                if error.location.is_some() { error } else { error.at(imported_at.clone()) }
            },
        )
    }
}

fn canonical(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// The files that `import` names, each with the place that names it. The rest goes to `missing`.
fn files(
    importer: &Module,
    import: &Import,
    missing: &mut Vec<MissingModule>,
) -> Vec<(PathBuf, Location)> {
    let place = |span: Span| Location::new(&importer.source, span);
    let mut miss = |span, reason| {
        let namespace = import.namespace.clone();
        missing.push(MissingModule { namespace, location: place(span), reason });
    };
    if import.locations.is_empty() {
        miss(import.span, Unavailable::NoLocation);
    }
    let folder = importer.source.path().and_then(Path::parent).unwrap_or(Path::new(""));
    let mut files = Vec::new();
    for (hint, span) in &import.locations {
        match locate(folder, hint) {
            Ok(path) => files.push((path, place(*span))),
            Err(reason) => miss(*span, reason),
        }
    }
    files
}

fn check_namespace(library: &Module, import: &Import, imported_at: Location) -> Result<()> {
    let (file, wanted) = (library.source.name(), &import.namespace);
    let message = match &library.namespace {
        Some(namespace) if namespace == wanted => return Ok(()),
        Some(namespace) => format!("{file} has the namespace \"{namespace}\", not \"{wanted}\""),
        None => format!("{file} is a main module, which cannot be imported"),
    };
    Err(Error::new(message).at(imported_at).with_code("XQST0059"))
}

/// Refuses a variable that no module declares, unless a missing one might.
fn check_variables(program: &Program, found: &[Parsed]) -> Result<()> {
    let variables = program.modules().flat_map(|module| &module.prolog.variables);
    let declared: FxHashSet<_> = variables.map(|variable| variable.name.key()).collect();
    let may_be_missing = |uri: &str| program.missing.iter().any(|module| module.namespace == uri);
    for parsed in found {
        for name in parsed.foreign_variables.iter() {
            if !declared.contains(&name.key()) && !may_be_missing(&name.uri) {
                let siblings = declared.iter().filter(|(uri, _)| **uri == *name.uri);
                let locals = siblings.map(|&(_, local)| local);
                return Err(undeclared_variable(&parsed.module.source, name, locals));
            }
        }
    }
    Ok(())
}
