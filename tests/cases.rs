//! Pairs with known verdicts, from `tests/data/`.
//!
//! BaseX has shown each conflict of `pairs.toml` and `commute.toml` on some document. The other
//! verdicts are model-labelled.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use xindep::{Analyzer, Dialect, Expression, Policy, Rules, Schema, Verdict};

#[derive(Deserialize)]
struct File {
    schema: String,
    root: String,
    case: Vec<Case>,
}

#[derive(Deserialize)]
struct Case {
    name: String,
    /// A schema in the place of the file's. An empty one allows any document.
    schema_text: Option<String>,
    root: Option<String>,
    /// With one, all that is stored fits the schema.
    dialect: Option<String>,
    #[serde(alias = "first")]
    query: Option<String>,
    /// With this, the case asks whether two updates commute.
    second: Option<String>,
    update: Option<String>,
    verdict: String,
    why: String,
}

fn data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name)
}

fn read(name: &str) -> File {
    let file: File = toml::from_str(&std::fs::read_to_string(data(name)).unwrap()).unwrap();
    assert!(!file.case.is_empty());
    file
}

impl Case {
    fn schema(&self, file: &File) -> xindep::Result<Schema> {
        let options = self.root.iter().fold(Schema::options(), |options, root| options.root(root));
        match self.schema_text.as_deref() {
            None => options.root(&file.root).read(data(&file.schema)),
            Some("") => options.any(),
            Some(text) => options.parse(text),
        }
    }

    fn decide(&self, analyzer: &Analyzer) -> xindep::Result<Verdict> {
        let dialect = self.dialect.as_deref().map(|name| Dialect::named(name).unwrap());
        let analyzer = dialect.iter().fold(analyzer.clone(), |it, _| it.with_document("*"));
        let parse = |text: &Option<String>| {
            Expression::parse_in(dialect.unwrap_or_default(), text.as_deref().unwrap())
        };
        let outcome = match self.second {
            Some(_) => analyzer.commute(&parse(&self.query)?, &parse(&self.second)?),
            None => analyzer.check(&parse(&self.query)?, &parse(&self.update)?),
        };
        Ok(outcome?.verdict)
    }
}

/// Fails with every case of the file whose verdict is not `right`.
fn check(name: &str, policy: Policy, right: impl Fn(&Case, xindep::Result<Verdict>) -> bool) {
    let file = read(name);
    let wrong = file.case.iter().filter(|case| {
        let analyzer = Analyzer::new(case.schema(&file).unwrap()).with_policy(policy);
        let analyzer = if policy == Policy::Graph { analyzer } else { analyzer.with_budget(5_000) };
        !right(case, case.decide(&analyzer))
    });
    let wrong: Vec<String> =
        wrong.map(|case| format!("{} is {}: {}", case.name, case.verdict, case.why)).collect();
    assert!(wrong.is_empty(), "under {policy:?}\n{}", wrong.join("\n"));
}

const FILES: [&str; 4] = ["pairs.toml", "commute.toml", "regressions.toml", "keys.toml"];

#[test]
fn each_case_gets_its_verdict() {
    for file in FILES.into_iter().chain(["keys-dialects.toml"]) {
        check(file, Policy::Graph, |case, verdict| verdict.unwrap().to_string() == case.verdict);
    }
}

/// They may refuse recursion, or use up their budget.
#[test]
fn the_bounded_policies_miss_no_conflict() {
    for (file, policy) in
        FILES.iter().flat_map(|file| [(file, Policy::Dag), (file, Policy::Chains)])
    {
        check(file, policy, |case, verdict| {
            case.verdict == "independent" || !matches!(verdict, Ok(Verdict::Independent))
        });
    }
}

#[test]
fn no_case_breaks_an_invariant() {
    let invariants = include_str!("data/invariants.rs");
    let rules = Rules::builtin().with_file("invariants.rs", invariants).unwrap();
    for file in ["pairs.toml", "regressions.toml", "keys.toml"].map(read) {
        for case in &file.case {
            let (Some(query), Some(update)) = (&case.query, &case.update) else { continue };
            let [query, update] = [query, update].map(|text| Expression::parse(text).unwrap());
            let analyzer = Analyzer::new(case.schema(&file).unwrap());
            let trace = rules.trace(&analyzer, &query, &update).unwrap();
            assert_eq!(trace.table("broken").unwrap().rows, [[""; 2]; 0], "{}", case.name);
        }
    }
}

/// The compiled rules leave out the stages that a run does not need, and rule files never do.
#[test]
fn leaving_out_stages_changes_no_outcome() {
    let file = read("pairs.toml");
    let typos = ["//prise".to_owned(), "delete nodes //book/prise".to_owned()];
    let texts =
        file.case.iter().map(|case| [&case.query, &case.update].map(|text| text.clone().unwrap()));
    let compiled = Analyzer::new(file.case[0].schema(&file).unwrap());
    let interpreted = compiled.clone().with_rules(Rules::builtin());
    for texts in texts.chain([typos]) {
        let [query, update] = texts.each_ref().map(|text| Expression::parse(text).unwrap());
        let [fast, whole] = [&compiled, &interpreted].map(|analyzer| {
            let outcome = analyzer.check(&query, &update).unwrap();
            (outcome.verdict, outcome.warnings, outcome.leaves_schema)
        });
        assert_eq!(fast, whole, "{texts:?}");
    }
}

#[test]
fn a_child_that_occurs_once_keeps_a_constructor_in_the_schema() {
    let schema = Schema::options().root("lib").read(data("library.dtd")).unwrap();
    let (analyzer, query) = (Analyzer::new(schema), Expression::parse("1").unwrap());
    for (content, leaves) in [
        ("$b/title, $b/author, $b/price", false),
        ("$b/title[. != ''], if ($b/sec) then <price/> else ()", false),
        ("for $t in $b/title return <title/>", false),
        ("$b/price, $b/title", true),
        ("$b/sec/title", true),
        ("$b/../book/title", true),
        ("$b/*", true),
        ("for $a in $b/author return <title/>", true),
    ] {
        let update =
            format!("for $b in //book return insert node <book>{{ {content} }}</book> after $b");
        let outcome = analyzer.check(&query, &Expression::parse(update).unwrap()).unwrap();
        assert_eq!(outcome.leaves_schema.is_some(), leaves, "{content}");
    }
}
