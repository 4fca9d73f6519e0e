//! Telling a variable's bindings apart by what lies above them.
//!
//! One state may stand for all titles, whatever their parents. `[parent::book]` could then drop
//! none of them, so the state is first split into several with the same chains between them.

ascent::ascent_source! { splitting:
    /// `expr` splits `state`, which `source` returns, by the types of `levels` ancestors.
    relation to_split(Expr, Expr, State, Count); // expr, source, state, levels
    /// `expr` splits `state`, which `source` returns, by the parents of its one `parent`.
    relation to_split_higher(Expr, Expr, State, State); // expr, source, state, parent

    // (SPLIT-START) Each item of the source is looked at.
    to_split(expr, source, state, levels) <--
        split_by_parent(expr, source, levels),
        returns(source, state);

    // (SPLIT-PARENT) A state with many parents becomes one state for each.
    returns(expr, part), flows(source, state, expr, part), above(part, parent) <--
        to_split(expr, source, state, _),
        above(state, parent),
        if is_merged(state),
        if let Some(part) = moved_under(state, parent);

    // (SPLIT-HIGHER) A state with one parent is split by that parent's parents, if they are looked at.
    to_split_higher(expr, source, state, parent) <--
        to_split(expr, source, state, levels),
        if let Some(parent) = merged_parent(state),
        if *levels > 1;
    returns(expr, part), flows(source, state, expr, part), above(part, upper), above(upper, top) <--
        to_split_higher(expr, source, state, parent),
        above(parent, top),
        if let Some(upper) = moved_under(parent, top),
        if let Some(part) = moved_under(state, upper);

    // (SPLIT-NOT) Any other state stays as it is.
    returns(expr, state), flows(source, state, expr, state) <--
        to_split(expr, source, state, levels),
        if !is_merged(state) && (*levels == 1 || !has_merged_parent(state));

    /// The split `expr` has to copy `state`, which is on the way up from its source.
    relation on_the_way(Expr, State); // expr, state
    /// The same, for the edge from `state` to `parent`.
    relation edge_on_the_way(Expr, State, State); // expr, state, parent
    /// `version` has those chains of `state` on which an ancestor that passes the test was `seen`.
    relation version(Expr, State, State, bool); // expr, state, version, seen
    /// The split `expr` gets `state` from `source`.
    relation split_source(Expr, Expr, State); // expr, source, state

    // (SEEN-UP) All the ways up from the source's states are copied.
    split_source(expr, source, state), on_the_way(expr, state) <--
        split_by_ancestor(expr, source, _),
        returns(source, state);
    edge_on_the_way(expr, state, parent), on_the_way(expr, parent) <--
        on_the_way(expr, state),
        above(state, parent),
        if !is_kept_whole(state);

    // (SEEN-TOP) The copy starts from the roots, and leaves constructed trees as they are.
    version(expr, state, state, false) <-- on_the_way(expr, state), if is_kept_whole(state);

    // (SEEN-DOWN) Below a node that passes the test, such an ancestor has been seen.
    version(expr, state, lower, seen), above(lower, upper) <--
        version(expr, parent, upper, seen_above),
        edge_on_the_way(expr, state, parent),
        split_by_ancestor(expr, _, test),
        let seen = *seen_above || accepts(test, type_of(parent)),
        if let Some(lower) = version_of(expr, state, seen);

    // (SEEN-RESULT) The split returns every version of the source's states.
    returns(expr, part), flows(source, state, expr, part) <--
        split_source(expr, source, state),
        version(expr, state, part, _);
}
