//! From rule text to its syntax tree.

pub(super) mod ast;
mod comments;
pub(super) mod lexer;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/rules.rs"
);

use std::convert::Infallible;
use std::sync::Arc;

use itertools::Itertools;
use lalrpop_util::ParseError;

use super::errors::error_at;
use crate::source::{Error, Result, Source, Span};
use comments::{Comments, Label};
use lexer::{Fault, Spanned, Token};

/// How much a text may leave out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    File,
    /// The last `;` and the declarations of heads are optional.
    AdHoc,
}

pub(super) struct File<'text> {
    pub source: &'text Arc<Source>,
    pub items: Vec<ast::Item<'text>>,
    pub comments: Comments<'text>,
    /// Each run of rules with no blank line or comment between them.
    groups: Vec<Span>,
}

impl<'text> File<'text> {
    pub fn new(source: &'text Arc<Source>, items: Vec<ast::Item<'text>>, spans: Vec<Span>) -> Self {
        let comments = Comments { text: source.text(), spans };
        let rules = items.iter().filter_map(|item| match item {
            ast::Item::Rule(rule) => Some(rule.span),
            ast::Item::Relation(_) => None,
        });
        let groups = rules.coalesce(|group, next| match comments.touch(group, next) {
            true => Ok(group.to(next)),
            false => Err((group, next)),
        });
        Self { source, groups: groups.collect(), items, comments }
    }

    /// The name and the intent of the rule at `span`, from the comment that heads its group.
    pub fn label(&self, span: Span) -> Option<Label<'text>> {
        let own = self.groups.partition_point(|group| group.range().end < span.range().end);
        self.comments.label(*self.groups.get(own)?)
    }

    /// The name in each comment `// WORD (NAME)`, and where that stands.
    pub fn directives(&self, word: &str) -> Vec<(&'text str, &'text Arc<Source>, Span)> {
        let found = self.comments.directives(word).into_iter();
        found.map(|(name, span)| (name, self.source, span)).collect()
    }
}

pub(super) fn lex(source: &Arc<Source>) -> Result<(Vec<Spanned<'_>>, Vec<Span>)> {
    lexer::lex(source.text()).map_err(|Fault { span, message, help }| {
        help.into_iter().fold(error_at(source, span, message), Error::with_help)
    })
}

pub(super) fn parse(source: &Arc<Source>, mode: Mode) -> Result<File<'_>> {
    let (mut tokens, spans) = lex(source)?;
    if mode == Mode::AdHoc {
        terminate(&mut tokens);
    }
    match parse_tokens(source, &tokens)? {
        ast::Text::File(items) => Ok(File::new(source, items, spans)),
        _ => Err(Error::new("expected rules")),
    }
}

pub(super) fn parse_atom(source: &Arc<Source>) -> Result<ast::Atom<'_>> {
    match parse_part(source, Token::AtomFollows)? {
        ast::Text::Atom(atom) => Ok(atom),
        _ => Err(Error::new("expected an atom")),
    }
}

pub(super) fn parse_body(source: &Arc<Source>) -> Result<Vec<ast::Goal<'_>>> {
    match parse_part(source, Token::BodyFollows)? {
        ast::Text::Body(goals) => Ok(goals),
        _ => Err(Error::new("expected goals")),
    }
}

/// Reads less than a rule, whose `;` is optional.
fn parse_part<'text>(source: &'text Arc<Source>, part: Token<'text>) -> Result<ast::Text<'text>> {
    let (mut tokens, _) = lex(source)?;
    terminate(&mut tokens);
    tokens.insert(0, (0, part, 0));
    parse_tokens(source, &tokens)
}

fn parse_tokens<'text>(
    source: &Arc<Source>,
    tokens: &[Spanned<'text>],
) -> Result<ast::Text<'text>> {
    let parsed = grammar::TextParser::new().parse(tokens.iter().cloned().map(Ok));
    parsed.map_err(|error| explain(source, tokens, error))
}

/// Adds the last `;` where it was left out.
fn terminate(tokens: &mut Vec<Spanned>) {
    if let Some(&(_, ref last, end)) = tokens.last()
        && !matches!(last, Token::Mark(';' | '}'))
    {
        tokens.push((end, Token::Mark(';'), end));
    }
}

fn explain(
    source: &Arc<Source>,
    tokens: &[Spanned],
    error: ParseError<usize, Token, Infallible>,
) -> Error {
    let (span, expected) = match error {
        ParseError::UnrecognizedToken { token: (start, _, end), expected } => {
            (Span::new(start, end), expected)
        }
        ParseError::ExtraToken { token: (start, _, end) } => (Span::new(start, end), Vec::new()),
        ParseError::UnrecognizedEof { location, expected } => {
            (Span::new(location, location), expected)
        }
        ParseError::InvalidToken { location } => (Span::new(location, location), Vec::new()),
        ParseError::User { error } => match error {},
    };
    let found = &source.text()[span.range()];
    let expected = describe(&expected);
    if found.is_empty() {
        return error_at(source, span, format!("expected {expected}, but the text ends"));
    }
    let (before, after) =
        tokens.split_at(tokens.partition_point(|token| token.2 <= span.range().start));
    match after.first().and_then(|(_, token, _)| foreign_construct(before, token)) {
        Some((construct, help)) => {
            error_at(source, span, format!("{construct} is outside the subset")).with_help(help)
        }
        None => error_at(source, span, format!("expected {expected}, found `{found}`"))
            .with_help("anything else is outside the subset of ascent that rules are written in"),
    }
}

fn describe(expected: &[String]) -> String {
    if expected.iter().any(|terminal| terminal == "INTEGER") {
        return "an expression".to_owned();
    }
    let written = expected.iter().filter(|terminal| !terminal.ends_with("_FOLLOWS"));
    let mut words = written.map(|terminal| match terminal.as_str() {
        "NAME" => "a name".to_owned(),
        "COMPARISON" => "a comparison".to_owned(),
        quoted => quoted.replace('"', "`"),
    });
    match (words.next_back(), words.join(", ")) {
        (None, _) => "the end".to_owned(),
        (Some(last), others) if others.is_empty() => last,
        (Some(last), others) => format!("{others} or {last}"),
    }
}

/// The construct of ascent or Rust that the unexpected `token` belongs to, and what to write.
fn foreign_construct(before: &[Spanned], token: &Token) -> Option<(&'static str, &'static str)> {
    const USE_FUNCTION: &str = "call a named function";
    const DISJUNCTION: (&str, &str) = ("a disjunction", "write a rule for each alternative");
    const PATTERN: (&str, &str) =
        ("this pattern", "bind one variable, or write `if let Some(x) = function(…)`");
    Some(match (before.last().map(|(_, previous, _)| previous), token) {
        (Some(Token::Name("lattice")), _) => ("a lattice", "declare a relation, and aggregate it"),
        (Some(Token::Name("macro")), _) | (Some(Token::Name(_)), Token::Mark('!')) => {
            ("a macro", "write the rules out")
        }
        (Some(Token::Name("use" | "struct" | "pub" | "fn" | "mod" | "const")), _) => {
            ("a Rust item", "a rule file holds only relations and rules")
        }
        (Some(Token::Mark(')')), Token::Mark(':')) => ("the arrow `:-`", "write `<--`"),
        (Some(Token::Let | Token::For | Token::Name("agg")), _) | (_, Token::Mark('?' | '@')) => {
            PATTERN
        }
        (Some(Token::In), _) => ("this generator", "list constants, as in `for x in [1, 2]`"),
        (Some(Token::Arrow | Token::Mark(',')), Token::Mark('('))
        | (_, Token::Mark('|') | Token::Or) => DISJUNCTION,
        (_, Token::Mark('+' | '-' | '*' | '/' | '%' | '^')) => ("arithmetic", USE_FUNCTION),
        (_, Token::Mark('.')) => {
            ("a method call, field or range", "call a named function, and end a rule with `;`")
        }
        (_, Token::Name("as")) => ("a cast", USE_FUNCTION),
        (_, Token::Mark('#')) => ("an attribute", "remove it"),
        _ => return None,
    })
}
