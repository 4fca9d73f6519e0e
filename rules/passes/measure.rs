//! Table 3's view of each form of the core language: what it counts, adds up, and takes the greatest of.
//!
//! These rules read the same facts as all others, with those that rules add. Their rows are numbered
//! into the measures of `facts.rs`, from which `bound.rs` computes k. An expression's measure is
//! the sum of its tags, its recursive steps, its `summand`s and its greatest `alternative`, or
//! else that of something that it `also_has`, if that is greater.

// Given, beside the facts of `facts.rs`.

/// The text of `expr` has `operand` in it.
relation written_in(Expr, Expr); // expr, operand
/// The step `expr` only tests what a recursive step reaches, or has another step count for it.
relation uncounted(Expr); // expr
/// `expr` may be in a cycle, but one that takes no steps beyond those of `first`.
relation closure(Expr, Expr); // expr, first

// Derived.

/// `expr` adds 1 to F, for each tag that passes `test`.
relation counts_tag(Expr, Test); // expr, test
/// `expr` adds 1 to R.
relation counts_recursion(Expr); // expr
/// `expr` goes on from `operand`, its `index`th part, and so adds to it.
relation summand(Expr, Count, Expr); // expr, index, operand
/// `expr` adds to the greatest of these.
relation alternative(Expr, Expr); // expr, operand
/// `expr` needs at least as much as `operand`.
relation also_has(Expr, Expr); // expr, operand
/// `expr` may be evaluated inside itself any number of times.
relation unbounded(Expr); // expr
/// A step along `axis` may pass any number of nodes.
relation recursive_axis(Axis); // axis

// (COUNT-STEP) A step goes on from its context, and counts as recursive, or else for its test.
recursive_axis(axis) <--
    for axis in [Axis::Descendant, Axis::DescendantOrSelf, Axis::Ancestor, Axis::AncestorOrSelf];
alternative(expr, context) <-- step(expr, context, _, _);
counts_recursion(expr) <-- step(expr, _, axis, _), recursive_axis(axis);
counts_tag(expr, test) <-- step(expr, _, axis, test), !recursive_axis(axis), !uncounted(expr);

// (COUNT-FOR) A body adds to its source, and to its condition, which narrows.
summand(expr, 1, source), summand(expr, 2, body) <-- for_each(expr, _, source, body);
summand(expr, 1, condition), summand(expr, 2, body) <-- guarded(expr, condition, body);
summand(expr, 1, left), summand(expr, 2, right) <-- set_operation(expr, _, left, right);

// (COUNT-ELEMENT) A constructed element and a new name count for their tags.
counts_tag(expr, elements(name_of_type(type_of(state)))) <--
    constant(expr, state),
    if is_constructor(type_of(state)) && kind_of(state) == Kind::Element;
counts_tag(expr, elements(name)) <-- rename(expr, _, name, _);

// (COUNT-UPDATE) Content adds to its constructor, or to the target that it is put at.
alternative(expr, part) <-- content(expr, _, part);
summand(expr, 1, target) <-- delete(expr, target);
summand(expr, 1, target) <-- insert(expr, _, target);
summand(expr, 1, target) <-- replace(expr, target);
summand(expr, 1, target) <-- replace_value(expr, target, _);
summand(expr, 1, target) <-- rename(expr, target, _, _);

// (COUNT-CALL) A function item may be handed to itself.
unbounded(expr) <-- call(expr, _, _), function(_, _, _);

/// `expr` takes from `operand`, by its text or by a rule.
relation takes_from(Expr, Expr); // expr, operand
/// The operands of `expr` are counted in another place, or not at all.
relation exempt(Expr); // expr
/// Rules may give `expr` operands that its text does not have.
relation open_to_rules(Expr); // expr

// (COUNT-ADDED) An added construct has the operands that rules give it.
open_to_rules(expr) <-- understood(expr);
open_to_rules(expr) <-- parameter(_, _, expr);
open_to_rules(expr) <-- returns(expr, _), if is_part(expr);
takes_from(expr, operand) <-- receives(expr, operand), if is_part(operand);
takes_from(expr, operand) <-- open_to_rules(expr), passes_on(expr, operand);
takes_from(expr, operand) <-- open_to_rules(expr), derives_from(expr, operand);
takes_from(expr, operand) <-- open_to_rules(expr), reads(expr, operand, _);
takes_from(expr, operand) <-- open_to_rules(expr), lookup(expr, operand, _);
takes_from(expr, operand) <-- open_to_rules(expr), entry(expr, _, operand);

// (COUNT-MOVE) One that moves to other nodes, though it is no `step`, counts as `//node()` does.
counts_recursion(expr), counts_tag(expr, any_node(Axis::Child)), alternative(expr, source) <--
    open_to_rules(expr),
    !step(expr, _, _, _),
    flows(source, from, expr, to),
    if source != expr && from != to && is_node(to);

// (COUNT-ONCE) A variable's source is counted by its loop, and a closure's cycle is not counted.
exempt(variable) <-- for_each(_, variable, _, _);
exempt(expr) <-- narrowed(expr, _, variable, _), for_each(_, variable, _, _), !open_to_rules(expr);
exempt(expr), also_has(expr, first) <-- closure(expr, first);
exempt(members) <-- lookup(members, all, _), receives(all, members), if is_part(members);

// (COUNT-REST) Anything else needs as much as its greediest operand, as a sequence does.
takes_from(expr, operand) <-- written_in(expr, operand);
also_has(expr, operand) <-- takes_from(expr, operand), !exempt(expr);
