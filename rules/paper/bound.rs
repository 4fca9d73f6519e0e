//! Table 3 and Theorem 5.1: the multiplicity k.

/// F(a, exp) is `n`.
relation f(Label, Exp, Count); // a, exp, n
/// R(exp) is `n`.
relation recursive_steps(Exp, Count); // exp, n
/// A step along `axis` may pass any number of nodes.
relation recursive(Axis); // axis
/// `exp` counts nothing.
relation leaf(Exp); // exp
/// The values of `exp` are the sums of those of its two parts.
relation sum_of(Exp, Exp, Exp); // exp, exp1, exp2
/// `exp` builds an element `b` around `exp1`, or renames `exp1` as `b`.
relation names(Exp, Label, Exp); // exp, b, exp1

// (CASES) The cases of Table 3. It has none for a bare variable, which its example counts as 0.
recursive(axis) <--
    for axis in [Axis::Descendant, Axis::DescendantOrSelf, Axis::Ancestor, Axis::AncestorOrSelf];
leaf(q) <-- empty(q);
leaf(q) <-- string(q);
leaf(q) <-- variable(q, _);
sum_of(q, q1, q2) <-- for_in(q, _, q1, q2);
sum_of(q, q1, q2) <-- let_be(q, _, q1, q2);
sum_of(exp, q, q0) <-- insert(exp, q, _, q0);
sum_of(exp, q0, q) <-- replace(exp, q0, q);
names(q, b, q1) <-- element(q, b, q1);
names(exp, b, q0) <-- rename(exp, q0, b);

// (F-ZERO) F is 0 for () and s, a recursive step, and a step whose test a does not pass.
f(a, q, 0) <-- leaf(q), sigma(a);
f(a, q, 0) <-- step(q, _, axis, _), recursive(axis), sigma(a);
f(a, q, 0) <-- step(q, _, _, φ), sigma(a), !t(a, φ);

// (F-ONE) It is 1 for any other step.
f(a, q, 1) <-- step(q, _, axis, φ), !recursive(axis), sigma(a), t(a, φ);

// (F-MAX) A sequence and an `if` have the greatest F of their parts.
f(a, q, greater(n1, n2)) <-- sequence(q, q1, q2), f(a, q1, n1), f(a, q2, n2);
f(a, q, greater(n0, greater(n1, n2))) <--
    if_then(q, q0, q1, q2), f(a, q0, n0), f(a, q1, n1), f(a, q2, n2);

// (F-SUM) for, let, delete, insert and replace have the sum.
f(a, exp, plus(n1, n2)) <-- sum_of(exp, exp1, exp2), f(a, exp1, n1), f(a, exp2, n2);
f(a, exp, n) <-- delete(exp, q0), f(a, q0, n);

// (F-NAME) A constructor and a rename add 1 for their own tag.
f(a, exp, n) <-- names(exp, b, exp1), f(a, exp1, n), if a != b;
f(a, exp, plus(1, n)) <-- names(exp, a, exp1), f(a, exp1, n);

// (R-ZERO) R is 0 for () and s, and for a step that is not recursive.
recursive_steps(q, 0) <-- leaf(q);
recursive_steps(q, 0) <-- step(q, _, axis, _), !recursive(axis);

// (R-ONE) It is 1 for a recursive step.
recursive_steps(q, 1) <-- step(q, _, axis, _), recursive(axis);

// (R-MAX) A sequence and an `if` have the greatest R of their parts.
recursive_steps(q, greater(n1, n2)) <--
    sequence(q, q1, q2), recursive_steps(q1, n1), recursive_steps(q2, n2);
recursive_steps(q, greater(n0, greater(n1, n2))) <--
    if_then(q, q0, q1, q2), recursive_steps(q0, n0), recursive_steps(q1, n1), recursive_steps(q2, n2);

// (R-SUM) All else has the sum. The table has no case for a constructor.
recursive_steps(exp, plus(n1, n2)) <--
    sum_of(exp, exp1, exp2), recursive_steps(exp1, n1), recursive_steps(exp2, n2);
recursive_steps(exp, n) <-- delete(exp, q0), recursive_steps(q0, n);
recursive_steps(exp, n) <-- names(exp, _, exp1), recursive_steps(exp1, n);

/// k_exp is `n`.
relation multiplicity(Exp, Count); // exp, n
/// The k that the pair needs, or the one expression.
relation needed_k(Count); // n
/// The k that is asked for instead. This is input.
relation given_k(Count); // n
/// C is the set of chains with at most `n` of each tag.
relation k(Count); // n

// (K-EXP) k_exp = max { F(a, exp) | a ∈ Σ } + R(exp)
multiplicity(exp, plus(most, n)) <-- recursive_steps(exp, n), agg most = max(any) in f(_, exp, any);

// (K-PAIR) Theorem 5.1: k = k_q + k_u
needed_k(plus(kq, ku)) <-- query(q), update(exp), multiplicity(q, kq), multiplicity(exp, ku);

// (K) An expression that is listed alone has its own k. With less than 1 there is no chain.
needed_k(kq) <-- query(q), !update(_), multiplicity(q, kq);
needed_k(ku) <-- update(exp), !query(_), multiplicity(exp, ku);
k(greater(n, 1)) <-- needed_k(n), !given_k(_);
k(n) <-- given_k(n);
