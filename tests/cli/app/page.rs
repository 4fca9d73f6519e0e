//! An application's HTML page, in a browser.

use serde_json::json;

use super::{BOOKSHOP, app, many_databases, with};
use crate::browser::Browser;
use crate::support::{Folder, run, tool};

const HTML: [&str; 2] = ["--format", "html"];

#[test]
fn the_page_shows_writers_stores_and_the_matrix() {
    let page = run(app(BOOKSHOP).args(HTML)).with_status(0).stdout;
    let Some(browser) = &mut Browser::open(&page) else { return };
    assert_eq!(browser.texts("#overview h2")[..2], ["Writers", "Findings"]);
    browser.click("#overview table:nth-of-type(2) button");
    assert!(browser.texts("#details mark")[0].starts_with("db:delete("));

    browser.press("/");
    browser.type_text("RESTOCK");
    assert_eq!(browser.texts("#overview td button"), ["admin.xqm#restock"]);
    browser.click("#to-stores");
    browser.click("#conflicts-only");
    assert_eq!(browser.texts("[role=columnheader][title]"), ["catalog/books.xml", "files()"]);
    assert_eq!(browser.texts("[role=gridcell]"), ["W", "W"]);

    browser.eval("document.querySelector('#query-filter').value = 'sold-out'");
    browser.click("#to-matrix");
    browser.click("#update-filter");
    browser.type_text("/stock/");
    assert_eq!(browser.texts("[role=gridcell]"), ["✕"]);
    assert_eq!(browser.texts("#details h3 button"), ["pages.xqm#sold-out", "admin.xqm#restock"]);
    assert_eq!(browser.texts("#details li code"), ["shop:add-stock"]);
    assert_eq!(browser.complaints(), [&json!(null); 0]);
}

#[test]
fn of_500_entry_points_only_those_in_view_are_drawn() {
    if tool(&["chromium", "chromium-browser", "google-chrome"]).is_none() {
        return;
    }
    let page = with(&many_databases(250), &HTML).with_status(0).stdout;
    assert!(page.len() < 1_500_000, "{} bytes", page.len());
    let browser = &mut Browser::open(&page).unwrap();
    for view in ["overview", "stores", "matrix"] {
        browser.click(&format!("#to-{view}"));
        let elements = browser.eval("document.querySelectorAll('*').length").as_u64().unwrap();
        assert!(elements < 2500, "{view} has {elements} elements");
    }
    browser.press("Control+End");
    browser.press("ArrowUp");
    assert_eq!(browser.texts("#details h3 button"), ["m.xqm#read249", "m.xqm#write249"]);
    assert_eq!(browser.texts("#details h2"), ["✕may-conflict"]);
    assert_eq!(browser.complaints(), [&json!(null); 0]);
}

#[test]
fn users_text_stays_text() {
    let attack = "</script><img src=x onerror=alert(1)>";
    let module = format!(
        "module namespace m = 'm';
         declare %updating %rest:GET %rest:path('{attack}') function m:f() {{ db:drop('<img>') }};"
    );
    let folder = Folder::with(&[("<img src=x>.xqm", &module), ("<img>.xq", attack)]);
    let page = with(&folder, &HTML).with_status(0).stdout;
    let Some(browser) = &mut Browser::open(&page) else { return };
    assert!(browser.texts("#overview td").contains(&format!("GET /{attack}")));
    for view in ["stores", "matrix"] {
        browser.click(&format!("#to-{view}"));
        assert_eq!(browser.eval("document.images.length"), 0);
    }
    assert_eq!(browser.complaints(), [&json!(null); 0]);
}
