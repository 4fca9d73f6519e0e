//! The symbols of XQuery 4.0: bare braces, string templates, literal names and patterns.

use super::engines::Found;
use super::{Frame, Lexer, Mode, Token};
use crate::source::Result;
use crate::syntax::ast::ns;
use crate::syntax::chars::normalize_line_ends;
use crate::syntax::desugar::At;
use Token::Fixed;

impl Lexer<'_> {
    pub(super) fn version_4_symbol(&mut self, first: char) -> Found {
        let names_a_node = matches!(
            self.previous,
            "element" | "attribute" | "namespace" | "processing-instruction"
        ) && self.mode == Mode::Name;
        match (first, self.mode) {
            ('{', _) => self.version_4_brace(),
            ('`', _) if self.starts_expression() && !self.cursor.rest().starts_with("``[") => {
                self.cursor.bump();
                self.open(Frame::Bracket(Mode::Operator))?;
                self.spell(vec![Fixed("``[")], Mode::Template)
            }
            ('$' | '"' | '\'' | '.', Mode::Key) => {
                let key = self.symbol(first)?;
                self.spell(vec![Fixed("("), key, Fixed(")")], Mode::Operator)
            }
            ('"' | '\'', _) if names_a_node => {
                let name = self.string(first)?;
                self.spell(vec![Fixed("{"), name, Fixed("}")], Mode::Operator)
            }
            ('#', _) if names_a_node => self.pass_over("#"),
            ('#' | '-', _) if self.opener().starts_with('%') => {
                self.cursor.bump();
                if first == '-' {
                    return Ok(None);
                }
                let name = self.name()?.to_string();
                self.spell(vec![Token::String(name)], Mode::Operator)
            }
            ('#', Mode::Statement | Mode::Operand) => self.name_literal(),
            _ => Ok(None),
        }
    }

    fn pass_over(&mut self, text: &str) -> Found {
        self.cursor.eat(text);
        Ok(None)
    }

    fn version_4_brace(&mut self) -> Found {
        if self.mode == Mode::Condition {
            self.cursor.bump();
            self.open_as_parenthesis('}', Mode::Branch)?;
            return self.spell(vec![Fixed("then"), Fixed("(")], Mode::Operand);
        }
        if self.starts_expression() && self.previous != "(#" {
            return self.spell(vec![Fixed("map")], Mode::Operator);
        }
        match self.innermost() {
            Some(cases @ (Frame::Switch | Frame::Typeswitch))
                if self.previous == ")" && self.cursor.after("{ case").is_some() =>
            {
                self.cursor.bump();
                self.frames.pop();
                self.open(Frame::Bracket(Mode::Operator))?;
                self.open(cases)?;
                self.spell(vec![Fixed("+{ case")], Mode::Operator)
            }
            _ => Ok(None),
        }
    }

    /// `#name`, which takes no default namespace.
    fn name_literal(&mut self) -> Found {
        self.cursor.bump();
        self.skip_trivia()?;
        let (name, at) = (self.name()?, At(self.span()));
        let mut tokens = if name.prefix.is_empty() {
            let [uri, local] = [name.uri.to_string(), name.local].map(Token::String);
            vec![Token::Name(at.name(ns::FN, "QName")), Fixed("("), uri, Fixed(","), local]
        } else {
            vec![Token::Name(at.name(ns::XS, "QName")), Fixed("("), Token::String(name.to_string())]
        };
        tokens.push(Fixed(")"));
        self.spell(tokens, Mode::Operator)
    }

    /// `$(`, `$[` or `${`, before the variables that take a value apart.
    pub(super) fn pattern(&mut self) -> Found {
        for (opening, closer, terminal) in
            [("$ (", ')', "+$("), ("$ [", ']', "+$["), ("$ {", '}', "+${")]
        {
            if self.eat_phrase(opening) {
                self.open_as_parenthesis(closer, Mode::Typable)?;
                return self.spell(vec![Fixed(terminal)], Mode::Operand);
            }
        }
        Ok(None)
    }

    /// Inside `` `a {b}` ``, which reaches the grammar as a string constructor.
    pub(super) fn in_template(&mut self) -> Result<Token> {
        let mut text = String::new();
        loop {
            text += self.cursor.eat_while(|character| !"`{}".contains(character));
            match ["``", "{{", "}}"].into_iter().find(|doubled| self.cursor.eat(doubled)) {
                Some(doubled) => text += &doubled[1..],
                None if text.is_empty() => break,
                None => return Ok(Token::Text(normalize_line_ends(&text))),
            }
        }
        match self.cursor.bump() {
            Some('{') => {
                self.open(Frame::Bracket(Mode::Template))?;
                self.emit(Fixed("`{"), Mode::Operand)
            }
            Some('`') => self.close(Fixed("]``")),
            _ => Err(self
                .error("this `}` closes nothing")
                .with_help("write `}}` for the character itself")),
        }
    }
}
