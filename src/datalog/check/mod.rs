//! Checks rule text, and adds it to a program.

mod expr;
mod hints;
mod question;
mod replace;
mod rule;
mod strata;

use std::sync::Arc;

use itertools::Itertools;

use super::errors::{counted, error_at, unknown};
use super::host::Host;
use super::program::{Column, Pattern, Program, Relation, RelationId};
use super::syntax::{self, File, Mode, ast};
use crate::source::{Location, Result, Source, Span};
pub(crate) use question::Question;
use rule::Checker;

/// A relation has no more columns, so that a set of them fits a word.
const MAX_COLUMNS: usize = 32;

impl Program {
    /// This program and more files, which may use each other's relations in any order.
    pub(crate) fn with_files(&self, sources: &[Arc<Source>]) -> Result<Self> {
        self.extended(sources, Mode::File)
    }

    /// This program and rules whose last `;` is optional, and whose heads need no declaration.
    pub(crate) fn with_ad_hoc(&self, source: &Arc<Source>) -> Result<Self> {
        self.extended(std::slice::from_ref(source), Mode::AdHoc)
    }

    /// Declares a relation of the host's, for files that use it without a declaration.
    pub(crate) fn import(
        &mut self,
        name: &str,
        types: &[&str],
        user: &Arc<Source>,
    ) -> Result<RelationId> {
        let span = Span::new(0, 0);
        let column = |&text: &&str| {
            let of = Checker::new(self, user).type_named(ast::Name { text, span })?;
            Ok(Column { name: text.to_lowercase(), of })
        };
        self.add_relation(Relation {
            name: name.to_owned(),
            meaning: String::new(),
            columns: types.iter().map(column).collect::<Result<_>>()?,
            location: Location::new(user, span),
        })?;
        self.relation_named(name)
    }

    /// Reads one atom whose arguments are constants or `_`.
    pub(crate) fn pattern(&self, source: &Arc<Source>, host: &mut dyn Host) -> Result<Pattern> {
        let atom = syntax::parse_atom(source)?;
        let checker = Checker::new(self, source);
        let (relation, columns) = checker.relation(&atom)?;
        let value = |(argument, column): (&ast::Expr, &Column)| match argument.form {
            ast::Form::Wildcard => Ok(None),
            _ => checker.constant(argument, Some(column.of))?.0.word(host).map(Some),
        };
        Ok(Pattern {
            relation,
            values: atom.arguments.iter().zip(columns).map(value).try_collect()?,
        })
    }

    fn extended(&self, sources: &[Arc<Source>], mode: Mode) -> Result<Self> {
        let files: Vec<File> =
            sources.iter().map(|source| syntax::parse(source, mode)).try_collect()?;
        self.with_parsed(&files, mode)
    }

    fn with_parsed(&self, files: &[File], mode: Mode) -> Result<Self> {
        let mut program = self.clone();
        let mut rules = Vec::new();
        for file in files {
            for item in &file.items {
                match item {
                    ast::Item::Relation(relation) => program.declare(file, relation)?,
                    ast::Item::Rule(rule) => rules.push((file, rule)),
                }
            }
        }
        match mode {
            Mode::AdHoc => program.infer_heads(rules.clone())?,
            Mode::File => replace::drop_replaced(files, &mut rules)?,
        }
        for (file, rule) in rules {
            let rule = Checker::new(&program, file.source).rule(file, rule)?;
            program.rules.push(Arc::new(rule));
        }
        program.strata = strata::stratify(&program)?;
        Ok(program)
    }

    fn declare(&mut self, file: &File, declared: &ast::Relation) -> Result<()> {
        let ast::Relation { name, columns: types, span } = declared;
        let names = match file.comments.column_names(*span) {
            Some(names) if names.len() == types.len() => Some(names),
            // One word is as likely a remark as a list.
            Some(names) if names.len() > 1 => {
                let (has, named) = (counted(types.len(), "column"), names.len());
                let message = format!("`{}` has {has}, but its comment names {named}", name.text);
                return Err(error_at(file.source, name.span, message));
            }
            _ => None,
        };
        let column = |(index, written): (usize, &ast::Name)| {
            let of = Checker::new(self, file.source).type_named(*written)?;
            let name = names
                .as_ref()
                .map_or_else(|| written.text.to_lowercase(), |names| names[index].to_owned());
            Ok(Column { name, of })
        };
        let columns = types.iter().enumerate().map(column).collect::<Result<_>>()?;
        self.add_relation(Relation {
            name: name.text.to_owned(),
            meaning: file.comments.meaning(*span),
            columns,
            location: Location::new(file.source, *span),
        })
    }

    fn add_relation(&mut self, relation: Relation) -> Result<()> {
        let Relation { name, location, .. } = &relation;
        let error = |message| error_at(location.source(), location.span(), message);
        if relation.columns.len() > MAX_COLUMNS {
            return Err(error(format!("`{name}` has more than {MAX_COLUMNS} columns")));
        }
        let Some(first) = self.names.get(name).map(|&id| self.relation(id)) else {
            self.names.insert(name.clone(), RelationId(self.relations.len()));
            self.relations.push(relation);
            return Ok(());
        };
        let types = |relation: &Relation| {
            relation.columns.iter().map(|column| self.vocabulary.type_name(column.of)).join(", ")
        };
        if types(first) == types(&relation) {
            return Ok(());
        }
        Err(error(format!("`{name}` is declared again with other columns")).with_help(format!(
            "it is `{name}({})` at {}",
            types(first),
            first.location
        )))
    }

    /// Declares each undeclared head, from a rule whose body's relations are all known by then.
    fn infer_heads(&mut self, mut rules: Vec<(&File, &ast::Rule)>) -> Result<()> {
        loop {
            let is_known = |atom: &ast::Atom| self.names.contains_key(atom.name.text);
            rules.retain(|(_, rule)| !rule.heads.iter().all(is_known));
            let ready = rules
                .iter()
                .find(|(_, rule)| rule.body.iter().filter_map(ast::Goal::atom).all(is_known));
            let Some((file, rule)) = ready else { return self.explain_uninferred(&rules) };
            for relation in Checker::new(self, file.source).undeclared_heads(rule)? {
                if !self.names.contains_key(&relation.name) {
                    self.add_relation(relation)?;
                }
            }
        }
    }

    /// Rules that are left over read a relation that is misspelt, or that only recursion defines.
    fn explain_uninferred(&self, rules: &[(&File, &ast::Rule)]) -> Result<()> {
        let heads =
            rules.iter().flat_map(|(_, rule)| &rule.heads).map(|head| head.name.text).collect_vec();
        let missing = rules
            .iter()
            .flat_map(|(file, rule)| {
                rule.body.iter().filter_map(|goal| Some((file.source, goal.atom()?.name)))
            })
            .filter(|(_, name)| !self.names.contains_key(name.text))
            .min_by_key(|(_, name)| heads.contains(&name.text));
        let Some((source, ast::Name { text, span })) = missing else { return Ok(()) };
        if heads.contains(&text) {
            return Err(error_at(source, span, format!("cannot infer the columns of `{text}`"))
                .with_help("declare it, or give it a rule that is not recursive"));
        }
        let known = self.names.keys().map(String::as_str).chain(heads);
        Err(unknown("relation", text, known).at(Location::new(source, span)))
    }
}
