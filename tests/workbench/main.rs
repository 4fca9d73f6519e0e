//! The run-time evaluator against the compiled rules, and the workbench as a library.

mod agreement;
mod library;
mod pairs;
