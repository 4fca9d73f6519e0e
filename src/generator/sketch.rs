//! The nodes that a document should have, before validity adds the rest.

use fastrand::Rng;
use itertools::Itertools;

use super::arrange::Arranger;
use super::chain::{Chain, Leaf};
use super::grammar::{Goal, GoalKind, Grammar, Symbol};
use super::hints::Hints;
use crate::schema::{Attribute, NameClass, Presence, TypeId, XSI_NAMESPACE};
use crate::sorting::{Order, Ordered};

/// The place of a [`Wish`] in its sketch.
pub(super) type WishId = usize;

pub(super) const DOCUMENT: WishId = 0;
const MOST_WISHES: usize = 150;

#[derive(Clone, Debug)]
pub(super) struct Wish {
    pub parent: Option<WishId>,
    pub kind: Kind,
    /// Siblings stand in the order of their ranks, where the schema lets them.
    pub rank: f32,
    /// The name to take, where the type leaves it open.
    pub name: Goal,
    pub value: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Document,
    Element(TypeId),
    /// By its place among the attributes of the element's type.
    Attribute(usize),
    Text,
    Comment,
    Instruction,
}

/// Wishes are only ever appended, so truncating them takes back the latest.
pub(super) struct Sketch<'a> {
    pub grammar: &'a Grammar,
    pub hints: &'a Hints,
    pub rng: &'a mut Rng,
    pub wishes: Vec<Wish>,
    /// The chance of taking a node that is there over making a new one. It is what makes the paths
    /// of two expressions meet.
    pub reuse: f32,
}

impl<'a> Sketch<'a> {
    pub fn new(grammar: &'a Grammar, hints: &'a Hints, rng: &'a mut Rng) -> Self {
        let name = Goal::default();
        let document = Wish { parent: None, kind: Kind::Document, rank: 0.0, name, value: None };
        let reuse = [0.95, 0.85, 0.6][rng.usize(..3)];
        Self { grammar, hints, rng, wishes: vec![document], reuse }
    }

    pub fn chance(&mut self, probability: f32) -> bool {
        self.rng.f32() < probability
    }

    pub fn type_of(&self, wish: WishId) -> Option<TypeId> {
        match self.wishes[wish].kind {
            Kind::Element(id) => Some(id),
            _ => None,
        }
    }

    /// Attributes included, by rank.
    pub fn children(&self, parent: WishId) -> Vec<WishId> {
        let children = self.wishes.iter().positions(|wish| wish.parent == Some(parent));
        children.ordered_by(|&a, &b| self.wishes[a].rank.total_cmp(&self.wishes[b].rank)).collect()
    }

    pub fn ancestors_or_self(&self, wish: WishId) -> impl Iterator<Item = WishId> {
        std::iter::successors(Some(wish), |&wish| self.wishes[wish].parent)
    }

    /// A new child, if the schema has room for it beside the others.
    pub fn add(&mut self, parent: WishId, kind: Kind, name: &Goal) -> Option<WishId> {
        if self.wishes.len() >= MOST_WISHES || !self.has_room(parent, kind) {
            return None;
        }
        let (rank, name) = (self.rng.f32(), name.clone());
        self.wishes.push(Wish { parent: Some(parent), kind, rank, name, value: None });
        Some(self.wishes.len() - 1)
    }

    fn has_room(&self, parent: WishId, kind: Kind) -> bool {
        let mut siblings =
            self.children(parent).into_iter().map(|sibling| self.wishes[sibling].kind);
        let element = |kind| match kind {
            Kind::Element(id) => Some(Symbol::Element(id)),
            _ => None,
        };
        match (self.wishes[parent].kind, kind) {
            (Kind::Document, Kind::Element(id)) => {
                self.grammar.children(None).contains(&id)
                    && siblings.filter_map(element).count() == 0
            }
            (Kind::Document, Kind::Comment | Kind::Instruction) => true,
            (Kind::Element(id), Kind::Element(_)) => {
                let wishes = siblings.chain([kind]).filter_map(element).collect_vec();
                Arranger::new(self.grammar, &mut Rng::with_seed(0), 0.0, &wishes).grants_all(id)
            }
            (Kind::Element(id), Kind::Attribute(declared)) => {
                let attribute = &self.grammar.schema.element(id).attributes[declared];
                let is_free =
                    matches!(attribute.name, NameClass::Wildcard(_)) || !siblings.contains(&kind);
                is_free && is_safe(attribute) && self.grammar.can_write(attribute)
            }
            (Kind::Element(id), _) => self.grammar.schema.element(id).allows_whitespace,
            _ => false,
        }
    }

    /// A child of one of these kinds, old or new.
    pub fn child(&mut self, parent: WishId, mut kinds: Vec<Kind>, name: &Goal) -> Option<WishId> {
        let mut present = self.children(parent);
        present.retain(|&child| {
            kinds.contains(&self.wishes[child].kind) && self.is_named(child, name)
        });
        let present = self.rng.choice(present);
        if present.is_some() && self.chance(self.reuse) {
            return present;
        }
        self.rng.shuffle(&mut kinds);
        if self.chance(0.6) {
            kinds.order_by_key(|&kind| !self.is_mentioned(kind));
        }
        kinds.into_iter().take(6).find_map(|kind| self.add(parent, kind, name)).or(present)
    }

    fn is_mentioned(&self, kind: Kind) -> bool {
        let Kind::Element(id) = kind else { return false };
        self.hints.mentions(&self.grammar.schema.element(id).name)
    }

    /// Whether the name that the node was wished with does not rule this one out.
    pub fn is_named(&self, wish: WishId, name: &Goal) -> bool {
        let Wish { parent, kind, .. } = self.wishes[wish];
        let schema = &self.grammar.schema;
        let class = match (kind, parent.and_then(|parent| self.type_of(parent))) {
            (Kind::Element(id), _) => &schema.element(id).name,
            (Kind::Attribute(declared), Some(id)) => &schema.element(id).attributes[declared].name,
            _ => return true,
        };
        let is_open = matches!(class, NameClass::Wildcard(_));
        !is_open || name.local.is_none() || self.wishes[wish].name.local == name.local
    }

    pub fn element_kinds(&self, parent: WishId, name: &Goal) -> Vec<Kind> {
        let children = self.grammar.children(self.type_of(parent)).into_iter();
        children.filter(|&id| self.grammar.meets(id, name)).map(Kind::Element).collect()
    }

    pub fn attribute(&mut self, element: WishId, name: &Goal) -> Option<WishId> {
        let attributes = self.grammar.schema.element(self.type_of(element)?).attributes.iter();
        let kinds = attributes.positions(|attribute| name.matches(&attribute.name));
        self.child(element, kinds.map(Kind::Attribute).collect(), name)
    }

    /// An element below `from`, or `from` itself if `or_self`, that meets the goal.
    pub fn descend(&mut self, from: WishId, goal: &Goal, or_self: bool) -> Option<WishId> {
        let distances = self.grammar.distances(goal);
        let distance = |sketch: &Self, wish| distances[sketch.type_of(wish)?.index()];
        let is_goal = |sketch: &Self, wish| {
            distance(sketch, wish) == Some(0)
                && (or_self || wish != from)
                && (goal.kind != GoalKind::Element || sketch.is_named(wish, goal))
        };
        let below = (0..self.wishes.len()).filter(|&wish| {
            distance(self, wish).is_some() && self.ancestors_or_self(wish).contains(&from)
        });
        let below = below.collect_vec();
        let present = below.iter().copied().filter(|&wish| is_goal(self, wish)).collect_vec();
        if !present.is_empty() && self.chance(self.reuse * 0.7) {
            return self.rng.choice(present);
        }
        // Later wishes lie deeper, and nearer to what the other expression is about.
        let deep = self.rng.choice(&below).max(self.rng.choice(&below)).copied();
        let mut at = deep.filter(|_| self.chance(0.6)).unwrap_or(from);
        let mut detours = [0, 0, 1, 2, 4][self.rng.usize(..5)];
        loop {
            if is_goal(self, at) && (detours == 0 || self.chance(0.6)) {
                return Some(at);
            }
            let mut next = self.grammar.children(self.type_of(at));
            next.retain(|id| distances[id.index()].is_some());
            let nearest = next.iter().map(|id| distances[id.index()]).min().flatten();
            if detours > 0 && self.chance(0.5) {
                detours -= 1;
            } else {
                next.retain(|id| distances[id.index()] == nearest);
            }
            let mut kinds = next.into_iter().map(Kind::Element).collect_vec();
            let name = if goal.kind == GoalKind::Element { goal } else { &Goal::default() };
            match self.child(at, kinds.clone(), name) {
                Some(child) => at = child,
                None if is_goal(self, at) => return Some(at),
                // The short way is taken by another branch of a choice: follow that one.
                None => {
                    kinds =
                        self.children(at).iter().map(|&child| self.wishes[child].kind).collect();
                    kinds.retain(
                        |kind| matches!(kind, Kind::Element(id) if distances[id.index()].is_some()),
                    );
                    at = self.child(at, kinds, name)?;
                }
            }
        }
    }

    /// As much of the chain as the schema allows.
    pub fn follow(&mut self, chain: &Chain) -> Option<WishId> {
        let any = Goal::default();
        let mut at = DOCUMENT;
        for &id in &chain.types {
            self.grammar.is_possible(id).then_some(())?;
            at = self.child(at, vec![Kind::Element(id)], &any)?;
        }
        match &chain.leaf {
            None => Some(at),
            Some(Leaf::Attribute(local)) => {
                let local = local.as_ref().and_then(|name| name.rsplit(':').next());
                self.attribute(at, &Goal { local: local.map(str::to_owned), ..any })
            }
            Some(Leaf::Text) => self.child(at, vec![Kind::Text], &any),
            Some(Leaf::Comment) => self.child(at, vec![Kind::Comment], &any),
            Some(Leaf::Instruction) => self.child(at, vec![Kind::Instruction], &any),
        }
    }

    /// A sibling of the same kind, with some of the same descendants.
    pub fn twin(&mut self, original: WishId) -> Option<WishId> {
        let Wish { parent, kind, name, .. } = self.wishes[original].clone();
        let twin = self.add(parent?, kind, &name)?;
        let mut pending = vec![(original, twin)];
        while let Some((original, copy)) = pending.pop() {
            for child in self.children(original) {
                let Wish { kind, name, value, .. } = self.wishes[child].clone();
                if let Some(added) =
                    self.chance(0.75).then(|| self.add(copy, kind, &name)).flatten()
                {
                    self.wishes[added].value = value.filter(|_| self.chance(0.5));
                    pending.push((child, added));
                }
            }
        }
        Some(twin)
    }

    /// The node that holds, or will hold, the text of this one.
    pub fn value_holder(&mut self, wish: WishId) -> Option<WishId> {
        if !matches!(self.wishes[wish].kind, Kind::Document | Kind::Element(_)) {
            return Some(wish);
        }
        let element = self.descend(wish, &Goal::any(GoalKind::Text), true)?;
        self.child(element, vec![Kind::Text], &Goal::default())
    }
}

/// Whether an element is still valid with this attribute.
pub(super) fn is_safe(attribute: &Attribute) -> bool {
    attribute.presence != Presence::Conditional
        || matches!(&attribute.name, NameClass::Exact(name)
            if *name.namespace == *XSI_NAMESPACE && name.local.ends_with("chemaLocation"))
}
