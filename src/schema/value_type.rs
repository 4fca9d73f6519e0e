//! The values that attributes and simple content may hold. Only validity needs them: the analysis
//! sees untyped data.

use std::sync::Arc;

use itertools::Itertools;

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

/// How many types one may be made of: unions that use each other twice double at each step.
const MAX_SIZE: usize = 64;
const MAX_MERGED_VALUES: usize = 256;

pub(super) fn built_in_names() -> impl Iterator<Item = &'static str> {
    BUILT_IN.split(' ')
}

impl ValueType {
    pub fn new(variety: Variety) -> Self {
        Self { variety, facets: Facets::default() }
    }

    /// Any string.
    pub fn string() -> Arc<Self> {
        Arc::new(Self::new(Variety::BuiltIn("string")))
    }

    pub(in crate::schema) fn built_in(name: &str) -> Option<Self> {
        built_in_names().find(|&known| known == name).map(Variety::BuiltIn).map(Self::new)
    }

    /// The built-in type of this name, or else an unknown one.
    pub(super) fn named(name: &str) -> Self {
        Self::built_in(name).unwrap_or(Self::new(Variety::Unknown))
    }

    pub(super) fn only(built_in: &str, value: &str) -> Self {
        let mut only = Self::named(built_in);
        only.facets.set("enumeration", value);
        only
    }

    pub(super) fn list(item: Arc<Self>) -> Self {
        Self::new(if item.size() < MAX_SIZE { Variety::List(item) } else { Variety::Unknown })
    }

    /// Enumerations of one type become one enumeration.
    pub(super) fn union(members: Vec<Arc<Self>>) -> Arc<Self> {
        let Some(first) = members.first() else { return Arc::new(Self::new(Variety::Unknown)) };
        if members.iter().all(|member| member == first) {
            return Arc::clone(first);
        }
        let is_listed = |member: &Arc<Self>| {
            member.variety == first.variety && !member.facets.enumeration.is_empty()
        };
        if members.iter().all(is_listed) {
            let values = members.iter().flat_map(|member| &member.facets.enumeration);
            let enumeration = values.unique().take(MAX_MERGED_VALUES).cloned().collect();
            let facets = Facets { enumeration, ..Facets::default() };
            return Arc::new(Self { variety: first.variety.clone(), facets });
        }
        // Fewer members only lose values, so what remains is still valid.
        let mut size = 1;
        let mut members = members;
        members.retain(|member| {
            size += member.size();
            size <= MAX_SIZE
        });
        Arc::new(Self::new(if members.is_empty() {
            Variety::Unknown
        } else {
            Variety::Union(members)
        }))
    }

    fn size(&self) -> usize {
        match &self.variety {
            Variety::List(item) => 1 + item.size(),
            Variety::Union(members) => 1 + members.iter().map(|it| it.size()).sum::<usize>(),
            _ => 1,
        }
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
