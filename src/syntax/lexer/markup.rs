//! Direct constructors, where whitespace counts and `(:` starts no comment.

use super::{Frame, Lexer, Mode, Token};
use crate::dialect::Feature;
use crate::source::Result;
use crate::syntax::chars::{is_space, normalize_line_ends};

impl Lexer<'_> {
    /// Reads from a `<`. The mode `then` follows the whole constructor.
    pub(super) fn direct_constructor(&mut self, then: Mode) -> Result<Token> {
        if self.cursor.eat("<!--") {
            let comment = self.direct_comment()?;
            return self.emit(comment, then);
        }
        if self.cursor.eat("<?") {
            let instruction = self.direct_instruction()?;
            return self.emit(instruction, then);
        }
        self.cursor.eat("<");
        let name = self.qname().map_err(|error| match then {
            Mode::Content => error.with_help("write `&lt;` for the character itself"),
            _ => error.with_help("an expression must come here, so `<` starts an element"),
        })?;
        self.open(Frame::Bracket(then))?;
        self.emit(Token::StartTag(name), Mode::Tag)
    }

    fn direct_comment(&mut self) -> Result<Token> {
        let text = self.through("--", "this comment has no closing `-->`")?;
        if !self.cursor.eat(">") {
            return Err(self.error_from(self.cursor.offset - 2, "a comment cannot contain `--`"));
        }
        Ok(Token::DirectComment(text))
    }

    fn direct_instruction(&mut self) -> Result<Token> {
        let target = self.qname()?;
        if !target.prefix.is_empty() || target.local.eq_ignore_ascii_case("xml") {
            return Err(self.error(format!("a processing instruction cannot be named `{target}`")));
        }
        if !self.cursor.skip_space() && !self.cursor.rest().starts_with("?>") {
            return Err(self.error("expected whitespace or `?>` after this target"));
        }
        let text = self.through("?>", "this processing instruction has no closing `?>`")?;
        Ok(Token::DirectInstruction(Box::new((target, text))))
    }

    fn through(&mut self, end: &str, otherwise: &str) -> Result<String> {
        self.cursor.eat_through(end).map(normalize_line_ends).ok_or_else(|| self.error(otherwise))
    }

    pub(super) fn in_tag(&mut self, spaced: bool) -> Result<Token> {
        if self.cursor.eat("/>") {
            return self.close(Token::Fixed("/>"));
        }
        if self.cursor.eat(">") {
            return self.emit(Token::Fixed(">"), Mode::Content);
        }
        if self.cursor.word().is_empty() {
            self.cursor.bump();
            return Err(self.error("expected an attribute, `>` or `/>` in this tag"));
        }
        let name = self.qname()?;
        if !spaced && !self.has(Feature::LooseSpacing) {
            return Err(self.error("expected whitespace before this attribute"));
        }
        self.cursor.skip_space();
        let has_equals = self.cursor.eat("=");
        self.cursor.skip_space();
        match self.cursor.bump() {
            Some(quote @ ('"' | '\'')) if has_equals => {
                self.open(Frame::Bracket(Mode::Tag))?;
                self.emit(Token::AttributeOpen(name), Mode::AttributeValue(quote))
            }
            _ => Err(self.error(format!("expected `=` and a value in quotes after `{name}`"))),
        }
    }

    pub(super) fn in_attribute_value(&mut self, quote: char) -> Result<Token> {
        let mut text = String::new();
        while let Some(next) = self.cursor.peek() {
            if next == '<' {
                let start = self.cursor.offset;
                self.cursor.bump();
                let error = self.error_from(start, "an attribute's value cannot contain `<`");
                return Err(error.with_help("write `&lt;`, or close the value before it"));
            }
            let Some(character) = self.markup_character(&['{', '}', quote])? else { break };
            text.push(if is_space(next) { ' ' } else { character });
        }
        if !text.is_empty() {
            Ok(Token::Text(text))
        } else if self.eat_char(quote) {
            self.close(Token::Fixed("closing quote"))
        } else {
            self.brace()
        }
    }

    pub(super) fn in_content(&mut self) -> Result<Token> {
        let mut text = String::new();
        loop {
            if self.cursor.eat("<![CDATA[") {
                text += &self.through("]]>", "a CDATA section here has no closing `]]>`")?;
            } else if self.cursor.peek() != Some('<')
                && let Some(character) = self.markup_character(&['{', '}'])?
            {
                text.push(character);
            } else {
                break;
            }
        }
        match self.cursor.since(self.start) {
            "" if self.cursor.eat("</") => self.end_tag(),
            "" if self.cursor.peek() == Some('<') => self.direct_constructor(Mode::Content),
            "" => self.brace(),
            written if written.chars().all(is_space) => Ok(Token::BoundarySpace(text)),
            _ => Ok(Token::Text(text)),
        }
    }

    /// Reads a character or a reference. One of the `delimiters` is a character only if doubled.
    fn markup_character(&mut self, delimiters: &[char]) -> Result<Option<char>> {
        let before = self.cursor;
        match self.character() {
            Some('&') if !self.is_bare_ampersand() => self.reference().map(Some),
            Some(character) if delimiters.contains(&character) && !self.eat_char(character) => {
                self.cursor = before;
                Ok(None)
            }
            character => Ok(character),
        }
    }

    /// Reads a brace that is not doubled.
    fn brace(&mut self) -> Result<Token> {
        if self.cursor.bump() != Some('{') {
            let error = self.error("this `}` closes nothing");
            return Err(error.with_help("write `}}` for the character itself"));
        }
        self.open(Frame::Bracket(self.mode))?;
        self.emit(Token::Fixed("{"), Mode::Operand)
    }

    fn end_tag(&mut self) -> Result<Token> {
        let name = self.qname()?;
        self.cursor.skip_space();
        if !self.cursor.eat(">") {
            return Err(self.error("expected `>` to close this end tag"));
        }
        self.close(Token::EndTag(name))
    }
}
