//! Reads what a user asks of a program.

use std::sync::Arc;

use itertools::Itertools;

use crate::datalog::program::{Program, RelationId};
use crate::datalog::syntax::ast::{Atom, Expr, Form, Goal, Item, Name, Rule};
use crate::datalog::syntax::lexer::Token;
use crate::datalog::syntax::{self, File, Mode, lex};
use crate::source::{Location, Result, Source, Span};

/// What a text asks for.
pub(crate) enum Question {
    /// All rows of a relation.
    Relation(RelationId),
    /// The rows that match an atom without variables, which [`Program::pattern`] reads.
    Pattern,
    /// Some relations of a longer program.
    Rules { program: Program, answers: Vec<RelationId> },
}

impl Program {
    /// Reads a relation's name, the body of a rule, or whole ad hoc rules.
    pub(crate) fn question(&self, source: &Arc<Source>) -> Result<Question> {
        let (tokens, _) = lex(source)?;
        if let [(start, Token::Name(name), end)] = tokens[..] {
            let place = Location::new(source, Span::new(start, end));
            return self.relation_named(name).map(Question::Relation).map_err(|e| e.at(place));
        }
        let has_rules = tokens.iter().enumerate().any(|(index, (_, token, _))| match token {
            Token::Mark(';') => index + 1 < tokens.len(),
            _ => matches!(token, Token::Arrow | Token::Relation),
        });
        let program = if has_rules {
            self.with_ad_hoc(source)?
        } else {
            let body = syntax::parse_body(source)?;
            if matches!(body[..], [Goal::Atom(_)]) && body.iter().flat_map(variables).count() == 0 {
                return Ok(Question::Pattern);
            }
            let rule = Item::Rule(self.answering(body, Span::new(0, source.text().len())));
            self.with_parsed(&[File::new(source, vec![rule], Vec::new())], Mode::AdHoc)?
        };
        Ok(Question::Rules { answers: program.results(self.rules.len()), program })
    }

    /// A rule whose head has all the variables of `body`.
    fn answering<'text>(&self, body: Vec<Goal<'text>>, span: Span) -> Rule<'text> {
        let text = if self.names.contains_key("answer") { "answer?" } else { "answer" };
        let names = body.iter().flat_map(variables).unique_by(|name| name.text);
        let arguments = names.map(|name| Expr { form: Form::Variable(name), span: name.span });
        let head = Atom { name: Name { text, span }, arguments: arguments.collect(), span };
        Rule { heads: vec![head], body, span }
    }

    /// The heads of the rules from the `first` on, less those that only lead to others.
    fn results(&self, first: usize) -> Vec<RelationId> {
        let rules = &self.rules[first..];
        let heads = || rules.iter().flat_map(|rule| rule.heads()).unique();
        let leads_on = |head: &RelationId| {
            rules.iter().any(|rule| rule.reads().contains(head) && !rule.heads().contains(head))
        };
        let last = heads().filter(|head| !leads_on(head)).collect_vec();
        if last.is_empty() { heads().collect() } else { last }
    }
}

/// The variables that a goal can bind.
fn variables<'text>(goal: &Goal<'text>) -> Vec<Name<'text>> {
    match goal {
        Goal::Atom(atom) => atom.arguments.iter().filter_map(Expr::variable).collect(),
        Goal::Let(name, _) | Goal::IfLet(name, _) | Goal::For(name, _) => vec![*name],
        Goal::Aggregate(name, ..) => vec![*name],
        Goal::Not(_) | Goal::If(_) => Vec::new(),
    }
}
