//! What a query reads only to test the node above it.
//!
//! `user[@id = $id]/item` reads each `@id`. But a new `user` without an `item` adds nothing to the
//! result, whether it passes or not. One that does add something is seen by what else is read.

ascent::ascent_source! { predicates:
    /// `site` returns children or attributes of the node that a predicate tests.
    relation tests_parent(Expr); // site
    /// A loop over `variable` does more than filter.
    relation loop_yields(Expr); // variable
    /// `subject` observes `state` at some other site.
    relation read_beyond_test(Subject, State); // subject, state
    /// `subject` observes the nodes in `state` only to test their parents.
    relation only_tested(Subject, State); // subject, state

    // (TEST-PART) Nothing leaves a predicate but its outcome, unless a second loop takes its errors or effects.
    loop_yields(variable) <-- for_each(expr, variable, _, _), !filter(expr, _, _);
    tests_parent(site) <--
        step(site, variable, axis, _),
        for_each(_, variable, _, _),
        if *axis == Axis::Child || *axis == Axis::Attribute,
        !loop_yields(variable);

    // (TEST-ONLY) A node that is observed anywhere else counts for itself.
    read_beyond_test(subject, state) <-- observes(subject, site, state, _), !tests_parent(site);
    only_tested(subject, state) <--
        observes(subject, site, state, _),
        tests_parent(site),
        !read_beyond_test(subject, state);
}
