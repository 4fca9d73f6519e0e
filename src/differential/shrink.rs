//! Shrinks a wrong `independent`: first its two expressions, and then its document.

use std::time::{Duration, Instant};

use itertools::Itertools;

use super::findings::Refutation;
use super::setting::Setting;
use super::subject::Subject;
use super::verdicts::is_independent;
use crate::analysis::Analyzer;
use crate::basex::{BaseX, Batch, Question};
use crate::inference::Policy;
use crate::sorting::Ordered;
use crate::source::Result;
use crate::witness::{Trial, Witness};

/// With slow rules, a longer expression is better than a long wait.
const PATIENCE: Duration = Duration::from_secs(10);
/// How many simpler expressions BaseX is given at once.
const MOST_CANDIDATES: usize = 300;

/// Two expressions that `analyzer` calls independent, and that BaseX has shown not to be.
pub(super) struct Failure<'a> {
    pub setting: &'a Setting,
    pub analyzer: Analyzer,
    pub question: Question,
    pub subjects: [Subject; 2],
}

impl Failure<'_> {
    pub fn refutation(
        mut self,
        seed: u64,
        policy: Policy,
        basex: &mut BaseX,
    ) -> Result<Refutation> {
        let deadline = Instant::now() + PATIENCE;
        while self.shrink(0, deadline, basex)? | self.shrink(1, deadline, basex)? {}
        let witness = self.witness(basex)?;
        let Self { setting, question, subjects, .. } = self;
        let built_in = setting.analyzer.clone().with_policy(policy);
        let is_built_in = is_independent(&built_in, question, subjects.each_ref());
        let libraries = subjects.iter().flat_map(|it| it.library.clone()).unique().collect();
        let [first, second] = subjects.map(|subject| subject.text);
        Ok(Refutation {
            seed,
            policy,
            schema: setting.schema_text.clone(),
            root: setting.root.map(str::to_owned),
            atomic_externals: setting.atomic_externals,
            commute: question == Question::Commutes,
            first,
            second,
            libraries,
            witness,
            is_built_in,
        })
    }

    fn witness(&self, basex: &mut BaseX) -> Result<Witness> {
        let ([first, second], documents) = (&self.subjects, &self.setting.documents);
        let trial = Trial { question: self.question, first: &first.script, second: &second.script };
        let showing = trial.showing(basex, documents)?;
        let found = showing.into_iter().map(|at| documents[at].clone()).collect_vec();
        let witness = trial.witness(basex, &self.setting.generator, &found)?;
        Ok(witness.unwrap_or_else(|| {
            let unseen = "(BaseX differs only where it runs the expressions as functions)";
            Witness {
                document: found.into_iter().next().map(|it| it.xml).unwrap_or_default(),
                before: unseen.to_owned(),
                after: unseen.to_owned(),
                variables: Vec::new(),
            }
        }))
    }

    /// Puts the shortest simpler expression that still fails in the place of one, if there is any.
    fn shrink(&mut self, side: usize, deadline: Instant, basex: &mut BaseX) -> Result<bool> {
        if Instant::now() > deadline {
            return Ok(false);
        }
        let (current, other) = (&self.subjects[side], &self.subjects[1 - side]);
        let simpler = current.simpler().into_iter().filter(|it| it.parsed.is_ok());
        let mut simpler = simpler.ordered_by_key(Subject::len).take(MOST_CANDIDATES).collect_vec();

        let mut sides = [simpler.iter().map(|it| &it.script).collect_vec(), vec![&other.script]];
        sides.rotate_left(side);
        let [rows, updates] = sides;
        let answer =
            basex.run(&Batch::product(self.question, &self.setting.texts, rows, updates))?;
        let differing = answer.rows.iter().enumerate().flat_map(|(row, report)| {
            report.differences.iter().map(move |found| [row, found.update][side])
        });
        let mut candidates = differing.ordered().dedup().take_while(|_| Instant::now() < deadline);
        let best = candidates.find(|&place| {
            let mut pair = [&simpler[place], other];
            pair.rotate_left(side);
            is_independent(&self.analyzer, self.question, pair)
        });
        Ok(best.map(|place| self.subjects[side] = simpler.swap_remove(place)).is_some())
    }
}
