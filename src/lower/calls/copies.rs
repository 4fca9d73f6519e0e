//! Which calls of a declared function share a copy of it.
//!
//! A function is copied into each place that calls it. A recursive one is copied once for each
//! call from outside its cycle. Past a budget, each call site gets one copy, however it is reached,
//! and past another each function does, for each set of addresses that it is given.

use std::mem::take;

use rustc_hash::{FxHashMap, FxHashSet};

use super::call_graph::{Declaration, Functions, Signature, signature};
use crate::core::{Core, Expr};
use crate::dialect::Meaning;
use crate::lower::Lowering;
use crate::lower::engines::effects::SharedCode;
use crate::lower::engines::spelling::Spelling;
use crate::lower::graph::scope::Scope;
use crate::source::Span;
use crate::syntax::Expression;
use crate::syntax::ast::{Occurrence, SequenceType};

/// How many calls one expression may have copied in, and how large it may grow by that.
const MOST_COPIES: usize = 256;
const MOST_COPIED_EXPRESSIONS: usize = 20_000;
/// How large a text may be and still grant a part of it bounds of its own.
const MOST_BEFORE_A_TRIAL: usize = 50_000;
/// How many copies of one function may be kept apart by the strings that they are given.
const MOST_SPELLINGS: usize = 8;

/// A copy of a function that several calls share.
#[derive(Clone)]
struct Instance {
    parameters: Vec<Expr>,
    result: Expr,
    errors: Expr,
    code: SharedCode,
}

pub(in crate::lower) struct Declared<'a> {
    functions: Functions<'a>,
    /// For each cycle of functions that is being lowered, the copies of its members.
    cycles: FxHashMap<usize, FxHashMap<Signature<'a>, Instance>>,
    by_site: FxHashMap<Site<'a>, Vec<(Spellings, Instance)>>,
    /// The parameters of those copies whose types allow exactly one item.
    single: FxHashSet<Expr>,
    copies: usize,
    first_expression: usize,
}

#[derive(Default)]
pub(in crate::lower) struct Trials {
    is_running: bool,
    /// How many of the text's expressions do not count against the budget of copies.
    uncounted: usize,
}

/// A function, and the text and the place that call it, unless all calls share its copies.
type Site<'a> = (Signature<'a>, Option<(&'a str, Span)>);
/// What is known of the strings in each argument.
type Spellings = Vec<Option<Spelling>>;

impl<'a> Declared<'a> {
    pub fn new(expression: &'a Expression, meaning: &Meaning, first_expression: usize) -> Self {
        Self { functions: Functions::new(expression, meaning), ..Self::none(first_expression) }
    }

    /// For a text that calls nothing.
    pub fn none(first_expression: usize) -> Self {
        Self {
            functions: Functions::default(),
            cycles: FxHashMap::default(),
            by_site: FxHashMap::default(),
            single: FxHashSet::default(),
            copies: 0,
            first_expression,
        }
    }

    /// The same for another program in the same text.
    pub fn sequel(&self, expression: &'a Expression, meaning: &Meaning) -> Self {
        Self::new(expression, meaning, self.first_expression)
    }

    /// How many core expressions have been made for this text.
    pub fn made(&self, core: &Core) -> usize {
        core.len() - self.first_expression
    }

    pub fn functions(&self) -> &Functions<'a> {
        &self.functions
    }

    pub fn holds_one_item(&self, value: Expr) -> bool {
        self.single.contains(&value)
    }
}

impl<'a> Lowering<'a, '_> {
    /// Takes one copy of a function from the budget, if there is one left.
    pub(in crate::lower) fn may_copy(&mut self) -> bool {
        self.declared.copies += 1;
        self.declared.copies <= MOST_COPIES && self.size() <= self.most_copied_expressions()
    }

    /// How many expressions count against the budget of copies.
    fn size(&self) -> usize {
        self.places.len() - self.trials.uncounted
    }

    /// Whether `on_trial` may be called.
    pub(in crate::lower) fn may_try(&self) -> bool {
        !self.trials.is_running && self.places.len() <= MOST_BEFORE_A_TRIAL
    }

    /// Runs `work` with bounds of its own, and counts what it spends only if it says that it matters.
    pub(in crate::lower) fn on_trial(&mut self, work: impl FnOnce(&mut Self) -> bool) -> bool {
        let (size, uncounted) = (self.size(), self.trials.uncounted);
        let (copies, texts) = (take(&mut self.declared.copies), take(&mut self.programs.evaluated));
        self.trials = Trials { is_running: true, uncounted: self.places.len() };
        let matters = work(self);
        let uncounted = if matters { uncounted } else { self.places.len() - size };
        self.trials = Trials { is_running: false, uncounted };
        self.declared.copies = copies + if matters { self.declared.copies } else { 0 };
        self.programs.evaluated = texts + if matters { self.programs.evaluated } else { 0 };
        matters
    }

    /// How large a text may grow by copies. It may grow as much again with one for each call site.
    fn most_copied_expressions(&self) -> usize {
        match self.meaning.is_database {
            true => self.target.most_expressions,
            false => MOST_COPIED_EXPRESSIONS,
        }
    }

    pub(super) fn call_once(
        &mut self,
        (module, declaration): Declaration<'a>,
        arguments: Vec<Expr>,
    ) -> Expr {
        let function = &declaration.function;
        if function.body.is_none() {
            let call = self.call_builtin(&declaration.name, &arguments, &Scope::default());
            let call = call.unwrap_or_else(|| self.unknown_call(&declaration.name, arguments));
            return if function.is_updating() { self.marked_updating(call) } else { call };
        }
        let key = signature(declaration);
        let cycle = self.declared.functions.cycle(key);
        let open = cycle.and_then(|cycle| self.declared.cycles.get(&cycle)?.get(&key));
        let instance = match open.cloned() {
            Some(instance) => instance,
            None if self.may_copy() => {
                if cycle.is_none() {
                    let scope = Scope::default();
                    return self.run_function(&module.source, function, arguments, &scope);
                }
                self.instantiate((module, declaration), None, Vec::new())
            }
            None => self.shared_instance((module, declaration), &arguments),
        };
        for (&parameter, argument) in instance.parameters.iter().zip(arguments) {
            self.receive(parameter, argument);
        }
        self.may_fail(instance.errors);
        self.note_call(instance.code, None);
        instance.result
    }

    fn shared_instance(&mut self, declaration: Declaration<'a>, arguments: &[Expr]) -> Instance {
        let (key, has_stores) = (signature(declaration.1), self.target.outside.has_stores());
        let is_small = self.size() <= self.most_copied_expressions().saturating_mul(2);
        let site = (key, is_small.then(|| (self.here.0.name(), self.here.1)));
        let known = self.declared.by_site.get(&site).map_or(&[][..], Vec::as_slice);
        // A recursive function may give itself other strings.
        let is_apart = has_stores
            && known.len() < MOST_SPELLINGS
            && self.declared.functions.cycle(key).is_none();
        let each = arguments.iter().map(|&argument| {
            is_apart.then(|| self.spelling(argument)).filter(Spelling::is_informative)
        });
        let spellings: Spellings = each.collect();
        match known.iter().find(|(given, _)| *given == spellings) {
            Some((_, instance)) => instance.clone(),
            None => self.instantiate(declaration, Some(site), spellings),
        }
    }

    fn instantiate(
        &mut self,
        (module, declaration): Declaration<'a>,
        site: Option<Site<'a>>,
        spellings: Spellings,
    ) -> Instance {
        let (key, function) = (signature(declaration), &declaration.function);
        let instance = Instance {
            parameters: function.parameters.iter().map(|_| self.receiver(false)).collect(),
            result: self.receiver(false),
            errors: self.receiver(false),
            code: self.effects.new_code(),
        };
        for (declared, &parameter) in function.parameters.iter().zip(&instance.parameters) {
            if let Some(SequenceType::Of(_, Occurrence::One)) = declared.declared {
                self.declared.single.insert(parameter);
            }
        }
        let is_updating = function.is_updating() && !self.meaning.is_database;
        self.target.core.node_mut(instance.result).shape.updating = is_updating;
        let cycle = self.declared.functions.cycle(key);
        let started = cycle.filter(|cycle| !self.declared.cycles.contains_key(cycle));
        if let Some(cycle) = cycle {
            self.declared.cycles.entry(cycle).or_default().insert(key, instance.clone());
        }
        let mut parameters = instance.parameters.clone();
        for (parameter, spelling) in parameters.iter_mut().zip(&spellings) {
            *parameter =
                spelling.clone().map_or(*parameter, |known| self.spelled(*parameter, known));
        }
        if let Some(site) = site {
            self.declared.by_site.entry(site).or_default().push((spellings, instance.clone()));
        }
        let (body, errors) = self.shared(instance.code, |this| {
            this.run_function(&module.source, function, parameters, &Scope::default())
        });
        self.receive(instance.result, body);
        self.receive(instance.errors, errors);
        self.target.core.node_mut(instance.result).shape.updating = self.shape(body).updating;
        if let Some(cycle) = started {
            self.declared.cycles.remove(&cycle);
        }
        instance
    }
}
