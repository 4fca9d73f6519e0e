//! Flawed: it lets only elements have siblings. But text has them too.

// REPLACE (STEPUH-START) Parent steps go up from any node, and sibling steps from an element.
climbs(expr, context, state) <--
    parent_step(expr, context),
    returns(context, state),
    if kind_of(state) != Kind::Document;
climbs(expr, context, state) <--
    sibling_step(expr, context, _),
    returns(context, state),
    if kind_of(state) == Kind::Element;
