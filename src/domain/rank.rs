//! Places in the order of siblings.

use std::fmt;

/// A place among siblings, on two lines: one has the branches of each choice in the order written,
/// and the other in reverse. A node can precede another only if it can on both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Rank(pub(crate) u32);

impl Rank {
    /// The place of a first child.
    pub const LOWEST: Self = Self(0);

    /// Places beyond the last there is become one, which only allows more orders.
    pub(crate) fn new(places: [usize; 2]) -> Self {
        let [forwards, mirrored] = places.map(|place| place.min(0xFFFF) as u32);
        Self(forwards << 16 | mirrored)
    }

    fn places(self) -> [usize; 2] {
        [self.0 >> 16, self.0 & 0xFFFF].map(|place| place as usize)
    }

    /// `pick` of the two places on each line.
    pub(crate) fn combine(self, other: Self, pick: impl Fn(usize, usize) -> usize) -> Self {
        Self::new([0, 1].map(|line| pick(self.places()[line], other.places()[line])))
    }
}

impl fmt::Display for Rank {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.places() {
            [forwards, mirrored] if forwards == mirrored => write!(f, "{forwards}"),
            [forwards, mirrored] => write!(f, "{forwards}/{mirrored}"),
        }
    }
}
