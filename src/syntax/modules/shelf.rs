//! The files among which an import may find its module, each read once.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use walkdir::WalkDir;

use super::location_hint::{identity, spelt_out};
use crate::source::{Result, Source};
use crate::syntax::header::library_namespace;

/// What the names of XQuery files end in.
pub(crate) const EXTENSIONS: [&str; 6] = ["xq", "xql", "xqm", "xqy", "xqu", "xquery"];

/// A folder with more in it than this is not searched.
const MOST_ENTRIES: usize = 200_000;

pub(crate) fn is_xquery(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
}

/// Where an application's modules are.
#[derive(Clone, Debug, Default)]
pub(crate) struct Modules {
    pub root: PathBuf,
    /// Its XQuery files, as paths that can be opened.
    pub files: Vec<PathBuf>,
    /// Starts of addresses, each with the folder that it stands for.
    pub addresses: Vec<(String, PathBuf)>,
}

#[derive(Debug, Default)]
pub(super) struct Shelf {
    pub addresses: Vec<(String, PathBuf)>,
    /// The folders that the user named.
    pub folders: Vec<PathBuf>,
    /// The XQuery files in a folder, by its [`spelt_out`] path.
    listings: FxHashMap<PathBuf, Vec<PathBuf>>,
    /// By [`identity`].
    sources: FxHashMap<PathBuf, Result<Arc<Source>>>,
    /// The libraries in a folder, by namespace.
    libraries: FxHashMap<PathBuf, FxHashMap<String, Vec<PathBuf>>>,
}

impl Shelf {
    pub(super) fn of(Modules { root, files, addresses }: Modules) -> Self {
        let listings = [(spelt_out(&root), files)].into_iter().collect();
        Self { addresses, folders: vec![root], listings, ..Self::default() }
    }

    pub(super) fn add_folder(&mut self, folder: &Path) {
        self.folders.push(folder.to_owned());
    }

    pub(super) fn source(&mut self, path: &Path) -> Result<Arc<Source>> {
        self.sources.entry(identity(path)).or_insert_with(|| Source::read(path)).clone()
    }

    /// The namespace of the library in this file.
    pub(super) fn namespace(&mut self, path: &Path) -> Option<String> {
        // Opening a pipe would wait for ever.
        path.is_file().then(|| library_namespace(&self.source(path).ok()?))?
    }

    /// The libraries with this namespace, at any depth in `folder`.
    pub(super) fn libraries(&mut self, folder: &Path, namespace: &str) -> Vec<PathBuf> {
        let key = spelt_out(folder);
        if !self.libraries.contains_key(&key) {
            let mut libraries = FxHashMap::<_, Vec<_>>::default();
            for file in self.listings.remove(&key).unwrap_or_else(|| listing(folder)) {
                if let Some(namespace) = self.namespace(&file) {
                    libraries.entry(namespace).or_default().push(file);
                }
            }
            self.libraries.insert(key.clone(), libraries);
        }
        self.libraries[&key].get(namespace).cloned().unwrap_or_default()
    }
}

fn listing(folder: &Path) -> Vec<PathBuf> {
    let walk = WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter();
    let mut entries = walk.filter_entry(|entry| {
        let name = entry.file_name();
        entry.depth() == 0 || !(name.as_encoded_bytes().starts_with(b".") || name == "node_modules")
    });
    let paths = entries.by_ref().take(MOST_ENTRIES).flatten().map(walkdir::DirEntry::into_path);
    let files = paths.filter(|path| is_xquery(path)).collect();
    // What was not seen might hold a second candidate.
    if entries.next().is_some() { Vec::new() } else { files }
}
