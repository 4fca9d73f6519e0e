//! The run-time evaluator against the compiled rules, and the workbench as a library.

mod added;
mod agreement;
mod library;
mod pairs;
mod policies;
