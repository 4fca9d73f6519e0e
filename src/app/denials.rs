//! Who may change a protected query, and is not allowed to.

use itertools::Itertools;

use super::impact::Impact;
use crate::explain::Outcome;
use crate::source::{Error, Result};

/// A protected query, and something that may change its result without leave.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Denial<'a> {
    /// The name of the query.
    pub query: &'a str,
    /// The name of an entry point, or of a broken file.
    pub writer: &'a str,
    /// The conflict, or what could not be read.
    pub outcome: Result<&'a Outcome, &'a Error>,
}

impl Impact<'_> {
    /// What breaks the project's protections. A file that could not be read breaks all of them,
    /// unless it is allowed or excluded. That nothing is protected is an error, lest it pass.
    pub fn denials(&self) -> Result<Vec<Denial<'_>>> {
        let application = self.application();
        application.check_guards()?;
        let is_entry = |name| application.entries.iter().any(|entry| entry.name == name);
        let broken =
            application.files.iter().filter_map(|it| Some((&*it.name, it.error.as_ref()?)));
        let broken = broken.filter(|&(name, _)| !is_entry(name)).collect_vec();
        let mut denials = Vec::new();
        for guard in &application.guards {
            let query = self.name(guard.query);
            let writers = self.writers().iter().filter(|&&it| self.may_conflict(guard.query, it));
            let writers =
                writers.filter_map(|&it| Some((self.name(it), self.outcome(guard.query, it)?)));
            for (writer, outcome) in writers.chain(broken.iter().map(|&(it, why)| (it, Err(why)))) {
                if !guard.allowed.iter().any(|allowed| allowed == writer) {
                    denials.push(Denial { query, writer, outcome });
                }
            }
        }
        Ok(denials.into_iter().unique_by(|denial| (denial.query, denial.writer)).collect())
    }
}

impl super::application::Application {
    pub(crate) fn check_guards(&self) -> Result<()> {
        let help = "name the queries under [[protect]] in xindep.toml: \
                    `queries = [\"FILE#name\"]`, and `allow = [\"FILE#name\"]` for their writers";
        match self.guards.is_empty() {
            true => Err(Error::new("no query is protected").with_help(help)),
            false => Ok(()),
        }
    }
}
