//! Decides, from a schema alone, whether an XQuery update can change a query's result.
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
//! | decide many pairs at once | [`Analyzer::matrix`], or [`Workload`] for folders of files |
//! | learn which views an update makes stale | [`Views`] |
//! | learn whether two updates commute | [`Analyzer::commute`] |
//! | find a document that shows a conflict | [`Confirmer`] |
//! | read what the rules derive | [`Analyzer::derive`] |
//! | run other rules | [`Rules`], or [`rules`] to compile them |

mod analysis;
#[doc(hidden)]
pub mod cli;
mod datalog;
mod lower;
mod report;
pub mod rules;
mod schema;
mod source;
mod syntax;
mod witness;
mod workbench;
mod workload;

pub use analysis::{
    Analyzer, Chain, ChainGroup, Chains, Conflict, Derivation, Effect, Engine, Matrix, Outcome,
    Policy, Reason, Staleness, Verdict, Views,
};
pub use lower::{Expression, Role};
pub use schema::{Schema, SchemaOptions};
pub use source::{Diagnostic, Error, Location, Result, Source, Span};
pub use witness::{
    Confirmer, Culprit, Evidence, Progress, Suspect, Unconfirmed, Variable, Witness,
};
pub use workbench::{Labels, Rules, Table, Trace};
pub use workload::{Entry, Verdicts, Workload};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
