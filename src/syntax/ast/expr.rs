//! Expressions.

use super::{
    Binding, CatchClause, Clause, Constructor, Function, Name, NodeName, NodeTest, SequenceType,
    SwitchCase, TypeswitchCase,
};
use crate::source::Span;

#[derive(Debug)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum ExprKind {
    Literal(Literal),
    Variable(Name),
    ContextItem,
    /// `a, b, …`; `()` and `{}` have no items. Never one item.
    Sequence(Vec<Expr>),

    /// A leading `/`.
    Root,
    /// `a/b/…`: two or more expressions, each the context of the next. The first may be `Root`.
    Path(Vec<Expr>),
    /// An axis step from the context item. Its predicates count along the axis.
    Step {
        axis: Axis,
        test: NodeTest,
        predicates: Vec<Expr>,
    },
    /// One or more predicates on anything else, a step in parentheses included.
    Filter {
        base: Box<Expr>,
        predicates: Vec<Expr>,
    },
    /// `a ! b ! …`
    SimpleMap(Vec<Expr>),

    Or(Vec<Expr>),
    And(Vec<Expr>),
    Comparison {
        operator: Comparison,
        left: Box<Expr>,
        right: Box<Expr>,
    },
    /// `a || b || …`
    Concat(Vec<Expr>),
    /// `from to to`
    Range {
        from: Box<Expr>,
        to: Box<Expr>,
    },
    /// Operators of one precedence, applied from the left.
    Arithmetic {
        first: Box<Expr>,
        rest: Vec<(Arithmetic, Expr)>,
    },
    /// A run of signs.
    Unary {
        operand: Box<Expr>,
    },
    Union(Vec<Expr>),
    /// Applied from the left.
    IntersectExcept {
        first: Box<Expr>,
        rest: Vec<(SetOperator, Expr)>,
    },
    /// For `cast` and `castable`, the type is `Atomic`, and `One` or `Optional`.
    Typed {
        operator: TypeOperator,
        operand: Box<Expr>,
        target: SequenceType,
    },

    Flwor {
        clauses: Vec<Clause>,
        body: Box<Expr>,
    },
    /// `some` or `every`.
    Quantified {
        every: bool,
        bindings: Vec<Binding>,
        condition: Box<Expr>,
    },
    If {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
    Switch {
        operand: Box<Expr>,
        cases: Vec<SwitchCase>,
        default: Box<Expr>,
    },
    /// The last case is the default, and has no types.
    Typeswitch {
        operand: Box<Expr>,
        cases: Vec<TypeswitchCase>,
    },
    Try {
        body: Box<Expr>,
        catches: Vec<CatchClause>,
    },

    /// A static call; with a placeholder, a partial application.
    Call {
        name: Name,
        arguments: Vec<Argument>,
    },
    /// `$f(…)`; if `updating`, `invoke updating $f(…)`.
    DynamicCall {
        function: Box<Expr>,
        arguments: Vec<Argument>,
        updating: bool,
    },
    /// `name#arity`; an arity too large to hold is `usize::MAX`.
    FunctionRef {
        name: Name,
        arity: usize,
    },
    InlineFunction(Box<Function>),

    /// Keys and values.
    Map(Vec<(Expr, Expr)>),
    /// `[a, b]`: a member for each expression.
    SquareArray(Vec<Expr>),
    /// `array { a }`: a member for each item.
    CurlyArray(Box<Expr>),
    /// `base?key`. A unary lookup has `ContextItem` as its base, `?name` a string as its key, and
    /// `?*` no key.
    Lookup {
        base: Box<Expr>,
        key: Option<Box<Expr>>,
    },

    Constructor(Box<Constructor>),
    /// ``` ``[…]`` ```: string literals for the fixed parts, between the interpolated expressions.
    StringConstructor(Vec<Expr>),

    /// `ordered { … }` or `unordered { … }`.
    Ordering {
        body: Box<Expr>,
    },
    /// Gives a copy of its operand.
    Validate {
        type_name: Option<Name>,
        operand: Box<Expr>,
    },
    /// `(# name … #) { body }`
    Extension {
        pragmas: Vec<Name>,
        body: Box<Expr>,
    },

    Insert {
        source: Box<Expr>,
        position: InsertPosition,
        target: Box<Expr>,
    },
    Delete {
        target: Box<Expr>,
    },
    Replace {
        target: Box<Expr>,
        replacement: Box<Expr>,
    },
    ReplaceValue {
        target: Box<Expr>,
        value: Box<Expr>,
    },
    /// A constant `name` is as an element takes it: see [`Name::on_attribute`].
    Rename {
        target: Box<Expr>,
        name: Box<NodeName>,
    },
    /// `copy $a := … modify … return …`
    Copy {
        copies: Vec<Binding>,
        modify: Box<Expr>,
        body: Box<Expr>,
    },
    /// `source transform with { modify }`: the copy is the context item of `modify`.
    TransformWith {
        source: Box<Expr>,
        modify: Box<Expr>,
    },
}

/// A string's value, or a number as it was written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Literal {
    String(String),
    Integer(String),
    Decimal(String),
    Double(String),
}

#[derive(Debug)]
pub(crate) enum Argument {
    Expr(Expr),
    /// `name := value`, after all the others.
    Keyword(Name, Expr),
    /// `?`
    Placeholder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Axis {
    Child,
    Descendant,
    DescendantOrSelf,
    Attribute,
    /// `self`
    Itself,
    Parent,
    Ancestor,
    AncestorOrSelf,
    FollowingSibling,
    PrecedingSibling,
    Following,
    Preceding,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    /// `=`, `<`, …
    General(Relation),
    /// `eq`, `lt`, …
    Value(Relation),
    Is,
    /// `<<`
    Precedes,
    /// `>>`
    Follows,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    IntegerDivide,
    Modulo,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SetOperator {
    Intersect,
    Except,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TypeOperator {
    InstanceOf,
    Treat,
    Castable,
    Cast,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum InsertPosition {
    Into,
    AsFirst,
    AsLast,
    Before,
    After,
}
