//! MarkLogic's `1.0-ml`, and the `0.9-ml` that it can import.

use super::Feature::*;
use super::{Imports, Names, Syntax, W3C};

pub(super) const SYNTAX: Syntax = Syntax {
    engine: "MarkLogic",
    versions: &["1.0-ml", "0.9-ml"],
    features: &[
        BracedVariables,
        LooseProlog,
        DraftSpellings,
        CatchElement,
        MoreNodeKinds,
        PropertyAxes,
        ServerKeywords,
        Statements,
        DraftProlog,
        OwnNames,
        ExportedOwnNames,
    ],
    families: &[
        ("http://marklogic.com/", "cntk cts xdmp xqe"),
        ("http://marklogic.com/xdmp/", "error json lock map math spell sql tde temporal"),
    ],
    prefixes: &[
        ("dav", "DAV:"),
        ("dbg", "http://marklogic.com/xdmp/debug"),
        ("dir", "http://marklogic.com/xdmp/directory"),
        ("geo", "http://marklogic.com/geospatial"),
        ("ort", "http://marklogic.com/onnxruntime"),
        ("prof", "http://marklogic.com/xdmp/profile"),
        ("prop", "http://marklogic.com/xdmp/property"),
        ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
        ("sc", "http://marklogic.com/xdmp/schema-components"),
        ("sec", "http://marklogic.com/xdmp/security"),
        ("sem", "http://marklogic.com/semantics"),
        ("xdt", "http://www.w3.org/2003/05/xpath-datatypes"),
        ("xqterr", "http://www.w3.org/2005/xqt-errors"),
    ],
    aliases: &[
        ("http://www.w3.org/2003/05/xpath-datatypes", "http://www.w3.org/2001/XMLSchema"),
        ("http://www.w3.org/2003/05/xpath-functions", "http://www.w3.org/2005/xpath-functions"),
    ],
    bound_by_calls: Names(&[("http://marklogic.com/cts", "*")]),
    item_types: Names(&[
        ("http://marklogic.com/cts", "*"),
        ("http://marklogic.com/semantics", "store triple"),
        ("http://marklogic.com/xdmp", "*"),
        ("http://marklogic.com/xdmp/json", "*"),
        ("http://marklogic.com/xdmp/map", "*"),
        ("http://marklogic.com/xdmp/math", "*"),
    ]),
    entities: include_str!("html-entities.txt"),
    imports: Imports {
        follow_base_uri: false,
        stored: true,
        built_in: &["/MarkLogic/", "MarkLogic/"],
        ..W3C.imports
    },
    ..W3C
};
