//! Where validators disagree, what any of them allows must fit.

use super::xsd::{document, one};
use super::{Folder, RNG, XSD, assert_fits, assert_refused, parse};

fn import(file: &str) -> String {
    format!("<import namespace='u' schemaLocation='{file}'/>")
}

fn in_u(body: &str) -> String {
    document("targetNamespace='u' xmlns:u='u'", body)
}

fn of_type(child: &str) -> String {
    format!("<complexType name='T'>{}</complexType>", one(child))
}

#[test]
fn each_import_of_a_namespace_may_be_the_one_that_counts() {
    let root = "<element name='r' type='u:T' xmlns:u='u'/>";
    let changed = format!("<override schemaLocation='a.xsd'>{}</override>", of_type("b"));
    for (main, second) in [
        (import("a.xsd") + &import("b.xsd"), of_type("b")),
        (import("a.xsd") + &import("b.xsd"), changed),
        (import("a.xsd") + "<include schemaLocation='part.xsd'/>", of_type("b")),
    ] {
        let folder = Folder::with(&[
            ("main.xsd", &document("", &(main + root))),
            ("part.xsd", &document("", &import("b.xsd"))),
            ("a.xsd", &in_u(&of_type("a"))),
            ("b.xsd", &in_u(&second)),
        ]);
        let schema = folder.read("main.xsd").unwrap();
        assert_fits(&schema, &["<r><a/></r>", "<r><b/></r>"], &["<r><a/><b/></r>"]);
    }
}

#[test]
fn an_override_may_leave_alone_what_is_not_in_its_file() {
    let main = format!(
        "<override schemaLocation='other.xsd'>{}</override>{}<element name='r' type='T'/>",
        of_type("b"),
        of_type("a")
    );
    let folder =
        Folder::with(&[("main.xsd", &document("", &main)), ("other.xsd", &document("", ""))]);
    assert_fits(&folder.read("main.xsd").unwrap(), &["<r><a/></r>"], &["<r><z/></r>"]);
}

#[test]
fn a_remote_import_is_needed_only_where_no_other_brings_its_namespace() {
    let (remote, local) = (import("http://example.invalid/u.xsd"), import("u.xsd"));
    let folder = Folder::with(&[("u.xsd", &in_u("<element name='e' type='xs:int'/>"))]);
    for (imports, warnings) in [(local.clone() + &remote, 0), (remote.clone() + &local, 1)] {
        folder.write("main.xsd", document("", &imports));
        let schema = folder.read("main.xsd").unwrap();
        assert_fits(&schema, &["<u:e/>"], &["<e/>"]);
        assert_eq!(schema.warnings().len(), warnings);
    }
    folder.write("main.xsd", document("", &remote));
    assert_refused(folder.read("main.xsd"), "never uses the network");
}

#[test]
fn each_version_reads_its_own_branches() {
    let branch = |condition: &str, child: &str| {
        format!("<element name='r' {condition}><complexType>{}</complexType></element>", one(child))
    };
    for conditions in [
        ["vc:minVersion='1.1'", "vc:maxVersion='1.1'"],
        ["vc:typeAvailable='xs:error'", "vc:typeUnavailable='xs:error'"],
        ["vc:facetAvailable='vc:own'", "vc:facetUnavailable='vc:own'"],
    ] {
        let body = branch(conditions[0], "a") + &branch(conditions[1], "b");
        let schema =
            parse(&document("xmlns:vc='http://www.w3.org/2007/XMLSchema-versioning'", &body));
        assert_fits(&schema, &["<r><a/></r>", "<r><b/></r>"], &["<r><a/><b/></r>"]);
    }
}

#[test]
fn a_prohibited_attribute_may_have_its_fixed_value() {
    let schema = parse(&document(
        "",
        "<attribute name='g' fixed='1'/>
         <complexType name='B'><attribute name='a'/><attribute name='b'/></complexType>
         <element name='r'><complexType><complexContent><restriction base='B'>
           <attribute name='a' use='prohibited' fixed='1'/><attribute name='b' use='prohibited'/>
           <attribute ref='g' use='prohibited'/>
         </restriction></complexContent></complexType></element>",
    ));
    assert_fits(&schema, &["<r a='1' g='1'/>"], &["<r b=''/>"]);
}

#[test]
fn defaults_from_a_schema_documents_dtd_may_apply_or_not() {
    let default = "<!ATTLIST xs:schema elementFormDefault CDATA 'qualified' xmlns:p CDATA 't'>";
    let body = format!("<element name='r' type='p:T'/>{}", of_type("a"));
    let schema = document("targetNamespace='t'", &body);
    let folder = Folder::with(&[
        ("internal.xsd", &format!("<!DOCTYPE xs:schema [{default}]>{schema}")),
        (
            "external.rng",
            &format!(
                "<!DOCTYPE element SYSTEM 'own.dtd'><element name='r' {RNG}><empty/></element>"
            ),
        ),
        ("own.dtd", "<!ATTLIST element ns CDATA 'u' name CDATA 'no'>"),
        (
            "lost.xsd",
            &format!(
                "<!DOCTYPE xs:schema SYSTEM 'lost.dtd'><xs:schema {XSD}><xs:element name='r'/></xs:schema>"
            ),
        ),
    ]);
    let good = ["<t:r><t:a/></t:r>", "<t:r><a/></t:r>"];
    assert_fits(&folder.read("internal.xsd").unwrap(), &good, &["<t:r><u:a/></t:r>"]);
    assert_fits(&folder.read("external.rng").unwrap(), &["<u:r/>", "<r/>"], &["<t:r/>", "<no/>"]);
    assert!(folder.read("lost.xsd").unwrap().warnings()[0].message.contains("not applied"));
}
