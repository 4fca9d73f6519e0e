//! Random DTDs, and random expressions whose paths mostly match something.

use fastrand::Rng;

use super::dtd::{Content, Dtd, Label, Labels, Regex, is_tag, last, split};
use super::grammar::{Axis, Expr, Position, ROOT, Test, Variable};
use super::steps::Universe;
use super::tables::Gamma;

/// A DTD with the root `a`, from which all its tags can be reached.
pub fn dtd(rng: &mut Rng, is_recursive: bool) -> Dtd {
    loop {
        let tags: Vec<Label> = ('a'..).take(rng.usize(5..=8)).collect();
        let rules = tags.iter().enumerate().map(|(index, &tag)| {
            let lowest = if is_recursive && rng.u8(..3) == 0 { 0 } else { index + 1 };
            (tag, content(rng, &tags[lowest..]))
        });
        let dtd = Dtd { root: 'a', rules: rules.collect() };
        let shape = dtd.shape();
        let reached: Labels = shape.chains(1).map(|chain| last(&chain)).collect();
        if tags.iter().all(|tag| reached.contains(tag)) && shape.is_recursive() == is_recursive {
            return dtd;
        }
    }
}

fn content(rng: &mut Rng, tags: &[Label]) -> Content {
    match rng.u8(..10) {
        0 => Content::Empty,
        1 | 2 => Content::Mixed(tags.iter().copied().filter(|_| rng.u8(..3) == 0).collect()),
        _ if tags.is_empty() => Content::Mixed(Labels::new()),
        _ => Content::Elements(regex(rng, tags, 3)),
    }
}

fn regex(rng: &mut Rng, tags: &[Label], depth: u8) -> Regex {
    let form = rng.u8(..10);
    if depth == 0 || form < 2 {
        return Regex::Tag(pick(rng, tags));
    }
    let mut part = || Box::new(regex(rng, tags, depth - 1));
    match form {
        2..=4 => Regex::Sequence(part(), part()),
        5 | 6 => Regex::Choice(part(), part()),
        7 => Regex::Optional(part()),
        _ => Regex::Star(part()),
    }
}

fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

/// How often a choice is made again before a poor one is kept.
const ATTEMPTS: usize = 12;

pub struct Generator {
    rng: Rng,
    tags: Vec<Label>,
    /// A few of the DTD's chains, to steer by.
    universe: Universe,
}

impl Generator {
    pub fn new(rng: Rng, dtd: &Dtd) -> Self {
        let universe = Universe::new(&dtd.shape(), 2);
        Self { rng, tags: dtd.rules.keys().copied().collect(), universe }
    }

    pub fn query(&mut self, gamma: &Gamma, depth: u8) -> Expr {
        if depth == 0 {
            return self.path(gamma);
        }
        match self.rng.u8(..20) {
            0 => Expr::Text,
            1..=3 => Expr::Element(self.tag(), self.query(gamma, depth - 1).into()),
            4..=8 => self.path(gamma),
            _ => self.compound(gamma, depth, &mut Self::query),
        }
    }

    /// An update that, if `keeping`, is likely to keep to the schema.
    pub fn update(&mut self, gamma: &Gamma, depth: u8, keeping: bool) -> Expr {
        if depth > 0 && self.rng.u8(..5) < 3 {
            let mut body =
                |this: &mut Self, gamma: &Gamma, depth| this.update(gamma, depth, keeping);
            return self.compound(gamma, depth, &mut body);
        }
        let form = self.rng.u8(..8);
        self.retry(
            |this| this.primitive(gamma, form),
            |this, u| !keeping || this.universe.keeps_to_schema(gamma, u),
        )
    }

    /// The forms that queries and updates share, around what `body` makes.
    fn compound(
        &mut self,
        gamma: &Gamma,
        depth: u8,
        body: &mut dyn FnMut(&mut Self, &Gamma, u8) -> Expr,
    ) -> Expr {
        let x = Variable::from(b'w' + depth);
        let form = self.rng.u8(..12);
        let mut body = |this: &mut Self, gamma: &Gamma| Box::new(body(this, gamma, depth - 1));
        match form {
            0 | 1 => Expr::Sequence(body(self, gamma), body(self, gamma)),
            2..=4 => {
                let condition = self.nodes(gamma, depth - 1).into();
                let otherwise = if form == 2 { body(self, gamma) } else { Expr::Empty.into() };
                Expr::If(condition, body(self, gamma), otherwise)
            }
            // No step may start from a string, so this variable stays out of scope.
            5 => {
                let source = Expr::Sequence(self.path(gamma).into(), Expr::Text.into());
                Expr::For(x, source.into(), body(self, gamma))
            }
            _ => {
                let source = self.nodes(gamma, depth - 1);
                let inner = gamma.with(x, self.universe.query(gamma, &source).r);
                let bind = if form == 6 { Expr::Let } else { Expr::For };
                bind(x, source.into(), body(self, &inner))
            }
        }
    }

    /// A query that constructs nothing, as §2 asks of the left side of `for` and `let`.
    fn nodes(&mut self, gamma: &Gamma, depth: u8) -> Expr {
        match depth > 0 && self.rng.u8(..4) == 0 {
            true => self.compound(gamma, depth, &mut Self::nodes),
            false => self.path(gamma),
        }
    }

    fn primitive(&mut self, gamma: &Gamma, form: u8) -> Expr {
        use Position::*;
        let target = Box::new(self.path(gamma));
        let position = pick(&mut self.rng, &[Before, After, Into, First, Last]);
        let chain = self.rng.choice(self.universe.query(gamma, &target).r).unwrap_or_default();
        let parent = split(&chain).map_or(last(&chain), |(c, _)| last(c));
        match (form, position) {
            (0 | 1, _) => Expr::Delete(target),
            (2, _) => Expr::Rename(target, self.tag()),
            (3 | 4, _) => Expr::Replace(target, self.source(gamma, parent, 2).into()),
            (_, Before | After) => {
                Expr::Insert(self.source(gamma, parent, 2).into(), position, target)
            }
            _ => Expr::Insert(self.source(gamma, last(&chain), 2).into(), position, target),
        }
    }

    /// Something to put into a `parent`.
    fn source(&mut self, gamma: &Gamma, parent: Label, depth: u8) -> Expr {
        let children: Vec<Label> = self.universe.shape.children(parent).collect();
        let child = self.rng.choice(children).unwrap_or_else(|| self.tag());
        match self.rng.u8(..8) {
            0 | 1 => self.path(gamma),
            _ if !is_tag(child) => Expr::Text,
            2 if depth > 0 => Expr::Sequence(
                self.source(gamma, parent, depth - 1).into(),
                self.source(gamma, parent, depth - 1).into(),
            ),
            3..=5 if depth > 0 => Expr::Element(child, self.source(gamma, child, depth - 1).into()),
            _ => Expr::Element(child, Expr::Empty.into()),
        }
    }

    pub fn path(&mut self, gamma: &Gamma) -> Expr {
        let variables = &gamma.variables()[1..];
        let x = self.rng.choice(variables).filter(|_| self.rng.u8(..8) > 0).map_or(ROOT, |x| *x);
        let matches = |this: &Self, q: &Expr| {
            // Whoever returns the top of the document conflicts with nearly everything.
            this.universe.query(gamma, q).r.iter().any(|chain| chain.len() > 2)
        };
        let first = self.retry(|this| Expr::Step(x, this.axis(x == ROOT), this.test()), matches);
        (0..self.rng.u8(..3)).fold(first, |q, _| {
            let longer =
                |this: &mut Self| Expr::Path(q.clone().into(), this.axis(false), this.test());
            self.retry(longer, matches)
        })
    }

    fn axis(&mut self, at_root: bool) -> Axis {
        use Axis::*;
        let others = [Itself, Parent, Ancestor, AncestorOrSelf, PrecedingSibling, FollowingSibling];
        match self.rng.u8(..10) {
            0 => DescendantOrSelf,
            _ if at_root => Descendant,
            1 => Descendant,
            2..=4 => Child,
            _ => pick(&mut self.rng, &others),
        }
    }

    fn test(&mut self) -> Test {
        match self.rng.u8(..20) {
            0 => Test::Text,
            1 => Test::Node,
            _ => Test::Tag(self.tag()),
        }
    }

    fn tag(&mut self) -> Label {
        pick(&mut self.rng, &self.tags)
    }

    fn retry(
        &mut self,
        mut make: impl FnMut(&mut Self) -> Expr,
        is_good: impl Fn(&Self, &Expr) -> bool,
    ) -> Expr {
        for _ in 1..ATTEMPTS {
            let made = make(self);
            if is_good(self, &made) {
                return made;
            }
        }
        make(self)
    }
}
