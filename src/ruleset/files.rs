//! Named texts of rule files: the built-in ones, and a user's in their place or beside them.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use crate::sorting::Ordered;
use crate::source::{Error, Result, Source};

/// The files of `rules/` that are not compiled, by their paths there.
const UNCOMPILED: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/uncompiled.rs"));

/// Rule files, each with the name that it has in a folder.
#[derive(Clone, Debug, Default)]
pub(crate) struct RuleFiles(Vec<(String, Arc<Source>)>);

impl RuleFiles {
    pub fn new<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        Self(files.into_iter().map(|(name, text)| (name.into(), Source::new(name, text))).collect())
    }

    /// The built-in files in the folder `rules/{folder}`, which has no number.
    pub fn built_in(folder: &str) -> Self {
        let inside = |&(path, text): &(&str, &str)| {
            let name = path.strip_prefix(folder)?.strip_prefix('/')?;
            Some((name.to_owned(), Source::new(path, text)))
        };
        Self(UNCOMPILED.iter().filter_map(inside).collect())
    }

    /// The `.rs` files that stand directly in `folder`, in the order of their names.
    pub fn read(folder: &Path) -> Result<Self> {
        let entries = fs::read_dir(folder).and_then(|entries| entries.collect());
        let entries: Vec<fs::DirEntry> = entries.map_err(|cause| {
            Error::new(format!("cannot read the folder of rules {}: {cause}", folder.display()))
        })?;
        let files = entries
            .iter()
            .map(|entry| (entry.file_name().to_string_lossy().into_owned(), entry.path()))
            .filter(|(name, _)| name.ends_with(".rs") && !name.starts_with('.'))
            .ordered()
            .map(|(name, path)| Ok((name, Source::read(path)?)));
        files.collect::<Result<_>>().map(Self)
    }

    /// The same, where a folder that is not there has none.
    pub fn read_if_there(folder: &Path) -> Result<Self> {
        if folder.is_dir() { Self::read(folder) } else { Ok(Self::default()) }
    }

    pub fn none_in(folder: &Path) -> Error {
        Error::new(format!("{} has no rule file", folder.display()))
            .with_help("their names end in .rs; `xindep rules export` writes the built-in ones")
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &Arc<Source>)> {
        self.0.iter().map(|(name, source)| (name.as_str(), source))
    }

    pub fn get(&self, name: &str) -> Option<&Arc<Source>> {
        self.iter().find(|&(known, _)| known == name).map(|(_, source)| source)
    }

    pub fn sources(&self) -> Vec<Arc<Source>> {
        self.iter().map(|(_, source)| Arc::clone(source)).collect()
    }

    /// Replaces the file called `name`, or adds one if there is none.
    pub fn set(&mut self, name: &str, source: Arc<Source>) {
        match self.0.iter_mut().find(|(known, _)| known == name) {
            Some((_, old)) => *old = source,
            None => self.0.push((name.to_owned(), source)),
        }
    }

    /// These files, with each of `more` in the place of the one of its name, or beside them.
    pub fn overlaid(mut self, more: &Self) -> Result<Self> {
        for (name, source) in more.iter() {
            // A copy that failed must not silently take rules away.
            if self.get(name).is_some() && source.text().trim().is_empty() {
                let message = format!("{} is empty, but replaces built-in rules", source.name());
                return Err(Error::new(message)
                    .with_help("if they are meant to be dropped, say so in a comment there"));
            }
            self.set(name, Arc::clone(source));
        }
        Ok(self)
    }
}
