//! Texts that are refused.

use xindep::Verdict;

use crate::{check, library};

const DELETE: &str = "delete nodes //price";

#[track_caller]
fn error(query: &str, update: &str) -> String {
    check(&library(), query, update).expect_err(query).to_string()
}

#[test]
fn an_update_is_no_query() {
    for update in [
        DELETE,
        "if (//note) then () else delete nodes //price",
        "for $b in //book return (rename node $b as 'a', ())",
        "put(<a/>, 'a.xml')",
        "declare updating function local:f() { () }; local:f()",
        "declare updating function local:f() external; local:f()",
        "declare %updating function local:f($n) { $n/* ! local:f(.) }; local:f(/)",
        "declare variable $f external; invoke updating $f()",
    ] {
        assert!(error(update, DELETE).contains("this is an update"), "{update}");
    }
}

#[test]
fn a_query_is_no_update() {
    for query in [
        "//price",
        "1",
        "//typo",
        "copy $c := <a/> modify delete node $c/b return $c",
        "declare function local:f($n) { $n, $n/* ! local:f(.) }; local:f(/)",
        "try { //price } catch * { () }",
        "doc('a.xml')",
        "map { 1: //price }?1",
    ] {
        assert!(error("1", query).contains("this is a query"), "{query}");
    }
}

#[test]
fn a_vacuous_expression_is_both() {
    for text in ["()", "((), ())", "error()", "if (//price) then () else ()"] {
        assert_eq!(check(&library(), text, text).unwrap().verdict, Verdict::Independent, "{text}");
    }
}

#[test]
fn static_errors_have_their_codes_and_places() {
    for (query, expected) in [
        ("//book[$year]", "query:1:8: [XPST0008]"),
        ("(for $b in //book return 1), $b", "query:1:30: [XPST0008]"),
        ("declare function local:unused() { $x }; 1", "query:1:35: [XPST0008]"),
        ("//tei:title", "query:1:3: [XPST0081]"),
        ("db:open('a')", "query:1:1: [XPST0081]"),
        ("//book[", "[XPST0003]"),
        ("count(delete nodes //price)", "query:1:7: [XUST0001]"),
        ("let $x := delete nodes //price return 1", "query:1:11: [XUST0001]"),
    ] {
        let message = error(query, DELETE);
        assert!(message.contains(expected), "{message}");
    }
}
