//! Reading a schema in whichever language it is written.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::builder::Builder;
use super::dtd::{self, DocumentType, Start};
use super::files::{Defaults, Files};
use super::model::Schema;
use super::name::XSI_NAMESPACE;
use super::node::Node;
use super::{limits, relaxng, root, xml, xsd};
use crate::source::{Diagnostic, Error, Location, Result, Source, Span};

/// How much of a document too large to read is searched for its DOCTYPE.
const PROLOG_BYTES: u64 = 4 << 20;

/// How to read a [`Schema`].
///
/// ```
/// let schema = xindep::Schema::options()
///     .root("list")
///     .parse("<!ELEMENT list (item*)> <!ELEMENT item (#PCDATA)>")?;
/// assert!(schema.warnings().is_empty());
/// # Ok::<(), xindep::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct SchemaOptions {
    root: Option<String>,
    catalogs: Vec<PathBuf>,
}

impl Schema {
    /// No schema at all: any document fits.
    pub fn any() -> Self {
        no_schema_at_all(true).finish()
    }

    /// Reads a DTD, an XML Schema, a RELAX NG schema in either syntax, or the DTD of an XML
    /// document. The content decides which, not the file's name.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::options().read(path)
    }

    /// Like [`Schema::read`], for a text. It refers to other files from the working folder.
    pub fn parse(text: &str) -> Result<Self> {
        Self::options().parse(text)
    }

    /// Starts on a schema with a chosen root or with catalogs.
    pub fn options() -> SchemaOptions {
        SchemaOptions::default()
    }
}

impl SchemaOptions {
    /// Allows only this root element: a local name or `Q{uri}name`.
    #[must_use]
    pub fn root(mut self, name: impl Into<String>) -> Self {
        self.root = Some(name.into());
        self
    }

    /// Adds an OASIS XML catalog. These are tried in order, before those of `XML_CATALOG_FILES`
    /// or, where that is not set, `/etc/xml/catalog`.
    #[must_use]
    pub fn catalog(mut self, path: impl Into<PathBuf>) -> Self {
        self.catalogs.push(path.into());
        self
    }

    /// [`Schema::read`] with these options.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Schema> {
        let path = path.as_ref();
        if path.metadata().is_ok_and(|file| file.len() > Source::MAX_BYTES)
            && let Ok(prolog) = Source::read_start(path, PROLOG_BYTES)
            && matches!(dtd::start(prolog.text()), Start::Doctype(root) if !may_be_schema(root))
        {
            return self.source(&prolog);
        }
        self.source(&Source::read(path)?)
    }

    /// [`Schema::parse`] with these options.
    pub fn parse(&self, text: &str) -> Result<Schema> {
        self.source(&Source::new("schema", text))
    }

    /// [`Schema::any`] with these options: any document with the chosen root.
    pub fn any(&self) -> Result<Schema> {
        self.finish(no_schema_at_all(self.root.is_none()))
    }

    /// What the DOCTYPE in a document's `prolog` declares, by these catalogs.
    pub(crate) fn document_type(&self, prolog: &Arc<Source>) -> Result<DocumentType> {
        DocumentType::read(prolog, self.files()?)
    }

    /// Fails if a catalog cannot be read.
    pub(crate) fn check_catalogs(&self) -> Result<()> {
        self.files().map(drop)
    }

    fn files(&self) -> Result<Files> {
        Files::new(&self.catalogs, xml::parse_catalog)
    }

    /// Validators differ on the defaults in a schema document's DOCTYPE, so each way counts.
    fn readings(&self, source: &Arc<Source>) -> Result<Builder> {
        let mut files = self.files()?;
        let mut all = read(source, &mut files);
        for defaults in [Defaults::Internal, Defaults::Namespaces] {
            if files.used_defaults {
                let mut files = self.files()?;
                files.defaults = defaults;
                all = match (all, read(source, &mut files)) {
                    (Err(error), _) | (_, Err(error)) if limits::is_exceeded(&error) => Err(error),
                    (Ok(one), Ok(other)) => Ok(one.or(other)),
                    (Err(_), Ok(other)) => Ok(other),
                    (one, Err(_)) => one,
                };
            }
        }
        let mut builder = all?;
        files.warnings.into_iter().for_each(|warning| builder.warn(warning));
        Ok(builder)
    }

    /// Reads a schema that was written for the occasion, and gives it these warnings.
    pub(crate) fn generated(
        &self,
        text: &Arc<Source>,
        warnings: Vec<Diagnostic>,
    ) -> Result<Schema> {
        let mut builder = self.readings(text)?;
        builder.warnings.extend(warnings);
        self.finish(builder)
    }

    fn source(&self, source: &Arc<Source>) -> Result<Schema> {
        if source.text().trim_ascii().is_empty() {
            return Err(Error::new(format!("{} is empty", source.name())));
        }
        let builder = self.readings(source)?;
        if builder.roots.is_empty() {
            let message = format!("{} declares no element that can be a root", source.name());
            let help = "if this file is a module, give the schema that includes it";
            return Err(Error::new(message).with_help(help));
        }
        self.finish(builder)
    }

    fn finish(&self, mut builder: Builder) -> Result<Schema> {
        match (&self.root, builder.default_root) {
            (Some(name), _) => root::choose(&mut builder, name)?,
            (None, Some(root)) => builder.roots = vec![root],
            (None, None) => {}
        }
        builder.check_pairs(limits::PARENT_CHILD_PAIRS)?;
        Ok(builder.finish())
    }
}

fn no_schema_at_all(has_any_root: bool) -> Builder {
    let mut builder = Builder::any();
    builder.is_any = has_any_root;
    builder
}

fn read(source: &Arc<Source>, files: &mut Files) -> Result<Builder> {
    let start = dtd::start(source.text());
    let root = match start {
        Start::Other if may_be_compact(source) => relaxng::parse_compact(source),
        Start::Other => return Err(unknown_language(source)),
        Start::Dtd => return dtd::read(source, files),
        Start::Doctype(root) if !may_be_schema(root) => match dtd::read(source, files)? {
            // A DOCTYPE that is there for its entities alone may have any name.
            dtd if dtd.roots.is_empty() && mentions_a_language(source.text()) => {
                xml::parse(source, files)
            }
            dtd => return Ok(dtd),
        },
        Start::Doctype(_) | Start::Element => xml::parse(source, files),
    };
    let namespace = root.as_ref().map(|root| &*root.namespace);
    match namespace {
        Ok(xsd::NAMESPACE) => xsd::read(&root?, files),
        Ok(relaxng::NAMESPACE) => relaxng::read(&root?, files),
        Ok(_) if start != Start::Element => dtd::read(source, files),
        Err(_) if matches!(start, Start::Doctype(_)) && !mentions_a_language(source.text()) => {
            dtd::read(source, files)
        }
        _ => Err(no_schema(&*root?)),
    }
}

/// Whether a DOCTYPE for this root may be that of a schema document, and not itself the schema.
fn may_be_schema(root: &str) -> bool {
    ["schema", "grammar", "element", "choice"].contains(&root)
}

fn mentions_a_language(text: &str) -> bool {
    text.contains(xsd::NAMESPACE) || text.contains(relaxng::NAMESPACE)
}

fn no_schema(root: &Node) -> Error {
    let help = if root.attributes_in(XSI_NAMESPACE).any(|name| name.ends_with("chemaLocation")) {
        "give the XML Schema that its `xsi:` attribute names".to_owned()
    } else {
        format!(
            "`xindep infer` makes a schema from documents; the root of an XML Schema is in the \
             namespace {}, and that of RELAX NG in {}",
            xsd::NAMESPACE,
            relaxng::NAMESPACE
        )
    };
    root.error("this document is not a schema, and has no DOCTYPE").with_help(help)
}

/// Whether the faults of a text that is no XML are best told as those of the compact syntax.
fn may_be_compact(source: &Source) -> bool {
    let text = source.text();
    let extension = source.path().and_then(Path::extension).unwrap_or_default();
    let has = |word| text.split(|it: char| !it.is_alphanumeric()).any(|found| found == word);
    extension.eq_ignore_ascii_case("rnc")
        || (has("element") || has("grammar")) && text.contains('{')
        || has("start") && text.contains('=')
        || (has("include") || has("external")) && text.contains(['"', '\''])
}

fn unknown_language(source: &Arc<Source>) -> Error {
    let start = source.text().len() - source.text().trim_ascii_start().len();
    Error::new("this is not a DTD, an XML Schema, a RELAX NG schema or an XML document")
        .at(Location::new(source, Span::new(start, start + 1)))
}
