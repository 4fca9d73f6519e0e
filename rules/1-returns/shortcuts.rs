//! What is certain of an expression, where all other rules say what is possible.
//!
//! Each conclusion here only takes a conflict away, so without this file verdicts are more cautious.

ascent::ascent_source! { shortcuts:
    // (SINGLE) A constructor builds exactly one node, but text may vanish and a document is opened.
    single(expr) <--
        constant(expr, state),
        if is_constructor(type_of(state)),
        if kind_of(state) != Kind::Text && kind_of(state) != Kind::Document;
}
