//! Follows imports, and parses each file once.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::finder::{Target, find, find_any};
use super::location_hint::{Unavailable, base_of, canonical, identity};
use super::program::{MissingModule, Program};
use super::shelf::{Modules, Shelf};
use crate::dialect::Dialect;
use crate::source::{Error, Location, Result, Source};
use crate::syntax::ast::{Base, Module, Name, Naming};
use crate::syntax::header::declared_dialect;
use crate::syntax::parse::parse;

/// By how many paths one program may reach a file. Links can make them endless.
const MOST_PATHS: usize = 16;

/// Loads programs, and parses each file once for all of them.
#[derive(Debug, Default)]
pub(crate) struct Loader {
    dialect: Dialect,
    shelf: Shelf,
    /// By path as it is spelt: the relative imports of a linked file start from the link's folder.
    parsed: FxHashMap<(Dialect, PathBuf), Result<Statements>>,
}

/// Never empty.
type Statements = Vec<Arc<Parsed>>;

#[derive(Debug)]
struct Parsed {
    module: Arc<Module>,
    /// Its file, with links followed.
    file: Option<PathBuf>,
    /// The variables that it uses and other modules must declare.
    foreign_variables: Vec<Name>,
    imports: Vec<Link>,
}

/// An import, or one of its locations, and where it leads.
#[derive(Debug)]
struct Link {
    namespace: String,
    location: Location,
    target: Result<Target, Unavailable>,
}

impl Loader {
    pub(crate) fn new(dialect: Dialect) -> Self {
        Self { dialect, ..Self::default() }
    }

    pub(crate) fn for_application(dialect: Dialect, modules: Modules) -> Self {
        Self { shelf: Shelf::of(modules), ..Self::new(dialect) }
    }

    /// Lets imports that name no file find the modules in `folder`.
    pub(crate) fn also_search(&mut self, folder: &Path) {
        self.shelf.add_folder(folder);
    }

    /// The text of a file, which is read once.
    pub(crate) fn source(&mut self, path: &Path) -> Result<Arc<Source>> {
        self.shelf.source(path)
    }

    /// The tree of one file, whatever becomes of its imports.
    pub(crate) fn module(&mut self, path: &Path) -> Result<Arc<Module>> {
        let source = self.source(path)?;
        Ok(Arc::clone(&self.statements(&source, self.dialect)?[0].module))
    }

    /// Parses `source` and follows its imports.
    pub(crate) fn load(&mut self, source: &Arc<Source>) -> Result<Program> {
        let statements = self.statements(source, self.dialect)?;
        let program = self.program(&statements)?;
        // A module that only one engine runs makes the whole program that engine's.
        let other = program.modules().map(|it| it.dialect).find(|&it| it != program.root.dialect);
        let Some(dialect) = other else { return Ok(program) };
        let statements = self.statements(source, dialect)?;
        self.program(&statements)
    }

    pub(in crate::syntax) fn load_evaluated(
        &mut self,
        text: &str,
        from: &Module,
        inherits: bool,
    ) -> Result<Program> {
        let source = Source::new(format!("a text that {} evaluates", from.source.name()), text);
        if inherits && from.prolog.naming.varies {
            return Err(Error::new(format!(
                "{} may see a constructor's namespaces",
                source.name()
            )));
        }
        let inherited = inherits.then_some(&from.prolog.naming);
        let statements = self.parse(&source, from.dialect, &from.base, inherited)?;
        self.program(&statements)
    }

    pub(in crate::syntax) fn load_invoked(
        &mut self,
        location: &str,
        from: &Module,
    ) -> Option<Program> {
        let path = find_any(&mut self.shelf, from, location)?;
        self.source(&path).and_then(|source| self.load(&source)).ok()
    }

    fn statements(&mut self, source: &Arc<Source>, dialect: Dialect) -> Result<Statements> {
        let Some(path) = source.path() else {
            return self.parse(source, dialect, &Base::default(), None);
        };
        let key = (dialect, identity(path));
        let is_same =
            |known: &Arc<Source>| Arc::ptr_eq(known, source) || known.text() == source.text();
        match self.parsed.get(&key) {
            Some(Ok(known)) if is_same(&known[0].module.source) => return Ok(known.clone()),
            Some(Err(error)) if error.location.as_ref().is_some_and(|it| is_same(it.source())) => {
                return Err(error.clone());
            }
            _ => {}
        }
        let folder = Base::Folder(path.parent().unwrap_or(Path::new("")).to_owned());
        let statements = self.parse(source, dialect, &folder, None);
        self.parsed.entry(key).or_insert_with(|| statements.clone());
        statements
    }

    fn parse(
        &mut self,
        source: &Arc<Source>,
        dialect: Dialect,
        place: &Base,
        inherited: Option<&Naming>,
    ) -> Result<Statements> {
        let dialect = declared_dialect(source).unwrap_or(dialect);
        let mut statements = Vec::new();
        for (mut module, foreign_variables) in parse(source, dialect, inherited)? {
            let declared = module.prolog.base_uri.as_deref();
            module.base =
                base_of(place, declared.filter(|_| dialect.syntax().imports.follow_base_uri));
            let (file, imports) = (source.path().map(canonical), self.links(&module));
            statements.push(Arc::new(Parsed {
                module: Arc::new(module),
                file,
                foreign_variables,
                imports,
            }));
        }
        Ok(statements)
    }

    fn links(&mut self, module: &Module) -> Vec<Link> {
        let mut links = Vec::new();
        for import in &module.prolog.module_imports {
            let hints = import.locations.iter().map(|(hint, span)| (Some(hint.as_str()), *span));
            for (hint, span) in
                hints.chain(import.locations.is_empty().then_some((None, import.span)))
            {
                links.push(Link {
                    namespace: import.namespace.clone(),
                    location: Location::new(&module.source, span),
                    target: find(&mut self.shelf, module, &import.namespace, hint),
                });
            }
        }
        links
    }

    fn program(&mut self, statements: &[Arc<Parsed>]) -> Result<Program> {
        let first = self.linked(&statements[0])?;
        let later = statements[1..].iter().map(|statement| self.linked(statement));
        Ok(Program { later: later.collect::<Result<_>>()?, ..first })
    }

    fn linked(&mut self, root: &Arc<Parsed>) -> Result<Program> {
        let mut program = Program {
            root: Arc::clone(&root.module),
            imported: Vec::new(),
            missing: Vec::new(),
            later: Vec::new(),
        };
        let (mut found, mut built_in) = (vec![Arc::clone(root)], Vec::new());
        let mut seen: FxHashSet<_> = root.module.source.path().map(identity).into_iter().collect();
        let mut paths: FxHashMap<_, _> = [(root.file.clone(), 1)].into_iter().collect();
        let mut next = 0;
        while let Some(importer) = found.get(next).cloned() {
            next += 1;
            for link in &importer.imports {
                let path = match &link.target {
                    Ok(Target::File(path)) => path,
                    Ok(Target::BuiltIn) => {
                        built_in.push(link.namespace.clone());
                        continue;
                    }
                    Err(reason) => {
                        let (namespace, location) = (link.namespace.clone(), link.location.clone());
                        program.missing.push(MissingModule {
                            namespace,
                            location,
                            reason: reason.clone(),
                        });
                        continue;
                    }
                };
                let library = self.library(path, importer.module.dialect, link)?;
                if !seen.insert(identity(path)) {
                    continue;
                }
                let count = paths.entry(library.file.clone()).or_default();
                *count += 1;
                match *count {
                    1 => program.imported.push(Arc::clone(&library.module)),
                    // The same declarations, but its imports may lead elsewhere.
                    2..=MOST_PATHS => {}
                    _ => {
                        let message =
                            format!("links lead to {} in over {MOST_PATHS} ways", path.display());
                        return Err(Error::new(message).at(link.location.clone()));
                    }
                }
                found.push(library);
            }
        }
        program.settle_clashes()?;
        let used: Vec<_> = found.iter().map(|it| (&*it.module, &*it.foreign_variables)).collect();
        program.check_variables(&used, &built_in)?;
        Ok(program)
    }

    fn library(&mut self, path: &Path, dialect: Dialect, link: &Link) -> Result<Arc<Parsed>> {
        let placed = |error: Error| {
            if error.location.is_some() { error } else { error.at(link.location.clone()) }
        };
        let source = self.source(path).map_err(placed)?;
        let library = self.statements(&source, dialect)?.swap_remove(0);
        let (file, wanted) = (source.name(), &link.namespace);
        let message = match &library.module.namespace {
            Some(namespace) if namespace == wanted => return Ok(library),
            Some(namespace) => {
                format!("{file} has the namespace \"{namespace}\", not \"{wanted}\"")
            }
            None => format!("{file} is a main module, which cannot be imported"),
        };
        Err(placed(Error::new(message).with_code("XQST0059")))
    }
}
