//! Writes rule files into a user's folder, and never over other text.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;

use crate::ruleset::RuleFiles;
use crate::source::{Error, Result, Source, nearest};

/// The folders of `rules/` whose files are written only when they are asked for.
const ON_REQUEST: [&str; 3] = ["paper", "policies", "passes"];

/// Writes the files and folders called `names`, or else all of `files`. Gives their paths.
pub(super) fn export(files: &RuleFiles, folder: &Path, names: &[String]) -> Result<Vec<PathBuf>> {
    let mut known = files.clone();
    for inner in ON_REQUEST {
        for (name, source) in RuleFiles::built_in(inner).iter() {
            known.set(&format!("{inner}/{name}"), Arc::clone(source));
        }
    }
    let chosen: Vec<(&str, &Arc<Source>)> = match names {
        [] => files.iter().collect(),
        _ => names.iter().map(|name| called(&known, name)).flatten_ok().try_collect()?,
    };
    let chosen = chosen.into_iter().unique_by(|&(name, _)| name);
    let chosen = chosen.map(|(name, source)| (folder.join(name), source.text())).collect_vec();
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
    for (path, text) in absent {
        let parent = path.parent().unwrap_or(folder);
        fs::create_dir_all(parent).map_err(|cause| failed(parent, cause))?;
        File::create_new(path)
            .and_then(|mut file| file.write_all(text.as_bytes()))
            .map_err(|cause| failed(path, cause))?;
    }
    Ok(chosen.into_iter().map(|(path, _)| path).collect())
}

/// The file called `name`, with or without its extension, or the files in the folder of that name.
fn called<'a>(known: &'a RuleFiles, name: &str) -> Result<Vec<(&'a str, &'a Arc<Source>)>> {
    let file = format!("{}.rs", name.strip_suffix(".rs").unwrap_or(name));
    let folder = format!("{}/", name.trim_end_matches('/'));
    let found = known.iter().filter(|(path, _)| *path == file || path.starts_with(&folder));
    let found = found.collect_vec();
    if !found.is_empty() {
        return Ok(found);
    }
    let names = || known.iter().map(|(name, _)| name);
    let help = match nearest(&file, names()) {
        Some(other) => format!("did you mean {other}?"),
        None => format!("there are {}", names().join(", ")),
    };
    Err(Error::new(format!("there is no rule file {file}")).with_help(help))
}
