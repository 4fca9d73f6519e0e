//! Making a pair small enough to read.

use std::fmt;

use super::dtd::{Content, Dtd, Regex};
use super::grammar::Expr;

#[derive(Clone)]
pub struct Case {
    pub dtd: Dtd,
    pub query: Expr,
    pub update: Expr,
}

impl Case {
    /// A case of which `holds` is still true, and of no smaller one. Some of those that it is
    /// asked about have lost the binding of a variable.
    pub fn shrunk(mut self, holds: impl Fn(&Self) -> bool) -> Self {
        while let Some(smaller) = self.smaller().into_iter().find(&holds) {
            self = smaller;
        }
        self
    }

    fn smaller(&self) -> Vec<Self> {
        let queries = expressions(&self.query).into_iter();
        let updates = expressions(&self.update).into_iter();
        let dtds = self.dtd.rules.iter().flat_map(|(&tag, content)| {
            contents(content).into_iter().map(move |content| {
                let mut case = self.clone();
                case.dtd.rules.insert(tag, content);
                case
            })
        });
        (queries.map(|query| Self { query, ..self.clone() }))
            .chain(updates.map(|update| Self { update, ..self.clone() }))
            .chain(dtds)
            .collect()
    }
}

fn expressions(expr: &Expr) -> Vec<Expr> {
    let alike = expr.parts().filter(|part| part.is_update() == expr.is_update());
    let mut smaller: Vec<Expr> = alike.cloned().collect();
    if let Expr::Path(q, axis, test) = expr {
        smaller.extend(match &**q {
            Expr::Step(x, ..) => Some(Expr::Step(*x, *axis, *test)),
            Expr::Path(q, ..) => Some(Expr::Path(q.clone(), *axis, *test)),
            _ => None,
        });
    }
    for (index, part) in expr.parts().enumerate() {
        let nothing = (*part != Expr::Empty).then_some(Expr::Empty);
        for less in nothing.into_iter().chain(expressions(part)) {
            let mut whole = expr.clone();
            *whole.parts_mut().nth(index).unwrap() = less;
            smaller.push(whole);
        }
    }
    smaller
}

fn contents(content: &Content) -> Vec<Content> {
    let smaller = match content {
        Content::Empty => return Vec::new(),
        Content::Mixed(tags) => tags.iter().map(|&a| Content::Mixed(tags - &[a].into())).collect(),
        Content::Elements(regex) => regexes(regex).into_iter().map(Content::Elements).collect(),
    };
    [vec![Content::Empty], smaller].concat()
}

fn regexes(regex: &Regex) -> Vec<Regex> {
    let one = |r: &Regex, make: &dyn Fn(Box<Regex>) -> Regex| -> Vec<Regex> {
        [r.clone()].into_iter().chain(regexes(r).into_iter().map(|r| make(r.into()))).collect()
    };
    let two = |r1: &Regex, r2: &Regex, make: fn(Box<Regex>, Box<Regex>) -> Regex| {
        [one(r1, &|r| make(r, r2.clone().into())), one(r2, &|r| make(r1.clone().into(), r))]
            .concat()
    };
    match regex {
        Regex::Tag(_) => Vec::new(),
        Regex::Sequence(r1, r2) => two(r1, r2, Regex::Sequence),
        Regex::Choice(r1, r2) => two(r1, r2, Regex::Choice),
        Regex::Optional(r) => one(r, &Regex::Optional),
        Regex::Star(r) => one(r, &Regex::Star),
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { dtd, query, update } = self;
        write!(f, "schema {dtd}\n  root {}\n query {query}\nupdate {update}", dtd.root)
    }
}
