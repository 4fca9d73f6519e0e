//! Which bindings of a variable can satisfy a condition: the filter in (FOR).
//!
//! One variable is traced at a time, backwards along `flows`, which keeps this polynomial.

ascent::ascent_source! { narrowing:
    /// `expr` returns nothing, unless some path from the node in `variable` leads somewhere.
    relation requires(Expr, Expr); // expr, variable
    /// Each item of `expr` comes from an item of `operand`, or is one.
    relation derives_from(Expr, Expr); // expr, operand
    /// To trace `variable`, follow the items of `expr` to those of `operand`.
    relation carries(Expr, Expr, Expr); // variable, operand, expr
    /// To trace `variable`, go from any item of `expr` to all those of `condition`.
    relation gates(Expr, Expr, Expr); // variable, condition, expr

    // (DERIVES) Steps, variables and set operations make each of their items from one operand's.
    derives_from(expr, context) <-- step(expr, context, _, _);
    derives_from(variable, source) <-- for_each(_, variable, source, _);
    derives_from(expr, value) <-- alias(expr, value);
    derives_from(expr, wider) <-- narrowed(expr, wider, _, _);
    derives_from(expr, left) <-- set_operation(expr, _, left, _);
    derives_from(expr, source) <-- topmost(expr, source);
    derives_from(expr, source) <-- split_by_parent(expr, source, _);
    derives_from(expr, source) <-- split_by_ancestor(expr, source, _);
    derives_from(expr, body) <-- guarded(expr, _, body);

    // (REQUIRES-VARIABLE) Only a `for` variable holds exactly one item, so only it is traced.
    requires(variable, variable) <-- for_each(_, variable, _, _);

    // (REQUIRES-OPERAND) What is made from a variable's items needs that variable.
    requires(expr, variable), carries(variable, operand, expr), carries(variable, expr, expr) <--
        derives_from(expr, operand),
        requires(operand, variable);

    // (REQUIRES-BOTH) A sequence needs a variable only if both its sides do.
    requires(expr, variable), carries(variable, left, expr), carries(variable, right, expr) <--
        sequence(expr, left, right),
        requires(left, variable),
        requires(right, variable);

    // (REQUIRES-BODY) A `for` needs the outer variables that its body needs.
    requires(expr, variable), carries(variable, body, expr) <--
        for_each(expr, bound, _, body),
        requires(body, variable),
        if variable != bound;

    // (REQUIRES-CONDITION) A gate needs the outer variables that its condition needs.
    requires(expr, variable) <-- guarded(expr, condition, _), requires(condition, variable);
    requires(expr, variable) <-- for_each(expr, _, source, _), requires(source, variable);

    // (GATES) Where the body does not need the variable, the trace goes through the condition.
    gates(variable, condition, expr) <--
        gated(expr, condition, body),
        requires(expr, variable),
        !requires(body, variable);

    /// For `goal` to return anything, any item of `expr` may do.
    relation suffices(Expr, Expr, Expr); // variable, goal, expr
    /// The item `state` of `expr` may make `goal` return something.
    relation leads(Expr, Expr, Expr, State); // variable, goal, expr, state
    /// The narrowed variable `expr` holds `state`, if `condition` can hold there.
    relation candidate(Expr, Expr, State, Expr, Expr); // variable, condition, state, expr, wider

    // (LEADS-START) The trace of a condition starts from everything that it returns.
    suffices(variable, condition, condition) <--
        narrowed(_, _, variable, condition),
        requires(condition, variable);
    leads(variable, goal, expr, state) <-- suffices(variable, goal, expr), returns(expr, state);

    // (LEADS-BACK) An item leads to the goal if what is made from it does.
    leads(variable, goal, source, source_state) <--
        leads(variable, goal, expr, state),
        flows(source, source_state, expr, state),
        carries(variable, source, expr);

    // (LEADS-GATE) Any item of a condition opens its gate.
    suffices(variable, goal, condition) <--
        gates(variable, condition, expr),
        leads(variable, goal, expr, _);

    /// `condition` may hold where `variable` is a node in `state`.
    relation satisfies(Expr, Expr, State); // variable, condition, state

    // (SATISFIES) A binding satisfies a condition if the trace comes back to it.
    satisfies(variable, goal, state) <-- leads(variable, goal, expr, state), if expr == variable;

    // (NARROW) Where a condition holds, its variable has only the bindings that can satisfy it.
    candidate(variable, condition, state, expr, wider) <--
        narrowed(expr, wider, variable, condition),
        returns(wider, state);
    returns(expr, state), flows(wider, state, expr, state) <--
        candidate(variable, condition, state, expr, wider),
        satisfies(variable, condition, state);

    // (NARROW-NOT) A condition that can hold without the variable, as `not` can, narrows nothing.
    passes_on(expr, wider) <--
        narrowed(expr, wider, variable, condition),
        !requires(condition, variable),
        !narrowed_otherwise(expr);
}
