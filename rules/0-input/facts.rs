//! The input: a schema, expressions of the core language, and the pairs to decide.
//!
//! The front end fills these relations. Rules may add to them, and that is how a new construct
//! gets its meaning. A variable is the expression that it stands for, so there is no Γ.

ascent::ascent_source! { facts:
    // The schema (§2, §7). Attributes, text, comments and processing instructions have types too.

    /// Items may be of this type.
    relation known_type(Type); // type
    /// `child` may stand directly in `parent`. An `a` may precede a `b` if a's `first` is at most
    /// b's `last`: this is the order <_r.
    relation child(Type, Type, Rank, Rank); // parent, child, first, last
    /// Elements of this type may hold whitespace, but no other text.
    relation element_only(Type); // type
    /// After the update, `child` may also stand in `parent` with these ranks: `adds_child`, fed back.
    relation added_child(Type, Type, Rank, Rank); // parent, child, first, last
    /// After the update, nodes of `type` may also have `name`: `adds_name`, fed back.
    relation added_name(Type, Name); // type, name

    // What to analyse.

    /// The result of `subject` is that of `body`, and all of it is read.
    relation query(Subject, Expr); // subject, body
    /// `subject` applies the pending updates that `body` returns.
    relation update(Subject, Expr); // subject, body
    /// Whether `update` can change what `query` reads is asked.
    relation pair(Subject, Subject); // query, update
    /// The chains of `subject` are asked for.
    relation listed(Subject); // subject
    /// `subject` reaches a tree from outside, through the root `expr`.
    relation starts_at(Subject, Expr); // subject, expr

    // Queries.

    /// `expr` returns the one item `state`: a root, an atomic value, a function or a new node.
    relation constant(Expr, State); // expr, state
    /// `expr` is `left, right`.
    relation sequence(Expr, Expr, Expr); // expr, left, right
    /// `expr` is `context/axis::test`.
    relation step(Expr, Expr, Axis, Test); // expr, context, axis, test
    /// `expr` is `for variable in source return body`.
    relation for_each(Expr, Expr, Expr, Expr); // expr, variable, source, body
    /// `expr` returns what `value` does: it is a `let` variable, or adds reads to `value`.
    relation alias(Expr, Expr); // expr, value
    /// `expr` is `if (condition) then body else ()`, where a condition holds if it returns anything.
    relation guarded(Expr, Expr, Expr); // expr, condition, body
    /// `expr` is `wider`, a use of `variable`, at a place where `condition` is known to hold.
    relation narrowed(Expr, Expr, Expr, Expr); // expr, wider, variable, condition
    /// What `expr` returns depends on the items of `operand`, in `role`.
    relation reads(Expr, Expr, Role); // expr, operand, role
    /// `expr` keeps the items of `source` that satisfy `predicate`, which may be a position.
    relation filter(Expr, Expr, Expr); // expr, source, predicate
    /// `expr` is `left intersect right` or `left except right`.
    relation set_operation(Expr, SetOperator, Expr, Expr); // expr, operator, left, right
    /// `expr` returns those items of `source` that may be the root of their tree.
    relation topmost(Expr, Expr); // expr, source
    /// `expr` is `source`, with its states told apart by the types of `levels` ancestors.
    relation split_by_parent(Expr, Expr, Count); // expr, source, levels
    /// `expr` is `source`, with its states told apart by whether an ancestor passes `test`.
    relation split_by_ancestor(Expr, Expr, Test); // expr, source, test
    /// The items of `part` are copied, as the `index`th part, by the constructor or update `expr`.
    relation content(Expr, Count, Expr); // expr, index, part
    /// `expr` is a constructor that returns exactly one node, and no text node.
    relation single(Expr); // expr
    /// `expr` is a tree of unknown shape made from `source`, such as a modified copy.
    relation snapshot(Expr, Expr); // expr, source

    // Functions, maps and arrays.

    /// The items of `operand` are among those of `expr`: an argument, or the result of a call.
    relation receives(Expr, Expr); // expr, operand
    /// The function item that `expr` makes takes `arity` arguments and returns `body`.
    relation function(Expr, Count, Expr); // expr, arity, body
    /// `parameter` is the `index`th parameter of the function item that `function` makes.
    relation parameter(Expr, Count, Expr); // function, index, parameter
    /// `expr` calls the function items that `callee` returns.
    relation call(Expr, Expr, Count); // expr, callee, arity
    /// `argument` is the `index`th argument, from 1, of the dynamic or unknown call `expr`.
    relation argument(Expr, Count, Expr); // expr, index, argument
    /// The map or array that `expr` makes holds `value` under `key`.
    relation entry(Expr, Name, Expr); // expr, key, value
    /// `expr` is `source?key`.
    relation lookup(Expr, Expr, Name); // expr, source, key
    /// `expr`, in `subject`, calls a function that the front end does not know. Unless the call is
    /// `understood`, it stands for `anything`.
    relation unknown_call(Subject, Expr, Name, Count, Expr); // subject, expr, function, arity, anything
    /// Rules give the unknown call `expr` a meaning of their own.
    relation understood(Expr); // expr

    // Updates. The nodes that `insert` and `replace` bring are their `content`.

    /// `expr` is `delete nodes target`.
    relation delete(Expr, Expr); // expr, target
    /// `expr` is `insert nodes … position target`.
    relation insert(Expr, Position, Expr); // expr, position, target
    /// `expr` is `replace node target with …`.
    relation replace(Expr, Expr); // expr, target
    /// `expr` is `replace value of node target with …`, where the new value may be `empty`.
    relation replace_value(Expr, Expr, bool); // expr, target, empty
    /// `expr` is `rename node target as …`, with one name for elements and one for other nodes.
    relation rename(Expr, Expr, Name, Name); // expr, target, element_name, other_name
    /// `expr` is a call of `fn:put`, and `files` returns what it may overwrite.
    relation put(Expr, Expr); // expr, files
    /// `expr` is an update of which nothing is known.
    relation unknown_update(Expr); // expr

    // The shape of an expression, as Table 3 sees it.

    /// `measure` is that of the whole of `subject`.
    relation measured(Subject, Measure); // subject, measure
    /// On this side of the update, chains may have elements of the type `tag`.
    relation countable(Side, Type); // side, tag
    /// `measure` counts nothing.
    relation measure_zero(Measure); // measure
    /// `measure` is one step, constructor or new name, which fits the types that pass `test`.
    relation measure_tag(Measure, Side, Test); // measure, side, test
    /// `measure` is one step along a recursive axis.
    relation measure_recursion(Measure); // measure
    /// `measure` is `left` or `right`, as in a sequence.
    relation measure_either(Measure, Measure, Measure); // measure, left, right
    /// `measure` is `left` and then `right`, as in a `for`.
    relation measure_both(Measure, Measure, Measure); // measure, left, right
}
