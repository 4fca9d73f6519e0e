//! Prefixes to namespaces, and string literals to names.

use std::sync::Arc;

use itertools::Itertools;

use super::Resolver;
use crate::dialect::{Dialect, Feature};
use crate::source::{Error, Location, Result, Span, nearest};
use crate::syntax::ast::{Argument, Expr, ExprKind, Literal, Name, NameTest, NodeName, ns};
use crate::syntax::chars::{is_ncname, is_space};

const PREDECLARED: [(&str, &str); 10] = [
    ("xml", ns::XML),
    ("xs", ns::XS),
    ("xsi", ns::XSI),
    ("fn", ns::FN),
    ("local", ns::LOCAL),
    ("map", ns::MAP),
    ("array", ns::ARRAY),
    ("math", ns::MATH),
    ("err", ns::ERR),
    ("output", ns::OUTPUT),
];

/// The namespace that a name takes if it has no prefix.
#[derive(Clone, Copy)]
pub(super) enum Unprefixed {
    Nothing,
    /// That of elements and types.
    Element,
    Function,
    XQuery,
}

impl Resolver {
    pub(super) fn declare_prefixes(&mut self, declarations: &[(String, String)]) {
        for (prefix, uri) in declarations {
            self.prefixes.bind(prefix, self.syntax.unaliased(uri).into());
        }
    }

    /// In XQuery 4.0, this one makes a name without a prefix match in every namespace.
    pub(super) fn check_default_namespace(&self) -> Result<()> {
        if self.syntax.has(Feature::Version4) && self.namespace("").as_deref() == Some("##any") {
            let start = self.source.text().find("##any").unwrap_or_default();
            return Err(Error::new("the default element namespace `##any` is not supported")
                .at(Location::new(&self.source, Span::new(start, start)))
                .with_help("write `*:name` for a name in any namespace"));
        }
        Ok(())
    }

    /// Binding a prefix to the empty string undeclares it.
    fn namespace(&self, prefix: &str) -> Option<Arc<str>> {
        match self.prefixes.get(prefix).last() {
            Some(uri) => (!uri.is_empty()).then(|| Arc::clone(uri)),
            None => {
                PREDECLARED.iter().find(|(known, _)| *known == prefix).map(|&(_, uri)| uri.into())
            }
        }
    }

    pub(super) fn name(&self, name: &mut Name, unprefixed: Unprefixed) -> Result<()> {
        self.expand(name, unprefixed).ok_or_else(|| self.undeclared_prefix(name))
    }

    fn expand(&self, name: &mut Name, unprefixed: Unprefixed) -> Option<()> {
        name.uri = match unprefixed {
            _ if name.braced => return Some(()),
            _ if !name.prefix.is_empty() => self.namespace(&name.prefix)?,
            _ => self.default_namespace(unprefixed),
        };
        Some(())
    }

    fn default_namespace(&self, unprefixed: Unprefixed) -> Arc<str> {
        match unprefixed {
            Unprefixed::Nothing => Arc::default(),
            Unprefixed::Element => self.namespace("").unwrap_or_default(),
            Unprefixed::Function => Arc::clone(&self.function_namespace),
            Unprefixed::XQuery => ns::XQUERY.into(),
        }
    }

    fn undeclared_prefix(&self, name: &Name) -> Error {
        let prefix = &name.prefix;
        let declaration = |uri: &str| format!("`declare namespace {prefix} = \"{uri}\";`");
        let engines = Dialect::ALL.iter().map(|dialect| dialect.syntax());
        let for_engines = engines
            .filter_map(|it| Some((it.engine, it.prefixes().find(|(known, _)| known == prefix)?.1)))
            .map(|(engine, uri)| format!("{} for {engine}", declaration(&uri)))
            .join(", or ");
        let declared = self.prefixes.words().chain(PREDECLARED.map(|(known, _)| known));
        let others = declared.filter(|other| other.len() > 1 && other != prefix);
        let help = match nearest(prefix, others) {
            _ if !for_engines.is_empty() => format!("add {for_engines}"),
            Some(other) => format!("did you mean `{other}`? If not, add {}", declaration("…")),
            None => format!("add {}", declaration("…")),
        };
        Error::new(format!("the prefix `{prefix}` is not declared"))
            .at(Location::new(&self.source, name.span))
            .with_code("XPST0081")
            .with_help(help)
    }

    pub(super) fn name_test(&self, test: &mut NameTest, unprefixed: Unprefixed) -> Result<()> {
        match test {
            NameTest::Name(name) | NameTest::Namespace(name) => self.name(name, unprefixed),
            NameTest::Any | NameTest::Local(_) => Ok(()),
        }
    }

    /// Expands a written name, or makes a computed one constant where it can.
    pub(super) fn node_name(&mut self, name: &mut NodeName, unprefixed: Unprefixed) -> Result<()> {
        match name {
            NodeName::Constant(name) => self.name(name, unprefixed)?,
            NodeName::Computed(expr, default) => {
                *default = self.default_namespace(unprefixed);
                self.expr(expr)?;
                if let Some(constant) = self.constant_name(expr, unprefixed) {
                    *name = NodeName::Constant(constant);
                }
            }
        }
        Ok(())
    }

    fn constant_name(&self, expr: &Expr, unprefixed: Unprefixed) -> Option<Name> {
        let expanded = |text: &str, unprefixed| {
            let mut name = lexical_name(text.trim_matches(is_space), expr.span)?;
            self.expand(&mut name, unprefixed).map(|()| name)
        };
        let ExprKind::Call { name: function, arguments } = &expr.kind else {
            return expanded(string_literal(expr)?, unprefixed);
        };
        let literal = |argument| Argument::expr(argument).and_then(string_literal);
        let name = match (function.key(), arguments.as_slice()) {
            // A cast takes the default element namespace, whatever the name is for.
            ((ns::XS, "QName"), [text]) => expanded(literal(text)?, Unprefixed::Element)?,
            ((ns::FN, "QName"), [uri, text]) => {
                // Engines differ on whether they normalise this URI's whitespace.
                let uri = literal(uri).filter(|uri| !uri.contains(is_space))?;
                Name { uri: uri.into(), ..lexical_name(literal(text)?, expr.span)? }
            }
            _ => return None,
        };
        Some(Name { braced: true, ..name })
    }
}

fn string_literal(expr: &Expr) -> Option<&str> {
    match &expr.kind {
        ExprKind::Literal(Literal::String(value)) => Some(value),
        _ => None,
    }
}

fn lexical_name(text: &str, span: Span) -> Option<Name> {
    let (prefix, local) = match text.split_once(':') {
        Some((prefix, local)) => (is_ncname(prefix).then_some(prefix)?, local),
        None => ("", text),
    };
    is_ncname(local).then(|| Name {
        uri: Arc::default(),
        local: local.to_owned(),
        prefix: prefix.to_owned(),
        braced: false,
        span,
    })
}
