//! Bounds the namespace declarations of a document before it is parsed.
//!
//! For each element that declares a namespace, the parser copies all that are in scope, and takes
//! time quadratic in their number.

use std::sync::Arc;

use memchr::memmem;

use super::limits;
use crate::source::{Location, Result, Source, Span};

/// A text that is not well-formed may pass, since the parser stops at its first fault.
pub(super) fn check(source: &Arc<Source>) -> Result<()> {
    let text = source.text();
    if memmem::find_iter(text.as_bytes(), "xmlns").nth(limits::NAMESPACES).is_none() {
        return Ok(());
    }
    // The names of the declarations in scope, and how many there were outside each open element.
    let (mut in_scope, mut outside) = (Vec::new(), Vec::new());
    let (mut at, mut copied) = (0, 0);
    while let Some(start) = text[at..].find('<').map(|offset| at + offset) {
        let rest = &text[start..];
        let verbatim = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
        if let Some((open, close)) = verbatim.into_iter().find(|it| rest.starts_with(it.0)) {
            at = start + open.len();
            at = text[at..].find(close).map_or(text.len(), |offset| at + offset);
            continue;
        }
        let (length, declared) = tag(rest);
        at = start + length;
        if !rest.starts_with("</") {
            outside.push(in_scope.len());
        }
        for name in &declared {
            if in_scope.len() <= limits::NAMESPACES && !in_scope.contains(name) {
                in_scope.push(name);
            }
        }
        copied += if declared.is_empty() { 0 } else { in_scope.len() };
        let place = || Location::new(source, Span::new(start, start + 1));
        if in_scope.len() > limits::NAMESPACES {
            return Err(limits::exceeded("namespaces in scope", limits::NAMESPACES).at(place()));
        } else if copied > limits::STEPS {
            return Err(limits::exceeded("inherited namespaces", limits::STEPS).at(place()));
        }
        if rest.starts_with("</") || rest[..length].ends_with('/') {
            in_scope.truncate(outside.pop().unwrap_or_default());
        }
    }
    Ok(())
}

/// How long the tag at the start of `text` is without its `>`, and its `xmlns` attributes' names.
fn tag(text: &str) -> (usize, Vec<&str>) {
    let (mut at, mut declared) = (0, Vec::new());
    while let Some(offset) = memchr::memchr3(b'>', b'"', b'\'', &text.as_bytes()[at..]) {
        let (before, sign) = (&text[at..at + offset], text.as_bytes()[at + offset]);
        at += offset;
        if sign == b'>' {
            return (at, declared);
        }
        let name = before.split(['=', ' ', '\t', '\n', '\r']).rfind(|word| !word.is_empty());
        declared.extend(name.filter(|name| name.split(':').next() == Some("xmlns")));
        let Some(length) = memchr::memchr(sign, &text.as_bytes()[at + 1..]) else { break };
        at += length + 2;
    }
    (text.len(), declared)
}
