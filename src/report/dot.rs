//! A graph of chains, for Graphviz.

use std::io::{self, Write};

use itertools::Itertools;

use super::escape::printable;
use super::model::Run;
use crate::workbench::Drawing;

pub(crate) fn chains(out: &mut impl Write, run: &Run, drawing: &Drawing) -> io::Result<()> {
    writeln!(out, "digraph chains {{")?;
    if let Some(notice) = run.custom_rules_notice() {
        writeln!(out, "  label=\"{}\";", escaped(&notice))?;
    }
    writeln!(out, "  node [shape=plaintext, fontname=\"sans-serif\"];")?;
    for (number, node) in drawing.nodes.iter().enumerate() {
        write!(out, "  n{number} [label=\"{}", escaped(&node.label))?;
        if node.classes.is_empty() {
            writeln!(out, "\"];")?;
        } else {
            let classes = node.classes.iter().format(", ");
            writeln!(out, "\\n({classes})\", shape=box, style=rounded];")?;
        }
    }
    for (parent, child) in &drawing.edges {
        writeln!(out, "  n{parent} -> n{child};")?;
    }
    writeln!(out, "}}")
}

/// In a label, Graphviz expands both backslashes and entities.
fn escaped(text: &str) -> String {
    printable(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_label_stays_text() {
        assert_eq!(super::escaped("a\"]; \\N &lt;\n"), r#"a\"]; \\N &amp;lt;␊"#);
    }
}
