//! Runs an expression backwards, roughly: where it looks for a node, the sketch gets one, and where
//! it compares, the nodes get values. Nothing here has to be right, since BaseX is the judge.

use super::externals::Variable;
use super::grammar::Goal;
use super::runnable::{Runnable, descend};
use super::sketch::{DOCUMENT, Sketch, WishId};
use super::steps::Test;
use super::values::near;
use crate::syntax::ast::{
    Argument, Axis, ClauseKind, Comparison, Expr, ExprKind, Function, KindTest, Literal, Name,
    NodeTest, Relation, ns,
};
use crate::syntax::with_stack;

/// How many expressions one run may visit.
const FUEL: u32 = 1500;
const DEEPEST_CALL: u32 = 4;
const ATTEMPTS: u32 = 4;
const MOST_TWINS: usize = 12;

/// One of the items that an expression gives. An expression that found nothing has none.
#[derive(Clone, Debug)]
enum Item {
    Node(WishId),
    Constant(String),
    /// How many nodes like this one there are.
    Count(WishId),
    Unknown,
}

#[derive(Clone)]
struct Focus {
    item: Item,
    /// Whether a `//` stands before the expression.
    deep: bool,
}

pub(super) fn steer(sketch: &mut Sketch<'_>, expression: &Runnable<'_>) {
    let diligence = [1.0, 1.0, 0.8][sketch.rng.usize(..3)];
    let mut steering =
        Steering { sketch, expression, variables: Vec::new(), fuel: FUEL, calls: 0, diligence };
    let focus = Focus::on(Item::Node(DOCUMENT));
    for declared in expression.modules().flat_map(|module| &module.prolog.variables) {
        let item = match (&declared.value, Variable::for_external(declared)) {
            (Some(value), _) => steering.visit(value, &focus),
            (None, bound) => bound.map(|bound| Item::Constant(bound.value.to_owned())),
        };
        steering.variables.push((&declared.name, item));
    }
    if let Some(body) = &expression.main.body {
        steering.visit(body, &focus);
    }
}

impl Focus {
    fn on(item: Item) -> Self {
        Self { item, deep: false }
    }
}

struct Steering<'s, 'g, 'a> {
    sketch: &'s mut Sketch<'g>,
    expression: &'s Runnable<'a>,
    variables: Vec<(&'a Name, Option<Item>)>,
    fuel: u32,
    calls: u32,
    /// The chance of making a condition true.
    diligence: f32,
}

impl<'a> Steering<'_, '_, 'a> {
    fn visit(&mut self, expr: &'a Expr, focus: &Focus) -> Option<Item> {
        self.fuel = self.fuel.checked_sub(1)?;
        let outer = self.variables.len();
        let item = with_stack(|| self.visit_kind(expr, focus));
        self.variables.truncate(outer);
        item
    }

    fn visit_kind(&mut self, expr: &'a Expr, focus: &Focus) -> Option<Item> {
        match &expr.kind {
            ExprKind::Literal(
                Literal::String(text)
                | Literal::Integer(text)
                | Literal::Decimal(text)
                | Literal::Double(text),
            ) => Some(Item::Constant(text.clone())),
            ExprKind::Variable(name) => {
                let bound = self.variables.iter().rfind(|(bound, _)| bound.key() == name.key());
                bound.map_or(Some(Item::Unknown), |(_, item)| item.clone())
            }
            ExprKind::ContextItem => Some(focus.item.clone()),
            ExprKind::Root => Some(Item::Node(DOCUMENT)),
            ExprKind::Path(steps) | ExprKind::SimpleMap(steps) => self.path(steps, focus),
            ExprKind::Step { axis, test, predicates } => {
                // What was constructed or looked up most likely holds nodes of the document.
                let (from, deep) = match focus.item {
                    Item::Node(from) => (from, focus.deep),
                    _ => (DOCUMENT, true),
                };
                let found = self.sketch.step(from, *axis, &Test::new(*axis, test), deep)?;
                self.filter(Item::Node(found), predicates)
            }
            ExprKind::Filter { base, predicates } => {
                let item = self.visit(base, focus)?;
                self.filter(item, predicates)
            }
            ExprKind::Or(options) => {
                let chosen = self.sketch.rng.choice(options)?;
                self.visit(chosen, focus)
            }
            ExprKind::And(conditions) => {
                let met =
                    conditions.iter().filter_map(|condition| self.condition(condition, focus));
                (met.count() == conditions.len()).then_some(Item::Unknown)
            }
            ExprKind::Comparison { operator, left, right } => {
                let (left, right) = (self.visit(left, focus), self.visit(right, focus));
                if let Comparison::General(relation) | Comparison::Value(relation) = operator {
                    self.relate(left?, *relation, right?);
                }
                Some(Item::Unknown)
            }
            ExprKind::Flwor { clauses, body } => {
                for clause in clauses {
                    self.clause(&clause.kind, focus);
                }
                self.visit(body, focus)
            }
            ExprKind::Quantified { bindings, condition, .. } => {
                for binding in bindings {
                    self.bind(&binding.name, &binding.value, focus);
                }
                self.condition(condition, focus)
            }
            ExprKind::Copy { copies, modify, body } => {
                copies.iter().for_each(|copy| self.bind(&copy.name, &copy.value, focus));
                self.visit(modify, focus);
                self.visit(body, focus)
            }
            ExprKind::If { condition, then, otherwise } => {
                let holds = self.sketch.chance(0.7) && self.visit(condition, focus).is_some();
                let (taken, other) = if holds { (then, otherwise) } else { (otherwise, then) };
                if self.sketch.chance(0.5) {
                    self.visit(other, focus);
                }
                self.visit(taken, focus).or(Some(Item::Unknown))
            }
            ExprKind::Call { name, arguments } => self.call(name, arguments, focus),
            ExprKind::InlineFunction(function) => self.enter(function, Vec::new(), focus),
            _ => {
                let mut items = Vec::new();
                expr.for_each_child(|child| items.extend(self.visit(child, focus)));
                let passes_items_on = !matches!(
                    expr.kind,
                    ExprKind::Constructor(_) | ExprKind::Arithmetic { .. } | ExprKind::Concat(_)
                );
                self.sketch.rng.choice(items).filter(|_| passes_items_on).or(Some(Item::Unknown))
            }
        }
    }

    /// A choice that one step makes may rule out a later one, so a path gets several attempts.
    fn path(&mut self, steps: &'a [Expr], focus: &Focus) -> Option<Item> {
        let before = self.sketch.wishes.len();
        (0..ATTEMPTS).find_map(|_| {
            self.sketch.wishes.truncate(before);
            let mut focus = focus.clone();
            for (number, step) in steps.iter().enumerate() {
                if number + 1 < steps.len() && is_double_slash(step) {
                    focus.deep = true;
                    self.pass_ancestors(&steps[number + 1..], &mut focus.item);
                } else {
                    focus = Focus::on(self.visit(step, &focus)?);
                }
            }
            Some(focus.item)
        })
    }

    /// Starts a `//` below the elements that later steps will look up to.
    fn pass_ancestors(&mut self, later: &'a [Expr], start: &mut Item) {
        let Item::Node(at) = start else { return };
        let mut tests = Vec::new();
        for step in later {
            descend(step, &mut |expr| {
                if let ExprKind::Step { axis, test: test @ NodeTest::Name(_), .. } = &expr.kind
                    && matches!(axis, Axis::Parent | Axis::Ancestor | Axis::AncestorOrSelf)
                {
                    tests.push(Test::new(*axis, test));
                }
            });
        }
        for test in tests.iter().take(4).rev() {
            if self.sketch.chance(0.8) {
                *at = self.sketch.step(*at, Axis::DescendantOrSelf, test, false).unwrap_or(*at);
            }
        }
    }

    fn filter(&mut self, item: Item, predicates: &'a [Expr]) -> Option<Item> {
        let focus = Focus::on(item);
        for predicate in predicates {
            self.condition(predicate, &focus)?;
            if let Item::Node(wish) = focus.item {
                let position = position_asked(predicate);
                let twins =
                    position.map_or(0, |n| n.saturating_sub(1) + self.sketch.rng.usize(..2));
                self.multiply(wish, twins);
            }
        }
        Some(focus.item)
    }

    fn condition(&mut self, condition: &'a Expr, focus: &Focus) -> Option<Item> {
        if self.sketch.chance(self.diligence) {
            self.visit(condition, focus)
        } else {
            Some(Item::Unknown)
        }
    }

    /// Repeats the node, or else the nearest ancestor that the schema lets repeat.
    fn multiply(&mut self, wish: WishId, times: usize) {
        let candidates: Vec<_> = self.sketch.ancestors_or_self(wish).collect();
        for _ in 0..times.min(MOST_TWINS) {
            candidates.iter().find_map(|&candidate| self.sketch.twin(candidate));
        }
    }

    fn clause(&mut self, clause: &'a ClauseKind, focus: &Focus) {
        match clause {
            ClauseKind::For { binding, .. } | ClauseKind::Let(binding) => {
                self.bind(&binding.name, &binding.value, focus);
            }
            ClauseKind::Window(window) => {
                self.bind(&window.binding.name, &window.binding.value, focus)
            }
            ClauseKind::Where(condition) => drop(self.condition(condition, focus)),
            ClauseKind::OrderBy(keys) => {
                for key in keys {
                    if let Some(Item::Node(wish)) = self.visit(key, focus) {
                        self.multiply(wish, 1);
                    }
                }
            }
            ClauseKind::GroupBy(_) | ClauseKind::Count(_) => {}
        }
    }

    fn bind(&mut self, name: &'a Name, value: &'a Expr, focus: &Focus) {
        let item = self.visit(value, focus);
        self.variables.push((name, item));
    }

    fn call(&mut self, name: &Name, arguments: &'a [Argument], focus: &Focus) -> Option<Item> {
        let built_in = if *name.uri == *ns::FN { name.local.as_str() } else { "" };
        if matches!(built_in, "not" | "empty") && self.sketch.chance(0.6) {
            return Some(Item::Unknown);
        }
        let focus = &Focus::on(focus.item.clone());
        let given = arguments.iter().filter_map(Argument::expr);
        let mut items: Vec<_> = given.map(|argument| self.visit(argument, focus)).collect();
        if let Some(declared) = self.expression.function(name, arguments.len()) {
            return self.enter(&declared.function, items, focus);
        }
        if items.is_empty() {
            items.push(Some(focus.item.clone()));
        }
        match (built_in, &items[..]) {
            ("doc" | "collection" | "root", _) => Some(Item::Node(DOCUMENT)),
            ("lang", [Some(Item::Constant(language)), ..]) => {
                let Item::Node(at) = focus.item else { return Some(Item::Unknown) };
                let (namespace, local) = (Some(ns::XML.to_owned()), Some("lang".to_owned()));
                let name = Goal { namespace, local, ..Goal::default() };
                let above: Vec<_> = self.sketch.ancestors_or_self(at).collect();
                let holder =
                    above.into_iter().find_map(|wish| self.sketch.attribute(wish, &name))?;
                self.sketch.wishes[holder].value = Some(language.clone());
                Some(Item::Unknown)
            }
            ("count", [Some(Item::Node(wish))]) => Some(Item::Count(*wish)),
            (
                "contains" | "starts-with" | "ends-with" | "matches" | "contains-token",
                [text, part, ..],
            ) => {
                self.relate(text.clone()?, Relation::Equal, part.clone()?);
                Some(Item::Unknown)
            }
            (
                "not" | "empty" | "position" | "last" | "name" | "local-name" | "true" | "false",
                _,
            ) => Some(Item::Unknown),
            _ => items.swap_remove(0),
        }
    }

    /// A parameter without an argument is unknown.
    fn enter(
        &mut self,
        function: &'a Function,
        items: Vec<Option<Item>>,
        focus: &Focus,
    ) -> Option<Item> {
        if self.calls >= DEEPEST_CALL {
            return Some(Item::Unknown);
        }
        let items = items.into_iter().chain(std::iter::repeat(Some(Item::Unknown)));
        self.variables
            .extend(function.parameters.iter().map(|parameter| &parameter.name).zip(items));
        self.calls += 1;
        let item = function.body.as_ref().and_then(|body| self.visit(body, focus));
        self.calls -= 1;
        item.or(Some(Item::Unknown))
    }

    /// Gives nodes values that make the comparison true, or that lie at its edge.
    fn relate(&mut self, left: Item, relation: Relation, right: Item) -> Option<()> {
        match (left, right) {
            (Item::Node(wish), Item::Constant(constant))
            | (Item::Constant(constant), Item::Node(wish)) => {
                let holder = self.sketch.value_holder(wish)?;
                let value = match constant.parse::<f64>() {
                    Ok(number) if relation != Relation::Equal => near(number, self.sketch.rng),
                    _ => constant,
                };
                if self.sketch.chance(0.85) {
                    self.sketch.wishes[holder].value = Some(value);
                }
            }
            (Item::Count(wish), Item::Constant(n)) | (Item::Constant(n), Item::Count(wish)) => {
                let fewer = self.sketch.rng.usize(..3);
                self.multiply(wish, n.parse::<usize>().ok()?.saturating_sub(fewer));
            }
            (Item::Node(left), Item::Node(right)) if relation == Relation::Equal => {
                let holders = [self.sketch.value_holder(left)?, self.sketch.value_holder(right)?];
                let wishes = &mut self.sketch.wishes;
                let known = holders.iter().find_map(|&holder| wishes[holder].value.clone());
                let value = known.unwrap_or_else(|| match self.sketch.rng.u8(..4) {
                    0 => holders[0].to_string(),
                    _ => format!("k{}", holders[0]),
                });
                holders.iter().for_each(|&holder| wishes[holder].value = Some(value.clone()));
            }
            _ => {}
        }
        Some(())
    }
}

fn is_double_slash(step: &Expr) -> bool {
    matches!(
        &step.kind,
        ExprKind::Step { axis: Axis::DescendantOrSelf, test: NodeTest::Kind(KindTest::Any), predicates }
            if predicates.is_empty()
    )
}

/// About how many candidates a predicate needs, if it counts positions.
fn position_asked(predicate: &Expr) -> Option<usize> {
    let mut counts = matches!(predicate.kind, ExprKind::Literal(Literal::Integer(_)));
    let mut position = 1;
    descend(predicate, &mut |expr| match &expr.kind {
        ExprKind::Call { name, .. } if matches!(name.key(), (ns::FN, "position" | "last")) => {
            counts = true;
            position = position.max(2);
        }
        ExprKind::Literal(Literal::Integer(n)) => position = position.max(n.parse().unwrap_or(1)),
        _ => {}
    });
    counts.then_some(position.min(MOST_TWINS))
}
