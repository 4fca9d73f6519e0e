//! Tokens that start with a letter: names, axes and keywords.

use std::sync::Arc;

use super::cursor::WrittenName;
use super::keywords::{self, Keyword};
use super::{Frame, Lexer, Mode, Token};
use crate::source::{Result, Span, nearest};
use crate::syntax::ast::{Name, NameTest};

impl<'a> Lexer<'a> {
    pub(super) fn word(&mut self) -> Result<Token> {
        let word = self.cursor.word();
        if let Some(keyword) = self.keyword(word) {
            return self.emit_keyword(keyword);
        }
        match self.mode {
            Mode::Statement | Mode::Operand | Mode::Name => self.name_test(word),
            Mode::Type => self.name_token(Mode::Occurrence),
            Mode::SingleType => self.name_token(Mode::Optional),
            Mode::Key => self.plain_word(word),
            _ => self.operator_word(word),
        }
    }

    pub(super) fn emit_keyword(&mut self, keyword: Keyword) -> Result<Token> {
        if keyword.terminal == "return" {
            self.leave(Frame::CaseTypes);
        } else if keyword.terminal == "default" && !self.leave(Frame::Switch) {
            self.leave(Frame::Typeswitch);
        }
        if let Some(frame) = keyword.opens {
            self.open(frame)?;
        }
        self.emit(Token::Fixed(keyword.terminal), keyword.then)
    }

    /// Reads the keyword that starts with `word`, if the mode has one.
    fn keyword(&mut self, word: &str) -> Option<Keyword> {
        let find = |table| keywords::find(table, word, self.cursor);
        let kind_test = |then| {
            let opens = Some(Frame::TypeBracket(then));
            find(keywords::KIND_TEST).map(|(mut keyword, end)| {
                keyword.opens = opens;
                (keyword, end)
            })
        };
        let operand = || find(keywords::OPERAND).or_else(|| kind_test(Mode::Operator));
        let (keyword, end) = match self.mode {
            Mode::Statement => find(keywords::STATEMENT).or_else(operand),
            Mode::Declaration => find(keywords::DECLARATION),
            Mode::Operand => operand(),
            Mode::Type => find(keywords::TYPE).or_else(|| kind_test(Mode::Occurrence)),
            Mode::Name | Mode::Key | Mode::SingleType => None,
            _ => find(keywords::OPERATOR),
        }?;
        self.cursor = end;
        Some(keyword)
    }

    /// The words after an operand whose meaning no table can give.
    fn operator_word(&mut self, word: &'a str) -> Result<Token> {
        let (token, then) = match word {
            "as" if self.mode != Mode::Typable && self.leave(Frame::Rename) => {
                (Token::Fixed("as"), Mode::Operand)
            }
            "as" => (Token::Fixed("as"), Mode::Type),
            "case" if self.innermost() == Some(Frame::Typeswitch) => {
                self.open(Frame::CaseTypes)?;
                (Token::Fixed("case"), Mode::Type)
            }
            "case" => (Token::Fixed("case"), Mode::Operand),
            _ => match keywords::comparison(word) {
                Some(comparison) => (Token::Comparison(comparison), Mode::Operand),
                None => return self.plain_word(word),
            },
        };
        self.cursor.eat(word);
        self.emit(token, then)
    }

    fn plain_word(&mut self, local: &'a str) -> Result<Token> {
        self.cursor.eat(local);
        let name =
            self.decode_name(&WrittenName { local, ..WrittenName::default() }, self.start)?;
        self.emit(Token::Name(name), Mode::Operator)
    }

    fn name_test(&mut self, word: &str) -> Result<Token> {
        if let Some(written) = self.cursor.namespace_wildcard() {
            let test = NameTest::Namespace(self.decode_name(&written, self.start)?);
            return self.emit(Token::Wildcard(test), Mode::Operator);
        }
        let mut ahead = self.cursor;
        ahead.eat(word);
        ahead = ahead.past_trivia();
        if !ahead.eat("::") {
            return self.name_token(Mode::Operator);
        }
        self.cursor = ahead;
        if let Some(&(_, axis)) = keywords::AXES.iter().find(|(name, _)| *name == word) {
            return self.emit(Token::Axis(axis), Mode::Operand);
        }
        let error = self.error(format!("XQuery has no axis `{word}`"));
        Err(match nearest(word, keywords::AXES.map(|(name, _)| name)) {
            Some(axis) => error.with_help(format!("did you mean `{axis}`?")),
            None => error,
        })
    }

    fn name_token(&mut self, then: Mode) -> Result<Token> {
        let name = self.name()?;
        self.emit(Token::Name(name), then)
    }

    /// Reads the EQName that must come next.
    pub(super) fn name(&mut self) -> Result<Name> {
        let start = self.cursor.offset;
        let written = self.cursor.name();
        self.required_name(written, start)
    }

    /// Reads the lexical QName that must come next.
    pub(super) fn qname(&mut self) -> Result<Name> {
        let start = self.cursor.offset;
        let written = self.cursor.qname();
        self.required_name(written, start)
    }

    fn required_name(&mut self, written: Option<WrittenName<'a>>, start: usize) -> Result<Name> {
        match written {
            Some(written) => self.decode_name(&written, start),
            None => {
                let before = self.cursor.since(self.start).split_whitespace().next();
                Err(self.error(format!("expected a name after `{}`", before.unwrap_or_default())))
            }
        }
    }

    /// The name that was just read from `start`. Unless it is braced, its namespace is yet to come.
    fn decode_name(&mut self, written: &WrittenName<'a>, start: usize) -> Result<Name> {
        Ok(Name {
            uri: match written.uri {
                Some(uri) => self.braced_uri(uri)?.into(),
                None => Arc::default(),
            },
            local: written.local.to_owned(),
            prefix: written.prefix.to_owned(),
            braced: written.uri.is_some(),
            span: Span::new(start, self.cursor.offset),
        })
    }
}
