//! Finding the dialect, the modules and the entry points.

use serde_json::json;

use super::{entry, report, stale, texts, with};
use crate::support::{Folder, XINDEP, plain, run};

#[test]
fn restxq_functions_and_main_modules_are_entry_points() {
    let folder = Folder::with(&[
        (
            "api/a.xqm",
            "module namespace a = 'a';
             import module namespace lib = 'lib' at '../lib.xqm';
             declare %rest:GET %rest:path('x') function a:get() { lib:all() };
             declare %rest:path('x/{$id}') function a:get($id) { $id/../x };
             declare %updating %ws:message('/s', '{$m}') function a:said($m) { db:add('log', $m, 'm') };
             declare function a:helper() { 1 };",
        ),
        ("lib.xqm", "module namespace lib = 'lib'; declare function lib:all() { db:get('d')//x };"),
        ("purge.xq", "delete nodes db:get('d')//x"),
        ("node_modules/other.xq", "("),
    ]);
    let report = report(&folder);
    assert_eq!(report["dialect"], "basex");
    assert_eq!(texts(&report["files"], "file"), ["api/a.xqm", "lib.xqm", "purge.xq"]);
    let names = ["api/a.xqm#get#0", "api/a.xqm#get#1", "api/a.xqm#said", "purge.xq"];
    assert_eq!(texts(&report["entries"], "name"), names);
    assert_eq!(entry(&report, names[0])["routes"], json!(["GET /x"]));
    assert_eq!(entry(&report, names[0])["reads"], json!(["d/*"]));
    assert_eq!(report["pairs"].as_array().unwrap().len(), 4 * 2);
    // A request's parameter is no stored node.
    assert_eq!(stale(&report, "purge.xq")[0], names[0]);
    assert!(!stale(&report, "purge.xq").contains(&names[1]));
    assert!(!stale(&report, names[2]).contains(&names[0]));
}

#[test]
fn templates_and_roaster_handlers_are_entry_points() {
    let api = json!({"paths": {
        "/books": {"get": {"operationId": "b:list"}, "post": {"operationId": "auth:login"}},
    }});
    let folder = Folder::with(&[
        ("repo.xml", "<meta><target>shop</target></meta>"),
        ("api.json", &api.to_string()),
        ("index.html", "<p data-template='b:title'/>"),
        (
            "api.xql",
            "import module namespace b = 'books' at 'xmldb:exist:///db/apps/shop/lib/books.xqm';
             import module namespace auth = 'http://e-editiones.org/roaster/auth';
             update delete b:list(map {})",
        ),
        (
            "lib/books.xqm",
            "module namespace books = 'books';
             declare function books:list($request) { collection('/db/books')//book };
             declare function books:title($n, $m) { $m?book/../title };
             declare function books:drop($node, $model) { update delete $model?book };
             declare function books:helper($a, $b) { 1 };",
        ),
    ]);
    let report = report(&folder);
    assert_eq!(report["dialect"], "exist");
    let kinds = ["main", "roaster", "template", "template", "roaster"];
    assert_eq!(texts(&report["entries"], "kind"), kinds);
    assert_eq!(entry(&report, "lib/books.xqm#list")["routes"], json!(["GET /books"]));
    assert_eq!(entry(&report, "api.xql")["unknown"], json!([]));
    assert_eq!(entry(&report, "api.json#auth:login")["routes"], json!(["POST /books"]));
    // A template's model holds what other templates took from the database.
    assert!(stale(&report, "api.xql").contains(&"lib/books.xqm#title"));
    assert!(stale(&report, "lib/books.xqm#drop").contains(&"lib/books.xqm#list"));
}

#[test]
fn marklogic_has_controllers_and_rest_extensions() {
    let folder = Folder::with(&[
        (
            "src/c.xqy",
            "xquery version '1.0-ml'; module namespace c = 'http://marklogic.com/roxy/controller/c';
             import module namespace m = 'm' at '/lib/m.xqy';
             declare function c:main() { m:get() }; declare private function c:hidden() { 1 };",
        ),
        (
            "src/lib/m.xqy",
            "xquery version '1.0-ml'; module namespace m = 'm';
             declare function m:get() { doc('/a.xml') };",
        ),
        (
            "ext.xqy",
            "xquery version '1.0-ml';
             module namespace e = 'http://marklogic.com/rest-api/resource/e';
             declare function e:delete($context, $params) { xdmp:document-delete('/a.xml') };",
        ),
    ]);
    let report = report(&folder);
    assert_eq!(report["dialect"], "marklogic");
    assert_eq!(texts(&report["entries"], "name"), ["ext.xqy#delete", "src/c.xqy#main"]);
    assert_eq!(entry(&report, "src/c.xqy#main")["reads"], json!(["/a.xml"]));
    assert!(stale(&report, "ext.xqy#delete").contains(&"src/c.xqy#main"));
}

#[test]
fn plain_xquery_is_an_application_too() {
    let folder =
        Folder::with(&[("a.xq", "/r/a"), ("b.xq", "/r/b"), ("u.xq", "delete node /r/b/c")]);
    let report = report(&folder);
    assert_eq!(report["dialect"], "w3c");
    assert!(stale(&report, "u.xq").contains(&"b.xq") && !stale(&report, "u.xq").contains(&"a.xq"));
    folder.write("c.xq", "/r/a ?: 1");
    assert_eq!(super::report(&folder)["dialect"], "basex");
}

#[test]
fn a_broken_file_stops_no_other() {
    let folder = Folder::with(&[
        ("broken.xqm", "module namespace b = 'b';\ndeclare function b:f() { ( };"),
        ("half.xqm", "module namespace h = 'h'; declare %rest:path('h') function h:f() {"),
        (
            "user.xqm",
            "module namespace u = 'u'; import module namespace b = 'b' at 'broken.xqm';
             declare %rest:path('u') function u:f() { b:f() };",
        ),
        ("read.xq", "db:get('a')"),
        ("write.xq", "db:drop('b')"),
    ]);
    folder.write("binary.xq", [0, 0, 0, 1, 2, 0, 0]);
    let report = report(&folder);
    let files = report["files"].as_array().unwrap().iter();
    let broken = files.filter(|it| it["error"].is_string()).map(|it| &it["file"]);
    assert_eq!(broken.collect::<Vec<_>>(), ["binary.xq", "broken.xqm", "half.xqm"]);
    for name in ["binary.xq", "half.xqm", "user.xqm#f"] {
        assert_eq!(entry(&report, name)["reads"], json!(["*"]));
        assert_eq!(entry(&report, name)["writes"], json!(["*"]));
        assert!(stale(&report, name).contains(&"read.xq"));
        assert!(stale(&report, "write.xq").contains(&name));
    }
    assert!(!stale(&report, "write.xq").contains(&"read.xq"));
    with(&folder, &[]).with_status(0).prints("3 of 6 files read").prints("broken.xqm:2: ");
}

#[test]
fn the_project_file_says_what_cannot_be_found() {
    let folder = Folder::with(&[
        (
            "m.xqm",
            "module namespace m = 'm'; declare namespace v = 'urn:vendor';
             declare variable $m:root := doc('/db/settings.xml')/root/string();
             declare function m:read() { v:log(1), collection($m:root || '/a') };",
        ),
        ("write.xq", "xmldb:remove('/db/other', 'b.xml')"),
        ("test/t.xq", "("),
        ("xindep.toml", "entries = ['m.xqm#read']\nexclude = ['test']"),
    ]);
    let before = report(&folder);
    assert_eq!(texts(&before["files"], "file"), ["m.xqm", "write.xq"]);
    assert_eq!(entry(&before, "m.xqm#read")["unknown"], json!(["v:log#1"]));
    let gap = |kind: &str| {
        let mut gaps = before["gaps"].as_array().unwrap().iter();
        gaps.find(|gap| gap["kind"] == kind).unwrap()["line"].as_str().unwrap()
    };

    // The lines that the report offers are those that mend it.
    folder.write("vendor.txt", gap("function"));
    let variable = gap("variable").replace("ADDRESS", "/db/data");
    let settings = "entries = ['m.xqm#read']\nexclude = ['test']\nfunctions = ['vendor.txt']";
    folder.write("xindep.toml", format!("{settings}\n[variables]\n{variable}"));
    let after = report(&folder);
    assert_eq!(after["gaps"], json!([]));
    assert_eq!(entry(&after, "m.xqm#read")["reads"], json!(["/db/data/a/*"]));

    // Other commands read it too.
    folder.write("xindep.toml", format!("dialect = 'exist'\n{settings}\n[variables]\n{variable}"));
    let check = ["check", "--query", "m.xqm#read", "--update", "write.xq"];
    run(plain(XINDEP).args(check).current_dir(folder.path(""))).with_status(0);
}

#[test]
fn what_is_wrong_with_the_input_is_said() {
    let folder = Folder::with(&[("empty/readme.txt", ""), ("a.xq", "1"), ("b/a.xq", "1")]);
    with(&folder, &["missing"]).with_status(2).remarks("cannot read the folder missing");
    with(&folder, &["empty"]).with_status(2).remarks("empty holds no XQuery file");
    with(&folder, &["--entry", "b/a.xg"]).with_status(2).remarks("did you mean `b/a.xq`?");
    for (project, place, cause) in [
        ("\ndialekt = 'basex'", "xindep.toml:2:1", "did you mean `dialect`?"),
        ("entries = ['a.xq#f']", "xindep.toml:1:12", "no entry point is called `a.xq#f`"),
        ("[stores.a]\nschema = 'no.dtd'", "xindep.toml:2:10", "cannot read no.dtd"),
        ("[modules]\n'/' = 'src'", "xindep.toml:2:7", "there is no folder src"),
    ] {
        folder.write("xindep.toml", project);
        with(&folder, &[]).with_status(2).remarks(place).remarks(cause);
    }
    folder.write("xindep.toml", "exclude = ['tests']\n[variables]\nx = ''");
    let warned = with(&folder, &[]).with_status(0);
    warned.remarks("`tests` excludes no file").remarks("no module declares $x");
}

#[test]
fn a_store_may_name_documents_in_place_of_a_schema() {
    let folder = Folder::with(&[
        ("read.xq", "db:get('d')//title"),
        ("write.xq", "delete nodes db:get('d')//price"),
        ("samples/a.xml", "<book><title>T</title><price>1</price></book>"),
    ]);
    assert!(stale(&report(&folder), "write.xq").contains(&"read.xq"));
    folder.write("xindep.toml", "[stores.d]\ndocuments = ['samples']");
    assert!(!stale(&report(&folder), "write.xq").contains(&"read.xq"));
}
