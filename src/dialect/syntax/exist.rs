//! eXist-db 4 to 6, with the modules that their `conf.xml` switches on.

use super::Feature::*;
use super::{Imports, Names, Syntax, W3C};

const EXIST: &str = "http://exist.sourceforge.net/NS/exist";
const ERRORS: &str = "http://www.exist-db.org/xqt-errors/";

pub(super) const SYNTAX: Syntax = Syntax {
    engine: "eXist",
    features: &[
        UpdateStatements,
        AssignedEntries,
        BracedVariables,
        BareSequences,
        LooseProlog,
        LooseSpacing,
        DraftSpellings,
        LateVariableErrors,
        CatchParameters,
        OwnNames,
    ],
    families: &[(
        "http://exist-db.org/xquery/",
        "backups cache compression console contentextraction counter cqlparser datetime file \
         httpclient image jndi mail ngram process range repo request response scheduler session \
         sort sql system transform util validation xmldb xmldiff xslfo",
    )],
    prefixes: &[
        ("dbgr", "http://exist-db.org/debugger"),
        ("exerr", ERRORS),
        ("exist", EXIST),
        ("exrest", "http://exquery.org/ns/restxq/exist"),
        ("ft", "http://exist-db.org/xquery/lucene"),
        ("hc", "http://expath.org/ns/http-client"),
        ("http", "http://expath.org/ns/http-client"),
        ("inspect", "http://exist-db.org/xquery/inspection"),
        ("java", "http://exist.sourceforge.net/NS/exist/java-binding"),
        ("plogin", "http://exist-db.org/xquery/persistentlogin"),
        ("req", "http://exquery.org/ns/request"),
        ("rest", "http://exquery.org/ns/restxq"),
        ("simpleql", "http://exist-db.org/xquery/simple-ql"),
        ("sm", "http://exist-db.org/xquery/securitymanager"),
        ("xdt", "http://www.w3.org/2003/05/xpath-datatypes"),
        ("xqdm", "http://exist-db.org/xquery/xqdoc"),
        ("zip", "http://expath.org/ns/zip"),
    ],
    aliases: &[("http://www.w3.org/2003/05/xpath-datatypes", "http://www.w3.org/2001/XMLSchema")],
    inputs: Names(&[(EXIST, "context controller path prefix resource root")]),
    error_variables: Names(&[(ERRORS, "*")]),
    imports: Imports {
        follow_base_uri: false,
        by_namespace: true,
        stored: true,
        store_schemes: &["xmldb:exist:", "xmldb:"],
        store_root: "/db/",
        packages: Some("/db/apps/"),
        markers: &[("expath-pkg.xml", ""), ("repo.xml", "")],
        built_in: &[
            "java:",
            "resource:",
            "http://www.w3.org/2005/xpath-functions",
            "http://exist-db.org/xquery/kwic",
            "http://exist-db.org/xquery/testing",
            "http://www.json.org",
            "http://www.jsonp.org",
        ],
    },
    ..W3C
};
