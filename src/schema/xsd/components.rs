//! The global components of a schema, gathered from all its documents.

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::NAMESPACE;
use super::item::{Document, Item, Kind};
use crate::schema::files::{self, Files, Reference};
use crate::schema::limits::{Budget, Recursive};
use crate::schema::xml::{self, Node};
use crate::schema::{Name, XML_NAMESPACE};
use crate::source::{Diagnostic, Error, Result, Source, nearest};

const VERSIONING: &str = "http://www.w3.org/2007/XMLSchema-versioning";

/// What an import of the XML namespace means when it names no file.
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

#[derive(Default)]
pub(super) struct Components {
    /// In the order of their documents.
    all: Vec<(Kind, Name, Item)>,
    positions: FxHashMap<(Kind, Name), usize>,
    /// The namespaces that are imported without a file.
    unlocated: Vec<Arc<str>>,
    pub warnings: Vec<Diagnostic>,
}

impl Components {
    pub fn gather(root: &Rc<Node>, files: &mut Files) -> Result<Self> {
        let (components, loaded, budget) = <_>::default();
        let mut loader = Loader { components, files, loaded, budget };
        let target = root.get("targetNamespace").unwrap_or_default();
        let path = root.place.source().path().map(files::identity);
        loader.loaded.extend(path.map(|path| (path, target.into())));
        loader.document(root, &target.into())?;
        loader.locate_namespaces()?;
        Ok(loader.components)
    }

    pub fn of_kind(&self, kind: Kind) -> impl Iterator<Item = (&Name, &Item)> {
        self.all.iter().filter(move |it| it.0 == kind).map(|(_, name, item)| (name, item))
    }

    pub fn get(&self, kind: Kind, name: &Name) -> Option<&Item> {
        self.positions.get(&(kind, name.clone())).map(|&position| &self.all[position].2)
    }

    /// The component that `from` means by `name`.
    pub fn find(&self, kind: Kind, name: &Name, from: &Item) -> Result<Item> {
        match from.redefined.as_deref() {
            Some((old_kind, old_name, old)) if (*old_kind, old_name) == (kind, name) => {
                Ok(old.clone())
            }
            _ => self.get(kind, name).cloned().ok_or_else(|| self.undefined(kind, name, from)),
        }
    }

    fn undefined(&self, kind: Kind, name: &Name, from: &Item) -> Error {
        let error = from.error(format!("the {} `{name}` is not defined", kind.noun()));
        let names = || self.of_kind(kind).map(|(name, _)| name);
        if self.unlocated.contains(&name.namespace) {
            let help = files::catalog_help(Reference::Uri(&name.namespace));
            error.with_help(format!("its import has no `schemaLocation`: {help}"))
        } else if let Some(other) = names().find(|other| other.local == name.local) {
            error.with_help(format!("there is `{other}`, in another namespace"))
        } else if let Some(near) = nearest(&name.local, names().map(|name| &*name.local)) {
            error.with_help(format!("did you mean `{near}`?"))
        } else {
            error
        }
    }

    /// The first definition of a name binds, as validators skip a second import of a namespace.
    fn define(&mut self, kind: Kind, item: Item) -> Result<()> {
        let name = item.global_name()?;
        let Some(first) = self.get(kind, &name) else {
            self.positions.insert((kind, name.clone()), self.all.len());
            self.all.push((kind, name, item));
            return Ok(());
        };
        let message = format!("the {} `{name}` is defined twice", kind.noun());
        if Rc::ptr_eq(&first.document, &item.document) {
            return Err(item.error(message));
        }
        if self.warnings.is_empty() && first.place.source().text() != item.place.source().text() {
            let help = format!("the definition at {} is used", first.place);
            self.warnings.push(Diagnostic::new(message).at(item.place.clone()).with_help(help));
        }
        Ok(())
    }

    /// Applies a child of `redefine` or of `override`.
    fn replace(&mut self, mut item: Item, is_override: bool) -> Result<()> {
        let Some(kind) = Kind::of(&item) else {
            return if item.name == "notation" { Ok(()) } else { Err(item.unexpected()) };
        };
        let name = item.global_name()?;
        let Some(&position) = self.positions.get(&(kind, name.clone())) else {
            return if is_override { Ok(()) } else { Err(self.undefined(kind, &name, &item)) };
        };
        let old = &mut self.all[position].2;
        if is_override {
            // An override is read as if it stood in the document that it changes.
            item.document = Rc::clone(&old.document);
        } else if std::iter::successors(Some(&*old), |it| Some(&it.redefined.as_ref()?.2)).count()
            > crate::schema::limits::NESTING
        {
            return Err(item.error(format!("`{name}` is redefined too many times")));
        } else {
            item.redefined = Some(Rc::new((kind, name, old.clone())));
        }
        *old = item;
        Ok(())
    }
}

struct Loader<'a> {
    components: Components,
    files: &'a mut Files,
    /// Files, with the target namespace that they were read for.
    loaded: FxHashSet<(PathBuf, Arc<str>)>,
    budget: Budget,
}

impl Recursive for Loader<'_> {
    fn budget(&mut self) -> &mut Budget {
        &mut self.budget
    }
}

impl Loader<'_> {
    fn document(&mut self, root: &Rc<Node>, target: &Arc<str>) -> Result<()> {
        if !root.is(NAMESPACE, "schema") {
            return Err(root.error("the root of an XML Schema document is `xs:schema`"));
        }
        refuse_versioning(root)?;
        let is_chameleon = root.get("targetNamespace").is_none();
        let document =
            Rc::new(Document { root: root.clone(), target: target.clone(), is_chameleon });
        let schema = Item { node: root.clone(), document, redefined: None };
        // Its own components come first, since a cycle of includes may come back to redefine them.
        for item in schema.parts() {
            if let Some(kind) = Kind::of(&item) {
                self.components.define(kind, item)?;
            }
        }
        for item in schema.parts().filter(|item| Kind::of(item).is_none()) {
            self.nested(&item.place, |this| this.directive(&item))?;
        }
        Ok(())
    }

    fn directive(&mut self, item: &Item) -> Result<()> {
        let target = match item.name.as_str() {
            "include" | "redefine" | "override" => Arc::clone(&item.document.target),
            "import" => item.get("namespace").unwrap_or_default().into(),
            "notation" | "defaultOpenContent" => return Ok(()),
            _ => return Err(item.unexpected()),
        };
        let is_import = item.name == "import";
        if is_import && item.get("schemaLocation").is_none() {
            self.components.unlocated.push(target);
            return Ok(());
        }
        let path = self.files.find(&item.base, Reference::Uri(item.require("schemaLocation")?));
        // A catalog may know an import by its namespace alone.
        let path = path.or_else(|error| {
            is_import.then(|| self.files.find_namespace(&target)).flatten().ok_or(error)
        })?;
        if let Some(root) = self.read(path, &target)? {
            let own = root.get("targetNamespace");
            if own.unwrap_or(if is_import { "" } else { &target }) != &*target {
                let (file, own) = (root.place.source().name(), own.unwrap_or_default());
                let message = format!("{file} has the target namespace {own:?}, not {target:?}");
                return Err(item.error(message));
            }
            self.document(&root, &target)?;
        }
        item.parts().try_for_each(|part| self.components.replace(part, item.name == "override"))
    }

    /// Parses a file, unless that has been done for this namespace.
    fn read(&mut self, path: PathBuf, target: &Arc<str>) -> Result<Option<Rc<Node>>> {
        if !self.loaded.insert((files::identity(&path), Arc::clone(target))) {
            return Ok(None);
        }
        xml::parse(&self.files.read(&path)?, self.files).map(Some)
    }

    /// Looks in the catalogs for the namespaces that no import gave a file for.
    fn locate_namespaces(&mut self) -> Result<()> {
        let mut pending = FxHashSet::default();
        let mut position = 0;
        while let Some(namespace) = self.components.unlocated.get(position).cloned() {
            position += 1;
            if !pending.insert(namespace.clone()) || self.loaded.iter().any(|it| it.1 == namespace)
            {
                continue;
            }
            let root = if *namespace == *XML_NAMESPACE {
                Some(xml::parse(&Source::new("xml.xsd", XML_ATTRIBUTES), self.files)?)
            } else if let Some(path) = self.files.find_namespace(&namespace) {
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
}

/// With `vc:` attributes, what a schema allows depends on the validator.
fn refuse_versioning(root: &Node) -> Result<()> {
    let mut pending: Vec<_> = root.children.iter().collect();
    while let Some(node) = pending.pop() {
        let only_narrows = matches!(node.name.as_str(), "assert" | "assertion");
        if let Some(name) = node.attributes_in(VERSIONING).next().filter(|_| !only_narrows) {
            return Err(node
                .error(format!(
                    "XML Schema 1.1's conditional inclusion (`vc:{name}`) is not supported"
                ))
                .with_help("keep the parts that your validator uses, and remove the attribute"));
        }
        pending.extend(&node.children);
    }
    Ok(())
}
