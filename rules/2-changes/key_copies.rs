//! A record that an update moves or copies keeps its keys.

ascent::ascent_source! { key_copies:
    /// Whether the copies in `state`, which `holder` may make of its content, have `key` is asked.
    relation copy_key_asked(State, Expr, Key); // state, holder, key
    /// One of their originals has that key, or does not.
    relation original_key(State, Key, bool); // state, key, has
    /// The copies in `state` have `key`.
    relation copy_key(State, Key); // state, key

    // (COPIED-BY) A copy is made by the update itself, or by the constructor of its parent.
    copy_key_asked(state, site, key) <--
        sole_key(node, key),
        inserted(_, site, state, node),
        if kind_of_type(node) == Kind::Element;
    copy_key_asked(state, builder, key) <--
        copy_key_asked(state, _, key),
        changed_under(state, parent),
        if let Some(builder) = builder_of(parent);

    // (COPY-KEY) It has a key if all that it may be a copy of has it.
    original_key(state, key, has_key(original, key)) <--
        copy_key_asked(state, holder, key),
        content(holder, _, part),
        returns(part, original),
        if type_of(original) == type_of(state);
    copy_key(state, key) <-- original_key(state, key, true), !original_key(state, key, false);
}
