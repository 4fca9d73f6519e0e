//! The four places where the rules, taken literally, prove a pair that conflicts.
//!
//! Each pair changes its result on `<a><b/></a>`. Neither xindep nor the transcription may prove it.

use xindep::Verdict;

use super::transcription::{children, mixed};
use crate::model::grammar::{Expr, Position};
use crate::model::steps::Universe;
use crate::model::tables::{Gamma, are_independent, joined};
use crate::support::{Ask, analyzer};

#[track_caller]
fn assert_conflict(query: Expr, update: Expr) {
    let dtd = mixed(&[('a', "bc"), ('b', "c"), ('c', "")]);
    let verdict = analyzer("a", &dtd.to_string()).verdict(&query.to_string(), &update.to_string());
    assert_eq!(verdict, Verdict::MayConflict);
    let (universe, gamma) = (Universe::new(&dtd.shape(), 1), Gamma::initial());
    let changed = joined(universe.update(&gamma, &update));
    assert!(!are_independent(&universe.query(&gamma, &query), &changed));
}

fn a_string_for_each_b() -> Expr {
    Expr::For('x', children("ab").into(), Expr::Text.into())
}

fn empty_c() -> Expr {
    Expr::Element('c', Expr::Empty.into())
}

/// Definition 4.1 looks only at return chains, and this query has none. §3 and the proof in §5
/// both count on confl(U, v).
#[test]
fn correction_1_used_chains_conflict_too() {
    assert_conflict(a_string_for_each_b(), Expr::Delete(children("ab").into()));
}

/// As printed, (REPLACE) gives `a:b` and `a.b:c`, and neither meets `a.c`.
#[test]
fn correction_2_a_replacement_hangs_from_the_parent() {
    assert_conflict(children("ac"), Expr::Replace(children("ab").into(), empty_c().into()));
}

/// The example of §3 would give only `a:b.c`, which is no prefix of the used chain `a.b`.
#[test]
fn correction_3_every_node_of_an_inserted_tree_is_new() {
    let tree = Expr::Element('b', empty_c().into());
    let update = Expr::Insert(tree.into(), Position::Into, children("a").into());
    assert_conflict(a_string_for_each_b(), update);
}

/// A string has no return chain, so (FOR) would never look at the body, of a query or an update.
#[test]
fn correction_4_a_loop_also_runs_for_an_item_without_a_chain() {
    let once = |body: Expr| Expr::For('x', Expr::Text.into(), body.into());
    let delete = Expr::Delete(children("ab").into());
    assert_conflict(once(children("ab")), delete.clone());
    assert_conflict(children("ab"), once(delete));
}
