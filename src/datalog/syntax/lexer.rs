//! Splits rule text into tokens and line comments, at run time and for `build.rs`.

use crate::source::Span;

/// Brackets and prefix operators nest no deeper, which bounds every later recursion.
const MAX_NESTING: usize = 32;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Token<'text> {
    Name(&'text str),
    Integer(u64),
    Bool(bool),
    Text(String),
    Comparison(Comparison),
    AscentSource,
    Relation,
    Agg,
    For,
    If,
    In,
    Let,
    Some,
    Arrow,
    Path,
    And,
    Or,
    /// Any other character.
    Mark(char),
    /// These two stand for no text. They tell the parser that it reads less than a file.
    AtomFollows,
    BodyFollows,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

/// What is wrong with a text, and where.
pub(crate) struct Fault {
    pub span: Span,
    pub message: String,
    pub help: Option<&'static str>,
}

impl Fault {
    fn with_help(self, help: &'static str) -> Self {
        Self { help: Some(help), ..self }
    }
}

type Result<T> = std::result::Result<T, Fault>;

pub(crate) type Spanned<'text> = (usize, Token<'text>, usize);

/// The tokens of `text`, and the spans of its `//` comments.
pub(crate) fn lex(text: &str) -> Result<(Vec<Spanned<'_>>, Vec<Span>)> {
    let mut lexer = Lexer { text, at: 0, comments: Vec::new() };
    let mut tokens: Vec<Spanned> = Vec::new();
    while let Some(first) = lexer.skip_trivia()? {
        let start = lexer.at;
        let token = lexer.token(first)?;
        // As in ascent, these two are keywords only before a name.
        if let (Token::Name(_), Some((_, previous, _))) = (&token, tokens.last_mut()) {
            match previous {
                Token::Name("relation") => *previous = Token::Relation,
                Token::Name("agg") => *previous = Token::Agg,
                _ => {}
            }
        }
        tokens.push((start, token, lexer.at));
    }
    check_nesting(&tokens)?;
    Ok((tokens, lexer.comments))
}

fn check_nesting(tokens: &[Spanned]) -> Result<()> {
    let mut open = Vec::new();
    let mut depth = 0;
    for (index, (start, token, end)) in tokens.iter().enumerate() {
        match token {
            Token::Mark('(' | '[') => {
                depth += 1;
                open.push(depth);
            }
            Token::Mark('!') => depth += 1,
            // A prefix operator reaches over these to its operand, or to the `(` of a call.
            Token::Mark('*' | '&') | Token::And => {}
            Token::Name(_) if matches!(tokens.get(index + 1), Some((_, Token::Mark('('), _))) => {}
            _ => {
                if matches!(token, Token::Mark(')' | ']')) {
                    open.pop();
                }
                depth = open.last().copied().unwrap_or(0);
            }
        }
        if depth > MAX_NESTING {
            let message = format!("this is nested more than {MAX_NESTING} deep");
            return Err(Fault { span: Span::new(*start, *end), message, help: None });
        }
    }
    Ok(())
}

struct Lexer<'text> {
    text: &'text str,
    at: usize,
    comments: Vec<Span>,
}

impl<'text> Lexer<'text> {
    fn rest(&self) -> &'text str {
        &self.text[self.at..]
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'text str {
        let rest = self.rest();
        let length = rest.find(|character| !wanted(character)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn advance(&mut self) -> Option<char> {
        let character = self.rest().chars().next()?;
        self.at += character.len_utf8();
        Some(character)
    }

    fn error(&self, start: usize, message: impl Into<String>) -> Fault {
        Fault { span: Span::new(start, self.at), message: message.into(), help: None }
    }

    /// Moves to the next token, and gives its first character.
    fn skip_trivia(&mut self) -> Result<Option<char>> {
        loop {
            self.take_while(|character| character.is_whitespace() || character == '\u{feff}');
            let start = self.at;
            if self.eat("//") {
                self.take_while(|character| character != '\n');
                self.comments.push(Span::new(start, self.at));
            } else if self.eat("/*") {
                self.block_comment(start)?;
            } else {
                return Ok(self.rest().chars().next());
            }
        }
    }

    fn block_comment(&mut self, start: usize) -> Result<()> {
        let mut depth = 1_usize;
        while depth > 0 {
            if self.eat("/*") {
                depth += 1;
            } else if self.eat("*/") {
                depth -= 1;
            } else if self.advance().is_none() {
                return Err(self.error(start, "this comment is never closed"));
            }
        }
        Ok(())
    }

    fn token(&mut self, first: char) -> Result<Token<'text>> {
        let start = self.at;
        let in_word = |character: char| character.is_alphanumeric() || character == '_';
        if first.is_ascii_digit() {
            let word = self.take_while(in_word);
            return word.replace('_', "").parse().map(Token::Integer).map_err(|_| {
                self.error(start, format!("the number `{word}` is outside the subset"))
                    .with_help("write a decimal number below 2^64, without a suffix")
            });
        }
        if in_word(first) {
            return Ok(word(self.take_while(in_word)));
        }
        self.at += first.len_utf8();
        Ok(match first {
            '"' => Token::Text(self.string(start)?),
            '<' if self.eat("--") => Token::Arrow,
            '<' if self.eat("=") => Token::Comparison(Comparison::AtMost),
            '<' => Token::Comparison(Comparison::Less),
            '>' if self.eat("=") => Token::Comparison(Comparison::AtLeast),
            '>' => Token::Comparison(Comparison::Greater),
            '=' if self.eat("=") => Token::Comparison(Comparison::Equal),
            '!' if self.eat("=") => Token::Comparison(Comparison::Unequal),
            ':' if self.eat(":") => Token::Path,
            '&' if self.eat("&") => Token::And,
            '|' if self.eat("|") => Token::Or,
            other => Token::Mark(other),
        })
    }

    fn string(&mut self, start: usize) -> Result<String> {
        let mut text = String::new();
        loop {
            let before = self.at;
            match self.advance() {
                None => return Err(self.error(start, "this string is never closed")),
                Some('"') => return Ok(text),
                Some('\\') => text.push(self.escape().ok_or_else(|| {
                    self.error(before, "this escape is outside the subset")
                        .with_help(r#"the escapes are \\ \" \' \n \r \t \0 and \u{…}"#)
                })?),
                Some(character) => text.push(character),
            }
        }
    }

    fn escape(&mut self) -> Option<char> {
        match self.advance()? {
            'n' => Some('\n'),
            'r' => Some('\r'),
            't' => Some('\t'),
            '0' => Some('\0'),
            'u' if self.eat("{") => {
                let digits = self.take_while(|digit| digit.is_ascii_hexdigit());
                char::from_u32(u32::from_str_radix(digits, 16).ok()?).filter(|_| self.eat("}"))
            }
            same @ ('\\' | '"' | '\'') => Some(same),
            _ => None,
        }
    }
}

fn word(text: &str) -> Token<'_> {
    match text {
        "_" => Token::Mark('_'),
        "ascent_source" => Token::AscentSource,
        "for" => Token::For,
        "if" => Token::If,
        "in" => Token::In,
        "let" => Token::Let,
        "Some" => Token::Some,
        "true" => Token::Bool(true),
        "false" => Token::Bool(false),
        name => Token::Name(name),
    }
}
