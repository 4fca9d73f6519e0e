//! A table of functions. `docs/functions.md` explains the format.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::entry::{Entry, Outcome, roles_named};
use super::primitives::{MODEL_NAMESPACE, PRIMITIVES};
use crate::source::{Error, Location, Result, Source, Span, nearest};
use crate::syntax::ast::{self, ExprKind, ns};
use crate::syntax::is_ncname;

/// The newest version of the format.
const VERSION: &str = "1";
const PREFIXES: [(&str, &str); 6] = [
    ("fn", ns::FN),
    ("map", ns::MAP),
    ("array", ns::ARRAY),
    ("math", ns::MATH),
    ("xs", ns::XS),
    ("s", ns::SYNTAX),
];

#[derive(Debug)]
pub(crate) struct Table {
    source: Arc<Source>,
    entries: Vec<Entry>,
    /// The places in `entries`, by namespace, and then by local name or `*`.
    places: FxHashMap<String, FxHashMap<String, Vec<usize>>>,
}

/// The prefixes that are bound at some line.
struct Prefixes {
    bound: Vec<(String, String)>,
    /// The same as declarations, once a line has asked for them.
    prolog: Option<Arc<str>>,
}

impl Prefixes {
    fn new() -> Self {
        // Each table has its own `x`, so that no macro of one is taken for that of another.
        static TABLES: AtomicUsize = AtomicUsize::new(0);
        let own = format!("{MODEL_NAMESPACE}{}", TABLES.fetch_add(1, Ordering::Relaxed));
        let bound = PREFIXES.iter().map(|&(prefix, uri)| (prefix.to_owned(), uri.to_owned()));
        Self { bound: bound.chain([("x".to_owned(), own)]).collect(), prolog: None }
    }

    fn bind(&mut self, binding: &str) -> Result<()> {
        let parts = binding.split_once('=').map(|(prefix, uri)| (prefix.trim(), uri.trim()));
        let Some((prefix, uri)) = parts.filter(|&(prefix, _)| is_ncname(prefix)) else {
            return Err(Error::new("this binds no prefix").with_help("write namespace db = URI"));
        };
        if ["x", "xml", "xmlns"].contains(&prefix) {
            return Err(Error::new(format!("the prefix {prefix} cannot be bound")));
        }
        self.bound.retain(|(known, _)| known != prefix);
        self.bound.push((prefix.to_owned(), uri.trim_matches(['"', '\'']).to_owned()));
        self.prolog = None;
        Ok(())
    }

    fn prolog(&mut self) -> Arc<str> {
        let declared = self.bound.iter().map(|(prefix, uri)| {
            let uri = uri.replace('&', "&amp;").replace('\'', "&apos;");
            format!("declare namespace {prefix} = '{uri}';")
        });
        Arc::clone(self.prolog.get_or_insert_with(|| declared.collect::<String>().into()))
    }

    /// The namespace of `prefix:names` or `Q{uri}names`, and what follows it.
    fn split<'t>(&self, line: &'t str) -> Result<(String, &'t str)> {
        if let Some((uri, rest)) = line.strip_prefix("Q{").and_then(|rest| rest.split_once('}')) {
            return Ok((uri.to_owned(), rest));
        }
        let (prefix, rest) =
            line.split_once(':').filter(|it| is_ncname(it.0)).ok_or_else(no_line)?;
        let Some((_, uri)) = self.bound.iter().find(|(known, _)| known == prefix) else {
            return Err(Error::new(format!("the prefix {prefix} is not bound"))
                .with_help(format!("put `namespace {prefix} = URI` before this line")));
        };
        Ok((uri.clone(), rest))
    }
}

fn no_line() -> Error {
    Error::new("this describes no function")
        .with_help("a line is like `prefix:name(value, subtree?) atomic`")
}

/// Each line with those that go on from it, without the comments.
fn lines(text: &str) -> Vec<(Range<usize>, String)> {
    let mut lines: Vec<(Range<usize>, String)> = Vec::new();
    let mut start = 0;
    for line in text.split_inclusive('\n') {
        let (place, content) = (start..start + line.trim_end().len(), line.trim());
        start += line.len();
        match lines.last_mut() {
            _ if content.is_empty() || content.starts_with('#') => {}
            Some((first, text)) if line.starts_with(char::is_whitespace) && !is_start(content) => {
                first.end = place.end;
                text.extend([" ", content]);
            }
            _ => lines.push((place, content.to_owned())),
        }
    }
    lines
}

/// Whether a line is plainly one of its own, however it is indented.
fn is_start(line: &str) -> bool {
    let result = line.split_once(')').map(|(_, result)| result.trim());
    line.starts_with("namespace ") && !line.contains('{')
        || result.is_some_and(|result| ["atomic", "number"].contains(&result))
}

impl Table {
    /// Finds the lines, and gives the errors of those that it leaves out.
    pub(super) fn new(source: Arc<Source>) -> (Self, Vec<Error>) {
        let lines = lines(source.text());
        let mut table = Self { source, entries: Vec::new(), places: FxHashMap::default() };
        let mut prefixes = Prefixes::new();
        let mut errors = Vec::new();
        for (place, line) in lines {
            let added = match line.split_once(char::is_whitespace) {
                Some(("namespace", binding)) => prefixes.bind(binding),
                Some(("version", version)) if version.trim() == VERSION => Ok(()),
                Some(("version", version)) => Err(Error::new(format!(
                    "this table is of version {version}, but this xindep reads version {VERSION}"
                ))),
                Some(("macro", rest)) => table.add(&place, rest.trim(), true, &mut prefixes),
                _ => table.add(&place, &line, false, &mut prefixes),
            };
            errors.extend(added.err().map(|error| table.blame(&place, error)));
        }
        (table, errors)
    }

    fn blame(&self, place: &Range<usize>, error: Error) -> Error {
        error.at(Location::new(&self.source, Span::new(place.start, place.end)))
    }

    fn add(
        &mut self,
        place: &Range<usize>,
        line: &str,
        is_macro: bool,
        prefixes: &mut Prefixes,
    ) -> Result<()> {
        let (uri, rest) = prefixes.split(line)?;
        let (locals, rest) = rest.split_once('(').ok_or_else(no_line)?;
        let (parameters, result) = rest.split_once(')').ok_or_else(no_line)?;
        let locals = locals.split('|').map(str::trim);
        if let Some(bad) = locals.clone().find(|&local| local != "*" && !is_ncname(local)) {
            return Err(Error::new(format!("`{bad}` is no name of a function")));
        }
        if is_macro != uri.starts_with(MODEL_NAMESPACE) {
            return Err(Error::new("macros have the prefix x, and nothing else has"));
        }
        let parameters = match is_macro {
            true => parameters.matches('$').map(|_| "-").join(","),
            false => parameters.to_owned(),
        };
        let names = self.places.entry(uri).or_default();
        locals.for_each(|local| names.entry(local.into()).or_default().push(self.entries.len()));
        self.entries.push(Entry {
            place: place.clone(),
            parameters,
            result: result.trim().to_owned(),
            prolog: prefixes.prolog(),
            model: OnceLock::new(),
        });
        Ok(())
    }

    /// The errors inside lines, which finding them does not show.
    pub(super) fn faults(&self) -> impl Iterator<Item = Error> {
        let fault = |entry: &Entry| Some(self.blame(&entry.place, self.check(entry).err()?));
        self.entries.iter().filter_map(fault)
    }

    fn check(&self, entry: &Entry) -> Result<()> {
        entry.declared()?;
        let Outcome::Model(model) = entry.outcome()? else { return Ok(()) };
        let mut pending = vec![model];
        while let Some(expr) = pending.pop() {
            expr.for_each_child(|child| pending.push(child));
            let ExprKind::Call { name, arguments } = &expr.kind else { continue };
            let count = arguments.len();
            let is_primitive = roles_named(&name.local).is_some()
                || PRIMITIVES.iter().any(|(it, arity)| *it == name.local && arity.contains(&count));
            let is_macro = self.lines_for(name).any(|line| line.parameters(count).is_some());
            if name.uri.starts_with(MODEL_NAMESPACE) && !is_primitive && !is_macro {
                let help = match nearest(&name.local, PRIMITIVES.iter().map(|it| it.0)) {
                    Some(other) if other != name.local => format!("did you mean x:{other}?"),
                    _ => "docs/functions.md lists what a model may call".to_owned(),
                };
                return Err(Error::new(format!("there is no {name}#{count}")).with_help(help));
            }
        }
        Ok(())
    }

    /// The lines that have this name, or else those for its whole module.
    pub(super) fn lines_for(&self, name: &ast::Name) -> impl Iterator<Item = &Entry> {
        let names = self.places.get(&*name.uri);
        let places = names.and_then(|names| names.get(&name.local).or_else(|| names.get("*")));
        places.into_iter().flatten().map(|&place| &self.entries[place])
    }

    pub(super) fn local_names(&self, uri: &str) -> impl Iterator<Item = &str> {
        self.places.get(uri).into_iter().flat_map(|names| names.keys().map(String::as_str))
    }
}
