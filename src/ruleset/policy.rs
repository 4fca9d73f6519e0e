//! A policy's rule file, asked for the context of each child as the other rules reach it.
//!
//! The chains of a schema are far too many to list beforehand, so each is made on demand.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::files::RuleFiles;
use super::vocabulary::{Meaning, vocabulary};
use crate::datalog::{Facts, Program, RelationId, Responder};
use crate::domain::{Bound, Column, ContextPolicy, Type, Universe};
use crate::source::{Error, Result, Source};

/// What a policy is given, and what it derives.
const RELATIONS: [(&str, &[&str]); 5] = [
    ("asked", &["Context", "Type"]),
    ("bound", &["Count"]),
    ("element_types", &["Count"]),
    ("child", &["Type", "Type", "Rank", "Rank"]),
    ("context_below", &["Context", "Type", "Context"]),
];

/// The rule file of a policy, which is checked when it is first needed. Cloning it is cheap.
#[derive(Clone, Debug)]
pub(crate) struct PolicyRules(Arc<(Arc<Source>, OnceLock<Result<Checked>>)>);

#[derive(Debug)]
struct Checked {
    program: Arc<Program>,
    /// In the order of [`RELATIONS`].
    relations: Vec<RelationId>,
    needs_k: bool,
}

impl PolicyRules {
    pub fn new(source: Arc<Source>) -> Self {
        Self(Arc::new((source, OnceLock::new())))
    }

    /// That of `rules/policies/{name}.rs`.
    pub fn built_in(name: &str) -> Option<Self> {
        RuleFiles::built_in("policies").get(&format!("{name}.rs")).cloned().map(Self::new)
    }

    /// Whether it reads `bound`, or why it is no policy.
    pub fn needs_k(&self) -> Result<bool> {
        Ok(self.checked()?.needs_k)
    }

    pub fn start(&self) -> Box<dyn ContextPolicy> {
        Box::new(Asking { rules: self.clone(), run: None, answers: FxHashMap::default() })
    }

    fn checked(&self) -> Result<&Checked> {
        let (source, checked) = &*self.0;
        checked.get_or_init(|| check(source)).as_ref().map_err(Error::clone)
    }
}

fn check(source: &Arc<Source>) -> Result<Checked> {
    let mut program = Program::new(vocabulary()?);
    let relations = RELATIONS.iter().map(|(name, types)| program.import(name, types, source));
    let relations: Vec<RelationId> = relations.try_collect()?;
    let program = program.with_files(std::slice::from_ref(source))?;
    let rules = || program.rules().map(|(_, rule)| rule);
    if !rules().any(|rule| rule.heads().contains(&relations[4])) {
        return Err(Error::new(format!("{} derives no `context_below`", source.name()))
            .with_help("`xindep rules export DIR policies` writes the built-in policies"));
    }
    let needs_k = rules().any(|rule| rule.reads().any(|read| relations[1..3].contains(&read)));
    Ok(Checked { program: Arc::new(program), relations, needs_k })
}

/// The answers of a policy under one bound.
struct Asking {
    rules: PolicyRules,
    run: Option<(Bound, Responder)>,
    answers: FxHashMap<(u32, Type), Option<u32>>,
}

impl ContextPolicy for Asking {
    fn below(&mut self, context: u32, node: Type, universe: &mut Universe) -> Option<u32> {
        // A chain that is left out by mistake must not be taken for a proof.
        self.answer(context, node, universe).unwrap_or_else(|_| {
            universe.fuel = 0;
            None
        })
    }

    fn anew(&self) -> Box<dyn ContextPolicy> {
        self.rules.start()
    }
}

impl Asking {
    fn answer(&mut self, context: u32, node: Type, universe: &mut Universe) -> Result<Option<u32>> {
        let (Checked { program, relations, needs_k }, bound) =
            (self.rules.checked()?, universe.bound);
        // What an update adds to the schema is found before there is a k.
        if *needs_k && bound == Bound::None {
            return Ok(Some(0));
        }
        let responder = match &mut self.run {
            Some((known, responder)) if *known == bound => responder,
            run => {
                self.answers.clear();
                &mut run.insert((bound, respond(program, relations, universe)?)).1
            }
        };
        if let Some(&known) = self.answers.get(&(context, node)) {
            return Ok(known);
        }
        let question = [context.word(), node.word()];
        let mut meaning = Meaning { vocabulary: program.vocabulary(), universe, labels: None };
        let rows = responder.ask(&question, &mut meaning)?.rows(relations[4]);
        // Any context will do for a child that has several, if it is always the same.
        let answer =
            rows.filter(|row| row[..2] == question).map(|row| u32::from_word(row[2])).next();
        self.answers.insert((context, node), answer);
        Ok(answer)
    }
}

fn respond(
    program: &Arc<Program>,
    relations: &[RelationId],
    universe: &mut Universe,
) -> Result<Responder> {
    let mut facts = Facts::new(program);
    if let Bound::At { k, types } = universe.bound {
        facts.insert(relations[1], &[k.word()])?;
        facts.insert(relations[2], &[types.word()])?;
    }
    if program.rules().any(|(_, rule)| rule.reads().contains(&relations[3])) {
        for &(parent, child, first, last) in &universe.schema.children {
            facts
                .insert(relations[3], &[parent.word(), child.word(), first.word(), last.word()])?;
        }
    }
    let mut meaning = Meaning { vocabulary: program.vocabulary(), universe, labels: None };
    Responder::new(facts, relations[0], &mut meaning)
}
