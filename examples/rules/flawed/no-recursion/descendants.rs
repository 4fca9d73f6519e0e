//! Flawed: it takes an element inside one of its own type to bring no new chain. But a path may
//! tell the depths apart.

// REPLACE (AXIS-DESCENDANT) The children, their children, and so on, until a type repeats.
child_step(expr, context, test), child_step(expr, expr, test) <--
    step(expr, context, Axis::Descendant, test);
applied_below(side_of(expr), test) <-- step(expr, _, Axis::DescendantOrSelf, test);
returns(expr, state), flows(expr, parent, expr, state), above(state, parent) <--
    step(expr, _, Axis::DescendantOrSelf, test),
    returns(expr, parent),
    selects(side_of(expr), test, type_of(parent), node),
    if node != type_of(parent),
    if let Some(state) = child_state(expr, parent, node, name_in(test));
