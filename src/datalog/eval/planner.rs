//! Chooses the order in which a rule's goals run, and how each atom finds its rows.

use std::cmp::Reverse;

use crate::datalog::plan::{Access, Plan, Slot, Stage, View};
use crate::datalog::program::{Atom, Expr, Goal, Rule};

/// The greedy plan that `delta` drives, and the written order if that is another.
pub(super) fn plans(rule: &Rule, delta: Option<usize>) -> &[Plan] {
    rule.plans[delta.unwrap_or(rule.body.len())].get_or_init(|| {
        let mut greedy = Planner::new(rule, delta);
        let mut next = delta.or_else(|| greedy.choose());
        while let Some(goal) = next {
            greedy.place(goal);
            next = greedy.choose();
        }
        let mut written = Planner::new(rule, delta);
        (0..rule.body.len()).for_each(|goal| written.place(goal));
        let mut plans = vec![greedy.plan, written.plan];
        plans.dedup();
        plans
    })
}

/// How early a goal that could run should run; the greatest goes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Urgency {
    Scan,
    Enumerate,
    LookUp {
        bound_variables: usize,
    },
    /// Gives at most one result.
    Filter,
}

struct Planner<'a> {
    rule: &'a Rule,
    delta: Option<usize>,
    is_bound: Vec<bool>,
    waiting: Vec<usize>,
    plan: Plan,
}

impl<'a> Planner<'a> {
    fn new(rule: &'a Rule, delta: Option<usize>) -> Self {
        let is_bound = rule.slots.iter().map(Option::is_some).collect();
        Self { rule, delta, is_bound, waiting: (0..rule.body.len()).collect(), plan: Vec::new() }
    }

    fn choose(&self) -> Option<usize> {
        let ranked =
            self.waiting.iter().filter_map(|&goal| Some((self.urgency(goal)?, Reverse(goal))));
        ranked.max().map(|(_, Reverse(goal))| goal)
    }

    fn urgency(&self, goal: usize) -> Option<Urgency> {
        // Calls and aggregates can fail or be dear, so they wait for all that is written before.
        let is_next = self.waiting.first() == Some(&goal);
        let is_ready = match &self.rule.body[goal] {
            Goal::Atom(atom) => return Some(self.atom_urgency(atom, is_next)),
            Goal::For(slot, _) if !self.is_bound[*slot] => return Some(Urgency::Enumerate),
            Goal::For(..) => true,
            Goal::Not(atom) => atom.arguments.iter().flatten().all(|&slot| self.is_bound[slot]),
            Goal::Aggregate(..) => is_next,
            Goal::If(expr) | Goal::Let(_, expr) => !expr.contains(&|part| match part {
                Expr::Slot(slot) => !self.is_bound[*slot],
                Expr::Call(..) => !is_next,
                _ => false,
            }),
        };
        is_ready.then_some(Urgency::Filter)
    }

    fn atom_urgency(&self, atom: &Atom, is_next: bool) -> Urgency {
        let slots = || atom.arguments.iter().flatten().copied();
        // A constant seldom narrows much, so only variables count.
        let is_variable = |slot: Slot| self.rule.slots[slot].is_none();
        match slots().filter(|&slot| self.is_bound[slot] && is_variable(slot)).count() {
            _ if slots().all(|slot| self.is_bound[slot]) => Urgency::Filter,
            0 if is_next => Urgency::Enumerate,
            0 => Urgency::Scan,
            bound_variables => Urgency::LookUp { bound_variables },
        }
    }

    fn place(&mut self, goal: usize) {
        let written = &self.rule.body[goal];
        let access = written.atom().map(|atom| self.access(goal, atom)).unwrap_or_default();
        let is_test =
            written.result().is_some_and(|slot| std::mem::replace(&mut self.is_bound[slot], true));
        self.waiting.retain(|&other| other != goal);
        self.plan.push(Stage { goal, is_test, access });
    }

    fn access(&mut self, goal: usize, atom: &Atom) -> Access {
        // Rows that are read just once are not worth an index.
        let is_read_once = self.plan.is_empty() && matches!(self.rule.body[goal], Goal::Atom(_));
        let mut access = Access { view: View::of(goal, self.delta), ..Access::default() };
        for (column, slot) in atom.arguments.iter().enumerate() {
            let Some(slot) = *slot else { continue };
            if !std::mem::replace(&mut self.is_bound[slot], true) {
                access.binds.push((column, slot));
            } else if is_read_once || access.binds.iter().any(|&(_, bound)| bound == slot) {
                access.checks.push((column, slot));
            } else {
                access.key.push((column, slot));
                access.mask |= 1 << column;
            }
        }
        access
    }
}
