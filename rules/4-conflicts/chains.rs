//! What is reported about one expression: its chains, and the steps that can never match.

ascent::ascent_source! { chains:
    /// The chains that end in `state` are among those of `subject`, in `class`.
    relation chain(Subject, Class, State); // subject, class, state

    // (CHAIN-READ) A query's chains are those of the nodes that it observes, by role.
    chain(subject, class, state) <--
        listed(subject),
        observes(subject, _, state, role),
        if is_node(state),
        if let Some(class) = class_of_role(role);

    // (CHAIN-ELEMENT) Its element chains start at the new nodes that it returns.
    chain(subject, Class::Element, state) <--
        listed(subject),
        query(subject, body),
        returns(body, state),
        if is_constructor(type_of(state)) || kind_of(state) == Kind::Atomic;

    // (CHAIN-UPDATE) An update's chains are those of the nodes that it changes, by effect.
    chain(subject, class, state) <--
        listed(subject),
        changes(subject, _, state, effect),
        if let Some(class) = class_of_effect(effect);

    /// The step `expr` starts from some node of `context`, but no document lets it reach one.
    relation unmatched(Expr, Expr); // expr, context

    // (UNMATCHED) A name test that nothing passes is most often a typo.
    unmatched(expr, context) <--
        tests_name(expr),
        step(expr, context, _, _),
        !returns(expr, _),
        returns(context, state),
        if is_node(state);
}
