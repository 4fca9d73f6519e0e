//! The settings of a project.

use std::path::{Path, PathBuf};

use crate::dialect::Dialect;
use crate::source::{Error, Location};

/// The settings of an `xindep.toml`. Each is optional, and the default project has none.
///
/// ```
/// let project = xindep::Project::read("examples/bookshop/xindep.toml")?;
/// assert_eq!(project.dialect(), Some(xindep::Dialect::Basex));
/// # Ok::<(), xindep::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Project {
    pub(super) file: Option<PathBuf>,
    pub(super) dialect: Option<Dialect>,
    pub(super) plain_segments: bool,
    pub(super) functions: Vec<Written>,
    /// The start of a module's address, and the folder that it leads to.
    pub(super) modules: Vec<(String, Written)>,
    pub(super) variables: Vec<(Written, String)>,
    pub(super) stores: Vec<Store>,
    pub(crate) exclude: Vec<Written>,
    pub(crate) entries: Vec<Written>,
    pub(crate) protections: Vec<Protection>,
}

/// A string of the file, with its place.
#[derive(Clone, Debug)]
pub(crate) struct Written {
    pub text: String,
    pub location: Location,
}

impl Written {
    /// `error`, at this place unless it has its own.
    pub fn blame(&self, error: Error) -> Error {
        if error.location.is_some() { error } else { error.at(self.location.clone()) }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Store {
    pub address: Written,
    pub schema: Option<Written>,
    pub root: Option<Written>,
    pub catalogs: Vec<Written>,
    pub documents: Vec<Written>,
}

/// Queries, and the entry points that may change their results.
#[derive(Clone, Debug)]
pub(crate) struct Protection {
    pub queries: Vec<Written>,
    pub allow: Vec<Written>,
}

impl Project {
    /// What a project file is called.
    pub const FILE_NAME: &str = "xindep.toml";

    /// The file that it was read from.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// The dialect, if it names one.
    pub fn dialect(&self) -> Option<Dialect> {
        self.dialect
    }

    /// The same project in another dialect.
    #[must_use]
    pub fn with_dialect(self, dialect: Dialect) -> Self {
        Self { dialect: Some(dialect), ..self }
    }

    /// The folder of its file. The working folder is the empty path.
    pub(crate) fn folder(&self) -> &Path {
        self.file().and_then(Path::parent).unwrap_or(Path::new(""))
    }

    /// Whether it says what the documents of any store are like.
    pub(crate) fn has_schema(&self) -> bool {
        self.stores.iter().any(|it| it.schema.is_some() || !it.documents.is_empty())
    }

    /// The names of the variables that it gives values.
    pub(crate) fn variables(&self) -> impl Iterator<Item = &Written> {
        self.variables.iter().map(|(name, _)| name)
    }
}
