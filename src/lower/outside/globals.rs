//! Global variables, and what else is worked out once for a program.

use rustc_hash::{FxHashMap, FxHashSet};

use super::externals::item_type;
use crate::core::Expr;
use crate::dialect::Meaning;
use crate::lower::Lowering;
use crate::lower::engines::evaluation::Program;
use crate::lower::graph::scope::{Key, Scope};
use crate::source::Diagnostic;
use crate::syntax::Expression;
use crate::syntax::ast::{self, ItemType, ns};

const CODEPOINT_COLLATION: &str = "http://www.w3.org/2005/xpath-functions/collation/codepoint";

pub(in crate::lower) struct Known<'a> {
    pub expression: &'a Expression,
    /// The programs that evaluate or invoke this one.
    pub callers: Vec<&'a Expression>,
    /// The one of them whose globals it sees.
    pub inherits_from: Option<Program>,
    meaning: &'static Meaning,
    pub(super) declarations: FxHashMap<Key<'a>, (&'a ast::Module, &'a ast::VariableDecl)>,
    pub(super) globals: FxHashMap<Key<'a>, Global>,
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
pub(super) enum Global {
    /// Being lowered, and perhaps already referred to from inside.
    Open(Option<Expr>),
    /// With whether a name that is made as the text runs may have gone into it.
    Done(Expr, bool),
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
            callers: Vec::new(),
            inherits_from: None,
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

    /// Its modules and its callers', whose base URI, collation and modes an engine may hand down.
    pub fn modules_in_effect(&self) -> impl Iterator<Item = &'a ast::Module> {
        [self.expression]
            .into_iter()
            .chain(self.callers.iter().copied())
            .flat_map(Expression::modules)
    }

    /// Whether two strings are equal only if they have the same characters.
    pub fn compares_codepoints(&self) -> bool {
        let mut declared =
            self.modules_in_effect().flat_map(|module| &module.prolog.default_collation);
        self.meaning.compares_codepoints && declared.all(|uri| uri == CODEPOINT_COLLATION)
    }

    /// Whether a relative address may start somewhere else than at the root.
    pub fn has_base(&self) -> bool {
        let mut modules = self.modules_in_effect();
        modules.any(|module| module.source.path().is_some() || module.prolog.base_uri.is_some())
    }
}

impl<'a> Lowering<'a, '_> {
    pub(in crate::lower) fn global(&mut self, name: &'a ast::Name) -> Expr {
        let key = name.key();
        match self.outside.globals.get(&key) {
            Some(&Global::Done(value, has_made_names)) => {
                self.programs.made_names += usize::from(has_made_names);
                return value;
            }
            Some(&Global::Open(Some(value))) => return value,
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
        // Shared code, which counts as activity, may have made its names earlier.
        let before = (self.programs.made_names, self.effects.activity());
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
        let done =
            Global::Done(value, before != (self.programs.made_names, self.effects.activity()));
        if let Some(Global::Open(Some(later))) = self.outside.globals.insert(key, done) {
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
        if let Some(caller) = self.outside.inherits_from.filter(|_| help.is_none()) {
            return self.in_program(caller, |this| this.global(name));
        }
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
}
