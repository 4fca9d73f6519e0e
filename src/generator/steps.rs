//! Adds to a sketch what an axis step needs to find a node.

use itertools::Itertools;

use super::grammar::{Goal, GoalKind};
use super::sketch::{DOCUMENT, Kind, Sketch, WishId};
use crate::syntax::ast::{Axis, KindTest, NameTest, NodeTest};

/// The nodes that a test asks for.
#[derive(Clone, Debug)]
pub(super) struct Test {
    sort: Sort,
    name: Goal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Sort {
    Any,
    Element,
    Attribute,
    Leaf(Kind),
}

impl Test {
    pub fn new(axis: Axis, test: &NodeTest) -> Self {
        let goal = |namespace: Option<&str>, local: Option<&str>| Goal {
            kind: GoalKind::Element,
            namespace: namespace.map(str::to_owned),
            local: local.map(str::to_owned),
        };
        let any = Goal::default();
        let (sort, name) = match test {
            NodeTest::Name(NameTest::Any) => (Sort::Element, any),
            NodeTest::Name(NameTest::Local(local)) => (Sort::Element, goal(None, Some(local))),
            NodeTest::Name(NameTest::Namespace(name)) => {
                (Sort::Element, goal(Some(&name.uri), None))
            }
            NodeTest::Name(NameTest::Name(name))
            | NodeTest::Kind(KindTest::SchemaElement(name) | KindTest::SchemaAttribute(name)) => {
                (Sort::Element, goal(Some(&name.uri), Some(&name.local)))
            }
            NodeTest::Kind(KindTest::Element(named) | KindTest::Attribute(named)) => {
                let name = named.name.as_ref();
                (Sort::Element, name.map_or(any, |name| goal(Some(&name.uri), Some(&name.local))))
            }
            NodeTest::Kind(KindTest::Text) => (Sort::Leaf(Kind::Text), any),
            NodeTest::Kind(KindTest::Comment) => (Sort::Leaf(Kind::Comment), any),
            NodeTest::Kind(KindTest::ProcessingInstruction(target)) => {
                (Sort::Leaf(Kind::Instruction), goal(None, target.as_deref()))
            }
            NodeTest::Kind(KindTest::Any | KindTest::Document(_) | KindTest::Namespace) => {
                (Sort::Any, any)
            }
        };
        Self { sort: if axis == Axis::Attribute { Sort::Attribute } else { sort }, name }
    }
}

impl Sketch<'_> {
    /// A node that the step finds from `from` or, if `deep`, from one of its descendants.
    pub fn step(&mut self, from: WishId, axis: Axis, test: &Test, deep: bool) -> Option<WishId> {
        let test = &self.before_rename(test);
        match axis {
            Axis::Child | Axis::Attribute if !deep => self.below(from, test),
            Axis::Child | Axis::Attribute | Axis::Descendant => self.far_below(from, test),
            _ if deep => {
                let from = self.descend(from, &Goal::default(), true)?;
                self.step(from, axis, test, false)
            }
            Axis::DescendantOrSelf if self.passes(from, test) && self.chance(0.5) => Some(from),
            Axis::DescendantOrSelf => self.far_below(from, test),
            Axis::Itself => Some(from).filter(|&from| self.passes(from, test)),
            Axis::Parent => self.wishes[from].parent.filter(|&parent| self.passes(parent, test)),
            Axis::Ancestor | Axis::AncestorOrSelf => {
                let above = self.ancestors_or_self(from).skip(usize::from(axis == Axis::Ancestor));
                let above = above.filter(|&wish| self.passes(wish, test)).collect_vec();
                self.rng.choice(above)
            }
            Axis::FollowingSibling | Axis::PrecedingSibling => {
                self.beside(from, axis == Axis::FollowingSibling, test)
            }
            Axis::Following | Axis::Preceding => {
                let sibling =
                    self.chance(0.5).then(|| self.beside(from, axis == Axis::Following, test));
                sibling.flatten().or_else(|| {
                    let reuse = std::mem::replace(&mut self.reuse, 0.3);
                    let found = self.far_below(DOCUMENT, test);
                    self.reuse = reuse;
                    found.filter(|&found| found != from)
                })
            }
        }
    }

    /// Now and then, the test for a node that only an update's `rename` makes pass this one.
    fn before_rename(&mut self, test: &Test) -> Test {
        let renames = self.hints.renames.iter();
        let old = renames.filter(|(new, _)| test.name.local.as_ref() == Some(new)).collect_vec();
        match self.rng.choice(old).filter(|_| self.chance(0.35)) {
            Some((_, old)) => {
                let name = Goal { local: Some(old.clone()), ..Goal::default() };
                Test { sort: test.sort, name }
            }
            None => test.clone(),
        }
    }

    fn passes(&self, wish: WishId, test: &Test) -> bool {
        match (test.sort, self.wishes[wish].kind) {
            (Sort::Any, _) => true,
            (Sort::Element, Kind::Element(id)) => {
                self.grammar.meets(id, &test.name) && self.is_named(wish, &test.name)
            }
            (Sort::Leaf(wanted), kind) => wanted == kind,
            _ => false,
        }
    }

    fn narrowed(&mut self, sort: Sort) -> Sort {
        match (sort, self.rng.u8(..10)) {
            (Sort::Any, 0) => Sort::Leaf(Kind::Comment),
            (Sort::Any, 1..=3) => Sort::Leaf(Kind::Text),
            (Sort::Any, _) => Sort::Element,
            _ => sort,
        }
    }

    fn below(&mut self, parent: WishId, test: &Test) -> Option<WishId> {
        let kinds = match self.narrowed(test.sort) {
            Sort::Attribute => return self.attribute(parent, &test.name),
            Sort::Leaf(kind) => vec![kind],
            Sort::Any | Sort::Element => self.element_kinds(parent, &test.name),
        };
        self.child(parent, kinds, &test.name)
    }

    fn far_below(&mut self, from: WishId, test: &Test) -> Option<WishId> {
        let sort = self.narrowed(test.sort);
        let parent = match sort {
            Sort::Any | Sort::Element => {
                // A wildcard is often nearer, but the declared element is more likely meant.
                let declared = Goal { kind: GoalKind::Declared, ..test.name.clone() };
                let found = self.chance(0.6).then(|| self.descend(from, &declared, false));
                return found.flatten().or_else(|| self.descend(from, &test.name, false));
            }
            Sort::Attribute => Goal { kind: GoalKind::Attribute, ..test.name.clone() },
            Sort::Leaf(Kind::Text) => Goal::any(GoalKind::Text),
            Sort::Leaf(_) => Goal::default(),
        };
        let parent = self.descend(from, &parent, true)?;
        self.below(parent, &Test { sort, name: test.name.clone() })
    }

    fn beside(&mut self, from: WishId, after: bool, test: &Test) -> Option<WishId> {
        let parent = self.wishes[from].parent?;
        let rank = self.wishes[from].rank;
        let mut present = self.children(parent);
        present.retain(|&sibling| {
            sibling != from
                && self.passes(sibling, test)
                && (self.wishes[sibling].rank > rank) == after
        });
        if !present.is_empty() && self.chance(self.reuse * 0.7) {
            return self.rng.choice(present);
        }
        let reuse = std::mem::replace(&mut self.reuse, 0.0);
        let sibling = self.below(parent, test);
        self.reuse = reuse;
        let sibling = sibling.filter(|&sibling| sibling != from)?;
        let gap = 0.01 + self.rng.f32() / 4.0;
        self.wishes[sibling].rank = if after { rank + gap } else { rank - gap };
        Some(sibling)
    }
}
