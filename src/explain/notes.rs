//! The warnings and notes that follow from what the rules derive about one subject.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::core::{Expr, Kind, Op, Test};
use crate::domain::{Realm, Subject, Type, Universe};
use crate::inference::{Policy, Session, Widening};
use crate::lower::Lowered;
use crate::schema::NameClass;
use crate::sorting::Ordered;
use crate::source::{Diagnostic, Error, nearest};
use crate::storage::Relations;

/// The most names that a hint lists.
const MOST_NAMES: usize = 6;
const UNMATCHED: &str = "no document that fits the schema has such a node here";

/// What a run says about one subject, whatever it is paired with.
#[derive(Clone, Default)]
pub(crate) struct Findings {
    pub warnings: Vec<Diagnostic>,
    /// Those of the warnings that are about steps from stored nodes.
    pub unmatched: Vec<Diagnostic>,
    pub leaves_schema: Option<Diagnostic>,
    pub widening: Arc<Widening>,
}

pub(crate) fn findings(
    session: &Session,
    subjects: &[Subject],
    derived: Option<&Relations>,
    universe: &Universe,
) -> FxHashMap<Subject, Findings> {
    let unmatched: FxHashSet<Expr> =
        derived.iter().flat_map(|derived| &derived.unmatched).map(|row| row.0).collect();
    let returns =
        derived.iter().filter(|_| !unmatched.is_empty()).flat_map(|derived| &derived.returns);
    let inhabited: FxHashSet<Expr> = returns.clone().map(|row| row.0).collect();
    // A step may well miss in a tree that the code has built itself, such as its options.
    let stored = returns.filter(|row| universe.parts(row.1).realm != Realm::Constructed);
    let stored: FxHashSet<Expr> = stored.map(|row| row.0).collect();
    let steps = derived.iter().flat_map(|derived| &derived.unmatched);
    let in_stores: FxHashSet<Expr> =
        steps.filter(|row| stored.contains(&row.1)).map(|row| row.0).collect();
    let of = |subject: Subject| {
        let lowered = &session.member(subject).lowered;
        let mut findings = Findings { warnings: lowered.warnings.clone(), ..Findings::default() };
        let Some(derived) = derived else {
            findings.warnings.push(over_budget(session).at(lowered.whole.clone()));
            return findings;
        };
        let assumed =
            derived.assumed.iter().filter(|row| row.0 == subject).map(|row| row.1).ordered();
        findings.warnings.extend(
            assumed
                .filter_map(|call| lowered.unknown_calls.get(&call))
                .map(|call| call.warning.clone())
                .dedup(),
        );
        findings
            .warnings
            .extend(unmatched_steps(session, lowered, &unmatched, &inhabited, universe));
        findings.unmatched = unmatched_steps(session, lowered, &in_stores, &inhabited, universe);
        let sites = derived.leaves_schema.iter().filter(|row| row.0 == subject).map(|row| row.1);
        findings.leaves_schema = sites.min().map(|site| {
            Diagnostic::new("after this update, a document may no longer fit the schema")
                .at(lowered.location(site))
                .with_help(
                    "this verdict holds, but later ones need a schema that allows what it adds",
                )
        });
        let (mut widening, outside) = (Widening::of(subject, derived), &session.settings.outside);
        // Documents of any shape have room for all that an engine lets an update add.
        if outside.dialect.meaning().is_database && !outside.has_schemas() {
            widening = widening.only_names();
        }
        findings.widening = Arc::new(widening);
        findings
    };
    subjects.iter().map(|&subject| (subject, of(subject))).collect()
}

pub(crate) fn over_budget(session: &Session) -> Diagnostic {
    let help = match session.settings.policy {
        Policy::Graph => "name the elements on the way, in the place of `*` and `//`",
        _ => "use --policy graph, which keeps far fewer states",
    };
    Diagnostic::new("there are more chains than the budget allows, so a conflict is assumed")
        .with_help(help)
}

pub(crate) fn too_many_to_list(session: &Session) -> Error {
    Diagnostic {
        message: "there are more chains than the budget allows".into(),
        ..over_budget(session)
    }
    .into()
}

/// A warning for each written step that matches nothing, at every call of its function.
fn unmatched_steps(
    session: &Session,
    lowered: &Lowered,
    unmatched: &FxHashSet<Expr>,
    inhabited: &FxHashSet<Expr>,
    universe: &Universe,
) -> Vec<Diagnostic> {
    let steps = &lowered.written_steps;
    let dead = steps
        .iter()
        .filter(|(step, _)| unmatched.contains(step) && lowered.exprs.binary_search(step).is_ok());
    dead.unique_by(|(_, place)| (place.source().name(), place.span()))
        .filter(|(_, place)| {
            !steps.iter().any(|(other, at)| {
                inhabited.contains(other) && at.span() == place.span() && at == place
            })
        })
        .filter_map(|(step, place)| {
            let Op::Step { test, .. } = session.core.node(*step).op else { return None };
            let warning = Diagnostic::new(UNMATCHED);
            Some(Diagnostic { help: hint(test, universe), ..warning.at(place.clone()) })
        })
        .collect()
}

/// The nearest name, the missing namespace, or where the name may stand instead.
fn hint(test: Test, universe: &Universe) -> Option<String> {
    let (kinds, name) = universe.symbols.test_parts(test);
    let local = universe.symbols.pattern(name).local.as_deref()?;
    let types = || {
        let all =
            universe.schema.types.iter().zip(0..).filter(|(known, _)| kinds.contains(known.kind));
        all.filter_map(|(known, index)| {
            Some((Type(index), known.names.as_ref().filter(|names| names.local().is_some())?))
        })
    };
    let namesakes: Vec<(Type, &NameClass)> =
        types().filter(|(_, names)| names.local() == Some(local)).collect();
    let matching: Vec<Type> = namesakes
        .iter()
        .map(|row| row.0)
        .filter(|&node| universe.may_be_named(node, name))
        .collect();
    match namesakes.first() {
        None => nearest(local, types().filter_map(|(_, names)| names.local()))
            .map(|other| format!("did you mean {other}?")),
        Some((_, NameClass::Exact(name))) if matching.is_empty() => Some(match &*name.namespace {
            "" => format!("the schema's {local} is in no namespace: write Q{{}}{local}"),
            uri if kinds.contains(Kind::Element) => {
                format!(
                    "the schema's {local} is in a namespace: declare default element namespace \"{uri}\";"
                )
            }
            uri => format!("the schema's @{local} is in a namespace: write @Q{{{uri}}}{local}"),
        }),
        Some(_) => {
            let rows = universe.schema.children.iter().filter(|row| matching.contains(&row.1));
            let parents: Vec<_> = rows
                .filter_map(|row| Some(&universe.fixed(row.0)?.label))
                .ordered()
                .dedup()
                .collect();
            let more = if parents.len() > MOST_NAMES { ", …" } else { "" };
            Some(format!(
                "{local} may stand in {}{more}",
                parents.iter().take(MOST_NAMES).join(", ")
            ))
        }
    }
}
