//! Joins schemas, and makes equal element types one, since the analysis pays for each parent-child
//! pair.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::builder::Builder;
use super::content::{ParticleId, Particles};
use super::model::ElementType;
use super::type_id::TypeId;

/// Each round can make the parents of the last round's types equal. More would only save time later.
const ROUNDS: usize = 4;
const COMPARISONS: usize = 16;

impl Builder {
    /// For a builder that is complete.
    pub(super) fn merged(mut self) -> Self {
        for _ in 0..ROUNDS {
            let new_ids = new_ids(&self.types);
            if new_ids.last().is_none_or(|last| last.index() + 1 == new_ids.len()) {
                break;
            }
            let mut particles = Particles::default();
            let new_particles = self.particles.copy_into(&mut particles, &new_ids);
            let mut types = Vec::new();
            for (element, id) in self.types.into_iter().zip(&new_ids) {
                if id.index() == types.len() {
                    types.push(renumbered(element, &new_particles));
                }
            }
            (self.types, self.particles) = (types, particles);
            self.roots = self.roots.iter().map(|root| new_ids[root.index()]).unique().collect();
        }
        self
    }

    /// Allows the documents of both, which are complete.
    pub(super) fn or(mut self, other: Self) -> Self {
        let ids = (self.types.len()..).take(other.types.len()).map(TypeId::new).collect_vec();
        let particles = other.particles.copy_into(&mut self.particles, &ids);
        self.types.extend(other.types.into_iter().map(|it| renumbered(it, &particles)));
        self.roots.extend(other.roots.iter().map(|root| ids[root.index()]));
        other.warnings.into_iter().for_each(|warning| self.warn(warning));
        self.merged()
    }
}

fn renumbered(mut element: ElementType, particles: &[ParticleId]) -> ElementType {
    element.content = particles[element.content.index()];
    element.openings.renumber(particles);
    element
}

/// Numbers the types in their order, and gives equal ones the same number.
fn new_ids(types: &[ElementType]) -> Vec<TypeId> {
    // Comparing attributes is dear, so it is left to the few types that agree in the rest.
    let mut alike = FxHashMap::<_, Vec<(&ElementType, TypeId)>>::default();
    let (mut ids, mut count) = (Vec::new(), 0);
    for element in types {
        let earlier = alike.entry((&element.name, element.content, &element.xsi_type)).or_default();
        let same = earlier.iter().take(COMPARISONS).find(|it| it.0 == element).map(|it| it.1);
        ids.push(same.unwrap_or(TypeId::new(count)));
        if same.is_none() {
            earlier.push((element, TypeId::new(count)));
            count += 1;
        }
    }
    ids
}
