//! A web application as a whole: its modules, its entry points, and which makes which stale.
//!
//! In: a folder, and perhaps a project. Out: an [`Application`], and from that its [`Impact`].

mod application;
mod calls;
mod denials;
mod engines;
mod entry;
mod findings;
mod frameworks;
mod gaps;
mod impact;
mod names;
mod reader;
mod units;

pub use application::{Application, SourceFile};
pub use calls::Call;
pub(crate) use calls::Calls;
pub use denials::Denial;
pub use entry::{EntryKind, EntryPoint};
pub use findings::{Finding, FindingKind};
pub use gaps::{Gap, GapKind};
pub(crate) use impact::is_outside;
pub use impact::{Impact, Totals};
