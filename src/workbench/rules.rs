//! A set of rule files.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, OnceLock};

use itertools::Itertools;

use super::{interpreter, vocabulary};
use crate::analysis::Analyzer;
use crate::datalog::{Options, Program};
use crate::inference::Engine;
use crate::inference::sources::FILES;
use crate::source::{Error, Result, Source, nearest};
use crate::storage::Relations;

/// Rule files that are read at run time: the built-in ones, and yours in their place or beside them.
///
/// They are parsed, checked and planned once, for any number of runs. Cloning them is cheap.
///
/// ```
/// use xindep::{Analyzer, Expression, Rules, Schema, Verdict};
///
/// let rules = Rules::builtin().with_file("strict.rs", "meets(Role::Reach, Effect::ChangeBelow);")?;
/// let analyzer = Analyzer::new(Schema::options().any()?).with_rules(rules);
/// let query = Expression::named("query", "/a/b")?;
/// let update = Expression::named("update", "delete nodes /a/c")?;
/// assert_eq!(analyzer.check(&query, &update)?.verdict, Verdict::MayConflict);
/// # Ok::<(), xindep::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Rules(Arc<Files>);

#[derive(Debug)]
struct Files {
    /// Each with the name that it has in a folder.
    sources: Vec<(String, Arc<Source>)>,
    program: OnceLock<Result<Arc<Program>>>,
}

impl Rules {
    /// The files that the compiled rules are made from.
    pub fn builtin() -> Self {
        static BUILTIN: LazyLock<Rules> = LazyLock::new(|| {
            Rules::of(
                FILES.iter().map(|&(name, text)| (name.into(), Source::new(name, text))).collect(),
            )
        });
        BUILTIN.clone()
    }

    /// The built-in files, with each `.rs` file of `folder` added as by [`Self::with_file`].
    pub fn read(folder: impl AsRef<Path>) -> Result<Self> {
        let folder = folder.as_ref();
        let entries = fs::read_dir(folder).and_then(|entries| entries.collect());
        let entries: Vec<fs::DirEntry> = entries.map_err(|cause| {
            Error::new(format!("cannot read the folder of rules {}: {cause}", folder.display()))
        })?;
        let files: Vec<_> = entries
            .iter()
            .map(|entry| (entry.file_name().to_string_lossy().into_owned(), entry.path()))
            .filter(|(name, _)| name.ends_with(".rs") && !name.starts_with('.'))
            .sorted()
            .map(|(name, path)| Ok((name, Source::read(path)?)))
            .collect::<Result<_>>()?;
        if files.is_empty() {
            return Err(Error::new(format!("{} has no rule file", folder.display())).with_help(
                "their names end in .rs; `xindep rules export` writes the built-in ones",
            ));
        }
        // A copy that failed must not silently take rules away.
        let is_builtin = |name: &str| FILES.iter().any(|&(builtin, _)| builtin == name);
        if let Some((_, source)) =
            files.iter().find(|(name, source)| is_builtin(name) && source.text().trim().is_empty())
        {
            return Err(Error::new(format!(
                "{} is empty, but replaces built-in rules",
                source.name()
            ))
            .with_help("if they are meant to be dropped, say so in a comment there"));
        }
        Self::builtin().with_sources(files)
    }

    /// Replaces the file called `name`, such as `axes.rs`, or adds one if there is none.
    pub fn with_file(self, name: &str, text: impl Into<String>) -> Result<Self> {
        self.with_sources([(name.to_owned(), Source::new(name, text))])
    }

    /// The name and the text of each file.
    pub fn files(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.sources.iter().map(|(name, source)| (name.as_str(), source.text()))
    }

    /// Writes each file into `folder`, which is made if need be.
    ///
    /// If one is there already with another text, that is an error, and nothing is written.
    pub fn export(&self, folder: impl AsRef<Path>) -> Result<()> {
        self.export_some(folder.as_ref(), &[]).map(drop)
    }

    /// The same for the files called `names`, or for all if there are none. Gives their paths.
    pub(crate) fn export_some(&self, folder: &Path, names: &[String]) -> Result<Vec<PathBuf>> {
        let chosen: Vec<(&str, &str)> = match names {
            [] => self.files().collect(),
            _ => names.iter().map(|name| self.file(name)).try_collect()?,
        };
        let chosen = chosen.into_iter().unique().map(|(name, text)| (folder.join(name), text));
        let chosen = chosen.collect_vec();
        let (present, absent): (Vec<_>, Vec<_>) =
            chosen.iter().partition(|(path, _)| path.symlink_metadata().is_ok());
        let edited = present
            .iter()
            .filter(|(path, text)| Source::read(path).ok().is_none_or(|old| old.text() != *text))
            .map(|(path, _)| path.display())
            .join(", ");
        if !edited.is_empty() {
            return Err(Error::new(format!("this would overwrite other text in {edited}"))
                .with_help("nothing was written: move that away, or export to another folder"));
        }
        let failed = |path: &Path, cause: io::Error| {
            Error::new(format!("cannot write {}: {cause}", path.display()))
        };
        fs::create_dir_all(folder).map_err(|cause| failed(folder, cause))?;
        for (path, text) in absent {
            File::create_new(path)
                .and_then(|mut file| file.write_all(text.as_bytes()))
                .map_err(|cause| failed(path, cause))?;
        }
        Ok(chosen.into_iter().map(|(path, _)| path).collect())
    }

    /// The file called `name`, with or without its extension.
    fn file(&self, name: &str) -> Result<(&str, &str)> {
        let wanted = format!("{}.rs", name.strip_suffix(".rs").unwrap_or(name));
        self.files().find(|&(known, _)| known == wanted).ok_or_else(|| {
            let names = || self.files().map(|(name, _)| name);
            let help = match nearest(&wanted, names()) {
                Some(other) => format!("did you mean {other}?"),
                None => format!("there are {}", names().join(", ")),
            };
            Error::new(format!("there is no rule file {wanted}")).with_help(help)
        })
    }

    pub(super) fn is_builtin(&self) -> bool {
        self.files().eq(FILES.iter().copied())
    }

    fn of(sources: Vec<(String, Arc<Source>)>) -> Self {
        Self(Arc::new(Files { sources, program: OnceLock::new() }))
    }

    fn with_sources(self, more: impl IntoIterator<Item = (String, Arc<Source>)>) -> Result<Self> {
        let mut sources = self.0.sources.clone();
        for (name, source) in more {
            match sources.iter_mut().find(|(known, _)| *known == name) {
                Some((_, old)) => *old = source,
                None => sources.push((name, source)),
            }
        }
        let rules = Self::of(sources);
        rules.program()?;
        Ok(rules)
    }

    pub(crate) fn program(&self) -> Result<&Arc<Program>> {
        let checked = self.0.program.get_or_init(|| {
            let sources = self.0.sources.iter().map(|(_, source)| Arc::clone(source)).collect_vec();
            let program = Program::new(vocabulary::vocabulary()?).with_files(&sources)?;
            interpreter::check_interface(&program)?;
            Ok(Arc::new(program))
        });
        checked.as_ref().map_err(Error::clone)
    }
}

impl Engine for Rules {
    fn run(&self, relations: &mut Relations) -> Result<()> {
        interpreter::evaluate(self.program()?, relations, &Options::default(), None).map(drop)
    }
}

impl Analyzer {
    /// Runs `rules` in the place of the compiled ones. The verdicts are then as sound as they are.
    pub fn with_rules(self, rules: Rules) -> Self {
        self.with_engine(Arc::new(rules))
    }
}
