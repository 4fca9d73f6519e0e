//! §3.1: the sibling axes, under the order <_r.
//!
//! The order is never listed as pairs. A step first goes to a *gap*, a place among the children
//! of a parent, which all context nodes of one rank share.

ascent::ascent_source! { siblings:
    /// Some step needs the order of siblings on this side of the update.
    relation order_needed(Side); // side
    /// Along `axis`, a `child` of `parent` leaves from the rank `from`, and is reached up to `to`.
    relation ranked(Side, Axis, Type, Type, Rank, Rank); // side, axis, parent, child, from, to
    /// The step `expr` has reached `gap`, at `rank` among the children of `parent`.
    relation at_gap(Expr, State, State, Rank); // expr, gap, parent, rank

    // (ORDER-NEEDED) Without a sibling step, the order is not looked at.
    order_needed(side_of(expr)) <-- sibling_step(expr, _, _);

    // (ORDER) Going forwards, a node leaves from its first rank; going backwards, from its last.
    ranked(side, Axis::FollowingSibling, parent, node, first, last),
    ranked(side, Axis::PrecedingSibling, parent, node, last, first) <--
        order_needed(side),
        child(parent, node, first, last),
        if kind_of_type(node) != Kind::Attribute;

    // (ORDER-ADDED) After the update, a node may also stand where the update puts it.
    ranked(Side::After, Axis::FollowingSibling, parent, node, first, last),
    ranked(Side::After, Axis::PrecedingSibling, parent, node, last, first) <--
        added_child(parent, node, first, last);

    // (STEPUH-GAP) A sibling step goes from its context node to that node's place in its parent.
    at_gap(expr, gap, parent, rank), flows(context, state, expr, gap) <--
        climbs(expr, context, state),
        above(state, parent),
        sibling_step(expr, context, axis),
        if is_constructed(state) == is_constructed(parent),
        ranked(side_of(expr), axis, type_of(parent), type_of(state), rank, _),
        if let Some(gap) = gap_state(parent, rank);

    // (STEPUH-SIBLING) From there it reaches the children that <_r allows on that side.
    returns(expr, state), flows(expr, gap, expr, state), above(state, parent) <--
        at_gap(expr, gap, parent, from),
        step(expr, _, axis, test),
        selects(side_of(expr), test, type_of(parent), node),
        ranked(side_of(expr), axis, type_of(parent), node, _, to),
        if (*axis == Axis::FollowingSibling && at_most(from, to))
            || (*axis == Axis::PrecedingSibling && at_most(to, from)),
        if let Some(state) = child_state(expr, parent, node, name_in(test));
}
