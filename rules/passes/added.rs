//! What the lowering would have given a construct that a rule adds.
//!
//! The front end spells a construct out before it writes its facts. A rule that derives such a fact
//! writes only what it means, and these rules spell out the rest. They read the rows of a finished
//! run. A row of `more_step` is one more row of `step`, and so on, with which that run is made
//! again, until there are no more.

/// Rules give `expr` its meaning: it is an understood call, or was made by `part_of`.
relation added(Expr); // expr
/// What the rules say of `call` is to be said of `inner`, which `call` then stands around.
relation set_apart(Expr, Expr); // call, inner
/// `expr` is added, and keeps its facts.
relation settled(Expr); // expr

// (ADDED) Whatever returns items or is given a form may be a part.
added(expr) <-- understood(expr);
added(expr) <-- derives_from(expr, _), if is_part(expr);
added(expr) <-- passes_on(expr, _), if is_part(expr);
added(expr) <-- reads(expr, _, _), if is_part(expr);
added(expr) <-- content(expr, _, _), if is_part(expr);
added(expr) <-- lookup(expr, _, _), if is_part(expr);
added(expr) <-- entry(expr, _, _), if is_part(expr);
added(expr) <-- function(expr, _, _), if is_part(expr);
added(expr) <-- filter(expr, _, _), if is_part(expr);
added(expr) <-- snapshot(expr, _), if is_part(expr);
settled(expr) <-- added(expr), !set_apart(expr, _);

// Calls that need an expression around them.

/// The added `expr` takes items from `source`.
relation draws_on(Expr, Expr); // expr, source
/// The added `expr` returns an item of its own.
relation originates(Expr); // expr
/// Not every item of `call` comes from a step.
relation not_only_steps(Expr); // call
/// `call` needs a variable by one of its forms, and not by another.
relation mixed(Expr); // call
/// A step of `call` goes along an axis that leaves its test to a `self` step.
relation untested(Expr); // call

// (ADDED-SOURCES) One call may have been given several forms.
draws_on(expr, source) <-- added(expr), step(expr, source, _, _);
draws_on(expr, source) <-- added(expr), passes_on(expr, source);
draws_on(expr, source) <-- added(expr), flows(source, _, expr, _), if source != expr;
originates(expr) <-- added(expr), returns(expr, state), !flows(_, _, expr, state);
not_only_steps(call) <-- draws_on(call, source), !step(call, source, _, _);
not_only_steps(call) <-- originates(call);

// (ADDED-MIXED) No binding is traced through a call that may return something without it.
mixed(call) <-- draws_on(call, source), requires(call, variable), !carries(variable, source, call);
mixed(call) <-- originates(call), requires(call, _);
set_apart(call, inner), more_receives(call, inner) <--
    mixed(call),
    if !is_part(call),
    let inner = part_of(call, 1000);

// (ADDED-TEST) The axes that go up, and descendant-or-self, are followed by a step that tests.
untested(call) <--
    for axis in [Axis::Parent, Axis::Ancestor, Axis::AncestorOrSelf, Axis::DescendantOrSelf],
    understood(call),
    step(call, _, axis, test),
    if !is_part(call) && test != any_node(axis),
    !not_only_steps(call),
    !mixed(call);
set_apart(call, inner), more_step(call, inner, Axis::Itself, test) <--
    untested(call),
    step(call, _, _, test),
    let inner = part_of(call, 1000);

// Steps.

/// The step `expr` has to pass through all that is `below` its context.
relation descends(Expr, Expr, Axis, Test); // expr, below, axis, test

// (ADDED-DESCENT) The way down leads through nodes that fail the test too.
descends(expr, below, axis, test), more_step(below, context, Axis::DescendantOrSelf, all) <--
    for axis in [Axis::Descendant, Axis::DescendantOrSelf],
    settled(expr),
    step(expr, context, axis, test),
    let all = any_node(axis),
    if test != all,
    let below = part_of(context, 1001);
more_step(expr, below, Axis::Child, test) <-- descends(expr, below, _, test);

// Content.

/// The `index`th part of `expr` may return an item of `kind`.
relation brings(Expr, Count, Expr, Kind); // expr, index, part, kind

// (ADDED-CONTENT) What is copied is looked at item by item.
brings(expr, index, part, kind_of(state)) <--
    settled(expr),
    content(expr, index, part),
    returns(part, state);

/// `all` returns the members of its own arrays.
relation flattened(Expr); // all

// (ADDED-ARRAY) An array stands for its members, to any depth.
flattened(all) <-- receives(all, members), lookup(members, all, Name::ANY);
more_content(expr, index, all),
more_receives(all, part),
more_receives(all, members),
more_lookup(members, all, Name::ANY) <--
    brings(expr, index, part, Kind::Function),
    !flattened(part),
    let all = part_of(part, 1002),
    let members = part_of(part, 1003);

// (ADDED-DOCUMENT) A document node stands for its children.
more_content(expr, index, children),
more_step(documents, part, Axis::Itself, of_kind(Kind::Document)),
more_step(children, documents, Axis::Child, any_node(Axis::Child)) <--
    brings(expr, index, part, Kind::Document),
    let documents = part_of(part, 1004),
    let children = part_of(part, 1005);

// (ADDED-CONSTRUCTOR) Content that no update inserts is in a new tree, of which nothing is known.
more_constant(expr, new_node(kind)), more_reads(expr, part, Role::Subtree) <--
    settled(expr),
    content(expr, _, part),
    !targets(expr, _),
    for kind in [Kind::Element, Kind::Document];

// (ADDED-SNAPSHOT) A modified copy is a new tree too, and depends on all of its source.
more_reads(expr, source, Role::Subtree) <-- settled(expr), snapshot(expr, source);
more_constant(expr, new_node(kind_of(state))) <--
    settled(expr),
    snapshot(expr, source),
    returns(source, state),
    if is_node(state);

// Values.

/// Some fact says what the added `expr` returns.
relation formed(Expr); // expr

// (ADDED-FILTER) A filter returns items of its source, and depends on its predicate.
more_receives(expr, source), more_reads(expr, predicate, Role::Used) <--
    settled(expr),
    filter(expr, source, predicate),
    !for_each(expr, _, _, _);

// (ADDED-ITEM) What has entries, or a body, is a map or a function.
more_constant(expr, function_item(expr)) <-- settled(expr), entry(expr, _, _);
more_constant(expr, function_item(expr)) <-- settled(expr), function(expr, _, _);

// (ADDED-KEY) A name that is given as a key stands for the string.
more_entry(expr, key, value) <--
    settled(expr),
    entry(expr, name, value),
    if let Some(key) = as_key(name);
more_lookup(expr, source, key) <--
    settled(expr),
    lookup(expr, source, name),
    if let Some(key) = as_key(name);

// (ADDED-CALL) A map or an array that is called looks its argument up.
more_lookup(expr, callee, Name::ANY), more_reads(expr, key, Role::Value) <--
    settled(expr),
    call(expr, callee, _),
    returns(callee, state),
    if let Some(container) = function_of(state),
    entry(container, _, _),
    argument(expr, _, key);

// (ADDED-NAME) Reading the name of a node uses that node.
more_reads(expr, operand, Role::Used) <-- settled(expr), reads(expr, operand, Role::Name);

// (ADDED-VALUE) What reads something, and has no other form, computes an atomic value.
formed(expr) <-- draws_on(expr, _);
formed(expr) <-- originates(expr);
formed(expr) <-- added(expr), derives_from(expr, _);
formed(expr) <-- added(expr), gated(expr, _, _);
formed(expr) <-- added(expr), lookup(expr, _, _);
formed(expr) <-- added(expr), call(expr, _, _);
formed(expr) <-- added(expr), entry(expr, _, _);
formed(expr) <-- added(expr), filter(expr, _, _);
formed(expr) <-- added(expr), snapshot(expr, _);
more_constant(expr, atomic_value(true)) <-- settled(expr), reads(expr, _, _), !formed(expr);

// (ADDED-SEQUENCE) A sequence is read by its sides alone, so all else that it has is read too.
more_demands(subject, operand, role) <--
    settled(expr),
    sequence(expr, _, _),
    demands(subject, expr, _),
    reads(expr, operand, role);
more_demands(subject, source, role) <--
    settled(expr),
    sequence(expr, _, _),
    demands(subject, expr, role),
    passes_on(expr, source);

// Updates.

/// The call makes the update `expr` of some document, whose pending update is not returned.
relation stray(Subject, Expr, Expr); // update, expr, anything

// (ADDED-OPERAND) A new name or value is computed from the call's other arguments.
more_reads(expr, value, Role::Value) <--
    settled(expr),
    targets(expr, _),
    argument(expr, _, value),
    !targets(expr, value),
    !content(expr, _, value);

// (ADDED-PUT) What is put may overwrite any file, and is read whole.
more_put(expr, files), more_constant(files, State::FILES) <--
    settled(expr),
    put(expr, given),
    !constant(given, State::FILES),
    let files = part_of(expr, 1006);
more_reads(expr, node, Role::Subtree) <-- settled(expr), put(expr, _), argument(expr, _, node);

// (ADDED-EFFECT) An update must stand where it is returned. Anywhere else, it is taken to happen.
stray(subject, expr, anything) <--
    update(subject, body),
    unknown_call(subject, call, _, _, anything),
    settled(call),
    returns(call, pending),
    !returns(body, pending),
    if let Some(expr) = update_of(pending);
more_applies(subject, expr) <-- stray(subject, expr, _);
more_demands(subject, anything, Role::Subtree) <--
    stray(subject, expr, anything),
    query(subject, _),
    changes(subject, expr, _, _);
