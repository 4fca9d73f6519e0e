//! xindep beside its paper: Bidoit-Tollu, Colazzo and Ulliana, *Type-Based Detection of XML
//! Query-Update Independence*, VLDB 2012.
//!
//! `examples` has the paper's worked examples, `model` a slow transcription of its rules that
//! shares no code with xindep, and `properties` what must hold on random input.

mod examples;
mod model;
mod page;
mod properties;
mod support;
