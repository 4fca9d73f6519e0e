//! What occurs at most once.
//!
//! A child that may not precede itself, nor another of its name, is alone in its parent. The
//! promise already covers the order of siblings, so this assumes nothing new.

ascent::ascent_source! { once:
    /// Whether several children of a `parent` may pass `test` is asked.
    relation count_asked(Side, Type, Test); // side, parent, test
    /// A `child` of `parent` with these ranks passes `test`.
    relation counted_child(Side, Type, Test, Type, Rank, Rank); // side, parent, test, child, first, last
    /// Several children of a `parent` may pass `test`.
    relation occurs_twice(Side, Type, Test); // side, parent, test

    // (ONCE-CHILD) The children that count are those that pass.
    counted_child(side, parent, test, node, first, last) <--
        count_asked(side, parent, test),
        child(parent, node, first, last),
        if accepts(test, node);

    // (TWICE) Two may stand there if one may precede the other. An attribute has no rank, unless an
    // engine has doubled it, so it is alone under its full name.
    occurs_twice(side, parent, test) <--
        counted_child(side, parent, test, node, first, _),
        counted_child(side, parent, test, _, _, last),
        if at_most(first, last),
        if kind_of_type(node) != Kind::Attribute || !is_exact(name_in(test)) || *last != Rank::LOWEST;

    // (TWICE-WIDENED) An update that sees its own writes may meet one more that it has added or named.
    occurs_twice(Side::After, parent, test) <--
        count_asked(Side::After, parent, test),
        added_child(parent, node, _, _),
        if accepts(test, node);
    occurs_twice(Side::After, parent, test) <--
        added_name(node, name),
        count_asked(Side::After, parent, test),
        if accepts_as(test, node, name);

    /// Whether `path` leads from a node of `type` to at most one node is asked.
    relation path_asked(Side, Type, Key); // side, type, path
    /// It may lead to several.
    relation path_forks(Side, Type, Key); // side, type, path
    /// A node of `type` that has `key` has no other value on the path of that key.
    relation sole_key(Type, Key); // type, key

    // (SOLE-ASKED) The path of each key is followed down through the schema.
    path_asked(side_of_key(key), type_of(state), path) <--
        keyed_as(state, key, _),
        if let Some(path) = path_of(key);
    count_asked(side, node, test) <-- path_asked(side, node, path), if let Some(test) = first_step(path);
    path_asked(side, node, later_steps(path)) <--
        path_asked(side, parent, path),
        if let Some(test) = first_step(path),
        counted_child(side, parent, test, node, _, _);

    // (FORK) A path may fork at its first step, or further down.
    path_forks(side, node, path) <--
        path_asked(side, node, path),
        if let Some(test) = first_step(path),
        occurs_twice(side, node, test);
    path_forks(side, parent, path) <--
        path_asked(side, parent, path),
        if let Some(test) = first_step(path),
        counted_child(side, parent, test, node, _, _),
        path_forks(side, node, later_steps(path));

    // (SOLE) A key whose path never forks has one value at most.
    sole_key(type_of(state), key) <--
        keyed_as(state, key, _),
        if let Some(path) = path_of(key),
        !path_forks(side_of_key(key), type_of(state), path);

    /// Whether `expr` returns at most one item is asked.
    relation length_asked(Expr); // expr
    /// `expr` returns at most one item for each of `operand`, unless it is a step that forks.
    relation one_for_each(Expr, Expr); // expr, operand
    /// The step `expr` may reach several nodes from one.
    relation step_forks(Expr); // expr
    /// Each evaluation of `expr` returns at most one item.
    relation at_most_one(Expr); // expr

    // (ONE-ASKED) It matters for the parts of what an update builds, and for what they are made from.
    length_asked(part) <-- offered_constructor(constructor), content(constructor, _, part);
    length_asked(operand), one_for_each(expr, operand) <--
        length_asked(expr),
        step(expr, operand, axis, _),
        if *axis == Axis::Child || *axis == Axis::Attribute || *axis == Axis::Itself || *axis == Axis::Parent;
    length_asked(operand), one_for_each(expr, operand) <-- length_asked(expr), narrowed(expr, operand, _, _);
    length_asked(operand), one_for_each(expr, operand) <-- length_asked(expr), guarded(expr, _, operand);
    length_asked(source), length_asked(body) <-- length_asked(expr), for_each(expr, _, source, body);

    // (ONE-PARTED) The two halves of a key test have the items of its source between them.
    length_asked(operand), one_for_each(expr, operand) <--
        length_asked(expr),
        sequence(expr, failing, passing),
        sifts(failing, operand, key),
        sifts(passing, operand, other),
        if is_negated(key) && !is_negated(other);

    // (STEP-FORKS) A step down forks where a child may occur twice, and in any constructed tree.
    count_asked(side_of(expr), type_of(state), test) <--
        one_for_each(expr, context),
        child_step(expr, context, test),
        returns(context, state);
    step_forks(expr) <--
        one_for_each(expr, context),
        child_step(expr, context, test),
        returns(context, state),
        occurs_twice(side_of(expr), type_of(state), test);
    step_forks(expr) <--
        one_for_each(expr, context),
        child_step(expr, context, _),
        returns(context, state),
        if is_constructed(state);

    // (ONE) A loop variable holds one item, a root or a new node is one, and steps that do not fork keep it so.
    at_most_one(expr) <-- length_asked(expr), for_each(_, expr, _, _);
    at_most_one(expr) <-- length_asked(expr), constant(expr, State::DOCUMENT);
    at_most_one(expr) <-- length_asked(expr), single(expr);
    at_most_one(expr) <-- one_for_each(expr, operand), at_most_one(operand), !step_forks(expr);

    // (ONE-LOOP) So does a loop, or a predicate, that runs once at most and gives one item at most.
    at_most_one(expr) <-- at_most_one(body), for_each(expr, _, source, body), at_most_one(source);
}
