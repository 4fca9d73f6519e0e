//! How lush a document is.

use fastrand::Rng;

/// How much a document has that nothing asked for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Style {
    /// The chance of each optional child and attribute, below 1.
    pub richness: f32,
    /// The number of unasked elements after which only required ones are added.
    pub extras: usize,
    /// The chance of a comment, a processing instruction or whitespace in each gap.
    pub asides: f32,
}

impl Style {
    /// From bare to lush, and mostly bare.
    pub fn random(rng: &mut Rng) -> Self {
        Self {
            richness: [0.0, 0.0, 0.15, 0.4][rng.usize(..4)],
            extras: 25,
            asides: [0.0, 0.0, 0.0, 0.15, 0.6][rng.usize(..5)],
        }
    }
}
