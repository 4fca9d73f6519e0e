//! An engine's rule for addresses, by which the many spellings of one place become one.
//!
//! A resolved address has a `/` after each segment, so what is below it is what starts with it.
//! Taking two places for one costs only precision, so each rule errs that way.

use crate::core::glob::{self, PATH, SEGMENT, TEXT};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Locations {
    /// What every resolved address starts with.
    pub root: &'static str,
    /// A URI scheme under which the engine names its own stores.
    pub scheme: Option<&'static str>,
    pub parent_steps: ParentSteps,
    /// Whether `A\B` may be `a/b`, as on some of the engine's platforms.
    pub is_like_windows: bool,
    pub decodes_percent: bool,
    /// Whether a relative address may start at the folder of the module that has it.
    pub is_relative_to_module: bool,
}

/// What `..` does in an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ParentSteps {
    /// It is a name like any other.
    Literal,
    /// It is resolved, but cannot leave the first segment, which names a database.
    WithinDatabase,
    Anywhere,
}

/// What is known of the place where an address is written.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Setting {
    /// Whether the text is in a file, or has a base URI.
    pub has_base: bool,
    /// Whether the unknown parts after a known start are promised to be single segments.
    pub has_plain_segments: bool,
}

fn is_open(character: char) -> bool {
    character == TEXT || character == PATH
}

impl Locations {
    /// A glob that the resolved form of each string in `written` fits.
    pub fn resolve(&self, written: &str, setting: Setting) -> String {
        let mut text = self.unescaped(written);
        if let Some(rest) = self.scheme.and_then(|scheme| text.strip_prefix(scheme)) {
            text = self.without_authority(rest);
        } else if self.is_relative_to_module && setting.has_base && !text.starts_with('/') {
            text = format!("{PATH}/{text}");
        }
        if setting.has_plain_segments {
            let known = text.find(|it| it != '/' && !glob::is_wildcard(it)).unwrap_or(text.len());
            text = format!("{}{}", &text[..known], text[known..].replace(TEXT, "\u{2}"));
        }
        let segments = self.segments(&self.without_climbed_part(&text));
        let top = self.root.trim_matches('/');
        let mut resolved = match segments.first() {
            Some(first) if first.starts_with(is_open) => String::new(),
            Some(first) if !top.is_empty() && first == top => "/".to_owned(),
            // It may be the root's own name, or that of a folder in it.
            Some(first) if !top.is_empty() && glob::overlap(first, top) => PATH.to_string(),
            _ => self.root.to_owned(),
        };
        for segment in segments {
            resolved += &segment;
            // An unknown part may be empty, and then has no `/` of its own.
            if !segment.chars().all(is_open) {
                resolved.push('/');
            }
        }
        resolved.replace(TEXT, "\u{3}")
    }

    fn unescaped(&self, written: &str) -> String {
        let mut text = written.to_owned();
        if self.is_like_windows {
            text = text.to_lowercase().replace('\\', "/");
        }
        // Some functions encode what they are given, and others do not.
        while self.decodes_percent
            && let Some(decoded) = percent_decoded(&text)
        {
            text = decoded;
        }
        text
    }

    /// The path in what follows the scheme, such as `exist://host/exist/xmlrpc/db/lib`.
    fn without_authority(&self, rest: &str) -> String {
        match rest.split_once("//") {
            Some((_, path)) if path.starts_with('/') => path.to_owned(),
            Some((_, remote)) => {
                let path = remote.find(self.root.trim_end_matches('/')).map(|at| &remote[at..]);
                let is_known =
                    glob::is_constant(&remote[..remote.len() - path.map_or(0, str::len)]);
                path.filter(|_| is_known).map_or(TEXT.to_string(), str::to_owned)
            }
            None if rest.starts_with('/') => rest.to_owned(),
            None => TEXT.to_string(),
        }
    }

    /// An unknown part may hold `..`, and so undo what stands before it.
    fn without_climbed_part(&self, text: &str) -> String {
        let text = text.trim_start_matches('/');
        let Some(last) = text.rfind(TEXT) else { return text.to_owned() };
        let kept = match self.parent_steps {
            ParentSteps::Literal => last,
            ParentSteps::Anywhere => 0,
            ParentSteps::WithinDatabase => match text.find(['/', TEXT]) {
                Some(end) if text[end..].starts_with('/') => end + 1,
                end => end.unwrap_or(0),
            },
        };
        format!("{}{}", &text[..kept], &text[last..])
    }

    fn segments(&self, text: &str) -> Vec<String> {
        let resolves = self.parent_steps != ParentSteps::Literal;
        let fixed = usize::from(self.parent_steps == ParentSteps::WithinDatabase);
        let mut segments: Vec<String> = Vec::new();
        for segment in text.split('/').filter(|segment| !segment.is_empty()) {
            let may_be_dots = segment.contains('.')
                && segment.chars().all(|it| it == '.' || is_open(it))
                && resolves;
            match segment {
                "." if resolves => {}
                ".." if resolves && !segments.iter().any(|it| it.contains(is_open)) => {
                    segments.truncate(segments.len().saturating_sub(1).max(fixed));
                }
                _ if may_be_dots && (segment == ".." || segment.contains(is_open)) => {
                    segments.truncate(fixed);
                    segments.iter_mut().for_each(cut_at_wildcard);
                    segments.push(PATH.to_string());
                }
                _ => segments.push(segment.to_owned()),
            }
        }
        segments
    }
}

fn cut_at_wildcard(segment: &mut String) {
    if let Some(at) = segment.find(is_open) {
        segment.truncate(at + 1);
    }
}

/// `text` with one round of escapes undone, if it has any.
fn percent_decoded(text: &str) -> Option<String> {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next()?.as_bytes().to_vec();
    for piece in pieces {
        let digits = piece.get(..2).filter(|it| it.bytes().all(|it| it.is_ascii_hexdigit()));
        match digits.and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(piece[2..].bytes())),
            // An unknown part may finish the escape.
            None if piece.bytes().take(2).any(|it| glob::is_wildcard(it.into())) => {
                let rest = piece.trim_start_matches(|it| !glob::is_wildcard(it));
                bytes.extend(rest.replace(SEGMENT, "\u{1}").bytes());
            }
            None => bytes.extend([b'%'].into_iter().chain(piece.bytes())),
        }
    }
    Some(String::from_utf8_lossy(&bytes).into_owned()).filter(|decoded| decoded != text)
}

#[cfg(test)]
mod tests {
    use super::Setting;
    use crate::core::glob::{self, SEGMENT, TEXT};
    use crate::dialect::Dialect;

    fn resolved(dialect: Dialect, written: &str) -> String {
        let written = written.replace('*', &TEXT.to_string()).replace('#', &SEGMENT.to_string());
        dialect.meaning().locations.resolve(&written, Setting::default())
    }

    #[test]
    fn the_spellings_of_one_place_become_one() {
        let in_exist = [
            "lib",
            "/lib",
            "/db//lib/",
            "/db/x/../lib",
            "/db/./l%69b",
            "xmldb:///db/lib",
            "xmldb:exist:///db/lib",
            "xmldb:exist://localhost:8080/exist/xmlrpc/db/lib",
        ];
        for written in in_exist {
            assert_eq!(resolved(Dialect::Exist, written), "/db/lib/", "{written}");
        }
        for written in ["lib/a.xml", "/LIB//a.xml", "lib\\x\\..\\a.xml", "lib/../a.xml"] {
            assert_eq!(resolved(Dialect::Basex, written), "lib/a.xml/", "{written}");
        }
        assert_eq!(resolved(Dialect::Marklogic, "/log/../lib"), "/log/../lib/");
    }

    #[test]
    fn an_unknown_part_undoes_what_the_engine_lets_it() {
        let shown = |dialect, written| glob::shown(&resolved(dialect, written));
        assert_eq!(shown(Dialect::Exist, "/db/log/*.xml"), "*.xml/");
        assert_eq!(shown(Dialect::Exist, "/db/log/#.xml"), "/db/log/*.xml/");
        assert_eq!(shown(Dialect::Basex, "lib/old/*.xml"), "lib/*.xml/");
        assert_eq!(shown(Dialect::Marklogic, "/log/old/*.xml"), "/log/old/*.xml/");
    }

    #[test]
    fn whatever_fills_an_unknown_part_gives_an_address_that_fits() {
        let parts = ["", "/", ".", "..", "a", "db", "a/", "/b", "../", "%2", "F", "x.xml"];
        let mut rng = fastrand::Rng::with_seed(11);
        let mut some = |most| -> String {
            (0..rng.usize(..=most)).map(|_| parts[rng.usize(..parts.len())]).collect()
        };
        for _ in 0..5000 {
            let (start, middle, end) = (some(3), some(3), some(3));
            // An escape that only the known end finishes is not looked for.
            if format!("{start}{middle}").ends_with("%2") {
                continue;
            }
            for &dialect in Dialect::ALL {
                let glob = resolved(dialect, &format!("a/{start}*{end}"));
                let actual = resolved(dialect, &format!("a/{start}{middle}{end}"));
                assert!(glob::overlap(&glob, &actual), "{dialect} {start:?} {middle:?} {end:?}");
            }
        }
    }
}
