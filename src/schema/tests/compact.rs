use super::{Folder, RNG, assert_fits, assert_refused, parse};
use crate::schema::Schema;

#[test]
fn patterns_names_and_annotations() {
    let schema = parse(
        r#"# A comment, with a ' and a [.
        default namespace d = "t"
        namespace o = 'u' ~ """"""
        namespace s = "urn:schematron"
        datatypes x = "http://www.w3.org/2001/XMLSchema-datatypes"
        s:ns [ prefix = "]" s:inner [ ] ]
        ## Documentation.
        [ s:note [ "n" ] ] start = \element
        \element = element r { attribute k { x:int { minInclusive = "1" } - "3" | string "a" }?,
          (more & element text { list { token+ } }*) >> s:after [ ], mixed { rest? } }
        div { more = element \x{61} { empty } }
        more |= [ s:why = "w" ] element o:* - (o:no | o:never) { xsd:date }
        rest = element * - (d:* | o:*) { grammar { start = parent more } }"#,
    );
    assert_fits(
        &schema,
        &["<t:r k=''><t:text>x</t:text><t:a/>x<z><u:z/></z></t:r>", "<t:r><u:z>x</u:z></t:r>"],
        &[
            "<r/>",
            "<t:r t:k=''/>",
            "<t:r><u:no/></t:r>",
            "<t:r><z/><t:a/></t:r>",
            "<t:r><t:z/></t:r>",
        ],
    );
}

#[test]
fn files_of_both_syntaxes_include_each_other() {
    let main = "namespace o = 'u' default namespace = 't'
        include 'base.rnc' inherit = o { inner = element new { external 'leaf.rng' } }";
    let folder = Folder::with(&[
        ("main.rnc", main),
        (
            "base.rnc",
            "include 'none.rnc' start = element r { inner } inner = element old { empty }",
        ),
        ("none.rnc", "# Nothing."),
        (
            "leaf.rng",
            &format!("<element name='leaf' {RNG}><externalRef href='end.rnc'/></element>"),
        ),
        ("end.rnc", "default namespace = '' element end { empty }"),
    ]);
    let good = ["<u:r><t:new><t:leaf><end/></t:leaf></t:new></u:r>"];
    assert_fits(&folder.read("main.rnc").unwrap(), &good, &["<t:r/>", "<u:r><u:old/></u:r>"]);
}

#[test]
fn errors_name_the_place_and_the_cause() {
    let deep = format!("element r {{\n{}", "(".repeat(100_000));
    for (text, cause) in [
        ("element r {\n a, b | c }", "no precedence"),
        ("element r {\n text", "expected `}` before the end"),
        ("start =\n element p:r { empty }", "the prefix `p` is not declared"),
        ("start =\n elemnt", "`elemnt` is not defined"),
        ("start = empty\n'x", "never closed"),
        ("start = empty\n[ a", "has no `]`"),
        ("start = empty\n\\x{110000}", "escape is malformed"),
        (&deep, "500 nested patterns"),
    ] {
        let error = assert_refused(Schema::parse(text), cause);
        assert_eq!(error.location.as_ref().unwrap().line(), 2, "{error}");
    }
}
