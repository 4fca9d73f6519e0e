//! Flawed: it reads <_r as a strict order. But in `author+`, an author may follow an author.

// REPLACE (STEPUH-SIBLING) From a gap, a step reaches the children of another rank on that side.
returns(expr, state), flows(expr, gap, expr, state), above(state, parent) <--
    at_gap(expr, gap, parent, from),
    step(expr, _, axis, test),
    selects(side_of(expr), test, type_of(parent), node),
    ranked(side_of(expr), axis, type_of(parent), node, _, to),
    if from != to,
    if (*axis == Axis::FollowingSibling && at_most(from, to))
        || (*axis == Axis::PrecedingSibling && at_most(to, from)),
    if let Some(state) = child_state(expr, parent, node, name_in(test));
