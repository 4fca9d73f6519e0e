//! A random DTD with queries and updates, small enough for its k-chains to be listed.

use std::ops::Range;

use fastrand::Rng;
use itertools::{Itertools, iproduct};
use xindep::{Analyzer, Expression, Matrix, Verdict};

use crate::model::dtd::{Dtd, Shape};
use crate::model::grammar::Expr;
use crate::model::multiplicity::multiplicity;
use crate::model::random::{self, Generator};
use crate::model::real;
use crate::model::shrink::Case;
use crate::model::steps::Universe;
use crate::model::tables::{Gamma, Inferred};
use crate::support::{analyzer, parse};

/// The most k-chains that a sample's DTD may have, at the k of any of its pairs.
pub const MOST_CHAINS: usize = 200;

/// The first `count` seeds, or more where the environment asks for them.
pub fn seeds(count: u64) -> Range<u64> {
    let scale = std::env::var("XINDEP_PAPER_SCALE").map_or(1, |scale| scale.parse().unwrap());
    0..count * scale
}

pub fn analyzer_of(dtd: &Dtd) -> Analyzer {
    analyzer(&dtd.root.to_string(), &dtd.to_string())
}

pub fn k_of(dtd: &Dtd, expr: &Expr) -> usize {
    multiplicity(dtd.rules.keys().copied(), expr)
}

/// Whether `update` keeps to the schema, both as the paper reads it and as XQuery does.
pub fn keeps_to_schema(dtd: &Dtd, update: &Expr) -> bool {
    let keeps = |shape: &Shape| {
        Universe::new(shape, k_of(dtd, update) + 1).keeps_to_schema(&Gamma::initial(), update)
    };
    keeps(&dtd.shape()) && keeps(&real::shape(&dtd.shape()))
}

/// Whether `expr` reads or changes nothing, which would make all its pairs easy to prove.
fn is_idle(dtd: &Dtd, expr: &Expr) -> bool {
    let (universe, gamma) = (Universe::new(&dtd.shape(), k_of(dtd, expr)), Gamma::initial());
    if expr.is_update() {
        return universe.update(&gamma, expr).is_empty();
    }
    let Inferred { r, v, .. } = universe.query(&gamma, expr);
    r.is_empty() && v.is_empty()
}

pub fn proves(matrix: &Matrix, (query, update): (usize, usize)) -> bool {
    matrix.outcome(query, update).unwrap().verdict == Verdict::Independent
}

pub struct Sample {
    pub dtd: Dtd,
    pub analyzer: Analyzer,
    pub queries: Vec<Expr>,
    pub updates: Vec<Expr>,
    pub generator: Generator,
    /// The greatest k that one expression may have.
    most_k: usize,
}

impl Sample {
    /// A sample without expressions. Odd seeds give a recursive DTD.
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        loop {
            let dtd = random::dtd(&mut rng, seed % 2 == 1);
            let shape = real::shape(&dtd.shape());
            let can_list = |&k: &usize| shape.has_at_most(MOST_CHAINS, 2 * k);
            if let Some(most_k) = (3..=6).take_while(can_list).last() {
                let (analyzer, generator) = (analyzer_of(&dtd), Generator::new(rng, &dtd));
                return Self { dtd, analyzer, queries: vec![], updates: vec![], generator, most_k };
            }
        }
    }

    pub fn with_k_up_to(self, k: usize) -> Self {
        Self { most_k: self.most_k.min(k), ..self }
    }

    pub fn with_queries(mut self, count: usize) -> Self {
        self.queries = self.draw(count, |this| this.query(&Gamma::initial(), 3), |_, _| true);
        self
    }

    /// Adds updates that keep to the schema.
    pub fn with_updates(mut self, count: usize) -> Self {
        let more =
            self.draw(count, |this| this.update(&Gamma::initial(), 2, true), keeps_to_schema);
        self.updates.extend(more);
        self
    }

    /// Adds updates that may leave the schema, and are `wanted`.
    pub fn with_wild_updates(mut self, count: usize, wanted: impl Fn(&Dtd, &Expr) -> bool) -> Self {
        let is_wild = |dtd: &Dtd, u: &Expr| !keeps_to_schema(dtd, u) && wanted(dtd, u);
        let more = self.draw(count, |this| this.update(&Gamma::initial(), 2, false), is_wild);
        self.updates.extend(more);
        self
    }

    fn draw(
        &mut self,
        count: usize,
        make: impl Fn(&mut Generator) -> Expr,
        wanted: impl Fn(&Dtd, &Expr) -> bool,
    ) -> Vec<Expr> {
        let made = (0..100 * count).map(|_| make(&mut self.generator));
        let small =
            made.filter(|expr| k_of(&self.dtd, expr) <= self.most_k && !is_idle(&self.dtd, expr));
        small
            .unique_by(Expr::to_string)
            .filter(|expr| wanted(&self.dtd, expr))
            .take(count)
            .collect()
    }

    /// The indices of each query with each update.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        iproduct!(0..self.queries.len(), 0..self.updates.len())
    }

    pub fn parsed(&self) -> (Vec<Expression>, Vec<Expression>) {
        (self.queries.iter().map(parse).collect(), self.updates.iter().map(parse).collect())
    }

    pub fn matrix(&self, analyzer: &Analyzer) -> Matrix {
        let (queries, updates) = self.parsed();
        analyzer.matrix(&queries, &updates)
    }

    pub fn case(&self, (query, update): (usize, usize)) -> Case {
        let (query, update) = (self.queries[query].clone(), self.updates[update].clone());
        Case { dtd: self.dtd.clone(), query, update }
    }
}
