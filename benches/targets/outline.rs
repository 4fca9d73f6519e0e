//! A DTD's elements, read from what `{:#?}` prints for a `Schema`.

use std::collections::BTreeMap;

use xindep::Schema;

#[derive(Default)]
pub struct Element {
    pub children: Vec<String>,
    pub attributes: Vec<String>,
    pub has_text: bool,
}

pub fn of(schema: &Schema) -> BTreeMap<String, Element> {
    let entry = |line: &str| {
        let (name, parts) = line.trim().strip_prefix('"')?.split_once("\": ")?;
        let mut element = Element::default();
        for part in parts.trim_matches(['"', ',']).split_whitespace() {
            match part.strip_prefix('@') {
                Some(attribute) => element.attributes.push(attribute.to_owned()),
                None if part == "text()" => element.has_text = true,
                None => element.children.push(part.to_owned()),
            }
        }
        Some((name.to_owned(), element))
    };
    format!("{schema:#?}").lines().filter_map(entry).collect()
}
