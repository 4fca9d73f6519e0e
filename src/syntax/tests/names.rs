//! The namespaces that names end with, and the scopes of variables.

use super::{assert_outlines, load};

#[test]
fn the_default_namespace_is_for_elements_alone() {
    assert_outlines(&[(
        "declare default element namespace ' d  e '; a/@b/Q{}c/Q{ u }*",
        "Path(Child::{d e}a Attribute::b Child::c Child::{u}*)",
    )]);
}

#[test]
fn xmlns_covers_its_whole_constructor_and_no_more() {
    assert_outlines(&[(
        "<a b='{c, p:*}' p:d='' xmlns='u' xmlns:p='v'><e xmlns=''/>{f}</a>, g",
        "Sequence(<{u}a b= {v}d=>(Sequence(Child::{u}c Child::{v}*) <e> Child::{u}f) Child::g)",
    )]);
}

#[test]
fn literal_names_are_constant() {
    for (text, expected) in [
        ("rename node . as ' a '", "Rename[{d}a @a](ContextItem)"),
        ("rename node . as 'p:a'", "Rename[{u}a @{u}a](ContextItem)"),
        ("rename node . as xs:QName('a')", "Rename[{d}a @{d}a](ContextItem)"),
        ("rename node . as QName('v', 'q:a')", "Rename[{v}a @{v}a](ContextItem)"),
        ("rename node . as QName('', 'a')", "Rename[a @a](ContextItem)"),
        ("rename node . as 'q:a'", r#"Rename(ContextItem "q:a")"#),
        ("rename node . as local:QName('a')", r#"Rename(ContextItem QName("a"))"#),
        ("element {'a'} {1}", "Element[{d}a](1)"),
        ("element {'1'} {1}", r#"Element("1" 1)"#),
        ("attribute {'a'} {1}", "Attribute[a](1)"),
    ] {
        let prolog = "declare default element namespace 'd'; declare namespace p = 'u';";
        assert_outlines(&[(&format!("{prolog} {text}"), expected)]);
    }
}

#[test]
fn variables_are_found_in_their_scope() {
    for text in [
        "declare variable $a := $b; declare variable $b := 1; $a",
        "declare namespace p = 'u'; let $p:a := 1 return $Q{u}a",
        "try {1} catch * {$err:code}",
        "import module namespace m = 'm'; $m:a",
    ] {
        assert_eq!(load(text).err(), None, "{text}");
    }
}

#[test]
fn variables_are_not_found_outside_it() {
    for text in [
        "let $a := $a return 1",
        "(for $a in 1 return $a), $a",
        "try {$err:code} catch * {1}",
        "typeswitch (1) case $a as item() return 1 default return $a",
        "for sliding window $w in 1 start when $w end when 1 return 1",
        "declare function local:f($a) {1}; $a",
        "let $local:a := 1 return $a",
    ] {
        assert_eq!(load(text).unwrap_err().code, Some("XPST0008"), "{text}");
    }
}
