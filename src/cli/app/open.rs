//! From the options to an application and its analysis.

use std::path::Path;

use crate::app::{Application, Impact};
use crate::cli::console;
use crate::cli::options::{AnalysisOptions, Session};
use crate::report::terminal::Severity;
use crate::source::Result;

/// Reads the application in `folder`, and prints what is odd about its project.
pub(super) fn open(folder: &Path, options: &AnalysisOptions) -> Result<(Application, Session)> {
    let project = options.project_in(folder.strip_prefix(".").unwrap_or(folder))?;
    let application =
        console::with_progress("reading", |_| Application::read_with(folder, project))?;
    console::tell(Severity::Warning, application.warnings());
    let mut session = options.open_for(application.project())?;
    session.run.warnings.extend_from_slice(application.warnings());
    session.run.settings.retain(|(name, value)| (*name, &**value) != ("schema", "none"));
    session.run.settings.insert(0, ("application", application.folder().display().to_string()));
    Ok((application, session))
}

pub(super) fn analyze<'a>(application: &'a Application, session: &Session) -> Impact<'a> {
    console::with_progress("analysing", |bar| {
        bar.set_length(2 * application.entries().len() as u64);
        application.analyze_with(&session.analyzer, &|steps| bar.inc(steps as u64))
    })
}

/// For the formats that have no place to say which files are broken.
pub(super) fn tell_of_broken_files(application: &Application) {
    console::tell(Severity::Error, application.files().iter().filter_map(|it| it.error.as_deref()));
}
