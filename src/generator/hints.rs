//! The names and constants of some expressions.

use std::collections::BTreeSet;

use super::externals::Variable;
use super::runnable::{Runnable, descend, for_each_expr};
use super::tree::WantedName;
use crate::schema::{Name, NameClass};
use crate::syntax::ast::{
    self, Constructor, Content, Expr, ExprKind, Literal, NameTest, NodeName, NodeTest, ns,
};

#[derive(Clone, Debug, Default)]
pub(super) struct Hints {
    pub strings: Vec<String>,
    pub numbers: Vec<f64>,
    /// Whether text that is no number may raise an error.
    pub calculates: bool,
    /// What the steps ask for.
    pub names: Vec<WantedName>,
    locals: BTreeSet<String>,
    /// The local names that a `rename` gives, each with one that the renamed node may have had.
    pub renames: Vec<(String, String)>,
}

impl Hints {
    pub fn of(expressions: &[&Runnable<'_>]) -> Self {
        let mut hints = Self::default();
        for module in expressions.iter().flat_map(|expression| expression.modules()) {
            for_each_expr(module, &mut |expr| hints.note(expr, module));
            let externals = module.prolog.variables.iter().filter_map(Variable::for_external);
            hints.strings.extend(externals.map(|variable| variable.value.to_owned()));
        }
        hints
    }

    pub fn mentions(&self, name: &NameClass) -> bool {
        name.local().is_some_and(|local| self.locals.contains(local))
    }

    fn note(&mut self, expr: &Expr, module: &ast::Module) {
        match &expr.kind {
            ExprKind::Literal(Literal::String(text)) => self.note_text(text),
            ExprKind::Literal(Literal::Integer(n) | Literal::Decimal(n) | Literal::Double(n)) => {
                self.numbers.extend(n.parse().ok().filter(|n: &f64| n.is_finite()));
                self.calculates = true;
            }
            ExprKind::Arithmetic { .. } | ExprKind::Unary { .. } | ExprKind::Typed { .. } => {
                self.calculates = true;
            }
            ExprKind::Call { name, .. } => match name.key() {
                (ns::FN, "sum" | "avg" | "min" | "max" | "abs" | "round" | "floor" | "ceiling")
                | (ns::XS | ns::MATH, _) => self.calculates = true,
                (ns::FN, "lang") => drop(self.locals.insert("lang".into())),
                (ns::FN, "id" | "element-with-id") => drop(self.locals.insert("id".into())),
                (ns::FN, "base-uri") => drop(self.locals.insert("base".into())),
                _ => {}
            },
            ExprKind::Step { test: NodeTest::Name(test), .. } => {
                if let NameTest::Name(name) | NameTest::Namespace(name) = test {
                    let expanded = Name::new(&*name.uri, &*name.local);
                    self.names.push(WantedName { prefix: name.prefix.clone(), name: expanded });
                }
                self.locals.extend(tested_local(expr).map(str::to_owned));
            }
            ExprKind::Rename { name, .. } => {
                if let (NodeName::Constant(new), Some(body)) = (&**name, &module.body) {
                    descend(body, &mut |step| {
                        let rename = |old: &str| (new.local.clone(), old.to_owned());
                        let fits = self.renames.len() < 1000;
                        self.renames.extend(tested_local(step).filter(|_| fits).map(rename));
                    });
                }
            }
            ExprKind::Constructor(constructor) => {
                if let Constructor::DirectElement(element) = &**constructor {
                    let values = element.attributes.iter().flat_map(|attribute| &attribute.value);
                    for part in values.chain(&element.content) {
                        if let Content::Text(text) = part {
                            self.note_text(text);
                        }
                    }
                }
            }
            _ => {}
        }
    }

    fn note_text(&mut self, text: &str) {
        self.numbers.extend(text.parse().ok().filter(|n: &f64| n.is_finite()));
        if text.len() <= 200 {
            self.strings.push(text.to_owned());
        }
    }
}

fn tested_local(expr: &Expr) -> Option<&str> {
    match &expr.kind {
        ExprKind::Step { test: NodeTest::Name(NameTest::Name(name)), .. } => Some(&name.local),
        ExprKind::Step { test: NodeTest::Name(NameTest::Local(local)), .. } => Some(local),
        _ => None,
    }
}
