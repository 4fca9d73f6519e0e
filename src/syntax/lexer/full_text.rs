//! What follows `contains text`. Its words and options change which texts match, and not which are
//! read, so only the expressions among them reach the grammar, each in parentheses.

use super::engines::Found;
use super::{Frame, Lexer, Mode, Token};
use crate::syntax::ast::ns;
use crate::syntax::desugar::At;
use Token::Fixed;

/// Longer phrases come before their prefixes.
const OPTIONS: &str = "ftand,ftor,ftnot,not in,all words,all,any word,any,phrase,weight,occurs,\
    ordered,distance,same sentence,same paragraph,different sentence,different paragraph,at start,\
    at end,entire content,using case sensitive,using case insensitive,using lowercase,\
    using uppercase,using diacritics sensitive,using diacritics insensitive,using language,\
    using stemming,using no stemming,using wildcards,using no wildcards,using fuzzy,using no fuzzy,\
    errors,using stop words default,using stop words,using no stop words,using thesaurus default,\
    using thesaurus,using no thesaurus,relationship,union,except";

/// An expression follows these.
const AMOUNTS: [&str; 5] = ["window", "exactly", "at least", "at most", "from"];
const UNITS: [&str; 5] = ["words", "sentences", "paragraphs", "times", "levels"];

impl Lexer<'_> {
    /// The start of the next expression in a selection. At its end there is none.
    pub(super) fn in_selection(&mut self) -> Found {
        loop {
            self.skip_trivia()?;
            self.start = self.cursor.offset;
            let in_group = self.innermost() == Some(Frame::Selection);
            match self.cursor.peek() {
                Some(quote @ ('"' | '\'')) => drop(self.string(quote)?),
                Some('0'..='9') => drop(self.number()?),
                Some('(') if self.cursor.eat("(") => self.open(Frame::Selection)?,
                Some(')') if in_group && self.cursor.eat(")") => drop(self.frames.pop()),
                Some(',') if in_group && self.cursor.eat(",") => {}
                Some('{') if self.cursor.eat("{") => {
                    self.open_as_parenthesis('}', Mode::Selection)?;
                    return self.spell(vec![Fixed("(")], Mode::Operand);
                }
                _ if AMOUNTS.iter().any(|phrase| self.eat_phrase(phrase)) => {
                    self.open(Frame::Amount)?;
                    return self.spell(vec![Fixed("(")], Mode::Operand);
                }
                _ if OPTIONS.split(',').any(|phrase| self.eat_phrase(phrase)) => {}
                _ if self.eat_phrase("at") => return self.word_list(),
                _ if in_group => return Err(self.error("expected words or `)` in this selection")),
                _ => return self.spell(Vec::new(), Mode::Operator),
            }
        }
    }

    /// Stop words or a thesaurus in a file, which is read.
    fn word_list(&mut self) -> Found {
        self.skip_trivia()?;
        let Some(quote @ ('"' | '\'')) = self.cursor.peek() else {
            return Err(self.error("expected `start`, `end` or a string after `at`"));
        };
        let uri = self.string(quote)?;
        let read = Token::Name(At(self.span()).name(ns::FN, "unparsed-text"));
        self.spell(vec![Fixed("("), read, Fixed("("), uri, Fixed(")"), Fixed(")")], Mode::Selection)
    }

    /// Reads `word` if it is the unit after an amount. `from a to b` is read as a range.
    pub(super) fn ends_amount(&mut self, word: &str) -> bool {
        UNITS.contains(&word) && self.cursor.eat(word) && self.leave(Frame::Amount)
    }
}
