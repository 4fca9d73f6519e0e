//! A new construct: a vendor's function that returns part of its argument.
//!
//! `acme:sample($items)`, with the prefix bound to `urn:acme`, stands for any function that picks
//! some of the items by their positions. Without these rules it is assumed to read anything.

/// `call` picks some of the items of `items`.
relation samples(Expr, Expr); // call, items

// (SAMPLE-CALL) The front end reports each call of a function that it does not know.
samples(call, items), understood(call) <--
    unknown_call(_, call, named("Q{urn:acme}sample"), 1, _),
    argument(call, 1, items);

// (SAMPLE-RETURN) The call may return any of the items.
passes_on(call, items) <-- samples(call, items);

// (SAMPLE-READ) Which ones it returns depends on how many there are, but not on what they hold.
reads(call, items, Role::Used) <-- samples(call, items);
