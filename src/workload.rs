//! Files and folders of queries and updates, read as one batch.

use std::collections::hash_map;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use rustc_hash::FxHashMap;
use walkdir::{DirEntry, WalkDir};

use crate::analysis::Analyzer;
use crate::dialect::Dialect;
use crate::explain::{Matrix, Outcome};
use crate::sorting::Order;
use crate::source::{Diagnostic, Error, Result};
use crate::syntax::{self, EXTENSIONS, Expression, Loader, is_xquery};

/// Named queries and updates from files and folders. A broken file does not stop the others.
///
/// ```
/// use xindep::{Analyzer, Schema, Verdict, Workload};
///
/// let workload = Workload::read(&["examples/library/queries"], &["examples/library/updates"])?;
/// let analyzer = Analyzer::new(Schema::read("examples/library/library.dtd")?);
/// let verdicts = workload.analyze(&analyzer);
/// assert_eq!(workload.queries()[0].name, "authors");
/// assert_eq!(workload.updates()[0].name, "add-book");
/// assert_eq!(verdicts.outcome(0, 0).unwrap().verdict, Verdict::MayConflict);
/// # Ok::<(), xindep::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Workload {
    queries: Vec<Entry>,
    updates: Vec<Entry>,
    warnings: Vec<Diagnostic>,
}

/// One query or update of a [`Workload`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// Its path in its folder, less the extension. No other query, or no other update, has it.
    pub name: String,
    /// The expression, or why its file is broken.
    pub expression: Result<Expression>,
}

impl Workload {
    /// Reads each path: a file, one function as `FILE#name`, or a folder.
    ///
    /// A folder gives its `.xq`, `.xql`, `.xqm`, `.xqy`, `.xqu` and `.xquery` files at any depth,
    /// sorted by name, without library modules and without what is hidden. It is an error if a path
    /// does not exist, if the paths of one side give nothing, or if two files have one name.
    pub fn read<P: AsRef<Path>>(queries: &[P], updates: &[P]) -> Result<Self> {
        Self::read_in(Dialect::default(), queries, updates)
    }

    /// Like [`Workload::read`], for the XQuery of an engine.
    pub fn read_in<P: AsRef<Path>>(dialect: Dialect, queries: &[P], updates: &[P]) -> Result<Self> {
        Self::read_with(Loader::new(dialect), queries, updates)
    }

    pub(crate) fn read_with<P: AsRef<Path>>(
        loader: Loader,
        queries: &[P],
        updates: &[P],
    ) -> Result<Self> {
        let mut reader = Reader { loader, warnings: Vec::new() };
        let folders = queries.iter().chain(updates).map(AsRef::as_ref).filter(|path| path.is_dir());
        folders.for_each(|folder| reader.loader.also_search(folder));
        let queries = reader.side(queries)?;
        let updates = reader.side(updates)?;
        Ok(Self { queries, updates, warnings: reader.warnings })
    }

    /// The queries, in the order of their paths.
    pub fn queries(&self) -> &[Entry] {
        &self.queries
    }

    /// The updates, in the order of their paths.
    pub fn updates(&self) -> &[Entry] {
        &self.updates
    }

    /// What was passed over in the folders.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Decides every pair.
    pub fn analyze(&self, analyzer: &Analyzer) -> Verdicts {
        self.analyze_with_progress(analyzer, &|_| ())
    }

    /// Like [`Workload::analyze`], and tells `progress` how many pairs were just finished.
    pub fn analyze_with_progress(
        &self,
        analyzer: &Analyzer,
        progress: &(dyn Fn(usize) + Sync),
    ) -> Verdicts {
        let (queries, rows) = readable(&self.queries);
        let (updates, columns) = readable(&self.updates);
        progress(rows.len() * columns.len() - queries.len() * updates.len());
        let matrix = analyzer.matrix_with_progress(&queries, &updates, progress);
        Verdicts { matrix, rows, columns }
    }
}

/// The outcome of every pair of a [`Workload`].
#[derive(Debug)]
pub struct Verdicts {
    matrix: Matrix,
    /// For each entry, its place in the matrix.
    rows: Vec<Result<usize>>,
    columns: Vec<Result<usize>>,
}

impl Verdicts {
    /// The outcome for a query and an update, by their places in the workload.
    ///
    /// # Panics
    ///
    /// If the workload has no such query or update.
    pub fn outcome(&self, query: usize, update: usize) -> Result<&Outcome, &Error> {
        self.matrix.outcome(*self.rows[query].as_ref()?, *self.columns[update].as_ref()?)
    }

    /// The warnings of all pairs, each once.
    pub fn warnings(&self) -> Vec<&Diagnostic> {
        self.matrix.warnings()
    }
}

/// The expressions that could be read, and each entry's place among them.
fn readable(entries: &[Entry]) -> (Vec<Expression>, Vec<Result<usize>>) {
    let mut expressions = Vec::new();
    let place = |entry: &Entry| {
        expressions.push(entry.expression.clone()?);
        Ok(expressions.len() - 1)
    };
    let places = entries.iter().map(place).collect();
    (expressions, places)
}

struct Reader {
    loader: Loader,
    warnings: Vec<Diagnostic>,
}

/// An entry, and the path that it was read from.
type Found = (Entry, PathBuf);

impl Reader {
    fn side(&mut self, paths: &[impl AsRef<Path>]) -> Result<Vec<Entry>> {
        let mut found = Vec::new();
        let mut empty = Vec::new();
        for path in paths.iter().map(AsRef::as_ref) {
            let entries = if path.is_dir() { self.folder(path) } else { vec![self.file(path)?] };
            empty.extend(entries.is_empty().then(|| no_expressions(path)));
            found.extend(entries);
        }
        // A gate that checks nothing must not pass.
        if let ([], [first, ..]) = (&found[..], &empty[..]) {
            return Err(first.clone().into());
        }
        self.warnings.extend(empty);
        distinct(found)
    }

    fn file(&mut self, path: &Path) -> Result<Found> {
        let (file, function) = Expression::split_function(path).unzip();
        let file = file.as_deref().unwrap_or(path);
        let stem = file.file_stem().unwrap_or_default().to_string_lossy();
        match self.entry([&*stem].into_iter().chain(function).join("#"), path) {
            Entry { expression: Err(error), .. } if file.symlink_metadata().is_err() => Err(error),
            entry => Ok((entry, path.to_owned())),
        }
    }

    fn folder(&mut self, folder: &Path) -> Vec<Found> {
        let visible = |item: &DirEntry| {
            item.depth() == 0 || !(item.file_type().is_dir() && is_hidden(item.path()))
        };
        let walk = WalkDir::new(folder).follow_links(true).sort_by_file_name();
        let mut found = Vec::new();
        for item in walk.into_iter().filter_entry(visible) {
            found.extend(match item {
                Ok(item) => self.member(folder, &item),
                Err(error) => self.obstacle(folder, &error),
            });
        }
        found.order_by(|(a, _), (b, _)| a.name.cmp(&b.name));
        found
    }

    fn member(&mut self, folder: &Path, item: &DirEntry) -> Option<Found> {
        let path = item.path();
        if item.file_type().is_dir() || !is_xquery(path) {
            return None;
        }
        if is_hidden(path) {
            let warning = Diagnostic::new(format!("{} is hidden, and left out", path.display()));
            self.warnings.push(warning.with_help("to analyse it, give it as a path of its own"));
            return None;
        }
        let name = name_in(folder, path);
        if !item.file_type().is_file() {
            // Opening a pipe would wait for ever.
            return Some(broken(name, path, "it is not a regular file"));
        }
        let entry = self.entry(name, path);
        match &entry.expression {
            Ok(expression) if expression.is_library() => None,
            Err(error) if self.loader.source(path).is_ok_and(|text| syntax::is_library(&text)) => {
                let message = format!("a library module is broken: {}", error.message);
                self.warnings.push(Diagnostic { message, ..Diagnostic::clone(error) });
                None
            }
            _ => Some((entry, path.to_owned())),
        }
    }

    /// What cannot be looked into may hold expressions, so it is a broken entry.
    fn obstacle(&mut self, folder: &Path, error: &walkdir::Error) -> Option<Found> {
        let path = error.path().unwrap_or(folder);
        let Some(cause) = error.io_error() else {
            let message = format!("{} leads back to a folder above it", path.display());
            self.warnings.push(Diagnostic::new(message));
            return None;
        };
        let is_other_link = path.is_symlink() && !path.is_dir() && !is_xquery(path);
        let matters = path == folder || !(is_hidden(path) || is_other_link);
        matters.then(|| broken(name_in(folder, path), path, cause))
    }

    fn entry(&mut self, name: String, path: &Path) -> Entry {
        let expression = Expression::read_with(&mut self.loader, path);
        Entry { expression: expression.map(|expression| expression.with_name(&name)), name }
    }
}

/// Keeps one entry for a file that was given twice, and refuses two files with one name.
fn distinct(found: Vec<Found>) -> Result<Vec<Entry>> {
    let mut paths = FxHashMap::<String, PathBuf>::default();
    let mut entries = Vec::new();
    for (entry, path) in found {
        match paths.entry(entry.name.clone()) {
            hash_map::Entry::Vacant(vacant) => {
                vacant.insert(path);
                entries.push(entry);
            }
            hash_map::Entry::Occupied(first) if same_file(first.get(), &path) => {}
            hash_map::Entry::Occupied(first) => {
                let (first, second, name) = (first.get().display(), path.display(), entry.name);
                let message = format!("{first} and {second} both have the name `{name}`");
                let help = "rename one, or give the folder that holds both";
                return Err(Error::new(message).with_help(help));
            }
        }
    }
    Ok(entries)
}

fn same_file(a: &Path, b: &Path) -> bool {
    a == b || matches!((a.canonicalize(), b.canonicalize()), (Ok(a), Ok(b)) if a == b)
}

fn name_in(folder: &Path, path: &Path) -> String {
    let inside = path.strip_prefix(folder).ok().filter(|inside| inside.file_name().is_some());
    let inside = inside.unwrap_or(path);
    let name = if is_xquery(path) { &inside.with_extension("") } else { inside };
    name.iter().map(OsStr::to_string_lossy).join("/")
}

fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

fn broken(name: String, path: &Path, cause: impl std::fmt::Display) -> Found {
    let error = Error::new(format!("cannot read {}: {cause}", path.display()));
    (Entry { name, expression: Err(error) }, path.to_owned())
}

fn no_expressions(folder: &Path) -> Diagnostic {
    Diagnostic::new(format!("{} holds no query or update", folder.display())).with_help(format!(
        "files count that end in .{}; name a function of a library module as FILE#name",
        EXTENSIONS.join(", .")
    ))
}
