//! `relations`, `ask`, `why` and `chains --format dot`. The manual has their usual output.

use std::collections::HashSet;
use std::fs;

use itertools::Itertools;
use serde_json::{Value, json};

use crate::support::{Ended, Folder, XINDEP, plain, run, xindep};

const TITLES: &str = "//book/title";
const DOOMED: &str = "\
/// Elements of this type may be removed.
relation doomed(Type); // type
// (DOOM) What is removed is doomed.
doomed(type_of(state)) <-- changes(_, _, state, Effect::Removed);";

fn inspect(command: &str, query: &str, update: &str, more: &[&str]) -> Ended {
    run(xindep(command).args(["-q", query, "-u", update]).args(more))
}

fn ask(question: &str) -> Ended {
    inspect("ask", TITLES, "delete nodes //price", &["-f", "json", question])
}

fn rows(question: &str) -> Value {
    ask(question).with_status(0).json()["relations"][0]["rows"].clone()
}

#[test]
fn every_relation_and_function_has_a_meaning_and_named_columns() {
    for (key, more) in [("relations", None), ("functions", Some("--functions"))] {
        let listed = run(plain(XINDEP).args(["relations", "-f", "json"]).args(more)).json();
        let entries = listed[key].as_array().unwrap();
        assert!(entries.len() > 30);
        for entry in entries {
            assert!(entry["meaning"].as_str().unwrap().ends_with('.'), "{entry}");
            let columns = entry["columns"].as_array().unwrap();
            assert!(columns.iter().map(|column| column["name"].as_str()).all_unique(), "{entry}");
            let rules = entry["rules"].as_array().into_iter().flatten();
            assert!(rules.flat_map(Value::as_str).all(|name| !name.contains(".rs:")), "{entry}");
        }
    }
}

#[test]
fn a_question_is_a_name_a_pattern_a_body_or_rules() {
    let delete = json!([["u`delete nodes //price`", "u`//price`"]]);
    assert_eq!(rows("delete"), delete);
    assert_eq!(rows(r#"delete(_, "//price")"#), delete);
    assert_eq!(rows("delete(_, target)"), json!([["u`//price`"]]));
    assert_eq!(
        rows(r#"child("price", node, _, _), if kind_of_type(node) == Kind::Text"#),
        json!([["S"]])
    );
    let rules = r#"up(parent) <-- child(parent, "em", _, _);
        up(parent) <-- up(node), child(parent, node, _, _);
        top(node) <-- up(node), child(Type::DOCUMENT, node, _, _)"#;
    let top = json!([{ "relation": "top", "columns": ["node"], "rows": [["lib"]] }]);
    assert_eq!(ask(rules).json()["relations"], top);
}

#[test]
fn the_k_in_the_rows_is_that_of_chains() {
    let k = run(xindep("chains").args(["-e", TITLES, "-f", "json"])).json()["k"].to_string();
    assert_eq!(rows(r#"multiplicity("query", k)"#), json!([[k]]));
}

#[test]
fn a_bad_question_is_an_error_with_its_place() {
    for (question, message) in [
        ("retruns", "did you mean `returns`?"),
        ("returns(_)", "has 2 columns, not 1"),
        (r#"returns(_, "lib.shelf.book.titel")"#, r#"did you mean "lib.shelf.book.title"?"#),
        (r#"returns("//", state)"#, r#"did you mean "q`//`", "u`//`""#),
        ("returns(e, s), !above(s, other)", "`other` is not bound"),
        ("", "the text ends"),
    ] {
        ask(question).with_status(2).remarks(message).remarks("question:1:");
    }
}

#[test]
fn a_relation_of_ones_own_is_listed_asked_proved_and_saved() {
    let folder = Folder::with(&[("mine/doomed.rs", DOOMED)]);
    let mine = |command, more: &[&str]| {
        let pair = ["--rules", "mine", "-q", TITLES, "-u", "delete nodes //price"];
        run(folder.xindep(command).args(pair).args(more)).with_status(0)
    };
    mine("ask", &["doomed"]).prints("doomed: 1 row\n  type\n  price\n").prints("custom rules");
    let why = mine("why", &[r#"doomed("price")"#]);
    why.prints("(DOOM) doomed(price)\n└─ (DELETE").prints("custom rules");
    mine("ask", &["--out", "tables"]).remarks("custom rules");
    assert_eq!(fs::read_to_string(folder.path("tables/doomed.tsv")).unwrap(), "type\nprice\n");
    let listed = ["relations", "doomed", "--rules", "mine"];
    run(plain(XINDEP).args(listed).current_dir(folder.path(""))).prints("may be removed.");
}

#[test]
fn saved_tables_join_as_the_relations_do() {
    let folder = Folder::with(&[]);
    let out = folder.path("tables");
    let join = "returns(expr, state), above(state, parent)";
    let more = ["--out", out.to_str().unwrap(), "-f", "json", join];
    let ended = inspect("ask", "(//name, //*/name, //@isbn)", "delete nodes //name", &more);
    let read = |name: &str| {
        let text = fs::read_to_string(out.join(name)).unwrap();
        let cells = |line: &str| line.split('\t').map(str::to_owned).collect_tuple().unwrap();
        text.lines().skip(1).map(cells).collect::<HashSet<(String, String)>>()
    };
    let (returns, above) = (read("returns.tsv"), read("above.tsv"));
    let joined = returns.iter().cartesian_product(&above).filter(|(left, right)| left.1 == right.0);
    assert_eq!(joined.count(), ended.json()["relations"][0]["rows"].as_array().unwrap().len());
    assert!(fs::read_to_string(out.join("known_type.tsv")).unwrap().contains("\n'@isbn\n"));
}

#[test]
fn a_proof_goes_down_to_the_schema_and_both_texts() {
    let report = inspect("why", TITLES, "delete nodes //book", &["-f", "json"]).json();
    assert_eq!(report["verdict"], "may-conflict");
    let steps = report["proof"].as_array().unwrap();
    assert_eq!(steps[0]["rule"]["name"], "CONFLICT");
    let has = |pointer, value: &str| {
        steps.iter().any(|step| step.pointer(pointer) == Some(&json!(value)))
    };
    assert!(has("/rule/name", "DELETE") && has("/rule/name", "STEPF") && has("/kind", "schema"));
    assert!(has("/place/file", "query") && has("/place/file", "update"));
    let cited = steps.iter().flat_map(|step| step["premises"].as_array().unwrap());
    let cited = cited.map(|place| place.as_u64().unwrap() as usize).sorted().dedup();
    assert!(cited.eq(1..steps.len()));
}

#[test]
fn the_full_tree_has_every_step_of_the_proof() {
    let update = "for $b in //book[price] return insert node <review><em/></review> into $b";
    let why = |more: &[&str]| inspect("why", "//em/..", update, more).with_status(0);
    let (full, short) = (why(&["--full"]).stdout, why(&[]).stdout);
    for step in why(&["-f", "json"]).json()["proof"].as_array().unwrap() {
        let values = step["values"].as_array().unwrap().iter().flat_map(Value::as_str).join(", ");
        let fact = format!("{}({values})", step["relation"].as_str().unwrap());
        assert!(full.contains(&fact), "{fact}");
    }
    assert!(2 * short.lines().count() < full.lines().count(), "{short}");
}

#[test]
fn an_independent_pair_says_where_its_chains_part() {
    for (query, update, sentence) in [
        (
            "//author/email",
            "delete nodes //member/email",
            "part after lib: the query goes on to shelf",
        ),
        (
            "count(//book)",
            "delete nodes //price",
            "The update goes on from lib.shelf.book to price",
        ),
        ("count(//book)", "rename node (//shelf)[1] as 'rack'", "goes on from lib.shelf to book"),
        ("1 + 1", "delete nodes //price", "no node of any tree that the query reads"),
    ] {
        inspect("why", query, update, &[]).with_status(0).prints("independent\n").prints(sentence);
    }
    let report = inspect("why", TITLES, "delete nodes //price", &["-f", "json"]).json();
    assert_eq!(report["partings"][0]["common"], "lib.shelf.book");
    assert_eq!(report["partings"][0]["update"]["chain"], "lib.shelf.book:price");
}

#[test]
fn a_bound_that_is_too_low_is_not_explained_as_independence() {
    let bound = ["--policy", "chains", "--k", "1"];
    let ended = inspect("why", "//em/em", "delete nodes //em/em", &bound);
    assert!(ended.stdout.starts_with("may-conflict\n\nno conflict up to k = 1"), "{ended:?}");
}

#[test]
fn a_missing_row_gets_its_neighbours_and_the_rules_that_could_give_it() {
    let fact = r#"changes(_, _, "lib.shelf.book.title", Effect::Removed)"#;
    let ended = inspect("why", TITLES, "delete nodes //price", &[fact]).with_status(0);
    let ended = ended.prints("No row of `changes`").prints("book.price").prints("(DELETE)");
    assert!(!ended.stdout.contains("(RENAME)"), "{}", ended.stdout);
}

#[test]
fn a_drawing_has_a_cycle_only_where_there_is_no_bound() {
    let has_loop = |policy| {
        let drawn = run(xindep("chains").args(["-e", "//em", "-f", "dot", "--policy", policy]));
        let drawn = drawn.with_status(0).prints("em\\n(name, return)");
        let mut edges = drawn.stdout.lines().filter_map(|line| line.trim().split_once(" -> "));
        edges.any(|(from, to)| format!("{from};") == to)
    };
    assert_eq!(["graph", "dag", "chains"].map(has_loop), [true, false, false]);
}

#[test]
fn a_proof_fits_a_screen_unless_a_depth_is_asked_for() {
    let why = |more: &[&str]| inspect("why", "//book[price]/title", "delete nodes //price", more);
    let lines = |more: &[&str]| why(more).with_status(0).stdout.lines().count();
    assert!(why(&[]).prints("(DELETE").prints("--depth N").stdout.lines().count() <= 30);
    assert!(lines(&["--depth", "1"]) < lines(&[]) && lines(&[]) < lines(&["--depth", "99"]));
    assert!(!why(&["--depth", "99"]).stdout.contains("--depth N"));
    let top = why(&["--depth", "1", "-f", "json"]).json()["proof"].clone();
    assert_eq!(top.as_array().unwrap().len(), 1 + top[0]["premises"].as_array().unwrap().len());
}

#[test]
fn two_updates_are_asked_about_and_explained() {
    let (cheap, prices) = ("delete nodes //book[price < 5]/review", "delete nodes //price");
    let both = |command, first, second, more: &[&str]| {
        run(xindep(command).args(["-u", first, "-u", second]).args(more))
    };
    both("why", cheap, prices, &[]).prints("conflict(reader, update").remarks("`first` reads");
    both("why", prices, cheap, &[]).prints("conflict(reader, update").remarks("`second` reads");
    both("why", prices, "delete nodes //loan", &[]).with_status(0).prints("independent");
    both("ask", cheap, prices, &["observes(_, site, _, Role::Value)"]).prints("r`price`");
    run(xindep("why").args(["-u", prices])).with_status(2).remarks("or two updates");
}

#[test]
fn what_is_meant_for_users_rules_is_listed_first() {
    for (key, more) in [("relations", None), ("functions", Some("--functions"))] {
        let listed = run(plain(XINDEP).args(["relations", "-f", "json"]).args(more)).json();
        let marks = listed[key].as_array().unwrap().iter().map(|entry| entry["public"] == true);
        assert_eq!(marks.dedup().collect_vec(), [true, false]);
    }
}
