//! One pair on trial: shrinks a document that shows its conflict, and replays it for the user.

use std::time::{Duration, Instant};

use itertools::Itertools;

use super::evidence::Witness;
use crate::basex::{BaseX, Batch, Question, Script};
use crate::generator::{Document, Generator};
use crate::sorting::Ordered;
use crate::source::Result;

const MOST_ROUNDS: usize = 30;
const MOST_CUTS: usize = 400;
/// With slow expressions, a larger witness is better than a long wait.
const PATIENCE: Duration = Duration::from_secs(20);

/// A query and an update, or two updates.
#[derive(Clone, Copy)]
pub(crate) struct Trial<'a> {
    pub question: Question,
    pub first: &'a Script,
    pub second: &'a Script,
}

impl Trial<'_> {
    /// A small witness made from the first that will do of some documents that showed the conflict.
    pub fn witness(
        self,
        basex: &mut BaseX,
        generator: &Generator,
        found: &[Document],
    ) -> Result<Option<Witness>> {
        let Some((document, witness)) = self.verify(basex, found)? else { return Ok(None) };
        Ok(Some(self.improve(basex, generator, &document, PATIENCE)?.unwrap_or(witness)))
    }

    /// The first that will do of some documents that showed the conflict, with its witness.
    pub fn verify(
        self,
        basex: &mut BaseX,
        found: &[Document],
    ) -> Result<Option<(Document, Witness)>> {
        let Some(first) = found.first() else { return Ok(None) };
        if let Some(witness) = self.replay(basex, &first.xml)? {
            return Ok(Some((first.clone(), witness)));
        }
        // Knowing the document, BaseX may optimise an error away that the fast form raises.
        let (first, second) = (self.first.as_written(), self.second.as_written());
        let slow = Trial { first: &first, second: &second, ..self };
        let Some(&place) = slow.showing(basex, found)?.first() else { return Ok(None) };
        Ok(self.replay(basex, &found[place].xml)?.map(|witness| (found[place].clone(), witness)))
    }

    /// A smaller witness than this verified document, if there is one to be had in about `time`.
    pub fn improve(
        self,
        basex: &mut BaseX,
        generator: &Generator,
        document: &Document,
        time: Duration,
    ) -> Result<Option<Witness>> {
        let end = Instant::now() + time.min(PATIENCE);
        let (first, second) = (self.first.as_written(), self.second.as_written());
        for trial in [self, Trial { first: &first, second: &second, ..self }] {
            let small = trial.shrink(end, basex, generator, document.clone())?;
            if small.xml == document.xml {
                break;
            }
            if let Some(witness) = self.replay(basex, &small.xml)? {
                return Ok(Some(witness));
            }
        }
        Ok(None)
    }

    /// Cuts the document down for as long as it stays valid and shows the conflict.
    fn shrink(
        self,
        end: Instant,
        basex: &mut BaseX,
        generator: &Generator,
        mut document: Document,
    ) -> Result<Document> {
        for _ in (0..MOST_ROUNDS).take_while(|_| Instant::now() < end) {
            let cuts = generator.cuts(&document).into_iter();
            let made = cuts.filter_map(|cut| Some((cut, generator.cut(&document, cut)?)));
            let (cuts, smaller): (Vec<_>, Vec<_>) = made.take(MOST_CUTS).unzip();
            let harmless = self.showing(basex, &smaller)?;
            let Some(&first) = harmless.first() else { break };

            // Cuts that are harmless alone mostly are together: take the longest run that is.
            let mut runs = vec![smaller[first].clone()];
            for &next in &harmless[1..] {
                runs.extend(runs.last().and_then(|last| generator.cut(last, cuts[next])));
            }
            let longest = self.showing(basex, &runs)?.last().copied().unwrap_or(0);
            document = runs.swap_remove(longest);
        }
        Ok(document)
    }

    /// `None` if the difference does not come every time.
    pub fn replay(self, basex: &mut BaseX, document: &str) -> Result<Option<Witness>> {
        let documents = [document.to_owned()];
        let batch = Batch::product(self.question, &documents, [self.first], [self.second]);
        let answer = basex.run(&Batch { show: true, ..batch })?;
        let shown = answer.rows.into_iter().flat_map(|row| row.differences).find_map(|d| d.shown);
        let variables = self.first.variables.iter().chain(&self.second.variables);
        let variables = variables.unique().cloned().collect();
        let [document] = documents;
        Ok(shown.map(|[before, after]| Witness { document, before, after, variables }))
    }

    /// The places of the documents that show the conflict, in order.
    pub fn showing(self, basex: &mut BaseX, documents: &[Document]) -> Result<Vec<usize>> {
        let texts = documents.iter().map(|document| document.xml.clone()).collect_vec();
        let answer =
            basex.run(&Batch::product(self.question, &texts, [self.first], [self.second]))?;
        let differences = answer.rows.iter().flat_map(|row| &row.differences);
        Ok(differences.map(|difference| difference.document).ordered().collect())
    }
}
