//! One set of stored documents, with random queries before and after each of some random updates.

use fastrand::Rng;
use itertools::Itertools;

use super::engine::Engine;
use super::locks::Locks;
use super::tally::{Fault, Tally};
use super::verdicts::Analysis;

#[derive(Clone, Copy)]
pub(super) struct Size {
    pub queries: usize,
    pub updates: usize,
}

struct Query {
    text: String,
    locks: Option<Locks>,
    before: String,
}

struct Update {
    text: String,
    locks: Option<Locks>,
    /// By query, unless it fails.
    after: Vec<Option<String>>,
}

pub(super) struct Round<'a> {
    engine: &'a mut Engine,
    seed: u64,
    rng: Rng,
    /// Queries that put the documents in place, and that give all that is stored.
    reset: String,
    dump: String,
}

impl<'a> Round<'a> {
    pub fn new(engine: &'a mut Engine, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let [setup, reset, dump] =
            ["Setup", "Reset", "Dump"].map(|name| engine.templates.text(name, &mut rng));
        for step in setup.split('⏎') {
            engine.run(step).unwrap();
        }
        Self { engine, seed, rng, reset, dump }
    }

    pub fn play(mut self, size: Size, tally: &mut Tally) {
        self.reset();
        let stored = self.engine.run(&self.dump).unwrap();
        let queries = self.draw("Query", size.queries, Self::query);
        let updates =
            self.draw("Update", size.updates, |round, text| round.update(text, &stored, &queries));

        let query_texts = queries.iter().map(|query| &*query.text).collect_vec();
        let update_texts = updates.iter().map(|update| &*update.text).collect_vec();
        let analysis = Analysis { engine: self.engine, has_schema: self.has_schema() };
        let claims = analysis.matrix(&query_texts, &update_texts);
        let neighbours = update_texts.iter().copied().tuples();
        let commuting = neighbours.filter(|&(a, b)| analysis.commute(a, b)).collect_vec();

        let pairs = queries.iter().enumerate().cartesian_product(&updates);
        for (((place, query), update), claim) in pairs.zip(claims) {
            let Some(after) = &update.after[place] else { continue };
            match claim {
                Ok(claim) => self.judge(query, update, after, claim, tally),
                Err(error) => tally.refused.push(self.fault(&query.text, &update.text, error)),
            }
        }
        for (first, second) in commuting {
            self.judge_order(first, second, tally);
        }
    }

    fn has_schema(&self) -> bool {
        !self.seed.is_multiple_of(3)
    }

    fn reset(&mut self) {
        self.engine.run(&self.reset).unwrap();
    }

    /// The first `count` texts that `accept` can use.
    fn draw<T>(
        &mut self,
        name: &str,
        count: usize,
        accept: impl Fn(&mut Self, &str) -> Result<T, String>,
    ) -> Vec<T> {
        let mut drawn = Vec::new();
        for _ in 0..20 * count {
            let text = self.engine.templates.text(name, &mut self.rng);
            match accept(self, &text) {
                Ok(item) => drawn.push(item),
                Err(why) if std::env::var_os("XINDEP_VERBOSE").is_some() => {
                    println!("dropped: {text}\n    {why}");
                }
                Err(_) => {}
            }
            if drawn.len() == count {
                return drawn;
            }
        }
        panic!("the engine runs too few texts of the template {name}")
    }

    fn query(&mut self, text: &str) -> Result<Query, String> {
        let before = self.engine.run(text)?;
        // Some queries that find nothing stay, since an update may give them something to find.
        if matches!(&*before, "" | "0") && self.rng.u8(..3) > 0 {
            return Err("it finds nothing".into());
        }
        Ok(Query { text: text.into(), locks: self.engine.run_for_locks(text)?, before })
    }

    fn update(&mut self, text: &str, stored: &str, queries: &[Query]) -> Result<Update, String> {
        let locks = self.engine.run_for_locks(text);
        let dumped = self.engine.run(&self.dump);
        if locks.is_ok() && dumped.as_deref() == Ok(stored) {
            return Err("it changes nothing".into());
        }
        let update = locks.and_then(|locks| {
            dumped.map_err(|error| format!("it leaves what the engine cannot read: {error}"))?;
            let after = queries.iter().map(|query| self.engine.run(&query.text).ok()).collect();
            Ok(Update { text: text.into(), locks, after })
        });
        self.reset();
        update
    }

    fn judge(
        &mut self,
        query: &Query,
        update: &Update,
        after: &str,
        claim: bool,
        tally: &mut Tally,
    ) {
        let is_apart = match (&query.locks, &update.locks) {
            (Some(query), Some(update)) => query.are_apart_from(update),
            _ => false,
        };
        // A reset gives documents new times and numbers, so what matters is run again without one.
        let differs = items(&query.before) != items(after);
        let change = (differs && (claim || is_apart)).then(|| self.replay(query, update)).flatten();
        tally.evaluated += 1;
        tally.changed += usize::from(if claim || is_apart { change.is_some() } else { differs });
        tally.independent += usize::from(claim);
        tally.locked_apart += usize::from(is_apart);
        let fault = || self.fault(&query.text, &update.text, change.clone().unwrap_or_default());
        tally.wrong.extend((claim && change.is_some()).then(fault));
        tally.wrong_locks.extend((is_apart && change.is_some()).then(fault));
        if is_apart && !claim && change.is_none() {
            // Each update of a round has changed the data.
            match update.locks.as_ref().is_some_and(Locks::allow_writing) {
                true => tally.missed.push(fault()),
                false => tally.unlocked += 1,
            }
        }
    }

    /// How the result changes, if it does so with the update and not without.
    fn replay(&mut self, query: &Query, update: &Update) -> Option<String> {
        self.reset();
        let texts = [&query.text, &query.text, &update.text, &query.text];
        let [Ok(first), Ok(before), Ok(_), Ok(after)] = texts.map(|text| self.engine.run(text))
        else {
            return None;
        };
        (items(&first) == items(&before) && items(&before) != items(&after))
            .then(|| difference(&before, &after))
    }

    fn judge_order(&mut self, first: &str, second: &str, tally: &mut Tally) {
        let mut stored = |order: [&str; 2]| {
            self.reset();
            order.iter().try_for_each(|update| self.engine.run(update).map(drop)).ok()?;
            self.engine.run(&self.dump).ok()
        };
        let Some((one, other)) = stored([first, second]).zip(stored([second, first])) else {
            return;
        };
        if items(&one) == items(&other) {
            tally.commuting += 1;
        } else if stored([first, second]).as_ref() == Some(&one) {
            let remark = format!("the order shows: {}", difference(&one, &other));
            tally.wrong.push(self.fault(first, second, remark));
        }
    }

    fn fault(&self, first: &str, second: &str, remark: String) -> Fault {
        let schema = if self.has_schema() { "with the schema" } else { "without a schema" };
        let remark = format!("{schema}; {remark}");
        Fault { seed: self.seed, texts: [first.into(), second.into()], remark }
    }
}

/// In no order, since the engines promise none among documents.
fn items(result: &str) -> Vec<&str> {
    result.split('\t').sorted().collect()
}

/// Both results, from shortly before they part.
fn difference(before: &str, after: &str) -> String {
    let shared = before.chars().zip(after.chars()).take_while(|(a, b)| a == b).count();
    let part =
        |text: &str| text.chars().skip(shared.saturating_sub(40)).take(120).collect::<String>();
    format!("`{}` becomes `{}`", part(before), part(after))
}
