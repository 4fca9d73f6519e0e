//! The variables and the focus at a place in the text.

use std::rc::Rc;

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
    outer: Option<Rc<Link<'a>>>,
}

impl<'a> Scope<'a> {
    pub fn bind(&mut self, name: &'a ast::Name, value: Expr) {
        self.bind_key(name.key(), value);
    }

    pub fn bind_key(&mut self, name: Key<'a>, value: Expr) {
        self.innermost = Some(Rc::new(Link { name, value, outer: self.innermost.take() }));
    }

    pub fn focused(&self, item: Expr, sequence: Expr) -> Self {
        Self { innermost: self.innermost.clone(), focus: Some(Focus { item, sequence }) }
    }

    pub fn get(&self, name: Key<'_>) -> Option<Expr> {
        std::iter::successors(self.innermost.as_deref(), |link| link.outer.as_deref())
            .find(|link| link.name == name)
            .map(|link| link.value)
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
