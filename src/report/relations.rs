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
use crate::workbench::{is_public_function, is_public_relation, what_it_decides};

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
    /// Whether it is meant for users' rules.
    pub public: bool,
    /// What a function decides, and why no rule does.
    #[serde(skip_serializing_if = "Option::is_none")]
    decides: Option<&'a str>,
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
            // A user's own relations come from files, and the built-in ones from none.
            public: is_public_relation(&relation.name)
                || relation.location.source().path().is_some(),
            decides: None,
        }
    }

    pub fn function(
        name: &'a str,
        parameters: &[(&'a str, &'a str)],
        result: &'a str,
        meaning: &[&str],
    ) -> Self {
        Self {
            name,
            columns: parameters.iter().map(|&(name, r#type)| Column { name, r#type }).collect(),
            result: Some(result),
            meaning: meaning.iter().map(|line| line.trim()).join(" "),
            file: None,
            rules: None,
            public: is_public_function(name),
            decides: what_it_decides(name),
        }
    }
}

/// The entries file by file. A heading marks those that are not meant for users' rules.
pub(crate) fn text(
    out: &mut impl Write,
    screen: Screen,
    run: &Run,
    entries: &[Entry<'_>],
) -> io::Result<()> {
    let bold = screen.style(BOLD);
    for (number, group) in
        entries.chunk_by(|a, b| (a.file, a.public) == (b.file, b.public)).enumerate()
    {
        let title = printable(group[0].file.unwrap_or("functions"));
        let mark = if group[0].public { "" } else { " (internal)" };
        writeln!(out, "{}{title}{mark}", if number == 0 { "" } else { "\n" })?;
        for Entry { name, columns, result, meaning, rules, decides, .. } in group {
            let columns =
                columns.iter().map(|column| format!("{}: {}", column.name, column.r#type));
            let result = result.map(|result| format!(" -> {result}")).unwrap_or_default();
            writeln!(out, "  {bold}{name}{bold:#}({}){result}", columns.format(", "))?;
            paragraph(out, screen, 6, meaning)?;
            if let Some(decides) = decides {
                paragraph(out, screen, 6, &format!("It decides: {decides}"))?;
            }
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
