//! `copy … modify`: a modified copy is read only where it is read later.
//!
//! The front end gives two readings of it. One is a plain copy that depends on the changes. The other
//! is a tree of any shape that depends on all of its source. The second is needed only if a step could
//! select a node that the changes bring or rename, since all else in the copy is in the original too.

ascent::ascent_source! { copies:
    /// What `holder` builds is changed by the pending updates of `changes`. The `narrowed` use
    /// `unknown` stands for the result as a tree of any shape.
    relation modified_copy(Expr, Expr, Expr); // unknown, holder, changes
    /// The nodes in `state` may be part of that copy.
    relation in_copy(Expr, State); // unknown, state
    /// The update `expr` is applied to it.
    relation edits_copy(Expr, Expr); // unknown, expr
    /// A step along `axis` applies `test` from a node of it.
    relation probes_copy(Expr, Axis, Test); // unknown, axis, test
    /// The plain copy does not tell all that is seen of it.
    relation copy_exposed(Expr); // unknown
    /// The items of `expr` may end up in a document.
    relation stored_part(Expr); // expr

    // (COPY-TREE) The copy is all that is below its holder, also where it is copied again.
    narrowed_otherwise(unknown) <-- modified_copy(unknown, _, _);
    in_copy(unknown, state) <-- modified_copy(unknown, holder, _), constant(holder, state);
    in_copy(unknown, state) <-- in_copy(unknown, parent), above(state, parent);

    // (COPY-EDITS) The changes are the pending updates of the `modify` clause.
    edits_copy(unknown, expr) <--
        modified_copy(unknown, _, pending),
        returns(pending, state),
        if let Some(expr) = update_of(state);

    // (COPY-PROBES) Any step from one of its nodes may meet them, but for that from the holder.
    probes_copy(unknown, axis, test) <--
        in_copy(unknown, state),
        returns(context, state),
        step(_, context, axis, test),
        !modified_copy(unknown, context, _);

    // (EXPOSE-UNKNOWN) Whatever else the clause returns comes from code that may change anything.
    copy_exposed(unknown) <--
        modified_copy(unknown, _, pending),
        returns(pending, state),
        if kind_of(state) != Kind::Pending;
    copy_exposed(unknown) <-- edits_copy(unknown, expr), unknown_update(expr);

    // (EXPOSE-NEW) A step down or sideways may select a new node.
    copy_exposed(unknown) <--
        edits_copy(unknown, expr),
        holds(expr, _, source),
        probes_copy(unknown, axis, test),
        if *axis != Axis::Itself && *axis != Axis::Parent && may_select(test, source);

    // (EXPOSE-NAME) A name test may select a node by its new name.
    copy_exposed(unknown) <--
        edits_copy(unknown, expr),
        rename(expr, _, element_name, other_name),
        probes_copy(unknown, _, test),
        if name_in(test) != Name::ANY,
        if may_equal(name_in(test), element_name) || may_equal(name_in(test), other_name);

    // (EXPOSE-TEXT) A new value may put text where the schema has none.
    copy_exposed(unknown) <--
        edits_copy(unknown, expr),
        replace_value(expr, target, _),
        returns(target, state),
        if kind_of(state) == Kind::Element && !takes_text(type_of(state));

    // (EXPOSE-STORED) A copy that is inserted somewhere need not fit the type of its original.
    stored_part(part) <-- modified_copy(_, _, _), targets(expr, _), content(expr, _, part);
    stored_part(inner) <--
        stored_part(part),
        returns(part, state),
        if let Some(constructor) = constructor_of(type_of(state)),
        content(constructor, _, inner);
    copy_exposed(unknown) <-- stored_part(part), returns(part, state), in_copy(unknown, state);

    // (EXPOSED) Then the copy may be any tree, and depends on all of its source.
    passes_on(unknown, tree) <-- copy_exposed(unknown), narrowed(unknown, tree, _, _);
}
