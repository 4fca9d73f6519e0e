//! Rule files that are read at run time, on the relations and the ids of the analysis.
//!
//! In: the texts of rule files, and typed rows. Out: the typed rows that follow from them.
//! Besides users' rules, this runs those of `rules/policies` and `rules/passes`.

mod added;
mod files;
mod interpreter;
mod paper;
mod pass;
mod policy;
mod vocabulary;

pub(crate) use added::run_completed;
pub(crate) use files::RuleFiles;
pub(crate) use interpreter::{check_interface, evaluate};
pub(crate) use paper::Paper;
pub(crate) use pass::{Passed, Passes};
pub(crate) use policy::PolicyRules;
pub(crate) use vocabulary::{Lookup, Meaning, functions, vocabulary};
