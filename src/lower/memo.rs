//! What the lowering of one text finds out that holds for the others of its batch.

use std::ptr::from_ref;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::lower::engines::sketch::Sketch;
use crate::lower::{Category, Purpose};
use crate::source::{Diagnostic, Location, Source, Span};
use crate::syntax::Expression;
use crate::syntax::ast::{Module, VariableDecl};

/// How a module asks for another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Request {
    Location,
    Text,
    /// A text that has the module's namespaces and variables.
    InheritingText,
}

/// The declarations or the modules that the names in some code may lead to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Linking(usize);

/// What is known of a text, however large it is.
pub(super) struct Gist {
    pub category: Category,
    pub may_write: bool,
    pub open_addresses: Vec<(Location, Option<Arc<str>>)>,
}

/// All that is kept of a large text.
pub(super) struct Outline {
    pub gist: Gist,
    pub sketch: Sketch,
    pub warnings: Vec<Diagnostic>,
}

/// What one lowering of a large text gives.
pub(crate) struct Outlines {
    pub(super) wanted: Outline,
    /// If its result was wanted, and its writes are large too.
    pub(super) writes: Option<Outline>,
}

#[derive(Default)]
pub(crate) struct Memo {
    /// A large text, with the outlines of its result and of its writes that are yet to be asked for.
    large: Option<(Expression, Option<Outline>, Option<Outline>)>,
    /// By their places in memory, which name them for as long as they are kept here.
    sources: FxHashMap<usize, Arc<Source>>,
    /// Each with a program that keeps those addresses taken.
    linkings: FxHashMap<Vec<usize>, (Linking, Expression)>,
    /// For each global variable that has been lowered unused, by its address, whether it may have any.
    effects_of_globals: FxHashMap<(Linking, usize), bool>,
    modules: FxHashMap<(usize, Option<Span>, Request, String), Option<Expression>>,
}

impl Memo {
    fn name_of(&mut self, source: &Arc<Source>) -> usize {
        let name = Arc::as_ptr(source).addr();
        self.sources.entry(name).or_insert_with(|| Arc::clone(source));
        name
    }

    /// The number of these `addresses`, which are those of parts of `program`.
    pub(super) fn linking(&mut self, program: &Expression, addresses: Vec<usize>) -> Linking {
        let next = Linking(self.linkings.len());
        self.linkings.entry(addresses).or_insert_with(|| (next, program.clone())).0
    }

    pub(super) fn has_effects(&self, linking: Linking, global: &VariableDecl) -> Option<bool> {
        self.effects_of_globals.get(&(linking, from_ref(global).addr())).copied()
    }

    pub(super) fn note_effects(&mut self, linking: Linking, global: &VariableDecl, any: bool) {
        self.effects_of_globals.insert((linking, from_ref(global).addr()), any);
    }

    /// Spares the lowering of `expression`, which is next. Its result was wanted of `outlines`.
    pub fn expect(&mut self, expression: &Expression, Outlines { wanted, writes }: Outlines) {
        self.keep_outlines(expression, Some(wanted), writes);
    }

    pub(super) fn keep_outlines(
        &mut self,
        expression: &Expression,
        result: Option<Outline>,
        writes: Option<Outline>,
    ) {
        self.large = Some((expression.clone(), result, writes));
    }

    pub(super) fn take_outline(
        &mut self,
        expression: &Expression,
        purpose: Purpose,
    ) -> Option<Outline> {
        let (_, result, writes) = self.large.as_mut().filter(|it| it.0.is_clone_of(expression))?;
        match purpose {
            Purpose::Result => result.take(),
            Purpose::Writes => writes.take(),
            Purpose::Alone => None,
        }
    }

    /// The module that `from` gets for `text`, which `read` is asked for only once.
    pub(super) fn module(
        &mut self,
        from: &Module,
        (request, text): (Request, &str),
        read: impl FnOnce() -> Option<Expression>,
    ) -> Option<Expression> {
        // The statements of one file each have namespaces of their own.
        let statement = from.body.as_ref().map(|body| body.span);
        let key = (self.name_of(&from.source), statement, request, text.to_owned());
        self.modules.entry(key).or_insert_with(read).clone()
    }
}
