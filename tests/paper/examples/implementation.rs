//! §6: the CDAG and the sizes that it must cope with, and the extended DTDs of §7.

use itertools::Itertools;
use xindep::Verdict::{Independent, MayConflict};
use xindep::{Analyzer, Policy, Reason};

use crate::support::{Ask, POLICIES, analyzer, schema};

/// The paper gives only the chains. This is the least DTD that has them.
const FIGURE_2: &str = "a <- b, d; b, d <- c; c <- e, f";

#[test]
fn figure_2_merged_nodes_make_no_chain_of_their_own() {
    let query = "//c/e, /a/d/c/f";
    for policy in POLICIES {
        let chains = schema(FIGURE_2).under(policy).listed(query, "return");
        assert_eq!(chains, ["a.b.c.e", "a.d.c.e", "a.d.c.f"], "{policy:?}");
    }
    assert_eq!(schema(FIGURE_2).verdict(query, "delete nodes /a/b/c/f"), Independent);
}

#[test]
fn figure_2_an_ancestor_step_goes_back_only_the_way_that_its_own_path_came() {
    let query = "//c/e, /a/d/c/f/ancestor::*";
    for policy in POLICIES {
        let chains = schema(FIGURE_2).under(policy).listed(query, "return");
        assert_eq!(chains, ["a", "a.d", "a.d.c", "a.b.c.e", "a.d.c.e"], "{policy:?}");
    }
}

fn footnote_8(n: usize) -> Analyzer {
    let level = |i| format!("a{i} <- (b{i}, c{i})*; b{i}, c{i} <- a{}", i + 1);
    schema(&(1..=n).map(level).join(";"))
}

/// The footnote says 2^n. There is a choice between each a and the next, so that is `//a(n+1)`.
#[test]
fn footnote_8_the_chains_double_with_each_level() {
    let counts = ["//a5", "//a6"].map(|query| footnote_8(5).listed(query, "return").len());
    assert_eq!(counts, [16, 32]);
}

/// Far below the default, which takes long to use up, and yet enough for `graph` and `dag`.
const BUDGET: u64 = 10_000;
const BELOW_B20: &str = "//b20//a40";
const BELOW_C20: &str = "delete nodes //c20//a40";

#[test]
fn footnote_8_at_40_is_answered_under_graph_and_dag() {
    for policy in [Policy::Graph, Policy::Dag] {
        let d = footnote_8(40).under(policy).with_budget(BUDGET);
        assert_eq!(d.outcome(BELOW_B20, BELOW_C20).verdict, Independent, "{policy:?}");
        let reason = d.outcome("//a40", BELOW_C20).reason;
        let Some(Reason::Conflict(conflict)) = reason else { panic!("{policy:?}: {reason:?}") };
        assert_eq!(conflict.query_chain.labels().count(), 2 * 40 - 1);
    }
}

#[test]
fn footnote_8_at_40_uses_up_the_budget_under_chains() {
    let at = |n| footnote_8(n).under(Policy::Chains).with_budget(BUDGET);
    assert_eq!(at(4).outcome("//b2//a4", "delete nodes //c2//a4").verdict, Independent);
    let outcome = at(40).outcome(BELOW_B20, BELOW_C20);
    assert_eq!(outcome.verdict, MayConflict);
    assert!(matches!(outcome.reason, Some(Reason::Budget)), "{outcome:?}");
    let warnings = outcome.warnings.iter().join("\n");
    assert!(warnings.contains("budget") && warnings.contains("--policy graph"), "{warnings}");
}

/// d5 has five types that may all hold each other, and e5 is five descendant steps.
#[test]
fn section_6_2_the_r_benchmark() {
    let d5 = schema("t1, t2, t3, t4, t5 <- (t1 | t2 | t3 | t4 | t5)*");
    let e5 = "/descendant::node()".repeat(5);
    assert_eq!(d5.k(&e5), 5);
    for policy in [Policy::Graph, Policy::Dag] {
        let reason = d5.under(policy).outcome(&e5, "delete nodes /t1/t2").reason;
        assert!(matches!(reason, Some(Reason::Conflict(_))), "{policy:?}: {reason:?}");
    }
}

/// Two types have the label `c`, and only one of them can hold a `d`.
#[test]
fn section_7_an_extended_dtd_tells_types_of_one_label_apart() {
    let d = analyzer(
        "r",
        r#"<element name="r" xmlns="http://relaxng.org/ns/structure/1.0">
             <element name="a"><element name="c"><element name="d"><text/></element></element></element>
             <element name="b"><element name="c"><text/></element></element>
           </element>"#,
    );
    assert_eq!(d.listed("//c/d", "return"), ["r.a.c.d"]);
    assert_eq!(d.verdict("/r/b/c", "delete nodes //c/d"), Independent);
    assert_eq!(
        schema("r <- a, b; a, b <- c; c <- d").verdict("/r/b/c", "delete nodes //c/d"),
        MayConflict
    );
}
