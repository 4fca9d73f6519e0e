//! What engines add: each construct has the tree of a W3C text, in which `s:` is [`ns::SYNTAX`].

use itertools::Itertools;

use super::{load, load_in, outline};
use crate::dialect::Dialect::{self, Basex, Exist, Marklogic, W3c};
use crate::syntax::ast::{
    Argument, ExprKind, ItemType, Literal, MAX_DEPTH, Module, SequenceType, ns,
};
use crate::syntax::{Expression, parse_evaluated};

pub(super) const BASEX: &[(&str, &str)] = &[
    ("db:get('a')", "Q{http://basex.org/modules/db}get('a')"),
    ("if (a) then b", "if (a) then b else ()"),
    ("if (a) then if (b) then c else d", "if (a) then (if (b) then c else d) else ()"),
    (
        "if (a) then for $b in c return if (d) then e else f else g, if (h) then i",
        "if (a) then (for $b in c return if (d) then e else f) else g, if (h) then i else ()",
    ),
    ("if (a) { b, c } else if (d) { } else { e }", "if (a) then (b, c) else if (d) then () else e"),
    ("a or b ?? c !! d", "if (a or b) then c else d"),
    ("a ?: b", "let $s:held := a return if (exists($s:held)) then $s:held else b"),
    ("a otherwise b = c", "(let $s:held := a return if (exists($s:held)) then $s:held else b) = c"),
    (
        "a update { delete node b }",
        "for $s:held in a return $s:held transform with { delete node b }",
    ),
    ("a update delete node b", "for $s:held in a return $s:held transform with { delete node b }"),
    ("a | (b update { })", "a | (for $s:held in b return $s:held transform with { })"),
    ("replace nodes a with b, rename nodes a as b", "replace node a with b, rename node a as b"),
    ("map { a := 1 }, { b: { } }", "map { a : 1 }, map { b : map { } }"),
    ("{ a, 1: b }", "map:merge((a, map { 1: b }))"),
    ("`a{{``{ b }c`", "``[a{``{ b }`c]``"),
    ("0x1F + 0b11 × 1_000 ÷ 2", "31 + 3 * 1000 div 2"),
    ("#a, #xs:a", "QName('', 'a'), xs:QName('xs:a')"),
    ("element #a { }, attribute 'b' { }", "element a { }, attribute b { }"),
    ("for $k in a return .?$k?'b'", "for $k in a return .?($k)?b"),
    ("fn($a) { $a }", "function($a) { $a }"),
    ("fn { ., a[.], name() }", "function($s:focus) { $s:focus, $s:focus/a[.], name($s:focus) }"),
    ("a -> b/c", "let $s:focus := a return ($s:focus/b)/c"),
    ("a -> id(.)", "let $s:focus := a return ($s:focus, '') ! id($s:focus)"),
    ("a =!> count()", "for $s:held in a return count($s:held)"),
    ("a => fn($b) { $b }()", "function($b) { $b }(a)"),
    (". =?> b(1)", "for $s:held in . return $s:held?b($s:held, 1)"),
    ("for $f in a return non-deterministic $f()", "for $f in a return $f()"),
    ("a +:= b", "map:merge((a, b, map { }))"),
    ("function($a as function() as item()*?) { $a }", "function($a) { $a }"),
    ("updating function() { }()", "invoke updating function() { }()"),
    ("a is-not b", "a << b"),
    (
        "for member $m in a return $m",
        "for $s:held in a, $s:key in 1 to array:size($s:held) let $m := $s:held?($s:key) return $m",
    ),
    (
        "for key $k value $v in a return $v",
        "for $s:held in a, $s:key in map:keys($s:held) let $k := $s:key, $v := $s:held?($s:key) return $v",
    ),
    (
        "let $($a, $b) := c return $b",
        "let $s:held := c, $a := $s:held[1], $b := subsequence($s:held, 2) return $b",
    ),
    (
        "let ${ $a } := c, $[$b] := d return $a",
        "let $s:held := c, $a := $s:held?a, $s:held := d, $b := $s:held?1 return $a",
    ),
    (
        "for $a in b while c return $a",
        "for $a in b count $s:count where s:opaque-test(($s:count, boolean(c))) return $a",
    ),
    (
        "for tumbling window $w in a end return $w",
        "for tumbling window $w in a start when true() end when true() return $w",
    ),
    (
        "switch () { case a, b return c default return if (d) then e }",
        "switch (true()) case (a, b) return c default return if (d) then e else ()",
    ),
    (
        "typeswitch (a) { case text() return b default return c }",
        "typeswitch (a) case text() return b default return c",
    ),
    ("try { a } catch * { b } finally { c }", "(try { a } catch * { b }), c"),
    (
        "a[b contains text 'c' ftand ('d' ftor { e } all) using stemming]",
        "a[s:contains-text(b, e)]",
    ),
    (
        "a contains text 'b c' all words distance at most 1 + 1 words ordered and d",
        "s:contains-text(a, 1 + 1) and d",
    ),
    ("a contains text 'b' using stop words at 'c'", "s:contains-text(a, unparsed-text('c'))"),
    (
        "for $a score $b in c let score $d := e return $b",
        "for $a in c let $b := s:score($a), $d := s:score(e) return $b",
    ),
    ("declare ft-option using stemming; declare %private type t as enum(';'); 1", "1"),
    ("a instance of record(b as xs:string, c?)", "s:opaque-test(a)"),
    ("a instance of array((xs:string | xs:integer))", "s:opaque-test(a)"),
    ("a instance of local:named", "s:opaque-test(a)"),
    ("a instance of fn($b as item()) as item()", "s:opaque-test(a)"),
    ("a cast as enum('b')", "a cast as xs:anyAtomicType"),
    (
        "element(a | b)[1], @(a | b), attribute(*:a)",
        "node()[s:opaque-test(.)][1], @node()[s:opaque-test(.)], @node()[s:opaque-test(.)]",
    ),
    ("following-or-self::a[1]", "((. | following::node())/self::a)[1]"),
    (
        "let $a as record(*) := b return $a",
        "let $a := (let $s:held := b return if (s:opaque-test($s:held)) then $s:held else ($s:held, data($s:held), map { s:input(): data($s:held?*) })) return $a",
    ),
];

pub(super) const EXIST: &[(&str, &str)] = &[
    ("update insert <a/> into b", "s:update-insert-into(<a/>, b)"),
    (
        "update insert a preceding b, update insert a following b",
        "s:update-insert-preceding(a, b), s:update-insert-following(a, b)",
    ),
    ("if (a) then update delete b else ()", "if (a) then s:update-delete(b) else ()"),
    (
        "update replace a with b, update value a, b with c",
        "s:update-replace(a, b), s:update-value((a, b), c)",
    ),
    ("update rename a as 'b'", "s:update-rename(a, 'b')"),
    ("declare function local:f() { $none }; 1", "1"),
    ("$exist:path", "s:input()"),
    ("a instance of map()", "s:opaque-test(a)"),
    ("map { 1 := 2, 3 : = 4 }", "map { 1 : 2, 3 : 4 }"),
    ("(1to 2) > = <a b='1'c='2'/>", "(1 to 2) >= <a b='1' c='2'/>"),
    ("declare variable $a { 1 }; declare namespace b = 'b'; b:c", "Q{b}c"),
    ("declare variable $a := 1, 2;", "()"),
    (
        "try { a } catch * ($b, $c) { $c }",
        "try { a } catch * { let $b := $err:code, $c := $err:description return $c }",
    ),
];

pub(super) const MARKLOGIC: &[(&str, &str)] = &[
    (
        "try { a } catch ($e) { $e }",
        "try { a } catch * { let $e := s:caught($err:code) return $e }",
    ),
    ("declare private variable $a := 1; <a>&nbsp;{ '&euro;' }</a>", "<a>&#160;{ '€' }</a>"),
    ("binary { a }, null-node { }", "s:binary-node(a), s:json-node(())"),
    ("object-node { 'a': array-node { 1, 2 } }", "s:json-node(('a', s:json-node((1, 2))))"),
    ("a/object-node(), text('b')", "a/node()[s:opaque-test(.)], node()[s:opaque-test(.)]"),
    ("a instance of binary(), a instance of map:map", "s:opaque-test(a), s:opaque-test(a)"),
    ("a/property::b", "a/s:properties(.)[s:opaque-test(.)]"),
    ("a/namespace::*", "a/s:namespaces(.)[s:opaque-test(.)]"),
    ("validate as xs:string { a }, validate full { a }", "validate { a }, validate { a }"),
    ("xquery version '3.0'; declare %local:a() variable $a := 1; 1", "1"),
    ("define variable $a { 1 } 'a&b&amp;'", "'a&amp;b&amp;'"),
    (
        "cts:walk(a, b, $cts:node), 1",
        "declare namespace c = 'http://marklogic.com/cts'; declare variable $c:node external; c:walk(a, b, $c:node), 1",
    ),
    ("import stylesheet at 'a.xsl'; 1;", "1"),
    (
        "typeswitch (a) case $b as binary() return $b case text() return c default return d",
        "let $s:held := a return (if (s:opaque-test($s:held)) then let $b := $s:held return $b else (), if (s:opaque-test($s:held)) then typeswitch ($s:held) case text() return c default return d else ())",
    ),
    (
        "default element namespace = 'u' declare namespace b = 'b' define variable $a { 1 } define function local:f() as empty() { } a/b:c",
        "Q{u}a/Q{b}c",
    ),
];

fn body(dialect: Dialect, text: &str) -> String {
    let program = load_in(dialect, text).unwrap_or_else(|error| panic!("{text}: {error}"));
    outline(program.root.body.as_ref().unwrap())
}

#[test]
fn each_construct_has_its_tree_and_is_not_the_w3cs() {
    let mut wrong = Vec::new();
    for (dialect, cases) in [(Basex, BASEX), (Exist, EXIST), (Marklogic, MARKLOGIC)] {
        for (text, meaning) in cases {
            let found = body(dialect, text);
            let expected = body(W3c, &format!("declare namespace s = '{}'; {meaning}", ns::SYNTAX));
            let help = load(text).err().and_then(|error| error.help.clone());
            let names_dialect =
                help.is_some_and(|help| help.contains(&format!("`--dialect {dialect}`")));
            let is_also_standard = text.ends_with("local:named");
            if found != expected || names_dialect == is_also_standard {
                wrong.push(format!(
                    "{text}\n  {found}\n  {expected}\n  {:?}",
                    load(text).err().map(|it| it.to_string())
                ));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn the_engines_keywords_stay_names() {
    let text = "update/value/member/key[score]/otherwise/while/fn/binary/define/module/contains/text, \
        private, record, object-node, update div update, for $key in key return $key/following";
    let others = [
        super::shapes::CONTEXTS,
        super::shapes::KEYWORDS_AS_NAMES,
        super::shapes::SYMBOLS,
        super::shapes::TEXTS,
    ]
    .concat();
    for text in others.iter().map(|&(text, _)| text).chain([text]).filter(|it| {
        !it.contains("transform with") && !it.contains("case a |") && !it.contains(" of a")
    }) {
        for dialect in [Basex, Exist, Marklogic] {
            assert_eq!(body(dialect, text), body(W3c, text), "{dialect}: {text}");
        }
    }
}

#[test]
fn errors_name_the_dialects_that_would_not_give_them() {
    let texts = [
        (W3c, "update delete //a"),
        (W3c, "request:method()"),
        (W3c, "declare variable $a := 1; declare namespace b = 'b'; $a"),
        (W3c, "xdmp:log(1),\n$undeclared"),
        (Exist, "//a ?: 1"),
        (Basex, "<a>&nbsp;</a>"),
        (Basex, "a | b update { }"),
        (Basex, "f(a := 1, 2)"),
        (Basex, "a contains text ('b'"),
        (Basex, "`a } b`"),
        (Basex, "declare default element namespace '##any'; a"),
        (Marklogic, "'&nosuch;'"),
        (Marklogic, "declare variable $a := 1; $a; $a"),
    ];
    let error =
        |&(dialect, text)| format!("{dialect}: {text}\n  {}", load_in(dialect, text).unwrap_err());
    insta::assert_snapshot!(texts.iter().map(error).join("\n"));
}

#[test]
fn a_version_selects_its_dialect_and_statements_have_their_own_prologs() {
    let text = "xquery version '1.0-ml'; declare namespace a = 'one'; a:b, map:map();
        xquery version '1.0-ml'; declare namespace a = 'two'; a:b; 3";
    let expression = Expression::parse(text).unwrap();
    assert_eq!(expression.dialect(), Marklogic);
    let later = expression.later_statements().iter();
    let later = later.map(|it| outline(it.module().body.as_ref().unwrap())).collect_vec();
    assert_eq!(later, ["Child::{two}b", "3"]);
    assert_eq!(Expression::parse("xquery version '3.1'; 1").unwrap().dialect(), W3c);
}

#[test]
fn a_prolog_may_lack_its_semicolons_only_without_a_version() {
    let text = "declare namespace a = 'u' a:b";
    assert_eq!(body(Marklogic, text), "Child::{u}b");
    assert!(load(&format!("xquery version '1.0-ml'; {text}")).is_err());
    assert_eq!(load(text).unwrap_err().help, None);
}

#[test]
fn declarations_keep_annotations_defaults_and_keywords() {
    let text = "declare %rest:path('/a', 1) %local:b(true(), -1) function f($a, $b := 2) { $a };
        f(1, b := 3), f(1), f()";
    let root = load_in(Basex, text).unwrap().root;
    let declared = &root.prolog.functions[0];
    let values = [Literal::String("/a".to_owned()), Literal::Integer("1".to_owned())];
    assert_eq!(declared.function.annotations[0].values, values);
    assert_eq!(outline(declared.function.parameters[1].default.as_ref().unwrap()), "2");
    let mut calls = Vec::new();
    root.body.as_ref().unwrap().for_each_child(|call| {
        let ExprKind::Call { name, arguments } = &call.kind else { return };
        calls.push((
            name.key() == declared.name.key(),
            matches!(arguments[..], [_, Argument::Keyword(..)]),
        ));
    });
    assert_eq!(calls, [(true, true), (true, false), (false, false)]);
}

#[test]
fn an_engines_item_types_atomize_nothing() {
    let text =
        "declare function local:f($a as map:map, $b as object-node()?, $c as xs:string) { 1 };";
    let root = load_in(Marklogic, text).unwrap().root;
    let items = root.prolog.functions[0].function.parameters.iter().map(|it| match &it.declared {
        Some(SequenceType::Of(item, _)) => &**item,
        _ => panic!("{it:?}"),
    });
    assert!(matches!(
        items.collect_vec()[..],
        [ItemType::Item, ItemType::Node(_), ItemType::Atomic(_)]
    ));
}

#[test]
fn an_evaluated_text_inherits_only_if_asked() {
    let module = |text| load_in(Exist, text).unwrap().root;
    let evaluated = |text, from: &Module, inherits| {
        parse_evaluated(text, from, inherits)
            .ok()
            .map(|it| outline(it.module().body.as_ref().unwrap()))
    };
    let from = module("declare default element namespace 'u'; util:eval('a')");
    assert_eq!(evaluated("$local/a", &from, true).unwrap(), "Path($local Child::{u}a)");
    assert_eq!(evaluated("update delete a", &from, false).unwrap(), "update-delete(Child::a)");
    assert_eq!(evaluated("$local", &from, false), None);
    assert_eq!(evaluated("a", &module("<b xmlns='u'>{ util:eval('a') }</b>"), true), None);
}

#[test]
fn the_engines_nesting_is_bounded_too() {
    for (opening, closing) in [
        ("if (1) then ", ""),
        ("1 ?: ", ""),
        ("fn {", "}"),
        ("", " -> 1"),
        ("", " otherwise 1"),
        ("", " update { }"),
    ] {
        let text = |times| [&*opening.repeat(times), "1", &closing.repeat(times)].concat();
        assert!(load_in(Basex, &text(MAX_DEPTH / 4)).is_ok(), "{opening}{closing}");
        let code = load_in(Basex, &text(100_000)).err().and_then(|error| error.code);
        assert_eq!(code, Some("XPDY0130"), "{opening}{closing}");
    }
}
