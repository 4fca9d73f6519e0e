//! Definition 4.1: a query and an update are independent if `conflict` has no row.
//!
//! confl(τ1, τ2) has a pair if a chain of τ1 is a prefix of one of τ2. It is kept as that prefix.

/// `c` is in the r of the whole query.
relation returned(Chain); // c
/// `c` is in its v.
relation used(Chain); // c
/// `c` is in its e.
relation built(Chain); // c
/// c:c1 is in the U of the whole update.
relation changed(Chain, Chain); // c, c1

// (WHOLE) Γ ⊢_C q : (r; v; e) and Γ ⊢_C u : U, for the initial Γ.
returned(c) <-- query(q), r(Env::INITIAL, q, c);
used(c) <-- query(q), v(Env::INITIAL, q, c);
built(c) <-- query(q), e(Env::INITIAL, q, c);
changed(c, c1) <-- update(exp), u(Env::INITIAL, exp, c, c1);

/// `c` is an update chain, read without its colon.
relation touched(Chain); // c
/// `c` is a prefix of a return chain.
relation prefix_of_r(Chain); // c
/// `c` is a prefix of a used chain.
relation prefix_of_v(Chain); // c
/// `c` is a prefix of an update chain.
relation prefix_of_u(Chain); // c

// (PREFIX) c ⪯ c.c′, where c′ may be empty.
touched(concat(c, c1)) <-- changed(c, c1);
prefix_of_r(c) <-- returned(c);
prefix_of_v(c) <-- used(c);
prefix_of_u(c) <-- touched(c);
prefix_of_r(c1) <-- prefix_of_r(c), if let Some(c1) = front(c);
prefix_of_v(c1) <-- prefix_of_v(c), if let Some(c1) = front(c);
prefix_of_u(c1) <-- prefix_of_u(c), if let Some(c1) = front(c);

/// `c` is the shorter of two chains that conflict.
relation conflict(Chain); // c

// (CONFL-R-U) confl(r, U): the update changes something inside a returned node.
conflict(c) <-- returned(c), prefix_of_u(c);

// (CONFL-U-R) confl(U, r): it changes a returned node, or an ancestor of one.
conflict(c) <-- touched(c), prefix_of_r(c);

// (CONFL-U-V) Correction 1: confl(U, v), which §5 relies on and Definition 4.1 lacks.
conflict(c) <-- touched(c), prefix_of_v(c);
