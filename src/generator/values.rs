//! Which strings a simple type surely accepts, and examples of them.

use std::cmp::Ordering;

use crate::schema::{Facets, Schema, ValueType, Variety};

/// The part that a value plays in a document's cross-references.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Plain,
    Id,
    Reference,
}

pub(super) fn role(value: &ValueType) -> Role {
    match &value.variety {
        Variety::BuiltIn("ID") => Role::Id,
        Variety::BuiltIn("IDREF" | "IDREFS") => Role::Reference,
        Variety::List(item) => role(item),
        _ => Role::Plain,
    }
}

/// A value of the built-in type with this name.
pub(super) fn example(built_in: &str) -> &'static str {
    match built_in {
        "negativeInteger" | "nonPositiveInteger" => "-1",
        "decimal" | "float" | "double" | "numeric" | "boolean" => "1",
        name if integer_range(name).is_some() => "1",
        "language" => "en",
        "duration" | "dayTimeDuration" => "P1D",
        "yearMonthDuration" => "P1Y",
        "dateTime" => "2001-01-01T00:00:00",
        "dateTimeStamp" => "2001-01-01T00:00:00Z",
        "date" => "2001-01-01",
        "time" => "01:00:00",
        "gYearMonth" => "2001-01",
        "gYear" => "2001",
        "gMonthDay" => "--01-01",
        "gDay" => "---01",
        "gMonth" => "--01",
        "hexBinary" => "00",
        "base64Binary" => "AA==",
        _ => "a",
    }
}

/// Some values that the type accepts: none, if we know of none.
pub(super) fn examples(schema: &Schema, value: &ValueType) -> Vec<String> {
    let facets = &value.facets;
    let length = facets.min_length.unwrap_or(1).clamp(1, 1000);
    let mut found: Vec<String> = facets.enumeration.iter().map(|text| text.to_string()).collect();
    match &value.variety {
        _ if !found.is_empty() => {}
        Variety::BuiltIn("ENTITY" | "ENTITIES") => {
            found.extend(schema.unparsed_entities().iter().map(|name| name.to_string()));
        }
        Variety::BuiltIn(name) => {
            let first = example(name);
            found.extend([first.to_owned(), first.replace('1', "2"), first.repeat(length)]);
            found.push(vec![first; length].join(" "));
            found.extend(within_bounds(facets));
            found.extend((facets.max_length == Some(0)).then(String::new));
        }
        Variety::List(item) => {
            let items = examples(schema, item);
            found.extend(items.iter().map(|item| vec![item.as_str(); length].join(" ")));
        }
        Variety::Union(members) => {
            found.extend(members.iter().flat_map(|member| examples(schema, member)));
        }
        Variety::Unknown => {}
    }
    found.retain(|text| accepts(schema, value, text));
    found
}

fn within_bounds(facets: &Facets) -> Vec<String> {
    let Facets { min_inclusive, max_inclusive, min_exclusive, max_exclusive, .. } = facets;
    let bounds = [min_inclusive, max_inclusive, min_exclusive, max_exclusive];
    let mut found: Vec<String> =
        bounds.into_iter().flatten().map(|text| text.to_string()).collect();
    let numbers: Vec<f64> = found.iter().filter_map(|text| text.parse().ok()).collect();
    found
        .extend(numbers.iter().flat_map(|bound| [bound + 1.0, bound - 1.0]).map(|n| n.to_string()));
    if let [low, high] = numbers[..] {
        found.push(low.midpoint(high).to_string());
    }
    found
}

/// Whether `text` is surely valid. What we cannot tell, as under a pattern, is refused.
pub(super) fn accepts(schema: &Schema, value: &ValueType, text: &str) -> bool {
    let facets = &value.facets;
    let is_listed = facets.enumeration.iter().any(|listed| **listed == *text);
    if !is_listed && (facets.has_pattern || !facets.enumeration.is_empty()) {
        return false;
    }
    let items = || text.split(' ');
    let (well_formed, length) = match &value.variety {
        Variety::BuiltIn("QName") => (is_ncname(text), 1),
        _ if is_listed => (true, 0),
        Variety::BuiltIn("ENTITY" | "ENTITIES") => {
            (schema.unparsed_entities().iter().any(|name| **name == *text), 1)
        }
        Variety::BuiltIn("NMTOKENS") => (items().all(is_name_token), items().count()),
        Variety::BuiltIn("IDREFS") => (items().all(is_ncname), items().count()),
        Variety::BuiltIn("hexBinary") => (is_lexical("hexBinary", text), text.len() / 2),
        Variety::BuiltIn("base64Binary") => (is_lexical("base64Binary", text), 1),
        Variety::BuiltIn(name) => (is_lexical(name, text), text.chars().count()),
        Variety::List(item) => {
            (items().all(|one| !one.is_empty() && accepts(schema, item, one)), items().count())
        }
        Variety::Union(members) => {
            // The first member that accepts a value gives it its role, and we track none here.
            let mut plain = members.iter().take_while(|member| role(member) == Role::Plain);
            (plain.any(|member| accepts(schema, member, text)), 0)
        }
        Variety::Unknown => (false, 0),
    };
    let has_length = facets.min_length.is_none_or(|least| length >= least)
        && facets.max_length.is_none_or(|most| length <= most);
    well_formed && (is_listed || has_length && is_in_bounds(facets, text))
}

fn is_in_bounds(facets: &Facets, text: &str) -> bool {
    let holds = |bound: &Option<std::sync::Arc<str>>, test: fn(Ordering) -> bool| {
        bound.as_deref().is_none_or(|bound| compare(text, bound).is_some_and(test))
    };
    let digits = |part: &str| part.bytes().filter(u8::is_ascii_digit).count();
    let fraction = text.split_once('.').map_or("", |(_, fraction)| fraction);
    holds(&facets.min_inclusive, Ordering::is_ge)
        && holds(&facets.max_inclusive, Ordering::is_le)
        && holds(&facets.min_exclusive, Ordering::is_gt)
        && holds(&facets.max_exclusive, Ordering::is_lt)
        && facets.total_digits.is_none_or(|most| digits(text) <= most)
        && facets.fraction_digits.is_none_or(|most| digits(fraction) <= most)
}

/// Numbers by value; dates and the like only where they are written alike.
fn compare(left: &str, right: &str) -> Option<Ordering> {
    if let (Ok(left), Ok(right)) = (left.parse::<f64>(), right.parse::<f64>()) {
        return left.partial_cmp(&right);
    }
    (shape(left) == shape(right)).then(|| left.cmp(right))
}

fn shape(text: &str) -> String {
    text.replace(|c: char| c.is_ascii_digit(), "0")
}

fn is_lexical(built_in: &str, text: &str) -> bool {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    if let Some(range) = integer_range(built_in) {
        let is_plain = text.parse::<i64>().is_ok_and(|number| number.to_string() == text);
        return is_plain && text.parse().is_ok_and(|number| range.contains(&number));
    }
    match built_in {
        "string" | "anySimpleType" | "anyAtomicType" => true,
        "normalizedString" | "token" => {
            text.split_ascii_whitespace().collect::<Vec<_>>().join(" ") == text
        }
        "Name" | "NCName" | "ID" | "IDREF" => is_ncname(text),
        "NMTOKEN" => is_name_token(text),
        "language" => text.split('-').all(|part| {
            (1..=8).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_alphabetic())
        }),
        "anyURI" => {
            let path = text.split_once("://").filter(|(scheme, _)| is_lexical("language", scheme));
            let path = path.map_or(text, |(_, path)| path);
            path.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-._/".contains(&byte))
        }
        "boolean" => matches!(text, "true" | "false" | "0" | "1"),
        "decimal" | "float" | "double" => {
            text.len() < 18 && text.strip_prefix('-').unwrap_or(text).splitn(2, '.').all(is_digits)
        }
        "hexBinary" => {
            text.len().is_multiple_of(2) && text.bytes().all(|byte| byte.is_ascii_hexdigit())
        }
        "base64Binary" => text == example(built_in),
        "NOTATION" => false,
        _ => shape(text) == shape(example(built_in)) && has_calendar_fields(built_in, text),
    }
}

/// Whether the numbers in a date, time or duration that is shaped like its example are in range.
fn has_calendar_fields(built_in: &str, text: &str) -> bool {
    let all = [1..=9999, 1..=12, 1..=28, 0..=23, 0..=59, 0..=59];
    let ranges = match built_in {
        "gMonthDay" | "gMonth" => &all[1..],
        "gDay" => &all[2..],
        "time" => &all[3..],
        _ => &all[..],
    };
    let fields = text.split(|c: char| !c.is_ascii_digit()).filter_map(|field| field.parse().ok());
    let fields: Vec<u32> = fields.collect();
    matches!(fields[..], [1..=9999, 1 | 3..=12, 29 | 30] | [1..=9999, 1 | 3 | 5 | 7 | 8 | 10 | 12, 31] if built_in == "date")
        || fields.iter().zip(ranges).all(|(field, range)| range.contains(field))
}

fn integer_range(built_in: &str) -> Option<std::ops::RangeInclusive<i64>> {
    Some(match built_in {
        "integer" | "long" => i64::MIN..=i64::MAX,
        "nonPositiveInteger" => i64::MIN..=0,
        "negativeInteger" => i64::MIN..=-1,
        "nonNegativeInteger" | "unsignedLong" => 0..=i64::MAX,
        "positiveInteger" => 1..=i64::MAX,
        "int" => i32::MIN.into()..=i32::MAX.into(),
        "short" => i16::MIN.into()..=i16::MAX.into(),
        "byte" => i8::MIN.into()..=i8::MAX.into(),
        "unsignedInt" => 0..=u32::MAX.into(),
        "unsignedShort" => 0..=u16::MAX.into(),
        "unsignedByte" => 0..=u8::MAX.into(),
        _ => return None,
    })
}

fn is_name_token(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|b| b.is_ascii_alphanumeric() || b"-._".contains(&b))
}

pub(super) fn is_ncname(text: &str) -> bool {
    is_name_token(text) && text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
}

/// A number on either side of this one, or itself.
pub(super) fn near(number: f64, rng: &mut fastrand::Rng) -> String {
    let nearby = [number, number + 1.0, number - 1.0, number * 2.0, (number * 0.75).ceil()];
    nearby[rng.usize(..nearby.len())].to_string()
}
