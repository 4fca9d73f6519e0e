//! The built-in rules, and what it takes to run them beside your own.
//!
//! Each module here holds one `ascent_source!` of its own name, read from the folder `rules/`.
//! They are compiled in [`Stage`]s. An [`Engine`] of your own can run those that it leaves alone,
//! and in the place of another a [`program!`](crate::program) of its modules and your rules.
//! `examples/downstream` is a whole crate that does this.

#[doc(hidden)]
pub use crate::analysis::store;
pub use crate::analysis::{Engine, Relations, Stage};

/// The column types and the pure functions that rules are written with.
///
/// The functions give meaning to the ids of the current [`Engine::run`], and may panic on others.
pub mod prelude {
    pub use ascent::aggregators::{count, max, min, sum};

    pub use crate::analysis::functions::*;
    pub use crate::analysis::{Class, Count, Effect, Measure, Rank, State, Subject, Type};
    pub use crate::lower::{Axis, Expr, Kind, Name, Position, Role, SetOperator, Side, Test};
}

macro_rules! modules {
    ($($name:ident $path:literal)*) => {
        $(#[path = $path]
        #[allow(missing_docs, reason = "the module's documentation is that of its one macro")]
        pub mod $name;)*

        /// The name and the text of each built-in file.
        pub(crate) const FILES: &[(&str, &str)] =
            &[$((concat!(stringify!($name), ".rs"), include_str!($path)),)*];
    };
}

modules! {
    facts "../rules/facts.rs"
    axes "../rules/axes.rs"
    siblings "../rules/siblings.rs"
    queries "../rules/queries.rs"
    narrowing "../rules/narrowing.rs"
    splitting "../rules/splitting.rs"
    constructors "../rules/constructors.rs"
    functions "../rules/functions.rs"
    pending "../rules/pending.rs"
    updates "../rules/updates.rs"
    insertions "../rules/insertions.rs"
    widening "../rules/widening.rs"
    relevance "../rules/relevance.rs"
    observations "../rules/observations.rs"
    commute "../rules/commute.rs"
    conflict "../rules/conflict.rs"
    bound "../rules/bound.rs"
    chains "../rules/chains.rs"
}
