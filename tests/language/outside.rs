//! Other documents, external variables, the context item and unknown functions.

use crate::{check, conflicts, library, warnings};

const NO_PRICES: &str = "delete nodes //price";
const NO_AUTHORS: &str = "delete nodes //author";

#[track_caller]
fn warns(query: &str, update: &str, expected: &str) {
    let warnings = warnings(&check(&library(), query, update).unwrap());
    assert!(warnings.contains(expected), "{warnings}");
}

#[test]
fn another_document_may_be_this_one() {
    for source in ["doc('a.xml')", "collection('a.xml')", "collection()", "doc(string(//label))"] {
        assert!(conflicts(&library(), &format!("{source}//price"), NO_PRICES));
        assert!(conflicts(&library(), "//price", &format!("delete nodes {source}//price")));
        assert!(!conflicts(&library(), &format!("{source}//price"), NO_AUTHORS));
    }
}

#[test]
fn another_document_has_any_shape_unless_it_is_said_to_fit() {
    let update = "delete nodes doc('a.xml')//author";
    for query in [
        "doc('a.xml')//price",
        "declare variable $uri := 'a.xml'; collection($uri)//price",
        "declare function local:open($uri as xs:string) { doc($uri) }; local:open('a.xml')//price",
        "declare context item := doc('a.xml'); //price",
    ] {
        assert!(conflicts(&library(), query, update), "{query}");
        assert!(conflicts(&library().with_document("b.xml"), query, update), "{query}");
        warns(query, NO_AUTHORS, "--document 'a.xml'");
        let fitting = library().with_document("a.xml");
        assert!(!conflicts(&fitting, query, update), "{query}");
        assert_eq!(warnings(&check(&fitting, query, update).unwrap()), "");
    }
    let computed = "declare variable $name as xs:string external; doc($name || '.xml')//price";
    assert!(conflicts(
        &library().with_document("a.xml"),
        computed,
        "delete nodes collection()//author"
    ));
    assert!(!conflicts(
        &library().with_document("*"),
        computed,
        "delete nodes collection()//author"
    ));
}

#[test]
fn put_may_replace_what_is_read_from_a_file() {
    let (analyzer, put) = (library().with_document("*"), "put(<other/>, 'a.xml')");
    for query in [
        "doc('a.xml')/lib",
        "doc('a.xml')/other",
        "(function() { collection()/other }, ())[1]()",
        "doc-available('a.xml')",
        "unparsed-text('a.xml')",
        "json-doc('a.xml')?a",
    ] {
        assert!(conflicts(&analyzer, query, put), "{query}");
    }
    assert!(!conflicts(&analyzer, "//price", put));
}

#[test]
fn an_external_variable_may_hold_any_node() {
    let query = "declare variable $v external; //book[@year = $v]/title";
    assert!(conflicts(&library(), query, NO_PRICES));
    warns(query, NO_PRICES, "$v may hold any node");
    assert!(!conflicts(&library().with_atomic_externals(), query, NO_PRICES));
    assert!(conflicts(&library(), "//price", "declare variable $v external; delete nodes $v"));
}

#[test]
fn its_type_says_which() {
    for (declared, body, minds_prices) in [
        ("xs:string*", "//book[@year = $v]/title", false),
        ("xs:integer", "//book/*[$v]/self::sec/title", true),
        ("xs:string", "//book/*[$v]/self::sec/title", false),
        ("map(xs:string, array(xs:string))", "//book[@year = $v?a?1]/title", false),
        ("array(xs:integer)", "//book/*[$v?1]/self::sec/title", true),
        ("map(*)", "$v?a", true),
        ("element(book)", "$v", true),
        ("element(author)", "$v", false),
        ("element(author)", "$v/../price", true),
        ("attribute()", "string($v)", false),
        ("namespace-node()", "$v ! name()", false),
        ("function(*)", "$v()", true),
        ("function(*)", "$v(1)", true),
        ("function(item(), item()) as xs:string", "$v(1, 2)", true),
    ] {
        let query = format!("declare variable $v as {declared} external; {body}");
        assert_eq!(conflicts(&library(), &query, NO_PRICES), minds_prices, "{query}");
    }
    let query =
        "declare variable $v as namespace-node() external; let $p := //price return $v ! $p";
    assert!(conflicts(&library(), query, NO_PRICES));
}

#[test]
fn a_default_counts_too() {
    let query = "declare variable $v external := //price; $v";
    assert!(conflicts(&library().with_atomic_externals(), query, NO_PRICES));
}

#[test]
fn a_declared_context_item_takes_the_place_of_the_document() {
    for (query, minds_prices) in [
        ("declare context item external; lib/shelf/book/price", true),
        ("declare context item as document-node() external; //title", false),
        ("declare context item as element(book) external; price", true),
        ("declare context item as element(book) external; /lib/shelf/book/price", true),
        ("declare context item as element(journal) external; *", false),
        ("declare context item as xs:string external; .", false),
        ("declare context item := <price/>; .", false),
        ("declare context item := doc('a.xml'); //price", true),
    ] {
        assert_eq!(conflicts(&library(), query, NO_PRICES), minds_prices, "{query}");
    }
}

#[test]
fn what_is_unknown_may_read_and_change_anything() {
    for (text, warning) in [
        ("Q{urn:x}f(1)", "Q{urn:x}f#1"),
        ("string-lenght('a')", "did you mean string-length?"),
        ("count(1, 2)", "number of its arguments"),
        ("declare function local:f() external; local:f()", "local:f#0"),
        ("for-each(1, Q{urn:x}f#1)", "Q{urn:x}f#1"),
        ("(Q{urn:x}f#2, ())[1](1, 2)", "Q{urn:x}f#2"),
        ("function-lookup(xs:QName('fn:true'), 0)()", "name#arity"),
        ("transform(map {})?output", "transform#1"),
        ("load-xquery-module('urn:m')?variables?*", "import module"),
        ("(# Q{urn:x}p #) {}", "the pragma Q{urn:x}p"),
    ] {
        assert!(conflicts(&library(), text, NO_PRICES), "{text}");
        assert!(conflicts(&library(), "count(/lib)", text), "{text}");
        warns(text, NO_PRICES, warning);
        warns("1", text, warning);
    }
}

#[test]
fn an_unknown_call_may_have_effects_wherever_it_stands() {
    for update in [
        "let $_ := Q{urn:x}delete(//price) return ()",
        "let $_ := Q{urn:x}delete(//price) return 'done'",
        "if (Q{urn:x}delete(//price)) then delete nodes //author else ()",
        "declare variable $f external; invoke updating $f()",
    ] {
        assert!(conflicts(&library(), "//price", update), "{update}");
    }
}

#[test]
fn revalidation_may_change_anything() {
    let update = |mode| format!("declare revalidation {mode}; {NO_AUTHORS}");
    assert!(conflicts(&library(), "//@year", &update("strict")));
    warns("//@year", &update("lax"), "declare revalidation skip");
    assert!(!conflicts(&library(), "//@year", &update("skip")));
}

#[test]
fn the_description_of_an_error_may_show_anything() {
    let query = "try { xs:integer((//title)[1]) } catch * { $err:description }";
    assert!(conflicts(&library(), query, NO_PRICES));
    warns(query, NO_PRICES, "$err:description");
}
