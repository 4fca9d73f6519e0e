//! The pairs of `dialects/`, in the XQuery of each engine. Their verdicts are model-labelled.

use serde::Deserialize;
use xindep::{Dialect, Expression, Result, Rules, Verdict};

use crate::library;

#[derive(Deserialize)]
struct File {
    case: Vec<Case>,
}

#[derive(Deserialize)]
struct Case {
    name: String,
    #[serde(alias = "first")]
    query: String,
    /// With this, the case asks whether two updates commute.
    second: Option<String>,
    update: Option<String>,
    verdict: String,
}

impl Case {
    fn decide(&self, dialect: Dialect, store: &str, rules: Option<&Rules>) -> Result<Verdict> {
        let analyzer = library().with_dialect(dialect).with_document(store);
        let analyzer = rules.cloned().into_iter().fold(analyzer, xindep::Analyzer::with_rules);
        let parse = |text: &String| Expression::parse_in(dialect, text);
        let outcome = match (&self.second, &self.update) {
            (Some(second), _) => analyzer.commute(&parse(&self.query)?, &parse(second)?),
            (_, update) => analyzer.check(&parse(&self.query)?, &parse(update.as_ref().unwrap())?),
        };
        Ok(outcome?.verdict)
    }
}

fn check(dialect: Dialect, store: &str) {
    let path = format!("{}/tests/language/dialects/{dialect}.toml", env!("CARGO_MANIFEST_DIR"));
    let file: File = toml::from_str(&std::fs::read_to_string(path).unwrap()).unwrap();
    assert!(file.case.len() > 10);
    let (mut wrong, read_at_run_time) = (Vec::new(), Rules::builtin());
    for (index, case) in file.case.iter().enumerate() {
        for rules in [None].into_iter().chain((index % 8 == 0).then_some(Some(&read_at_run_time))) {
            match case.decide(dialect, store, rules) {
                Ok(verdict) if verdict.to_string() == case.verdict => {}
                other => wrong.push(format!("{} is {}, not {other:?}", case.name, case.verdict)),
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn each_case_of_basex_gets_its_verdict() {
    check(Dialect::Basex, "lib");
}

#[test]
fn each_case_of_exist_gets_its_verdict() {
    check(Dialect::Exist, "/db/lib");
}

#[test]
fn each_case_of_marklogic_gets_its_verdict() {
    check(Dialect::Marklogic, "/lib/");
}
