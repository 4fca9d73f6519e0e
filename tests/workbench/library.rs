//! `Rules`, `Trace` and `Labels`, as another crate uses them.

use itertools::Itertools;
use xindep::{Policy, Rules, Verdict};

use crate::pairs::{analyzer, parsed, random};

#[test]
fn a_relation_of_ones_own_can_be_read() {
    let text = "relation doomed(Type); // type
        doomed(type_of(state)) <-- changes(_, _, state, Effect::Removed);";
    let rules = Rules::builtin().with_file("doomed.rs", text).unwrap();
    let [query, update] = parsed(&("1".into(), "delete nodes //editor/*".into()));
    let table = rules.trace(&analyzer(), &query, &update).unwrap().table("doomed").unwrap();
    assert_eq!(table.columns, ["type"]);
    assert_eq!(table.rows, [["first"], ["last"]]);
}

#[test]
fn a_file_of_ones_own_may_have_the_name_of_a_later_built_in_one() {
    let text = "meets(Role::Reach, Effect::ChangeBelow);";
    let [query, update] = parsed(&("//title".into(), "delete nodes //price".into()));
    for name in ["keys.rs", "key_conflicts.rs", "new_nodes.rs", "once.rs", "shortcuts.rs"] {
        let analyzer = analyzer().with_rules(Rules::builtin().with_file(name, text).unwrap());
        assert_eq!(analyzer.check(&query, &update).unwrap().verdict, Verdict::MayConflict);
    }
}

#[test]
fn a_built_in_relation_keeps_its_columns() {
    let emptied = tempfile::tempdir().unwrap();
    for (name, _) in Rules::builtin().files() {
        std::fs::write(emptied.path().join(name), "// None.").unwrap();
    }
    let message = |text| {
        std::fs::write(emptied.path().join("mine.rs"), text).unwrap();
        Rules::read(emptied.path()).unwrap_err().message.clone()
    };
    assert_eq!(message("relation pair(Expr);"), "`pair` has other columns than the built-in one");
    assert!(message("relation pair(Subject, Subject);").contains("needs the relation `conflict`"));
}

#[test]
fn no_two_ids_have_one_label() {
    let long = "delete nodes /lib/shelf/book[price = 1 or price = 2 or price = 3 or price = 4]/sec";
    let alike = ("(//p, //p, <p/>, <p/>)".into(), format!("{long}, {}", long.replace('2', "5")));
    for policy in [Policy::Graph, Policy::Dag, Policy::Chains] {
        let analyzer = analyzer().with_policy(policy).with_k(1);
        for [query, update] in random(6, 8).iter().chain([&alike]).map(parsed) {
            let derivation = analyzer.derive(&query, &update).unwrap();
            let (labels, returns) = (derivation.labels(), &derivation.relations().returns);
            let (exprs, states): (Vec<_>, Vec<_>) = returns.iter().copied().unzip();
            assert!(exprs.into_iter().unique().map(|expr| &labels[expr]).all_unique());
            assert!(states.into_iter().unique().map(|state| &labels[state]).all_unique());
        }
    }
}
