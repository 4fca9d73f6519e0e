//! Says how a row was derived, and checks that answer without the evaluator.

use itertools::Itertools;

use super::eval::{Database, RowId};
use super::host::{Host, Word};
use super::program::{
    Aggregate, Aggregator, Atom, Constant, Expr, Goal, Pattern, RelationId, Rule, RuleId,
};
use crate::source::{Error, Result};

/// One use of a rule. Its premises were all derived before its conclusion.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Step {
    pub rule: RuleId,
    pub conclusion: (RelationId, RowId),
    /// One for each atom of the body, in written order.
    pub premises: Vec<Premise>,
    /// The value of each of the rule's slots.
    pub(super) values: Vec<Word>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Premise {
    /// This row is there.
    Row(RelationId, RowId),
    /// No row matches.
    Absent(Pattern),
    /// The rows that match give `result`. `count` has no `column`.
    Aggregate { aggregator: Aggregator, rows: Pattern, column: Option<usize>, result: Word },
}

impl Rule {
    /// Whether a head has the pattern's relation, and no constant that the pattern rules out.
    pub(crate) fn may_derive(&self, pattern: &Pattern) -> bool {
        let agrees = |(&slot, wanted): (&usize, &Option<Word>)| match (&self.slots[slot], wanted) {
            (Some(Constant::Word(word)), Some(wanted)) => word == wanted,
            _ => true,
        };
        let mut heads = self.heads.iter().filter(|head| head.relation == pattern.relation);
        heads.any(|head| head.arguments.iter().zip(&pattern.values).all(agrees))
    }
}

impl Database {
    /// How a row was first derived. A given row has no step, nor has any in a run without proofs.
    pub(crate) fn step(&self, relation: RelationId, row: RowId) -> Option<Step> {
        let (id, frame, record) = self.origin(relation, row)?;
        let rule = self.program().rule(id);
        let (joined, computed) = record.split_at(rule.joined().count());
        let mut values = frame.to_vec();
        for ((_, atom), &premise) in rule.joined().zip(joined) {
            for (slot, &word) in
                atom.arguments.iter().zip(self.row(atom.relation, premise as RowId)?)
            {
                slot.iter().for_each(|&slot| values[slot] = word);
            }
        }
        rule.computed.iter().zip(computed).for_each(|(&slot, &word)| values[slot] = word);
        let mut joined = joined.iter();
        let premises = rule.body.iter().filter_map(|goal| match goal {
            Goal::Atom(atom) => Some(Premise::Row(atom.relation, *joined.next()? as RowId)),
            _ => look_up(goal, &values),
        });
        Some(Step { rule: id, conclusion: (relation, row), premises: premises.collect(), values })
    }

    /// Checks that `step` is an instance of its rule, and that all of it holds in this database.
    pub(crate) fn recheck(&self, step: &Step, host: &mut dyn Host) -> Result<()> {
        let rule = self.program().rule(step.rule);
        let require = |holds: bool, what: &str| {
            let message = || format!("a step does not follow by rule {}: {what}", rule.name);
            if holds { Ok(()) } else { Err(Error::new(message()).at(rule.location.clone())) }
        };
        let values = &step.values;
        require(values.len() == rule.slots.len(), "its variables are another rule's")?;
        for (constant, &value) in rule.slots.iter().zip(values) {
            if let Some(constant) = constant {
                require(constant.word(host)? == value, "a constant differs")?;
            }
        }
        let mut premises = step.premises.iter();
        for goal in &rule.body {
            match goal {
                Goal::If(condition) => {
                    require(value(condition, values, host)? == Some(1), "a condition is false")?
                }
                Goal::Let(slot, expr) => {
                    require(
                        value(expr, values, host)? == Some(values[*slot]),
                        "a computed value differs",
                    )?;
                }
                Goal::For(slot, listed) => {
                    require(
                        listed.iter().any(|&one| values[one] == values[*slot]),
                        "a value is not listed",
                    )?;
                }
                _ => {
                    let holds =
                        premises.next().is_some_and(|premise| self.supports(premise, goal, values));
                    require(holds, "a premise does not hold")?;
                }
            }
        }
        require(premises.next().is_none(), "it has too many premises")?;
        let (relation, row) = step.conclusion;
        let is_concluded = self.row(relation, row).is_some_and(|row| {
            let mut heads = rule.heads.iter().filter(|head| head.relation == relation);
            heads.any(|head| head.arguments.iter().map(|&slot| &values[slot]).eq(row))
        });
        require(is_concluded, "no head gives its conclusion")
    }

    fn supports(&self, premise: &Premise, goal: &Goal, values: &[Word]) -> bool {
        match (premise, goal) {
            (&Premise::Row(relation, id), Goal::Atom(atom)) => {
                relation == atom.relation
                    && self.row(relation, id).is_some_and(|row| instance(atom, values).matches(row))
            }
            (Premise::Row(..), _) => false,
            _ if look_up(goal, values).as_ref() != Some(premise) => false,
            (Premise::Absent(pattern), _) => {
                match pattern.values.iter().copied().collect::<Option<Vec<_>>>() {
                    Some(row) => self.find(pattern.relation, &row).is_none(),
                    None => self.matching(pattern).next().is_none(),
                }
            }
            (Premise::Aggregate { aggregator, rows, column, result }, _) => {
                let mut words =
                    self.matching(rows).map(|(_, row)| column.map_or(1, |column| row[column]));
                Some(*result)
                    == match aggregator {
                        Aggregator::Min => words.min(),
                        Aggregator::Max => words.max(),
                        Aggregator::Sum | Aggregator::Count => words.try_fold(0, Word::checked_add),
                    }
            }
        }
    }
}

/// What a negated or aggregated atom claims, given the slots' values.
fn look_up(goal: &Goal, values: &[Word]) -> Option<Premise> {
    match *goal {
        Goal::Not(ref atom) => Some(Premise::Absent(instance(atom, values))),
        Goal::Aggregate(slot, Aggregate { aggregator, ref atom, column, .. }) => {
            Some(Premise::Aggregate {
                aggregator,
                rows: instance(atom, values),
                column,
                result: values[slot],
            })
        }
        _ => None,
    }
}

fn instance(atom: &Atom, values: &[Word]) -> Pattern {
    let values = atom.arguments.iter().map(|slot| slot.map(|slot| values[slot])).collect();
    Pattern { relation: atom.relation, values }
}

fn value(expr: &Expr, values: &[Word], host: &mut dyn Host) -> Result<Option<Word>> {
    let mut of = |part| value(part, values, host);
    Ok(match expr {
        Expr::Slot(slot) => Some(values[*slot]),
        Expr::Call(function, arguments) => {
            match arguments.iter().map(of).collect::<Result<Option<Vec<_>>>>()? {
                Some(arguments) => host.call(*function, &arguments)?,
                None => None,
            }
        }
        Expr::Compare(how, sides) => {
            of(&sides[0])?.zip(of(&sides[1])?).map(|(left, right)| how.holds(left, right).into())
        }
        Expr::Not(operand) => of(operand)?.map(|word| (word == 0).into()),
        Expr::All(parts) => Some(
            parts.iter().map(of).process_results(|mut all| all.all(|word| word == Some(1)))?.into(),
        ),
        Expr::Any(parts) => Some(
            parts.iter().map(of).process_results(|mut all| all.any(|word| word == Some(1)))?.into(),
        ),
    })
}
