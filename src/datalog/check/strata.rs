//! Orders rules so that a relation is complete before it is negated or aggregated.

use std::collections::{BTreeMap, VecDeque};

use itertools::Itertools;

use crate::datalog::program::{Atom, Goal, Program, RelationId, RuleId, Stratum};
use crate::source::{Error, Result};

pub(super) fn stratify(program: &Program) -> Result<Vec<Stratum>> {
    let graph = Graph::new(program);
    let component = graph.components();
    let mut groups: BTreeMap<usize, Vec<RuleId>> = BTreeMap::new();
    for (id, _) in program.rules() {
        groups.entry(component[graph.node(id)]).or_default().push(id);
    }
    let stratum = |(own, rules): (usize, Vec<RuleId>)| {
        let mut recursive: BTreeMap<RelationId, Vec<_>> = BTreeMap::new();
        for &id in &rules {
            for (place, goal) in program.rule(id).body.iter().enumerate() {
                match (goal, goal.atom().filter(|atom| component[atom.relation.0] == own)) {
                    (_, None) => {}
                    (Goal::Atom(_), Some(atom)) => {
                        recursive.entry(atom.relation).or_default().push((id, place))
                    }
                    (Goal::Not(_), Some(atom)) => return Err(graph.cycle("negation", id, atom)),
                    (_, Some(atom)) => return Err(graph.cycle("aggregation", id, atom)),
                }
            }
        }
        Ok(Stratum { rules, recursive: recursive.into_iter().collect() })
    };
    groups.into_iter().map(stratum).collect()
}

/// How rows flow. The nodes are the relations, and then the rules.
struct Graph<'a> {
    program: &'a Program,
    feeds: Vec<Vec<usize>>,
    needs: Vec<Vec<usize>>,
}

impl<'a> Graph<'a> {
    fn new(program: &'a Program) -> Self {
        let edges = vec![Vec::new(); program.relations.len() + program.rules.len()];
        let mut graph = Self { program, feeds: edges.clone(), needs: edges };
        for (id, rule) in program.rules() {
            let node = graph.node(id);
            let reads = rule.reads().map(|read| (read.0, node));
            for (from, to) in reads.chain(rule.heads().map(|head| (node, head.0))) {
                graph.feeds[from].push(to);
                graph.needs[to].push(from);
            }
        }
        graph
    }

    fn node(&self, rule: RuleId) -> usize {
        self.program.relations.len() + rule.0
    }

    /// Each node's strongly connected component, numbered along the flow (Kosaraju's algorithm).
    fn components(&self) -> Vec<usize> {
        let mut component = vec![usize::MAX; self.feeds.len()];
        for (number, root) in self.post_order().into_iter().rev().enumerate() {
            let mut pending = vec![root];
            while let Some(node) = pending.pop() {
                if component[node] == usize::MAX {
                    component[node] = number;
                    pending.extend(&self.needs[node]);
                }
            }
        }
        component
    }

    fn post_order(&self) -> Vec<usize> {
        let mut is_seen = vec![false; self.feeds.len()];
        let mut order = Vec::new();
        let mut pending = (0..self.feeds.len()).map(|node| (node, false)).collect_vec();
        while let Some((node, is_finished)) = pending.pop() {
            if is_finished {
                order.push(node);
            } else if !std::mem::replace(&mut is_seen[node], true) {
                pending.push((node, true));
                pending.extend(self.feeds[node].iter().map(|&next| (next, false)));
            }
        }
        order
    }

    /// The error for a rule that feeds the very relation that it needs complete.
    fn cycle(&self, what: &str, rule: RuleId, atom: &Atom) -> Error {
        let start = self.node(rule);
        let mut reached_from = vec![None; self.feeds.len()];
        let mut queue = VecDeque::from([start]);
        while let Some(node) = queue.pop_front() {
            for &next in &self.feeds[node] {
                if next != start && reached_from[next].is_none() {
                    reached_from[next] = Some(node);
                    queue.push_back(next);
                }
            }
        }
        let name = &self.program.relation(atom.relation).name;
        let path = std::iter::successors(Some(atom.relation.0), |&node| reached_from[node])
            .filter_map(|node| self.program.relations.get(node))
            .map(|relation| &relation.name)
            .join(" <-- ");
        Error::new(format!("{what} through recursion: {path} <-- {name}"))
            .at(atom.location.clone())
            .with_help(format!(
                "`{name}` must be complete before this rule runs, but depends on it"
            ))
    }
}
