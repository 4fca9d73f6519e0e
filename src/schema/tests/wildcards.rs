use super::xsd::{document, one};
use super::{assert_fits, parse};
use crate::analysis::Analyzer;
use crate::explain::Verdict;
use crate::schema::Schema;
use crate::syntax::Expression;

/// `note` and `date` hold text, and `r` holds them and then what the wildcard matches.
fn with_wildcard(attributes: &str, more: &str) -> Schema {
    parse(&document(
        "",
        &format!(
            "<element name='r'><complexType><sequence><element ref='date'/><element ref='note'/>
               <any {attributes}/></sequence></complexType></element>
             <element name='date' type='xs:date'/><element name='note' type='xs:string'/>{more}"
        ),
    ))
}

const NESTED: &str = "<r><u:z><u:z><note><date/></note></u:z></u:z></r>";

#[test]
fn a_global_declaration_holds_at_any_depth_unless_it_is_skipped() {
    let plain = "<r><u:z a=''>x<z><note>x</note><r><date/></r></z></u:z></r>";
    for mode in ["lax", "strict"] {
        let schema = with_wildcard(&format!("processContents='{mode}'"), "<element name='any'/>");
        let bad = [NESTED, "<r><note/><note><z/></note></r>", "<any><note><z/></note></any>"];
        assert_fits(&schema, &[plain, "<r><note/><note/></r>", "<any>x<z><note/></z></any>"], &bad);
    }
    assert_fits(&with_wildcard("processContents='skip'", ""), &[plain, NESTED], &[]);
}

#[test]
fn xsi_type_on_an_undeclared_element_brings_local_declarations_and_other_wildcards() {
    let local =
        format!("<element name='note'><complexType>{}</complexType></element>", one("date"));
    for particle in [&*local, "<any processContents='skip'/>"] {
        let unused = format!("<complexType name='T'><sequence>{particle}</sequence></complexType>");
        let schema = with_wildcard("processContents='lax'", &unused);
        assert_fits(&schema, &[NESTED], &["<r><note/><note><date/></note></r>"]);
    }
    let broken = with_wildcard("", "<complexType name='T'><group ref='lost'/></complexType>");
    assert_fits(&broken, &[NESTED], &[]);
    assert!(broken.warnings()[0].message.contains("read as `skip`"));
}

#[test]
fn an_update_may_break_a_declaration_below_a_wildcard() {
    let analyzer = Analyzer::new(with_wildcard("namespace='u' processContents='lax'", ""));
    let verdict = |query, update| {
        let [query, update] = [query, update].map(|text| Expression::parse(text).unwrap());
        analyzer.check(&query, &update).unwrap().verdict
    };
    assert_eq!(verdict("//date", "delete nodes //note"), Verdict::Independent);
    for update in [
        "insert node <note><date/></note> into /r/Q{u}z",
        "insert node element { /r/note } { <date/> } into /r/Q{u}z",
        "insert node <z><note>{ /r/date }</note></z> into /r/Q{u}z",
        "insert node /r/date into /r/Q{u}z/note",
        "rename node /r/Q{u}z/other as 'note'",
        "rename node /r/Q{u}z/other as /r/note",
        "rename node /r/Q{u}z/r as 'note'",
        "replace node /r/Q{u}z/other with <note><date/></note>",
    ] {
        assert_eq!(verdict("count(/r/Q{u}z//note/date)", update), Verdict::MayConflict, "{update}");
    }
}

/// BaseX gives an inserted element without a namespace the default one of its new parent.
#[test]
fn an_inserted_element_may_be_adopted_into_a_name_that_its_wildcard_lacks() {
    for wildcard in ["processContents='lax'", "namespace='##local' processContents='skip'"] {
        let body = format!(
            "<element name='r'><complexType><sequence><any {wildcard}/></sequence></complexType>
             </element><element name='note' type='xs:string'/>"
        );
        let analyzer = Analyzer::new(parse(&document("targetNamespace='t'", &body)));
        let [query, update] = ["count(/*/Q{t}note/*)", "insert node <note><a/></note> into /Q{t}r"]
            .map(|text| Expression::parse(text).unwrap());
        let verdict = analyzer.check(&query, &update).unwrap().verdict;
        assert_eq!(verdict, Verdict::MayConflict, "{wildcard}");
    }
}

#[test]
fn what_is_abstract_and_has_nothing_concrete_is_filled_from_elsewhere() {
    let schema = parse(&document(
        "",
        "<element name='head' abstract='true'/><element name='number' abstract='true' type='xs:int'/>
         <element name='middle' abstract='true' substitutionGroup='head'/>
         <element name='known' type='xs:int' substitutionGroup='head'/>
         <complexType name='A' abstract='true'/><element name='typed' type='A'/>
         <element name='r'><complexType><sequence><element ref='head'/></sequence></complexType></element>
         <element name='n'><complexType><sequence><element ref='number'/></sequence></complexType></element>",
    ));
    let good =
        ["<r><u:z a=''><z/></u:z></r>", "<n><u:z a=''>1</u:z></n>", "<typed a=''><z/></typed>"];
    assert_fits(
        &schema,
        &good,
        &["<r><head/></r>", "<r><known><z/></known></r>", "<n><z><z/></z></n>"],
    );
}
