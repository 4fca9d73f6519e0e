//! A main module for an expression, which may be one function of a library.

use std::sync::Arc;

use crate::generator::Variable;
use crate::source::Source;
use crate::syntax::ast::{ItemType, KindTest, SequenceType};
use crate::syntax::{Expression, Loader, Program};

pub(super) struct MainModule {
    pub program: Program,
    /// The function's parameters that get the document node. The others are external variables.
    pub given_the_document: Vec<Variable>,
}

impl MainModule {
    /// There is none for a function of a main module, which cannot be imported.
    pub fn new(expression: &Expression, atomic_externals: bool) -> Option<Self> {
        let library = expression.program();
        let mut given_the_document = Vec::new();
        let Some(declared) = expression.function() else {
            return Some(Self { program: library.clone(), given_the_document });
        };
        let namespace =
            library.root.namespace.as_ref()?.replace('&', "&amp;").replace('"', "&quot;");
        // BaseX finds the library by its namespace, so the location only has to name no file.
        let mut text =
            format!("import module namespace library = \"{namespace}\" at \"urn:xindep\";\n");
        let mut arguments = Vec::new();
        for parameter in &declared.function.parameters {
            let name = &parameter.name.local;
            let item = parameter.declared.as_ref().and_then(|declared| match declared {
                SequenceType::Of(item, _) => Some(&**item),
                SequenceType::Empty => None,
            });
            let node = match item {
                Some(ItemType::Node(KindTest::Element(_))) => Some(("/*", "the root element")),
                Some(ItemType::Node(_)) => Some((".", "the document")),
                None if !atomic_externals => Some((".", "the document")),
                _ => None,
            };
            if let Some((argument, value)) = node {
                arguments.push(argument.to_owned());
                given_the_document.push(Variable {
                    namespace: String::new(),
                    name: name.clone(),
                    value,
                });
                continue;
            }
            let declared = match item {
                Some(ItemType::Atomic(atomic)) => format!(" as xs:{}", atomic.local),
                _ => String::new(),
            };
            text += &format!("declare variable ${name}{declared} external;\n");
            arguments.push(format!("${name}"));
        }
        text += &format!("library:{}({})", declared.name.local, arguments.join(", "));
        let mut program = Loader::default().load(&Source::new(expression.name(), text)).ok()?;
        program.imported = library.modules().map(Arc::clone).collect();
        Some(Self { program, given_the_document })
    }
}
