use super::{Folder, RNG, assert_fits, assert_refused, element, grammar, parse};
use crate::schema::{Presence, Schema};

fn root(content: &str) -> Schema {
    parse(&format!("<element name='r' {RNG} xmlns:t='t'>{content}</element>"))
}

fn leaf(name: &str) -> String {
    format!("<element name='{name}'><empty/></element>")
}

#[test]
fn patterns() {
    let [a, b, c, d] = ["a", "b", "c", "d"].map(leaf);
    let schema = root(&format!(
        "<t:note>{d}</t:note><interleave>{a}<oneOrMore>{b}</oneOrMore></interleave>
         <optional><notAllowed/>{d}<attribute name='no'/></optional>
         <element name='m'><mixed>{c}</mixed></element>
         <element name='v'><list><data type='int'/><value>x</value></list></element>"
    ));
    assert_fits(
        &schema,
        &["<r><b/><a> </a><b/><m>x<c/>y</m><v>1 x</v></r>"],
        &["<r><d/></r>", "<r no=''/>", "<r>x</r>", "<r><a/><a/></r>", "<r><m/><a/></r>"],
    );
}

#[test]
fn namespaces_are_inherited_but_not_by_attribute_names() {
    let schema = root(
        "<element name='a' ns='u'><element name='b'><empty/></element><attribute name='x'/>
         <attribute><name>y</name></attribute><attribute name='t:z'/></element>",
    );
    let bad = ["<r><a/></r>", "<r><u:a u:x=''/></r>", "<r><u:a y=''/></r>"];
    assert_fits(&schema, &["<r><u:a x='' u:y='' t:z=''><u:b/></u:a></r>"], &bad);
}

#[test]
fn name_classes() {
    let schema = root(
        "<element><choice><name>t:one</name><anyName><except><name>no</name><nsName ns='t'/>
           <nsName ns='u'><except><name ns='u'>yes</name></except></nsName>
         </except></anyName></choice><empty/></element>",
    );
    let good = ["<r><t:one/></r>", "<r><z/></r>", "<r><u:yes/></r>"];
    assert_fits(&schema, &good, &["<r><no/></r>", "<r><t:z/></r>", "<r><u:z/></r>"]);
}

#[test]
fn include_combine_and_nested_grammars() {
    let [a, b, old, new] = ["a", "b", "old", "new"].map(leaf);
    let main = format!(
        "<include href='base.rng' ns='t'><div><define name='x'>{new}</define></div></include>
         <define name='y' combine='interleave'>{b}</define>"
    );
    let base = format!(
        "<start><element name='r'><ref name='x'/><externalRef href='sub/inner.rng'/></element></start>
         <div><define name='x'>{old}</define></div><define name='y'>{a}</define>"
    );
    let inner = "<start><ref name='y'/></start>
        <define name='y'><element name='in'><parentRef name='y'/></element></define>";
    let folder = Folder::with(&[
        ("main.rng", &grammar(&main)),
        ("base.rng", &grammar(&base)),
        ("sub/inner.rng", &grammar(inner)),
    ]);
    let good = ["<t:r><t:new/><t:in><b/><t:a/></t:in></t:r>"];
    assert_fits(&folder.read("main.rng").unwrap(), &good, &["<t:r><t:old/></t:r>", "<t:in/>"]);
    let inner = Schema::options().root("in").read(folder.path("main.rng")).unwrap();
    assert_fits(&inner, &["<t:in><b/></t:in>"], &["<t:r/>"]);
    assert!(inner.warnings()[0].message.contains("only inside other elements"));
}

#[test]
fn attributes_that_depend_on_each_other_are_marked() {
    let [x, y] = ["x", "y"].map(|name| format!("<attribute name='{name}'/>"));
    let presences = |content: &str| {
        let schema = root(content);
        let root = element(&schema, "r");
        (root.attributes.iter().map(|it| it.presence).collect(), root.unknown_validity.is_some())
    };
    let (required, optional, conditional) =
        (Presence::Required, Presence::Optional, Presence::Conditional);
    assert_eq!(
        presences(&format!("{x}<optional>{y}</optional>")),
        (vec![required, optional], false)
    );
    assert_eq!(presences(&format!("<optional>{x}{y}</optional>")), (vec![conditional; 2], false));
    assert_eq!(presences(&format!("<choice>{x}{y}</choice>")), (vec![conditional; 2], true));
    assert_eq!(presences(&format!("<choice>{x}<text/></choice>")), (vec![conditional], true));

    let schema =
        root("<attribute name='x'><choice><value>a</value><value>b</value></choice></attribute>");
    assert_eq!(
        element(&schema, "r").attributes[0].value.facets.enumeration,
        ["a".into(), "b".into()]
    );
}

#[test]
fn errors() {
    let start = "<start><ref name='x'/></start>";
    for (body, expected) in [
        (start, "`x` is not defined"),
        ("", "has no `start`"),
        ("<start><parentRef name='x'/></start>", "no grammar here"),
        ("<start><text/></start><start><text/></start>", "needs a `combine`"),
        ("<start><elemnt/></start>", "`elemnt` is not allowed here"),
        (&format!("{start}<define name='x'><ref name='x'/></define>"), "refers to itself"),
    ] {
        let error = assert_refused(Schema::parse(&grammar(body)), expected);
        assert!(error.location.is_some(), "{error}");
    }
}
