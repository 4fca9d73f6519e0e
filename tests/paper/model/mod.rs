//! The paper's analysis as it is printed, over explicit sets of chains, and random input for it.
//!
//! A label is one character, so a chain is a string: the paper's `a.b.S` is `"abS"`. The document
//! node, which the paper leaves out, has the empty chain.

pub mod dtd;
pub mod fitting;
pub mod grammar;
pub mod multiplicity;
pub mod random;
pub mod real;
pub mod shrink;
pub mod steps;
pub mod tables;
