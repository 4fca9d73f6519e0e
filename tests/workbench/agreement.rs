//! Both engines derive the same rows, and every step of the evaluator follows by its rule.

use itertools::Itertools;
use xindep::{Analyzer, Policy, Rules, Table};

use crate::pairs::{Pair, analyzer, cases, commute_cases, key_cases, parsed, random};

/// The first relation in which the compiled rules and `rules` differ on a pair.
fn difference(analyzer: &Analyzer, rules: &Rules, pair: &Pair) -> Option<String> {
    let [query, update] = parsed(pair);
    let (compiled, mut trace) =
        match (analyzer.derive(&query, &update), rules.trace(analyzer, &query, &update)) {
            (Ok(compiled), Ok(trace)) => (compiled.tables().unwrap(), trace),
            // The bounded policies refuse recursive functions.
            (Err(one), Err(other)) if one == other && one.message.contains("no bound k") => {
                return None;
            }
            (one, other) => panic!("{pair:?}: {:?} and {:?}", one.err(), other.err()),
        };
    assert!(trace.recheck().unwrap_or_else(|error| panic!("{pair:?}: {error}")) > 0);
    let lost =
        |own: &Table, other: &Table| own.rows.iter().find(|row| !other.rows.contains(row)).cloned();
    let (ours, theirs) =
        compiled.iter().zip_eq(trace.tables()).find(|(ours, theirs)| *ours != theirs)?;
    let (only_compiled, only_read) = (lost(ours, &theirs), lost(&theirs, ours));
    Some(format!("{}: only compiled {only_compiled:?}, only read {only_read:?}", ours.relation))
}

fn agree(analyzer: &Analyzer, pairs: &[Pair]) {
    let rules = Rules::builtin();
    for pair in pairs {
        assert_eq!(difference(analyzer, &rules, pair), None, "{pair:#?}");
    }
}

/// The k of Table 3 gives more chains than a quick test can take, so there is a lower one.
fn bounded(policy: Policy) -> Analyzer {
    analyzer().with_policy(policy).with_k(1)
}

#[test]
fn on_the_cases_under_graph() {
    agree(&analyzer(), &cases());
}

#[test]
fn on_the_cases_with_keys() {
    agree(&analyzer(), &key_cases());
}

#[test]
fn on_the_cases_under_dag() {
    agree(&bounded(Policy::Dag), &cases());
}

#[test]
fn on_the_cases_under_chains() {
    agree(&bounded(Policy::Chains), &cases());
}

#[test]
fn on_random_pairs() {
    agree(&analyzer(), &random(1, 60));
    agree(&bounded(Policy::Dag), &random(2, 20));
    agree(&bounded(Policy::Chains), &random(3, 20));
    agree(&bounded(Policy::Chains).with_k(2), &random(4, 5));
}

#[test]
fn on_k_and_on_whether_updates_commute() {
    let (compiled, read) = (analyzer(), analyzer().with_rules(Rules::builtin()));
    for [first, second] in commute_cases().iter().map(parsed) {
        let verdict = |analyzer: &Analyzer| analyzer.commute(&first, &second).unwrap().verdict;
        assert_eq!(verdict(&compiled), verdict(&read), "{}", first.source().text());
    }
    for expression in random(5, 15).iter().flat_map(parsed) {
        let k = |analyzer: &Analyzer| analyzer.chains(&expression, 0).unwrap().k.unwrap();
        assert_eq!(k(&compiled), k(&read), "{}", expression.source().text());
    }
}

#[test]
fn the_cases_give_rows_to_nearly_every_relation() {
    let analyzer = analyzer();
    let tables = |pair| {
        let [query, update] = parsed(pair);
        analyzer.derive(&query, &update).unwrap().tables().unwrap()
    };
    let cases = [cases(), key_cases()].concat();
    let sizes = cases.iter().flat_map(tables).map(|table| (table.relation, table.rows.len()));
    let sizes = sizes.into_grouping_map().max();
    let empty = sizes.iter().filter(|&(_, &rows)| rows == 0).map(|(name, _)| name).collect_vec();
    assert!(10 * empty.len() < sizes.len(), "{empty:?}");
}

#[test]
fn a_changed_rule_is_noticed() {
    let rules =
        Rules::builtin().with_file("more.rs", "meets(Role::Name, Effect::Filled);").unwrap();
    let found = difference(&analyzer(), &rules, &cases()[0]).unwrap();
    assert_eq!(found, r#"meets: only compiled None, only read Some(["Name", "Filled"])"#);
}
