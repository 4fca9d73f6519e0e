//! A module together with all that it imports.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::location_hint::Unavailable;
use crate::source::{Error, Location, Result};
use crate::syntax::ast::{Module, Name};
use crate::syntax::resolve::undeclared_variable;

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

/// An import, or one of its locations, that led to no file.
#[derive(Clone, Debug)]
pub(crate) struct MissingModule {
    pub namespace: String,
    pub location: Location,
    pub reason: Unavailable,
}

impl Program {
    /// The root, and then the modules that it imports.
    pub(crate) fn modules(&self) -> impl Iterator<Item = &Arc<Module>> {
        [&self.root].into_iter().chain(&self.imported)
    }

    /// Sees to it that no name has two declarations. Engines differ on which would count, so the
    /// libraries of that namespace become missing ones.
    pub(super) fn settle_clashes(&mut self) -> Result<()> {
        while let Some((first, second, name, code)) = self.clash() {
            let files = [&first, &second].map(|module| module.source.name().to_owned());
            let location = Location::new(&second.source, name.span);
            let namespace = Some(name.uri.to_string());
            if Arc::ptr_eq(&first, &self.root)
                || first.namespace != namespace
                || second.namespace != namespace
            {
                let message = format!("`{name}` is also declared in {}", files[0]);
                return Err(Error::new(message).at(location).with_code(code));
            }
            self.imported.retain(|module| module.namespace != namespace);
            let (namespace, reason) = (name.uri.to_string(), Unavailable::Ambiguous(files));
            self.missing.insert(0, MissingModule { namespace, location, reason });
        }
        Ok(())
    }

    fn clash(&self) -> Option<(Arc<Module>, Arc<Module>, Name, &'static str)> {
        let mut owners = FxHashMap::default();
        for module in self.modules() {
            let variables = module.prolog.variables.iter().map(|it| (&it.name, None));
            let functions = module.prolog.functions.iter();
            let functions = functions.map(|it| (&it.name, Some(it.function.parameters.len())));
            for (name, arity) in variables.chain(functions) {
                let owner = *owners.entry((name.key(), arity)).or_insert(module);
                if !Arc::ptr_eq(owner, module) {
                    let code = if arity.is_some() { "XQST0034" } else { "XQST0049" };
                    return Some((Arc::clone(owner), Arc::clone(module), name.clone(), code));
                }
            }
        }
        None
    }

    /// Refuses a variable that no module declares, unless a missing or `built_in` one might.
    pub(super) fn check_variables(
        &self,
        used: &[(&Module, &[Name])],
        built_in: &[String],
    ) -> Result<()> {
        let variables = self.modules().flat_map(|module| &module.prolog.variables);
        let declared: FxHashSet<_> = variables.map(|variable| variable.name.key()).collect();
        let unseen = || self.missing.iter().map(|module| &module.namespace).chain(built_in);
        for (module, names) in used {
            for name in *names {
                if !declared.contains(&name.key()) && !unseen().any(|uri| **uri == *name.uri) {
                    let siblings = declared.iter().filter(|(uri, _)| **uri == *name.uri);
                    let locals = siblings.map(|&(_, local)| local);
                    return Err(undeclared_variable(&module.source, name, locals));
                }
            }
        }
        Ok(())
    }
}
