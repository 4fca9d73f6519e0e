//! Table 1: Γ ⊢_C q : (r; v; e). `env` is Γ.
//!
//! Our copy of the paper lacks the body of this table, so it is rebuilt from the prose of §3.2.
//! (EMPTY) derives nothing, and so needs no rule.

/// The judgement for `q` under `env` is asked for.
relation judged(Env, Exp); // env, q
/// `c` is in Γ(x). A string has the chain `Chain::S`.
relation gamma(Env, Var, Chain); // env, x, c
/// `c` is a return chain of `q`.
relation r(Env, Exp, Chain); // env, q, c
/// `c` is a used chain of `q`.
relation v(Env, Exp, Chain); // env, q, c
/// `c` is an element chain of `q`.
relation e(Env, Exp, Chain); // env, q, c

// (START) At first, Γ has just the free variable.
gamma(Env::INITIAL, Var::ROOT, Chain::EMPTY);
judged(Env::INITIAL, q) <-- query(q);
judged(Env::INITIAL, exp) <-- update(exp);
judged(env, q1) <-- judged(env, q), part(q, q1);

// (TEXT) A string is the element chain S.
e(env, q, Chain::S) <-- judged(env, q), string(q);

// (VAR) A variable returns what it holds. The grammar lacks this form, but the examples have it.
r(env, q, c) <-- judged(env, q), variable(q, x), gamma(env, x, c), if c != Chain::S;
e(env, q, Chain::S) <-- judged(env, q), variable(q, x), gamma(env, x, Chain::S);

// (CONC) (r1 ∪ r2; v1 ∪ v2; e1 ∪ e2)
r(env, q, c) <-- sequence(q, _, _), branch(q, qi), r(env, qi, c);
v(env, q, c) <-- sequence(q, _, _), branch(q, qi), v(env, qi, c);
e(env, q, c) <-- sequence(q, _, _), branch(q, qi), e(env, qi, c);

// (IF) (r1 ∪ r2; r0 ∪ v0 ∪ v1 ∪ v2; e1 ∪ e2)
r(env, q, c) <-- if_then(q, _, _, _), branch(q, qi), r(env, qi, c);
v(env, q, c) <-- if_then(q, q0, _, _), r(env, q0, c);
v(env, q, c) <-- if_then(q, _, _, _), part(q, qi), v(env, qi, c);
e(env, q, c) <-- if_then(q, _, _, _), branch(q, qi), e(env, qi, c);

/// The body `q2` of the `for` or `let` `q` is judged under `inner`, which is `env` and one variable.
relation body(Env, Exp, Env, Exp); // env, q, inner, q2
/// The `for` `q` binds its variable to `c` in `inner`.
relation each(Env, Exp, Chain, Env); // env, q, c, inner
/// The body of a `for` has a return or an element chain under `inner`.
relation yields(Env); // inner

// (SCOPE) A body has the variables of its expression.
judged(inner, q2) <-- body(_, _, inner, q2);
gamma(inner, y, c) <-- body(env, _, inner, _), gamma(env, y, c);

// (FOR) q2 is judged for each c in r1. Where it yields something, c and that v2 are used.
each(env, q, c, inner), body(env, q, inner, q2), gamma(inner, x, c) <--
    for_in(q, x, q1, q2), r(env, q1, c), let inner = bind(env, x, c);
r(env, q, c), yields(inner) <-- for_in(q, _, _, q2), body(env, q, inner, q2), r(inner, q2, c);
e(env, q, c), yields(inner) <-- for_in(q, _, _, q2), body(env, q, inner, q2), e(inner, q2, c);
v(env, q, c) <-- for_in(q, _, q1, _), v(env, q1, c);
v(env, q, c) <-- yields(inner), each(env, q, c, inner);
v(env, q, c) <-- yields(inner), body(env, q, inner, q2), v(inner, q2, c);

// (FOR-STRING) Correction 4: a string has no return chain, but the body runs for it too.
body(env, q, inner, q2), gamma(inner, x, c) <--
    for_in(q, x, q1, q2), e(env, q1, c), let inner = bind(env, x, c);

// (LET) q2 is judged once, where x has all of r1: (r2; r1 ∪ v1 ∪ v2; e2)
body(env, q, bind_all(env, x), q2) <-- judged(env, q), let_be(q, x, _, q2);
gamma(bind_all(env, x), x, c), v(env, q, c) <-- let_be(q, x, q1, _), r(env, q1, c);
gamma(bind_all(env, x), x, c) <-- let_be(_, x, q1, _), e(env, q1, c);
r(env, q, c) <-- let_be(q, _, _, q2), body(env, q, inner, q2), r(inner, q2, c);
e(env, q, c) <-- let_be(q, _, _, q2), body(env, q, inner, q2), e(inner, q2, c);
v(env, q, c) <-- let_be(q, _, q1, _), v(env, q1, c);
v(env, q, c) <-- let_be(q, _, _, q2), body(env, q, inner, q2), v(inner, q2, c);

/// The step `q` starts from `c`, which is in Γ(x).
relation from(Env, Exp, Chain, Axis, Label); // env, q, c, axis, φ
/// `axis` stays at or below its context node.
relation forward(Axis); // axis

// (STEP) A step starts from each chain of its variable.
from(env, q, c, axis, φ), asked(c, axis) <-- judged(env, q), step(q, x, axis, φ), gamma(env, x, c);
forward(axis) <-- for axis in [Axis::Itself, Axis::Child, Axis::Descendant, Axis::DescendantOrSelf];

// (STEPF) A forward step returns T_C(A_C(c, axis), φ).
r(env, q, c1) <-- from(env, q, c, axis, φ), forward(axis), a(c, axis, c1), t(last(c1), φ);

// (STEPUH) So does a step up or sideways, and it uses each c from which it reaches something.
r(env, q, c1), v(env, q, c) <--
    from(env, q, c, axis, φ), !forward(axis), a(c, axis, c1), t(last(c1), φ);

/// What `q` returns is copied, into an element or into the document.
relation copied(Exp); // q
/// `c` is a chain inside one of the trees that `q` returns, from that tree's top.
relation tree(Env, Exp, Chain); // env, q, c

// (TREE) e ∪ { α.c″ | c′.α ∈ r, c′.α.c″ ∈ C }
copied(q1) <-- element(_, _, q1);
descend(c) <-- copied(q), r(_, q, c);
tree(env, q, c) <-- copied(q), e(env, q, c);
tree(env, q, from_last(c, c1)) <-- copied(q), r(env, q, c), below(c, c1), if c1 != Chain::EMPTY;

// (ELT) (∅; r̄1 ∪ v1; { a.c | c is a chain inside what q1 returns })
v(env, q, c1) <-- element(q, _, q1), r(env, q1, c), below(c, c1);
v(env, q, c) <-- element(q, _, q1), v(env, q1, c);
e(env, q, concat(single(a), c)) <-- element(q, a, q1), tree(env, q1, c);

// (ELT-NODE) Correction 3: every node of a new tree has a chain, and not only its leaves.
e(env, q, single(a)) <-- judged(env, q), element(q, a, _);
