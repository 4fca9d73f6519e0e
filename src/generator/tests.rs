use fastrand::Rng;
use itertools::Itertools;

use super::*;
use crate::schema::Schema;
use crate::test_tools::{complaints, has_xmllint, program};

const DTD: &str = r#"
    <!ELEMENT r (head, (a | b)+, m:n?, (c, a?)*)>
    <!ATTLIST r xmlns CDATA #FIXED "urn:r" xmlns:m CDATA #FIXED "urn:m" v CDATA #FIXED "1">
    <!ELEMENT head EMPTY>
    <!ATTLIST head to IDREF #REQUIRED kind (x | y) #REQUIRED all IDREFS #IMPLIED>
    <!ELEMENT a (#PCDATA | a | b)*>
    <!ATTLIST a token NMTOKEN #IMPLIED xml:lang CDATA #IMPLIED m:at CDATA #IMPLIED>
    <!ELEMENT b ((b, b) | head)>
    <!ELEMENT c ANY>
    <!ATTLIST c id ID #IMPLIED>
    <!ELEMENT m:n (#PCDATA)>"#;

const XSD: &str = r###"
<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:r" targetNamespace="urn:r"
        elementFormDefault="qualified">
  <element name="r"><complexType>
    <sequence>
      <element name="a" type="t:base" minOccurs="2" maxOccurs="3"/>
      <choice maxOccurs="unbounded">
        <element name="date" type="date"/>
        <element name="small" type="t:small"/>
        <element name="list"><simpleType><list itemType="t:small"/></simpleType></element>
        <element name="code" type="t:code"/>
        <element name="fixed" type="string" fixed="f"/>
        <element name="b" form="unqualified"><complexType><all>
          <element name="x" type="boolean"/><element name="y" type="duration" minOccurs="0"/>
        </all></complexType></element>
      </choice>
      <element name="c" minOccurs="0"><complexType><sequence>
        <any namespace="##other" processContents="skip"/>
      </sequence></complexType></element>
      <element name="free" minOccurs="0"/>
    </sequence>
    <attribute name="id" type="ID"/>
    <attribute name="q" form="qualified" type="anyURI" use="required"/>
  </complexType></element>
  <element name="count" type="integer"/>
  <attribute name="day" type="date"/>
  <complexType name="base" abstract="true"><attribute name="n" type="negativeInteger"/></complexType>
  <complexType name="derived"><complexContent><extension base="t:base">
    <attribute name="when" type="dateTime" use="required"/>
  </extension></complexContent></complexType>
  <simpleType name="small"><restriction base="decimal">
    <minExclusive value="40"/><maxExclusive value="41"/>
  </restriction></simpleType>
  <simpleType name="code"><restriction base="token"><length value="3"/></restriction></simpleType>
</schema>"###;

const RELAX_NG: &str = r#"
<element name="r" ns="urn:r" xmlns="http://relaxng.org/ns/structure/1.0"
         datatypeLibrary="http://www.w3.org/2001/XMLSchema-datatypes">
  <attribute name="y"><data type="gYear"/></attribute>
  <optional><attribute name="v"/><attribute name="w"/></optional>
  <interleave>
    <oneOrMore><element name="a"><mixed><optional><element name="b"><empty/></element></optional></mixed></element></oneOrMore>
    <element name="c"><choice><value>one</value><data type="positiveInteger"/></choice></element>
    <optional><element name="d"><element name="e"><empty/></element><text/></element></optional>
  </interleave>
</element>"#;

fn documents(
    generator: &Generator,
    queries: &[&str],
    chains: &[Chain],
    count: usize,
) -> Vec<Document> {
    let programs = queries.iter().map(|text| program(text)).collect_vec();
    let expressions = programs.iter().map(Runnable::new).collect_vec();
    let steering = Steering::new(expressions.iter().collect(), chains);
    let rng = &mut Rng::with_seed(1);
    (0..count).map(|_| generator.document(&steering, Style::random(rng), rng).unwrap()).collect()
}

fn generator(schema: &str) -> Generator {
    Generator::new(&Schema::options().root("r").parse(schema).unwrap()).unwrap()
}

#[test]
fn documents_and_their_cuts_are_valid() {
    if !has_xmllint() {
        return;
    }
    let queries = [
        "declare default element namespace 'urn:r'; //a[@* = 'a b']//b[2], //*[. = '<&amp;']/text()",
        "//*:c/*, //*[@to = 'gone'], //comment(), //@*[. > 3], //processing-instruction(p)",
        "declare namespace t = 'urn:r'; //t:free/(t:count[. = 'x'], t:r, @t:day, @xml:lang, xml:a)",
    ];
    let folder = tempfile::tempdir().unwrap();
    for (file, schema) in [("s.dtd", DTD), ("s.xsd", XSD), ("s.rng", RELAX_NG)] {
        let generator = generator(schema);
        let mut all = documents(&generator, &queries, &[], 100);
        all.extend(documents(&generator, &[], &[], 50));
        for whole in &all.clone()[..15] {
            all.extend(
                generator.cuts(whole).into_iter().filter_map(|cut| generator.cut(whole, cut)),
            );
        }
        let texts = all.into_iter().map(|document| document.xml).unique().collect_vec();
        assert!(texts.len() > 150, "{file} gave only {} documents", texts.len());
        let path = folder.path().join(file);
        std::fs::write(&path, schema).unwrap();
        assert_eq!(complaints(&path, &texts), "", "{file}");
    }
}

#[test]
fn expressions_and_chains_steer() {
    let generator = generator(DTD);
    let share = |queries: &[&str], chains: &[Chain], part: &str| {
        let documents = documents(&generator, queries, chains, 40);
        documents.iter().filter(|document| document.xml.contains(part)).count()
    };
    assert!(share(&["//head[@to = 'person20']"], &[], "id=\"person20\"") > 15);
    assert!(share(&["//a[contains(., 'gold')]"], &[], "gold") > 15);
    assert!(share(&["/Q{urn:r}r"], &[], "xmlns=\"urn:r\"") == 40);
    assert!(share(&["/r"], &[], "xmlns=\"urn:r\"") == 0);

    let schema = &generator.grammar.schema;
    let named =
        |name: &str| schema.type_ids().find(|&id| *schema.element(id).label == *name).unwrap();
    let types = ["r", "c", "m:n", "head"].map(named).into();
    assert!(share(&[], &[Chain { types, leaf: None }], "<m:n") > 20);
    let leaf = Some(Leaf::Attribute(Some("at".into())));
    assert!(share(&[], &[Chain { types: ["r", "a"].map(named).into(), leaf }], "m:at=") > 20);
}

#[test]
fn without_a_schema_the_expressions_give_the_names() {
    let generator = Generator::new(&Schema::any()).unwrap();
    let documents = documents(&generator, &["/a/b[@x = 3][@y = 'k']"], &[], 20);
    let is_asked = |document: &&Document| {
        ["<a", "<b", r#"x="3""#, r#"y="k""#].iter().all(|part| document.xml.contains(part))
    };
    assert!(documents.iter().filter(is_asked).count() > 5);
}

#[test]
fn the_seed_decides() {
    let texts = || {
        let documents = documents(&generator(DTD), &["//a/b"], &[], 20);
        documents.into_iter().map(|document| document.xml).collect_vec()
    };
    assert_eq!(texts(), texts());
}

#[test]
fn a_schema_that_we_cannot_satisfy_is_explained() {
    let why = |schema| Generator::new(&Schema::parse(schema).unwrap()).err().unwrap();
    assert_eq!(why("<!ELEMENT r (r)>"), "`r`: it has no small valid content");
    let pattern = r#"<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="r"><complexType>
        <sequence><element name="a"><simpleType><restriction base="string"><pattern value="x+y"/>
        </restriction></simpleType></element></sequence></complexType></element></schema>"#;
    assert_eq!(why(pattern), "`a`: no text is known to be valid in it");
}
