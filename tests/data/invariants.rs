//! What must never be derived. `tests/cases.rs` checks that `broken` stays empty.

/// The invariant that is named fails for `state`.
relation broken(Name, State); // invariant, state
/// `state` has a chain.
relation rooted(State); // state

// (ROOTED) Chains start at the roots.
rooted(root) <-- for root in [State::DOCUMENT, State::FOREIGN, State::FILES];
rooted(state) <-- rooted(parent), above(state, parent);
rooted(state) <-- rooted(parent), changed_under(state, parent);

// (HAS-CHAIN) A node of a document that is read or changed has a chain, or it could meet nothing.
broken(named("has-chain"), state) <-- depends(_, state, _), if !is_constructed(state), !rooted(state);
broken(named("has-chain"), state) <-- affects(_, state, _), !rooted(state);

// (FITS-SCHEMA) Steps follow only the edges of the widened schema.
broken(named("fits-schema"), state) <--
    above(state, parent),
    if !is_constructed(parent),
    !child(type_of(parent), type_of(state), _, _),
    !added_child(type_of(parent), type_of(state), _, _);

// (RESULT-IS-READ) No binding that yields a result is dropped.
broken(named("result-is-read"), state) <--
    query(subject, body),
    returns(body, state),
    if is_node(state),
    !depends(subject, state, Role::Subtree);

// (NEEDS-RETURNED) Only what an expression returns, or passes through, is needed of it.
broken(named("needs-returned"), state) <--
    needs(_, expr, state),
    if kind_of(state) != Kind::Gap,
    !returns(expr, state),
    !sifted_as(_, expr, _, state),
    !built_child(expr, state);
