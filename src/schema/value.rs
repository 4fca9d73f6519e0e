//! The values that attributes and simple content may hold. Only validity needs them: the analysis
//! sees untyped data.

use std::sync::Arc;

/// A set of strings.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ValueType {
    pub variety: Variety,
    pub facets: Facets,
}

/// What a [`ValueType`] is before its facets narrow it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Variety {
    /// A built-in type of XML Schema by its local name: `string`, `ID`, `IDREFS`, `date`. A DTD's
    /// `CDATA` is `string`, its enumerations are `NMTOKEN`, and its other types keep their names.
    BuiltIn(&'static str),
    /// Items with spaces between them.
    List(Arc<ValueType>),
    Union(Vec<Arc<ValueType>>),
    /// A type whose values the model does not know.
    Unknown,
}

/// The limits on a value, with those of all its base types.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Facets {
    /// The only values allowed, unless it is empty.
    pub enumeration: Vec<Arc<str>>,
    pub min_inclusive: Option<Arc<str>>,
    pub max_inclusive: Option<Arc<str>>,
    pub min_exclusive: Option<Arc<str>>,
    pub max_exclusive: Option<Arc<str>>,
    /// In characters, or in items for a list.
    pub min_length: Option<usize>,
    pub max_length: Option<usize>,
    pub total_digits: Option<usize>,
    pub fraction_digits: Option<usize>,
    /// Whether a pattern, an assertion or an exception also limits the value.
    pub has_pattern: bool,
}

const BUILT_IN: &str = "anySimpleType anyAtomicType string normalizedString token language Name \
    NCName NMTOKEN NMTOKENS ID IDREF IDREFS ENTITY ENTITIES NOTATION QName anyURI boolean decimal \
    integer nonPositiveInteger negativeInteger nonNegativeInteger positiveInteger long int short \
    byte unsignedLong unsignedInt unsignedShort unsignedByte float double duration \
    dayTimeDuration yearMonthDuration dateTime dateTimeStamp date time gYearMonth gYear gMonthDay \
    gDay gMonth hexBinary base64Binary";

impl ValueType {
    pub fn new(variety: Variety) -> Self {
        Self { variety, facets: Facets::default() }
    }

    /// Any string.
    pub fn string() -> Arc<Self> {
        Arc::new(Self::new(Variety::BuiltIn("string")))
    }

    pub(super) fn built_in(name: &str) -> Option<Self> {
        BUILT_IN.split(' ').find(|&known| known == name).map(Variety::BuiltIn).map(Self::new)
    }
}

impl Facets {
    /// Applies the facet that XML Schema calls `name`.
    pub(super) fn set(&mut self, name: &str, value: &str) {
        let (number, text) = (value.trim().parse().ok(), Some(value.trim().into()));
        match name {
            "enumeration" => self.enumeration.push(value.into()),
            "minInclusive" => self.min_inclusive = text,
            "maxInclusive" => self.max_inclusive = text,
            "minExclusive" => self.min_exclusive = text,
            "maxExclusive" => self.max_exclusive = text,
            "length" => (self.min_length, self.max_length) = (number, number),
            "minLength" => self.min_length = number,
            "maxLength" => self.max_length = number,
            "totalDigits" => self.total_digits = number,
            "fractionDigits" => self.fraction_digits = number,
            "whiteSpace" => {}
            _ => self.has_pattern = true,
        }
    }
}
