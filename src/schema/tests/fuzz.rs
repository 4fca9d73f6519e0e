//! Seeded mutations of small schemas: each is read or refused, and none panics.

use super::Folder;
use crate::schema::Schema;

const DTD: &str = r#"<!DOCTYPE r [<!ENTITY % m "(a|é)*"><!ENTITY g "&#x41;&amp;">
<![INCLUDE[<!ELEMENT r %m;>]]><![IGNORE[<![x[]]>]]><!-- c --><?p i?>
<!ELEMENT a (#PCDATA|r)*><!ELEMENT é ANY><!ENTITY u SYSTEM "u" NDATA n>
<!ATTLIST a x (p|q) "p" y CDATA #FIXED '&g;' z NOTATION (n) #IMPLIED>]><r/>"#;

const XSD: &str = r###"<!DOCTYPE schema [<!ENTITY e "é">]>
<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:t="t" targetNamespace="t">
<element name="r" type="t:A"/><element name="&e;" substitutionGroup="t:r"/>
<complexType name="A" mixed="true"><group ref="t:g" maxOccurs="2"/><attributeGroup ref="t:g"/></complexType>
<complexType name="B"><complexContent><extension base="t:A"><all><any namespace="##other"/></all>
</extension></complexContent></complexType>
<group name="g"><choice><element ref="t:r" minOccurs="0"/><element name="s" type="t:S"/></choice></group>
<attributeGroup name="g"><attribute name="x" type="t:S"/><anyAttribute/></attributeGroup>
<simpleType name="S"><union memberTypes="int"><simpleType><restriction base="string">
<length value="1"/></restriction></simpleType></union></simpleType></schema>"###;

const RNG: &str = r#"<grammar xmlns="http://relaxng.org/ns/structure/1.0" ns="t">
<start><ref name="r"/></start><define name="r" combine="choice"><notAllowed/></define>
<define name="r"><element name="é"><zeroOrMore><ref name="r"/></zeroOrMore><optional>
<attribute name="x"><choice><value>a</value><list><oneOrMore><data type="token"/></oneOrMore></list></choice></attribute>
</optional><grammar><start><element><anyName><except><nsName/><name>n</name></except></anyName>
<mixed><parentRef name="r"/></mixed></element></start></grammar></element></define></grammar>"#;

const RNC: &str = r#"default namespace t = "t" start = r [ t:a [ "]" ] ] r |= notAllowed
r = element é { r*, attribute x { "a" ~ 'b' | list { xsd:int { length = "1" } - "0" }+ }?, # c
grammar { div { start = element * - (t:* | \x{6E}) { mixed { parent r } >> t:b [ ] } } } }"#;

const CATALOG: &str = r#"<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
<group prefer="public" xml:base="é/"><rewriteSystem systemIdStartString="urn:é" rewritePrefix="%6D"/></group>
<delegatePublic publicIdStartString="p" catalog="catalog.xml"/><nextCatalog catalog="catalog.xml"/></catalog>"#;

/// Deletes, copies or replaces a few tokens, tags or values.
fn mutated(rng: &mut fastrand::Rng, text: &str) -> String {
    let separators: &[char] =
        rng.choice([&['>'][..], &['"'], &['<', ' ', '"', '%', '&', ';', '(', '[', '#']]).unwrap();
    let mut pieces: Vec<_> = text.split_inclusive(separators).collect();
    for _ in 0..rng.usize(1..3) {
        let (at, other) = (rng.usize(..pieces.len()), pieces[rng.usize(..pieces.len())]);
        match rng.u8(..8) {
            0 => pieces.truncate(at + 1),
            1 | 2 => pieces[at] = "",
            3 | 4 => pieces.insert(at, other),
            _ => pieces[at] = other,
        }
    }
    pieces.concat()
}

fn fuzz(seed_text: &str, rounds: usize, read: impl Fn(&str) -> crate::Result<Schema>) {
    read(seed_text).unwrap();
    let rng = &mut fastrand::Rng::with_seed(7);
    let mut accepted = 0;
    for _ in 0..rounds {
        let text = mutated(rng, seed_text);
        match read(&text) {
            Ok(schema) => {
                let children = schema.type_ids().flat_map(|id| schema.children(id));
                let mut used = children.map(|child| &child.id).chain(schema.roots());
                assert!(used.all(|id| id.index() < schema.type_ids().len()), "{text}");
                accepted += 1;
            }
            Err(error) => assert!(!error.to_string().is_empty(), "{text}"),
        }
    }
    assert!(0 < accepted && accepted < rounds, "{accepted} of {rounds} mutants were read");
}

#[test]
fn schemas() {
    for seed_text in [DTD, XSD, RNG, RNC] {
        fuzz(seed_text, 1500, Schema::parse);
    }
}

#[test]
fn catalogs() {
    let folder = Folder::with(&[("é/m.mod", "<!ELEMENT r EMPTY>")]);
    let options = Schema::options().catalog(folder.path("catalog.xml"));
    fuzz(CATALOG, 300, |catalog| {
        folder.write("catalog.xml", catalog);
        options.parse("<!ENTITY % m PUBLIC 'p' 'urn:é.mod'> %m;")
    });
}
