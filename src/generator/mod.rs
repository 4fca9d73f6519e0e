//! Small documents that are valid in full, and on which given expressions have something to do.
//!
//! Chains and expressions fill a *sketch* with the nodes that they wish for. That is *realized* as a
//! tree, with whatever else the schema requires.

mod arrange;
mod grammar;
mod hints;
mod matcher;
mod realize;
mod references;
mod runnable;
mod shrink;
mod sketch;
mod steer;
mod steps;
#[cfg(test)]
mod tests;
mod tree;
mod values;
mod wildcards;
mod write;

use fastrand::Rng;

use self::grammar::{Goal, GoalKind, Grammar};
use self::hints::Hints;
pub(crate) use self::runnable::{Expression, descend, for_each_expr};
pub(super) use self::shrink::Cut;
use self::sketch::{DOCUMENT, Sketch};
use self::tree::Tree;
pub(super) use self::values::example;
use crate::schema::{Schema, TypeId};

/// A way down from the document node. What lies outside the schema is passed over.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Chain {
    /// The root element's type comes first.
    pub types: Vec<TypeId>,
    pub leaf: Option<Leaf>,
}

/// The end of a chain that is no element.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Leaf {
    /// With its local name, unless any will do.
    Attribute(Option<String>),
    Text,
    Comment,
    Instruction,
}

/// What documents should be about. The default is nothing in particular.
#[derive(Clone, Debug, Default)]
pub(crate) struct Steering<'a> {
    expressions: Vec<&'a Expression<'a>>,
    chains: &'a [Chain],
    hints: Hints,
}

impl<'a> Steering<'a> {
    /// A document serves up to three of the expressions, and up to three of the chains.
    pub fn new(expressions: Vec<&'a Expression<'a>>, chains: &'a [Chain]) -> Self {
        Self { hints: Hints::of(&expressions), expressions, chains }
    }
}

/// How much a document has that nothing asked for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Style {
    /// The chance of each optional child and attribute, below 1.
    pub richness: f32,
    /// The number of unasked elements after which only required ones are added.
    pub extras: usize,
    /// The chance of a comment, a processing instruction or whitespace in each gap.
    pub asides: f32,
}

impl Style {
    /// From bare to lush, and mostly bare.
    pub fn random(rng: &mut Rng) -> Self {
        Self {
            richness: [0.0, 0.0, 0.15, 0.4][rng.usize(..4)],
            extras: 25,
            asides: [0.0, 0.0, 0.0, 0.15, 0.6][rng.usize(..5)],
        }
    }
}

/// A valid document.
#[derive(Clone, Debug)]
pub(crate) struct Document {
    tree: Tree,
    pub xml: String,
}

/// Makes documents for one schema. The same seed gives the same documents.
pub(crate) struct Generator {
    grammar: Grammar,
}

impl Generator {
    /// Fails, with the reason, if we can vouch for no document of the schema.
    pub fn new(schema: &Schema) -> Result<Self, String> {
        let grammar = Grammar::new(schema);
        match schema.roots() {
            _ if !grammar.children(None).is_empty() => Ok(Self { grammar }),
            [root, ..] => Err(grammar.explain(*root)),
            [] => Err("the schema allows no root element".to_owned()),
        }
    }

    /// Why no document of ours has this chain, if it is for an element that we cannot make valid.
    pub fn obstacle(&self, chain: &Chain) -> Option<String> {
        let known = self.grammar.schema.type_ids().len();
        let mut types = chain.types.iter().take_while(|id| id.index() < known);
        types.find(|&&id| !self.grammar.is_possible(id)).map(|&id| self.grammar.explain(id))
    }

    /// `None` if several attempts gave no valid document.
    pub fn document(
        &self,
        steering: &Steering<'_>,
        style: Style,
        rng: &mut Rng,
    ) -> Option<Document> {
        (0..8).find_map(|_| self.attempt(steering, style, rng))
    }

    fn attempt(&self, steering: &Steering<'_>, style: Style, rng: &mut Rng) -> Option<Document> {
        let schema = &self.grammar.schema;
        let seed = rng.u64(..);
        let mut sketch = Sketch::new(&self.grammar, &steering.hints, rng);
        Self::draw(&mut sketch, steering)?;

        let realize =
            |sketch: &Sketch<'_>| realize::realize(sketch, style, &mut Rng::with_seed(seed));
        let mut tree = realize(&sketch)?;
        let lacking = references::dangling(schema, &tree).len();
        if lacking > 0 {
            sketch.reuse = 0.0;
            for _ in 0..lacking {
                sketch.descend(DOCUMENT, &Goal::any(GoalKind::Id), false);
            }
            tree = realize(&sketch)?;
            references::redirect(schema, &mut tree);
        }
        references::are_sound(schema, &tree).then(|| self.written(tree))?
    }

    fn draw(sketch: &mut Sketch<'_>, steering: &Steering<'_>) -> Option<()> {
        if sketch.chance(0.75) {
            for chain in sketch.rng.choose_multiple(steering.chains, 3) {
                sketch.follow(chain);
            }
        }
        let mut expressions = sketch.rng.choose_multiple(steering.expressions.iter().copied(), 3);
        if sketch.chance(0.3) {
            expressions.extend(sketch.rng.choice(expressions.clone()));
        }
        sketch.rng.shuffle(&mut expressions);
        for (number, expression) in expressions.into_iter().enumerate() {
            // An update may make what the query looks for, and then that should not be there yet.
            if number == 0 || sketch.chance(0.9) {
                steer::steer(sketch, expression);
            }
        }
        let any = Goal::default();
        sketch.child(DOCUMENT, sketch.element_kinds(DOCUMENT, &any), &any)?;
        for _ in 0..[0, 0, 1, 3][sketch.rng.usize(..4)] {
            let original = sketch.rng.usize(..sketch.wishes.len());
            sketch.twin(original);
        }
        Some(())
    }

    fn written(&self, tree: Tree) -> Option<Document> {
        let is_valid = |element| wildcards::is_valid(&self.grammar, element);
        tree.elements().into_iter().all(is_valid).then_some(())?;
        Some(Document { xml: write::write(&self.grammar.schema, &tree)?, tree })
    }

    /// The cuts that may make the document smaller, the boldest first.
    pub fn cuts(&self, document: &Document) -> Vec<Cut> {
        shrink::cuts(&self.grammar, &document.tree)
    }

    /// The document after the cut, if that is valid.
    pub fn cut(&self, document: &Document, cut: Cut) -> Option<Document> {
        self.written(shrink::apply(&self.grammar, &document.tree, cut)?)
    }
}
