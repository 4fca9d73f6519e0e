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

#[test]
fn a_dialect_is_confirmed_as_far_as_one_document_goes() {
    let Some(_) = tool(&["basex"]) else { return };
    let folder = Folder::with(&[
        ("q/prices.xq", "collection('lib')//price"),
        ("u/nodes.xq", "delete nodes doc('lib/a.xml')//price"),
        ("u/whole.xq", "db:delete('lib', 'a.xml')"),
    ]);
    let options = ["--dialect", "basex", "--document", "lib", "--confirm"];
    let ended = run(folder.matrix("json").args(options)).with_status(0);
    let pairs = &ended.json()["pairs"];
    assert!(pairs[0]["witness"].is_string(), "{pairs}");
    assert_eq!(pairs[1]["unconfirmed_kind"], "unsupported");
    assert!(pairs[1]["unconfirmed"].as_str().unwrap().contains("`db:delete`"), "{pairs}");

    let cases = [
        ("xmldb:remove('/db/lib')", "the update calls `xmldb:remove`, which BaseX cannot run"),
        ("update delete collection('/db/lib')//price", "the update has syntax that BaseX cannot"),
    ];
    for (update, reason) in cases {
        let options = ["--dialect", "exist", "--document", "/db/lib", "--confirm"];
        run(check("collection('/db/lib')//price", update).args(options))
            .with_status(1)
            .prints(&format!("not confirmed: {reason}"));
    }
}

#[test]
fn a_pair_that_had_no_time_is_not_tried() {
    let Some(_) = tool(&["basex"]) else { return };
    let folder = Folder::with(&[("q/prices.xq", "//price"), ("u/u.xq", "delete nodes //price")]);
    let ended = run(folder.matrix("json").args(["--confirm-time", "1e-9"]))
        .with_status(0)
        .remarks("1 not tried");
    let pair = &ended.json()["pairs"][0];
    assert_eq!(pair["verdict"], "may-conflict");
    assert_eq!(pair["unconfirmed_kind"], "not-tried");
    assert_eq!(pair["documents_tried"], 0);
    for time in ["0", "soon", "inf"] {
        run(folder.matrix("json").args(["--confirm-time", time])).with_status(2).remarks("seconds");
    }
}
