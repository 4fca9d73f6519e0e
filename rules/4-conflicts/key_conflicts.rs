//! When keys tell a node that is read from one that is changed.
//!
//! The query's node has its key before the update or after it. So it is another node only if that
//! key agrees neither with what the update's node had, nor with anything that the update writes there.

ascent::ascent_source! { key_conflicts:
    /// The nodes in `state`, which a query passes and which is of `type`, have `key`.
    relation query_key(Type, State, Key); // type, state, key
    /// The same, for a state that an update passes.
    relation update_key(Type, State, Key); // type, state, key
    /// A query asks for `key` on nodes of `type`, at the end of `path`.
    relation key_wanted(Type, Key, Key); // type, path, key

    // (KEYS-CARRIED) A state carries the keys that it was sifted by.
    query_key(node, state, key) <--
        query_edge(_, node, state),
        if key_count(state) > 0,
        for index in [0, 1, 2, 3, 4, 5],
        if let Some(key) = nth_key(state, index);
    update_key(node, state, key) <--
        update_edge(_, node, state),
        if key_count(state) > 0,
        for index in [0, 1, 2, 3, 4, 5],
        if let Some(key) = nth_key(state, index);
    key_wanted(node, path, key) <-- query_key(node, _, key), if let Some(path) = path_of(key);

    // (KEYS-COPIED) A copy has the keys of its originals.
    update_key(type_of(state), state, key) <-- copy_key(state, key);

    /// Until `update` writes there, `known` tells whether a node in `changed` can have `key`.
    relation key_known(Subject, State, Key, Key, Key); // update, changed, path, key, known
    /// The update's nodes in `changed` have the key `known` on the same `path` as a query's `key`.
    relation keys_compared(State, Key, Key, Key); // changed, path, key, known

    // (KEYS-COMPARED) Only two keys on one path say anything about each other.
    keys_compared(changed, path, key, known) <--
        update_key(node, changed, known),
        if let Some(path) = path_of(known),
        key_wanted(node, path, key);

    // (KNOWN-SOLE) A node that has one value there has no other, if it can have only one.
    key_known(writer, changed, path, key, known) <--
        keys_compared(changed, path, key, known),
        sole_key(type_of(changed), known),
        affects(writer, changed, _);

    // (KNOWN-NEGATED) A negation speaks of all the values, however many.
    key_known(writer, changed, path, key, known) <--
        keys_compared(changed, path, key, known),
        if is_negated(key) || is_negated(known),
        affects(writer, changed, _);

    // (KNOWN-BUILT) A constructed node has only the keys that its constructor writes.
    key_known(writer, changed, path, key, Key::MISSING) <--
        key_wanted(node, path, key),
        update_edge(_, node, changed),
        if is_built(changed) && kind_of_type(node) == Kind::Element,
        changes(writer, _, changed, Effect::Added);

    // (KNOWN-ATTRIBUTE) So has a new attribute, unless it may stand for an old one that it overwrites.
    key_known(writer, changed, path, key, Key::MISSING) <--
        key_wanted(node, path, key),
        update_edge(_, node, changed),
        if is_built(changed) && kind_of_type(node) == Kind::Attribute,
        changes(writer, site, changed, Effect::Added),
        never_overwrites(site);

    /// The start of `path` leads from the update's `record` to `state`, and `rest` is left of it.
    relation on_key_path(State, Key, State, Key); // record, path, state, rest
    /// `state` is below the node that holds the value of `record` on `path`.
    relation inside_key(State, Key, State); // record, path, state
    /// At `site`, `update` may give `record` this `value` on `path`.
    relation writes_key(Subject, Expr, State, Key, Key); // update, site, record, path, value
    /// Whether an update writes on `path` from a node of `type` is asked.
    relation path_watched(Type, Key); // type, path

    // (KEY-PATH) The path of a key is followed from each state of its type that an update passes.
    path_watched(type_of(changed), path) <-- key_known(_, changed, path, _, _);
    on_key_path(record, path, record, path) <-- path_watched(node, path), update_edge(_, node, record);
    on_key_path(record, path, state, later_steps(rest)) <--
        on_key_path(record, path, parent, rest),
        update_edge(parent, node, state),
        if let Some(test) = first_step(rest),
        if accepts(test, node) && may_equal(name_in(test), name_of(state));

    // (WRITE-NAME) A node that gets the name of a step may bring any value.
    writes_key(writer, site, record, path, Key::ANY) <--
        added_name(node, name),
        update_edge(parent, node, state),
        on_key_path(record, path, parent, rest),
        if let Some(test) = first_step(rest),
        if accepts_as(test, node, name),
        changes(writer, site, state, _);

    // (WRITE-AWAY) A key goes missing when a node on its path is removed or renamed.
    writes_key(writer, site, record, path, Key::MISSING) <--
        on_key_path(record, path, state, rest),
        changes(writer, site, state, effect),
        if rest != path && (*effect == Effect::Removed || *effect == Effect::Renamed);

    // (WRITE-DOUBLE) A renamed attribute may stand for an old one of its new name, whatever that held.
    writes_key(writer, site, record, Key::ANY, Key::ANY) <--
        on_key_path(record, Key::ANY, _, _),
        changes(writer, site, record, Effect::Renamed),
        if kind_of(record) == Kind::Attribute,
        !never_overwrites(site);

    // (WRITE-COPY) A copy on the path may bring any value.
    writes_key(writer, site, record, path, Key::ANY) <--
        on_key_path(record, path, state, rest),
        changes(writer, site, state, Effect::Added),
        if rest != path && !is_built(state);

    /// At `site`, `update` gives `record` the value on `path` that `maker` spells.
    relation sets_key(Subject, Expr, State, Key, Expr); // update, site, record, path, maker

    // (WRITE-VALUE) The node at its end gets a value from its constructor, or by a replacement.
    sets_key(writer, site, record, path, maker) <--
        on_key_path(record, path, state, Key::ANY),
        changes(writer, site, state, Effect::Added),
        if let Some(maker) = builder_of(state);
    sets_key(writer, site, record, path, site) <--
        on_key_path(record, path, state, Key::ANY),
        changes(writer, site, state, Effect::Revalued);

    // (WRITE-SPELLED) That value is known only if the text spells it out.
    writes_key(writer, site, record, path, value) <--
        sets_key(writer, site, record, path, maker),
        spells_value(maker, value);
    writes_key(writer, site, record, path, Key::ANY) <--
        sets_key(writer, site, record, path, maker),
        !spells_value(maker, _);

    // (KEY-INSIDE) An element's value is all the text below it.
    inside_key(record, path, state) <--
        on_key_path(record, path, parent, Key::ANY),
        update_edge(parent, node, state),
        if !is_inserted(parent) && kind_of_type(node) != Kind::Attribute;
    inside_key(record, path, state) <--
        inside_key(record, path, parent),
        update_edge(parent, node, state),
        if kind_of_type(node) != Kind::Attribute;

    // (WRITE-INSIDE) So a change there may give it any, unless it is the replacement of the whole.
    writes_key(writer, site, record, path, Key::ANY) <--
        inside_key(record, path, state),
        changes(writer, site, state, Effect::Revalued);
    writes_key(writer, site, record, path, Key::ANY) <--
        inside_key(record, path, state),
        changes(writer, site, state, effect),
        if *effect == Effect::Added || *effect == Effect::Removed,
        !spells_value(site, _);

    /// `update` may give this `value` on `path` to a node of `type` and `name` that is already there.
    relation rewrites_key(Subject, Type, Name, Key, Key); // update, type, name, path, value
    /// By what is `known` and what is written, a node in `changed` may have `key` under `proviso`.
    relation key_allowed(State, Key, Key, Proviso); // changed, key, known, proviso
    /// It cannot have it without a proviso.
    relation key_narrowed(State, Key, Key); // changed, key, known

    // (REWRITE) Two states may hold one node, so what is written to one counts for all of its type.
    rewrites_key(writer, type_of(record), name_of(record), path, value) <--
        writes_key(writer, _, record, path, value),
        if !is_inserted(record);

    // (REWRITE-SEEN) An update that sees its own writes may test a key that the node never had before.
    rewrites_key(writer, type_of(record), Name::ANY, path, Key::ANY) <--
        writes_key(writer, site, record, path, _),
        if !is_inserted(record) && side_of(site) == Side::After;

    // (ALLOW-KNOWN) A node may have the query's key before the update.
    key_allowed(changed, key, known, proviso) <--
        key_known(_, changed, _, key, known),
        if let Some(proviso) = agree_if(key, known);

    // (ALLOW-BUILT) It may have it from its constructor.
    key_allowed(changed, key, known, proviso) <--
        key_known(writer, changed, path, key, known),
        writes_key(writer, _, changed, path, value),
        if let Some(proviso) = agree_if(key, value);

    // (ALLOW-WRITTEN) It may get it from any part of the update.
    key_allowed(changed, key, known, proviso) <--
        key_known(writer, changed, path, key, known),
        rewrites_key(writer, type_of(changed), name, path, value),
        if may_equal(name, name_of(changed)),
        if let Some(proviso) = agree_if(key, value);

    /// By their keys, no node is in both states.
    relation keys_differ(State, State); // query_state, update_state

    // (KEYS-DIFFER) A node that can never have the query's key is not the query's node.
    key_narrowed(changed, key, known) <--
        key_known(_, changed, _, key, known),
        !key_allowed(changed, key, known, Proviso::ALWAYS);
    keys_differ(observed, changed) <--
        key_narrowed(changed, key, known),
        query_key(type_of(changed), observed, key),
        !key_allowed(changed, key, known, _);

    // (NAMES-DIFFER) Nor is one that has the very name which the other lacks, where their type has several.
    keys_differ(observed, changed) <--
        query_key(node, observed, key),
        if is_negated(key) && (is_wildcard(node) || is_unqualified(node)),
        update_edge(_, node, changed),
        if denies_name(key, changed),
        !added_name(node, _);
    keys_differ(observed, changed) <--
        update_key(node, changed, key),
        if is_negated(key) && (is_wildcard(node) || is_unqualified(node)),
        query_edge(_, node, observed),
        if denies_name(key, observed),
        !added_name(node, _);
}
