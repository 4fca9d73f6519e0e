//! Checked relations and rules.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::errors::{placed, unknown};
use super::host::{FunctionId, Host, TypeId, Vocabulary, Word};
use super::plan::{Plan, Slot};
use super::syntax::lexer::Comparison;
use crate::source::{Location, Result};

/// A relation of a [`Program`], and of every program that extends it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct RelationId(pub(super) usize);

/// A rule of a [`Program`], and of every program that extends it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct RuleId(pub(super) usize);

/// Checked and stratified rules, ready for any number of runs.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub(super) vocabulary: Arc<Vocabulary>,
    pub(super) relations: Vec<Relation>,
    pub(super) names: FxHashMap<String, RelationId>,
    pub(super) rules: Vec<Arc<Rule>>,
    /// Each stratum comes after those that it reads.
    pub(super) strata: Vec<Stratum>,
}

impl Program {
    /// A program with no relations and no rules yet.
    pub(crate) fn new(vocabulary: Vocabulary) -> Self {
        Self {
            vocabulary: Arc::new(vocabulary),
            relations: Vec::new(),
            names: FxHashMap::default(),
            rules: Vec::new(),
            strata: Vec::new(),
        }
    }

    pub(crate) fn vocabulary(&self) -> &Vocabulary {
        &self.vocabulary
    }

    /// The relations, in the order of their declarations.
    pub(crate) fn relations(&self) -> impl Iterator<Item = (RelationId, &Relation)> {
        self.relations.iter().enumerate().map(|(index, relation)| (RelationId(index), relation))
    }

    pub(crate) fn relation(&self, id: RelationId) -> &Relation {
        &self.relations[id.0]
    }

    /// The name of the type of each column.
    pub(crate) fn column_types(&self, id: RelationId) -> Vec<&str> {
        let columns = self.relation(id).columns.iter();
        columns.map(|column| self.vocabulary.type_name(column.of)).collect()
    }

    pub(crate) fn find_relation(&self, name: &str) -> Option<RelationId> {
        self.names.get(name).copied()
    }

    /// The relation called `name`, or an error that offers the nearest name.
    pub(crate) fn relation_named(&self, name: &str) -> Result<RelationId> {
        let known = self.relations.iter().map(|relation| relation.name.as_str());
        self.find_relation(name).ok_or_else(|| unknown("relation", name, known))
    }

    /// The rules, in the order in which they were written.
    pub(crate) fn rules(&self) -> impl Iterator<Item = (RuleId, &Rule)> {
        self.rules.iter().enumerate().map(|(index, rule)| (RuleId(index), &**rule))
    }

    pub(crate) fn rule(&self, id: RuleId) -> &Rule {
        &self.rules[id.0]
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Relation {
    pub name: String,
    /// The `///` comment, on one line.
    pub meaning: String,
    pub columns: Vec<Column>,
    /// The first declaration, or the head from which the columns were inferred.
    pub location: Location,
}

#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub name: String,
    pub of: TypeId,
}

/// The rows of a relation that have given values in some columns.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Pattern {
    pub relation: RelationId,
    /// `None` matches anything.
    pub values: Vec<Option<Word>>,
}

impl Pattern {
    pub(crate) fn matches(&self, row: &[Word]) -> bool {
        self.values
            .iter()
            .zip(row)
            .all(|(wanted, word)| wanted.is_none_or(|wanted| wanted == *word))
    }
}

/// A rule, with each variable, constant and computed argument in a slot of its own.
#[derive(Debug)]
pub(crate) struct Rule {
    /// The `NAME` of its `// (NAME) Intent.` comment, or else `file:line`.
    pub name: String,
    pub intent: String,
    /// The whole rule, whose text is `location.text()`.
    pub location: Location,
    pub(super) heads: Vec<Head>,
    /// In written order, and then whatever the heads compute.
    pub(super) body: Vec<Goal>,
    /// For each slot, its constant if it is one.
    pub(super) slots: Vec<Option<Constant>>,
    /// The slots that no atom of the body gives a value, and that are not constant.
    pub(super) computed: Vec<Slot>,
    /// Made on first use: for each goal as the delta, and last for no delta.
    pub(super) plans: Vec<OnceLock<Vec<Plan>>>,
}

impl Rule {
    /// The relations that this rule derives.
    pub(crate) fn heads(&self) -> impl Iterator<Item = RelationId> {
        self.heads.iter().map(|head| head.relation)
    }

    /// The relations that this rule joins, negates or aggregates.
    pub(crate) fn reads(&self) -> impl Iterator<Item = RelationId> {
        self.body.iter().filter_map(Goal::atom).map(|atom| atom.relation)
    }

    /// The positive atoms, each with its place in the body.
    pub(super) fn joined(&self) -> impl Iterator<Item = (usize, &Atom)> {
        self.body.iter().enumerate().filter_map(|(place, goal)| match goal {
            Goal::Atom(atom) => Some((place, atom)),
            _ => None,
        })
    }

    /// The slots' values before the body runs.
    pub(super) fn frame(&self, host: &mut dyn Host) -> Result<Vec<Word>> {
        self.slots
            .iter()
            .map(|slot| slot.as_ref().map_or(Ok(0), |known| known.word(host)))
            .collect()
    }
}

#[derive(Clone, Debug)]
pub(super) enum Constant {
    Word(Word),
    /// A string literal, whose word may differ from run to run.
    Text(TypeId, String, Location),
}

impl Constant {
    pub fn word(&self, host: &mut dyn Host) -> Result<Word> {
        match self {
            Self::Word(word) => Ok(*word),
            Self::Text(of, text, at) => host.text(*of, text).map_err(|error| placed(error, at)),
        }
    }
}

#[derive(Debug)]
pub(super) struct Head {
    pub relation: RelationId,
    pub arguments: Vec<Slot>,
}

#[derive(Debug)]
pub(super) struct Atom {
    pub relation: RelationId,
    /// `None` matches anything.
    pub arguments: Vec<Option<Slot>>,
    pub location: Location,
}

/// One condition of a body. A goal whose result slot already has a value tests for that value.
#[derive(Debug)]
pub(super) enum Goal {
    Atom(Atom),
    Not(Atom),
    If(Expr),
    /// Fails where the expression is a partial function without a result.
    Let(Slot, Expr),
    Aggregate(Slot, Aggregate),
    For(Slot, Vec<Slot>),
}

impl Goal {
    pub fn atom(&self) -> Option<&Atom> {
        match self {
            Self::Atom(atom) | Self::Not(atom) | Self::Aggregate(_, Aggregate { atom, .. }) => {
                Some(atom)
            }
            Self::If(_) | Self::Let(..) | Self::For(..) => None,
        }
    }

    pub fn result(&self) -> Option<Slot> {
        match self {
            Self::Let(slot, _) | Self::Aggregate(slot, _) | Self::For(slot, _) => Some(*slot),
            Self::Atom(_) | Self::Not(_) | Self::If(_) => None,
        }
    }
}

#[derive(Debug)]
pub(super) struct Aggregate {
    pub aggregator: Aggregator,
    pub atom: Atom,
    /// The column that is aggregated; `count` has none.
    pub column: Option<usize>,
    /// The largest value of the result's type.
    pub max: Word,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Aggregator {
    Min,
    Max,
    Sum,
    Count,
}

impl Aggregator {
    pub(super) const ALL: [Self; 4] = [Self::Min, Self::Max, Self::Sum, Self::Count];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Min => "min",
            Self::Max => "max",
            Self::Sum => "sum",
            Self::Count => "count",
        }
    }
}

#[derive(Debug)]
pub(super) enum Expr {
    Slot(Slot),
    Call(FunctionId, Vec<Expr>),
    Compare(Comparison, Box<[Expr; 2]>),
    Not(Box<Expr>),
    All(Vec<Expr>),
    Any(Vec<Expr>),
}

impl Expr {
    /// Whether `test` holds for this expression or one inside it.
    pub fn contains(&self, test: &impl Fn(&Self) -> bool) -> bool {
        let parts: &[Self] = match self {
            Self::Slot(_) => &[],
            Self::Call(_, parts) | Self::All(parts) | Self::Any(parts) => parts,
            Self::Compare(_, sides) => &**sides,
            Self::Not(operand) => std::slice::from_ref(operand),
        };
        test(self) || parts.iter().any(|part| part.contains(test))
    }
}

impl Comparison {
    pub(super) fn holds(self, left: Word, right: Word) -> bool {
        match self {
            Self::Equal => left == right,
            Self::Unequal => left != right,
            Self::Less => left < right,
            Self::AtMost => left <= right,
            Self::Greater => left > right,
            Self::AtLeast => left >= right,
        }
    }
}

/// Rules that depend on each other.
#[derive(Clone, Debug, Default)]
pub(super) struct Stratum {
    pub rules: Vec<RuleId>,
    /// Each relation that the rules both derive and join, with the goals that join it.
    pub recursive: Vec<(RelationId, Vec<(RuleId, usize)>)>,
}
