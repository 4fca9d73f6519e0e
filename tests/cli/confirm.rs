//! `--confirm`, `--witness` and `--basex`.

use std::fs::read_to_string;

use crate::support::{Folder, check, run, tool, xindep};

#[test]
fn without_basex_only_confirming_fails() {
    let missing = ["--basex", "/no/such/basex"];
    let conflict = || check("//price", "delete nodes //price");
    run(conflict().args(missing)).with_status(1);
    run(conflict().args(missing).arg("--confirm")).with_status(2).remarks("apt install basex");
    run(check("//title", "delete nodes //price").args(missing).arg("--confirm")).with_status(0);
}

#[test]
fn check_shows_and_saves_a_witness() {
    let Some(_) = tool(&["basex"]) else { return };
    let folder = Folder::with(&[]);
    let file = folder.path("witness.xml");
    let ended = run(check("count(//price)", "delete nodes //price").arg("--witness").arg(&file))
        .with_status(1)
        .prints("result before the update:\n  1\n")
        .prints("result after the update:\n  0\n");
    let witness = read_to_string(file).unwrap();
    assert!(witness.contains("<price"), "{witness}");
    ended.prints(witness.lines().next().unwrap());
}

#[test]
fn matrix_confirms_what_it_can_and_keeps_every_verdict() {
    let Some(_) = tool(&["basex"]) else { return };
    let folder = Folder::with(&[
        ("q/deep/prices.xq", "//price"),
        ("q/never.xq", "count(//price) < 0"),
        ("q/titles.xq", "//title"),
        ("u/unprice.xq", "delete nodes //price"),
        (
            "l.xqm",
            "module namespace l = 'urn:l'; declare function l:f($lib, $n as xs:int) { $lib//price[$n] };",
        ),
    ]);
    let more = ["--queries", "l.xqm#f"];
    let ended = run(folder.matrix("json").args(more).args(["--witness", "out"])).with_status(0);
    assert_eq!(ended.pairs(), run(folder.matrix("json").args(more)).pairs());
    let pairs = &ended.json()["pairs"];
    let saved = read_to_string(folder.path("out/deep%2Fprices+unprice.xml")).unwrap();
    assert_eq!(pairs[0]["witness"], saved.trim_end());
    assert_ne!(pairs[0]["before"], pairs[0]["after"]);
    assert!(pairs[1]["witness"].is_null() && pairs[1]["unconfirmed"].is_string());
    assert!(pairs[2]["witness"].is_null() && pairs[2]["unconfirmed"].is_null());
    assert!(pairs[3]["witness"].is_string(), "{}", pairs[3]);
    assert_eq!(pairs[3]["variables"].as_array().unwrap().len(), 2);
}

#[test]
fn commute_shows_both_orders() {
    let Some(_) = tool(&["basex"]) else { return };
    let updates = ["-u", "delete nodes //book[price]/review", "-u", "delete nodes //price"];
    run(xindep("commute").args(updates).arg("--confirm"))
        .with_status(1)
        .prints("in the other order");
}
