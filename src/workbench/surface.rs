//! Which relations and functions are meant for users' rules. All others work too, but are steps of
//! the built-in rules, and mean only what those need.

#[rustfmt::skip]
const RELATIONS: &[&str] = &[
    // The schema, and what is analysed.
    "known_type", "child", "query", "update", "pair",
    // The calls that rules can give a meaning, and the forms that they can give them.
    "unknown_call", "argument", "understood", "constant", "sequence", "step", "for_each", "alias",
    "guarded", "reads", "filter", "set_operation", "content", "snapshot", "receives", "function",
    "parameter", "call", "entry", "lookup", "delete", "insert", "replace", "replace_value", "rename",
    "put", "unknown_update",
    // What an axis rule is written with.
    "self_step", "child_step", "parent_step", "sibling_step", "climbs", "passes", "selects",
    "passes_on", "returns", "flows", "above",
    // The results.
    "observes", "changes", "changed_under", "leaves_schema", "depends", "affects", "meets", "overlap",
    "conflict", "multiplicity",
];

#[rustfmt::skip]
const FUNCTIONS: &[&str] = &[
    "type_of", "kind_of", "kind_of_type", "is_node", "is_constructed", "function_of", "side_of",
    "named", "name_in", "may_equal", "accepts", "elements", "attributes", "any_node", "of_kind",
    "child_state", "part_of", "atomic_value", "new_node", "at_most", "greater", "plus",
    // For policies.
    "followed_by", "last_types", "deeper", "length", "occurrences", "times",
];

const ONLY_PRECISION: &str = "Which states are split. That depends on how a state was interned, \
    which is no row, and changes only how precise a verdict is.";
const XDM: &str = "A fixed fact of the data model. As a relation, it would be one more join in a \
    rule that runs for every state.";
const ONLY_LISTS: &str = "The heading under which a chain is listed, which changes no verdict.";

/// The functions that do more than intern, look up and compare, each with the reason why.
const DECIDING: &[(&str, &str)] = &[
    (
        "child_state",
        "Whether the child remembers its parent, as the lowering chose from the size of the schema. \
         That changes only how precise a verdict is. The context and the cut-off are the policy's.",
    ),
    (
        "inserted_state",
        "That an inserted element below a wildcard may come into any namespace. The name is part of \
         the state, and released rule files call this without one.",
    ),
    (
        "with_name",
        "That only a wildcard's state keeps a name, so that equal sets of nodes are one state.",
    ),
    (
        "may_stand_for",
        "That a copy keeps its type, and a constructed node takes any type of its name. It compares \
         classes of names, which are no rows.",
    ),
    ("novel_type", "That new nodes of one kind and name share a type, which keeps widenings few."),
    ("may_be_root", XDM),
    ("copied_type", XDM),
    ("goes_down", XDM),
    ("is_merged", ONLY_PRECISION),
    ("merged_parent", ONLY_PRECISION),
    ("has_merged_parent", ONLY_PRECISION),
    ("is_kept_whole", ONLY_PRECISION),
    ("class_of_role", ONLY_LISTS),
    ("class_of_effect", ONLY_LISTS),
];

pub(crate) fn is_public_relation(name: &str) -> bool {
    RELATIONS.contains(&name)
}

pub(crate) fn is_public_function(name: &str) -> bool {
    FUNCTIONS.contains(&name)
}

/// What a function decides, and why no rule does.
pub(crate) fn what_it_decides(function: &str) -> Option<&'static str> {
    DECIDING.iter().find(|&&(name, _)| name == function).map(|&(_, reason)| reason)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_that_is_listed_is_there() {
        let rules = crate::workbench::Rules::builtin();
        let program = rules.program().unwrap();
        for name in RELATIONS {
            assert!(program.find_relation(name).is_some(), "{name}");
        }
        for name in FUNCTIONS.iter().chain(DECIDING.iter().map(|row| &row.0)) {
            assert!(crate::ruleset::functions().any(|function| function.name == *name), "{name}");
        }
    }
}
