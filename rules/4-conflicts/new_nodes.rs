//! When a node that is read and inserted is no conflict: `3-observes/predicates.rs` says why.

ascent::ascent_source! { new_nodes:
    /// A node in `changed` may have a parent that was there before.
    relation under_old(State); // changed
    /// `query` reads `observed` in `role` only to test a parent that comes with the node in `changed`.
    relation tests_new(Subject, State, Role, State); // query, observed, role, changed

    // (TEST-NEW) Whether a new node passes a predicate shows only in what else is read of it.
    under_old(changed) <-- update_edge(parent, _, changed), if !is_inserted(parent);
    tests_new(reader, observed, role, changed) <--
        only_tested(reader, observed),
        overlap(observed, changed),
        if is_inserted(changed),
        !under_old(changed),
        for role in [Role::Used, Role::Value];
}
