//! Reading a schema in whichever language it is written.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::builder::Builder;
use super::dtd::{self, Start};
use super::files::Files;
use super::{Schema, XSI_NAMESPACE, limits, relaxng, root, xml, xsd};
use crate::source::{Error, Location, Result, Source, Span};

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
    /// Reads a DTD, an XML Schema, a RELAX NG schema in XML syntax, or the DTD of an XML document.
    /// The content decides which, not the file's name.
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
        self.finish(Builder::any())
    }

    fn source(&self, source: &Arc<Source>) -> Result<Schema> {
        if source.text().trim_ascii().is_empty() {
            return Err(Error::new(format!("{} is empty", source.name())));
        }
        let builder = read(source, &mut Files::new(&self.catalogs)?)?;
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
        let schema = builder.finish();
        check_pairs(&schema)?;
        Ok(schema)
    }
}

/// Children are listed on first use, so they are counted only where there can be too many.
fn check_pairs(schema: &Schema) -> Result<()> {
    let (types, mut pairs) = (schema.type_ids(), 0);
    if types.len().saturating_mul(types.len()) > limits::PARENT_CHILD_PAIRS {
        for id in types {
            pairs += schema.children(id).len();
            if pairs > limits::PARENT_CHILD_PAIRS {
                return Err(limits::exceeded("parent-child pairs", limits::PARENT_CHILD_PAIRS));
            }
        }
    }
    Ok(())
}

fn read(source: &Arc<Source>, files: &mut Files) -> Result<Builder> {
    let start = dtd::start(source.text());
    let root = match start {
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
        Err(_) if start != Start::Element && !mentions_a_language(source.text()) => {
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

fn no_schema(root: &xml::Node) -> Error {
    let help = if root.attributes_in(XSI_NAMESPACE).any(|name| name.ends_with("chemaLocation")) {
        "give the XML Schema that its `xsi:` attribute names".to_owned()
    } else {
        format!(
            "the root of an XML Schema is in the namespace {}, and that of RELAX NG in {}",
            xsd::NAMESPACE,
            relaxng::NAMESPACE
        )
    };
    root.error("this document is not a schema, and has no DOCTYPE").with_help(help)
}

fn unknown_language(source: &Arc<Source>) -> Error {
    let text = source.text();
    let start = text.len() - text.trim_ascii_start().len();
    let extension = source.path().and_then(Path::extension).unwrap_or_default();
    let has = |word| text.split_whitespace().any(|found| found == word);
    let has_patterns = has("element") && text.contains('{');
    let error = if extension.eq_ignore_ascii_case("rnc") || has_patterns || has("start") && has("=")
    {
        Error::new("RELAX NG's compact syntax is not supported")
            .with_help("convert it first: `trang -I rnc -O rng schema.rnc schema.rng`")
    } else {
        Error::new("this is not a DTD, an XML Schema, a RELAX NG schema or an XML document")
    };
    error.at(Location::new(source, Span::new(start, start + 1)))
}
