//! Documents in, and what `infer` and `fit` say of them.

use fastrand::Rng;
use itertools::Itertools;
use tempfile::TempDir;

use super::{Corpus, Fit};
use crate::analysis::Analyzer;
use crate::explain::Verdict;
use crate::schema::Schema;
use crate::source::Error;
use crate::syntax::Expression;
use crate::test_tools;

fn folder(documents: &[impl AsRef<[u8]>]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (number, document) in documents.iter().enumerate() {
        std::fs::write(folder.path().join(format!("{number}.xml")), document).unwrap();
    }
    folder
}

#[track_caller]
fn infer(documents: &[impl AsRef<[u8]>]) -> String {
    let folder = folder(documents);
    let inferred = Corpus::find([&folder]).unwrap().infer(|_| {}).unwrap();
    assert!(inferred.reading.unread.is_empty(), "{:?}", inferred.reading.unread);
    inferred.relax_ng
}

fn fit(schema: &str, documents: &[impl AsRef<[u8]>]) -> Fit {
    let folder = folder(documents);
    Corpus::find([&folder]).unwrap().fit(&Schema::parse(schema).unwrap(), |_| {}).unwrap()
}

#[track_caller]
fn misfits(schema: &str, documents: &[impl AsRef<[u8]>]) -> Vec<String> {
    let fit = fit(schema, documents);
    assert!(fit.reading.unread.is_empty(), "{:?}", fit.reading.unread);
    fit.misfits.iter().map(|it| format!("{} {it} ×{}", it.position, it.count)).collect()
}

fn is_independent(documents: &[&str], query: &str, update: &str) -> bool {
    let analyzer = Analyzer::new(Schema::infer([&folder(documents)]).unwrap());
    let [query, update] = [query, update].map(|text| Expression::parse(text).unwrap());
    analyzer.check(&query, &update).unwrap().verdict == Verdict::Independent
}

#[test]
fn the_schema_has_order_choices_and_counts() {
    let documents = [
        "<r id='1' xml:lang='en'><a/><b>x</b><b>y</b><c/><p>x<i/><u/><i/><u/></p></r>",
        "<r id='2'><a/><d xmlns='urn:&quot;'><e/></d></r>",
    ];
    let text = infer(&documents);
    assert!(text.contains("holds only for the documents seen"));
    assert_eq!(text, infer(&[documents[1], documents[0]]));
    assert_eq!(
        text.split_once("<grammar").unwrap().1,
        r#" xmlns="http://relaxng.org/ns/structure/1.0">
  <start>
    <ref name="r"/>
  </start>
  <define name="r">
    <element name="r">
      <attribute name="id"/>
      <optional><attribute name="xml:lang"/></optional>
      <element name="a"><empty/></element>
      <choice>
        <oneOrMore><element name="b"><text/></element></oneOrMore>
        <ref name="d"/>
      </choice>
      <optional><element name="c"><empty/></element></optional>
      <optional><ref name="p"/></optional>
    </element>
  </define>
  <define name="d">
    <element name="d" ns="urn:&quot;"><element name="e"><empty/></element></element>
  </define>
  <define name="p">
    <element name="p">
      <mixed>
        <zeroOrMore>
          <choice>
            <element name="i"><empty/></element>
            <element name="u"><empty/></element>
          </choice>
        </zeroOrMore>
      </mixed>
    </element>
  </define>
</grammar>
"#
    );
}

#[test]
fn types_are_apart_by_place_and_recursion_is_folded() {
    let shop = ["<s><new><l><i><price/></i></l></new><old><l><i><note/></i></l></old></s>"];
    assert!(is_independent(&shop, "//price", "delete nodes /s/old/l/i"));
    assert!(!is_independent(&shop, "//price", "delete nodes /s/new/l/i"));
    assert!(is_independent(&shop, "/s/old/following-sibling::*", "delete nodes /s/*"));
    assert!(infer(&shop).contains(r#"<define name="old.l.i">"#));

    let nested = |depth| "<s><t/>".repeat(depth) + &"</s>".repeat(depth);
    assert_eq!(infer(&[nested(3)]), infer(&[nested(900)]));
    let namesake = ["<name><first/><name>x</name></name>"];
    assert!(is_independent(&namesake, "//first", "delete nodes /name/name"));
}

fn random_element(rng: &mut Rng, depth: usize, out: &mut String) {
    let name = rng.choice(["a", "b", "c", "d", "p:a", "p:e"]).unwrap();
    let attributes =
        [" x='1'", " p:x='&amp;'", " xml:lang='en'", " xmlns='urn:d'", " xmlns:p='urn:q'"];
    let attributes = attributes.iter().filter(|_| rng.u8(..8) == 0).join("");
    out.extend(["<", name, &attributes, ">"]);
    for _ in 0..rng.usize(..=depth.min(4)) {
        match rng.u8(..8) {
            0 => {
                out.push_str(rng.choice(["x", " ", "<![CDATA[<]]>", "<!--c-->", "&#65;"]).unwrap())
            }
            _ => random_element(rng, depth - 1, out),
        }
    }
    out.extend(["</", name, ">"]);
}

#[test]
fn documents_fit_and_are_valid_for_what_is_inferred_from_them() {
    let has_xmllint = test_tools::has_xmllint();
    for seed in 0..120 {
        let rng = &mut Rng::with_seed(seed);
        let document = |_| {
            let mut text = "<r xmlns:p='urn:p'>".to_owned();
            (0..3).for_each(|_| random_element(rng, 1 + seed as usize % 5, &mut text));
            text + "</r>"
        };
        let documents = (0..=seed % 4).map(document).collect_vec();
        let schema = infer(&documents);
        assert_eq!(misfits(&schema, &documents), [""; 0], "seed {seed}");
        assert_eq!(schema, infer(&documents.iter().rev().collect_vec()), "seed {seed}");
        assert_eq!(misfits(&schema, &["<r><r/></r>"]).len(), 1, "seed {seed}");
        if has_xmllint && seed % 3 == 0 {
            let file = tempfile::NamedTempFile::with_suffix(".rng").unwrap();
            std::fs::write(&file, &schema).unwrap();
            assert_eq!(test_tools::complaints(file.path(), &documents), "", "seed {seed}");
        }
    }
}

#[test]
fn too_many_paths_fall_back_on_fewer_types() {
    let mut text = "<r xmlns:p='urn:p'>".to_owned();
    let rng = &mut Rng::with_seed(1);
    (0..150).for_each(|_| random_element(rng, 9, &mut text));
    let documents = [text + "</r>"];
    let schema = infer(&documents);
    assert!(schema.matches("<define").count() < 1_000);
    assert_eq!(misfits(&schema, &documents), [""; 0]);
}

#[test]
fn each_kind_of_misfit_is_told_once_with_its_count_and_first_place() {
    let dtd =
        "<!ELEMENT r (a, b*)> <!ELEMENT a EMPTY> <!ELEMENT b (a?)> <!ATTLIST a x CDATA #REQUIRED>";
    assert_eq!(misfits(dtd, &["<r/>", "<r> <b/><!--c--><b/></r>"]), [""; 0]);
    let first = "<r>\r\n<a é='' y=''> </a><a/>\r<b><z><deep/></z>\n  so &amp; on</b><a y=''/></r>";
    assert_eq!(
        misfits(dtd, &[first, "<z/>", "<b><z/></b>"]),
        [
            "2:1 `a` may not have the attribute `y` ×2",
            "2:1 `a` may not have the attribute `é` ×1",
            "2:14 `a` may not hold even whitespace ×1",
            "2:19 in `r`, `a` may occur only once ×2",
            "3:4 `z` may not stand in `b` ×2",
            "4:3 `b` may not hold text ×1",
            "1:1 `z` may not be the root ×1",
        ]
    );
    assert_eq!(misfits(dtd, &["<r><b/><a/></r>"]), ["1:8 in `r`, `a` may not follow `b` ×1"]);
}

#[test]
fn a_dtd_takes_a_default_namespace_only_if_it_declares_one() {
    let (dtd, document) = ("<!ELEMENT r (a)> <!ELEMENT a EMPTY>", ["<r><a xmlns='u'/></r>"]);
    assert_eq!(misfits(dtd, &document), ["1:4 `Q{u}a` may not stand in `r` ×1"]);
    assert_eq!(misfits(&format!("{dtd} <!ATTLIST a xmlns CDATA #IMPLIED>"), &document), [""; 0]);
}

#[test]
fn one_typing_must_serve_the_whole_element() {
    let schema = "element r { (element a { element x { empty } }, element b { empty })
                            | (element a { element y { empty } }, element c { empty }) }";
    assert_eq!(
        misfits(schema, &["<r><a/><b/></r>", "<r><a/><c/></r>", "<r><a><y/></a><c/></r>"]),
        [""; 0]
    );
    for document in ["<r><a><x/></a><c/></r>", "<r><a><x/><y/></a></r>", "<r><b/><c/></r>"] {
        assert_eq!(misfits(schema, &[document]).len(), 1, "{document}");
    }
}

#[test]
fn documents_as_people_save_them() {
    let text = "<r é='1'>\r\n<書>x</書></r>";
    let expected = infer(&[text]);
    let declared = |label| format!("<?xml version='1.0' encoding='{label}'?>{text}");
    let padded = format!("<!--{}-->{text}", "書".repeat(50_000));
    for bytes in [
        format!("\u{FEFF}{}", declared("UTF-8")).into_bytes(),
        format!("\u{FEFF}{padded}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        declared("UTF-16").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().flat_map(|it| u32::from(it).to_le_bytes()).collect(),
        encoding_rs::GB18030.encode(&declared("GB18030")).0.into(),
        padded.into_bytes(),
        "<?xml version='1.1'?><r\u{85}é='1'>\u{2028}<書>x</書></r>".into(),
        "<!DOCTYPE r [<!ENTITY x '&#120;'><!ENTITY e '<書>&x;</書>'>]><r é='&x;'>&e;</r>".into(),
        "<!DOCTYPE r SYSTEM 'http://example.invalid/r.dtd'><r é='1'><書>&nbsp;</書></r>".into(),
        "<!DOCTYPE r [<!ENTITY % m SYSTEM 'gone.ent'>%m;]><r é='1'><書>&nbsp;</書></r>".into(),
    ] {
        assert_eq!(infer(&[bytes]), expected);
    }
}

#[test]
fn a_local_dtd_gives_entities_namespaces_and_optional_attributes() {
    let folder = folder(&["<!DOCTYPE r SYSTEM 'r.dtd'><r>&part;</r>"]);
    let dtd = "<!ATTLIST r xmlns CDATA #FIXED 'urn:r' k CDATA 'v'><!ENTITY part SYSTEM 'part.ent'>";
    std::fs::write(folder.path().join("r.dtd"), dtd).unwrap();
    std::fs::write(folder.path().join("part.ent"), "<?xml encoding='UTF-8'?><a/>").unwrap();
    let inferred = Corpus::find([&folder]).unwrap().infer(|_| {}).unwrap();
    assert_eq!(
        inferred.relax_ng,
        infer(&["<r xmlns='urn:r' k=''><a/></r>", "<r xmlns='urn:r'><a/></r>"])
    );
    assert!(inferred.reading.warnings[0].message.contains("part.ent and 1 more"));
}

#[test]
fn a_broken_file_is_named_with_its_line_and_the_others_are_read() {
    let bomb = |leaf| {
        let levels = (1..30).map(|n| format!("<!ENTITY e{n} '&e{0};&e{0};&e{0};'>", n - 1));
        format!("<!DOCTYPE r [<!ENTITY e0 '{leaf}'>{}]>\n", levels.format(""))
    };
    let wide = format!(
        "<!DOCTYPE r [<!ENTITY e '{}'>]>\n<r>{}</r>",
        "x".repeat(50_000),
        "&e;".repeat(9_000)
    );
    for (text, cause) in [
        (&b"<r><z>\n</r>"[..], "expected `</z>`"),
        (b"<r><z/>\n", "`r`, of line 1, is never closed"),
        (b"<r/>\n<r/>", "second root"),
        (b"<r/>\nx", "outside the root"),
        (b"\n", "no root"),
        (b"\n<?xml version='1.0'?><r/>", "before `<?xml`"),
        (b"<r>\n<p:z/></r>", "prefix of `p:z`"),
        (b"<r>\n<1/></r>", "expected a name"),
        (b"<r>\n<z a='1' a='2'/></r>", "there twice"),
        (b"<r>\n<z a='<'/></r>", "write `<` as"),
        (b"<r>\nA & B</r>", "starts no reference"),
        (b"<r>\n&nbsp;</r>", "`&nbsp;` is not declared"),
        (b"<r>\n]]></r>", "write `]]>`"),
        (b"<r>\ncaf\xE9</r>", "not UTF-8"),
        (b"<r>\n\x01</r>", "U+0001"),
        (b"<!DOCTYPE r [<!ENTITY e '<z>&e;</z>'>]>\n<r>&e;</r>", "refers to itself"),
        (format!("\n{}", "<r>".repeat(20_000)).as_bytes(), "10000 nested elements"),
        ((bomb("x") + "<r>&e29;</r>").as_bytes(), "entity expansion"),
        ((bomb("x") + "<r xmlns='&e29;'/>").as_bytes(), "entity expansion"),
        (
            (bomb(&format!("<z/>{}", " ".repeat(9_000))) + "<r>&e29;</r>").as_bytes(),
            "entity expansion",
        ),
        (wide.as_bytes(), "entity expansion"),
    ] {
        let folder = folder(&[text, b"<r><a/></r>"]);
        let inferred = Corpus::find([&folder]).unwrap().infer(|_| {}).unwrap();
        assert_eq!(inferred.relax_ng, infer(&["<r><a/></r>"]), "{cause}");
        let error = Error::from(&inferred.reading.unread[0]);
        assert!(error.message.contains("0.xml:2:") && error.message.contains(cause), "{error}");
        assert_eq!(Schema::infer([&folder]).unwrap_err(), error);
    }
}
