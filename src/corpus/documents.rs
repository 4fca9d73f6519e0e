//! A set of documents, and the two questions that can be put to it.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::fit::Fitting;
use super::infer::Census;
use super::misfit::Misfit;
use super::paths::{self, Found};
use super::scan::{Position, Scanner, Visitor};
use crate::schema::{Schema, SchemaOptions};
use crate::source::{Diagnostic, Error, Result, Source};

/// Documents in files and folders. They are streamed each time, and never held in memory.
///
/// ```
/// use xindep::{Corpus, Schema};
///
/// let documents = Corpus::find(["examples/library/library.xml"])?;
/// let inferred = documents.infer(|_| {})?;
/// let fit = documents.fit(&Schema::parse(&inferred.relax_ng)?, |_| {})?;
/// assert!(fit.misfits.is_empty() && fit.reading.unread.is_empty());
/// # Ok::<(), xindep::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Corpus {
    found: Found,
    options: SchemaOptions,
}

/// How reading a [`Corpus`] went.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// How many documents were read to their end.
    pub documents: usize,
    /// The others, of which nothing counts.
    pub unread: Vec<Unread>,
    /// What was left out or guessed.
    pub warnings: Vec<Diagnostic>,
}

/// A file that is not well-formed, is past a limit, or cannot be opened.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Unread {
    /// The file.
    pub file: PathBuf,
    /// Where reading stopped.
    pub position: Option<Position>,
    /// Why it did.
    pub cause: Error,
}

/// A schema that some documents are valid for. It holds only for those.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Inferred {
    /// The schema, in RELAX NG's XML syntax. It is empty if no document could be read.
    pub relax_ng: String,
    /// Which documents it is made from.
    pub reading: Reading,
}

/// Whether documents fit a schema, as the promise assumes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fit {
    /// Each kind of misfit once, in the order of their first places.
    pub misfits: Vec<Misfit>,
    /// How many misfits are of other kinds than the first 10,000.
    pub unlisted: u64,
    /// How many documents have a misfit.
    pub misfitting_documents: usize,
    /// Which documents were checked.
    pub reading: Reading,
}

impl Corpus {
    /// These files, and the XML documents at any depth in these folders.
    pub fn find(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self> {
        let paths: Vec<PathBuf> = paths.into_iter().map(|path| path.as_ref().to_owned()).collect();
        Ok(Self { found: paths::find(&paths)?, options: SchemaOptions::default() })
    }

    /// Looks for the documents' DTDs and entities in the catalogs of `options`.
    #[must_use]
    pub fn with_options(self, options: SchemaOptions) -> Self {
        Self { options, ..self }
    }

    /// The size of all files, which is where progress ends.
    pub fn bytes(&self) -> u64 {
        self.found.files.iter().filter_map(|file| file.metadata().ok()).map(|it| it.len()).sum()
    }

    /// Makes a schema of the documents. `progress` is told the bytes read so far.
    pub fn infer(&self, mut progress: impl FnMut(u64)) -> Result<Inferred> {
        self.census(&mut progress)
    }

    /// Checks the documents against `schema`. `progress` is told the bytes read so far.
    pub fn fit(&self, schema: &Schema, mut progress: impl FnMut(u64)) -> Result<Fit> {
        let mut fitting = Fitting::new(schema);
        let (reading, scanner) = self.read(&mut fitting, &mut progress)?;
        let misfitting_documents = fitting.misfitting_documents;
        let (misfits, unlisted) = fitting.misfits(&scanner.names);
        Ok(Fit { misfits, unlisted, misfitting_documents, reading })
    }

    fn census(&self, progress: &mut dyn FnMut(u64)) -> Result<Inferred> {
        let mut census = Census::default();
        let (reading, scanner) = self.read(&mut census, progress)?;
        Ok(Inferred { relax_ng: census.relax_ng(&scanner.names).unwrap_or_default(), reading })
    }

    fn read(
        &self,
        visitor: &mut dyn Visitor,
        progress: &mut dyn FnMut(u64),
    ) -> Result<(Reading, Scanner<'_>)> {
        self.options.check_catalogs()?;
        let (mut reading, mut scanner) = (Reading::default(), Scanner::new(&self.options));
        let unopened = |file: &Path, cause: &dyn fmt::Display| Unread {
            file: file.to_owned(),
            position: None,
            cause: Error::new(format!("cannot read it: {cause}")),
        };
        reading.unread.extend(self.found.obstacles.iter().map(|(path, why)| unopened(path, why)));
        let mut bytes = 0;
        for path in &self.found.files {
            let result =
                File::open(path).map_err(|cause| unopened(path, &cause)).and_then(|file| {
                    let mut file = Watched { file, bytes: &mut bytes, progress: &mut *progress };
                    scanner.scan(path, &mut file, visitor).map_err(|(position, cause)| Unread {
                        file: path.clone(),
                        position: Some(position),
                        cause,
                    })
                });
            visitor.finish(result.is_ok().then_some(path));
            reading.documents += usize::from(result.is_ok());
            reading.unread.extend(result.err());
        }
        if let [first, rest @ ..] = &self.found.others[..] {
            let more =
                if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
            let message = format!("left out, as no XML documents: {}{more}", first.display());
            let help = "to read one, give it as a path of its own";
            reading.warnings.push(Diagnostic::new(message).with_help(help));
        }
        reading.warnings.extend(scanner.guessed.take());
        Ok((reading, scanner))
    }
}

struct Watched<'a> {
    file: File,
    bytes: &'a mut u64,
    progress: &'a mut dyn FnMut(u64),
}

impl Read for Watched<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let length = self.file.read(out)?;
        *self.bytes += length as u64;
        (self.progress)(*self.bytes);
        Ok(length)
    }
}

/// The cause, with the file and the position in its message.
impl From<&Unread> for Error {
    fn from(unread: &Unread) -> Self {
        let position = unread.position.map(|it| format!(":{it}")).unwrap_or_default();
        let message = format!("{}{position}: {}", unread.file.display(), unread.cause.message);
        Diagnostic { message, ..Diagnostic::clone(&unread.cause) }.into()
    }
}

impl Schema {
    /// The schema that [`Corpus::infer`] makes of the documents in these files and folders. It holds
    /// only for them, so one that cannot be read is an error.
    pub fn infer(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self> {
        Self::options().infer(paths)
    }
}

impl SchemaOptions {
    /// [`Schema::infer`] with these options.
    pub fn infer(&self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Schema> {
        let inferred = Corpus::find(paths)?.with_options(self.clone()).census(&mut |_| {})?;
        match inferred.reading.unread.first() {
            Some(unread) => Err(unread.into()),
            None => self.generated(
                &Source::new("the inferred schema", inferred.relax_ng),
                inferred.reading.warnings,
            ),
        }
    }
}
