//! `--policy graph`: the infinite analysis of §4, as a graph that may have cycles. It needs no k.

// (GRAPH) A state knows nothing of its chain, so every child is allowed.
context_below(context, node, context) <-- asked(context, node);
