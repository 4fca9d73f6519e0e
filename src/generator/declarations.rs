//! The names that a schema declares, which a wildcard must take with care.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::schema::{Name, NameClass, Schema, TypeId, XML_NAMESPACE, XSI_NAMESPACE};

/// Names in these namespaces mean something to every parser or validator.
const RESERVED: [&str; 4] = [
    XML_NAMESPACE,
    XSI_NAMESPACE,
    "http://www.w3.org/2000/xmlns/",
    "http://www.w3.org/2001/XInclude",
];

/// The names that a schema declares.
pub(super) struct Declarations {
    pub elements: FxHashMap<Name, Vec<TypeId>>,
    attributes: FxHashSet<Name>,
    namespaces: FxHashSet<String>,
}

impl Declarations {
    pub fn of(schema: &Schema) -> Self {
        let exact = |name: &NameClass| match name {
            NameClass::Exact(name) => Some(name.clone()),
            NameClass::Spelt(_) | NameClass::Wildcard(_) => None,
        };
        let mut elements = FxHashMap::<Name, Vec<TypeId>>::default();
        let mut attributes = FxHashSet::default();
        for id in schema.type_ids() {
            let element = schema.element(id);
            if let Some(name) = exact(&element.name) {
                elements.entry(name).or_default().push(id);
            }
            attributes.extend(element.attributes.iter().filter_map(|it| exact(&it.name)));
        }
        let names = elements.keys().chain(&attributes);
        let namespaces = names.map(|name| name.namespace.to_string()).collect();
        Self { elements, attributes, namespaces }
    }

    /// Whether a wildcard may take this name. A global attribute that no element uses is not in the
    /// model, so attributes keep out of the schema's namespaces altogether.
    pub fn allows(&self, name: &Name, is_attribute: bool) -> bool {
        let namespace = &*name.namespace;
        match (is_attribute, namespace) {
            (false, _) => !RESERVED.contains(&namespace),
            _ if self.attributes.contains(name) => false,
            (true, "") => *name.local != *"xmlns",
            (true, XML_NAMESPACE) => *name.local == *"lang" && !self.namespaces.contains(namespace),
            (true, _) => !RESERVED.contains(&namespace) && !self.namespaces.contains(namespace),
        }
    }
}
