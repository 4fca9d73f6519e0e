//! Finds and reads the files that a schema refers to. Nothing here opens a network connection.

mod catalog;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use catalog::{Catalogs, Parser};

use super::address::{Address, require_regular};
use super::limits;
use crate::source::{Diagnostic, Error, Result, Source};

const SYSTEM_CATALOG: &str = "/etc/xml/catalog";

/// How a schema names another file.
#[derive(Clone, Copy)]
pub(super) enum Reference<'a> {
    /// A DTD's external identifier.
    Entity {
        public: Option<&'a str>,
        system: &'a str,
    },
    Uri(&'a str),
}

/// Which of the attribute defaults in a schema document's own DOCTYPE a validator applies.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Defaults {
    #[default]
    All,
    /// As a parser that does not open the external subset.
    Internal,
    /// Of the internal subset, just those that declare a namespace, as libxml2.
    Namespaces,
}

#[derive(Default)]
pub(super) struct Files {
    pub defaults: Defaults,
    /// Whether a default was applied that not every validator applies.
    pub used_defaults: bool,
    /// About DTDs of schema documents that could not be read.
    pub warnings: Vec<Diagnostic>,
    /// The user's catalogs, which come before all else.
    named: Vec<Address>,
    /// The machine's catalogs. As in libxml2, a file that exists comes before them.
    ambient: Vec<Address>,
    catalogs: Catalogs,
    files_read: usize,
    bytes_read: usize,
}

impl Files {
    /// `parser` is handed in, since parsing XML may in turn need files.
    pub fn new(catalogs: &[PathBuf], parser: Parser) -> Result<Self> {
        let mut files = Self { ambient: ambient_catalogs(), ..Self::default() };
        files.catalogs.parser = Some(parser);
        for path in catalogs {
            files.catalogs.require(path)?;
            files.named.push(Address::Local(path.clone()));
        }
        Ok(files)
    }

    /// The file that `reference` names from `base`.
    pub fn find(&mut self, base: &Address, reference: Reference<'_>) -> Result<PathBuf> {
        let (public, written) = match reference {
            Reference::Entity { public, system } => (public, system),
            Reference::Uri(uri) => (None, uri),
        };
        let direct = base.join(written);
        let found = self.catalogs.resolve(&self.named, public, written).or_else(|| match &direct {
            Address::Local(path) if path.exists() => None,
            _ => self.catalogs.resolve(&self.ambient, public, written),
        });
        let message = match found.unwrap_or(direct) {
            Address::Local(path) if path.exists() => return Ok(path),
            Address::Local(path) => format!("cannot find {}", path.display()),
            Address::Remote(uri) => format!("`{uri}` is remote, and xindep never uses the network"),
        };
        let mut help = catalog_help(reference);
        if let Some(failure) = self.catalogs.failures.first() {
            help += &format!("; a catalog was passed over: {failure}");
        }
        Err(Error::new(message).with_help(help))
    }

    /// The file that the user's catalogs give for a namespace.
    pub fn find_namespace(&mut self, namespace: &str) -> Option<PathBuf> {
        let found = self.catalogs.resolve(&self.named, None, namespace);
        match found.or_else(|| self.catalogs.resolve(&self.ambient, None, namespace))? {
            Address::Local(path) => path.is_file().then_some(path),
            Address::Remote(_) => None,
        }
    }

    pub fn read(&mut self, path: &Path) -> Result<Arc<Source>> {
        require_regular(path)?;
        let source = Source::read(path)?;
        self.files_read += 1;
        self.bytes_read += source.text().len();
        if self.files_read > limits::FILES {
            Err(limits::exceeded("included files", limits::FILES))
        } else if self.bytes_read > limits::FILE_BYTES {
            Err(limits::exceeded("MiB in included files", limits::FILE_BYTES >> 20))
        } else {
            Ok(source)
        }
    }
}

/// Says which line of a catalog would resolve `reference`.
pub(super) fn catalog_help(reference: Reference<'_>) -> String {
    let (entry, name) = match reference {
        Reference::Entity { system, .. } => ("system systemId", system),
        Reference::Uri(uri) => ("uri name", uri),
    };
    let name = name.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
    let file = name.rsplit(['/', ':']).find(|step| !step.is_empty()).unwrap_or("FILE");
    format!(
        "get a copy, and pass `--catalog` a file with `<{entry}=\"{name}\" uri=\"{file}\"/>` \
         inside `<catalog xmlns=\"{}\">`",
        catalog::NAMESPACE
    )
}

fn ambient_catalogs() -> Vec<Address> {
    let here = Address::Local(PathBuf::new());
    match std::env::var("XML_CATALOG_FILES") {
        Ok(one) if Path::new(&one).is_file() => vec![Address::Local(one.into())],
        Ok(list) => list.split_whitespace().map(|catalog| here.join(catalog)).collect(),
        Err(_) if Path::new(SYSTEM_CATALOG).is_file() => vec![here.join(SYSTEM_CATALOG)],
        Err(_) => Vec::new(),
    }
}
