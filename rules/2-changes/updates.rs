//! Table 2: what an update may change.
//!
//! The trees that (INSERT-1), (INSERT-2) and (REPLACE) bring are followed in `insertions.rs`.

ascent::ascent_source! { updates:
    /// `update` may apply the pending update of `expr`.
    relation applies(Subject, Expr); // update, expr
    /// `update` may apply `expr` to a node of a document, whose chain ends in `state`.
    relation hits(Subject, Expr, State); // update, expr, state
    /// At `site`, `update` may have `effect` on a node whose chain ends in `state`.
    relation changes(Subject, Expr, State, Effect); // update, site, state, effect
    /// Like `above`, for the states that only an update's effects reach, and no step starts from.
    relation changed_under(State, State); // state, parent

    // (APPLY) The pending updates that reach the result are applied.
    applies(subject, expr) <--
        update(subject, body),
        returns(body, state),
        if let Some(expr) = update_of(state);

    // (HIT) Updating a constructed node changes no document.
    hits(subject, expr, state) <--
        applies(subject, expr),
        targets(expr, target),
        returns(target, state),
        if !is_constructed(state);

    // (DELETE) Each node that the target returns may be removed, unless it is a document.
    changes(subject, expr, state, Effect::Removed) <--
        delete(expr, _),
        hits(subject, expr, state),
        if kind_of(state) != Kind::Document;

    // (REPLACE) A replaced node is removed too.
    changes(subject, expr, state, Effect::Removed) <-- replace(expr, _), hits(subject, expr, state);

    /// `expr` leaves a node that is no text in the place of each one that it removes.
    relation keeps_apart(Expr); // expr

    // (KEEP-APART) A replacement by one new element leaves no gap.
    keeps_apart(expr) <-- replace(expr, _), content(expr, _, part), single(part);

    // (MERGE) Removing a node may join the text on its two sides.
    changes(subject, expr, text, Effect::Merged), changed_under(text, parent) <--
        closes_gap(subject, expr, parent),
        may_hold_text(type_of(parent)),
        if let Some(text) = child_state(expr, parent, Type::TEXT, Name::ANY);

    /// `expr` may take a child out from between two others of `parent`.
    relation closes_gap(Subject, Expr, State); // update, expr, parent
    /// Nodes of this type may have text children, if only whitespace.
    relation may_hold_text(Type); // type
    /// `expr` takes the nodes that it hits out of their parents.
    relation detaches(Expr); // expr

    // (GAP) Attributes stand between nothing, and text never stands between two texts.
    detaches(expr) <-- delete(expr, _);
    detaches(expr) <-- replace(expr, _), !keeps_apart(expr);
    closes_gap(subject, expr, parent) <--
        detaches(expr),
        hits(subject, expr, state),
        if kind_of(state) != Kind::Attribute && kind_of(state) != Kind::Text,
        above(state, parent);

    // (HOLDS-TEXT) Only an empty element can hold no text at all.
    may_hold_text(parent) <-- child(parent, Type::TEXT, _, _);

    /// `expr` may give `name` to a node whose chain ends in `state`.
    relation renames(Subject, Expr, State, Name); // update, expr, state, name

    // (RENAME) The target gets another name, and keeps its children.
    renames(subject, expr, state, name) <--
        rename(expr, _, name, _),
        hits(subject, expr, state),
        if kind_of(state) == Kind::Element;
    renames(subject, expr, state, name) <--
        rename(expr, _, _, name),
        hits(subject, expr, state),
        if kind_of(state) == Kind::Attribute || kind_of(state) == Kind::Instruction;
    changes(subject, expr, state, Effect::Renamed) <-- renames(subject, expr, state, _);

    // (REBIND-ELEMENT) An element's new name may bring a namespace into scope.
    changes(subject, expr, state, Effect::Rebound) <--
        renames(subject, expr, state, _),
        if kind_of(state) == Kind::Element;

    // (REBIND-ATTRIBUTE) An attribute's may do so on its element.
    changes(subject, expr, parent, Effect::Rebound) <--
        renames(subject, expr, state, name),
        if kind_of(state) == Kind::Attribute && may_have_namespace(name),
        above(state, parent);

    // (REVALUE) Replacing a value gives the target another one.
    changes(subject, expr, state, Effect::Revalued) <--
        replace_value(expr, _, _),
        hits(subject, expr, state);

    // (REVALUE-CHILDREN) An element loses all its children by it.
    changes(subject, expr, state, Effect::Removed), changed_under(state, parent) <--
        replace_value(expr, _, _),
        hits(subject, expr, parent),
        child(type_of(parent), node, _, _),
        if kind_of_type(node) != Kind::Attribute,
        if let Some(state) = child_state(expr, parent, node, Name::ANY);

    // (REVALUE-TEXT) It gets a text node instead.
    lands(subject, expr, parent, Type::TEXT, Rank::LOWEST, highest) <--
        replace_value(expr, _, _),
        hits(subject, expr, parent),
        if kind_of(parent) == Kind::Element,
        let highest = highest_rank(type_of(parent));

    // (REVALUE-EMPTY) A text node whose value becomes empty disappears.
    changes(subject, expr, state, Effect::Removed) <--
        replace_value(expr, _, true),
        hits(subject, expr, state),
        if kind_of(state) == Kind::Text;

    // (PUT) `fn:put` may replace whatever is read from a file.
    changes(subject, expr, files, Effect::Removed) <-- put(expr, _), hits(subject, expr, files);

    /// At `site`, `update` may do anything at all.
    relation unrestrained(Subject, Expr); // update, site

    // (UNKNOWN-UPDATE) An update that calls an unknown function may change anything in any tree.
    unrestrained(subject, expr) <-- assumed(subject, expr, _), update(subject, _);
    unrestrained(subject, expr) <-- unknown_update(expr), applies(subject, expr);
    changes(subject, expr, root, Effect::Anything) <--
        unrestrained(subject, expr),
        starts_at(subject, start),
        returns(start, root);
}
