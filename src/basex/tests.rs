use std::io::{BufRead, BufReader, ErrorKind};
use std::net::TcpListener;
use std::process::{Command, Stdio};

use std::fs;
use std::path::Path;
use std::time::Duration;

use super::batch::Answer;
use super::*;
use crate::dialect::Dialect;
use crate::generator::Runnable;
use crate::source::Source;
use crate::syntax::{Expression, Loader};
use crate::test_tools::{basex, basex_with, program};

const ENDLESS: &str = "declare function local:f($n) { if ($n < 0) then 0 else local:f($n + 1) }; \
    local:f(count(//a))";

fn query(text: &str) -> Script {
    Script::query(&Runnable::new(&program(text)))
}

fn update(text: &str) -> Script {
    Script::update(&Runnable::new(&program(text)))
}

fn ask(basex: &mut BaseX, documents: &[&str], queries: &[Script], updates: &[Script]) -> Answer {
    let documents: Vec<_> = documents.iter().map(|&document| document.to_owned()).collect();
    basex.run(&Batch::product(Question::Changes, &documents, queries, updates)).unwrap()
}

#[test]
fn a_missing_basex_says_how_to_install_it() {
    let folder = tempfile::tempdir().unwrap();
    let error = BaseX::start(Some(&folder.path().join("basex")), Limits::default()).err().unwrap();
    assert!(error.help.as_ref().unwrap().contains("apt install basex"));
}

#[test]
fn results_are_compared_as_promised() {
    let Some(mut basex) = basex() else { return };
    let document = "<r x='1' y='2'>a<b/>c<!--k--><?p i?> <d> </d>\u{2028}é</r>";
    let cases = [
        (true, "/r", "delete node //comment()"),
        (true, "/r", "replace value of node //processing-instruction() with 'j'"),
        (
            true,
            "/r",
            "delete node //comment(), insert node comment {'k'} after //processing-instruction()",
        ),
        (true, "/r/d", "delete node //d/text()"),
        (true, "count(/r/text())", "delete node //b"),
        (true, "/r/@x", "replace value of node /r/@x with 3"),
        (true, "map { 1: [/r] }", "delete node //comment()"),
        (true, "true#0, count(//b)", "delete node //b"),
        (
            true,
            "declare variable $n := count(//b); $n",
            "declare variable $b := //b; delete node $b",
        ),
        (true, "declare variable $n as xs:integer external; /r/@*[. = $n]", "delete node //@*"),
        (true, "declare namespace p = 'a;b'; (: ; :) ((//b)), ';' (: end :)", "(delete node //b)"),
        (false, "/r", "delete node /r/@x, insert node attribute x {1} into /r"),
        (false, "/r", "()"),
        (false, "string(/r)", "delete node //b"),
        (false, "number('x'), map { 1: true#0 }", "delete node //b"),
        (false, "let $b := //b return function() { $b }", "delete node //b"),
        (false, "exactly-one(//b)", "delete node //b"),
        (false, "exactly-one(//e)", "insert node <e/> into /r"),
        (false, "//b", "delete node //b, rename node //d as '1'"),
        (false, "//d/generate-id()", "delete node //b"),
        (false, "Q{http://basex.org/modules/random}double()", "delete node //b"),
        (false, "Q{http://basex.org/modules/prof}current-ns()", "delete node //b"),
        (false, "current-dateTime(), random-number-generator()?number", "delete node //b"),
    ];
    for (differs, query_text, update_text) in cases {
        let (queries, updates) = ([query(query_text)], [update(update_text)]);
        for show in [false, true] {
            let documents = [document.to_owned()];
            let batch = Batch::product(Question::Changes, &documents, &queries, &updates);
            let answer = basex.run(&Batch { show, ..batch }).unwrap();
            let found = !answer.rows[0].differences.is_empty();
            assert_eq!(found, differs, "{query_text} after {update_text}: {answer:?}");
        }
    }
    let shown = basex.evaluate(&query("//d, /r/text()[last()], 1, 'a'"), document).unwrap();
    assert_eq!(shown.unwrap(), "<d> </d>\ntext { \"\u{2028}é\" }\n1\n\"a\"");
    assert!(
        basex
            .evaluate(&query("1 div count(//e)"), document)
            .unwrap()
            .unwrap_err()
            .contains("FOAR0001")
    );
}

#[test]
fn the_fast_form_is_what_basex_runs() {
    let Some(mut basex) = basex() else { return };
    let broken = |mut script: Script| {
        script.text = "error()".into();
        [script]
    };
    let queries = broken(query(
        "declare namespace p = 'a;'; declare function p:f($r) { <e>;</e>, $r/b }; (p:f(r))",
    ));
    let answer =
        ask(&mut basex, &["<r/>", "<r><b/></r>"], &queries, &broken(update("delete node //b")));
    assert_eq!(answer.updates[0].changed, 1);
    assert_eq!(
        answer.rows[0].differences.iter().map(|found| found.document).collect::<Vec<_>>(),
        [1]
    );
}

#[test]
fn modules_and_declared_documents_are_found() {
    let Some(mut basex) = basex() else { return };
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("lib")).unwrap();
    let files = [
        ("main.xq", "import module namespace a = 'urn:a' at 'lib/a.xqm'; a:f(doc('d.xml'))"),
        (
            "lib/a.xqm",
            "module namespace a = 'urn:a'; import module namespace b = 'urn:b' at '../b.xqm'; declare function a:f($d) { b:f($d) + 1 };",
        ),
        ("b.xqm", "module namespace b = 'urn:b'; declare function b:f($d) { count($d//x) };"),
    ];
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    let main =
        Loader::default().load(&Source::read(folder.path().join("main.xq")).unwrap()).unwrap();
    let documents = ["d.xml".to_owned()];
    let script = Script::query(&Runnable { documents: &documents, ..Runnable::new(&main) });
    assert_eq!(basex.evaluate(&script, "<x><x/></x>").unwrap(), Ok("3".to_owned()));
}

#[test]
fn expressions_reach_no_file_host_or_process() {
    let Some(mut basex) = basex() else { return };
    let folder = tempfile::tempdir().unwrap();
    let (secret, module, made) =
        ["secret.xml", "m.xqm", "made"].map(|name| folder.path().join(name)).into();
    fs::write(&secret, "<secret/>").unwrap();
    fs::write(&module, "module namespace m = 'urn:m'; declare function m:f() { 'secret' };")
        .unwrap();
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    listener.set_nonblocking(true).unwrap();
    let url = format!("http://{}/", listener.local_addr().unwrap());

    let reads = [
        "doc('@')",
        "unparsed-text('@')",
        "doc#1('@')",
        "'@' => doc()",
        "function-lookup(xs:QName('fn:doc'), 1)('@')",
        "declare context item := doc('@'); error((), .)",
        "'secret' contains text 'x' using stop words at '@'",
        "string-length(fetch:text('@'))",
        "file:read-text('@')",
        "http:send-request(<http:request method='get' href='@'/>)",
        "xquery:eval('doc(\"@\")', (), map { 'permission': 'admin' })",
        "parse-xml('<!DOCTYPE a [<!ENTITY e SYSTEM \"@\">]><a>&amp;e;</a>')",
    ];
    let places = [secret.to_str().unwrap(), &url];
    let mut texts: Vec<_> =
        places.iter().flat_map(|at| reads.map(|text| text.replace('@', at))).collect();
    for at in [module.to_str().unwrap(), &url] {
        // xindep would point a parsed import at its own copy.
        let text = format!("import module namespace m = 'urn:m' at '{at}'; m:f()");
        assert!(basex.evaluate(&Script::from_text(text), "<a/>").unwrap().is_err());
    }
    let writes = [
        "file:write('@', 1)",
        "proc:system('touch', '@')",
        "Q{java:java.io.File}createNewFile(Q{java:java.io.File}new('@'))",
        "jobs:eval('file:write(\"@\", 1)')",
    ];
    texts.extend(writes.map(|text| text.replace('@', made.to_str().unwrap())));
    for text in texts {
        let parsed = Loader::default().load(&Source::new("test", &*text));
        let script = parsed.map(|parsed| Script::query(&Runnable::new(&parsed)));
        let script = script.unwrap_or_else(|_| Script::from_text(&text));
        assert!(script.hazard.is_some(), "{text}");
        let result = basex.evaluate(&script, "<a/>").unwrap();
        assert!(result.is_err(), "{text} gave {result:?}");
    }

    // The same through the fast form, where our own code makes the call.
    let queries = [query(&format!("Q{{http://expath.org/ns/file}}write('{}', .)", made.display()))];
    let updates = [
        update(&format!("put(., '{}')", made.display())),
        update(&format!("insert node doc('{}') into /a", secret.display())),
    ];
    let answer = ask(&mut basex, &["<a/>"], &queries, &updates);
    assert!(
        answer.updates.iter().chain(&answer.rows).all(|report| report.errors == 1),
        "{answer:?}"
    );
    assert!(!made.exists());
    assert_eq!(listener.accept().unwrap_err().kind(), ErrorKind::WouldBlock);
}

#[test]
fn the_screen_passes_only_what_it_knows() {
    let cases = [
        ("count(//a[matches(., 'x')]), map:size(map {}), xs:int(1), serialize(.)", None),
        ("declare function local:doc($a) { $a }; local:doc#1(.)", None),
        ("serialize(., map {})", Some("calls `serialize`")),
        ("declare function local:f() { parse-xml('') }; 1", Some("calls `parse-xml`")),
        ("declare variable $f := function() { collection#0 }; 1", Some("calls `collection`")),
        (
            "declare namespace j = 'java:x'; declare function j:f() { 1 }; j:f()",
            Some("calls `j:f`"),
        ),
        ("declare option Q{urn:o}parameter-document 'p'; 1", Some("may name a parameter document")),
    ];
    for (text, hazard) in cases {
        assert_eq!(query(text).hazard.as_deref(), hazard, "{text}");
    }
}

#[test]
fn the_screen_sees_into_the_syntax_of_basex() {
    let texts = [
        "declare function local:f($a := doc('x')) { $a }; local:f()",
        "`{ doc('x') }`",
        "'x' =!> doc()",
        "doc(href := 'x')",
        "<a/> update { insert node doc('x') into . }",
        "'a' contains text { doc('x') }",
        "'a' contains text 'b' using thesaurus at 'x'",
        "declare ft-option using stop words at 'x'; 1",
        "(# db:dtd true #) { fn { doc(.) }('x') }",
        "try { 1 } catch * { 2 } finally { void(doc('x')) }",
    ];
    for text in texts {
        let parsed = Expression::parse_in(Dialect::Basex, text).unwrap();
        assert!(Script::query(&Runnable::new(parsed.program())).hazard.is_some(), "{text}");
    }
}

#[test]
fn a_batch_outlives_expressions_that_hang_or_exhaust_memory() {
    let limits = Limits { time: Duration::from_secs(4), megabytes: 64 };
    let Some(mut basex) = basex_with(limits) else { return };
    let greedy = "let $a := /a return insert node string-join((1 to 2000000000) ! string(. + count($a))) into $a";
    let queries = [query("count(//b)"), query(ENDLESS), query("//b")];
    let updates = [update("insert node <b/> into /a"), update(greedy), update("delete node //b")];
    let answer = ask(&mut basex, &["<a><b/></a>"], &queries, &updates);
    let summary = |reports: &[Report]| -> Vec<_> {
        reports
            .iter()
            .map(|report| (report.aborted, report.changed + report.differences.len()))
            .collect()
    };
    assert_eq!(summary(&answer.updates), [(false, 1), (true, 0), (false, 1)]);
    assert_eq!(summary(&answer.rows), [(false, 2), (true, 0), (false, 2)]);
}

/// The test runs itself as the process to be ended, with BaseX in a loop that reads no pipe.
#[test]
#[cfg(unix)]
fn basex_ends_however_we_do() {
    const VICTIM: &str = "XINDEP_TEST_VICTIM";
    let Some(mut basex) = basex() else { return };
    let process = basex.process.as_ref().unwrap();
    let mut traces = vec![format!("{} {}", process.id(), process.home().display())];
    if std::env::var_os(VICTIM).is_some() {
        println!("\nbasex {}", traces[0]);
        basex.evaluate(&query(ENDLESS), "<a/>").unwrap().unwrap_err();
        return;
    }
    drop(basex);

    for signal in ["INT", "TERM", "KILL"] {
        let mut victim = Command::new(std::env::current_exe().unwrap());
        victim.args(["basex_ends_however_we_do", "--nocapture"]).env(VICTIM, "1");
        let mut victim = victim.stdout(Stdio::piped()).spawn().unwrap();
        let mut lines =
            BufReader::new(victim.stdout.take().unwrap()).lines().map(|line| line.unwrap());
        traces.push(lines.find_map(|line| line.strip_prefix("basex ").map(str::to_owned)).unwrap());
        std::thread::sleep(Duration::from_millis(300));
        let kill = format!("kill -s {signal} {}", victim.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        victim.wait().unwrap();
    }
    for trace in traces {
        let (id, home) = trace.split_once(' ').unwrap();
        let is_gone = || {
            std::thread::sleep(Duration::from_millis(50));
            let state = Command::new("ps").args(["-o", "stat=", "-p", id]).output().unwrap().stdout;
            matches!(state.trim_ascii().first(), None | Some(b'Z')) && !Path::new(home).exists()
        };
        assert!((0..200).any(|_| is_gone()), "{trace} is still there");
    }
}
