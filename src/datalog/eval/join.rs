//! Runs one plan of one rule.

use super::database::{Database, Limits, Origins};
use super::table::{RowId, Table};
use crate::datalog::errors::placed;
use crate::datalog::host::{Host, Word};
use crate::datalog::plan::{Access, Slot, Stage};
use crate::datalog::program::{
    Aggregate, Aggregator, Expr, Goal, Program, RelationId, Rule, RuleId,
};
use crate::source::Error;

/// What a run has used so far, and buffers that its joins share.
#[derive(Default)]
pub(super) struct Progress {
    pub rows: u64,
    work: u64,
    /// The rule that added a row last, and where.
    pub growing: Option<(RuleId, RelationId)>,
    /// For each positive atom of the running rule, by its place in the body, its current row.
    premises: Vec<RowId>,
    arguments: Vec<Word>,
}

/// Why a join did not finish.
pub(super) enum Stop {
    /// The plan used up its budget. The rows that it derived stand.
    Spent,
    Failed(Error),
}

type Outcome<T = ()> = Result<T, Stop>;

pub(super) struct Join<'a> {
    program: &'a Program,
    id: RuleId,
    rule: &'a Rule,
    tables: &'a mut [Table],
    frame: &'a mut [Word],
    origins: Option<&'a mut Origins>,
    host: &'a mut dyn Host,
    limits: Limits,
    progress: &'a mut Progress,
    /// The run's work at which this plan stops.
    ceiling: u64,
}

impl<'a> Join<'a> {
    pub fn new(
        program: &'a Program,
        id: RuleId,
        database: &'a mut Database,
        host: &'a mut dyn Host,
        limits: Limits,
        progress: &'a mut Progress,
    ) -> Self {
        let rule = program.rule(id);
        let (tables, frame) = (&mut database.tables, &mut database.frames[id.0]);
        let origins = database.origins.as_mut();
        progress.premises.resize(rule.body.len(), 0);
        Self {
            program,
            id,
            rule,
            tables,
            frame,
            origins,
            host,
            limits,
            ceiling: progress.work,
            progress,
        }
    }

    pub fn run(mut self, plan: &[Stage], budget: u64) -> Outcome {
        self.allow(budget);
        self.solve(plan)
    }

    fn allow(&mut self, work: u64) {
        self.ceiling = self.ceiling.saturating_add(work).min(self.limits.work);
    }

    #[inline]
    fn spend(&mut self) -> Outcome {
        self.progress.work += 1;
        if self.progress.work > self.ceiling { Err(self.out_of_work()) } else { Ok(()) }
    }

    #[cold]
    fn out_of_work(&self) -> Stop {
        if self.progress.work <= self.limits.work {
            return Stop::Spent;
        }
        let (name, limit) = (&self.rule.name, self.limits.work);
        self.fail(
            Error::new(format!(
                "rule {name} was still joining at the limit of {limit} visited rows"
            ))
            .with_help("look for atoms that share no variable"),
        )
    }

    #[cold]
    fn fail(&self, error: Error) -> Stop {
        Stop::Failed(placed(error, &self.rule.location))
    }

    fn solve(&mut self, mut plan: &[Stage]) -> Outcome {
        while let [stage, rest @ ..] = plan {
            let holds = match &self.rule.body[stage.goal] {
                Goal::Atom(atom) => return self.join(atom.relation, stage, rest),
                Goal::For(slot, values) => return self.enumerate(*slot, values, stage, rest),
                Goal::Not(atom) => {
                    let table = &mut self.tables[atom.relation.0];
                    let mut cursor = table.select(&stage.access, self.frame);
                    table.next(&mut cursor).is_none()
                }
                Goal::If(condition) => self.value(condition)? != 0,
                Goal::Let(slot, expr) => {
                    self.partial_value(expr)?.is_some_and(|value| self.assign(*slot, value, stage))
                }
                Goal::Aggregate(slot, aggregate) => self
                    .aggregate(aggregate, &stage.access)?
                    .is_some_and(|value| self.assign(*slot, value, stage)),
            };
            if !holds {
                return Ok(());
            }
            plan = rest;
        }
        self.derive()
    }

    #[inline]
    fn join(&mut self, relation: RelationId, stage: &Stage, rest: &[Stage]) -> Outcome {
        let Access { binds, checks, .. } = &stage.access;
        let mut cursor = self.tables[relation.0].select(&stage.access, self.frame);
        while let Some(id) = self.tables[relation.0].next(&mut cursor) {
            self.spend()?;
            let row = self.tables[relation.0].row(id);
            for &(column, slot) in binds {
                self.frame[slot] = row[column];
            }
            if checks.iter().all(|&(column, slot)| self.frame[slot] == row[column]) {
                self.progress.premises[stage.goal] = id;
                self.solve(rest)?;
                // Another row would give the same values.
                if binds.is_empty() {
                    break;
                }
            }
        }
        Ok(())
    }

    fn enumerate(&mut self, slot: Slot, values: &[Slot], stage: &Stage, rest: &[Stage]) -> Outcome {
        for &value in values {
            self.spend()?;
            if self.assign(slot, self.frame[value], stage) {
                self.solve(rest)?;
            }
        }
        Ok(())
    }

    fn assign(&mut self, slot: Slot, value: Word, stage: &Stage) -> bool {
        if !stage.is_test {
            self.frame[slot] = value;
        }
        self.frame[slot] == value
    }

    fn aggregate(&mut self, aggregate: &Aggregate, access: &Access) -> Outcome<Option<Word>> {
        let Aggregate { aggregator, ref atom, column, max } = *aggregate;
        let mut result = matches!(aggregator, Aggregator::Sum | Aggregator::Count).then_some(0);
        let mut cursor = self.tables[atom.relation.0].select(access, self.frame);
        while let Some(id) = self.tables[atom.relation.0].next(&mut cursor) {
            self.spend()?;
            let value = column.map_or(1, |column| self.tables[atom.relation.0].row(id)[column]);
            result = Some(match (aggregator, result) {
                (_, None) => value,
                (Aggregator::Min, Some(least)) => value.min(least),
                (Aggregator::Max, Some(most)) => value.max(most),
                (_, Some(sum)) => {
                    value.checked_add(sum).filter(|&sum| sum <= max).ok_or_else(|| {
                        self.fail(
                            Error::new(format!("this sum is more than {max}"))
                                .at(atom.location.clone()),
                        )
                    })?
                }
            });
        }
        Ok(result)
    }

    fn partial_value(&mut self, expr: &Expr) -> Outcome<Option<Word>> {
        let Expr::Call(id, arguments) = expr else { return self.value(expr).map(Some) };
        let start = self.progress.arguments.len();
        for argument in arguments {
            let value = self.value(argument)?;
            self.progress.arguments.push(value);
        }
        let result = self.host.call(*id, &self.progress.arguments[start..]);
        self.progress.arguments.truncate(start);
        let function = self.program.vocabulary.function(*id);
        match result {
            Ok(None) if !function.is_partial => {
                Err(self.fail(Error::new(format!("`{}` gave no result", function.name))))
            }
            result => result.map_err(|error| self.fail(error)),
        }
    }

    fn value(&mut self, expr: &Expr) -> Outcome<Word> {
        Ok(match expr {
            Expr::Slot(slot) => self.frame[*slot],
            // The checker lets only total functions stand here.
            Expr::Call(..) => self.partial_value(expr)?.unwrap_or_default(),
            Expr::Compare(how, sides) => {
                how.holds(self.value(&sides[0])?, self.value(&sides[1])?).into()
            }
            Expr::Not(operand) => (self.value(operand)? == 0).into(),
            Expr::All(parts) => (!self.any_is(false, parts)?).into(),
            Expr::Any(parts) => self.any_is(true, parts)?.into(),
        })
    }

    fn any_is(&mut self, wanted: bool, parts: &[Expr]) -> Outcome<bool> {
        for part in parts {
            if (self.value(part)? != 0) == wanted {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn derive(&mut self) -> Outcome {
        // Every plan has to find this match, so it does not count against the budget.
        self.allow(2 * self.rule.body.len() as u64);
        for head in &self.rule.heads {
            let table = &mut self.tables[head.relation.0];
            if !table.insert(head.arguments.iter().map(|&slot| self.frame[slot])) {
                continue;
            }
            let growing = (self.id, head.relation);
            self.progress.growing = Some(growing);
            self.progress.rows += 1;
            if self.progress.rows > self.limits.rows || table.is_full() {
                return Err(self.fail(over_limit(
                    self.program,
                    growing,
                    self.progress.rows - 1,
                    "derived rows",
                )));
            }
            if let Some(Origins { starts, records, .. }) = &mut self.origins {
                starts[head.relation.0].push(records.len());
                records.push(self.id.0 as Word);
                records.extend(
                    self.rule.joined().map(|(goal, _)| Word::from(self.progress.premises[goal])),
                );
                records.extend(self.rule.computed.iter().map(|&slot| self.frame[slot]));
            }
        }
        Ok(())
    }
}

pub(super) fn over_limit(
    program: &Program,
    (rule, relation): (RuleId, RelationId),
    limit: u64,
    unit: &str,
) -> Error {
    let (rule, relation) = (program.rule(rule), &program.relation(relation).name);
    Error::new(format!(
        "rule {} was still adding to `{relation}` at the limit of {limit} {unit}",
        rule.name
    ))
    .at(rule.location.clone())
    .with_help("look for a recursion that makes new values without a bound, or a cross product")
}
