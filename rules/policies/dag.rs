//! `--policy dag`: the CDAG of §6.1, which has one node for each type at each depth.

/// No k-chain has more elements than this.
relation deepest(Count); // depth

// (DAG-DEPTH) A chain with at most k of each tag is no longer than k times the number of tags.
deepest(times(k, types)) <-- bound(k), element_types(types);

// (DAG) A state knows its depth. Only elements are cut off, since nothing else has children.
context_below(context, node, deeper(context)) <--
    asked(context, node),
    deepest(most),
    if length(context) < most || kind_of_type(node) != Kind::Element;
