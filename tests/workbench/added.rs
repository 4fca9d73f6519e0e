//! A construct that a rule adds gets the verdicts of the XQuery that it stands for.

use std::sync::Arc;

use itertools::Itertools;
use xindep::rules::{Relations, Stage};
use xindep::{Analyzer, Engine, Expression, Policy, Rules, Schema, Verdict};

const DTD: &str = "<!ELEMENT lib (shelf*, note*)> <!ELEMENT shelf (title, book*)>
    <!ELEMENT book (title, price?, note?)> <!ATTLIST book id CDATA #IMPLIED>
    <!ELEMENT note (p*)> <!ELEMENT p EMPTY> <!ELEMENT title (#PCDATA)> <!ELEMENT price (#PCDATA)>";

const QUERIES: [&str; 8] = [
    "/lib/note/p",
    "//book/note/p",
    "//book/title",
    "count(//price)",
    "//book/@id",
    "/lib/shelf/title",
    "count(/lib/note/title)",
    "doc('f.xml')",
];

const UPDATES: [&str; 9] = [
    "delete nodes //book/title",
    "delete nodes /lib/shelf/title",
    "delete nodes //price",
    "delete nodes //book",
    "delete nodes /lib/note/p",
    "delete nodes //@id",
    "rename node //book[1] as 'tome'",
    "replace value of node //price with '1'",
    "insert node <p/> into //book/note",
];

/// The heads of a rule for `call`, whose arguments are `a`, `b` and `c`; a use of the call, which
/// is written `F`; and the same in plain XQuery.
type Case = (&'static str, &'static str, &'static str);

/// These get the very verdicts of their XQuery.
const EXACT: &[Case] = &[
    ("step(call, a, Axis::Child, elements(Name::ANY))", "F(//book)", "//book/*"),
    ("step(call, a, Axis::Attribute, attributes(Name::ANY))", "F(//book)", "//book/@*"),
    ("step(call, a, Axis::Itself, elements(named(\"p\")))", "F(//*)", "//*/self::p"),
    ("step(call, a, Axis::Descendant, elements(named(\"price\")))", "F(/lib)", "/lib//price"),
    ("step(call, a, Axis::DescendantOrSelf, elements(named(\"p\")))", "F(/lib)", "/lib//p"),
    (
        "step(call, a, Axis::Ancestor, elements(named(\"book\")))",
        "F(//price)/title",
        "//price/ancestor::book/title",
    ),
    (
        "step(call, a, Axis::Parent, elements(named(\"lib\")))",
        "F(/lib/note)/note",
        "/lib/note/parent::lib/note",
    ),
    (
        "step(call, a, Axis::PrecedingSibling, elements(Name::ANY))",
        "F(//price)",
        "//price/preceding-sibling::*",
    ),
    (
        "step(part_of(call, 1), a, Axis::Child, elements(named(\"book\"))),
         step(call, part_of(call, 1), Axis::Child, elements(named(\"price\")))",
        "F(//shelf)",
        "//shelf/book/price",
    ),
    ("sequence(call, a, b)", "F(//price, //p)", "//price, //p"),
    ("alias(call, a)", "F(//book)/title", "//book/title"),
    ("receives(call, a), receives(call, b)", "F(//price, //p)", "//price, //p"),
    ("guarded(call, a, b)", "F(//price, //p)", "if (//price) then //p else ()"),
    ("set_operation(call, SetOperator::Except, a, b)", "F(//p, //note/*)", "//p except //note/*"),
    ("reads(call, a, Role::Value)", "F(//price) + 1", "sum(//price) + 1"),
    ("reads(call, a, Role::Name)", "F(/lib/*/*)", "name(/lib/*/*)"),
    ("lookup(call, a, named(\"k\"))", "F(map { 'k': //p, 'l': //price })", "//p"),
    ("entry(call, named(\"k\"), a), entry(call, named(\"l\"), b)", "F(//p, //price)?k", "//p"),
    ("function(call, 0, a)", "F(//price)()", "//price"),
    ("call(call, a, 0)", "F(function() { //price })", "//price"),
    ("for_each(call, part_of(call, 1), a, b)", "F(//price, //p)", "for $x in //price return //p"),
    ("delete(call, a)", "F(//price)", "delete nodes //price"),
    ("delete(call, a)", "let $done := F(//price) return ()", "delete nodes //price"),
    (
        "insert(call, Position::Last, a), content(call, 1, b)",
        "F(/lib/note, document { <p/> })",
        "insert nodes document { <p/> } as last into /lib/note",
    ),
    (
        "insert(call, Position::Last, a), content(call, 1, b)",
        "F(/lib/note, [<p/>])",
        "insert nodes [<p/>] as last into /lib/note",
    ),
    (
        "insert(call, Position::Before, a), content(call, 1, b)",
        "F(//book/note/p, [[document { <p/> }]])",
        "insert nodes [[document { <p/> }]] before //book/note/p",
    ),
    (
        "replace(call, a), content(call, 1, b)",
        "F(/lib/note/p, array { //book/title })",
        "replace node /lib/note/p with array { //book/title }",
    ),
    (
        "replace_value(call, a, true)",
        "F(//book/title, //price)",
        "replace value of node //book/title with //price",
    ),
    (
        "rename(call, a, named(\"title\"), named(\"title\"))",
        "F(/lib/note/p)",
        "rename node /lib/note/p as 'title'",
    ),
    ("put(call, b)", "F(<p/>, 'f.xml')", "put(<p/>, 'f.xml')"),
];

/// These may conflict wherever their XQuery may, and in more places.
const CAUTIOUS: &[Case] = &[
    ("snapshot(call, a)", "F(//book)/title", "copy $c := //book modify () return $c/title"),
    ("content(call, 1, a)", "F(//book)/*/title", "<n>{ //book }</n>/*/title"),
    ("filter(call, a, b)", "F(//p, count(//price))", "(//p)[count(//price)]"),
    ("topmost(call, a)", "F(/)//price", "//price"),
    ("narrowed(call, a, a, b)", "F(//price, //p)", "//price"),
    ("split_by_parent(call, a, 1)", "F(//title)", "//title"),
    ("split_by_ancestor(call, a, elements(named(\"book\")))", "F(//title)", "//title"),
    ("constant(call, State::DOCUMENT)", "F()//price", "//price"),
    ("call(call, a, 1)", "F(map { '1': //p }, //price)", "map { '1': //p }(//price)"),
    ("unknown_update(call)", "F()", "delete nodes //*"),
    (
        "sequence(call, a, b), reads(call, c, Role::Value)",
        "F(//p, //@id, //price)",
        "if (//price = 1) then (//p, //@id) else ()",
    ),
    (
        "alias(call, a), receives(call, b)",
        "for $x in //book/note return F($x/price, //book/title)",
        "for $x in //book/note return ($x/price, //book/title)",
    ),
    (
        "step(call, a, Axis::Child, elements(Name::ANY))",
        "try { count(F(//price/1)) } catch * { 'failed' }",
        "try { count((//price/1)/*) } catch * { 'failed' }",
    ),
];

fn analyzer() -> Analyzer {
    Analyzer::new(Schema::options().root("lib").parse(DTD).unwrap())
}

fn rules(heads: &str) -> Rules {
    let is_used =
        |name: &&str| heads.contains(&format!(" {name},")) || heads.contains(&format!(" {name})"));
    let arguments = ["a", "b", "c"].into_iter().zip(1..).filter(|(name, _)| is_used(name));
    let body = arguments.map(|(name, index)| format!(", argument(call, {index}, {name})")).join("");
    let rule = format!(
        "understood(call), {heads} <-- unknown_call(_, call, named(\"Q{{urn:v}}f\"), _, _){body};"
    );
    Rules::builtin().with_file("mine.rs", rule).unwrap()
}

fn parse(text: &str) -> Expression {
    Expression::parse(text.replace("F(", "Q{urn:v}f(")).unwrap()
}

/// The counterparts that `text` may conflict with.
fn conflicts(analyzer: &Analyzer, text: &str, is_update: bool) -> Vec<&'static str> {
    let others: &[&str] = if is_update { &QUERIES } else { &UPDATES };
    let (own, parsed) = ([parse(text)], others.iter().map(|other| parse(other)).collect_vec());
    let matrix =
        if is_update { analyzer.matrix(&parsed, &own) } else { analyzer.matrix(&own, &parsed) };
    let may_conflict = |&place: &usize| {
        let outcome = if is_update { matrix.outcome(place, 0) } else { matrix.outcome(0, place) };
        outcome.unwrap_or_else(|error| panic!("{text}: {error}")).verdict == Verdict::MayConflict
    };
    (0..others.len()).filter(may_conflict).map(|place| others[place]).collect()
}

/// The cases whose conflicts with and without their rule do not `agree`.
fn failures(cases: &[Case], policy: Policy, agree: fn(&[&str], &[&str]) -> bool) -> Vec<String> {
    let plain = analyzer().with_policy(policy);
    let failure = |&(heads, added, written): &Case| {
        let is_update = plain.chains(&parse(written), 0).unwrap().is_update;
        let expected = conflicts(&plain, written, is_update);
        let found = conflicts(&plain.clone().with_rules(rules(heads)), added, is_update);
        assert!(!expected.is_empty(), "nothing conflicts with {written}");
        (!agree(&found, &expected))
            .then(|| format!("{heads}: {added}: {found:?}, not {expected:?}"))
    };
    cases.iter().filter_map(failure).collect()
}

#[test]
fn an_added_construct_gets_the_verdicts_of_its_xquery() {
    let failed = failures(EXACT, Policy::Graph, |found, expected| found == expected);
    assert!(failed.is_empty(), "{failed:#?}");
}

#[test]
fn no_added_construct_loses_a_conflict() {
    let failed = failures(CAUTIOUS, Policy::Graph, |found, expected| {
        expected.iter().all(|it| found.contains(it))
    });
    assert!(failed.is_empty(), "{failed:#?}");
}

#[test]
fn each_input_relation_of_an_expression_has_a_case() {
    let rules = Rules::builtin();
    let (_, facts) = rules.files().find(|&(name, _)| name == "facts.rs").unwrap();
    let names =
        facts.lines().filter_map(|line| line.split_once("relation ")?.1.split_once("(Expr"));
    let heads = EXACT.iter().chain(CAUTIOUS).map(|case| case.0).join(" ");
    let missing = names.map(|(name, _)| name).filter(|name| !heads.contains(&format!("{name}(")));
    // These say nothing of what an expression returns or changes.
    assert_eq!(missing.collect_vec(), ["single", "parameter", "argument", "understood"]);
}

#[test]
fn an_added_step_counts_for_k() {
    let schema = Schema::options().root("a");
    let schema = schema.parse("<!ELEMENT a (b)> <!ELEMENT b (b?, c?)> <!ELEMENT c EMPTY>").unwrap();
    let (query, update) = (parse("F(F(F(F(F(F(/a))))))"), parse("delete nodes /a/b"));
    let forms = ["step(call, a, Axis::Child,", "child_step(call, a,"];
    for (form, policy) in forms.into_iter().cartesian_product([Policy::Dag, Policy::Chains]) {
        let rules = rules(&format!("{form} elements(Name::ANY))"));
        let analyzer = Analyzer::new(schema.clone()).with_policy(policy).with_rules(rules);
        assert!(analyzer.chains(&query, 0).unwrap().k >= Some(7), "{form}");
        assert_eq!(analyzer.check(&query, &update).unwrap().verdict, Verdict::MayConflict);
    }
}

/// Gives every unknown call the meaning of an insertion, and runs the compiled rules.
struct Appending;

impl Engine for Appending {
    fn run(&self, relations: &mut Relations) -> xindep::Result<()> {
        for (call, index, argument) in relations.argument.clone() {
            if index == 1 {
                relations.understood.push((call,));
                relations.insert.push((call, xindep::rules::prelude::Position::Last, argument));
            } else {
                relations.content.push((call, 1, argument));
            }
        }
        Stage::ALL.iter().for_each(|stage| stage.run(relations));
        Ok(())
    }
}

#[test]
fn so_does_a_construct_of_a_compiled_engine() {
    let analyzer = analyzer().with_engine(Arc::new(Appending));
    assert_eq!(
        conflicts(&analyzer, "F(/lib/note, [document { <p/> }])", true),
        [QUERIES[0], QUERIES[7]]
    );
}

#[test]
fn what_the_pass_adds_has_a_label_and_a_proof() {
    let rules = rules("step(call, a, Axis::Descendant, elements(named(\"price\")))");
    let mut trace = rules.trace(&analyzer(), &parse("F(/lib)"), &parse(UPDATES[2])).unwrap();
    assert!(trace.recheck().unwrap() > 0);
    let steps = trace.table("step").unwrap().rows;
    assert!(steps.iter().any(|row| row[0] == "q`/lib`:part1001"), "{steps:?}");
}
