//! Where an import leads, by the rules of its dialect. A file that its location does not plainly
//! name is taken only if it has the namespace, and no other has as good a claim.

use std::path::{Component, Path, PathBuf};

use itertools::Itertools;

use super::location_hint::{Unavailable, canonical, locate, spelt_out};
use super::shelf::Shelf;
use crate::dialect::Imports;
use crate::syntax::ast::{Base, Module};

#[derive(Debug)]
pub(super) enum Target {
    File(PathBuf),
    /// A module that comes with the engine.
    BuiltIn,
}

pub(super) fn find(
    shelf: &mut Shelf,
    importer: &Module,
    namespace: &str,
    hint: Option<&str>,
) -> Result<Target, Unavailable> {
    let syntax = importer.dialect.syntax();
    let mut search =
        Search { shelf, rules: &syntax.imports, base: &importer.base, namespace: Some(namespace) };
    let is_built_in = || {
        let starts = |text: &str| syntax.imports.built_in.iter().any(|it| text.starts_with(it));
        starts(namespace)
            || hint.is_some_and(starts)
            || syntax.prefixes().any(|(_, uri)| uri == namespace)
    };
    let found = match hint {
        Some(hint) if syntax.is_standard() => search.at(hint, false),
        // Deployment may put another file there, and the importer's other functions still count.
        Some(hint) => search.at(hint, true).and_then(|file| match search.shelf.namespace(&file) {
            Some(found) if found != namespace => Err(Unavailable::OtherModule(file)),
            _ => Ok(file),
        }),
        None if syntax.imports.by_namespace && !is_built_in() => {
            search.installed(&|_| true).unwrap_or(Err(Unavailable::NotInstalled))
        }
        None => Err(Unavailable::NoLocation),
    };
    found
        .map(Target::File)
        .or_else(|reason| if is_built_in() { Ok(Target::BuiltIn) } else { Err(reason) })
}

/// The file at `location` for `from`, whatever kind of module it is.
pub(super) fn find_any(shelf: &mut Shelf, from: &Module, location: &str) -> Option<PathBuf> {
    let rules = &from.dialect.syntax().imports;
    Search { shelf, rules, base: &from.base, namespace: None }.at(location, false).ok()
}

type Located = Result<PathBuf, Unavailable>;

struct Search<'a> {
    shelf: &'a mut Shelf,
    rules: &'static Imports,
    base: &'a Base,
    /// That of the library which is looked for.
    namespace: Option<&'a str>,
}

impl Search<'_> {
    fn at(&mut self, hint: &str, may_be_deployed: bool) -> Located {
        let address = self.without_scheme(hint);
        if let Some(located) = self.configured(address) {
            return located;
        }
        if self.rules.stored && address.starts_with('/') && !address.starts_with("//") {
            return self.stored(address).unwrap_or(Err(Unavailable::NotStored(hint.to_owned())));
        }
        match locate(self.base, address) {
            // Deployment often moves a module, and keeps its name.
            Err(Unavailable::NoFile(path)) if may_be_deployed => {
                let moved = self.installed(&|file| file.file_name() == path.file_name());
                moved.unwrap_or(Err(Unavailable::NoFile(path)))
            }
            located => located,
        }
    }

    /// The path in the engine's own store, if that is what `address` names.
    fn without_scheme<'a>(&self, address: &'a str) -> &'a str {
        let Some(rest) = self.rules.store_schemes.iter().find_map(|it| address.strip_prefix(it))
        else {
            return address;
        };
        match rest.strip_prefix("//") {
            Some(path) if path.starts_with('/') => path,
            Some(_) if rest[1..].starts_with(self.rules.store_root) => &rest[1..],
            Some(_) => address,
            None => rest,
        }
    }

    /// What the project says of the longest start of `address` that it knows.
    fn configured(&self, address: &str) -> Option<Located> {
        let matches = self.shelf.addresses.iter().filter_map(|(start, folder)| {
            let start = self.without_scheme(start);
            let rest = address.strip_prefix(start)?;
            let is_whole = rest.is_empty() || rest.starts_with('/') || start.ends_with(['/', ':']);
            is_whole.then_some((rest.trim_start_matches('/'), folder))
        });
        Some(match matches.min_by_key(|(rest, _)| rest.len())? {
            ("", file) if file.is_file() => Ok(file.clone()),
            (rest, folder) => locate(&Base::Folder(folder.clone()), rest),
        })
    }

    /// The file that is deployed at this absolute path of the store.
    fn stored(&mut self, address: &str) -> Option<Located> {
        let path = spelt_out(Path::new(address));
        let in_package = self.rules.packages.and_then(|packages| path.strip_prefix(packages).ok());
        let (package, rest) = match in_package {
            Some(inside) => {
                let mut parts = inside.components();
                (Some(parts.next()?.as_os_str().to_str()?), parts.as_path())
            }
            None => (None, path.strip_prefix(self.rules.store_root).unwrap_or(&path)),
        };
        let rest: PathBuf =
            rest.components().filter(|part| matches!(part, Component::Normal(_))).collect();
        let fits = |file: &Path| {
            let file = spelt_out(file);
            let root = file.ancestors().nth(rest.components().count());
            file.ends_with(&rest)
                && package.is_none_or(|name| root.is_some_and(|it| is_package(it, name)))
        };
        let mut above = self.folders_above().iter().map(|folder| folder.join(&rest)).collect_vec();
        above.retain(|file| match self.namespace {
            Some(wanted) => self.shelf.namespace(file).is_some_and(|it| it == wanted) && fits(file),
            None => file.is_file() && fits(file),
        });
        self.only(above).or_else(|| self.installed(&fits))
    }

    /// The importer's folder and those around it, from the nearest on.
    fn folders_above(&self) -> Vec<PathBuf> {
        let Base::Folder(folder) = self.base else { return Vec::new() };
        // Messages name files as the user did, as far as that goes.
        let is_plain = |path: &&Path| path.file_name().is_some();
        let mut folders = folder.ancestors().take_while(is_plain).map(Path::to_owned).collect_vec();
        folders.retain(|it| spelt_out(folder).starts_with(spelt_out(it)));
        let outermost = spelt_out(folders.last().unwrap_or(folder));
        let skipped = usize::from(!folders.is_empty());
        folders.extend(outermost.ancestors().skip(skipped).map(Path::to_owned));
        folders
    }

    /// The library with the namespace that `fits`: in the importer's own package, else in the
    /// folders that the user named, else in a package further out.
    fn installed(&mut self, fits: &dyn Fn(&Path) -> bool) -> Option<Located> {
        let namespace = self.namespace?;
        let mut tiers = Vec::new();
        for folder in self.folders_above() {
            let markers = self.rules.markers.iter().filter(|(file, _)| folder.join(file).is_file());
            tiers.extend(markers.map(|(_, inside)| vec![folder.join(inside)]).dedup());
        }
        tiers.insert(tiers.len().min(1), self.shelf.folders.clone());
        tiers.iter().find_map(|folders| {
            let libraries = folders.iter().flat_map(|it| self.shelf.libraries(it, namespace));
            let candidates = libraries.filter(|file| fits(file)).collect();
            self.only(candidates)
        })
    }

    /// The one of `candidates`, if there are any. Copies that import nothing count as one.
    fn only(&mut self, candidates: Vec<PathBuf>) -> Option<Located> {
        let mut files = candidates
            .into_iter()
            .unique_by(|file| (file.parent().map(canonical), canonical(file)));
        let first = files.next()?;
        let text = self.shelf.source(&first).ok()?;
        let is_closed = !text.text().contains("import");
        let mut is_copy = |file: &Path| {
            is_closed && self.shelf.source(file).is_ok_and(|it| it.text() == text.text())
        };
        Some(match files.find(|file| !is_copy(file)) {
            Some(second) => {
                Err(Unavailable::Ambiguous([first, second].map(|it| it.display().to_string())))
            }
            None => Ok(first),
        })
    }
}

/// Whether `folder` is installed under `name`: as its descriptor says, or else by its own name.
fn is_package(folder: &Path, name: &str) -> bool {
    let read = |file, value: fn(&roxmltree::Document<'_>) -> Option<String>| {
        let source = folder.join(file);
        let source = source.is_file().then(|| crate::source::Source::read(source).ok())??;
        // A build fills in what is no name.
        let is_name = |text: &String| !text.is_empty() && !text.contains(['@', '$', '{']);
        value(&roxmltree::Document::parse(source.text()).ok()?).filter(is_name)
    };
    let target = read("repo.xml", |document| {
        let target = document.descendants().find(|node| node.tag_name().name() == "target")?;
        Some(target.text()?.trim().rsplit('/').next()?.to_owned())
    });
    let abbreviation =
        || read("expath-pkg.xml", |it| Some(it.root_element().attribute("abbrev")?.to_owned()));
    match target.or_else(abbreviation) {
        Some(declared) => declared == name,
        None => folder.file_name().is_some_and(|own| own == name),
    }
}
