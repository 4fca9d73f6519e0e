//! §1 and §2.

use xindep::Verdict::{Independent, MayConflict};
use xindep::{Analyzer, Schema};

use super::BIB;
use crate::support::{Ask, schema};

const FIGURE_1: &str = "doc <- (a | b)*; a, b <- c";
const Q1: &str = "//a//c";
const U1: &str = "delete nodes //b//c";
const Q2: &str = "//title";
const U2: &str = "for $x in //book return insert node <author/> into $x";

#[test]
fn section_1_the_chains_of_q1_and_u1_are_disjoint() {
    let d = schema(FIGURE_1);
    assert_eq!(d.listed(Q1, "return"), ["doc.a.c"]);
    assert_eq!(d.listed(U1, "removed"), ["doc.b:c"]);
    assert_eq!(d.verdict(Q1, U1), Independent);
    assert_eq!(d.verdict("//c", U1), MayConflict);
}

#[test]
fn section_1_the_chains_of_q2_and_u2_diverge_after_book() {
    let d = schema(BIB);
    assert_eq!(d.listed(Q2, "return"), ["bib.book.title"]);
    assert_eq!(d.listed(U2, "added"), ["bib.book:author"]);
    assert_eq!(d.verdict(Q2, U2), Independent);
    assert_eq!(d.verdict("//book", U2), MayConflict);
}

/// The document `<a><b><c/></b></a>` matches both paths, as one with a book in a title does.
#[test]
fn section_1_neither_pair_is_independent_without_a_schema() {
    let any = Analyzer::new(Schema::any());
    assert_eq!(any.outcome(Q1, U1).verdict, MayConflict);
    assert_eq!(any.outcome(Q2, U2).verdict, MayConflict);
}

/// C_d also has `a.c` and `b.c`, but no node has a chain that starts below the root. The example
/// after Definition 2.2 writes typ(l) where it means the chain of l.
#[test]
fn section_2_the_chains_of_figure_1() {
    let chains = schema(FIGURE_1).listed("//*", "return");
    assert_eq!(chains, ["doc", "doc.a", "doc.b", "doc.a.c", "doc.b.c"]);
}

#[test]
fn section_2_two_slashes_are_short_for_two_steps() {
    let (d, written_out) = (schema(FIGURE_1), "/descendant-or-self::node()/child::c");
    assert_eq!(d.listed("//c", "return"), ["doc.a.c", "doc.b.c"]);
    assert_eq!(d.listed(written_out, "return"), d.listed("//c", "return"));
    assert_eq!((d.k("//c"), d.k(written_out)), (2, 2));
}

const FOLLOWING: &str = "ancestor-or-self::node()/following-sibling::node()/descendant-or-self";

#[test]
fn footnote_3_following_is_three_steps() {
    let d = schema("r <- a, b; a, b <- c, d");
    for path in ["/r/a/d/following::c".to_owned(), format!("/r/a/d/{FOLLOWING}::c")] {
        assert_eq!(d.listed(&path, "return"), ["r.b.c"], "{path}");
    }
}

/// The paper has no attributes. The children of an element follow them, which the encoding misses.
#[test]
fn footnote_3_does_not_hold_from_an_attribute() {
    let dtd = "<!ELEMENT r (c)> <!ATTLIST r id CDATA #IMPLIED> <!ELEMENT c EMPTY>";
    let d = crate::support::analyzer("r", dtd);
    assert_eq!(d.listed("/r/@id/following::c", "return"), ["r.c"]);
    assert!(d.listed(&format!("/r/@id/{FOLLOWING}::c"), "return").is_empty());
}
