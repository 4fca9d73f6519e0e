//! `graph` proves what the paper's tables prove.

use std::collections::HashMap;
use std::slice;

use itertools::Itertools;
use xindep::{Expression, Policy, Verdict};

use super::sample::{Sample, analyzer_of, k_of, keeps_to_schema, proves, seeds};
use crate::model::dtd::{Dtd, Shape};
use crate::model::grammar::Expr;
use crate::model::real;
use crate::model::shrink::Case;
use crate::model::steps::Universe;
use crate::model::tables::{Gamma, are_independent, joined};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Tables {
    Prove,
    /// They stop proving it once they are told of whitespace, comments and merged text.
    ProveOnPaperOnly,
    DoNotProve,
}

/// The finite analysis of §5, at k = k_q + k_u, for each query with each update.
fn ask_the_tables(dtd: &Dtd, queries: &[Expr], updates: &[Expr]) -> Vec<Tables> {
    let ks = |all: &[Expr]| all.iter().map(|expr| k_of(dtd, expr)).collect_vec();
    let (k_q, k_u) = (ks(queries), ks(updates));
    let real_updates = updates.iter().map(real::update).collect_vec();
    let mut on_paper = analysis(dtd.shape(), queries, updates);
    let mut in_xquery = analysis(real::shape(&dtd.shape()), queries, &real_updates);
    let answer = |(q, u): (usize, usize)| match k_q[q] + k_u[u] {
        k if !on_paper(q, u, k) => Tables::DoNotProve,
        k if !in_xquery(q, u, k) => Tables::ProveOnPaperOnly,
        _ => Tables::Prove,
    };
    (0..queries.len()).cartesian_product(0..updates.len()).map(answer).collect()
}

/// Whether the query and the update with these indices are independent over C_d^k.
fn analysis(
    shape: Shape,
    queries: &[Expr],
    updates: &[Expr],
) -> impl FnMut(usize, usize, usize) -> bool {
    let (mut universes, mut read, mut changed) = (HashMap::new(), HashMap::new(), HashMap::new());
    let gamma = Gamma::initial();
    move |q, u, k| {
        let c = universes.entry(k).or_insert_with(|| Universe::new(&shape, k));
        are_independent(
            read.entry((q, k)).or_insert_with(|| c.query(&gamma, &queries[q])),
            changed.entry((u, k)).or_insert_with(|| joined(c.update(&gamma, &updates[u]))),
        )
    }
}

/// There is none where a variable is unbound.
fn verdict(Case { dtd, query, update }: &Case, policy: Policy) -> Option<Verdict> {
    let [query, update] = [query, update].map(|expr| Expression::parse(expr.to_string()).ok());
    Some(analyzer_of(dtd).with_policy(policy).check(&query?, &update?).ok()?.verdict)
}

fn is_lost(case: &Case) -> bool {
    let Case { dtd, query, update } = case;
    verdict(case, Policy::Graph) == Some(Verdict::MayConflict)
        && keeps_to_schema(dtd, update)
        && ask_the_tables(dtd, slice::from_ref(query), slice::from_ref(update)) == [Tables::Prove]
}

/// What the proved pairs must have between them, so that no part of the grammar goes untried.
const FORMS: &str = "for, let, if, <, 's', delete, rename, replace, before, after, as first, \
    as last, /self::, child::, descendant::, descendant-or-self::, parent::, ancestor::, \
    ancestor-or-self::, preceding-sibling::, following-sibling::, text(), node()";

/// Pairs that are proved on paper only are left out (`model/real.rs`). What xindep says of a pair
/// plays no part in that.
#[test]
fn graph_proves_at_least_995_in_1000_of_what_the_tables_prove() {
    let (mut answers, mut lost) = (Vec::new(), Vec::new());
    let mut untried = FORMS.split(", ").collect_vec();
    for seed in seeds(8) {
        let sample = Sample::new(seed).with_queries(36).with_updates(24);
        let matrix = sample.matrix(&sample.analyzer);
        let tables = ask_the_tables(&sample.dtd, &sample.queries, &sample.updates);
        for (pair, answer) in sample.pairs().zip_eq(tables) {
            answers.push((answer, proves(&matrix, pair)));
            if answer == Tables::Prove {
                let text = format!("{} {}", sample.queries[pair.0], sample.updates[pair.1]);
                untried.retain(|form| !text.contains(form));
                lost.extend((!proves(&matrix, pair)).then(|| (seed, sample.case(pair))));
            }
        }
    }
    let count = |wanted| answers.iter().filter(|(answer, _)| *answer == wanted).count();
    let (pairs, proved, left_out) =
        (answers.len(), count(Tables::Prove), count(Tables::ProveOnPaperOnly));
    let gained = answers.iter().filter(|&&both| both == (Tables::DoNotProve, true)).count();
    println!(
        "of {pairs} pairs the tables prove {proved}, and {left_out} more that are left out; \
         graph loses {}, and proves {gained} others",
        lost.len()
    );
    let is_precise = 200 * lost.len() <= proved;
    if !is_precise || std::env::var_os("XINDEP_PAPER_SHRINK").is_some() {
        for (seed, case) in lost.into_iter().unique_by(|(seed, _)| *seed) {
            let case = case.shrunk(is_lost);
            println!("\nseed {seed}, `chains` says {:?}\n{case}", verdict(&case, Policy::Chains));
        }
    }
    assert!(is_precise, "graph loses too many pairs");
    assert!(untried.is_empty(), "no proved pair has {untried:?}");
    assert!(10 * proved > pairs && 10 * proved < 9 * pairs, "the pairs are too one-sided");
    assert!(0 < left_out && 10 * left_out < proved, "the rule leaves out none, or too many");
}
