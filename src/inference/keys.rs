//! What a subject says about keys, as facts.

use crate::core::{Core, Key, Op};
use crate::lower::Lowered;
use crate::storage::Relations;

pub(super) fn encode(lowered: &Lowered, is_query: bool, core: &Core, facts: &mut Relations) {
    let is_used = |expr| lowered.exprs.binary_search(&expr).is_ok();
    // A reader that sees its own writes may find a record under a key that no document gave it.
    if !(is_query && lowered.sees_own_writes) {
        facts.sifts.extend(lowered.exprs.iter().filter_map(|&expr| match core.node(expr).op {
            Op::Sift { source, key } if key != Key::ANY => Some((expr, source, key)),
            _ => None,
        }));
    }
    facts.spells_value.extend(lowered.keys.values.iter().filter(|row| is_used(row.0)));
    let strict = lowered.keys.strict.iter().filter(|&&expr| is_used(expr));
    facts.never_overwrites.extend(strict.map(|&expr| (expr,)));
    facts.modified_copy.extend(lowered.keys.copies.iter().filter(|row| is_used(row.0)));
}
