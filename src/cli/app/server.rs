//! `serve --app`: the entry points that a writer makes stale.

use std::cell::OnceCell;
use std::io::{self, StdinLock, Write};
use std::path::Path;

use serde_json::{Map, Value};

use super::open::{analyze, open, tell_of_broken_files};
use crate::analysis::{Staleness, Views};
use crate::app::{Application, Impact};
use crate::cli::options::{AnalysisOptions, Session};
use crate::cli::{Status, console};
use crate::keys::Variables;
use crate::report::json;
use crate::source::{Error, Result, Source};
use crate::syntax::Expression;

const EXPECTED: &str = r#"a request is one line such as {"writer": "admin.xqm#set-price"}"#;

/// A request's fields, and the values under its `variables`.
type Request = (Map<String, Value>, Result<Variables>);

/// Analyses the application in `folder`, and answers each request that `next` reads.
pub(in crate::cli) fn serve(
    folder: &Path,
    options: &AnalysisOptions,
    next: &dyn Fn(&mut StdinLock<'_>) -> io::Result<Option<Result<Request>>>,
) -> Result<Status> {
    let (application, session) = &open(folder, options)?;
    tell_of_broken_files(application);
    session.tell_of_custom_rules();
    let impact = analyze(application, session);
    let server = Server { application, session, impact, views: OnceCell::new() };

    let (mut input, mut output) = (io::stdin().lock(), io::stdout().lock());
    let unreadable = |cause| Error::new(format!("cannot read standard input: {cause}"));
    while let Some(request) = next(&mut input).map_err(unreadable)? {
        let id = request.as_ref().ok().and_then(|(fields, _)| fields.get("id").cloned());
        let answer = (request.map_err(|error| error.with_help(EXPECTED)))
            .and_then(|(fields, variables)| server.answer(&fields, &variables?));
        let mut reply = Vec::new();
        let written = json::answer(&mut reply, id.as_ref(), answer.as_ref())
            .and_then(|()| output.write_all(&reply))
            .and_then(|()| output.flush());
        if !console::delivered(written)? {
            break;
        }
    }
    Ok(Status::Success)
}

struct Server<'a> {
    application: &'a Application,
    session: &'a Session,
    impact: Impact<'a>,
    /// The entry points as views, once a request has brought an update of its own.
    views: OnceCell<Result<Views>>,
}

impl Server<'_> {
    fn answer(&self, request: &Map<String, Value>, values: &Variables) -> Result<Staleness<'_>> {
        let cause = match (request.get("writer"), request.get("update")) {
            (Some(Value::String(name)), None) => return self.impact.staleness(name, values),
            (None, Some(Value::String(text))) => return self.update(text, values),
            (Some(_), Some(_)) => "the request has both \"writer\" and \"update\"",
            (Some(_), None) => "\"writer\" is not a string",
            (None, Some(_)) => "\"update\" is not a string",
            (None, None) => "the request has no \"writer\"",
        };
        Err(Error::new(cause).with_help(EXPECTED))
    }

    fn update(&self, text: &str, values: &Variables) -> Result<Staleness<'_>> {
        let Err(unknown_name) = self.application.find(text) else {
            return self.impact.staleness(text, values);
        };
        let project = self.application.project();
        let mut loader = project.loader_in(self.application.folder())?;
        let update = Expression::load(&mut loader, &Source::new("update", text))?;
        let analyzer = self.application.for_requests(&self.session.analyzer);
        // A misspelt name such as `imprt.xq` is also a path, which would make nothing stale.
        let survey = analyzer.survey(std::slice::from_ref(&update), &|_| ());
        if survey.footprint(0).map_err(Error::clone)?.writes.is_empty() {
            return Err(unknown_name);
        }
        let is_known = |&entry: &usize| self.impact.footprint(entry).is_ok();
        let views = self.views.get_or_init(|| {
            let known = self.impact.entries().filter(is_known);
            let known =
                known.flat_map(|entry| self.application.entries()[entry].expression.clone());
            analyzer.views(&known.collect::<Vec<_>>())
        });
        let mut found = views.as_ref().map_err(Error::clone)?.check_with(&update, values)?;
        let is_stale = |it: &usize| !is_known(it) || found.stale.contains(&self.impact.name(*it));
        found.stale =
            self.impact.entries().filter(is_stale).map(|it| self.impact.name(it)).collect();
        Ok(found)
    }
}
