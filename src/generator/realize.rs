//! Grows a sketch into a valid tree.

use std::collections::BTreeSet;

use fastrand::Rng;
use itertools::Itertools;

use super::arrange::{Arranger, Filling};
use super::content_model::follows_model;
use super::grammar::{Goal, Grammar, Symbol};
use super::hints::Hints;
use super::sketch::{DOCUMENT, Kind, Sketch, Wish, WishId};
use super::style::Style;
use super::tree::{AttributeNode, Content, Element, Key, Node, Spelling, Tree, fixed_spelling};
use super::values::{self, Role, near};
use super::{references, wildcards};
use crate::schema::{Attribute, Name, NameClass, Namespaces, Presence, TypeId, ValueType};
use crate::syntax::with_stack;

/// A tree that is valid, but for references that may dangle.
pub(super) fn realize(sketch: &Sketch<'_>, style: Style, rng: &mut Rng) -> Option<Tree> {
    let hints = sketch.hints;
    let only_numbers = rng.f32() < if hints.calculates { 0.7 } else { 0.1 };
    let constants = [0.0, 0.15, 0.5][rng.usize(..3)];
    let texts = [0.0, 0.3, 1.0][rng.usize(..3)];
    let mut realizer = Realizer {
        sketch,
        grammar: sketch.grammar,
        hints,
        rng,
        style,
        only_numbers,
        constants,
        texts,
        keys: 0,
        extras: 0,
        ids: Vec::new(),
        wished: BTreeSet::new(),
    };
    let mut children = Vec::new();
    for wish in sketch.children(DOCUMENT) {
        children.push(match sketch.type_of(wish) {
            Some(id) => realizer.element(id, Some(wish))?,
            None => realizer.aside(&sketch.wishes[wish]),
        });
    }
    realizer.sprinkle(&mut children, false);
    let mut tree = Tree { children, wanted_names: hints.names.as_slice().into() };
    references::supply_ids(&sketch.grammar.schema, &mut tree, &realizer.wished, &mut realizer.keys);
    Some(tree)
}

struct Realizer<'a> {
    sketch: &'a Sketch<'a>,
    grammar: &'a Grammar,
    hints: &'a Hints,
    rng: &'a mut Rng,
    style: Style,
    only_numbers: bool,
    /// The chance that a value is one of the expressions' strings.
    constants: f32,
    /// The chance of text between two children in mixed content.
    texts: f32,
    keys: Key,
    /// How many elements no wish asked for.
    extras: usize,
    ids: Vec<String>,
    /// The attributes that have the value wished for.
    wished: BTreeSet<Key>,
}

impl Realizer<'_> {
    fn node(&mut self, content: Content) -> Node {
        self.keys += 1;
        Node { key: self.keys, content }
    }

    fn chance(&mut self, probability: f32) -> bool {
        self.rng.f32() < probability
    }

    fn element(&mut self, id: TypeId, wish: Option<WishId>) -> Option<Node> {
        let wishes = &self.sketch.wishes;
        self.extras += usize::from(wish.is_none());
        let declared = self.grammar.schema.element(id);
        let name = self.name(&declared.name, wish.map(|wish| &wishes[wish].name), false)?;
        let below = wish.map(|wish| self.sketch.children(wish)).unwrap_or_default();

        let mut attributes = Vec::<AttributeNode>::new();
        for (number, attribute) in declared.attributes.iter().enumerate() {
            let wished = below.iter().map(|&wish| &wishes[wish]);
            let wished = wished.filter(|wish| wish.kind == Kind::Attribute(number));
            for wish in wished.map(Some).pad_using(1, |_| None) {
                match self.attribute(number, attribute, wish, declared.attributes.len()) {
                    None if attribute.presence == Presence::Required => return None,
                    Some(made) if attributes.iter().any(|other| other.name == made.name) => {}
                    made => attributes.extend(made),
                }
            }
        }
        let children = with_stack(|| self.children(id, &below))?;
        let mut element = Element { id, name, attributes, children };
        if !wildcards::is_valid(self.grammar, &element) {
            let undeclared = Goal { local: Some("any".to_owned()), ..Goal::default() };
            element.name = self.name(&declared.name, Some(&undeclared), false)?;
        }
        Some(self.node(Content::Element(element)))
    }

    fn attribute(
        &mut self,
        declared: usize,
        attribute: &Attribute,
        wish: Option<&Wish>,
        rivals: usize,
    ) -> Option<AttributeNode> {
        if wish.is_none() && attribute.presence != Presence::Required {
            let usual = self.style.richness * (3.0 / rivals as f32).min(1.0);
            let chance = if self.hints.mentions(&attribute.name) { usual.max(0.25) } else { usual };
            (attribute.presence == Presence::Optional && self.chance(chance)).then_some(())?;
        }
        let name = self.name(&attribute.name, wish.map(|wish| &wish.name), true)?;
        let wished = wish.and_then(|wish| wish.value.as_deref());
        let default = attribute.default.as_deref().map(str::to_owned);
        let value = match &name {
            _ if attribute.fixed => default?,
            // It must hold pairs, which its type does not say.
            Spelling::Expanded(name) if *name.local == *"schemaLocation" => {
                "urn:a a.xsd".to_owned()
            }
            _ => self.value(&attribute.value, wished).or(default)?,
        };
        self.keys += 1;
        self.wished.extend(wished.map(|_| self.keys));
        Some(AttributeNode { key: self.keys, declared, name, value })
    }

    fn children(&mut self, id: TypeId, below: &[WishId]) -> Option<Vec<Node>> {
        let (grammar, wishes) = (self.grammar, &self.sketch.wishes);
        let declared = grammar.schema.element(id);
        let symbol = |&wish: &WishId| match wishes[wish].kind {
            Kind::Element(child) => Some((wish, Symbol::Element(child))),
            Kind::Text if grammar.holds(declared.content, Symbol::Value) => {
                Some((wish, Symbol::Value))
            }
            _ => None,
        };
        let (placed, symbols): (Vec<_>, Vec<_>) = below.iter().filter_map(symbol).unzip();
        let richness = if self.extras < self.style.extras { self.style.richness } else { 0.0 };

        let (mut children, mut ranks) = (Vec::new(), Vec::new());
        for slot in Arranger::new(grammar, self.rng, richness, &symbols).content(id) {
            let wish = slot.wish.map(|number| placed[number]);
            ranks.push(wish.map(|wish| wishes[wish].rank));
            children.push(match slot.filling {
                Filling::Element(child) => self.element(child, wish)?,
                Filling::Value(value) => {
                    let text =
                        self.value(&value, wish.and_then(|wish| wishes[wish].value.as_deref()))?;
                    self.node(Content::Value(text, values::role(&value)))
                }
            });
        }
        let is_simple = children.iter().any(|child| matches!(child.content, Content::Value(..)));
        let is_mixed = !is_simple && grammar.holds(declared.content, Symbol::Text);

        let mut has_wished_text = false;
        for wish in below.iter().map(|&wish| &wishes[wish]) {
            let node = match wish.kind {
                Kind::Comment | Kind::Instruction => self.aside(wish),
                Kind::Text if is_mixed => {
                    has_wished_text |= wish.value.is_some();
                    let text = wish.value.clone().unwrap_or_else(|| self.text());
                    self.node(Content::Text(text))
                }
                Kind::Text if !is_simple => self.node(Content::Space),
                _ => continue,
            };
            let at = ranks.iter().position(|&rank| rank > Some(wish.rank)).unwrap_or(ranks.len());
            if self.insert(id, &mut children, at, node) {
                ranks.insert(at, Some(wish.rank));
            }
        }
        if is_mixed && !has_wished_text {
            self.mix_in_text(id, &mut children);
        }
        if declared.allows_whitespace && !is_simple {
            self.sprinkle(&mut children, !has_wished_text);
        }
        // Unwished text was checked as it went in; this catches what the arranger got wrong.
        follows_model(grammar, id, &children).then_some(children)
    }

    /// Inserts the node, unless it is text that may not stand there.
    fn insert(&self, parent: TypeId, children: &mut Vec<Node>, at: usize, node: Node) -> bool {
        let is_text = matches!(node.content, Content::Text(_));
        children.insert(at, node);
        let fits = !is_text || follows_model(self.grammar, parent, children);
        if !fits {
            children.remove(at);
        }
        fits
    }

    fn mix_in_text(&mut self, parent: TypeId, children: &mut Vec<Node>) {
        let chance = if children.is_empty() { 0.92 } else { self.texts };
        for at in (0..=children.len()).rev() {
            let mut beside = children.iter().take(at + 1).skip(at.saturating_sub(1));
            if !beside.any(|node| matches!(node.content, Content::Text(_))) && self.chance(chance) {
                let text = Content::Text(self.text());
                let node = self.node(text);
                self.insert(parent, children, at, node);
            }
        }
    }

    fn sprinkle(&mut self, children: &mut Vec<Node>, with_spaces: bool) {
        for at in (0..=children.len()).rev() {
            if self.chance(self.style.asides) {
                let content = match self.rng.u8(..if with_spaces { 6 } else { 2 }) {
                    0 => Content::Comment(self.keys.to_string()),
                    1 => Content::Instruction("pi".to_owned(), self.keys.to_string()),
                    _ => Content::Space,
                };
                let node = self.node(content);
                children.insert(at, node);
            }
        }
    }

    fn aside(&mut self, wish: &Wish) -> Node {
        let text = wish.value.clone().unwrap_or_else(|| self.keys.to_string());
        let target = wish.name.local.as_deref().unwrap_or("pi");
        self.node(match wish.kind {
            Kind::Instruction => Content::Instruction(target.to_owned(), text),
            _ => Content::Comment(text),
        })
    }

    fn name(
        &mut self,
        class: &NameClass,
        wished: Option<&Goal>,
        is_attribute: bool,
    ) -> Option<Spelling> {
        let NameClass::Wildcard(wildcard) = class else { return fixed_spelling(class) };
        let hinted = self.rng.choice(&self.hints.names).map(|wanted| &wanted.name);
        let hinted = hinted.filter(|name| *name.local != *"*" && self.chance(0.7));
        let (Namespaces::Only(listed) | Namespaces::AllBut(listed)) = &wildcard.namespaces;
        let namespaces = [wished.and_then(|goal| goal.namespace.as_deref())].into_iter().flatten();
        let namespaces = namespaces
            .chain(hinted.map(|name| &*name.namespace))
            .chain(["", "urn:example"])
            .chain(listed.iter().map(|namespace| &**namespace));
        let locals = wished.and_then(|goal| goal.local.as_deref()).into_iter();
        let locals = locals.chain(hinted.map(|name| &*name.local)).chain(["any", "other"]);
        let names = locals.cartesian_product(namespaces);
        let mut names = names.map(|(local, namespace)| Name::new(namespace, local));
        let name = names.find(|name| {
            class.may_match(Some(&name.namespace), Some(&name.local))
                && self.grammar.declarations.allows(name, is_attribute)
        });
        name.map(Spelling::Expanded)
    }

    fn text(&mut self) -> String {
        if !self.only_numbers {
            let constant = self.rng.choice(&self.hints.strings);
            if let Some(constant) = constant.filter(|_| self.chance(self.constants)) {
                return constant.clone();
            }
            if self.chance(0.8) {
                return self.rng.lowercase().to_string();
            }
        }
        match self.rng.choice(&self.hints.numbers).filter(|_| self.chance(0.4)) {
            Some(&number) => near(number, self.rng),
            None if self.rng.bool() => self.rng.u8(1..3).to_string(),
            None => self.rng.u8(1..10).to_string(),
        }
    }

    fn value(&mut self, value: &ValueType, wished: Option<&str>) -> Option<String> {
        let (schema, role) = (&self.grammar.schema, values::role(value));
        let mut candidates = wished.map(str::to_owned).into_iter().collect_vec();
        if role == Role::Plain {
            candidates.push(self.text());
        } else {
            let constant = self.rng.choice(&self.hints.strings);
            candidates.extend(constant.filter(|_| self.chance(self.constants)).cloned());
            candidates.push(match role {
                Role::Id => format!("id{}", self.ids.len() + 1),
                _ => self.rng.choice(&self.ids).map_or("id0", String::as_str).to_owned(),
            });
        }
        let is_valid = |text: &String| {
            values::accepts(schema, value, text) && !(role == Role::Id && self.ids.contains(text))
        };
        let text = candidates.into_iter().find(is_valid).or_else(|| {
            let examples = values::examples(schema, value).into_iter().filter(is_valid);
            self.rng.choice(examples.collect_vec())
        })?;
        self.ids.extend((role == Role::Id).then(|| text.clone()));
        Some(text)
    }
}
