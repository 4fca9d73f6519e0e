//! What a key may be compared with: literals, and external variables of one string or number.

use std::sync::Arc;

use crate::core::{Expr, Name, Op, Role};
use crate::keys::{Interval, Members, Parameter, Values};
use crate::lower::Lowering;
use crate::lower::forms::dispatch::integer_key;
use crate::lower::graph::scope::Scope;
use crate::syntax::ast::{self, ExprKind, ItemType, Literal, Occurrence, SequenceType, ns};

/// The most parts of a text, or of its lowering, that are looked through for one list of literals.
const MOST_PARTS: usize = 512;
/// With no more digits, two decimals are two doubles.
const MOST_DIGITS: usize = 15;

/// The items that an expression may have.
#[derive(Default)]
pub(super) struct Constant {
    pub strings: Vec<Arc<str>>,
    pub numbers: Vec<Interval>,
    pub parameters: Vec<Parameter>,
    /// Whether it may lack some of them.
    pub may_lack: bool,
    parts: usize,
}

impl Constant {
    pub fn len(&self) -> usize {
        self.strings.len() + self.numbers.len() + self.parameters.len()
    }

    pub fn is_numeric(&self) -> bool {
        !self.numbers.is_empty() || self.parameters.iter().any(|it| it.is_number)
    }

    /// All its items as one set, if they are of one sort.
    pub fn values(&self) -> Option<Values> {
        match (&*self.strings, &*self.numbers, &*self.parameters) {
            ([], [], [only]) => Some(Values::Parameter(only.clone())),
            (all @ [_, ..], [], []) => Some(Values::Among(Members::Strings(all.into()))),
            ([], all @ [_, ..], []) => Some(Values::Among(Members::Numbers(all.into()))),
            _ => None,
        }
    }

    fn count_part(&mut self) -> Option<()> {
        self.parts += 1;
        (self.parts <= MOST_PARTS).then_some(())
    }
}

fn written_number(text: &str) -> Option<f64> {
    let digits =
        text.bytes().take_while(|it| !matches!(it, b'e' | b'E')).filter(u8::is_ascii_digit);
    text.parse().ok().filter(|number: &f64| number.is_finite() && digits.count() <= MOST_DIGITS)
}

/// Whether lowering `expr` once more makes no call and binds no variable.
fn is_simple(expr: &ast::Expr) -> bool {
    matches!(expr.kind, ExprKind::Literal(_) | ExprKind::Variable(_))
}

/// Whether a variable of this type holds a number, and whether an integer.
fn sort_of(name: &ast::Name) -> Option<(bool, bool)> {
    match name.key() {
        (ns::XS, "string" | "untypedAtomic") => Some((false, false)),
        (ns::XS, "decimal" | "double") => Some((true, false)),
        (ns::XS, "integer" | "long" | "int" | "nonNegativeInteger" | "positiveInteger") => {
            Some((true, true))
        }
        _ => None,
    }
}

impl<'a> Lowering<'a, '_> {
    /// `value`, which the external variable `name` holds, kept apart from all other values.
    pub(in crate::lower) fn parameter(
        &mut self,
        name: &ast::Name,
        declared: Option<&SequenceType>,
        value: Expr,
    ) -> Expr {
        let Some(SequenceType::Of(item, occurrence @ (Occurrence::One | Occurrence::Optional))) =
            declared
        else {
            return value;
        };
        let ItemType::Atomic(wanted) = &**item else { return value };
        let Some((is_number, is_integer)) = sort_of(wanted).filter(|_| self.is_given_by_name(name))
        else {
            return value;
        };
        let name = match name.key() {
            ("", local) => local.into(),
            (uri, local) => format!("Q{{{uri}}}{local}").into(),
        };
        let unique = self.receiver(true);
        let atom = Op::Atom { number: is_number, literal: Name::ANY };
        let value = self.add_reading(atom, vec![(unique, Role::Used)]);
        let parameter = Parameter { name, is_number, is_integer };
        self.keys.parameters.insert(value, (parameter, *occurrence == Occurrence::Optional));
        value
    }

    /// Whether `name` declares the one value that the caller of the whole text gives under it.
    fn is_given_by_name(&self, name: &ast::Name) -> bool {
        let whole = self.outside.expression;
        let globals = whole.modules().flat_map(|module| &module.prolog.variables);
        let globals = globals.filter(|global| global.external).map(|global| &global.name);
        let own = whole.function().into_iter().flat_map(|entry| &entry.function.parameters);
        let mut namesakes =
            globals.chain(own.map(|it| &it.name)).filter(|it| it.key() == name.key());
        namesakes.next().is_some_and(|only| std::ptr::eq(only, name)) && namesakes.next().is_none()
    }

    /// Whether `value` is a parameter that passes as it is, or not at all, where `wanted` is.
    pub(in crate::lower) fn is_parameter_of(&self, value: Expr, wanted: &ast::Name) -> bool {
        self.keys
            .parameters
            .get(&self.unaliased(value))
            .zip(sort_of(wanted))
            .is_some_and(|((own, _), (is_number, _))| own.is_number == is_number)
    }

    /// What `expr` may hold, if that is nothing but literals and parameters.
    pub(super) fn constant(&mut self, expr: &'a ast::Expr, scope: &Scope<'a>) -> Option<Constant> {
        let mut found = Constant::default();
        let mut pending = vec![expr];
        while let Some(expr) = pending.pop() {
            found.count_part()?;
            match &expr.kind {
                ExprKind::Sequence(parts) => pending.extend(parts.iter().rev()),
                ExprKind::Range { from, to } => {
                    let (least, most) = self.number(from).zip(self.number(to))?;
                    found.numbers.push(Interval { least, most: most.max(least) });
                    found.may_lack = true;
                }
                ExprKind::Call { .. } => {
                    let (name, argument) = self.standard_call(expr)?;
                    let argument = argument.filter(|it| is_simple(it))?;
                    let keeps_text = matches!(name, (ns::FN, "data") | (ns::FN | ns::XS, "string"));
                    let given = self.constant(argument, scope).filter(|_| keeps_text)?;
                    if given.len() != 1 || given.may_lack || given.is_numeric() {
                        return None;
                    }
                    pending.push(argument);
                }
                ExprKind::Concat(parts) if !parts.iter().all(is_simple) => return None,
                ExprKind::Literal(Literal::String(_))
                | ExprKind::Variable(_)
                | ExprKind::Concat(_) => {
                    let value = self.value(expr, scope);
                    self.gather(value, &mut found)?;
                }
                _ => found.numbers.push(Interval::point(self.number(expr)?)),
            }
        }
        Some(found)
    }

    /// A numeric literal, with its signs.
    fn number(&self, expr: &ast::Expr) -> Option<f64> {
        match &expr.kind {
            ExprKind::Literal(
                Literal::Integer(text) | Literal::Decimal(text) | Literal::Double(text),
            ) => written_number(text),
            ExprKind::Unary { operand } if is_simple(operand) => {
                let whole = self.here.0.text().get(expr.span.range())?;
                let digits = whole.trim_start_matches(['+', '-', ' ']);
                let number =
                    self.number(operand).filter(|&it| Some(it) == written_number(digits))?;
                let minuses = whole[..whole.len() - digits.len()].matches('-').count();
                Some(if minuses % 2 == 1 { 0.0 - number } else { number })
            }
            _ => None,
        }
    }

    /// `value`, without the aliases that only give it another name.
    fn unaliased(&self, mut value: Expr) -> Expr {
        while let Op::Alias(same) = *self.op(value)
            && self.target.core.node(value).reads.is_empty()
        {
            value = same;
        }
        value
    }

    /// Adds the items that `value` may have.
    fn gather(&self, value: Expr, found: &mut Constant) -> Option<()> {
        let mut pending = vec![value];
        while let Some(value) = pending.pop() {
            found.count_part()?;
            match *self.op(value) {
                Op::Atom { .. } => {
                    self.gather_atom(value, found)?;
                    continue;
                }
                Op::Alias(_) if self.unaliased(value) != value => {
                    pending.push(self.unaliased(value));
                    continue;
                }
                Op::Empty => {}
                Op::Sequence(left, right) => pending.extend([right, left]),
                Op::Alias(inner)
                | Op::Guarded { body: inner, .. }
                | Op::For { body: inner, .. }
                | Op::Variable { source: inner }
                | Op::Narrowed { wider: inner, .. } => pending.push(inner),
                _ => return None,
            }
            found.may_lack = true;
        }
        Some(())
    }

    fn gather_atom(&self, value: Expr, found: &mut Constant) -> Option<()> {
        if let Some((parameter, is_optional)) = self.keys.parameters.get(&value) {
            found.parameters.push(parameter.clone());
            found.may_lack |= is_optional;
        } else if let Some(text) = self.string_literal(value) {
            found.strings.push(text.into());
        } else {
            let literal = self.target.symbols.pattern(self.key(value));
            let digits = literal.local.as_deref().filter(|it| *literal == integer_key(it))?;
            found.numbers.push(Interval::point(written_number(&format!("0{digits}"))?));
        }
        Some(())
    }
}
