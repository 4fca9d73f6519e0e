//! Proofs as lists of steps, for programs. `docs/workbench.md` describes the fields.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::answer::{Why, sides};
use crate::datalog::Rule;
use crate::explain::Verdict;
use crate::report::json::{PlacedSide, line};
use crate::report::model::Run;
use crate::report::places::Places;
use crate::workbench::{Claim, Explanation, Ground, Parting, Proof};

pub(crate) fn json(out: &mut impl Write, run: &Run, why: &Why<'_>) -> io::Result<()> {
    let mut report = match why {
        Why::Conflict(found) => {
            json!({ "verdict": Verdict::MayConflict.to_string(), "proof": proof(found) })
        }
        Why::Apart(outcome, partings) => json!({
            "verdict": outcome.verdict.to_string(),
            "message": outcome.reason.as_ref().map(ToString::to_string),
            "partings": partings.iter().map(parting).collect::<Value>(),
        }),
        Why::Fact(Explanation::Holds { proof: found, matches }) => {
            json!({ "matches": matches, "proof": proof(found) })
        }
        Why::Fact(Explanation::Missing { nearest, rules }) => {
            let rules: Value =
                rules.iter().map(|found| rule(found, &mut Places::default())).collect();
            json!({ "matches": 0, "nearest": nearest, "rules": rules })
        }
    };
    report["custom_rules"] = json!(run.custom_rules);
    line(out, &report)
}

fn parting(parting: &Parting) -> Value {
    let mut fields = json!({ "common": parting.common.to_string() });
    for (part, side) in sides(parting) {
        fields[part] = json!(PlacedSide(side, Places::default().of(side.location)));
    }
    fields
}

fn proof<'a>(Proof(claims): &Proof<'a>) -> Value {
    let mut places = Places::default();
    let step = |Claim { relation, values, ground, premises, .. }: &Claim<'a>| {
        let (kind, detail) = match *ground {
            Ground::Rule(used) => ("rule", Some(("rule", rule(used, &mut places)))),
            Ground::Source(place) => ("source", Some(("place", json!(places.of(place))))),
            Ground::Schema => ("schema", None),
            Ground::Given => ("given", None),
            Ground::Absent => ("absent", None),
            Ground::Aggregate(ref result) => ("aggregate", Some(("result", json!(result)))),
        };
        let mut step =
            json!({ "relation": relation, "values": values, "kind": kind, "premises": premises });
        detail.into_iter().for_each(|(key, value)| step[key] = value);
        step
    };
    claims.iter().map(step).collect()
}

fn rule<'a>(rule: &'a Rule, places: &mut Places<'a>) -> Value {
    json!({ "name": rule.name, "intent": rule.intent, "place": places.of(&rule.location) })
}
