//! §3.1: chain inference for one step, relative to a set of chains C.

use std::ops::Bound;

use super::dtd::{Chain, Chains, S, Shape, last, split};
use super::grammar::{Axis, Test};

/// The paper's C, with the DTD that it comes from.
pub struct Universe {
    pub shape: Shape,
    chains: Chains,
}

/// { c.c′ ∈ τ }, where c′ may be empty.
pub fn extensions<'a>(c: &'a str, chains: &'a Chains) -> impl Iterator<Item = &'a Chain> {
    let from_c = chains.range::<str, _>((Bound::Included(c), Bound::Unbounded));
    from_c.take_while(move |chain| chain.starts_with(c))
}

impl Universe {
    /// C_d^k.
    pub fn new(shape: &Shape, k: usize) -> Self {
        Self { shape: shape.clone(), chains: shape.chains(k).collect() }
    }

    /// { c.c′ ∈ C }
    pub fn below<'a>(&'a self, c: &'a str) -> impl Iterator<Item = &'a Chain> {
        extensions(c, &self.chains)
    }

    /// A_C(c, axis).
    fn axis(&self, c: &str, axis: Axis) -> Vec<Chain> {
        let prefixes = || (0..c.len()).map(|length| c[..length].to_owned());
        let children = |c: &str| {
            let longer = self.shape.children(last(c)).map(|alpha| format!("{c}{alpha}"));
            longer.filter(|chain| self.chains.contains(chain)).collect::<Vec<_>>()
        };
        match (axis, split(c)) {
            (Axis::Itself, _) => vec![c.to_owned()],
            (Axis::Child, _) => children(c),
            (Axis::Descendant, _) => self.below(c).filter(|chain| *chain != c).cloned().collect(),
            (Axis::DescendantOrSelf, _) => self.below(c).cloned().collect(),
            (Axis::Ancestor, _) => prefixes().collect(),
            (Axis::AncestorOrSelf, _) => prefixes().chain([c.to_owned()]).collect(),
            (Axis::Parent, Some((c1, _))) => vec![c1.to_owned()],
            (Axis::FollowingSibling, Some((c1, alpha))) => {
                let follows = |chain: &Chain| self.shape.precedes(last(c1), alpha, last(chain));
                children(c1).into_iter().filter(follows).collect()
            }
            (Axis::PrecedingSibling, Some((c1, beta))) => {
                let precedes = |chain: &Chain| self.shape.precedes(last(c1), last(chain), beta);
                children(c1).into_iter().filter(precedes).collect()
            }
            (Axis::Parent | Axis::FollowingSibling | Axis::PrecedingSibling, None) => vec![],
        }
    }

    /// T_C(A_C(c, axis), φ).
    pub fn step(&self, c: &str, axis: Axis, test: Test) -> Vec<Chain> {
        let mut chains = self.axis(c, axis);
        chains.retain(|chain| match test {
            Test::Node => true,
            Test::Tag(a) => last(chain) == a,
            Test::Text => last(chain) == S,
        });
        chains
    }
}
