//! The tokens of a DTD.

use memchr::memmem;

use crate::source::{Error, Result};

/// A position in a text. Its errors have no place: the caller knows where the text came from.
#[derive(Clone)]
pub(super) struct Cursor<'a> {
    text: &'a str,
    pub at: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, at: usize) -> Self {
        Self { text, at }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    pub fn skip_space(&mut self) {
        self.at = self.text.len() - self.rest().trim_ascii_start().len();
    }

    /// Takes `token` if it comes right here.
    pub fn eat(&mut self, token: &str) -> bool {
        let found = self.text.as_bytes()[self.at..].starts_with(token.as_bytes());
        self.at += if found { token.len() } else { 0 };
        found
    }

    /// Takes `token` if it comes after any whitespace.
    pub fn next_is(&mut self, token: &str) -> bool {
        self.skip_space();
        self.eat(token)
    }

    pub fn expect(&mut self, token: &str) -> Result<()> {
        if self.next_is(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    /// Takes the name characters that come right here, if any.
    pub fn word(&mut self) -> &'a str {
        let rest = self.rest();
        let is_name =
            |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'.' | b':' | b'_');
        let mut length = rest.bytes().position(|byte| !is_name(byte)).unwrap_or(rest.len());
        if rest.as_bytes().get(length).is_some_and(|byte| !byte.is_ascii()) {
            length = rest.find(|character| !is_name_character(character)).unwrap_or(rest.len());
        }
        self.at += length;
        &rest[..length]
    }

    pub fn name(&mut self) -> Result<&'a str> {
        self.skip_space();
        Some(self.word()).filter(|name| !name.is_empty()).ok_or_else(|| self.expected("a name"))
    }

    pub fn at_quote(&mut self) -> bool {
        self.skip_space();
        matches!(self.peek(), Some(b'"' | b'\''))
    }

    /// Takes a quoted text, and gives what is between the quotes.
    pub fn literal(&mut self) -> Result<&'a str> {
        if !self.at_quote() {
            return Err(self.expected("a quoted text"));
        }
        let rest = self.rest();
        let length = memchr::memchr(rest.as_bytes()[0], &rest.as_bytes()[1..])
            .ok_or_else(|| Error::new("this quote is never closed"))?;
        self.at += length + 2;
        Ok(&rest[1..=length])
    }

    /// Takes `SYSTEM "…"` or `PUBLIC "…" "…"`, and gives the public and the system identifier.
    pub fn external_id(&mut self) -> Result<Option<(Option<&'a str>, &'a str)>> {
        if self.next_is("PUBLIC") {
            Ok(Some((Some(self.literal()?), self.literal()?)))
        } else if self.eat("SYSTEM") {
            Ok(Some((None, self.literal()?)))
        } else {
            Ok(None)
        }
    }

    /// Skips whitespace, comments and processing instructions.
    pub fn skip_misc(&mut self) -> Result<()> {
        loop {
            self.skip_space();
            match self.rest().as_bytes() {
                [b'<', b'!', b'-', b'-', ..] => self.skip_enclosed("<!--", "-->")?,
                [b'<', b'?', ..] => self.skip_enclosed("<?", "?>")?,
                _ => return Ok(()),
            }
        }
    }

    /// Skips from `open`, which comes right here, to the end of `close`, which ends in `>`.
    pub fn skip_enclosed(&mut self, open: &str, close: &str) -> Result<()> {
        let inside = &self.rest().as_bytes()[open.len()..];
        let end = memchr::memchr_iter(b'>', inside)
            .find(|&end| inside[..=end].ends_with(close.as_bytes()))
            .ok_or_else(|| Error::new(format!("this `{open}` has no `{close}`")))?;
        self.at += open.len() + end + 1;
        Ok(())
    }

    /// Skips the rest of an ignored section, with the sections inside it.
    pub fn skip_ignored(&mut self) -> Result<()> {
        let rest = self.rest().as_bytes();
        let (mut open, mut from) = (1, 0);
        for end in memmem::find_iter(rest, "]]>") {
            open += memmem::find_iter(&rest[from..end], "<![").count();
            (open, from) = (open - 1, end + 3);
            if open == 0 {
                self.at += from;
                return Ok(());
            }
        }
        Err(Error::new("this conditional section has no `]]>`"))
    }

    pub fn expected(&self, what: &str) -> Error {
        let word = self.rest().split_ascii_whitespace().next().unwrap_or_default();
        match word.chars().take(30).collect::<String>().escape_debug().to_string() {
            found if found.is_empty() => Error::new(format!("expected {what} before the end")),
            found if found.starts_with("--") => Error::new(format!("expected {what}, found `--`"))
                .with_help(
                    "only SGML has comments inside declarations: give the DTD's XML version",
                ),
            found => Error::new(format!("expected {what}, found `{found}`")),
        }
    }
}

/// XML 1.0's `NameChar`.
pub(crate) fn is_name_character(character: char) -> bool {
    matches!(character,
        'a'..='z' | 'A'..='Z' | '0'..='9' | '-' | '.' | ':' | '_' | '\u{B7}'
        | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}' | '\u{F8}'..='\u{37D}'
        | '\u{37F}'..='\u{1FFF}' | '\u{200C}' | '\u{200D}' | '\u{203F}' | '\u{2040}'
        | '\u{2070}'..='\u{218F}' | '\u{2C00}'..='\u{2FEF}' | '\u{3001}'..='\u{D7FF}'
        | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}' | '\u{10000}'..='\u{EFFFF}')
}
