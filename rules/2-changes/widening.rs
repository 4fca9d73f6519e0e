//! How an update may leave the schema.
//!
//! `adds_child` and `adds_name` come back as `added_child` and `added_name`, and the query's
//! chains are inferred over that wider schema. A renamed node keeps its type, so a rename and an
//! insertion together need no further round.

ascent::ascent_source! { widening:
    /// `update` may put `child` into `parent` with these ranks, which the schema does not allow.
    relation adds_child(Subject, Type, Type, Rank, Rank); // update, parent, child, first, last
    /// The same, where the schema allows `child` in `parent`, but not in that order.
    relation adds_order(Subject, Type, Type, Rank, Rank); // update, parent, child, first, last
    /// `update` may give `name` to a node of `type`.
    relation adds_name(Subject, Type, Name); // update, type, name
    /// After `site`, the document may no longer fit the schema.
    relation leaves_schema(Subject, Expr); // update, site

    // (WIDEN-TOP) A node that does not fit where it lands becomes a possible child there.
    adds_child(subject, type_of(parent), novel_type(source), first, last), leaves_schema(subject, expr) <--
        lands(subject, expr, parent, source, first, last),
        !fits(type_of(parent), source, _, _, _);

    // (WIDEN-INSIDE) So does one inside a constructed node, in any position.
    adds_child(subject, type_of(parent), novel_type(source), Rank::LOWEST, highest),
    leaves_schema(subject, expr) <--
        lands_inside(subject, expr, parent, source),
        !fits(type_of(parent), source, _, _, _),
        let highest = highest_rank(type_of(parent));

    // (WIDEN-ORDER) A node that fits, but not between those ranks, breaks the order <_r.
    adds_order(subject, type_of(parent), node, first, last), leaves_schema(subject, expr) <--
        lands(subject, expr, parent, source, first, last),
        fits(type_of(parent), source, node, usual_first, usual_last),
        if kind_of_type(node) == Kind::Element && !(at_most(usual_first, first) && at_most(last, usual_last));

    /// In what `constructor` builds, a node made like `earlier` may precede one made like `later`.
    relation built_before(Expr, Type, Type); // constructor, earlier, later
    /// The `index`th part of `constructor` may bring several nodes.
    relation repeats(Expr, Count); // constructor, index
    /// `constructor` builds something that an update inserts.
    relation offered_constructor(Expr); // constructor

    // (BUILT-ORDER) A constructor's parts come in the order written, and a part's items in any.
    offered_constructor(constructor) <--
        offered(source),
        if let Some(constructor) = constructor_of(source);
    repeats(constructor, index) <--
        offered_constructor(constructor),
        content(constructor, index, part),
        !single(part),
        !at_most_one(part);
    built_before(constructor, earlier, later) <--
        offered_constructor(constructor),
        holds(constructor, index, earlier),
        holds(constructor, later_index, later),
        if index < later_index;
    built_before(constructor, earlier, later) <--
        repeats(constructor, index),
        holds(constructor, index, earlier),
        holds(constructor, index, later);

    // (WIDEN-BUILT-ORDER) Two children built in an order that <_r lacks may then stand anywhere.
    adds_order(subject, type_of(parent), node, Rank::LOWEST, highest),
    leaves_schema(subject, expr) <--
        inserted(subject, expr, parent, outer),
        if let Some(constructor) = constructor_of(outer),
        built_before(constructor, earlier, later),
        fits(type_of(parent), earlier, node, first, _),
        fits(type_of(parent), later, later_node, _, last),
        if kind_of_type(node) == Kind::Element && kind_of_type(later_node) == Kind::Element,
        if !at_most(first, last),
        let highest = highest_rank(type_of(parent));

    // (WIDEN-NAME) A renamed node's type gains the new name.
    adds_name(subject, type_of(state), name) <-- renames(subject, _, state, name);

    /// `update` may put an element in `state` where a default namespace is in scope.
    relation adopted(Subject, State); // update, state
    /// It may put one of `type` there, inside a copy.
    relation adopted_inside(Subject, Type); // update, type

    // (ADOPT) Only an element in a namespace can have a default one in scope.
    adopted(subject, state) <--
        inserted(subject, _, state, _),
        changed_under(state, parent),
        if may_be_in_namespace(type_of(parent));

    // (ADOPT-INSIDE) Its scope takes in the whole of the inserted tree.
    adopted(subject, state) <--
        adopted(subject, parent),
        changed_under(state, parent),
        inserted(subject, _, state, _);
    adopted_inside(subject, type_of(state)) <--
        adopted(subject, state),
        changes(subject, _, state, effect),
        if *effect == Effect::Copied;
    adopted_inside(subject, node) <-- adopted_inside(subject, parent), child(parent, node, _, _);

    // (WIDEN-NAMESPACE) BaseX moves an inserted element that has no namespace into the default one.
    adds_name(subject, type_of(state), name) <--
        adopted(subject, state),
        if let Some(name) = in_any_namespace(type_of(state));
    adds_name(subject, node, name) <--
        adopted_inside(subject, node),
        if let Some(name) = in_any_namespace(node);

    // The rest changes no verdict. It decides whether to say that later ones need a wider schema.

    // (LEAVES-BY-TEXT) Where only whitespace may stand, other text does not fit.
    leaves_schema(subject, expr) <--
        arrives(subject, expr, parent, source),
        if kind_of_type(source) == Kind::Text,
        element_only(type_of(parent));

    // (LEAVES-BY-NAMESPACE) A DTD that declares no default namespace allows none.
    leaves_schema(subject, expr) <--
        inserted(subject, expr, state, source),
        if is_constructor(source) && is_unqualified(type_of(state)),
        if may_have_namespace(name_of_type(source));
    leaves_schema(subject, expr) <--
        renames(subject, expr, state, name),
        if is_unqualified(type_of(state)) && may_have_namespace(name);

    // (LEAVES-UNKNOWN) An update of which nothing is known may do anything.
    leaves_schema(subject, expr) <-- unrestrained(subject, expr);

    /// Nodes of type `old` in `parent` may be given `name`.
    relation renamed_in(Subject, Expr, Type, Type, Name); // update, expr, parent, old, name
    /// In `parent`, the type `new` has that name, and may stand wherever `old` may.
    relation successor(Type, Type, Name, Type); // parent, old, name, new
    /// Whether `new` allows the content of `old` is asked.
    relation compared(Type, Type); // old, new
    /// `new` allows the child `node` wherever `old` does.
    relation keeps_child(Type, Type, Type); // old, new, node
    /// `new` does not allow all the content of `old`.
    relation loses_content(Type, Type); // old, new
    /// A node of type `old` in `parent` still fits the schema when it is given `name`.
    relation survives(Type, Type, Name); // parent, old, name

    // (RENAME-SUCCESSOR) A renamed node needs a type with its new name in the same place.
    renamed_in(subject, expr, type_of(parent), type_of(state), name) <--
        renames(subject, expr, state, name),
        above(state, parent);
    successor(parent, old, name, new), compared(old, new) <--
        renamed_in(_, _, parent, old, name),
        child(parent, new, new_first, new_last),
        if kind_of_type(new) == kind_of_type(old) && is_named(new, name),
        child(parent, node, first, last),
        if node == old && at_most(new_first, first) && at_most(last, new_last);

    // (RENAME-CONTENT) That type must allow all that the node may hold.
    keeps_child(old, new, node) <--
        compared(old, new),
        child(old, node, first, last),
        child(new, same, new_first, new_last),
        if same == node && at_most(new_first, first) && at_most(last, new_last);
    loses_content(old, new) <--
        compared(old, new),
        child(old, node, _, _),
        !keeps_child(old, new, node);
    loses_content(old, new) <-- compared(old, new), element_only(new), !element_only(old);
    survives(parent, old, name) <-- successor(parent, old, name, new), !loses_content(old, new);

    // (LEAVES-BY-NAME) Without such a type, the rename leaves the schema.
    leaves_schema(subject, expr) <--
        renamed_in(subject, expr, parent, old, name),
        !survives(parent, old, name);
}
