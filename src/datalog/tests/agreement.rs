//! The evaluator derives what ascent derives, and can prove it.
#![allow(unused_variables, reason = "ascent's code for a relation without columns has one")]

use std::collections::HashSet;

use ascent::aggregators::{count, max, min, sum};
use itertools::Itertools;

use super::*;

ascent::ascent! {
    struct Compiled;
    include_source!(every_construct::every_construct);
}

/// The same random facts, for both engines.
fn inputs(program: &Arc<Program>, seed: u64, nodes: u32) -> (Compiled, Facts) {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut pairs = |seconds: u32| {
        let length = random.u32(..2 * nodes);
        (0..length).map(|_| (random.u32(..nodes), random.u32(..seconds))).unique().collect_vec()
    };
    let (edges, paints, labels) = (pairs(nodes), pairs(3), pairs(3));
    let mut facts = Facts::new(program);
    for (name, rows) in [("edge", &edges), ("paint", &paints), ("label", &labels)] {
        let relation = program.relation_named(name).unwrap();
        rows.iter().for_each(|&(a, b)| facts.insert(relation, &[a.into(), b.into()]).unwrap());
    }
    let compiled = Compiled {
        edge: edges,
        paint: paints.iter().map(|&(node, colour)| (node, COLOURS[colour as usize])).collect(),
        label: labels.iter().map(|&(node, label)| (node, label as Label)).collect(),
        ..Compiled::default()
    };
    (compiled, facts)
}

fn compiled_rows(compiled: &Compiled) -> Vec<(&'static str, Vec<Vec<Word>>)> {
    macro_rules! rows {
        ($($name:ident($($column:ident)*))*) => {
            vec![$((
                stringify!($name),
                compiled.$name.iter().map(|&($($column,)*)| vec![$($column as Word),*]).sorted().collect(),
            )),*]
        };
    }
    rows! {
        edge(a b) paint(a b) label(a b) path(a b) node(a) on_cycle(a) cyclic() acyclic() sink(a b)
        apart(a b) distance(a b c) summary(a b c d e) tinted(a b) even(a) odd(a) computed(a b)
        compared(a b c) named(a b)
    }
}

fn with_proofs(facts: Facts) -> Database {
    facts.evaluate(&mut TestHost, &Options { proofs: true, ..Options::default() }).unwrap()
}

fn steps(database: &Database) -> Vec<Step> {
    let of =
        |(id, _)| (0..).zip(database.rows(id)).filter_map(move |(row, _)| database.step(id, row));
    database.program().relations().flat_map(of).collect()
}

#[test]
fn both_engines_derive_the_same_rows() {
    let program = program(EVERY_CONSTRUCT).unwrap();
    for seed in 0..120 {
        let (mut compiled, facts) = inputs(&program, seed, 2 + seed as u32 % 14);
        compiled.run();
        let database = facts.evaluate(&mut TestHost, &Options::default()).unwrap();
        let expected = compiled_rows(&compiled);
        assert_eq!(expected.len(), program.relations().count());
        for (name, rows) in expected {
            assert_eq!(sorted_rows(&database, name), rows, "`{name}` with seed {seed}");
        }
    }
}

#[test]
fn every_derived_row_has_a_well_founded_proof() {
    let program = program(EVERY_CONSTRUCT).unwrap();
    let mut used = HashSet::new();
    for seed in 0..30 {
        let database = with_proofs(inputs(&program, seed, 8).1);
        let mut open = steps(&database);
        let derived = program.relations().filter(|(id, _)| {
            program.rules().any(|(_, rule)| rule.heads().any(|head| head == *id))
        });
        assert_eq!(open.len(), derived.map(|(id, _)| database.rows(id).len()).sum::<usize>());
        for step in &open {
            database.recheck(step, &mut TestHost).unwrap();
            used.insert(step.rule);
        }
        while !open.is_empty() {
            let unproved: HashSet<_> = open.iter().map(|step| step.conclusion).collect();
            let is_open = |premise: &Premise| matches!(*premise, Premise::Row(of, row) if unproved.contains(&(of, row)));
            open.retain(|step| step.premises.iter().any(is_open));
            assert!(open.len() < unproved.len(), "a proof is circular with seed {seed}");
        }
    }
    assert_eq!(used.len(), program.rules().count(), "the facts should exercise every rule");
}

#[test]
fn a_tampered_step_fails_its_recheck() {
    let program = program(EVERY_CONSTRUCT).unwrap();
    let database = with_proofs(inputs(&program, 3, 10).1);
    let steps = steps(&database);
    assert!(steps.len() > 50);
    for step in steps {
        let rejects = |tamper: &dyn Fn(&mut Step)| {
            let mut tampered = step.clone();
            tamper(&mut tampered);
            assert!(database.recheck(&tampered, &mut TestHost).is_err(), "{tampered:?}");
        };
        rejects(&|step| step.conclusion.1 += 1000);
        rejects(&|step| step.premises.push(Premise::Row(step.conclusion.0, 0)));
        (0..step.values.len()).for_each(|slot| rejects(&|step| step.values[slot] += 100));
        for index in 0..step.premises.len() {
            rejects(&|step| drop(step.premises.remove(index)));
            rejects(&|step| match &mut step.premises[index] {
                Premise::Row(_, row) => *row += 1000,
                Premise::Absent(pattern) => pattern.values.push(None),
                Premise::Aggregate { result, .. } => *result += 1,
            });
        }
    }
}

#[test]
fn negations_and_aggregates_are_rechecked_against_the_rows() {
    let program = program(
        "relation a(u32); relation b(u32, u32); relation c(usize);
         a(1); c(0) <-- !a(2); c(5) <-- !b(2, _); c(n) <-- agg n = count() in a(_);",
    )
    .unwrap();
    let [a, b, c] = ["a", "b", "c"].map(|name| program.relation_named(name).unwrap());
    let before = with_proofs(Facts::new(&program));
    let mut facts = Facts::new(&program);
    facts.insert(a, &[2]).unwrap();
    facts.insert(b, &[2, 7]).unwrap();
    before.rows(c).for_each(|row| facts.insert(c, row).unwrap());
    let after = with_proofs(facts);
    for step in (0..3).map(|row| before.step(c, row).unwrap()) {
        before.recheck(&step, &mut TestHost).unwrap();
        let error = after.recheck(&step, &mut TestHost).unwrap_err();
        assert!(error.message.ends_with("a premise does not hold"), "{error}");
    }
}
