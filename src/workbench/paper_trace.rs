//! One pair under the paper's rules, as `ask` and `why` look at it.

use std::sync::Arc;

use itertools::Itertools;

use super::inspection::{Inspection, Traced};
use super::parting::{Branch, Parting};
use super::proof::{Claim, Ground, Proof};
use crate::datalog::{Database, Pattern, Program, RowId, Word};
use crate::explain::Chain;
use crate::inference::Settings;
use crate::paper::{Inferred, Meaning, Runner, Side};
use crate::ruleset::Paper;
use crate::source::{Error, Result, Source};
use crate::syntax::Expression;

/// The relations of the paper's judgements, which a short proof shows.
const SHOWN: [&str; 9] = ["conflict", "returned", "used", "changed", "r", "v", "e", "u", "a"];
/// A short proof goes through these to the judgements behind them.
const PASSED: [&str; 5] = ["touched", "prefix_of_r", "prefix_of_v", "prefix_of_u", "tree"];

struct PaperTrace {
    runner: Runner,
    sides: [Side; 2],
    k: Option<u32>,
    database: Database,
}

impl Inspection {
    pub fn of_paper(
        paper: &Paper,
        settings: &Settings,
        [query, update]: [&Expression; 2],
    ) -> Result<Self> {
        let mut runner = Runner::new(settings)?;
        let sides = [runner.side(query, Some(false))?, runner.side(update, Some(true))?];
        record(runner, sides, settings.k, &paper.program).map(Self)
    }
}

fn record(
    mut runner: Runner,
    sides: [Side; 2],
    k: Option<u32>,
    program: &Arc<Program>,
) -> Result<Box<dyn Traced>> {
    let database = runner.run(program, &sides.each_ref(), k, true)?.ok_or_else(|| {
        Error::new("there are more chains than the budget allows").with_help("give a lower --k")
    })?;
    Ok(Box::new(PaperTrace { runner, sides, k, database }))
}

impl Traced for PaperTrace {
    fn database(&self) -> &Database {
        &self.database
    }

    fn show(&self, of: &str, word: Word) -> String {
        self.runner.terms.show(of, word)
    }

    fn origin(&self, types: &[&str], row: &[Word]) -> Ground<'_> {
        match types.first() {
            Some(&"Exp") => Ground::Source(self.runner.terms.place(row[0])),
            Some(&"Label") => Ground::Schema,
            _ => Ground::Given,
        }
    }

    fn pattern(&mut self, text: &Arc<Source>) -> Result<Pattern> {
        let (program, terms) = (self.database.program(), &mut self.runner.terms);
        program.pattern(text, &mut Meaning { vocabulary: program.vocabulary(), terms })
    }

    fn rerun(self: Box<Self>, program: Arc<Program>) -> Result<Box<dyn Traced>> {
        record(self.runner, self.sides, self.k, &program)
    }

    fn conflict(&self) -> Option<RowId> {
        let rows = self.database.rows(self.database.program().find_relation("conflict")?);
        let length = |row: &&[Word]| self.show("Chain", row[0]).matches('.').count();
        rows.position_min_by_key(length).map(|row| row as RowId)
    }

    fn partings(&mut self) -> Vec<Parting> {
        let both = Inferred::of(&self.database);
        let Some(near) = self.runner.closest(&both, self.sides.each_ref()) else {
            return Vec::new();
        };
        let (read, changed) = (near.query_chain, near.update_chain);
        let shared = read.labels().zip(changed.labels()).take_while(|(a, b)| a == b).count();
        let next = |chain: &Chain| chain.labels().nth(shared).map(str::to_owned);
        vec![Parting {
            common: Chain { steps: read.steps[..shared].to_vec(), unchanged: None },
            query: Branch {
                next: next(&read),
                chain: read,
                how: near.role,
                location: near.query_location,
            },
            update: Branch {
                next: next(&changed),
                chain: changed,
                how: near.effect,
                location: near.update_location,
            },
        }]
    }

    fn abridged<'a>(&self, Proof(claims): &Proof<'a>) -> Proof<'a> {
        let is_own = |claim: &Claim| matches!(claim.ground, Ground::Rule(rule) if rule.location.source().path().is_some());
        let shorten = |claim: &Claim<'a>| {
            if is_own(claim) || !SHOWN.contains(&claim.relation) {
                return claim.clone();
            }
            let (mut premises, mut pending) = (Vec::new(), claim.premises.clone());
            while let Some(place) = pending.pop() {
                match &claims[place] {
                    premise if is_own(premise) || SHOWN.contains(&premise.relation) => {
                        premises.insert(0, place);
                    }
                    premise if PASSED.contains(&premise.relation) => {
                        pending.extend(&premise.premises)
                    }
                    _ => {}
                }
            }
            Claim { premises, ..claim.clone() }
        };
        Proof(claims.iter().map(shorten).collect())
    }
}
