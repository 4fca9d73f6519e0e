//! §3.1: the chains that one step reaches.
//!
//! A set of chains is a graph of states, and a state's chains are its ways up to the root. The
//! policy lives in `child_state`, which gives nothing for a chain beyond the bound k.

ascent::ascent_source! { axes:
    /// The parent of a node in `state` may be in `parent`.
    relation above(State, State); // state, parent
    /// `test` is applied to nodes on this side of the update.
    relation applied(Side, Test); // side, test
    /// Nodes of `type` may pass `test`: the paper's T.
    relation passes(Side, Test, Type); // side, test, type
    /// `child` may stand in `parent` and pass `test`.
    relation selects(Side, Test, Type, Type); // side, test, parent, child
    /// `expr` returns the nodes of `context` that pass `test`.
    relation self_step(Expr, Expr, Test); // expr, context, test
    /// `expr` returns the children or attributes of `context` that pass `test`.
    relation child_step(Expr, Expr, Test); // expr, context, test
    /// `expr` returns the parents of `context`.
    relation parent_step(Expr, Expr); // expr, context
    /// `expr` returns the siblings of `context` along `axis`.
    relation sibling_step(Expr, Expr, Axis); // expr, context, axis

    // (AXIS-SELF) The self axis only tests.
    self_step(expr, context, test) <-- step(expr, context, Axis::Itself, test);

    // (AXIS-CHILD) Children and attributes are one level down, and the test tells them apart.
    child_step(expr, context, test) <--
        for axis in [Axis::Child, Axis::Attribute],
        step(expr, context, axis, test);

    // (AXIS-DESCENDANT) The descendants are the children, their children, and so on, on both axes.
    child_step(expr, context, test), child_step(expr, expr, test) <--
        step(expr, context, Axis::Descendant, test);
    child_step(expr, expr, test) <-- step(expr, _, Axis::DescendantOrSelf, test);

    // (AXIS-DESCENDANT-OR-SELF) This axis starts with the context itself.
    passes_on(expr, context) <-- step(expr, context, Axis::DescendantOrSelf, _);

    // (AXIS-PARENT) The parent is one level up; a `self` step after it does the testing.
    parent_step(expr, context) <-- step(expr, context, Axis::Parent, _);

    // (AXIS-ANCESTOR) The ancestors are the parent, its parent, and so on.
    parent_step(expr, context), parent_step(expr, expr) <--
        step(expr, context, Axis::Ancestor, _);

    // (AXIS-ANCESTOR-OR-SELF) The same, starting with the context itself.
    passes_on(expr, context), parent_step(expr, expr) <--
        step(expr, context, Axis::AncestorOrSelf, _);

    // (AXIS-SIBLING) A sibling step goes up to the parent, and down again in one direction.
    sibling_step(expr, context, axis) <--
        for axis in [Axis::FollowingSibling, Axis::PrecedingSibling],
        step(expr, context, axis, _);

    // (TEST-APPLIED) Only the tests that steps use, or that Table 3 counts, are worked out.
    applied(side, test) <-- measure_tag(_, side, test);
    applied(side_of(expr), test) <-- step(expr, _, _, test);
    applied(side_of(expr), test) <-- child_step(expr, _, test);
    applied(side_of(expr), test) <-- self_step(expr, _, test);

    // (TEST) A type passes a test of its kind that one of its names fits.
    passes(side, test, node) <-- applied(side, test), known_type(node), if accepts(test, node);

    // (TEST-RENAMED) A renamed node keeps its type, which then passes the tests of its new name.
    passes(Side::After, test, node) <--
        added_name(node, name),
        applied(Side::After, test),
        if accepts_as(test, node, name);

    /// `expr` is a step that tests names.
    relation tests_name(Expr); // expr

    // (TEST-NAMED) Any test but `*` and those of a kind alone looks at a name.
    tests_name(expr) <-- child_step(expr, _, test), if name_in(test) != Name::ANY;
    tests_name(expr) <-- step(expr, _, _, test), if name_in(test) != Name::ANY;

    /// `test` is applied to the children of something.
    relation applied_below(Side, Test); // side, test

    // (TEST-BELOW) Child steps and sibling steps both pick among the children of a node.
    applied_below(side_of(expr), test) <-- child_step(expr, _, test);
    applied_below(side_of(expr), test) <-- sibling_step(expr, _, _), step(expr, _, _, test);

    // (SELECT) A step down picks the children that the schema allows and that pass its test.
    selects(side, test, parent, node) <--
        applied_below(side, test),
        passes(side, test, node),
        child(parent, node, _, _);

    // (SELECT-ADDED) After the update it also picks those that the update adds.
    selects(Side::After, test, parent, node) <--
        added_child(parent, node, _, _),
        passes(Side::After, test, node);

    // (STEPF) A step down extends each chain of its context by one type.
    returns(expr, state), flows(context, parent, expr, state), above(state, parent) <--
        child_step(expr, context, test),
        returns(context, parent),
        selects(side_of(expr), test, type_of(parent), node),
        if let Some(state) = child_state(expr, parent, node, name_in(test));

    /// `state`, which `context` returns, passes the test of `expr` and is then known as `named`.
    relation tested_as(Expr, Expr, State, State); // expr, context, state, named

    // (STEPF-SELF) A node that passes a name test has that name, even where its type is a wildcard.
    tested_as(expr, context, state, named) <--
        self_step(expr, context, test),
        returns(context, state),
        passes(side_of(expr), test, type_of(state)),
        if let Some(named) = with_name(state, name_in(test));

    /// `named` has the chains of `state`, with a narrower name at their end.
    relation narrower_name(State, State); // named, state

    // (STEPF-SELF-RESULT) A self step returns the nodes that pass.
    returns(expr, named), flows(context, state, expr, named) <--
        tested_as(expr, context, state, named);

    // (STEPF-SELF-NAME) Knowing a node's name changes nothing above it.
    narrower_name(named, state) <-- tested_as(_, _, state, named), if named != state;
    above(named, parent) <-- narrower_name(named, state), above(state, parent);

    /// `expr` goes up from `state`, which `context` returns.
    relation climbs(Expr, Expr, State); // expr, context, state

    // (STEPUH-START) Parent steps and sibling steps start by going up, which a document cannot.
    climbs(expr, context, state) <--
        parent_step(expr, context),
        returns(context, state),
        if kind_of(state) != Kind::Document;
    climbs(expr, context, state) <--
        sibling_step(expr, context, _),
        returns(context, state),
        if kind_of(state) != Kind::Attribute && kind_of(state) != Kind::Document;

    // (STEPUH-PARENT) A parent step drops the last type of each chain, and stays in its tree.
    returns(expr, parent), flows(context, state, expr, parent) <--
        climbs(expr, context, state),
        above(state, parent),
        parent_step(expr, context),
        if is_constructed(state) == is_constructed(parent);

    // (STEPUH-ROOT) The root is a document node, or the top of a tree of which less is known.
    returns(expr, state), flows(source, state, expr, state) <--
        topmost(expr, source),
        returns(source, state),
        if may_be_root(state);
}
