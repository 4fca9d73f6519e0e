//! One line of a table, which is taken apart only when it is used.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use crate::core::Role;
use crate::source::{Error, Result, Source};
use crate::syntax::{Loader, ast};

pub(crate) const PARAMETER_NAMES: [&str; 8] = ["a", "b", "c", "d", "e", "f", "g", "h"];

#[derive(Debug)]
pub(crate) struct Entry {
    /// Where it stands in its table.
    pub(super) place: Range<usize>,
    pub(super) parameters: String,
    pub(super) result: String,
    /// The prolog that its model is read under.
    pub(super) prolog: Arc<str>,
    pub(super) model: OnceLock<Result<Arc<ast::Module>>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Parameter {
    pub roles: &'static [Role],
    /// Without an item here, there is no result.
    pub required: bool,
    pub absent: Absent,
    /// Which of a model's variables holds it.
    pub variable: usize,
}

/// What happens if no argument is given for a parameter.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Absent {
    NoMatch,
    Nothing,
    ContextItem,
}

pub(crate) enum Outcome<'a> {
    Atomic { number: bool },
    Model(&'a ast::Expr),
}

pub(crate) fn roles_named(word: &str) -> Option<&'static [Role]> {
    Some(match word {
        "-" => &[],
        "used" => &[Role::Used],
        "name" => &[Role::Used, Role::Name],
        "value" => &[Role::Value],
        "subtree" => &[Role::Subtree],
        "namespaces" => &[Role::Namespaces],
        _ => return None,
    })
}

impl Entry {
    /// Each parameter as it is written, and whether it stands for any number of them.
    pub(super) fn declared(&self) -> Result<Vec<(Parameter, bool)>> {
        let words = self.parameters.split(',').map(str::trim).filter(|word| !word.is_empty());
        let declared = words.enumerate().map(|(variable, word)| {
            let (role, marks) =
                word.split_at(word.find(['!', '?', '.', '*']).unwrap_or(word.len()));
            let absent = match marks.trim_start_matches('!') {
                "" => Some(Absent::NoMatch),
                "." => Some(Absent::ContextItem),
                "?" | "*" => Some(Absent::Nothing),
                _ => None,
            };
            let (roles, absent) = roles_named(role).zip(absent).ok_or_else(|| {
                Error::new(format!("`{word}` is no parameter")).with_help(
                    "write used, name, value, subtree, namespaces or -, and then perhaps !, ?, . or *",
                )
            })?;
            let required = marks.contains('!');
            Ok((Parameter { roles, required, absent, variable }, marks.contains('*')))
        });
        declared.collect()
    }

    /// A parameter for each of `arity` arguments, and then those that may be left out.
    pub(crate) fn parameters(&self, arity: usize) -> Option<Vec<Parameter>> {
        let mut parameters = Vec::new();
        for (parameter, repeats) in self.declared().ok()? {
            let count = if repeats { arity.saturating_sub(parameters.len()) } else { 1 };
            parameters.extend(std::iter::repeat_n(parameter, count));
        }
        let may_be_left_out =
            parameters.get(arity..)?.iter().all(|rest| rest.absent != Absent::NoMatch);
        may_be_left_out.then_some(parameters)
    }

    pub(crate) fn outcome(&self) -> Result<Outcome<'_>> {
        let Some(model) = self.result.strip_prefix('=') else {
            return match &*self.result {
                "atomic" | "number" => Ok(Outcome::Atomic { number: self.result == "number" }),
                other => Err(Error::new(format!("`{other}` is no result"))
                    .with_help("write atomic, number, or = and a model such as `= $a`")),
            };
        };
        let module = self.model.get_or_init(|| {
            let names = PARAMETER_NAMES.iter().take(self.parameters.split(',').count());
            let variables: String =
                names.map(|name| format!("declare variable ${name} external;")).collect();
            // In brackets, a model is an expression, and cannot import or declare anything.
            let text = format!("{}{variables} ({model}\n)", self.prolog);
            Loader::default().load(&Source::new("", text)).map(|program| program.root)
        });
        let body = module.as_ref().map_err(Error::clone)?.body.as_ref();
        body.map(Outcome::Model).ok_or_else(|| Error::new("the model is no expression"))
    }
}
