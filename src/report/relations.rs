//! What rules can be written with: the relations of the rule files, and the functions.

use std::io::{self, Write};

use itertools::Itertools;
use serde::Serialize;
use serde_json::json;

use super::escape::printable;
use super::json::line;
use super::model::Run;
use super::terminal::Screen;
use super::text::{BOLD, custom_rules, paragraph};
use crate::datalog::{Program, RelationId};
use crate::ruleset::functions;

/// A relation or a function.
#[derive(Serialize)]
pub(crate) struct Entry<'a> {
    name: &'a str,
    columns: Vec<Column<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    result: Option<&'a str>,
    meaning: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
    /// The names of the rules that derive it.
    #[serde(skip_serializing_if = "Option::is_none")]
    rules: Option<Vec<&'a str>>,
}

#[derive(Serialize)]
struct Column<'a> {
    name: &'a str,
    r#type: &'a str,
}

impl<'a> Entry<'a> {
    pub fn relation(program: &'a Program, id: RelationId) -> Self {
        let relation = program.relation(id);
        let columns = relation.columns.iter().zip(program.column_types(id));
        let rules = program.rules().filter(|(_, rule)| rule.heads().contains(&id));
        Self {
            name: &relation.name,
            columns: columns
                .map(|(column, r#type)| Column { name: &column.name, r#type })
                .collect(),
            result: None,
            meaning: relation.meaning.clone(),
            file: Some(relation.location.source().name()),
            rules: Some(rules.map(|(_, rule)| rule.name.as_str()).unique().collect()),
        }
    }

    pub fn functions() -> Vec<Self> {
        let column = |&(name, r#type)| Column { name, r#type };
        let entries = functions().map(|function| Self {
            name: function.name,
            columns: function.parameters.iter().map(column).collect(),
            result: Some(function.result),
            meaning: function.meaning.iter().map(|line| line.trim()).join(" "),
            file: None,
            rules: None,
        });
        entries.collect()
    }
}

/// The entries file by file.
pub(crate) fn text(
    out: &mut impl Write,
    screen: Screen,
    run: &Run,
    entries: &[Entry<'_>],
) -> io::Result<()> {
    let bold = screen.style(BOLD);
    for (number, group) in entries.chunk_by(|a, b| a.file == b.file).enumerate() {
        let title = printable(group[0].file.unwrap_or("functions"));
        writeln!(out, "{}{title}", if number == 0 { "" } else { "\n" })?;
        for Entry { name, columns, result, meaning, rules, .. } in group {
            let columns =
                columns.iter().map(|column| format!("{}: {}", column.name, column.r#type));
            let result = result.map(|result| format!(" -> {result}")).unwrap_or_default();
            writeln!(out, "  {bold}{name}{bold:#}({}){result}", columns.format(", "))?;
            paragraph(out, screen, 6, meaning)?;
            if let Some(rules) = rules.as_ref().filter(|rules| !rules.is_empty()) {
                paragraph(out, screen, 6, &format!("Rules: {}.", rules.join(", ")))?;
            }
        }
    }
    custom_rules(out, run)
}

pub(crate) fn json(
    out: &mut impl Write,
    run: &Run,
    key: &str,
    entries: &[Entry<'_>],
) -> io::Result<()> {
    line(out, &json!({ key: entries, "custom_rules": run.custom_rules }))
}
