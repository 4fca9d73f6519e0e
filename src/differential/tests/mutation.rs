//! Shows that the differential test can fail: each mutant must call some conflict independent.

use std::collections::{BTreeMap, HashSet};
use std::process::Command;
use std::sync::Mutex;
use std::thread;

use itertools::Itertools;

use super::mutants::{Case, Catalogue, Fault, Mutant, shortcuts};
use super::settings::setting;
use crate::analysis::Analyzer;
use crate::basex::{BaseX, Question};
use crate::dialect::Dialect;
use crate::differential::round::{Round, Size};
use crate::differential::subject::{Subject, modules};
use crate::differential::term::Term;
use crate::differential::verdicts::outcome;
use crate::explain::Verdict;
use crate::lower::shortcuts::without_premise;
use crate::schema::Schema;
use crate::syntax::Expression;
use crate::test_tools as tools;
use crate::witness::Trial;

const ROUND: Size = Size { queries: 100, updates: 36, commuting: 30, bounded: 0 };
/// How many conflicts a mutant is tried on.
const TRIES: usize = 6_000;
/// The same for rules, which are slow to read at run time, where the mutant cannot survive anyway.
const FEW_TRIES: usize = 600;

/// A pair that has changed in BaseX.
struct Conflict<'a> {
    analyzer: &'a Analyzer,
    question: Question,
    subjects: [&'a Subject; 2],
}

#[test]
#[ignore = "takes minutes"]
fn every_mutant_is_caught() {
    let Some(mut basex) = tools::basex() else { return };
    let catalogue = Catalogue::read();
    let wanted = std::env::var("XINDEP_MUTANTS").unwrap_or_default();
    let mutants = catalogue
        .mutants()
        .into_iter()
        .filter(|mutant| wanted.split(',').any(|part| mutant.name.contains(part)));
    let fixed = catalogue.cases.iter().map(|case| case.confirmed(&mut basex)).collect_vec();
    let fixed = fixed.iter().map(|&(ref analyzer, question, ref subjects)| Conflict {
        analyzer,
        question,
        subjects: subjects.each_ref(),
    });
    let fixed = fixed.collect_vec();
    for conflict in &fixed {
        assert!(conflict.is_found(), "the conflict with {} is missed", conflict.subjects[0].text);
    }

    let seeds = (setting("XINDEP_SEED", 1)..).take(setting("XINDEP_ROUNDS", 12) as usize);
    let rounds = seeds.map(|seed| Round::play(seed, ROUND, &mut basex).unwrap()).collect_vec();
    let random = narrowest_first(&rounds);
    println!("{} random conflicts, and {} fixed ones", random.len(), fixed.len());

    let fate = |mutant: Mutant| {
        let by_case = mutant.fault.caught_by(&fixed, TRIES);
        let is_redundant = catalogue.redundant.contains_key(&mutant.name);
        let is_slow = matches!(mutant.fault, Fault::Rules { .. });
        let tries = if is_slow && (by_case.is_some() || is_redundant) { FEW_TRIES } else { TRIES };
        let (fate, catcher) = if let Some(conflict) = mutant.fault.caught_by(&random, tries) {
            ("caught by a random pair", Some(conflict))
        } else if by_case.is_some() {
            ("caught by a fixed case", by_case)
        } else if is_redundant {
            ("redundant", None)
        } else {
            ("SURVIVES", None)
        };
        let texts =
            catcher.iter().flat_map(|it| it.subjects).map(|it| format!("\n    {}", it.text));
        println!("{}: {fate}{}", mutant.name, texts.format(""));
        (fate, mutant.name)
    };
    let mutants = Mutex::new(mutants);
    let next = || mutants.lock().unwrap().next();
    let work = || std::iter::from_fn(next).map(fate).collect_vec();
    let mut fates = BTreeMap::<&str, Vec<String>>::new();
    thread::scope(|scope| {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let workers = (0..cores).map(|_| scope.spawn(work)).collect_vec();
        for (fate, name) in workers.into_iter().flat_map(|worker| worker.join().unwrap()) {
            fates.entry(fate).or_default().push(name);
        }
    });
    fates.iter().for_each(|(fate, names)| println!("{fate}: {}", names.len()));
    assert_eq!(fates.get("SURVIVES"), None);
}

#[test]
fn each_shortcut_has_its_argument_in_the_docs() {
    let page = include_str!("../../../docs/lowering.md");
    let rows = page.lines().filter_map(|line| line.strip_prefix("| `[")?.split_once("]`"));
    assert_eq!(rows.map(|(name, _)| name).sorted().collect_vec(), shortcuts());
}

#[test]
fn the_catalogue_names_only_what_is_there() {
    assert!(Catalogue::read().mutants().len() > shortcuts().len());
}

/// A conflict of expressions that have many others tends to outlast any one fault, and comes late.
fn narrowest_first(rounds: &[Round]) -> Vec<Conflict<'_>> {
    let ranked = rounds.iter().flat_map(|round| {
        let by_first = round.conflicts().counts_by(|pair| &round.first(pair).text);
        let by_update = round.conflicts().counts_by(|pair| pair.update);
        round.conflicts().map(move |pair| {
            let breadth = by_first[&round.first(pair).text].pow(2) * by_update[&pair.update];
            (breadth, round, pair)
        })
    });
    let conflicts =
        ranked.sorted_by_key(|&(breadth, ..)| breadth).map(|(_, round, pair)| Conflict {
            analyzer: &round.setting.analyzer,
            question: pair.question,
            subjects: round.subjects(pair),
        });
    conflicts.collect()
}

impl Conflict<'_> {
    /// Whether the built-in rules find it. One that they miss says nothing about a mutant.
    fn is_found(&self) -> bool {
        verdict(self.analyzer, self.question, self.subjects) == Some(Verdict::MayConflict)
    }
}

impl Fault {
    /// The first conflict that is called independent.
    fn caught_by<'a>(
        &self,
        conflicts: &'a [Conflict<'a>],
        tries: usize,
    ) -> Option<&'a Conflict<'a>> {
        let mut unaffected = HashSet::new();
        let verdicts =
            conflicts.iter().filter_map(|it| Some((it, self.verdict(it, &mut unaffected)?)));
        let wrong = verdicts.take(tries).filter(|it| it.1 == Verdict::Independent);
        wrong.map(|(conflict, _)| conflict).find(|conflict| conflict.is_found())
    }

    /// `None` where it is plain that the fault makes no difference, as for two texts that are known
    /// to be `unaffected`.
    fn verdict<'a>(
        &self,
        conflict: &Conflict<'a>,
        unaffected: &mut HashSet<&'a str>,
    ) -> Option<Verdict> {
        let Conflict { analyzer, question, subjects } = *conflict;
        match self {
            Self::Rules { file, .. } if file == "commute.rs" && question == Question::Changes => {
                None
            }
            Self::Rules { rules, .. } => {
                verdict(&analyzer.clone().with_rules(rules.clone()), question, subjects)
            }
            Self::Misreading { from, to } => {
                let misread = subjects.map(|subject| subject.term.rewritten(from, to));
                let differs = misread
                    .iter()
                    .zip(subjects)
                    .any(|(a, b)| modules(a, false) != modules(&b.term, false));
                let misread = differs.then(|| misread.map(|term| Subject::new(term, false)))?;
                verdict(analyzer, question, misread.each_ref())
            }
            Self::Shortcut(_) if subjects.iter().all(|it| unaffected.contains(&*it.text)) => None,
            Self::Shortcut(name) => {
                let (verdict, is_taken) =
                    without_premise(name, || verdict(analyzer, question, subjects));
                if !is_taken {
                    unaffected.extend(subjects.map(|subject| &*subject.text));
                }
                verdict.filter(|_| is_taken)
            }
        }
    }
}

impl Case {
    /// The pair, once BaseX has shown its conflict.
    fn confirmed(&self, basex: &mut BaseX) -> (Analyzer, Question, [Subject; 2]) {
        let query = self.query.iter().map(|text| Term::marked("query", text));
        let terms = query.chain(self.updates.iter().map(|text| Term::marked("update", text)));
        let [first, second] =
            terms.map(|term| Subject::new(term, false)).collect_array().expect("two expressions");
        let question = if self.query.is_some() { Question::Changes } else { Question::Commutes };
        if let Some(dialect) = &self.dialect {
            let dialect = Dialect::named(dialect).expect(dialect);
            let read =
                |it: Subject| Subject { parsed: Expression::parse_in(dialect, &*it.text), ..it };
            return (
                Analyzer::new(Schema::any()).with_dialect(dialect),
                question,
                [first, second].map(read),
            );
        }
        let trial = Trial { question, first: &first.script, second: &second.script };
        let differs = match second.text.starts_with("put(") {
            true => differs_with_files(&first.text, &second.text, &self.document),
            false => trial.replay(basex, &self.document).unwrap().is_some(),
        };
        let (one, other) = (&first.text, &second.text);
        assert!(differs || self.by_specification, "BaseX shows no conflict of {one} and {other}");
        let schema = |text: &String| Schema::options().root("r").parse(text).unwrap();
        (
            Analyzer::new(self.schema.as_ref().map_or_else(Schema::any, schema)),
            question,
            [first, second],
        )
    }
}

fn verdict(analyzer: &Analyzer, question: Question, subjects: [&Subject; 2]) -> Option<Verdict> {
    outcome(analyzer, question, subjects).ok().map(|outcome| outcome.verdict)
}

/// The driver lets no expression write a file, so this runs a BaseX of its own beside `file.xml`.
fn differs_with_files(query: &str, update: &str, document: &str) -> bool {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("file.xml"), document).unwrap();
    let run = |text: &str| {
        let mut basex = Command::new("basex");
        let output =
            basex.args(["-q", text]).current_dir(&folder).env("HOME", folder.path()).output();
        let output = output.unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        output.stdout
    };
    let [before, _, after] = [query, update, query].map(run);
    before != after
}
