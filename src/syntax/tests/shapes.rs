//! Texts that are hard to read, and the trees that they give.

use super::assert_outlines;

pub(super) const KEYWORDS_AS_NAMES: &[(&str, &str)] = &[
    ("div div div", "Arithmetic(Child::div Child::div)"),
    ("* * *", "Arithmetic(Child::* Child::*)"),
    ("if (if) then then else else", "If(Child::if Child::then Child::else)"),
    ("for $for in for return return", "Flwor(Child::for Child::return)"),
    ("element div {}", "Element[div](Sequence)"),
    ("element div 3", "Arithmetic(Child::element 3)"),
    ("declare union import", "Union(Child::declare Child::import)"),
    ("delete (: a (: b :) :) nodes node", "Delete(Child::node)"),
    ("insert node as as first into into", "Insert(Child::as Child::into)"),
    ("try {1} catch text | element {2}", "Try(1 2)"),
    ("count(count)", "count(Child::count)"),
];

pub(super) const SYMBOLS: &[(&str, &str)] = &[
    ("let $a := 1 return $a<b", "Flwor(1 Comparison($a Child::b))"),
    ("4 treat as item() + - 5", "Arithmetic(Treat(4) 5)"),
    ("4 cast as xs:int + 5", "Arithmetic(Cast(4) 5)"),
    ("a instance of empty-sequence() * 2", "Arithmetic(InstanceOf(Child::a) 2)"),
    ("a treat as function() as item()* | b", "Union(Treat(Child::a) Child::b)"),
    ("(/) * 5", "Arithmetic(Root 5)"),
    ("/ << /", "Comparison(Root Root)"),
    ("a-b - c", "Arithmetic(Child::a-b Child::c)"),
    ("map {.?a:b, *:c:1}", r#"Map(Lookup(ContextItem "a") Child::b Child::*:c 1)"#),
    ("f(?, ?*, ?1)", "f(Lookup(ContextItem) Lookup(ContextItem 1))"),
];

pub(super) const CONTEXTS: &[(&str, &str)] = &[
    ("rename node for $a as item() in b return $a as c", "Rename(Flwor(Child::b $a) Child::c)"),
    (
        "rename node function() as item() {a}() as b",
        "Rename(DynamicCall(InlineFunction(Child::a)) Child::b)",
    ),
    (
        "typeswitch (1) case a | item()+ return switch (2) case b * c return 3 default return 4 \
         case $d as map(xs:int, array(*)) return $d default return 5",
        "Typeswitch(1 Switch(2 Arithmetic(Child::b Child::c) 3 4) $d 5)",
    ),
    (
        "for tumbling window $w in 1 start $s when $s only end next $n when $n return $w",
        "Flwor(1 $s $n $w)",
    ),
    ("a ! local:drop(.)", "SimpleMap(Child::a drop(ContextItem))"),
    ("a transform with {delete node b}", "TransformWith(Child::a Delete(Child::b))"),
    (
        "let $f := %updating function($a) {} return updating $f(1)",
        "Flwor(InlineFunction(Sequence) DynamicCall($f 1))",
    ),
    ("(#xs:p (: #) {1}", "Extension(1)"),
];

pub(super) const TEXTS: &[(&str, &str)] = &[
    ("'a''b&lt;&#x41;\r\n\r'", r#""a'b<A\n\n""#),
    ("<a b='{{''\t&#9;{1}'> {2} (: <![CDATA[<]]></a>", r#"<a b="{' \t">" (: <"(1 2)"#),
    ("<a> <b/>&#32;</a>", r#"<a>" "(<b>)"#),
    ("declare boundary-space preserve; <a>\r\n</a>", r#"<a>"\n""#),
    ("<a><!--b--><?c d?></a>", r#"<a>(Comment("b") ProcessingInstruction("d"))"#),
    ("``[a&`{ ``[b]`` }`]]``", r#"StringConstructor("a&" StringConstructor("b") "]")"#),
];

#[test]
fn no_word_is_reserved() {
    assert_outlines(KEYWORDS_AS_NAMES);
}

#[test]
fn symbols_are_read_by_their_place() {
    assert_outlines(SYMBOLS);
}

#[test]
fn keywords_are_read_by_what_encloses_them() {
    assert_outlines(CONTEXTS);
}

#[test]
fn texts_are_decoded() {
    assert_outlines(TEXTS);
}

#[test]
fn abbreviations_are_spelt_out() {
    assert_outlines(&[
        ("//@a/..", "Path(Root DescendantOrSelf::Any Attribute::a Parent::Any)"),
        ("attribute(a)", "Attribute::Attribute"),
        ("1 => f(2) => (g)()", "DynamicCall(Child::g f(1 2))"),
        ("for $a in 1 group by $k := 2 return $k", "Flwor(1 2 $k)"),
    ]);
}

#[test]
fn parentheses_keep_predicates_off_the_axis() {
    assert_outlines(&[
        ("ancestor::a[1][2]", "Ancestor::a(1 2)"),
        ("(ancestor::a)[1][2]", "Filter(Ancestor::a 1 2)"),
    ]);
}

#[test]
fn operators_bind_by_precedence() {
    assert_outlines(&[(
        "1 or 2 and 3 = 4 || 5 to 6 + 7 * 8 | 9 except -10 ! 11",
        "Or(1 And(2 Comparison(3 Concat(4 Range(5 Arithmetic(6 Arithmetic(7 \
         Union(8 IntersectExcept(9 Unary(SimpleMap(10 11)))))))))))",
    )]);
}
