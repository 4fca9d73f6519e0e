//! Table 2: Γ ⊢_C u : U.

/// c:c1 is in the U of `exp`.
relation u(Env, Exp, Chain, Chain); // env, exp, c, c1

// (SOURCE) An insertion and a replacement copy their source.
copied(q) <-- insert(_, q, _, _);
copied(q) <-- replace(_, _, q);

// (INSERT-1) { c:c′ | c ∈ r0, c′ is a chain inside what q returns }
u(env, exp, c, c1) <--
    for pos in [Position::Into, Position::First, Position::Last],
    insert(exp, q, pos, q0), r(env, q0, c), tree(env, q, c1);

// (INSERT-2) { c:c′ | c.α ∈ r0, c′ is a chain inside what q returns }
u(env, exp, c, c1) <--
    for pos in [Position::Before, Position::After],
    insert(exp, q, pos, q0), r(env, q0, c0), if let Some(c) = front(c0), tree(env, q, c1);

// (DELETE) { c:α | c.α ∈ r0 }
u(env, exp, c, single(last(c0))) <-- delete(exp, q0), r(env, q0, c0), if let Some(c) = front(c0);

// (RENAME) { c:α | c.α ∈ r0 } ∪ { c:b | c.α ∈ r0 }
u(env, exp, c, single(last(c0))), u(env, exp, c, single(b)) <--
    rename(exp, q0, b), r(env, q0, c0), if let Some(c) = front(c0);

// (REPLACE) As (DELETE) and (INSERT-2). Correction 2: element chains hang from the parent too.
u(env, exp, c, single(last(c0))) <-- replace(exp, q0, _), r(env, q0, c0), if let Some(c) = front(c0);
u(env, exp, c, c1) <--
    replace(exp, q0, q), r(env, q0, c0), if let Some(c) = front(c0), tree(env, q, c1);

// (COMPOSE) Not printed: a sequence, an `if`, a `for` and a `let` have the U of their parts.
u(env, exp, c, c1) <-- branch(exp, part), u(env, part, c, c1);
u(env, exp, c, c1) <-- body(env, exp, inner, part), u(inner, part, c, c1);
