//! `matrix` as text, JSON and CSV.

use serde_json::json;

use crate::support::{Folder, run, xindep};

fn small() -> Folder {
    Folder::with(&[
        ("q/prices.xq", "//price"),
        ("q/titles.xq", "//title"),
        ("u/unprice.xq", "delete nodes //price"),
    ])
}

#[test]
fn a_conflict_fails_only_under_deny() {
    let folder = small();
    let ended = run(&mut folder.matrix("json")).with_status(0);
    assert_eq!(ended.pairs(), ["prices unprice may-conflict", "titles unprice independent"]);
    let summary = json!({"independent": 1, "may_conflict": 1, "confirmed": 0, "error": 0});
    assert_eq!(ended.json()["summary"], summary);

    let denial = "denied: `unprice` may touch `prices`";
    run(folder.matrix("text").arg("--deny")).with_status(1).prints(denial).prints("unprice.xq:1:");
    let denied = run(folder.matrix("json").arg("--deny")).with_status(1).remarks(denial);
    assert_eq!(denied.stdout, ended.stdout);
}

#[test]
fn the_example_gate_stops_one_update_and_passes_the_others() {
    let gate = |updates: &[&str]| {
        run(xindep("matrix").args(["--deny", "--queries", "protected", "--updates"]).args(updates))
    };
    let ended = gate(&["updates"]).with_status(1).prints("`drop-emails` may touch `members`");
    assert_eq!(ended.stdout.matches("denied").count(), 1);
    gate(&["updates/add-book.xq", "updates/discount.xq", "updates/moderate.xq"]).with_status(0);
}

#[test]
fn every_denial_is_named_but_only_the_first_show_their_source() {
    let folder = small();
    (0..30).for_each(|number| folder.write(format!("u/{number}.xq"), "delete nodes //price"));
    let ended = run(folder.matrix("text").arg("--deny")).with_status(1);
    assert_eq!(ended.stdout.matches("denied: ").count(), 31);
    assert_eq!(ended.stdout.matches("--> ").count(), 2 * 20);
    ended.prints("`unprice` may touch `prices`: lib.shelf.book:price at u");
}

#[test]
fn a_broken_file_does_not_stop_the_others() {
    let folder = small();
    folder.write("q/broken.xq", "//price[");
    folder.write("u/binary.xq", b"\x1F\x8B\x08\0\0");
    folder.write("u/query.xq", "//price");
    let ended = run(folder.matrix("json").arg("--deny")).with_status(2);
    let decided: Vec<_> =
        ended.pairs().into_iter().filter(|pair| !pair.ends_with("error")).collect();
    assert_eq!(decided, ["prices unprice may-conflict", "titles unprice independent"]);
    assert_eq!(ended.json()["summary"]["error"], 7);
    assert_eq!(ended.json()["pairs"][0]["error"]["code"], "XPST0003");
    assert_eq!(ended.stderr.lines().filter(|line| line.starts_with("error")).count(), 3);
    run(&mut folder.matrix("text")).with_status(2).prints("E error").prints(", 7 error");
}

#[test]
fn a_wide_matrix_goes_on_in_bands_that_fit() {
    let folder = Folder::with(&[("q/prices.xq", "//price")]);
    for number in 1..=200 {
        let target = if number % 50 == 0 { "price" } else { "email" };
        folder.write(format!("u/update-{number:03}.xq"), format!("delete nodes //{target}"));
    }
    let ended = run(folder.matrix("text").env("COLUMNS", "80")).prints("\n200  update-200\n");
    assert!(ended.stdout.lines().all(|line| line.len() <= 80 && line.trim_end() == line));

    // Each conflict stands under its own number, which is written downward.
    let mut conflicts = Vec::new();
    for band in ended.stdout.split("\n\n").filter(|band| band.contains("prices")) {
        let (headings, row) = band.rsplit_once('\n').unwrap();
        for (at, _) in row.match_indices('X') {
            conflicts.push(headings.lines().map(|line| &line[at..=at]).collect::<String>());
        }
    }
    assert_eq!(
        conflicts.iter().map(|number| number.trim()).collect::<Vec<_>>(),
        ["50", "100", "150", "200"]
    );
}

#[test]
fn wide_characters_keep_the_grid_straight() {
    let folder = Folder::with(&[
        ("q/価格.xq", "//price"),
        ("q/a.xq", "1"),
        ("u/削除.xq", "delete nodes //price"),
    ]);
    run(&mut folder.matrix("text")).prints("      削除\na      .\n価格   X\n");
}

#[test]
fn csv_has_a_record_for_each_pair_and_no_formula() {
    let folder = small();
    folder.write("q/=1+1,2.xq", "1");
    let ended = run(&mut folder.matrix("csv")).with_status(0);
    let lines: Vec<_> = ended.stdout.lines().collect();
    assert!(lines[0].starts_with("query,update,verdict,"));
    assert_eq!(lines[1], "\"'=1+1,2\",unprice,independent,,,,,,,");
    assert!(lines[2].starts_with("prices,unprice,may-conflict,lib.shelf.book.price,"));
    assert_eq!(lines[2].split(',').count(), lines[0].split(',').count());
    assert_eq!(lines.len(), 4);
}
