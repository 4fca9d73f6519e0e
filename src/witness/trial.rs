//! One pair on trial: shrinks a document that shows its conflict, and replays it for the user.

use itertools::Itertools;

use super::basex::{BaseX, Batch, Script, Question};
use super::documents::{Document, Generator};
use super::outcome::Witness;
use crate::source::Result;

const MOST_ROUNDS: usize = 30;
const MOST_CUTS: usize = 400;

/// A query and an update, or two updates.
#[derive(Clone, Copy)]
pub(crate) struct Trial<'a> {
    pub question: Question,
    pub first: &'a Script,
    pub second: &'a Script,
}

impl Trial<'_> {
    /// A valid document that shows the conflict as this one does, and from which no one cut can.
    pub fn shrink(
        self,
        basex: &mut BaseX,
        generator: &Generator,
        mut document: Document,
    ) -> Result<Document> {
        for _ in 0..MOST_ROUNDS {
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
    fn showing(self, basex: &mut BaseX, documents: &[Document]) -> Result<Vec<usize>> {
        let texts = documents.iter().map(|document| document.xml.clone()).collect_vec();
        let answer = basex.run(&Batch::product(self.question, &texts, [self.first], [self.second]))?;
        let differences = answer.rows.iter().flat_map(|row| &row.differences);
        Ok(differences.map(|difference| difference.document).sorted().collect())
    }
}
