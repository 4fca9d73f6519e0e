//! Tables 1 and 2 and Definition 4.1, in the paper's letters.
//!
//! Table 1 is reconstructed from the prose of §3.2. The four corrections are marked; each has its
//! counterexample in `examples/corrections.rs`.

use std::collections::{BTreeMap, BTreeSet};

use itertools::iproduct;

use super::dtd::{Chain, Chains, S, split};
use super::grammar::{Axis, Expr, Position, ROOT, Variable};
use super::steps::{Universe, extensions};

/// Γ: the chains of the nodes that each variable may hold.
#[derive(Clone)]
pub struct Gamma(BTreeMap<Variable, Chains>);

impl Gamma {
    pub fn initial() -> Self {
        Self([(ROOT, [Chain::new()].into())].into())
    }

    /// Γ[x ↦ τ].
    pub fn with(&self, x: Variable, chains: impl IntoIterator<Item = Chain>) -> Self {
        let mut gamma = self.clone();
        gamma.0.insert(x, chains.into_iter().collect());
        gamma
    }

    pub fn variables(&self) -> Vec<Variable> {
        self.0.keys().copied().collect()
    }
}

/// (r; v; e): the return, used and element chains of a query.
#[derive(Default)]
pub struct Inferred {
    pub r: Chains,
    pub v: Chains,
    pub e: Chains,
}

impl Inferred {
    fn union(mut self, other: Self) -> Self {
        self.r.extend(other.r);
        self.v.extend(other.v);
        self.e.extend(other.e);
        self
    }

    fn using(mut self, used: impl IntoIterator<Item = Chain>) -> Self {
        self.v.extend(used);
        self
    }

    /// What a `for` over this query binds its variable to, in turn.
    ///
    /// Correction 4: an atomic or constructed item has no chain, but the body runs for it too.
    pub fn bindings(&self) -> impl Iterator<Item = Option<Chain>> {
        self.r.iter().cloned().map(Some).chain((!self.e.is_empty()).then_some(None))
    }
}

/// U: update chains c:c′.
pub type UpdateChains = BTreeSet<(Chain, Chain)>;

impl Universe {
    /// Table 1: Γ ⊢_C q : (r; v; e).
    pub fn query(&self, gamma: &Gamma, q: &Expr) -> Inferred {
        let none = Inferred::default();
        match q {
            // (EMPTY)
            Expr::Empty => none,
            // (TEXT)
            Expr::Text => Inferred { e: [S.to_string()].into(), ..none },
            // (CONC)
            Expr::Sequence(q1, q2) => self.query(gamma, q1).union(self.query(gamma, q2)),
            // (IF)
            Expr::If(q0, q1, q2) => {
                let Inferred { r: r0, v: v0, .. } = self.query(gamma, q0);
                self.query(gamma, q1).union(self.query(gamma, q2)).using(r0).using(v0)
            }
            // (FOR)
            Expr::For(x, q1, q2) => {
                let source = self.query(gamma, q1);
                let each = source.bindings().filter_map(|c| {
                    let body = self.query(&gamma.with(*x, c.clone()), q2);
                    (!body.r.is_empty() || !body.e.is_empty()).then(|| body.using(c))
                });
                each.fold(none, Inferred::union).using(source.v)
            }
            // (LET)
            Expr::Let(x, q1, q2) => {
                let Inferred { r: r1, v: v1, .. } = self.query(gamma, q1);
                self.query(&gamma.with(*x, r1.clone()), q2).using(r1).using(v1)
            }
            // (STEPF)
            &Expr::Step(
                x,
                axis @ (Axis::Itself | Axis::Child | Axis::Descendant | Axis::DescendantOrSelf),
                test,
            ) => Inferred {
                r: gamma.0[&x].iter().flat_map(|c| self.step(c, axis, test)).collect(),
                ..none
            },
            // (STEPUH)
            &Expr::Step(x, axis, test) => {
                let r_c = |c: &Chain| self.step(c, axis, test);
                Inferred {
                    r: gamma.0[&x].iter().flat_map(r_c).collect(),
                    v: gamma.0[&x].iter().filter(|c| !r_c(c).is_empty()).cloned().collect(),
                    ..none
                }
            }
            // (ELT)
            Expr::Element(a, q) => {
                let content = self.query(gamma, q);
                let inside = self.branches(&content).into_iter().map(|c| format!("{a}{c}"));
                let r_bar = content.r.iter().flat_map(|c| self.below(c)).cloned();
                Inferred { e: inside.chain([a.to_string()]).collect(), ..none }
                    .using(r_bar)
                    .using(content.v)
            }
            Expr::Path(q, axis, test) => self.query(gamma, &Expr::iteration(q, *axis, *test)),
            _ => panic!("{q} is no query"),
        }
    }

    /// e ∪ { α.c″ | c′.α ∈ r, c′.α.c″ ∈ C }: the chains inside the trees that a query returns.
    fn branches(&self, Inferred { r, e, .. }: &Inferred) -> Chains {
        let copied = r.iter().filter_map(|chain| Some((chain, split(chain)?.0.len())));
        let copied = copied.flat_map(|(c, start)| self.below(c).map(move |all| &all[start..]));
        e.iter().cloned().chain(copied.map(str::to_owned)).collect()
    }

    /// Table 2: Γ ⊢_C u : U.
    pub fn update(&self, gamma: &Gamma, u: &Expr) -> UpdateChains {
        let r0 = |q0: &Expr| self.query(gamma, q0).r;
        // { c:α | c.α ∈ r0 }
        let cut = |q0: &Expr| -> UpdateChains {
            r0(q0).iter().filter_map(|c| split(c)).map(|(c, a)| (c.into(), a.into())).collect()
        };
        // { c | c.α ∈ r0 }
        let parents = |q0: &Expr| -> Chains { cut(q0).into_iter().map(|(c, _)| c).collect() };
        // Correction 3: every node of an inserted tree is new, so c′ ranges over all prefixes.
        let hung = |q: &Expr, points: Chains| -> UpdateChains {
            let branches = self.branches(&self.query(gamma, q));
            let prefixes = branches.iter().flat_map(|c| (1..=c.len()).map(|n| c[..n].to_owned()));
            iproduct!(points, prefixes.collect::<BTreeSet<_>>().iter().cloned()).collect()
        };
        match u {
            // (INSERT-1)
            Expr::Insert(q, Position::Into | Position::First | Position::Last, q0) => {
                hung(q, r0(q0))
            }
            // (INSERT-2)
            Expr::Insert(q, Position::Before | Position::After, q0) => hung(q, parents(q0)),
            // (DELETE)
            Expr::Delete(q0) => cut(q0),
            // (RENAME)
            Expr::Rename(q0, b) => &cut(q0) | &iproduct!(parents(q0), [b.to_string()]).collect(),
            // (REPLACE) Correction 2: element chains hang from the parent too, not from the target.
            Expr::Replace(q0, q) => &cut(q0) | &hung(q, parents(q0)),

            // The rules that Table 2 does not print follow those of Table 1.
            Expr::Empty => UpdateChains::new(),
            Expr::Sequence(u1, u2) | Expr::If(_, u1, u2) => {
                &self.update(gamma, u1) | &self.update(gamma, u2)
            }
            Expr::For(x, q, u) => {
                let source = self.query(gamma, q);
                source.bindings().flat_map(|c| self.update(&gamma.with(*x, c), u)).collect()
            }
            Expr::Let(x, q, u) => self.update(&gamma.with(*x, r0(q)), u),
            _ => panic!("{u} is no update"),
        }
    }
}

/// Each c:c′ as c.c′, which is how §4 compares it.
pub fn joined(update: UpdateChains) -> Chains {
    update.into_iter().map(|(c, rest)| c + &rest).collect()
}

/// Whether confl(τ1, τ2) has a pair: some c1 ⪯ c2.
fn confl(tau1: &Chains, tau2: &Chains) -> bool {
    tau1.iter().any(|c1| extensions(c1, tau2).next().is_some())
}

/// Definition 4.1. Correction 1: confl(U, v) must be empty too.
pub fn are_independent(Inferred { r, v, .. }: &Inferred, u: &Chains) -> bool {
    !confl(r, u) && !confl(u, r) && !confl(u, v)
}
