//! From what a user calls an entry point to the one that is meant.

use itertools::Itertools;

use super::entry::{EntryKind, EntryPoint};
use crate::project::matches;
use crate::source::{Error, Result, nearest};

impl EntryPoint {
    /// Its routes, its function's name, and each end of its own name.
    fn short_names(&self) -> impl Iterator<Item = &str> {
        let file = self.name.find('#').map_or(self.name.len(), |at| at + 1);
        let ends = self.name[..file].match_indices(['/', '#']).map(|(at, _)| &self.name[at + 1..]);
        let local = self.function.as_deref().and_then(|name| name.rsplit([':', '}']).next());
        ends.chain(self.routes.iter().chain(&self.function).map(String::as_str)).chain(local)
    }

    /// Whether it stands for a broken file in which `pattern` may name a function.
    fn may_hold(&self, pattern: &str) -> bool {
        self.kind == EntryKind::Unreadable
            && pattern.split_once('#').is_some_and(|(file, _)| matches(file, &self.name))
    }
}

/// The entry point with this name, or the only one with this short name.
pub(super) fn one(entries: &[EntryPoint], name: &str) -> Result<usize> {
    if let Some(exact) = entries.iter().position(|it| it.name == name || it.may_hold(name)) {
        return Ok(exact);
    }
    let found = entries.iter().positions(|it| it.short_names().contains(&name)).collect_vec();
    match *found {
        [only] => Ok(only),
        [] => {
            let known = entries.iter().flat_map(|it| it.short_names().chain([&*it.name]));
            let help = match nearest(name, known) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => "`xindep app --all` lists them".to_owned(),
            };
            Err(Error::new(format!("no entry point is called `{name}`")).with_help(help))
        }
        _ => {
            let names = found.iter().take(10).map(|&at| &entries[at].name).join(", ");
            Err(Error::new(format!("{} entry points are called `{name}`", found.len()))
                .with_help(format!("write one of {names}")))
        }
    }
}

/// The entry points that a name or a pattern of a project file may mean: at least one.
pub(super) fn all(entries: &[EntryPoint], pattern: &str) -> Result<Vec<usize>> {
    if !pattern.contains('*') {
        return Ok(vec![one(entries, pattern)?]);
    }
    let is_meant = |entry: &EntryPoint| matches(pattern, &entry.name) || entry.may_hold(pattern);
    match entries.iter().positions(is_meant).collect_vec() {
        found if found.is_empty() => Err(Error::new(format!("`{pattern}` matches no entry point"))
            .with_help("`xindep app --all` lists them")),
        found => Ok(found),
    }
}
