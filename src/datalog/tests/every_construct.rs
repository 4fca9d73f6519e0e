//! Every construct of the subset, for both ascent and the evaluator to read.

ascent::ascent_source! {
    /// A weighted, coloured graph.
    every_construct:

    /// An edge leads from `from`
    /// to `to`.
    relation edge(u32, u32); // from, to
    relation edge(u32, u32);
    relation paint(u32, Colour);
    // node, colour
    relation label(u32, Label); // node, label

    relation path(u32, u32); // from, to
    relation node(u32);
    relation on_cycle(u32);
    relation cyclic();
    relation acyclic();
    relation sink(u32, bool);
    relation apart(u32, u32);
    relation distance(u32, u32, u32);
    relation summary(u32, u32, u32, u32, usize);
    relation tinted(u32, Colour);
    relation even(u32);
    relation odd(u32);
    relation computed(u32, u32);
    relation compared(u32, u32, bool);
    relation named(u32, Label);

    // (BASE) An edge is a path.
    path(from, to), node(from), node(to) <-- edge(from, to);

    // Neither this line nor the blank one above is part of the intent.
    // (JOIN-2) Two paths that meet
    // are a path.
    path(from, to) <-- path(from, via), /* not /* linear */ */ path(via, to);

    node(0);
    on_cycle(x), cyclic() <-- path(x, y), if x == y;
    acyclic() <-- !cyclic();
    sink(x, true) <-- node(x), !edge(x, _);
    sink(x, false) <-- edge(x, _), cyclic();
    apart(x, y) <-- node(x), node(y), !path(x, y), !paint(next(*y), Colour::Red), if x != y;

    distance(x, y, 1) <-- edge(x, y);
    distance(x, z, next(*d)) <-- distance(x, y, d), edge(y, z), if *d < 4;

    // (SUMMARY) Each aggregator sums up the distances from a node.
    summary(x, least, most, total, ways) <--
        node(x),
        agg least = min(d) in distance(x, _, d),
        agg most = max(y) in distance(x, y, least),
        agg total = sum(d) in distance(x, _, d),
        agg ways = count() in distance(x, _, _);
    summary(x, 0, 0, total, ways) <--
        sink(x, true),
        agg total = sum(y) in edge(x, y),
        agg ways = count() in edge(_, _);

    tinted(x, colour) <-- on_cycle(x), for colour in [Colour::Red, Colour::Blue];
    tinted(y, colour) <--
        for colour in [Colour::Green, Colour::Blue],
        tinted(x, colour),
        edge(x, y);
    tinted(x, colour) <-- paint(x, colour), if *colour >= Colour::Green;

    even(x) <-- paint(x, Colour::Red);
    odd(y) <-- even(x), edge(x, y);
    even(y) <-- edge(x, y), odd(x), !sink(y, true);
    even(x) <-- node(x), odd(next(next(*x)));
    odd(x) <-- node(x), if let Some(y) = half(*x), even(y), odd(_);

    computed(x, 0) <-- edge(x, next(*x));
    computed(x, z) <-- node(x), let y = next(*x), computed(y, _), let z = add(y, 1_0);
    computed(x, y) <-- node(x), for step in [2, 3], let one = 1, let y = add(step, one), if y > *x;
    computed(x, y) <-- node(x), if *x != 0 && previous(*x) < 3, let y = previous(*x), even(y);

    compared(x, y, near) <--
        edge(x, y),
        let near = !(x <= y || 5 < *x) && (x > &1 || is_small(*y)) || x == y;

    named(x, label_of("a\"\u{e9}\n")) <-- label(x, name), if *name == label_of("b");
    named(x, name) <-- label(x, name), !label(next(*x), label_of("b"));
}
