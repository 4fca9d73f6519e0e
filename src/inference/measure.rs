//! Numbers the rows of `rules/passes/measure.rs` into the measures from which `bound.rs` computes k.
//!
//! It leaves out what counts nothing, and knows no form of the core language.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::core::{Expr, Test};
use crate::domain::{Column, Measure, Subject};
use crate::ruleset::Passed;
use crate::sorting::Ordered;
use crate::source::Result;
use crate::storage::Relations;
use crate::syntax::with_stack;

/// The measure of what counts nothing.
const ZERO: Measure = Measure(0);

/// What the rules say of one expression.
#[derive(Default)]
struct Form {
    tags: Vec<Test>,
    is_recursive: bool,
    is_unbounded: bool,
    summands: Vec<Expr>,
    alternatives: Vec<Expr>,
    others: Vec<Expr>,
}

struct Measuring<'a> {
    forms: &'a FxHashMap<Expr, Form>,
    facts: &'a mut Relations,
    /// `None` while an expression is being measured.
    measures: FxHashMap<Expr, Option<Measure>>,
}

/// Adds the measure of `subject` to `facts`, unless its `body` may recurse and so has none.
pub(super) fn encode(
    subject: Subject,
    body: Expr,
    passed: &Passed,
    facts: &mut Relations,
) -> Result<()> {
    let forms = &forms(passed)?;
    let whole = Measuring { forms, facts, measures: FxHashMap::default() }.measure(body);
    facts.measure_zero = vec![(ZERO,)];
    facts.measured.extend(whole.map(|measure| (subject, measure)));
    Ok(())
}

fn forms(passed: &Passed) -> Result<FxHashMap<Expr, Form>> {
    let mut forms = FxHashMap::<Expr, Form>::default();
    let mut read = |name, types: &[&str], note: &dyn Fn(&mut Form, u64)| -> Result<()> {
        for row in passed.rows(name, types)?.ordered() {
            note(forms.entry(Expr::from_word(row[0])).or_default(), row[row.len() - 1]);
        }
        Ok(())
    };
    let expr = Expr::from_word;
    read("counts_tag", &["Expr", "Test"], &|form, test| form.tags.push(Test::from_word(test)))?;
    read("counts_recursion", &["Expr"], &|form, _| form.is_recursive = true)?;
    read("unbounded", &["Expr"], &|form, _| form.is_unbounded = true)?;
    read("summand", &["Expr", "Count", "Expr"], &|form, part| form.summands.push(expr(part)))?;
    read("alternative", &["Expr", "Expr"], &|form, part| form.alternatives.push(expr(part)))?;
    read("also_has", &["Expr", "Expr"], &|form, part| form.others.push(expr(part)))?;
    Ok(forms)
}

impl Measuring<'_> {
    fn measure(&mut self, expr: Expr) -> Option<Measure> {
        if let Some(&known) = self.measures.get(&expr) {
            return known;
        }
        let Some(form) = self.forms.get(&expr) else { return Some(ZERO) };
        self.measures.insert(expr, None);
        let measure = with_stack(|| self.of_form(expr, form));
        self.measures.insert(expr, measure);
        measure
    }

    fn of_form(&mut self, expr: Expr, form: &Form) -> Option<Measure> {
        if form.is_unbounded {
            return None;
        }
        let mut sum = ZERO;
        if form.is_recursive {
            sum = self.make(|facts, measure| facts.measure_recursion.push((measure,)));
        }
        for &test in &form.tags {
            let tag = self.make(|facts, tag| facts.measure_tag.push((tag, expr.side(), test)));
            sum = self.sum(sum, tag);
        }
        let greatest = self.either(ZERO, &form.alternatives)?;
        sum = self.sum(sum, greatest);
        for &part in &form.summands {
            let part = self.measure(part)?;
            sum = self.sum(sum, part);
        }
        let is_new = |other: &Expr| {
            !form.summands.contains(other) && form.alternatives.binary_search(other).is_err()
        };
        self.either(sum, &form.others.iter().copied().filter(is_new).collect_vec())
    }

    fn make(&mut self, describe: impl FnOnce(&mut Relations, Measure)) -> Measure {
        let facts = &mut *self.facts;
        let leaves = 1 + facts.measure_tag.len() + facts.measure_recursion.len();
        let next = Measure((leaves + facts.measure_either.len() + facts.measure_both.len()) as u32);
        describe(facts, next);
        next
    }

    fn sum(&mut self, left: Measure, right: Measure) -> Measure {
        match (left, right) {
            (ZERO, only) | (only, ZERO) => only,
            _ => self.make(|facts, measure| facts.measure_both.push((measure, left, right))),
        }
    }

    fn either(&mut self, first: Measure, more: &[Expr]) -> Option<Measure> {
        more.iter().try_fold(first, |left, &expr| {
            Some(match (left, self.measure(expr)?) {
                (ZERO, only) | (only, ZERO) => only,
                (left, right) if left == right => left,
                (left, right) => {
                    self.make(|facts, measure| facts.measure_either.push((measure, left, right)))
                }
            })
        })
    }
}
