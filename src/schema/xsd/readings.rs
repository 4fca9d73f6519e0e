//! Where validators disagree on what a schema says, a document fits if it fits any of their readings.

use std::rc::Rc;

use itertools::iproduct;
use rustc_hash::{FxHashMap, FxHashSet};

use super::components::Components;
use super::loader::{Imports, Library, Reading};
use super::reader::Reader;
use super::schema_element::Kind;
use super::versioning::Version;
use crate::schema::builder::Builder;
use crate::schema::files::Files;
use crate::schema::limits::{self, Recursive};
use crate::schema::node::Node;
use crate::source::{Diagnostic, Error, Result};

/// Beyond this many parent-child pairs, following declarations below wildcards costs too much.
const LAX_PAIRS: usize = 500_000;

pub(in crate::schema) fn read(root: &Rc<Node>, files: &mut Files) -> Result<Builder> {
    let parsed = FxHashMap::default();
    let mut library = Library { files, parsed, disputed: [false; 4], lacks_file: false };
    let (mut tried, mut fingerprints) = (Vec::new(), FxHashSet::default());
    let (mut all, mut first_error) = (None::<Builder>, None);
    while let Some(reading) = untried(root, library.disputed, &tried) {
        tried.push(reading);
        let builder = match library.gather(root, reading) {
            Ok(it) if library.disputed != [false; 4] && !fingerprints.insert(it.fingerprint()) => {
                continue;
            }
            _ if fingerprints.len() > limits::READINGS => {
                Err(limits::exceeded("readings that validators disagree on", limits::READINGS))
            }
            components => components.and_then(|it| build(&Rc::new(it), root)),
        };
        match builder {
            Err(error) if library.lacks_file || limits::is_exceeded(&error) => return Err(error),
            // Validators of this kind refuse the schema, and so accept no document.
            Err(error) => drop(first_error.get_or_insert(error)),
            Ok(builder) => {
                all = Some(match all {
                    Some(others) => others.or(builder),
                    None => builder,
                });
            }
        }
    }
    all.ok_or_else(|| first_error.unwrap_or_else(|| Error::new("no validator reads this schema")))
}

/// The next reading that differs from the first only in what has been seen to matter.
fn untried(root: &Node, disputed: [bool; 4], tried: &[Reading]) -> Option<Reading> {
    let count = |question: usize, answers| if disputed[question] { answers } else { 1 };
    let versions = Version::ALL.into_iter().filter(|version| version.keeps(root));
    let imports = [Imports::All, Imports::First, Imports::FirstAfterIncludes].into_iter();
    let either = |question| [false, true].into_iter().take(count(question, 2));
    iproduct!(versions.take(count(0, 4)), imports.take(count(1, 3)), either(2), either(3))
        .map(|(version, imports, later_binds, keeps_earlier)| Reading {
            version,
            imports,
            later_binds,
            keeps_earlier,
        })
        .find(|reading| !tried.contains(reading))
}

fn build(components: &Rc<Components>, root: &Node) -> Result<Builder> {
    let reader =
        |skips_all| Reader { components: Rc::clone(components), skips_all, ..<_>::default() };
    let mut exact = reader(false);
    let mut builder = match exact.read_all() {
        Ok(()) => exact.builder,
        Err(error) if exact.lax_types.is_empty() => return Err(error),
        Err(error) => {
            let mut loose = reader(true);
            loose.read_all()?;
            let message = format!("wildcards are read as `skip`, or else {}", error.message);
            loose.builder.warn(Diagnostic { message, ..Diagnostic::clone(&error) });
            loose.builder
        }
    };
    if components.of_kind(Kind::Element).next().is_none() && !root.children.is_empty() {
        // Such a schema still validates documents: those whose root names its type by `xsi:type`.
        builder = Builder::any();
        let warning = Diagnostic::new("this schema declares no element, so any document fits it");
        let help = "if it is a module, give the schema that includes it";
        builder.warn(warning.at(root.place.clone()).with_help(help));
    }
    components.warnings.iter().for_each(|warning| builder.warn(warning.clone()));
    Ok(builder.merged())
}

impl Reader {
    fn read_all(&mut self) -> Result<()> {
        let components = Rc::clone(&self.components);
        self.index_derivations()?;
        for (name, item) in components.of_kind(Kind::Element) {
            for head in item.references("substitutionGroup")? {
                self.substitution_groups
                    .entry(head)
                    .or_default()
                    .push((name.clone(), item.clone()));
            }
        }
        for (name, item) in components.of_kind(Kind::Element) {
            let types = self.nested(&item.place, |this| this.element_types(name, item, None))?;
            self.builder.roots.extend(types);
        }
        self.complete_pending()?;
        if !self.lax_types.is_empty() {
            self.read_named_types()?;
            self.complete_pending()?;
            self.complete_lax_types()?;
            self.builder.check_pairs(LAX_PAIRS)?;
        }
        Ok(())
    }

    fn complete_pending(&mut self) -> Result<()> {
        while let Some(variant) = self.pending.pop() {
            self.complete(variant)?;
        }
        Ok(())
    }
}
