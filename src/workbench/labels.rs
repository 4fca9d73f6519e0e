//! A text for each id of a run, and another one for each other id.
//!
//! Labels depend on what ids stand for and never on their numbers, so both engines give the same.

use std::collections::BTreeMap;
use std::ops::Index;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{outline, wording};
use crate::analysis::Derivation;
use crate::core::{Axis, Expr, Key, Kind, Name, Position, Proviso, Role, SetOperator, Side, Test};
use crate::datalog::Word;
use crate::domain::{Class, Column, Effect, Measure, Origin, Rank, State, Subject, Type, Universe};
use crate::sorting::Order;
use crate::source::{Error, Location, Result, nearest};
use crate::storage::Relations;

/// The most labels that an error offers.
const MOST_OFFERS: usize = 8;

/// What the ids in the rows of a [`Derivation`] stand for, as `xindep ask` shows them.
///
/// Index it with a [`State`], an [`Expr`], a [`Type`], a [`Name`], a [`Test`], a [`Measure`] or a
/// [`Subject`]. No two ids of one type have the same label. `docs/workbench.md` has the notation.
///
/// # Panics
///
/// Indexing may panic for an id that is in no row of the derivation.
#[derive(Clone, Debug, Default)]
pub struct Labels {
    /// By the name of the column type.
    texts: FxHashMap<&'static str, FxHashMap<Word, String>>,
    places: FxHashMap<Expr, Location>,
}

macro_rules! labelled {
    ($($id:ident)*) => {$(
        impl Index<$id> for Labels {
            type Output = str;

            fn index(&self, id: $id) -> &str {
                &self.texts[stringify!($id)][&id.word()]
            }
        }
    )*};
}

labelled!(State Expr Type Name Test Measure Subject Key Proviso);

/// The ids that stand in some rows, by the name of their type.
#[derive(Default)]
pub(super) struct Used(BTreeMap<String, FxHashSet<Word>>);

impl Used {
    pub fn add_rows<'a>(&mut self, types: &[&str], rows: impl Iterator<Item = &'a [Word]>) {
        let mut columns = vec![FxHashSet::default(); types.len()];
        for row in rows {
            for (seen, &word) in columns.iter_mut().zip(row) {
                seen.insert(word);
            }
        }
        for (&of, seen) in types.iter().zip(columns) {
            self.0.entry(of.to_owned()).or_default().extend(seen);
        }
    }

    fn of<T: Column>(&self, name: &str) -> impl Iterator<Item = T> {
        self.0.get(name).into_iter().flatten().map(|&word| T::from_word(word))
    }
}

impl Labels {
    /// Where an expression stands in the query or the update.
    pub fn location(&self, expr: Expr) -> Option<&Location> {
        self.places.get(&expr)
    }

    pub(super) fn new(derivation: &Derivation, used: &Used) -> Self {
        let universe = &derivation.universe;
        let mut labels = Self::default();
        labels.add_expressions(derivation);
        labels.add_parts(used, universe);
        let states = || used.of::<State>("State").map(|state| universe.parts(state));
        let types = used.of("Type").chain(states().map(|parts| parts.node));
        let types = types.map(|node| (node, wording::node(node, Name::ANY, universe).to_string()));
        labels.add("Type", types, |node| type_key(node, universe));
        let names = used.of("Name").chain(used.of("str")).chain(states().map(|parts| parts.name));
        let names = names.map(|name| (name, universe.symbols.pattern(name).to_string()));
        labels.add("Name", names, |name| name_key(name, universe));
        let tests = used.of("Test").map(|test| (test, wording::test(test, universe)));
        labels.add("Test", tests, |test| name_key(universe.symbols.test_parts(test).1, universe));
        let table = &universe.keys;
        let keys = used.of("Key").map(|key| (key, table.key_text(key, &universe.symbols)));
        labels.add("Key", keys, |key| table.parts(key));
        let provisos = used.of("Proviso").map(|proviso| (proviso, table.proviso_text(proviso)));
        labels.add("Proviso", provisos, |proviso| table.equalities(proviso));
        labels.add_measures(derivation.relations());
        labels.add_states(derivation, used);
        labels
    }

    /// Gives each id its text. Where texts are equal, `#2`, `#3` and so on follow them by `key`.
    fn add<T: Column, K: Ord>(
        &mut self,
        of: &'static str,
        texts: impl Iterator<Item = (T, String)>,
        key: impl Fn(T) -> K,
    ) {
        let mut alike = BTreeMap::<String, Vec<T>>::new();
        for (id, text) in texts.unique_by(|(id, _)| id.word()) {
            alike.entry(text).or_default().push(id);
        }
        let labels = self.texts.entry(of).or_default();
        for (text, ids) in &alike {
            let numbered = (2..).map(|number| format!("{text}#{number}"));
            let free = numbered.filter(|numbered| !alike.contains_key(numbered));
            let ids = ids.iter().sorted_by_cached_key(|&&id| key(id)).map(|id| id.word());
            labels.extend(ids.zip([text.clone()].into_iter().chain(free)));
        }
    }

    fn add_expressions(&mut self, Derivation { session, subjects, .. }: &Derivation) {
        let part = |subject| match session.member(subject) {
            member if member.is_query && member.is_update => "reader",
            member if member.is_update => "update",
            _ => "query",
        };
        self.add("Subject", subjects.iter().map(|&id| (id, part(id).to_owned())), |id| id);
        let mut quoted = Vec::new();
        for &subject in subjects {
            let lowered = &session.member(subject).lowered;
            for &expr in &lowered.exprs {
                let (op, place) = (&session.core.node(expr).op, lowered.location(expr));
                let text = format!("{}`{}`", &part(subject)[..1], wording::quote(op, &place));
                quoted.push((expr, text, wording::form(op)));
                self.places.insert(expr, place);
            }
        }
        let counts = quoted.iter().map(|(_, text, _)| text).counts();
        let texts = quoted.iter().map(|(expr, text, form)| match counts[text] {
            1 => (*expr, text.clone()),
            _ => (*expr, format!("{text}:{form}")),
        });
        self.add("Expr", texts, |expr| expr);
    }

    /// A part that rules made is called after its whole, and stands in its place.
    fn add_parts(&mut self, used: &Used, universe: &Universe) {
        for part in used.of::<Expr>("Expr") {
            let (mut whole, mut numbers) = (part, String::new());
            while let Some((outer, number)) = universe.expr_parts.whole(whole) {
                (whole, numbers) = (outer, format!(":part{number}{numbers}"));
            }
            if let Some(place) = self.places.get(&whole).filter(|_| whole != part).cloned() {
                let text = self.show("Expr", whole.word()) + &numbers;
                self.texts.entry("Expr").or_default().insert(part.word(), text);
                self.places.insert(part, place);
            }
        }
    }

    /// A measure is shown as its formula, with `…` for what is nested twice.
    fn add_measures(&mut self, facts: &Relations) {
        let tags = facts.measure_tag.iter().map(|&(id, _, test)| (id, self[test].to_owned()));
        let leaves: FxHashMap<Measure, String> = tags
            .chain(facts.measure_zero.iter().map(|&(id,)| (id, "()".into())))
            .chain(facts.measure_recursion.iter().map(|&(id,)| (id, "//".into())))
            .collect();
        let part = |id| leaves.get(&id).map_or("…", String::as_str);
        let sums = facts.measure_both.iter().map(|&row| (row, "sum"));
        let nodes = sums.chain(facts.measure_either.iter().map(|&row| (row, "max")));
        let nodes = nodes.map(|((id, a, b), how)| (id, format!("{how}({}, {})", part(a), part(b))));
        self.add("Measure", nodes.chain(leaves.clone()), |id| id);
    }

    fn add_states(&mut self, derivation: &Derivation, used: &Used) {
        let (derived, universe) = (derivation.relations(), &derivation.universe);
        let implied = used.of("State").filter_map(|state| match universe.parts(state).origin {
            Origin::Child(parent) | Origin::Gap(parent, _) => Some((state, parent)),
            _ => None,
        });
        let edges = derived.edges().chain(implied);
        let (mut children, mut has_parent) =
            (FxHashMap::<_, Vec<_>>::default(), FxHashSet::default());
        for (state, parent) in edges {
            children.entry(parent).or_default().push(state);
            has_parent.insert(state);
        }
        let roots = used.of("State").filter(|state| {
            !has_parent.contains(state) || universe.parts(*state).origin == Origin::Alone
        });
        let step = |state| wording::step(state, universe, |expr| self.show("Expr", expr.word()));
        let outlines = outline::outlines(roots, &children, step);
        let text = |state| match outlines.get(&state) {
            Some(outline) => outline.to_string(),
            None => format!("..{}", step(state).unwrap_or_default()),
        };
        let texts = used.of("State").map(|state| (state, text(state))).collect_vec();
        self.add("State", texts.into_iter(), |state| state_key(state, universe));
    }

    /// A value of any column type.
    pub(super) fn show(&self, of: &str, word: Word) -> String {
        fn constant<T: Column + std::fmt::Debug>(word: Word) -> String {
            format!("{:?}", T::from_word(word))
        }
        match of {
            "Axis" => constant::<Axis>(word),
            "Class" => constant::<Class>(word),
            "Effect" => constant::<Effect>(word),
            "Kind" => constant::<Kind>(word),
            "Position" => constant::<Position>(word),
            "Role" => constant::<Role>(word),
            "SetOperator" => constant::<SetOperator>(word),
            "Side" => constant::<Side>(word),
            "Rank" => Rank::from_word(word).to_string(),
            "bool" => constant::<bool>(word),
            "str" => self.show("Name", word),
            _ => match self.texts.get(of) {
                Some(texts) => texts.get(&word).map_or("(in no row)", String::as_str).to_owned(),
                None => word.to_string(),
            },
        }
    }

    /// The id with this label, or else the one expression with this text.
    pub(super) fn find(&self, of: &str, text: &str) -> Result<Word> {
        let all = || self.texts.get(of).into_iter().flatten();
        let quoted = format!("`{text}`");
        let exact = all().find(|&(_, label)| label == text);
        let by_text = || all().filter(|(_, label)| label.contains(&quoted));
        if let Some((&word, _)) = exact.or_else(|| by_text().exactly_one().ok()) {
            return Ok(word);
        }
        let labels = || all().map(|(_, label)| label.as_str());
        let mut offers = labels().filter(|label| label.contains(text)).collect_vec();
        offers.extend(nearest(text, labels()).filter(|_| offers.is_empty()));
        offers.order_by_key(|&label| (label.len(), label));
        let help =
            match offers.iter().take(MOST_OFFERS).map(|label| format!("\"{label}\"")).join(", ") {
                none if none.is_empty() => "write `_` to see the labels that there are".to_owned(),
                offers => format!("did you mean {offers}?"),
            };
        Err(Error::new(format!("no `{of}` of this pair has this label")).with_help(help))
    }
}

fn name_key(name: Name, universe: &Universe) -> impl Ord + use<> {
    let pattern = universe.symbols.pattern(name);
    (pattern.namespace.clone(), pattern.local.clone())
}

fn type_key(node: Type, universe: &Universe) -> impl Ord + use<> {
    let made = universe.made(node);
    let parts = made.map(|made| (made.constructor, made.kind, name_key(made.name, universe)));
    (parts, made.is_none().then_some(node))
}

/// All that keeps a state apart from others, and the same of the states that it is made from.
fn state_key(state: State, universe: &Universe) -> impl Ord + use<> {
    let mut key = Vec::new();
    let mut next = Some(state);
    while let Some(parts) = next.map(|state| universe.parts(state)) {
        let (origin, source);
        (origin, source, next) = match parts.origin {
            Origin::Alone => ((0, None, 0), None, None),
            Origin::Child(parent) => ((1, None, 0), None, Some(parent)),
            Origin::Merged(expr) => ((2, Some(expr), 0), None, None),
            Origin::Version(expr, old, seen) => ((3, Some(expr), seen.into()), None, Some(old)),
            Origin::Copy(expr) => ((4, Some(expr), 0), None, None),
            Origin::Inserted(expr, source) => ((5, Some(expr), 0), Some(source), None),
            Origin::Item(expr) => ((6, Some(expr), 0), None, None),
            Origin::Gap(parent, rank) => ((7, None, rank.0), None, Some(parent)),
        };
        let context = universe.context_types(parts.context);
        let types = [parts.node].into_iter().chain(source).chain(context);
        let types = types.map(|node| type_key(node, universe)).collect_vec();
        let depth = universe.context_length(parts.context);
        let keys = universe.keys.lists.get(parts.keys).iter();
        let keys = keys.map(|&key| universe.keys.parts(key).clone()).collect_vec();
        key.push((origin, types, name_key(parts.name, universe), depth, parts.realm as u8, keys));
    }
    key
}
