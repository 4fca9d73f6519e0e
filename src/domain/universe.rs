//! What the ids of a run stand for. Rules reach it only through the pure functions.

use std::cell::RefCell;
use std::sync::Arc;

use super::ids::{Rank, State, Type};
use super::parts::ExprParts;
use super::schema_types::{FixedType, SchemaTypes};
use crate::core::{Expr, Interner, KeyTable, Kind, Name, Stored, Symbols};
use crate::schema::NameClass;

thread_local! {
    static CURRENT: RefCell<Universe> = RefCell::new(Universe::new(Arc::new(SchemaTypes::basic())));
}

/// What a policy is told of the chains that a run needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Bound {
    /// All chains.
    None,
    /// Those with at most `k` of each tag, of which there are so many `types`.
    At { k: u32, types: u32 },
}

/// Which chains there are, and which of them share a state: the one seam between the policies.
pub(crate) trait ContextPolicy: Send + Sync {
    /// The context of a `node` below a parent in `context`, unless that chain is cut off.
    fn below(&mut self, context: u32, node: Type, universe: &mut Universe) -> Option<u32>;
    /// The same policy, without the answers that it remembers.
    fn anew(&self) -> Box<dyn ContextPolicy>;
}

impl Clone for Box<dyn ContextPolicy> {
    fn clone(&self) -> Self {
        self.anew()
    }
}

/// A type that the schema does not have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct MadeType {
    pub kind: Kind,
    pub name: Name,
    /// Without one, this is the type of a node that an update puts where the schema has none.
    pub constructor: Option<Expr>,
}

/// What keeps a state apart from others of its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Origin {
    /// Nothing: it is a root, an atomic value or a constructed node.
    Alone,
    /// Its one parent.
    Child(State),
    /// The expression that reaches it, from any number of parents.
    Merged(Expr),
    /// The split that made it from another state, and whether an ancestor was seen.
    Version(Expr, State, bool),
    /// The constructor that copies it.
    Copy(Expr),
    /// The update that inserts it, and the type of what it is made from.
    Inserted(Expr, Type),
    /// The expression that makes this function, map, array or pending update.
    Item(Expr),
    Gap(State, Rank),
}

/// Which sort of tree a node is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Realm {
    Document,
    Foreign,
    Constructed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct StateParts {
    pub origin: Origin,
    pub node: Type,
    /// What is known of its name, where its type is a wildcard.
    pub name: Name,
    /// The list of what is known of its keys.
    pub keys: u32,
    pub context: u32,
    pub realm: Realm,
}

impl StateParts {
    pub fn new(origin: Origin, node: Type, realm: Realm) -> Self {
        Self { origin, node, name: Name::ANY, keys: 0, context: 0, realm }
    }
}

#[derive(Clone)]
pub(crate) struct Universe {
    pub schema: Arc<SchemaTypes>,
    pub symbols: Symbols,
    pub keys: KeyTable,
    made_types: Interner<MadeType>,
    states: Interner<StateParts>,
    pub expr_parts: ExprParts,
    /// Without one, no state has a context: that is the policy `graph`.
    pub policy: Option<Box<dyn ContextPolicy>>,
    /// Each context that is a list of types, as a shorter one and a type. The first is empty.
    pub chains: Interner<(u32, Type)>,
    pub bound: Bound,
    /// How many more edges this run may derive.
    pub fuel: u64,
}

impl Universe {
    pub fn new(schema: Arc<SchemaTypes>) -> Self {
        let mut states = Interner::default();
        states.intern(StateParts::new(Origin::Alone, Type::DOCUMENT, Realm::Document));
        states.intern(StateParts::new(Origin::Alone, Type::FOREIGN_DOCUMENT, Realm::Foreign));
        states.intern(StateParts::new(Origin::Alone, Type::FILES, Realm::Foreign));
        let mut chains = Interner::default();
        chains.intern((0, Type::DOCUMENT));
        let (symbols, keys, made_types, expr_parts, policy) = Default::default();
        let (bound, fuel) = (Bound::None, u64::MAX);
        Self { schema, symbols, keys, made_types, states, expr_parts, policy, chains, bound, fuel }
    }

    /// The same names and types, without the states that have been found.
    pub fn without_states(&self) -> Self {
        let (symbols, made_types) = (self.symbols.clone(), self.made_types.clone());
        Self {
            symbols,
            keys: self.keys.clone(),
            made_types,
            policy: self.policy.clone(),
            ..Self::new(Arc::clone(&self.schema))
        }
    }

    /// How far the search for states has come.
    pub fn mark(&self) -> (usize, usize) {
        (self.states.values().len(), self.chains.values().len())
    }

    /// Gives back the memory of a run whose result is dropped.
    pub fn forget_since(&mut self, (states, chains): (usize, usize)) {
        self.states.truncate(states);
        self.chains.truncate(chains);
        self.policy = self.policy.as_deref().map(ContextPolicy::anew);
    }

    /// Runs `work` with this as the universe that the pure functions see.
    pub fn enter<T>(&mut self, work: impl FnOnce() -> T) -> T {
        CURRENT.with_borrow_mut(|current| std::mem::swap(current, self));
        let result = work();
        CURRENT.with_borrow_mut(|current| std::mem::swap(current, self));
        result
    }

    pub fn with_current<T>(work: impl FnOnce(&mut Self) -> T) -> T {
        CURRENT.with_borrow_mut(work)
    }

    pub fn parts(&self, state: State) -> &StateParts {
        self.states.get(state.0)
    }

    pub fn state(&mut self, parts: StateParts) -> State {
        State(self.states.intern(parts))
    }

    /// Takes one edge from the budget, if there is one left.
    pub fn spend(&mut self) -> bool {
        self.fuel = self.fuel.saturating_sub(1);
        self.fuel > 0
    }

    /// The same as `state`, within the budget.
    pub fn reach(&mut self, parts: StateParts) -> Option<State> {
        self.spend().then(|| self.state(parts))
    }

    /// A state of `node` below `parent`, unless its chains are beyond the bound.
    pub fn below(
        &mut self,
        origin: Origin,
        parent: State,
        node: Type,
        name: Name,
    ) -> Option<State> {
        // The last round would otherwise still make a chain for each child of each state.
        if self.fuel == 0 {
            return None;
        }
        let StateParts { context, realm, .. } = *self.parts(parent);
        let context = self.child_context(context, node)?;
        let name = if self.is_wildcard(node) { name } else { Name::ANY };
        let realm = if parent == State::FILES { Realm::Document } else { realm };
        self.reach(StateParts { origin, node, name, keys: 0, context, realm })
    }

    fn child_context(&mut self, parent: u32, node: Type) -> Option<u32> {
        let Some(mut policy) = self.policy.take() else { return Some(0) };
        let context = policy.below(parent, node, self);
        self.policy = Some(policy);
        context
    }

    pub fn make_type(&mut self, made: MadeType) -> Type {
        Type(self.schema.types.len() as u32 + self.made_types.intern(made))
    }

    pub fn fixed(&self, node: Type) -> Option<&FixedType> {
        self.schema.types.get(node.0 as usize)
    }

    pub fn made(&self, node: Type) -> Option<&MadeType> {
        self.made_types.values().get((node.0 as usize).checked_sub(self.schema.types.len())?)
    }

    pub fn kind(&self, node: Type) -> Kind {
        match self.fixed(node) {
            Some(fixed) => fixed.kind,
            None => self.made(node).map_or(Kind::Atomic, |made| made.kind),
        }
    }

    pub fn is_wildcard(&self, node: Type) -> bool {
        match self.fixed(node) {
            Some(fixed) => matches!(fixed.names, Some(NameClass::Wildcard(_))),
            None => self
                .made(node)
                .is_some_and(|made| made.name == Name::ANY && made.constructor.is_none()),
        }
    }

    /// Whether some name of `node` fits `name`.
    pub fn may_be_named(&self, node: Type, name: Name) -> bool {
        let pattern = self.symbols.pattern(name);
        match self.fixed(node) {
            _ if name == Name::ANY => true,
            Some(FixedType { place: Some(place), .. }) => {
                pattern.stored().is_some_and(|(wanted, address)| place.may_have(wanted, address))
            }
            Some(fixed) => fixed.names.as_ref().is_some_and(|names| {
                names.may_match(pattern.namespace.as_deref(), pattern.local.as_deref())
            }),
            None => self.made(node).is_some_and(|made| self.symbols.may_equal(made.name, name)),
        }
    }

    /// Whether every name that `name` stands for is one of `node`.
    pub fn is_named(&self, node: Type, name: Name) -> bool {
        match self.fixed(node).map(|fixed| &fixed.names) {
            Some(None) => true,
            Some(Some(names)) if name == Name::ANY => {
                matches!(names, NameClass::Wildcard(_)) && *names == NameClass::any()
            }
            Some(Some(_)) => self.may_be_named(node, name),
            None => false,
        }
    }

    /// The one name of a type's nodes, if it is in no namespace.
    pub fn unqualified_name(&self, node: Type) -> Option<Arc<str>> {
        match self.fixed(node).map(|fixed| &fixed.names) {
            Some(Some(NameClass::Exact(name))) => {
                name.namespace.is_empty().then(|| Arc::clone(&name.local))
            }
            Some(_) => None,
            None => {
                let pattern = self.symbols.pattern(self.made(node)?.name);
                pattern.local.clone().filter(|_| pattern.namespace.as_deref() == Some(""))
            }
        }
    }

    /// What a chain calls a node of this type, of whose name `name` is known.
    pub fn label(&self, node: Type, name: Name) -> Arc<str> {
        let name =
            self.made(node).map(|made| made.name).filter(|&own| own != Name::ANY).unwrap_or(name);
        let pattern = self.symbols.pattern(name);
        match (pattern.stored(), self.fixed(node).and_then(|fixed| fixed.place.as_ref())) {
            (Some((Stored::Cell, _)), _) => return pattern.to_string().into(),
            (Some(_), Some(place)) if place.kind == Stored::Folder => {
                return format!("folder({pattern})").into();
            }
            (Some(_), _) => return format!("doc({pattern})").into(),
            (None, _) => {}
        }
        let local = pattern.local.as_deref();
        match (self.kind(node), local, self.fixed(node)) {
            (_, None, Some(fixed)) => Arc::clone(&fixed.label),
            (Kind::Element, local, _) => local.unwrap_or("*").into(),
            (Kind::Attribute, local, _) => format!("@{}", local.unwrap_or("*")).into(),
            (Kind::Instruction, local, _) => {
                format!("processing-instruction({})", local.unwrap_or("")).into()
            }
            (Kind::Document, ..) => "document-node()".into(),
            (Kind::Comment, ..) => self.label(Type::COMMENT, Name::ANY),
            (Kind::Namespace, ..) => self.label(Type::NAMESPACE, Name::ANY),
            _ => self.label(Type::TEXT, Name::ANY),
        }
    }
}
