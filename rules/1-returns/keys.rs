//! A key is a second name: a state may also say what its nodes have passed, or failed.
//!
//! The front end sifts a loop's source twice for each test of its variable, once for the nodes that
//! pass and once for those that fail. The test itself sifts again, so it returns nothing for the
//! other half, and `narrowing.rs` and `relevance.rs` drop that half as they drop a wrong name.

ascent::ascent_source! { keys:
    /// `expr` returns the items of `source` that may have `key`. It is also a `narrowed` use that
    /// no condition narrows, and so returns them all where these rules are missing.
    relation sifts(Expr, Expr, Key); // expr, source, key
    /// The constructor `expr` gives its node this value, or the update `expr` gives its target this one.
    relation spells_value(Expr, Key); // expr, value
    /// The update `expr` fails, rather than overwrite or double an attribute.
    relation never_overwrites(Expr); // expr
    /// Rules of their own say what the `narrowed` use `expr` returns.
    relation narrowed_otherwise(Expr); // expr
    /// Which nodes in `state` have `key` is asked.
    relation key_asked(State, Key); // state, key
    /// Those are in `keyed`, as far as the nodes themselves tell.
    relation key_possible(State, Key, State); // state, key, keyed
    /// Those are in `keyed`.
    relation keyed_as(State, Key, State); // state, key, keyed
    /// The item `state` of `source` is returned by `expr` as `keyed`.
    relation sifted_as(Expr, Expr, State, State); // expr, source, state, keyed

    // (KEY-ASKED) A sift looks at each item of its source, but for the half that was set aside.
    narrowed_otherwise(expr) <-- sifts(expr, _, _);
    key_asked(state, key) <-- sifts(_, source, key), returns(source, state), if !has_opposite(state, key);

    // (KEY-ASKED-ABOVE) A key that speaks of a node's ancestors is asked of its parents.
    key_asked(parent, upper) <--
        key_possible(state, key, _),
        if let Some(upper) = key_above(state, key),
        above(state, parent);

    // (KEY-POSSIBLE) A node may have any value, and may lack any name that it does not surely have.
    key_possible(state, key, keyed) <--
        key_asked(state, key),
        if !denies_name(key, state),
        if let Some(keyed) = with_key(state, key);

    // (KEY-RENAMED) After the update, a renamed node may lack its name too.
    key_possible(state, key, keyed) <--
        key_asked(state, key),
        added_name(type_of(state), _),
        if side_of_key(key) == Side::After,
        if let Some(keyed) = with_key(state, key);

    // (KEY-QUALIFIED) A DTD's type also stands for what the update builds in another namespace.
    key_possible(state, key, keyed) <--
        key_asked(state, key),
        if side_of_key(key) == Side::After && is_unqualified(type_of(state)),
        if let Some(keyed) = with_key(state, key);

    // (KEY-OWN) Knowing a node's own key changes nothing above it.
    keyed_as(state, key, keyed) <-- key_possible(state, key, keyed), if !looks_above(state, key);
    above(keyed, parent) <--
        key_possible(state, key, keyed),
        above(state, parent),
        if keyed != state && !looks_above(state, key);

    // (KEY-ABOVE) A node has one parent, which has what the key says of it.
    keyed_as(state, key, keyed), above(keyed, keyed_parent) <--
        key_possible(state, key, keyed),
        above(state, parent),
        if let Some(upper) = key_above(state, key),
        keyed_as(parent, upper, keyed_parent);

    // (SIFT) A sift returns the nodes that may have its key.
    returns(expr, keyed), sifted_as(expr, source, state, keyed) <--
        sifts(expr, source, key),
        returns(source, state),
        keyed_as(state, key, keyed);
    flows(source, state, expr, keyed) <--
        sifted_as(expr, source, state, keyed),
        !step(source, _, Axis::Child, _);

    // (SIFT-STEP) Of the children that a step reaches, only those with the key need their names.
    flows(context, from, source, keyed), flows(source, keyed, expr, keyed) <--
        sifted_as(expr, source, state, keyed),
        flows(context, from, source, state),
        step(source, _, Axis::Child, _);
}
