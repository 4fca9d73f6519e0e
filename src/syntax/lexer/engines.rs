//! Tokens that only engines have. Where it can, the lexer spells them in the W3C's tokens, which
//! keeps the grammar small: `if (a) { b }` reaches it as `if (a) then (b)`.

use super::engine_keywords::{self as tables, Table};
use super::keywords::Keyword;
use super::{Frame, Lexer, Mode, Token};
use crate::dialect::Feature::{self, *};
use crate::source::Result;
use crate::syntax::ast::{Comparison, NameTest, Relation};
use crate::syntax::chars::is_name_start;
use crate::syntax::desugar::At;
use Token::Fixed;

/// A token, or none where the text is the W3C's. Text that means nothing to us is passed over.
pub(super) type Found = Result<Option<Token>>;

impl Lexer<'_> {
    pub(super) fn engine_token(&mut self, first: char) -> Found {
        if let Some(token) = self.unlisted_test()? {
            return Ok(Some(token));
        }
        if is_name_start(first) { self.engine_word() } else { self.engine_symbol(first) }
    }

    pub(super) fn has(&self, feature: Feature) -> bool {
        self.syntax.has(feature)
    }

    /// Moves past `phrase`, if it comes next.
    pub(super) fn eat_phrase(&mut self, phrase: &str) -> bool {
        self.cursor.after(phrase).map(|end| self.cursor = end).is_some()
    }

    /// Gives several tokens for what was just read.
    pub(super) fn spell(&mut self, tokens: Vec<Token>, then: Mode) -> Found {
        self.pending.extend(tokens);
        self.mode = then;
        Ok(self.pending.pop_front())
    }

    /// Opens a bracket whose `closer` reaches the grammar as `)`.
    pub(super) fn open_as_parenthesis(&mut self, closer: char, then: Mode) -> Result<()> {
        self.open(Frame::Parenthesis { closer, then })
    }

    /// The text that opened the innermost frame.
    pub(super) fn opener(&self) -> &str {
        self.frames.last().map_or("", |(_, span)| &self.source.text()[span.range()])
    }

    pub(super) fn starts_expression(&self) -> bool {
        matches!(self.mode, Mode::Statement | Mode::Operand)
    }

    fn follows_operand(&self) -> bool {
        use Mode::*;
        matches!(self.mode, Operator | Typable | Occurrence | Optional | Condition | Branch)
    }

    fn engine_keyword(&self, table: Table, word: &str) -> Option<(Keyword, super::Cursor<'_>)> {
        let mut keywords = table.iter().filter(|(feature, _)| self.has(*feature));
        keywords.find_map(|(_, keyword)| keyword.at(word, self.cursor))
    }

    fn listed(&mut self, tables: &[Table], word: &str) -> Found {
        let found = tables.iter().find_map(|table| self.engine_keyword(table, word));
        let Some((keyword, end)) = found.map(|(keyword, end)| (keyword, end.offset)) else {
            return Ok(None);
        };
        self.cursor.offset = end;
        self.emit_keyword(keyword).map(Some)
    }

    fn is_among(&self, table: &[(Feature, &str)], word: &str) -> bool {
        table
            .iter()
            .any(|&(feature, words)| self.has(feature) && words.split(' ').any(|it| it == word))
    }

    fn engine_word(&mut self) -> Found {
        let word = self.cursor.word();
        let mode = self.mode;
        match mode {
            Mode::Statement | Mode::Operand => self.engine_operand(word),
            Mode::Type => self.listed(&[tables::TYPE], word),
            Mode::Name if matches!(self.previous, "=>" | "+=!>") && self.has(Version4) => {
                let starts = ["function (", "function {", "fn (", "fn {"];
                if !starts.iter().any(|start| self.cursor.after(start).is_some()) {
                    return Ok(None);
                }
                self.mode = Mode::Operand;
                self.engine_operand(word)
            }
            Mode::Branch if self.eat_phrase("else {") => {
                self.open_as_parenthesis('}', Mode::Operator)?;
                self.spell(vec![Fixed("else"), Fixed("(")], Mode::Operand)
            }
            _ if !self.follows_operand() => Ok(None),
            _ if self.innermost() == Some(Frame::Amount) && self.ends_amount(word) => {
                self.spell(vec![Fixed(")")], Mode::Selection)
            }
            _ if self.is_among(tables::NODE_COMPARISONS, word) => {
                self.cursor.eat(word);
                self.spell(vec![Token::Comparison(Comparison::Precedes)], Mode::Operand)
            }
            _ => self.listed(&[tables::OPERATOR, tables::BINDING], word),
        }
    }

    fn engine_operand(&mut self, word: &str) -> Found {
        let mut ahead = self.cursor;
        ahead.eat(word);
        if let Some(end) = ahead.after("::").filter(|_| self.is_among(tables::AXES, word)) {
            let axis = At(self.span()).syntax_name(word);
            self.cursor = end;
            return self.spell(vec![Token::EngineAxis(axis)], Mode::Operand);
        }
        if self.has(MoreNodeKinds)
            && let Some(function) = node_constructor(word)
            && let Some(inside) = ahead.after("{")
        {
            self.cursor = inside;
            self.open(Frame::Parts)?;
            let name = At(self.span()).syntax_name(function);
            return self.spell(vec![Token::Name(name), Fixed("("), Fixed("(")], Mode::Operand);
        }
        if self.has(MarkedCalls)
            && ["non-deterministic", "nondeterministic"].contains(&word)
            && ["$", "("].iter().any(|next| ahead.after(next).is_some())
        {
            self.cursor = ahead;
            return Ok(None);
        }
        if self.has(Version4) && matches!(self.previous, "(" | "," | "%(") {
            if self.opener().starts_with('%')
                && (self.eat_phrase("true ( )") || self.eat_phrase("false ( )"))
            {
                return self.spell(vec![Token::String(word.to_owned())], Mode::Operator);
            }
            let mut ahead = self.cursor;
            ahead.name();
            if let Some(end) = ahead.after(":=").filter(|_| self.opener() == "(") {
                let name = self.name()?;
                self.cursor = end;
                return self.spell(vec![Token::Keyword(name)], Mode::Operand);
            }
        }
        self.listed(&[tables::OPERAND, tables::BINDING], word)
    }

    fn engine_symbol(&mut self, first: char) -> Found {
        match (first, self.innermost()) {
            (_, Some(Frame::Parenthesis { closer, then })) if closer == first => {
                self.leave_with(vec![Fixed(")")], then)
            }
            ('}', Some(Frame::Parts)) => {
                self.leave_with(vec![Fixed(")"), Fixed(")")], Mode::Operator)
            }
            (':', Some(Frame::Parts)) if self.cursor.after(":=").is_none() => {
                self.cursor.bump();
                self.spell(vec![Fixed(",")], Mode::Operand)
            }
            ('}', Some(Frame::Bracket(Mode::Template))) => {
                self.leave_with(vec![Fixed("}`")], Mode::Template)
            }
            ('?' | '*' | '+', _) if self.is_second_indicator() => {
                self.cursor.bump();
                Ok(None)
            }
            ('(', Some(Frame::Catch)) => self.catch_variables(),
            ('>', _) if self.has(LooseSpacing) && self.eat_phrase("> =") => {
                let comparison = Comparison::General(Relation::GreaterOrEqual);
                self.spell(vec![Token::Comparison(comparison)], Mode::Operand)
            }
            ('$', _) if matches!(self.previous, "let" | ",") && self.has(Version4) => {
                self.pattern()
            }
            _ if self.follows_operand() && first != '{' => {
                let is_indicator =
                    matches!(self.mode, Mode::Occurrence | Mode::Optional) && first == '?';
                if is_indicator {
                    Ok(None)
                } else {
                    self.listed(&[tables::SYMBOLS], first.encode_utf8(&mut [0; 4]))
                }
            }
            _ if self.has(Version4) => self.version_4_symbol(first),
            _ => Ok(None),
        }
    }

    /// Whether the next character is the last of `function() as item()*?`.
    fn is_second_indicator(&self) -> bool {
        let mut ahead = self.cursor;
        ahead.bump();
        self.has(RepeatedFunctionTypes)
            && self.previous == "indicator"
            && [",", ")", "{", ":=", "external"].iter().any(|next| ahead.after(next).is_some())
    }

    /// Ends the innermost frame at the character that comes next.
    fn leave_with(&mut self, tokens: Vec<Token>, then: Mode) -> Found {
        self.cursor.bump();
        self.frames.pop();
        self.spell(tokens, then)
    }

    fn catch_variables(&mut self) -> Found {
        let mut tokens = match self.previous {
            "catch" if self.has(CatchElement) => vec![Token::Wildcard(NameTest::Any)],
            "" if self.has(CatchParameters) => Vec::new(),
            _ => return Ok(None),
        };
        self.cursor.bump();
        self.leave(Frame::Catch);
        self.open(Frame::Bracket(Mode::Operator))?;
        tokens.push(Fixed("+catch ("));
        self.spell(tokens, Mode::Operand)
    }
}

/// The function that stands for `word { … }`.
fn node_constructor(word: &str) -> Option<&'static str> {
    match word {
        "binary" => Some("binary-node"),
        "array-node" | "boolean-node" | "null-node" | "number-node" | "object-node" => {
            Some("json-node")
        }
        _ => None,
    }
}
