//! A state's chains in a few words: the one chain, or how all of them start and end.

use std::collections::VecDeque;
use std::fmt;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::domain::State;

/// What some chains have in common. It does not depend on the order in which they were seen.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Outline {
    start: Vec<Arc<str>>,
    /// From the last step backwards.
    end: VecDeque<Arc<str>>,
    shortest: usize,
    has_several: bool,
}

impl Outline {
    fn followed_by(&self, step: Option<&Arc<str>>) -> Self {
        let mut longer = self.clone();
        if let Some(step) = step {
            longer.start.extend((!self.has_several).then(|| Arc::clone(step)));
            longer.end.push_front(Arc::clone(step));
            longer.shortest += 1;
        }
        longer
    }

    /// Takes in more chains, and says whether that changed anything.
    fn include(&mut self, other: &Self) -> bool {
        let measure = |own: &Self| (own.start.len(), own.end.len(), own.shortest, own.has_several);
        let before = measure(self);
        self.has_several |= other.has_several || self.start != other.start;
        self.shortest = self.shortest.min(other.shortest);
        self.start
            .truncate(self.start.iter().zip(&other.start).take_while(|(a, b)| a == b).count());
        self.end.truncate(self.end.iter().zip(&other.end).take_while(|(a, b)| a == b).count());
        measure(self) != before
    }
}

impl fmt::Display for Outline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // In the shortest chain, the start and the end may be the same steps.
        let start = &self.start[..self.start.len().min(self.shortest - self.end.len())];
        let (start, end) = (start.iter().format("."), self.end.iter().rev().format("."));
        match (self.has_several, self.shortest) {
            (true, _) => write!(f, "{start}..{end}"),
            (false, 0) => f.write_str("/"),
            (false, _) => write!(f, "{end}"),
        }
    }
}

/// The outline of each state that can be reached from `roots`. `step` is what a state adds to a chain.
pub(super) fn outlines(
    roots: impl Iterator<Item = State>,
    children: &FxHashMap<State, Vec<State>>,
    step: impl Fn(State) -> Option<Arc<str>>,
) -> FxHashMap<State, Outline> {
    let mut steps = FxHashMap::default();
    let mut below = |outline: &Outline, state| {
        outline.followed_by(steps.entry(state).or_insert_with(|| step(state)).as_ref())
    };
    let mut pending: VecDeque<State> = roots.collect();
    let mut outlines: FxHashMap<State, Outline> =
        pending.iter().map(|&root| (root, below(&Outline::default(), root))).collect();
    while let Some(parent) = pending.pop_front() {
        for &child in children.get(&parent).into_iter().flatten() {
            let longer = below(&outlines[&parent], child);
            let is_news = match outlines.get_mut(&child) {
                Some(known) => known.include(&longer),
                None => outlines.insert(child, longer).is_none(),
            };
            pending.extend(is_news.then_some(child));
        }
    }
    outlines
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The outline of state 1, where state `n` adds the `n`th of `steps` and 0 is the root.
    fn outline(steps: &str, edges: &[(u32, u32)]) -> String {
        let children = edges.iter().map(|&(from, to)| (State(from), State(to))).into_group_map();
        let step = |state: State| {
            state.0.checked_sub(1).map(|index| Arc::from(&steps[index as usize..][..1]))
        };
        outlines([State(0)].into_iter(), &children.into_iter().collect(), step)[&State(1)]
            .to_string()
    }

    #[test]
    fn one_chain_is_spelt_out_however_many_ways_lead_to_it() {
        assert_eq!(outline("xaa", &[(0, 2), (0, 3), (2, 1), (3, 1)]), "a.x");
    }

    #[test]
    fn several_chains_keep_their_common_start_and_end() {
        assert_eq!(outline("xabc", &[(0, 2), (2, 3), (2, 4), (3, 1), (4, 1)]), "a..x");
        assert_eq!(outline("xa", &[(0, 2), (2, 1), (1, 1)]), "a..x");
        assert_eq!(outline("xa", &[(0, 2), (2, 2), (2, 1)]), "..a.x");
    }
}
