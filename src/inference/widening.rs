//! What an update adds to the schema, on its way from one run of the rules to the next.

use itertools::Itertools;

use crate::core::{Axis, Core, Kinds, Name, Op, Property};
use crate::domain::{Rank, Subject, Type, Universe};
use crate::lower::Lowered;
use crate::sorting::Ordered;
use crate::storage::Relations;

type Edge = (Type, Type, Rank, Rank);

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Widening {
    children: Vec<Edge>,
    orders: Vec<Edge>,
    names: Vec<(Type, Name)>,
}

/// The parts of a schema that a query can tell from others.
pub(crate) struct Sight {
    sees_order: bool,
    named_tests: Vec<(Kinds, Name)>,
}

impl Sight {
    pub fn of(query: &Lowered, core: &Core, universe: &Universe) -> Self {
        let mut sight = Self { sees_order: false, named_tests: Vec::new() };
        for &expr in &query.exprs {
            // What may lack a name is told by any rename.
            if let Op::Sift { key, .. } = core.node(expr).op
                && let Property::Named(_) = universe.keys.parts(key).property
            {
                sight.named_tests.push((Kinds::NODE, Name::ANY));
            }
            let Op::Step { axis, test, .. } = core.node(expr).op else { continue };
            sight.sees_order |= matches!(axis, Axis::FollowingSibling | Axis::PrecedingSibling);
            let test = universe.symbols.test_parts(test);
            sight.named_tests.extend((test.1 != Name::ANY).then_some(test));
        }
        sight
    }
}

impl Widening {
    pub fn of(update: Subject, derived: &Relations) -> Self {
        let edges = |rows: &[(Subject, Type, Type, Rank, Rank)]| {
            let own = rows.iter().filter(|row| row.0 == update);
            own.map(|&(_, parent, child, first, last)| (parent, child, first, last))
                .ordered()
                .collect()
        };
        let names = derived.adds_name.iter().filter(|row| row.0 == update);
        Self {
            children: edges(&derived.adds_child),
            orders: edges(&derived.adds_order),
            names: names.map(|&(_, node, name)| (node, name)).ordered().collect(),
        }
    }

    pub fn only_names(self) -> Self {
        Self { names: self.names, ..Self::default() }
    }

    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// The part of this that changes what a query infers. Most is none, so pairs can share a run.
    pub fn seen_by(&self, sight: &Sight, universe: &Universe) -> Self {
        let is_tested = |&&(node, name): &&(Type, Name)| {
            let fits = |&(kinds, tested): &(Kinds, Name)| {
                kinds.contains(universe.kind(node)) && universe.symbols.may_equal(tested, name)
            };
            sight.named_tests.iter().any(fits)
        };
        Self {
            children: self.children.clone(),
            orders: if sight.sees_order { self.orders.clone() } else { Vec::new() },
            names: self.names.iter().filter(is_tested).copied().collect(),
        }
    }

    /// The types that it puts somewhere new, each once.
    pub fn types(&self) -> impl Iterator<Item = Type> {
        self.children.iter().map(|&(_, child, ..)| child).unique()
    }

    /// Lets the later parts of the update that this comes from find what it adds, and write beside it.
    pub(super) fn feed_own_writes(&self, universe: &Universe, facts: &mut Relations) {
        let made = self.types().filter(|&node| universe.made(node).is_some());
        facts.known_type.extend(made.map(|node| (node,)));
        facts.target_rank.extend(self.children.iter().chain(&self.orders));
        self.feed(facts);
    }

    pub fn feed(&self, facts: &mut Relations) {
        facts.added_child.extend(self.children.iter().chain(&self.orders).unique());
        facts.added_name.extend(&self.names);
    }
}
