//! Tokens that start with anything but a letter.

use super::{Frame, Lexer, Mode, Token, keywords};
use crate::dialect::Feature;
use crate::source::Result;
use crate::syntax::ast::{NameTest, Occurrence};
use crate::syntax::chars::is_name_start;

/// Longer symbols come before their prefixes.
const SYMBOLS: [&str; 29] = [
    "(", ")", "[", "]", "{", "}", ",", "//", "/", "@", "..", ".", ":=", ":", "=>", "=", "!=", "!",
    "<<", "<=", "<", ">>", ">=", ">", "||", "|", "+", "-", "#",
];

impl Lexer<'_> {
    pub(super) fn symbol(&mut self, first: char) -> Result<Token> {
        let rest = self.cursor.rest();
        if let Some(occurrence) = self.occurrence(first) {
            self.cursor.bump();
            return self.emit(Token::Occurrence(occurrence), Mode::Operator);
        }
        match first {
            '"' | '\'' => return self.string(first),
            '0'..='9' => return self.number(),
            '.' if rest[1..].starts_with(|next: char| next.is_ascii_digit()) => {
                return self.number();
            }
            '<' if self.expects_operand() => return self.direct_constructor(Mode::Operator),
            '(' if self.cursor.eat("(#") => return self.pragma(),
            '`' if self.cursor.eat("``[") => {
                self.open(Frame::Bracket(Mode::Operator))?;
                return self.emit(Token::Fixed("``["), Mode::StringConstructor);
            }
            '}' if self.innermost() == Some(Frame::Interpolation) && self.cursor.eat("}`") => {
                return self.close(Token::Fixed("}`"));
            }
            _ => {}
        }
        if let Some(symbol) = SYMBOLS.into_iter().find(|symbol| self.cursor.eat(symbol)) {
            return self.punctuation(symbol);
        }
        self.cursor.bump();
        match first {
            '$' => self.variable(),
            '%' => self.annotation(),
            '*' => self.star(),
            '?' => self.question_mark(),
            ';' => self.emit(Token::Fixed(";"), Mode::Statement),
            _ => {
                let (shown, code) = (first.escape_debug(), u32::from(first));
                Err(self.error(format!("unexpected character `{shown}` (U+{code:04X})")))
            }
        }
    }

    fn occurrence(&self, symbol: char) -> Option<Occurrence> {
        match (self.mode, symbol) {
            (Mode::Occurrence | Mode::Optional, '?') => Some(Occurrence::Optional),
            (Mode::Occurrence, '*') => Some(Occurrence::ZeroOrMore),
            (Mode::Occurrence, '+') => Some(Occurrence::OneOrMore),
            _ => None,
        }
    }

    fn punctuation(&mut self, symbol: &'static str) -> Result<Token> {
        let then = match (symbol, self.innermost()) {
            ("(", _) if self.mode == Mode::Type => {
                self.open(Frame::TypeBracket(Mode::Occurrence))?;
                Mode::Type
            }
            ("(" | "[" | "{", _) => {
                self.leave(Frame::Catch);
                let then = if self.previous == "if" { Mode::Condition } else { Mode::Operator };
                self.open(Frame::Bracket(then))?;
                Mode::Operand
            }
            (")" | "]" | "}", _) => return self.close(Token::Fixed(symbol)),
            (",", Some(Frame::TypeBracket(_))) | ("|", Some(Frame::CaseTypes)) => Mode::Type,
            ("|", Some(Frame::Catch)) | ("=>", _) => Mode::Name,
            ("." | "..", _) => Mode::Operator,
            ("/", _) if self.expects_operand() && !self.step_follows() => {
                return self.emit(Token::Fixed("lone /"), Mode::Operator);
            }
            _ => Mode::Operand,
        };
        let token = keywords::comparison(symbol).map_or(Token::Fixed(symbol), Token::Comparison);
        self.emit(token, then)
    }

    /// The constraint *leading-lone-slash*: whatever can start a step does, so `/ * 5` is an error.
    fn step_follows(&self) -> bool {
        let ahead = self.cursor.past_trivia();
        match ahead.peek() {
            Some('<') => !ahead.rest()[1..].starts_with(['<', '=']),
            Some(next) => is_name_start(next) || "0123456789*@.$(\"'?[%`".contains(next),
            None => false,
        }
    }

    fn variable(&mut self) -> Result<Token> {
        self.skip_trivia()?;
        let mut name = self.name()?;
        name.span = self.span();
        self.emit(
            Token::Variable(name),
            if self.may_bind() { Mode::Typable } else { Mode::Operator },
        )
    }

    /// Leaves the mode as it is, for the keyword that the annotation is on.
    fn annotation(&mut self) -> Result<Token> {
        self.skip_trivia()?;
        let name = self.name()?;
        let Some(inside) = self.cursor.after("(") else { return Ok(Token::Annotation(name)) };
        if let Some(end) = inside.after(")").filter(|_| self.has(Feature::ServerKeywords)) {
            self.cursor = end;
            return Ok(Token::Annotation(name));
        }
        self.cursor = inside;
        self.open(Frame::Bracket(self.mode))?;
        self.emit(Token::AnnotationOpen(name), Mode::Operand)
    }

    fn star(&mut self) -> Result<Token> {
        if matches!(self.mode, Mode::Type | Mode::Key) {
            return self.emit(Token::Fixed("*"), Mode::Operator);
        }
        if !self.expects_operand() {
            return self.emit(Token::Fixed("*"), Mode::Operand);
        }
        let mut ahead = self.cursor;
        let mut test = NameTest::Any;
        if ahead.eat(":")
            && let Some(local) = ahead.ncname()
        {
            self.cursor = ahead;
            test = NameTest::Local(local.to_owned());
        }
        self.emit(Token::Wildcard(test), Mode::Operator)
    }

    fn question_mark(&mut self) -> Result<Token> {
        if self.expects_operand() && matches!(self.cursor.past_trivia().peek(), Some(',' | ')')) {
            self.emit(Token::Fixed("placeholder"), Mode::Operator)
        } else {
            self.emit(Token::Fixed("?"), Mode::Key)
        }
    }

    fn pragma(&mut self) -> Result<Token> {
        self.cursor.skip_space();
        let name = self.name()?;
        if !self.cursor.skip_space() && !self.cursor.rest().starts_with("#)") {
            return Err(self.error("expected whitespace or `#)` after the name of a pragma"));
        }
        self.cursor
            .eat_through("#)")
            .ok_or_else(|| self.error("this pragma has no closing `#)`"))?;
        self.emit(Token::Pragma(name), Mode::Operand)
    }
}
