//! The search for witnesses, for the pairs and outcomes of an [`Analyzer`].

use std::path::Path;
use std::ptr;
use std::time::Duration;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::case::Pair;
use super::evidence::{Evidence, Unconfirmed};
use super::main_module::MainModule;
use super::search::{Effort, Progress, Search};
use crate::analysis::Analyzer;
use crate::basex::{BaseX, Limits, Question};
use crate::core::Kind;
use crate::explain::{self, Outcome, Reason};
use crate::generator::{Chain, Leaf, Runnable};
use crate::source::Result;
use crate::syntax;

/// Two expressions, and what an [`Analyzer`] made of them.
pub type Suspect<'a> = (&'a syntax::Expression, &'a syntax::Expression, &'a Outcome);

/// Looks for valid documents on which conflicts show. Its BaseX process ends when it is dropped.
///
/// ```no_run
/// use xindep::{Analyzer, Confirmer, Expression, Schema};
///
/// let analyzer = Analyzer::new(Schema::read("library.dtd")?);
/// let (query, update) = (Expression::parse("//price")?, Expression::parse("delete nodes //book")?);
/// let outcome = analyzer.check(&query, &update)?;
/// let pairs = [(&query, &update, &outcome)];
/// match &Confirmer::start(None)?.conflicts(&analyzer, &pairs, |_| ())?[0] {
///     Ok(witness) => println!("{}", witness.document),
///     Err(why) => println!("not confirmed: {why}"),
/// }
/// # Ok::<(), xindep::Error>(())
/// ```
pub struct Confirmer {
    basex: BaseX,
    effort: Effort,
}

impl Confirmer {
    /// Starts `command`, or else the `basex` on `PATH`.
    pub fn start(command: Option<&Path>) -> Result<Self> {
        Ok(Self { basex: BaseX::start(command, Limits::default())?, effort: Effort::default() })
    }

    /// Sets the time that the pairs of one call share. The default is four minutes.
    #[must_use]
    pub fn with_time(mut self, time: Duration) -> Self {
        self.effort.time = time;
        self
    }

    /// For each query and update, a document on which the update changes the query's result.
    pub fn conflicts(
        &mut self,
        analyzer: &Analyzer,
        pairs: &[Suspect<'_>],
        progress: impl FnMut(Progress),
    ) -> Result<Vec<Evidence>> {
        self.search(analyzer, Question::Changes, pairs, progress)
    }

    /// For each two updates, a document on which their order shows.
    pub fn collisions(
        &mut self,
        analyzer: &Analyzer,
        pairs: &[Suspect<'_>],
        progress: impl FnMut(Progress),
    ) -> Result<Vec<Evidence>> {
        self.search(analyzer, Question::Commutes, pairs, progress)
    }

    fn search(
        &mut self,
        analyzer: &Analyzer,
        question: Question,
        suspects: &[Suspect<'_>],
        progress: impl FnMut(Progress),
    ) -> Result<Vec<Evidence>> {
        let given = suspects.iter().flat_map(|&(first, second, _)| [first, second]);
        let calls = given.unique_by(|&expression| ptr::from_ref(expression)).filter_map(|given| {
            Some((
                ptr::from_ref(given),
                MainModule::new(given, analyzer.settings.outside.atomic_externals)?,
            ))
        });
        let (addresses, calls): (Vec<_>, Vec<_>) = calls.unzip();
        let places: FxHashMap<_, usize> = addresses.into_iter().zip(0..).collect();
        let place = |expression| places.get(&ptr::from_ref(expression)).copied();
        let pair = |&(first, second, outcome)| {
            Some(Pair { first: place(first)?, second: place(second)?, chains: chains(outcome) })
        };
        let pairs = suspects.iter().map(pair).collect_vec();

        let documents = &analyzer.settings.outside.documents;
        let expressions =
            calls.iter().map(|call| Runnable { documents, ..Runnable::new(&call.program) });
        let search = Search {
            schema: analyzer.schema(),
            question,
            expressions: &expressions.collect_vec(),
            pairs: &pairs.iter().flatten().cloned().collect_vec(),
            effort: self.effort,
        };
        let mut found = search.run(&mut self.basex, progress)?.into_iter();
        let evidence = |pair: Option<Pair>| {
            let (pair, evidence) = pair
                .and_then(|pair| Some((pair, found.next()?)))
                .ok_or(Unconfirmed::NotCallable)?;
            let mut witness = evidence?;
            let arguments = [pair.first, pair.second].map(|place| &calls[place].given_the_document);
            witness.variables.extend(arguments.into_iter().flatten().unique().cloned());
            Ok(witness)
        };
        Ok(pairs.into_iter().map(evidence).collect())
    }
}

/// The ways down to what is read and to what is changed, as far as they exist before the update.
fn chains(outcome: &Outcome) -> Vec<Chain> {
    let Some(Reason::Conflict(conflict)) = &outcome.reason else { return Vec::new() };
    let convert = |chain: &explain::Chain| {
        let steps = chain.steps.iter().take_while(|step| !step.is_inserted);
        let leaf = steps.clone().last().and_then(|step| match step.kind {
            Kind::Attribute => {
                let name = step.label.rsplit(['@', ':', '}']).next().filter(|&name| name != "*");
                Some(Leaf::Attribute(name.map(str::to_owned)))
            }
            Kind::Text => Some(Leaf::Text),
            Kind::Comment => Some(Leaf::Comment),
            Kind::Instruction => Some(Leaf::Instruction),
            _ => None,
        });
        Chain { types: steps.filter_map(|step| step.element).collect(), leaf }
    };
    [&conflict.query_chain, &conflict.update_chain].map(convert).into_iter().dedup().collect()
}
