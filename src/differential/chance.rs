//! Random choices.

use fastrand::Rng;

/// One of `items`, each as likely as it is heavy.
pub(super) fn weighted<'a, T>(
    items: &'a [T],
    weight: impl Fn(&T) -> usize,
    rng: &mut Rng,
) -> Option<&'a T> {
    let total: usize = items.iter().map(&weight).sum();
    let mut rest = rng.usize(..total.max(1));
    items.iter().find(|item| rest.checked_sub(weight(item)).map(|left| rest = left).is_none())
}
