//! Where a URI reference points.

use std::path::{Component, Path, PathBuf};

use percent_encoding::percent_decode_str;

use crate::source::{Error, Result, Source};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Address {
    /// A file, or a folder if it ends in a separator.
    Local(PathBuf),
    /// Never opened: only looked up in catalogs, and shown in messages.
    Remote(String),
}

impl Address {
    /// A text without a file refers to others from the working folder.
    pub fn of(source: &Source) -> Self {
        Self::Local(source.path().map(Path::to_owned).unwrap_or_default())
    }

    pub fn join(&self, reference: &str) -> Self {
        let reference = reference.trim();
        let scheme = scheme(reference);
        let path = match scheme {
            Some(scheme) if scheme.eq_ignore_ascii_case("file") => file_path(&reference[5..]),
            _ => reference,
        };
        // Two leading separators name a host, in a URI and on Windows.
        let names_host = |path: &str| path.bytes().take_while(|b| b"/\\".contains(b)).count() > 1;
        let decoded = percent_decoded(path);
        if names_host(&decoded) || scheme.is_some_and(|it| !it.eq_ignore_ascii_case("file")) {
            return Self::Remote(reference.to_owned());
        }
        match self {
            Self::Remote(base) if scheme.is_none() => {
                let folder = base.rfind('/').map_or("", |slash| &base[..=slash]);
                Self::Remote(format!("{folder}{reference}"))
            }
            Self::Remote(_) => Self::Local(decoded.into()),
            Self::Local(_) if path.is_empty() => self.clone(),
            Self::Local(base) => {
                let is_folder = base.to_string_lossy().ends_with(std::path::is_separator);
                let folder = if is_folder { base } else { base.parent().unwrap_or(base) };
                let proper = without_dots(&folder.join(&decoded));
                // People also write plain paths where a URI belongs.
                let as_written = [path, &decoded.replace('\\', "/")].map(|it| folder.join(it));
                let found = std::iter::once(&proper).chain(&as_written).find(|it| it.exists());
                Self::Local(found.unwrap_or(&proper).clone())
            }
        }
    }
}

/// One letter before a colon is a Windows drive.
fn scheme(reference: &str) -> Option<&str> {
    let (scheme, _) = reference.split_once(':')?;
    let is_scheme =
        scheme.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte));
    (is_scheme && scheme.len() > 1).then_some(scheme)
}

fn file_path(after_scheme: &str) -> &str {
    let without_host = |host| after_scheme.strip_prefix(host).filter(|it| it.starts_with('/'));
    let path = without_host("//localhost").or_else(|| without_host("//")).unwrap_or(after_scheme);
    match path.as_bytes() {
        [b'/', _, b':', ..] if cfg!(windows) => &path[1..],
        _ => path,
    }
}

/// A URI's `..` undoes the step before it, even if that was a symbolic link.
fn without_dots(path: &Path) -> PathBuf {
    if !path.components().any(|component| component == Component::ParentDir) {
        return path.to_owned();
    }
    let mut plain = PathBuf::new();
    for component in path.components() {
        if component == Component::ParentDir && plain.file_name().is_some() {
            plain.pop();
        } else {
            plain.push(component);
        }
    }
    if path.to_string_lossy().ends_with(std::path::is_separator) {
        plain.push("");
    }
    plain
}

pub(super) fn percent_decoded(text: &str) -> String {
    percent_decode_str(text).decode_utf8().unwrap_or(text.into()).into_owned()
}

/// The same for all the paths of one file.
pub(super) fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// Opening a pipe or reading a device may never end.
pub(super) fn require_regular(path: &Path) -> Result<()> {
    match path.metadata() {
        Ok(metadata) if !metadata.is_file() => {
            Err(Error::new(format!("{} is not a regular file", path.display())))
        }
        _ => Ok(()),
    }
}
