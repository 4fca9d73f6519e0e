//! A pattern with its attributes taken apart from its content.

use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::schema::content::Particles;
use crate::schema::{Attribute, NameClass, ParticleId, Presence, ValueType, Variety};

pub(super) struct Pattern {
    pub content: ParticleId,
    pub attributes: Vec<Attribute>,
    /// The strings that it matches, should it be an attribute's value.
    pub value: Option<Arc<ValueType>>,
    /// Whether its required attributes and its content cannot be chosen apart from each other.
    pub is_entangled: bool,
}

impl Pattern {
    pub fn of(content: ParticleId) -> Self {
        Self { content, attributes: Vec::new(), value: None, is_entangled: false }
    }

    pub fn value_type(&self) -> Arc<ValueType> {
        match (&self.value, self.content) {
            (Some(value), _) => Arc::clone(value),
            (None, ParticleId::TEXT) => ValueType::string(),
            (None, ParticleId::EMPTY) => Arc::new(ValueType::only("string", "")),
            (None, _) => Arc::new(ValueType::new(Variety::Unknown)),
        }
    }

    /// A `group` or an `interleave`, as `join` has it.
    pub fn all(parts: Vec<Rc<Self>>, join: impl FnOnce(Vec<ParticleId>) -> ParticleId) -> Rc<Self> {
        if let Some(never) = parts.iter().find(|part| part.content == ParticleId::NEVER) {
            return Rc::clone(never);
        }
        if let [only] = &parts[..] {
            return Rc::clone(only);
        }
        let attributes = parts.iter().flat_map(|part| &part.attributes);
        Rc::new(Self {
            content: join(parts.iter().map(|part| part.content).collect()),
            attributes: attributes.unique_by(|attribute| &attribute.name).cloned().collect(),
            value: None,
            is_entangled: parts.iter().any(|part| part.is_entangled),
        })
    }

    pub fn choice(mut parts: Vec<Rc<Self>>, particles: &mut Particles) -> Rc<Self> {
        parts.retain(|part| part.content != ParticleId::NEVER);
        if let [only] = &parts[..] {
            return Rc::clone(only);
        }
        let (empty, contents): (Vec<_>, Vec<_>) =
            parts.iter().map(|part| part.content).unique().partition(|&it| it == ParticleId::EMPTY);
        let has_one_content = empty.len() + contents.len() <= 1;
        let content = particles.choice(contents);
        let content = particles.repeat(content, u32::from(empty.is_empty()), Some(1));
        let values = || ValueType::union(parts.iter().map(|part| part.value_type()).collect());
        let value = (particles.has_text(content) && !particles.has_elements(content)).then(values);
        let (attributes, is_entangled) = choose_attributes(&parts, has_one_content);
        let is_entangled = is_entangled || parts.iter().any(|part| part.is_entangled);
        Rc::new(Self { content, attributes, value, is_entangled })
    }

    pub fn one_or_more(&self, particles: &mut Particles) -> Self {
        let content = particles.repeat(self.content, 1, None);
        Self { content, attributes: self.attributes.clone(), value: self.value.clone(), ..*self }
    }
}

/// The attributes of a choice, and whether an element with only the required ones may be invalid.
fn choose_attributes(branches: &[Rc<Pattern>], has_one_content: bool) -> (Vec<Attribute>, bool) {
    let mut uses = FxHashMap::<&NameClass, Vec<&Attribute>>::default();
    let all = || branches.iter().flat_map(|branch| &branch.attributes);
    all().for_each(|attribute| uses.entry(&attribute.name).or_default().push(attribute));
    let is_required = |attribute: &Attribute| attribute.presence == Presence::Required;
    let always_required: FxHashMap<_, _> = uses
        .iter()
        .map(|(&name, uses)| {
            (name, uses.len() == branches.len() && uses.iter().all(|it| is_required(it)))
        })
        .collect();
    let needs_more = |branch: &&Rc<Pattern>| {
        branch.attributes.iter().any(|it| is_required(it) && !always_required[&it.name])
    };
    let demanding = branches.iter().filter(needs_more).count();
    let mut is_entangled = demanding > 0 && (demanding == branches.len() || !has_one_content);

    // These are the two shapes of `optional` around attributes that do not depend on each other.
    let with_attributes = branches.iter().filter(|branch| !branch.attributes.is_empty()).count();
    let is_free = has_one_content && (uses.len() == 1 || with_attributes == 1 && demanding == 0);
    let attributes = all().map(|attribute| &attribute.name).unique().map(|name| {
        let uses = &uses[name];
        let is_same = uses.iter().all(|it| it.value == uses[0].value);
        let is_plain = uses.iter().all(|it| it.presence != Presence::Conditional);
        let presence = if always_required[name] {
            is_entangled |= !is_same && !is_free;
            Presence::Required
        } else if is_plain && (is_free || is_same && uses.len() == branches.len()) {
            Presence::Optional
        } else {
            Presence::Conditional
        };
        let value = ValueType::union(uses.iter().map(|it| Arc::clone(&it.value)).collect());
        Attribute::new(name.clone(), presence, value)
    });
    (attributes.collect(), is_entangled)
}
