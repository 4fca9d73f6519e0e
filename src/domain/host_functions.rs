//! The pure functions that rules may call.
//!
//! They take states apart, put them together, and compare names. None of them looks at a relation.

use std::borrow::Borrow;

use super::ids::{Class, Column, Count, Effect, Rank, State, Type};
use super::parts::ExprParts;
use super::universe::{MadeType, Origin, Realm, StateParts, Universe};
use crate::core::{Axis, Expr, Key, Kind, Kinds, Name, Pattern, Proviso, Role, Side, Test};

/// A function, as rules read at run time call it.
pub(crate) struct Signature {
    pub name: &'static str,
    pub meaning: &'static [&'static str],
    /// Each with its name and its type.
    pub parameters: &'static [(&'static str, &'static str)],
    /// The name of a type, or `Option<…>` around it.
    pub result: &'static str,
    pub call: fn(&mut Universe, &[u64]) -> Option<u64>,
}

trait Returned {
    fn into_word(self) -> Option<u64>;
}

impl<T: Column> Returned for T {
    fn into_word(self) -> Option<u64> {
        Some(self.word())
    }
}

impl<T: Column> Returned for Option<T> {
    fn into_word(self) -> Option<u64> {
        self.map(T::word)
    }
}

/// Defines each function for compiled rules, and lists them all for rules read at run time.
macro_rules! functions {
    ($universe:ident; $(
        $(#[doc = $doc:literal])* fn $name:ident($($parameter:ident: $type:ty),*) -> $result:ty $body:block
    )*) => {
        mod bodies {
            use super::*;
            $(#[inline]
            pub fn $name($universe: &mut Universe, $($parameter: $type),*) -> $result {
                let _ = &$universe;
                $body
            })*
        }

        $($(#[doc = $doc])* #[inline]
        pub fn $name($($parameter: impl Borrow<$type>),*) -> $result {
            Universe::with_current(|universe| bodies::$name(universe, $(*$parameter.borrow()),*))
        })*

        pub(crate) const SIGNATURES: &[Signature] = &[$(Signature {
            name: stringify!($name),
            meaning: &[$($doc),*],
            parameters: &[$((stringify!($parameter), stringify!($type))),*],
            result: stringify!($result),
            call: |universe, words| {
                let mut words = words.iter().copied();
                bodies::$name(universe, $(<$type>::from_word(words.next()?)),*).into_word()
            },
        }),*];
    };
}

functions! { universe;
    /// The type at the end of the state's chains.
    fn type_of(state: State) -> Type { universe.parts(state).node }
    /// The kind of the items in a state.
    fn kind_of(state: State) -> Kind { universe.kind(universe.parts(state).node) }
    /// The kind of the items of a type.
    fn kind_of_type(node: Type) -> Kind { universe.kind(node) }
    /// What is known of the name of a state whose type is a wildcard.
    fn name_of(state: State) -> Name { universe.parts(state).name }
    /// The name that a constructor gives its node, and `Name::ANY` for any other type.
    fn name_of_type(node: Type) -> Name { universe.made(node).map_or(Name::ANY, |made| made.name) }
    /// Whether the items in a state are nodes.
    fn is_node(state: State) -> bool { Kinds::NODE.contains(kind_of(universe, state)) }
    /// Whether the nodes in a state are in a constructed tree.
    fn is_constructed(state: State) -> bool { universe.parts(state).realm == Realm::Constructed }
    /// Whether a node in a state may have no parent.
    fn may_be_root(state: State) -> bool {
        kind_of(universe, state) == Kind::Document || universe.parts(state).realm != Realm::Document
    }
    /// Whether the nodes of a type have no fixed local name.
    fn is_wildcard(node: Type) -> bool { universe.is_wildcard(node) }
    /// Whether a type is that of what one constructor builds.
    fn is_constructor(node: Type) -> bool { constructor_of(universe, node).is_some() }
    /// The constructor that builds the nodes of a type.
    fn constructor_of(node: Type) -> Option<Expr> { universe.made(node)?.constructor }
    /// The expression that makes the function, map or array in a state.
    fn function_of(state: State) -> Option<Expr> { item_of(universe, state, Type::FUNCTION) }
    /// The expression that makes the pending update in a state.
    fn update_of(state: State) -> Option<Expr> { item_of(universe, state, Type::PENDING) }
    /// The greatest rank among the children of a type.
    fn highest_rank(node: Type) -> Rank { universe.fixed(node).map_or(Rank::LOWEST, |fixed| fixed.highest_rank) }

    /// Which documents an expression runs on.
    fn side_of(expr: Expr) -> Side { expr.side() }
    /// Whether an axis stays at or below its context node.
    fn goes_down(axis: Axis) -> bool {
        matches!(axis, Axis::Itself | Axis::Child | Axis::Attribute | Axis::Descendant | Axis::DescendantOrSelf)
    }

    /// The name that a test asks for.
    fn name_in(test: Test) -> Name { universe.symbols.test_parts(test).1 }
    /// Whether some node of a type passes a test.
    fn accepts(test: Test, node: Type) -> bool {
        let (kinds, name) = universe.symbols.test_parts(test);
        kinds.contains(universe.kind(node)) && universe.may_be_named(node, name)
    }
    /// Whether a node of a type passes a test once it is given a name.
    fn accepts_as(test: Test, node: Type, name: Name) -> bool {
        let (kinds, wanted) = universe.symbols.test_parts(test);
        kinds.contains(universe.kind(node)) && universe.symbols.may_equal(wanted, name)
    }
    /// Whether two names, wildcards or keys have one in common.
    fn may_equal(left: Name, right: Name) -> bool { universe.symbols.may_equal(left, right) }
    /// Whether a name may be in a namespace.
    fn may_have_namespace(name: Name) -> bool {
        universe.symbols.pattern(name).namespace.as_deref() != Some("")
    }
    /// Whether the nodes of a type may be elements that are in a namespace.
    fn may_be_in_namespace(node: Type) -> bool {
        universe.kind(node) == Kind::Element && universe.unqualified_name(node).is_none()
    }
    /// `*:local`, for a type of elements whose name is `local`, in no namespace. Any name, for a
    /// wildcard that takes elements in no namespace but lacks some of their names in another.
    fn in_any_namespace(node: Type) -> Option<Name> {
        let names = universe.fixed(node).filter(|it| it.kind == Kind::Element).and_then(|it| it.names.as_ref());
        if names.is_some_and(|names| names.depends_on_no_namespace()) {
            return Some(Name::ANY);
        }
        let local = universe.unqualified_name(node).filter(|_| universe.kind(node) == Kind::Element)?;
        Some(universe.symbols.name(Pattern { namespace: None, local: Some(local) }))
    }
    /// Whether a type allows every name that `name` stands for.
    fn is_named(node: Type, name: Name) -> bool { universe.is_named(node, name) }
    /// The test for elements of a name.
    fn elements(name: Name) -> Test { universe.symbols.test(Kind::Element, name) }
    /// The test for attributes of a name.
    fn attributes(name: Name) -> Test { universe.symbols.test(Kind::Attribute, name) }

    /// The state in which `expr` reaches a `node` below `parent`. The policy decides its context,
    /// and gives none for a chain beyond the bound.
    fn child_state(expr: Expr, parent: State, node: Type, name: Name) -> Option<State> {
        let origin = if expr.unfolds() { Origin::Child(parent) } else { Origin::Merged(expr) };
        universe.below(origin, parent, node, name)
    }
    /// The same state, for those of its nodes that have a name, if any can.
    fn with_name(state: State, name: Name) -> Option<State> {
        let parts = *universe.parts(state);
        let is_known = universe.symbols.pattern(parts.name).is_exact();
        match universe.symbols.may_equal(parts.name, name) {
            false => None,
            true if is_known || name == Name::ANY || !universe.is_wildcard(parts.node) => Some(state),
            true => Some(universe.state(StateParts { name, ..parts })),
        }
    }
    /// The place at a rank among the children of `parent`.
    fn gap_state(parent: State, rank: Rank) -> Option<State> {
        universe.reach(StateParts::new(Origin::Gap(parent, rank), Type::GAP, Realm::Constructed))
    }
    /// The pending update that an expression makes.
    fn pending_state(expr: Expr) -> State {
        universe.state(StateParts::new(Origin::Item(expr), Type::PENDING, Realm::Constructed))
    }
    /// Whether the names of two states of one type let one node be in both.
    fn may_be_one_node(left: State, right: State) -> bool {
        universe.spend() && universe.symbols.may_equal(universe.parts(left).name, universe.parts(right).name)
    }

    /// Whether a state of a document may have several parents.
    fn is_merged(state: State) -> bool {
        let parts = universe.parts(state);
        parts.realm != Realm::Constructed && matches!(parts.origin, Origin::Merged(_) | Origin::Version(..))
    }
    /// The one parent of a state, if that parent may have several.
    fn merged_parent(state: State) -> Option<State> {
        let Origin::Child(parent) = universe.parts(state).origin else { return None };
        is_merged(universe, parent).then_some(parent)
    }
    /// Whether `merged_parent` gives one.
    fn has_merged_parent(state: State) -> bool { merged_parent(universe, state).is_some() }
    /// Whether a state is never split: a root, a constructed node, or no node.
    fn is_kept_whole(state: State) -> bool {
        universe.parts(state).origin == Origin::Alone || is_constructed(universe, state)
    }
    /// A state like `state`, whose one parent is `parent`.
    fn moved_under(state: State, parent: State) -> Option<State> {
        universe.reach(StateParts { origin: Origin::Child(parent), ..*universe.parts(state) })
    }
    /// The part of `state` that the split `expr` keeps apart by `seen`.
    fn version_of(expr: Expr, state: State, seen: bool) -> Option<State> {
        universe.reach(StateParts { origin: Origin::Version(expr, state, seen), ..*universe.parts(state) })
    }

    /// The type of a copy of an item: text for an atomic value, and otherwise its own.
    fn copied_type(state: State) -> Type {
        if kind_of(universe, state) == Kind::Atomic { Type::TEXT } else { type_of(universe, state) }
    }
    /// The state of the copy that a constructor makes of an item.
    fn copy_state(constructor: Expr, original: State) -> Option<State> {
        let (origin, node) = (Origin::Copy(constructor), copied_type(universe, original));
        universe.reach(StateParts { origin, node, realm: Realm::Constructed, ..*universe.parts(original) })
    }
    /// Whether the schema's type `node` can be given to a node made like `source`.
    fn may_stand_for(node: Type, source: Type) -> bool {
        let Some(made) = universe.made(source) else { return node == source };
        universe.kind(node) == made.kind && universe.is_named(node, made.name)
    }
    /// The type of a node made like `source`, where the schema has none for it.
    fn novel_type(source: Type) -> Type {
        match universe.made(source).copied() {
            None => source,
            Some(MadeType { kind: Kind::Text, .. }) => Type::TEXT,
            Some(MadeType { kind: Kind::Comment, .. }) => Type::COMMENT,
            Some(MadeType { kind: Kind::Instruction, .. }) => Type::INSTRUCTION,
            Some(made) => universe.make_type(MadeType { constructor: None, ..made }),
        }
    }
    /// The state of a `node`, made like `source`, that `expr` inserts below `parent`.
    fn inserted_state(expr: Expr, parent: State, node: Type, source: Type) -> Option<State> {
        // A wildcard's state has the name, and (WIDEN-NAMESPACE) holds for it too.
        let adopted = universe.is_wildcard(node).then(|| in_any_namespace(universe, source)).flatten();
        let name = adopted.unwrap_or(name_of_type(universe, source));
        universe.below(Origin::Inserted(expr, source), parent, node, name)
    }

    /// The same state, for those of its nodes that have a key.
    fn with_key(state: State, key: Key) -> Option<State> { universe.with_key(state, key) }
    /// Whether a state has been set aside for the other outcome of the test that `key` stands for.
    fn has_opposite(state: State, key: Key) -> bool { universe.has_opposite(state, key) }
    /// Whether `key` denies a name that the nodes in a state have, unless they are renamed.
    fn denies_name(key: Key, state: State) -> bool { universe.denies_name(key, state) }
    /// Whether a type is that of a DTD which allows it no namespace, though any name test matches it.
    fn is_unqualified(node: Type) -> bool { universe.is_unqualified(node) }
    /// What `key` says of the parents of the nodes in a state.
    fn key_above(state: State, key: Key) -> Option<Key> { universe.key_above(state, key) }
    /// Whether `key_above` gives one.
    fn looks_above(state: State, key: Key) -> bool { universe.key_above(state, key).is_some() }
    /// How many keys a state carries: six at most.
    fn key_count(state: State) -> Count { universe.keys_on(state).len() as Count }
    /// One of them, from 0.
    fn nth_key(state: State, index: Count) -> Option<Key> { universe.keys_on(state).get(index as usize).copied() }
    /// Whether the nodes in a state of a document are known to have a key.
    fn has_key(state: State, key: Key) -> bool { !is_constructed(universe, state) && universe.keys_on(state).contains(&key) }
    /// Whether a key says that a test fails.
    fn is_negated(key: Key) -> bool { !universe.keys.parts(key).holds }
    /// On which documents a key is tested.
    fn side_of_key(key: Key) -> Side { universe.keys.parts(key).site.map_or(Side::After, Expr::side) }
    /// The steps down to the value that a key tests. Without any, this is `Key::ANY`.
    fn path_of(key: Key) -> Option<Key> { universe.keys.path_of(key) }
    /// The test of the first of those steps.
    fn first_step(path: Key) -> Option<Test> { universe.keys.parts(path).path().first().copied() }
    /// The steps after it.
    fn later_steps(path: Key) -> Key {
        let lower = universe.keys.parts(path).below();
        universe.keys.key(lower)
    }
    /// When a node may have the key `wanted`, if the key or value `given` holds on the same path.
    fn agree_if(wanted: Key, given: Key) -> Option<Proviso> { universe.keys.agree_if(wanted, given) }
    /// The equalities of two provisos.
    fn all_of(left: Proviso, right: Proviso) -> Proviso { universe.keys.both(left, right) }
    /// Whether a name is no wildcard.
    fn is_exact(name: Name) -> bool { universe.symbols.pattern(name).is_exact() }
    /// Whether an update inserts the nodes in a state.
    fn is_inserted(state: State) -> bool { universe.inserted_from(state).is_some() }
    /// The constructor that builds those, unless they are copies.
    fn builder_of(state: State) -> Option<Expr> { constructor_of(universe, universe.inserted_from(state)?) }
    /// Whether `builder_of` gives one.
    fn is_built(state: State) -> bool { builder_of(universe, state).is_some() }
    /// Whether the schema allows text, if only whitespace, in the nodes of a type.
    fn takes_text(node: Type) -> bool { universe.fixed(node).is_some_and(|fixed| fixed.holds_text) }
    /// Whether a node of a type may pass a test once it is inserted, in whatever namespace.
    fn may_select(test: Test, node: Type) -> bool {
        let adopted = in_any_namespace(universe, node);
        accepts(universe, test, node) || adopted.is_some_and(|name| accepts_as(universe, test, node, name))
    }

    /// The class under which the chains of a role are listed.
    fn class_of_role(role: Role) -> Option<Class> {
        match role {
            Role::Subtree => Some(Class::Return),
            Role::Used => Some(Class::Used),
            Role::Value => Some(Class::Value),
            Role::Name => Some(Class::Name),
            Role::Namespaces => Some(Class::Namespaces),
            _ => None,
        }
    }
    /// The class under which the chains of an effect are listed.
    fn class_of_effect(effect: Effect) -> Option<Class> {
        match effect {
            Effect::Added => Some(Class::Added),
            Effect::Copied => Some(Class::Copied),
            Effect::Removed => Some(Class::Removed),
            Effect::Renamed => Some(Class::Renamed),
            Effect::Revalued => Some(Class::Revalued),
            Effect::Merged => Some(Class::Merged),
            Effect::Anything => Some(Class::Anything),
            _ => None,
        }
    }

    /// Whether one rank is at most another, on both their lines.
    fn at_most(left: Rank, right: Rank) -> bool { left.combine(right, Ord::min) == left }
    /// The highest rank that is at most both.
    fn lower_rank(left: Rank, right: Rank) -> Rank { left.combine(right, Ord::min) }
    /// The lowest rank that both are at most.
    fn higher_rank(left: Rank, right: Rank) -> Rank { left.combine(right, Ord::max) }
    /// The greater of two counts.
    fn greater(left: Count, right: Count) -> Count { left.max(right) }
    /// The sum of two counts, which stops at the greatest there is.
    fn plus(left: Count, right: Count) -> Count { left.saturating_add(right) }

    /// An expression of its own for each number, with which a construct can have several forms.
    /// Numbers from 1000 are taken.
    fn part_of(expr: Expr, number: Count) -> Expr {
        universe.spend();
        universe.expr_parts.part(expr, number)
    }
    /// Whether `part_of` made an expression.
    fn is_part(expr: Expr) -> bool { ExprParts::is_part(expr) }
    /// The test `node()`, along an axis.
    fn any_node(axis: Axis) -> Test {
        let kinds = match axis {
            Axis::Attribute => Kind::Attribute.into(),
            Axis::Itself | Axis::Parent | Axis::Ancestor | Axis::AncestorOrSelf => Kinds::NODE,
            _ => Kinds::CHILD,
        };
        universe.symbols.test(kinds, Name::ANY)
    }
    /// The test for all items of a kind, such as `text()`.
    fn of_kind(kind: Kind) -> Test { universe.symbols.test(kind, Name::ANY) }
    /// The key that a string is, for a name in no namespace.
    fn as_key(name: Name) -> Option<Name> {
        let Pattern { namespace, local } = universe.symbols.pattern(name).clone();
        let key = Pattern { namespace: Some(" string".into()), local };
        namespace?.is_empty().then(|| universe.symbols.name(key))
    }
    /// The state of an atomic value, which may be a number or not.
    fn atomic_value(number: bool) -> State {
        let node = if number { Type::NUMBER } else { Type::ATOMIC };
        universe.state(StateParts::new(Origin::Alone, node, Realm::Constructed))
    }
    /// The state of the function, map or array that an expression makes.
    fn function_item(expr: Expr) -> State {
        universe.state(StateParts::new(Origin::Item(expr), Type::FUNCTION, Realm::Constructed))
    }
    /// The state of a new node of any name and content.
    fn new_node(kind: Kind) -> State {
        universe.state(StateParts::new(Origin::Alone, Type::any_node(kind), Realm::Constructed))
    }
}

/// The name written `local`, `Q{uri}local`, `*:local` or `*`.
pub fn named(text: &str) -> Name {
    Universe::with_current(|universe| universe.symbols.name(Pattern::parse(text)))
}

fn item_of(universe: &Universe, state: State, wanted: Type) -> Option<Expr> {
    match *universe.parts(state) {
        StateParts { origin: Origin::Item(expr), node, .. } if node == wanted => Some(expr),
        _ => None,
    }
}
