//! Global variables, and what else is worked out once for a program.

use rustc_hash::{FxHashMap, FxHashSet};

use super::externals::item_type;
use crate::core::Expr;
use crate::dialect::Meaning;
use crate::lower::Lowering;
use crate::lower::graph::scope::{Key, Scope};
use crate::source::Diagnostic;
use crate::syntax::Expression;
use crate::syntax::ast::{self, ItemType, ns};

const CODEPOINT_COLLATION: &str = "http://www.w3.org/2005/xpath-functions/collation/codepoint";

pub(in crate::lower) struct Known<'a> {
    pub expression: &'a Expression,
    meaning: &'static Meaning,
    declarations: FxHashMap<Key<'a>, (&'a ast::Module, &'a ast::VariableDecl)>,
    globals: FxHashMap<Key<'a>, Global>,
    /// What the text that evaluates this one gives it.
    pub(super) bindings: Option<Expr>,
    pub(super) context: Option<Expr>,
    pub(super) input: Option<Expr>,
    /// A value that reads the files outside, once a document has been asked for.
    pub files: Option<Expr>,
    pub anything: Option<Expr>,
    /// What stands for `$err:description` and its like.
    pub error_details: FxHashSet<Expr>,
}

#[derive(Clone, Copy)]
enum Global {
    /// Being lowered, and perhaps already referred to from inside.
    Open(Option<Expr>),
    Done(Expr),
}

impl<'a> Known<'a> {
    pub fn new(
        expression: &'a Expression,
        meaning: &'static Meaning,
        bindings: Option<Expr>,
    ) -> Self {
        let mut declarations = FxHashMap::default();
        for module in expression.modules() {
            for declaration in &module.prolog.variables {
                declarations.entry(declaration.name.key()).or_insert((module, declaration));
            }
        }
        Self {
            expression,
            meaning,
            declarations,
            globals: FxHashMap::default(),
            bindings,
            context: None,
            input: None,
            files: None,
            anything: None,
            error_details: FxHashSet::default(),
        }
    }

    /// Whether two strings are equal only if they have the same characters.
    pub fn compares_codepoints(&self) -> bool {
        let mut declared =
            self.expression.modules().flat_map(|module| &module.prolog.default_collation);
        self.meaning.compares_codepoints && declared.all(|uri| uri == CODEPOINT_COLLATION)
    }

    /// Whether a relative address may start somewhere else than at the root.
    pub fn has_base(&self) -> bool {
        let mut modules = self.expression.modules();
        modules.any(|module| module.source.path().is_some() || module.prolog.base_uri.is_some())
    }
}

impl<'a> Lowering<'a, '_> {
    pub(in crate::lower) fn global(&mut self, name: &'a ast::Name) -> Expr {
        let key = name.key();
        match self.outside.globals.get(&key) {
            Some(&(Global::Done(value) | Global::Open(Some(value)))) => return value,
            Some(Global::Open(None)) => {
                let later = self.receiver(false);
                self.outside.globals.insert(key, Global::Open(Some(later)));
                return later;
            }
            None => {}
        }
        let Some(&(module, declaration)) = self.outside.declarations.get(&key) else {
            return self.missing_global(name);
        };
        self.outside.globals.insert(key, Global::Open(None));
        let value = self.in_source(&module.source, declaration.span, |this| {
            let lowered = declaration
                .value
                .iter()
                .map(|value| this.detached(|this| this.value(value, &Scope::default())).0);
            let mut values: Vec<Expr> = lowered.collect();
            if let Some(given) = this.given_value(&declaration.name) {
                // Only a string can be told as a key.
                let (text, declared) = (this.string(given), declaration.declared.as_ref());
                let is_string = item_type(declared).is_none_or(|item| {
                    matches!(item, ItemType::Atomic(name) if name.key() == (ns::XS, "string"))
                });
                let other = this.atom(true);
                return if is_string { text } else { this.spelled(other, this.spelling(text)) };
            }
            if declaration.external {
                values.push(this.external(&declaration.name, declaration.declared.as_ref(), false));
            }
            let value = this.sequence(values);
            let value = this.bound_as(value, declaration.declared.as_ref());
            declaration.declared.iter().fold(value, |value, of| this.declared_as(value, of))
        });
        self.blame_on(value, &declaration.name);
        if let Some(Global::Open(Some(later))) =
            self.outside.globals.insert(key, Global::Done(value))
        {
            self.receive(later, value);
        }
        value
    }

    /// The value that the user gives the global variable `name`.
    fn given_value(&self, name: &ast::Name) -> Option<&'a str> {
        let names = || [name.to_string(), format!("Q{{{}}}{}", name.uri, name.local)];
        let mut given = self.given.variables.iter();
        let found =
            given.find(|(known, _)| names().iter().any(|it| it == known.trim_start_matches('$')));
        found.map(|(_, value)| &**value)
    }

    fn missing_global(&mut self, name: &'a ast::Name) -> Expr {
        let help = self.outside.expression.missing_module(&name.uri);
        if help.is_none() && self.meaning.is_database {
            // The engine binds it as the text runs, as `cts:highlight` does `$cts:text`.
            return self.touched();
        }
        let message = format!("the module of ${name} was not found, so it may depend on anything");
        let warning = Diagnostic { help, ..Diagnostic::new(message) };
        if self.meaning.is_database {
            // Where any expression may write, so may the one that gives it its value.
            return self.opaque(name, Vec::new(), warning);
        }
        self.warn(warning);
        self.anything_read()
    }

    /// Lowers the globals that nothing uses, for their effects: an engine may evaluate them all.
    pub(in crate::lower) fn unused_globals(&mut self) {
        let kept = (self.warnings.len(), self.outside.files, self.error.is_some());
        let opened = self.stores.opened.take();
        for module in self.outside.expression.modules() {
            for declaration in module.prolog.variables.iter().filter(|it| it.value.is_some()) {
                if !self.outside.globals.contains_key(&declaration.name.key()) {
                    self.unused_global(module, declaration);
                }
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

    fn unused_global(&mut self, module: &'a ast::Module, declaration: &'a ast::VariableDecl) {
        let has_effects = |this: &mut Self| {
            let before = (this.effects.activity(), this.unknown_calls.len());
            this.global(&declaration.name);
            before != (this.effects.activity(), this.unknown_calls.len()) || this.error.is_some()
        };
        // Past the bounds it would seem to have effects, by no fault of its own.
        let found = match self.target.memo.has_effects(&module.source, declaration.span) {
            Some(false) => return,
            None if self.may_try() => self.on_trial(has_effects),
            _ => has_effects(self),
        };
        self.target.memo.note_effects(&module.source, declaration.span, found);
    }
}
