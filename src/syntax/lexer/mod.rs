//! A modal lexer. In XQuery the meaning of a word or a symbol depends on where it stands, so the
//! lexer tracks that and settles every such choice; what is left for the grammar is LALR(1).

mod cursor;
mod engine_keywords;
mod engines;
mod full_text;
mod keywords;
mod literals;
mod markup;
mod statements;
mod symbols;
mod token;
mod unlisted_tests;
mod version_4;
mod words;

use std::collections::VecDeque;
use std::sync::Arc;

use cursor::{BadComment, Cursor};
pub(crate) use token::Token;
use token::{Frame, Mode};

use super::ast::MAX_DEPTH;
use super::chars::is_name_start;
use super::errors::{syntax_error, too_deep};
use crate::dialect::Syntax;
use crate::source::{Error, Result, Source, Span};

/// One level of a tree may open three frames, as `<a b="{` does.
const MAX_FRAMES: usize = 3 * MAX_DEPTH;

pub(super) struct Lexer<'a> {
    source: &'a Arc<Source>,
    syntax: &'static Syntax,
    cursor: Cursor<'a>,
    /// Where the token being read starts.
    start: usize,
    mode: Mode,
    /// Each with the token that opened it.
    frames: Vec<(Frame, Span)>,
    /// The last token that the grammar was given: see [`Token::spelling`].
    previous: &'static str,
    /// Further tokens that stand for what was just read.
    pending: VecDeque<Token>,
    progress: statements::Progress,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(source: &'a Arc<Source>, syntax: &'static Syntax) -> Self {
        let mut cursor = Cursor::new(source.text());
        cursor.eat("\u{FEFF}");
        Self {
            source,
            syntax,
            cursor,
            start: 0,
            mode: Mode::Statement,
            frames: Vec::new(),
            previous: "",
            pending: VecDeque::new(),
            progress: statements::Progress::default(),
        }
    }

    /// The innermost bracket or element that is still open.
    pub(super) fn unclosed(&self) -> Option<Span> {
        let is_bracket = |frame| {
            matches!(
                frame,
                Frame::Bracket(_)
                    | Frame::TypeBracket(_)
                    | Frame::Parenthesis { .. }
                    | Frame::Parts
            )
        };
        self.frames.iter().rfind(|&&(frame, _)| is_bracket(frame)).map(|&(_, span)| span)
    }

    fn token(&mut self) -> Result<Option<Token>> {
        if let Some(token) = self.added_token()? {
            return Ok(Some(token));
        }
        if self.progress.is_over {
            return Ok(None);
        }
        let spaced = match self.mode {
            Mode::Tag => self.cursor.skip_space(),
            mode if mode.is_text() => false,
            _ => self.skip_trivia().map(|()| false)?,
        };
        self.start = self.cursor.offset;
        let Some(first) = self.cursor.peek() else { return Ok(None) };
        let token = match self.mode {
            Mode::Tag => self.in_tag(spaced),
            Mode::AttributeValue(quote) => self.in_attribute_value(quote),
            Mode::Content => self.in_content(),
            Mode::StringConstructor => self.in_string_constructor(),
            Mode::Template => self.in_template(),
            _ if is_name_start(first) => self.word(),
            _ => self.symbol(first),
        }?;
        Ok(Some(token))
    }

    /// The next token, if it is one that the dialect adds.
    fn added_token(&mut self) -> Result<Option<Token>> {
        if self.syntax.is_standard() || self.mode.is_text() || !self.pending.is_empty() {
            return Ok(self.pending.pop_front());
        }
        if self.mode == Mode::Selection
            && let Some(token) = self.in_selection()?
        {
            return Ok(Some(token));
        }
        while !self.progress.is_over {
            self.skip_trivia()?;
            self.start = self.cursor.offset;
            let mut token = if self.frames.is_empty() { self.outermost_token()? } else { None };
            if let (None, false, Some(first)) = (&token, self.progress.is_over, self.cursor.peek())
            {
                token = self.engine_token(first)?;
            }
            if token.is_some() || self.start == self.cursor.offset {
                return Ok(token);
            }
        }
        Ok(None)
    }

    /// Whether a variable that comes next may be one that is being bound.
    fn may_bind(&self) -> bool {
        const BINDERS: [&str; 13] = [
            "for",
            "let",
            "some",
            "every",
            "copy",
            "sliding window",
            "tumbling window",
            "group by",
            ",",
            "+key",
            "+member",
            "+value",
            "+score",
        ];
        BINDERS.contains(&self.previous)
    }

    fn skip_trivia(&mut self) -> Result<()> {
        self.cursor.skip_trivia().map_err(|bad| {
            let opening = Span::new(self.cursor.offset, self.cursor.offset + "(:".len());
            match bad {
                BadComment::Unclosed => {
                    syntax_error(self.source, opening, "this comment has no closing `:)`")
                }
                BadComment::TooDeep => too_deep(self.source, opening),
            }
        })
    }

    fn expects_operand(&self) -> bool {
        matches!(self.mode, Mode::Statement | Mode::Operand | Mode::Name)
    }

    fn emit(&mut self, token: Token, then: Mode) -> Result<Token> {
        self.mode = then;
        Ok(token)
    }

    fn innermost(&self) -> Option<Frame> {
        self.frames.last().map(|&(frame, _)| frame)
    }

    fn open(&mut self, frame: Frame) -> Result<()> {
        if self.frames.len() == MAX_FRAMES {
            return Err(too_deep(self.source, self.span()));
        }
        self.frames.push((frame, self.span()));
        Ok(())
    }

    /// Ends the innermost bracket with `token`. If they do not match, the parser refuses the token.
    fn close(&mut self, token: Token) -> Result<Token> {
        let then = match self.frames.pop() {
            Some((Frame::Bracket(then) | Frame::TypeBracket(then), _)) => then,
            Some((Frame::Interpolation, _)) => Mode::StringConstructor,
            _ => Mode::Operator,
        };
        self.emit(token, then)
    }

    /// Ends the innermost frame if it is `frame`, and says whether it was.
    fn leave(&mut self, frame: Frame) -> bool {
        self.frames.pop_if(|(innermost, _)| *innermost == frame).is_some()
    }

    /// What has been read of the current token.
    fn span(&self) -> Span {
        Span::new(self.start, self.cursor.offset)
    }

    fn error(&self, message: impl Into<String>) -> Error {
        self.error_from(self.start, message)
    }

    fn error_from(&self, start: usize, message: impl Into<String>) -> Error {
        syntax_error(self.source, Span::new(start, self.cursor.offset), message)
    }
}

impl Iterator for Lexer<'_> {
    type Item = Result<(usize, Token, usize)>;

    fn next(&mut self) -> Option<Self::Item> {
        let token = self.token().transpose()?;
        Some(token.map(|token| {
            self.advance(&token);
            self.previous = token.spelling();
            (self.start, token, self.cursor.offset)
        }))
    }
}
