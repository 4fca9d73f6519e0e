//! Another rule for an axis: siblings without the order <_r.
//!
//! This file has the name of a built-in one, and so replaces it. It is still sound, and less
//! precise: `following-sibling` now also reaches the children that can only come earlier.

// (STEPUH-UNORDERED) A sibling step reaches every child of the parent that passes its test.
returns(expr, sibling), flows(context, state, expr, sibling), above(sibling, parent) <--
    sibling_step(expr, context, _),
    climbs(expr, context, state),
    above(state, parent),
    step(expr, _, _, test),
    selects(side_of(expr), test, type_of(parent), node),
    if let Some(sibling) = child_state(expr, parent, node, name_in(test));
