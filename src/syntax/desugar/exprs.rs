//! Operators, functions, maps and axes.

use super::At;
use crate::syntax::ast::{
    Annotation, Argument, Axis, CatchClause, ERROR_VARIABLES, Expr, ExprKind, Function, KindTest,
    Name, NodeTest, Parameter, ns,
};

/// The variable that holds a focus of any number of items.
pub(in crate::syntax) const FOCUS: &str = "focus";
/// The function around an expression that has such a focus. The resolver takes it away.
pub(in crate::syntax) const FOCUSED: &str = "focused";

/// What follows an arrow.
pub(in crate::syntax) enum Callee {
    Named(Name),
    Computed(Box<Expr>),
    /// The entry with this key, of the map before the arrow.
    Method(Name),
}

impl At {
    pub(in crate::syntax) fn otherwise(self, first: Expr, second: Expr) -> ExprKind {
        let exists = self.call(ns::FN, "exists", vec![self.held()]);
        self.holding(first, self.choice(exists, self.held(), second))
    }

    /// `source update { modify }`
    pub(in crate::syntax) fn updated(self, source: Expr, modify: Box<Expr>) -> ExprKind {
        self.for_each(source, ExprKind::TransformWith { source: Box::new(self.held()), modify })
    }

    /// `first => callee(rest)`, for each item of `first` if it `maps`.
    pub(in crate::syntax) fn arrow(
        self,
        maps: bool,
        first: Expr,
        callee: Callee,
        mut rest: Vec<Argument>,
    ) -> ExprKind {
        if maps {
            return self.for_each(first, self.arrow(false, self.held(), callee, rest));
        }
        rest.insert(0, Argument::Expr(first));
        let function = match callee {
            Callee::Named(name) => return ExprKind::Call { name, arguments: rest },
            Callee::Computed(function) => function,
            Callee::Method(key) => {
                Box::new(self.lookup(self.held(), Some(self.string(&key.local))))
            }
        };
        ExprKind::DynamicCall { function, arguments: rest, updating: false }
    }

    /// `value -> body`
    pub(in crate::syntax) fn with_focus(self, value: Expr, body: Expr) -> ExprKind {
        self.let_in(self.syntax_name(FOCUS), value, self.call(ns::SYNTAX, FOCUSED, vec![body]))
    }

    /// `fn { body }`
    pub(in crate::syntax) fn focus_function(
        self,
        annotations: Vec<Annotation>,
        body: Expr,
    ) -> ExprKind {
        let parameters =
            vec![Parameter { name: self.syntax_name(FOCUS), declared: None, default: None }];
        let body = Some(self.call(ns::SYNTAX, FOCUSED, vec![body]));
        ExprKind::InlineFunction(Box::new(Function { annotations, parameters, result: None, body }))
    }

    pub(in crate::syntax) fn contains_text(self, nodes: Expr, others: Vec<Expr>) -> ExprKind {
        self.syntax_call("contains-text", [nodes].into_iter().chain(others).collect())
    }

    /// A map's constructor. An entry without a value gives maps to take in.
    pub(in crate::syntax) fn map(self, written: Vec<(Box<Expr>, Option<Box<Expr>>)>) -> ExprKind {
        let (mut entries, mut maps) = (Vec::new(), Vec::new());
        for (key, value) in written {
            match value {
                Some(value) => entries.push((*key, *value)),
                None => maps.push(*key),
            }
        }
        if maps.is_empty() {
            return ExprKind::Map(entries);
        }
        maps.push(self.expr(ExprKind::Map(entries)));
        super::call(self.name(ns::MAP, "merge"), vec![self.sequence(maps)])
    }

    /// `last` is evaluated whatever becomes of the rest, and returns nothing.
    pub(in crate::syntax) fn finally(
        self,
        body: Box<Expr>,
        catches: Option<Vec<CatchClause>>,
        last: Expr,
    ) -> ExprKind {
        let first = match catches {
            Some(catches) => self.expr(ExprKind::Try { body, catches }),
            None => *body,
        };
        ExprKind::Sequence(vec![first, last])
    }

    /// `body`, where `names` are the code, description and value, or else an element with all.
    pub(in crate::syntax) fn catch_body(
        self,
        names: Vec<Name>,
        body: Expr,
        is_element: bool,
    ) -> Expr {
        let clauses = names.into_iter().zip(ERROR_VARIABLES).map(|(name, detail)| {
            let detail = self.variable(ns::ERR, detail);
            let value =
                if is_element { self.call(ns::SYNTAX, "caught", vec![detail]) } else { detail };
            self.let_clause(name, None, value)
        });
        self.expr(ExprKind::Flwor { clauses: clauses.collect(), body: Box::new(body) })
    }

    /// What a variable that an engine adds to `catch` may hold: any detail, or a map of them.
    pub(in crate::syntax) fn error_details(self, is_map: bool) -> ExprKind {
        let details =
            ExprKind::Sequence(ERROR_VARIABLES.map(|it| self.variable(ns::ERR, it)).into());
        if !is_map {
            return details;
        }
        ExprKind::Map(vec![(self.call(ns::SYNTAX, "input", Vec::new()), self.expr(details))])
    }

    /// A step on an axis that the tree lacks.
    pub(in crate::syntax) fn engine_step(self, axis: &str, test: NodeTest) -> ExprKind {
        let here = || self.expr(ExprKind::ContextItem);
        let step = |axis, test| self.expr(ExprKind::Step { axis, test, predicates: Vec::new() });
        let beside_self = match axis {
            "following-or-self" => Axis::Following,
            "following-sibling-or-self" => Axis::FollowingSibling,
            "preceding-or-self" => Axis::Preceding,
            "preceding-sibling-or-self" => Axis::PrecedingSibling,
            _ => {
                let function = if axis == "property" { "properties" } else { "namespaces" };
                let base = Box::new(self.call(ns::SYNTAX, function, vec![here()]));
                return ExprKind::Filter { base, predicates: vec![self.opaque_test(here())] };
            }
        };
        let nodes = ExprKind::Union(vec![here(), step(beside_self, NodeTest::Kind(KindTest::Any))]);
        ExprKind::Path(vec![self.expr(nodes), step(Axis::Itself, test)])
    }
}
