//! Calls, function items, maps and arrays.
//!
//! The front end gives each call site its own copy of a function, and ties recursive calls back
//! with `receives`. The fixpoint then does for recursion what it does for recursive schemas.

ascent::ascent_source! { functions:
    /// The dynamic call `expr` may call the function item that `function` makes.
    relation invokes(Expr, Expr); // expr, function
    /// The unknown call `expr` in `subject` is assumed to read anything, and in an update to change it.
    relation assumed(Subject, Expr, Name); // subject, expr, function

    // (CALL) A parameter holds its arguments, and a call returns what the body does.
    passes_on(expr, operand) <-- receives(expr, operand);

    // (INVOKE) A dynamic call runs each function of the right arity that reaches it.
    invokes(expr, function), passes_on(expr, body) <--
        call(expr, callee, arity),
        returns(callee, state),
        if let Some(function) = function_of(state),
        function(function, arity, body);

    // (INVOKE-ARGUMENT) Its arguments go to that function's parameters.
    passes_on(variable, value) <--
        invokes(expr, function),
        argument(expr, index, value),
        parameter(function, index, variable);

    // (INVOKE-READ) Its result depends on which functions reach it.
    reads(expr, callee, Role::Used) <-- call(expr, callee, _);

    // (LOOKUP) A lookup returns the values that a map or array may hold under its key.
    passes_on(expr, value) <--
        lookup(expr, source, wanted),
        returns(source, state),
        if let Some(container) = function_of(state),
        entry(container, key, value),
        if may_equal(key, wanted);

    // (UNKNOWN) A function that no rule understands may read and return anything.
    assumed(subject, expr, name), passes_on(expr, anything) <--
        unknown_call(subject, expr, name, _, anything),
        !understood(expr);

    // (UNKNOWN-ARGUMENT) It reads its arguments whole.
    reads(expr, value, Role::Subtree) <-- assumed(_, expr, _), argument(expr, _, value);
}
