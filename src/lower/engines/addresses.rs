//! The primitives that put addresses together and take them apart.

use itertools::Itertools;

use super::spelling::Spelling;
use crate::core::glob::{self, PATH, SEGMENT, TEXT};
use crate::core::{Expr, Name, Op, Role};
use crate::dialect::Setting;
use crate::lower::Lowering;
use crate::lower::shortcuts::shortcut;

/// Starts an address that has been resolved, and so may not be spelt as the engine spells it.
const RESOLVED: char = '\u{4}';
/// The most expressions that are looked at for the documents of some nodes.
const MOST_VISITS: usize = 256;

fn already_resolved(address: &str) -> String {
    format!("{RESOLVED}{}", address.trim_end_matches('/'))
}

/// The address of what holds the document or folder at `address`.
fn folders_of(address: &str) -> Vec<String> {
    let address = address.trim_end_matches('/');
    let (start, last) = address.split_at(address.rfind('/').map_or(0, |at| at + 1));
    match last.find(PATH) {
        None => vec![start.to_owned()],
        // The unknown part may hold more folders, or be empty.
        Some(0) if last.len() == 1 && !start.is_empty() => {
            folders_of(start).into_iter().chain([address.to_owned()]).collect()
        }
        Some(at) => vec![start.to_owned(), format!("{start}{}", &last[..=at])],
    }
}

fn top_of(address: &str) -> String {
    let start = address.len() - address.trim_start_matches('/').len();
    let end = address[start..].find(['/', PATH]).map_or(address.len(), |at| start + at + 1);
    address[..end].to_owned()
}

impl Lowering<'_, '_> {
    /// The resolved addresses that the strings of `spelling` may be.
    pub(super) fn resolved(&self, spelling: &Spelling) -> Vec<String> {
        let resolve = |text: &String| {
            let rest = text.strip_prefix(RESOLVED);
            let setting = Setting {
                has_base: rest.is_none() && self.outside.has_base(),
                has_plain_segments: self.target.outside.plain_segments,
            };
            let text = rest.unwrap_or(text);
            let text =
                text.split_once(RESOLVED).map_or(text.into(), |it| format!("{}{TEXT}", it.0));
            self.meaning.locations.resolve(&text, setting)
        };
        spelling.texts.iter().map(resolve).unique().collect()
    }

    /// A string that depends on the values of `parts`.
    fn address(&mut self, parts: &[Expr], spelling: Spelling) -> Expr {
        let value = self.computed(false, parts.iter().map(|&part| (part, Role::Value)).collect());
        self.spelled(value, spelling)
    }

    fn map_resolved(&mut self, address: Expr, part: impl Fn(&str) -> Vec<String>) -> Expr {
        let spelling = self.spelling(address);
        let parts = self.resolved(&spelling).into_iter().flat_map(|address| part(&address));
        let texts = parts.map(|part| already_resolved(&part)).collect();
        self.address(&[address], Spelling { texts, may_be_empty: false, ..spelling })
    }

    fn glued(&mut self, parts: &[Expr], glue: &str) -> Expr {
        let whole = parts.iter().fold(Spelling::of(""), |all, &part| {
            let mut next = self.spelling(part);
            next.texts.extend(next.may_be_empty.then(String::new));
            all.then(&next, |left, right| {
                [left, if left.is_empty() || right.is_empty() { "" } else { glue }, right].concat()
            })
        });
        self.address(parts, whole)
    }

    /// `address` if it is absolute, and else what it is from `base`.
    fn resolve_against(&mut self, base: Expr, address: Expr) -> Expr {
        let given = self.spelling(address);
        let is_absolute =
            |text: &String| text.starts_with(['/', RESOLVED]) || text.starts_with("xmldb:");
        let (mut texts, relative): (Vec<_>, Vec<_>) =
            given.texts.into_iter().partition(is_absolute);
        let may_be_absolute = |text: &&String| "xmldb:".starts_with(glob::known_start(text));
        texts.extend(relative.iter().filter(may_be_absolute).cloned());
        let relative = Spelling { texts: relative, ..Spelling::default() };
        let below = self.spelling(base).then(&relative, |base, rest| format!("{base}/{rest}"));
        self.address(&[base, address], Spelling { texts, ..given }.or(below))
    }

    pub(in crate::lower) fn address_primitive(
        &mut self,
        name: &str,
        arguments: &[Expr],
    ) -> Option<Expr> {
        Some(match (name, arguments) {
            ("join", parts) => self.glued(parts, "/"),
            ("concat", parts) => self.glued(parts, ""),
            ("base", []) => {
                let modules = self.outside.modules_in_effect();
                let declared = modules.filter_map(|module| module.prolog.base_uri.clone());
                let texts = declared.chain([format!("file:{SEGMENT}")]).collect();
                self.address(&[], Spelling { texts, ..Spelling::default() })
            }
            ("string", []) => self.address(&[], Spelling::of(TEXT)),
            ("path", []) => self.address(&[], Spelling::of(PATH)),
            ("segment", []) => self.address(&[], Spelling::of(SEGMENT)),
            ("segment", &[name]) => {
                let mut spelling = self.spelling(name);
                spelling.may_be_empty = spelling.texts.is_empty();
                let plain = |text: &String| text.replace([TEXT, PATH], &SEGMENT.to_string());
                let texts = spelling.texts.iter().map(plain).collect();
                self.address(&[name], Spelling { texts, ..spelling })
            }
            ("resolve", &[base, address]) => self.resolve_against(base, address),
            ("folder-of", &[address]) => self.map_resolved(address, folders_of),
            ("top-of", &[address]) => self.map_resolved(address, |whole| vec![top_of(whole)]),
            ("address-of" | "stored-at", &[nodes]) => {
                let texts = self.documents_of(nodes, name == "stored-at");
                let texts = texts.unwrap_or_else(|| vec![TEXT.into()]);
                let value = self.counter(nodes);
                self.spelled(value, Spelling { texts, ..Spelling::default() })
            }
            ("having", &[items, part]) => {
                let (spelling, part) = (self.spelling(items), self.string_literal(part)?);
                let having = format!("{PATH}{part}{PATH}");
                let is_lacking = !spelling.texts.iter().any(|text| glob::overlap(text, &having));
                if shortcut("LACKS-PART", is_lacking) { self.empty() } else { items }
            }
            ("blank", &[items]) if self.arity(items).is_some() => self.empty(),
            ("blank", &[items]) => {
                let spelling = self.spelling(items);
                let may_be_blank = |text: &String| text.chars().all(|it| it == TEXT || it == PATH);
                let is_given = !spelling.may_be_empty && !spelling.texts.iter().any(may_be_blank);
                match !shortcut("NOT-BLANK", is_given) {
                    true => self.computed(false, vec![(items, Role::Value)]),
                    false => self.empty(),
                }
            }
            ("named", &[nodes, names]) => self.named(nodes, names),
            _ => return None,
        })
    }

    /// Those of `nodes` that may have one of `names`.
    fn named(&mut self, nodes: Expr, names: Expr) -> Expr {
        let spelling = self.spelling(names);
        let Some(constants) = spelling.constants() else {
            return self.after(vec![(names, Role::Value), (nodes, Role::Name)], nodes);
        };
        let each = constants.iter().map(|name| {
            let local = name.rsplit([':', '}']).next().map(|local| local.trim().into());
            let name = self.target.symbols.name(crate::core::Pattern { namespace: None, local });
            self.only(nodes, crate::core::Kinds::NODE, name)
        });
        let each: Vec<Expr> = each.collect();
        let found = self.sequence(each);
        self.after(vec![(names, Role::Value)], found)
    }

    /// The addresses of the documents that `nodes` are in, if the text shows them.
    fn documents_of(&self, nodes: Expr, skips_new_trees: bool) -> Option<Vec<String>> {
        let (mut addresses, mut pending) = (Vec::new(), vec![nodes]);
        for _ in 0..MOST_VISITS {
            let Some(nodes) = pending.pop() else { return Some(addresses) };
            match *self.op(self.without_stand_in(nodes)) {
                Op::Empty => {}
                Op::Fresh(_) if skips_new_trees => {}
                Op::Step { context, test, .. } => {
                    let name = self.target.symbols.test_parts(test).1;
                    let address = (name != Name::ANY).then(|| self.target.symbols.pattern(name));
                    match address.and_then(|pattern| pattern.address()) {
                        Some(address) => addresses.push(already_resolved(address)),
                        None => pending.push(context),
                    }
                }
                Op::Sequence(left, right) => pending.extend([left, right]),
                Op::Alias(same)
                | Op::Variable { source: same }
                | Op::Narrowed { wider: same, .. }
                | Op::For { body: same, .. }
                | Op::Guarded { body: same, .. }
                | Op::Set { left: same, .. }
                | Op::Topmost(same) => pending.push(same),
                _ => return None,
            }
        }
        None
    }
}

/// Whether nothing is known of where `address` starts.
pub(super) fn is_open(address: &str) -> bool {
    !glob::is_constant(address) && glob::known_start(address).trim_matches('/').is_empty()
}
