//! Which words are keywords, and where. XQuery reserves none.

use super::cursor::Cursor;
use super::token::Frame::{self, Bracket, TypeBracket};
use super::token::Mode::{self, *};
use crate::syntax::ast::{Axis, Comparison, Relation};

/// Words and symbols that make one token, whatever space and comments stand between them.
#[derive(Clone, Copy)]
pub(super) struct Keyword {
    phrase: &'static str,
    ahead: Ahead,
    /// The grammar's terminal.
    pub terminal: &'static str,
    pub then: Mode,
    pub opens: Option<Frame>,
}

/// What must follow a phrase to make it a keyword.
#[derive(Clone, Copy)]
pub(super) enum Ahead {
    Anything,
    Phrase(&'static str),
    /// A constructor's name, written or computed.
    NodeName,
    /// A constructor's name as a string, or after `#`.
    LiteralName,
    /// The start of what `contains text` looks for.
    Selection,
    /// An annotation, or a word that cannot continue an expression.
    Declaration,
}

pub(super) const fn keyword(phrase: &'static str, then: Mode) -> Keyword {
    Keyword { phrase, ahead: Ahead::Anything, terminal: phrase, then, opens: None }
}

impl Keyword {
    pub(super) const fn when(self, ahead: Ahead) -> Self {
        Self { ahead, ..self }
    }

    pub(super) const fn before(self, phrase: &'static str) -> Self {
        self.when(Ahead::Phrase(phrase))
    }

    pub(super) const fn opening(self, frame: Frame) -> Self {
        Self { opens: Some(frame), ..self }
    }

    pub(super) const fn means(self, terminal: &'static str) -> Self {
        Self { terminal, ..self }
    }

    /// The keyword and the place after it, if it stands at `cursor`, where `word` does.
    pub(super) fn at<'a>(&self, word: &str, cursor: Cursor<'a>) -> Option<(Self, Cursor<'a>)> {
        self.phrase.strip_prefix(word)?;
        let end = cursor.after(self.phrase)?;
        self.ahead.is_at(end).then_some((*self, end))
    }
}

/// The first keyword of `table` that stands at `cursor`, where `word` does, and the place after it.
pub(super) fn find<'a>(
    table: &[Keyword],
    word: &str,
    cursor: Cursor<'a>,
) -> Option<(Keyword, Cursor<'a>)> {
    let initial = word.as_bytes().first();
    let mut keywords = table.iter().filter(|keyword| keyword.phrase.as_bytes().first() == initial);
    keywords.find_map(|keyword| keyword.at(word, cursor))
}

impl Ahead {
    fn is_at(self, cursor: Cursor<'_>) -> bool {
        match self {
            Self::Anything => true,
            Self::Phrase(phrase) => cursor.after(phrase).is_some(),
            Self::NodeName => {
                let mut cursor = cursor.past_trivia();
                cursor.name();
                cursor.after("{").is_some()
            }
            Self::LiteralName => {
                let mut cursor = cursor.past_trivia();
                match cursor.bump() {
                    Some('#') => cursor.name().is_some() && cursor.after("{").is_some(),
                    next => matches!(next, Some('"' | '\'')),
                }
            }
            Self::Selection => {
                ["\"", "'", "(", "{", "ftnot"].iter().any(|it| cursor.after(it).is_some())
            }
            Self::Declaration => {
                let cursor = cursor.past_trivia();
                match cursor.word() {
                    "" => cursor.peek() == Some('%'),
                    "default" => true,
                    word => comparison(word).is_none() && find(OPERATOR, word, cursor).is_none(),
                }
            }
        }
    }
}

pub(super) const STATEMENT: &[Keyword] = &[
    keyword("xquery version", Operator),
    keyword("xquery encoding", Operator),
    keyword("module namespace", Name),
    keyword("import module", Declaration),
    keyword("import schema", Declaration),
    keyword("declare", Declaration).when(Ahead::Declaration),
];

pub(super) const DECLARATION: &[Keyword] = &[
    keyword("base-uri", Operator),
    keyword("boundary-space", Name),
    keyword("construction", Name),
    keyword("context item", Operator),
    keyword("copy-namespaces", Name),
    keyword("decimal-format", Name),
    keyword("default collation", Operator),
    keyword("default decimal-format", Name),
    keyword("default element namespace", Operator),
    keyword("default function namespace", Operator),
    keyword("default order", Operator),
    keyword("function", Name),
    keyword("namespace", Name),
    keyword("option", Name),
    keyword("ordering", Name),
    keyword("revalidation", Name),
    keyword("updating", Declaration),
    keyword("variable", Operator),
];

pub(super) const OPERAND: &[Keyword] = &[
    keyword("array", Operator).before("{"),
    keyword("attribute", Name).when(Ahead::NodeName),
    keyword("comment", Operator).before("{"),
    keyword("copy", Operator).before("$"),
    keyword("delete node", Operand),
    keyword("delete nodes", Operand).means("delete node"),
    keyword("document", Operator).before("{"),
    keyword("element", Name).when(Ahead::NodeName),
    keyword("every", Operator).before("$"),
    keyword("for", Operator).before("$"),
    keyword("for", Operator).before("sliding"),
    keyword("for", Operator).before("tumbling"),
    keyword("function (", Operator).opening(Bracket(Typable)),
    keyword("if", Operator).before("("),
    keyword("insert node", Operand),
    keyword("insert nodes", Operand).means("insert node"),
    keyword("invoke updating", Operand),
    keyword("let", Operator).before("$"),
    keyword("map", Operator).before("{"),
    keyword("namespace", Name).when(Ahead::NodeName),
    keyword("ordered", Operator).before("{"),
    keyword("processing-instruction", Name).when(Ahead::NodeName),
    keyword("rename node", Operand).opening(Frame::Rename),
    keyword("replace node", Operand),
    keyword("replace value of node", Operand),
    keyword("some", Operator).before("$"),
    keyword("switch", Operator).before("(").opening(Frame::Switch),
    keyword("text", Operator).before("{"),
    keyword("try", Operator).before("{"),
    keyword("typeswitch", Operator).before("(").opening(Frame::Typeswitch),
    keyword("unordered", Operator).before("{"),
    keyword("updating", Operand).before("$").means("invoke updating"),
    keyword("validate", Operator).before("{"),
    keyword("validate lax", Operator).means("validate"),
    keyword("validate strict", Operator).means("validate"),
    keyword("validate type", Name),
];

/// Keywords in steps and in types alike. The lexer opens their bracket, as what follows it differs.
pub(super) const KIND_TEST: &[Keyword] = &[
    keyword("attribute (", Type),
    keyword("comment (", Type),
    keyword("document-node (", Type),
    keyword("element (", Type),
    keyword("namespace-node (", Type),
    keyword("node (", Type),
    keyword("processing-instruction (", Type),
    keyword("schema-attribute (", Type),
    keyword("schema-element (", Type),
    keyword("text (", Type),
];

pub(super) const TYPE: &[Keyword] = &[
    keyword("array (", Type).opening(TypeBracket(Occurrence)),
    keyword("empty-sequence (", Type).opening(TypeBracket(Operator)),
    keyword("function (", Type).before("*").opening(TypeBracket(Occurrence)),
    keyword("function (", Type).opening(TypeBracket(Typable)),
    keyword("item (", Type).opening(TypeBracket(Occurrence)),
    keyword("map (", Type).opening(TypeBracket(Occurrence)),
];

/// All but `as`, `case` and the comparisons, which the lexer reads itself.
pub(super) const OPERATOR: &[Keyword] = &[
    keyword("after", Operand),
    keyword("allowing empty", Operator),
    keyword("and", Operand),
    keyword("as first into", Operand),
    keyword("as last into", Operand),
    keyword("ascending", Operator),
    keyword("at", Operator),
    keyword("before", Operand),
    keyword("cast as", SingleType),
    keyword("castable as", SingleType),
    keyword("catch", Name).opening(Frame::Catch),
    keyword("collation", Operator),
    keyword("count", Operator),
    keyword("default", Operator),
    keyword("descending", Operator),
    keyword("div", Operand),
    keyword("else", Operand),
    keyword("empty greatest", Operator),
    keyword("empty least", Operator),
    keyword("encoding", Operator),
    keyword("end", Operator),
    keyword("except", Operand),
    keyword("external", Operator),
    keyword("for", Operator),
    keyword("group by", Operator),
    keyword("idiv", Operand),
    keyword("in", Operand),
    keyword("instance of", Type),
    keyword("intersect", Operand),
    keyword("into", Operand),
    keyword("let", Operator),
    keyword("mod", Operand),
    keyword("modify", Operand),
    keyword("next", Operator),
    keyword("only end", Operator).means("end"),
    keyword("or", Operand),
    keyword("order by", Operand),
    keyword("previous", Operator),
    keyword("return", Operand),
    keyword("satisfies", Operand),
    keyword("sliding window", Operator),
    keyword("stable order by", Operand).means("order by"),
    keyword("start", Operator),
    keyword("then", Operand),
    keyword("to", Operand),
    keyword("transform with", Operator),
    keyword("treat as", Type),
    keyword("tumbling window", Operator),
    keyword("union", Operand),
    keyword("when", Operand),
    keyword("where", Operand),
    keyword("with", Operand),
];

/// The comparison that a word or a symbol other than `=` stands for.
pub(super) fn comparison(spelling: &str) -> Option<Comparison> {
    use Comparison::{Follows, General, Is, Precedes, Value};
    Some(match spelling {
        "!=" => General(Relation::NotEqual),
        "<" => General(Relation::Less),
        "<=" => General(Relation::LessOrEqual),
        ">" => General(Relation::Greater),
        ">=" => General(Relation::GreaterOrEqual),
        "eq" => Value(Relation::Equal),
        "ne" => Value(Relation::NotEqual),
        "lt" => Value(Relation::Less),
        "le" => Value(Relation::LessOrEqual),
        "gt" => Value(Relation::Greater),
        "ge" => Value(Relation::GreaterOrEqual),
        "is" => Is,
        "<<" => Precedes,
        ">>" => Follows,
        _ => return None,
    })
}

pub(super) const AXES: [(&str, Axis); 12] = [
    ("child", Axis::Child),
    ("descendant", Axis::Descendant),
    ("descendant-or-self", Axis::DescendantOrSelf),
    ("attribute", Axis::Attribute),
    ("self", Axis::Itself),
    ("parent", Axis::Parent),
    ("ancestor", Axis::Ancestor),
    ("ancestor-or-self", Axis::AncestorOrSelf),
    ("following-sibling", Axis::FollowingSibling),
    ("preceding-sibling", Axis::PrecedingSibling),
    ("following", Axis::Following),
    ("preceding", Axis::Preceding),
];
