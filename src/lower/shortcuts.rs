//! The conclusions that the lowering draws itself. `docs/lowering.md` has the argument for each.

/// Whether to take the shortcut `name`, which is sound only where `premise` holds.
#[cfg(not(test))]
pub(super) fn shortcut(_name: &str, premise: bool) -> bool {
    premise
}

#[cfg(test)]
pub(super) fn shortcut(name: &str, premise: bool) -> bool {
    premise || MUTANT.with_borrow(|mutant| mutant == name)
}

#[cfg(test)]
thread_local! {
    static MUTANT: std::cell::RefCell<String> = const { std::cell::RefCell::new(String::new()) };
}

/// Runs `work` with a lowering that takes the shortcut `name` without asking for its premise.
#[cfg(test)]
#[expect(dead_code)]
pub(crate) fn without_premise<T>(name: &str, work: impl FnOnce() -> T) -> T {
    MUTANT.set(name.to_owned());
    let result = work();
    MUTANT.take();
    result
}
