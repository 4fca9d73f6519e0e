//! Prefixes that a text may use without declaring them, and those that some engines add.

use crate::syntax::ast::ns;

pub(super) const PREDECLARED: [(&str, &str); 10] = [
    ("xml", ns::XML),
    ("xs", ns::XS),
    ("xsi", ns::XSI),
    ("fn", ns::FN),
    ("local", ns::LOCAL),
    ("map", ns::MAP),
    ("array", ns::ARRAY),
    ("math", ns::MATH),
    ("err", ns::ERR),
    ("output", ns::OUTPUT),
];

/// An engine, the start of some of its namespaces, and the prefixes that complete them.
const FAMILIES: [(&str, &str, &str); 5] = [
    (
        "BaseX",
        "http://basex.org/modules/",
        "admin archive client convert csv db fetch ft hash hof html index inspect jobs json lazy \
         out proc prof random sql strings update user util validate web xquery xslt",
    ),
    ("BaseX", "http://expath.org/ns/", "crypto file zip"),
    (
        "eXist",
        "http://exist-db.org/xquery/",
        "request response session system transform util validation xmldb",
    ),
    ("MarkLogic", "http://marklogic.com/", "cts xdmp"),
    ("MarkLogic", "http://marklogic.com/xdmp/", "json"),
];

/// An engine, a prefix and its namespace.
const SINGLES: [(&str, &str, &str); 8] = [
    ("BaseX", "basex", "http://basex.org"),
    ("BaseX", "bin", "http://expath.org/ns/binary"),
    ("BaseX", "http", "http://expath.org/ns/http-client"),
    ("BaseX", "rest", "http://exquery.org/ns/restxq"),
    ("BaseX", "unit", "http://basex.org/modules/unit"),
    ("eXist", "exist", "http://exist.sourceforge.net/NS/exist"),
    ("eXist", "ft", "http://exist-db.org/xquery/lucene"),
    ("eXist", "sm", "http://exist-db.org/xquery/securitymanager"),
];

/// The engines that predeclare `prefix`, each with its namespace for it.
pub(super) fn of_engines(prefix: &str) -> impl Iterator<Item = (&'static str, String)> {
    let families = FAMILIES
        .into_iter()
        .filter(move |(_, _, prefixes)| prefixes.split(' ').any(|known| known == prefix))
        .map(move |(engine, start, _)| (engine, format!("{start}{prefix}")));
    let singles = SINGLES.into_iter().filter(move |&(_, known, _)| known == prefix);
    families.chain(singles.map(|(engine, _, uri)| (engine, uri.to_owned())))
}
