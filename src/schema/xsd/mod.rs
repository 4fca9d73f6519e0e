//! XML Schema.

use super::{builder::Builder, files::Files, xml::Node};
use crate::source::Result;

pub(super) const NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema";

pub(super) fn read(root: &std::rc::Rc<Node>, _: &mut Files) -> Result<Builder> {
    Err(root.error("XML Schema is not supported yet"))
}
