//! BaseX 8 to 12, as the union of what those versions read.

use super::Feature::*;
use super::{Imports, Names, Syntax, W3C};

pub(super) const SYNTAX: Syntax = Syntax {
    engine: "BaseX",
    features: &[
        Version4,
        FullText,
        IfWithoutElse,
        ShortConditionals,
        UpdatedCopies,
        MarkedCalls,
        RepeatedFunctionTypes,
        AssignedEntries,
        OwnNames,
    ],
    families: &[
        (
            "http://basex.org/modules/",
            "admin archive cache client convert csv db fetch ft hash hof html index input inspect \
             java job jobs json lazy out perm proc prof query random repo session sessions sql \
             store stream string strings unit update user util validate web webdav ws xquery \
             xslt",
        ),
        ("http://expath.org/ns/", "crypto file geo pkg zip"),
        // The annotations of a fork for STOMP over WebSockets.
        ("http://basex.org/modules/", "ws-stomp"),
    ],
    prefixes: &[
        ("ann", "http://www.w3.org/2012/xquery"),
        ("basex", "http://basex.org"),
        ("bin", "http://expath.org/ns/binary"),
        ("bxerr", "http://basex.org/errors"),
        ("experr", "http://expath.org/ns/error"),
        ("http", "http://expath.org/ns/http-client"),
        ("request", "http://exquery.org/ns/request"),
        ("rest", "http://exquery.org/ns/restxq"),
        ("restxq", "http://exquery.org/ns/restxq"),
        ("xq", "http://www.w3.org/2012/xquery"),
    ],
    error_variables: Names(&[("http://www.w3.org/2005/xqt-errors", "map stack-trace")]),
    imports: Imports {
        by_namespace: true,
        markers: &[(".basex", "repo"), (".basexhome", "repo"), ("expath-pkg.xml", "")],
        built_in: &["java:", "http://www.w3.org/2005/xpath-functions"],
        ..W3C.imports
    },
    ..W3C
};
