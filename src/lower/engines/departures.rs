//! Where an engine gives one of the W3C's forms another meaning. Each is a switch of its dialect.

use crate::core::{Axis, Expr, Kind, Kinds, Name, Op, Reads, Role, Tree};
use crate::dialect::UPSETTING_OPTIONS;
use crate::lower::Lowering;
use crate::lower::graph::frames::Channel;
use crate::source::Diagnostic;
use crate::syntax::Expression;
use crate::syntax::ast::{self, ItemType, KindTest, Occurrence, SequenceType};

const XINCLUDE: &str = "http://www.w3.org/2001/XInclude";

impl<'a> Lowering<'a, '_> {
    /// `value`, as a variable of the type `declared` gets it.
    pub(in crate::lower) fn bound_as(
        &mut self,
        value: Expr,
        declared: Option<&'a SequenceType>,
    ) -> Expr {
        let is_atomic = |it: &&SequenceType| matches!(it, SequenceType::Of(item, _) if matches!(**item, ItemType::Atomic(_)));
        let wanted = declared.filter(is_atomic).filter(|_| self.meaning.converts_bindings);
        let needs_it = self.shape(value).kinds != Kind::Atomic.into();
        let converted = self.coerced(value, wanted.filter(|_| needs_it));
        self.converted(converted, value, wanted)
    }

    /// `found`, which a step along `axis` finds from `context`, with what it finds in maps and arrays.
    pub(in crate::lower) fn with_members_found(
        &mut self,
        found: Expr,
        context: Expr,
        axis: ast::Axis,
    ) -> Expr {
        let may_enter = self.meaning.paths_enter_maps && !self.in_model;
        if !may_enter || !self.shape(context).kinds.contains(Kind::Function) {
            return found;
        }
        let members = match axis {
            ast::Axis::Child => self.add(Op::Lookup { source: context, key: Name::ANY }),
            ast::Axis::Descendant | ast::Axis::DescendantOrSelf => {
                let maps = self.only(context, Kind::Function, Name::ANY);
                self.with_members(maps)
            }
            _ => return found,
        };
        self.sequence([found, members])
    }

    /// For each of `options` that changes what a text means, a call that may do anything.
    pub(in crate::lower) fn upsetting<'n>(
        &mut self,
        options: impl Iterator<Item = &'n ast::Name>,
    ) -> Expr {
        let is_upsetting = |name: &&ast::Name| {
            let mut known = UPSETTING_OPTIONS.iter();
            known.any(|&(uri, local)| *name.uri == *uri && name.local.eq_ignore_ascii_case(local))
        };
        let calls = options.filter(is_upsetting).map(|name| {
            let message = format!(
                "{name} changes which nodes a path reaches, so this may read anything, and in an update change anything"
            );
            let warning = Diagnostic::new(message).with_help("do without it");
            self.opaque(name, Vec::new(), warning)
        });
        let calls: Vec<Expr> = calls.collect();
        self.sequence(calls)
    }

    /// The same for the options that the modules of `expression` declare.
    pub(in crate::lower) fn upsetting_options(&mut self, expression: &Expression) -> Expr {
        let options = expression.modules().flat_map(|module| &module.prolog.options);
        self.upsetting(options.map(|(name, _)| name))
    }

    /// Notes that an element of this name is built.
    pub(in crate::lower) fn note_element(&mut self, name: Name) {
        let namespace = self.target.symbols.pattern(name).namespace.as_deref();
        if self.meaning.expands_xinclude && namespace == Some(XINCLUDE) {
            let everything = self.add(Op::Root(Tree::Files));
            self.emit(Channel::Outputs, everything);
        }
    }

    /// The nodes that the maps among `content` become.
    pub(in crate::lower) fn maps_as_xml(&mut self, content: Expr) -> Expr {
        if !self.meaning.maps_become_xml {
            return self.empty();
        }
        let maps = self.only(content, Kind::Function, Name::ANY);
        if self.is_empty(maps) {
            return maps;
        }
        let tree = self.fresh(Kind::Element.into());
        let tree = self.after(vec![(maps, Role::Subtree)], tree);
        self.guarded(maps, tree)
    }

    /// What the names of the elements that are put at `target` depend on.
    pub(in crate::lower) fn adoption(&self, target: Expr) -> Reads {
        let adopts = self.meaning.inserted_elements_adopt_namespaces;
        adopts.then_some((target, Role::Namespaces)).into_iter().collect()
    }

    /// What `replace value` reads of the new `value`.
    pub(in crate::lower) fn new_value(&mut self, value: Expr) -> Reads {
        let mut reads = vec![(value, Role::Value)];
        if self.meaning.value_of_document_is_first_child {
            reads.push((self.only(value, Kind::Document, Name::ANY), Role::Subtree));
        }
        reads
    }

    /// What else decides whether a value is of the type `wanted`.
    pub(in crate::lower) fn type_test_reads(&mut self, wanted: &SequenceType) -> Reads {
        let SequenceType::Of(item, Occurrence::Optional | Occurrence::ZeroOrMore) = wanted else {
            return Reads::new();
        };
        let is_named = matches!(&**item,
            ItemType::Node(KindTest::Element(test) | KindTest::Attribute(test)) if test.name.is_some());
        match is_named && self.meaning.empty_sequences_have_names {
            true => vec![(self.opened(), Role::Subtree)],
            false => Reads::new(),
        }
    }

    /// `found`, which a step forwards from `context` finds, with what it finds from attributes.
    pub(in crate::lower) fn with_siblings_of_attributes(
        &mut self,
        found: Expr,
        context: Expr,
        (kinds, name): (Kinds, Name),
    ) -> Expr {
        if !self.meaning.attributes_have_siblings {
            return found;
        }
        let attributes = self.only(context, Kind::Attribute, Name::ANY);
        let owners = self.step(attributes, Axis::Parent, Kinds::NODE, Name::ANY, true);
        let later = [(Axis::Attribute, Kind::Attribute.into()), (Axis::Child, Kinds::CHILD)];
        let later =
            later.map(|(axis, own)| self.step(owners, axis, kinds.intersection(own), name, true));
        self.sequence([found].into_iter().chain(later))
    }
}
