//! Follows includes, imports and redefinitions, as one kind of validator does.

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::components::Components;
use super::schema_element::{Document, Item, Kind, NAMESPACE};
use super::versioning::Version;
use crate::schema::address::identity;
use crate::schema::files::{Files, Reference};
use crate::schema::limits::{self, Budget, Recursive, placed};
use crate::schema::node::Node;
use crate::schema::{XML_NAMESPACE, XSI_NAMESPACE, xml};
use crate::sorting::Order;
use crate::source::{Diagnostic, Error, Result, Source};

/// What an import of the XML namespace means when it names no file that is to be had.
const XML_ATTRIBUTES: &str = r#"
<schema xmlns="http://www.w3.org/2001/XMLSchema"
        targetNamespace="http://www.w3.org/XML/1998/namespace">
  <attribute name="lang" type="language"/>
  <attribute name="base" type="anyURI"/>
  <attribute name="id" type="ID"/>
  <attribute name="space"><simpleType><restriction base="NCName">
    <enumeration value="default"/><enumeration value="preserve"/>
  </restriction></simpleType></attribute>
  <attributeGroup name="specialAttrs">
    <attribute ref="xml:lang"/><attribute ref="xml:base"/>
    <attribute ref="xml:id"/><attribute ref="xml:space"/>
  </attributeGroup>
</schema>"#;

/// One answer to each question on which validators disagree.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Reading {
    pub version: Version,
    pub imports: Imports,
    /// Whether the later of two definitions binds.
    pub later_binds: bool,
    /// Whether `redefine` and `override` leave alone what was defined before they were met.
    pub keeps_earlier: bool,
}

/// Which of several imports of one namespace are opened.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Imports {
    All,
    First,
    /// The first, where a document's includes come before its imports.
    FirstAfterIncludes,
}

/// The files of a schema, each parsed once for all readings.
pub(super) struct Library<'a> {
    pub files: &'a mut Files,
    /// By file, and by the target namespace that it was read for.
    pub parsed: FxHashMap<(PathBuf, Arc<str>), Rc<Node>>,
    /// For each field of a [`Reading`], whether it has been seen to matter.
    pub disputed: [bool; 4],
    /// Whether a reading failed for want of a file that a validator may well have.
    pub lacks_file: bool,
}

impl Library<'_> {
    pub fn gather(&mut self, root: &Rc<Node>, reading: Reading) -> Result<Components> {
        let (components, loaded, imported, missing, repeats, budget) = <_>::default();
        let library = self;
        let mut loader =
            Loader { library, reading, components, loaded, imported, missing, repeats, budget };
        let target: Arc<str> = root.get("targetNamespace").unwrap_or_default().into();
        let path = root.place.source().path().map(identity);
        loader.loaded.extend(path.map(|path| (path, Arc::clone(&target))));
        loader.document(root, &target)?;
        loader.locate_namespaces()?;
        loader.require_missing()?;
        Ok(loader.components)
    }
}

struct Loader<'a, 'b> {
    library: &'a mut Library<'b>,
    reading: Reading,
    components: Components,
    /// Files, with the target namespace that they were read for.
    loaded: FxHashSet<(PathBuf, Arc<str>)>,
    /// The namespaces that have a document.
    imported: FxHashSet<Arc<str>>,
    /// The imports whose file is not to be had, and whether every validator opens them.
    missing: Vec<(Arc<str>, Error, bool)>,
    /// How many of the imports that led here are not the first of their namespace.
    repeats: usize,
    budget: Budget,
}

impl Recursive for Loader<'_, '_> {
    fn budget(&mut self) -> &mut Budget {
        &mut self.budget
    }
}

impl Loader<'_, '_> {
    fn document(&mut self, root: &Rc<Node>, target: &Arc<str>) -> Result<()> {
        if !root.is(NAMESPACE, "schema") {
            return Err(root.error("the root of an XML Schema document is `xs:schema`"));
        }
        self.imported.insert(Arc::clone(target));
        let root = self.reading.version.select(root, &mut self.library.disputed[0]);
        let is_chameleon = root.get("targetNamespace").is_none();
        let document =
            Rc::new(Document { root: root.clone(), target: target.clone(), is_chameleon });
        let schema = Item { node: root, document, redefined: None };
        // Its own components come first, since a cycle of includes may come back to redefine them.
        for item in schema.parts() {
            if let Some(kind) = Kind::of(&item) {
                self.define(kind, item)?;
            }
        }
        let mut directives = schema.parts().filter(|item| Kind::of(item).is_none()).collect_vec();
        if self.reading.imports == Imports::FirstAfterIncludes {
            directives.order_by_key(|item| item.name == "import");
        }
        for item in directives {
            self.nested(&item.place, |this| match item.name.as_str() {
                "include" | "redefine" | "override" => this.include(&item),
                "import" => this.import(&item),
                "notation" | "defaultOpenContent" => Ok(()),
                _ => Err(item.unexpected()),
            })?;
        }
        Ok(())
    }

    fn define(&mut self, kind: Kind, item: Item) -> Result<()> {
        let name = item.global_name()?;
        if let Some(first) = self.components.get(kind, &name) {
            let message = format!("the {} `{name}` is defined twice", kind.noun());
            if Rc::ptr_eq(&first.document, &item.document) {
                return Err(item.error(message));
            } else if first.place.source().text() == item.place.source().text() {
                return Ok(());
            }
            self.library.disputed[2] = true;
            let help = format!("this and the definition at {} are both allowed", first.place);
            if self.components.warnings.is_empty() {
                let warning = Diagnostic::new(message).at(item.place.clone()).with_help(help);
                self.components.warnings.push(warning);
            }
            if !self.reading.later_binds {
                return Ok(());
            }
        }
        self.components.set(kind, name, item);
        Ok(())
    }

    fn include(&mut self, item: &Item) -> Result<()> {
        let (location, earlier) = (item.require("schemaLocation")?, self.components.count());
        let path = self.library.files.find(&item.base, Reference::Uri(location));
        let path = path.inspect_err(|_| self.library.lacks_file |= self.is_needed())?;
        self.load(item, path, &item.document.target)?;
        item.parts().try_for_each(|part| self.replace(part, item.name == "override", earlier))
    }

    fn import(&mut self, item: &Item) -> Result<()> {
        let target: Arc<str> = item.get("namespace").unwrap_or_default().into();
        let Some(location) = item.get("schemaLocation") else {
            self.components.unlocated.push(target);
            return Ok(());
        };
        let (is_repeat, files) = (self.imported.contains(&target), &mut *self.library.files);
        let path = files.find(&item.base, Reference::Uri(location));
        // A catalog may know an import by its namespace alone.
        let path = match path.or_else(|error| files.find_namespace(&target).ok_or(error)) {
            Ok(path) => path,
            Err(_) if is_repeat => return Ok(()),
            Err(_) if [XML_NAMESPACE, XSI_NAMESPACE, NAMESPACE].contains(&&*target) => {
                self.components.unlocated.push(target);
                return Ok(());
            }
            Err(error) => {
                self.missing.push((target, placed(error, || item.place.clone()), self.is_needed()));
                return Ok(());
            }
        };
        if is_repeat && !self.loaded.contains(&(identity(&path), Arc::clone(&target))) {
            self.library.disputed[1] = true;
            if self.reading.imports != Imports::All {
                return Ok(());
            }
        }
        self.repeats += usize::from(is_repeat);
        self.load(item, path, &target)?;
        self.repeats -= usize::from(is_repeat);
        Ok(())
    }

    /// Whether a file that is named here must be read, even if other readings do without it.
    fn is_needed(&self) -> bool {
        self.repeats == 0 && self.reading.version != Version::Unaware
    }

    fn load(&mut self, directive: &Item, path: PathBuf, target: &Arc<str>) -> Result<()> {
        let root = self.read(path, target);
        let root = root.inspect_err(|_| self.library.lacks_file |= self.is_needed())?;
        let Some(root) = root else { return Ok(()) };
        let own = root.get("targetNamespace");
        if own.unwrap_or(if directive.name == "import" { "" } else { target }) != &**target {
            let (file, own) = (root.place.source().name(), own.unwrap_or_default());
            let message = format!("{file} has the target namespace {own:?}, not {target:?}");
            return Err(directive.error(message));
        }
        self.document(&root, target)
    }

    /// A file's tree, unless this reading has had it for this namespace.
    fn read(&mut self, path: PathBuf, target: &Arc<str>) -> Result<Option<Rc<Node>>> {
        let key = (identity(&path), Arc::clone(target));
        if !self.loaded.insert(key.clone()) {
            return Ok(None);
        }
        let Library { files, parsed, .. } = self.library;
        if !parsed.contains_key(&key) {
            parsed.insert(key.clone(), xml::parse(&files.read(&path)?, files)?);
        }
        Ok(parsed.get(&key).cloned())
    }

    /// Applies a child of a `redefine` or `override` that was met after `earlier` components.
    fn replace(&mut self, mut item: Item, is_override: bool, earlier: usize) -> Result<()> {
        let Some(kind) = Kind::of(&item) else {
            return if item.name == "notation" { Ok(()) } else { Err(item.unexpected()) };
        };
        let (name, components) = (item.global_name()?, &mut self.components);
        let Some(old) = components.get(kind, &name) else {
            return if is_override {
                Ok(())
            } else {
                Err(components.undefined(kind, &name, &item))
            };
        };
        if components.position(kind, &name) < Some(earlier) {
            self.library.disputed[3] = true;
            if self.reading.keeps_earlier {
                return Ok(());
            }
        }
        let versions = std::iter::successors(Some(old), |it| Some(&it.redefined.as_ref()?.2));
        if is_override {
            // An override is read as if it stood in the document that it changes.
            item.document = Rc::clone(&old.document);
        } else if versions.count() > limits::NESTING {
            return Err(limits::exceeded("redefinitions of one name", limits::NESTING));
        } else {
            item.redefined = Some(Rc::new((kind, name.clone(), old.clone())));
        }
        components.set(kind, name, item);
        Ok(())
    }

    /// Looks in the catalogs for the namespaces that no import gave a file for.
    fn locate_namespaces(&mut self) -> Result<()> {
        let mut tried = FxHashSet::default();
        let mut position = 0;
        while let Some(namespace) = self.components.unlocated.get(position).cloned() {
            position += 1;
            if !tried.insert(namespace.clone()) || self.imported.contains(&namespace) {
                continue;
            }
            let root = if *namespace == *XML_NAMESPACE {
                Some(xml::parse(&Source::new("xml.xsd", XML_ATTRIBUTES), self.library.files)?)
            } else if let Some(path) = self.library.files.find_namespace(&namespace) {
                // The entry for a namespace may as well be meant for another schema language.
                self.read(path, &namespace).ok().flatten()
            } else {
                None
            };
            if let Some(root) = root.filter(|it| it.get("targetNamespace") == Some(&namespace)) {
                self.document(&root, &namespace)?;
            }
        }
        Ok(())
    }

    /// An import without its file is an error, unless a later one has brought the namespace.
    fn require_missing(&mut self) -> Result<()> {
        for (namespace, error, is_needed) in std::mem::take(&mut self.missing) {
            if !self.imported.contains(&namespace) {
                self.library.lacks_file |= is_needed;
                return Err(error);
            }
            let message = format!("{}; another import of its namespace stands in", error.message);
            self.components.warnings.push(Diagnostic { message, ..Diagnostic::clone(&error) });
        }
        Ok(())
    }
}
