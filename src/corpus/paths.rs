//! Which files are meant by the paths that a user gives.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use walkdir::{DirEntry, WalkDir};

use crate::source::{Error, Result};

/// In a folder, these are documents.
const DOCUMENTS: &str = "xml nxml tei mei dita ditamap dbk xhtml";
/// These are not, though they may start as one does. Any other file is one if it starts with `<?xml`.
const OTHERS: &str = "xsd rng dtd ent mod sch xsl xslt xpl xconf";

#[derive(Clone, Debug, Default)]
pub(super) struct Found {
    /// In the order given, and inside a folder by name.
    pub files: Vec<PathBuf>,
    /// What may hold documents, but could not be looked into.
    pub obstacles: Vec<(PathBuf, String)>,
    /// The files in folders that are no documents.
    pub others: Vec<PathBuf>,
}

pub(super) fn find(paths: &[PathBuf]) -> Result<Found> {
    let mut found = Found::default();
    for path in paths {
        match path.metadata() {
            Err(cause) => {
                return Err(Error::new(format!("cannot read {}: {cause}", path.display())));
            }
            Ok(metadata) if metadata.is_dir() => found.add_folder(path),
            Ok(_) => found.files.push(path.clone()),
        }
    }
    let mut seen = FxHashSet::default();
    found.files.retain(|path| seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())));
    if found.files.is_empty() && found.obstacles.is_empty() {
        let place = paths.first().map(|path| format!(" in {}", path.display())).unwrap_or_default();
        let extensions = DOCUMENTS.replace(' ', ", .");
        return Err(Error::new(format!("there is no XML document{place}")).with_help(format!(
            "in a folder, files count that end in .{extensions} or start with `<?xml`; name any \
             other as a path of its own"
        )));
    }
    Ok(found)
}

impl Found {
    fn add_folder(&mut self, folder: &Path) {
        let is_visible = |item: &DirEntry| {
            item.depth() == 0 || !item.file_name().as_encoded_bytes().starts_with(b".")
        };
        let walk = WalkDir::new(folder).follow_links(true).sort_by_file_name();
        for item in walk.into_iter().filter_entry(is_visible) {
            match item {
                Ok(item) if item.file_type().is_dir() => {}
                // Opening a pipe would wait for ever.
                Ok(item) if item.file_type().is_file() && is_document(item.path()) => {
                    self.files.push(item.into_path());
                }
                Ok(item) => self.others.push(item.into_path()),
                Err(error) => {
                    // A link back to a folder above leads to nothing new.
                    let path = error.path().unwrap_or(folder);
                    let matters = path.is_dir() || has_extension(path, DOCUMENTS);
                    let cause = error.io_error().filter(|_| matters);
                    self.obstacles.extend(cause.map(|it| (path.to_owned(), it.to_string())));
                }
            }
        }
    }
}

fn has_extension(path: &Path, list: &str) -> bool {
    path.extension().is_some_and(|own| list.split(' ').any(|it| own.eq_ignore_ascii_case(it)))
}

fn is_document(path: &Path) -> bool {
    has_extension(path, DOCUMENTS) || !has_extension(path, OTHERS) && is_declared(path)
}

fn is_declared(path: &Path) -> bool {
    let mut start = Vec::new();
    File::open(path).and_then(|file| file.take(32).read_to_end(&mut start)).ok();
    // Without byte-order marks and zeros, every encoding starts alike.
    start.retain(|byte| (1..0x80).contains(byte));
    start.starts_with(b"<?xml")
}
