use super::{Folder, assert_fits, assert_refused, element, parse};
use crate::schema::{Presence, Schema, Variety};

#[test]
fn content_models() {
    let schema = parse(
        "<!ELEMENT r (a, (b | c)*, d?)> <!ELEMENT a EMPTY> <!ELEMENT b (#PCDATA)>
         <!ELEMENT c (#PCDATA | a)*> <!ELEMENT d ANY>",
    );
    assert_fits(
        &schema,
        &["<r> <a/><c>x<a/></c><b>y</b></r>", "<r/>", "<d>x<r/><d/></d>"],
        &["<r>x</r>", "<r><b/><a/></r>", "<r><a/><a/></r>", "<a> </a>", "<d><z/></d>"],
    );
}

#[test]
fn names_match_by_their_local_part() {
    let schema = parse(
        "<!ATTLIST m:r x:href CDATA #IMPLIED id ID #REQUIRED xml:lang CDATA 'en'
                       xmlns:m CDATA #FIXED 'a&#38;b' xmlns CDATA #IMPLIED>
         <!ELEMENT m:r (書名)> <!ELEMENT 書名 EMPTY>",
    );
    let good = "<t:r u:href='' id='' xml:lang=''><u:書名/></t:r>";
    assert_fits(&schema, &[good, "<r/>"], &["<r u:id=''/>", "<r lang=''/>", "<r m=''/>"]);
    let declarations = &element(&schema, "m:r").namespace_declarations;
    assert_eq!(declarations.len(), 2);
    assert!(declarations[0].fixed && declarations[0].default.as_deref() == Some("a&b"));
}

#[test]
fn the_first_declaration_of_an_attribute_binds() {
    let schema = parse(
        "<!ELEMENT r EMPTY> <!ATTLIST r a (x|y) #REQUIRED> <!ATTLIST r a CDATA #IMPLIED>
         <!ATTLIST r e ENTITY #IMPLIED n NOTATION (gif) '>'>
         <!NOTATION gif PUBLIC 'gif'> <!ENTITY logo SYSTEM 'logo.gif' NDATA gif>",
    );
    let [a, e, _] = &element(&schema, "r").attributes[..] else { panic!("{schema:#?}") };
    assert_eq!((a.presence, a.value.facets.enumeration.len()), (Presence::Required, 2));
    assert_eq!(e.value.variety, Variety::BuiltIn("ENTITY"));
    assert_eq!(schema.unparsed_entities(), ["logo".into()]);
}

#[test]
fn parameter_entities_and_conditional_sections() {
    let schema = parse(
        r#"<!ENTITY % on "INCLUDE"> <!ENTITY % on "IGNORE"> <!ENTITY % prefix "p">
           <!ENTITY % late "&#37;name;"> <!ENTITY % name "%prefix;q"> <!ENTITY % model "(%late;)*">
           <!ENTITY % declare '<!ELEMENT pq EMPTY>'> %declare;
           <![ %on; [ <!ELEMENT r %model;> <![IGNORE[ <![INCLUDE[ %x; ]]> <!ELEMENT z ANY> ]]> ]]>
           <!-- %undeclared; it's --> <?pi %undeclared; ?> <!ATTLIST r w CDATA "100%on;">"#,
    );
    assert_fits(&schema, &["<r w=''><pq/><pq/></r>"], &["<z/>"]);
    assert_eq!(element(&schema, "r").attributes[0].default.as_deref(), Some("100%on;"));
}

#[test]
fn odd_declarations_warn_and_allow_more() {
    let schema = parse("<!ELEMENT r (a)> <!ELEMENT r (b)> <!ELEMENT a EMPTY>");
    assert_fits(&schema, &["<r><a/></r>", "<r><b/></r>"], &["<b/>"]);
    let [twice, undeclared] = schema.warnings() else { panic!("{:?}", schema.warnings()) };
    assert!(twice.message.contains("`r` is declared twice") && undeclared.message.contains("`b`"));
}

#[test]
fn a_document_gives_its_dtd_and_its_root() {
    let folder = Folder::with(&[
        ("doc.xml", "<?xml version='1.0'?><!DOCTYPE r SYSTEM 'd/r.dtd' [<!ENTITY % m 'b'>]><r>&"),
        ("d/r.dtd", "<!ENTITY % m 'a'> <!ELEMENT r (%m;)> <!ENTITY % e SYSTEM 'e.mod'> %e;"),
        ("d/e.mod", "<?xml encoding='UTF-8'?><!ELEMENT a EMPTY><!ELEMENT b EMPTY>"),
    ]);
    assert_fits(&folder.read("doc.xml").unwrap(), &["<r><b/></r>"], &["<r><a/></r>", "<b/>"]);
    let schema = Schema::options().root("b").read(folder.path("doc.xml")).unwrap();
    assert_fits(&schema, &["<b/>"], &["<r/>"]);
    let named_like_a_schema = "<!DOCTYPE schema [<!ELEMENT schema EMPTY>]><schema/>";
    assert_fits(&parse(named_like_a_schema), &["<schema/>"], &["<r/>"]);
}

#[test]
fn errors_name_the_place_and_the_cause() {
    for (text, expected) in [
        (
            "<!ELEMENT a EMPTY>\n<!ELEMENT r (a,b|c)>",
            "schema:2:17: expected `,` or `)`, found `|c)`",
        ),
        ("<!ENTITY % name 'a'>\n %nmae;", "schema:2:2: the entity `%nmae;` is not declared (did"),
        ("<!ATTLIST r a TEXT #IMPLIED>", "expected an attribute type"),
        ("<!ELEMENT r EMPTY", "schema:1:1: this declaration has no `>`"),
        ("<!ELEMENT r - - (a)>", "SGML"),
        ("<![INCLUDE[ <!ELEMENT r EMPTY>", "has no `]]>`"),
        ("<!-- r", "has no `-->`"),
        ("<!DOCTYPE q [<!ELEMENT r EMPTY>]><q/>", "names `q`, which its DTD does not declare"),
        (" ", "schema is empty"),
        ("<!-- -->", "declares no element"),
        ("<r/>", "not a schema, and has no DOCTYPE"),
        ("start = element r { text", "expected `}`"),
        ("for $x in //a return $x", "this is not a DTD"),
    ] {
        assert_refused(Schema::parse(text), expected);
    }
}

#[test]
fn roots() {
    let dtd = "<!ELEMENT book (m:math)> <!ELEMENT m:math EMPTY>";
    let rooted = |name| Schema::options().root(name).parse(dtd);
    for name in ["math", "m:math", "Q{t}math"] {
        assert_fits(&rooted(name).unwrap(), &["<t:math/>"], &["<book/>"]);
    }
    assert_refused(rooted("maht"), "no root element `maht` (the root may be `m:math`, `book`)");

    assert_fits(&Schema::any(), &["<t:a u:b=''>x<c><a/></c></t:a>"], &[]);
    let any = |name| Schema::options().root(name).any();
    assert_fits(&any("a").unwrap(), &["<t:a><b/></t:a>"], &["<b/>"]);
    assert_fits(&any("Q{}a").unwrap(), &["<a><t:a/></a>"], &["<t:a/>"]);
    assert_refused(any("/a"), "give a local name");
}
