//! From the URI after `at` to a local file.

use std::fmt;
use std::path::{Component, Path, PathBuf};

use percent_encoding::percent_decode_str;

use crate::syntax::ast::Base;

/// Why an import gave no module.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Unavailable {
    NoLocation,
    /// Any URI but a local file's. It is never fetched.
    Remote(String),
    NoFile(PathBuf),
    /// It has no location, and no file has its namespace.
    NotInstalled,
    /// No file is known to be deployed at this address.
    NotStored(String),
    /// The library there has another namespace.
    OtherModule(PathBuf),
    /// It may be either of these files.
    Ambiguous([String; 2]),
}

impl fmt::Display for Unavailable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoLocation => write!(f, "its import has no `at`"),
            Self::Remote(uri) => write!(f, "{uri} is not a local file"),
            Self::NoFile(path) => write!(f, "there is no file {}", path.display()),
            Self::NotInstalled => write!(f, "it has no `at`, and no file here has its namespace"),
            Self::NotStored(address) => {
                write!(f, "no file here is known to be stored at {address}")
            }
            Self::OtherModule(path) => write!(f, "{} has another namespace", path.display()),
            Self::Ambiguous([first, second]) => write!(f, "it may be {first} or {second}"),
        }
    }
}

/// The file that `hint` names.
pub(super) fn locate(base: &Base, hint: &str) -> Result<PathBuf, Unavailable> {
    let written = local_path(hint).ok_or_else(|| Unavailable::Remote(hint.to_owned()))?;
    let folder = match base {
        Base::Folder(folder) => folder,
        Base::Remote(_) if written != hint => Path::new(""),
        Base::Remote(uri) => {
            return Err(Unavailable::Remote(format!("{hint} under the base URI {uri}")));
        }
    };
    // People write plain paths as often as URIs, and a file's name may have a `%` in it.
    let decoded = percent_decode(written).filter(|path| !is_network_path(path));
    for path in decoded.as_deref().into_iter().chain([written]).map(|path| folder.join(path)) {
        // After a linked folder, `..` leads elsewhere in a URI than in the file system.
        let as_uri = spelt_out(&path);
        match (path.is_file(), as_uri.is_file()) {
            (false, false) => {}
            (false, true) => return Ok(as_uri),
            (true, true) if canonical(&path) == canonical(&as_uri) => return Ok(path),
            (true, true) => {
                return Err(Unavailable::Ambiguous(
                    [as_uri, canonical(&path)].map(|it| it.display().to_string()),
                ));
            }
            (true, false) => return Ok(canonical(&path)),
        }
    }
    Err(Unavailable::NoFile(folder.join(written)))
}

/// Where the imports of a module at `place` start from, if it has `declared` this base URI.
pub(super) fn base_of(place: &Base, declared: Option<&str>) -> Base {
    let Some(uri) = declared else { return place.clone() };
    let Some(written) = local_path(uri) else { return Base::Remote(uri.to_owned()) };
    let folder = match place {
        Base::Folder(folder) => folder,
        Base::Remote(_) if written != uri => Path::new(""),
        Base::Remote(_) => return place.clone(),
    };
    // The last segment of a URI names a file.
    let last = written.rsplit('/').next().filter(|last| !matches!(*last, "." | "..")).unwrap_or("");
    let written = &written[..written.len() - last.len()];
    let decoded = percent_decode(written).filter(|path| !is_network_path(path));
    let decoded = decoded.map(|path| folder.join(path)).filter(|path| path.is_dir());
    Base::Folder(decoded.unwrap_or_else(|| folder.join(written)))
}

/// The absolute path without `.` and `..`, and with no link followed.
pub(super) fn spelt_out(path: &Path) -> PathBuf {
    let path = std::path::absolute(Path::new(".").join(path)).unwrap_or_else(|_| path.to_owned());
    let mut plain = PathBuf::new();
    for part in path.components() {
        match part {
            Component::ParentDir => drop(plain.pop()),
            _ => plain.push(part),
        }
    }
    plain
}

/// What two paths share only if they are one file, with the same neighbours.
pub(super) fn identity(path: &Path) -> PathBuf {
    let (plain, goes_up) =
        (spelt_out(path), path.components().any(|it| it == Component::ParentDir));
    let folder = |file: &Path| file.parent().map(canonical);
    if goes_up && folder(path) != folder(&plain) { path.to_owned() } else { plain }
}

pub(super) fn canonical(path: &Path) -> PathBuf {
    Path::new(".").join(path).canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn local_path(hint: &str) -> Option<&str> {
    let path = match hint.split_once(':').filter(|(scheme, _)| is_scheme(scheme)) {
        Some((scheme, rest)) if scheme.eq_ignore_ascii_case("file") => {
            let after_host = |host| rest.strip_prefix(host).filter(|path| path.starts_with('/'));
            let path = after_host("//localhost").or_else(|| after_host("//")).unwrap_or(rest);
            let has_drive = cfg!(windows) && path.starts_with('/') && path.get(2..3) == Some(":");
            if has_drive { &path[1..] } else { path }
        }
        Some(_) => return None,
        None => hint,
    };
    (!is_network_path(path)).then_some(path)
}

fn is_network_path(path: &str) -> bool {
    matches!(path.as_bytes(), [b'/' | b'\\', b'/' | b'\\', ..])
}

/// A single letter is a drive.
fn is_scheme(text: &str) -> bool {
    text.len() > 1
        && text.starts_with(|first: char| first.is_ascii_alphabetic())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '+' | '-' | '.'))
}

fn percent_decode(text: &str) -> Option<String> {
    Some(percent_decode_str(text).decode_utf8().ok()?.into_owned())
}
