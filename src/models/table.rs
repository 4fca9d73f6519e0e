//! The table of built-in functions, `builtins.txt`, whose head explains its format.

use std::sync::{Arc, LazyLock, OnceLock};

use rustc_hash::FxHashMap;

use crate::core::Role;
use crate::source::Source;
use crate::syntax::Loader;
use crate::syntax::ast::{self, ns};

pub(crate) const MODEL_NAMESPACE: &str = "urn:xindep:model";
pub(crate) const PARAMETER_NAMES: [&str; 3] = ["a", "b", "c"];
const PREFIXES: [(&str, &str); 4] =
    [("fn", ns::FN), ("map", ns::MAP), ("array", ns::ARRAY), ("math", ns::MATH)];

/// One line of the table, which is taken apart only when it is used.
pub(crate) struct Entry {
    parameters: &'static str,
    result: &'static str,
    model: OnceLock<Option<Arc<ast::Module>>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Parameter {
    pub roles: &'static [Role],
    /// Without an item here, there is no result.
    pub required: bool,
    pub absent: Absent,
}

/// What happens if no argument is given for a parameter.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Absent {
    NoMatch,
    Nothing,
    ContextItem,
}

pub(crate) enum Outcome {
    Atomic { number: bool },
    Model(&'static ast::Expr),
}

/// By namespace, and then by local name.
type Table = FxHashMap<&'static str, FxHashMap<&'static str, Vec<Entry>>>;

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table::default();
    for line in include_str!("builtins.txt").lines().filter(|line| !line.starts_with('#')) {
        let Some((names, rest)) = line.split_once('(') else { continue };
        let Some((parameters, result)) = rest.split_once(')') else { continue };
        let Some((prefix, locals)) = names.split_once(':') else { continue };
        let Some(&(_, uri)) = PREFIXES.iter().find(|(known, _)| *known == prefix) else { continue };
        for local in locals.split('|') {
            let entry = Entry { parameters, result: result.trim(), model: OnceLock::new() };
            table.entry(uri).or_default().entry(local).or_default().push(entry);
        }
    }
    table
});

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
    /// A parameter for each of `arity` arguments, and then those that may be left out.
    fn parameters(&self, arity: usize) -> Option<Vec<Parameter>> {
        let mut parameters = Vec::new();
        for word in self.parameters.split(',').map(str::trim).filter(|word| !word.is_empty()) {
            let (role, marks) =
                word.split_at(word.find(['!', '?', '.', '*']).unwrap_or(word.len()));
            let absent = match marks.trim_start_matches('!') {
                "" => Absent::NoMatch,
                "." => Absent::ContextItem,
                _ => Absent::Nothing,
            };
            let parameter =
                Parameter { roles: roles_named(role)?, required: marks.contains('!'), absent };
            let repeats =
                if marks.contains('*') { arity.saturating_sub(parameters.len()) } else { 1 };
            parameters.extend(std::iter::repeat_n(parameter, repeats));
        }
        let may_be_left_out =
            parameters.get(arity..)?.iter().all(|rest| rest.absent != Absent::NoMatch);
        may_be_left_out.then_some(parameters)
    }

    fn outcome(&'static self) -> Option<Outcome> {
        let Some(model) = self.result.strip_prefix('=') else {
            return ["atomic", "number"]
                .contains(&self.result)
                .then(|| Outcome::Atomic { number: self.result == "number" });
        };
        let module = self.model.get_or_init(|| {
            let variables =
                PARAMETER_NAMES.map(|name| format!("declare variable ${name} external;")).concat();
            let text = format!("declare namespace x = '{MODEL_NAMESPACE}'; {variables} {model}");
            Loader::default().load(&Source::new("", text)).ok().map(|program| program.root)
        });
        Some(Outcome::Model(module.as_ref()?.body.as_ref()?))
    }
}

pub(crate) fn find(name: &ast::Name, arity: usize) -> Option<(Vec<Parameter>, Outcome)> {
    let table: &'static Table = &TABLE;
    table
        .get(&*name.uri)?
        .get(&*name.local)?
        .iter()
        .find_map(|entry| Some((entry.parameters(arity)?, entry.outcome()?)))
}

pub(crate) fn local_names<'a>(uri: &str) -> impl Iterator<Item = &'a str> {
    TABLE.get(uri).into_iter().flat_map(|names| names.keys().map(|name| &**name))
}

/// Stands for the text of the models, in which no message ever points.
pub(crate) fn model_source() -> &'static Arc<Source> {
    static SOURCE: LazyLock<Arc<Source>> = LazyLock::new(|| Source::new("", ""));
    &SOURCE
}

pub(crate) fn is_model(source: &Arc<Source>) -> bool {
    Arc::ptr_eq(source, model_source())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_of_the_table_can_be_read() {
        let lines = include_str!("builtins.txt").lines();
        let names: usize = lines
            .filter(|line| !line.is_empty() && !line.starts_with('#'))
            .map(|line| line.split('(').next().unwrap().split('|').count())
            .sum();
        assert_eq!(
            TABLE.values().flat_map(|names| names.values()).map(Vec::len).sum::<usize>(),
            names
        );
        let table: &'static Table = &TABLE;
        for (name, entries) in table.values().flatten() {
            for entry in entries {
                assert!((0..6).any(|arity| entry.parameters(arity).is_some()), "{name}");
                assert!(entry.outcome().is_some(), "{name}");
            }
        }
    }
}
