//! Which items can affect the result: the bindings that (FOR) keeps, and what is read under them.
//!
//! `needs` runs backwards from the result. A binding is kept if a needed item comes from it, and
//! an operand counts only as far as it is reached from the bindings that are kept.

ascent::ascent_source! { relevance:
    /// Whether `expr` returns the items in `state` may affect the result of `subject`.
    relation needs(Subject, Expr, State); // subject, expr, state
    /// Some item of `expr` is needed.
    relation needed(Subject, Expr); // subject, expr

    // (NEEDS-BACK) An item is needed if what is made from it is.
    needs(subject, source, source_state) <--
        needs(subject, expr, state),
        flows(source, source_state, expr, state);

    // (NEEDED) An expression is needed if one of its items is.
    needed(subject, expr) <-- needs(subject, expr, _);

    // (NEEDS-CONTAINER) A lookup depends on which maps and arrays reach it.
    needs(subject, source, state) <--
        needed(subject, expr),
        lookup(expr, source, _),
        returns(source, state),
        if kind_of(state) == Kind::Function;

    /// The item `state` of `expr` may lead to a needed item of the loop over `variable`.
    relation traced(Expr, Expr, State); // variable, expr, state
    /// Any item of `condition` may.
    relation traced_gate(Expr, Expr); // variable, condition
    /// The loop over `variable` may yield something needed where it is bound to `state`.
    relation fruitful(Expr, State); // variable, state
    /// `expr` is a loop whose `body` yields only through paths from `variable`.
    relation strict_loop(Expr, Expr, Expr); // expr, variable, body
    /// `expr` is a loop whose body may yield something whatever `variable` holds.
    relation lax_loop(Expr, Expr); // expr, variable

    // (FOR-STRICT) A loop is strict if its body needs its variable.
    strict_loop(expr, variable, body) <--
        for_each(expr, variable, _, body),
        requires(body, variable);
    lax_loop(expr, variable) <-- for_each(expr, variable, _, body), !requires(body, variable);

    // (FOR-TRACE) Its needed items are traced back to the bindings that they come from.
    traced(variable, body, state) <-- strict_loop(expr, variable, body), needs(_, expr, state);
    traced(variable, source, source_state) <--
        traced(variable, expr, state),
        flows(source, source_state, expr, state),
        carries(variable, source, expr);

    // (FOR-TRACE-GATE) Any item of a condition opens its gate.
    traced_gate(variable, condition) <-- gates(variable, condition, expr), traced(variable, expr, _);
    traced(variable, condition, state) <-- traced_gate(variable, condition), returns(condition, state);

    // (FOR-FILTER) The bindings that the trace does not reach yield nothing, and are dropped.
    fruitful(variable, state) <-- traced(variable, expr, state), if expr == variable;

    // (FOR-ALL) Any other loop keeps every binding.
    fruitful(variable, state) <--
        lax_loop(expr, variable),
        needed(_, expr),
        returns(variable, state);

    /// `variable` is the innermost one that `expr` requires.
    relation anchor(Expr, Expr); // expr, variable
    /// The item `state` of `expr` may come from a binding of `variable` that is kept.
    relation live(Expr, Expr, State); // variable, expr, state
    /// The gate of `expr` may open under a binding of `variable` that is kept.
    relation live_gate(Expr, Expr); // variable, expr
    /// Which items of `expr` count is asked.
    relation weighed(Expr); // expr
    /// `expr` may return `state` under the bindings that are kept.
    relation counts(Expr, State); // expr, state
    /// `variable` ranges over `source`, and is fruitful at `state`.
    relation fruitful_item(Expr, State, Expr); // source, state, variable

    // (ANCHOR) Variables are numbered from the outside in.
    anchor(expr, variable) <-- requires(expr, _), agg variable = max(any) in requires(expr, any);

    // (LIVE-BINDING) A binding is kept if it is fruitful, and its source counts it.
    fruitful_item(source, state, variable), weighed(source) <--
        fruitful(variable, state),
        for_each(_, variable, source, _);
    live(variable, variable, state) <-- fruitful_item(source, state, variable), counts(source, state);

    // (LIVE-FORWARD) What is made from a kept binding is live.
    live(variable, expr, state) <--
        live(variable, source, source_state),
        flows(source, source_state, expr, state),
        carries(variable, source, expr);

    // (LIVE-GATE) So is all that stands behind a gate that it opens.
    live_gate(variable, expr) <-- gates(variable, condition, expr), live(variable, condition, _);
    live(variable, expr, state) <-- live_gate(variable, expr), returns(expr, state);

    // (COUNTS) An expression that hangs from a variable counts its live items, and any other all.
    counts(expr, state) <-- anchor(expr, variable), live(variable, expr, state);
    counts(expr, state) <-- weighed(expr), !requires(expr, _), returns(expr, state);
}
