//! What the generator needs to know of a schema: which types have a small valid element, and how
//! to get from one type to another.

use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeSet, VecDeque};
use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::declarations::Declarations;
use super::values::{self, Role};
use crate::schema::{Attribute, NameClass, Particle, ParticleId, Presence, Schema, TypeId};
use crate::sorting::Ordered;
use crate::syntax::with_stack;

/// The cost of what has no valid instance that we can build, or only a huge one.
const IMPOSSIBLE: u32 = 1000;

/// What a content model is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Symbol {
    Element(TypeId),
    /// Free text.
    Text,
    /// Text of a simple type.
    Value,
}

/// The types to reach, by their name or by that of an attribute. `None` is any.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Goal {
    pub kind: GoalKind,
    pub namespace: Option<String>,
    pub local: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum GoalKind {
    #[default]
    Element,
    /// An element that is no wildcard.
    Declared,
    Attribute,
    Text,
    Id,
}

/// By type, the number of steps down to a goal.
pub(super) type Distances = Rc<[Option<u32>]>;

pub(super) struct Grammar {
    pub schema: Schema,
    pub declarations: Declarations,
    /// The size of the smallest valid instance, by type and by particle.
    type_costs: Vec<u32>,
    particle_costs: FxHashMap<ParticleId, u32>,
    symbols: RefCell<FxHashMap<ParticleId, Rc<[Symbol]>>>,
    parents: OnceCell<Vec<Vec<TypeId>>>,
    distances: RefCell<FxHashMap<Goal, Distances>>,
}

impl Grammar {
    pub fn new(schema: &Schema) -> Self {
        let mut grammar = Self {
            schema: schema.clone(),
            declarations: Declarations::of(schema),
            type_costs: vec![IMPOSSIBLE; schema.type_ids().len()],
            particle_costs: FxHashMap::default(),
            symbols: RefCell::default(),
            parents: OnceCell::new(),
            distances: RefCell::default(),
        };
        let mut particles = BTreeSet::new();
        let mut pending = schema.type_ids().map(|id| schema.element(id).content).collect_vec();
        while let Some(particle) = pending.pop() {
            if particles.insert(particle) {
                pending.extend(schema.particle(particle).parts());
            }
        }
        let own_costs = schema.type_ids().map(|id| grammar.own_cost(id)).collect_vec();
        loop {
            // Parts have smaller ids than their wholes, so one pass in order will do.
            for &particle in &particles {
                let cost = grammar.cost_from_parts(particle).min(IMPOSSIBLE);
                grammar.particle_costs.insert(particle, cost);
            }
            let cost =
                |id: TypeId| own_costs[id.index()] + grammar.cost(schema.element(id).content);
            let costs = schema.type_ids().map(|id| cost(id).min(IMPOSSIBLE)).collect_vec();
            if costs == grammar.type_costs {
                return grammar;
            }
            grammar.type_costs = costs;
        }
    }

    fn own_cost(&self, id: TypeId) -> u32 {
        if self.obstacle(id).is_some() {
            return IMPOSSIBLE;
        }
        // A reference may need one more element to refer to.
        let cost =
            |required: &Attribute| 1 + u32::from(values::role(&required.value) != Role::Plain);
        1 + self.required_attributes(id).map(cost).sum::<u32>()
    }

    fn cost_from_parts(&self, id: ParticleId) -> u32 {
        let particle = self.schema.particle(id);
        let parts = particle.parts().iter().map(|&part| self.cost(part));
        match particle {
            Particle::Empty | Particle::Text => 0,
            Particle::Never => IMPOSSIBLE,
            Particle::Value(value) if values::examples(&self.schema, value).is_empty() => {
                IMPOSSIBLE
            }
            Particle::Value(_) => 0,
            Particle::Element(child) => self.type_costs[child.index()],
            Particle::Sequence(_) | Particle::Interleave(_) => parts.fold(0, u32::saturating_add),
            Particle::Choice(_) => parts.min().unwrap_or(IMPOSSIBLE),
            Particle::Repeat { item, min, .. } => self.cost(*item).saturating_mul(*min),
        }
    }

    fn required_attributes(&self, id: TypeId) -> impl Iterator<Item = &Attribute> {
        let attributes = self.schema.element(id).attributes.iter();
        attributes.filter(|attribute| attribute.presence == Presence::Required)
    }

    /// Why, whatever its children, we cannot vouch for an element of this type.
    fn obstacle(&self, id: TypeId) -> Option<String> {
        if let Some(why) = self.schema.element(id).unknown_validity {
            return Some(why.to_owned());
        }
        let attribute = self.required_attributes(id).find(|required| !self.can_write(required))?;
        Some(format!(
            "no value is known to be valid for its attribute `{}`",
            attribute.name.label()
        ))
    }

    /// Why [`Self::is_possible`] is false: the obstacle at the end of what the type requires.
    pub fn explain(&self, mut id: TypeId) -> String {
        let mut seen = BTreeSet::new();
        let why = 'types: loop {
            if let Some(why) = self.obstacle(id) {
                break why;
            }
            let mut particle = self.schema.element(id).content;
            loop {
                let parts = self.schema.particle(particle).parts();
                match self.schema.particle(particle) {
                    Particle::Element(child) if seen.insert(*child) => break id = *child,
                    Particle::Value(_) => break 'types "no text is known to be valid in it".into(),
                    _ => match parts.iter().find(|&&part| !self.can_fill(part)) {
                        Some(&part) => particle = part,
                        None => break 'types "it has no small valid content".into(),
                    },
                }
            }
        };
        format!("`{}`: {why}", self.schema.element(id).label)
    }

    pub fn can_write(&self, attribute: &Attribute) -> bool {
        attribute.default.is_some() || !values::examples(&self.schema, &attribute.value).is_empty()
    }

    pub fn cost(&self, particle: ParticleId) -> u32 {
        self.particle_costs.get(&particle).copied().unwrap_or(IMPOSSIBLE)
    }

    pub fn can_fill(&self, particle: ParticleId) -> bool {
        self.cost(particle) < IMPOSSIBLE
    }

    pub fn is_possible(&self, id: TypeId) -> bool {
        self.type_costs.get(id.index()).is_some_and(|&cost| cost < IMPOSSIBLE)
    }

    /// What valid instances of the particle may hold, sorted.
    pub fn symbols(&self, id: ParticleId) -> Rc<[Symbol]> {
        if let Some(known) = self.symbols.borrow().get(&id) {
            return Rc::clone(known);
        }
        let symbols: Rc<[Symbol]> = match self.schema.particle(id) {
            _ if !self.can_fill(id) => Rc::default(),
            Particle::Element(child) => [Symbol::Element(*child)].into(),
            Particle::Text => [Symbol::Text].into(),
            Particle::Value(_) => [Symbol::Value].into(),
            particle => {
                let of_part = |&part| with_stack(|| self.symbols(part).to_vec());
                particle.parts().iter().flat_map(of_part).ordered().dedup().collect()
            }
        };
        self.symbols.borrow_mut().insert(id, Rc::clone(&symbols));
        symbols
    }

    pub fn holds(&self, particle: ParticleId, symbol: Symbol) -> bool {
        self.symbols(particle).binary_search(&symbol).is_ok()
    }

    pub fn holds_text(&self, id: TypeId) -> bool {
        let symbols = self.symbols(self.schema.element(id).content);
        matches!(symbols.last(), Some(Symbol::Text | Symbol::Value))
    }

    /// The possible types of the children of `parent`, or of the document node.
    pub fn children(&self, parent: Option<TypeId>) -> Vec<TypeId> {
        let Some(parent) = parent else {
            return self
                .schema
                .roots()
                .iter()
                .copied()
                .filter(|&id| self.is_possible(id))
                .collect();
        };
        let element = |symbol: &Symbol| match symbol {
            Symbol::Element(child) => Some(*child),
            Symbol::Text | Symbol::Value => None,
        };
        self.symbols(self.schema.element(parent).content).iter().filter_map(element).collect()
    }

    pub fn distances(&self, goal: &Goal) -> Distances {
        if let Some(known) = self.distances.borrow().get(goal) {
            return Rc::clone(known);
        }
        let parents = self.parents.get_or_init(|| {
            let mut parents = vec![Vec::new(); self.type_costs.len()];
            for parent in self.schema.type_ids().filter(|&id| self.is_possible(id)) {
                self.children(Some(parent)).iter().for_each(|id| parents[id.index()].push(parent));
            }
            parents
        });
        let mut distances = vec![None; parents.len()];
        let goals =
            self.schema.type_ids().filter(|&id| self.is_possible(id) && self.meets(id, goal));
        let mut queue: VecDeque<_> = goals.map(|id| (id, 0)).collect();
        queue.iter().for_each(|(id, _)| distances[id.index()] = Some(0));
        while let Some((id, distance)) = queue.pop_front() {
            for &parent in &parents[id.index()] {
                if distances[parent.index()].is_none() {
                    distances[parent.index()] = Some(distance + 1);
                    queue.push_back((parent, distance + 1));
                }
            }
        }
        let distances: Distances = distances.into();
        self.distances.borrow_mut().insert(goal.clone(), Rc::clone(&distances));
        distances
    }

    pub fn meets(&self, id: TypeId, goal: &Goal) -> bool {
        let element = self.schema.element(id);
        let mut attributes = element.attributes.iter();
        match goal.kind {
            GoalKind::Element => goal.matches(&element.name),
            GoalKind::Declared => element.name.local().is_some() && goal.matches(&element.name),
            GoalKind::Attribute => attributes.any(|attribute| goal.matches(&attribute.name)),
            GoalKind::Text => self.holds_text(id),
            GoalKind::Id => attributes.any(|attribute| values::role(&attribute.value) == Role::Id),
        }
    }
}

impl Goal {
    pub fn any(kind: GoalKind) -> Self {
        Self { kind, ..Self::default() }
    }

    pub fn matches(&self, name: &NameClass) -> bool {
        name.may_match(self.namespace.as_deref(), self.local.as_deref())
    }
}
