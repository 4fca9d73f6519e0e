//! Comparisons of the nodes on a short path with constants.

use super::constants::Constant;
use crate::core::{Axis, Expr, KeyParts, Kind, Kinds, Op, Property, Reach, Role, Test};
use crate::keys::{Interval, Members, Values};
use crate::lower::Lowering;
use crate::lower::graph::scope::Scope;
use crate::lower::shortcuts::shortcut;
use crate::syntax::ast::{self, Comparison, ExprKind, Relation, ns};

/// The most steps from a record to its key.
const MOST_STEPS: usize = 6;

/// What is made of the nodes' values before they are compared.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cast {
    None,
    Text,
    /// A text, which is empty where there is no node.
    TextOrEmpty,
    Number,
}

/// A comparison that holds only if a node on a path from `record` has one of some values.
pub(super) struct KeyTest<'a> {
    record: Expr,
    /// The steps from it: first up, then down.
    steps: Vec<Expr>,
    key: KeyParts,
    constant: &'a ast::Expr,
    /// Whether it also holds whenever there is such a node.
    is_exact: bool,
}

/// The way from a record to the nodes that are compared.
struct KeyPath {
    record: Expr,
    steps: Vec<Expr>,
    /// How many of them go up.
    levels: u8,
    /// The tests of those that go down.
    tests: Vec<Test>,
    /// Whether those two say all that the steps ask.
    is_whole: bool,
}

/// The parts of a path: a start, unless it starts with a step, and its steps.
pub(super) fn path_parts(expr: &ast::Expr) -> &[ast::Expr] {
    match &expr.kind {
        ExprKind::Path(parts) => parts,
        _ => std::slice::from_ref(expr),
    }
}

/// Whether `parts` are a start and steps, all without a predicate or a call.
pub(super) fn is_plain_path(parts: &[ast::Expr]) -> bool {
    parts.iter().enumerate().all(|(index, part)| match &part.kind {
        ExprKind::Step { predicates, .. } => predicates.is_empty(),
        ExprKind::Variable(_) | ExprKind::ContextItem | ExprKind::Root => index == 0,
        _ => false,
    })
}

fn mirrored(relation: Relation) -> Relation {
    match relation {
        Relation::Less => Relation::Greater,
        Relation::LessOrEqual => Relation::GreaterOrEqual,
        Relation::Greater => Relation::Less,
        Relation::GreaterOrEqual => Relation::LessOrEqual,
        same => same,
    }
}

/// The values that stand in `relation` to some item of `constant`.
fn related(relation: Relation, constant: &Constant) -> Option<Values> {
    let values = constant.values()?;
    let (least, most) = match (relation, &*constant.numbers) {
        (Relation::Equal, _) => return Some(values),
        (_, [only]) if only.least != only.most => return None,
        (Relation::NotEqual, _) => {
            let is_one = shortcut("ONE-UNEQUAL", constant.len() == 1);
            return (is_one && constant.parameters.is_empty()).then(|| values.others());
        }
        (Relation::Less, [only]) => (f64::NEG_INFINITY, only.most.next_down()),
        (Relation::LessOrEqual, [only]) => (f64::NEG_INFINITY, only.most),
        (Relation::Greater, [only]) => (only.least.next_up(), f64::INFINITY),
        (Relation::GreaterOrEqual, [only]) => (only.least, f64::INFINITY),
        _ => return None,
    };
    Some(Values::Among(Members::Numbers([Interval { least, most }].into())))
}

impl<'a> Lowering<'a, '_> {
    /// `value`, which the comparison `expr` gives, as true only for the nodes that may pass it.
    pub(super) fn keyed_comparison(
        &mut self,
        expr: &'a ast::Expr,
        value: Expr,
        scope: &Scope<'a>,
    ) -> Option<Expr> {
        let written = self.condition(value);
        let holds = match self.key_test(expr, scope) {
            Some(test) => self.passing(&test, written, scope),
            None => {
                let others = self.other_names(expr, true, scope)?;
                let outcome = self.computed(false, vec![(written, Role::Used)]);
                self.guarded(others, outcome)
            }
        };
        Some(match expr.kind {
            ExprKind::Comparison { operator: Comparison::General(_), .. } => self.truth(holds),
            // `@id eq "a"` is false for another key, but empty for none.
            _ => self.truth_reading(holds, vec![(value, Role::Used)]),
        })
    }

    /// A condition that holds wherever `test` does, and reads only what may make it hold.
    fn passing(&mut self, test: &KeyTest<'a>, written: Expr, scope: &Scope<'a>) -> Expr {
        let mut nodes = match self.is_loop_variable(test.record) {
            true => self.sift_binding(test.record, test.key.clone()),
            false => test.record,
        };
        if matches!(test.key.property, Property::Valued { or_empty: true, .. }) {
            return self.guarded(nodes, written);
        }
        let mut key = KeyParts { reach: Reach::Up(0), ..test.key.clone() };
        for &step in &test.steps {
            nodes = self.step_like(step, nodes);
            if matches!(self.op(step), Op::Step { axis: Axis::Child | Axis::Attribute, .. }) {
                key = key.below();
                nodes = self.sift(nodes, key.clone());
            }
        }
        let constant = self.value(test.constant, scope);
        self.computed_from_all(false, vec![(nodes, Role::Value), (constant, Role::Value)])
    }

    /// The bindings for which the comparison `expr` may have this `outcome`, with the keys that
    /// decide it.
    pub(super) fn bindings_by_key(
        &mut self,
        expr: &'a ast::Expr,
        outcome: bool,
        scope: &Scope<'a>,
    ) -> Option<Expr> {
        let test = self.key_test(expr, scope).filter(|test| self.is_loop_variable(test.record))?;
        if !outcome && !shortcut("KEY-DECIDES", test.is_exact) {
            return None;
        }
        let bindings = self.sift_binding(test.record, KeyParts { holds: outcome, ..test.key });
        let nodes = test.steps.iter().fold(bindings, |nodes, &step| self.step_like(step, nodes));
        Some(self.after(vec![(nodes, Role::Value)], bindings))
    }

    fn step_like(&mut self, step: Expr, context: Expr) -> Expr {
        let Op::Step { axis, test, counted, .. } = *self.op(step) else { return context };
        let rebuilt = self.add(Op::Step { context, axis, test, counted });
        self.stands_for(rebuilt, step);
        rebuilt
    }

    fn key_test(&mut self, expr: &'a ast::Expr, scope: &Scope<'a>) -> Option<KeyTest<'a>> {
        let ExprKind::Comparison {
            operator: operator @ (Comparison::General(relation) | Comparison::Value(relation)),
            left,
            right,
        } = &expr.kind
        else {
            return None;
        };
        let is_general = matches!(operator, Comparison::General(_));
        let mut attempt = |nodes: &'a ast::Expr, constant: &'a ast::Expr, relation| {
            let (parts, cast) = self.uncast(nodes)?;
            let items = self.constant(constant, scope)?;
            let values = related(relation, &items)?;
            let is_number = items.is_numeric();
            let fits = match cast {
                // `eq` takes a node's value for a string.
                Cast::None if is_number => is_general,
                // `number(())` is NaN, which differs from all.
                Cast::Number => is_number && relation != Relation::NotEqual,
                _ => !is_number && shortcut("KEY-CODEPOINTS", self.outside.compares_codepoints()),
            };
            let or_empty = cast == Cast::TextOrEmpty && !items.parameters.is_empty();
            let may_pass_unseen = cast == Cast::TextOrEmpty
                && !or_empty
                && (relation == Relation::NotEqual || items.strings.iter().any(|it| it.is_empty()));
            if !fits || !shortcut("KEY-IS-THERE", !may_pass_unseen) {
                return None;
            }
            let nodes =
                if parts.is_empty() { self.context_item(scope) } else { self.path(parts, scope) };
            let KeyPath { record, steps, levels, tests: path, is_whole } = self.key_path(nodes)?;
            let reach = Reach::Up(levels);
            let key = self.key_at(expr, record, reach, Property::Valued { path, values, or_empty });
            let is_exact = is_whole && !items.may_lack;
            (is_whole || !or_empty).then_some(KeyTest { record, steps, key, constant, is_exact })
        };
        attempt(left, right, *relation).or_else(|| attempt(right, left, mirrored(*relation)))
    }

    /// The plain path whose values `expr` gives, which is empty for the context item.
    fn uncast(&self, expr: &'a ast::Expr) -> Option<(&'a [ast::Expr], Cast)> {
        let (last, start) = path_parts(expr).split_last()?;
        let Some((name, argument)) = self.standard_call(last) else {
            return is_plain_path(path_parts(expr)).then(|| (path_parts(expr), Cast::None));
        };
        let argument = argument.filter(|it| !matches!(it.kind, ExprKind::ContextItem));
        let cast = match name {
            (ns::FN, "data") => Cast::None,
            (ns::FN, "string") if argument.is_some() => Cast::TextOrEmpty,
            (ns::FN | ns::XS, "string") => Cast::Text,
            (ns::FN, "number") | (ns::XS, "double" | "decimal" | "integer") => Cast::Number,
            _ => return None,
        };
        let parts = match (start, argument) {
            ([], Some(argument)) => path_parts(argument),
            (_, None) => start,
            _ => return None,
        };
        is_plain_path(parts).then_some((parts, cast))
    }

    fn key_path(&self, nodes: Expr) -> Option<KeyPath> {
        let (mut record, mut steps, mut path) =
            (self.without_stand_in(nodes), Vec::new(), Vec::new());
        while let Op::Step { context, axis: Axis::Child | Axis::Attribute, test, .. } =
            *self.op(record)
            && steps.len() < MOST_STEPS
        {
            let kinds = self.target.symbols.test_parts(test).0;
            // A comment may part one text in two, and an update may join two.
            if kinds != Kind::Element.into() && kinds != Kind::Attribute.into() {
                return None;
            }
            steps.insert(0, record);
            path.insert(0, test);
            record = context;
        }
        let (mut top, mut climb, mut levels, mut is_whole) = (record, Vec::new(), 0, true);
        while let Op::Step { context, axis: axis @ (Axis::Parent | Axis::Itself), .. } =
            *self.op(top)
            && climb.len() < MOST_STEPS
        {
            levels += u8::from(axis == Axis::Parent);
            is_whole &= axis == Axis::Parent;
            climb.insert(0, top);
            top = context;
        }
        if !self.is_loop_variable(top) {
            let path = KeyPath { record, steps, levels: 0, tests: path, is_whole: false };
            return (!path.steps.is_empty()).then_some(path);
        }
        let has_nodes = self.shape(top).kinds.intersection(Kinds::NODE) != Kinds::NONE;
        let steps = [climb, steps].concat();
        has_nodes.then_some(KeyPath { record: top, steps, levels, tests: path, is_whole })
    }
}
