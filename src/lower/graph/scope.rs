//! The variables and the focus at a place in the text.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::core::Expr;
use crate::syntax::ast;

pub(in crate::lower) type Key<'a> = (&'a str, &'a str);

/// The context item, and the sequence that it is taken from.
#[derive(Clone, Copy)]
pub(in crate::lower) struct Focus {
    pub item: Expr,
    pub sequence: Expr,
}

#[derive(Clone, Default)]
pub(in crate::lower) struct Scope<'a> {
    innermost: Option<Rc<Link<'a>>>,
    /// `None` is the initial focus.
    pub focus: Option<Focus>,
}

struct Link<'a> {
    name: Key<'a>,
    value: Expr,
    choice: Option<Choice>,
    /// How many links lie outside it, which tells it from each other one of its scope.
    depth: usize,
    outer: Option<Rc<Link<'a>>>,
}

/// What a condition asks of a variable: whether it has items, or else its effective Boolean value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::lower) struct Question {
    pub variable: usize,
    pub counts_items: bool,
}

/// One side of an `if`, with its condition and without.
pub(in crate::lower) type Branch = (Expr, Expr);

/// The value of a variable for each answer to a question.
#[derive(Clone, Copy)]
pub(in crate::lower) struct Choice {
    pub question: Question,
    pub yes: Branch,
    pub no: Branch,
}

impl<'a> Scope<'a> {
    pub fn bind(&mut self, name: &'a ast::Name, value: Expr) {
        self.bind_key(name.key(), value);
    }

    pub fn bind_key(&mut self, name: Key<'a>, value: Expr) {
        self.bind_chosen(name, value, None);
    }

    pub fn bind_chosen(&mut self, name: Key<'a>, value: Expr, choice: Option<Choice>) {
        let outer = self.innermost.take();
        let depth = outer.as_ref().map_or(0, |outer| outer.depth + 1);
        self.innermost = Some(Rc::new(Link { name, value, choice, depth, outer }));
    }

    pub fn focused(&self, item: Expr, sequence: Expr) -> Self {
        Self { innermost: self.innermost.clone(), focus: Some(Focus { item, sequence }) }
    }

    pub fn get(&self, name: Key<'_>) -> Option<Expr> {
        self.links().find(|link| link.name == name).map(|link| link.value)
    }

    /// Which of the scope's bindings `name` refers to.
    pub fn binding(&self, name: Key<'_>) -> Option<usize> {
        self.links().find(|link| link.name == name).map(|link| link.depth)
    }

    /// The variables that a choice has bound, and that no other hides.
    pub fn choices(&self) -> impl Iterator<Item = (Key<'a>, Choice)> {
        let mut seen = FxHashSet::default();
        let visible = self.links().filter(move |link| seen.insert(link.name));
        visible.filter_map(|link| Some((link.name, link.choice?)))
    }

    fn links(&self) -> impl Iterator<Item = &Link<'a>> {
        std::iter::successors(self.innermost.as_deref(), |link| link.outer.as_deref())
    }
}

// A FLWOR may bind any number of variables, so the list is not dropped by recursion.
impl Drop for Link<'_> {
    fn drop(&mut self) {
        let mut next = self.outer.take();
        while let Some(mut link) = next.and_then(Rc::into_inner) {
            next = link.outer.take();
        }
    }
}
