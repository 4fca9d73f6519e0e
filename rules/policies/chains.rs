//! `--policy chains`: the finite analysis of §5, one chain at a time.

// (K-CHAIN) A state knows its whole chain, in which no tag stands more than k times.
context_below(context, node, followed_by(context, node)) <--
    asked(context, node),
    bound(k),
    if occurrences(context, node) < k;
