//! The HTML report, in a browser.

use serde_json::json;

use crate::browser::Browser;
use crate::support::{Folder, run, tool, xindep};

const ROWS: &str = "[role=rowheader]";
const COLUMNS: &str = "[role=columnheader][title]";

/// What a screen reader says of the chosen cell, which must be in view.
fn chosen(browser: &mut Browser) -> String {
    let label = browser.eval(
        "(() => {
            const grid = document.querySelector('[role=grid]');
            const cell = document.getElementById(grid.getAttribute('aria-activedescendant'));
            const { right, bottom } = cell.getBoundingClientRect();
            return document.elementFromPoint(right - 3, bottom - 3) === cell && cell.ariaLabel;
        })()",
    );
    label.as_str().expect("the chosen cell is out of view").to_owned()
}

#[test]
fn the_report_works_by_keyboard_and_by_mouse() {
    let arguments = ["--queries", "queries", "--updates", "updates", "--format", "html"];
    let page = run(xindep("matrix").args(arguments)).with_status(0).stdout;
    let Some(browser) = &mut Browser::open(&page) else { return };
    assert_eq!(browser.texts(ROWS), ["authors", "bargains", "overdue", "reviews"]);
    assert_eq!(browser.texts("[role=gridcell]")[..4], ["✕", "·", "·", "·"]);
    assert_eq!(chosen(browser), "authors, add-book: may-conflict");

    for (key, label) in [
        ("ArrowUp", "authors, add-book: may-conflict"),
        ("ArrowRight", "authors, discount: independent"),
        ("End", "authors, moderate: independent"),
        ("PageDown", "reviews, moderate: may-conflict"),
        ("n", "authors, add-book: may-conflict"),
        ("p", "reviews, moderate: may-conflict"),
        ("p", "overdue, drop-emails: may-conflict"),
    ] {
        browser.press(key);
        assert_eq!(chosen(browser), label, "{key}");
    }
    assert_eq!(browser.texts("#details code"), ["lib.member.email", "lib.member:email"]);
    let marks = browser.texts("#details mark");
    assert!(marks.len() == 2 && marks.iter().all(|mark| mark.contains("email")), "{marks:?}");

    browser.click("#cell-1-3");
    assert_eq!(chosen(browser), "bargains, moderate: independent");
    assert_eq!(browser.texts("#details pre")[0], "//book[price < 15]/title\n");

    browser.press("/");
    browser.type_text("BOOK");
    assert_eq!(browser.texts(ROWS), ["authors", "bargains", "reviews"]);
    browser.click("#conflicts-only");
    assert_eq!(browser.texts(COLUMNS), ["add-book", "discount", "moderate"]);
    browser.press("/");
    browser.click("#update-filter");
    browser.type_text("no such update");
    assert_eq!(browser.texts("#shown"), ["0 of 16 pairs shown"]);

    let mut paper = |scheme| {
        let features = json!([{"name": "prefers-color-scheme", "value": scheme}]);
        browser.call("Emulation.setEmulatedMedia", json!({"features": features}));
        browser.eval("getComputedStyle(document.body).backgroundColor")
    };
    assert_ne!(paper("light"), paper("dark"));
    assert_eq!(browser.complaints(), [&json!(null); 0]);
}

#[test]
fn hostile_names_and_texts_stay_text() {
    let name = "<img src=x onerror=alert(1)>\"'&amp;<!--<script>";
    let query = "(: 😀 </script><script>alert(2)</script> <!-- \u{2028} :) //price";
    let folder = Folder::with(&[
        (&format!("q/{name}.xq"), query),
        ("q/__proto__.xq", "'</script><svg onload=alert(3)>' '<b>'"),
        (&format!("u/{name}.xq"), "delete nodes //price"),
    ]);
    let page = run(&mut folder.matrix("html")).with_status(2).stdout;
    assert_eq!(page.matches("</script").count(), 2);
    let Some(browser) = &mut Browser::open(&page) else { return };
    assert_eq!(browser.texts(ROWS), [name, "__proto__"]);
    assert_eq!(browser.texts("#details pre")[0], query);
    let marked = &browser.texts("#details mark")[0];
    assert!(marked.ends_with("price") && "//price".ends_with(marked), "{marked}");
    browser.press("ArrowDown");
    assert!(browser.texts("#details h3")[0].contains("XPST0003"));
    assert_eq!(browser.texts("img, svg, pre b"), [""; 0]);
    assert_eq!(browser.complaints(), [&json!(null); 0]);

    // Should markup ever get in, the policy keeps it from running.
    let injected = page.replace("<main>", "<main><script>document.title = 'taken'</script>");
    let browser = &mut Browser::open(&injected).unwrap();
    assert_ne!(browser.eval("document.title"), "taken");
    assert_eq!(browser.complaints().len(), 1);
}

#[test]
fn a_large_matrix_draws_only_what_is_in_view() {
    let folder = Folder::with(&[]);
    for number in 0..200 {
        let [query, update] =
            if number == 150 { ["//price", "delete nodes //price"] } else { ["1", "()"] };
        folder.write(format!("q/q{number:03}.xq"), query);
        folder.write(format!("u/u{number:03}.xq"), update);
    }
    let page = run(&mut folder.matrix("html")).with_status(0).stdout;
    assert!(page.len() < 200_000, "{}", page.len());
    let Some(browser) = &mut Browser::open(&page) else { return };
    assert_eq!(chosen(browser), "q150, u150: may-conflict");
    assert!(browser.texts("[role=gridcell]").len() < 1000);
    browser.press("Control+End");
    assert_eq!(chosen(browser), "q199, u199: independent");
    browser.press("Control+Home");
    assert_eq!(chosen(browser), "q000, u000: independent");

    browser.eval("document.querySelector('[role=grid]').scrollTo(1e6, 1e6)");
    assert_eq!(browser.texts(ROWS).last().unwrap(), "q199");
    assert_eq!(browser.texts(COLUMNS).last().unwrap(), "u199");
    browser.click("#conflicts-only");
    assert_eq!(browser.texts("[role=gridcell]"), ["✕"]);
    assert_eq!(browser.complaints(), [&json!(null); 0]);
}

#[test]
fn a_confirmed_pair_shows_its_witness() {
    let Some(_) = tool(&["basex"]) else { return };
    let folder = Folder::with(&[("q/q.xq", "count(//price)"), ("u/u.xq", "delete nodes //price")]);
    let page = run(folder.matrix("html").arg("--confirm")).with_status(0).stdout;
    let Some(browser) = &mut Browser::open(&page) else { return };
    assert_eq!(browser.texts("[role=gridcell]"), ["!"]);
    let listings = browser.texts("#details pre");
    assert!(listings[2].contains("<price"), "{listings:?}");
    assert_eq!(listings[3..], ["1", "0"]);
}
