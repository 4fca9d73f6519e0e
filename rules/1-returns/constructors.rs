//! (ELT): the trees that constructors build, and steps inside them.
//!
//! Each constructor has a type of its own. A copy keeps its original's type and its edges, so
//! whatever is later read of the copy is read of the original, and nothing else is.

ascent::ascent_source! { constructors:
    /// What `expr` builds or inserts may have a node of `type` in its `index`th part.
    relation holds(Expr, Count, Type); // expr, index, type
    /// `step` goes from the item `state` of `context` to the children of the constructed `parent`.
    relation enters(Expr, Expr, Expr, State, State, Test); // constructor, step, context, state, parent, test
    /// Some step looks at the content `part` of `constructor`.
    relation opened(Expr, Expr); // constructor, part
    /// `copy` is a child of what `constructor` builds.
    relation built_child(Expr, State); // constructor, copy
    /// `copy` is a copy of a node in `original`.
    relation copy_of(State, State); // copy, original

    // (ELT) A constructor holds a copy of each node of its content, and text for each atomic value.
    holds(expr, index, copied_type(state)) <-- content(expr, index, part), returns(part, state);

    // (ELT-DOWN) A step down from a constructed node looks at its constructor's content.
    enters(constructor, expr, context, state, state, test) <--
        child_step(expr, context, test),
        returns(context, state),
        if let Some(constructor) = constructor_of(type_of(state));

    // (ELT-SIDEWAYS) So does a sibling step below one, in no particular order.
    enters(constructor, expr, context, state, parent, test) <--
        climbs(expr, context, state),
        above(state, parent),
        if let Some(constructor) = constructor_of(type_of(parent)),
        sibling_step(expr, context, _),
        step(expr, _, _, test);

    // (ELT-COPY) The content is copied only when something looks at it.
    opened(constructor, part) <-- enters(constructor, _, _, _, _, _), content(constructor, _, part);
    built_child(constructor, copy), copy_of(copy, original), flows(part, original, constructor, copy) <--
        opened(constructor, part),
        returns(part, original),
        if let Some(copy) = copy_state(constructor, original);

    // (ELT-ORIGIN) A copy has the chains of its original, as well as those in the new tree.
    above(copy, parent) <-- copy_of(copy, original), above(original, parent);

    // (ELT-CHILD) The step returns the copies that pass its test.
    returns(expr, copy), above(copy, parent),
    flows(context, state, expr, copy), flows(constructor, copy, expr, copy) <--
        enters(constructor, expr, context, state, parent, test),
        built_child(constructor, copy),
        passes(side_of(expr), test, type_of(copy));
}
