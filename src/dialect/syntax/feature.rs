//! The switches of the lexer and the grammar.

/// Something that an engine reads, and the W3C's grammar does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Feature {
    /// The expressions, clauses, literals, parameters and types that XQuery 4.0 adds.
    Version4,
    /// `contains text`, and `score`.
    FullText,
    /// `if (a) then b`
    IfWithoutElse,
    /// `a ?: b`, and `a ?? b !! c`
    ShortConditionals,
    /// `a update { … }` and `a update …`, which change copies.
    UpdatedCopies,
    /// `non-deterministic $f()`, and `updating` before more than a variable.
    MarkedCalls,
    /// `function() as item()*?`, whose last indicator counts the functions.
    RepeatedFunctionTypes,
    /// `map { key := value }`
    AssignedEntries,
    /// `update insert`, `delete`, `replace`, `value` and `rename`.
    UpdateStatements,
    /// `declare variable $a { … }`
    BracedVariables,
    /// `declare variable $a := 1, 2;`
    BareSequences,
    /// Settings and imports after declarations, and a prolog with no body after it.
    LooseProlog,
    /// `: =`, `> =`, `1to 2`, and attributes with no space between them.
    LooseSpacing,
    /// `map()`, `map(T)` and `empty()` as types, and the comparison `isnot`.
    DraftSpellings,
    /// An undeclared variable in a function is an error only where it is evaluated.
    LateVariableErrors,
    /// `catch * ($code, $description, $value)`
    CatchParameters,
    /// `catch ($error)`
    CatchElement,
    /// Constructors of, and tests for, binary and JSON nodes.
    MoreNodeKinds,
    /// `property::` and `namespace::`
    PropertyAxes,
    /// `declare private`, `%name()`, `import stylesheet`, `validate as` and `validate full`.
    ServerKeywords,
    /// `;` between main modules.
    Statements,
    /// The prolog of the draft of May 2003: `define`, `module "uri"`, and no `;`.
    DraftProlog,
    /// A module may declare names without a prefix, and in `local`, that are its alone.
    OwnNames,
    /// Those without a prefix are in the namespace of their library, for importers too.
    ExportedOwnNames,
}
