//! The tokens of the compact syntax. Comments are dropped, and an annotation is one token.

use std::sync::Arc;

use crate::schema::is_name_character;
use crate::schema::limits;
use crate::source::{Error, Location, Result, Source, Span};

const KEYWORDS: &str = "attribute default datatypes div element empty external grammar include \
    inherit list mixed namespace notAllowed parent start string text token";
const SIGNS: [&str; 18] =
    ["|=", "&=", ">>", "=", "{", "}", "(", ")", "[", "]", ",", "&", "|", "?", "*", "+", "-", "~"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Keyword(&'static str),
    Sign(&'static str),
    Identifier(String),
    /// A prefix and a local name.
    Prefixed(String, String),
    /// The prefix of `prefix:*`.
    AnyIn(String),
    Literal(String),
    /// All from a `[` to its `]`.
    Annotation,
    End,
}

/// A character, its offset, and whether it was written as `\x{…}`.
type Character = (char, usize, bool);

/// The last is [`Token::End`].
pub(super) fn read(source: &Arc<Source>) -> Result<Vec<(Token, Span)>> {
    let mut lexer = Lexer { source, characters: characters(source)?, at: 0 };
    let (mut tokens, mut brackets) = (Vec::new(), Vec::new());
    loop {
        lexer.skip_space();
        let start = lexer.offset();
        let token = lexer.token().map_err(|cause| error(source, start, cause))?;
        let span = Span::new(start, lexer.offset());
        match token {
            Token::Sign("[") => brackets.push(span),
            Token::Sign("]") => match brackets.pop() {
                Some(open) if brackets.is_empty() => tokens.push((Token::Annotation, open)),
                Some(_) => {}
                None => return Err(error(source, start, "this `]` closes nothing")),
            },
            Token::End if brackets.is_empty() => {
                tokens.push((token, span));
                return Ok(tokens);
            }
            Token::End => {
                return Err(error(source, brackets[0].range().start, "this `[` has no `]`"));
            }
            _ if tokens.len() > limits::STEPS => {
                return Err(limits::exceeded("tokens", limits::STEPS));
            }
            _ if brackets.is_empty() => tokens.push((token, span)),
            _ => {}
        }
    }
}

fn error(source: &Arc<Source>, offset: usize, cause: &str) -> Error {
    Error::new(cause).at(Location::new(source, Span::new(offset, offset + 1)))
}

/// An escape may stand anywhere, so it is undone before the tokens are told apart.
fn characters(source: &Arc<Source>) -> Result<Vec<Character>> {
    let (text, mut at, mut all) = (source.text(), 0, Vec::new());
    while let Some(character) = text[at..].chars().next() {
        let escape = text[at..].strip_prefix("\\x").map(|rest| rest.trim_start_matches('x'));
        let Some(rest) = escape.and_then(|rest| rest.strip_prefix('{')) else {
            all.push((character, at, false));
            at += character.len_utf8();
            continue;
        };
        let length = rest.bytes().take_while(u8::is_ascii_hexdigit).count();
        let meant = u32::from_str_radix(&rest[..length], 16).ok().and_then(char::from_u32);
        let meant = meant.filter(|_| rest[length..].starts_with('}'));
        all.push((meant.ok_or_else(|| error(source, at, "this escape is malformed"))?, at, true));
        at = text.len() - rest.len() + length + 1;
    }
    Ok(all)
}

struct Lexer<'a> {
    source: &'a Source,
    characters: Vec<Character>,
    at: usize,
}

impl Lexer<'_> {
    fn offset(&self) -> usize {
        self.characters.get(self.at).map_or(self.source.text().len(), |it| it.1)
    }

    fn peek(&self, ahead: usize) -> Option<char> {
        self.characters.get(self.at + ahead).map(|it| it.0)
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = text.chars().enumerate().all(|(ahead, it)| self.peek(ahead) == Some(it));
        self.at += if found { text.len() } else { 0 };
        found
    }

    fn is_at_line_end(&self) -> bool {
        matches!(self.characters.get(self.at), None | Some(('\n', _, false)))
    }

    fn skip_space(&mut self) {
        let mut is_comment = false;
        while let Some(character) = self.peek(0) {
            is_comment = character == '#' || is_comment && !self.is_at_line_end();
            if !is_comment && !character.is_ascii_whitespace() {
                break;
            }
            self.at += 1;
        }
    }

    fn token(&mut self) -> Result<Token, &'static str> {
        if self.peek(0).is_none() {
            return Ok(Token::End);
        } else if let Some(sign) = SIGNS.into_iter().find(|sign| self.eat(sign)) {
            return Ok(Token::Sign(sign));
        } else if let Some(quote) = ["\"\"\"", "'''", "\"", "'"].into_iter().find(|it| self.eat(it))
        {
            return self.literal(quote);
        }
        let is_quoted = self.eat("\\");
        let name = self.name()?;
        Ok(if is_quoted {
            Token::Identifier(name)
        } else if self.eat(":*") {
            Token::AnyIn(name)
        } else if self.eat(":") {
            Token::Prefixed(name, self.name()?)
        } else {
            KEYWORDS
                .split(' ')
                .find(|&it| it == name)
                .map_or(Token::Identifier(name), Token::Keyword)
        })
    }

    fn name(&mut self) -> Result<String, &'static str> {
        let rest = self.characters[self.at..].iter().map(|it| it.0);
        let name: String = rest.take_while(|&it| it != ':' && is_name_character(it)).collect();
        self.at += name.chars().count();
        match name.chars().next() {
            None | Some('0'..='9' | '-' | '.') => Err("this is not RELAX NG's compact syntax"),
            Some(_) => Ok(name),
        }
    }

    fn literal(&mut self, quote: &str) -> Result<Token, &'static str> {
        let mut text = String::new();
        while !self.eat(quote) {
            let next = self.peek(0).filter(|_| quote.len() > 1 || !self.is_at_line_end());
            text.push(next.ok_or("this quote is never closed")?);
            self.at += 1;
        }
        Ok(Token::Literal(text))
    }
}
