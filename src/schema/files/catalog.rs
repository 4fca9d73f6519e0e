//! OASIS XML Catalogs 1.1.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::schema::address::{Address, identity, percent_decoded, require_regular};
use crate::schema::limits;
use crate::schema::node::Node;
use crate::sorting::Ordered;
use crate::source::{Error, Result, Source};

pub(super) const NAMESPACE: &str = "urn:oasis:names:tc:entity:xmlns:xml:catalog";

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    System,
    Public,
    Uri,
}

/// How an entry matches. The order is that in which they are tried.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Match {
    Whole,
    Rewrite,
    Suffix,
    Delegate,
}

/// Each kind of entry: its element, and the attributes with what it matches and where it points.
const KINDS: [(&str, Key, Match, &str, &str); 10] = [
    ("system", Key::System, Match::Whole, "systemId", "uri"),
    ("rewriteSystem", Key::System, Match::Rewrite, "systemIdStartString", "rewritePrefix"),
    ("systemSuffix", Key::System, Match::Suffix, "systemIdSuffix", "uri"),
    ("delegateSystem", Key::System, Match::Delegate, "systemIdStartString", "catalog"),
    ("public", Key::Public, Match::Whole, "publicId", "uri"),
    ("delegatePublic", Key::Public, Match::Delegate, "publicIdStartString", "catalog"),
    ("uri", Key::Uri, Match::Whole, "name", "uri"),
    ("rewriteURI", Key::Uri, Match::Rewrite, "uriStartString", "rewritePrefix"),
    ("uriSuffix", Key::Uri, Match::Suffix, "uriSuffix", "uri"),
    ("delegateURI", Key::Uri, Match::Delegate, "uriStartString", "catalog"),
];

struct Entry {
    key: Key,
    how: Match,
    pattern: String,
    base: Rc<Address>,
    target: String,
    /// Under `prefer="system"`, a public entry yields to any system identifier.
    yields_to_system: bool,
}

#[derive(Default)]
struct Catalog {
    entries: Vec<Entry>,
    next: Vec<Address>,
}

pub(in crate::schema) type Parser = fn(&Arc<Source>) -> Result<Rc<Node>>;

/// The catalog files read so far.
#[derive(Default)]
pub(super) struct Catalogs {
    /// Without one, every catalog is empty.
    pub parser: Option<Parser>,
    files: FxHashMap<PathBuf, Rc<Catalog>>,
    /// Why some could not be read. The standard has those passed over.
    pub failures: Vec<Error>,
}

impl Catalogs {
    /// Reads a catalog that the user named, so that a fault in it is an error.
    pub fn require(&mut self, path: &Path) -> Result<()> {
        self.files.insert(path.to_owned(), Rc::new(Catalog::read(path, self.parser)?));
        Ok(())
    }

    /// Looks up an external identifier, then its system part as a URI: catalogs in use mix the two.
    pub fn resolve(
        &mut self,
        catalogs: &[Address],
        public: Option<&str>,
        system: &str,
    ) -> Option<Address> {
        let unwrapped = system.strip_prefix("urn:publicid:").map(unwrapped_urn);
        let system = unwrapped.is_none().then(|| (Key::System, percent_decoded(system)));
        let public = public.map(normal_public).or(unwrapped).map(|public| (Key::Public, public));
        let as_uri = system.iter().map(|(_, system)| (Key::Uri, system.clone())).collect_vec();
        let identifier = system.into_iter().chain(public).collect_vec();
        self.search(catalogs, identifier).or_else(|| self.search(catalogs, as_uri))
    }

    fn search(&mut self, catalogs: &[Address], mut wanted: Vec<(Key, String)>) -> Option<Address> {
        let mut pending = catalogs.iter().rev().cloned().collect_vec();
        let mut seen = FxHashSet::default();
        while let Some(address) = pending.pop() {
            let Address::Local(path) = address else { continue };
            if seen.len() > limits::FILES || !seen.insert((identity(&path), wanted.len())) {
                continue;
            }
            let catalog = self.get(path);
            let has_system = wanted.iter().any(|(key, _)| *key == Key::System);
            let found = wanted.iter().find_map(|(key, name)| {
                let entries = catalog.matching(*key, name, has_system);
                Some((*entries.first()?, entries, name.clone()))
            });
            let Some((best, entries, name)) = found else {
                pending.extend(catalog.next.iter().rev().cloned());
                continue;
            };
            match best.how {
                Match::Whole | Match::Suffix => return Some(best.base.join(&best.target)),
                Match::Rewrite => {
                    let rest = name[best.pattern.len()..].replace('%', "%25");
                    return Some(best.base.join(&format!("{}{rest}", best.target)));
                }
                Match::Delegate => {
                    pending = entries.iter().rev().map(|it| it.base.join(&it.target)).collect();
                    wanted = vec![(best.key, name)];
                }
            }
        }
        None
    }

    fn get(&mut self, path: PathBuf) -> Rc<Catalog> {
        let catalog = self.files.entry(path).or_insert_with_key(|path| {
            let read = require_regular(path).and_then(|()| Catalog::read(path, self.parser));
            Rc::new(read.map_err(|failure| self.failures.push(failure)).unwrap_or_default())
        });
        Rc::clone(catalog)
    }
}

impl Catalog {
    fn read(path: &Path, parser: Option<Parser>) -> Result<Self> {
        let Some(parse) = parser else { return Ok(Self::default()) };
        let root = parse(&Source::read(path)?)?;
        if !root.is(NAMESPACE, "catalog") {
            return Err(root
                .error("this is not an XML catalog")
                .with_help(format!("a catalog's root is `<catalog xmlns=\"{NAMESPACE}\">`")));
        }
        let mut catalog = Self::default();
        catalog.add(&root, false)?;
        Ok(catalog)
    }

    fn add(&mut self, group: &Node, prefers_system: bool) -> Result<()> {
        let prefers_system = group.get("prefer").map_or(prefers_system, |it| it == "system");
        for node in &group.children {
            if let Some(&(_, key, how, pattern, target)) = KINDS.iter().find(|it| it.0 == node.name)
            {
                let normal = if key == Key::Public { normal_public } else { percent_decoded };
                self.entries.push(Entry {
                    key,
                    how,
                    pattern: normal(node.require(pattern)?),
                    base: Rc::clone(&node.base),
                    target: node.require(target)?.to_owned(),
                    yields_to_system: key == Key::Public && prefers_system,
                });
            } else if node.name == "nextCatalog" {
                self.next.push(node.base.join(node.require("catalog")?));
            } else if node.name == "group" {
                limits::with_stack(|| self.add(node, prefers_system))?;
            }
        }
        Ok(())
    }

    /// The entries for `name`, best first.
    fn matching(&self, key: Key, name: &str, has_system: bool) -> Vec<&Entry> {
        self.entries
            .iter()
            .filter(|entry| entry.key == key && !(has_system && entry.yields_to_system))
            .filter(|entry| match entry.how {
                Match::Whole => name == entry.pattern,
                Match::Rewrite | Match::Delegate => name.starts_with(&entry.pattern),
                Match::Suffix => name.ends_with(&entry.pattern),
            })
            .ordered_by_key(|entry| (entry.how as u8, std::cmp::Reverse(entry.pattern.len())))
            .collect()
    }
}

fn normal_public(public: &str) -> String {
    match public.strip_prefix("urn:publicid:") {
        Some(urn) => unwrapped_urn(urn),
        None => public.split_ascii_whitespace().join(" "),
    }
}

/// RFC 3151.
fn unwrapped_urn(urn: &str) -> String {
    percent_decoded(&urn.replace('+', " ").replace(':', "//").replace(';', "::"))
}
