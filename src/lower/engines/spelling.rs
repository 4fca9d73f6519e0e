//! What the text shows of a string: its literals, through variables, maps and concatenation.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::core::glob::{self, SEGMENT, TEXT};
use crate::core::{Expr, Kind, Name, Op};
use crate::lower::Lowering;
use crate::lower::shortcuts::shortcut;
use crate::syntax::ast::{self, ItemType, SequenceType, ns};

/// The most strings that are kept apart. More become their common start, and then anything.
const MOST_TEXTS: usize = 32;
/// The most expressions that are looked at for one string.
const MOST_VISITS: usize = 256;
const MOST_BYTES: usize = 1 << 16;

/// The strings that the items of an expression may be.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::lower) struct Spelling {
    /// As globs.
    pub texts: Vec<String>,
    pub may_be_empty: bool,
    pub may_be_many: bool,
    /// Whether one may be an `xs:anyURI`, which `eval` takes for a location.
    pub may_be_uri: bool,
    /// The global variable that an unknown start comes from.
    pub blame: Option<Arc<str>>,
}

#[derive(Default)]
pub(in crate::lower) struct Spellings {
    known: FxHashMap<Expr, Spelling>,
    /// The names of the global variables that have these values.
    globals: FxHashMap<Expr, Arc<str>>,
}

impl Spelling {
    pub fn of(text: impl Into<String>) -> Self {
        Self { texts: vec![text.into()], ..Self::default() }
    }

    fn unknown() -> Self {
        Self { may_be_empty: true, may_be_many: true, may_be_uri: true, ..Self::of(TEXT) }
    }

    pub fn is_informative(&self) -> bool {
        !self.texts.is_empty() && !self.texts.iter().any(|text| text.chars().all(|it| it == TEXT))
            || self.texts.iter().any(String::is_empty) && self.constants().is_some()
    }

    /// The strings, if none has an unknown part.
    pub fn constants(&self) -> Option<&[String]> {
        self.texts.iter().all(|text| glob::is_constant(text)).then_some(&self.texts)
    }

    pub fn or(mut self, other: Self) -> Self {
        self.texts.extend(other.texts);
        self.may_be_empty |= other.may_be_empty;
        self.may_be_many |= other.may_be_many;
        self.may_be_uri |= other.may_be_uri;
        Self { blame: self.blame.take().or(other.blame), ..self }.bounded()
    }

    /// As one string, which is empty for no item.
    fn string(self) -> Self {
        let mut texts = if self.may_be_many { vec![TEXT.into()] } else { self.texts };
        texts.extend((self.may_be_empty && !self.may_be_many).then(String::new));
        Self { texts, blame: self.blame, ..Self::default() }
    }

    /// Each of these strings with each of `next`, put together by `glue`.
    pub fn then(self, next: &Self, glue: impl Fn(&str, &str) -> String) -> Self {
        let pairs = self.texts.iter().cartesian_product(&next.texts);
        let is_bare = self.texts.iter().all(|text| text.trim_matches('/').is_empty());
        let blame = self.blame.or(next.blame.clone().filter(|_| is_bare));
        let texts = pairs.map(|(left, right)| glue(left, right)).collect();
        Self { texts, blame, ..Self::default() }.bounded()
    }

    fn bounded(mut self) -> Self {
        self.texts.sort_unstable();
        self.texts.dedup();
        if let [first, .., last] | [first @ last] = &*self.texts
            && (self.texts.len() > MOST_TEXTS || self.texts.iter().any(|it| it.len() > MOST_BYTES))
        {
            let pairs = glob::known_start(first).chars().zip(last.chars()).take(256);
            let start = pairs.take_while(|(left, right)| left == right).map(|(same, _)| same);
            self.texts = vec![start.chain([TEXT]).collect()];
        }
        self
    }
}

/// Whether the strings of an atomic type have no `/`, and whether it keeps a string as it is.
fn of_type(name: &ast::Name, given: impl FnOnce() -> Spelling) -> Option<Spelling> {
    match name.key() {
        (ns::XS, "string" | "untypedAtomic") => Some(Spelling { may_be_uri: false, ..given() }),
        (ns::XS, "anyAtomicType") => Some(given()),
        (ns::XS, "anyURI" | "QName") => Some(Spelling { may_be_uri: true, ..given() }),
        (ns::XS, "boolean" | "date" | "dateTime" | "NCName" | "hexBinary") => segment(given()),
        (ns::XS, _) if crate::lower::forms::sequence_types::may_be_number(name) => segment(given()),
        _ => None,
    }
}

fn segment(given: Spelling) -> Option<Spelling> {
    Some(Spelling { texts: vec![SEGMENT.into()], may_be_uri: false, blame: None, ..given })
}

impl Lowering<'_, '_> {
    pub(in crate::lower) fn spelling(&self, value: Expr) -> Spelling {
        self.spell(value, &mut MOST_VISITS.clone())
    }

    fn spell(&self, value: Expr, visits: &mut usize) -> Spelling {
        let value = self.without_stand_in(value);
        let mut spelling = match self.spellings.known.get(&value) {
            Some(known) => known.clone(),
            None if *visits == 0 => Spelling::unknown(),
            None => {
                *visits -= 1;
                self.spell_form(value, visits)
            }
        };
        if spelling.blame.is_none() && spelling.texts.iter().any(|text| text.starts_with(TEXT)) {
            spelling.blame = self.spellings.globals.get(&value).cloned();
        }
        spelling
    }

    fn spell_form(&self, value: Expr, visits: &mut usize) -> Spelling {
        let is_conditional = !self.target.core.node(value).reads.is_empty();
        let mut inner = |part| self.spell(part, visits);
        match *self.op(value) {
            Op::Empty => Spelling { may_be_empty: true, ..Spelling::default() },
            Op::Atom { .. } => {
                self.literal_text(value).map_or_else(Spelling::unknown, Spelling::of)
            }
            Op::Alias(same) if shortcut("UNCONDITIONAL", !is_conditional) => inner(same),
            Op::Alias(body) | Op::Guarded { body, .. } => {
                Spelling { may_be_empty: true, ..inner(body) }
            }
            Op::For { body, .. } => {
                Spelling { may_be_empty: true, may_be_many: true, ..inner(body) }
            }
            Op::Sequence(left, right) => {
                let (left, right) = (inner(left), inner(right));
                let may_be_empty = left.may_be_empty && right.may_be_empty;
                Spelling { may_be_empty, may_be_many: true, ..left.or(right) }
            }
            Op::Narrowed { variable, .. } => inner(variable),
            Op::Variable { source } => {
                Spelling { may_be_empty: false, may_be_many: false, ..inner(source) }
            }
            Op::Lookup { source, key } => match self.members(source, key, visits) {
                Some((members, is_sure)) => {
                    let each = members.iter().map(|&member| self.spell(member, visits));
                    let mut all = each.fold(Spelling::default(), Spelling::or);
                    all.may_be_empty |= !is_sure;
                    all.may_be_many |= !is_sure;
                    all
                }
                None => Spelling::unknown(),
            },
            _ => Spelling::unknown(),
        }
    }

    /// What `source?key` may give, if the text shows every map that `source` may be, and whether
    /// that is one value for sure.
    fn members(&self, source: Expr, key: Name, visits: &mut usize) -> Option<(Vec<Expr>, bool)> {
        *visits = visits.checked_sub(1)?;
        let source = self.without_stand_in(source);
        let (parts, is_sure) = match *self.op(source) {
            Op::Container(ref entries) => {
                let fitting = entries.iter().filter(|&&(own, member)| {
                    self.target.symbols.may_equal(own, key)
                        && *self.op(member) != Op::Container(Vec::new())
                });
                let (keys, members): (Vec<Name>, Vec<Expr>) = fitting.copied().unzip();
                return Some((members, key != Name::ANY && keys == [key]));
            }
            Op::Alias(same) => (vec![same], self.target.core.node(source).reads.is_empty()),
            Op::Guarded { body, .. } | Op::For { body, .. } => (vec![body], false),
            Op::Variable { source } | Op::Narrowed { wider: source, .. } => (vec![source], false),
            Op::Sequence(left, right) => (vec![left, right], false),
            Op::Lookup { source, key } => self.members(source, key, visits)?,
            _ => return None,
        };
        parts.into_iter().try_fold((Vec::new(), is_sure), |(mut all, was_sure), part| {
            let (members, is_sure) = self.members(part, key, visits)?;
            all.extend(members);
            Some((all, was_sure && is_sure))
        })
    }

    /// `value`, of which `spelling` is known.
    pub(in crate::lower) fn spelled(&mut self, value: Expr, spelling: Spelling) -> Expr {
        let alias = self.add_unshared(Op::Alias(value));
        self.spellings.known.insert(alias, spelling);
        alias
    }

    /// The same, where an address could need it.
    fn spelled_if_useful(&mut self, value: Expr, spelling: Option<Spelling>) -> Expr {
        let is_atomic = self.shape(value).kinds == Kind::Atomic.into();
        match spelling.filter(|it| it.is_informative() || it.blame.is_some()) {
            Some(spelling) if is_atomic && self.key(value) == Name::ANY => {
                self.spelled(value, spelling)
            }
            _ => value,
        }
    }

    /// Lets an address that starts with the unknown `value` be blamed on the global `name`.
    pub(in crate::lower) fn blame_on(&mut self, value: Expr, name: &ast::Name) {
        if self.target.outside.has_stores() {
            self.spellings.globals.entry(value).or_insert_with(|| name.to_string().into());
        }
    }

    fn if_stores<T>(&self, find: impl FnOnce(&Self) -> Option<T>) -> Option<T> {
        self.target.outside.has_stores().then(|| find(self)).flatten()
    }

    /// `value`, which is the concatenation of `parts`.
    pub(in crate::lower) fn concatenated(&mut self, value: Expr, parts: &[Expr]) -> Expr {
        let each = parts.iter().map(|&part| self.spelling(part).string());
        let whole =
            each.fold(Spelling::of(""), |all, next| all.then(&next, |a, b| [a, b].concat()));
        match whole.constants() {
            Some([only, others @ ..]) if shortcut("ONE-TEXT", others.is_empty()) => {
                self.string(only)
            }
            _ => self.spelled_if_useful(value, self.if_stores(|_| Some(whole))),
        }
    }

    /// `value`, which is just one of `branches`.
    pub(in crate::lower) fn one_of(&mut self, value: Expr, branches: &[Expr]) -> Expr {
        let spelling = self.if_stores(|this| {
            branches.iter().map(|&branch| this.spelling(branch)).reduce(Spelling::or)
        });
        self.spelled_if_useful(value, spelling)
    }

    /// `value`, which is a number, a date or a duration.
    pub(in crate::lower) fn without_slash(&mut self, value: Expr) -> Expr {
        let given = Spelling { may_be_many: false, ..Spelling::unknown() };
        self.spelled_if_useful(value, self.if_stores(|_| segment(given)))
    }

    /// `value`, which is `given` converted to the type `wanted`.
    pub(in crate::lower) fn converted(
        &mut self,
        value: Expr,
        given: Expr,
        wanted: Option<&SequenceType>,
    ) -> Expr {
        let spelling = self.if_stores(|this| {
            let SequenceType::Of(item, occurrence) = wanted? else { return None };
            let ItemType::Atomic(name) = &**item else { return None };
            let mut spelling = of_type(name, || this.spelling(given))?;
            spelling.may_be_empty &= *occurrence != ast::Occurrence::One;
            spelling.may_be_many &=
                matches!(occurrence, ast::Occurrence::ZeroOrMore | ast::Occurrence::OneOrMore);
            Some(spelling).filter(|_| !this.truths.contains_key(&value))
        });
        self.spelled_if_useful(value, spelling)
    }

    /// `value`, which the built-in function `name` gives for `arguments`.
    pub(in crate::lower) fn spelled_by_call(
        &mut self,
        value: Expr,
        name: &ast::Name,
        arguments: &[Expr],
    ) -> Expr {
        if name.key() == (ns::FN, "concat") {
            return self.concatenated(value, arguments);
        }
        let spelling = self.if_stores(|this| match (name.key(), arguments) {
            ((ns::XS, _), &[given]) => {
                of_type(name, || Spelling { may_be_many: false, ..this.spelling(given) })
            }
            ((ns::FN, "string"), &[given]) => Some(this.spelling(given).string()),
            ((ns::FN, "data"), &[given]) | ((ns::FN, "QName"), &[_, given]) => {
                Some(this.spelling(given))
            }
            ((ns::FN, "node-name"), &[node]) => match *this.op(node) {
                Op::Construct { name, .. } => {
                    this.target.symbols.pattern(name).local.as_deref().map(Spelling::of)
                }
                _ => None,
            },
            ((ns::FN, "string-join"), &[items, glue]) => {
                Some(this.joined(items, this.string_literal(glue)?))
            }
            _ => None,
        });
        self.spelled_if_useful(value, spelling)
    }

    fn joined(&self, items: Expr, glue: &str) -> Spelling {
        let Op::Sequence(left, right) = *self.op(items) else {
            return Some(self.spelling(items))
                .filter(|one| !one.may_be_empty)
                .map_or(Spelling::of(TEXT), Spelling::string);
        };
        // An unknown part may be no item, and then has no glue either.
        self.joined(left, glue).then(&self.joined(right, glue), |left, right| {
            let is_open = left.ends_with(TEXT) || right.starts_with(TEXT);
            [left, if is_open { "" } else { glue }, right].concat()
        })
    }
}
