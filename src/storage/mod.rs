//! Where rows are kept: between runs in [`Relations`], and during one in the provider's indices.
//!
//! In and out: typed rows.

pub mod provider;
mod relations;

pub use relations::Relations;
