//! What BaseX is asked, and what it answers.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::script::Script;
use crate::generator::Runnable;
use crate::sorting::Order;

/// Documents, updates, and the expressions to try against them. Each expression is compiled once.
#[derive(Clone, Debug)]
pub(crate) struct Batch<'a> {
    pub question: Question,
    pub documents: &'a [String],
    pub updates: Vec<&'a Script>,
    pub rows: Vec<Row<'a>>,
    /// Whether the answer is for a user: it then has the results as text, comes from each
    /// expression's own text rather than its faster form, and has been repeated many times.
    pub show: bool,
    /// Whether the answer has the documents as each update leaves them.
    pub copies: bool,
}

/// What is asked of a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Question {
    /// Does the update change the result of the query?
    Changes,
    /// Does the order of the two updates show in the document?
    Commutes,
}

impl Question {
    /// The script for the first of a pair.
    pub fn first(self, expression: &Runnable<'_>) -> Script {
        match self {
            Self::Changes => Script::query(expression),
            Self::Commutes => Script::update(expression),
        }
    }
}

/// A query or, for [`Question::Commutes`], a first update.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Row<'a> {
    pub script: &'a Script,
    /// The updates of the batch that it is paired with.
    pub updates: Vec<usize>,
}

/// A report on each update and each row of a [`Batch`], in their order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Answer {
    pub updates: Vec<Report>,
    pub rows: Vec<Report>,
    /// Whether the deadline came first. The reports are then incomplete.
    pub is_late: bool,
}

/// How one expression fared on the documents.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub(crate) struct Report {
    /// On how many documents it raised an error. Those are no evidence.
    pub errors: usize,
    /// The first of those errors.
    pub error: Option<String>,
    /// The first error for lack of a permission, before an update or after it.
    pub refusal: Option<String>,
    /// Of a row: the first error that came only after an update.
    pub later_error: Option<String>,
    /// Whether it hung, brought BaseX down or was not let in. Nothing else is known of it then.
    pub aborted: bool,
    /// How long we waited for it.
    #[serde(skip)]
    pub time: Duration,
    /// Of an update: how many documents it changed.
    pub changed: usize,
    /// Of a row: each update and document that make a difference.
    pub differences: Vec<Difference>,
    /// Of a row: whether a difference was passed over, as it also came without the update.
    pub unsteady: bool,
    /// Of a row: the updates that it was compared with on some document, without any error.
    pub compared: Vec<usize>,
    /// Of a query: whether it has different results on the documents of one request.
    pub varies: bool,
    /// Of a query, under [`Batch::show`]: its results, on the documents where it has one.
    /// Of an update, under [`Batch::copies`]: the documents that it changed, as it left them.
    pub results: Vec<String>,
}

/// Evidence of a conflict.
#[derive(Clone, Debug, Deserialize)]
pub(crate) struct Difference {
    pub update: usize,
    pub document: usize,
    /// Under [`Batch::show`]: the result before and after, or the document after the row's update
    /// and then the other, and after the reverse.
    pub shown: Option<[String; 2]>,
}

impl<'a> Batch<'a> {
    /// Every one of `rows` against every one of `updates`.
    pub fn product(
        question: Question,
        documents: &'a [String],
        rows: impl IntoIterator<Item = &'a Script>,
        updates: impl IntoIterator<Item = &'a Script>,
    ) -> Self {
        let updates: Vec<_> = updates.into_iter().collect();
        let row = |script| Row { script, updates: (0..updates.len()).collect() };
        let rows = rows.into_iter().map(row).collect();
        Self { question, documents, updates, rows, show: false, copies: false }
    }
}

impl Report {
    pub(super) fn aborted(why: String, documents: usize) -> Self {
        Self { errors: documents, error: Some(why), aborted: true, ..Self::default() }
    }

    /// Adds the report on further documents, the first of which has the number `offset`.
    pub(super) fn absorb(&mut self, other: Self, offset: usize) {
        self.errors += other.errors;
        self.error = if other.aborted { other.error } else { self.error.take().or(other.error) };
        self.refusal = self.refusal.take().or(other.refusal);
        self.later_error = self.later_error.take().or(other.later_error);
        self.time += other.time;
        self.aborted |= other.aborted;
        self.changed += other.changed;
        self.unsteady |= other.unsteady;
        self.varies |= other.varies;
        self.compared.extend(other.compared);
        self.compared.order();
        self.compared.dedup();
        self.results.extend(other.results);
        let shifted = |found: Difference| Difference { document: found.document + offset, ..found };
        self.differences.extend(other.differences.into_iter().map(shifted));
    }
}
