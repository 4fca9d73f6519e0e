//! `app --deny`.

use super::{BOOKSHOP, app, texts, with};
use crate::support::{Folder, run};

const PROJECT: &str = "[[protect]]\nqueries = ['lib.xqm#prices']\nallow = ['admin/*']";

fn guarded() -> Folder {
    Folder::with(&[
        ("xindep.toml", PROJECT),
        (
            "lib.xqm",
            "module namespace l = 'l'; declare function l:prices() { db:get('d')/r/price };",
        ),
        ("admin/set.xq", "delete nodes db:get('d')/r/price"),
        ("plugin.xq", "delete nodes db:get('d')/r/review"),
    ])
}

#[test]
fn only_what_is_allowed_may_change_a_protected_query() {
    run(app(BOOKSHOP).arg("--deny")).with_status(0).prints("Only what is allowed");
    let folder = guarded();
    with(&folder, &["--deny"]).with_status(0);
    folder.write("plugin.xq", "delete nodes db:get('d')/r/*");
    with(&folder, &[]).with_status(0);
    with(&folder, &["--deny"]).with_status(1).prints("`plugin.xq` may change `lib.xqm#prices`");
    let ended = with(&folder, &["--deny", "--format", "json"]).with_status(1).remarks("denied");
    assert_eq!(texts(&ended.json()["denied"], "update"), ["plugin.xq"]);
}

#[test]
fn what_is_not_understood_never_passes() {
    for (file, text) in [
        ("plugin.xq", "("),
        ("other.xqm", "module namespace o = 'o'; declare function o:f("),
        ("plugin.xq", "import module namespace m = 'm' at 'missing.xqm'; m:f()"),
        ("plugin.xq", "xquery:eval-update(request:parameter('q'))"),
        ("lib.xqm", "module namespace l = 'l'; declare function l:prices("),
    ] {
        let folder = guarded();
        folder.write(file, text);
        with(&folder, &["--deny"]).with_status(1).prints(&format!("`{file}` may change"));
    }
}

#[test]
fn a_broken_file_is_allowed_only_as_a_whole() {
    let folder = guarded();
    folder.write("more.xqm", "module namespace m = 'm'; declare %rest:path('a') function m:f(");
    folder.write("xindep.toml", PROJECT.replace("['admin/*']", "['admin/*', 'more.xqm#f']"));
    with(&folder, &["--deny"]).with_status(1);
    folder.write("xindep.toml", PROJECT.replace("['admin/*']", "['admin/*', 'more.xqm']"));
    with(&folder, &["--deny"]).with_status(0);
}

#[test]
fn a_gate_that_checks_nothing_is_an_error() {
    let folder = guarded();
    folder.write("xindep.toml", PROJECT.replace("#prices", "#price"));
    with(&folder, &["--deny"]).with_status(2).remarks("no entry point is called");
    folder.write("xindep.toml", "");
    with(&folder, &["--deny"]).with_status(2).remarks("no query is protected");
}
