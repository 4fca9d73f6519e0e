//! An application's files of code, and the entry points in each.

use std::sync::Arc;

use itertools::Itertools;

use super::application::SourceFile;
use super::engines;
use super::entry::{EntryKind, EntryPoint};
use super::frameworks::{Binding, Frameworks};
use crate::dialect::Dialect;
use crate::project::{Found, Listing, Project, Written, matches};
use crate::source::{Error, Location, Result, Source};
use crate::syntax::ast::{FunctionDecl, Module};
use crate::syntax::{self, Expression, Loader};

/// A file of code, as far as it could be read.
pub(super) struct Unit<'a> {
    file: &'a Found,
    source: Option<&'a Arc<Source>>,
    /// Its own tree, which it may have though an import is broken.
    pub module: Option<Arc<Module>>,
    expression: Result<Expression>,
}

/// Parses the files in the project's dialect, or in the one that they show signs of, or else in the
/// first that reads the most of them.
pub(super) fn parse<'a>(
    project: Project,
    listing: &Listing,
    sources: &'a [(&'a Found, Result<Arc<Source>>)],
) -> Result<(Project, Loader, Vec<Unit<'a>>)> {
    let attempt = |dialect| {
        let project = project.clone().with_dialect(dialect);
        let mut loader = project.loader_of(listing)?;
        // Else messages would call a library by the path of its first import.
        for (file, _) in sources.iter().filter(|(_, source)| source.is_ok()) {
            loader.source(&file.path).ok();
        }
        let units = sources.iter().map(|(file, source)| Unit::new(&mut loader, file, source));
        let units = units.collect_vec();
        Ok((project, loader, units))
    };
    let texts = sources.iter().flat_map(|(_, source)| source).map(|source| source.text());
    if let Some(dialect) = project.dialect().or_else(|| engines::dialect_of(texts, listing)) {
        return attempt(dialect);
    }
    let broken = |units: &[Unit<'_>]| units.iter().filter(|it| it.expression.is_err()).count();
    let mut best = attempt(Dialect::default())?;
    for &dialect in &Dialect::ALL[1..] {
        if broken(&best.2) > 0 {
            best = std::cmp::min_by_key(best, attempt(dialect)?, |it| broken(&it.2));
        }
    }
    Ok(best)
}

impl<'a> Unit<'a> {
    fn new(loader: &mut Loader, file: &'a Found, source: &'a Result<Arc<Source>>) -> Self {
        let expression = source.clone().and_then(|_| Expression::read_with(loader, &file.path));
        let module = match &expression {
            Ok(expression) => Some(Arc::clone(&expression.program().root)),
            Err(_) if source.is_ok() => loader.module(&file.path).ok(),
            Err(_) => None,
        };
        Self { file, source: source.as_ref().ok(), module, expression }
    }

    pub fn summary(&self) -> SourceFile {
        let is_here = |location: &Location| {
            let there = location.source().path().and_then(|path| path.canonicalize().ok());
            there.is_none() || there == self.file.path.canonicalize().ok()
        };
        let error = self.expression.as_ref().err();
        let own = error.filter(|it| self.module.is_none() || it.location.iter().all(is_here));
        let lines = self.source.map_or(0, |source| source.text().lines().count());
        SourceFile { name: self.file.name.clone(), lines, error: own.cloned() }
    }

    pub fn entries(&self, frameworks: &Frameworks, project: &Project) -> Vec<EntryPoint> {
        let name = &self.file.name;
        let protected = || project.protections.iter().flat_map(|it| &it.queries);
        let Some(module) = &self.module else {
            let is_named = |written: &Written| {
                written.text.split_once('#').is_some_and(|(file, _)| matches(file, name))
            };
            let may_hold = project.entries.iter().chain(protected()).any(is_named)
                || (self.source.iter())
                    .all(|it| !syntax::is_library(it) || frameworks.may_be_in(it.text()));
            let error = self.expression.as_ref().err().filter(|_| may_hold);
            return error.map(|error| unreadable(name, error)).into_iter().collect();
        };
        let main = module.body.as_ref().map(|body| EntryPoint {
            name: name.clone(),
            kind: EntryKind::Main,
            routes: Vec::new(),
            location: Some(Location::new(&module.source, body.span)),
            expression: self.expression.clone().map(|it| it.with_name(name)),
            function: None,
        });
        let functions = module.prolog.functions.iter().enumerate();
        let functions = functions.filter_map(|(index, declared)| {
            let name = format!("{name}#{}", distinct_name(module, declared));
            let declared_with = |stored_parameters| Binding {
                kind: EntryKind::Declared,
                routes: Vec::new(),
                stored_parameters,
            };
            // A protected function that no request calls may be given any node.
            let binding = frameworks.binding(declared).or_else(|| {
                let is_entry = project.entries.iter().any(|it| matches(&it.text, &name));
                let is_query = protected().any(|it| it.text == name);
                let stored = if is_entry { 0 } else { declared.function.parameters.len() };
                (is_entry || is_query).then(|| declared_with(stored))
            })?;
            let expression = self.expression.clone().map(|module| {
                let function = module.of_function(index).with_name(&name);
                function.with_stored_parameters(binding.stored_parameters)
            });
            Some(EntryPoint {
                name,
                kind: binding.kind,
                routes: binding.routes,
                location: Some(Location::new(&module.source, declared.name.span)),
                expression,
                function: Some(declared.name.to_string()),
            })
        });
        main.into_iter().chain(functions).collect()
    }
}

/// The shortest of the spellings after `FILE#` that no other function of the module has.
fn distinct_name(module: &Module, declared: &FunctionDecl) -> String {
    let arity = |declared: &FunctionDecl| declared.function.parameters.len();
    let local = &declared.name.local;
    let namesakes = module.prolog.functions.iter().filter(|it| it.name.local == *local);
    match namesakes.map(arity).collect_vec() {
        arities if arities.len() == 1 => local.clone(),
        arities if arities.iter().all_unique() => format!("{local}#{}", arity(declared)),
        _ => format!("{}#{}", declared.name, arity(declared)),
    }
}

pub(super) fn unreadable(name: &str, error: &Error) -> EntryPoint {
    EntryPoint {
        name: name.to_owned(),
        kind: EntryKind::Unreadable,
        routes: Vec::new(),
        location: error.location.clone(),
        expression: Err(error.clone()),
        function: None,
    }
}
