//! Policies as rule files.

use itertools::Itertools;
use xindep::{Analyzer, Expression, Policy, Source, Verdict};

use crate::pairs::{analyzer, cases, parsed};

const GRAPH: &str = include_str!("../../rules/policies/graph.rs");
const PARENTS: &str = include_str!("../../examples/rules/parent-policy/policies/parents.rs");

fn under(policy: &str) -> Analyzer {
    analyzer().with_policy_rules(Source::new("policy.rs", policy)).unwrap()
}

fn verdicts(analyzer: &Analyzer) -> Vec<Verdict> {
    let verdict =
        |[query, update]: [Expression; 2]| analyzer.check(&query, &update).unwrap().verdict;
    cases().iter().map(parsed).map(verdict).collect()
}

#[test]
fn the_file_of_graph_is_what_runs_without_one() {
    assert_eq!(verdicts(&under(GRAPH)), verdicts(&analyzer()));
}

#[test]
fn a_fourth_policy_keeps_more_states_apart_and_the_verdicts_of_the_cases() {
    assert_eq!(verdicts(&under(PARENTS)), verdicts(&analyzer()));
    let [query, update] = parsed(&("//title".into(), "()".into()));
    let states = |analyzer: Analyzer| {
        let derivation = analyzer.derive(&query, &update).unwrap();
        derivation.relations().returns.iter().map(|row| row.1).unique().count()
    };
    assert!(states(under(PARENTS)) > states(analyzer()));
}

#[test]
fn the_cut_off_at_k_is_in_the_file() {
    let chains = include_str!("../../rules/policies/chains.rs");
    let listed = |analyzer: Analyzer| {
        let listed = analyzer.with_k(1).chains(&Expression::parse("//sec").unwrap(), 99).unwrap();
        listed.groups.iter().find(|group| group.class == "return").unwrap().chains.len()
    };
    assert_eq!(listed(under(chains)), listed(analyzer().with_policy(Policy::Chains)));
    assert!(listed(under(&chains.replace("< k", "<= k"))) > listed(under(chains)));
}

#[test]
fn a_file_that_is_no_policy_is_refused() {
    let refused = analyzer().with_policy_rules(Source::new("policy.rs", "// None.")).err().unwrap();
    assert_eq!(refused.message, "policy.rs derives no `context_below`");
}
