//! xindep's k and its chains, beside those of the transcription.

use std::cmp::Ordering;

use itertools::Itertools;
use xindep::Policy;

use super::sample::{Sample, k_of, seeds};
use crate::model::dtd::Chains;
use crate::model::grammar::{Axis, Expr, Test};
use crate::model::real;
use crate::model::steps::Universe;
use crate::model::tables::Gamma;
use crate::support::Ask;

/// A condition narrows the bindings in its branch, so xindep adds it as it does a `for`'s source.
/// It counts the value of a `let` at each use of its variable, which may be often. And a copy of
/// the document node, which the paper does not have, takes a step to its children.
fn may_count_more(expr: &Expr) -> bool {
    let copies =
        |part: &Expr| matches!(part, Expr::Element(..) | Expr::Insert(..) | Expr::Replace(..));
    let may_reach_document =
        |axis, test| test == Test::Node && axis != Axis::Child && axis != Axis::Descendant;
    expr.has(&|part| matches!(part, Expr::If(..) | Expr::Let(..)))
        || expr.has(&copies) && expr.has_step(may_reach_document)
}

/// A `let` variable may also have no use, and a `self` step that cannot fail counts for nothing.
fn may_count_less(expr: &Expr) -> bool {
    expr.has(&|part| matches!(part, Expr::Let(..))) || expr.has_step(|axis, _| axis == Axis::Itself)
}

#[test]
fn k_is_that_of_table_3_but_for_the_stated_departures() {
    let (mut exact, mut wrong) = (Vec::new(), Vec::new());
    for seed in seeds(4) {
        let sample = Sample::new(seed).with_queries(15).with_updates(10);
        for expr in sample.queries.iter().chain(&sample.updates) {
            let (ours, paper) = (sample.analyzer.k(&expr.to_string()), k_of(&sample.dtd, expr));
            let is_explained = match (ours as usize).cmp(&paper) {
                Ordering::Greater => may_count_more(expr),
                Ordering::Less => may_count_less(expr),
                Ordering::Equal => true,
            };
            wrong.extend((!is_explained).then(|| format!("{expr}: {ours}, not {paper}")));
            exact.extend((!may_count_more(expr) && !may_count_less(expr)).then_some(paper));
        }
    }
    println!("{} expressions must have the table's k exactly", exact.len());
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(exact.len() >= 30 && exact.iter().unique().count() >= 4, "too few: {exact:?}");
}

/// Lemma 3.1, and the remark after it that step inference is minimal. xindep keeps <_r as ranks,
/// which may allow more where a content model has a tag twice, so a sibling step may reach more.
#[test]
fn chains_lists_the_return_chains_of_section_3_1() {
    let (mut paths, mut compared) = (0, 0);
    for seed in seeds(6) {
        let mut sample = Sample::new(seed);
        let universe = Universe::new(&real::shape(&sample.dtd.shape()), 3);
        let analyzer = sample.analyzer.under(Policy::Chains).with_k(3);
        for _ in 0..10 {
            let path = sample.generator.path(&Gamma::initial());
            let mut paper = universe.query(&Gamma::initial(), &path).r;
            paper.retain(|chain| !chain.ends_with(real::COMMENT));
            let listed = analyzer.listed(&path.to_string(), "return");
            let no_comments = listed.iter().filter(|chain| !chain.ends_with("()"));
            let ours: Chains = no_comments.map(|chain| chain.replace(['.', '/'], "")).collect();
            let goes_sideways = path.has_step(|axis, _| {
                matches!(axis, Axis::FollowingSibling | Axis::PrecedingSibling)
            });
            let agree = if goes_sideways { ours.is_superset(&paper) } else { ours == paper };
            assert!(agree, "{}\n{path}\n{ours:?}\n{paper:?}", sample.dtd);
            (paths, compared) = (paths + 1, compared + paper.len());
        }
    }
    println!("{paths} paths have {compared} chains");
    assert!(compared > 2 * paths, "the paths match too little");
}
