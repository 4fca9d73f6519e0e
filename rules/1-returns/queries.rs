//! Table 1: what an expression may return.
//!
//! Return chains, element chains and pending updates are all items in `returns`, so (CONC), (IF),
//! (FOR) and (LET) serve Table 2 as well. (EMPTY) needs no rule. (STEPF) and (STEPUH) are in
//! `axes.rs`, (ELT) is in `constructors.rs`, and the used chains are in `observations.rs`.

ascent::ascent_source! { queries:
    /// `expr` may return an item in `state`.
    relation returns(Expr, State); // expr, state
    /// The item `state` of `expr` may come from the item `source_state` of `source`.
    relation flows(Expr, State, Expr, State); // source, source_state, expr, state
    /// `expr` may return each item of `operand`.
    relation passes_on(Expr, Expr); // expr, operand
    /// `expr` returns the items of `body`, but only where `condition` returns something.
    relation gated(Expr, Expr, Expr); // expr, condition, body

    // (TEXT) A literal, like any computed value, is an item of its own; so is the root.
    returns(expr, state) <-- constant(expr, state);

    // (PASS) An item that is passed on stays what it is.
    returns(expr, state), flows(operand, state, expr, state) <--
        passes_on(expr, operand),
        returns(operand, state);

    // (CONC) A sequence returns the items of both its sides.
    passes_on(expr, left), passes_on(expr, right) <-- sequence(expr, left, right);

    // (LET) A `let` variable holds the items of its value.
    passes_on(expr, value) <-- alias(expr, value);

    // (IF) A branch counts where its condition may hold; an `else` branch is never guarded.
    gated(expr, condition, body) <-- guarded(expr, condition, body);

    // (FOR) The variable takes each item of the source, atomic or not, and the body runs if there is one.
    passes_on(variable, source), gated(expr, variable, body) <--
        for_each(expr, variable, source, body);

    /// `expr` may return something.
    relation inhabited(Expr); // expr
    /// `expr` is the condition of something.
    relation is_condition(Expr); // expr

    // (GATE) A gate opens as soon as its condition may return anything.
    is_condition(condition) <-- gated(_, condition, _);
    inhabited(condition) <-- is_condition(condition), returns(condition, _);
    passes_on(expr, body) <-- inhabited(condition), gated(expr, condition, body);

    /// The right side of `expr` may return `state`, whose type is `type`.
    relation on_the_right(Expr, Type, Expr, State); // expr, type, right, state
    /// The left side of `expr` may return `state`, whose type is `type`.
    relation on_the_left(Expr, Type, Expr, State); // expr, type, left, state

    // (SET-SIDES) Two nodes can be the same only if their types are.
    on_the_left(expr, type_of(state), left, state) <--
        set_operation(expr, _, left, _),
        returns(left, state);
    on_the_right(expr, type_of(state), right, state) <--
        set_operation(expr, _, _, right),
        returns(right, state);

    // (EXCEPT) The right side of `except` takes nothing away statically.
    passes_on(expr, left) <-- set_operation(expr, SetOperator::Except, left, _);

    // (SET) A node on the left is kept or dropped by the nodes of its type on the right.
    returns(expr, state), flows(left, state, expr, state), flows(right, other, expr, state) <--
        on_the_left(expr, node, left, state),
        on_the_right(expr, node, right, other);
}
