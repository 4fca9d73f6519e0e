//! A pair's verdict does not depend on what else is asked.

use xindep::{Policy, Verdict};

use super::sample::{Sample, proves, seeds};
use crate::support::Ask;

/// Updates that leave the schema are among them, since one's widening must not reach another.
fn is_the_same_alone_in_a_batch_and_through_views(policy: Policy, samples: Vec<Sample>) {
    let (mut pairs, mut proved, mut widened) = (0, 0, 0);
    for sample in samples {
        let analyzer = sample.analyzer.under(policy);
        let (queries, updates) = sample.parsed();
        let (batch, views) = (sample.matrix(&analyzer), analyzer.views(&queries).unwrap());
        let stale: Vec<_> = updates.iter().map(|update| views.stale(update).unwrap()).collect();
        for pair @ (query, update) in sample.pairs() {
            let alone = analyzer.check(&queries[query], &updates[update]).unwrap();
            let (is_proved, case) = (alone.verdict == Verdict::Independent, sample.case(pair));
            assert_eq!(is_proved, proves(&batch, pair), "in a batch\n{case}");
            assert_eq!(alone.k, batch.outcome(query, update).unwrap().k, "k in a batch\n{case}");
            assert_eq!(is_proved, !stale[update].contains(&queries[query].name()), "view\n{case}");
            pairs += 1;
            proved += usize::from(is_proved);
            widened += usize::from(alone.leaves_schema.is_some());
        }
    }
    println!("{policy:?}: of {pairs} pairs, {proved} are proved and {widened} leave the schema");
    for count in [proved, widened] {
        assert!(10 * count > pairs && 10 * count < 9 * pairs, "the pairs are too one-sided");
    }
}

fn sample(seed: u64) -> Sample {
    Sample::new(seed)
        .with_k_up_to(4)
        .with_queries(6)
        .with_updates(2)
        .with_wild_updates(3, |_, _| true)
}

#[test]
fn under_graph() {
    is_the_same_alone_in_a_batch_and_through_views(Policy::Graph, seeds(3).map(sample).collect());
}

#[test]
fn under_dag() {
    is_the_same_alone_in_a_batch_and_through_views(Policy::Dag, seeds(1).map(sample).collect());
}
