//! RELAX NG.

use super::{builder::Builder, files::Files, xml::Node};
use crate::source::Result;

pub(super) const NAMESPACE: &str = "http://relaxng.org/ns/structure/1.0";

pub(super) fn read(root: &std::rc::Rc<Node>, _: &mut Files) -> Result<Builder> {
    Err(root.error("RELAX NG is not supported yet"))
}
