//! §2: a DTD, and the grammars of queries and updates. These relations are the input.
//!
//! The files of this folder are the calculus of *Type-Based Detection of XML Query-Update
//! Independence* as it stands, with four corrections. It is unsound for full XQuery. Read them in
//! this order: `language.rs`, `chains.rs`, `steps.rs`, `queries.rs`, `updates.rs`, `conflict.rs`,
//! `bound.rs`.

/// `a` is a tag of Σ.
relation sigma(Label); // a
/// `a` is s_d, the tag of the root.
relation start(Label); // a
/// α ⇒_d β: β occurs in the content model of α. Text is `Label::S`.
relation reaches(Label, Label); // α, β

/// `q` is the query.
relation query(Exp); // q
/// `exp` is the update.
relation update(Exp); // exp

/// `q` is `()`.
relation empty(Exp); // q
/// `q` is a string s.
relation string(Exp); // q
/// `q` is the variable `x`. The one free variable is `Var::ROOT`.
relation variable(Exp, Var); // q, x
/// `q` is `x/axis::φ`, where φ is a tag, `Label::S` for text(), `Label::NODE`, or `Label::STAR`.
relation step(Exp, Var, Axis, Label); // q, x, axis, φ
/// `q` is `<a>q1</a>`.
relation element(Exp, Label, Exp); // q, a, q1
/// `q` is `q1, q2`.
relation sequence(Exp, Exp, Exp); // q, q1, q2
/// `q` is `if q0 then q1 else q2`.
relation if_then(Exp, Exp, Exp, Exp); // q, q0, q1, q2
/// `q` is `for x in q1 return q2`.
relation for_in(Exp, Var, Exp, Exp); // q, x, q1, q2
/// `q` is `let x := q1 return q2`.
relation let_be(Exp, Var, Exp, Exp); // q, x, q1, q2

/// `exp` is `delete q0`.
relation delete(Exp, Exp); // exp, q0
/// `exp` is `rename q0 as b`.
relation rename(Exp, Exp, Label); // exp, q0, b
/// `exp` is `insert q pos q0`.
relation insert(Exp, Exp, Position, Exp); // exp, q, pos, q0
/// `exp` is `replace q0 with q`.
relation replace(Exp, Exp, Exp); // exp, q0, q

/// `qi` is one of the two sides of a sequence, or one of the two branches of an `if`.
relation branch(Exp, Exp); // q, qi
/// `part` stands directly in `exp`, and has the same variables.
relation part(Exp, Exp); // exp, part

// (GRAMMAR) Only the body of a `for` or a `let` has a variable more than its expression.
branch(q, q1), branch(q, q2) <-- sequence(q, q1, q2);
branch(q, q1), branch(q, q2), part(q, q0) <-- if_then(q, q0, q1, q2);
part(q, qi) <-- branch(q, qi);
part(q, q1) <-- element(q, _, q1);
part(q, q1) <-- for_in(q, _, q1, _);
part(q, q1) <-- let_be(q, _, q1, _);
part(exp, q0) <-- delete(exp, q0);
part(exp, q0) <-- rename(exp, q0, _);
part(exp, q), part(exp, q0) <-- insert(exp, q, _, q0);
part(exp, q), part(exp, q0) <-- replace(exp, q0, q);
