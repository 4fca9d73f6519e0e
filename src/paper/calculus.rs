//! The files of `rules/paper`, or a user's in their place.

use std::path::Path;
use std::sync::Arc;

use super::functions::vocabulary;
use crate::datalog::Program;
use crate::ruleset::{Paper, RuleFiles};
use crate::source::{Diagnostic, Error, Result};

/// The relations whose rows go in or come out, with the types of their columns.
const INTERFACE: [(&str, &str); 26] = [
    ("sigma", "Label"),
    ("start", "Label"),
    ("reaches", "Label, Label"),
    ("query", "Exp"),
    ("update", "Exp"),
    ("empty", "Exp"),
    ("string", "Exp"),
    ("variable", "Exp, Var"),
    ("step", "Exp, Var, Axis, Label"),
    ("element", "Exp, Label, Exp"),
    ("sequence", "Exp, Exp, Exp"),
    ("if_then", "Exp, Exp, Exp, Exp"),
    ("for_in", "Exp, Var, Exp, Exp"),
    ("let_be", "Exp, Var, Exp, Exp"),
    ("delete", "Exp, Exp"),
    ("rename", "Exp, Exp, Label"),
    ("insert", "Exp, Exp, Position, Exp"),
    ("replace", "Exp, Exp, Exp"),
    ("given_k", "Count"),
    ("needed_k", "Count"),
    ("u", "Env, Exp, Chain, Chain"),
    ("returned", "Chain"),
    ("used", "Chain"),
    ("built", "Chain"),
    ("changed", "Chain, Chain"),
    ("conflict", "Chain"),
];

impl Paper {
    /// The built-in files, with those of `folder/paper`, or else of `folder`, laid over them.
    pub fn read(folder: Option<&Path>) -> Result<Self> {
        let mut files = RuleFiles::built_in("paper");
        if let Some(folder) = folder {
            let inner = folder.join("paper");
            let own = RuleFiles::read(if inner.is_dir() { &inner } else { folder })?;
            if own.is_empty() {
                return Err(RuleFiles::none_in(folder));
            }
            files = files.overlaid(&own)?;
        }
        let program = Program::new(vocabulary()?).with_files(&files.sources())?;
        for (name, types) in INTERFACE {
            if program
                .find_relation(name)
                .is_none_or(|id| program.column_types(id).join(", ") != types)
            {
                return Err(Error::new(format!("--paper needs the relation `{name}({types})`"))
                    .with_help(
                        "compare your files with those of `xindep rules export DIR paper`",
                    ));
            }
        }
        Ok(Self { program: Arc::new(program), is_built_in: folder.is_none() })
    }

    /// What has to be said wherever these rules are used.
    pub fn caveat() -> Diagnostic {
        Diagnostic::new("the paper's literal tables are unsound for full XQuery").with_help(
            "they know no merged text, whitespace or comments, and no update that leaves the schema",
        )
    }
}
