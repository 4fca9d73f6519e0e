//! What the host can learn from a program, and ask of a run.

use itertools::Itertools;

use super::*;

#[test]
fn comments_describe_relations_and_rules() {
    let program = program(EVERY_CONSTRUCT).unwrap();
    let relation = |name| program.relation(program.relation_named(name).unwrap());
    let columns = |name| relation(name).columns.iter().map(|column| &column.name).join(" ");
    assert_eq!(relation("edge").meaning, "An edge leads from `from` to `to`.");
    assert_eq!(["edge", "paint", "sink"].map(columns), ["from to", "node colour", "u32 bool"]);
    let rules = program.rules().map(|(_, rule)| rule).collect_vec();
    assert_eq!([&rules[1].name, &rules[1].intent], ["JOIN-2", "Two paths that meet are a path."]);
    assert_eq!(rules[2].location.text(), "node(0);");
    assert_eq!(rules[2].name, format!("test.rs:{}", rules[2].location.line()));
}

#[test]
fn a_name_holds_until_a_blank_line_or_another_comment() {
    let text =
        "relation a(u32);\n// (ONE) x\na(1);\na(2); a(3);\n// (TWO) y\na(4);\na(5);\n\na(6);";
    let names = program(text).unwrap().rules().map(|(_, rule)| &rule.name).join(" ");
    assert_eq!(names, "ONE ONE ONE TWO TWO test.rs:9");
}

#[test]
fn files_use_each_other_in_any_order_and_programs_are_shared() {
    let files = ["b(x) <-- a(x); relation b(u32);", "ascent_source! { m: relation a(u32); a(7); }"];
    let program =
        Arc::new(empty_program().with_files(&files.map(|text| Source::new("f", text))).unwrap());
    let run = move || Facts::new(&program).evaluate(&mut TestHost, &Options::default()).unwrap();
    assert_eq!(sorted_rows(&std::thread::spawn(run).join().unwrap(), "b"), [[7]]);
}

#[test]
fn ad_hoc_heads_are_inferred_in_any_order() {
    let text = r#"far(end, "c") <-- reach(end), !edge(end, _);
        reach(y) <-- reach(x), edge(x, y); reach(start) <-- node(start), if start == 0;
        edge(0, 4); edge(4, 6); edge(8, 9)"#;
    let database = ad_hoc(text, &Options::default()).unwrap();
    assert_eq!(sorted_rows(&database, "far"), [[6, 2]]);
    let program = database.program();
    let far = program.relation(program.relation_named("far").unwrap());
    assert_eq!(far.columns.iter().map(|column| &column.name).join(" "), "end label");
}

#[test]
fn a_pattern_selects_rows() {
    let database = ad_hoc("edge(1, 2); edge(2, 3)", &Options::default()).unwrap();
    let pattern = |text| database.program().pattern(&Source::new("why", text), &mut TestHost);
    let to_three = pattern("path(_, 3)").unwrap();
    assert_eq!(database.matching(&to_three).map(|(_, row)| row).collect_vec(), [[2, 3], [1, 3]]);
    assert_eq!(pattern("path(x, 3)").unwrap_err().to_string(), "why:1:6: expected a constant");
}

/// Each of these joins is quadratic in one of the two orders.
#[test]
fn joins_take_linear_work() {
    let cases = [
        "b(x) <-- a(x), b(next(x)); b(x) <-- a(x), if let Some(_y) = half(x)",
        "b(0); e(x, next(x)) <-- a(x); b(y) <-- a(y), a(x), e(x, y), b(x)",
    ];
    for rules in cases {
        let text = format!(
            "relation a(u32); relation b(u32); a(0); a(next(x)) <-- a(x), if x < 2000; {rules}"
        );
        let program = Arc::new(empty_program().with_ad_hoc(&Source::new("ask", text)).unwrap());
        let options =
            Options { limits: Limits { work: 400_000, ..Limits::default() }, ..Options::default() };
        let database = Facts::new(&program).evaluate(&mut TestHost, &options).unwrap();
        assert_eq!(sorted_rows(&database, "b").len(), 2001);
    }
}
