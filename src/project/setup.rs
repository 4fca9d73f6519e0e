//! From a project's settings to an analyzer and a loader.

use std::path::{Path, PathBuf};

use super::files::{Found, Listing};
use super::model::{Project, Store, Written};
use crate::analysis::Analyzer;
use crate::models::Functions;
use crate::schema::Schema;
use crate::source::{Diagnostic, Error, Result, Source};
use crate::syntax::{Loader, Modules};

impl Project {
    /// Gives `analyzer` the dialect, the stores, the function tables, the variables and the
    /// promise about addresses. Also returns the warnings of the stores' schemas.
    pub fn configure(&self, mut analyzer: Analyzer) -> Result<(Analyzer, Vec<Diagnostic>)> {
        let mut warnings = Vec::new();
        if let Some(dialect) = self.dialect {
            analyzer = analyzer.with_dialect(dialect);
        }
        for store in &self.stores {
            let schema = self.schema(store)?;
            warnings.extend_from_slice(schema.warnings());
            analyzer = analyzer.with_store(&store.address.text, schema);
        }
        for table in &self.functions {
            let functions = Functions::read(self.path(table)).map_err(|it| table.blame(it))?;
            analyzer = analyzer.with_functions(functions);
        }
        for (name, value) in &self.variables {
            analyzer = analyzer.with_variable(&name.text, value);
        }
        if self.plain_segments {
            analyzer = analyzer.with_plain_segments();
        }
        Ok((analyzer, warnings))
    }

    /// A loader for the modules in `listing`, as the project's dialect finds them.
    pub(crate) fn loader_of(&self, listing: &Listing) -> Result<Loader> {
        let mut addresses = Vec::new();
        for (prefix, folder) in &self.modules {
            let path = listing.folder.join(&folder.text);
            if !path.is_dir() {
                let error = Error::new(format!("there is no folder {}", path.display()));
                return Err(folder.blame(error));
            }
            addresses.push((prefix.clone(), path));
        }
        addresses.extend(listing.packages());
        let files = listing.code.iter().filter(|file| file.obstacle.is_none());
        let files = files.map(|file| file.path.clone()).collect();
        let modules = Modules { root: listing.folder.clone(), files, addresses };
        Ok(Loader::for_application(self.dialect.unwrap_or_default(), modules))
    }

    /// A loader for the modules in `folder`.
    pub(crate) fn loader_in(&self, folder: &Path) -> Result<Loader> {
        self.loader_of(&self.list(folder))
    }

    /// A loader for the modules in the folder of the project's file. Without a file, no folder is
    /// searched.
    pub(crate) fn loader(&self) -> Result<Loader> {
        match self.file {
            Some(_) => self.loader_in(self.folder()),
            None => Ok(Loader::new(self.dialect.unwrap_or_default())),
        }
    }

    fn path(&self, written: &Written) -> PathBuf {
        self.folder().join(&written.text)
    }

    fn schema(&self, store: &Store) -> Result<Schema> {
        let options = (store.catalogs.iter())
            .fold(Schema::options(), |options, file| options.catalog(self.path(file)));
        let options = store.root.iter().fold(options, |options, name| options.root(&name.text));
        let documents = store.documents.iter().map(|written| self.path(written));
        match (&store.schema, store.documents.first()) {
            (Some(file), _) => options.read(self.path(file)).map_err(|error| file.blame(error)),
            (None, Some(first)) => options.infer(documents).map_err(|error| first.blame(error)),
            (None, None) => options.any().map_err(|error| store.address.blame(error)),
        }
    }
}

impl Listing {
    /// Where eXist-db installs each package that has a `repo.xml`, and the package's folder.
    pub fn packages(&self) -> Vec<(String, PathBuf)> {
        let is_descriptor =
            |file: &&Found| file.path.file_name().is_some_and(|it| it == "repo.xml");
        let package = |file: &Found| {
            let source = Source::read(&file.path).ok()?;
            let descriptor = roxmltree::Document::parse(source.text()).ok()?;
            let mut fields = descriptor.root_element().children();
            let target = fields.find(|it| it.tag_name().name() == "target")?.text()?.trim();
            let address = match target.starts_with("/db/") {
                true => target.to_owned(),
                false => format!("/db/apps/{}", target.trim_start_matches('/')),
            };
            (!target.is_empty()).then_some((address, file.path.parent()?.to_owned()))
        };
        self.others.iter().filter(is_descriptor).filter_map(package).collect()
    }
}
