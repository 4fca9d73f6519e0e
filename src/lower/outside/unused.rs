//! Globals and a context item that nothing uses. An engine may evaluate them all, with their effects.
//!
//! Most have none, and the texts of an application share them, so the batch remembers which. That
//! holds only for a program in which their names lead to the same declarations.

use std::ptr::from_ref;

use rustc_hash::FxHashSet;

use crate::lower::Lowering;
use crate::lower::memo::Linking;
use crate::syntax::ast::{self, ExprKind};

impl<'a> Lowering<'a, '_> {
    pub(in crate::lower) fn unused_globals(&mut self) {
        let kept = (self.warnings.len(), self.outside.files, self.error.is_some());
        let opened = self.stores.opened.take();
        let program = self.outside.expression;
        if self.context_value().is_some() {
            self.initial_context();
        }
        let mut whole = None;
        for module in program.modules() {
            let mut by_name = None;
            for declaration in module.prolog.variables.iter().filter(|it| it.value.is_some()) {
                if self.outside.globals.contains_key(&declaration.name.key()) {
                    continue;
                }
                // Its names may lead into whichever program evaluates it.
                if self.outside.inherits_from.is_some() {
                    self.global(&declaration.name);
                    continue;
                }
                let by_name = *by_name.get_or_insert_with(|| {
                    let reached = self.reached_by_name(module);
                    self.target.memo.linking(program, reached)
                });
                let whole = *whole.get_or_insert_with(|| {
                    let modules = program.modules().map(|it| from_ref(it).addr()).collect();
                    self.target.memo.linking(program, modules)
                });
                self.unused_global(declaration, [by_name, whole]);
            }
        }
        self.warnings.truncate(kept.0);
        self.outside.files = kept.1;
        if let (Some(later), Some(earlier)) = (self.stores.opened, opened) {
            self.receive(later, earlier);
        }
        self.stores.opened = opened.or(self.stores.opened);
        self.error.take_if(|error| !kept.2 && error.code == Some("XUST0001"));
    }

    fn unused_global(&mut self, global: &'a ast::VariableDecl, [by_name, whole]: [Linking; 2]) {
        let has_effects = |this: &mut Self| {
            let before = (this.effects.activity(), this.unknown_calls.len());
            this.global(&global.name);
            before != (this.effects.activity(), this.unknown_calls.len()) || this.error.is_some()
        };
        let known = [by_name, whole].map(|linking| self.target.memo.has_effects(linking, global));
        let made_names = self.programs.made_names;
        let found = match known {
            [Some(false), _] | [_, Some(false)] => return,
            // Past the bounds it would seem to have effects, by no fault of its own.
            [None, None] if self.may_try() => self.on_trial(has_effects),
            _ => has_effects(self),
        };
        // A name that is made as the text runs may lead to any module.
        let linking = if self.programs.made_names == made_names { by_name } else { whole };
        self.target.memo.note_effects(linking, global, found);
    }

    fn context_value(&self) -> Option<&'a ast::Expr> {
        self.outside.expression.module().prolog.context_item.as_ref()?.value.as_ref()
    }

    /// The addresses of the globals of `module`, and of all the declarations that they lead to.
    fn reached_by_name(&self, module: &'a ast::Module) -> Vec<usize> {
        let globals = &module.prolog.variables;
        let mut reached: Vec<usize> = globals.iter().map(|it| from_ref(it).addr()).collect();
        let mut seen: FxHashSet<usize> = reached.iter().copied().collect();
        let mut is_new = |address| seen.insert(address).then(|| reached.push(address)).is_some();
        let mut pending: Vec<&ast::Expr> = globals.iter().flat_map(|it| &it.value).collect();
        pending.extend(self.context_value().filter(|&it| is_new(from_ref(it).addr())));
        while let Some(expr) = pending.pop() {
            expr.for_each_child(|child| pending.push(child));
            let (name, arity) = match &expr.kind {
                ExprKind::Call { name, arguments } => (name, arguments.len()),
                ExprKind::FunctionRef { name, arity } => (name, *arity),
                ExprKind::Variable(name) => {
                    let global = self.outside.declarations.get(&name.key()).map(|it| it.1);
                    let global = global.filter(|&it| is_new(from_ref(it).addr()));
                    pending.extend(global.and_then(|it| it.value.as_ref()));
                    continue;
                }
                _ => continue,
            };
            let function = self.declared.functions().get(name, arity).map(|it| &it.1.function);
            if let Some(function) = function.filter(|&it| is_new(from_ref(it).addr())) {
                let defaults = function.parameters.iter().flat_map(|it| &it.default);
                pending.extend(defaults.chain(&function.body));
            }
        }
        reached
    }
}
