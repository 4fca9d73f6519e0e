//! Library modules, folders and `FILE#name`.

use std::fs;

use tempfile::TempDir;
use xindep::{Dialect, Expression, Outcome, Result, Verdict, Workload};

use crate::{library, warnings};

const BOOKS: &str = "module namespace b = 'urn:books';
    import module namespace s = 'urn:secs' at 'deep/secs.xqm';
    declare variable $b:all := //book;
    declare function b:toc($n as element()) { $n/title, s:below($n) };
    declare function b:price($b as element(book)) as xs:decimal? { $b/price };
    declare function b:find($lib as element(lib), $year as xs:string) { $lib//book[@year = $year]/title };
    declare function b:find($year as xs:string) { $b:all[@year = $year]/price };
    declare updating function b:drop($b as element(book)) { delete nodes $b/price };";
const SECS: &str = "module namespace s = 'urn:secs';
    import module namespace b = 'urn:books' at '../books.xqm';
    declare function s:below($n) { $n/sec ! b:toc(.) };";
const IMPORT: &str = "import module namespace b = 'urn:books' at 'lib/books.xqm';";

/// A folder with the two library modules, which import each other, and `files`.
fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in [("lib/books.xqm", BOOKS), ("lib/deep/secs.xqm", SECS)].iter().chain(files)
    {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn read(folder: &TempDir, path: &str) -> Result<Expression> {
    Expression::read(folder.path().join(path))
}

fn main_module(text: &str) -> Result<Expression> {
    read(&folder(&[("main.xq", text)]), "main.xq")
}

fn against(query: &Expression, update: &str) -> Outcome {
    library().check(query, &Expression::parse(update).unwrap()).unwrap()
}

/// Which of `price`, `sec/title` and `author` the query minds losing.
fn minds(query: &Expression) -> [bool; 3] {
    ["price", "sec/title", "author"].map(|path| {
        against(query, &format!("delete nodes //{path}")).verdict == Verdict::MayConflict
    })
}

#[test]
fn imports_are_relative_to_the_importing_file_and_may_be_cyclic() {
    let query = main_module(&format!("{IMPORT} $b:all ! b:toc(.)")).unwrap();
    assert_eq!(minds(&query), [false, true, false]);
    assert_eq!(warnings(&against(&query, "()")), "");
}

#[test]
fn a_conflict_points_into_the_module() {
    let query = main_module(&format!("{IMPORT} //book ! b:price(.)")).unwrap();
    let Some(xindep::Reason::Conflict(conflict)) = against(&query, "delete nodes //price").reason
    else {
        panic!("no conflict")
    };
    assert!(conflict.query_location.to_string().contains("books.xqm:5:"), "{conflict:?}");
}

const PRICES: &str = "module namespace c = 'urn:c'; declare function c:f($d) { $d//price };";
const AUTHORS: &str = "module namespace c = 'urn:c'; declare function c:f($d) { $d//author };";

#[test]
fn imports_start_from_the_declared_base_uri() {
    let main = |base| {
        format!(
            "declare base-uri '{base}'; import module namespace c = 'urn:c' at 'conf.xqm'; c:f(/)"
        )
    };
    let (near, remote) = (main("other/"), main("https://example.org/"));
    let folder = folder(&[
        ("conf.xqm", PRICES),
        ("other/conf.xqm", AUTHORS),
        ("near.xq", &near),
        ("remote.xq", &remote),
    ]);
    assert_eq!(minds(&read(&folder, "near.xq").unwrap()), [false, false, true]);
    assert_eq!(minds(&read(&folder, "remote.xq").unwrap()), [true; 3]);
}

#[cfg(unix)]
#[test]
fn a_module_that_is_linked_into_two_folders_imports_from_each() {
    let linked = "module namespace l = 'urn:l'; import module namespace c = 'urn:c' at 'conf.xqm';
        declare function l:f($d) { c:f($d) };";
    let main = |at| format!("import module namespace l = 'urn:l' at {at}; l:f(/)");
    let folder = folder(&[
        ("linked.xqm", linked),
        ("a/conf.xqm", PRICES),
        ("b/conf.xqm", AUTHORS),
        ("q/a.xq", &main("'../a/lib.xqm'")),
        ("q/b.xq", &main("'../b/lib.xqm'")),
        ("q/both.xq", &main("'../a/lib.xqm', '../b/lib.xqm'")),
    ]);
    for link in ["a/lib.xqm", "b/lib.xqm"] {
        std::os::unix::fs::symlink("../linked.xqm", folder.path().join(link)).unwrap();
    }
    let queries = [folder.path().join("q")];
    let workload = Workload::read(&queries, &queries).unwrap();
    let found = workload.queries().iter().map(|entry| minds(entry.expression.as_ref().unwrap()));
    assert_eq!(found.collect::<Vec<_>>(), [[true, false, false], [false, false, true], [true; 3]]);
}

#[test]
fn an_unused_global_has_the_effects_of_each_program_that_it_is_in() {
    let module =
        |body| format!("module namespace c = 'urn:c'; declare function c:f() {{ {body} }};");
    let main = |library| {
        format!(
            "import module namespace c = 'urn:c' at '../{library}.xqm';
            import module namespace l = 'urn:l' at '../l.xqm'; xmldb:remove('/db/other')"
        )
    };
    for declarations in [
        "declare variable $l:u := c:f();",
        "declare function l:g() { c:f() }; declare variable $l:u := l:g();",
        "declare variable $l:u := util:eval('c:f()');",
        "declare variable $l:f := util:eval('c:f#0'); declare variable $l:u := $l:f();",
    ] {
        let shared = format!(
            "module namespace l = 'urn:l'; import module namespace c = 'urn:c'; {declarations}"
        );
        let folder = folder(&[
            ("l.xqm", &shared),
            ("quiet.xqm", &module("1")),
            ("loud.xqm", &module("xmldb:remove('/db/shop')")),
            ("q/shop.xq", "collection('/db/shop')//a"),
            ("u/1.xq", &main("quiet")),
            ("u/2.xq", &main("loud")),
            ("u/3.xq", &main("quiet")),
        ]);
        let [queries, updates] = ["q", "u"].map(|name| [folder.path().join(name)]);
        let workload = Workload::read_in(Dialect::Exist, &queries, &updates).unwrap();
        let matrix = workload.analyze(&library().with_dialect(Dialect::Exist));
        let conflicts =
            [0, 1, 2].map(|at| matrix.outcome(0, at).unwrap().verdict != Verdict::Independent);
        assert_eq!(conflicts, [false, true, false], "{declarations}");
    }
}

#[test]
fn a_folder_of_a_workload_is_searched_for_namespaces() {
    let main = "import module namespace c = 'urn:c'; c:f(/)";
    let folder = folder(&[("deep/prices.xqm", PRICES), ("main.xq", main)]);
    let warnings = |dialect| {
        let workload = Workload::read_in(dialect, &[folder.path()], &[folder.path()]).unwrap();
        warnings(&against(workload.queries()[0].expression.as_ref().unwrap(), "()"))
    };
    assert!(!warnings(Dialect::Basex).contains("c:f#1"));
    assert!(warnings(Dialect::W3c).contains("c:f#1"));
}

#[test]
fn what_basex_adds_reads_what_it_stands_for() {
    let expression = |text| Expression::parse_in(Dialect::Basex, text).unwrap();
    let (update, analyzer) = (expression("delete nodes //price"), library());
    for (query, conflicts) in [
        ("//book -> count(price)", true),
        ("//book -> count(title)", false),
        ("//shelf/* -> (if (editor and price) then 1 else 2)", true),
        ("let $p := //price return () -> count($p)", true),
        ("fn { string() }(//book[1])", true),
        ("for-each(//book, fn { title })", false),
        ("for $x in //book/* while $x/self::title return $x", true),
        ("for member $m in array { //book } return $m/price", true),
        ("for member $m in array { //book } return $m/title", false),
        ("let ${ $a } := { 'a': //book } return $a/price", true),
        ("(//editor otherwise //book)/price", true),
        ("//book[title contains text { price }]/title", true),
        ("//book[title contains text 'a']/title", false),
        ("count(//book/*[not(. instance of element(a | b))])", true),
        (
            "declare function local:f($r as record(a)) { $r?a/price }; local:f({ 'a': //book })",
            true,
        ),
        ("try { error((), 'a', //book) } catch * { $err:map?value/price }", true),
        ("({ 'a': 1 } +:= { 'a': //book })?a/price", true),
    ] {
        let verdict = analyzer.check(&expression(query), &update).unwrap().verdict;
        assert_eq!(verdict == Verdict::MayConflict, conflicts, "{query}");
    }
}

#[test]
fn what_a_missing_module_declares_may_read_anything() {
    for (hint, reason) in [
        (" at 'nowhere.xqm'", "there is no file"),
        (" at 'https://example.org/m.xqm'", "is not a local file"),
        ("", "has no `at`"),
    ] {
        let import = format!("import module namespace m = 'urn:m'{hint};");
        for (body, name) in [("m:f(1)", "m:f#1"), ("$m:v", "$m:v")] {
            let query = main_module(&format!("{import} {body}")).unwrap();
            assert_eq!(minds(&query), [true; 3]);
            let warnings = warnings(&against(&query, "()"));
            assert!(warnings.contains(name) && warnings.contains(reason), "{warnings}");
        }
        assert_eq!(
            minds(&main_module(&format!("{import} //price")).unwrap()),
            [true, false, false]
        );
    }
}

#[test]
fn a_wrong_import_is_refused() {
    for (text, code) in [
        ("import module namespace b = 'urn:other' at 'lib/books.xqm'; 1", "XQST0059"),
        ("import module namespace b = 'urn:books' at 'main.xq'; 1", "XQST0059"),
        (&format!("{IMPORT} $b:none"), "XPST0008"),
    ] {
        assert_eq!(main_module(text).unwrap_err().code, Some(code), "{text}");
    }
}

#[test]
fn one_function_can_be_the_query() {
    let folder = folder(&[]);
    for (function, expected) in [
        ("price", [true, false, false]),
        ("b:price", [true, false, false]),
        ("toc", [false, true, false]),
        ("find#1", [true, false, false]),
        ("find#2", [false; 3]),
    ] {
        let query = read(&folder, &format!("lib/books.xqm#{function}")).unwrap();
        assert_eq!(minds(&query), expected, "{function}");
    }
}

#[test]
fn one_function_can_be_the_update() {
    let update = read(&folder(&[]), "lib/books.xqm#drop").unwrap();
    let verdict = |query| library().check(&Expression::parse(query).unwrap(), &update).unwrap();
    assert_eq!(verdict("//price").verdict, Verdict::MayConflict);
    assert_eq!(verdict("//title").verdict, Verdict::Independent);
}

#[test]
fn a_function_must_be_named_clearly() {
    let folder = folder(&[]);
    let error = |path| read(&folder, path).unwrap_err().to_string();
    assert!(error("lib/books.xqm#prise").contains("did you mean price?"));
    assert!(error("lib/books.xqm#find").contains("find#2, find#1"));
    let whole = read(&folder, "lib/books.xqm").unwrap();
    assert!(library().check(&whole, &whole).unwrap_err().to_string().contains("FILE#name"));
}

#[test]
fn a_folder_gives_its_main_modules_of_every_extension() {
    let main = format!("{IMPORT} $b:all/price");
    let names = ["a.xq", "b.xql", "c.xqm", "d.xqy", "e.xqu", "f.xquery", "notes.txt"];
    let folder = folder(&names.map(|name| (name, &*main)));
    let update = folder.path().join("lib/books.xqm#drop");
    let workload = Workload::read(&[folder.path()], &[&update]).unwrap();
    let rows: Vec<&str> = workload.queries().iter().map(|entry| &*entry.name).collect();
    assert_eq!(rows, ["a", "b", "c", "d", "e", "f"]);
    assert_eq!(workload.updates()[0].name, "books#drop");
    assert_eq!(workload.analyze(&library()).outcome(5, 0).unwrap().verdict, Verdict::MayConflict);
}
