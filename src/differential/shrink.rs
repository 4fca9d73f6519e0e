//! Shrinks a wrong `independent` to a case for `tests/data/regressions.toml`.

use itertools::Itertools;

use super::judge::verdict;
use super::round::{Setting, Subject};
use super::term::Term;
use crate::analysis::Analyzer;
use crate::basex::{BaseX, Batch, Question};
use crate::explain::Verdict;
use crate::witness::Witness;
use crate::witness::trial::Trial;

/// Two expressions that `analyzer` calls independent, and that BaseX has shown not to be.
pub(super) struct Failure<'a> {
    pub setting: &'a Setting,
    pub analyzer: Analyzer,
    pub question: Question,
    pub subjects: [Subject; 2],
}

impl Failure<'_> {
    pub fn case(mut self, name: &str, basex: &mut BaseX) -> String {
        while self.shrink(0, basex) | self.shrink(1, basex) {}
        let [first, second] = &self.subjects;
        let trial = Trial { question: self.question, first: &first.script, second: &second.script };
        let showing = trial.showing(basex, &self.setting.documents).unwrap();
        let found = showing.into_iter().map(|at| self.setting.documents[at].clone()).collect_vec();
        let witness = trial.witness(basex, &self.setting.generator, &found).unwrap();
        let (why, document) = match &witness {
            Some(Witness { before, after, document, .. }) => {
                (format!("BaseX gives {before}, and then {after}."), Some(document))
            }
            None => {
                let why = "BaseX shows this only when it runs the expressions as functions.";
                (why.to_owned(), found.first().map(|document| &document.xml))
            }
        };

        let keys = match self.question {
            Question::Changes => ["query", "update"],
            Question::Commutes => ["first", "second"],
        };
        let fields = [
            ("name", Some(name)),
            ("schema_text", Some(self.setting.schema_text.as_deref().unwrap_or_default())),
            ("root", self.setting.root),
            (keys[0], Some(&first.text)),
            (keys[1], Some(&second.text)),
            ("verdict", Some("may-conflict")),
            ("why", Some(&why)),
            ("witness", document.map(String::as_str)),
        ];
        let line = |(key, text): (_, Option<&str>)| {
            Some(format!("{key} = {}\n", toml::Value::from(text?)))
        };
        format!("[[case]]\n{}", fields.into_iter().filter_map(line).format(""))
    }

    /// Puts the shortest simpler expression that still fails in the place of one, if there is any.
    fn shrink(&mut self, side: usize, basex: &mut BaseX) -> bool {
        let (current, other) = (&self.subjects[side], &self.subjects[1 - side]);
        let simpler =
            current.term.simpler().into_iter().unique_by(Term::to_string).map(Subject::new);
        let simpler = simpler.filter(|it| it.parsed.is_ok() && it.text.len() < current.text.len());
        let mut simpler = simpler.sorted_by_key(|it| it.text.len()).collect_vec();

        let mut sides = [simpler.iter().map(|it| &it.script).collect_vec(), vec![&other.script]];
        sides.rotate_left(side);
        let [rows, updates] = sides;
        let batch = Batch::product(self.question, &self.setting.texts, rows, updates);
        let answer = basex.run(&batch).unwrap();
        let differing = answer.rows.iter().enumerate().flat_map(|(row, report)| {
            report.differences.iter().map(move |found| [row, found.update][side])
        });
        let best = differing.sorted().dedup().find(|&place| {
            let mut pair = [&simpler[place], other];
            pair.rotate_left(side);
            verdict(&self.analyzer, self.question, pair) == Ok(Verdict::Independent)
        });
        best.map(|place| self.subjects[side] = simpler.swap_remove(place)).is_some()
    }
}
