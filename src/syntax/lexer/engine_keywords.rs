//! The keywords that engines add. A terminal that starts with `+` is one that the W3C lacks.

use super::keywords::{Ahead, Keyword, keyword};
use super::token::Frame::{self, Bracket, TypeBracket};
use super::token::Mode::*;
use crate::dialect::Feature::{self, *};

pub(super) type Table = &'static [(Feature, Keyword)];

pub(super) const OPERAND: Table = &[
    (Version4, keyword("attribute", Name).when(Ahead::LiteralName)),
    (Version4, keyword("element", Name).when(Ahead::LiteralName)),
    (Version4, keyword("fn (", Operator).opening(Bracket(Typable)).means("function (")),
    (Version4, keyword("fn", Operator).before("{").means("+focus function")),
    (Version4, keyword("for", Operator).before("key $")),
    (Version4, keyword("for", Operator).before("member $")),
    (Version4, keyword("for", Operator).before("value $")),
    (Version4, keyword("function", Operator).before("{").means("+focus function")),
    (Version4, keyword("namespace", Name).when(Ahead::LiteralName)),
    (Version4, keyword("processing-instruction", Name).when(Ahead::LiteralName)),
    (Version4, keyword("rename nodes", Operand).opening(Frame::Rename).means("rename node")),
    (Version4, keyword("replace nodes", Operand).means("replace node")),
    (Version4, keyword("replace value of nodes", Operand).means("replace value of node")),
    (MarkedCalls, keyword("updating", Operand).before("%").means("invoke updating")),
    (MarkedCalls, keyword("updating", Operand).before("(").means("invoke updating")),
    (MarkedCalls, keyword("updating", Operand).before("fn (").means("invoke updating")),
    (MarkedCalls, keyword("updating", Operand).before("function (").means("invoke updating")),
    (FullText, keyword("let", Operator).before("score $")),
    (ServerKeywords, keyword("validate as", Name).means("validate type")),
    (ServerKeywords, keyword("validate full", Operator).means("validate")),
    (UpdateStatements, keyword("update delete", Operand).means("+update delete")),
    (UpdateStatements, keyword("update insert", Operand).means("+update insert")),
    (
        UpdateStatements,
        keyword("update rename", Operand).opening(Frame::Rename).means("+update rename"),
    ),
    (UpdateStatements, keyword("update replace", Operand).means("+update replace")),
    (UpdateStatements, keyword("update value", Operand).means("+update value")),
];

/// These stand before a variable, after `for`, `let`, a comma or another variable.
pub(super) const BINDING: Table = &[
    (Version4, keyword("key", Operator).before("$").means("+key")),
    (Version4, keyword("member", Operator).before("$").means("+member")),
    (Version4, keyword("value", Operator).before("$").means("+value")),
    (FullText, keyword("score", Operator).before("$").means("+score")),
];

pub(super) const OPERATOR: Table = &[
    (Version4, keyword("finally", Operator).means("+finally")),
    (Version4, keyword("otherwise", Operand).means("+otherwise")),
    (Version4, keyword("while", Operand).means("+while")),
    (FullText, keyword("contains text", Selection).when(Ahead::Selection).means("+contains text")),
    (UpdatedCopies, keyword("transform with", Operator).means("+update {")),
    (UpdatedCopies, keyword("update", Operator).before("{").means("+update {")),
    (UpdatedCopies, keyword("update", Operand).means("+update")),
    (UpdateStatements, keyword("following", Operand).means("+following")),
    (UpdateStatements, keyword("preceding", Operand).means("+preceding")),
];

pub(super) const TYPE: Table = &[
    (
        Version4,
        keyword("fn (", Type).before("*").opening(TypeBracket(Occurrence)).means("function ("),
    ),
    (Version4, keyword("fn (", Type).opening(TypeBracket(Typable)).means("function (")),
    (
        DraftSpellings,
        keyword("empty (", Type).opening(TypeBracket(Operator)).means("empty-sequence ("),
    ),
];

/// Symbols after an operand.
pub(super) const SYMBOLS: Table = &[
    (Version4, keyword("=!>", Name).means("+=!>")),
    (Version4, keyword("=?>", Name).means("+=?>")),
    (Version4, keyword("+:=", Operand).means("++:=")),
    (Version4, keyword("->", Operand).means("+->")),
    (Version4, keyword("×", Operand).means("*")),
    (Version4, keyword("÷", Operand).means("div")),
    (ShortConditionals, keyword("?:", Operand).means("+?:")),
    (ShortConditionals, keyword("??", Operand).means("+??")),
    (ShortConditionals, keyword("!!", Operand).means("+!!")),
    (LooseSpacing, keyword(": =", Operand).means(":=")),
];

/// Comparisons of nodes. None reads more than `<<` does.
pub(super) const NODE_COMPARISONS: &[(Feature, &str)] = &[
    (Version4, "is-not precedes follows precedes-or-is follows-or-is"),
    (DraftSpellings, "isnot"),
];

pub(super) const AXES: &[(Feature, &str)] = &[
    (Version4, "following-or-self following-sibling-or-self"),
    (Version4, "preceding-or-self preceding-sibling-or-self"),
    (PropertyAxes, "namespace property"),
];
