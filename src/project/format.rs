//! The stored format. A key keeps its name and meaning for good: one that an older xindep would
//! misread needs a new version.

use std::path::Path;
use std::sync::Arc;

use itertools::Itertools;
use toml::de::DeTable;

use super::fields::{Field, Fields, hint, place};
use super::model::{Project, Protection, Store, Written};
use crate::dialect::Dialect;
use crate::source::{Error, Result, Source};

/// The newest version that we read. A file without one has version 1.
const VERSION: u64 = 1;

const KEYS: [&str; 10] = [
    "version",
    "dialect",
    "exclude",
    "entries",
    "functions",
    "plain-segments",
    "modules",
    "variables",
    "stores",
    "protect",
];

impl Project {
    /// Reads a project file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_source(&Source::read(path)?)
    }

    /// Reads the `xindep.toml` in `folder`, or gives the default project if there is none.
    pub fn find(folder: impl AsRef<Path>) -> Result<Self> {
        let file = folder.as_ref().join(Self::FILE_NAME);
        // A link that leads nowhere is an error, since its protections would be lost in silence.
        if file.symlink_metadata().is_ok() { Self::read(file) } else { Ok(Self::default()) }
    }

    pub(super) fn from_source(source: &Arc<Source>) -> Result<Self> {
        let table = DeTable::parse(source.text()).map_err(|cause| {
            Error::new(format!("this is not TOML: {}", cause.message()))
                .at(place(source, cause.span().unwrap_or(0..0)))
        })?;
        let fields = Fields::new(source, table.get_ref());
        // First, since a newer file's keys are no mistakes.
        fields.get("version").map(check_version).transpose()?;
        let fields = fields.only(&KEYS, &[])?;
        let (modules, variables) = (fields.table("modules")?, fields.table("variables")?);
        Ok(Self {
            file: source.path().map(Path::to_owned),
            dialect: fields.string("dialect")?.map(dialect).transpose()?,
            plain_segments: fields.flag("plain-segments")?,
            functions: fields.strings("functions")?,
            modules: modules.iter().map(module).try_collect()?,
            variables: variables.iter().map(variable).try_collect()?,
            stores: fields.table("stores")?.iter().map(store).try_collect()?,
            exclude: fields.strings("exclude")?,
            entries: fields.strings("entries")?,
            protections: fields.tables("protect")?.iter().map(protection).try_collect()?,
        })
    }
}

fn check_version(field: &Field<'_>) -> Result<()> {
    let version = field.number()?;
    let error = match version {
        0 => Error::new("there is no version 0").with_help("write `version = 1`"),
        1..=VERSION => return Ok(()),
        _ => Error::new(format!("this file has version {version}, and we read up to {VERSION}"))
            .with_help("install a newer xindep"),
    };
    Err(error.at(field.location()))
}

fn dialect(name: Written) -> Result<Dialect> {
    Dialect::named(&name.text).ok_or_else(|| {
        let known = Dialect::ALL.iter().map(|dialect| dialect.name()).collect_vec();
        let error = Error::new(format!("unknown dialect `{}`", name.text));
        name.blame(error.with_help(hint(&name.text, &known)))
    })
}

/// In a table whose keys are free, one of the file's own keys has slipped under the heading.
fn free_key(field: &Field<'_>) -> Result<Written> {
    let key = &field.key;
    if key.text.is_empty() {
        return Err(key.blame(Error::new("the key is empty")));
    }
    if KEYS.contains(&key.location.text()) {
        let error = Error::new(format!("`{}` stands under a heading", key.text));
        let help = "move it up, before the first [heading], or quote it if it belongs here";
        return Err(key.blame(error.with_help(help)));
    }
    Ok(key.clone())
}

fn module(field: &Field<'_>) -> Result<(String, Written)> {
    Ok((free_key(field)?.text, field.string()?))
}

fn variable(field: &Field<'_>) -> Result<(Written, String)> {
    let mut name = free_key(field)?;
    name.text = name.text.trim_start_matches('$').to_owned();
    Ok((name, field.text()?.to_owned()))
}

fn store(field: &Field<'_>) -> Result<Store> {
    if field.key.text.is_empty() {
        return Err(field.key.blame(Error::new("the store's address is empty")));
    }
    let fields = field.fields("[stores.\"ADDRESS\"]".to_owned())?;
    let fields = fields.only(&["schema", "root", "catalogs", "documents"], &KEYS)?;
    let store = Store {
        address: field.key.clone(),
        schema: fields.string("schema")?,
        root: fields.string("root")?,
        catalogs: fields.strings("catalogs")?,
        documents: fields.strings("documents")?,
    };
    let Some(documents) = fields.get("documents") else { return Ok(store) };
    let error = match store.schema {
        Some(_) => Error::new("`documents` does not go with `schema`")
            .with_help("a store has a schema, or documents to infer one from"),
        None if store.documents.is_empty() => Error::new("`documents` names none"),
        None => return Ok(store),
    };
    Err(documents.key.blame(error))
}

fn protection(field: &Field<'_>) -> Result<Protection> {
    let fields = field.fields("[[protect]]".to_owned())?.only(&["queries", "allow"], &KEYS)?;
    let queries = fields.strings("queries")?;
    if queries.is_empty() {
        return Err(Error::new("this protects no query")
            .at(field.location())
            .with_help("write `queries = [\"FILE#name\"]`"));
    }
    Ok(Protection { queries, allow: fields.strings("allow")? })
}
