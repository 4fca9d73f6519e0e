//! Decides, without running anything, whether an XQuery update can change a query's result.
//!
//! Read a [`Schema`], make an [`Analyzer`] of it, and give that [`Expression`]s.
//!
//! ```
//! use xindep::{Analyzer, Expression, Schema, Verdict};
//!
//! let schema = Schema::parse(
//!     "<!ELEMENT book (title, price)> <!ELEMENT title (#PCDATA)> <!ELEMENT price (#PCDATA)>",
//! )?;
//! let analyzer = Analyzer::new(schema);
//! let update = Expression::parse("delete nodes //price")?;
//!
//! let titles = analyzer.check(&Expression::parse("//title")?, &update)?;
//! assert_eq!(titles.verdict, Verdict::Independent);
//!
//! let bargains = analyzer.check(&Expression::parse("//book[price < 15]/title")?, &update)?;
//! assert_eq!(bargains.verdict, Verdict::MayConflict);
//! println!("{}", bargains.reason.unwrap());
//! # Ok::<(), xindep::Error>(())
//! ```
//!
//! [`Verdict::Independent`] is a proof: on every document that fits the schema, where neither
//! expression raises an error, the query has equal results before and after the update.
//!
//! | To | Use |
//! |---|---|
//! | learn what each entry point of a web application makes stale | [`Application`] |
//! | decide many pairs at once | [`Analyzer::matrix`], or [`Workload`] for folders of files |
//! | learn which views an update makes stale | [`Views`] |
//! | learn whether two updates commute | [`Analyzer::commute`] |
//! | find a document that shows a conflict | [`Confirmer`] |
//! | infer a schema from documents, or check that they fit one | [`Corpus`] |
//! | read what the rules derive | [`Analyzer::derive`] |
//! | test other rules for soundness | [`Stress`] |
//! | run other rules | [`Rules`], or [`rules`] to compile them |

// Some of what the library works out is shown only by the command.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod analysis;
mod app;
mod basex;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod core;
mod corpus;
mod datalog;
mod dialect;
mod differential;
mod domain;
#[cfg(test)]
mod engine_tests;
mod explain;
mod generator;
mod inference;
mod keys;
mod lower;
mod models;
mod paper;
mod project;
#[cfg(feature = "cli")]
mod report;
pub mod rules;
mod ruleset;
mod schema;
mod sorting;
mod source;
mod storage;
mod syntax;
#[cfg(test)]
mod test_tools;
mod witness;
mod workbench;
mod workload;

pub use self::analysis::{Analyzer, Derivation, Staleness, Survey, Views};
pub use self::app::{
    Application, Call, Denial, EntryKind, EntryPoint, Finding, FindingKind, Gap, GapKind, Impact,
    SourceFile, Totals,
};
pub use self::basex::Variable;
pub use self::core::Role;
pub use self::corpus::{Corpus, Fit, Inferred, Misfit, MisfitKind, Position, Reading, Unread};
pub use self::dialect::Dialect;
pub use self::differential::{PairCounts, Refutation, Stress, StressReport};
pub use self::domain::Effect;
pub use self::explain::{Chain, ChainGroup, Chains, Conflict, Matrix, Outcome, Reason, Verdict};
pub use self::explain::{Footprint, OpenAddress, Unknown, Write};
pub use self::inference::{Engine, Policy};
pub use self::keys::{Condition, Equality, KeyValue, Operand, Variables};
pub use self::models::Functions;
pub use self::project::Project;
pub use self::schema::{Schema, SchemaOptions};
pub use self::source::{Diagnostic, Error, Location, Result, Source, Span};
pub use self::syntax::Expression;
pub use self::witness::{Confirmer, Culprit, Evidence, Progress, Suspect, Unconfirmed, Witness};
pub use self::workbench::{Labels, Rules, Table, Trace};
pub use self::workload::{Entry, Verdicts, Workload};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
