//! From the URI after `at` to a local file.

use std::fmt;
use std::path::{Path, PathBuf};

/// Why an import gave no module.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Unavailable {
    NoLocation,
    /// Any URI but a local file's. It is never fetched.
    Remote(String),
    NoFile(PathBuf),
}

impl fmt::Display for Unavailable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoLocation => write!(f, "its import has no `at`"),
            Self::Remote(uri) => write!(f, "{uri} is not a local file"),
            Self::NoFile(path) => write!(f, "there is no file {}", path.display()),
        }
    }
}

/// The file that `hint` names, for a module in `folder`.
pub(super) fn locate(folder: &Path, hint: &str) -> Result<PathBuf, Unavailable> {
    let written = local_path(hint).ok_or_else(|| Unavailable::Remote(hint.to_owned()))?;
    // People write plain paths as often as URIs, and a file's name may have a `%` in it.
    let plain = folder.join(written);
    let decoded = percent_decode(written).filter(|path| !is_network_path(path));
    let mut candidates = decoded.map(|path| folder.join(path)).into_iter().chain([plain.clone()]);
    candidates.find(|path| path.is_file()).ok_or(Unavailable::NoFile(plain))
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
    let mut pieces = text.split('%');
    let mut bytes = pieces.next()?.as_bytes().to_vec();
    for piece in pieces {
        let (digits, rest) = piece.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(digits, 16).ok()?);
        bytes.extend(rest.as_bytes());
    }
    String::from_utf8(bytes).ok()
}
