//! Guesses each variable's type from its uses, for the literal in `let x = 1` or `for x in [1]`.

use rustc_hash::FxHashMap;

use crate::datalog::host::TypeId;
use crate::datalog::program::Program;
use crate::datalog::syntax::ast::{Atom, Expr, Form, Goal, Rule};

pub(super) fn hints<'a>(program: &Program, rule: &Rule<'a>) -> FxHashMap<&'a str, TypeId> {
    let mut hints = Hints { program, types: FxHashMap::default() };
    for atom in rule.body.iter().filter_map(Goal::atom).chain(&rule.heads) {
        let columns = program.names.get(atom.name.text).map(|&id| &program.relation(id).columns);
        for (index, argument) in atom.arguments.iter().enumerate() {
            hints.visit(argument, columns.and_then(|columns| Some(columns.get(index)?.of)));
        }
    }
    for goal in &rule.body {
        match goal {
            Goal::If(expr) => hints.visit(expr, None),
            Goal::Let(name, expr) => hints.visit(expr, hints.types.get(name.text).copied()),
            Goal::IfLet(_, call) => hints.visit_call(call),
            _ => {}
        }
    }
    hints.types
}

struct Hints<'p, 'a> {
    program: &'p Program,
    types: FxHashMap<&'a str, TypeId>,
}

impl<'a> Hints<'_, 'a> {
    fn visit(&mut self, expr: &Expr<'a>, expected: Option<TypeId>) {
        match (&expr.form, expected) {
            (Form::Variable(name), Some(of)) => {
                self.types.entry(name.text).or_insert(of);
            }
            (Form::Call(call), _) => self.visit_call(call),
            (Form::Compare(_, sides), _) => {
                let shared = sides.iter().find_map(|side| self.guess(side));
                sides.iter().for_each(|side| self.visit(side, shared));
            }
            (Form::Not(operand), _) => self.visit(operand, None),
            (Form::All(parts) | Form::Any(parts), _) => {
                parts.iter().for_each(|part| self.visit(part, None))
            }
            _ => {}
        }
    }

    fn visit_call(&mut self, call: &Atom<'a>) {
        let vocabulary = self.program.vocabulary();
        if let Some(id) = vocabulary.function_named(call.name.text) {
            for (argument, &of) in call.arguments.iter().zip(&vocabulary.function(id).parameters) {
                self.visit(argument, Some(of));
            }
        }
    }

    fn guess(&self, expr: &Expr) -> Option<TypeId> {
        let vocabulary = self.program.vocabulary();
        match &expr.form {
            Form::Variable(name) => self.types.get(name.text).copied(),
            Form::Call(call) => {
                Some(vocabulary.function(vocabulary.function_named(call.name.text)?).result)
            }
            _ => None,
        }
    }
}
