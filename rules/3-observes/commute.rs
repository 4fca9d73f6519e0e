//! When two updates commute.
//!
//! Each update is analysed as a query over the schema that the other widens. Its result is its
//! pending updates, so it depends on its targets, its conditions and what it copies. Writes that
//! can collide are one more role and effect each.

ascent::ascent_source! { commute:
    // (READS-TARGET) An update depends on which nodes its target returns.
    reads(expr, target, Role::Used) <-- targets(expr, target);

    // (READS-SOURCE) It depends on the whole of each tree that it copies.
    reads(expr, part, Role::Subtree) <-- targets(expr, _), content(expr, _, part);

    // (COLLIDE-CHILDREN) What is inserted first ends up in another place than what comes second.
    observes(subject, expr, parent, Role::Children) <--
        query(subject, _),
        fills(subject, expr, parent);

    // (COLLIDE-VALUE) The last value wins, and wipes out the children inserted before it.
    observes(subject, expr, state, Role::Overwritten) <--
        query(subject, _),
        hits(subject, expr, state),
        replace_value(expr, _, _);

    // (COLLIDE-NAME) The last name wins.
    observes(subject, expr, state, Role::Name) <-- query(subject, _), renames(subject, expr, state, _);

    // (COLLIDE-ATTRIBUTE) Of two new attributes with one name, only the first can be inserted.
    observes(subject, expr, state, Role::Overwritten) <--
        query(subject, _),
        lands(subject, expr, parent, source, _, _),
        if kind_of_type(source) == Kind::Attribute,
        inserted(subject, expr, state, source),
        changed_under(state, parent);

    // (COLLIDE-UNKNOWN) An update of which nothing is known may read anything too.
    observes(subject, expr, root, Role::Subtree) <--
        query(subject, _),
        unrestrained(subject, expr),
        starts_at(subject, start),
        returns(start, root);
}
