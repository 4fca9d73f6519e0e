//! `serve`, spoken to a line at a time.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

use crate::support::{Folder, run, xindep};

struct Server {
    process: Child,
    answers: BufReader<ChildStdout>,
}

impl Server {
    fn start() -> Self {
        Self::of(xindep("serve").args(["--queries", "queries"]))
    }

    fn of(command: &mut Command) -> Self {
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        Self { answers: BufReader::new(process.stdout.take().unwrap()), process }
    }

    /// The input stays open, so an answer that is not flushed never comes.
    fn send(&mut self, line: &[u8]) -> Value {
        self.process.stdin.as_ref().unwrap().write_all(&[line, b"\n"].concat()).unwrap();
        let mut answer = String::new();
        self.answers.read_line(&mut answer).unwrap();
        serde_json::from_str(&answer).unwrap()
    }

    fn ask(&mut self, request: &Value) -> Value {
        self.send(request.to_string().as_bytes())
    }

    fn stop(mut self) {
        assert_eq!(self.process.wait().unwrap().code(), Some(0));
        assert_eq!(self.answers.lines().count(), 0);
    }
}

#[test]
fn each_update_gets_its_stale_views_at_once() {
    let mut server = Server::start();
    for (update, stale) in [
        ("delete nodes //price", json!(["bargains"])),
        ("delete nodes //book", json!(["authors", "bargains", "reviews"])),
        ("delete nodes //author/email", json!([])),
    ] {
        assert_eq!(server.ask(&json!({"update": update})), json!({"stale": stale}));
    }
    server.stop();
}

#[test]
fn an_id_comes_back() {
    let mut server = Server::start();
    let id = json!({"n": [1, "x"]});
    assert_eq!(server.ask(&json!({"id": id, "update": "()"})), json!({"id": id, "stale": []}));
    assert_eq!(server.ask(&json!({"id": 7, "update": "("}))["id"], 7);
    assert_eq!(server.ask(&json!({"id": 8}))["id"], 8);
    server.stop();
}

#[test]
fn each_bad_line_gets_one_error() {
    let mut server = Server::start();
    let (deep, huge) = (vec![b'['; 100_000], vec![b'x'; (32 << 20) + 1]);
    for (line, cause) in [
        (&b""[..], "blank"),
        (b" \r", "blank"),
        (b"{", "not JSON"),
        (b"{\"update\": \"\xFF\"}", "not JSON"),
        (&deep, "not JSON"),
        (&huge, "longer than"),
        (b"[\"()\"]", "not a JSON object"),
        (b"{}", "no \"update\""),
        (b"{\"update\": \"()\", \"variables\": [1]}", "not an object"),
        (b"{\"update\": 1}", "not a string"),
        (b"{\"update\": \"delete nodes\"}", "update:1:"),
        (b"{\"update\": \"//price\"}", "query"),
    ] {
        let answer = server.send(line);
        assert!(answer["error"].as_str().unwrap().contains(cause), "{cause}: {answer}");
        assert!(answer.get("stale").is_none());
    }
    assert_eq!(server.send(b"\xEF\xBB\xBF{\"update\": \"()\"}\r"), json!({"stale": []}));
    server.stop();
}

#[test]
fn warnings_and_notes_come_with_the_answer() {
    let mut server = Server::start();
    let answer = server.ask(&json!({"update": "delete nodes //prise"}));
    assert_eq!(answer["warnings"][0]["place"]["file"], "update");
    let answer = server.ask(&json!({"update": "insert node <x/> into /lib"}));
    assert_eq!(answer["notes"][0]["place"]["file"], "update");
    server.stop();
}

#[test]
fn a_broken_view_stops_the_start() {
    for broken in ["(", "delete nodes //price"] {
        let folder = Folder::with(&[("q/a.xq", "1"), ("q/b.xq", broken)]);
        run(folder.xindep("serve").args(["--queries", "q"])).with_status(2).remarks("b.xq:1:");
    }
}

/// Each view may use the strings `$a` and `$b`, and the integer `$n`.
fn serving(views: &[(&str, &str)], options: &[&str]) -> (Folder, Server) {
    let prolog = "declare variable $a as xs:string external; \
        declare variable $b as xs:string external; declare variable $n as xs:integer external;";
    let folder = Folder::with(&[]);
    for (name, text) in views {
        folder.write(format!("q/{name}.xq"), format!("{prolog} {text}"));
    }
    let server = Server::of(folder.xindep("serve").args(["--queries", "q"]).args(options));
    (folder, server)
}

/// The update may use the string `$s` and the integer `$i`.
fn write(update: &str, variables: Value) -> Value {
    let prolog =
        "declare variable $s as xs:string external; declare variable $i as xs:integer external;";
    json!({"update": format!("{prolog} {update}"), "variables": variables})
}

#[test]
fn variables_narrow_a_view_to_some_entries() {
    let delete = "delete nodes //book[@isbn = $s]";
    for (view, update, only) in [
        ("//book[@isbn = $a]", delete, json!([{"a": "7"}])),
        ("//book[@isbn = $a], //book[@isbn = $b]", delete, json!([{"a": "7"}, {"b": "7"}])),
        (
            "//book[@isbn = $a]",
            "delete nodes //book[@isbn = ('1', '2')]",
            json!([{"a": "1"}, {"a": "2"}]),
        ),
        ("//book[@year = $n]", "delete nodes //book[@year = $i]", json!([{"n": 1999}])),
        (
            "//shelf[@topic = $a]/book[@isbn = $b]",
            "delete nodes //shelf[@topic = 'x']/book[@isbn = $s]",
            json!([{"a": "x", "b": "7"}]),
        ),
        (
            "//book[@isbn = $a]/title",
            "replace value of node //book[@isbn = 'old']/@isbn with $s",
            json!([{"a": "old"}, {"a": "7"}]),
        ),
        (
            "//member[loan/@isbn = $a]/name",
            "insert node <loan isbn='{$s}'/> as last into //member",
            json!([{"a": "7"}]),
        ),
        (
            "//book[string(@year) = $a]/title",
            "delete node //book[@year = $s]/@year",
            json!([{"a": ""}, {"a": "7"}]),
        ),
        // One conflict that needs no equality makes the whole view stale.
        ("//book[@isbn = $a], count(//book)", delete, Value::Null),
        ("//book[@year = $a]", delete, Value::Null),
        ("//book[@isbn = $n]", delete, Value::Null),
        ("//book[not(@isbn = $a)]", delete, Value::Null),
        ("//book[author/name = $a]", "delete nodes //book[author/name = $s]", Value::Null),
    ] {
        let (_folder, mut server) = serving(&[("v", view)], &[]);
        let answer = server.ask(&write(update, json!({"s": "7", "i": 1999})));
        assert_eq!((&answer["stale"], &answer["only"]["v"]), (&json!(["v"]), &only), "{view}");
        server.stop();
    }
}

#[test]
fn a_repeated_text_is_answered_by_its_new_values() {
    let views = [("first", "//book[@isbn = '1']"), ("page", "//book[@isbn = $a]")];
    let (_folder, mut server) = serving(&views, &[]);
    let mut delete = |given| server.ask(&write("delete nodes //book[@isbn = $s]", given));
    assert_eq!(
        delete(json!({"s": "2"})),
        json!({"stale": ["page"], "only": {"page": [{"a": "2"}]}})
    );
    assert_eq!(
        delete(json!({"s": "1"})),
        json!({"stale": ["first", "page"], "only": {"page": [{"a": "1"}]}})
    );
    for odd in [json!(2), json!(["2"]), json!(null), json!(true), json!({}), json!(" 2")] {
        assert_eq!(delete(json!({"s": odd})), json!({"stale": ["first", "page"]}), "{odd}");
    }
    assert_eq!(delete(json!({"a": "2"})), json!({"stale": ["first", "page"]}));
    server.stop();
}

#[test]
fn a_number_must_be_one_that_its_variable_can_hold() {
    let (_folder, mut server) = serving(&[("v", "//book[@year = $n]")], &[]);
    for odd in [json!("1999"), json!(1.5), json!(9_007_199_254_740_993_u64)] {
        let answer = server.ask(&write("delete nodes //book[@year = $i]", json!({"i": odd})));
        assert_eq!(answer, json!({"stale": ["v"]}), "{odd}");
    }
    server.stop();
}

#[test]
fn a_conflict_says_which_equalities_it_needs() {
    let with = |name, text| format!("declare variable ${name} as xs:string external; {text}");
    let query = with("id", "//book[@isbn = $id]");
    let update = with("old", "delete nodes //book[@isbn = ($old)] | //book[@isbn = '1']");
    let check = |format| run(xindep("check").args(["-q", &query, "-u", &update, "-f", format]));
    let text = check("text").with_status(1).stdout;
    assert!(text.ends_with("\nonly if $id = \"1\" or $id = $old\n"), "{text}");
    let report: Value = serde_json::from_str(&check("json").stdout).unwrap();
    let equal_to = |update| json!([{"query": {"variable": "id"}, "update": update}]);
    let only_if = json!([equal_to(json!({"value": "1"})), equal_to(json!({"variable": "old"}))]);
    assert_eq!(report["reason"]["only_if"], only_if);

    // Either update may be the one that reads what the other changes.
    let first = with("a", "delete nodes //book[@isbn = $a][price]/review");
    let second =
        with("b", "delete nodes (//book[@isbn = $b]/price, //book[@isbn = '1'][review]/author)");
    let text = run(xindep("commute").args(["-u", &first, "-u", &second])).with_status(1).stdout;
    assert!(text.ends_with("\nonly if $a = $b or $a = \"1\"\n"), "{text}");
}

#[test]
fn with_widen_later_answers_allow_for_what_an_update_has_added() {
    let each = |change| format!("for $x in //book return {change}");
    for (view, first, second) in [
        ("//note", each("insert node <note><em/></note> into $x"), "delete nodes //note/em"),
        ("//tome/title", each("rename node $x as 'tome'"), "delete nodes //title"),
        ("//x/title", each("rename node $x as $x/@year"), "delete nodes //title"),
        (
            "//book[title = 'a']",
            each("insert node <title/> into $x"),
            "delete nodes //book[title = 'b']",
        ),
        (
            "//review/following-sibling::price",
            each("insert node <price/> as last into $x"),
            "delete nodes //price",
        ),
        (
            "//book/*[not(self::price)]",
            each("replace node $x/price with <price xmlns='urn:x'/>"),
            "delete nodes //*:price",
        ),
        ("//note", "Q{urn:x}unknown()".to_owned(), "delete nodes //note"),
    ] {
        let (_folder, mut server) = serving(&[("v", view)], &["--widen"]);
        let mut ask = |update: &str| server.ask(&json!({"update": update}));
        assert_eq!(ask(second)["stale"], json!([]), "{view}");
        assert_eq!(ask(&first)["widened"], true, "{view}");
        assert_eq!(ask(second)["stale"], json!(["v"]), "{view}");
        // The schema stops growing.
        assert!((0..3).any(|_| ask(&first).get("widened").is_none()), "{view}");
        server.stop();
    }
}

#[test]
fn widening_keeps_the_other_proofs() {
    let (_folder, mut server) = serving(&[("v", "//member//name")], &["--widen"]);
    let fitting = json!({"update": "insert node <review/> as last into //book"});
    assert_eq!(server.ask(&fitting), json!({"stale": []}));
    assert_eq!(server.ask(&json!({"update": "insert node <x/> into //book"}))["widened"], true);
    assert_eq!(server.ask(&json!({"update": "delete nodes //author//name"})), json!({"stale": []}));
    server.stop();
}

#[test]
fn an_attribute_that_an_engine_may_have_doubled_is_no_key() {
    let options = ["--widen", "--dialect", "exist", "--document", "/db"];
    let (_folder, mut server) = serving(&[("v", "collection('/db')//book[@isbn = '1']")], &options);
    let mut ask = |update: &str| server.ask(&json!({"update": update}));
    let delete = "update delete collection('/db')//book[@isbn = '2']";
    assert_eq!(ask(delete)["stale"], json!([]));
    assert_eq!(ask("update rename collection('/db')//book/@year as 'isbn'")["widened"], true);
    assert_eq!(ask(delete)["stale"], json!(["v"]));
    server.stop();
}
