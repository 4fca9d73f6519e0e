//! Short ways to ask xindep.

use itertools::Itertools;
use xindep::{Analyzer, Expression, Outcome, Policy, Schema, Verdict};

pub const POLICIES: [Policy; 3] = [Policy::Graph, Policy::Dag, Policy::Chains];

/// An analyzer for a DTD written as in the paper: `a <- (b, c)*; b, c <- S`. The first tag is the
/// root, and a tag without a rule is empty.
pub fn schema(rules: &str) -> Analyzer {
    let words =
        rules.split(|c: char| !c.is_alphanumeric()).filter(|word| !["", "S"].contains(word));
    let tags = words.unique().collect_vec();
    let rules = rules.split(';').map(|rule| rule.split_once("<-").unwrap()).collect_vec();
    let declarations = tags.iter().map(|&tag| {
        let rule = rules.iter().find(|(left, _)| left.split(',').any(|name| name.trim() == tag));
        match rule.map(|(_, content)| content.trim()) {
            None => format!("<!ELEMENT {tag} EMPTY>"),
            Some("S") => format!("<!ELEMENT {tag} (#PCDATA)>"),
            Some(content) => format!("<!ELEMENT {tag} ({content})>"),
        }
    });
    analyzer(tags[0], &declarations.collect::<String>())
}

pub fn analyzer(root: &str, schema: &str) -> Analyzer {
    Analyzer::new(Schema::options().root(root).parse(schema).unwrap())
}

pub fn parse(text: impl ToString) -> Expression {
    let text = text.to_string();
    Expression::named(&text, &text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

pub trait Ask {
    fn under(&self, policy: Policy) -> Analyzer;
    fn outcome(&self, query: &str, update: &str) -> Outcome;
    /// The verdict that all three policies give.
    fn verdict(&self, query: &str, update: &str) -> Verdict;
    /// The chains of one class, shortest first. There must be few.
    fn listed(&self, expression: &str, class: &str) -> Vec<String>;
    fn k(&self, expression: &str) -> u32;
}

impl Ask for Analyzer {
    fn under(&self, policy: Policy) -> Analyzer {
        self.clone().with_policy(policy)
    }

    fn outcome(&self, query: &str, update: &str) -> Outcome {
        self.check(&parse(query), &parse(update)).unwrap()
    }

    #[track_caller]
    fn verdict(&self, query: &str, update: &str) -> Verdict {
        let verdicts = POLICIES.map(|policy| self.under(policy).outcome(query, update).verdict);
        assert!(verdicts.iter().all_equal(), "{query} against {update}: {verdicts:?}");
        verdicts[0]
    }

    #[track_caller]
    fn listed(&self, expression: &str, class: &str) -> Vec<String> {
        let groups = self.chains(&parse(expression), 1000).unwrap().groups;
        let Some(group) = groups.iter().find(|group| group.class == class) else { return vec![] };
        assert!(!group.more, "{expression} has too many {class} chains to list");
        group.chains.iter().map(ToString::to_string).collect()
    }

    fn k(&self, expression: &str) -> u32 {
        self.chains(&parse(expression), 0).unwrap().k.unwrap()
    }
}
