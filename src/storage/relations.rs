//! Every relation of the built-in rules, as typed rows.

use crate::core::{Axis, Expr, Key, Name, Position, Proviso, Role, SetOperator, Side, Test};
use crate::domain::{Class, Column, Count, Effect, Measure, Rank, State, Subject, Type};

/// The rows of one relation, as the words that rules read at run time see.
pub(crate) trait Table {
    fn for_each_row(&self, visit: &mut dyn FnMut(&[u64]));
    /// Replaces all rows.
    fn fill(&mut self, rows: &mut dyn Iterator<Item = &[u64]>);
}

macro_rules! tables {
    ($(($($column:ident $index:tt),*))*) => {$(
        impl<$($column: Column),*> Table for Vec<($($column,)*)> {
            fn for_each_row(&self, visit: &mut dyn FnMut(&[u64])) {
                self.iter().for_each(|row| visit(&[$(row.$index.word()),*]));
            }
            fn fill(&mut self, rows: &mut dyn Iterator<Item = &[u64]>) {
                *self = rows.map(|row| ($($column::from_word(row[$index]),)*)).collect();
            }
        }
    )*};
}

tables! {
    (A 0) (A 0, B 1) (A 0, B 1, C 2) (A 0, B 1, C 2, D 3) (A 0, B 1, C 2, D 3, E 4)
    (A 0, B 1, C 2, D 3, E 4, F 5)
}

macro_rules! relations {
    ($d:tt $($(#[$doc:meta])* $name:ident($($column:ident),*);)*) => {
        /// The rows of every relation that the built-in rules declare.
        #[derive(Clone, Debug, Default)]
        #[non_exhaustive]
        pub struct Relations {
            $($(#[$doc])* pub $name: Vec<($($column,)*)>,)*
        }

        impl Relations {
            /// Each relation with its name and the types of its columns.
            pub(crate) fn tables(&mut self) -> Vec<(&'static str, &'static [&'static str], &mut dyn Table)> {
                vec![$((stringify!($name), &[$(stringify!($column)),*], &mut self.$name),)*]
            }
        }

        /// An ascent program that declares every built-in relation, and has the rules given.
        ///
        /// Take built-in ones with `include_source!(xindep::rules::conflict::conflict);`. Your crate
        /// needs `ascent` 0.8 among its dependencies, and `rules::prelude::*` in scope.
        #[macro_export]
        macro_rules! program {
            ($d(#[$d attribute:meta])* $d visibility:vis struct $d name:ident; $d($d rules:tt)*) => {
                ::ascent::ascent! {
                    #![ds($d crate::rules::store)]
                    $d(#[$d attribute])*
                    $d visibility struct $d name;
                    $(relation $name($($column),*);)*
                    $d($d rules)*
                }
            };
        }

        /// Runs an ascent program on `&mut Relations`, and gives the program back.
        ///
        /// The program must declare every built-in relation, as one made by
        /// [`program!`](crate::program) does. Relations of its own stay in it.
        #[macro_export]
        macro_rules! run_program {
            ($d program:expr, $d relations:expr) => {{
                let (mut program, relations) = ($d program, $d relations);
                $(program.$name.append(&mut relations.$name);)*
                program.run();
                $(relations.$name = ::std::mem::take(&mut program.$name);)*
                program
            }};
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/relations.rs"));

impl Relations {
    /// Each state with each of its parents, for queries and updates alike.
    pub(crate) fn edges(&self) -> impl Iterator<Item = (State, State)> {
        self.above.iter().chain(&self.changed_under).copied()
    }
}
