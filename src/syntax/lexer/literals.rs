//! Numbers, strings and the references in them.

use std::mem;

use super::cursor::Cursor;
use super::{Frame, Lexer, Mode, Token};
use crate::dialect::Feature;
use crate::source::Result;
use crate::syntax::ast::Literal;
use crate::syntax::chars::{collapse_space, is_name_start, normalize_line_ends};
use crate::syntax::errors::syntax_error;

impl<'a> Lexer<'a> {
    pub(super) fn number(&mut self) -> Result<Token> {
        let version_4 = self.has(Feature::Version4);
        if version_4 && let Some(value) = self.other_radix() {
            return self.emit(Token::Integer(value.to_string()), Mode::Operator);
        }
        let digits = |cursor: &mut Cursor<'_>| {
            cursor.peek().is_some_and(|first| first.is_ascii_digit())
                && !cursor.eat_while(|c| c.is_ascii_digit() || (version_4 && c == '_')).is_empty()
        };
        digits(&mut self.cursor);
        let has_point = self.cursor.eat(".");
        digits(&mut self.cursor);
        let mut ahead = self.cursor;
        let has_exponent = (ahead.eat("e") || ahead.eat("E")) && {
            let _sign = ahead.eat("+") || ahead.eat("-");
            digits(&mut ahead)
        };
        if has_exponent {
            self.cursor = ahead;
        }
        if self.cursor.peek().is_some_and(is_name_start) && !self.has(Feature::LooseSpacing) {
            self.cursor.ncname();
            return Err(self.error("a number needs a space between it and a name"));
        }
        let text = self.cursor.since(self.start).replace('_', "");
        let token = match (has_exponent, has_point) {
            (true, _) => Token::Fraction(Literal::Double(text)),
            (false, true) => Token::Fraction(Literal::Decimal(text)),
            (false, false) => Token::Integer(text),
        };
        self.emit(token, Mode::Operator)
    }

    /// Reads `0x1F` or `0b101`.
    fn other_radix(&mut self) -> Option<u128> {
        let mut ahead = self.cursor;
        let (_, radix) = [("0x", 16), ("0b", 2)].into_iter().find(|(start, _)| ahead.eat(start))?;
        let digits = ahead.eat_while(|c| c.is_digit(radix) || c == '_').replace('_', "");
        u128::from_str_radix(&digits, radix).ok().inspect(|_| self.cursor = ahead)
    }

    pub(super) fn string(&mut self, quote: char) -> Result<Token> {
        self.cursor.bump();
        let opening = self.span();
        let mut value = String::new();
        loop {
            value.push_str(self.cursor.eat_while(|c| c != quote && c != '&' && c != '\r'));
            value.push(match self.character() {
                Some('&') if self.is_bare_ampersand() => '&',
                Some('&') => self.reference()?,
                Some('\n') => '\n',
                Some(_) if self.eat_char(quote) => quote,
                Some(_) => return self.emit(Token::String(value), Mode::Operator),
                None => {
                    let message = format!("this string has no closing `{quote}`");
                    return Err(syntax_error(self.source, opening, message));
                }
            });
        }
    }

    /// The URI of `Q{uri}`, which starts at `uri` and is known to end in a brace.
    pub(super) fn braced_uri(&mut self, uri: Cursor<'a>) -> Result<String> {
        let end = mem::replace(&mut self.cursor, uri);
        let mut value = String::new();
        while let Some(character) = self.character().filter(|&character| character != '}') {
            value.push(if character == '&' { self.reference()? } else { character });
        }
        self.cursor = end;
        Ok(collapse_space(&value))
    }

    pub(super) fn in_string_constructor(&mut self) -> Result<Token> {
        if self.cursor.eat("]``") {
            return self.close(Token::Fixed("]``"));
        }
        if self.cursor.eat("`{") {
            self.open(Frame::Interpolation)?;
            return self.emit(Token::Fixed("`{"), Mode::Operand);
        }
        while !["]``", "`{"].iter().any(|end| self.cursor.rest().starts_with(end))
            && self.cursor.bump().is_some()
        {}
        Ok(Token::Text(normalize_line_ends(self.cursor.since(self.start))))
    }

    /// Reads a character; any line end is a line feed.
    pub(super) fn character(&mut self) -> Option<char> {
        let character = self.cursor.bump()?;
        if character == '\r' {
            self.cursor.eat("\n");
            return Some('\n');
        }
        Some(character)
    }

    pub(super) fn eat_char(&mut self, expected: char) -> bool {
        self.cursor.eat(expected.encode_utf8(&mut [0; 4]))
    }

    /// Whether the `&` that was just read stands for itself.
    pub(super) fn is_bare_ampersand(&self) -> bool {
        let mut ahead = self.cursor;
        let name = ahead.eat_while(|c| c.is_ascii_alphanumeric() || c == '#');
        self.progress.is_draft && (name.is_empty() || !ahead.eat(";"))
    }

    /// The character that a reference stands for, whose `&` was just read.
    pub(super) fn reference(&mut self) -> Result<char> {
        let start = self.cursor.offset - 1;
        let body = self.cursor.eat_while(|c| c.is_ascii_alphanumeric() || c == '#');
        let closed = self.cursor.eat(";");
        let malformed = || {
            self.error_from(start, "`&` starts no character reference or predefined entity")
                .with_help("write `&amp;` for an ampersand, and `&#160;` for a character by number")
        };
        let (digits, radix) = match body {
            _ if !closed => return Err(malformed()),
            "lt" => return Ok('<'),
            "gt" => return Ok('>'),
            "amp" => return Ok('&'),
            "quot" => return Ok('"'),
            "apos" => return Ok('\''),
            _ if !body.starts_with('#') => return self.syntax.entity(body).ok_or_else(malformed),
            _ => match body.strip_prefix("#x") {
                Some(digits) => (digits, 16),
                None => (&body[1..], 10),
            },
        };
        if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
            return Err(malformed());
        }
        // XML 1.1 allows references to control characters, and an engine may follow it.
        let character = u32::from_str_radix(digits, radix).ok().and_then(char::from_u32);
        character.filter(|c| !matches!(c, '\0' | '\u{FFFE}' | '\u{FFFF}')).ok_or_else(|| {
            self.error_from(start, "this is no character of XML").with_code("XQST0090")
        })
    }
}
