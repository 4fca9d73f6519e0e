//! Texts inside a text: those that `eval` is given, and the statements after a `;`.

use std::cell::OnceCell;

use crate::core::{Expr, Role};
use crate::lower::Lowering;
use crate::lower::calls::copies::Declared;
use crate::lower::graph::scope::Scope;
use crate::lower::memo::Request;
use crate::lower::outside::Known;
use crate::source::Diagnostic;
use crate::syntax::{Expression, ast, invoked, parse_evaluated};

/// The most texts that one text may evaluate, which also ends one that evaluates itself.
const MOST_EVALUATED: usize = 64;

/// Keeps the trees of evaluated texts for as long as the lowering borrows from them.
#[derive(Default)]
pub(in crate::lower) struct Shelf(OnceCell<Box<(Expression, Shelf)>>);

/// A main module with its imports. Names in one mean nothing in another.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::lower) struct Program(usize);

pub(in crate::lower) struct Programs<'a> {
    pub current: Program,
    /// What each has declared, but for the current one.
    others: Vec<Option<(Declared<'a>, Known<'a>)>>,
    shelf: &'a Shelf,
    pub evaluated: usize,
    /// Grows with each use of a text, a location or a function's name that is given as a string.
    pub made_names: usize,
}

impl<'a> Programs<'a> {
    pub fn new(shelf: &'a Shelf) -> Self {
        Self { current: Program(0), others: vec![None], shelf, evaluated: 0, made_names: 0 }
    }

    fn keep(&mut self, expression: Expression) -> &'a Expression {
        let (kept, rest) = &**self.shelf.0.get_or_init(|| Box::new((expression, Shelf::default())));
        self.shelf = rest;
        kept
    }
}

impl<'a> Lowering<'a, '_> {
    pub(in crate::lower) fn in_program<T>(
        &mut self,
        program: Program,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = self.programs.current;
        self.switch_to(program);
        let result = work(self);
        self.switch_to(outer);
        result
    }

    fn switch_to(&mut self, program: Program) {
        let Some((mut declared, mut outside)) = self.programs.others[program.0].take() else {
            return;
        };
        std::mem::swap(&mut self.declared, &mut declared);
        std::mem::swap(&mut self.outside, &mut outside);
        let left = std::mem::replace(&mut self.programs.current, program);
        self.programs.others[left.0] = Some((declared, outside));
    }

    /// The result of a main module of its own, whose externals and context may be among `bindings`.
    pub(in crate::lower) fn main_module(
        &mut self,
        expression: &'a Expression,
        bindings: Option<Expr>,
        scope: &Scope<'a>,
    ) -> Expr {
        self.in_new_program(expression, bindings, |this| this.body_of(expression, scope))
    }

    fn in_new_program(
        &mut self,
        expression: &'a Expression,
        bindings: Option<Expr>,
        work: impl FnOnce(&mut Self) -> Expr,
    ) -> Expr {
        let declared = self.declared.sequel(expression, self.meaning);
        if declared.functions().catch_errors() {
            self.nest.start_catching_errors();
        }
        let mut known = Known::new(expression, self.meaning, bindings);
        known.callers = [&self.outside.callers[..], &[self.outside.expression]].concat();
        self.programs.others.push(Some((declared, known)));
        self.in_program(Program(self.programs.others.len() - 1), |this| {
            let results = [work(this), this.upsetting_options(expression)];
            let result = this.sequence(results);
            this.unused_globals();
            let files = this.outside.files.map(|files| (files, Role::Used));
            this.after(files.into_iter().collect(), result)
        })
    }

    /// The module that is being lowered, unless it has had its share of evaluated texts.
    fn evaluating_module(&mut self, texts: usize) -> Option<&'a ast::Module> {
        self.programs.evaluated += texts;
        self.programs.made_names += 1;
        let mut modules = self.outside.expression.modules();
        let from = modules.find(|module| module.source.name() == self.here.0.name());
        from.filter(|_| self.programs.evaluated <= MOST_EVALUATED)
    }

    /// The modules that `location` may lead to, if all are known.
    fn modules_at(&mut self, location: Expr) -> Option<Vec<&'a Expression>> {
        let spelling = self.spelling(location);
        let locations = spelling.constants()?;
        let from = self.evaluating_module(locations.len())?;
        let each = locations.iter().map(|location| {
            let asked = (Request::Location, &**location);
            let module = self.target.memo.module(from, asked, || invoked(location, from))?;
            Some(self.programs.keep(module))
        });
        each.collect()
    }

    /// The result of the main modules that `location` may lead to.
    pub(in crate::lower) fn invoke(
        &mut self,
        location: Expr,
        bindings: Option<Expr>,
    ) -> Option<Expr> {
        let modules = self.modules_at(location)?.into_iter();
        let results = modules.map(|main| self.evaluate_one(main, bindings, None));
        let results: Vec<Expr> = results.collect::<Option<_>>()?;
        let results = self.sequence(results);
        Some(self.after(vec![(location, Role::Value)], results))
    }

    /// The functions of the literal `name`, of any arity, here or in the library at `location`.
    pub(in crate::lower) fn functions_named(
        &mut self,
        name: Expr,
        location: Option<Expr>,
    ) -> Option<Expr> {
        self.programs.made_names += 1;
        let spelling = self.spelling(name);
        let [written] = spelling.constants()? else { return None };
        let references = |this: &mut Self, all: Vec<&'a ast::FunctionDecl>| {
            let each = all.into_iter().map(|declared| {
                let arity = declared.function.parameters.len();
                this.function_reference(&declared.name, arity, &Scope::default())
            });
            let each: Vec<Expr> = each.collect();
            this.sequence(each)
        };
        let found = match location.filter(|&location| !self.is_empty(location)) {
            None => references(self, self.declared.functions().written_as(written).collect()),
            Some(location) => {
                let &[library] = &*self.modules_at(location)? else { return None };
                let all = library.module().prolog.functions.iter();
                let all = all.filter(|it| written.rsplit(':').next() == Some(&it.name.local));
                self.in_new_program(library, None, |this| references(this, all.collect()))
            }
        };
        Some(found).filter(|&found| !self.is_empty(found))
    }

    pub(in crate::lower) fn body_of(&mut self, main: &'a Expression, scope: &Scope<'a>) -> Expr {
        let module = main.module();
        let Some(body) = &module.body else { return self.empty() };
        self.in_source(&module.source, body.span, |this| this.tail(body, scope))
    }

    /// The result of the texts that `text` may be, if they are known and can be read.
    pub(in crate::lower) fn evaluate(
        &mut self,
        text: Expr,
        bindings: Option<Expr>,
        caller: Option<&Scope<'a>>,
    ) -> Option<Expr> {
        let spelling = self.spelling(text);
        let texts = spelling.constants().filter(|_| !spelling.may_be_uri)?;
        let from = self.evaluating_module(texts.len())?;
        let request = if caller.is_some() { Request::InheritingText } else { Request::Text };
        let parsed = texts.iter().map(|text| {
            let parse = || parse_evaluated(text, from, caller.is_some()).ok();
            self.target.memo.module(from, (request, text), parse)
        });
        let mut results = Vec::new();
        for expression in parsed.collect::<Option<Vec<_>>>()? {
            let expression = self.programs.keep(expression);
            let result = self.evaluate_one(expression, bindings, caller)?;
            results.push(result);
        }
        let results = self.sequence(results);
        Some(self.after(vec![(text, Role::Value)], results))
    }

    fn evaluate_one(
        &mut self,
        expression: &'a Expression,
        bindings: Option<Expr>,
        caller: Option<&Scope<'a>>,
    ) -> Option<Expr> {
        expression.module().body.as_ref()?;
        let Some(scope) = caller else {
            let given = bindings.unwrap_or_else(|| self.empty());
            let first = self.main_module(expression, Some(given), &Scope::default());
            let results = [first, self.later_statements(expression, Some(given))];
            // A binding's key says which variable gets it.
            let results = self.sequence(results);
            let keys = self.with_members(given);
            return Some(self.after(vec![(keys, Role::Used)], results));
        };
        if !expression.later_statements().is_empty() {
            return None;
        }
        let prolog = &expression.module().prolog;
        let is_bare = prolog.functions.is_empty()
            && prolog.variables.is_empty()
            && prolog.module_imports.is_empty()
            && prolog.context_item.is_none()
            && prolog.base_uri.is_none()
            && prolog.copy_namespaces.is_none()
            && prolog.default_collation.is_none();
        Some(match is_bare {
            true => {
                let results = [self.body_of(expression, scope), self.upsetting_options(expression)];
                self.sequence(results)
            }
            false => {
                let caller = self.programs.current;
                self.in_new_program(expression, None, |this| {
                    this.outside.inherits_from = Some(caller);
                    this.body_of(expression, scope)
                })
            }
        })
    }

    /// A construct that only an evaluated text leads to, and for which what is lowered already
    /// would have had to prepare.
    pub(in crate::lower) fn unforeseen(&mut self, construct: &str) -> Expr {
        let message = format!(
            "this {construct} is only reached by a name that is made as the text runs, so it may read and write anything"
        );
        let (uri, prefix) = Default::default();
        let name =
            ast::Name { uri, local: construct.into(), prefix, braced: false, span: self.here.1 };
        self.opaque(&name, Vec::new(), Diagnostic::new(message))
    }

    /// The results of the statements after the first, each of which sees what those before it wrote.
    pub(in crate::lower) fn later_statements(
        &mut self,
        first: &'a Expression,
        bindings: Option<Expr>,
    ) -> Expr {
        let later = first.later_statements();
        self.effects.are_seen |= !later.is_empty();
        let results = later.iter().map(|next| self.main_module(next, bindings, &Scope::default()));
        let results: Vec<Expr> = results.collect();
        self.sequence(results)
    }
}
