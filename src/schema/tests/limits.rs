use itertools::Itertools;

use super::{Folder, RNG, assert_fits, assert_refused, grammar, parse, type_of, xsd};
use crate::schema::{Schema, limits};
use crate::source::Source;

/// `count` definitions, each made from its own number and the next.
fn chain(count: usize, link: impl Fn(usize, usize) -> String) -> String {
    (0..count).map(|number| link(number, number + 1)).join("")
}

fn nest(open: &str, inside: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), inside, &close.repeat(depth)].concat()
}

/// An XSD and a RELAX NG schema whose groups use the next one `uses` times.
fn chained_groups(count: usize, uses: usize) -> [String; 2] {
    let group = |name, body: &str| {
        format!("<xs:group name='g{name}'><xs:sequence>{body}</xs:sequence></xs:group>")
    };
    let groups = chain(count, |a, b| group(a, &format!("<xs:group ref='g{b}'/>").repeat(uses)));
    let last = group(count, "<xs:element name='a'/>");
    let root =
        "<xs:element name='r'><xs:complexType><xs:group ref='g0'/></xs:complexType></xs:element>";
    let defines = chain(count, |a, b| {
        format!("<define name='g{a}'>{}</define>", format!("<ref name='g{b}'/>").repeat(uses))
    });
    let ends = format!(
        "<start><element name='r'><ref name='g0'/></element></start>
         <define name='g{count}'><element name='a'><empty/></element><attribute name='x'/></define>"
    );
    [xsd("", &[root, &groups, &last].concat()), grammar(&(ends + &defines))]
}

// Tests run on threads with 2 MiB of stack.
#[test]
fn nesting() {
    let brackets = |depth| format!("<!ELEMENT r {}>", nest("(", "r", ")*", depth));
    let elements = |depth| {
        format!(
            "<element name='r' {RNG}>{}</element>",
            nest("<optional>", "<text/>", "</optional>", depth)
        )
    };
    assert_fits(&parse(&brackets(limits::NESTING)), &["<r><r/></r>"], &[]);
    assert_fits(&parse(&elements(limits::NESTING - 2)), &["<r>x</r>"], &[]);
    assert_refused(Schema::parse(&brackets(1_000_000)), "500 nested brackets");
    assert_refused(Schema::parse(&elements(50_000)), "500 nested elements");
    let sections = nest("<![INCLUDE[", "<!ELEMENT r EMPTY>", "]]>", 50_000);
    assert_fits(&parse(&sections), &["<r/>"], &[]);
}

#[test]
fn long_chains_of_definitions() {
    chained_groups(1000, 1).iter().for_each(|it| assert_fits(&parse(it), &["<r><a/></r>"], &[]));
    for text in chained_groups(limits::REFERENCE_DEPTH + 1, 1) {
        assert_refused(Schema::parse(&text), "5000 nested definitions");
    }
}

#[test]
fn definitions_that_double_are_shared() {
    for text in chained_groups(200, 2) {
        let schema = parse(&text);
        assert_eq!(schema.children(type_of(&schema, "r")).len(), 1);
        assert_fits(&schema, &["<r><a/><a/></r>"], &[]);
    }
    let unions = chain(200, |a, b| {
        format!(
            "<xs:simpleType name='u{a}'><xs:union memberTypes='u{b} xs:int u{b}'/></xs:simpleType>"
        )
    });
    let ends = "<xs:simpleType name='u200'><xs:list itemType='xs:int'/></xs:simpleType>
        <xs:element name='r' type='u0'/>";
    assert_fits(&parse(&xsd("", &(unions + ends))), &["<r>1</r>"], &[]);
}

#[test]
fn entity_bombs_and_loops() {
    let big = "x".repeat(1 << 20);
    let doubling = chain(40, |a, b| format!("<!ENTITY % e{b} '%e{a};%e{a};'>"));
    let general = chain(40, |a, b| format!("<!ENTITY e{b} '&e{a};&e{a};'>"));
    let in_schema =
        |entities: &str| format!("<!DOCTYPE xs:schema [{entities}]>{}", xsd("", "&e40;"));
    let row = chain(200, |a, b| format!("<!ENTITY % e{a} '&#37;e{b};'>"));
    for (text, expected) in [
        (format!("<!ENTITY % e0 '{big}'>{doubling}"), "64 MiB of entity expansion"),
        (in_schema(&format!("<!ENTITY e0 '{big}'>{general}")), "64 MiB of entity expansion"),
        (in_schema(&format!("<!ENTITY e0 ''>{general}")), "entity references"),
        (in_schema("<!ENTITY e40 '&e40;'>"), "`&e40;` refers to itself"),
        ("<!ENTITY % a '&#37;a;'> %a;".into(), "`%a;` refers to itself"),
        (row + "%e0;", "100 nested entities"),
    ] {
        assert_refused(Schema::parse(&text), expected);
    }
}

#[test]
fn too_many_types_or_uses() {
    let names = (0..=limits::TYPES).map(|number| format!("e{number}")).join("|");
    assert_refused(Schema::parse(&format!("<!ELEMENT r ({names})>")), "100000 element types");
    let attributes = chain(500, |a, _| format!("<attribute name='a{a}'/>"));
    let uses = "<ref name='a'/>".repeat(limits::STEPS / 400);
    let text = grammar(&format!("<define name='a'>{attributes}</define><start>{uses}</start>"));
    assert_refused(Schema::parse(&text), "uses of definitions");
}

#[test]
fn too_many_parent_child_pairs() {
    let declarations = |content: &str| chain(1500, |a, _| format!("<!ELEMENT e{a} {content}>"));
    assert_fits(&parse(&declarations("(e0, e1)")), &["<e9><e0/></e9>"], &["<e9><e9/></e9>"]);
    assert_refused(Schema::parse(&declarations("ANY")), "2000000 parent-child pairs");
}

#[test]
fn namespace_declarations() {
    let declared = |prefix: &str, count| chain(count, |a, _| format!(" xmlns:{prefix}{a} = '>'"));
    let schema = |count, body: &str| {
        let attributes = declared("a", count);
        Schema::parse(&format!("<element name='r' {RNG}{attributes}>{body}</element>"))
    };
    let many = declared("b", 300);
    let harmless = format!("<text{many}/><group{many}><text{many}/></group><!--<a{many}>-->");
    let harmless = [harmless.clone(), harmless.replace("xmlns:b", "xmlns:c")].concat();
    assert_fits(&schema(199, &harmless).unwrap(), &["<r>x</r>"], &[]);
    assert_refused(schema(200, &harmless), "500 namespaces in scope");
    assert_refused(schema(400, &"<text xmlns:b='b'/>".repeat(5000)), "inherited namespaces");
}

#[test]
fn includes_that_loop_or_double() {
    let folder = Folder::with(&[
        ("a.dtd", "<!ENTITY % a SYSTEM 'a.dtd'> %a;"),
        ("a.rng", &grammar("<include href='./a.rng'/>")),
        ("e.rng", &format!("<element name='r' {RNG}><externalRef href='e.rng'/></element>")),
        ("a.xsd", &xsd("", "<xs:include schemaLocation='a.xsd'/><xs:element name='r'/>")),
        ("14.rng", &grammar("")),
    ]);
    assert_refused(folder.read("a.dtd"), "refers to itself");
    assert_refused(folder.read("a.rng"), "includes itself");
    assert_refused(folder.read("e.rng"), "includes itself");
    assert_fits(&folder.read("a.xsd").unwrap(), &["<r/>"], &[]);
    for number in 0..14 {
        let includes = format!("<include href='{}.rng'/>", number + 1).repeat(2);
        folder.write(&format!("{number}.rng"), grammar(&includes));
    }
    assert_refused(folder.read("0.rng"), "10000 included files");
}

#[test]
fn large_files() {
    let folder = Folder::with(&[]);
    let filler = " ".repeat(Source::MAX_BYTES as usize);
    folder.write("doc.xml", format!("<!DOCTYPE r [<!ELEMENT r ANY>]><r>{filler}</r>"));
    assert_fits(&folder.read("doc.xml").unwrap(), &["<r/>"], &["<a/>"]);
    folder.write("big.dtd", format!("<!ELEMENT r ANY>{filler}"));
    assert_refused(folder.read("big.dtd"), "limit of 32 MiB");
    folder.write("big.mod", format!("<!--{}-->", &filler[..8 << 20]));
    folder.write("many.dtd", chain(9, |a, _| format!("<!ENTITY % m{a} SYSTEM 'big.mod'> %m{a};")));
    assert_refused(folder.read("many.dtd"), "64 MiB in included files");
}

#[test]
#[cfg(unix)]
fn only_regular_files_are_included() {
    let folder = Folder::with(&[("folder/file", "")]);
    let _listener = std::os::unix::net::UnixListener::bind(folder.path("socket")).unwrap();
    for name in ["folder", "socket"] {
        folder.write("main.dtd", format!("<!ENTITY % m SYSTEM '{name}'> %m;"));
        assert_refused(folder.read("main.dtd"), "is not a regular file");
    }
}

#[test]
fn many_elements_of_a_type_with_many_extensions() {
    let declarations = chain(2000, |a, _| {
        format!(
            "<xs:element name='e{a}' type='xs:string'/><xs:complexType name='t{a}'><xs:simpleContent>
             <xs:extension base='xs:string'><xs:attribute name='a{}'/></xs:extension>
             </xs:simpleContent></xs:complexType>",
            a % 10
        )
    });
    assert_fits(&parse(&xsd("", &declarations)), &["<e7 a9=''>x</e7>"], &[]);
}
