use super::{Folder, assert_fits, assert_refused, grammar, xsd};
use crate::schema::Schema;
use crate::source::Result;

const MODULE: &str = "<!ELEMENT found EMPTY>";

fn catalog(entries: &str) -> String {
    format!(
        "<!DOCTYPE catalog SYSTEM 'http://example.invalid/catalog.dtd'>
         <catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>{entries}</catalog>"
    )
}

fn through(entries: &str) -> Result<Schema> {
    let other = "<public publicId='-//A//B C//EN' uri='m/a b.mod'/>
        <system systemId='http://example.invalid/v1/a b.mod' uri='m/a b.mod'/>";
    let folder = Folder::with(&[
        ("catalog.xml", &catalog(entries)),
        ("other.xml", &catalog(other)),
        ("m/a b.mod", MODULE),
    ]);
    let dtd = "<!ENTITY % m PUBLIC '-//A//B  C//EN' 'http://example.invalid/v1/a%20b.mod'> %m;";
    Schema::options().catalog(folder.path("catalog.xml")).parse(dtd)
}

#[test]
fn each_kind_of_catalog_entry() {
    for entries in [
        "<public publicId='-//A//B C//EN' uri='m/a%20b.mod'/>",
        "<public publicId='-//A//B C//EN' uri='no'/><systemSuffix systemIdSuffix='b.mod' uri='m/a b.mod'/>",
        "<group xml:base='m/'><uri name='http://example.invalid/v1/a%20b.mod' uri='a b.mod'/></group>",
        "<rewriteSystem systemIdStartString='http://' rewritePrefix='no/'/>
         <rewriteSystem systemIdStartString='http://example.invalid/v1/' rewritePrefix='m/'/>",
        "<rewriteURI uriStartString='http://example.invalid/v1' rewritePrefix='./m'/>",
        "<uriSuffix uriSuffix='.mod' uri='m/a b.mod'/>",
        "<delegatePublic publicIdStartString='-//A' catalog='other.xml'/>",
        "<delegateSystem systemIdStartString='http:' catalog='other.xml'/>",
        "<nextCatalog catalog='catalog.xml'/><nextCatalog catalog='no.xml'/><nextCatalog catalog='other.xml'/>",
    ] {
        let schema = through(entries).unwrap_or_else(|error| panic!("{entries}: {error}"));
        assert_fits(&schema, &["<found/>"], &[]);
    }
}

#[test]
fn what_no_catalog_resolves_shows_the_line_to_add() {
    let line = r#"<system systemId="http://example.invalid/v1/a%20b.mod" uri="a%20b.mod"/>"#;
    for entries in [
        "<group prefer='system'><public publicId='-//A//B C//EN' uri='m/a b.mod'/></group>",
        "<delegatePublic publicIdStartString='-//A' catalog='catalog.xml'/>",
        "<nextCatalog catalog='http://example.invalid/catalog.xml'/>",
    ] {
        assert_refused(through(entries), line);
    }
    for uri in ["https://example.invalid/a", "//example.invalid/a", "file://example.invalid/a"] {
        let line = format!(r#"<uri name="{uri}" uri="a"/>"#);
        assert_refused(Schema::parse(&grammar(&format!("<include href='{uri}'/>"))), &line);
        let include = xsd("", &format!("<xs:include schemaLocation='{uri}'/>"));
        assert_refused(Schema::parse(&include), "never uses the network");
    }
    assert_refused(through("<uri name='a'/>"), "`uri` needs `uri`");
    assert_refused(
        Schema::options().catalog("no-such.xml").parse(MODULE),
        "cannot read no-such.xml",
    );
}

#[test]
fn a_catalog_locates_an_imported_namespace() {
    let folder = Folder::with(&[
        ("catalog.xml", &catalog("<uri name='u' uri='u.xsd'/>")),
        ("u.xsd", &xsd("targetNamespace='u'", "<xs:element name='e'/>")),
    ]);
    let options = Schema::options().catalog(folder.path("catalog.xml"));
    assert_fits(
        &options.parse(&xsd("", "<xs:import namespace='u'/>")).unwrap(),
        &["<u:e/>"],
        &["<e/>"],
    );
}

#[test]
fn paths_as_people_write_them() {
    let folder = Folder::with(&[("моя папка/a b.MOD", MODULE), ("50%25.mod", MODULE)]);
    let absolute = format!("file://{}", folder.path("моя папка/a%20b.MOD").display());
    for path in
        ["моя папка/a b.MOD", "моя%20папка\\a b.MOD", "no/../50%2525.mod", "50%25.mod", &absolute]
    {
        folder.write("DTD.XSD", format!("<!ENTITY % m SYSTEM '{path}'> %m;"));
        assert_fits(&folder.read("DTD.XSD").unwrap(), &["<found/>"], &[]);
    }
}
