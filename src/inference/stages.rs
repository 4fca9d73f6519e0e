//! The built-in rules, compiled by ascent.
//!
//! One program of them all takes rustc many times as long as these four. `build.rs` says which
//! files make each stage, and checks that no stage derives what an earlier one reads.

use crate::storage::Relations;

/// Some of the built-in rules. Run in the order of [`Stage::ALL`], they do what all do together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// What each expression returns: the files of `rules/1-returns`.
    Returns,
    /// What updates change: `rules/2-changes`.
    Changes,
    /// What queries read: `rules/3-observes`.
    Observes,
    /// Which pairs conflict, and what is reported: `rules/4-conflicts`.
    Conflicts,
}

impl Stage {
    /// Every stage, each after those that it depends on.
    pub const ALL: &[Self] = &[Self::Returns, Self::Changes, Self::Observes, Self::Conflicts];

    /// Adds to `relations` what this stage derives. Call it only inside
    /// [`Engine::run`](super::Engine::run), where the ids have a meaning.
    pub fn run(self, relations: &mut Relations) {
        match self {
            Self::Returns => returns::run(relations),
            Self::Changes => changes::run(relations),
            Self::Observes => observes::run(relations),
            Self::Conflicts => conflicts::run(relations),
        }
    }
}

macro_rules! stage {
    ($stage:ident: $($module:ident)*; $($name:ident($($column:ident),*);)*) => {
        #[allow(clippy::all, reason = "ascent generates this code")]
        mod $stage {
            use crate::domain::prelude::*;

            ascent::ascent! {
                #![ds(crate::storage::provider)]
                struct Program;
                $(relation $name($($column),*);)*
                $(include_source!(crate::inference::sources::$module::$module);)*
            }

            pub fn run(relations: &mut super::Relations) {
                let mut program = Box::<Program>::default();
                $(std::mem::swap(&mut program.$name, &mut relations.$name);)*
                program.run();
                $(std::mem::swap(&mut program.$name, &mut relations.$name);)*
            }
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/stages.rs"));
