//! An application that has been read.

use std::path::{Path, PathBuf};

use super::entry::EntryPoint;
use super::names;
use crate::dialect::Dialect;
use crate::project::Project;
use crate::source::{Diagnostic, Error, Result};

/// The modules of a folder, with their entry points.
///
/// ```
/// let shop = xindep::Application::read("examples/bookshop")?;
/// assert_eq!(shop.dialect(), xindep::Dialect::Basex);
/// let stale = shop.analyze()?.stale("restock")?;
/// assert!(stale.contains(&"pages.xqm#sold-out") && !stale.contains(&"pages.xqm#bargains"));
/// # Ok::<(), xindep::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Application {
    pub(super) folder: PathBuf,
    pub(super) project: Project,
    pub(super) files: Vec<SourceFile>,
    pub(super) entries: Vec<EntryPoint>,
    pub(super) guards: Vec<Guard>,
    pub(super) warnings: Vec<Diagnostic>,
    /// Where its package says that it is installed.
    pub(super) install_root: Option<String>,
}

/// One of an application's files.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SourceFile {
    /// Its path in the application, with `/` between the parts.
    pub name: String,
    /// How many lines it has.
    pub lines: usize,
    /// What is wrong with this file itself.
    pub error: Option<Error>,
}

/// A protected query, and the names of what may change it.
#[derive(Clone, Debug)]
pub(super) struct Guard {
    pub query: usize,
    pub allowed: Vec<String>,
}

impl Application {
    /// The folder that it was read from.
    pub fn folder(&self) -> &Path {
        if self.folder.as_os_str().is_empty() { Path::new(".") } else { &self.folder }
    }

    /// Its project, which has the dialect that was found if it named none.
    pub fn project(&self) -> &Project {
        &self.project
    }

    /// The dialect that it was read in.
    pub fn dialect(&self) -> Dialect {
        self.project.dialect().unwrap_or_default()
    }

    /// Its XQuery files but the excluded ones, in the order of their names.
    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }

    /// Its entry points, file by file. Other functions know each by its index here.
    pub fn entries(&self) -> &[EntryPoint] {
        &self.entries
    }

    /// What is odd about its project file and its routes.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The index of the entry point with this name. Where only one has it, a function's name, a
    /// route such as `GET /books`, or the name without its first folders will do.
    pub fn find(&self, name: &str) -> Result<usize> {
        names::one(&self.entries, name)
    }

    /// The same application with these entry points alone, and nothing protected.
    pub(crate) fn only(&self, entries: &[usize]) -> Self {
        let entries = entries.iter().map(|&at| self.entries[at].clone()).collect();
        Self { entries, guards: Vec::new(), ..self.clone() }
    }
}
