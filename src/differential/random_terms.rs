//! Random queries and updates, from the grammar and steered by sample nodes.

use fastrand::Rng;
use itertools::Itertools;

use super::chance::weighted;
use super::grammar::{GRAMMAR, Piece, Production};
use super::samples::{Forest, Sample};
use super::term::{Part, Term};
use crate::core::Kind;

/// How often a hole is tried before the production around it is given up.
const TRIES: usize = 6;
/// How many productions one attempt at a whole expression may try.
const FUEL: usize = 300;
const ATTEMPTS: usize = 100;
const FOCUS: &str = ".";

/// The focus and the variables, the innermost last, each with nodes that it may hold.
type Scope = Vec<(String, Vec<Sample>)>;
type Sampled = (Term, Vec<Sample>);

/// An expression of `sort` that has about `size` constructs besides its paths.
pub(super) fn generate(
    sort: &'static str,
    size: usize,
    forest: &Forest,
    atomic_externals: bool,
    rng: &mut Rng,
) -> Option<Term> {
    let scope = vec![(FOCUS.to_owned(), forest.documents.clone())];
    let mut writer = Writer { forest: forest.clone(), atomic_externals, rng, fuel: 0, uses: 0 };
    (0..ATTEMPTS).find_map(|_| {
        (writer.fuel, writer.uses) = (FUEL, 0);
        Some(writer.hole(sort, &[], size, &scope)?.0)
    })
}

struct Writer<'a> {
    /// Constructors add to it.
    forest: Forest,
    atomic_externals: bool,
    rng: &'a mut Rng,
    fuel: usize,
    /// How many productions have had names of their own.
    uses: usize,
}

impl Writer<'_> {
    fn hole(
        &mut self,
        sort: &'static str,
        words: &[&str],
        size: usize,
        scope: &Scope,
    ) -> Option<Sampled> {
        (0..TRIES).find_map(|_| {
            self.fuel = self.fuel.checked_sub(1)?;
            let (term, samples) = match GRAMMAR.get(sort) {
                Some(productions) => {
                    let plain = size == 0
                        || productions.iter().all(|production| production.plain)
                        || self.rng.usize(..6) == 0;
                    let weight = |it: &Production| if it.plain == plain { it.weight } else { 0 };
                    let production = weighted(productions, weight, self.rng)?;
                    self.expand(sort, production, size - usize::from(!plain), scope)?
                }
                None => {
                    let (text, samples) = self.built_in(sort, scope)?;
                    (Term::text(sort, text), samples)
                }
            };
            let fit = |word: &&str| samples.iter().all(|&node| fits(self.forest.kind(node), word));
            words.iter().all(fit).then_some((term, samples))
        })
    }

    fn expand(
        &mut self,
        sort: &'static str,
        production: &Production,
        size: usize,
        outer: &Scope,
    ) -> Option<Sampled> {
        let pieces = &production.pieces;
        let can_grow =
            |it: &Piece| matches!(it, Piece::Hole { sort, .. } if GRAMMAR.contains_key(sort));
        let growing = pieces.iter().positions(can_grow).collect_vec();
        let shares = (0..size).filter_map(|_| self.rng.choice(&growing).copied()).counts();
        let own_names = pieces.iter().any(|piece| matches!(piece, Piece::Prolog)).then(|| {
            self.uses += 1;
            format!("local:n{}", self.uses)
        });
        // Variables are numbered by their depth, so that inner ones hide none.
        let variable = |letter: &str| format!("${letter}{}", outer.len());

        let (mut term, mut scope) = (Term { sort, ..Term::default() }, outer.clone());
        let (mut result, mut marked, mut name, mut in_prolog) = (Vec::new(), None, None, false);
        for (place, piece) in pieces.iter().enumerate() {
            let part = match piece {
                Piece::Prolog => {
                    in_prolog = true;
                    continue;
                }
                Piece::Text(texts) => {
                    let text = *self.rng.choice(texts)?;
                    let text = text.replace("local:", own_names.as_deref().unwrap_or("local:"));
                    let letters = bound(pieces).filter(|&letter| letter != FOCUS).unique();
                    let number = |text: String, it| text.replace(&format!("${it}"), &variable(it));
                    Part::Text(letters.fold(text, number))
                }
                Piece::Hole { sort: "/name", .. } => Part::Text(name.clone()?),
                Piece::Hole { sort: "name", .. } => {
                    Part::Text(name.insert(self.name(&scope)).clone())
                }
                Piece::Hole { sort, words } => {
                    let visible = self.visible(&scope, outer.len(), words);
                    let share = shares.get(&place).copied().unwrap_or(0);
                    let (child, mut samples) = self.hole(sort, words, share, &visible)?;
                    if words.contains(&"inside") {
                        samples = vec![self.forest.construct(name.as_deref(), &samples)];
                    }
                    for letter in words.iter().filter_map(|word| word.strip_prefix('>')) {
                        let name = if letter == FOCUS { FOCUS.into() } else { variable(letter) };
                        scope.push((name, samples.clone()));
                    }
                    if words.contains(&"=") {
                        marked = Some(samples);
                    } else if yields_nodes(sort) {
                        result = samples;
                    }
                    Part::Term(child)
                }
            };
            if in_prolog { &mut term.prolog } else { &mut term.body }.push(part);
        }
        Some((term, if yields_nodes(sort) { marked.unwrap_or(result) } else { Vec::new() }))
    }

    /// What a hole sees of `scope`, whose first `outer` entries come from outside its production.
    fn visible(&self, scope: &Scope, outer: usize, words: &[&str]) -> Scope {
        if words.contains(&"global") {
            return vec![(FOCUS.to_owned(), self.forest.documents.clone())];
        }
        let scope = if words.contains(&"apart") { &scope[..outer] } else { scope };
        let closed = words.contains(&"closed");
        let focus = scope.iter().rposition(|(name, _)| name == FOCUS);
        let focus = focus.filter(|_| !closed && !words.contains(&"unfocused"));
        // Hidden entries keep their places, by which variables are numbered.
        let shown = |(place, entry): (usize, &(String, Vec<Sample>))| match &*entry.0 {
            FOCUS if Some(place) != focus => Default::default(),
            _ if closed && place < outer => Default::default(),
            _ => entry.clone(),
        };
        scope.iter().enumerate().map(shown).collect()
    }

    fn built_in(&mut self, sort: &str, scope: &Scope) -> Option<(String, Vec<Sample>)> {
        let focus = || scope.iter().rfind(|(name, _)| name == FOCUS).map(|(_, samples)| samples);
        match sort {
            // Paths that start from the document have productions of their own.
            "Start" => self
                .binding(scope, &[FOCUS, "$x", "$y", "$s", "$t"])
                .filter(|it| it.1 != self.forest.documents || self.rng.usize(..12) == 0),
            "Root" if scope.len() > 1 && self.rng.usize(..3) > 0 => None,
            "Item" => self.binding(scope, &[FOCUS, "$x", "$y"]),
            "untyped" => (!self.atomic_externals).then(Default::default),
            "atom" => self.binding(scope, &["$n"]),
            "Root" => {
                let roots = focus()?.iter().map(|&node| self.forest.root(node)).unique();
                let roots = roots.filter(|&root| self.forest.kind(root) == Kind::Document);
                Some((String::new(), roots.collect_vec())).filter(|(_, roots)| !roots.is_empty())
            }
            "attribute-name" => {
                let names = [
                    "x", "x", "x", "y", "y", "n", "id", "idref", "xml:lang", "xml:base", "p:x",
                    "q:x",
                ];
                Some((self.rng.choice(names)?.to_owned(), Vec::new()))
            }
            _ => {
                // Now and then a step is meant for another place, and may find nothing until an update.
                let context = focus()?;
                let strays = *context != self.forest.documents && self.rng.usize(..30) == 0;
                let elsewhere =
                    strays.then(|| self.forest.along("descendant", self.forest.documents[0]));
                let context = elsewhere.as_ref().unwrap_or(context);
                self.forest.step(sort.trim_end_matches("::"), context, self.rng)
            }
        }
    }

    /// One of the bindings whose names start so, most often the innermost.
    fn binding(&mut self, scope: &Scope, starts: &[&str]) -> Option<(String, Vec<Sample>)> {
        let fitting = scope.iter().filter(|(name, _)| starts.iter().any(|it| name.starts_with(it)));
        let ranked = fitting.zip(0u32..).collect_vec();
        weighted(&ranked, |(_, rank)| 4usize.pow(*rank), self.rng).map(|&(entry, _)| entry.clone())
    }

    /// Mostly the name of an element near the innermost binding, and else one from anywhere or a new one.
    fn name(&mut self, scope: &Scope) -> String {
        let forest = &self.forest;
        let near = scope.last().and_then(|(_, samples)| self.rng.choice(samples).copied());
        let around = match (near, self.rng.usize(..8)) {
            (_, 0) => Vec::new(),
            (Some(node), 1..3) if forest.root(node) != node => forest.along("child", node),
            (Some(node), 3..5) if forest.root(node) != node => {
                let parent = forest.along("parent", node).into_iter();
                parent.flat_map(|parent| forest.along("child", parent)).collect()
            }
            _ => forest
                .along("descendant", forest.documents[self.rng.usize(..forest.documents.len())]),
        };
        let elements = around.into_iter().filter(|&node| forest.kind(node) == Kind::Element);
        let names = elements.map(|node| forest.name(node)).filter(|name| !name.starts_with("Q{"));
        let other = ["n", "n", "a", "b", "c", "q:n", "p:a"][self.rng.usize(..7)];
        self.rng.choice(names.unique().collect_vec()).unwrap_or(other).to_owned()
    }
}

/// The letters of the variables that a production offers to its holes.
fn bound(pieces: &[Piece]) -> impl Iterator<Item = &'static str> {
    let words = pieces.iter().flat_map(|piece| match piece {
        Piece::Hole { words, .. } => &words[..],
        _ => &[],
    });
    words.filter_map(|word| word.strip_prefix('>'))
}

fn yields_nodes(sort: &str) -> bool {
    sort.starts_with(char::is_uppercase) || sort.ends_with("::")
}

/// Whether a node of this kind is what a hole's word asks for. Other words ask for nothing.
fn fits(kind: Kind, word: &str) -> bool {
    match word {
        "element" => kind == Kind::Element,
        "attribute" => kind == Kind::Attribute,
        "child" => !matches!(kind, Kind::Document | Kind::Attribute),
        "named" => matches!(kind, Kind::Element | Kind::Attribute | Kind::Instruction),
        "inner" => kind != Kind::Document,
        _ => true,
    }
}
