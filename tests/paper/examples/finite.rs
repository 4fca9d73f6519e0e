//! §5: the multiplicity k, and the chains that it allows.

use xindep::Verdict::{Independent, MayConflict};
use xindep::{Analyzer, Policy, Reason};

use super::D1;
use crate::support::{Ask, parse, schema};

/// Lists the k-chains of an expression, at its own k.
fn finite(rules: &str) -> Analyzer {
    schema(rules).under(Policy::Chains)
}

#[test]
fn section_5_child_steps_need_the_greatest_tag_frequency() {
    let (d, path) = (finite(D1), "/r/a/b/f/a");
    assert_eq!(d.k(path), 2);
    assert_eq!(d.listed(path, "return"), ["r.a.b.f.a"]);
    assert!(d.with_k(1).listed(path, "return").is_empty());
}

#[test]
fn section_5_a_parent_step_counts_as_a_child_step_does() {
    let (d, path) = (finite(D1), "/r/a/b/f/a/parent::f");
    assert_eq!(d.listed(path, "return"), ["r.a.b.f"]);
    assert_eq!(d.listed(path, "used"), ["r.a.b.f.a"]);
    assert_eq!(d.k(path), 2);
}

/// Table 3 has no case for `*`, which is not in the grammar. The prose counts it as `node()`.
#[test]
fn section_5_a_wildcard_counts_for_every_tag() {
    let (d, path) = (finite(D1), "/r/a/b/f/*");
    assert_eq!(d.k(path), 2);
    assert_eq!(d.listed(path, "return"), ["r.a.b.f.a", "r.a.b.f.g"]);
}

#[test]
fn section_5_each_descendant_step_adds_one() {
    let (d, path) = (finite(D1), "/descendant::b/descendant::c/descendant::e");
    assert_eq!(d.k(path), 3);
    assert_eq!(d.listed(path, "return"), ["r.a.b.f.a.c.f.a.e"]);
    assert!(d.with_k(2).listed(path, "return").is_empty());
}

#[test]
fn section_5_recursive_steps_and_tag_frequency_add_up() {
    assert_eq!(finite(D1).k("/descendant::b/a/b"), 2);
}

#[test]
fn section_5_an_ancestor_step_adds_one() {
    let (d, path) = (finite(D1), "/descendant::b/ancestor::c");
    assert_eq!(d.k(path), 2);
    assert_eq!(d.listed(path, "used"), ["r.a.c.f.a.b"]);
    assert_eq!(d.listed(path, "return"), ["r.a.c"]);
    assert_eq!(d.k("/descendant-or-self::b/ancestor-or-self::c"), 2);
}

#[test]
fn section_5_a_sibling_step_counts_as_a_child_step_does() {
    let d = finite("a <- b, f*; b <- (b | c)*; f <- e, g");
    let path = "/descendant::c/following-sibling::b";
    assert_eq!(d.k(path), 2);
    assert_eq!(d.listed(path, "used"), ["a.b.c"]);
    assert_eq!(d.listed(path, "return"), ["a.b.b"]);
}

/// Table 3 has no case for a bare variable, and the prose counts it as 0.
#[test]
fn section_5_nested_loops_add_up_though_2_would_do() {
    let query = "for $x in /a/a return for $y in /a/b return ($x, $y)";
    let d = finite("a <- (a | b)*");
    assert_eq!(d.k(query), 3);
    assert_eq!(d.with_k(2).listed(query, "return"), ["a.a", "a.b"]);
}

#[test]
fn section_5_constructed_tags_and_new_names_count() {
    let d = finite("a <- b; b <- b?, c?");
    let update = "for $x in /a/b return insert node <b><b><c/></b></b> into $x";
    assert_eq!(d.k(update), 3);
    assert_eq!(d.listed(update, "added"), ["a.b:b", "a.b:b.b", "a.b:b.b.c"]);
    assert_eq!(d.k("rename node /a/b/c as 'b'"), 2);
    assert_eq!(d.k("rename node /a/b/c as 'd'"), 1);
}

/// Table 3 gives R no case for a constructor.
#[test]
fn table_3_a_constructor_passes_on_the_recursive_steps_of_its_content() {
    assert_eq!(finite(D1).k("<g>{/descendant::b/descendant::c}</g>"), 1 + 2);
}

/// Table 3 takes the greatest of all three parts of an `if`. xindep adds the condition, which
/// narrows the bindings in the branch: a chain that is too short for it would be dropped.
#[test]
fn table_3_alternatives_take_the_greatest_but_a_condition_adds() {
    let d = finite(D1);
    assert_eq!(d.k("/r/a/b/f/a, /r/a"), 2);
    assert_eq!(d.k("if (/r/a) then /r/a/b/f/a else ()"), 1 + 2);
}

const Q: &str = "/descendant::b";
const U: &str = "delete nodes /descendant::c";

#[test]
fn section_5_a_pair_needs_the_sum_of_its_two_k() {
    let d = finite(D1);
    assert_eq!((d.k(Q), d.k(U)), (1, 1));
    assert_eq!(d.listed(Q, "return"), ["r.a.b"]);
    assert_eq!(d.listed(U, "removed"), ["r.a:c"]);

    let at_max = d.clone().with_k(1).outcome(Q, U);
    assert!(matches!(at_max.reason, Some(Reason::BoundTooLow { k: 1, needed: 2 })), "{at_max:?}");

    let at_sum = d.outcome(Q, U);
    assert_eq!(at_sum.k, Some(2));
    let Some(Reason::Conflict(conflict)) = at_sum.reason else { panic!("{at_sum:?}") };
    let chains = format!("{} {}", conflict.query_chain, conflict.update_chain);
    assert!(["r.a.b r.a.b.f.a:c", "r.a.c.f.a.b r.a:c"].contains(&&*chains), "{chains}");
}

#[test]
fn a_k_that_is_too_low_proves_nothing() {
    let (query, update) = ("/r/a/b", "delete nodes /r/a/c");
    for policy in [Policy::Dag, Policy::Chains] {
        let at = |k| schema(D1).under(policy).with_k(k);
        assert_eq!([2, 3].map(|k| at(k).outcome(query, update).verdict), [Independent; 2]);
        for k in [0, 1] {
            let outcome = at(k).outcome(query, update);
            assert_eq!((outcome.verdict, outcome.k), (MayConflict, Some(k)));
            let reason = format!("no conflict up to k = {k}, but a proof needs k = 2");
            assert_eq!(outcome.reason.unwrap().to_string(), reason);
            let views = at(k).views(&[parse(query)]).unwrap();
            assert_eq!(views.stale(&parse(update)).unwrap(), [query]);
        }
    }
}

/// §7 puts them "beyond the scope of this work".
#[test]
fn section_7_only_graph_takes_recursive_functions() {
    let d = schema("r <- a, c; a <- a?, b");
    let down = "declare function local:down($x) { $x/b, $x/a ! local:down(.) };";
    let query = format!("{down} local:down(/r/a)");
    let update = format!("{down} delete nodes local:down(/r/a)");
    assert_eq!(d.outcome(&query, "delete nodes /r/c").verdict, Independent);
    assert_eq!(d.outcome(&query, "delete nodes /r/a/a/a/a/b").verdict, MayConflict);
    assert_eq!(d.chains(&parse(&query), 0).unwrap().k, None);

    for bounded in [d.under(Policy::Dag), d.under(Policy::Chains), d.under(Policy::Dag).with_k(9)] {
        for (query, update) in [(&*query, "delete nodes /r/c"), ("/r/c", &*update)] {
            let error = bounded.check(&parse(query), &parse(update)).unwrap_err().to_string();
            assert!(error.contains("recursively") && error.contains("--policy graph"), "{error}");
        }
    }
    let flat = "declare function local:down($x) { $x/b }; local:down(/r/a)";
    assert_eq!(d.verdict(flat, "delete nodes /r/c"), Independent);
}

/// The two halves into which a key sifts a loop's source are that source, steps and all.
#[test]
fn table_3_a_test_of_a_key_takes_no_step_away() {
    let (d, query) = (finite("a <- a?, b; b <- S"), "/a/a/a/a[b = 'x']/b");
    assert!(d.k(query) >= 4);
    assert_eq!(d.verdict(query, "delete nodes /a/a"), MayConflict);
}
