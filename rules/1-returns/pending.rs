//! An update expression returns a pending update, which then flows to the result like any item.

ascent::ascent_source! { pending:
    /// `expr` is an update of the nodes that `target` returns.
    relation targets(Expr, Expr); // expr, target

    // (TARGET) Every update expression has a target.
    targets(expr, target) <-- delete(expr, target);
    targets(expr, target) <-- insert(expr, _, target);
    targets(expr, target) <-- replace(expr, target);
    targets(expr, target) <-- replace_value(expr, target, _);
    targets(expr, target) <-- rename(expr, target, _, _);
    targets(expr, files) <-- put(expr, files);

    // (PENDING) It returns a pending update if its target returns anything.
    returns(expr, pending), flows(target, state, expr, pending) <--
        targets(expr, target),
        returns(target, state),
        let pending = pending_state(expr);
    derives_from(expr, target) <-- targets(expr, target);
    returns(expr, pending_state(expr)) <-- unknown_update(expr);
}
