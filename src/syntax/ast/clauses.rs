//! The clauses of FLWOR, `switch`, `typeswitch` and `try`.

use super::{Expr, Name, NameTest, SequenceType};
use crate::source::Span;

/// `$name as type`, then `in` or `:=`, then the value.
#[derive(Debug)]
pub(crate) struct Binding {
    pub name: Name,
    pub declared: Option<SequenceType>,
    pub value: Expr,
    pub span: Span,
}

/// A clause that binds several variables becomes a clause for each.
#[derive(Debug)]
pub(crate) struct Clause {
    pub kind: ClauseKind,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum ClauseKind {
    For {
        binding: Box<Binding>,
        allowing_empty: bool,
        position: Option<Name>,
    },
    Let(Box<Binding>),
    Window(Box<Window>),
    Where(Expr),
    /// The grouping variables. `group by $k := e` is a `Let` and then this.
    GroupBy(Vec<Name>),
    /// The sort keys.
    OrderBy(Vec<Expr>),
    Count(Name),
}

/// The window's own variable is in scope after the clause; those of `start` are also in `end`.
#[derive(Debug)]
pub(crate) struct Window {
    pub binding: Binding,
    pub start: WindowCondition,
    pub end: Option<WindowCondition>,
}

#[derive(Debug)]
pub(crate) struct WindowCondition {
    pub current: Option<Name>,
    pub position: Option<Name>,
    pub previous: Option<Name>,
    pub next: Option<Name>,
    pub when: Expr,
}

#[derive(Debug)]
pub(crate) struct SwitchCase {
    pub values: Vec<Expr>,
    pub body: Expr,
}

#[derive(Debug)]
pub(crate) struct TypeswitchCase {
    pub variable: Option<Name>,
    /// Alternatives; none for the default.
    pub types: Vec<SequenceType>,
    pub body: Expr,
    pub span: Span,
}

/// Binds the [`ERROR_VARIABLES`] in its body.
#[derive(Debug)]
pub(crate) struct CatchClause {
    pub errors: Vec<NameTest>,
    pub body: Expr,
}

/// The local names of the variables that `catch` binds in [`super::ns::ERR`].
pub(crate) const ERROR_VARIABLES: [&str; 7] =
    ["code", "description", "value", "module", "line-number", "column-number", "additional"];
