//! §4: when the chains of a query and of an update conflict.
//!
//! The paper asks whether one chain is a prefix of another. Here roles and effects first spread
//! to the prefixes, and then only chains that are equal have to be found.

ascent::ascent_source! { conflict:
    /// A node that is read in `role` conflicts with `effect` on that same node.
    relation meets(Role, Effect); // role, effect

    // (MEETS-USED) A node's being there changes when it is added, removed or merged.
    meets(role, effect) <--
        for role in [Role::Used, Role::Value, Role::Subtree],
        for effect in [Effect::Added, Effect::Removed, Effect::Merged];

    // (MEETS-ANCESTOR) It also comes and goes with an ancestor: confl(U, r) and confl(U, v).
    meets(Role::Ancestor, effect) <-- for effect in [Effect::Removed, Effect::Copied];

    // (MEETS-NAME) A name changes by a rename.
    meets(Role::Name, Effect::Renamed);

    // (MEETS-VALUE) A value changes when it is replaced, or when text changes below it.
    meets(Role::Value, effect) <-- for effect in [Effect::Revalued, Effect::TextBelow];

    // (MEETS-SUBTREE) A subtree changes with anything in it: confl(r, U).
    meets(Role::Subtree, Effect::ChangeBelow);

    // (MEETS-NAMESPACES) The namespaces in scope change when a new one is bound.
    meets(Role::Namespaces, Effect::Rebound);

    // (MEETS-ANYTHING) An update of which nothing is known may change whatever is reached.
    meets(Role::Reach, Effect::Anything);

    // (MEETS-WRITES) Two updates collide on one list of children, or on one value.
    meets(Role::Children, Effect::Filled);
    meets(Role::Overwritten, effect) <-- for effect in [Effect::Filled, Effect::Revalued, Effect::Added];

    /// `query` depends on a node in `state`, in `role`, at any site.
    relation depends(Subject, State, Role); // query, state, role
    /// `update` may have `effect` on a node in `state`, at any site.
    relation affects(Subject, State, Effect); // update, state, effect

    // (DEPENDS) A query depends on the nodes that it observes.
    depends(subject, state, role) <-- observes(subject, _, state, role), if is_node(state);

    // (DEPENDS-ABOVE) A node that has to be there needs all its ancestors.
    depends(subject, parent, Role::Ancestor) <--
        depends(subject, state, role),
        above(state, parent),
        if *role == Role::Used || *role == Role::Value || *role == Role::Subtree
            || *role == Role::Ancestor;

    // (AFFECTS) An update affects the nodes that it changes.
    affects(subject, state, effect) <-- changes(subject, _, state, effect);

    // (AFFECTS-SUBTREE) A change to a node is a change in its subtree.
    affects(subject, state, Effect::ChangeBelow) <--
        for effect in [Effect::Added, Effect::Removed, Effect::Renamed, Effect::Revalued],
        changes(subject, _, state, effect);

    // (AFFECTS-TEXT) Text changes with a text node, and with an element that brings or loses some.
    affects(subject, state, Effect::TextBelow) <--
        for effect in [Effect::Added, Effect::Removed, Effect::Revalued],
        changes(subject, _, state, effect),
        if kind_of(state) == Kind::Text;
    affects(subject, state, Effect::TextBelow) <--
        for effect in [Effect::Removed, Effect::Copied],
        changes(subject, _, state, effect),
        may_hold_text(type_of(state));

    // (AFFECTS-ABOVE) Both show in every ancestor.
    affects(subject, parent, effect) <--
        affects(subject, state, effect),
        changed_under(state, parent),
        if *effect == Effect::ChangeBelow || *effect == Effect::TextBelow;
    affects(subject, parent, effect) <--
        affects(subject, state, effect),
        above(state, parent),
        if *effect == Effect::ChangeBelow || *effect == Effect::TextBelow;

    /// `state` lies on the way down to a node that a query depends on.
    relation query_state(State); // state
    /// `state` lies on the way down to a node that an update affects.
    relation update_state(State); // state
    /// A query's chains go from `parent` to `state`, which is of `type`.
    relation query_edge(State, Type, State); // parent, type, state
    /// An update's chains go from `parent` to `state`, which is of `type`.
    relation update_edge(State, Type, State); // parent, type, state

    // (QUERY-GRAPH) Only the ways down to what is read are compared.
    query_state(state) <-- depends(_, state, _);
    query_state(parent), query_edge(parent, type_of(state), state) <--
        query_state(state),
        above(state, parent);
    query_state(parent), query_edge(parent, type_of(state), state) <--
        query_state(state),
        changed_under(state, parent);

    // (UPDATE-GRAPH) They are compared with the ways down to what is changed.
    update_state(state) <-- affects(_, state, _);
    update_state(parent), update_edge(parent, type_of(state), state) <-- changed_under(state, parent);
    update_state(parent), update_edge(parent, type_of(state), state) <--
        update_state(state),
        above(state, parent);

    /// One node may be in both states: they have a chain in common.
    relation overlap(State, State); // query_state, update_state

    // (OVERLAP-ROOT) Both start from the same roots.
    overlap(root, root) <-- for root in [State::DOCUMENT, State::FOREIGN, State::FILES];

    // (OVERLAP-CHILD) A common chain goes on by a type that both have next.
    overlap(observed, changed) <--
        overlap(observed_parent, changed_parent),
        query_edge(observed_parent, node, observed),
        update_edge(changed_parent, node, changed),
        if may_be_one_node(observed, changed),
        !keys_differ(observed, changed);

    // (OVERLAP-RENAMED) Where the names differ, the update may have turned one into the other.
    overlap(observed, changed) <--
        overlap(observed_parent, changed_parent),
        open_renamed(node, name),
        query_edge(observed_parent, node, observed),
        if may_equal(name, name_of(observed)),
        update_edge(changed_parent, node, changed),
        !keys_differ(observed, changed);

    /// The update may give `name` to a node whose type is a wildcard.
    relation open_renamed(Type, Name); // type, name

    // (OPEN-RENAMED) Only the states of a wildcard type have names of their own.
    open_renamed(node, name) <-- added_name(node, name), if is_wildcard(node);

    /// `update` may have `effect` on a node in `changed`, which `query` reads in `role` as `observed`.
    relation conflict(Subject, Subject, State, Role, State, Effect); // query, update, observed, role, changed, effect

    // (CONFLICT) Definition 4.1: a pair without such a node is independent.
    conflict(reader, writer, observed, role, changed, effect) <--
        overlap(observed, changed),
        affects(writer, changed, effect),
        meets(role, effect),
        depends(reader, observed, role),
        pair(reader, writer),
        !tests_new(reader, observed, role, changed);
}
