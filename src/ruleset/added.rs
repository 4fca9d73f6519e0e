//! Runs a user's rules until `rules/passes/added.rs` has nothing to add to their constructs.

use rustc_hash::FxHashMap;

use super::pass::Passes;
use crate::core::Expr;
use crate::domain::{Column, Universe};
use crate::source::Result;
use crate::storage::Relations;

/// A round more is needed for each construct that only another one gives something to work on.
const MOST_ROUNDS: usize = 64;

/// Does `run` on `facts`, inside [`Universe::enter`], and again whenever the pass adds to them.
///
/// The pass is no part of the user's program, so it fits any engine, and cannot make a negation
/// in that program recursive.
pub(crate) fn run_completed(
    passes: &Passes,
    facts: &mut Relations,
    run: &dyn Fn(&mut Relations) -> Result<()>,
) -> Result<()> {
    let mut given = (!facts.unknown_call.is_empty()).then(|| facts.clone());
    let fuel = Universe::with_current(|universe| universe.fuel);
    for _ in 0..MOST_ROUNDS {
        run(facts)?;
        let again = Universe::with_current(|universe| -> Result<_> {
            if let Some(given) = &mut given
                && universe.fuel > 0
                && !facts.understood.is_empty()
                && complete(passes, facts, given, universe)?
            {
                universe.fuel = fuel;
                return Ok(Some(given.clone()));
            }
            show_parts_as_written(facts, universe);
            Ok(None)
        })?;
        let Some(more) = again else { return Ok(()) };
        *facts = more;
    }
    Universe::with_current(|universe| universe.fuel = 0);
    Ok(())
}

/// Adds to `given` what the pass makes of `derived`, and says whether that is anything.
fn complete(
    passes: &Passes,
    derived: &mut Relations,
    given: &mut Relations,
    universe: &mut Universe,
) -> Result<bool> {
    let fuel = std::mem::replace(&mut universe.fuel, u64::MAX);
    let passed = passes.added.run(derived, &[], universe)?;
    universe.fuel = fuel;
    let inner = passed.rows("set_apart", &["Expr", "Expr"])?;
    let inner: FxHashMap<Expr, Expr> =
        inner.map(|row| (Expr::from_word(row[0]), Expr::from_word(row[1]))).collect();
    let calls = given.unknown_call.iter_mut().map(|row| &mut row.1);
    for call in calls.chain(given.argument.iter_mut().map(|row| &mut row.0)) {
        *call = inner.get(call).copied().unwrap_or(*call);
    }
    Ok(passed.add_to(given))
}

/// A part has no place in the text, so the sites that are reported become what they are parts of.
fn show_parts_as_written(derived: &mut Relations, universe: &Universe) {
    let sites = (derived.observes.iter_mut().map(|row| &mut row.1))
        .chain(derived.changes.iter_mut().map(|row| &mut row.1))
        .chain(derived.leaves_schema.iter_mut().map(|row| &mut row.1))
        .chain(derived.assumed.iter_mut().map(|row| &mut row.1));
    sites.for_each(|site| *site = universe.expr_parts.written(*site));
}
