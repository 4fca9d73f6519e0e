//! Values for external variables.

use std::fmt;

use serde::Serialize;

use super::values::example;
use crate::syntax::ast::{ItemType, SequenceType, VariableDecl};

/// The value that an external variable without a default is given.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[non_exhaustive]
pub struct Variable {
    /// Empty if it has none.
    pub namespace: String,
    /// The local name.
    pub name: String,
    /// The text of an atomic value. A function's parameter may also get `the document` or
    /// `the root element`.
    pub value: &'static str,
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self { namespace, name, value } if namespace.is_empty() => {
                write!(f, "${name} = {value}")
            }
            Self { namespace, name, value } => write!(f, "$Q{{{namespace}}}{name} = {value}"),
        }
    }
}

impl Variable {
    pub(crate) fn for_external(declared: &VariableDecl) -> Option<Self> {
        if !declared.external || declared.value.is_some() {
            return None;
        }
        let value = match &declared.declared {
            None => "1",
            Some(SequenceType::Empty) => return None,
            Some(SequenceType::Of(item, _)) => match &**item {
                ItemType::Item => "1",
                ItemType::Atomic(name) => example(&name.local),
                _ => return None,
            },
        };
        let name = &declared.name;
        Some(Self { namespace: name.uri.to_string(), name: name.local.clone(), value })
    }
}
