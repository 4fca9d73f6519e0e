//! The files in an application's folder.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use walkdir::{DirEntry, WalkDir};

use super::model::Project;
use super::pattern::covers;
use crate::sorting::Order;
use crate::source::{Diagnostic, Error};
use crate::syntax::is_xquery;

/// Folders that no engine serves.
const FOREIGN: [&str; 4] = [".git", ".hg", ".svn", "node_modules"];

/// A file, or something that could not be looked into.
#[derive(Debug)]
pub(crate) struct Found {
    pub path: PathBuf,
    /// Its path in the application, with `/` between the parts.
    pub name: String,
    pub is_excluded: bool,
    /// Why it must not be opened, or could not be.
    pub obstacle: Option<Error>,
}

impl Found {
    pub fn has_extension(&self, extensions: &[&str]) -> bool {
        let extension = self.path.extension().unwrap_or_default();
        extensions.iter().any(|known| extension.eq_ignore_ascii_case(known))
    }
}

/// What a folder holds, in the order of the names.
#[derive(Debug, Default)]
pub(crate) struct Listing {
    pub folder: PathBuf,
    /// XQuery files, and folders that could not be looked into and so may hold some.
    pub code: Vec<Found>,
    pub others: Vec<Found>,
    pub warnings: Vec<Diagnostic>,
}

impl Project {
    /// The files at any depth in `folder`, which is the working folder if it is empty.
    pub(crate) fn list(&self, folder: &Path) -> Listing {
        let start = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
        let found = |path: &Path, cause: Option<String>| {
            let inside = path.strip_prefix(start).unwrap_or(path);
            let name = inside.iter().map(OsStr::to_string_lossy).join("/");
            let path = folder.join(inside);
            let is_excluded = self.exclude.iter().any(|pattern| covers(&pattern.text, &name));
            let unreadable = |cause| Error::new(format!("cannot read {}: {cause}", path.display()));
            Found { obstacle: cause.map(unreadable), path, name, is_excluded }
        };
        let mut listing = Listing { folder: folder.to_owned(), ..Listing::default() };
        for item in WalkDir::new(start).follow_links(true).into_iter().filter_entry(is_ours) {
            let (file, is_folder) = match item {
                Ok(item) if item.file_type().is_dir() => continue,
                // Opening a pipe would wait for ever.
                Ok(item) => {
                    let cause = "it is not a regular file".to_owned();
                    (found(item.path(), (!item.file_type().is_file()).then_some(cause)), false)
                }
                // Without a cause it is a link to a folder above, whose files we have.
                Err(error) => match (error.path().unwrap_or(start), error.io_error()) {
                    (path, Some(cause)) => {
                        let is_folder = path.is_dir() || !path.is_symlink();
                        (found(path, Some(cause.to_string())), is_folder)
                    }
                    (_, None) => continue,
                },
            };
            if is_folder || is_xquery(&file.path) {
                listing.code.push(file);
            } else if file.obstacle.is_none() {
                listing.others.push(file);
            }
        }
        listing.code.order_by(|a, b| a.name.cmp(&b.name));
        listing.others.order_by(|a, b| a.name.cmp(&b.name));
        for pattern in &self.exclude {
            let mut all = listing.code.iter().chain(&listing.others);
            if !all.any(|file| covers(&pattern.text, &file.name)) {
                let warning = Diagnostic::new(format!("`{}` excludes no file", pattern.text));
                listing.warnings.push(warning.at(pattern.location.clone()));
            }
        }
        listing
    }
}

/// A name that starts with `._` is where macOS keeps another file's attributes.
fn is_ours(item: &DirEntry) -> bool {
    let name = item.file_name();
    item.depth() == 0
        || !(FOREIGN.iter().any(|it| name == *it) || name.as_encoded_bytes().starts_with(b"._"))
}
