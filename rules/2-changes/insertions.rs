//! Table 2: where the nodes of an insertion or replacement land.
//!
//! A new node takes a type that the schema has for its name in that place. Where there is none,
//! it gets a type of its own, by which `widening.rs` extends the schema.

ascent::ascent_source! { insertions:
    /// `expr` puts its content into `parent`, between these ranks.
    relation receives_content(Subject, Expr, State, Rank, Rank); // update, expr, parent, first, last
    /// `expr` puts its content next to, or in the place of, a `node` with these ranks in `parent`.
    relation beside(Subject, Expr, State, Rank, Rank); // update, expr, parent, first, last
    /// `expr` places its content by the position of its target.
    relation placed_by_target(Expr); // expr
    /// `node` may stand in `parent` with these ranks: `child`, for the types that updates hit.
    relation target_rank(Type, Type, Rank, Rank); // parent, node, first, last
    /// An update places something next to nodes of this type.
    relation neighbour(Type); // type

    /// `expr` inserts into `parent` at `position`.
    relation inserts_into(Subject, Expr, State, Position); // update, expr, parent, position

    // (INTO) Inserting into what can have no children is an error.
    inserts_into(subject, expr, parent, position) <--
        insert(expr, position, _),
        hits(subject, expr, parent),
        if kind_of(parent) == Kind::Element || kind_of(parent) == Kind::Document;

    // (INSERT-1) Nodes inserted into the target become its children: anywhere, first or last.
    receives_content(subject, expr, parent, Rank::LOWEST, highest) <--
        inserts_into(subject, expr, parent, Position::Into),
        let highest = highest_rank(type_of(parent));
    receives_content(subject, expr, parent, Rank::LOWEST, Rank::LOWEST) <--
        inserts_into(subject, expr, parent, Position::First);
    receives_content(subject, expr, parent, highest, highest) <--
        inserts_into(subject, expr, parent, Position::Last),
        let highest = highest_rank(type_of(parent));

    // (BESIDE) Other insertions and replacements go by the target's place in its parent.
    placed_by_target(expr) <--
        for position in [Position::Before, Position::After],
        insert(expr, position, _);
    placed_by_target(expr) <-- replace(expr, _);
    neighbour(type_of(state)) <-- placed_by_target(expr), hits(_, expr, state);
    target_rank(parent, node, first, last) <-- neighbour(node), child(parent, node, first, last);
    beside(subject, expr, parent, first, last) <--
        placed_by_target(expr),
        hits(subject, expr, state),
        above(state, parent),
        target_rank(type_of(parent), type_of(state), first, last);

    // (INSERT-2) Nodes inserted before or after the target become children of its parent.
    receives_content(subject, expr, parent, lower_rank(first, last), last) <--
        insert(expr, Position::Before, _),
        beside(subject, expr, parent, first, last);
    receives_content(subject, expr, parent, first, higher_rank(first, last)) <--
        insert(expr, Position::After, _),
        beside(subject, expr, parent, first, last);

    // (REPLACE-PARENT) A replacement hangs from the target's parent, not from the target.
    receives_content(subject, expr, parent, first, last) <--
        keeps_apart(expr),
        beside(subject, expr, parent, first, last);
    receives_content(subject, expr, parent, lower_rank(first, last), higher_rank(first, last)) <--
        replace(expr, _),
        !keeps_apart(expr),
        beside(subject, expr, parent, first, last);

    /// `expr` puts a node made like `source` into `parent`, between these ranks.
    relation lands(Subject, Expr, State, Type, Rank, Rank); // update, expr, parent, source, first, last
    /// `expr` puts the node of `constructor` into `parent`, whose own constructor gives it its place.
    relation lands_inside(Subject, Expr, State, Type); // update, expr, parent, source
    /// `expr` puts a node made like `source` into `parent`.
    relation arrives(Subject, Expr, State, Type); // update, expr, parent, source
    /// Something made like `source` may be inserted somewhere.
    relation offered(Type); // source
    /// In `parent`, a node made like `source` is of the schema's type `node`, with these ranks.
    relation fits(Type, Type, Type, Rank, Rank); // parent, source, node, first, last
    /// A node that `expr` makes like `source` may be new in `state`.
    relation inserted(Subject, Expr, State, Type); // update, expr, state, source

    // (LAND) Each node of the content lands in that place, but no document in an element.
    lands(subject, expr, parent, source, first, last) <--
        receives_content(subject, expr, parent, first, last),
        holds(expr, _, source),
        if kind_of_type(source) != Kind::Function,
        if kind_of_type(source) != Kind::Document || kind_of(parent) != Kind::Element;

    // (OFFER) What an update brings, and all inside the constructors among it, needs a type.
    offered(source) <-- applies(_, expr), holds(expr, _, source);
    offered(Type::TEXT) <-- replace_value(_, _, _);
    offered(source) <--
        offered(outer),
        if let Some(constructor) = constructor_of(outer),
        holds(constructor, _, source);

    // (FIT) A copy fits where its type may stand, and a constructed node where its name may.
    fits(parent, source, node, first, last) <--
        offered(source),
        known_type(node),
        if may_stand_for(node, source),
        child(parent, node, first, last);

    // (ARRIVE) Nodes arrive at the top of the inserted tree, and inside it.
    arrives(subject, expr, parent, source) <-- lands(subject, expr, parent, source, _, _);
    arrives(subject, expr, parent, source) <-- lands_inside(subject, expr, parent, source);

    // (INSERT-FIT) A node that fits extends its parent's chains by the schema's type.
    inserted(subject, expr, state, source), changed_under(state, parent) <--
        arrives(subject, expr, parent, source),
        fits(type_of(parent), source, node, _, _),
        if let Some(state) = inserted_state(expr, parent, node, source);

    // (INSERT-MISFIT) Any other extends them by a type that is new there.
    inserted(subject, expr, state, source), changed_under(state, parent) <--
        arrives(subject, expr, parent, source),
        !fits(type_of(parent), source, _, _, _),
        if let Some(state) = inserted_state(expr, parent, novel_type(source), source);

    // (INSERT-DEEP) The content of a constructed node arrives below it.
    lands_inside(subject, expr, state, source) <--
        inserted(subject, expr, state, outer),
        if let Some(constructor) = constructor_of(outer),
        holds(constructor, _, source);

    // (ADD) Every node of an inserted tree is new, not only its leaves.
    changes(subject, expr, state, Effect::Added) <-- inserted(subject, expr, state, _);

    // (ADD-COPY) A copied element brings whatever its type allows below it.
    changes(subject, expr, state, Effect::Copied) <--
        inserted(subject, expr, state, source),
        if kind_of(state) == Kind::Element && !is_constructor(source);

    // (REBIND-INSERTED) A new attribute may bring a namespace into scope on its element.
    changes(subject, expr, parent, Effect::Rebound) <--
        lands(subject, expr, parent, source, _, _),
        if kind_of_type(source) == Kind::Attribute && may_have_namespace(name_of_type(source));

    /// `expr` adds children, not attributes, to `parent`, at a place that no other node marks.
    relation fills(Subject, Expr, State); // update, expr, parent

    // (FILL) An insertion shares the list of children with any other there; documents have no order.
    fills(subject, expr, parent) <--
        insert(expr, _, _),
        lands(subject, expr, parent, source, _, _),
        if kind_of_type(source) != Kind::Attribute && kind_of_type(source) != Kind::Document;
    changes(subject, expr, parent, Effect::Filled) <-- fills(subject, expr, parent);
}
