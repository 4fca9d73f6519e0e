//! The paper's baseline: conflicts by types alone, in the manner of Benedikt and Cheney as §1
//! describes it. A pair conflicts if a type that the query traces is one that the update impacts,
//! wherever in the document each does so.
//!
//! These rules add to the built-in ones, which still cover what §1 is silent on, such as merged
//! text and `fn:put`. The states in their rows only serve to report a place.

/// `query` traces the element type `type`, because it depends on `state` in `role`.
relation traces(Subject, Type, State, Role); // query, type, state, role
/// `update` impacts `type`, because it may have `effect` on `state`.
relation impacts(Subject, Type, State, Effect); // update, type, state, effect
/// `state` may stand in `parent`, before or after the update.
relation stands_in(State, State); // state, parent

// (TRACE) A query traces the types of what it reads, and of all ancestors: `depends` has both.
traces(reader, type_of(state), state, role) <--
    depends(reader, state, role),
    if kind_of(state) == Kind::Element;

// (TRACE-BELOW) Reading a subtree or a value also traces every type that can stand inside.
traces(reader, node, state, role) <--
    for role in [Role::Subtree, Role::Value],
    traces(reader, parent, state, role),
    child(parent, node, _, _),
    if kind_of_type(node) == Kind::Element;

// (IMPACT) Removing, renaming or overwriting an element impacts its type.
impacts(writer, type_of(state), state, effect) <--
    for effect in [Effect::Removed, Effect::Renamed, Effect::Revalued],
    changes(writer, _, state, effect);

// (IMPACT-INSERT) An insertion impacts the type of the element that it goes into.
impacts(writer, type_of(parent), state, Effect::Added) <--
    changes(writer, _, state, Effect::Added),
    stands_in(state, parent),
    !changes(writer, _, parent, Effect::Added);

// (IMPACT-LEAF) Text and attributes have no types of their own, so they count for their element.
impacts(writer, type_of(parent), state, effect) <--
    for effect in [Effect::Removed, Effect::Renamed, Effect::Revalued],
    changes(writer, _, state, effect),
    if kind_of(state) != Kind::Element,
    stands_in(state, parent);

// (STANDS-IN) A node stands below those that steps, or the update's effects, came from.
stands_in(state, parent) <-- above(state, parent);
stands_in(state, parent) <-- changed_under(state, parent);

// (CONFLICT-BY-TYPE) One type in common is enough.
conflict(reader, writer, observed, role, changed, effect) <--
    impacts(writer, node, changed, effect),
    traces(reader, node, observed, role),
    pair(reader, writer);
