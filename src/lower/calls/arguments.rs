//! Keyword arguments and default values, as XQuery 4.0 has them.

use super::call_graph::{Declaration, signature};
use crate::core::Expr;
use crate::lower::Lowering;
use crate::lower::graph::scope::Scope;
use crate::syntax::ast::{self, Argument};

impl<'a> Lowering<'a, '_> {
    /// Only a declaration says which parameter a keyword names.
    pub(super) fn call_with_keywords(
        &mut self,
        name: &'a ast::Name,
        arguments: &'a [Argument],
        given: Vec<Option<Expr>>,
        scope: &Scope<'a>,
    ) -> Expr {
        let declared = self.declared.functions().get(name, given.len());
        if let Some(declaration) = declared.filter(|_| !given.contains(&None)) {
            let parameters = declaration.1.function.parameters.iter().enumerate();
            let placed = parameters.map(|(index, parameter)| {
                let place =
                    arguments.iter().enumerate().position(|(at, argument)| match argument {
                        Argument::Keyword(keyword, _) => keyword.key() == parameter.name.key(),
                        _ => at == index,
                    });
                given[place?]
            });
            if let Some(all) = self.with_defaults(declaration, placed, scope) {
                return self.call_declared(declaration, all);
            }
        }
        self.unknown_call(name, given.into_iter().flatten().collect())
    }

    /// An argument for each parameter: the one that is given, or else its default.
    pub(super) fn with_defaults(
        &mut self,
        (module, declaration): Declaration<'a>,
        mut given: impl Iterator<Item = Option<Expr>>,
        scope: &Scope<'a>,
    ) -> Option<Vec<Expr>> {
        let mut outer = Scope::default();
        outer.focus = scope.focus;
        let each = declaration.function.parameters.iter().map(|parameter| {
            given.next().flatten().or_else(|| {
                let default = parameter.default.as_ref()?;
                // A default may call its own function.
                Some(
                    match self.may_copy()
                        || self.declared.functions().cycle(signature(declaration)).is_none()
                    {
                        true => self.in_source(&module.source, default.span, |this| {
                            this.value(default, &outer)
                        }),
                        false => self.unknown_call(&declaration.name, Vec::new()),
                    },
                )
            })
        });
        each.collect()
    }
}
