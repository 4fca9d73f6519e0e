//! What xindep says of a round's pairs: in this process, or through the binary that `XINDEP` names.

use std::fs;
use std::process::Command;

use itertools::Itertools;

use super::engine::Engine;
use super::files::path;
use crate::analysis::Analyzer;
use crate::explain::Verdict;
use crate::schema::Schema;
use crate::source::Result;
use crate::syntax::Expression;

const SCHEMA: &str = "templates/library.dtd";

/// Whether a pair is called independent, or else the error that stands for its verdict.
pub(super) type Claim = Result<bool, String>;

pub(super) struct Analysis<'a> {
    pub engine: &'a Engine,
    pub has_schema: bool,
}

impl Analysis<'_> {
    /// Query by query.
    pub fn matrix(&self, queries: &[&str], updates: &[&str]) -> Vec<Claim> {
        if let Some(binary) = std::env::var_os("XINDEP") {
            return self.matrix_by(Command::new(binary), queries, updates);
        }
        let parse = |texts: &[&str]| texts.iter().map(|text| self.parse(text)).collect_vec();
        let (queries, updates) = (parse(queries), parse(updates));
        let sound = |parsed: &[Result<Expression>]| parsed.iter().flatten().cloned().collect_vec();
        let matrix = self.analyzer().matrix(&sound(&queries), &sound(&updates));
        let place = |parsed: &[Result<Expression>], place: usize| match &parsed[place] {
            Ok(_) => Ok(parsed[..place].iter().flatten().count()),
            Err(error) => Err(error.to_string()),
        };
        let claim = |(query, update)| {
            let outcome = matrix.outcome(place(&queries, query)?, place(&updates, update)?);
            Ok(outcome.map_err(ToString::to_string)?.verdict == Verdict::Independent)
        };
        (0..queries.len()).cartesian_product(0..updates.len()).map(claim).collect()
    }

    /// Whether two updates are said to commute.
    pub fn commute(&self, first: &str, second: &str) -> bool {
        let Some(binary) = std::env::var_os("XINDEP") else {
            let (Ok(first), Ok(second)) = (self.parse(first), self.parse(second)) else {
                return false;
            };
            let outcome = self.analyzer().commute(&first, &second);
            return outcome.is_ok_and(|outcome| outcome.verdict == Verdict::Independent);
        };
        let folder = tempfile::tempdir().unwrap();
        let mut command = Command::new(binary);
        command.args(["commute", "-u", first, "-u", second]);
        self.output(command, folder.path()).status.success()
    }

    fn parse(&self, text: &str) -> Result<Expression> {
        Expression::parse_in(self.engine.dialect, text)
    }

    fn analyzer(&self) -> Analyzer {
        let schema = Schema::options().root("lib").read(path(SCHEMA)).unwrap();
        match self.has_schema {
            true => Analyzer::new(schema).with_document(self.engine.library),
            false => Analyzer::new(Schema::any()),
        }
        .with_dialect(self.engine.dialect)
    }

    fn output(&self, mut command: Command, folder: &std::path::Path) -> std::process::Output {
        command.current_dir(folder).args(["--dialect", self.engine.dialect.name()]);
        if self.has_schema {
            command.args(["--root", "lib", "--schema"]).arg(path(SCHEMA));
            command.args(["--document", self.engine.library]);
        }
        command.output().unwrap()
    }

    fn matrix_by(&self, mut command: Command, queries: &[&str], updates: &[&str]) -> Vec<Claim> {
        let folder = tempfile::tempdir().unwrap();
        command.args(["matrix", "--format", "json"]);
        for (kind, texts) in [("queries", queries), ("updates", updates)] {
            fs::create_dir(folder.path().join(kind)).unwrap();
            for (number, text) in texts.iter().enumerate() {
                fs::write(folder.path().join(format!("{kind}/{number:04}.xq")), text).unwrap();
            }
            command.args([&format!("--{kind}"), kind]);
        }
        let output = self.output(command, folder.path());
        let report: serde_json::Value = serde_json::from_slice(&output.stdout)
            .unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&output.stderr)));
        let claim = |pair: &serde_json::Value| match pair["verdict"].as_str().unwrap() {
            "error" => Err(pair["error"].to_string()),
            verdict => Ok(verdict == "independent"),
        };
        let claims: Vec<_> = report["pairs"].as_array().unwrap().iter().map(claim).collect();
        assert_eq!(claims.len(), queries.len() * updates.len());
        claims
    }
}
