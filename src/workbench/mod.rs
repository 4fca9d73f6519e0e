//! Rules read at run time, and ways to look at what any rules derive.

mod interpreter;
mod rules;
mod vocabulary;

pub use rules::Rules;
