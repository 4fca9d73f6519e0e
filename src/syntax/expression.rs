//! A parsed query or update.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;

use super::ast;
use super::modules::{Loader, Program};
use crate::dialect::Dialect;
use crate::source::{Error, Location, Result, Source, Span, nearest};

/// A parsed query or update, with the modules that it imports. Cloning one is cheap.
///
/// ```
/// let titles = xindep::Expression::named("titles", "//book/title")?;
/// assert_eq!(titles.name(), "titles");
/// assert!(xindep::Expression::parse("//book/").is_err());
/// # Ok::<(), xindep::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Expression {
    name: Arc<str>,
    program: Arc<Program>,
    /// Which of the module's functions stands for the whole.
    function: Option<usize>,
    later: Vec<Expression>,
    stored_parameters: usize,
}

/// A text that a function such as `eval` is given in the module `from`. If it `inherits`, it has
/// that module's namespaces and defaults, and may use variables that it does not declare.
pub(crate) fn parse_evaluated(
    text: &str,
    from: &ast::Module,
    inherits: bool,
) -> Result<Expression> {
    let program = Loader::new(from.dialect).load_evaluated(text, from, inherits)?;
    Ok(Expression::of_program(program))
}

/// The main or library module at `location`, found as an import in `from` would be. There is none
/// if that is unsure, or if the module is broken.
pub(crate) fn invoked(location: &str, from: &ast::Module) -> Option<Expression> {
    Loader::new(from.dialect).load_invoked(location, from).map(Expression::of_program)
}

impl Expression {
    pub(crate) fn is_clone_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.program, &other.program)
            && (self.function, self.stored_parameters) == (other.function, other.stored_parameters)
            && self.later.len() == other.later.len()
    }

    /// Parses a text. Its imports are relative to the working directory.
    pub fn parse(text: impl Into<String>) -> Result<Self> {
        Self::named("expression", text)
    }

    /// Parses a text that messages and reports call `name`.
    pub fn named(name: impl Into<String>, text: impl Into<String>) -> Result<Self> {
        Self::named_in(Dialect::default(), name, text)
    }

    /// Reads a file. `FILE#name` or `FILE#name#arity` stands for a call of one of its functions,
    /// whose parameters are then external variables.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_in(Dialect::default(), path)
    }

    /// Like [`Expression::parse`], for the XQuery of an engine.
    pub fn parse_in(dialect: Dialect, text: impl Into<String>) -> Result<Self> {
        Self::named_in(dialect, "expression", text)
    }

    /// Like [`Expression::named`], for the XQuery of an engine.
    pub fn named_in(
        dialect: Dialect,
        name: impl Into<String>,
        text: impl Into<String>,
    ) -> Result<Self> {
        Self::load(&mut Loader::new(dialect), &Source::new(name, text))
    }

    /// Like [`Expression::read`], for the XQuery of an engine.
    pub fn read_in(dialect: Dialect, path: impl AsRef<Path>) -> Result<Self> {
        Self::read_with(&mut Loader::new(dialect), path)
    }

    pub(crate) fn read_with(loader: &mut Loader, path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let Some((file, function)) = Self::split_function(path) else {
            return loader.source(path).and_then(|source| Self::load(loader, &source));
        };
        let module = loader.source(&file).and_then(|source| Self::load(loader, &source))?;
        let function = Some(module.find_function(function)?);
        Ok(Self { function, ..module.with_name(path.display().to_string()) })
    }

    /// The file and the function that `path` names, unless it is a file's own name.
    pub(crate) fn split_function(path: &Path) -> Option<(PathBuf, &str)> {
        let text = path.to_str().filter(|_| !path.exists())?;
        let mut splits =
            text.match_indices('#').map(|(at, _)| (PathBuf::from(&text[..at]), &text[at + 1..]));
        splits.find(|(file, _)| file.is_file())
    }

    pub(crate) fn load(loader: &mut Loader, source: &Arc<Source>) -> Result<Self> {
        loader.load(source).map(Self::of_program)
    }

    fn of_program(program: Program) -> Self {
        Self {
            name: program.root.source.name().into(),
            later: program.later.iter().cloned().map(Self::of_program).collect(),
            program: Arc::new(program),
            function: None,
            stored_parameters: 0,
        }
    }

    /// A call of the function that the root module declares at `index`.
    pub(crate) fn of_function(&self, index: usize) -> Self {
        Self { function: Some(index), ..self.clone() }
    }

    /// The same function, whose first `count` parameters may be given stored nodes.
    pub(crate) fn with_stored_parameters(self, count: usize) -> Self {
        Self { stored_parameters: count, ..self }
    }

    pub(crate) fn stored_parameters(&self) -> usize {
        self.stored_parameters
    }

    /// The statements that run after this one, each in a transaction of its own.
    pub(crate) fn later_statements(&self) -> &[Self] {
        if self.function.is_some() { &[] } else { &self.later }
    }

    /// The dialect that it was read in, or that a version declaration in it asks for.
    pub fn dialect(&self) -> Dialect {
        self.modules().map(|module| module.dialect).max().unwrap_or_default()
    }

    fn find_function(&self, wanted: &str) -> Result<usize> {
        let functions = &self.module().prolog.functions;
        let spellings = |declared: &ast::FunctionDecl| {
            let arity = declared.function.parameters.len();
            let (local, written) = (declared.name.local.clone(), declared.name.to_string());
            [format!("{local}#{arity}"), format!("{written}#{arity}"), local, written]
        };
        let found: Vec<usize> = functions
            .iter()
            .positions(|declared| spellings(declared).iter().any(|name| name == wanted))
            .collect();
        let file = self.source().name();
        let list = |indices: Vec<usize>| {
            indices.into_iter().map(|at| spellings(&functions[at])[0].clone()).join(", ")
        };
        match *found {
            [only] => Ok(only),
            [] => {
                let help =
                    match nearest(wanted, functions.iter().map(|declared| &*declared.name.local)) {
                        Some(name) => format!("did you mean {name}?"),
                        None if functions.is_empty() => "it declares no functions".to_owned(),
                        None => {
                            format!("it declares {}", list((0..functions.len().min(20)).collect()))
                        }
                    };
                Err(Error::new(format!("{file} has no function {wanted}"))
                    .with_code("XPST0017")
                    .with_help(help))
            }
            _ => Err(Error::new(format!("{file} has several functions called {wanted}"))
                .with_help(format!("write one of {}", list(found)))),
        }
    }

    /// What reports call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The same expression under another name.
    pub fn with_name(self, name: impl Into<String>) -> Self {
        Self { name: name.into().into(), ..self }
    }

    /// The text of its module.
    pub fn source(&self) -> &Arc<Source> {
        &self.program.root.source
    }

    /// Whether this is a whole library module, which is neither a query nor an update.
    pub fn is_library(&self) -> bool {
        self.function.is_none() && self.module().body.is_none()
    }

    pub(crate) fn program(&self) -> &Program {
        &self.program
    }

    pub(crate) fn module(&self) -> &ast::Module {
        &self.program.root
    }

    pub(crate) fn modules(&self) -> impl Iterator<Item = &ast::Module> {
        self.program.modules().map(Arc::as_ref)
    }

    pub(crate) fn function(&self) -> Option<&ast::FunctionDecl> {
        self.module().prolog.functions.get(self.function?)
    }

    /// The body of the module, or the declaration of the function.
    pub(crate) fn location(&self) -> Location {
        let span = self.function().map(|declared| declared.span);
        let span = span.or(self.module().body.as_ref().map(|body| body.span));
        Location::new(self.source(), span.unwrap_or(Span::new(0, 0)))
    }

    /// Why the module with this namespace could not be loaded, if it could not.
    pub(crate) fn missing_module(&self, namespace: &str) -> Option<String> {
        let missing = self.program.missing.iter().find(|module| module.namespace == namespace)?;
        Some(format!("the import at {} failed: {}", missing.location, missing.reason))
    }
}
