//! The wildcard in the schema that a conflict's chains go through, and what to do about it.

use super::outcome::Conflict;
use crate::schema::{OpeningKind, Schema};
use crate::source::Diagnostic;

const OR_INFER: &str =
    "or give a schema without wildcards, which `xindep infer` makes of your documents";

/// The topmost one, if there is any. If wildcards are all that keeps a pair from being proved, then
/// each of its conflicts has one.
pub(crate) fn wildcard(conflict: &Conflict, schema: &Schema) -> Option<Diagnostic> {
    let (opening, step) =
        [&conflict.query_chain, &conflict.update_chain].iter().find_map(|chain| {
            let parents = std::iter::once(None).chain(chain.steps.iter().map(|step| step.element));
            let mut edges = parents.zip(&chain.steps);
            edges.find_map(|(parent, step)| Some((schema.opening(parent, step.element?)?, step)))
        })?;
    let (what, remedy) = match opening.kind {
        OpeningKind::Skip => (
            "this wildcard, below which anything may stand",
            "make it `lax`, so that global declarations hold below it, list the elements that it stands for",
        ),
        OpeningKind::Lax => (
            "this wildcard, below which any global or undeclared element may stand",
            "list the elements that it stands for",
        ),
        OpeningKind::Untyped => {
            ("this `anyType`, whose content is a wildcard", "declare a type that lists the content")
        }
        OpeningKind::Abstract => (
            "this declaration, which is a wildcard: it is abstract, with nothing concrete to stand for it",
            "give a schema that imports this one and the one with its members or derived types",
        ),
        OpeningKind::AnyContent => (
            "this `ANY`, a wildcard for every declared element",
            "list the elements that it stands for",
        ),
        OpeningKind::AnyName => ("this wildcard", "list the elements that it stands for"),
    };
    let message = format!("the chain reaches `{}` through {what}", step.label);
    let help = format!(
        "name the steps that lead past it in the place of `//` and `*`, {remedy}, {OR_INFER}"
    );
    Some(Diagnostic::new(message).at(opening.place.clone()).with_help(help))
}

#[cfg(test)]
mod tests {
    use crate::analysis::Analyzer;
    use crate::explain::Reason;
    use crate::schema::Schema;
    use crate::syntax::Expression;

    /// The line of the wildcard that the reason names.
    fn line(schema: &str, query: &str, update: &str) -> Option<usize> {
        let [query, update] = [query, update].map(|text| Expression::parse(text).unwrap());
        let outcome = Analyzer::new(Schema::parse(schema).unwrap()).check(&query, &update).unwrap();
        let Some(Reason::Conflict(conflict)) = &outcome.reason else { panic!("{outcome:?}") };
        let place = conflict.wildcard.as_ref()?.location.as_ref().unwrap();
        assert!(outcome.reason.as_ref().unwrap().to_string().contains(&place.to_string()));
        Some(place.line())
    }

    #[test]
    fn the_reason_names_the_wildcard_on_its_chain() {
        let xsd = "<schema xmlns='http://www.w3.org/2001/XMLSchema' xmlns:t='t' targetNamespace='t'>
            <group name='g'><sequence><any namespace='u' processContents='skip'/></sequence></group>
            <complexType name='B'><sequence><any namespace='u' processContents='skip'/></sequence></complexType>
            <element name='r'><complexType><sequence>
              <element name='a'><complexType><group ref='t:g'/></complexType></element>
              <element name='b'><complexType><complexContent><extension base='t:B'/></complexContent></complexType></element>
              <element name='c'><complexType><sequence><element ref='t:x'/><any processContents='lax'/></sequence></complexType></element>
              <element name='d'/>
            </sequence></complexType></element><element name='x' type='int'/></schema>";
        for (parent, expected) in [("a", 2), ("b", 3), ("c", 7), ("d", 8)] {
            let query = format!("count(/*/{parent}//*:y)");
            assert_eq!(line(xsd, &query, "delete nodes //*:y"), Some(expected), "{parent}");
        }
        assert_eq!(line(xsd, "count(/*/c/*:r)", "delete nodes /*/c/*:r"), Some(7));
        assert_eq!(line(xsd, "count(/*/a)", "delete nodes /*/a"), None);
        assert_eq!(line(xsd, "count(/*/c/Q{t}x)", "delete nodes /*/c/Q{t}x"), None);

        let dtd = "<!ELEMENT r (a)>\n<!ELEMENT a ANY>";
        assert_eq!(line(dtd, "count(//a/r)", "delete nodes //a/r"), Some(2));
        let compact = "start = element r { any }\nany = element * { any* }";
        assert_eq!(line(compact, "count(//a)", "delete nodes //b"), Some(2));
    }
}
