//! `check`, `commute` and `chains`, and the options that all commands share.

use serde_json::json;

use crate::support::{Folder, XINDEP, check, plain, run, xindep};

#[test]
fn an_independent_pair_is_one_word_and_status_0() {
    let ended = run(&mut check("//title", "delete nodes //price")).with_status(0);
    assert_eq!((&*ended.stdout, &*ended.stderr), ("independent\n", ""));
}

#[test]
fn a_conflict_shows_both_chains_and_both_places() {
    let ended = run(&mut check("\n//price", "delete nodes //price"))
        .with_status(1)
        .prints("query: lib.shelf.book.price\n --> query:2:")
        .prints("update: lib.shelf.book:price\n --> update:1:");
    assert!(ended.stdout.starts_with("may-conflict\n"));
    assert_eq!(ended.stdout.lines().filter(|line| line.contains("^^")).count(), 2);
}

#[test]
fn json_has_the_reason() {
    let mut command = check("//price", "delete nodes //price");
    let report = run(command.args(["--format", "json"])).with_status(1).json();
    assert_eq!(report["verdict"], "may-conflict");
    assert_eq!(report["reason"]["query"]["chain"], "lib.shelf.book.price");
    assert_eq!(report["reason"]["update"]["effect"], "removed");
    assert_eq!(report["reason"]["update"]["place"]["end_column"], 21);
    assert_eq!(report["custom_rules"], json!(null));
}

#[test]
fn an_error_has_its_place_its_line_and_its_code() {
    let folder = Folder::with(&[("q.xq", "1,\n2 + $nothing")]);
    let ended = run(folder.xindep("check").args(["--query", "q.xq", "-u", "()", "-f", "json"]))
        .with_status(2)
        .remarks("error[XPST0008]")
        .remarks("--> q.xq:2:5")
        .remarks("2 | 2 + $nothing");
    assert_eq!(ended.stdout, "");
}

#[test]
fn bad_input_is_an_error() {
    run(&mut check("", "()")).with_status(2).remarks("query:1:1");
    run(&mut check("delete nodes //price", "//price")).with_status(2).remarks("update");
    run(xindep("check").args(["--query", "none.xq", "-u", "()"])).with_status(2).remarks("none.xq");
    run(xindep("check").args(["--query", "queries", "-u", "()"])).with_status(2).remarks("folder");
    run(xindep("check").args(["-q", "1"])).with_status(2).remarks("--update");
    run(check("1", "()").args(["--query", "queries/authors.xq"])).with_status(2);
    run(check("1", "()").args(["--format", "csv"])).with_status(2);
    run(check("1", "()").args(["--catalog", "none.xml"])).with_status(2).remarks("none.xml");
    run(&mut plain(XINDEP)).with_status(2).remarks("Usage");
}

#[test]
fn a_text_may_start_with_a_hyphen() {
    run(&mut check("-count(//price)", "delete nodes //price")).with_status(1);
}

#[test]
fn warnings_and_notes_go_to_standard_error_and_into_json() {
    let mut command = check("//titel", "rename node /lib as 'library'");
    let ended = run(command.args(["-f", "json"])).remarks("warning: ").remarks("note: ");
    assert_eq!(ended.json()["warnings"][0]["place"]["file"], "query");
    assert_eq!(ended.json()["notes"][0]["place"]["file"], "update");
}

#[test]
fn the_warnings_of_the_schema_are_printed() {
    let folder = Folder::with(&[("s.dtd", "<!ELEMENT a (undeclared)>")]);
    let mut command = plain(XINDEP);
    command.args(["check", "-q", "1", "-u", "()", "--schema"]).arg(folder.path("s.dtd"));
    run(&mut command).with_status(0).remarks("warning: ").remarks("undeclared");
}

#[test]
fn without_a_schema_any_document_may_be() {
    let pair = ["check", "-q", "//title", "-u", "delete nodes //price"];
    run(plain(XINDEP).args(pair)).with_status(1);
}

#[test]
fn documents_and_externals_can_be_vouched_for() {
    let from_a_file = || check("doc('a.xml')//title", "delete nodes doc('a.xml')//price");
    run(&mut from_a_file()).with_status(1);
    run(from_a_file().args(["--document", "b.xml", "--document", "a.xml"])).with_status(0);
    run(from_a_file().args(["--document", "*"])).with_status(0);

    let external =
        || check("declare variable $x external; //title[. = $x]", "delete nodes //price");
    run(&mut external()).with_status(1);
    run(external().args(["--externals", "atomic"])).with_status(0);
}

#[test]
fn a_bound_below_the_needed_one_proves_nothing() {
    let pair = || check("//title", "delete nodes //price");
    for policy in ["dag", "chains"] {
        run(pair().args(["--policy", policy])).with_status(0);
        run(pair().args(["--policy", policy, "--k", "1"])).with_status(1).prints("up to k = 1");
    }
    run(pair().args(["--k", "1"])).with_status(0).remarks("--k has no effect");
}

#[test]
fn commute_keeps_files_and_texts_in_their_order() {
    let (file, text) = ("updates/discount.xq", "delete nodes //price");
    for (operands, files) in
        [([file, "-u", text], [file, "second"]), (["-u", text, file], ["first", file])]
    {
        let report =
            run(xindep("commute").args(operands).args(["-f", "json"])).with_status(1).json();
        let places =
            ["first", "second"].map(|part| report["reason"][part]["place"]["file"].clone());
        assert_eq!(places, files);
    }
    run(xindep("commute").args([file, "updates/moderate.xq"])).with_status(0);
}

#[test]
fn commute_says_which_update_reads_in_either_order() {
    let (reader, writer) = ("delete nodes //book[price]/review", "delete nodes //price");
    for (first, second, reads, writes) in
        [(reader, writer, "first", "second"), (writer, reader, "second", "first")]
    {
        let report = run(xindep("commute").args(["-u", first, "-u", second, "-f", "json"])).json();
        assert_eq!(report["reason"][reads]["place"]["file"], reads);
        assert!(report["reason"][reads]["role"].is_string(), "{report}");
        assert_eq!(report["reason"][writes]["effect"], "removed");
    }
}

#[test]
fn commute_takes_exactly_two() {
    run(xindep("commute").args(["-u", "()"])).with_status(2).remarks("not 1");
    run(xindep("commute").args(["-u", "()", "a.xq", "b.xq"])).with_status(2).remarks("not 3");
}

#[test]
fn chains_are_cut_at_the_limit() {
    let chains = || {
        let mut command = xindep("chains");
        command.args(["-e", "//em", "--limit", "2"]);
        command
    };
    run(&mut chains())
        .with_status(0)
        .prints("  lib.shelf.book.review.em\n  lib.shelf.book.review.em.em\n  ... and more");
    let report = run(chains().args(["-f", "json"])).json();
    assert_eq!(report["kind"], "query");
    assert_eq!(report["groups"][0]["more"], true);
    run(xindep("chains").arg("updates/moderate.xq")).with_status(0).prints("lib.shelf.book:review");
}

#[test]
fn every_shell_has_completions() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        run(plain(XINDEP).args(["completions", shell])).with_status(0).prints("externals");
    }
}
