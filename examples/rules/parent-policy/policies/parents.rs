//! A fourth policy: a state knows the types of its node and of that node's parent.
//!
//! No chain is cut off, so it needs no k. It keeps apart more than `graph` does, where only the
//! step that reaches a node and its type make a state.

// (PARENTS) A child keeps the last type of its parent's context, and adds its own.
context_below(context, node, followed_by(last_types(context, 1), node)) <-- asked(context, node);
