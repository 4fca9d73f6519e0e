//! The lowered expressions of one batch, and single runs of the rules on them.

use std::sync::Arc;

use itertools::Itertools;

use super::encode;
use super::settings::Settings;
use super::stages::Stage;
use super::widening::Widening;
use crate::core::{Core, Side};
use crate::dialect::Dialect;
use crate::domain::{Subject, Type, Universe};
use crate::lower::{self, Category, Lowered, Memo, Outlines, Purpose, Target};
use crate::ruleset::run_completed;
use crate::source::{Error, Result};
use crate::storage::Relations;
use crate::syntax::Expression;

/// What an expression is analysed as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    Query,
    Update,
    /// An update, for what it reads.
    Reader,
    /// Whichever it is, on its own.
    Alone,
}

pub(crate) struct Member {
    pub lowered: Lowered,
    pub is_query: bool,
    pub is_update: bool,
    /// How its own writes widen the schema for its later parts.
    pub own_widening: Widening,
}

pub(crate) struct Session {
    pub settings: Settings,
    pub core: Core,
    /// The members, from the subject with the number `first`.
    members: Vec<Member>,
    first: u32,
    memo: Memo,
}

impl Session {
    pub fn new(settings: &Settings) -> (Self, Universe) {
        let session = Self {
            settings: settings.clone(),
            core: Core::default(),
            members: Vec::new(),
            memo: Memo::default(),
            first: 0,
        };
        let mut universe = Universe::new(Arc::clone(settings.types()));
        universe.policy = settings.context_policy();
        (session, universe)
    }

    /// A session for more expressions, whose ids differ from those of this one.
    pub fn sequel(&self) -> Self {
        let first = self.first + self.members.len() as u32;
        Self {
            settings: self.settings.clone(),
            core: self.core.sequel(),
            members: Vec::new(),
            memo: Memo::default(),
            first,
        }
    }

    pub fn member(&self, subject: Subject) -> &Member {
        &self.members[(subject.0 - self.first) as usize]
    }

    pub fn add(
        &mut self,
        expression: &Expression,
        part: Part,
        universe: &mut Universe,
    ) -> Result<Subject> {
        let wrong = |message: &str, help: &str| {
            Err(Error::new(message).at(expression.location()).with_help(help))
        };
        if expression.is_library() && part != Part::Alone {
            return wrong(
                "a library module is no query or update",
                "name one of its functions, as FILE#name",
            );
        }
        let (written_in, dialect) = (expression.dialect(), self.settings.outside.dialect);
        if written_in != dialect && written_in != Dialect::default() {
            let message =
                format!("this is in the dialect {written_in}, but the rest is in {dialect}");
            return wrong(&message, "give them one dialect, with --dialect");
        }
        let (side, purpose) = match part {
            Part::Query => (Side::After, Purpose::Result),
            Part::Reader => (Side::After, Purpose::Writes),
            Part::Update if dialect.meaning().writes_at_once => (Side::After, Purpose::Writes),
            Part::Update => (Side::Before, Purpose::Writes),
            Part::Alone => (Side::Before, Purpose::Alone),
        };
        let mut lowered = self.lower(expression, (side, purpose), false, universe)?;
        let mut own_widening = Widening::default();
        if lowered.sees_own_writes {
            let renames = lowered.renames;
            if renames || side == Side::Before {
                lowered = self.lower(expression, (Side::After, purpose), renames, universe)?;
            }
            // Documents of any shape have room for all that it adds.
            if self.settings.outside.has_schemas() && purpose == Purpose::Writes {
                (lowered, own_widening) = self.settle(lowered, universe)?;
            } else if self.settings.outside.has_schemas() {
                let writes =
                    self.lower(expression, (Side::After, Purpose::Writes), renames, universe)?;
                own_widening = self.settle(writes, universe)?.1;
            }
        }
        let (is_query, is_update) = match (part, lowered.category) {
            (Part::Query, Category::Update) => {
                return wrong(
                    "this is an update, but was given as the query",
                    "the query comes first",
                );
            }
            (Part::Update | Part::Reader, Category::Query) => {
                return wrong(
                    "this is a query, but was given as an update",
                    "an update has insert, delete, replace, rename or fn:put",
                );
            }
            (Part::Update, _) | (Part::Alone, Category::Update) => (false, true),
            (Part::Query | Part::Alone, _) => (true, false),
            (Part::Reader, _) => (true, true),
        };
        Ok(self.push(Member { lowered, is_query, is_update, own_widening }))
    }

    fn push(&mut self, member: Member) -> Subject {
        self.members.push(member);
        Subject(self.first + self.members.len() as u32 - 1)
    }

    /// The outlines of `expression` as a query, if it is a large one. They hold in any session.
    pub fn outlines(
        &mut self,
        expression: &Expression,
        universe: &mut Universe,
    ) -> Option<Outlines> {
        lower::outlines(expression, self.target((Side::After, Purpose::Result), false, universe))
    }

    /// Spares `expression`, which is added next, the lowering that gave these `outlines`.
    pub fn expect(&mut self, expression: &Expression, outlines: Outlines) {
        self.memo.expect(expression, outlines);
    }

    fn lower(
        &mut self,
        expression: &Expression,
        role: (Side, Purpose),
        names_may_change: bool,
        universe: &mut Universe,
    ) -> Result<Lowered> {
        lower::lower(expression, self.target(role, names_may_change, universe))
    }

    fn target<'a>(
        &'a mut self,
        (side, purpose): (Side, Purpose),
        names_may_change: bool,
        universe: &'a mut Universe,
    ) -> Target<'a> {
        let (core, symbols, spread) =
            (&mut self.core, &mut universe.symbols, universe.schema.spread);
        let outside = &self.settings.outside;
        let most_expressions = usize::try_from(self.settings.budget / 1000).unwrap_or(usize::MAX);
        let memo = &mut self.memo;
        Target {
            core,
            symbols,
            keys: &mut universe.keys,
            outside,
            spread,
            side,
            purpose,
            names_may_change,
            most_expressions,
            memo,
        }
    }

    /// Infers `writes` over its own widening, until that grows no more.
    fn settle(&mut self, lowered: Lowered, universe: &mut Universe) -> Result<(Lowered, Widening)> {
        let (own_widening, mark) = (Widening::default(), universe.mark());
        let subject = self.push(Member { lowered, is_query: false, is_update: true, own_widening });
        let settled = loop {
            let facts = self.facts(&[subject], &Widening::default(), universe);
            let stages = [Stage::Returns, Stage::Changes];
            let Some(derived) = self.run(facts, &stages, self.edge_budget(), universe).transpose()
            else {
                break Err(Error::new("there are more chains than the budget allows")
                    .at(self.member(subject).lowered.whole.clone())
                    .with_help("--budget raises it"));
            };
            let own = &mut self.members[(subject.0 - self.first) as usize].own_widening;
            match derived.map(|derived| Widening::of(subject, &derived)) {
                Ok(wider) if wider != *own => *own = wider,
                settled => break settled,
            }
        };
        universe.forget_since(mark);
        let member = self.members.swap_remove(self.members.len() - 1);
        Ok((member.lowered, settled?))
    }

    /// The facts about the schema, as `widening` extends it, and about `subjects`.
    pub(crate) fn facts(
        &self,
        subjects: &[Subject],
        widening: &Widening,
        universe: &mut Universe,
    ) -> Relations {
        let mut facts = Relations::default();
        let fixed = (0..universe.schema.types.len() as u32).map(Type);
        facts.known_type = fixed
            .chain(widening.types().filter(|&node| universe.made(node).is_some()))
            .map(|node| (node,))
            .collect();
        facts.child.clone_from(&universe.schema.children);
        facts.element_only.clone_from(&universe.schema.element_only);
        widening.feed(&mut facts);
        let mut exprs = Vec::new();
        for &subject in subjects {
            let member = self.member(subject);
            let whole = (subject, member.lowered.body);
            facts.query.extend(member.is_query.then_some(whole));
            facts.update.extend(member.is_update.then_some(whole));
            encode::subject(subject, &member.lowered, &self.core, &mut facts);
            member.own_widening.feed_own_writes(universe, &mut facts);
            super::keys::encode(&member.lowered, member.is_query, &self.core, &mut facts);
            exprs.extend(&member.lowered.exprs);
        }
        for expr in exprs.into_iter().sorted_unstable().dedup() {
            encode::expression(expr, &self.core, universe, &mut facts);
        }
        facts
    }

    /// The stages that the chains of `subjects` take.
    pub(crate) fn stages(&self, subjects: &[Subject]) -> Vec<Stage> {
        let members = || subjects.iter().map(|&subject| self.member(subject));
        let is_needed = |stage: &Stage| match stage {
            Stage::Changes => members().any(|member| member.is_update),
            Stage::Observes => members().any(|member| member.is_query),
            _ => true,
        };
        Stage::ALL.iter().copied().filter(is_needed).collect()
    }

    /// How many edges one run may derive among the states of some queries, or some updates.
    pub(crate) fn edge_budget(&self) -> u64 {
        self.settings.budget
    }

    /// How many pairs of states one run may compare, which takes far less memory than an edge.
    pub(crate) fn comparison_budget(&self) -> u64 {
        self.edge_budget().saturating_mul(50)
    }

    /// The budget of a run that infers both sides and compares them.
    pub(crate) fn joint_budget(&self) -> u64 {
        self.edge_budget().saturating_mul(4)
    }

    /// Runs the rules: of the built-in ones only `stages`, but all of any others. There is no
    /// result if they use up `budget`.
    pub(crate) fn run(
        &self,
        mut facts: Relations,
        stages: &[Stage],
        budget: u64,
        universe: &mut Universe,
    ) -> Result<Option<Relations>> {
        universe.fuel = budget;
        match &self.settings.engine {
            Some(engine) => universe.enter(|| {
                run_completed(&self.settings.passes, &mut facts, &|facts| engine.run(facts))
            })?,
            None => universe.enter(|| stages.iter().for_each(|stage| stage.run(&mut facts))),
        }
        Ok((universe.fuel > 0).then_some(facts))
    }
}
