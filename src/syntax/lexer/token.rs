//! What the lexer gives the parser, and what it remembers between tokens.

use crate::syntax::ast::{Axis, Comparison, Literal, Name, NameTest, Occurrence};

#[derive(Clone, Debug)]
pub(crate) enum Token {
    /// A symbol or a keyword, spelt as in the grammar.
    Fixed(&'static str),
    Name(Name),
    Wildcard(NameTest),
    /// With its `$`.
    Variable(Name),
    /// With its `::`.
    Axis(Axis),
    String(String),
    Integer(String),
    /// A decimal or a double.
    Fraction(Literal),
    /// Any comparison but `=`, which declarations use too.
    Comparison(Comparison),
    Occurrence(Occurrence),
    /// `%name`
    Annotation(Name),
    /// `%name(`
    AnnotationOpen(Name),
    Pragma(Name),
    /// `<name`
    StartTag(Name),
    /// `name="`
    AttributeOpen(Name),
    EndTag(Name),
    /// Decoded characters of a direct constructor or a string constructor.
    Text(String),
    BoundarySpace(String),
    DirectComment(String),
    DirectInstruction(Box<(Name, String)>),
    /// `name :=` before an argument.
    Keyword(Name),
    /// An axis that the W3C's XQuery 3.1 lacks, with its `::`.
    EngineAxis(Name),
}

impl Token {
    /// Its text, or the mark of its kind, as far as that decides how the next token is read.
    pub(super) fn spelling(&self) -> &'static str {
        match self {
            Self::Fixed(text) => text,
            Self::Axis(_) | Self::EngineAxis(_) => "::",
            Self::String(_) => "\"",
            Self::AnnotationOpen(_) => "%(",
            Self::Occurrence(_) => "indicator",
            Self::Pragma(_) => "(#",
            _ => "",
        }
    }
}

/// What may come next, which decides how it is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    /// A declaration or the query body.
    Statement,
    /// The rest of a declaration's keywords.
    Declaration,
    /// A name is a keyword only if what follows says so; `*` is a wildcard; `<` opens a tag.
    Operand,
    /// A name is a keyword; `*` multiplies; `<` compares.
    Operator,
    /// As `Operator`, but `as` brings a type even inside `rename`.
    Typable,
    /// As `Operator`, after the condition of an `if`.
    Condition,
    /// As `Operator`, after braces that the grammar saw as parentheses.
    Branch,
    /// As `Operand`, without keywords.
    Name,
    /// The key of a lookup, which has no prefix.
    Key,
    Type,
    /// `?`, `*` and `+` belong to the type before them.
    Occurrence,
    /// The type of a cast.
    SingleType,
    /// Only `?` belongs to the type before it.
    Optional,
    Tag,
    /// Inside these quotes.
    AttributeValue(char),
    Content,
    StringConstructor,
    Template,
    /// After `contains text`.
    Selection,
}

impl Mode {
    /// Whether space counts, and `(:` starts no comment.
    pub(super) fn is_text(self) -> bool {
        use Mode::*;
        matches!(self, Tag | AttributeValue(_) | Content | StringConstructor | Template)
    }
}

/// Something that has begun and not yet ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Frame {
    /// A bracket or an element, with the mode that follows it.
    Bracket(Mode),
    /// The same, with types between its commas.
    TypeBracket(Mode),
    /// Until `` }` ``.
    Interpolation,
    /// Until `default`; `case` brings an expression.
    Switch,
    /// Until `default`; `case` brings a type.
    Typeswitch,
    /// Until `return`; `|` brings a type.
    CaseTypes,
    /// Until `{`; `|` brings a name test.
    Catch,
    /// Until the `as` that brings an expression.
    Rename,
    /// Until `closer`, which the grammar sees as `)`.
    Parenthesis { closer: char, then: Mode },
    /// The braces of a node that the grammar sees as a call, with all its parts as one argument.
    Parts,
    /// Parentheses after `contains text`.
    Selection,
    /// Until the unit of a distance or the like.
    Amount,
}
