//! Names that a module declares without a namespace of its own. Other modules may declare the same
//! ones, so they are given one.

use std::sync::Arc;

use crate::dialect::Feature;
use crate::syntax::ast::{Module, Name, Prolog, ns};

fn is_bare(name: &Name) -> bool {
    name.prefix.is_empty() && !name.braced
}

/// Lists them in the module's [`Naming`](crate::syntax::ast::Naming).
pub(super) fn collect(module: &mut Module) {
    let syntax = module.dialect.syntax();
    if !syntax.has(Feature::OwnNames) {
        return;
    }
    let private = format!("{}:{}", ns::SYNTAX, module.source.name());
    let exported = module.namespace.as_deref().filter(|_| syntax.has(Feature::ExportedOwnNames));
    let uri: Arc<str> = exported.unwrap_or(&private).into();
    let Prolog { naming, functions, variables, .. } = &mut module.prolog;
    let is_exported = |name: &Name| {
        let bound = naming.namespaces.iter().rfind(|(prefix, _)| *prefix == name.prefix);
        exported.is_some() && bound.map(|(_, uri)| uri.as_str()) == exported
    };
    let default = naming.function_namespace.as_deref().map(|it| syntax.unaliased(it));
    for declared in functions.iter().filter(|_| default.is_none_or(|it| it == ns::FN)) {
        if is_bare(&declared.name) || (default.is_none() && is_exported(&declared.name)) {
            let parameters = &declared.function.parameters;
            let arities =
                parameters.iter().filter(|it| it.default.is_none()).count()..=parameters.len();
            naming.own_functions.push((Arc::clone(&uri), declared.name.local.clone(), arities));
        }
    }
    if module.namespace.is_some() {
        let own = variables.iter().filter(|it| is_bare(&it.name) || is_exported(&it.name));
        naming.own_variables.extend(own.map(|it| (Arc::clone(&uri), it.name.local.clone())));
        naming.namespaces.insert(0, ("local".to_owned(), format!("{private}:local")));
    }
}

impl super::Resolver {
    /// Expands the name of a function that is declared, called or referred to.
    pub(super) fn function_name(&self, name: &mut Name, arity: usize) -> crate::source::Result<()> {
        self.name(name, super::Unprefixed::Function)?;
        let mut own = self.naming.own_functions.iter().filter(|_| is_bare(name));
        if let Some((uri, ..)) =
            own.find(|(_, local, arities)| *local == name.local && arities.contains(&arity))
        {
            name.uri = Arc::clone(uri);
        }
        Ok(())
    }

    /// Moves `name` to where the module's own global variable of that name is, if there is one.
    pub(super) fn own_variable(&self, name: &mut Name) {
        let mut own = self.naming.own_variables.iter().filter(|_| is_bare(name));
        if let Some((uri, _)) = own.find(|(_, local)| *local == name.local) {
            name.uri = Arc::clone(uri);
        }
    }
}
