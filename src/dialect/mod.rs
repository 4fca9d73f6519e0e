//! The engines whose XQuery we read, each as data: its syntax, its functions and its meaning.
//!
//! In: a [`Dialect`]. Out: switches and tables. The analysis never asks which engine it is.

mod locations;
mod meaning;
mod syntax;

use std::fmt;

pub(crate) use locations::Setting;
pub(crate) use meaning::{Meaning, UPSETTING_OPTIONS};
pub(crate) use syntax::{Feature, Imports, Syntax};

/// Whose XQuery a text is written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Dialect {
    /// XQuery 3.1 with the Update Facility, as specified.
    #[default]
    W3c,
    /// BaseX 8 to 12.
    Basex,
    /// eXist-db 4 to 6.
    Exist,
    /// MarkLogic's `1.0-ml`.
    Marklogic,
}

impl Dialect {
    /// Every dialect.
    pub const ALL: &[Self] = &[Self::W3c, Self::Basex, Self::Exist, Self::Marklogic];

    /// What `--dialect` and project files call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::W3c => "w3c",
            Self::Basex => "basex",
            Self::Exist => "exist",
            Self::Marklogic => "marklogic",
        }
    }

    /// The dialect with this [name](Self::name).
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|dialect| dialect.name() == name)
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
