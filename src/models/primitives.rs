//! What models are written in. The lowering gives each primitive its meaning.

use std::ops::RangeInclusive;
use std::sync::{Arc, LazyLock};

use crate::source::Source;

/// How the namespaces start that the prefix `x` is bound to.
pub(crate) const MODEL_NAMESPACE: &str = "urn:xindep:model:";

/// Each with the numbers of arguments that it takes. The names of the roles are primitives too.
#[rustfmt::skip]
pub(super) const PRIMITIVES: &[(&str, RangeInclusive<usize>)] = &[
    ("number", 0..=0), ("position", 0..=0), ("after", 2..=2), ("some", 1..=1), ("any", 1..=1),
    ("holds", 1..=1), ("true", 1..=1), ("contains", 2..=2), ("root", 1..=1), ("flatten", 1..=1),
    ("new", 0..=0), ("copy", 1..=1), ("named", 2..=2), ("apply", 2..=2), ("repeat", 2..=2),
    ("documents", 1..=1), ("collection", 1..=1), ("files", 0..=0), ("put", 1..=1),
    ("join", 1..=8), ("concat", 1..=8), ("string", 0..=0), ("segment", 0..=1), ("path", 0..=0),
    ("address-of", 1..=1), ("stored-at", 1..=1),
    ("folder-of", 1..=1), ("top-of", 1..=1), ("having", 2..=2),
    ("blank", 1..=1), ("base", 0..=0), ("undeclared", 1..=1), ("resolve", 2..=2),
    ("nodes-among", 1..=1), ("values-among", 1..=1),
    ("at", 1..=1), ("under", 1..=1), ("in", 1..=1), ("starting", 1..=1), ("folder", 1..=1),
    ("all", 0..=0), ("store", 2..=2), ("remove", 1..=1), ("make-folder", 1..=1),
    ("read", 1..=1), ("write", 2..=2), ("input", 0..=0), ("output", 1..=1), ("later", 1..=1),
    ("part", 2..=2), ("heap", 0..=0), ("put-entry", 2..=2), ("decides", 1..=1), ("assign", 2..=2),
    ("eval", 1..=2), ("eval-here", 1..=1), ("invoke", 1..=2), ("function", 1..=2),
    ("unknown", 0..=0), ("everything", 0..=0), ("touched", 0..=0),
];

/// Stands for the text of the models, in which no message ever points.
pub(crate) fn model_source() -> &'static Arc<Source> {
    static SOURCE: LazyLock<Arc<Source>> = LazyLock::new(|| Source::new("", ""));
    &SOURCE
}

pub(crate) fn is_model(source: &Arc<Source>) -> bool {
    Arc::ptr_eq(source, model_source())
}
