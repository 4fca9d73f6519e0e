//! From a folder to an [`Application`].

use std::path::{Component, Path, PathBuf};

use itertools::Itertools;

use super::application::{Application, Guard, SourceFile};
use super::entry::{EntryKind, EntryPoint};
use super::frameworks::{Frameworks, Handler};
use super::names;
use super::units::{Unit, parse, unreadable};
use crate::dialect::Dialect;
use crate::project::{Found, Project, Protection, Written, matches};
use crate::source::{Diagnostic, Error, Result, Source, nearest};
use crate::syntax::ast::Name;
use crate::syntax::{Expression, Loader};

impl Application {
    /// Reads the application in `folder`, with its `xindep.toml` if it has one.
    pub fn read(folder: impl AsRef<Path>) -> Result<Self> {
        let folder = tidy(folder.as_ref());
        Self::read_with(&folder, Project::find(&folder)?)
    }

    /// Reads the application in `folder` with another project. A broken module is no error: see
    /// [`Self::files`].
    pub fn read_with(folder: impl AsRef<Path>, project: Project) -> Result<Self> {
        let given = folder.as_ref();
        let folder = tidy(given);
        if let Err(cause) = Path::new(".").join(&folder).read_dir() {
            let error = Error::new(format!("cannot read the folder {}: {cause}", given.display()));
            return Err(error.with_help("give the folder that holds the application's modules"));
        }
        let listing = project.list(&folder);
        let read =
            |file: &Found| file.obstacle.clone().map_or_else(|| Source::read(&file.path), Err);
        let code = listing.code.iter().filter(|file| !file.is_excluded);
        let sources = code.map(|file| (file, read(file))).collect_vec();
        if sources.is_empty() {
            return Err(Error::new(format!("{} holds no XQuery file", given.display())));
        }
        let (project, mut loader, units) = parse(project, &listing, &sources)?;

        let mut frameworks = Frameworks::default();
        units.iter().flat_map(|unit| &unit.module).for_each(|it| frameworks.add_module(it));
        let mut application = Self {
            files: units.iter().map(Unit::summary).collect(),
            entries: Vec::new(),
            guards: Vec::new(),
            warnings: listing.warnings.clone(),
            install_root: listing.packages().into_iter().find(|it| it.1 == folder).map(|it| it.0),
            folder,
            project,
        };
        if application.dialect() == Dialect::Exist {
            for file in listing.others.iter().filter(|file| !file.is_excluded) {
                if let Err(error) = frameworks.add_file(file) {
                    let name = file.name.clone();
                    application.entries.push(unreadable(&name, &error));
                    application.files.push(SourceFile { name, lines: 0, error: Some(error) });
                }
            }
        }
        for unit in &units {
            application.entries.extend(unit.entries(&frameworks, &application.project));
        }
        application.add_foreign_handlers(&frameworks, &units, &mut loader);
        application.resolve_project(&units)?;
        Ok(application)
    }

    /// A route's handler in a library that is not here is a call of an unknown function.
    fn add_foreign_handlers(&mut self, all: &Frameworks, units: &[Unit<'_>], loader: &mut Loader) {
        let functions =
            || units.iter().flat_map(|it| &it.module).flat_map(|it| &it.prolog.functions);
        for handler in all.handlers.iter().filter(|it| !functions().any(|f| all.names(it, f))) {
            let Handler { prefix, local, file, routes } = handler;
            let name = format!("{file}#{prefix}:{local}");
            let expression = match all.namespaces(prefix) {
                [namespace] => {
                    let namespace = namespace.replace('&', "&amp;").replace('"', "&quot;");
                    let text = format!(
                        "import module namespace {prefix} = \"{namespace}\";\n\
                         declare variable $request external;\n{prefix}:{local}($request)"
                    );
                    Expression::load(loader, &Source::new(&name, text))
                }
                _ => Err(Error::new(format!("{file} names {prefix}:{local}, which no module has"))),
            };
            self.entries.push(EntryPoint {
                name,
                kind: EntryKind::Roaster,
                routes: routes.clone(),
                location: None,
                expression,
                function: Some(format!("{prefix}:{local}")),
            });
        }
    }

    /// Checks the names in the project file, and works out who may change what.
    fn resolve_project(&mut self, units: &[Unit<'_>]) -> Result<()> {
        let meant = |it: &Written| names::all(&self.entries, &it.text).map_err(|why| it.blame(why));
        self.project.entries.iter().try_for_each(|written| meant(written).map(drop))?;
        for Protection { queries, allow } in &self.project.protections {
            let mut allowed = Vec::new();
            for written in allow {
                // To allow some functions of a broken file is not to allow all that it holds.
                let files = self.files.iter().map(|file| &file.name);
                let files = files.filter(|name| matches(&written.text, name)).collect_vec();
                let found = meant(written).unwrap_or_else(|error| {
                    self.warnings.extend(files.is_empty().then(|| Diagnostic::clone(&error)));
                    Vec::new()
                });
                let entries = found.into_iter().map(|at| &self.entries[at]);
                let entries = entries.filter(|entry| entry.kind != EntryKind::Unreadable);
                allowed.extend(entries.map(|entry| &entry.name).chain(files).cloned());
            }
            for written in queries {
                let guard = |query| Guard { query, allowed: allowed.clone() };
                self.guards.extend(meant(written)?.into_iter().map(guard));
            }
        }
        self.check_variables(units);
        Ok(())
    }

    fn check_variables(&mut self, units: &[Unit<'_>]) {
        let modules = units.iter().flat_map(|unit| &unit.module);
        let names = modules.flat_map(|module| &module.prolog.variables).map(|it| &it.name);
        let spellings =
            |name: &Name| [name.to_string(), format!("Q{{{}}}{}", name.uri, name.local)];
        let declared = names.flat_map(spellings).collect_vec();
        for name in self.project.variables().filter(|name| !declared.contains(&name.text)) {
            let mut warning = Diagnostic::new(format!("no module declares ${}", name.text));
            let meant = nearest(&name.text, declared.iter().map(String::as_str));
            warning.help = meant.map(|meant| format!("did you mean `{meant}`?"));
            self.warnings.push(warning.at(name.location.clone()));
        }
    }
}

/// Without `./`, which every message would repeat.
fn tidy(folder: &Path) -> PathBuf {
    folder.components().filter(|part| *part != Component::CurDir).collect()
}
