//! A schema as the paper's DTD: the types of one local name are one tag.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::core::Interner;
use crate::schema::{Child, Schema, TypeId};
use crate::source::{Error, Result};

/// The labels that are no tags, in the order of their numbers.
pub(super) const SPECIAL: [(&str, &str); 4] =
    [("DOCUMENT", "/"), ("S", "S"), ("NODE", "node()"), ("STAR", "*")];
pub(super) const DOCUMENT: u32 = 0;
pub(super) const S: u32 = 1;
pub(super) const NODE: u32 = 2;
pub(super) const STAR: u32 = 3;

pub(super) struct Dtd {
    schema: Schema,
    /// Those of Σ, and then those that only expressions have. A tag may be spelt like another label.
    tags: Interner<Arc<str>>,
    /// The types that each tag of Σ stands for, and the tag of each type.
    types: FxHashMap<u32, Vec<TypeId>>,
    tag_of: FxHashMap<TypeId, u32>,
    pub sigma: Vec<u32>,
    pub start: Vec<u32>,
    pub reaches: Vec<[u32; 2]>,
}

impl Dtd {
    pub fn new(schema: &Schema) -> Result<Self> {
        let (tags, types, tag_of, sigma, start, reaches) = Default::default();
        let mut dtd = Self { schema: schema.clone(), tags, types, tag_of, sigma, start, reaches };
        let mut seen: FxHashSet<TypeId> = schema.roots().iter().copied().collect();
        let mut pending = schema.roots().to_vec();
        dtd.start = pending.iter().map(|&id| dtd.tag_for(id)).collect::<Result<_>>()?;
        while let Some(id) = pending.pop() {
            let parent = dtd.tag_for(id)?;
            dtd.sigma.push(parent);
            dtd.types.entry(parent).or_default().push(id);
            dtd.reaches.extend(schema.allows_text(id).then_some([parent, S]));
            for child in schema.children(id) {
                let tag = dtd.tag_for(child.id)?;
                dtd.reaches.push([parent, tag]);
                pending.extend(seen.insert(child.id).then_some(child.id));
            }
        }
        Ok(dtd)
    }

    fn tag_for(&mut self, id: TypeId) -> Result<u32> {
        let local = self.schema.element(id).name.local().map(str::to_owned).ok_or_else(|| {
            Error::new("the paper's calculus needs a schema that names every element")
                .with_help("give a DTD with --schema, or another schema without wildcards")
        })?;
        let tag = self.tag(&local);
        self.tag_of.insert(id, tag);
        Ok(tag)
    }

    pub fn tag(&mut self, local: &str) -> u32 {
        SPECIAL.len() as u32 + self.tags.intern(local.into())
    }

    /// The label that is shown as `text`.
    pub fn label(&mut self, text: &str) -> u32 {
        let special = SPECIAL.iter().position(|&(_, shown)| shown == text);
        special.map_or_else(|| self.tag(text), |place| place as u32)
    }

    pub fn show(&self, label: u32) -> &str {
        match label.checked_sub(SPECIAL.len() as u32) {
            Some(tag) => self.tags.get(tag),
            None => SPECIAL[label as usize].1,
        }
    }

    /// A type that has this tag, for whoever builds a document.
    pub fn some_type(&self, tag: u32) -> Option<TypeId> {
        self.types.get(&tag)?.first().copied()
    }

    /// α <_d(a) β. Text may stand anywhere in the content that allows it.
    pub fn precedes(&self, parent: u32, earlier: u32, later: u32) -> bool {
        self.types.get(&parent).into_iter().flatten().any(|&id| {
            let called = |tag| {
                let children = self.schema.children(id).iter();
                children.filter(move |child| self.tag_of.get(&child.id) == Some(&tag))
            };
            match (earlier, later) {
                (S, S) => self.schema.allows_text(id),
                (S, tag) | (tag, S) => self.schema.allows_text(id) && called(tag).next().is_some(),
                _ => called(earlier).any(|one| called(later).any(|other| may_precede(one, other))),
            }
        })
    }
}

fn may_precede(earlier: &Child, later: &Child) -> bool {
    earlier.first.iter().zip(later.last).all(|(&first, last)| first <= last)
}
