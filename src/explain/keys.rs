//! From the rows of `conflict_if` to the condition of each pair.

use rustc_hash::FxHashMap;

use crate::core::Proviso;
use crate::domain::{Subject, Universe};
use crate::keys::Condition;
use crate::storage::Relations;

/// The conditions of the pairs that have one.
pub(crate) fn conditions(
    derived: &Relations,
    universe: &Universe,
) -> FxHashMap<(Subject, Subject), Condition> {
    let mut provisos = FxHashMap::<_, Vec<Proviso>>::default();
    for &(query, update, proviso) in &derived.conflict_if {
        provisos.entry((query, update)).or_default().push(proviso);
    }
    let each = provisos.into_iter().filter_map(|(pair, all)| {
        let alternatives = all.iter().map(|&proviso| universe.keys.equalities(proviso));
        Some((pair, Condition::new(alternatives)?))
    });
    each.collect()
}
