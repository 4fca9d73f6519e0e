//! Stores, function tables and surveys, through the library.

use std::sync::atomic::{AtomicUsize, Ordering};

use xindep::{Analyzer, Dialect, Expression, Footprint, Functions, Schema, Verdict};

use crate::{check, conflicts, library, warnings};

fn engine(dialect: Dialect) -> Analyzer {
    Analyzer::new(Schema::any()).with_dialect(dialect)
}

#[track_caller]
fn may_conflict(analyzer: &Analyzer, query: &str, update: &str) -> bool {
    let [query, update] =
        [query, update].map(|text| Expression::parse_in(analyzer.dialect(), text).unwrap());
    analyzer.check(&query, &update).unwrap().verdict == Verdict::MayConflict
}

fn footprint(analyzer: &Analyzer, text: &str) -> Footprint {
    let entry = Expression::parse_in(analyzer.dialect(), text).unwrap();
    analyzer.survey(&[entry], &|_| ()).footprint(0).unwrap().clone()
}

fn written(footprint: &Footprint) -> Vec<&str> {
    let mut addresses: Vec<&str> = footprint.writes.iter().map(|write| &*write.address).collect();
    addresses.dedup();
    addresses
}

#[test]
fn an_address_is_followed_through_the_text() {
    let analyzer = engine(Dialect::Basex);
    let prolog =
        "declare variable $n as xs:integer external; declare variable $s as xs:string external;
        declare variable $conf := map { 'db': map { 'main': 'shop' } };
        declare function local:open($name as xs:string) { db:open($name) };";
    let cases: [(&str, &[&str]); 8] = [
        ("local:open($conf?db?main)", &["shop/*"]),
        ("db:open('shop', 'old/' || $n || '.xml')", &["shop/old/*.xml"]),
        ("db:open('shop', 'old/' || $s)", &["shop/*"]),
        ("db:open($s || '-copy')", &["*-copy/*"]),
        ("db:open('a' || (if ($n) then 'b' else 'c'))", &["ab/*", "ac/*"]),
        ("db:open('a' || (if ($n) then 'b' else ()))", &["a/*", "ab/*"]),
        ("for $name in ('a', 'b') return db:open(concat($name, 1))", &["a1/*", "b1/*"]),
        ("db:open('shop', string-join(('a', 'b'), '/'))", &["shop/a/b/*"]),
    ];
    for (text, addresses) in cases {
        assert_eq!(footprint(&analyzer, &format!("{prolog} {text}")).reads, addresses, "{text}");
    }
}

#[test]
fn a_string_that_is_not_sure_is_not_taken_for_a_literal() {
    let analyzer = engine(Dialect::Basex);
    for name in
        ["'a' || tail('x') || 'b'", "'' || ('a', 'b')", "string-join(reverse(('b', 'a')), '')"]
    {
        assert!(may_conflict(&analyzer, &format!("db:open({name})"), "db:drop('ab')"), "{name}");
    }
}

#[test]
fn inside_try_it_counts_whether_a_document_is_there() {
    let analyzer = library().with_dialect(Dialect::Basex).with_document("lib");
    let (query, update) = ("count(doc('lib/n.xml')//price)", "db:add('lib', <lib/>, 'n.xml')");
    assert!(!may_conflict(&analyzer, query, update));
    assert!(may_conflict(&analyzer, &format!("try {{ {query} }} catch * {{ 'missing' }}"), update));
}

#[test]
fn a_text_past_the_budget_is_judged_by_its_stores() {
    let analyzer = library().with_dialect(Dialect::Basex).with_document("lib").with_budget(40_000);
    let long = (1..50).map(|n| format!("<t>{{ count(db:open('lib')//book[{n}]/title) }}</t>"));
    let long = long.collect::<Vec<_>>().join(", ");
    assert!(may_conflict(&analyzer, &long, "delete nodes db:open('lib')//price"));
    assert!(!may_conflict(&analyzer, &long, "delete nodes db:open('other')//title"));

    let update =
        format!("insert nodes ({long}) into db:open('lib')//shelf, db:add('log', <a/>, 'a.xml')");
    assert_eq!(written(&footprint(&analyzer, &update)), ["lib/*", "log/a.xml"]);
    for query in ["db:open('lib')//price", "db:open('lib')//shelf/t", "db:open('log')/b"] {
        assert!(may_conflict(&analyzer, query, &update), "{query}");
    }
    assert!(!may_conflict(&analyzer, "db:open('other')//t", &update));
}

#[test]
fn each_large_text_of_a_survey_keeps_its_own_stores() {
    let analyzer = engine(Dialect::Basex).with_budget(40_000);
    // Every third is small, and there are enough of them for several threads.
    let entry = |n: usize| {
        let parts = 0..if n.is_multiple_of(3) { 1 } else { 50 };
        let parts: String = parts.map(|at| format!("<t>{{ db:open('d{n}')/a{at} }}</t>")).collect();
        let text = format!(
            "let $r := <r>{parts}</r> return (update:output($r), insert node $r into db:open('d{}')/*)",
            n + 1
        );
        Expression::parse_in(Dialect::Basex, text).unwrap()
    };
    let entries: Vec<Expression> = (0..40).map(entry).collect();
    let steps = AtomicUsize::new(0);
    let survey = analyzer.survey(&entries, &|more| _ = steps.fetch_add(more, Ordering::Relaxed));
    assert_eq!(steps.into_inner(), 2 * entries.len());
    for n in 0..entries.len() {
        let footprint = survey.footprint(n).unwrap();
        assert_eq!(written(footprint), [format!("d{}/*", n + 1)]);
        let is_outlined = footprint.warnings.iter().any(|it| it.message.contains("operations"));
        assert_eq!(is_outlined, !n.is_multiple_of(3), "{n}");
    }
    let verdict = |reader, writer| survey.outcome(reader, writer).unwrap().unwrap().verdict;
    assert_eq!([verdict(17, 16), verdict(17, 34)], [Verdict::MayConflict, Verdict::Independent]);
}

#[test]
fn an_unused_global_is_judged_with_bounds_of_its_own() {
    let evaluated = |n| format!("xquery:eval('{n}')");
    let unused = (0..70).map(|n| format!("declare variable $v{n} := {};", evaluated(n)));
    let (unused, used) = (unused.collect::<String>(), (0..64).map(evaluated).collect::<Vec<_>>());
    let text = format!("{unused} {}, db:open('shop')/a", used.join(", "));
    let (analyzer, update) = (engine(Dialect::Basex), "delete nodes db:open('other')/a");
    assert!(!may_conflict(&analyzer, &text, update));
    let unknown = format!("declare variable $u := Q{{urn:u}}f(); {text}");
    assert!(may_conflict(&analyzer, &unknown, update));
}

#[test]
fn a_context_item_that_nothing_uses_has_its_effects() {
    let query = "doc('/db/shop/a.xml')//a";
    let declaring = |value: &str| format!("declare context item {value}; ()");
    for &dialect in Dialect::ALL {
        let conflicts = |value| may_conflict(&engine(dialect), query, &declaring(value));
        let values = [":= Q{urn:u}f()", "external := Q{urn:u}f()", ":= <a/>"];
        assert_eq!(values.map(conflicts), [true, true, false], "{dialect}");
    }
    let removal = declaring(":= xmldb:remove('/db/shop')");
    for update in [format!("util:eval(\"{removal}\")"), removal] {
        assert!(may_conflict(&engine(Dialect::Exist), query, &update), "{update}");
    }
}

#[test]
fn an_evaluated_text_has_its_own_prolog_and_its_callers() {
    let (base, global) =
        ("declare base-uri '/db/shop/';", "declare variable $v := doc('/db/shop/a.xml');");
    for (outer, inner) in [
        ("", "declare base-uri '/db/shop/'; doc('a.xml')/r/a"),
        (base, "doc('a.xml')/r/a"),
        (base, "declare variable $x := 1; doc('a.xml')/r/a"),
        (global, "declare variable $x := 1; $v/r/a"),
        (global, "declare function local:g() { $v/r/a }; local:g()"),
    ] {
        let query = format!("{outer} util:eval(\"{inner}\")");
        let conflicts = |name| {
            let update = format!("update delete doc('/db/shop/a.xml')/r/{name}");
            may_conflict(&engine(Dialect::Exist), &query, &update)
        };
        assert_eq!(["a", "b"].map(conflicts), [true, false], "{query}");
    }
    let (query, update) = ("xdmp:value('1; doc(\"/d.xml\")/a')", "xdmp:document-delete('/d.xml')");
    assert!(may_conflict(&engine(Dialect::Marklogic), query, update));
}

#[test]
fn each_statement_evaluates_a_text_with_its_own_namespaces() {
    let statement =
        |uri| format!("declare namespace p = '{uri}'; xdmp:value('doc(\"/d.xml\")/p:x/@k')");
    let query = format!("{}; {}", statement("a"), statement("b"));
    let conflicts = |uri| {
        let update =
            format!("declare namespace p = '{uri}'; xdmp:node-delete(doc('/d.xml')/p:x/@k)");
        may_conflict(&engine(Dialect::Marklogic), &query, &update)
    };
    assert_eq!(["a", "b", "c"].map(conflicts), [true, true, false]);
}

#[test]
fn a_reason_names_the_store() {
    let analyzer = library().with_dialect(Dialect::Basex).with_document("lib");
    let [query, update] = ["count(db:open('lib')//price)", "db:delete('lib', 'a.xml')"]
        .map(|text| Expression::parse_in(Dialect::Basex, text).unwrap());
    let reason = analyzer.check(&query, &update).unwrap().reason.unwrap().to_string();
    assert!(reason.starts_with("at doc(lib/*).lib.shelf.book.price,"), "{reason}");
    assert!(reason.contains("at doc(lib/a.xml), it may be removed"), "{reason}");
}

#[test]
fn each_store_has_its_own_schema() {
    let flat = Schema::options()
        .root("r")
        .parse("<!ELEMENT r (a, b)><!ELEMENT a EMPTY><!ELEMENT b EMPTY>");
    let analyzer = engine(Dialect::Exist).with_store("/db/flat", flat.unwrap());
    let conflicts = |address: &str| {
        let nodes = format!("collection('{address}')");
        may_conflict(&analyzer, &format!("{nodes}//a"), &format!("update delete {nodes}//b"))
    };
    assert_eq!(
        ["/db/flat", "/db/flat/x", "/db/other", "/db"].map(conflicts),
        [false, false, true, true]
    );
}

#[test]
fn two_uris_are_two_documents_only_if_both_are_declared() {
    let analyzer = Analyzer::new(Schema::any()).with_store("a.xml", Schema::any());
    let update = "delete nodes doc('./a.xml')//x";
    assert!(conflicts(&analyzer, "doc('b.xml')//x", update));
    let analyzer = analyzer.with_store("b.xml", Schema::any());
    assert!(!conflicts(&analyzer, "doc('b.xml')//x", update));
    for query in ["doc('a.xml')//x", "//x", "doc('file:///a.xml')//x"] {
        assert!(conflicts(&analyzer, query, update), "{query}");
    }
    assert!(conflicts(&analyzer, "doc('b.xml')//x", "put(<x/>, 'c.xml')"));
}

#[test]
fn a_project_can_say_what_the_text_does_not() {
    let query = "declare variable $local:root := system:get-module-load-path();
        doc($local:root || '/users/' || request:get-parameter('id', '') || '.xml')";
    let analyzer = engine(Dialect::Exist);
    let open = footprint(&analyzer, query).open_addresses;
    assert_eq!(open[0].variable.as_deref(), Some("local:root"));
    let analyzer = analyzer.with_variable("local:root", "/db/app").with_plain_segments();
    let footprint = footprint(&analyzer, query);
    assert!(footprint.reads.contains(&"/db/app/users/*.xml".to_owned()), "{:?}", footprint.reads);
    assert!(footprint.open_addresses.is_empty());
}

#[test]
fn an_effect_counts_wherever_it_stands() {
    let analyzer = engine(Dialect::Exist);
    let write = "xmldb:remove('/db/a', 'x.xml')";
    let texts = [
        format!("declare variable $unused := {write}; 1"),
        format!("let $unused := {write} return 1"),
        format!("(1, 2)[{write}]"),
        format!("declare function local:f($unused) {{ 1 }}; local:f({write})"),
        format!(
            "declare function local:f($n) {{ if ($n) then local:f($n - 1) else {write} }}; local:f(2)"
        ),
        format!("let $m := map {{ 'f': function() {{ {write} }} }} let $unused := $m?f() return 1"),
        format!("try {{ error() }} catch * {{ let $unused := {write} return 1 }}"),
        format!("util:eval(\"{write}\")"),
    ];
    for text in texts {
        assert_eq!(written(&footprint(&analyzer, &text)), ["/db/a/x.xml"], "{text}");
    }
}

#[test]
fn a_write_in_shared_code_depends_on_the_conditions_of_its_callers() {
    let first = "declare function local:f($n) { if ($n) then local:f($n - 1) else xmldb:remove('/db/a', 'x.xml') };
        let $unused := if (doc('/db/b/y.xml')/flag) then local:f(1) else () return 1";
    let commute = |second: &str| {
        let [first, second] =
            [first, second].map(|it| Expression::parse_in(Dialect::Exist, it).unwrap());
        engine(Dialect::Exist).commute(&first, &second).unwrap().verdict
    };
    assert_eq!(commute("xmldb:remove('/db/b', 'y.xml')"), Verdict::MayConflict);
    assert_eq!(commute("xmldb:remove('/db/b', 'z.xml')"), Verdict::Independent);
}

#[test]
fn a_copy_of_a_store_depends_on_what_has_no_children() {
    let pairs = [
        (Dialect::Basex, ["db:copy('lib', 'new')", "db:store('lib', 'n', 'b')"]),
        (
            Dialect::Exist,
            ["xmldb:copy('/db/log', '/db/lib')", "xmldb:create-collection('/db/log', 'n')"],
        ),
    ];
    for (dialect, texts) in pairs {
        let [first, second] = texts.map(|text| Expression::parse_in(dialect, text).unwrap());
        assert_eq!(engine(dialect).commute(&first, &second).unwrap().verdict, Verdict::MayConflict);
    }
}

#[test]
fn a_text_that_evaluates_itself_is_unknown() {
    let text = "let $q := 'util:eval($q)' return util:eval($q)";
    let footprint = footprint(&engine(Dialect::Exist), text);
    assert_eq!(footprint.unknown[0].function, "util:eval#1");
    assert!(footprint.writes.iter().all(|write| write.assumed) && written(&footprint) == ["*"]);
}

#[test]
fn with_no_option_an_engines_text_is_not_given_the_w3cs_meaning() {
    let analyzer = library();
    let mutating = "xquery version '1.0-ml'; let $m := map:entry('n', 0)
        let $put := map:put($m, 'n', count(/lib/shelf/book/price)) return map:get($m, 'n')";
    let sharing = "let $w := <w>{ /lib/shelf/book/title }</w> return count($w/title/../price)";
    let db = "declare namespace db = 'http://basex.org/modules/db';";
    let pragma = format!("{db} (# db:copynode false #) {{ {sharing} }}");
    let option = format!("{db} declare option db:COPYNODE 'false'; {sharing}");
    for query in [mutating, &pragma, &option] {
        assert!(conflicts(&analyzer, query, "delete nodes //price"), "{query}");
    }
    assert!(!conflicts(&analyzer, sharing, "delete nodes //price"));
    let update = "declare variable $unused := Q{urn:v}wipe(); delete nodes //email";
    assert!(conflicts(&analyzer, "//price", update));
}

#[test]
fn a_pairs_dialect_does_not_depend_on_the_batch() {
    let queries = ["//book/title", "xquery version '1.0-ml'; //book/title"];
    let [plain, marklogic] = queries.map(|text| Expression::parse(text).unwrap());
    let updates = [Expression::parse("delete nodes //price").unwrap()];
    let matrix = library().matrix(&[marklogic, plain], &updates);
    let verdicts = [0, 1].map(|row| matrix.outcome(row, 0).unwrap().verdict);
    assert_eq!(verdicts, [Verdict::MayConflict, Verdict::Independent]);
}

#[test]
fn the_line_in_a_warning_makes_the_function_known() {
    let (query, update) = ("Q{urn:acme}slug(//title, 1)", "delete nodes //price");
    let outcome = check(&library(), query, update).unwrap();
    assert_eq!(outcome.verdict, Verdict::MayConflict);
    let line = footprint(&library(), query).unknown[0].line.clone().unwrap();
    assert!(warnings(&outcome).contains(&line));
    let analyzer = library().with_functions(Functions::parse("table", line).unwrap());
    assert!(!conflicts(&analyzer, query, update));
    assert!(conflicts(&analyzer, query, "delete nodes //title/text()"));
}

#[test]
fn a_table_can_describe_a_write() {
    let table = "namespace v = urn:v\nmacro x:gone($a) = delete nodes $a\nv:wipe|clear(-) =\n  x:gone($a/*)";
    let analyzer = library().with_functions(Functions::parse("table", table).unwrap());
    let update = "let $unused := Q{urn:v}clear(//author) return ()";
    assert!(conflicts(&analyzer, "//last", update));
    assert!(!conflicts(&analyzer, "//price", update));
}
