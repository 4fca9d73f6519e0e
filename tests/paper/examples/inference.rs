//! §3: chain inference, and §4 on updates that leave the schema.

use itertools::{Itertools, iproduct};
use xindep::Verdict::{Independent, MayConflict};

use super::BIB;
use crate::support::{Ask, schema};

const ADD_ECO: &str = "for $x in //book
    return insert node <author><first>Umberto</first><second>Eco</second></author> into $x";

/// The prose lists only the two longest chains, but Theorem 3.4 needs one for every new node.
#[test]
fn section_3_element_chains_compose_into_update_chains() {
    let d = schema(BIB);
    let inside = ["", ".first", ".second", ".first.S", ".second.S"];
    assert_eq!(d.listed(ADD_ECO, "added"), inside.map(|rest| format!("bib.book:author{rest}")));
    assert_eq!(d.verdict("//title", ADD_ECO), Independent);
}

/// The prose says that these chains "exclude independence" from `//author/email`. By Definition
/// 4.1 they prove it, and rightly: the new author has no email. With `bib.book:author` among them,
/// as Theorem 3.4 demands, the paper loses this pair. xindep keeps it, since it tells a new node
/// from a removed one, which takes its descendants along.
#[test]
fn section_3_a_new_author_without_an_email_changes_no_email() {
    let d = schema(BIB);
    assert_eq!(d.verdict("//author/email", ADD_ECO), Independent);
    assert_eq!(d.verdict("//author/first", ADD_ECO), MayConflict);
    assert_eq!(d.verdict("//author/email", "delete nodes //author"), MayConflict);
}

#[test]
fn section_3_a_return_node_conflicts_above_and_below_and_a_used_node_only_above() {
    let d = schema(BIB);
    let verdicts = |query| {
        ["//book", "//author", "//first"]
            .map(|path| d.verdict(query, &format!("delete nodes {path}")))
    };
    assert_eq!(verdicts("//author"), [MayConflict, MayConflict, MayConflict]);
    assert_eq!(verdicts("for $x in //author return 's'"), [MayConflict, MayConflict, Independent]);
}

#[test]
fn section_3_1_the_chains_of_each_axis() {
    let d = schema("r <- a; a <- p, b, n; b <- c; c <- d");
    for (axis, chains) in [
        ("self", "r.a.b"),
        ("child", "r.a.b.c"),
        ("descendant", "r.a.b.c r.a.b.c.d"),
        ("descendant-or-self", "r.a.b r.a.b.c r.a.b.c.d"),
        ("parent", "r.a"),
        ("ancestor", "r r.a"),
        ("ancestor-or-self", "r r.a r.a.b"),
        ("following-sibling", "r.a.n"),
        ("preceding-sibling", "r.a.p"),
    ] {
        assert_eq!(d.listed(&format!("/r/a/b/{axis}::*"), "return").join(" "), chains, "{axis}");
    }
}

/// Real documents also have comments and processing instructions, and whitespace between elements.
#[test]
fn section_3_1_the_chains_of_each_node_test() {
    let d = schema("r <- a, b; a <- S");
    assert_eq!(d.listed("/r/a", "return"), ["r.a"]);
    assert_eq!(d.listed("/r/a/text()", "return"), ["r.a.S"]);
    assert!(d.listed("/r/b/text()", "return").is_empty());
    assert_eq!(
        d.listed("/r/node()", "return"),
        ["r.S", "r.a", "r.b", "r.comment()", "r.processing-instruction()"]
    );
}

#[test]
fn section_3_1_the_order_of_a_then_any_of_b_and_c() {
    let d = schema("r <- a, (b | c)*");
    let order = |path: fn(char, char) -> String| {
        let pairs = iproduct!('a'..='c', 'a'..='c');
        let found = pairs.filter(|&(x, y)| !d.listed(&path(x, y), "return").is_empty());
        found.map(|(x, y)| format!("{x}<{y}")).join(" ")
    };
    let printed = "a<b a<c b<b b<c c<b c<c";
    assert_eq!(order(|x, y| format!("/r/{x}/following-sibling::{y}")), printed);
    assert_eq!(order(|x, y| format!("/r/{y}/preceding-sibling::{x}")), printed);
}

/// The prose keeps the used chains that lead to "either an a or a b". Only a binding that has both
/// yields anything, and it need not be used itself: it comes and goes with its `a` and its `b`.
#[test]
fn section_3_2_for_drops_the_bindings_that_yield_nothing() {
    let d = schema("r <- both, justa, justb, other; both <- a, b; justa <- a; justb <- b");
    let query = "for $x in //node() return if ($x/b) then $x/a else ()";
    assert_eq!(d.listed(query, "return"), ["r.both.a"]);
    assert_eq!(d.listed(query, "used"), ["r.both.b"]);
    for (tag, verdict) in [("both", MayConflict), ("justa", Independent), ("other", Independent)] {
        assert_eq!(d.verdict(query, &format!("delete nodes //{tag}")), verdict, "{tag}");
    }
}

#[test]
fn section_3_2_a_sideways_step_uses_its_context() {
    let (d, query) = (schema("a <- b+, c*"), "/a/b//following-sibling::c");
    assert_eq!(d.listed(query, "used"), ["a.b"]);
    assert_eq!(d.listed(query, "return"), ["a.c"]);
    assert_eq!(d.verdict(query, "delete nodes /a/b"), MayConflict);
}

/// Under `graph` one state stands for both `e`, and only the name of the one in `b` is read.
#[test]
fn section_3_2_a_step_up_reads_only_the_context_nodes_that_lead_somewhere() {
    let d = schema("a <- e, b; b <- c, e");
    for query in ["//e/parent::b", "//e/ancestor::b", "//e/preceding-sibling::c"] {
        assert_eq!(d.verdict(query, "rename node /a/e as 'c'"), Independent, "{query}");
        assert_eq!(d.verdict(query, "rename node /a/b/e as 'c'"), MayConflict, "{query}");
    }
}

/// The prose calls `r2.b` a return chain, though it is an element chain, and the wrong chain `a.b`,
/// though it would be `r1.b`. (ELT) makes used chains of `c.a`, `c.b` and all below them; a return
/// chain says the same without listing them.
#[test]
fn section_3_2_nested_constructors() {
    let d = schema("c <- a, b, e; b <- d");
    let query = "for $x in /c return <r1>{$x/a, <r2>{$x/b}</r2>}</r1>";
    assert_eq!(d.listed(query, "element"), ["r1", "r1.a", "r1.r2", "r1.r2.b", "r1.r2.b.d"]);
    assert_eq!(d.listed(query, "return"), ["c.a", "c.b"]);
    assert_eq!(d.verdict(query, "delete nodes /c/b/d"), MayConflict);
    assert_eq!(d.verdict(query, "delete nodes /c/e"), Independent);
}

#[test]
fn section_3_2_a_string_is_an_element_chain() {
    assert_eq!(schema(BIB).listed("<a>{'s'}</a>", "element"), ["a", "a.S"]);
}

const SHELF: &str = "r <- a, s; a <- (b | c)*; s <- c; c <- d";

/// A copy is listed by its top, which stands for Table 2's α.c″ for every c″.
#[test]
fn table_2_insertions() {
    let d = schema(SHELF);
    let places = ["into /r/a", "as first into /r/a", "as last into /r/a"];
    for place in places.into_iter().chain(["before /r/a/b", "after /r/a/b"]) {
        let built = format!("insert node <c><d/></c> {place}");
        assert_eq!(d.listed(&built, "added"), ["r.a:c", "r.a:c.d"], "{place}");
        let copied = format!("insert node /r/s/c {place}");
        assert_eq!(d.listed(&copied, "copied"), ["r.a:c"], "{place}");
        assert_eq!(d.verdict("/r/a/c/d", &copied), MayConflict, "{place}");
        assert_eq!(d.verdict("/r/s/c/d", &copied), Independent, "{place}");
    }
}

/// (INSERT-1) would give `r.a.S:b`, but an insertion into text is an error.
#[test]
fn table_2_nothing_is_inserted_into_text() {
    let update = "for $x in /r/a/text() return insert node <b/> into $x";
    assert!(schema("r <- a, b; a <- S").listed(update, "added").is_empty());
    assert_eq!(schema("r <- a, b; a <- S").verdict("//b", update), Independent);
}

/// Real XQuery also merges the text on the two sides of what it removes.
#[test]
fn table_2_delete() {
    let (d, update) = (schema(SHELF), "delete nodes /r/a/c");
    assert_eq!(d.listed(update, "removed"), ["r.a:c"]);
    assert_eq!(d.listed(update, "merged"), ["r.a:S"]);
}

/// (RENAME) has a second chain, `r.a:c`. In xindep the node keeps its chain, and passes the tests
/// of its new name as well.
#[test]
fn table_2_rename() {
    let (d, update) = (schema(SHELF), "rename node /r/a/b as 'c'");
    assert_eq!(d.listed(update, "renamed"), ["r.a:b"]);
    let verdicts = ["/r/a/b", "/r/a/c", "/r/s/c"].map(|query| d.verdict(query, update));
    assert_eq!(verdicts, [MayConflict, MayConflict, Independent]);
}

/// As printed, (REPLACE) gives `r.a.b:c`. The prose builds it on (INSERT-1) too, but the new node
/// stands where (INSERT-2) puts it, as the rule itself has it for copies.
#[test]
fn table_2_replace() {
    let (d, update) = (schema(SHELF), "replace node /r/a/b with <c/>");
    assert_eq!(d.listed(update, "removed"), ["r.a:b"]);
    assert_eq!(d.listed(update, "added"), ["r.a:c"]);
}

/// The paper leaves these to future work: their chains are not in C_d, so no query would have them.
#[test]
fn section_4_an_insertion_that_makes_a_new_chain() {
    let (d, update) = (schema(SHELF), "insert node <b/> into /r/s");
    assert!(d.listed("/r/s/b", "return").is_empty());
    assert_eq!(d.verdict("/r/s/b", update), MayConflict);
    assert_eq!(d.verdict("/r/a/b", update), Independent);
    assert!(d.outcome("/r/a/b", update).leaves_schema.is_some());
    assert!(d.outcome("/r/a/b", "delete nodes /r/s/c").leaves_schema.is_none());
}
