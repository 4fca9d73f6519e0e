//! Whether children follow a content model.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::grammar::{Grammar, Symbol};
use super::tree::{Content, Node};
use super::values;
use crate::schema::{Particle, ParticleId, TypeId};
use crate::syntax::with_stack;

#[derive(Clone, Copy)]
enum Token<'a> {
    Element(TypeId),
    Text,
    Value(&'a str),
}

type Positions = BTreeSet<usize>;

pub(super) fn follows_model(grammar: &Grammar, parent: TypeId, children: &[Node]) -> bool {
    let tokens = children.iter().filter_map(|child| match &child.content {
        Content::Element(element) => Some(Token::Element(element.id)),
        Content::Text(_) => Some(Token::Text),
        Content::Value(text, _) => Some(Token::Value(text)),
        Content::Space | Content::Comment(_) | Content::Instruction(..) => None,
    });
    matches(grammar, grammar.schema.element(parent).content, &tokens.collect_vec())
}

fn matches(grammar: &Grammar, particle: ParticleId, tokens: &[Token<'_>]) -> bool {
    let mut matcher = Matcher { grammar, tokens, known: FxHashMap::default() };
    matcher.ends(particle, 0).contains(&tokens.len())
}

impl Token<'_> {
    fn symbol(self) -> Symbol {
        match self {
            Self::Element(id) => Symbol::Element(id),
            Self::Text => Symbol::Text,
            Self::Value(_) => Symbol::Value,
        }
    }
}

struct Matcher<'a> {
    grammar: &'a Grammar,
    tokens: &'a [Token<'a>],
    known: FxHashMap<(ParticleId, usize), Positions>,
}

impl Matcher<'_> {
    /// Where a match of the particle that begins at `start` may end.
    fn ends(&mut self, id: ParticleId, start: usize) -> Positions {
        let next = self.tokens.get(start);
        if !next.is_some_and(|token| self.grammar.holds(id, token.symbol())) {
            return self.may_be_empty(id).then_some(start).into_iter().collect();
        }
        if let Some(known) = self.known.get(&(id, start)) {
            return known.clone();
        }
        let ends = with_stack(|| self.ends_anew(id, start));
        self.known.insert((id, start), ends.clone());
        ends
    }

    /// A simple type's text costs nothing, yet may be required.
    fn may_be_empty(&self, id: ParticleId) -> bool {
        let grammar = self.grammar;
        if grammar.cost(id) > 0 || !grammar.holds(id, Symbol::Value) {
            return grammar.cost(id) == 0;
        }
        with_stack(|| match grammar.schema.particle(id) {
            Particle::Value(value) => values::accepts(&grammar.schema, value, ""),
            Particle::Choice(parts) => parts.iter().any(|&part| self.may_be_empty(part)),
            Particle::Repeat { min: 0, .. } => true,
            particle => particle.parts().iter().all(|&part| self.may_be_empty(part)),
        })
    }

    /// The particle is known to hold the symbol at `start`.
    fn ends_anew(&mut self, id: ParticleId, start: usize) -> Positions {
        let (schema, rest) = (&self.grammar.schema, &self.tokens[start..]);
        match schema.particle(id) {
            Particle::Empty | Particle::Never => Positions::new(),
            Particle::Element(_) => [start + 1].into(),
            Particle::Value(value) => match rest[0] {
                Token::Value(text) if values::accepts(schema, value, text) => [start + 1].into(),
                _ => Positions::new(),
            },
            Particle::Text => {
                let texts = rest.iter().take_while(|token| matches!(token, Token::Text));
                (start..=start + texts.count()).collect()
            }
            Particle::Sequence(parts) => {
                parts.iter().fold([start].into(), |starts, &part| self.advance(part, &starts))
            }
            Particle::Choice(parts) => {
                parts.iter().flat_map(|&part| self.ends(part, start)).collect()
            }
            Particle::Interleave(parts) => {
                let held = rest.iter().take_while(|token| self.grammar.holds(id, token.symbol()));
                let lengths = 0..=held.count();
                lengths
                    .filter(|&n| self.interleaves(parts, &rest[..n]))
                    .map(|n| start + n)
                    .collect()
            }
            Particle::Repeat { item, min, max } => {
                let min = if self.may_be_empty(*item) { 0 } else { *min as usize };
                let most = max.map_or(rest.len(), |max| rest.len().min(max as usize));
                let (mut ends, mut reached) = (Positions::new(), Positions::from([start]));
                for count in 0..=most {
                    if count >= min {
                        reached.retain(|&end| ends.insert(end));
                    }
                    reached = self.advance(*item, &reached);
                }
                ends
            }
        }
    }

    fn advance(&mut self, part: ParticleId, starts: &Positions) -> Positions {
        starts.iter().flat_map(|&start| self.ends(part, start)).collect()
    }

    /// The schema languages let no two parts hold the same symbol.
    fn interleaves(&self, parts: &[ParticleId], tokens: &[Token<'_>]) -> bool {
        let mut rest = tokens.to_vec();
        parts.iter().all(|&part| {
            let own = rest.extract_if(.., |token| self.grammar.holds(part, token.symbol()));
            matches(self.grammar, part, &own.collect_vec())
        })
    }
}
