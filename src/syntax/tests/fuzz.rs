//! Seeded mutations of valid texts: each gives a well-formed tree or an error with a place.

use super::dialects::{BASEX, EXIST, MARKLOGIC};
use super::load_in;
use super::shapes::{CONTEXTS, KEYWORDS_AS_NAMES, SYMBOLS, TEXTS};
use crate::dialect::Dialect;
use crate::syntax::ast::Expr;

const FRAGMENTS: &str = "( ) [ ] { } < > </ /> (: :) (# #) ' \" & &# ; : :: * ? $ % ` ``[ }` Q{ \
    <!-- <? <![CDATA[ . 1e é 𝒳 \r \0 as case default declare";

fn assert_spans_nest(expr: &Expr, text: &str) {
    assert!(text.get(expr.span.range()).is_some(), "{text:?}");
    expr.for_each_child(|child| {
        assert_eq!(expr.span.to(child.span), expr.span, "{text:?}");
        assert_spans_nest(child, text);
    });
}

#[test]
fn mutated_texts_are_read_or_refused() {
    mutate(Dialect::W3c, &[CONTEXTS, KEYWORDS_AS_NAMES, SYMBOLS, TEXTS].concat(), 10_000);
}

#[test]
fn mutated_texts_of_the_engines_are_read_or_refused() {
    mutate(Dialect::Basex, BASEX, 4_000);
    mutate(Dialect::Exist, EXIST, 1_000);
    mutate(Dialect::Marklogic, MARKLOGIC, 1_000);
}

fn mutate(dialect: Dialect, cases: &[(&str, &str)], rounds: usize) {
    let seeds: Vec<_> = cases.iter().map(|&(text, _)| text).collect();
    let pieces: Vec<_> = FRAGMENTS.split(' ').chain(seeds.iter().copied()).collect();
    let mut random = fastrand::Rng::with_seed(1);
    let (mut read, mut refused) = (0_usize, 0);
    for _ in 0..rounds {
        let mut characters: Vec<_> = random.choice(&seeds).unwrap().chars().collect();
        for _ in 0..random.usize(1..=3) {
            let start = random.usize(..=characters.len());
            let end = characters.len().min(start + random.usize(..4));
            let piece = if random.bool() { random.choice(&pieces).unwrap() } else { "" };
            characters.splice(start..end, piece.chars());
        }
        let text = String::from_iter(characters);
        match load_in(dialect, &text) {
            Ok(program) => {
                program.root.body.iter().for_each(|body| assert_spans_nest(body, &text));
                read += 1;
            }
            Err(error) => {
                assert!(error.location.is_some() && error.code.is_some(), "{text:?}");
                refused += 1;
            }
        }
    }
    assert!(read.min(refused) > rounds / 30, "{read} read, {refused} refused");
}
