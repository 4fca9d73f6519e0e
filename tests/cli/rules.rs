//! `rules export`, and `--rules` on every command that analyses.

use std::fs;

use crate::support::{Folder, XINDEP, plain, run};

const QUERY: &str = "//book/title";
const UPDATE: &str = "delete nodes //loan";
/// Makes any change conflict with any query.
const STRICT: &str = "meets(Role::Reach, Effect::ChangeBelow);";
const NOTICE: &str = "custom rules from mine were used";

fn export(folder: &Folder) -> std::process::Command {
    let mut command = plain(XINDEP);
    command.args(["rules", "export", "mine"]).current_dir(folder.path(""));
    command
}

fn check(folder: &Folder) -> crate::support::Ended {
    run(folder.xindep("check").args(["-q", QUERY, "-u", UPDATE, "--rules", "mine"]))
}

#[test]
fn exported_rules_run_and_edited_ones_are_kept() {
    let folder = Folder::with(&[]);
    run(&mut export(&folder)).with_status(0).prints("axes.rs");
    check(&folder).with_status(0).prints("independent").prints(NOTICE);
    run(&mut export(&folder)).with_status(0);

    folder.write("mine/axes.rs", "// mine");
    fs::remove_file(folder.path("mine/facts.rs")).unwrap();
    run(&mut export(&folder)).with_status(2).remarks("overwrite").remarks("axes.rs");
    assert_eq!(fs::read_to_string(folder.path("mine/axes.rs")).unwrap(), "// mine");
    assert!(!folder.path("mine/facts.rs").exists());
}

#[test]
fn one_file_can_be_exported() {
    let folder = Folder::with(&[]);
    run(export(&folder).arg("sibling")).with_status(2).remarks("did you mean siblings.rs?");
    run(export(&folder).arg("siblings")).with_status(0);
    assert_eq!(fs::read_dir(folder.path("mine")).unwrap().count(), 1);
}

#[test]
fn every_command_runs_added_rules_and_says_so() {
    let files = [("mine/strict.rs", STRICT), ("q/titles.xq", QUERY), ("u/loans.xq", UPDATE)];
    let folder = Folder::with(&files);
    let mine = |command: &mut std::process::Command| run(command.args(["--rules", "mine"]));
    check(&folder).with_status(1).prints(NOTICE);
    mine(&mut folder.matrix("text")).prints("1 may-conflict").prints(NOTICE);
    mine(&mut folder.matrix("csv")).prints("may-conflict").remarks(NOTICE);
    mine(&mut folder.matrix("html")).prints(NOTICE);
    assert_eq!(mine(&mut folder.matrix("json")).json()["custom_rules"], "mine");
    mine(folder.xindep("chains").args(["-e", QUERY])).with_status(0).prints(NOTICE);
    let commute = ["-u", UPDATE, "-u", "delete nodes //price"];
    mine(folder.xindep("commute").args(commute)).with_status(1).prints(NOTICE);
    folder.write("requests", format!("{{\"update\": \"{UPDATE}\"}}\n"));
    let requests = fs::File::open(folder.path("requests")).unwrap();
    let served = mine(folder.xindep("serve").args(["--queries", "q"]).stdin(requests));
    assert_eq!(served.remarks(NOTICE).json()["stale"][0], "titles");
}

#[test]
fn a_budget_that_is_used_up_gives_a_conflict_under_either_engine() {
    let folder = Folder::with(&[("mine/nothing.rs", "")]);
    let small = |command| {
        let mut command = folder.xindep(command);
        command.args(["-q", QUERY, "-u", UPDATE, "--budget", "5"]);
        command
    };
    for rules in [&[][..], &["--rules", "mine"]] {
        run(small("check").args(rules)).with_status(1).remarks("than the budget allows");
        run(small("why").args(rules)).with_status(2).remarks("error: there are more chains");
    }
}

#[test]
fn broken_rules_are_errors_and_never_verdicts() {
    for (file, text, message) in [
        ("mine/a.rs", "\nreturns(e, s) <-- retruns(e, s);", "a.rs:2:19"),
        ("mine/a.rs", "returns(e, s) <-- retruns(e, s);", "did you mean `returns`?"),
        ("mine/a.rs", "known_type(\"book\");", "only `ask` and `why`"),
        ("mine/conflict.rs", "// None.", "`conflict`"),
        ("mine/siblings.rs", "\n", "is empty, but replaces built-in rules"),
        ("mine/notes.txt", "", "has no rule file"),
        ("other/a.rs", "", "cannot read the folder"),
        (
            "mine/a.rs",
            "relation n(Count); n(0); n(plus(x, 1)) <-- n(x);",
            "was still adding to `n` at the limit",
        ),
    ] {
        let ended = check(&Folder::with(&[(file, text)])).with_status(2).remarks(message);
        assert_eq!(ended.stdout, "");
    }
}

#[test]
fn a_copy_of_the_folder_rules_runs_with_its_folders() {
    let folder = Folder::with(&[]);
    let rules = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("rules");
    for entry in walkdir::WalkDir::new(&rules).into_iter().map(Result::unwrap) {
        if let Ok(text) = fs::read_to_string(entry.path()) {
            let text = text.replace("meets(Role::Reach, Effect::Anything);", STRICT);
            folder.write(
                std::path::Path::new("mine").join(entry.path().strip_prefix(&rules).unwrap()),
                text,
            );
        }
    }
    check(&folder).with_status(1);
    folder.write("mine/conflict.rs", "// Which one?");
    check(&folder).with_status(2).remarks("have the same name");
}

#[test]
fn one_rule_is_replaced_by_its_name() {
    let shown = run(plain(XINDEP).args(["rules", "show", "MEETS-SUBTREE"])).with_status(0).stdout;
    let folder = Folder::with(&[("mine/one.rs", &shown)]);
    let inside = || {
        let pair = ["-q", "//book", "-u", "delete nodes //price", "--rules", "mine"];
        run(folder.xindep("check").args(pair))
    };
    assert_eq!(inside().with_status(1).stderr, "");
    let weaker = shown.replace("Effect::ChangeBelow", "Effect::Removed");
    folder.write("mine/one.rs", &weaker);
    inside().with_status(0);
    folder.write("mine/one.rs", weaker.replace("REPLACE ", ""));
    inside().with_status(1).remarks("adds to the built-in rule (MEETS-SUBTREE)");
    folder.write("mine/one.rs", "// DROP (MEETS-SUBTRE)");
    inside().with_status(2).remarks("did you mean `MEETS-SUBTREE`?").remarks("one.rs:1:1");
    folder.write("mine/one.rs", "// REPLACE (MEETS-SUBTREE) With nothing.");
    inside().with_status(2).remarks("no rule follows");
}

#[test]
fn taking_out_any_axis_rule_changes_a_verdict() {
    let paths = [
        ("SELF", "/lib/shelf/*/self::book"),
        ("CHILD", "/lib/shelf/book"),
        ("DESCENDANT", "/lib/descendant::price"),
        ("DESCENDANT-OR-SELF", "//book"),
        ("PARENT", "/lib/member/parent::lib"),
        ("ANCESTOR", "/lib/member/ancestor::lib"),
        ("ANCESTOR-OR-SELF", "/lib/member/ancestor-or-self::lib"),
        ("SIBLING", "/lib/member/preceding-sibling::shelf"),
    ];
    let rules = xindep::Rules::builtin();
    let named = rules.files().map(|(_, text)| text.matches("// (AXIS-").count());
    assert_eq!(named.sum::<usize>(), paths.len());
    for (axis, query) in paths {
        let folder = Folder::with(&[("mine/less.rs", &format!("// DROP (AXIS-{axis})"))]);
        let pair = ["-q", query, "-u", "delete nodes /lib/shelf/book/price"];
        let dropped = ["--rules", "mine"];
        run(folder.xindep("check").args(pair)).with_status(1);
        run(folder.xindep("check").args(pair).args(dropped)).with_status(0);
    }
}

#[test]
fn a_policy_is_a_file_or_has_a_name_in_the_folder_of_rules() {
    let shallow = "context_below(context, node, deeper(context)) <-- asked(context, node), if length(context) < 3;";
    let folder = Folder::with(&[("mine/policies/shallow.rs", shallow)]);
    let chains = |more: &[&str]| run(folder.xindep("chains").args(["-e", "//name"]).args(more));
    for policy in
        [&["--policy", "mine/policies/shallow.rs"][..], &["--policy", "shallow", "--rules", "mine"]]
    {
        let ended = chains(policy).with_status(0).prints("lib.member.name");
        assert!(!ended.stdout.contains("author"), "{ended:?}");
    }
    chains(&["--policy", "shallow"]).with_status(2).remarks("there is no policy `shallow`");
}

#[test]
fn a_profile_has_the_time_and_the_rows_of_each_rule() {
    let folder = Folder::with(&[("mine/strict.rs", &format!("// (STRICT) All.\n{STRICT}"))]);
    let pair = ["-q", QUERY, "-u", UPDATE, "--rules", "mine", "--profile", "-f", "json"];
    let mut workload = plain(XINDEP);
    workload.args([
        "rules",
        "profile",
        "-f",
        "json",
        "--queries",
        "queries",
        "--updates",
        "updates",
    ]);
    workload.current_dir(crate::support::LIBRARY);
    for (command, rule) in [(folder.xindep("ask").args(pair), "STRICT"), (&mut workload, "STEPF")] {
        let report = run(command).with_status(0).json();
        let rows = report["relations"][0]["rows"].as_array().unwrap();
        let row = rows.iter().find(|row| row[0] == rule).unwrap();
        assert!(row[3].as_str().unwrap().parse::<u64>().unwrap() > 0, "{row}");
        let times = rows.iter().map(|row| row[2].as_str().unwrap().parse::<f64>().unwrap());
        assert!(times.rev().is_sorted());
    }
}

#[test]
fn later_files_are_left_out_where_they_miss_a_relation_of_a_replaced_one() {
    let rules = xindep::Rules::builtin();
    let (_, text) = rules.files().find(|&(name, _)| name == "conflict.rs").unwrap();
    let folder = Folder::with(&[("mine/conflict.rs", &text.replace("query_edge", "read_edge"))]);
    check(&folder).with_status(0).remarks("do not fit your files");
    let keyed = ["-q", "//book[@year = '1']", "-u", "delete nodes //book[@year = '1']"];
    run(folder.xindep("check").args(keyed).args(["--rules", "mine"])).with_status(1);
}
