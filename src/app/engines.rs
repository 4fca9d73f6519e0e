//! Which engine an application is written for.

use crate::dialect::Dialect;
use crate::project::Listing;

/// What tells an engine's applications from others.
struct Signs {
    dialect: Dialect,
    /// Texts that its modules have.
    texts: &'static [&'static str],
    /// How the names start of functions that only it has.
    calls: &'static [&'static str],
    /// Names of files, and texts that other engines have too. These only break ties.
    hints: &'static [&'static str],
}

#[rustfmt::skip]
const SIGNS: [Signs; 3] = [
    Signs {
        dialect: Dialect::Basex,
        texts: &["basex.org", "%perm:", "%ws:", "%unit:", "%basex:", "declare option db:"],
        calls: &[
            "db:", "web:", "update:", "xquery:", "fetch:", "prof:", "xslt:", "convert:", "ws:",
            "job:", "jobs:", "store:", "session:get(", "session:set(", "request:parameter",
            "request:header",
        ],
        hints: &[".basex", ".basexhome", "%rest:", "%restxq:"],
    },
    Signs {
        dialect: Dialect::Exist,
        texts: &[
            "exist-db.org", "exist.sourceforge.net", "xmldb:exist:", "$exist:", "%templates:",
            "\"/db/", "'/db/", "update insert ", "update delete ", "update replace ",
            "update value ", "update rename ",
        ],
        calls: &[
            "xmldb:", "sm:", "system:", "response:", "request:get-", "session:get-",
            "session:set-", "util:eval", "util:log", "ft:query", "transform:transform",
        ],
        hints: &["controller.xql", "controller.xq", "collection.xconf", "repo.xml", "$model"],
    },
    Signs {
        dialect: Dialect::Marklogic,
        texts: &["1.0-ml", "0.9-ml", "http://marklogic.com/", "/MarkLogic/"],
        calls: &["xdmp:", "cts:"],
        hints: &[],
    },
];

/// The dialect whose signs the most of `texts` have, unless there is no sign of any.
pub(super) fn dialect_of<'a>(
    texts: impl Iterator<Item = &'a str>,
    listing: &Listing,
) -> Option<Dialect> {
    let texts: Vec<String> = texts.map(without_comments).collect();
    let files = || listing.code.iter().chain(&listing.others).filter(|file| !file.is_excluded);
    let score = |signs: &Signs| {
        let has_sign = |text: &&String| {
            signs.texts.iter().any(|sign| text.contains(sign))
                || signs.calls.iter().any(|start| has_call(text, start))
        };
        let is_there = |hint: &&&str| {
            files().any(|file| file.name.rsplit('/').next() == Some(hint))
                || texts.iter().any(|text| text.contains(**hint))
        };
        (texts.iter().filter(has_sign).count(), signs.hints.iter().filter(is_there).count())
    };
    let best = SIGNS.iter().map(|signs| (score(signs), signs.dialect)).max();
    best.filter(|(score, _)| *score > (0, 0)).map(|(_, dialect)| dialect)
}

/// Whether `text` calls a function whose name has this start, in a module that is not its own.
fn has_call(text: &str, start: &str) -> bool {
    let in_name = |found: char| found.is_alphanumeric() || "-_.:".contains(found);
    let prefix = start.split(':').next().unwrap_or(start);
    let is_bound = || {
        let mut uses = text.match_indices("namespace").map(|(at, word)| &text[at + word.len()..]);
        uses.any(|rest| {
            let rest = rest.trim_start().strip_prefix(prefix);
            rest.is_some_and(|rest| rest.trim_start().starts_with('='))
        })
    };
    let is_call = |(at, _)| {
        !text[..at].ends_with(in_name) && text[at..].trim_start_matches(in_name).starts_with('(')
    };
    text.match_indices(start).any(is_call) && !is_bound()
}

/// Close enough for counting signs: a `(:` in a string hides what follows it.
fn without_comments(text: &str) -> String {
    let (mut kept, mut depth, mut rest) = (String::new(), 0_usize, text);
    loop {
        let close = if depth > 0 { rest.find(":)") } else { None };
        let open = rest[..close.map_or(rest.len(), |at| at + 1)].find("(:");
        let Some(at) = open.or(close).filter(|_| depth == 0 || close.is_some()) else {
            return kept + rest;
        };
        if depth == 0 {
            kept += &rest[..at];
        }
        depth = if open.is_some() { depth + 1 } else { depth - 1 };
        rest = &rest[at + 2..];
        // Finding the next end anew at each level would take quadratic time.
        if depth > 100 {
            return kept + rest;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_signs_of_most_files_decide() {
        for (texts, expected) in [
            (&["db:open('a')"][..], Some(Dialect::Basex)),
            (&["collection('/db/a')", "declare %rest:GET function"], Some(Dialect::Exist)),
            (&["declare %rest:GET function"], Some(Dialect::Basex)),
            (&["xmldb:store()", "cts:search()", "xdmp:log(1)"], Some(Dialect::Marklogic)),
            (&["//db:para[1], (: (: a :) xdmp:log(1) :) my-db:open()"], None),
            (&["import module namespace db = 'mine'; db:open()"], None),
        ] {
            let found = dialect_of(texts.iter().copied(), &Listing::default());
            assert_eq!(found, expected, "{texts:?}");
        }
    }
}
