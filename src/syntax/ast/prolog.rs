//! Modules and their declarations.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;

use super::{Expr, Literal, Name, SequenceType, ns};
use crate::dialect::Dialect;
use crate::source::{Source, Span};

/// A main or a library module.
#[derive(Debug)]
pub(crate) struct Module {
    /// The text that all spans are in.
    pub source: Arc<Source>,
    pub dialect: Dialect,
    pub base: Base,
    /// The target namespace of a library module.
    pub namespace: Option<String>,
    pub prolog: Prolog,
    /// The query body of a main module.
    pub body: Option<Expr>,
}

/// What the relative locations of a module's imports start from.
#[derive(Clone, Debug)]
pub(crate) enum Base {
    Folder(PathBuf),
    /// A declared base URI that is no local file's.
    Remote(String),
}

impl Default for Base {
    /// The working directory.
    fn default() -> Self {
        Self::Folder(PathBuf::new())
    }
}

#[derive(Debug, Default)]
pub(crate) struct Prolog {
    pub variables: Vec<VariableDecl>,
    pub functions: Vec<FunctionDecl>,
    pub context_item: Option<ContextItemDecl>,
    pub module_imports: Vec<Import>,
    pub schema_imports: Vec<Import>,
    pub options: Vec<(Name, String)>,
    pub base_uri: Option<String>,
    pub default_collation: Option<String>,
    pub revalidation: Option<Revalidation>,
    pub copy_namespaces: Option<CopyNamespaces>,
    /// `declare ordering unordered`
    pub unordered: bool,
    pub naming: Naming,
}

/// What a prolog says about how the text after it is read.
#[derive(Clone, Debug, Default)]
pub(crate) struct Naming {
    /// Prefixes and their URIs; the empty prefix is the default element namespace's.
    pub namespaces: Vec<(String, String)>,
    pub function_namespace: Option<String>,
    pub preserves_space: bool,
    /// The functions that were declared without a prefix: namespace, local name and arities.
    pub own_functions: Vec<(Arc<str>, String, RangeInclusive<usize>)>,
    /// The same for a library's variables.
    pub own_variables: Vec<(Arc<str>, String)>,
    /// Whether a call that may evaluate a text stands where a constructor declares namespaces.
    pub varies: bool,
}

#[derive(Debug)]
pub(crate) struct VariableDecl {
    pub annotations: Vec<Annotation>,
    pub name: Name,
    pub declared: Option<SequenceType>,
    pub external: bool,
    /// The value or, if `external`, the default.
    pub value: Option<Expr>,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) struct ContextItemDecl {
    pub declared: Option<SequenceType>,
    pub external: bool,
    /// The value or, if `external`, the default.
    pub value: Option<Expr>,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) struct FunctionDecl {
    pub name: Name,
    pub function: Function,
    pub span: Span,
}

/// What declared and inline functions have in common.
#[derive(Debug)]
pub(crate) struct Function {
    /// `declare updating function` has `%updating` here.
    pub annotations: Vec<Annotation>,
    pub parameters: Vec<Parameter>,
    pub result: Option<SequenceType>,
    /// `None` if the function is external.
    pub body: Option<Expr>,
}

impl Function {
    pub(crate) fn is_updating(&self) -> bool {
        self.annotations.iter().any(|annotation| annotation.name.key() == (ns::XQUERY, "updating"))
    }
}

#[derive(Debug)]
pub(crate) struct Parameter {
    pub name: Name,
    pub declared: Option<SequenceType>,
    /// Its value where a call gives none. It has the caller's focus, and sees only global variables.
    pub default: Option<Expr>,
}

#[derive(Debug)]
pub(crate) struct Annotation {
    pub name: Name,
    pub values: Vec<Literal>,
}

#[derive(Debug)]
pub(crate) struct Import {
    pub namespace: String,
    /// The URIs after `at`.
    pub locations: Vec<(String, Span)>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Revalidation {
    Strict,
    Lax,
    Skip,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct CopyNamespaces {
    pub preserve: bool,
    pub inherit: bool,
}
