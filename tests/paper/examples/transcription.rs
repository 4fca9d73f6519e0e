//! The transcription gives the paper's own answers, so it is fit to measure xindep by.

use itertools::Itertools;

use crate::model::dtd::{Chains, Content, Dtd, Label, Regex};
use crate::model::grammar::Axis::{self, *};
use crate::model::grammar::{Expr, Position, ROOT, Test};
use crate::model::multiplicity::multiplicity;
use crate::model::real;
use crate::model::steps::Universe;
use crate::model::tables::{Gamma, Inferred, are_independent, joined};

/// A DTD of mixed content, whose root is its first tag.
pub fn mixed(rules: &[(Label, &str)]) -> Dtd {
    let contents = rules.iter().map(|(tag, tags)| (*tag, Content::Mixed(tags.chars().collect())));
    Dtd { root: rules[0].0, rules: contents.collect() }
}

fn path(steps: impl IntoIterator<Item = (Axis, Label)>) -> Expr {
    let mut steps = steps.into_iter().map(|(axis, tag)| (axis, Test::Tag(tag)));
    let first = steps.next().map(|(axis, test)| Expr::Step(ROOT, axis, test)).unwrap();
    steps.fold(first, |q, (axis, test)| Expr::Path(q.into(), axis, test))
}

/// `/a/b` for `"ab"`.
pub fn children(tags: &str) -> Expr {
    path(tags.chars().map(|tag| (Child, tag)))
}

fn d1() -> Dtd {
    mixed(&[('r', "a"), ('a', "bce"), ('b', "f"), ('c', "f"), ('e', "f"), ('f', "ag"), ('g', "")])
}

fn k(exp: &Expr) -> usize {
    multiplicity('a'..='z', exp)
}

fn infer(dtd: &Dtd, k: usize, q: &Expr) -> Inferred {
    Universe::new(&dtd.shape(), k).query(&Gamma::initial(), q)
}

fn text(chains: &Chains) -> String {
    chains.iter().map(|chain| chain.chars().join(".")).join(" ")
}

#[test]
fn section_3_1_the_order_of_a_regular_expression() {
    let b_or_c = Regex::Choice(Regex::Tag('b').into(), Regex::Tag('c').into());
    let regex = Regex::Sequence(Regex::Tag('a').into(), Regex::Star(b_or_c.into()).into());
    let printed = [('a', 'b'), ('a', 'c'), ('b', 'c'), ('c', 'b'), ('c', 'c'), ('b', 'b')];
    assert_eq!(regex.order(), printed.into());
}

#[test]
fn section_3_2_nested_constructors() {
    let inner = Expr::Element('y', children("cb").into());
    let outer = Expr::Element('x', Expr::Sequence(children("ca").into(), inner.into()).into());
    let Inferred { r, v, e } = infer(&mixed(&[('c', "ab"), ('b', "")]), 1, &outer);
    assert_eq!([&r, &v, &e].map(text), ["", "c c.a c.b c.b.S", "x x.a x.y x.y.b x.y.b.S"]);
}

#[test]
fn section_5_paths() {
    let three_down = path("bce".chars().map(|tag| (Descendant, tag)));
    for (p, k_p, returned, used) in [
        (children("rabfa"), 2, "r.a.b.f.a", "r.a.b.f"),
        (Expr::Path(children("rabfa").into(), Parent, Test::Tag('f')), 2, "r.a.b.f", "r.a.b.f.a"),
        (three_down, 3, "r.a.b.f.a.c.f.a.e", "r.a.b.f.a.c"),
        (path([(Descendant, 'b'), (Ancestor, 'c')]), 2, "r.a.c", "r.a.c.f.a.b"),
    ] {
        let Inferred { r, v, .. } = infer(&d1(), k_p, &p);
        assert_eq!((k(&p), &*text(&r)), (k_p, returned), "{p}");
        assert!(v.contains(&used.replace('.', "")), "{p} uses {}", text(&v));
    }
    assert_eq!(k(&path([(Descendant, 'b'), (Child, 'a'), (Child, 'b')])), 2);
}

#[test]
fn section_5_an_insertion() {
    let tree = "cbb".chars().fold(Expr::Empty, |inside, tag| Expr::Element(tag, inside.into()));
    let u = Expr::Insert(tree.into(), Position::Into, children("ab").into());
    let universe = Universe::new(&mixed(&[('a', "b"), ('b', "bc")]).shape(), 3);
    assert_eq!(k(&u), 3);
    assert_eq!(text(&joined(universe.update(&Gamma::initial(), &u))), "a.b.b a.b.b.b a.b.b.b.c");
}

fn proves(universe: &Universe, q: &Expr, u: &Expr) -> bool {
    let gamma = Gamma::initial();
    are_independent(&universe.query(&gamma, q), &joined(universe.update(&gamma, u)))
}

#[test]
fn section_5_the_greater_k_misses_a_conflict_that_the_sum_finds() {
    let (q, u) = (path([(Descendant, 'b')]), Expr::Delete(path([(Descendant, 'c')]).into()));
    assert_eq!((k(&q), k(&u)), (1, 1));
    assert_eq!([1, 2].map(|k| proves(&Universe::new(&d1().shape(), k), &q, &u)), [true, false]);
}

/// On `<a>x<b/>y</a>` the query gives two nodes before the update, and one after it.
#[test]
fn merged_text_is_why_some_of_its_proofs_are_left_out() {
    let shape = mixed(&[('a', "b"), ('b', "")]).shape();
    let q = Expr::Path(children("a").into(), Child, Test::Text);
    let u = Expr::Delete(children("ab").into());
    assert!(proves(&Universe::new(&shape, 2), &q, &u));
    assert!(!proves(&Universe::new(&real::shape(&shape), 2), &q, &real::update(&u)));
}
