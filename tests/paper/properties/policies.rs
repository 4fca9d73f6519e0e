//! Theorem 5.1, and how the three policies stand to each other.

use itertools::Itertools;
use xindep::{Matrix, Policy, Reason};

use super::sample::{MOST_CHAINS, Sample, k_of, proves, seeds};
use crate::model::dtd::{DOCUMENT, Dtd};
use crate::model::grammar::Expr;
use crate::model::steps::Universe;
use crate::model::tables::{Gamma, joined};
use crate::support::{Ask, POLICIES};

/// The greatest k of one expression here, by Table 3.
const MOST_K: usize = 3;

/// Whether the chains can still be listed once the schema allows all that `update` adds.
fn stays_small(dtd: &Dtd, update: &Expr) -> bool {
    let mut shape = dtd.shape();
    let changed = Universe::new(&shape, k_of(dtd, update)).update(&Gamma::initial(), update);
    for chain in joined(changed) {
        for (parent, child) in [DOCUMENT].into_iter().chain(chain.chars()).tuple_windows() {
            shape.children.entry(parent).or_default().insert(child);
        }
    }
    shape.has_at_most(MOST_CHAINS, 2 * MOST_K + 1)
}

/// The theorem assumes that updates keep to the schema. With widening it must hold of all.
fn sample(seed: u64) -> Sample {
    let sample = Sample::new(seed).with_k_up_to(MOST_K);
    sample.with_queries(8).with_updates(4).with_wild_updates(2, stays_small)
}

/// Whether a conflict was found, as against assumed.
fn finds_conflict(matrix: &Matrix, (query, update): (usize, usize)) -> bool {
    let reason = &matrix.outcome(query, update).unwrap().reason;
    assert!(!matches!(reason, Some(Reason::Budget)), "the sample has too many chains");
    matches!(reason, Some(Reason::Conflict(_)))
}

#[test]
fn theorem_5_1_one_more_than_k_finds_no_more_conflicts() {
    let (mut proved, mut conflicts, mut beyond_one) = (0, 0, 0);
    for seed in seeds(3) {
        let sample = sample(2 * seed + 1);
        assert!(sample.dtd.shape().is_recursive(), "k matters only under recursion");
        let chains = sample.analyzer.under(Policy::Chains);
        let (at_k, at_one) = (sample.matrix(&chains), sample.matrix(&chains.clone().with_k(1)));
        let (queries, updates) = sample.parsed();
        let k_of_pair = |&(query, update): &(_, _)| at_k.outcome(query, update).unwrap().k.unwrap();
        for (k, pairs) in sample.pairs().into_group_map_by(k_of_pair) {
            let rows = pairs.iter().map(|pair| pair.0).unique().collect_vec();
            let asked = rows.iter().map(|&row| queries[row].clone()).collect_vec();
            let above_k = chains.clone().with_k(k + 1).matrix(&asked, &updates);
            for pair in pairs {
                let row = rows.iter().position(|&row| row == pair.0).unwrap();
                let (found, case) = (finds_conflict(&at_k, pair), sample.case(pair));
                assert_eq!(found, finds_conflict(&above_k, (row, pair.1)), "k = {k}\n{case}");
                assert_eq!(found, !proves(&at_k, pair), "{case}");
                assert!(k == 1 || !proves(&at_one, pair), "k = 1 proves nothing\n{case}");
                proved += usize::from(!found);
                conflicts += usize::from(found);
                beyond_one += usize::from(found && !finds_conflict(&at_one, pair));
            }
        }
    }
    println!("{proved} pairs are proved and {conflicts} conflict, {beyond_one} only above k = 1");
    assert!(proved >= 20 && conflicts >= 20, "the pairs are too one-sided");
    assert!(beyond_one > 0, "no conflict here depends on k");
}

/// Each policy tells apart more states than the one before, so it proves at least as much. The
/// coarser ones lose little.
#[test]
fn graph_proves_no_more_than_dag_and_dag_no_more_than_chains() {
    let (mut pairs, mut proved) = (0, [0; 3]);
    for seed in seeds(4) {
        let sample = sample(seed);
        let matrices = POLICIES.map(|policy| sample.matrix(&sample.analyzer.under(policy)));
        for pair in sample.pairs() {
            let proofs = matrices.each_ref().map(|matrix| proves(matrix, pair));
            assert!(proofs.is_sorted(), "{POLICIES:?} prove {proofs:?}\n{}", sample.case(pair));
            proved = std::array::from_fn(|policy| proved[policy] + usize::from(proofs[policy]));
            pairs += 1;
        }
    }
    println!("of {pairs} pairs, {POLICIES:?} prove {proved:?}");
    let [graph, _, chains] = proved;
    assert!(100 * graph >= 97 * chains, "graph loses too much");
    assert!(5 * graph > pairs && 5 * chains < 4 * pairs, "the pairs are too one-sided");
}
