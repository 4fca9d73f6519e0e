//! Names, and tests on names.

use std::fmt;
use std::sync::Arc;

use crate::source::Span;

/// The namespaces that the specifications fix.
pub(crate) mod ns {
    pub(crate) const XML: &str = "http://www.w3.org/XML/1998/namespace";
    pub(crate) const XS: &str = "http://www.w3.org/2001/XMLSchema";
    pub(crate) const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";
    pub(crate) const FN: &str = "http://www.w3.org/2005/xpath-functions";
    pub(crate) const MAP: &str = "http://www.w3.org/2005/xpath-functions/map";
    pub(crate) const ARRAY: &str = "http://www.w3.org/2005/xpath-functions/array";
    pub(crate) const MATH: &str = "http://www.w3.org/2005/xpath-functions/math";
    pub(crate) const LOCAL: &str = "http://www.w3.org/2005/xquery-local-functions";
    pub(crate) const ERR: &str = "http://www.w3.org/2005/xqt-errors";
    pub(crate) const OUTPUT: &str = "http://www.w3.org/2010/xslt-xquery-serialization";
    /// Of unprefixed annotations and options.
    pub(crate) const XQUERY: &str = "http://www.w3.org/2012/xquery";
    /// Of the functions that stand for an engine's syntax with a meaning of its own.
    pub(crate) const SYNTAX: &str = "urn:xindep:syntax";
}

/// An expanded name. Compare two by [`Name::key`].
#[derive(Clone, Debug)]
pub(crate) struct Name {
    /// Empty for no namespace.
    pub uri: Arc<str>,
    pub local: String,
    /// As written; empty where there is none.
    pub prefix: String,
    /// Whether the namespace came with the name, as in `Q{uri}local` or `QName(…)`.
    pub braced: bool,
    pub span: Span,
}

impl Name {
    /// The namespace and the local part, which make a name what it is.
    pub(crate) fn key(&self) -> (&str, &str) {
        (&self.uri, &self.local)
    }

    /// The name that `rename` gives an attribute, where it gives an element this one: the default
    /// element namespace does not apply to a plain string.
    pub(crate) fn on_attribute(&self) -> Self {
        let defaulted = self.prefix.is_empty() && !self.braced;
        Self { uri: if defaulted { Arc::default() } else { Arc::clone(&self.uri) }, ..self.clone() }
    }
}

/// The name as it was written.
impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.braced {
            write!(f, "Q{{{}}}", self.uri)?;
        } else if !self.prefix.is_empty() {
            write!(f, "{}:", self.prefix)?;
        }
        f.write_str(&self.local)
    }
}

/// A name or a wildcard.
#[derive(Clone, Debug)]
pub(crate) enum NameTest {
    /// `*`
    Any,
    Name(Name),
    /// `prefix:*` or `Q{uri}*`: only the name's namespace counts, and its local part is `*`.
    Namespace(Name),
    /// `*:local`
    Local(String),
}
