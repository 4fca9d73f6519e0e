//! Draws a sketch, realizes it, and keeps the result if it is valid.

use fastrand::Rng;

use super::chain::Chain;
use super::cuts::{self, Cut};
use super::grammar::{Goal, GoalKind, Grammar};
use super::hints::Hints;
use super::runnable::Runnable;
use super::sketch::{DOCUMENT, Sketch};
use super::style::Style;
use super::tree::Tree;
use super::{realize, references, steer, wildcards, xml};
use crate::schema::Schema;

/// What documents should be about. The default is nothing in particular.
#[derive(Clone, Debug, Default)]
pub(crate) struct Steering<'a> {
    expressions: Vec<&'a Runnable<'a>>,
    chains: &'a [Chain],
    hints: Hints,
}

impl<'a> Steering<'a> {
    /// A document serves up to three of the expressions, and up to three of the chains.
    pub fn new(expressions: Vec<&'a Runnable<'a>>, chains: &'a [Chain]) -> Self {
        Self { hints: Hints::of(&expressions), expressions, chains }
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
    pub(super) grammar: Grammar,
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
        Some(Document { xml: xml::write(&self.grammar.schema, &tree)?, tree })
    }

    /// The cuts that may make the document smaller, the boldest first.
    pub fn cuts(&self, document: &Document) -> Vec<Cut> {
        cuts::cuts(&self.grammar, &document.tree)
    }

    /// The document after the cut, if that is valid.
    pub fn cut(&self, document: &Document, cut: Cut) -> Option<Document> {
        self.written(cuts::apply(&self.grammar, &document.tree, cut)?)
    }
}
