//! A place in the text that is cheap to copy, so looking ahead is reading from a copy.

use crate::syntax::ast::MAX_DEPTH;
use crate::syntax::chars::{is_name_char, is_name_start, is_space};

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    text: &'a str,
    pub offset: usize,
}

/// A name as it stands in the text.
#[derive(Default)]
pub(super) struct WrittenName<'a> {
    /// Where the URI of `Q{uri}local` starts.
    pub uri: Option<Cursor<'a>>,
    pub prefix: &'a str,
    pub local: &'a str,
}

pub(super) enum BadComment {
    Unclosed,
    TooDeep,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, offset: 0 }
    }

    pub(super) fn rest(self) -> &'a str {
        &self.text[self.offset..]
    }

    pub(super) fn since(self, start: usize) -> &'a str {
        &self.text[start..self.offset]
    }

    pub(super) fn peek(self) -> Option<char> {
        self.rest().chars().next()
    }

    pub(super) fn bump(&mut self) -> Option<char> {
        self.peek().inspect(|character| self.offset += character.len_utf8())
    }

    pub(super) fn eat(&mut self, expected: &str) -> bool {
        let found = self.rest().starts_with(expected);
        if found {
            self.offset += expected.len();
        }
        found
    }

    pub(super) fn eat_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|character| !wanted(character)).unwrap_or(rest.len());
        self.offset += length;
        &rest[..length]
    }

    /// Moves past the next `end`, and gives what stood before it.
    pub(super) fn eat_through(&mut self, end: &str) -> Option<&'a str> {
        let (before, _) = self.rest().split_once(end)?;
        self.offset += before.len() + end.len();
        Some(before)
    }

    /// Whether there was any whitespace to skip.
    pub(super) fn skip_space(&mut self) -> bool {
        !self.eat_while(is_space).is_empty()
    }

    /// Skips whitespace and comments, and stops before a comment that is bad.
    pub(super) fn skip_trivia(&mut self) -> Result<(), BadComment> {
        self.skip_space();
        while self.rest().starts_with("(:") {
            *self = self.past_comment()?;
            self.skip_space();
        }
        Ok(())
    }

    fn past_comment(mut self) -> Result<Self, BadComment> {
        let mut depth = 0;
        loop {
            if self.eat("(:") {
                depth += 1;
            } else if self.eat(":)") {
                depth -= 1;
            } else {
                self.bump().ok_or(BadComment::Unclosed)?;
            }
            match depth {
                0 => return Ok(self),
                1..=MAX_DEPTH => self.eat_while(|character| !matches!(character, '(' | ':')),
                _ => return Err(BadComment::TooDeep),
            };
        }
    }

    /// For looking ahead: a bad comment is reported when the lexer reaches it.
    pub(super) fn past_trivia(mut self) -> Self {
        self.skip_trivia().ok();
        self
    }

    /// The place after `phrase`, if its words and symbols come next.
    pub(super) fn after(mut self, phrase: &str) -> Option<Self> {
        for piece in phrase.split(' ') {
            self = self.past_trivia();
            let runs_on = |after: Self| after.peek().is_some_and(is_name_char);
            if !self.eat(piece) || (piece.starts_with(is_name_start) && runs_on(self)) {
                return None;
            }
        }
        Some(self)
    }

    /// What stands before the `)` that closes the bracket just read, and the place after that.
    pub(super) fn group(mut self) -> Option<(&'a str, Self)> {
        // Each bracket may be looked into, so a bound on their depth keeps the time linear.
        const DEEPEST: usize = 32;
        let (start, mut depth) = (self.offset, 1);
        while depth <= DEEPEST {
            self.skip_trivia().ok()?;
            let inside = self.since(start);
            match self.bump()? {
                ')' if depth == 1 => return Some((inside, self)),
                ')' => depth -= 1,
                '(' => depth += 1,
                quote @ ('"' | '\'') => drop(self.eat_through(quote.encode_utf8(&mut [0; 4]))?),
                _ => {}
            }
        }
        None
    }

    /// The name without a colon that comes next, or nothing.
    pub(super) fn word(mut self) -> &'a str {
        self.ncname().unwrap_or_default()
    }

    pub(super) fn ncname(&mut self) -> Option<&'a str> {
        self.peek().is_some_and(is_name_start).then(|| self.eat_while(is_name_char))
    }

    pub(super) fn qname(&mut self) -> Option<WrittenName<'a>> {
        let first = self.ncname()?;
        let mut ahead = *self;
        if ahead.eat(":")
            && let Some(local) = ahead.ncname()
        {
            *self = ahead;
            return Some(WrittenName { uri: None, prefix: first, local });
        }
        Some(WrittenName { local: first, ..WrittenName::default() })
    }

    /// An EQName.
    pub(super) fn name(&mut self) -> Option<WrittenName<'a>> {
        let mut ahead = *self;
        if let uri @ Some(_) = ahead.braced_uri()
            && let Some(local) = ahead.ncname()
        {
            *self = ahead;
            return Some(WrittenName { uri, prefix: "", local });
        }
        self.qname()
    }

    /// `prefix:*` or `Q{uri}*`.
    pub(super) fn namespace_wildcard(&mut self) -> Option<WrittenName<'a>> {
        let mut ahead = *self;
        let uri = ahead.braced_uri();
        let (prefix, star) = if uri.is_some() { ("", "*") } else { (ahead.ncname()?, ":*") };
        ahead.eat(star).then(|| {
            *self = ahead;
            WrittenName { uri, prefix, local: "*" }
        })
    }

    fn braced_uri(&mut self) -> Option<Self> {
        let mut ahead = *self;
        let uri = ahead.eat("Q{").then_some(ahead)?;
        ahead.eat_while(|character| !matches!(character, '{' | '}'));
        ahead.eat("}").then(|| {
            *self = ahead;
            uri
        })
    }
}
