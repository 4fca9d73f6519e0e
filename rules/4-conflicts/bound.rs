//! Table 3: how many times a tag must be allowed in a chain, for the bounded policies.
//!
//! Tags are counted by type, so a wildcard counts for every type that it can match.

ascent::ascent_source! { bound:
    /// Some measure counts the type `tag`.
    relation counted(Type); // tag
    /// The paper's F: `measure` may need `count` occurrences of `tag` in one chain.
    relation frequency(Measure, Type, Count); // measure, tag, count
    /// The paper's R: `measure` has `count` recursive steps in a row.
    relation recursions(Measure, Count); // measure, count
    /// The leaf `measure` fits the element type `tag`.
    relation tagged(Measure, Type); // measure, tag
    /// `measure` has no parts.
    relation measure_leaf(Measure); // measure
    /// The k of `subject`. A pair is analysed at the sum of its two.
    relation multiplicity(Subject, Count); // subject, k

    // (TAG) A step counts for each element type that passes its test.
    tagged(measure, tag), counted(tag) <--
        measure_tag(measure, side, test),
        passes(side, test, tag),
        countable(side, tag);

    // (COUNTED) The document is counted too, so that F has a value where no tag has one.
    counted(Type::DOCUMENT) <-- measured(_, _);

    // (LEAF) Steps and constants have no parts.
    measure_leaf(measure) <-- measure_zero(measure);
    measure_leaf(measure) <-- measure_tag(measure, _, _);
    measure_leaf(measure) <-- measure_recursion(measure);

    // (F-STEP) F is 1 for a step that is not recursive and fits the tag, and otherwise 0.
    frequency(measure, tag, 1) <-- tagged(measure, tag);
    frequency(measure, tag, 0) <-- measure_leaf(measure), counted(tag), !tagged(measure, tag);

    // (F-MAX) Alternatives need as many as the greediest.
    frequency(measure, tag, greater(first, second)) <--
        measure_either(measure, left, right),
        frequency(left, tag, first),
        frequency(right, tag, second);

    // (F-SUM) What goes on from another expression's result adds to it.
    frequency(measure, tag, plus(first, second)) <--
        measure_both(measure, left, right),
        frequency(left, tag, first),
        frequency(right, tag, second);

    // (R-STEP) R is 1 for a recursive step, and otherwise 0.
    recursions(measure, 1) <-- measure_recursion(measure);
    recursions(measure, 0) <-- measure_leaf(measure), !measure_recursion(measure);

    // (R-MAX) Alternatives need as many as the greediest.
    recursions(measure, greater(first, second)) <--
        measure_either(measure, left, right),
        recursions(left, first),
        recursions(right, second);

    // (R-SUM) What goes on from another expression's result adds to it.
    recursions(measure, plus(first, second)) <--
        measure_both(measure, left, right),
        recursions(left, first),
        recursions(right, second);

    // (K) k is the greatest F over all tags, plus R.
    multiplicity(subject, plus(most, recursive)) <--
        measured(subject, measure),
        recursions(measure, recursive),
        agg most = max(any) in frequency(measure, _, any);
}
