//! A document's text as a stream that knows its line and column.

use std::fmt;
use std::io::{self, BufRead, Read};

use super::decoder::Decoder;
use super::limits;
use crate::source::Error;

/// A place in a document.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Position {
    /// From 1.
    pub line: u64,
    /// In characters, from 1.
    pub column: u64,
}

impl Position {
    pub(super) const START: Self = Self { line: 1, column: 1 };
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

pub(super) struct Input<'a> {
    /// `None` once there is no more to decode.
    decoder: Option<Decoder<'a>>,
    piece: String,
    at: usize,
    pub position: Position,
    follows_return: bool,
    /// The bytes taken so far, and those at the start of the markup at hand.
    pub offset: u64,
    markup_start: Option<u64>,
    /// What is wrong at the end of the piece.
    fault: Option<Error>,
}

impl<'a> Input<'a> {
    pub fn of_file(file: &'a mut dyn Read) -> Self {
        Self { decoder: Some(Decoder::new(file)), ..Self::of_text("") }
    }

    pub fn of_text(text: &str) -> Self {
        Self {
            decoder: None,
            piece: text.to_owned(),
            at: 0,
            position: Position::START,
            follows_return: false,
            offset: 0,
            markup_start: None,
            fault: None,
        }
    }

    /// Why reading failed.
    pub fn take_fault(&mut self) -> Option<Error> {
        self.fault.take()
    }

    /// Passes over text up to the next markup, so that no text is ever held as a whole. Gives its
    /// first character that is no whitespace, or else its start, and whether all is whitespace.
    pub fn skip_text(&mut self) -> io::Result<Option<(Position, bool)>> {
        self.markup_start = None;
        let (mut found, mut brackets) = (None, 0);
        loop {
            let start = self.position;
            let rest = self.fill_buf()?;
            let length = memchr::memchr3(b'<', b'&', b'>', rest).unwrap_or(rest.len());
            let (text, next, is_end) =
                (&rest[..length], rest.get(length).copied(), rest.is_empty());
            let space = length - text.trim_ascii_start().len();
            let last_brackets = text.iter().rev().take_while(|&&byte| byte == b']').count();
            brackets = last_brackets + if last_brackets == length { brackets } else { 0 };
            found = found.or((length > 0).then_some((start, true)));
            self.consume(space);
            if (space < length || next == Some(b'>')) && !matches!(found, Some((_, false))) {
                found = Some((self.position, false));
            }
            self.consume(length - space);
            match next {
                Some(b'>') if brackets > 1 => {
                    return Err(self.fail(Error::new("in text, write `]]>` as `]]&gt;`")));
                }
                Some(b'>') => {
                    brackets = 0;
                    self.consume(1);
                }
                None if !is_end => {}
                _ => break,
            }
        }
        self.markup_start = Some(self.offset);
        Ok(found)
    }

    fn fail(&mut self, fault: Error) -> io::Error {
        (self.decoder, self.at, self.fault) = (None, self.piece.len(), Some(fault));
        io::ErrorKind::Other.into()
    }

    fn refill(&mut self) -> io::Result<()> {
        if self.markup_start.is_some_and(|start| self.offset - start > limits::MARKUP_BYTES as u64)
        {
            let what = "MiB in one tag, comment or CDATA section";
            return Err(self.fail(limits::exceeded(what, limits::MARKUP_BYTES >> 20)));
        }
        while let Some(decoder) = self.decoder.as_mut().filter(|_| self.at == self.piece.len()) {
            self.piece.clear();
            self.at = 0;
            let more = decoder
                .read(&mut self.piece)
                .and_then(|more| cut_at_forbidden(&mut self.piece).map_or(Ok(more), Err));
            if more != Ok(true) {
                (self.decoder, self.fault) = (None, more.err());
            }
        }
        match self.fault {
            Some(_) if self.at == self.piece.len() => Err(io::ErrorKind::Other.into()),
            _ => Ok(()),
        }
    }
}

/// Ends `text` before its first character that XML does not have.
fn cut_at_forbidden(text: &mut String) -> Option<Error> {
    // Without an early exit the search is vectorised, and nearly every piece has nothing to find.
    let is_suspect =
        |byte: u8| (byte < 0x20 && byte != 9 && byte != 10 && byte != 13) | (byte == 0xEF);
    if !text.bytes().fold(false, |found, byte| found | is_suspect(byte)) {
        return None;
    }
    let is_forbidden = |it| matches!(it, '\0'..='\x08' | '\x0B' | '\x0C' | '\x0E'..='\x1F' | '\u{FFFE}' | '\u{FFFF}');
    let (at, character) = text.char_indices().find(|&(_, it)| is_forbidden(it))?;
    text.truncate(at);
    Some(Error::new(format!("XML does not allow the character U+{:04X}", u32::from(character))))
}

impl BufRead for Input<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.at == self.piece.len() {
            self.refill()?;
        }
        Ok(&self.piece.as_bytes()[self.at..])
    }

    fn consume(&mut self, length: usize) {
        let Position { mut line, mut column } = self.position;
        let bytes = &self.piece.as_bytes()[self.at..][..length];
        for (index, &byte) in bytes.iter().enumerate() {
            if byte > b'\r' || byte == b'\t' {
                column += u64::from(byte & 0xC0 != 0x80);
            } else {
                let follows_return =
                    index.checked_sub(1).map_or(self.follows_return, |it| bytes[it] == b'\r');
                (line, column) = (line + u64::from(byte == b'\r' || !follows_return), 1);
            }
        }
        self.follows_return = bytes.last().map_or(self.follows_return, |&last| last == b'\r');
        self.position = Position { line, column };
        self.at += length;
        self.offset += length as u64;
    }
}

impl Read for Input<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(out)?;
        self.consume(length);
        Ok(length)
    }
}
