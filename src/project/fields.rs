//! TOML values of the wanted types, or errors at their places.

use std::ops::Range;
use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::model::Written;
use crate::sorting::Ordered;
use crate::source::{Error, Location, Result, Source, Span, nearest};

pub(super) fn place(source: &Arc<Source>, bytes: Range<usize>) -> Location {
    Location::new(source, Span::new(bytes.start, bytes.end))
}

/// The help for a `name` that is none of `known`.
pub(super) fn hint(name: &str, known: &[&str]) -> String {
    match nearest(name, known.iter().copied()) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => format!("write one of `{}`", known.join("`, `")),
    }
}

/// A value, and the key that it stands under.
pub(super) struct Field<'a> {
    pub key: Written,
    value: &'a Spanned<DeValue<'a>>,
}

/// The fields of a table, in the order of the text.
pub(super) struct Fields<'a>(pub Vec<Field<'a>>);

impl<'a> Fields<'a> {
    pub fn new(source: &Arc<Source>, table: &'a DeTable<'a>) -> Self {
        let fields =
            table.iter().ordered_by_key(|(key, _)| key.span().start).map(|(key, value)| {
                let (text, location) = (key.get_ref().to_string(), place(source, key.span()));
                Field { key: Written { text, location }, value }
            });
        Self(fields.collect())
    }

    pub fn get(&self, key: &str) -> Option<&Field<'a>> {
        self.0.iter().find(|field| field.key.text == key)
    }

    /// Refuses any key but these. One of `above` has slipped under a table's heading.
    pub fn only(self, known: &[&str], above: &[&str]) -> Result<Self> {
        let Some(Field { key, .. }) = self.0.iter().find(|it| !known.contains(&&*it.key.text))
        else {
            return Ok(self);
        };
        let help = match above.contains(&&*key.text) {
            true => "move it up, before the first [heading]".to_owned(),
            false => hint(&key.text, known),
        };
        Err(key.blame(Error::new(format!("unknown key `{}`", key.text)).with_help(help)))
    }

    pub fn string(&self, key: &str) -> Result<Option<Written>> {
        self.get(key).map(Field::string).transpose()
    }

    pub fn strings(&self, key: &str) -> Result<Vec<Written>> {
        let Some(field) = self.get(key) else { return Ok(Vec::new()) };
        let example = || format!("{key} = [\"…\", \"…\"]");
        let items = field.items().ok_or_else(|| field.wrong("a list of strings", example()))?;
        let string = |item: Field<'_>| match item.value.get_ref().is_str() {
            true => item.string(),
            false => Err(item.wrong("a list of strings", example())),
        };
        items.into_iter().map(string).collect()
    }

    pub fn flag(&self, key: &str) -> Result<bool> {
        self.get(key).map_or(Ok(false), |field| {
            let flag = field.value.get_ref().as_bool();
            flag.ok_or_else(|| field.wrong("true or false", format!("{key} = true")))
        })
    }

    /// The fields of the table under `key`, whatever their names.
    pub fn table(&self, key: &str) -> Result<Vec<Field<'a>>> {
        self.get(key).map_or(Ok(Vec::new()), |field| Ok(field.fields(format!("[{key}]"))?.0))
    }

    /// The items of `[[key]]`.
    pub fn tables(&self, key: &str) -> Result<Vec<Field<'a>>> {
        self.get(key).map_or(Ok(Vec::new()), |field| {
            field.items().ok_or_else(|| field.wrong("a list of tables", format!("[[{key}]]")))
        })
    }
}

impl<'a> Field<'a> {
    pub fn location(&self) -> Location {
        place(self.key.location.source(), self.value.span())
    }

    /// Any string, the empty one too.
    pub fn text(&self) -> Result<&'a str> {
        let text = self.value.get_ref().as_str();
        text.ok_or_else(|| self.wrong("a string", format!("{} = \"…\"", self.key.location.text())))
    }

    pub fn string(&self) -> Result<Written> {
        match self.text()? {
            "" => {
                Err(Error::new(format!("`{}` has an empty string", self.key.text))
                    .at(self.location()))
            }
            text => Ok(Written { text: text.to_owned(), location: self.location() }),
        }
    }

    pub fn number(&self) -> Result<u64> {
        let integer = self.value.get_ref().as_integer();
        (integer.and_then(|digits| u64::from_str_radix(digits.as_str(), digits.radix()).ok()))
            .ok_or_else(|| self.wrong("a whole number from 1", format!("{} = 1", self.key.text)))
    }

    pub fn fields(&self, heading: String) -> Result<Fields<'a>> {
        let table = self.value.get_ref().as_table().ok_or_else(|| self.wrong("a table", heading));
        Ok(Fields::new(self.key.location.source(), table?))
    }

    fn items(&self) -> Option<Vec<Self>> {
        let items = self.value.get_ref().as_array()?.iter();
        Some(items.map(|value| Self { key: self.key.clone(), value }).collect())
    }

    fn wrong(&self, wanted: &str, example: String) -> Error {
        let found = match self.value.get_ref() {
            DeValue::Array(_) => "a list".to_owned(),
            DeValue::Integer(digits) => format!("the number {digits}"),
            other => format!("a {}", other.type_str()),
        };
        Error::new(format!("`{}` takes {wanted}, but here is {found}", self.key.text))
            .at(self.location())
            .with_help(format!("write `{example}`"))
    }
}
