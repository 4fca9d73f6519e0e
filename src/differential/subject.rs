//! A generated expression, in the forms that the analysis and BaseX are given.

use std::fs;
use std::hash::BuildHasher;

use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::samples::PREFIXES;
use super::term::Term;
use crate::basex::Script;
use crate::generator::Runnable;
use crate::source::{Error, Result};
use crate::syntax::Expression;

/// BaseX is given the second of these texts for the first, which by the specification means the same.
const STAND_INS: [(&str, &str); 7] = [
    // The value of an external variable, or the body of an external function, stands in a comment.
    ("external (: ", ""),
    (" :);", ";"),
    // It refuses `apply` when confined.
    ("apply(", "function($f, $a) { $f($a?1) }("),
    // It lets an attribute have following siblings, and be followed by other attributes.
    ("following-sibling::", "self::node()[not(self::attribute())]/following-sibling::"),
    ("following::node()", "following::node()[not(self::attribute())]"),
    // It decides from an operand's static type that an empty sequence is no `element(a)*`.
    ("typeswitch (", "typeswitch ((1, <n/>)[Q{http://basex.org/modules/random}double() > 1], "),
    (
        " instance of ",
        " => insert-before(1, (1, <n/>)[Q{http://basex.org/modules/random}double() > 1]) instance of ",
    ),
];

/// A file's name, and its text.
type Library = (String, String);

#[derive(Clone)]
pub(super) struct Subject {
    pub term: Term,
    /// The main module.
    pub text: String,
    pub library: Option<Library>,
    pub parsed: Result<Expression>,
    pub script: Script,
}

impl Subject {
    /// If it `imports`, its functions and global variables stand in a library module.
    pub fn new(term: Term, imports: bool) -> Self {
        let (text, library) = modules(&term, imports);
        let parsed = load(&text, library.as_ref());
        let for_basex = library.as_ref().map(|(name, text)| (name.clone(), with_stand_ins(text)));
        let script = match load(&with_stand_ins(&text), for_basex.as_ref()) {
            Ok(parsed) => {
                let documents = &["d".to_owned()];
                let runnable = Runnable { documents, ..Runnable::new(parsed.program()) };
                match term.sort {
                    "update" => Script::update(&runnable),
                    _ => Script::query(&runnable),
                }
            }
            Err(_) => Script::from_text(&*text),
        };
        Self { term, text, library, parsed, script }
    }

    /// How long its texts are.
    pub fn len(&self) -> usize {
        self.text.len() + self.library.as_ref().map_or(0, |(_, text)| text.len())
    }

    /// Shorter ones that are made from it. Many are no XQuery, or mean something else.
    pub fn simpler(&self) -> Vec<Self> {
        let imports = self.library.is_some();
        let terms = self.term.simpler().into_iter().unique_by(|it| modules(it, false).0);
        let whole = imports.then(|| Self::new(self.term.clone(), false));
        let all = terms.map(|term| Self::new(term, imports)).chain(whole);
        all.filter(|it| it.len() < self.len()).collect()
    }
}

/// The main module that `term` spells, and the library that it imports.
pub(super) fn modules(term: &Term, imports: bool) -> (String, Option<Library>) {
    let (prolog, body) = (term.prolog(), term.body());
    if prolog.is_empty() {
        return (with_namespaces(&body), None);
    }
    if !imports {
        return (with_namespaces(&format!("{prolog} {body}")), None);
    }
    let [prolog, body] = [prolog, body].map(|text| with_namespaces(&text.replace("local:", "m:")));
    let name = format!("m{:04x}.xqm", FxBuildHasher.hash_one(&prolog) as u16);
    let main = format!("import module namespace m = 'urn:m' at '{name}'; {body}");
    (main, Some((name, format!("module namespace m = 'urn:m'; {prolog}"))))
}

/// `text`, after a declaration of each prefix that it uses.
fn with_namespaces(text: &str) -> String {
    let is_used = |prefix: &str| {
        let mut uses = text.match_indices(prefix).map(|(at, _)| text.split_at(at));
        uses.any(|(before, from)| {
            from[prefix.len()..].starts_with(':') && !before.ends_with(char::is_alphabetic)
        })
    };
    let used = PREFIXES.into_iter().filter(|&(prefix, _)| prefix != "xml" && is_used(prefix));
    used.map(|(prefix, uri)| format!("declare namespace {prefix} = '{uri}'; ")).join("") + text
}

fn with_stand_ins(text: &str) -> String {
    STAND_INS.iter().fold(text.to_owned(), |text, (from, to)| text.replace(from, to))
}

/// A library is read from a file, as a user's would be.
fn load(main: &str, library: Option<&Library>) -> Result<Expression> {
    let Some((name, text)) = library else { return Expression::parse(main) };
    let failed = |cause| Error::new(format!("cannot write a temporary file: {cause}"));
    let folder = tempfile::tempdir().map_err(failed)?;
    let path = folder.path().join("main.xq");
    fs::write(folder.path().join(name), text)
        .and_then(|()| fs::write(&path, main))
        .map_err(failed)?;
    Expression::read(path)
}
