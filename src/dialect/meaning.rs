//! What an engine's texts mean, where that is not the W3C's meaning or a line of its function table.

use super::Dialect;
use super::locations::{Locations, ParentSteps};

/// A namespace and a local name.
type Name = (&'static str, &'static str);

const BASEX_DB: &str = "http://basex.org/modules/db";

/// Pragmas and options after which a text may do anything. BaseX's count in every dialect, since a
/// text that is plain XQuery but for one of them is still run there.
pub(crate) const UPSETTING_OPTIONS: [Name; 2] = [(BASEX_DB, "copynode"), (BASEX_DB, "defaultdb")];

#[derive(Debug)]
pub(crate) struct Meaning {
    /// The name and the text of its function tables, of which the first to know a function counts.
    pub tables: &'static [(&'static str, &'static str)],
    pub locations: Locations,
    /// Whether documents have addresses in stores, and an update may stand anywhere.
    pub is_database: bool,
    /// Whether a write shows at once, to the rest of its own text.
    pub writes_at_once: bool,
    /// Whether a path without a context starts at every document.
    pub context_spans_database: bool,
    /// Whether a function that wants one item is called once for each that it is given.
    pub maps_functions: bool,
    /// The function that assigns to the variable that is its first argument.
    pub assignment: Option<Name>,
    /// Whether a map in a constructor's content becomes XML.
    pub maps_become_xml: bool,
    /// Whether a step down from a map or an array finds its members, as in XQuery 4.0.
    pub paths_enter_maps: bool,
    /// Whether a variable's value is converted to its declared type, as an argument is.
    pub converts_bindings: bool,
    /// Whether strings are compared by code point, unless a prolog says otherwise.
    pub compares_codepoints: bool,
    /// Whether `xi:include` in a result is replaced by what it points to.
    pub expands_xinclude: bool,
    /// Whether an inserted element in no namespace takes on its new parent's default one.
    pub inserted_elements_adopt_namespaces: bool,
    /// Whether `replace value` takes the first child of a document node, even a comment.
    pub value_of_document_is_first_child: bool,
    /// Whether `() instance of element(a)*` depends on the names in a database.
    pub empty_sequences_have_names: bool,
    /// Whether later attributes and the element's children are the siblings of an attribute.
    pub attributes_have_siblings: bool,
}

macro_rules! tables {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("functions/", $name))),)*] };
}

const W3C: Meaning = Meaning {
    tables: &[],
    locations: Locations {
        root: "",
        scheme: None,
        parent_steps: ParentSteps::Anywhere,
        is_like_windows: false,
        decodes_percent: true,
        is_relative_to_module: false,
    },
    is_database: false,
    writes_at_once: false,
    context_spans_database: false,
    maps_functions: false,
    assignment: None,
    maps_become_xml: false,
    paths_enter_maps: false,
    converts_bindings: false,
    compares_codepoints: true,
    expands_xinclude: false,
    inserted_elements_adopt_namespaces: false,
    value_of_document_is_first_child: false,
    empty_sequences_have_names: false,
    attributes_have_siblings: false,
};

const BASEX: Meaning = Meaning {
    tables: tables!("basex.txt" "syntax.txt" "expath.txt"),
    locations: Locations {
        parent_steps: ParentSteps::WithinDatabase,
        is_like_windows: true,
        decodes_percent: false,
        ..W3C.locations
    },
    is_database: true,
    paths_enter_maps: true,
    converts_bindings: true,
    inserted_elements_adopt_namespaces: true,
    value_of_document_is_first_child: true,
    empty_sequences_have_names: true,
    attributes_have_siblings: true,
    ..W3C
};

const EXIST: Meaning = Meaning {
    tables: tables!("exist.txt" "syntax.txt" "expath.txt"),
    locations: Locations {
        root: "/db/",
        scheme: Some("xmldb:"),
        is_relative_to_module: true,
        ..W3C.locations
    },
    is_database: true,
    writes_at_once: true,
    context_spans_database: true,
    converts_bindings: true,
    expands_xinclude: true,
    ..W3C
};

const MARKLOGIC: Meaning = Meaning {
    tables: tables!("marklogic.txt" "syntax.txt" "expath.txt"),
    locations: Locations {
        root: "/",
        parent_steps: ParentSteps::Literal,
        decodes_percent: false,
        ..W3C.locations
    },
    is_database: true,
    context_spans_database: true,
    maps_functions: true,
    assignment: Some(("http://marklogic.com/xdmp", "set")),
    maps_become_xml: true,
    converts_bindings: true,
    compares_codepoints: false,
    ..W3C
};

impl Dialect {
    pub(crate) fn meaning(self) -> &'static Meaning {
        match self {
            Self::W3c => &W3C,
            Self::Basex => &BASEX,
            Self::Exist => &EXIST,
            Self::Marklogic => &MARKLOGIC,
        }
    }
}
