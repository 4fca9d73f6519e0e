//! What a query reads: the used and return chains of Table 1, in finer roles.
//!
//! A node on the way down is not used. Adding or removing it shows only in the nodes below it.

ascent::ascent_source! { observations:
    /// `subject` reads the items of `site` in `role`.
    relation demands(Subject, Expr, Role); // subject, site, role
    /// At `site`, `subject` depends on a node whose chain ends in `state`, in `role`.
    relation observes(Subject, Expr, State, Role); // subject, site, state, role

    // (RESULT) A query's result is read whole: these are the paper's return chains.
    demands(subject, body, Role::Subtree) <-- query(subject, body);

    // (OPERAND) What is needed reads its operands.
    demands(subject, operand, role) <-- needed(subject, expr), reads(expr, operand, role);

    // (READ-BOTH) Reading a sequence reads its two sides.
    demands(subject, left, role), demands(subject, right, role) <--
        demands(subject, site, role),
        sequence(site, left, right);

    // (READ) Reading any other expression observes each of its items that counts.
    weighed(site) <-- demands(_, site, _), !sequence(site, _, _);
    needs(subject, site, state), observes(subject, site, state, role) <--
        demands(subject, site, role),
        counts(site, state),
        !sequence(site, _, _);

    // (IF-USED) The nodes of a condition are used, though never returned.
    reads(expr, condition, Role::Used) <-- guarded(expr, condition, _);

    // (FOR-USED) A loop that yields whatever its variable holds uses every binding.
    reads(expr, variable, Role::Used) <-- lax_loop(expr, variable);

    // (POSITION) A predicate that may be a number counts every candidate.
    reads(expr, source, Role::Used) <--
        filter(expr, source, predicate),
        returns(predicate, state),
        if type_of(state) == Type::NUMBER;

    /// `expr` is a step that does not go down from `context`.
    relation leaves_context(Expr, Expr); // expr, context

    // (STEPUH) A step up or sideways uses the context nodes from which it reaches something needed.
    leaves_context(expr, context) <-- step(expr, context, axis, _), if !goes_down(axis);
    observes(subject, context, start, Role::Used) <--
        leaves_context(expr, context),
        needs(subject, expr, state),
        flows(source, start, expr, state),
        if source == context;

    // (NAME-TEST) A name test other than `*` reads the name of each needed node that passes it.
    observes(subject, expr, state, Role::Name) <--
        tests_name(expr),
        needs(subject, expr, state),
        if kind_of(state) != Kind::Gap;

    // (ELT-USED) Reading into a constructed node reads its content in the same way.
    demands(subject, part, role) <--
        observes(subject, _, state, role),
        if let Some(constructor) = constructor_of(type_of(state)),
        if *role == Role::Value || *role == Role::Subtree || *role == Role::Namespaces,
        content(constructor, _, part);

    // (ELT-TEXT) The text nodes of a constructed node are joined from all its content.
    demands(subject, part, Role::Value) <--
        opened(constructor, part),
        needs(subject, constructor, copy),
        if kind_of(copy) == Kind::Text;

    // (MEMBERS) Atomizing or returning a map, an array or a function reads what it may give.
    demands(subject, value, role) <--
        observes(subject, _, state, role),
        if let Some(container) = function_of(state),
        if *role != Role::Used,
        gives(container, value);

    /// The map, array or function that `expr` makes may give the items of `value`.
    relation gives(Expr, Expr); // expr, value

    // (GIVES) A container gives its values, and a function its result.
    gives(container, value) <-- entry(container, _, value);
    gives(function, body) <-- function(function, _, body);

    // (NAMESPACES-ABOVE) The namespaces in scope at a node come from all its ancestors.
    observes(subject, site, parent, Role::Namespaces) <--
        observes(subject, site, state, Role::Namespaces),
        above(state, parent);

    // (NAMESPACES-COPIED) They also come with copied attributes, and go with a copied tree.
    demands(subject, site, Role::Name), demands(subject, site, Role::Used) <--
        demands(subject, site, Role::Namespaces);
    demands(subject, source, Role::Namespaces) <--
        snapshot(expr, source),
        needed(subject, expr),
        demands(subject, _, Role::Namespaces);

    // (REACH) Whatever reaches a tree at all is exposed to an update of which nothing is known.
    observes(subject, expr, root, Role::Reach) <--
        starts_at(subject, expr),
        returns(expr, root),
        query(subject, _);
}
