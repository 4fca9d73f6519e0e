//! XML Schema 1.1's conditional inclusion: the `vc:` attributes.

use std::rc::Rc;

use super::schema_element::NAMESPACE;
use crate::schema::ValueType;
use crate::schema::limits::with_stack;
use crate::schema::node::Node;

const VERSIONING: &str = "http://www.w3.org/2007/XMLSchema-versioning";

const FACETS: &str = "length minLength maxLength pattern enumeration whiteSpace maxInclusive \
    maxExclusive minExclusive minInclusive totalDigits fractionDigits assertion explicitTimezone";
/// The types and facets that XML Schema 1.0 lacks.
const SINCE_1_1: &str = "anyAtomicType dayTimeDuration yearMonthDuration dateTimeStamp error assertion explicitTimezone";

/// What a validator makes of `vc:` attributes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Version {
    V1_1,
    /// 1.1, with whatever further types and facets the schema asks for.
    Extended,
    V1_0,
    /// It does not know them, as libxml2, and reads every branch.
    Unaware,
}

impl Version {
    pub const ALL: [Self; 4] = [Self::V1_1, Self::Extended, Self::V1_0, Self::Unaware];

    /// The tree without what this version leaves out. Sets `matters` if there is a condition.
    pub fn select(self, node: &Rc<Node>, matters: &mut bool) -> Rc<Node> {
        *matters |= is_conditional(node);
        let mut children = Vec::new();
        for child in node.children.iter().filter(|_| self.keeps(node)) {
            *matters |= is_conditional(child);
            children.extend(self.keeps(child).then(|| with_stack(|| self.select(child, matters))));
        }
        let is_same = children.len() == node.children.len()
            && children.iter().zip(&node.children).all(|(new, old)| Rc::ptr_eq(new, old));
        if is_same { Rc::clone(node) } else { Rc::new(Node { children, ..Node::clone(node) }) }
    }

    pub fn keeps(self, node: &Node) -> bool {
        if self == Self::Unaware || !is_conditional(node) {
            return true;
        }
        let own = if self == Self::V1_0 { 1.0 } else { 1.1 };
        let number = |name| node.attribute(VERSIONING, name)?.trim().parse::<f64>().ok();
        let has_all = |name: &str| {
            let mut listed = node.attribute(VERSIONING, name)?.split_ascii_whitespace();
            Some(listed.all(|written| self.has(node, written, name.starts_with("facet"))))
        };
        number("minVersion").is_none_or(|least| least <= own)
            && number("maxVersion").is_none_or(|bound| own < bound)
            && ["typeAvailable", "facetAvailable"].iter().all(|it| has_all(it) != Some(false))
            && ["typeUnavailable", "facetUnavailable"].iter().all(|it| has_all(it) != Some(true))
    }

    fn has(self, node: &Node, written: &str, is_facet: bool) -> bool {
        let Ok(name) = node.expand(written, node.default_namespace()) else { return false };
        let is_in = |list: &str| list.split(' ').any(|known| *known == *name.local);
        let is_known = match is_facet {
            true => is_in(FACETS),
            false => is_in("anyType error") || ValueType::built_in(&name.local).is_some(),
        };
        let is_standard = *name.namespace == *NAMESPACE && is_known;
        self == Self::Extended || is_standard && !(self == Self::V1_0 && is_in(SINCE_1_1))
    }
}

/// An assertion only forbids, so it makes no difference whether it is read.
fn is_conditional(node: &Node) -> bool {
    node.attributes_in(VERSIONING).next().is_some() && !node.name.starts_with("assert")
}
