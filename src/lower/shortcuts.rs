//! The conclusions that the lowering draws itself. `docs/lowering.md` has the argument for each.

/// Whether to take the shortcut `name`, which is sound only where `premise` holds.
#[cfg(not(test))]
pub(super) fn shortcut(_name: &str, premise: bool) -> bool {
    premise
}

#[cfg(test)]
pub(super) fn shortcut(name: &str, premise: bool) -> bool {
    premise
        || MUTANT.with_borrow_mut(|(mutant, is_taken)| {
            *is_taken |= mutant == name;
            mutant == name
        })
}

#[cfg(test)]
thread_local! {
    /// The shortcut that needs no premise, and whether it has been taken without one.
    static MUTANT: std::cell::RefCell<(String, bool)> = Default::default();
}

/// Runs `work` with a lowering that takes the shortcut `name` without asking for its premise, and
/// says whether that made a difference anywhere.
#[cfg(test)]
pub(crate) fn without_premise<T>(name: &str, work: impl FnOnce() -> T) -> (T, bool) {
    MUTANT.set((name.to_owned(), false));
    let result = work();
    (result, MUTANT.take().1)
}
