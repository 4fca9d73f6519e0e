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
