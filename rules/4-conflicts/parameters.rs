//! Under which equalities a pair conflicts, where keys are compared with external variables.
//!
//! The walk of `overlap` is made again, and gathers the equalities that each common chain needs.
//! It changes no verdict.

ascent::ascent_source! { parameters:
    /// A node in `changed` has the query's `key` only under this proviso, or another listed here.
    relation key_needs(State, Key, Proviso); // changed, key, proviso
    /// The states have a chain in common under `proviso`, up to the first `count` keys of the query's.
    relation overlap_so_far(State, State, Count, Proviso); // query_state, update_state, count, proviso
    /// The states have a chain in common under `proviso`.
    relation overlap_if(State, State, Proviso); // query_state, update_state, proviso
    /// The pair may conflict under `proviso`. One without any row here may conflict under all values.
    relation conflict_if(Subject, Subject, Proviso); // query, update, proviso

    // (PROVISO-ROOT) The walk starts only if some key needs an equality.
    key_needs(changed, key, proviso), overlap_if(root, root, Proviso::ALWAYS) <--
        key_narrowed(changed, key, known),
        key_allowed(changed, key, known, proviso),
        for root in [State::DOCUMENT, State::FOREIGN, State::FILES];

    // (PROVISO-CHILD) A chain needs what the chain of its parent needs.
    overlap_so_far(observed, changed, 0, proviso) <--
        overlap_if(observed_parent, changed_parent, proviso),
        query_edge(observed_parent, node, observed),
        update_edge(changed_parent, node, changed),
        overlap(observed, changed);

    // (PROVISO-KEY) Each key on its last node may add an equality.
    overlap_so_far(observed, changed, plus(done, 1), all_of(proviso, more)) <--
        overlap_so_far(observed, changed, done, proviso),
        if let Some(key) = nth_key(observed, done),
        key_needs(changed, key, more);
    overlap_so_far(observed, changed, plus(done, 1), proviso) <--
        overlap_so_far(observed, changed, done, proviso),
        if let Some(key) = nth_key(observed, done),
        !key_needs(changed, key, _);
    overlap_if(observed, changed, proviso) <--
        overlap_so_far(observed, changed, done, proviso),
        if *done == key_count(observed);

    // (PROVISO-CONFLICT) A conflict needs what one of its chains needs.
    conflict_if(reader, writer, proviso) <--
        overlap_if(observed, changed, proviso),
        conflict(reader, writer, observed, _, changed, _);

    // (PROVISO-NONE) One that the walk does not reach needs nothing.
    conflict_if(reader, writer, Proviso::ALWAYS) <--
        overlap_if(State::DOCUMENT, _, _),
        conflict(reader, writer, observed, _, changed, _),
        !overlap_if(observed, changed, _);
}
