//! The built-in rules, and what it takes to run them beside your own.
//!
//! Each module here holds one `ascent_source!` of its own name, read from the folder `rules/`.
//! [`program!`](crate::program) puts them all into an ascent program, and an [`Engine`] runs that
//! program for an [`Analyzer`](crate::Analyzer).

pub use crate::analysis::{Engine, Relations};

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
    relevance "../rules/relevance.rs"
    observations "../rules/observations.rs"
    updates "../rules/updates.rs"
    insertions "../rules/insertions.rs"
    widening "../rules/widening.rs"
    commute "../rules/commute.rs"
    conflict "../rules/conflict.rs"
    bound "../rules/bound.rs"
    chains "../rules/chains.rs"
}

/// An ascent program of all the built-in rules, followed by your own.
///
/// Your crate needs `ascent` 0.8 among its dependencies, and `rules::prelude::*` in scope.
/// `examples/downstream` is a whole crate that does this.
#[macro_export]
macro_rules! program {
    ($(#[$attribute:meta])* $visibility:vis struct $name:ident; $($rules:tt)*) => {
        ::ascent::ascent! {
            $(#[$attribute])*
            $visibility struct $name;
            include_source!($crate::rules::facts::facts);
            include_source!($crate::rules::axes::axes);
            include_source!($crate::rules::siblings::siblings);
            include_source!($crate::rules::queries::queries);
            include_source!($crate::rules::narrowing::narrowing);
            include_source!($crate::rules::splitting::splitting);
            include_source!($crate::rules::constructors::constructors);
            include_source!($crate::rules::functions::functions);
            include_source!($crate::rules::relevance::relevance);
            include_source!($crate::rules::observations::observations);
            include_source!($crate::rules::updates::updates);
            include_source!($crate::rules::insertions::insertions);
            include_source!($crate::rules::widening::widening);
            include_source!($crate::rules::commute::commute);
            include_source!($crate::rules::conflict::conflict);
            include_source!($crate::rules::bound::bound);
            include_source!($crate::rules::chains::chains);
            $($rules)*
        }
    };
}
