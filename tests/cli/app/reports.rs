//! The text, JSON and CSV of an application, and `serve --app`.

use std::fs::File;

use serde_json::{Value, json};

use super::{BOOKSHOP, app, many_databases, report, texts, with};
use crate::support::{Folder, XINDEP, plain, run};

#[test]
fn the_report_fits_a_screen() {
    let folder = many_databases(40);
    for number in 0..6 {
        folder.write(format!("{}{number}.xq", "漢".repeat(60)), "(");
        let call = format!("declare namespace v = 'v'; v:f{number}()");
        folder.write(format!("u{number}.xq"), call);
    }
    let text = run(app(folder.path("")).env("COLUMNS", "80")).with_status(0).stdout;
    assert!(text.lines().count() <= 40, "{text}");
    assert!(text.lines().all(|line| unicode_width::UnicodeWidthStr::width(line) <= 80), "{text}");
    assert!(text.contains("more writers, of which 12 may write anything"), "{text}");
    assert!(text.contains("Broken files (3 of 6)"), "{text}");
    with(&folder, &["--all"]).with_status(0).prints("m.xqm#write39").prints("m.xqm#read39");
}

#[test]
fn a_pair_is_shown_with_the_calls_that_lead_to_it() {
    let pair = |reader, format| {
        run(app(BOOKSHOP).args(["--reader", reader, "--writer", "restock", "--format", format]))
    };
    assert_eq!(pair("GET /bargains", "text").with_status(0).stdout, "independent\n");
    let shown = pair("sold-out", "text").with_status(1);
    shown.prints("--> pages.xqm:").prints("calls shop:add-stock at admin.xqm:");
    let reason = &pair("pages:sold-out", "json").with_status(1).json()["reason"];
    assert_eq!(texts(&reason["update"]["calls"], "name"), ["shop:add-stock"]);
    assert_eq!(reason["update"]["place"]["file"], "shop.xqm");
}

#[test]
fn an_entry_point_is_shown_in_full() {
    let entry = |format| run(app(BOOKSHOP).args(["--entry", "buy", "--format", format]));
    entry("text").with_status(0).prints("POST /books/{$isbn}/orders").prints("calls cache:drop");
    let shown = entry("json").json();
    assert!(shown["stale"].as_array().unwrap().contains(&json!("pages.xqm#sold-out")), "{shown}");
    assert!(texts(&shown["write_places"], "address").contains(&"catalog/books.xml"), "{shown}");
}

#[test]
fn csv_has_the_pairs_and_no_formula() {
    let folder = Folder::with(&[("=a.xq", "db:get('a')"), ("w.xq", "db:drop('b')"), ("x.xq", "(")]);
    let ended = with(&folder, &["--format", "csv"]).with_status(0).remarks("x.xq:1:");
    let ended = ended.prints("\n'=a.xq,w.xq,independent,").prints("\n'=a.xq,x.xq,may-conflict,");
    assert_eq!(ended.stdout.lines().count(), 1 + 3 * 2);
}

#[test]
fn findings_are_mistakes_and_no_more() {
    let folder = Folder::with(&[
        ("xindep.toml", "[stores.d]\nschema = 'd.dtd'"),
        ("d.dtd", "<!ELEMENT r (a*, b*)> <!ELEMENT a (c)> <!ELEMENT b EMPTY> <!ELEMENT c EMPTY>"),
        (
            "m.xqm",
            "module namespace m = 'm'; declare namespace v = 'v';
             declare %updating %rest:GET %rest:path('1') function m:get() { db:drop('e') };
             declare %rest:path('2') function m:typo() { db:get('d')/r/aa };
             declare %updating %rest:path('3') function m:out() { insert node <x/> into db:get('d')/r };
             declare %rest:GET %rest:path('4') function m:session() { session:set('a', 1) };
             declare %rest:GET %rest:path('5') function m:vague() { v:f() };
             declare function m:shared($node) { $node/c };
             declare %rest:path('6') function m:a() { m:shared(db:get('d')/r/a) };
             declare %rest:path('7') function m:b() { m:shared(db:get('d')/r/b) };
             declare %rest:path('8') function m:option() { <options><a/></options>/b };",
        ),
    ]);
    let report = report(&folder);
    let found = report["findings"].as_array().unwrap().iter();
    let found: Value = found.map(|it| json!([it["kind"], it["place"]["line"]])).collect();
    assert_eq!(found, json!([["get-writes", 2], ["never-matches", 3], ["leaves-schema", 4]]));

    // With no schema, there is none to leave.
    folder.write("xindep.toml", "");
    folder.write("add.xq", "db:add(request:parameter('db'), <x/>, 'a/b.xml')");
    assert_eq!(texts(&super::report(&folder)["findings"], "kind"), ["get-writes"]);
}

#[test]
fn serve_answers_a_writer_with_the_stale_readers() {
    let folder = many_databases(3);
    folder.write("purge.xq", "db:drop('d0')");
    folder.write("broken.xq", "(");
    let requests = [
        json!({"writer": "m.xqm#write1", "id": 7}),
        json!({"writer": "POST /w2"}),
        json!({"update": "purge.xq"}),
        json!({"update": "delete nodes db:get('d2')/a"}),
        json!({"writer": "read0"}),
        json!({"writer": "wrote1"}),
        json!({"update": "purge.xql"}),
        json!([]),
    ];
    folder.write("requests", requests.map(|it| it.to_string()).join("\n"));
    let mut command = plain(XINDEP);
    command.args(["serve", "--app"]).arg(folder.path(""));
    let ended = run(command.stdin(File::open(folder.path("requests")).unwrap())).with_status(0);
    let answers: Vec<Value> = ended.stdout.lines().map(|it| it.parse().unwrap()).collect();
    let readers = |answer: &Value| {
        let names = answer["stale"].as_array().unwrap().iter().map(|it| it.as_str().unwrap());
        names
            .filter(|it| it.contains("read") || it.contains("broken"))
            .collect::<Vec<_>>()
            .join(" ")
    };
    let expected = [1, 2, 0, 2].map(|number| format!("broken.xq m.xqm#read{number}"));
    assert_eq!(answers[..4].iter().map(readers).collect::<Vec<_>>(), expected);
    assert_eq!((&answers[0]["id"], &answers[4]), (&json!(7), &json!({"stale": []})));
    assert!(answers[5]["error"].as_str().unwrap().contains("did you mean `write1`?"));
    assert!(answers[6]["error"].is_string() && answers[7]["error"].is_string());
}

#[test]
fn serve_says_for_which_parameters_a_reader_is_stale() {
    let module = "module namespace m = 'm';
        declare %rest:path('r') function m:read($id as xs:string) { db:get('d')/r/a[@id = $id] };
        declare %updating %rest:path('w') function m:write($old as xs:string) {
          delete nodes db:get('d')/r/a[@id = $old]/b };";
    let request = json!({"writer": "write", "variables": {"old": "7"}}).to_string();
    let folder = Folder::with(&[("m.xqm", module), ("requests", &request)]);
    let mut command = plain(XINDEP);
    command.args(["serve", "--app"]).arg(folder.path(""));
    let answer = run(command.stdin(File::open(folder.path("requests")).unwrap())).json();
    assert_eq!(answer["only"], json!({"m.xqm#read": [{"id": "7"}]}));
}
