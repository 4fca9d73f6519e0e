//! Tests of the readers, which mostly ask whether a document fits what they read.

mod compact;
mod dtd;
mod files;
mod fuzz;
mod limits;
mod order;
mod readings;
mod relaxng;
mod wildcards;
mod xsd;

use std::path::PathBuf;

use itertools::Itertools;

use super::{ElementType, Schema, TypeId};
use crate::source::{Error, Result};

const XSD: &str = r#"xmlns:xs="http://www.w3.org/2001/XMLSchema""#;
const RNG: &str = r#"xmlns="http://relaxng.org/ns/structure/1.0""#;

fn xsd(attributes: &str, body: &str) -> String {
    format!("<xs:schema {XSD} {attributes}>{body}</xs:schema>")
}

fn grammar(body: &str) -> String {
    format!("<grammar {RNG}>{body}</grammar>")
}

#[track_caller]
fn parse(text: &str) -> Schema {
    Schema::parse(text).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn assert_refused(result: Result<Schema>, cause: &str) -> Error {
    let error = result.expect_err(cause);
    assert!(error.to_string().contains(cause), "`{error}` does not say `{cause}`");
    error
}

/// The first type with this label.
fn type_of(schema: &Schema, label: &str) -> TypeId {
    schema.type_ids().find(|&id| *schema.element(id).label == *label).unwrap()
}

fn element<'a>(schema: &'a Schema, label: &str) -> &'a ElementType {
    schema.element(type_of(schema, label))
}

/// Checks that the `good` documents fit and the `bad` do not. The prefixes `xsi`, `t` and `u` are
/// bound, the last two to namespaces of their own names.
#[track_caller]
fn assert_fits(schema: &Schema, good: &[&str], bad: &[&str]) {
    for (documents, expected) in [(good, true), (bad, false)] {
        for text in documents {
            let xsi = super::XSI_NAMESPACE;
            let text = format!(r#"<_ xmlns:xsi="{xsi}" xmlns:t="t" xmlns:u="u">{text}</_>"#);
            let document = roxmltree::Document::parse(&text).unwrap();
            let root = document.root_element().first_element_child().unwrap();
            let found = schema.roots().iter().any(|&id| fits(schema, root, id));
            assert_eq!(found, expected, "{text} in {schema:#?}");
        }
    }
}

fn fits(schema: &Schema, node: roxmltree::Node<'_, '_>, id: TypeId) -> bool {
    let (element, name) = (schema.element(id), node.tag_name());
    let attribute_fits = |found: roxmltree::Attribute<'_, '_>| {
        let namespace = Some(found.namespace().unwrap_or_default());
        element.attributes.iter().any(|it| it.name.may_match(namespace, Some(found.name())))
    };
    let text_fits = |text: &str| {
        element.allows_whitespace && (schema.allows_text(id) || text.trim().is_empty())
    };
    if !element.name.may_match(Some(name.namespace().unwrap_or_default()), Some(name.name()))
        || !node.attributes().all(attribute_fits)
        || !node.children().filter(|it| it.is_text()).filter_map(|it| it.text()).all(text_fits)
    {
        return false;
    }
    let typings = node.children().filter(|child| child.is_element()).map(|child| {
        schema.children(id).iter().filter(|it| fits(schema, child, it.id)).collect_vec()
    });
    typings.multi_cartesian_product().any(|typing| {
        typing.iter().array_combinations().all(|[earlier, later]| {
            earlier.may_precede(**later) && schema.may_precede(id, earlier.id, later.id)
        })
    })
}

/// Files in a folder that goes when the test ends.
struct Folder(tempfile::TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> Result<Schema> {
        Schema::read(self.path(name))
    }
}
