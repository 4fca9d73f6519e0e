use super::{Folder, XSD, assert_fits, assert_refused, element, parse};
use crate::schema::{Name, Particle, Schema};

/// A schema document, with the prefix `xs:` put on every tag of `body`.
pub(super) fn document(attributes: &str, body: &str) -> String {
    super::xsd(attributes, &body.replace('<', "<xs:").replace("<xs:/", "</xs:"))
}

fn schema(body: &str) -> Schema {
    parse(&document("", body))
}

fn derived(name: &str, content: &str, how: &str, base: &str, body: &str) -> String {
    format!(
        "<complexType name='{name}'><{content}Content><{how} base='{base}'>{body}</{how}>\
         </{content}Content></complexType>"
    )
}

pub(super) fn one(name: &str) -> String {
    format!("<sequence><element name='{name}' type='xs:int'/></sequence>")
}

#[test]
fn local_elements_groups_and_all() {
    let schema = schema(
        "<element name='r'><complexType><sequence>
           <element name='a'><complexType><group ref='g'/></complexType></element>
           <element name='b' maxOccurs='99999999999999999999999'><complexType mixed='true'/></element>
           <element name='no' maxOccurs='0'/> <element name='e'><complexType/></element>
           <element name='s'><complexType><sequence><sequence/></sequence></complexType></element>
         </sequence></complexType></element>
         <group name='g'><all><element name='b' type='xs:int'/><element name='c'/></all></group>",
    );
    assert_fits(
        &schema,
        &["<r><a><c x=''>x<z/></c><b>1</b></a><b>x</b><b/><e xsi:nil=''/><s> </s></r>"],
        &["<r><a><b/><b/></a></r>", "<r><no/></r>", "<r><e> </e></r>", "<r><b/><a/></r>", "<a/>"],
    );
}

#[test]
fn forms() {
    let body = "<element name='r'><complexType><sequence>
          <element name='a'/><element name='b' form='unqualified'/></sequence>
          <attribute name='x'/><attribute name='y' form='qualified'/></complexType></element>";
    let schema = parse(&document("targetNamespace='t' elementFormDefault='qualified'", body));
    let bad = ["<r/>", "<t:r><a/></t:r>", "<t:r><t:b/></t:r>", "<t:r y=''/>", "<t:r t:x=''/>"];
    assert_fits(&schema, &["<t:r x='' t:y=''><t:a/><b/></t:r>"], &bad);
}

#[test]
fn xsi_type_brings_every_derived_type() {
    let types = format!("<complexType name='A' abstract='true'>{}</complexType>", one("a"))
        + &derived("B", "complex", "extension", "A", &one("b"))
        + &derived("C", "complex", "extension", "B", &(one("c") + "<attribute name='x'/>"));
    let open = schema(&format!("{types}<element name='r' type='A'/>"));
    assert_fits(&open, &["<r xsi:type='C' x=''><a/><b/><c/></r>"], &["<r><b/><a/></r>"]);
    let names: Vec<_> = open.roots().iter().map(|&id| open.element(id).xsi_type.clone()).collect();
    assert_eq!(names, [Some(Name::new("", "B")), Some(Name::new("", "C"))]);
    let blocked = schema(&format!("{types}<element name='r' type='B' block='extension'/>"));
    assert_fits(&blocked, &["<r><b/></r>"], &["<r><c/></r>"]);
}

#[test]
fn xsi_type_adds_attributes_to_simple_types() {
    let schema = schema(&format!(
        "<simpleType name='S'><restriction><simpleType><restriction base='xs:byte'/></simpleType>
         </restriction></simpleType> {}
         <simpleType name='U'><union memberTypes='xs:date xs:int'/></simpleType>
         <element name='decimal' type='xs:decimal'/><element name='string' type='xs:string'/>
         <element name='any' type='xs:anySimpleType'/>
         <element name='union'><simpleType><restriction base='U'/></simpleType></element>",
        derived("T", "simple", "extension", "S", "<attribute name='x'/>")
    ));
    let good = ["<decimal x=''>1</decimal>", "<any x=''/>", "<union x=''/>"];
    assert_fits(&schema, &good, &["<string x=''/>", "<decimal><a/></decimal>"]);
}

#[test]
fn substitution_groups() {
    let schema = schema(&format!(
        "<element name='r'><complexType><sequence><element ref='head'/><element ref='shut'/>
         </sequence></complexType></element>
         <element name='head' abstract='true'><complexType>{}</complexType></element>
         <element name='m' substitutionGroup='head'/><element name='n' substitutionGroup='m'/>
         <element name='shut' block='#all'/><element name='o' substitutionGroup='shut'/>",
        one("a")
    ));
    let bad = ["<r><head/></r>", "<head/>", "<n><z/></n>", "<r><o/></r>"];
    assert_fits(&schema, &["<r><n><a/></n><shut/></r>", "<r><m/></r>"], &bad);
}

#[test]
fn wildcards() {
    for (limit, allowed) in [
        ("", "z t:z u:z"),
        ("namespace='##other'", "u:z"),
        ("namespace='##local u'", "z u:z"),
        ("namespace='##targetNamespace'", "t:z"),
        ("notNamespace='u'", "z t:z"),
    ] {
        let body = format!(
            "<element name='r'><complexType><sequence><any {limit}/></sequence>
             <anyAttribute {limit}/></complexType></element>"
        );
        let schema = parse(&document("targetNamespace='t'", &body));
        assert!(element(&schema, "*").unknown_validity.is_some());
        for name in ["z", "t:z", "u:z"] {
            let child = format!("<t:r><{name} a=''>x<t:deep/></{name}></t:r>");
            let documents = [&*child, &format!("<t:r {name}=''/>")];
            let split = if allowed.split(' ').any(|it| it == name) { 2 } else { 0 };
            assert_fits(&schema, &documents[..split], &documents[split..]);
        }
    }
}

#[test]
fn attributes_are_inherited() {
    let prohibit = "<attribute name='a' use='prohibited'/>";
    let more = format!("{prohibit}<anyAttribute namespace='u'/>");
    let schema = schema(&format!(
        "<complexType name='A'><attributeGroup ref='g'/></complexType>
         <attributeGroup name='g'><attribute name='a'/><attribute name='b'/><attributeGroup ref='g'/>
         <anyAttribute namespace='t'/></attributeGroup> {} {} {}
         <element name='r' type='R'/><element name='e' type='E'/><element name='x' type='X'/>",
        derived("R", "complex", "restriction", "A", prohibit),
        derived("E", "complex", "extension", "A", &more),
        derived("X", "complex", "extension", "xs:anyType", ""),
    ));
    let good = ["<r b=''/>", "<e a='' t:z='' u:z=''/>", "<x z=''>x<z/></x>"];
    assert_fits(&schema, &good, &["<r a=''/>", "<r t:z=''/>", "<e z=''/>"]);
}

#[test]
fn include_import_and_redefine() {
    let main = format!(
        "<import namespace='u' schemaLocation='sub/u.xsd'/>
         <import namespace='http://www.w3.org/XML/1998/namespace'/>
         <redefine schemaLocation='chameleon.xsd'>{}
           <group name='g'><sequence><group ref='t:g'/><element ref='u:e'/></sequence></group>
         </redefine>",
        derived("T", "complex", "extension", "t:T", &(one("new") + "<attribute ref='xml:lang'/>")),
    );
    let chameleon = format!(
        "<element name='r' type='T'/><complexType name='T'><group ref='g'/></complexType>
         <group name='g'>{}</group>",
        one("old")
    );
    let imported = "<import namespace='t' schemaLocation='../t.xsd'/><element name='e'/>";
    let folder = Folder::with(&[
        ("t.xsd", &document("targetNamespace='t' xmlns:t='t' xmlns:u='u'", &main)),
        ("chameleon.xsd", &document("", &chameleon)),
        ("sub/u.xsd", &document("targetNamespace='u'", imported)),
    ]);
    let good = ["<t:r xml:lang=''><old/><u:e/><new/></t:r>", "<u:e/>"];
    assert_fits(&folder.read("t.xsd").unwrap(), &good, &["<r/>", "<t:r><new/><old/></t:r>"]);
}

#[test]
fn version_1_1() {
    let main = format!(
        "<defaultOpenContent><any namespace='u'/></defaultOpenContent>
         <override schemaLocation='old.xsd'><complexType name='O'>{}</complexType></override>
         <attributeGroup name='d'><attribute name='d'/></attributeGroup>
         <complexType name='A'><all><element name='a'/></all></complexType> {}
         <element name='b' type='B'/><element name='e'><complexType/></element>
         <element name='alt' type='A' block='#all'><alternative test='@d' type='B'/></element>",
        one("new"),
        derived("B", "complex", "extension", "A", "<all><element name='c'/></all>"),
    );
    let old =
        format!("<element name='o' type='O'/><complexType name='O'>{}</complexType>", one("old"));
    let folder = Folder::with(&[
        ("main.xsd", &document("defaultAttributes='d'", &main)),
        ("old.xsd", &document("targetNamespace='' elementFormDefault='qualified'", &old)),
    ]);
    assert_fits(
        &folder.read("main.xsd").unwrap(),
        &["<b d=''><c/><u:z/><a/></b>", "<o><new/></o>", "<alt><c/></alt>"],
        &["<o><old/></o>", "<e><u:z/></e>", "<o d=''/>"],
    );
}

#[test]
fn a_doctype_gives_entities() {
    let body = "<xs:element name='&n;'><xs:complexType>&model;</xs:complexType></xs:element>";
    for name in ["xs:schema", "entities"] {
        let external = if name == "entities" { "" } else { "PUBLIC 'x' 'nowhere.dtd'" };
        let schema = parse(&format!(
            r#"<!DOCTYPE {name} {external} [<!ENTITY % p "r"><!ENTITY n "%p;">
               <!ENTITY model "<xs:attribute name='&n;'/>">]><!-- &no; --><xs:schema {XSD}>{body}</xs:schema>"#
        ));
        assert_fits(&schema, &["<r r=''/>"], &["<r z=''/>"]);
    }
}

#[test]
fn facets_accumulate_and_equal_types_merge() {
    let schema = schema(
        "<simpleType name='S'><restriction base='xs:int'><minInclusive value='1'/></restriction>
         </simpleType>
         <element name='n'><simpleType><restriction base='S'><maxExclusive value='9'/></restriction>
         </simpleType></element>
         <element name='r'><complexType><choice><element name='e'><complexType/></element>
         <element name='e'><complexType/></element></choice></complexType></element>",
    );
    let Particle::Value(value) = schema.particle(element(&schema, "n").content) else { panic!() };
    let facets = &value.facets;
    assert_eq!(
        (facets.min_inclusive.as_deref(), facets.max_exclusive.as_deref()),
        (Some("1"), Some("9"))
    );
    assert_eq!(schema.type_ids().len(), 3);
}

#[test]
fn a_library_of_types_allows_any_document() {
    let schema = schema("<complexType name='T'/>");
    assert_fits(&schema, &["<any xsi:type='T'/>"], &[]);
    assert!(schema.warnings()[0].message.contains("declares no element"));
}

#[test]
fn errors() {
    let circular = derived("T", "complex", "extension", "T", "");
    for (body, expected) in [
        ("<element name='r' type='Tipe'/><complexType name='Type'/>", "did you mean `Type`?"),
        ("<element name='r' type='p:T'/>", "the prefix of `p:T` is not declared"),
        ("<import namespace='u'/><element name='r' type='u:T' xmlns:u='u'/>", "<uri name=\"u\""),
        ("<element name='r'><complexType><sequense/></complexType></element>", "`sequense` is not"),
        ("<element name='r'/><element name='r'/>", "defined twice"),
        ("<element name='r' substitutionGroup='r'/>", "refers to itself"),
        ("<element name='r'>", "not well-formed XML"),
        (&format!("{circular}<element name='r' type='T'/>"), "refers to itself"),
    ] {
        let error = assert_refused(Schema::parse(&document("", body)), expected);
        assert!(error.location.is_some(), "{error}");
    }
}
